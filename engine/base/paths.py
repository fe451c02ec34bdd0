"""Where the dashboard's own files are, in a checkout and in an installed wheel."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
APP_ROOT = _PACKAGE / "_app" if (_PACKAGE / "_app" / "app.py").exists() else _PACKAGE.parent
ASSETS = APP_ROOT / "assets"
SAMPLE_STOCKS = APP_ROOT / "sample_stocks"


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")
