"""The case files that `finjoint init` and the page offer to start from."""

from pathlib import Path

TEMPLATES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
