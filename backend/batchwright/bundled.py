"""The folders that ship with the code: inside the package in a wheel, at the top of a checkout otherwise."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]

EXAMPLES = _ROOT / "examples"
FRONTEND = _ROOT / "frontend" / "dist"
MIGRATIONS = _ROOT / "alembic"
