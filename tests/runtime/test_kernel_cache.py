"""A damaged cache of machine code costs one compilation, and is whole afterwards."""

import functools

import pytest

from evacapp.runtime.compiling import folders
from evacapp.runtime.kernel import announcing_compilation, kernel


def triangle(count):
    total = 0
    for term in range(count + 1):
        total += term
    return total


def halve(number):
    return number / 2


def compiles(function, argument, expected):
    """Whether a new kernel, as after a restart, has to be compiled to give the expected value."""
    announced = []
    with announcing_compilation(lambda: announced.append(True)):
        assert kernel(function)(argument) == expected
    return bool(announced)


def zeroed(data):
    start = len(data) // 8
    return (data[:start] + bytes(4096) + data[start + 4096 :])[: len(data)]


DAMAGE = {
    "zeroed": zeroed,
    "truncated": lambda data: data[: len(data) // 2],
    "emptied": lambda data: b"",
    "one bit turned": lambda data: data[:200] + bytes([data[200] ^ 1]) + data[201:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_costs_one_compilation(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path))
    assert [compiles(triangle, 100, 5050) for _ in range(2)] == [True, False]
    [path] = tmp_path.rglob("*.nbc")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [compiles(triangle, 100, 5050) for _ in range(2)] == [True, False]


def test_a_cache_that_cannot_be_written_costs_a_compilation_each_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path / "file"))
    assert [compiles(triangle, 100, 5050) for _ in range(2)] == [True, True]


def test_machine_code_for_other_argument_types_is_not_run(tmp_path, monkeypatch):
    monkeypatch.setenv("EVACAPP_CACHE", str(tmp_path))
    assert compiles(halve, 3, 1.5)
    [for_integers] = tmp_path.rglob("*.nbc")
    assert compiles(halve, 2.5, 1.25)
    [for_floats] = set(tmp_path.rglob("*.nbc")) - {for_integers}
    for_floats.write_bytes(for_integers.read_bytes())
    assert [compiles(halve, 2.5, 1.25) for _ in range(2)] == [True, False]


@pytest.mark.parametrize(
    "statement",
    [
        "from evacapp.parts.speeds import FASTEST",
        "from evacapp.parts import (\n    speeds,\n)",
        "import evacapp.parts.speeds as speeds",
        "from . import speeds",
        "from .speeds import FASTEST",
        "def later():\n    from evacapp.parts import speeds",
    ],
)
def test_machine_code_is_made_anew_when_a_module_that_it_imports_changes(tmp_path, monkeypatch, statement):
    def fingerprint(changed, text):
        (parts / changed).write_text(text)
        for cached in (folders._source, folders._imported_by, folders.fingerprint):
            monkeypatch.setattr(folders, cached.__name__, functools.cache(cached.__wrapped__))
        return folders.fingerprint("evacapp.parts.walking")

    (parts := tmp_path / "evacapp" / "parts").mkdir(parents=True)
    (parts / "walking.py").write_text(statement + "\n")
    monkeypatch.setattr(folders, "ROOT", tmp_path)
    first = fingerprint("speeds.py", "FASTEST = 2")
    assert fingerprint("other.py", "SLOWEST = 1") == first
    assert fingerprint("speeds.py", "FASTEST = 3") != first
