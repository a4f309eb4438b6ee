from batchwright.planning.editing import reasons_for_start
from tests.planning.editing.drafts import draft_of, named, two_stages


def chain(draft, product, task):
    return [(reason.kind, reason.message) for reason in reasons_for_start(draft, named(product, task))]


def test_the_chain_leads_back_to_the_start_of_the_plan():
    assert chain(draft_of(two_stages()), "B", "dry") == [
        ("occupied", "B#1/1 (dry) waits for Dryer, which A#1/1 (dry) occupies until 6 h."),
        ("feed", "A#1/1 (dry) needs the output of A#1/1 (mix), which ends at 2 h."),
        ("plan_start", "A#1/1 (mix) cannot start before the plan does, at 0 h."),
    ]


def test_a_unit_that_stays_full_leads_to_what_holds_up_its_taker():
    units = [{"name": "Mixer"}, {"name": "Dryer", "downtime": [{"start": 1, "end": 4}]}]
    problem = two_stages(units=units, changeovers=[{"units": ["Mixer"], "time": 1}])
    assert chain(draft_of(problem, ((0, 2, 4), (4, 8, 8), (5, 8, 8), (8, 9, 9))), "B", "mix") == [
        ("changeover", "Mixer needs a changeover of 1 h before B#1/1 (mix), after A#1/1 (mix) leaves it at 4 h."),
        ("holding", "Mixer stays full with the output of A#1/1 (mix) until A#1/1 (dry) takes it, from 4 h."),
        ("downtime", "A#1/1 (dry) waits for Dryer, which is down from 1 h to 4 h."),
        ("feed", "A#1/1 (dry) needs the output of A#1/1 (mix), which ends at 2 h."),
        ("plan_start", "A#1/1 (mix) cannot start before the plan does, at 0 h."),
    ]


def test_a_late_start_is_put_down_to_a_waiting_limit_only_where_there_is_one():
    times = ((0, 2, 2), (2, 6, 6), (3, 6, 6), (6, 7, 7))
    for storage, first in (("ZW", "waiting_limit"), ("NIS", "just_in_time")):
        draft = draft_of(two_stages(storage=storage), times, pinned=[named("A", "dry")])
        assert [kind for kind, _ in chain(draft, "B", "mix")] == [first, "occupied", "pin"]


def test_an_operation_with_slack_says_how_early_it_could_start():
    draft = draft_of(two_stages(), ((0, 2, 2), (2, 6, 6), (2, 5, 9), (9, 10, 10)))
    assert chain(draft, "B", "dry") == [("nothing", "B#1/1 (dry) is held back by nothing: it could start at 6 h.")]


def test_a_unit_off_shift_is_closed_and_not_down():
    units = [{"name": "Mixer"}, {"name": "Dryer", "shifts": [{"days": ["mon"], "start": "10:00", "end": "22:00"}]}]
    problem = two_stages(units=units, start="2027-03-01T06:00")
    _, message = chain(draft_of(problem, ((0, 2, 4), (4, 8, 8), (4, 7, 8), (8, 9, 9))), "A", "dry")[0]
    assert message.startswith("A#1/1 (dry) waits for Dryer, which is closed from")
