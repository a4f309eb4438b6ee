from contextlib import closing

import pytest

from batchwright.cli.embedded.databases import migrated
from batchwright.jobs.broker import Broker
from batchwright.jobs.submitting import Intake
from tests.support.servers import running_servers
from tests.support.stack import Stack, scratch_folder


@pytest.fixture(scope="session")
def stack():
    """One running service for all the tests that leave it running. Its set-up link is for the browser's tests."""
    with scratch_folder() as folder, Stack(folder) as shared:
        yield shared.start()


@pytest.fixture
def folder():
    with scratch_folder() as path:
        yield path


@pytest.fixture(scope="session")
def servers():
    with scratch_folder() as path, running_servers(path) as running:
        yield running


@pytest.fixture
def database(servers):
    with migrated(servers.empty_database()) as empty:
        yield empty


@pytest.fixture
def broker(servers):
    with closing(Broker(servers.empty_broker())) as empty:
        yield empty


@pytest.fixture
def intake(database, broker):
    return Intake(database, broker)
