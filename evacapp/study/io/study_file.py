"""From the text of a study file to a study, or to messages that say what to mend and where."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from evacapp.findings import ErrorCollector, Finding, InputError
from evacapp.runtime.files import read_text
from evacapp.study.glossary import keys_of
from evacapp.study.io.quantities import in_si
from evacapp.study.io.unit_doubts import unit_doubts
from evacapp.study.io.validation import Location, explain_errors, explain_faults, line_of
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.study import FORMAT, NAMED_LISTS, SINGLE_TABLES, Omission, Scenario, Study
from evacapp.text.foreign import foreign
from evacapp.text.message import in_english, tr

# Within each set, a key in a scenario's patch replaces the others.
ALTERNATIVES = (
    {"count", "density", "load_factor"},
    {"area", "room", "positions", "file"},
    {"speed", "profile"},
    {"drawing", "walkable"},
    {"fds", "table", "cfast"},
)
SHAPE_LISTS = ("walls", "obstacles", "voids", "seat_rows", "filled", "walled_up", "removed_stairs")
"""A floor's lists that a scenario would make the building safer by forgetting."""


def read_study(path: Path) -> Study:
    """Read and check a study file."""
    return parse_study(read_text(path), path=path)


def parse_study(text: str, *, path: Path) -> Study:
    """Parse and check a study's text. `path` names it in errors, and its files are looked for beside that."""
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        words = foreign(error)
        raise InputError(
            "study-syntax",
            tr("{path}: this is not valid TOML: {error}. {hint}", path=path, error=words, hint=_syntax_hint(text)),
        ) from error
    data = in_lower_case(data)
    return make_study(data, path=path, text=text).drafted(unit_doubts(data))


def in_lower_case(data: Any, table: type[BaseModel] = Study) -> Any:
    """A table or a list of them, with its keys and choices as the schema spells them. Names stay as they are."""
    if isinstance(data, list):
        return [in_lower_case(entry, table) if isinstance(entry, dict) else entry for entry in data]
    if not isinstance(data, dict):
        return data
    spelt: dict[str, Any] = {}
    for given, value in data.items():
        name = given.lower() if given.lower() in table.model_fields and given.lower() not in (*data, *spelt) else given
        key = keys_of(table).get(name) if table is not Distribution else None
        if key and (key.table or Distribution in key.leaves):
            value = in_lower_case(value, key.table or Distribution)
        if (key and (key.choices or Distribution in key.leaves)) or (table is Distribution and isinstance(value, str)):
            choices = key.choices if key else ()
            value = [_spelt(v, choices) for v in value] if isinstance(value, list) else _spelt(value, choices)
        spelt[name] = value
    return spelt


def _spelt(value: Any, choices: tuple[Any, ...]) -> Any:
    if not isinstance(value, str):
        return value
    return next((choice for choice in choices if str(choice).lower() == value.lower()), value.lower())


def _syntax_hint(text: str) -> str:
    if "\xa0" in text:
        return tr("It holds no-break spaces, as text from a web page does; replace them with ordinary ones.")
    if re.search("=\\s*[“”„«‘]", text):
        return tr('Use straight quotes, ", in place of curly ones.')
    if re.search(r"""(?m)^[\w ]+=\s*(?:[\d.]+ ?(?:[a-df-z°'"])|"[\d .'/-]+""\s*$)""", text):
        return tr('Put a number and its unit in quotes, with no mark for inches, as "44 in" or "3 ft 8 in".')
    if re.search(r'=\s*"[^"\n]*\\', text):
        return tr("Write a path with forward slashes, or in 'single quotes'.")
    if re.search(r"=\s*\d+,\d", text):
        return tr("Write numbers with a decimal point, not a comma.")
    return tr("Mend that line: text goes in quotes, and each key stands once in its table.")


def make_study(data: dict[str, Any], *, path: Path, text: str = "") -> Study:
    """Check the study and each of its scenarios. `text`, the file's, is only used to find line numbers."""
    stated = data.get("format", FORMAT)
    if isinstance(stated, int) and stated > FORMAT:
        raise InputError(
            "study-newer",
            tr(
                "{path}: this study has format {stated}, and this evacapp reads {format}. Upgrade evacapp.",
                path=path,
                stated=stated,
                format=FORMAT,
            ),
        )
    study, problems = _validated(data)
    if study is None:
        faults = sorted((line_of(location, text) or 0, problem) for location, problem in problems)
        messages = [
            tr("{path}, line {line}: {problem}", path=path, line=line, problem=problem)
            if line
            else tr("{path}: {problem}", path=path, problem=problem)
            for line, problem in faults
        ]
        raise _refusal("study-invalid", messages)
    study = study.located(path)
    with ErrorCollector() as errors:
        for scenario in study.scenarios:
            with errors.attempt():
                patched(study, scenario)
    return study


def _validated(data: dict[str, Any]) -> tuple[Study | None, list[tuple[Location, str]]]:
    """The study that some data make, with its quantities in SI units; or else none, and what is wrong with them."""
    data, faults = in_si(data)
    if faults:
        return None, explain_faults(faults, data)
    try:
        return Study.model_validate(data), []
    except ValidationError as error:
        return None, explain_errors(error, data)


def _refusal(code: str, messages: Sequence[str]) -> InputError:
    return InputError.of_all([Finding(code, "error", message) for message in messages])


