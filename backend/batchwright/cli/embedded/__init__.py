"""The processes behind `serve`: PostgreSQL, the broker and the worker, and how they are started and ended."""


class CannotStart(Exception):
    """The message is for the person at the terminal."""
