"""The one way in which this project compiles a function.

Kernels release the GIL and never use `fastmath` or `prange`: they run on a thread pool and repeat bit for bit, on any
processor. `compiling` keeps their machine code.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy
import shapely
from numba.core import event

from evacapp.runtime.compiling.folders import ROOT
from evacapp.runtime.compiling.machine_code import MachineCode
from evacapp.runtime.compiling.pipelines import KernelCompiler, PhaseCompiler
from evacapp.runtime.version import VERSION

Function = TypeVar("Function", bound=Callable[..., Any])  # not translated

_jit = partial(numba.njit, error_model="numpy", no_cfunc_wrapper=True)


def kernel(function: Function) -> Function:
    """Compile a function that Python or another kernel calls. It may allocate arrays."""
    return _compile(function)


def tight_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing and returns no array, so that it counts no references."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile a phase of a hot loop into its callers. Like a tight kernel it allocates nothing."""
    compiler = _jit(forceinline=True, _nrt=False, no_cpython_wrapper=True, pipeline_class=PhaseCompiler)
    return cast(Function, compiler(function))


def _compile(function: Function, **options: bool) -> Function:
    compiled = _jit(nogil=True, pipeline_class=KernelCompiler, **options)(function)
    if compiled is not function:  # It is under NUMBA_DISABLE_JIT.
        compiled._cache = MachineCode(function)
        compiled.compile = partial(compiled._cache.in_turn, compiled.compile)
    return cast(Function, compiled)


@cache
def code_stamp() -> str:
    """A description of the program that is equal on two computers only if their code and numerical libraries are."""
    libraries = ", ".join(f"{module.__name__} {module.__version__}" for module in (numba, numpy, shapely))
    digest = hashlib.sha256()
    for path in sorted((ROOT / "evacapp").rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"evacapp {VERSION} ({digest.hexdigest()[:12]}), {libraries}"  # not translated


@contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if a kernel has to be compiled inside the block."""
    pending = [announce]

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            with suppress(IndexError):
                pending.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
