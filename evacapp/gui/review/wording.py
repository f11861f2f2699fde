"""Findings in the window's words, which speak of tools and panels and not of keys. Nothing here imports Qt."""

import os
import re
from pathlib import Path

from evacapp.findings import Finding
from evacapp.gui.review.building_topics import BUILDING_TOPICS
from evacapp.gui.review.floor_topics import FLOOR_TOPICS
from evacapp.study.editing.edits import Data
from evacapp.text.message import joined, tr, translated
from evacapp.text.wording import first_sentence

TOPICS = BUILDING_TOPICS | FLOOR_TOPICS
"""By the code of a finding."""
_AT_THE_WINDOW = {
    "no-exit": tr(
        "The plan has no exit. Make one of the openings an exit in the Drawing panel, or draw one with the Exit tool."
    )
}
_WITHOUT_KEYS = ("model-revised", "dxf-recovered", "dwg-converter-warned", "model-errors", "flow-too-high")
"""The codes of findings whose own advice holds in the window too."""


def finding_text(finding: Finding) -> str:
    """What a finding tells, without any remedy that is meant for the study's file."""
    is_whole = finding.code not in TOPICS or finding.code in _WITHOUT_KEYS
    return translated(finding.message) if is_whole else first_sentence(finding.message)


def lacks_people(finding: Finding, data: Data) -> bool:
    """Whether an error only says that no people have been added yet."""
    return finding.code == "head-count" and not data.get("groups")


def window_text(finding: Finding, data: Data, path: Path) -> str:
    """A finding's message for the window, without the study file's name and line, which mean nothing there."""
    if lacks_people(finding, data):
        return tr("Nobody is in the building yet. Press “Add people”, or click rooms with the Fill tool.")
    if finding.code == "furniture-ignored" and "layers" not in finding.values:
        return tr("The model's furniture is walked over, unless you tick it in the Drawing panel.")
    if finding.code in TOPICS and finding.severity != "error":
        words = [finding_text(finding), tr("See the Review panel.")]
        return joined(words[: 1 + finding.unconfirmed])
    text = translated(_AT_THE_WINDOW.get(finding.code, finding.message))
    rest, cut = re.subn(rf"^{re.escape(str(path))}(, \w+ \d+)?[:,] ", "", text)
    return rest[:1].upper() + rest[1:] if cut else text.removeprefix(f"{path.parent}{os.sep}")
