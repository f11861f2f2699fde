"""The scale, from all that a drawing shows. The office is 20.2 m long over its outer walls."""

import pytest
from ezdxf.math import Matrix44

from evacapp.study.editing.draft import draft_study
from evacapp.study.io.study_file import read_study
from tests.importers.drawings import WALLS, Style, draw_door, draw_walls, imported, new_sheet, on, rectangle, save

IN_METRES = Style(unit="m", header="m")


def length(floor):
    return floor.outline.bounds[2] - floor.outline.bounds[0]


def draw_flight(space, x, layer):
    for tread in range(9):
        space.add_line((x + 0.28 * tread, 8), (x + 0.28 * tread, 9.2), **on(layer))


def shrunk(space, path, metres):
    for entity in space:
        entity.transform(Matrix44.scale(1 / metres))
    return save(space, path, IN_METRES)


def test_handles_do_not_outvote_the_leaves(space, read):
    """Sixty arcs of 35 mm would be leaves of 0.89 m in inches."""
    for x in range(60):
        draw_door(space, ((1 + x / 4, 11), (1.035 + x / 4, 11), 1, 1), thickness=0)
    assert length(read(space)[0]) == pytest.approx(20.2, abs=0.05)


def test_treads_and_walls_overrule_a_false_header(tmp_path):
    space = new_sheet()
    draw_walls(space, Style())
    draw_flight(space, 2, "Stairs")
    floor, findings = imported(save(space, tmp_path / "plan.dxf", Style(unit="cm", header="mm")))
    assert length(floor) == pytest.approx(20.2, abs=0.05)
    assert "treads" in findings["units-guessed"].message


def test_weak_evidence_is_warned_of_though_the_header_agrees(tmp_path, space, read):
    bare = new_sheet()
    for wall in WALLS:
        bare.add_line(*wall, **on("A-WALL"))
    assert 'units = "ft"' in imported(save(bare, tmp_path / "bare.dxf", IN_METRES))[1]["units-uncertain"].message
    assert not {"units-uncertain", "units-guessed", "scale-free", "size-implausible"} & set(read(space)[1])


def test_a_known_length_sets_the_scale(tmp_path, space):
    plan = shrunk(space, tmp_path / "plan.dxf", 8)
    floor, findings = imported(plan, units="m", scale={"drawn": 2.5, "length": 20})
    assert length(floor) == pytest.approx(20.2, abs=0.05)
    assert "units-doubtful" not in findings
    assert "units-doubtful" in imported(plan, scale={"drawn": 2.5, "length": 40})[1]


@pytest.mark.parametrize("metres", [8, 0.1])
def test_a_free_scale_is_guessed_and_drafted(tmp_path, space, metres):
    draw_flight(space, 2, "Stairs")
    study = tmp_path / "study.toml"
    draft = draft_study(shrunk(space, tmp_path / "plan.dxf", metres), study_path=study)
    assert length(draft.floors[0]) == pytest.approx(20.2, rel=0.06)
    assert "scale-free" in [finding.code for finding in draft.findings]
    study.write_text(draft.text)
    assert read_study(study).floors[0].hints().scale == pytest.approx(metres, rel=0.06)


def test_an_unlikely_size_is_a_finding(read):
    space = new_sheet()
    rectangle(space, (0, 0, 3, 2), "A-WALL")
    assert "6 m²" in read(space, units="mm")[1]["size-implausible"].message
