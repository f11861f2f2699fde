"""Escalators and gates in the window."""

import pytest
from PySide6.QtWidgets import QComboBox

from evacapp.study.io.examples import copy_example


@pytest.mark.slow
def test_the_metro_opens_and_an_escalator_is_changed(user):
    user.open(copy_example("metro", user.folder / "metro"))
    user.document.select(("stairs", 2))
    user.settle()
    user.choose(user.window.properties.fields["running"].findChild(QComboBox), "Stopped")
    user.settle()
    assert user.document.get(("stairs", 2, "running")) == "stopped"
    assert [bool(stair.belt) for stair in user.document.preview.building.stairs] == [False, False, True, True]
    user.choose(user.window.properties.fields["kind"].findChild(QComboBox), "Steps")
    user.settle()
    assert not {"speed", "running"} & user.document.get(("stairs", 2)).keys()
    assert "running needs kind" in user.document.preview.findings[0].message, "a scenario still stops it"
