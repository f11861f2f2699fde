"""Typer's own part of the help, and its refusals of a command line, in the current language."""

import io
import re
import sys
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from evacapp.text.foreign import foreign
from evacapp.text.message import tr

_USAGE_ERROR: Any = typer.BadParameter.__base__  # Typer has no public name for it.


def _translated(text: str) -> str:
    text = re.sub(r"Show\s+this\s+message\s+and\s+exit\.", lambda _: tr("Show this message and exit."), text)
    text = re.sub(r"\[required\]", lambda _: tr("[required]"), text)
    text = re.sub(r"\[default:(\s+[^\]]+)\]", lambda found: tr("[default:{value}]", value=found[1]), text)
    return "\n".join(map(foreign, text.split("\n")))


class TranslatedGroup(TyperGroup):
    """The program, with its list of commands."""

    def get_help(self, ctx: Any) -> str:
        return _translated(super().get_help(ctx))


class TranslatedCommand(TyperCommand):
    """A command, whose line in the list of commands is not cut short."""

    def get_help(self, ctx: Any) -> str:
        return _translated(super().get_help(ctx))

    def get_short_help_str(self, limit: int = 45) -> str:
        return self.help or ""


def run_command(app: typer.Typer) -> None:
    """Do what the command line says, and exit with its status."""
    app.info.cls = TranslatedGroup
    for command in app.registered_commands:
        command.cls = TranslatedCommand
    try:
        status = app(prog_name="evacapp", standalone_mode=False)
    except _USAGE_ERROR as error:
        error.show(words := io.StringIO())
        sys.stderr.write(_translated(words.getvalue()))
        status = error.exit_code
    sys.exit(status or 0)
