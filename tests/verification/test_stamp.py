"""The stamp that ties results and the verification record to the code."""

from dataclasses import replace

import pytest
from shapely import box

import evacapp
from evacapp.report.document.blocks import Banner
from evacapp.report.sections.basis.method import method
from evacapp.results.verification_record import shipped
from evacapp.runtime.stamp import results_stamp
from tests.studies import study_of

FILES = {"models/walk.py": "SPEED = 1.19\n", "study/presets.toml": "speed = 1.2\n", "report/words.py": "A = 1\n"}


def stamp_of(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text.encode())
    return results_stamp(folder)


@pytest.mark.parametrize(
    ("name", "text", "changes"),
    [
        ("models/walk.py", "SPEED = 1.2\n", True),
        ("models/more.py", "SPEED = 1.2\n", True),
        ("study/presets.toml", "speed = 1.3\n", True),
        ("models/walk.py", '"""A docstring."""\r\n\r\nSPEED = (1.19)  # m/s\r\n', False),
        ("report/words.py", "A = 2\n", False),
    ],
)
def test_the_stamp_follows_what_determines_results(tmp_path, name, text, changes):
    assert (stamp_of(tmp_path / "a", FILES) != stamp_of(tmp_path / "b", FILES | {name: text})) == changes


def test_a_report_says_when_the_record_is_stale():
    assessment = evacapp.assess(study_of(box(0, 0, 5, 5), {"door": [[0, 1], [0, 2]]}, [{"count": 2}]), runs=1)

    def is_stale(stamp):
        return any(isinstance(b, Banner) and "stale" in b.title for b in method(replace(assessment, stamp=stamp)))

    assert assessment.stamp == results_stamp()
    assert [is_stale(stamp) for stamp in (shipped().stamp, "0123456789ab", "")] == [False, True, True]
