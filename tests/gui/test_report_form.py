"""Choosing the report's chapters, and adding one's own, in the window."""

import pytest

from evacapp.gui.forms.editors.omissions import OmissionsField
from evacapp.gui.forms.tree.additions import add_entry
from tests.cli.running import study_file


@pytest.mark.slow
def test_chapters_are_ticked_and_a_section_is_added(user, tmp_path):
    user.open(study_file(tmp_path))
    user.select("report")
    document, boxes = user.window.document, user.window.findChild(OmissionsField).boxes
    assert all(box.isChecked() for box in boxes.values())
    boxes["travel"].click()
    assert document.get(("report", "omit")) == ["travel"]
    boxes["travel"].click()
    assert not document.get(("report", "omit"))
    add_entry(document, ("report", "sections"))
    user.settle()
    user.type("title", "Management")
    assert document.get(("report", "sections")) == [{"title": "Management"}]
