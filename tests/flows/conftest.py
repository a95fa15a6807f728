import pytest
from hydrocore.flows.records import wait_until_recorded
from prefect.settings import PREFECT_API_URL, PREFECT_HOME, temporary_settings


@pytest.fixture
def api(prefect_api, prefect_home):
    """The shared server, for flows that run in the test's own process."""
    with temporary_settings({PREFECT_API_URL: prefect_api, PREFECT_HOME: prefect_home}):
        yield prefect_api
        wait_until_recorded()
