"""The example studies that come with the program."""

import tomllib
from pathlib import Path

from evacapp.findings import InputError
from evacapp.runtime.files import write_bytes
from evacapp.text.message import tr
from evacapp.text.wording import suggestion

STUDY = "study.toml"


def _home() -> Path:
    """Inside the installed package, or else at the top of the source tree."""
    package = Path(__file__).parents[2]
    return package / "floorplans" if (package / "floorplans").is_dir() else package.parent / "floorplans"


def examples() -> dict[str, str]:
    """Each example's name and title."""
    studies = sorted(_home().glob(f"*/{STUDY}"))
    return {path.parent.name: tomllib.loads(path.read_text("utf-8")).get("title", "") for path in studies}


def example_titles() -> dict[str, str]:
    """The same, with the titles as messages."""
    return {name: tr(title) for name, title in examples().items()}


def copy_example(name: str, folder: Path) -> Path:
    """Copy an example's study and drawings, and give the study's path. No file that differs is overwritten."""
    if name not in examples():
        raise InputError(
            "example-unknown", tr('there is no example "{name}". {hint}', name=name, hint=suggestion(name, examples()))
        )
    files = {folder / path.name: path.read_bytes() for path in sorted((_home() / name).iterdir()) if path.is_file()}
    for path, data in files.items():
        if path.exists() and (not path.is_file() or path.read_bytes() != data):
            raise InputError(
                "file-exists", tr("{path}: this exists and would be lost. Choose another folder.", path=path)
            )
    for path, data in files.items():
        write_bytes(path, data)
    return folder / STUDY
