"""What a reader is told of flow scatter, stated flows, sizes and assigned routes."""

import pytest
from shapely import box

import evacapp
from evacapp.assessment.design.variations import with_exit_width
from evacapp.report.document.blocks import Banner
from evacapp.report.figures import charts
from evacapp.report.sections.comparisons import hand_calculations
from evacapp.report.sections.outcomes.overview import results_table
from evacapp.report.sections.verdicts.summary import cover
from evacapp.scenario.case import make_cases
from tests.cli.running import run, study_file
from tests.report.test_report import text_of
from tests.studies import codes, study_from, study_of

BY_HAND = 99 / (1.3 * 0.7)
"""The seconds from the first to the last of 100 people at a door of 1 m. The first is there within 3 s."""


def room(door=(), scatter=0.15, flow="design", **tables):
    return study_from(
        {
            "floors": [{"name": "ground", "walkable": box(0, 0, 10, 8)}],
            "exits": [{"name": "door", "line": [[4, 0], [5, 0]], **dict(door)}],
            "groups": [{"name": "people", "count": 100}],
            "criteria": {"time_limit": 150},
            "simulation": {"runs": 100, "flow_scatter": scatter, "flow": flow},
        }
        | tables
    )


def report_of(assessment, folder):
    evacapp.write_report(assessment, folder / "report.pdf")
    return text_of(folder / "report.pdf")


def summary_row(assessment):
    table = results_table(assessment, list(assessment.outcomes), "")
    return dict(zip(table.header, table.rows[0], strict=True))


@pytest.fixture(scope="module")
def scattered():
    return evacapp.assess(room())


def test_the_time_at_the_handbooks_flows_stands_beside_the_distribution(scattered):
    shown = summary_row(scattered)["At SFPE flows, s"]
    assert float(shown) == pytest.approx(BY_HAND + 1.5, abs=2)
    assert list(hand_calculations(scattered))[1].rows[0][1] == shown


def test_the_report_says_what_the_scatter_is_and_what_drives_the_result(scattered, tmp_path):
    text = report_of(scattered, tmp_path)
    for words in ("The chance that one evacuation", "is 0.15 here", "drills", "What drives the result"):
        assert words in text
    assert "the spread leaves out" not in text
    [plot] = charts.drivers(scattered.outcomes[0])
    assert (plot.bars[0].label, plot.bars[0].parts[0] > 80) == ("Flow at doors and stairs", True)
    assert sum(bar.parts[0] for bar in plot.bars) == pytest.approx(100)


@pytest.mark.parametrize(("own", "flow"), [({"door": {"max_flow": 0.5}}, 0.5), ({"flow": "theatre"}, 0.96 * 0.7)])
def test_a_studys_own_flows_are_not_called_the_handbooks(own, flow, tmp_path):
    assessment = evacapp.assess(room(**own), runs=10)
    assert float(summary_row(assessment)["At own flows, s"]) == pytest.approx(99 / flow + 1.5, abs=2)
    text = report_of(assessment, tmp_path)
    assert ("At the study's own flows" in text, "At the handbook's flows" in text) == (True, False)
    assert "What drives the result" not in text  # Ten runs are too few.


def test_with_no_scatter_the_report_gives_no_chance_and_says_what_is_left_out(tmp_path):
    text = report_of(evacapp.assess(room(scatter=0)), tmp_path)
    assert ("The chance that" in text, "At SFPE" in text, "lognormal factor" in text) == (False, False, False)
    cover, rest = text.split("Page 2 of")
    assert "the spread leaves out" in cover
    assert "the spread leaves out" in rest.partition("Contents")[0]


def test_the_command_prints_the_time_without_scatter_or_else_what_is_left_out(tmp_path):
    printed = run("assess", study_file(tmp_path), "-o", tmp_path / "out", "--no-report").out
    time = printed.partition("At the handbook's flows, with no scatter, the mean time is ")[2].partition(" s")[0]
    assert float(time) == pytest.approx(49 / (1.3 * 0.7) + 1.5, abs=2)
    assert "leaves out" not in printed
    path = study_file(tmp_path, "runs = 60", "runs = 60\nflow_scatter = 0")
    printed = run("assess", path, "-o", tmp_path / "out", "--no-report").out
    assert ("the spread leaves out" in printed, "chance" in printed, "handbook" in printed) == (True, False, False)


