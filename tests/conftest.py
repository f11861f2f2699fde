"""pytest-qt stops every test where Qt's libraries are missing, so it is loaded only where they are not."""

import os

import pytest
from hypothesis import HealthCheck, settings

from evacapp.text.units import measuring

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
try:
    import PySide6.QtWidgets  # noqa: F401
except ImportError as error:
    NO_QT = f"The window's tests were skipped: Qt cannot be loaded ({error})."
    collect_ignore = ["gui"]
    if os.environ.get("EVACAPP_TEST_WINDOW"):
        pytest.exit(NO_QT, 1)
else:
    NO_QT = ""
    pytest_plugins = ["pytestqt.plugin"]


@pytest.fixture(autouse=True)
def _in_si_units():
    """A window that opens a study in US units would leave them chosen."""
    with measuring("si"):
        yield


def pytest_terminal_summary(terminalreporter):
    if NO_QT:
        terminalreporter.write_line(NO_QT, yellow=True)


settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=1500)
settings.load_profile("seeded")
