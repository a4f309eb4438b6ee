from batchwright import load
from batchwright.model.instance import Instance


def downtime_in_hours(start, **unit):
    problem = {
        "start": start,
        "time_zone": "Europe/Berlin",
        "units": [{"name": "R", **unit}],
        "products": [{"name": "A", "tasks": [{"name": "react", "units": {"R": 1}}]}],
        "orders": [{"product": "A", "batches": 1}],
    }
    instance = Instance(load(problem))
    return [tuple(map(instance.clock.time, window)) for window in instance.downtime[0]]


NIGHTS = [{"days": ["sat", "sun"], "start": "22:00", "end": "06:00"}]


def test_the_night_when_clocks_go_forward_is_an_hour_shorter():
    assert downtime_in_hours("2027-03-27", shifts=NIGHTS)[:2] == [(0, 22), (29, 45)]


def test_the_night_when_clocks_go_back_is_an_hour_longer():
    assert downtime_in_hours("2027-10-30", shifts=NIGHTS)[:2] == [(0, 22), (31, 47)]


def test_a_shift_due_in_the_skipped_hour_begins_when_the_clocks_jump():
    assert downtime_in_hours("2027-03-28", shifts=[{"days": ["sun"], "start": "02:30", "end": "08:00"}])[0] == (0, 2)


def test_a_shift_that_began_before_the_start_is_still_running():
    assert downtime_in_hours("2027-03-01", shifts=NIGHTS)[0][0] == 6


def test_shifts_that_touch_make_one_stretch_of_work():
    shifts = [{"days": ["mon"], "start": "06:00", "end": "14:00"}, {"days": ["mon"], "start": "14:00", "end": "24:00"}]
    assert downtime_in_hours("2027-03-01", shifts=shifts)[:2] == [(0, 6), (24, 174)]


def test_holidays_and_dated_downtime_merge():
    windows = [{"start": "2027-02-01", "end": "2027-03-27T01:00"}, {"start": "2027-03-27T20:00+01:00", "end": 30}]
    assert downtime_in_hours("2027-03-27", holidays=["2027-03-28"], downtime=windows) == [(0, 1), (20, 47)]
