import pytest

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
