"""The roles of users and keys. They stand apart from the tables so that the command line starts without SQLAlchemy."""

from typing import Literal

Role = Literal["viewer", "operator", "planner", "administrator"]
LONGEST_KEY_DAYS = 36500
