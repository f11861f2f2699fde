"""Where machine code is kept. Nothing here imports numba, so it can be asked before anything slow is loaded.

numba stamps its cache with the function's own file, so a changed callee or constant elsewhere would leave old machine
code running. Here a module's folder is named by the sources that it rests on, and by neither their place nor their age.
"""

import ast
import hashlib
import importlib.util
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from evacapp.runtime.version import VERSION

ROOT = Path(__file__).parents[3]
SHIPPED = ROOT / "compiled"
"""A cache that the installer's build has filled. It is only read, and an installation by pip has none."""
_IMPORT = re.compile(rb"^[ \t]*((?:from [\w.]+ )?import (?:\([^)]*\)|.*))", re.MULTILINE)
"""Picks out import statements, since parsing whole modules would slow every start."""


def cache_folder() -> Path:
    """Where machine code is kept: `EVACAPP_CACHE`, or the user's cache folder."""
    return Path(
        os.environ.get("EVACAPP_CACHE") or platformdirs.user_cache_path("evacapp", appauthor=False, opinion=False)
    )


def _path(module: str) -> Path | None:
    stem = ROOT.joinpath(*module.split("."))
    return next((path for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()), None)


@cache
def _source(module: str) -> bytes:
    return path.read_bytes() if (path := _path(module)) else b""


@cache
def _imported_by(module: str) -> set[str]:
    """The names of the project's that a module imports in any style, some of which are modules."""
    names, source = set(), _source(module)
    package = module if (path := _path(module)) and path.stem == "__init__" else module.rpartition(".")[0]
    for statement in _IMPORT.findall(source):
        with suppress(SyntaxError):  # A line of prose may begin like an import.
            match ast.parse(statement).body:
                case [ast.Import(names=aliases), *_]:
                    names |= {alias.name for alias in aliases}
                case [ast.ImportFrom(module=origin, names=aliases, level=level), *_]:
                    origin = importlib.util.resolve_name("." * level + (origin or ""), package)
                    names |= {origin, *(f"{origin}.{alias.name}" for alias in aliases)}
    return {name for name in names if name.partition(".")[0] == "evacapp"}


@cache
def fingerprint(module: str) -> str:
    """A hash of a module and of every project module that it imports, directly or not."""
    found, waiting = {module}, [module]
    while waiting:
        new = _imported_by(waiting.pop()) - found
        waiting += new
        found |= new
    digest = hashlib.sha256(VERSION.encode())
    for name in sorted(found):
        digest.update(_source(name))
    return digest.hexdigest()[:16]
