"""What a finding states may stand in a report: keys, commands, points and advice belong in its remedy."""

import ast
import re
from functools import partial

import pytest

from evacapp.findings import Finding, Place, statement_of
from evacapp.text.advice import advised, remedy_of, without_remedy
from evacapp.text.message import as_data, from_data, joined, tr
from tests.test_conventions import MARKERS, MODULES, PACKAGE, called

SOURCES = (
    *("importers", "fire", "grid", "scenario", "models", "behaviour", "assessment", "study/assembly"),
    *("study/editing/draft.py", "study/editing/drafted_stairs.py", "study/io/checksums.py", "runtime/files.py"),
)
"""Where the warnings and notes of a result are worded."""
OF_ERRORS = ("nothing_read", "zones_named", "_chosen")
"""Functions that only word errors, in ways that `faulty_templates` cannot follow."""
VERBS = (
    "Accept|Add|Allow|Apply|Ask|Change|Check|Choose|Close|Compare|Copy|Correct|Draw|Extend|Find|Give|Judge|Keep|Lay|"
    "Leave|Lengthen|List|Look|Lower|Make|Mend|Move|Name|Put|Raise|Reject|Remove|Reorder|Replay|Rest|Save|See|Send|Set|"
    "Shift|Show|State|Sweep|Try|Use"
)
FOR_THE_OPERATOR = {
    "a key": r"\b[a-z]+_[a-z_]+\b|\b[a-z]+ = (true|false|[\"\[])|\blayers\.",
    "a table": r"\[\[?[a-z]+[\].]",
    "a command": r"(?<![\w-])--[a-z]|\bevacapp [a-z]+\b",
    "a list of points": r"\[-?\d[\d.]*, -?\d|\(-?\d+\.\d+, -?\d+\.\d+\)",
    "advice": rf"(^|[.] )({VERBS}) [a-z\"{{]|(^|[.] )(If|To|Unless) [^.]*, ({VERBS.lower()}) ",
}
LITERAL = r"[\d}] (m|m²|m/s|people/m²|°C|kW/m²)(?![\w/²])"


def faults_in(text):
    return [kind for kind, pattern in FOR_THE_OPERATOR.items() if re.search(pattern, text)]


def faults_in_template(template):
    bare = re.sub(r"\{[^{}]*\}", "{}", template)
    found = faults_in(bare) + ["a key or a point"] * bool(re.search(r"\{(key|points?|at|x|y)[:}]", template))
    return found + ["a quantity without its unit"] * bool(re.search(LITERAL, bare))


def refuses(node):
    return any(isinstance(each, ast.Raise) or called(each) == "InputError" for each in ast.walk(node))


def without_remedies(node):
    """A node and all within it, but for remedies, and for the `user` that an error would name.

    A remedy is what follows the statement in `advised`, or in a table's entry that has both.
    """
    yield node
    children = [each for each in ast.iter_child_nodes(node) if getattr(each, "arg", "") != "user"]
    if called(node) == "advised":
        children = node.args[:1]
    elif isinstance(node, ast.Tuple) and len(node.elts) > 1 and called(node.elts[-2]) == "tr_noop":
        children = node.elts[:-1]
    for child in children:
        yield from without_remedies(child)


def names_in(nodes, context):
    return {each.id for each in nodes if isinstance(each, ast.Name) and isinstance(each.ctx, context)}


def faulty_templates(path):
    """Those that are neither a remedy nor part of an error, to judge by the next use of their variable."""
    tree = ast.parse(path.read_text("utf-8"))
    kept = [node for node in tree.body if getattr(node, "name", "") not in OF_ERRORS]
    lines = [
        each for node in kept for each in ast.walk(node) if isinstance(each, ast.stmt) and not hasattr(each, "body")
    ]
    lines.sort(key=lambda line: line.lineno)

    def is_stated(line):
        own = names_in(ast.walk(line), ast.Store) if isinstance(line, ast.Assign) else set()
        later = (each for each in lines if each.lineno > line.lineno and own & names_in(ast.walk(each), ast.Load))
        if (use := next(later, None)) is None or refuses(line):
            return not refuses(line)
        return bool(own & names_in(without_remedies(use), ast.Load)) and is_stated(use)

    for line in lines:
        calls = (node for node in without_remedies(line) if called(node) in MARKERS)
        for template in (each for call in calls for each in call.args[: MARKERS[called(call)]]):
            if isinstance(template, ast.Constant) and (found := faults_in_template(template.value)) and is_stated(line):
                yield f"{path}:{template.lineno}: {', '.join(found)}: {template.value[:70]}"


def test_no_statement_in_the_source_is_for_the_operator():
    paths = [path for path in MODULES if path.relative_to(PACKAGE).as_posix().startswith(SOURCES)]
    worded = (path for path in paths if path.name != "verdict.py" and "text.message import" in path.read_text("utf-8"))
    assert [fault for path in worded for fault in faulty_templates(path)] == []


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ('tr("Nobody has a lift_share.")', 1),
        ('tr("Only a limit in [criteria] covers it.")', 1),
        ('tr("It is as with --runs 5.")', 1),
        ('tr("The door is shut. Open it, or remove it. Check that.")', 1),
        ('tr("It is shut. If it is a door, add it.")', 1),
        ('tr("Doors are at {points}.", points=points)', 1),
        ('tr("A cell is 0.4 m wide.")', 1),
        ('advised(tr("It is shut."), tr("Set opens_at in [[doors]]."))', 0),
    ],
)
def test_each_kind_of_fault_is_found_in_a_warning_and_none_in_an_error(tmp_path, words, count):
    path = tmp_path / "module.py"
    path.write_text(f'message = {words}\nfound = Finding("code", "warning", message)')
    assert len(list(faulty_templates(path))) == count
    path.write_text(f'message = {words}\nraise InputError("code", message)')
    assert list(faulty_templates(path)) == []


def test_both_parts_are_had_back_from_a_stored_message_within_another():
    shut = advised(tr('"{name}" at {place} is shut.', name="1. Door. A", place=Place("first", 1, 2)), tr("Open it."))
    stored = from_data(as_data(joined([shut, tr("Nobody passes.")])))
    assert stored == '"1. Door. A" at (1.00, 2.00) on floor "first" is shut. Open it. Nobody passes.'
    assert without_remedy(stored) == '"1. Door. A" at (1.00, 2.00) on floor "first" is shut. Nobody passes.'
    assert remedy_of(stored) == "Open it."
    assert (
        Finding("code", "warning", stored).statement
        == '"1. Door. A" at a point on floor "first" is shut. Nobody passes.'
    )
    assert 'at a point in "Hall" on floor "first"' in statement_of(stored, lambda place: "Hall")


def test_an_old_result_s_plain_words_are_left_as_they_are():
    old = "It is shut. Open it."
    assert (Finding("code", "warning", old).statement, remedy_of(old)) == (old, "")


def test_a_message_is_told_its_floor_unless_it_names_it():
    on_first = partial(Finding, "code", "warning", place=Place("first"))
    assert on_first(tr("It is shut.")).message_with_floor == "first: It is shut."
    assert on_first(tr("It is at {place}.", place=Place("first", 1, 2))).message_with_floor.startswith("It is")


def test_an_escalator_is_not_called_a_floor():
    assert str(Place("escalator 1")) == '"escalator 1"'
