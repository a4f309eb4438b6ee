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
ATTRIBUTES = 50
REPORTED_FAULTS = 200
NAMES_IN_A_LIST = 10_000
# A unit's windows of downtime, and its holidays.
CALENDAR_ENTRIES = 100_000
# Any list that has no limit of its own.
LIST_ENTRIES = 1_000_000
KEYS_IN_AN_OBJECT = 20_000
OBJECTS_AND_LISTS = 4_000_000
# Unbroken stretches of work in a week, over all the different calendars of a plant.
WEEKLY_STRETCHES = 15_000