def two_floors(stair=(), **tables):
    landings = [{"floor": "upper", "line": [[1, 8], [2.2, 8]]}]
    return room(
        floors=[{"name": "upper", "walkable": box(0, 0, 10, 8), "elevation": 3}],
        exits=[{"name": "door", "line": [[4, 0], [5, 0]]}],
        stairs=[{"name": "north", "width": 1.2, "landings": landings, "exit_width": 1, "exit_drop": 3, **dict(stair)}],
        **tables,
    )


def test_the_inputs_show_stated_flows_sizes_and_assigned_routes(tmp_path):
    rooms = box(0, 0, 10, 8) - box(5, 0, 5.2, 3) - box(5, 4, 5.2, 8)
    landings = [{"floor": floor, "line": [[1, 8], [2.2, 8]]} for floor in ("ground", "upper")]
    study = room(
        floors=[{"name": "ground", "walkable": rooms}, {"name": "upper", "walkable": box(0, 0, 10, 8), "elevation": 3}],
        exits=[{"name": "door", "floor": "ground", "line": [[2, 0], [3, 0]]}],
        doors=[{"name": "gate", "floor": "ground", "line": [[5.1, 3], [5.1, 4]], "max_flow": 0.83}],
        stairs=[{"name": "north", "width": 1.2, "landings": landings, "max_flow": 0.6, "storage_density": 2.5}],
        groups=[
            {"name": "above", "floor": "upper", "count": 5, "exit": "north"},
            {"name": "shared", "floor": "upper", "count": 4, "exit_shares": {"north": 0.5}},
            {"name": "below", "floor": "ground", "positions": [[8, 4]], "profile": "wheelchair", "exit": "gate"},
        ],
    )
    text = report_of(evacapp.assess(study, runs=3), tmp_path)
    flows = "stated flow of 0.83 people/s", "stated flow of 0.6 people/s", "holds at most 2.5 people/m²"
    routes = "the nearest exit, by stair “north”", "50 % by stair “north”", "through door “gate”"
    for words in (*flows, *routes, "0.7 m wide", "footprint 0.96 m²", "footprint of 0.125 m²"):
        assert words in text


def test_a_widened_exit_keeps_its_max_flow():
    [case] = make_cases(room({"max_flow": 0.5}))
    [wider] = make_cases(with_exit_width(case, "door", 2.0))
    [limit] = (each for each in wider.grid.layout.flow_limits if each.kind == "exit")
    assert (limit.width, limit.capacity) == (pytest.approx(2.0), 0.5)


@pytest.mark.parametrize("flow", [0.5, 3.0])  # 198 s and 33 s: every width fails, or every width passes.
def test_no_width_is_given_for_an_exit_whose_flow_is_stated(flow):
    questions = [
        {"ask": "least-width", "exit": "door"},
        {"ask": "sweep", "key": "exits.door.width", "values": [0.7, 2]},
    ]
    assessment = evacapp.assess(room({"max_flow": flow}, scatter=0, questions=questions), runs=60)
    for answer in assessment.answers:
        assert (answer.value, "is met" in answer.words) == (None, False)
        assert f"keeps its stated flow of {flow:g} people/s" in answer.words
    assert "width-has-max-flow" in codes(assessment)


def test_a_search_that_a_stairs_flow_defeats_names_it():
    study = two_floors(
        {"max_flow": 0.1},
        groups=[{"name": "people", "count": 20, "exit": "north"}],  # 19 / 0.1 = 190 s
        questions=[{"ask": "least-width", "exit": "north"}],
        scatter=0,
    )
    [answer] = evacapp.assess(study, runs=60).answers
    assert (answer.value, "stated flow of 0.1 people/s" in answer.words) == (None, True)


def test_the_first_page_names_a_place_whose_own_limit_decides():
    floors = [
        {"name": "ground", "walkable": box(0, 0, 30, 4), "rooms": [{"name": "far end", "area": box(0, 0, 20, 4)}]}
    ]

    def first_page(limit):
        criteria = {"time_limit": 400, "limits": [{"room": "far end", "time_limit": limit}]}
        exits, groups = {"east": [[30, 1], [30, 3]]}, [{"positions": [[1, 2]]}]
        result = evacapp.assess(
            study_of(None, exits, groups, floors=floors, criteria=criteria, simulation={"runs": 59})
        )
        return " ".join(line for block in cover(result) if isinstance(block, Banner) for line in block.lines)

    assert "Governing place: room “far end”, ground." in first_page(5)
    assert "for the building as a whole" in first_page(500)
