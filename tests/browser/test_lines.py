"""Multiproduct lines."""

from playwright.sync_api import expect

from tests.browser.driving import Gantt, Graph, button, figure, open_plan, open_result, table_rows
from tests.support.cases import example
from tests.support.stack import eventually


def test_only_methods_that_fit_are_offered_and_the_others_say_why(page, stack):
    open_plan(page, stack, example("kim-nis"))
    button(page, "Advanced").click()
    page.get_by_text("not fit: see why").click()
    expect(page.get_by_role("listitem").filter(has_text="cycle-lp")).to_contain_text("needs zero wait")
    page.get_by_role("combobox", name="Method").click()
    expect(page.get_by_role("option", name="lbta")).to_be_visible()
    offered = [text.split()[0] for text in page.get_by_role("option").all_inner_texts()]
    fits = stack.api.post("/methods", json=example("kim-nis")).json()
    assert offered == [fit["method"] for fit in fits if not fit["refusal"]]


def test_a_line_shows_its_gain_campaigns_and_pairs(page, stack):
    job = open_result(page, stack, example("birewar-1-mixed"), method="milp")
    result = stack.api.get(f"/jobs/{job['id']}/result").json()
    expect(figure(page, "Makespan")).to_have_text("145 h")
    expect(figure(page, "In the listed order")).to_have_text("186 h")
    expect(figure(page, "Gain")).to_have_text("41 h (22%)")
    expect(figure(page, "Cycle time")).to_have_text(f"{result['line']['cycle_time']} h")
    assert [(row[1].split(), row[2]) for row in table_rows(page, "Campaigns")] == [
        (campaign["products"], f"× {campaign['repeat']}") for campaign in result["campaigns"][:8]
    ]
    entries = sorted(each["start"] for each in result["operations"] if each["unit"] == result["line"]["units"][0])
    first = result["campaigns"][0]
    second_start = entries[len(first["products"]) * first["repeat"]]
    assert [row[3] for row in table_rows(page, "Campaigns")[:2]] == ["0 h", f"{second_start:g} h"]
    assert sum(int(arc["label"]) for arc in Graph(page, "Product-pair graph").elements("edge")) == 30 - 1


def test_a_million_batches_load_by_window(page, stack):
    job = open_result(page, stack, example("birewar-2-million"), method="milp")
    expect(page.get_by_text("8,472,000 operations")).to_be_visible()
    gantt = Gantt(page)
    expect(page.get_by_role("link", name="Compare")).to_be_visible()
    expect(page.get_by_role("link", name="Workbench")).to_have_count(0)
    page.get_by_role("slider", name="Position in the schedule").press("End")
    eventually(
        lambda: any(abs(bar["start"] + bar["length"] - job["objective"]) < 1e-3 for bar in gantt.bars("processing"))
    )
    for _ in range(3):
        button(page, "Zoom out").click()
    expect(button(page, "Zoom out")).to_be_disabled()
    eventually(lambda: 300 < len(gantt.bars("processing")) <= 3200)
