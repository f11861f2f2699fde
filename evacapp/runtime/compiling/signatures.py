"""A kernel's argument types as plain data, so that it can be compiled before there is anything to call it with."""

import importlib
import inspect
import sys
from typing import Any

import numpy as np
from numba import from_dtype, types
from numba.core.dispatcher import Dispatcher
from numba.np.numpy_support import as_dtype

from evacapp.runtime.compiling.machine_code import MachineCode

_READ_ONLY = "read-only"  # not translated


def named(name: str) -> Any:
    """What "module:name" stands for."""
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)


def imported_kernels() -> dict[str, Any]:
    """The kernels of the modules that have been imported, by "module:name"."""
    return {
        f"{module}:{name}": value
        for module, name, value in _globals()
        if isinstance(value, Dispatcher) and isinstance(value._cache, MachineCode) and value.__module__ == module
    }


def described(kind: Any) -> Any:
    """A number as "int64", an array as "int64 2 C", a tuple as a list, and a named one as a table with its "class"."""
    if isinstance(kind, types.BaseNamedTuple):
        members = dict(zip(kind.fields, map(described, kind), strict=True))
        return {"class": f"{kind.instance_class.__module__}:{kind.instance_class.__name__}", **members}
    if isinstance(kind, types.BaseTuple):
        return [described(member) for member in kind]
    if isinstance(kind, types.Array):
        return " ".join([described(kind.dtype), str(kind.ndim), kind.layout, *[_READ_ONLY] * (not kind.mutable)])
    if isinstance(kind, types.Record):
        return _record_name(kind)
    return "none" if kind is types.none else as_dtype(kind).name


def type_of(description: Any) -> Any:
    """The reverse of `described`."""
    if isinstance(description, dict):
        holder = named(description["class"])
        return types.BaseTuple.from_types([type_of(description[field]) for field in holder._fields], holder)
    if isinstance(description, list):
        return types.BaseTuple.from_types([type_of(member) for member in description])
    element, *shape = description.split()
    if shape:
        return types.Array(type_of(element), int(shape[0]), shape[1], readonly=_READ_ONLY in shape)
    return types.none if element == "none" else from_dtype(named(element) if ":" in element else np.dtype(element))


def _globals() -> list[tuple[str, str, Any]]:
    modules = sorted(module for module in sys.modules if module.startswith("evacapp."))
    return [(module, name, value) for module in modules for name, value in vars(sys.modules[module]).items()]


def _record_name(record: Any) -> str:
    """By name, a record's description outlasts a change to its fields. The module is the one that defines it."""
    return min(
        f"{module}:{name}"
        for module, name, value in _globals()
        if isinstance(value, np.dtype) and value.names and from_dtype(value) == record
        if f"\n{name} = " in inspect.getsource(sys.modules[module])
    )
