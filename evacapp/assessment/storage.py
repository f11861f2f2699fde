"""The results file: a ZIP archive of `results.json` and the arrays that it refers to. Nothing in it is code."""

import dataclasses
import functools
import io
import json
import types
import typing
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pydantic import BaseModel

from evacapp.assessment.results import Assessment
from evacapp.findings import InputError
from evacapp.runtime.files import replacing, require_file

FORMAT = 1
LARGEST = 2**31
_INDEX = "results.json"


def write_results(assessment: Assessment, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_bytes(packed(assessment))


def read_results(path: Path) -> Assessment:
    require_file(path, largest=LARGEST)
    assessment = unpacked(path.read_bytes(), Assessment, name=str(path))
    return dataclasses.replace(assessment, study=assessment.study.located(path.with_name("study.toml")))


def packed(value: object) -> bytes:
    """A dataclass as an archive. An array or shape that occurs many times is stored once."""
    parts: dict[bytes, str] = {}
    index = json.dumps({"format": FORMAT, "content": _plain(value, parts)})
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_INDEX, index)
        for data, name in parts.items():
            archive.writestr(name, data)
    return buffer.getvalue()


Value = typing.TypeVar("Value")


def unpacked(data: bytes, kind: type[Value], *, name: str) -> Value:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST:
                raise ValueError("it unpacks to over 2 GB")
            index = json.loads(archive.read(_INDEX))
            if index["format"] > FORMAT:
                message = f"{name}: these results have format {index['format']}, and this evacapp reads {FORMAT}."
                raise InputError("results-newer", f"{message} Upgrade evacapp.")
            value: Value = _typed(index["content"], kind, archive)
            return value
    except InputError:
        raise
    except Exception as error:  # whatever is wrong with the bytes, the remedy is the same
        message = f"{name}: this is not a whole results file of evacapp's. Assess the study again."
        raise InputError("results-unreadable", message) from error


def _plain(value: Any, parts: dict[bytes, str]) -> Any:
    if isinstance(value, np.ndarray):
        buffer = io.BytesIO()
        np.save(buffer, value, allow_pickle=False)
        return parts.setdefault(buffer.getvalue(), f"{len(parts)}.npy")
    if isinstance(value, shapely.Geometry):
        return parts.setdefault(value.wkb, f"{len(parts)}.wkb")
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if dataclasses.is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name), parts) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: _plain(entry, parts) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry, parts) for entry in value]
    return value.item() if isinstance(value, np.generic) else value


def _typed(plain: Any, kind: Any, archive: zipfile.ZipFile) -> Any:
    """The value that a type hint describes. The file never says what class to make."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if plain is None:
        return None
    if origin in (typing.Union, types.UnionType):
        return _typed(plain, arguments[0], archive)
    if origin is tuple:
        kinds = arguments[:1] * len(plain) if arguments[-1] is Ellipsis else arguments
        return tuple(_typed(entry, each, archive) for entry, each in zip(plain, kinds, strict=True))
    if origin in (dict, Mapping):
        return {key: _typed(entry, arguments[1], archive) for key, entry in plain.items()}
    if kind is np.ndarray:
        return np.load(io.BytesIO(archive.read(plain)), allow_pickle=False)
    if isinstance(kind, type) and issubclass(kind, shapely.Geometry):
        return shapely.from_wkb(archive.read(plain))
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return kind.model_validate(plain)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{key: _typed(entry, hints[key], archive) for key, entry in plain.items()})
    return plain


_hints = functools.cache(typing.get_type_hints)
