"""The largest input accepted. Each limit lies well above real use and is listed in docs/format.md."""

DOCUMENT_BYTES = 64 * 2**20
NESTING = 16
NAME_LENGTH = 200
VESSELS = 2_000
PRODUCTS = 2_000
TASKS_PER_RECIPE = 500
ORDERS = 100_000
CHANGEOVER_RULES = 1_000_000
BATCHES = 10_000_000
NUMBER = 1e9
# A time with more digits than this would not survive as a JSON number.
HORIZON_DIGITS = 15
CALENDAR_WEEKS = 260
LISTED_OPERATIONS = 50_000
REPORTED_FAULTS = 200
