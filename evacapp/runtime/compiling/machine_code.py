"""A kernel's machine code on disk: one file for each set of argument types and each processor."""

import hashlib
import inspect
import os
import pickle
import platform
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
import numpy
from numba.core import caching, compiler, serialize, sigutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from evacapp.runtime.compiling.folders import SHIPPED, cache_folder, fingerprint
from evacapp.runtime.compiling.processors import BASELINE, Processor, runs_here

_PATIENCE = 60.0
"""The seconds for which another process is left to finish a kernel. It may have been suspended."""


class MachineCode(caching.NullCache):
    """Stands in for numba's cache. One that is full, read-only or damaged only costs a compilation.

    Each file begins with its SHA-256, since damaged machine code crashes the process.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._fingerprint = function, fingerprint(function.__module__)
        self._folder = cache_folder() / self._fingerprint
        # The fingerprint covers only the project's own modules.
        self._source = "" if function.__module__.startswith("evacapp.") else _source_of(function)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for path in self.files(sig):
            with suppress(Exception):
                stored = path.read_bytes()
                if stored[:32] == _checksum(path, stored[32:]):
                    arguments, code = pickle.loads(stored[32:])
                    if arguments == _arguments(sig):
                        return compiler.CompileResult._rebuild(target_context, *code)
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals or self._source is None:  # The first are addresses in this process.
            return
        path = self._own_path(sig)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        with suppress(Exception):
            pickled = serialize.dumps((_arguments(sig), cres._reduce()))
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                draft.write_bytes(_checksum(path, pickled) + pickled)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def in_turn(self, load_or_compile: Callable[[Any], Any], sig: Any) -> Any:
        """Wait for any other process that is compiling the same code, and so find it in the cache."""
        if self.files(sig):
            return load_or_compile(sig)
        with global_compiler_lock, self._claim(sig, _PATIENCE):
            return load_or_compile(sig)

    def files(self, sig: Any) -> list[Path]:
        """Those that there are for some argument types and this processor, be they whole or not."""
        paths = [self._own_path(sig)]
        if runs_here(BASELINE):
            paths.append(SHIPPED / self._fingerprint / self._file_name(sig, BASELINE))
        return list(filter(os.path.isfile, paths))

    def is_claimed(self, sig: Any) -> bool:
        """Whether another process is compiling for some argument types, or the cache cannot be written."""
        with self._claim(sig, 0) as is_ours:
            return not is_ours

    @contextmanager
    def _claim(self, sig: Any, patience: float) -> Iterator[bool]:
        from filelock import FileLock  # A start that compiles nothing is spared its import.

        with ExitStack() as held:
            is_ours = False
            with suppress(OSError, NotImplementedError):
                self._folder.mkdir(parents=True, exist_ok=True)
                held.enter_context(FileLock(self._own_path(sig).with_suffix(".lock"), timeout=patience))
                is_ours = True
            yield is_ours

    def _own_path(self, sig: Any) -> Path:
        _, name, features = cpu_target.target_context.codegen().magic_tuple()
        return self._folder / self._file_name(sig, Processor(name, features))

    def _file_name(self, sig: Any, processor: Processor) -> str:
        system = sys.platform, platform.machine(), sys.implementation.cache_tag
        libraries = numba.__version__, numpy.__version__, numba.config.BOUNDSCHECK, int(numba.config.OPT)
        key = self._function.__module__, self._source, _arguments(sig), processor, system, libraries
        return f"{self._function.__name__}-{hashlib.sha256(repr(key).encode()).hexdigest()[:16]}.nbc"


def _arguments(sig: Any) -> tuple[Any, ...]:
    return tuple(sigutils.normalize_signature(sig)[0])


def _checksum(path: Path, pickled: bytes) -> bytes:
    """It covers the name, so that code for one processor is not taken for another's."""
    return hashlib.sha256(path.name.encode() + pickled).digest()


def _source_of(function: Callable[..., Any]) -> str | None:
    with suppress(OSError, TypeError):
        return inspect.getsource(inspect.getmodule(function) or function)
    return None
