"""What has been released: the files of each format, the Python API, and the commands with their flags.

These lists only ever grow.
"""

import inspect
import json
import zipfile
from pathlib import Path

import pytest
import typer

import evacapp
from evacapp.assessment.pipeline import inputs_hash
from evacapp.cli.commands import app
from tests.cli.running import run, study_file

FOLDER = Path(__file__).with_name("1")
FUNCTIONS = {
    "load": "path * people time_limit",
    "assess": "study * runs seed model jobs cluster progress cancel",
    "write_report": "assessment path * tables language units template",
    "save_results": "assessment folder",
    "load_results": "path",
    "compare": "first second",
}
CLASSES = {
    "Study": "floors groups scenarios criteria simulation",
    "Assessment": "study outcomes findings verdict screening summary",
    "Outcome": "name model people runs unfinished_runs times time bounds verdict screening exits summary",
    "Progress": "scenario model part parts runs times remaining",
    "Finding": "code severity message place",
    "InputError": "args",
    "Cancelled": "args",
}
COMMANDS = {
    "gui": "",
    "example": "--output -o",
    "import": "--output -o --json --force",
    "check": "--people --passages --text-grid",
    "assess": "--output -o --people --time-limit --runs --seed --model --jobs --cluster --lose-each --no-report "
    "--trajectories --docx",
    "design": "--output -o --most-people --least-width --sweep --scenario --people --time-limit --runs --jobs "
    "--cluster --docx",
    "report": "--output -o --docx --language --units --template --study",
    "verify": "--output -o --quick --model --jobs",
    "reproduce": "--jobs",
}


def test_the_public_api():
    assert set(evacapp.__all__) == {"__version__", *FUNCTIONS, *CLASSES}
    for name, listed in FUNCTIONS.items():
        placed, _, named = listed.partition("*")
        own = inspect.signature(getattr(evacapp, name)).parameters.values()
        assert [p.name for p in own if p.kind != p.KEYWORD_ONLY] == placed.split()
        assert {p.name for p in own if p.kind == p.KEYWORD_ONLY and p.default is not p.empty} == set(named.split())
    for name, listed in CLASSES.items():
        assert set(listed.split()) <= {*dir(kind := getattr(evacapp, name)), *inspect.get_annotations(kind)}


def test_the_commands_and_their_flags():
    commands = typer.main.get_command(app).commands
    flags = {name: {o for p in command.params for o in p.opts if o[0] == "-"} for name, command in commands.items()}
    assert flags == {name: set(listed.split()) for name, listed in COMMANDS.items()}


def contains(now, then):
    if isinstance(then, dict):
        return all(key in now and contains(now[key], value) for key, value in then.items())
    return len(now) == len(then) and all(map(contains, now, then)) if isinstance(then, list) else now == then


def without_scatter(path):
    """A study file's keys, with flows as steady as they were in format 1."""
    keys = evacapp.load(path).model_dump()
    return keys | {"simulation": keys["simulation"] | {"flow_scatter": 0}}


def test_a_study_of_format_1_opens_and_runs():
    """The hall's 48 m² at 1.39 m² each hold 35 people; there are 12 seats and 2 staff."""
    assert [each.people for each in evacapp.assess(evacapp.load(FOLDER / "study.toml"), runs=2).outcomes] == [49, 34]


def test_results_of_format_1_open_whole(tmp_path):
    stored = evacapp.load_results(FOLDER)
    assert contains(stored.summary(), json.loads((FOLDER / "summary.json").read_text("utf-8")))
    assert stored.study.model_dump() == without_scatter(FOLDER / "study.toml")
    assert evacapp.write_report(stored, tmp_path / "report.pdf") == []
    again = run("reproduce", tmp_path / "report.pdf")
    assert (again.status, "fire" in again.out, stored.inputs in again.out) == (0, True, True)


def test_the_hash_of_the_inputs_tells_steady_flows_from_scattered_ones():
    """Format 1's study file now runs with the usual scatter, so the stored results are no longer its own."""
    stored = evacapp.load_results(FOLDER)
    assert inputs_hash(stored.study, stored.files) == stored.inputs
    assert inputs_hash(evacapp.load(FOLDER / "study.toml"), stored.files) != stored.inputs


def test_a_newer_format_is_refused_by_name(tmp_path):
    with pytest.raises(evacapp.InputError, match="format 2, and this evacapp reads 1"):
        evacapp.load(study_file(tmp_path, 'title = "Room"', "format = 2\nnew = 1"))
    with zipfile.ZipFile(tmp_path / "results.evac", "w") as archive:
        archive.writestr("results.json", '{"format": 3}')
    with pytest.raises(evacapp.InputError, match="format 3, and this evacapp reads 2"):
        evacapp.load_results(tmp_path)
