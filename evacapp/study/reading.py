"""From the text of a study file to a study, or to one message that says what to mend and where."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from evacapp.findings import InputError
from evacapp.runtime.files import read_text
from evacapp.runtime.wording import suggestion
from evacapp.study.distributions import Distribution
from evacapp.study.glossary import keys_of, table_at
from evacapp.study.schema import FORMAT, NAMED_LISTS, SINGLE_TABLES, Scenario, Study

Location = Sequence[str | int]

_PLAINER = {
    "tuple_type": "must be a list in square brackets; a table of this kind is headed with double brackets, [[…]]",
    "model_type": "must be a table, headed with single brackets, […], or written as { key = value }",
    "dict_type": "must be a table",
    "int_from_float": "must be a whole number",
    "int_parsing": "must be a whole number, without quotes or a unit",
    "float_parsing": "must be a number with a decimal point, without quotes or a unit",
    "float_type": "must be a number",
    "string_type": "must be text in quotes",
    "string_too_short": "must not be empty",
    "bool_parsing": "must be true or false",
}
# Within each set, a key in a scenario's patch replaces the others.
ALTERNATIVES = (
    {"count", "density", "load_factor"},
    {"area", "room", "positions", "file"},
    {"speed", "profile"},
    {"drawing", "walkable"},
    {"fds", "table"},
)


def read_study(path: Path) -> Study:
    return parse_study(read_text(path), path=path)


def parse_study(text: str, *, path: Path) -> Study:
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError("study-syntax", f"{path}: this is not valid TOML: {error}. {_syntax_hint(text)}") from error
    return make_study(in_lower_case(data), path=path, text=text)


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
            value = [_lowered(each) for each in value] if isinstance(value, list) else _lowered(value)
        spelt[name] = value
    return spelt


def _lowered(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _syntax_hint(text: str) -> str:
    if "\xa0" in text:
        return "It holds no-break spaces, as text from a web page does; replace them with ordinary ones."
    if re.search("=\\s*[“”„«‘]", text):
        return 'Use straight quotes, ", in place of curly ones.'
    if re.search(r'=\s*"[^"\n]*\\', text):
        return "Write a path with forward slashes, or in 'single quotes'."
    if re.search(r"=\s*\d+,\d", text):
        return "Write numbers with a decimal point, not a comma."
    return "Mend that line: text goes in quotes, and each key stands once in its table."


def make_study(data: dict[str, Any], *, path: Path, text: str = "") -> Study:
    """Check the study and each of its scenarios. `text`, the file's, is only used to find line numbers."""
    stated = data.get("format", FORMAT)
    if isinstance(stated, int) and stated > FORMAT:
        raise InputError(
            "study-newer", f"{path}: this study has format {stated}, and this evacapp reads {FORMAT}. Upgrade evacapp."
        )
    try:
        study = Study.model_validate(data).located(path)
    except ValidationError as error:
        location, problem = _explain(error, data)
        line = _line_of(location, text)
        raise InputError("study-invalid", f"{path}{f', line {line}' if line else ''}: {problem}") from error
    for scenario in study.scenarios:
        patched(study, scenario)
    return study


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
    try:
        return Study.model_validate(data).located(study.path)
    except ValidationError as error:
        raise InputError("option-invalid", _explain(error, data)[1]) from error


def patched(study: Study, scenario: Scenario) -> Study:
    """The study as it stands in one scenario. What the scenario closes is left to the grid."""
    data = study.model_dump(exclude_unset=True, exclude={"scenarios", "questions", "losses"})
    for key in NAMED_LISTS:
        entries = list(data.get(key, ()))
        for patch in getattr(scenario, key, ()):
            same = [n for n, entry in enumerate(entries) if _is_patched_by(entry, patch, key)]
            for n in same:
                entries[n] = _overlaid(entries[n], patch)
            entries += [] if same else [patch]
        data[key] = entries
    for key in SINGLE_TABLES:
        if patch := getattr(scenario, key):
            data[key] = _overlaid(data.get(key) or {}, patch)
    try:
        return Study.model_validate(data).located(study.path)
    except ValidationError as error:
        problem = _explain(error, data)[1]
        raise InputError("study-invalid", f'{study.path}: in scenario "{scenario.name}", {problem}') from error


