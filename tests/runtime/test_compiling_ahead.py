"""Kernels are compiled before they are needed, and by one process only."""

import json
import multiprocessing
import threading

import numba
import numpy as np
import pytest

import evacapp
from evacapp.models.catalogue import MODELS
from evacapp.models.interface import CROSSING
from evacapp.runtime.compiling import ahead, machine_code
from evacapp.runtime.compiling.processors import Processor
from evacapp.runtime.compiling.signatures import described, named, type_of
from evacapp.runtime.kernel import kernel
from evacapp.study.io.examples import copy_example
from tests.runtime.test_kernel_cache import compiles, triangle

_STALE = "The list is out of date: run python -m docs.signatures"


@pytest.mark.parametrize(
    ("value", "description"),
    [
        (1.5, "float64"),
        (np.zeros((2, 3), "f4"), "float32 2 C"),
        (np.zeros(4, bool)[::2], "bool 1 A"),
        (np.frombuffer(b"ab", "u1"), "uint8 1 C read-only"),
        (np.zeros(1, CROSSING), "evacapp.models.interface:CROSSING 1 C"),
        ((True, None), ["bool", "none"]),
    ],
)
def test_a_type_is_written_and_read_back(value, description):
    assert described(numba.typeof(value)) == description
    assert type_of(description) == numba.typeof(value)


def test_the_listed_types_are_those_that_the_small_hall_calls_with(tmp_path):
    listed = json.loads(ahead.SIGNATURES.read_bytes())
    evacapp.assess(evacapp.load(copy_example("small-hall", tmp_path)), runs=1, model="sigma", jobs=1)
    assert list(listed["models"]) == list(MODELS)
    for name, descriptions in listed["kernels"].items():
        signatures = {tuple(map(type_of, each)) for each in descriptions}
        assert {len(each) for each in signatures} == {named(name).py_func.__code__.co_argcount}, _STALE
        assert name not in listed["models"]["sigma"] or signatures & set(named(name).signatures), _STALE


def test_a_second_process_fills_the_cache_once(tmp_path, monkeypatch):
    def compilers():
        ahead.compile_ahead(["quick", "no such model"])
        return [child for child in multiprocessing.active_children() if child.name == ahead._PROCESS]

    name = "evacapp.grid.subcells:trace"
    kernels = {"evacapp.grid.subcells:gone": [["int64"]], name: [["uint64 2 C", "float64 2 C"]]}
    (listed := tmp_path / "list.json").write_text(
        json.dumps({"models": {"quick": [name, *kernels]}, "kernels": kernels})
    )
    monkeypatch.setattr(ahead, "SIGNATURES", listed)
    monkeypatch.setattr(ahead, "_PROCESS", "compiler of this test")
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path))
    [compiler] = compilers()
    compiler.join()
    assert compiler.exitcode == 0
    assert not compilers()
    assert kernel(named(name).py_func)._cache.files((numba.uint64[:, ::1], numba.float64[:, ::1]))


def test_what_another_is_compiling_is_waited_for(tmp_path, monkeypatch):
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path))
    other, signature, announced = kernel(triangle), (numba.int64,), []
    code = other._compiler.compile(signature, None)
    with other._cache._claim(signature, 0):
        waiter = threading.Thread(target=lambda: announced.append(compiles(triangle, 100, 5050)))
        waiter.start()
        waiter.join(0.5)
        assert waiter.is_alive()
        other._cache.save_overload(signature, code)
    waiter.join()
    assert announced == [False]


def test_a_claim_that_is_never_given_up_is_passed_over(tmp_path, monkeypatch):
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path))
    monkeypatch.setattr(machine_code, "_PATIENCE", 0.1)
    with kernel(triangle)._cache._claim((numba.int64,), 0):
        assert compiles(triangle, 100, 5050)


@pytest.mark.parametrize(("features", "is_used"), [("", True), ("+no-such-instruction", False)])
def test_shipped_code_is_used_from_anywhere_but_only_on_a_processor_that_can_run_it(
    tmp_path, monkeypatch, features, is_used
):
    baseline, signature = Processor("baseline", features), (numba.int64,)
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path / "built"))
    built = kernel(triangle)
    built._cache._own_path = lambda sig: built._cache._folder / built._cache._file_name(sig, baseline)
    built.compile(signature)
    monkeypatch.setattr(machine_code, "SHIPPED", (tmp_path / "built").rename(tmp_path / "moved"))
    monkeypatch.setattr(machine_code, "BASELINE", baseline)
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path / "user"))
    assert compiles(triangle, 100, 5050) != is_used
