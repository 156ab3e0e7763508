"""Numbers as people write them: decimal commas, grouped digits and fractions."""

import re
import unicodedata
from functools import lru_cache

_LONGEST = 200
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_LOOKALIKES = str.maketrans(
    {"º": "°", "˚": "°", "″": '"', "”": '"', "“": '"', "’": "'", "′": "'", "⁄": "/", "∕": "/"}
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("·•⋅∙×", "*")
    | dict.fromkeys("\u200b\u2060\ufeff", "")
)
# Whoever writes one of these units groups thousands with a comma. Inches are not among them,
# because they are used in countries with a decimal comma too.
_US_UNIT = re.compile(r"(?i) ?(lb[sm]?|btu|psi[ag]?|[as]?cfm|gpm|°? ?f|deg ?f|ft)(?![a-z])")
_GROUPED = re.compile(r"\s*[1-9]\d{0,2}\.\d\d0(?![\d.,eE])")
_FRACTION = re.compile(r"([+-]?)(?:(\d+)[ -]+)?(\d+)/(\d+)(?![\d.,])")
_DECIMAL = re.compile(
    r"([+-]?) ?(\d{1,3}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?|\d[\d.,_]*|[.,]\d+)"
    r"(?:(?:[eE]| ?[*x] ?10\^)([+-]?\d+))?"
)


def tidy(text: str) -> str:
    """Return the text with one spelling for each sign, and with single plain spaces."""
    if len(text) > _LONGEST:
        raise ValueError(f"is longer than {_LONGEST} characters")
    if text.isascii():
        return " ".join(text.split())
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    text = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES))
    return " ".join(text.translate(_LOOKALIKES).split())


@lru_cache(maxsize=256)  # Reading one value splits its text several times.
def split_number(text: str, decimal_mark: str | None = None) -> tuple[float, str]:
    """Return the number that `text` starts with, and the rest. Raises ValueError with the reason.

    `decimal_mark` is given when the surrounding table shows which one it uses.
    """
    text = tidy(text)
    if match := _FRACTION.match(text):
        sign, whole, numerator, denominator = match.groups()
        if int(denominator) == 0 or (whole and int(numerator) >= int(denominator)):
            raise ValueError("is not a fraction such as 5/8 or 1 1/2")
        value = int(whole or 0) + int(numerator) / int(denominator)
    elif match := _DECIMAL.match(text):
        sign, digits, exponent = match.groups()
        if decimal_mark is None and _US_UNIT.match(text[match.end() :]):
            digits = re.sub(r"^([1-9]\d{0,2}),(\d{3})$", r"\1\2", digits)
        value = float(f"{_plain_digits(digits, decimal_mark or '.')}e{exponent or 0}")
    else:
        raise ValueError("does not start with a number")
    return -value if sign == "-" else value, text[match.end() :].strip()


def is_ambiguous(digits: str) -> bool:
    """Whether the one mark in these digits could either group thousands or start the decimals."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits))


def _plain_digits(digits: str, decimal_mark: str) -> str:
    """Return the digits as `float` reads them, ungrouped and with a decimal point."""
    if is_ambiguous(digits) and decimal_mark not in digits:
        whole, part = re.split("[.,]", digits)
        raise ValueError(
            f"is ambiguous: write {whole}{part} for thousands, "
            f"or {whole}{decimal_mark}{part} for decimals"
        )
    digits = re.sub("[ '_]", "", digits)
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    for group, mark in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{3}})+([{mark}]\d*)?", digits):
            return digits.replace(group, "").replace(mark, ".")
    raise ValueError("is not a number such as 1234.5")


@lru_cache(maxsize=256)  # Every copy of a case asks this of all its values.
def looks_grouped(text: str) -> bool:
    """Whether the text starts like 10.000, whose last zero nobody would need as a decimal."""
    return bool(_GROUPED.match(text))


def thousands_or_decimals(text: str) -> str:
    """Return the fault of a number whose point may be meant to group thousands."""
    number = split_number(text)[0]
    return f"is ambiguous: write {1000 * number:g} for thousands, or {number:g} for decimals"


def starts_with_number(text: str) -> bool:
    return bool(re.match(r"[\s'+−-]*([.,]?\d|[¼-¾⅐-⅞])", text))
