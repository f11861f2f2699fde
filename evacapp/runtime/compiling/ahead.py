"""Compiling in a second process what this one will soon need.

`signatures.json` lists, for each model, the kernels of a plain assessment with their argument types, the largest first.
The asking process starts with the small ones that lay the grid, so the two meet in the middle. A list that is out of
date only costs time: a kernel is always found by the types that it is really called with.
"""

import gc
import json
import multiprocessing
import os
import signal
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from evacapp.runtime.compiling.folders import SHIPPED, cache_folder, fingerprint

SIGNATURES = Path(__file__).with_name("signatures.json")
_PROCESS = "evacapp-compiler"  # not translated


def compile_ahead(models: Iterable[str]) -> None:
    """Start compiling for those of some models that have not been used yet. That ends when this process does."""
    if any(child.name == _PROCESS for child in multiprocessing.active_children()):
        return
    with suppress(OSError):
        listed = json.loads(SIGNATURES.read_bytes())
        if wanted := [model for model in models if model in listed["models"] and _is_new(listed["models"][model][0])]:
            cache_folder().mkdir(parents=True, exist_ok=True)
            if os.access(cache_folder(), os.W_OK):
                context = multiprocessing.get_context("spawn")
                context.Process(target=_work, args=(listed, wanted), name=_PROCESS, daemon=True).start()


def _is_new(kernel: str) -> bool:
    module, _, name = kernel.partition(":")
    return not any(any((home / fingerprint(module)).glob(f"{name}-*.nbc")) for home in (cache_folder(), SHIPPED))


def _work(listed: dict[str, Any], models: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to answer.
    gc.set_threshold(200_000)
    first, *rest = dict.fromkeys(name for model in models for name in listed["models"][model])
    _compile(first, listed["kernels"][first])
    from evacapp.runtime.stamp import results_stamp

    results_stamp()  # It too is slow only once, and is needed as soon as the first runs are done.
    for name in rest:
        _compile(name, listed["kernels"][name])


def _compile(name: str, descriptions: list[Any]) -> None:
    from evacapp.runtime.compiling.signatures import named, type_of

    parent = multiprocessing.parent_process()
    for description in descriptions if parent and parent.is_alive() else ():
        with suppress(Exception):  # Any fault is shown by the process that calls the kernel.
            kernel, arguments = named(name), tuple(map(type_of, description))
            if not kernel._cache.files(arguments) and not kernel._cache.is_claimed(arguments):
                kernel.compile(arguments)
