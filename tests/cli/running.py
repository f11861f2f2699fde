"""Running the command line in this process, as a user would in a shell."""

import contextlib
import io
from dataclasses import dataclass
from unittest import mock

from evacapp.cli import main

STUDY = """\
title = "Room"

[[floors]]
name = "ground"
walkable = "POLYGON ((0 0, 10 0, 10 8, 0 8, 0 0))"

[[exits]]
name = "door"
line = [[4.0, 0.0], [5.0, 0.0]]

[[groups]]
name = "people"
count = 50

[criteria]
time_limit = 120

[simulation]
runs = 60
"""


@dataclass(frozen=True)
class Result:
    status: int
    out: str
    err: str


def run(*arguments):
    out, err, status = io.StringIO(), io.StringIO(), 0
    with (
        mock.patch("sys.argv", ["evacapp", *map(str, arguments)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            main()
        except SystemExit as end:
            status = end.code
    return Result(
        status, out.getvalue(), err.getvalue().replace("Compiling for this computer; this is done once.\n", "")
    )


def study_file(folder, *changes, text=STUDY):
    """The study above, with each pair of old and new text replaced."""
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    path = folder / "study.toml"
    path.write_text(text, encoding="utf-8")
    return path
