"""Escalators and gates in the window."""

from PySide6.QtWidgets import QComboBox

from evacapp.study.io.examples import copy_example


def test_the_metro_opens_and_an_escalator_is_changed(user):
    user.open(copy_example("metro", user.folder / "metro"))
    user.document.select(("stairs", 2))
    user.settle()
    user.choose(user.window.properties.fields["running"].findChild(QComboBox), "stopped")
    user.settle()
    assert user.document.get(("stairs", 2, "running")) == "stopped"
    assert [bool(stair.belt) for stair in user.document.preview.building.stairs] == [False, False, True, True]
    user.choose(user.window.properties.fields["kind"].findChild(QComboBox), "steps")
    user.settle()
    assert not any(stair.belt for stair in user.document.preview.building.stairs[:3])
