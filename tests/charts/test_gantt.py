from collections import Counter
from itertools import accumulate, pairwise

import pytest

from batchwright import solve
from batchwright.charts.bars import GanttBar, Stretch
from batchwright.charts.campaign_times import timed_campaigns
from batchwright.charts.closed_time import closed_time
from batchwright.charts.gantt import gantt_of
from batchwright.charts.line_gantt import line_gantt_of
from batchwright.charts.mix_gantt import mix_gantt_of
from batchwright.model.operations import MixOperation
from batchwright.model.validation import parse_problem
from batchwright.model.window import operations_in_window
from tests.charts.plant import layout_of, paint_problem, paint_result, solved_at_random
from tests.handouts.dairy import dairy, dairy_result
from tests.support.cases import example


def bars_on(gantt, vessel):
    bars = [bar for bar in gantt.bars if gantt.rows[bar.row].name == vessel]
    return [(bar.kind, bar.start, bar.end, bar.note) for bar in sorted(bars, key=lambda bar: bar.start)]


@pytest.fixture(scope="module")
def paint():
    return gantt_of(layout_of(paint_problem(), paint_result()))


def test_a_unit_fills_processes_empties_and_changes_over(paint):
    assert bars_on(paint, "Reactor") == [
        ("filling", 0, 1, ""),
        ("processing", 1, 5, ""),
        ("emptying", 5, 5.5, ""),
        ("changeover", 5.5, 6.5, "Glue"),
        ("processing", 6.5, 10.5, ""),
        ("emptying", 10.5, 11.5, ""),
    ]


def test_a_tank_has_a_row(paint):
    assert paint.rows[-1].kind == "tank"
    assert bars_on(paint, "Tank") == [("filling", 5, 5.5, ""), ("holding", 5.5, 6, ""), ("emptying", 6, 6.5, "")]


def test_each_feed_is_a_bar(paint):
    assert bars_on(paint, "Mixer") == [
        ("filling", 6, 6.5, "resin"),
        ("holding", 6.5, 7, ""),
        ("filling", 7, 8, "pigment"),
        ("processing", 8, 11, "solvent"),
    ]


def test_a_continuous_feed_empties_its_supplier_to_the_end(paint):
    assert [bar[:3] for bar in bars_on(paint, "Still")] == [
        ("downtime", 0, 3),
        ("processing", 3, 5),
        ("holding", 5, 8),
        ("emptying", 8, 11),
    ]


def test_dates_become_times_from_the_origin(paint):
    assert (paint.origin, paint.time_zone) == ("2027-03-27T17:00:00+00:00", "Europe/Berlin")
    # The clocks go forward in the night before it is due.
    assert (paint.operations[0].order, paint.operations[0].due) == ("A-1", 9)


@pytest.mark.parametrize("seed", range(40))
def test_an_operations_bars_fill_its_stay_without_gap_or_overlap(seed):
    gantt = gantt_of(solved_at_random(seed))
    for position, operation in enumerate(gantt.operations):
        own = [bar for bar in gantt.bars if bar.operation == position and gantt.rows[bar.row].name == operation.unit]
        own = [bar for bar in own if bar.kind != "changeover"]
        assert (own[0].start, own[-1].end) == (operation.start, operation.release)
        assert all(first.end == second.start for first, second in pairwise(own))


def test_a_window_of_a_line_has_the_bars_of_the_whole_layout():
    problem = example("kim-zw")
    result = solve(problem, method="milp")
    parsed, whole = parse_problem(problem), gantt_of(layout_of(problem, result.document()))
    worked_out = operations_in_window(parsed, result.model_copy(update={"operations": None})).operations
    windowed = line_gantt_of(parsed, worked_out, whole.end)
    assert Counter(bar.kind for bar in windowed.bars).keys() == {"filling", "processing", "emptying", "changeover"}
    assert [bars_on(windowed, row.name) for row in whole.rows] == [bars_on(whole, row.name) for row in whole.rows]


