"""What is said about a study's files comes out in another language, with only names and keys left as they are."""

from pathlib import Path

import pytest

from evacapp.findings import InputError
from evacapp.fire.table import read_conditions
from evacapp.study.editing.draft import draft_study
from evacapp.study.glossary import keys_of
from evacapp.study.io.study_file import make_study
from evacapp.study.schema.criteria import Criteria
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.people import Group, Profile
from evacapp.text.languages import showing
from evacapp.text.message import in_english, translated
from tests.importers.drawings import Style, office
from tests.text.pseudo import english_in, pseudo_language

FLOORS = [{"name": "1", "walkable": "POLYGON ((0 0, 8 0, 8 5, 0 5, 0 0))"}]


def foreign(text, *allowed):
    """The English words that are left when a message is shown in the made-up language."""
    with showing(pseudo_language()):
        return english_in(translated(text), allowed=allowed)


@pytest.mark.parametrize(
    ("keys", "english"),
    [
        ({"density": 0}, "must be greater than 0 (it is 0). These numbers are in people/m²."),
        ({"density": 101}, "must be less than or equal to 100 (it is 101). These numbers are in people/m²."),
        ({"count": 1, "choice": 7}, "must be 'nearest' or 'quickest' (it is 7)."),
        ({"count": 1, "seats": [1]}, "must be true or false."),
        ({"count": 1, "via": [[0, 0]] * 21}, "[[x, y], [x, y]]."),
        ({"count": 1, "file": "7" * 201}, "takes at most 200 characters."),
        ({"count": 1, "speed": 9}, "must lie between 0.05 and 5 m/s (it is 9)."),
        ({"count": 1, "density": 1}, "has both count and density; keep one."),
        ({"count": 1, "sped": 1}, 'Did you mean "speed"?'),
    ],
)
def test_a_fault_in_a_study(keys, english):
    with pytest.raises(InputError) as refused:
        make_study({"floors": FLOORS, "groups": [{"name": "1", **keys}]}, path=Path("1"))
    assert str(refused.value).endswith(english)
    assert foreign(refused.value.finding.message, "groups", "nearest", "quickest", "speed", *keys) == set()


def test_a_fault_in_a_table():
    with pytest.raises(InputError, match="1, line 2: co is") as refused:
        read_conditions("time,room,co\n0,1,?", name="1")
    assert foreign(refused.value.finding.message, "co") == set()


def test_the_findings_of_a_drawing(tmp_path):
    plan = office(tmp_path / "1.dxf", Style(clutter=True, header=None))
    findings = draft_study(plan, study_path=plan).findings
    assert len(findings) > 5
    for finding in findings:
        assert foreign(finding.message, "1.dxf", "exit", "A-WALL-OLD", "A-FURN") == set()


def test_the_glossary_follows_the_language():
    key = keys_of(Group)["density"]
    with showing(pseudo_language()):
        assert english_in(f"{key.unit} {key.meaning}") == set()
    assert (key.unit, key.meaning) == ("people/m²", "In place of a count, over the walkable area.")


def test_presets_are_described_in_the_language_and_stored_in_english():
    with showing(pseudo_language()):
        profile, delay = Profile(name="imo-men-30-50", stairs=False), Distribution.model_validate("imo-night")
        rule = Criteria(rule="mchs-382", safety_factor=1.1, margin=30)
        texts = [profile.origin, delay.source, delay.describe("s"), rule.describe(), rule.origin]
    assert english_in(" ".join(texts)) == set()
    assert profile.source == in_english(texts[0])
    assert profile.source.startswith("changed in the study from IMO")
