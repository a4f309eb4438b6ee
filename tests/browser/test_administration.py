"""The dashboard, on a service of its own that begins with no worker."""

import re
from contextlib import closing

import pytest
from playwright.sync_api import expect
from standardwebhooks import Webhook as Verifier

from batchwright.cli.embedded.databases import reached
from batchwright.jobs.broker import Broker
from batchwright.jobs.events import record
from batchwright.jobs.submitting import Intake
from tests.browser.driving import PASSWORD, button, table_rows, watched_page
from tests.support.cases import example
from tests.support.deployment import Deployment
from tests.support.receiver import receiver
from tests.support.service_problems import endless_problem
from tests.support.stack import eventually, scratch_folder


@pytest.fixture(scope="module")
def service():
    with scratch_folder() as folder, Deployment(folder) as deployment:
        deployment.up("sweep").api.post("/users", json={"name": "Ada", "role": "administrator", "password": PASSWORD})
        yield deployment


def sign_in(page, name):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    button(page, "Sign in").click()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    return page.get_by_role("region", name=name, exact=True)


def save(page, **fields):
    dialog = page.get_by_role("dialog")
    for label, text in fields.items():
        dialog.get_by_label(label).first.fill(text)
    dialog.locator("button[type=submit]").click()
    expect(dialog).to_be_hidden()


def test_an_administrator_runs_the_service(browser, service):
    with watched_page(browser, service, signed_in=False) as page, receiver(*[500] * 99) as mes:
        page.goto("/")
        sign_in(page, "Ada")
        page.get_by_role("link", name="Administration").click()
        expect(page.get_by_text("No worker is listening")).to_be_visible()

        open_tab(page, "Webhooks")
        button(page, "Add a webhook").click()
        save(page, Address=mes.url)
        expect(page.get_by_text("whsec_")).to_be_visible()

        open_tab(page, "Overview")
        quick = service.submit(problem=example("swap-nis") | {"name": "<b>Quick</b>"})
        long = service.submit(problem=endless_problem() | {"name": "Long"}, method="sgraph", time_limit=3600, threads=1)
        button(page, "Priority: Long").click()
        save(page, Priority="5")
        assert [row[0] for row in table_rows(page, "Queue")] == ["Long", "<b>Quick</b>"]

        service.start("worker")
        service.wait_for_workers(1)
        expect(page.get_by_text("No worker is listening")).to_be_hidden()
        expect(page.get_by_role("table", name="Running jobs")).to_contain_text("%")
        expect(page.get_by_role("table", name="Workers")).to_contain_text("s ago")
        page.goto(f"/jobs/{long}")
        service.stop("worker")
        expect(page.get_by_text("This job was cut off, and is being tried again")).to_be_visible()
        service.start("worker")
        page.goto("/admin")
        button(page, "Stop: Long").click()
        expect(page.get_by_role("dialog")).to_contain_text(long[:8])
        save(page)
        expect(page.get_by_text(f"“Long” ({long[:8]}) of test (key) was stopped.")).to_be_visible()
        assert (service.ended(long)["state"], service.ended(quick)["state"]) == ("stopped", "finished")

        jobs = open_tab(page, "Jobs")
        page.get_by_label("Search jobs").fill("quick")
        expect(jobs.get_by_role("link", name="Long")).to_be_hidden()
        button(page, "Retry: <b>Quick</b>").click()
        expect(jobs.get_by_role("link", name="<b>Quick</b>")).to_have_count(2)

        open_tab(page, "Overview")
        expect(page.get_by_text(f"Messages to {mes.url} are not arriving")).to_be_visible()
        page.get_by_role("link", name="See the deliveries").click()
        expect(page.get_by_role("table", name="Deliveries")).to_contain_text("The receiver answered 500")
        button(page, f"Renew the secret: {mes.url}").click()
        save(page)
        secret = page.get_by_text("whsec_").inner_text()
        button(page, f"Send a test: {mes.url}").click()
        message = eventually(lambda: next((each for each in mes.requests if b"webhook.test" in each.body), None))
        assert Verifier(secret).verify(message.body, message.headers)
        button(page, f"Delete: {mes.url}").click()
        save(page)

        open_tab(page, "Keys")
        button(page, "Add a key").click()
        save(page, Name="mes")
        client = service.client(page.get_by_role("alert").get_by_text("bw_").inner_text())
        assert client.get("/session").json() == {"name": "mes", "role": "planner"}
        button(page, "Revoke: mes").click()
        save(page)
        assert client.get("/session").status_code == 401

        open_tab(page, "Users")
        button(page, "Delete: Ada").click()
        page.get_by_role("dialog").locator("button[type=submit]").click()
        expect(page.get_by_text("This is the only administrator")).to_be_visible()
        button(page, "Cancel").click()
        button(page, "Add a user").click()
        save(page, Name="Bob", Password=PASSWORD)

        log = open_tab(page, "Audit log")
        expect(log).to_contain_text('added user "Bob": role planner')
        line = f'changed job "Long" ({long[:8]}): priority: 0 → 5'
        expect(log).to_contain_text(line)
        page.get_by_label("Search the log").fill(line)
        expect(log.get_by_role("row")).to_have_count(2)


