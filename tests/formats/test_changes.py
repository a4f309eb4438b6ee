"""How a change to a plant is worded."""

from batchwright.formats.changes import changes_between


def test_a_calendar_reads_as_it_does_in_the_editor():
    before = {"name": "Mill", "shifts": [{"days": ["mon", "tue", "wed"], "start": "06:00", "end": "22:00"}]}
    after = {
        "name": "Mill",
        "shifts": [{"days": ["mon", "wed", "fri"], "start": "06:00", "end": "18:00"}],
        "downtime": [{"start": 4, "end": 8}],
    }
    [units] = changes_between({"units": [before]}, {"units": [after]})
    assert units.changed[0].detail == "shifts Mon-Wed 06:00-22:00 → Mon, Wed, Fri 06:00-18:00; downtime none → 4 to 8"
