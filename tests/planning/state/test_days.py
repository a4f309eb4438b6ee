"""Nut and then Plain, through a Mixer and a Filler, with a wash of 6 h from Nut to Plain."""

import pytest

from batchwright import BadInput, load, solve
from batchwright.model.execution.clock import PlanClock
from batchwright.model.execution.records import Times, VesselUse
from batchwright.planning.state import Assumptions
from tests.support.office import Office

DATED = {"start": "2027-03-01T00:00"}
DAY_SHIFT = {"shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "00:00", "end": "10:00"}]}


def office_of(nut=None, mix=None, mixer=None, filler=None, **settings):
    """It has published Nut from 0 to 7 and 7 to 9, and Plain from 13."""
    recipes = {"Nut": (7, 2), "Plain": (3, 1)}
    plant = {
        "objective": "tardiness",
        "units": [{"name": "Mixer", **(mixer or {})}, {"name": "Filler", **(filler or {})}],
        "changeovers": [{"from": "Nut", "to": "Plain", "time": 6}],
        "products": [
            {
                "name": name,
                "batch_size": 100,
                "tasks": [
                    {"name": "mix", "units": {"Mixer": mixing}, **(mix or {})},
                    {"name": "fill", "units": {"Filler": filling}},
                ],
            }
            for name, (mixing, filling) in recipes.items()
        ],
        "orders": [
            {"id": "N", "product": "Nut", "due": 0, "weight": 100, **(nut or {"batches": 1})},
            {"id": "P", "product": "Plain", "batches": 1, "due": 0},
        ],
        **settings,
    }
    office = Office(plant, method="auto")
    office.publish(plant, solve(plant, threads=1))
    return office


def nut(task, batch=1, **said):
    return {"order": "N", "batch": batch, "task": task, **said}


def plain(task, **said):
    return {"order": "P", "task": task, **said}


def rescheduled(office, now, *reports, **options):
    """The operations by a short name, and the breaches as rule, order, vessel and size."""
    office.report(reports)
    _, result = office.reschedule(now, **options)
    operations = {f"{each['order']}/{each['order_batch']} {each['task']}": each for each in result["operations"]}
    breaches = [(each["rule"], each["order"], each["vessel"], each["size"]) for each in result.get("breaches", ())]
    return operations, breaches


def starts(operations):
    return {name: each["start"] for name, each in operations.items()}


def told(office, words):
    return [note for note in office.notes if words in note]


@pytest.mark.parametrize("gone", ["complete", "left out"])
@pytest.mark.parametrize("filling_is_reported", [True, False])
def test_an_order_that_has_gone_still_owes_its_wash(gone, filling_is_reported):
    office = office_of()
    office.report([nut("mix", start=0, end=7), *[nut("fill", start=7, end=9)] * filling_is_reported])
    if gone == "complete":
        office.statuses["N"] = "complete"
    else:
        del office.plant["orders"][0]
    for now in (9, 10):
        assert starts(rescheduled(office, now)[0]) == {"P/1 mix": 13, "P/1 fill": 16}


def test_removing_a_running_order_does_not_free_its_mixer():
    office = office_of()
    office.report([nut("mix", start=0)])
    del office.plant["orders"][0]
    assert starts(rescheduled(office, 3)[0]) == {"N/1 mix": 0, "N/1 fill": 7, "P/1 mix": 13, "P/1 fill": 16}
    assert told(office, "no longer in the plan, but N/1 has begun")


def test_a_removed_order_whose_mixing_is_overdue_still_has_the_mixer():
    office = office_of()
    office.report([nut("mix", start=0)])
    del office.plant["orders"][0]
    assert rescheduled(office, 11)[0]["P/1 mix"]["start"] == 17


@pytest.mark.parametrize(("fate", "made_again"), [("scrapped", True), ("given_up", False)])
def test_a_lost_batch_owes_its_wash_and_only_a_scrapped_one_is_made_again(fate, made_again):
    office = office_of()
    office.plant["orders"][1]["weight"] = 10_000
    operations, _ = rescheduled(office, 4, nut("mix", start=0), {"order": "N", "fate": fate, "at": 3})
    assert operations["P/1 mix"]["start"] == 9
    assert ("N/2 mix" in operations, "N/1 mix" in operations) == (made_again, False)


def test_a_tank_that_was_used_as_published_owes_its_wash():
    washes = [{"units": ["T1", "T2"], "from": "Nut", "to": "Plain", "time": 12}]
    tanks = [{"name": "T1"}, {"name": "T2"}]
    down = {"downtime": [{"start": 0, "end": 9}]}
    office = office_of(mix={"storage": "FIS"}, filler=down, changeovers=washes, tanks=tanks)
    _, result = office.reschedule(0)
    [tank] = {each["tank"]["name"] for each in result["operations"] if each["product"] == "Nut" and "tank" in each}
    office.report([nut("mix", start=0, end=7), nut("fill", start=9, end=11)])
    tanks = {each["name"]: each for each in office.revise(11)["tanks"]}
    assert tanks.pop(tank) == {"name": tank, "last_product": "Nut", "emptied": 9}
    assert all("last_product" not in each for each in tanks.values())


@pytest.mark.parametrize(
    ("reports", "now", "words", "refusal"),
    [
        ([nut("fill", start=7)], 8, "N/1 (mix) has no report", 'no start is reported for "mix"'),
        ([nut("mix", start=0, end=7.02), plain("mix", start=7)], 8, "overlaps the next use", "at the same time"),
        ([nut("mix", start=1.005556)], 1, "which is after now", 'start after "now"'),
        ([nut("mix", start=2), nut("fill", start=1)], 3, "to start before N/1 (mix)", "start before it"),
    ],
)
def test_reports_that_cannot_all_be_true_give_a_schedule_and_a_note_unless_strict(reports, now, words, refusal):
    office = office_of()
    office.report(reports)
    with pytest.raises(BadInput, match=refusal):
        office.revise(now, Assumptions(strict=True))
    assert "P/1 fill" in rescheduled(office, now)[0]
    assert told(office, words)


def test_an_end_alone_is_enough():
    operations, _ = rescheduled(office_of(), 8, nut("mix", end=8))
    assert starts(operations) == {"N/1 mix": 0, "N/1 fill": 8, "P/1 mix": 14, "P/1 fill": 17}


def test_a_filling_that_is_only_reported_to_end_late_has_kept_the_mixer_from_its_wash():
    operations, _ = rescheduled(office_of(), 10, nut("mix", start=0, end=7), nut("fill", end=10))
    assert operations["P/1 mix"]["start"] == 14


def test_a_unit_that_is_in_use_again_shows_that_its_output_went_on_as_published():
    office = office_of()
    operations, breaches = rescheduled(office, 14, nut("mix", start=0, end=7), plain("mix", start=13))
    assert (operations["N/1 fill"]["start"], breaches) == (7, [])
    assert told(office, "N/1 (fill) has no report")


def test_storage_is_never_invented_in_silence():
    office = office_of(filler={"downtime": [{"start": 0, "end": 7}]})
    office.break_down("Filler", 7, 20)
    _, breaches = rescheduled(office, 14, nut("mix", start=0, end=7), plain("mix", start=13))
    assert breaches == [("storage", "N", "Mixer", 7)]
    assert told(office, "stored elsewhere")


def test_mixing_that_ends_too_late_to_be_filled_waits_overnight_and_says_so():
    office = office_of(mixer=DAY_SHIFT, filler=DAY_SHIFT, **DATED)
    operations, breaches = rescheduled(office, 9, nut("mix", start=0, end=9))
    assert (operations["N/1 fill"]["start"], breaches) == (24, [("closed", "N", "Mixer", 14)])


def test_a_filler_that_overruns_under_zero_wait_is_a_breach_of_the_least_size():
    office = office_of({"batches": 2}, storage="ZW")
    reports = [nut("mix", start=0, end=7), nut("fill", start=7, end=16), nut("mix", 2, start=7)]
    assert rescheduled(office, 10, *reports)[1] == [("max_wait", "N", "Mixer", 2)]


@pytest.mark.parametrize(("mode", "late"), [("repair", {"N": 1, "P": 11}), ("improve", {"N": 4})])
def test_deadlines_that_cannot_be_kept_are_missed_by_as_little_as_the_mode_allows(mode, late):
    office = office_of()
    office.plant["orders"][0]["deadline"] = 10
    office.plant["orders"][1]["deadline"] = 8
    office.plant["orders"][0]["release"] = 2
    _, breaches = rescheduled(office, 2, mode=mode)
    assert {order: size for _, order, _, size in breaches} == late


def test_a_begun_batch_keeps_its_recipe_and_its_size():
    office = office_of({"quantity": 300})
    office.report([nut("mix", start=0, end=7), nut("fill", start=7, end=9), nut("mix", 2, start=7)])
    tasks = [{"name": "blend", "units": {"Mixer": 1}}, {"name": "rest", "units": {"Mixer": 1}}]
    office.replace_product({"name": "Nut", "batch_size": 50, "tasks": tasks})
    operations, _ = rescheduled(office, 10)
    of_nut = sorted(name for name in operations if name.startswith("N"))
    assert of_nut == ["N/2 fill", "N/2 mix", "N/3 blend", "N/3 rest", "N/4 blend", "N/4 rest"]
    assert operations["N/2 mix"]["end"] == 14


@pytest.mark.parametrize(("made", "numbers", "words"), [(95, [2], "within 5%"), (70, [2, 3], "a further batch")])
def test_an_order_goes_by_the_quantity_that_was_made(made, numbers, words):
    office = office_of({"quantity": 200})
    office.report([nut("fill", end=9, quantity=made)])
    assert office.revise(9)["orders"][0]["batch_numbers"] == numbers
    assert told(office, words)
    assert office.state.orders["N"].quantity_made == made


def test_a_held_batch_keeps_its_vessel_until_it_may_go_on():
    reports = [nut("mix", start=0, end=7), {"order": "N", "fate": "held", "held_until": 12}]
    assert starts(rescheduled(office_of(), 8, *reports)[0]) == {
        "N/1 mix": 0,
        "N/1 fill": 12,
        "P/1 mix": 18,
        "P/1 fill": 21,
    }


def test_an_order_on_hold_waits():
    office = office_of()
    office.statuses["N"] = "on_hold"
    assert starts(rescheduled(office, 0)[0]) == {"P/1 mix": 0, "P/1 fill": 3}
    assert told(office, "on hold")


@pytest.mark.parametrize(("product", "start"), [("Nut", 11), (None, 5)])
def test_a_planner_states_what_a_vessel_holds_and_for_how_long(product, start):
    office = office_of()
    office.statuses["N"] = "cancelled"
    office.stated_uses.append(VesselUse(vessel="Mixer", product=product, start=3600.0, release=5 * 3600.0))
    assert rescheduled(office, 1)[0]["P/1 mix"]["start"] == start


def test_moving_the_start_of_the_plan_moves_nothing_that_has_happened():
    office = office_of(**DATED)
    office.report([nut("mix", start="2027-03-01T00:00")])
    office.plant["start"] = "2027-03-01T04:00"
    office.reschedule(1, "repair")
    planned = {name.order: record.planned["mix"].start for name, record in office.records.items()}
    assert planned == {"N": "2027-03-01T00:00:00+00:00", "P": "2027-03-01T13:00:00+00:00"}


def test_shifts_go_on_years_after_the_start_of_the_plan():
    office = office_of(mixer=DAY_SHIFT, **DATED)
    now = 6 * 52 * 168
    office.reschedule(now)
    assert min(record.planned["mix"].start for record in office.records.values()) == "2033-02-21T00:00:00+00:00"


def test_a_batch_whose_filling_is_put_off_is_not_mixed_only_to_wait():
    office = office_of()
    office.break_down("Filler", 10, 100)
    operations, _ = rescheduled(office, 1, nut("mix", start=0), mode="repair")
    assert (operations["P/1 mix"]["start"], operations["P/1 fill"]["start"]) == (97, 100)


def test_a_rush_order_goes_first_unless_the_window_is_frozen():
    first = {}
    for frozen_for in (0, 5):
        office = office_of()
        office.add_orders([{"id": "R", "product": "Plain", "batches": 1, "due": 0, "weight": 10_000}])
        for mode in ("repair", "improve"):
            operations, _ = rescheduled(office, 0, mode=mode, frozen_for=frozen_for)
            first[frozen_for, mode] = min(operations, key=starts(operations).get)
    assert set(first.items()) == {((0, "repair"), "R/1 mix"), ((0, "improve"), "R/1 mix")} | {
        ((5, mode), "N/1 mix") for mode in ("repair", "improve")
    }


def test_a_job_whose_report_may_only_be_late_keeps_its_turn_though_another_would_fit_before_closing():
    office = office_of(mixer=DAY_SHIFT, filler=DAY_SHIFT, changeovers=[], **DATED)
    office.plant["units"].append({"name": "Spare"})
    office.plant["products"][1]["tasks"][0]["units"]["Spare"] = 3
    clock = PlanClock(load(office.plant))
    planned = {"N": {"mix": (0, 7), "fill": (7, 9)}, "P": {"mix": (6, 9), "fill": (9, 10)}}
    for name, record in office.records.items():
        units = {"mix": "Mixer" if name.order == "N" else "Spare", "fill": "Filler"}
        times = {
            task: Times(unit=units[task], start=clock.instant(start), end=clock.instant(end))
            for task, (start, end) in planned[name.order].items()
        }
        office.records[name] = record.model_copy(update={"planned": times})
    operations, _ = rescheduled(office, 8.5, nut("mix", start=0, end=7), plain("mix", start=6))
    assert (operations["N/1 fill"]["start"], operations["P/1 fill"]["start"]) == (24, 26)
    assert told(office, "keeps its turn on Filler")


def test_a_pin_holds_if_it_can_and_is_a_breach_if_not():
    for end, breaches in ((7, []), (9, [("pin", "P", "Mixer", 2)])):
        office = office_of()
        office.publish(office.plant, solve(office.plant, threads=1), pinned={("Plain", 1, "mix")})
        office.plant["orders"][1]["due"] = 100
        office.plant["changeovers"].append({"from": "Plain", "to": "Nut", "time": 1})
        assert rescheduled(office, 7, nut("mix", start=0, end=end))[1] == breaches


def test_full_units_that_wait_for_each_other_put_one_output_aside():
    office = office_of()
    there_and_back = [{"name": "mix", "units": {"Filler": 3}}, {"name": "fill", "units": {"Mixer": 1}}]
    office.replace_product({"name": "Plain", "tasks": there_and_back})
    office.records = {}
    _, breaches = rescheduled(office, 8, nut("mix", start=0, end=7), plain("mix", start=0, end=3))
    assert [rule for rule, *_ in breaches] == ["storage"]


def test_a_start_without_its_wash_is_pointed_out():
    office = office_of()
    rescheduled(office, 9, nut("mix", start=0, end=7), nut("fill", start=7, end=9), plain("mix", start=8))
    assert told(office, "P/1 (mix) began on Mixer with only 1 h for the changeover from Nut, which takes 6 h")


def test_a_product_and_a_unit_that_are_deleted_do_not_stop_the_plant():
    office = office_of()
    office.report([nut("mix", start=0, end=7), nut("fill", start=7)])
    office.plant |= {"changeovers": [{"time": 1}], "units": [{"name": "Mixer"}, {"name": "Packer"}]}
    office.plant |= {"orders": office.plant["orders"][1:], "products": office.plant["products"][1:]}
    office.plant["products"][0]["tasks"][1]["units"] = {"Packer": 1}
    operations, _ = rescheduled(office, 8)
    assert (operations["N/1 fill"]["unit"], operations["P/1 mix"]["start"]) == ("Filler", 8)
    assert load(office.problem).units[-1].name == "Filler"
