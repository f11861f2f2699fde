"""The command line in Russian: what the libraries say is translated, and no result depends on the language."""

import errno
import os
from pathlib import Path

import pytest

from evacapp.runtime.files import cannot_write
from evacapp.text.languages import language_named, showing
from tests.cli.running import run, study_file
from tests.text.pseudo import english_in


@pytest.fixture(autouse=True)
def russian(monkeypatch):
    monkeypatch.setenv("EVACAPP_LANGUAGE", "ru")


@pytest.mark.parametrize(
    ("code", "found"), [("RU", "ru"), ("ru-Cyrl-RU", "ru"), ("ru.UTF-8", "ru"), ("rue", "en"), ("", "en")]
)
def test_a_language_is_known_however_the_system_spells_it(code, found):
    assert language_named(code).code == found


def test_the_help_is_framed_in_russian():
    assert "Команды:" in run("--help").out
    done = run("assess", "--help")
    assert done.status == 0
    assert {"Вызов:", "Аргументы:", "Параметры:", "[обязательный]", "умолчанию:", "справку"} <= set(done.out.split())


@pytest.mark.parametrize(
    "line",
    [
        "assess",
        "asses",
        "ъ",
        "check --job",
        "check --ъ",
        "assess ф --jobs",
        "assess ф --jobs 0",
        "assess ф --jobs 2000",
        "assess ф --jobs 1,5",
        "assess ф --time-limit 120,5",
        "assess ф --docx=1",
        "assess мой проект",
    ],
)
def test_a_bad_command_line_is_refused_in_russian(line):
    done = run(*line.split())
    assert done.status == 2
    assert "Ошибка: " in done.err
    typed = ["evacapp", "assess", "OPTIONS", "COMMAND", "ARGS", "FILE", "--docx", *line.split()]
    assert not english_in(done.err, allowed=typed)


@pytest.mark.parametrize("line", ["count = 50,5", "count = «50»", 'count = "50', "число = 50", "[люди", "count = [1"])
def test_bad_toml_is_refused_in_russian(tmp_path, line):
    done = run("check", path := study_file(tmp_path, "count = 50", line))
    assert done.status == 2
    assert "строка 1" in done.err
    assert not english_in(done.err, allowed=[str(path), "TOML"])


def test_a_full_disk_is_told_in_russian():
    assert not english_in(str(cannot_write(Path("отчёт"), OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))))


@pytest.mark.parametrize("values", ["1,2,1,5", "1,5, 2,5", "1,5,2,4"])
def test_decimal_commas_in_a_sweep_are_not_taken_for_more_values(tmp_path, values):
    done = run("design", study_file(tmp_path), "--sweep", f"groups.people.speed={values}")
    assert done.status == 2
    assert "с десятичной точкой" in done.err


def test_the_results_are_the_same_in_each_language(tmp_path):
    path = study_file(tmp_path, "runs = 60", "runs = 3")
    for code in ("en", "ru"):
        with showing(language_named(code)):
            run("assess", path, "--no-report", "--jobs", 1, "-o", tmp_path / code)
    for name in ("summary.json", "runs.csv"):
        assert (tmp_path / "ru" / name).read_bytes() == (tmp_path / "en" / name).read_bytes()