def test_time_is_closed_only_while_all_units_with_a_calendar_are_and_nothing_is_made():
    def closed(row, start, end):
        return GanttBar("downtime", row, start, end, closed=True)

    bars = [closed(0, 16, 24), closed(1, 12, 26), GanttBar("processing", 2, 10, 18), GanttBar("holding", 3, 10, 30)]
    bars += [closed(0, 40, 48), GanttBar("downtime", 1, 40, 48)]
    assert closed_time(bars) == [Stretch(18, 24)]


def test_a_rescheduled_chart_begins_at_its_work_and_says_what_is_done():
    gantt = gantt_of(layout_of(dairy(), dairy_result()))
    assert (gantt.start, gantt.now, gantt.colours) == (0, 3.5, {"Plain": "#ffffff"})
    assert {(each.name, each.task): each.state for each in gantt.operations if each.state} == {
        ("PO-1/2", "mix"): "done",
        ("PO-1/2", "fill"): "running",
    }


def test_an_overrun_is_drawn_as_processing():
    problem = dairy()
    operations = dairy_result()["operations"]
    operations[1] |= {"end": 5, "release": 5}
    problem["reschedule"] = {"now": 4.5, "operations": operations, "begun": [{"product": "Nut", "batch": 1}]}
    gantt = gantt_of(layout_of(problem, {"status": "feasible", "objective": 28, "operations": operations}))
    assert bars_on(gantt, "Filler")[0] == ("processing", 3, 5, "")


@pytest.mark.parametrize(("name", "method"), [("birewar-1-mixed", "milp"), ("kim-nis", "auto")])
def test_a_campaign_runs_from_its_first_entry_to_its_last_release(name, method):
    problem = parse_problem(example(name))
    result = solve(problem, method=method, threads=1)
    campaigns = timed_campaigns(problem, result)
    entries = sorted(each.start for each in result.operations if each.unit == result.line.units[0])
    firsts = accumulate((len(each.products) * each.repeat for each in campaigns[:-1]), initial=0)
    assert [each.start for each in campaigns] == [entries[first] for first in firsts]
    assert campaigns[-1].end == result.report.makespan
    if result.campaigns:
        assert timed_campaigns(problem, result.model_copy(update={"operations": None})) == campaigns


def test_a_mix_numbers_each_process_and_shows_changeovers():
    times = [("3 in R2", 7, 10), ("1 in R2", 0, 3), ("1 in R2", 3, 6)]
    batches = [MixOperation(process=name, unit="R2", start=start, end=end) for name, start, end in times]
    gantt = mix_gantt_of(parse_problem(example("swanson-3")), batches)
    assert [(each.product, each.batch) for each in gantt.operations] == [("1 in R2", 1), ("1 in R2", 2), ("3 in R2", 1)]
    assert bars_on(gantt, "R2")[2] == ("changeover", 6, 6.5, "3 in R2")
    assert gantt.end == 20


@pytest.mark.parametrize(("now", "state"), [(1, "running"), (2, "running"), (3, "done")])
def test_work_that_has_ended_is_done_while_its_output_still_waits(now, state):
    tasks = [{"name": "mix", "units": {"Mixer": 2}}, {"name": "fill", "units": {"Filler": 1}}]
    operations = [
        {"product": "Nut", "batch": 1, "task": "mix", "unit": "Mixer", "start": 0, "end": 2, "release": 5},
        {"product": "Nut", "batch": 1, "task": "fill", "unit": "Filler", "start": 5, "end": 6, "release": 6},
    ]
    problem = {
        "units": [{"name": "Mixer"}, {"name": "Filler"}],
        "products": [{"name": "Nut", "tasks": tasks}],
        "orders": [{"product": "Nut", "batches": 1}],
        "reschedule": {"now": now, "operations": operations},
    }
    gantt = gantt_of(layout_of(problem, {"status": "feasible", "objective": 6, "operations": operations}))
    assert [each.state for each in gantt.operations] == [state, None]
