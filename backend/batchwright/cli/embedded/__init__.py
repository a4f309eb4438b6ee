"""The processes behind `serve`: PostgreSQL, the broker and the worker, and how they are started and ended."""

import sys


class CannotStart(Exception):
    """The message is for the person at the terminal."""


def refuse_windows(part: str) -> None:
    """Call this before importing what needs a Unix system."""
    if sys.platform == "win32":
        raise CannotStart(
            f"{part} needs Linux or macOS. On Windows, use WSL or Docker Compose; "
            "`batchwright solve` and the Python library need neither."
        )
