import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

from harness.servers import Redis, Service

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def service():
    with Service() as running:
        yield running


@pytest.fixture
def redis():
    with Redis() as running:
        yield running
