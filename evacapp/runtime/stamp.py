"""A hash of the code that determines results, which ties a result and the verification record to the program."""

import ast
import hashlib
import json
import tomllib
from contextlib import suppress
from functools import cache
from pathlib import Path

from evacapp.runtime.compiling.folders import SHIPPED, cache_folder

PACKAGE = Path(__file__).parents[1]
_LEFT_OUT = {"gui", "report", "cli", "api", "__main__", "floorplans"}
"""Parts of the package that only show results. An installed package also holds the examples, in `floorplans`."""
_HELP_TEXTS = ("glossary.toml", "labels.toml")


@cache
def results_stamp(package: Path = PACKAGE) -> str:
    """A hash, in twelve hex digits, of the package's modules and TOML tables, without those that only show results.

    Comments, docstrings, layout, line ends and the version of Python do not change it. The packaged app has its sources
    as files, so it gives the same stamp.
    """
    paths = {path.relative_to(package).as_posix(): path for end in ("py", "toml") for path in package.rglob(f"*.{end}")}
    texts = {name: path.read_text("utf-8") for name, path in sorted(paths.items()) if _determines_results(name)}
    # Parsing takes a second, so the stamp is kept as the name of a file, in a folder named by the texts as they are.
    place = Path("stamps", _digest(texts))
    for folder in (SHIPPED / place, kept := cache_folder() / place):
        with suppress(OSError, StopIteration):
            return next(folder.glob("*.stamp")).stem
    contents = {
        name: _outline(ast.parse(text).body) if name.endswith(".py") else tomllib.loads(text)
        for name, text in texts.items()
    }
    stamp = _digest({name: content for name, content in contents.items() if content})
    with suppress(OSError):
        kept.mkdir(parents=True, exist_ok=True)
        (kept / f"{stamp}.stamp").touch()
    return stamp


def _determines_results(name: str) -> bool:
    parts = name.split("/")
    return Path(parts[0]).stem not in _LEFT_OUT and parts[-1] not in _HELP_TEXTS and not parts[-1].startswith(".")


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, default=repr).encode()).hexdigest()[:12]


def _outline(node: object) -> object:
    """A syntax tree as lists, without docstrings. Empty fields are dropped, since each Python adds some."""
    if isinstance(node, list):
        return [
            _outline(part) for part in node if not (isinstance(part, ast.Expr) and type(part.value) is ast.Constant)
        ]
    if isinstance(node, ast.Constant):
        return [type(node.value).__name__, node.value]
    if isinstance(node, ast.JoinedStr):  # Python 3.12 leaves empty strings among an f-string's parts.
        return ["f", _outline([part for part in node.values if not isinstance(part, ast.Constant) or part.value])]
    if isinstance(node, ast.AST):
        return [type(node).__name__, {name: _outline(value) for name, value in ast.iter_fields(node) if value}]
    return node
