import pytest

from tests.support.deployment import Deployment
from tests.support.stack import scratch_folder


@pytest.fixture(scope="package")
def deployment():
    """One worker with two slots and a short lease. A test leaves it as it found it."""
    settings = {"BATCHWRIGHT_LEASE_SECONDS": "4", "BATCHWRIGHT_CONCURRENCY": "2", "BATCHWRIGHT_MAX_MEMORY_MB": "100"}
    with scratch_folder() as folder, Deployment(folder, **settings) as running:
        yield running.up("worker", "sweep")