def test_an_open_tab_follows_what_an_administrator_does(browser, service):
    account = {"name": "Paula", "role": "planner", "password": PASSWORD}
    user = f"/users/{service.admin.post('/users', json=account).json()['id']}"
    plant = service.api.post("/examples/swap-nis/open").json()["plant"]
    with watched_page(browser, service, signed_in=False) as page, watched_page(browser, service) as admin:
        page.goto(f"/plants/{plant['id']}/edit")
        sign_in(page, "Paula")
        page.get_by_role("link", name="History").click()
        expect(page.get_by_role("table", name="Changes")).to_contain_text("open example")

        page.goto(f"/jobs/{failed_job(service)}")
        button(page, "Retry").click()
        expect(page.get_by_text("Proved optimal")).to_be_visible()

        admin.goto("/admin/users")
        button(admin, "Edit: Paula").click()
        page.goto(f"/plants/{plant['id']}")
        expect(button(page, "Solve")).to_be_visible()
        service.admin.patch(user, json={"role": "viewer"})
        expect(button(page, "Solve")).to_be_hidden()
        save(admin, **{"New password": PASSWORD})
        expect(page.get_by_text("An administrator set a new password for you.")).to_be_visible()
        sign_in(page, "Paula")
        expect(button(page, "Paula")).to_be_visible()
        assert page.request.get("/api/v1/session").json()["role"] == "viewer"

        page.request.post("/api/v1/session", data={"name": "Ada", "password": PASSWORD})
        expect(button(page, "Ada")).to_be_visible()
        button(admin, "Disable: Paula").click()
        save(admin)
        expect(button(admin, "Enable: Paula")).to_be_visible()


def failed_job(service):
    """A stored job that has failed, and a worker for its retry."""
    if "worker" not in service.processes:
        service.start("worker")
    with reached(service.database_url) as database, closing(Broker(service.broker_url)) as broker:
        with database.transaction() as session:
            job = Intake(database, broker).job_for(session, {"problem": example("swap-nis")})
            job.submitted_by, job.error = "user:Paula", "The job lost its worker 3 times."
            session.add(job)
            session.flush()
            record(session, job, "failed")
        return job.id


def test_a_viewer_is_offered_no_action_and_can_change_their_password(browser, service):
    service.admin.post("/users", json={"name": "Vera", "role": "viewer", "password": PASSWORD}).raise_for_status()
    plants = [service.api.post(f"/examples/{name}/open").json()["plant"]["id"] for name in ("swap-nis", "swanson-1")]
    landmarks = {"/plants": "Plants", "/examples": "Examples"} | {f"/plants/{each}": "Past results" for each in plants}
    with watched_page(browser, service, signed_in=False) as page:
        page.goto("/admin")
        sign_in(page, "Vera")
        expect(page.get_by_text("This page is for administrators")).to_be_visible()
        expect(page.get_by_role("link", name="Administration")).to_be_hidden()
        for address, landmark in landmarks.items():
            page.goto(address)
            expect(page.get_by_role("heading", name=landmark, exact=True)).to_be_visible()
            page.wait_for_load_state("networkidle")
            actions = re.compile("^(Upload|Import|Delete|Solve|Add|Remove|Open|New|Copy)")
            assert page.get_by_role("button", name=actions, disabled=False).all_inner_texts() == [], address
        button(page, "Vera").click()
        page.get_by_role("menuitem", name="Change password").click()
        page.get_by_label("Present password").fill(PASSWORD)
        page.get_by_label("New password").first.fill("another password")
        for again, answer in (
            ("a slip", "The two passwords differ."),
            ("another password", "Your password is changed"),
        ):
            page.get_by_label("New password again").fill(again)
            button(page, "Change it").click()
            expect(page.get_by_text(answer)).to_be_visible()
    assert service.client().post("/session", json={"name": "Vera", "password": "another password"}).is_success


def test_the_api_reference_works_under_its_policy(browser, service):
    with watched_page(browser, service) as page:
        page.goto("/api/v1/docs")
        expect(page.get_by_text("Submit Job")).to_be_visible()