def changed(study: Study, table: str, **values: Any) -> Study:
    """The study with some keys of one table replaced, in its scenarios too. `None` leaves a key as it is."""
    data = study.model_dump(exclude_unset=True)
    given = {key: value for key, value in values.items() if value is not None}
    if not given:
        return study
    data[table] = (data.get(table) or {}) | given
    for scenario in data.get("scenarios", ()):
        if table in scenario:
            scenario[table] = {key: value for key, value in scenario[table].items() if key not in given}
    made, problems = _validated(data)
    if made is None:
        raise _refusal("option-invalid", [problem for _, problem in problems])
    return made.located(study.path).drafted(study.draft_findings)


def patched(study: Study, scenario: Scenario) -> Study:
    """The study as it stands in one scenario. What the scenario closes is left to the grid."""
    data = study.model_dump(exclude_unset=True, exclude={"scenarios", "questions", "losses"})
    for omission in scenario.without:
        _refuse_unstated(study, scenario, omission, data)
    data = {key: [] for key in NAMED_LISTS} | apply_patches(data, scenario.model_dump(exclude_unset=True))
    made, problems = _validated(data)
    if made is None:
        messages = [
            tr('{path}: in scenario "{name}", {problem}', path=study.path, name=scenario.name, problem=problem)
            for _, problem in problems
        ]
        raise _refusal("study-invalid", messages)
    return made.located(study.path).drafted(study.draft_findings)


def _refuse_unstated(study: Study, scenario: Scenario, omission: Omission, data: dict[str, Any]) -> None:
    key, wanted = omission.table, omission.model_dump(exclude_unset=True)
    if key in NAMED_LISTS:
        tables = [entry for entry in data.get(key, ()) if is_patched_by(entry, wanted, key)]
    else:
        tables = [data[key]] if key in SINGLE_TABLES and key in data and not (omission.name or omission.floor) else []
    lacking = [each for each in omission.keys if not any(each in table for table in tables)]
    if lacking or not tables:
        message = tr(
            '{path}: scenario "{name}" is without {what}, which the study does not state. Check its table, name and '
            "keys, or take it out of without.",
            path=study.path,
            name=scenario.name,
            what=".".join(filter(None, (key, omission.name, *lacking[:1]))),
        )
        raise _refusal("study-invalid", [message])


def apply_patches(data: dict[str, Any], scenario: dict[str, Any]) -> dict[str, Any]:
    """A study's data without what a scenario leaves out, and with its changes. Neither is checked, or altered."""
    data = dict(data)
    for omission in scenario.get("without", ()):
        _leave_out(data, omission)
    for key in (key for key in NAMED_LISTS if scenario.get(key)):
        entries = list(data.get(key, ()))
        for patch in scenario[key]:
            same = [n for n, entry in enumerate(entries) if is_patched_by(entry, patch, key)]
            for n in same:
                entries[n] = overlaid(entries[n], patch)
            entries += [] if same else [patch]
        data[key] = entries
    for key in (key for key in SINGLE_TABLES if scenario.get(key)):
        data[key] = overlaid(data.get(key) or {}, scenario[key])
    return data


def _leave_out(data: dict[str, Any], omission: dict[str, Any]) -> None:
    def rest(table: dict[str, Any]) -> dict[str, Any]:
        return {key: value for key, value in table.items() if key not in keys}

    key, keys = omission.get("table"), omission.get("keys") or ()
    keys = [keys] if isinstance(keys, str) else keys
    if key in NAMED_LISTS and key in data:
        marked = [(entry, is_patched_by(entry, omission, key)) for entry in data[key]]
        data[key] = [rest(entry) if is_meant else entry for entry, is_meant in marked if keys or not is_meant]
    elif key in SINGLE_TABLES and (table := data.pop(key, None)) and keys:
        data[key] = rest(table)


def overlaid(table: dict[str, Any], patch: dict[str, Any]) -> dict[str, Any]:
    """A table with the keys of a patch, and without those that they replace."""
    replaced = {key for keys in ALTERNATIVES if keys & patch.keys() for key in keys}
    if patch.get("running") == "stopped":  # An escalator that a scenario stops does not restart, unless that says so.
        replaced |= {"stops_at", "restarts_at", "restart_direction"}
    return {key: value for key, value in table.items() if key not in replaced} | patch


def is_patched_by(entry: dict[str, Any], patch: dict[str, Any], key: str) -> bool:
    """Doors on several floors may share a name, so a patch that names a floor is for the door on that floor."""
    elsewhere = key != "groups" and "floor" in patch and entry.get("floor") not in (None, patch["floor"])
    return entry.get("name") == patch.get("name") and not elsewhere


@contextmanager
def errors_naming(path: Path, scenario: str | None = None) -> Iterator[None]:
    """Put the file's name, and the scenario's, before the message of any refusal that lacks it."""
    try:
        yield
    except InputError as error:
        if in_english(error.finding.message).startswith(str(path)):
            raise
        where = tr('{path}, scenario "{scenario}"', path=path, scenario=scenario) if scenario else str(path)
        named = [
            replace(f, message=tr("{where}: {message}", where=where, message=f.message), values={"fault": f.message})
            for f in error.findings
        ]
        raise InputError.of_all(named) from error
