"""Every key of the study file takes effect, whether the study states it or a scenario changes it."""

import copy

import pytest

import evacapp
from evacapp.study.glossary import keys_of
from evacapp.study.schema.study import NAMED_LISTS, SINGLE_TABLES, Scenario, Study
from tests.keys import cases, errands
from tests.keys.bases import write_files
from tests.keys.cases import WITHOUT_EFFECT, Together
from tests.keys.dose import write_dose_files
from tests.keys.effects import backs_up, laxer, longer, more_scattered, moves, same_runs, shorter, stricter
from tests.studies import study_from

CASES = cases.CASES | errands.CASES


def every_key(table=Study, above=""):
    for name, key in keys_of(table).items():
        if table is Scenario and name in (*NAMED_LISTS, *SINGLE_TABLES):
            continue
        yield from every_key(key.table, f"{above}{name}.") if key.table else [above + name]


def changed(study, key, value):
    study = table = copy.deepcopy(study)
    *way, last = key.split(".")
    for step in way:
        table = table.setdefault(step, {})
        table = table[0] if isinstance(table, list) else table
    table.update(value if isinstance(value, Together) else {last: value})
    return study


@pytest.fixture(scope="module")
def assess(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("keys"))
    write_dose_files(folder)
    kept = {}

    def assessed(data, *, keep=False):
        study = study_from(data).located(folder / "study.toml")
        result = kept.get(text := study.model_dump_json()) or evacapp.assess(study)
        kept.update({text: result} if keep else {})
        return result

    return assessed


def test_every_key_has_a_case():
    assert set(every_key()) == CASES.keys() | WITHOUT_EFFECT.keys()


@pytest.mark.parametrize("key", CASES)
def test_a_key_takes_effect(assess, key):
    base, value, effect = CASES[key]
    after = assess(study := changed(base, key, value))
    assert effect(assess(base, keep=True), after)
    table, own = key.split(".")[0], key.split(".")[1:2]
    is_identity = table in NAMED_LISTS and own in (["name"], ["floor"])
    if (
        effect in (longer, shorter, stricter, laxer, moves, more_scattered, backs_up)
        and table in (*NAMED_LISTS, *SINGLE_TABLES)
        and not is_identity
    ):
        if table in NAMED_LISTS:
            patch = [{name: study[table][0][name] for name in ("name", *own)}]
        else:
            patch = {own[0]: study[table][own[0]]}
        both = assess(base | {"scenarios": [{"name": "as stated"}, {"name": "changed", table: patch}]})
        if "drawing" in base["floors"][0]:  # A scenario keeps the study's grid, which may lie otherwise.
            assert both.outcomes[-1].time.mean == pytest.approx(after.outcomes[0].time.mean, rel=0.05)
        else:
            assert same_runs(both.outcomes[-1], after.outcomes[0]), "a scenario gives another result than the study"
