"""Where the browser's files are: inside the package in a wheel, and beside it in a checkout."""

from pathlib import Path

_HERE = Path(__file__).parent
ASSETS = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
STYLES = ASSETS / "styles"
