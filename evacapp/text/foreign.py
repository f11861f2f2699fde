"""What the libraries and the system say in English, as messages. Each template here matches their words exactly."""

import re

from evacapp.text.message import tr, tr_noop

_SENTENCES = (
    tr_noop("{problem} (at line {line}, column {column})"),
    tr_noop("{problem} (at end of document)"),
    tr_noop("Invalid value"),
    tr_noop("Invalid statement"),
    tr_noop("Invalid initial character for a key part"),
    tr_noop("Illegal character {character}"),
    tr_noop("Cannot overwrite a value"),
    tr_noop("Cannot declare {table} twice"),
    tr_noop("Duplicate inline table key {key}"),
    tr_noop("Expected newline or end of document after a statement"),
    tr_noop("Expected {character} after a key in a key/value pair"),
    tr_noop("Expected {character} at the end of a table declaration"),
    tr_noop("Expected {character} at the end of an array declaration"),
    tr_noop("Unescaped {character} in a string"),
    tr_noop("Unclosed array"),
    tr_noop("Unclosed inline table"),
    tr_noop("Unterminated string"),
    tr_noop("Invalid hex value"),
    tr_noop("Permission denied"),
    tr_noop("No space left on device"),
    tr_noop("Read-only file system"),
    tr_noop("No such file or directory"),
    tr_noop("File exists"),
    tr_noop("File name too long"),
    tr_noop("Is a directory"),
    tr_noop("Not a directory"),
    tr_noop("Usage: {command}"),
    tr_noop("Arguments:"),
    tr_noop("Options:"),
    tr_noop("Commands:"),
    tr_noop("Try {command} for help."),
    tr_noop("Error: {problem}"),
    tr_noop("Missing argument {name}."),
    tr_noop("No such command {name}. Did you mean {near}?"),
    tr_noop("No such command {name}."),
    tr_noop("No such option: {name} (Possible options: {near})"),
    tr_noop("No such option: {name}"),
    tr_noop("Option {name} requires an argument."),
    tr_noop("Option {name} does not take a value."),
    tr_noop("Got unexpected extra argument(s) ({arguments})"),
    tr_noop("Invalid value for {name}: {problem}"),
    tr_noop("Input should be a valid number, unable to parse string as a number"),
    tr_noop("Input should be a valid integer, unable to parse string as an integer"),
    tr_noop("Input should be greater than or equal to {limit}"),
    tr_noop("Input should be less than or equal to {limit}"),
)
"""Those of tomllib, of the system and of Typer. The first that fits is taken, and a `problem` is one of them again."""


def foreign(words: object) -> str:
    """A library's sentence as a message, or as plain text if it is not a known one."""
    for template in _SENTENCES:
        if found := re.fullmatch(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(template)), str(words)):
            parts = found.groupdict().items()
            return tr(template, **{name: foreign(part) if name == "problem" else part for name, part in parts})
    return str(words)
