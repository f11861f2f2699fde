"""Models as programs really save them, and files that are none."""

import re
import sys
import zipfile

import pytest

from evacapp.findings import InputError
from evacapp.importers.ifc.source import files
from evacapp.study.editing.draft import draft_study
from floorplans.model import Model
from tests.importers.ifc.models import HEIGHT, codes, drafted, finding, hall, two_storeys


def read(path):
    return draft_study(path, study_path=path)


def refusal(path):
    with pytest.raises(InputError) as caught:
        read(path)
    assert str(path) in str(caught.value)
    return caught.value.finding


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.ifc", {"schema": "IFC2X3", "unit": "mm"}),
        ("a.IFCZIP", {"schema": "IFC4", "unit": "ft"}),
        ("a.ifczip", {"schema": "IFC4X3", "offset": (512_000, 5_412_000, 112), "rotation": 37}),
    ],
)
def test_schema_unit_and_site_change_nothing(tmp_path, name, options):
    draft = drafted(two_storeys(**options), tmp_path, name)
    ground, first = draft.floors
    assert (ground.elevation, first.elevation) == pytest.approx((0, HEIGHT))
    assert first.walkable.area == pytest.approx(96 - 19 * 0.28 * 1.2, abs=0.2)
    assert [door.width for door in ground.exits] == pytest.approx([1.15])
    assert max(map(abs, ground.walkable.bounds)) < 100
    assert draft.units == options.get("unit", "m")
    [stair] = draft.modelled_stairs
    assert (stair.width, stair.riser, stair.tread) == pytest.approx((1.2, 0.17, 0.28))


@pytest.mark.parametrize(
    "habit",
    [
        lambda text: text.replace("'IFC2X3'", "'IFC2X_FINAL'").encode(),
        lambda text: text.replace(",$", ",*").encode(),
        lambda text: b"\xef\xbb\xbf" + text.replace("\n", "\r\n").encode(),
    ],
)
def test_exporters_habits_change_nothing(tmp_path, habit):
    path = hall(schema="IFC2X3").save(tmp_path / "a.ifc")
    path.write_bytes(habit(path.read_text()))
    [floor] = read(path).floors
    assert floor.walkable.area == pytest.approx(96, abs=0.2)


def test_letters_that_are_not_escaped_are_kept(tmp_path):
    path = hall().save(tmp_path / "a.ifc")
    path.write_text(path.read_text().replace("'Ground'", "'Этаж 一'"), "utf-8")
    assert read(path).floors[0].name == "Этаж 一"


@pytest.mark.parametrize("data", [b"", b"0\nSECTION\n", bytes(range(256)), b"<?xml version='1.0'?><ifcXML/>"])
def test_a_file_that_is_no_model_is_refused(tmp_path, data):
    (tmp_path / "a.ifc").write_bytes(data)
    assert refusal(tmp_path / "a.ifc").code == "not-a-model"


def test_a_model_that_is_cut_short_is_refused(tmp_path):
    path = hall().save(tmp_path / "a.ifc")
    path.write_bytes(path.read_bytes()[:-900])
    assert refusal(path).code == "model-damaged"


@pytest.mark.parametrize("names", [["notes.txt"], ["a.ifc", "b.ifc"]])
def test_an_archive_must_hold_one_model(tmp_path, names):
    with zipfile.ZipFile(tmp_path / "a.ifczip", "w") as archive:
        for name in names:
            archive.write(hall().save(tmp_path / "b.ifc"), name)
    assert refusal(tmp_path / "a.ifczip").code == "not-a-model"


def test_a_model_with_no_floor_is_refused(tmp_path):
    model = Model()
    model.storey("Ground", 0)
    model.column("column", (0, 0))
    assert refusal(model.save(tmp_path / "a.ifc")).code == "model-no-floors"


@pytest.mark.parametrize(("limit", "value"), [("MOST_ELEMENTS", 3), ("LARGEST_MODEL", 100)])
def test_a_model_past_a_limit_is_refused(tmp_path, monkeypatch, limit, value):
    monkeypatch.setattr(files, limit, value)
    assert refusal(hall().save(tmp_path / "a.ifczip")).code == "model-too-large"


def test_without_ifcopenshell_the_message_says_what_to_install(tmp_path, monkeypatch):
    path = hall().save(tmp_path / "a.ifc")
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    assert ".[ifc]" in refusal(path).message


def test_an_element_that_cannot_be_meshed_is_named(tmp_path):
    model = hall()
    assert "elements-unmeshed" not in codes(drafted(model, tmp_path).findings)
    wall = model.wall("partition", (4, 0), (4, 8), name="Broken partition")
    wall.Representation.Representations[0].Items[0].Depth = 0.0
    found = finding(drafted(model, tmp_path).findings, "elements-unmeshed")
    assert "Broken partition" in found.message
    assert found.values["elements"] == [wall.GlobalId]
    assert found.unconfirmed


def test_a_lost_entity_is_a_warning_and_a_garbled_file_a_refusal(tmp_path):
    model = hall()
    path, entity = model.save(tmp_path / "a.ifc"), model.ifc.entities["ground/north"].ObjectPlacement.id()
    text = path.read_text()
    path.write_text(re.sub(rf"#{entity}=.*", "", text))
    assert f"#{entity}" in finding(read(path).findings, "model-errors").message
    path.write_text(re.sub(rf"#{entity}=.*", f"#{entity}=garbage (( here", text))
    assert refusal(path).code == "model-damaged"


@pytest.mark.parametrize("kind", ["placement", "aggregation"])
def test_what_lies_within_itself_is_refused(tmp_path, kind):
    model = two_storeys()
    stair = model.ifc.entities["stair"]
    if kind == "placement":
        stair.ObjectPlacement.PlacementRelTo.PlacementRelTo = stair.ObjectPlacement
    else:
        model.ifc.relate("IfcRelAggregates", stair.file.by_type("IfcStairFlight")[0], stair)
    assert "within itself" in refusal(model.save(tmp_path / "a.ifc")).message


def test_a_wall_with_no_placement_is_named(tmp_path):
    (model := hall()).wall("partition", (4, 0), (4, 8)).ObjectPlacement = None
    assert "partition" in finding(drafted(model, tmp_path).findings, "elements-unmeshed").message
