"""A revised model keeps the study's edits, and says what has changed."""

import pytest

from evacapp.findings import InputError
from tests.importers.ifc.models import built, codes, drafted, finding, hall, middles

EDIT = '[[exits]]\nname = "exit 1"\ncloses_at = 60\n'


def design(*, front=6.0, width=1.2, slider=4.0, label="Office"):
    model = hall(exit_at=(front, 0), exit_width=width)
    model.door("slider", "ground/east", (12, slider), operation="SLIDING_TO_LEFT")
    model.space("room", (0, 0, 12, 8), name="1", long_name=label)
    return model


def test_an_unchanged_model_reports_no_change(tmp_path):
    assert "model-revised" not in codes(built(tmp_path, drafted(design(), tmp_path).text)[1])


def test_names_and_choices_follow_their_elements(tmp_path):
    text = drafted(design(), tmp_path).text.replace("# [12.00, 4.00]", "[12.00, 4.00]") + EDIT
    revised = design(front=10.0, width=1.0, slider=6.5, label="Classroom")
    revised.door("new", "ground/south", (6, 0))
    revised.save(tmp_path / "model.ifc")
    building, findings = built(tmp_path, text)
    [floor] = building.floors
    assert middles(floor.exits) == [(6, -0.1), (10, -0.1), (12.1, 6.5)]
    assert middles(door for door in floor.exits if door.closes_at == 60) == [(10, -0.1)]
    assert [room.name for room in floor.rooms] == ["Office 1"]
    message = finding(findings, "model-revised").message
    for words in ('New: "exit 2"', '"exit 1" has moved 4.0 m', "0.95 m wide and was 1.15 m", '"Classroom 1"'):
        assert words in message


def test_the_name_of_what_has_gone_passes_to_nothing_else(tmp_path):
    text = drafted(design(), tmp_path).text
    revised = hall(exit_at=None)
    revised.door("new", "ground/south", (6, 0))
    revised.save(tmp_path / "model.ifc")
    assert "exit 1" in finding(built(tmp_path, text)[1], "model-revised").values["removed"]
    with pytest.raises(InputError, match='no door named "exit 1"'):
        built(tmp_path, text + EDIT)


def test_an_export_with_new_ids_keeps_names_and_choices(tmp_path):
    text = drafted(design(), tmp_path).text.replace("# [6.00, -0.10]", "[6.00, -0.10]").replace("# [12.00", "[12.00")
    renumbered = design()
    for number, element in enumerate(renumbered.ifc.entities["front"].file.by_type("IfcProduct")):
        element.GlobalId = f"{number:022}"
    renumbered.save(tmp_path / "model.ifc")
    building, findings = built(tmp_path, text)
    assert middles(building.floors[0].exits) == [(12.1, 4)]
    assert "model-revised" not in codes(findings)
