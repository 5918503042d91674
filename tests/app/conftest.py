import pytest

from tests.apps import serving


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """One server for all the tests that do not stop it."""
    with serving(tmp_path_factory.mktemp("drafts")) as own:
        yield own