def _overlaid(table: dict[str, Any], patch: dict[str, Any]) -> dict[str, Any]:
    replaced = {key for keys in ALTERNATIVES if keys & patch.keys() for key in keys}
    return {key: value for key, value in table.items() if key not in replaced} | patch


def _is_patched_by(entry: dict[str, Any], patch: dict[str, Any], key: str) -> bool:
    """Doors on several floors may share a name, so a patch that names a floor is for the door on that floor."""
    elsewhere = key != "groups" and "floor" in patch and entry.get("floor") not in (None, patch["floor"])
    return entry.get("name") == patch.get("name") and not elsewhere


@contextmanager
def naming(path: Path, scenario: str | None = None) -> Iterator[None]:
    """Put the file's name, and the scenario's, before the message of any refusal that lacks it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(path)):
            raise
        where = f'{path}, scenario "{scenario}"' if scenario else str(path)
        raise InputError(error.finding.code, f"{where}: {error}", error.finding.place) from error


def _explain(error: ValidationError, data: dict[str, Any]) -> tuple[Location, str]:
    """The most telling of the errors. A misspelt key comes first, since it also causes a missing one."""
    first = min(error.errors(), key=lambda entry: entry["type"] != "extra_forbidden")
    location, kind = [step for step in first["loc"] if str(step).strip()], first["type"]
    if kind == "extra_forbidden":
        key = str(location[-1])
        hint = suggestion(key, _table_at(location[:-1]).model_fields)
        return location, f'{_title(location[:-1], data)} has an unknown key "{key}". {hint}'
    if kind == "missing" and isinstance(location[-1], str):
        return location, f'{_title(location[:-1], data)} lacks "{location[-1]}". Add it.'
    if kind in ("missing", "too_long") and {"line", "lines", "positions", "via", "towards"} & set(location):
        problem = "must be made of points [x, y]; a line is two of them, [[x, y], [x, y]]"
    elif kind == "too_short":
        problem = f"needs at least {first['ctx']['min_length']} entries"
    else:
        problem = _PLAINER.get(kind) or re.sub("^Value error, ", "", first["msg"]).replace("Input should", "must")
    given = first["input"]
    shown = f" (it is {given!r})" if isinstance(given, str | int | float) and len(str(given)) < 40 else ""
    return location, f"{_title(location, data)}: {problem}{'' if problem.endswith('?') else f'{shown}.'}"


def _title(location: Location, data: Any) -> str:
    """A place in the study as its author knows it, such as: groups "audience", speed."""
    words: list[str] = []
    for step in location:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, str):
            words.append(step)
        elif isinstance(data, dict) and words:
            words[-1] += f' "{data["name"]}"' if "name" in data else f" number {step + 1}"
    return ", ".join(words) or "the study"


def _table_at(location: Location) -> type[BaseModel]:
    table = table_at(location)
    key = keys_of(table).get(str(location[-1])) if location else None
    return Distribution if key and Distribution in key.leaves else table


def _line_of(location: Location, text: str) -> int | None:
    """The line of the deepest header or key on the way to `location`."""
    counts: dict[str, int] = {}
    header: list[str | int] = []
    best, depth = None, 0
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.match(r"\s*(\[\[?)\s*([\w.-]+)\s*\]", line):
            name, header = match[2], []
            if match[1] == "[[":
                counts = {k: n for k, n in counts.items() if not k.startswith(name + ".")}
                counts[name] = counts.get(name, -1) + 1
            parts = name.split(".")
            for n, part in enumerate(parts, 1):
                prefix = ".".join(parts[:n])
                header += [part, counts[prefix]] if prefix in counts else [part]
            path = header[: len(location)]
        elif match := re.match(r"\s*\"?([^\s\"=#]+)\"?\s*=", line):
            path = [*header, match[1]]
        else:
            continue
        if len(path) > depth and list(location[: len(path)]) == path:
            best, depth = number, len(path)
    return best
