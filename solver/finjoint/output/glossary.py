"""The terms and sources that a report explains, chosen by what it shows."""

from finjoint.results.quantities import Figures

# By the label of the line that needs it.
TERMS = {
    "Heat into the tube": "per length of tube; negative where the tube gives off heat",
    "The same tube, sound and clean": "fully joined, perfectly bonded, and with no fouling",
    "Overall efficiency": "the tube's heat over that of the sound, clean one",
    "Joint efficiency": "the tube's heat over that of the same tube with a sound joint",
    "Fused share of the root": "the penetration: how much of the fin's thickness is welded. "
    "It is not a depth into the tube. The gap is the opening under the rest",
    "Weld throat": "the least length of metal to cut through to part the fin from the tube, "
    "but at most the fin's thickness",
    "Bond efficiency": "the tube's heat over that with a perfect bond under its sleeve",
    "Fouling efficiency": "the tube's heat over that without deposits and fouling resistances",
    "Equivalent joint resistance": "the resistance, on the area of the fins' roots, that would "
    "cost the same heat in a one-dimensional rating",
    "Gain over a plain tube": "the heat over that of the tube without fins, under the same films",
    "Fin efficiency": "the fins' heat over what they would take if all at the root's temperature",
    "U on the outside area": "the heat over that area and the difference between the fluids",
    "Root temperature": "the tube's surface under the fin",
    "Energy imbalance": "the share of the heat that the solution fails to conserve",
}
# By a word in the name of a model or a correlation.
_SOURCES = {
    "Adamiec": "Analytical model: Adamiec and Urbańczyk (2023), their equation 21.",
    "Young": "Analytical model: Young and Katz, their equation 3.",
    "Gnielinski": "Flow in a duct: Gnielinski (1976).",
    "Liu": "Boiling: Liu and Winterton (1991).",
    "Shah": "Condensing: Shah (1979).",
    "Chato": "Condensing: Chato (1962).",
    "ESCOA": "Bank: Weierman (1976), as revised by ESCOA in 1993.",
    "VDI": "Outside film: VDI Heat Atlas.",
    "Briggs": "Bank: Briggs and Young (1963).",
    "ESDU": "Bank: ESDU 86022.",
    "gas radiation": "The gas's radiation: Leckner (1972).",
}


def sources(result: Figures) -> list[str]:
    keys = "inside_correlation", "outside_correlation", "pressure_drop_correlation"
    names = " ".join([result["analytic"]["model"], *(result.get(key) or "" for key in keys)])
    names = names.replace("Briggs-Young", "Briggs")
    return [source for word, source in _SOURCES.items() if word in names]
