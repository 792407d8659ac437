import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from ifcplumb.sample_models import apartment_house

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).absolute().parents[2] / "shared"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("IFCPLUMB_FAIL_ON_SKIP"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the real models and printed tables in ../shared")
    return SHARED


@pytest.fixture
def house(tmp_path):
    """Three storeys of two flats."""
    path = tmp_path / "house.ifc"
    path.write_bytes(apartment_house(3, 2))
    return path
