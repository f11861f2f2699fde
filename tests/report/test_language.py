"""A stored result is reported in the current language, and what programs read stays English."""

import csv
import json
import re
import shutil
from dataclasses import is_dataclass

import pytest
from pypdf import PdfReader

import evacapp
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Document, Table
from evacapp.report.document.csv_export import write_tables
from evacapp.report.verification_report import in_full
from evacapp.report.wording import number
from evacapp.results.verification_record import shipped
from evacapp.study.io.examples import copy_example
from evacapp.study.io.study_file import changed
from evacapp.study.schema.simulation import ALL_MODELS
from evacapp.text.languages import showing
from evacapp.text.message import Message
from tests.formats.test_with_files import FOLDER
from tests.text.pseudo import english_in, pseudo_language

CODES = {"align", "tone", "style", "axis", "paper", "closed", "id", "suite_id", "status", "kind", "role"}
CODES |= {"units", "language"}
"""The fields of blocks, figures and the verification record that are not shown."""


def shown(part):
    """All the text of a document's blocks and figures."""
    if isinstance(part, str):
        return part
    if is_dataclass(part) and type(part).__module__.startswith("evacapp.report"):
        part = [value for name, value in vars(part).items() if name not in CODES or isinstance(value, Message)]
    return "\n".join(map(shown, part)) if isinstance(part, list | tuple) else ""


def plain(data):
    """The strings within some data, and within its messages, that are not messages themselves."""
    if isinstance(data, Message):
        return plain(data.values)
    if is_dataclass(data):
        return plain([value for name, value in vars(data).items() if name not in CODES])
    if isinstance(data, dict):
        return plain([*data.values(), *(label for label, curve in data.items() if isinstance(curve, list))])
    return {data} if isinstance(data, str) else set().union(*map(plain, data if isinstance(data, list | tuple) else ()))


def own_words(assessment):
    """What the user typed, with the keys of the scenarios, which are quoted; the names in their files; and hashes."""
    study = assessment.study.model_dump(mode="json", exclude_unset=True)
    names = [*plain(study), json.dumps(study.get("scenarios")), *ALL_MODELS, "evacapp", "SIgMA.CA", assessment.stamp]
    names += ["adults", "children", "wheelchair"]  # Profiles, as a study names them.
    names += [source["quantity"] for each in assessment.findings for source in each.values.get("sources", ())]
    names += [assessment.inputs, *assessment.files, *assessment.files.values(), shipped().stamp]
    for outcome in assessment.outcomes:
        names += [outcome.name, *(use.name for use in outcome.passages)]
        names += [each.name for floor in outcome.building.floors for each in (*floor.rooms, *floor.doors)]
    return english_in(" ".join(names))


def quoted(assessment):
    """The titles of cited works, and whatever else the verification record holds as plain text."""
    return plain([shipped(), [part.sources for outcome in assessment.outcomes for part in outcome.occupants]])


@pytest.fixture(scope="module", params=["school", "refuges and a table of fire", "FDS"])
def stored(request, tmp_path_factory):
    """The folder of a result that was calculated and saved in English."""
    folder = tmp_path_factory.mktemp("stored")
    if request.param == "school":
        study = changed(evacapp.load(copy_example("school", folder)), "checks", grid_shifts=1)
        study = study.model_copy(update={"questions": study.questions[:1]})
    else:
        shutil.copytree(FOLDER if request.param == "FDS" else FOLDER.parent, folder, dirs_exist_ok=True)
        study = evacapp.load(folder / "study.toml")
    evacapp.save_results(evacapp.assess(study, runs=5), folder)
    return folder


def test_the_report_of_a_stored_result_has_no_english_but_the_users_own(stored, tmp_path):
    assessment = evacapp.load_results(stored)
    with showing(pseudo_language()):
        document = compose(assessment)
        evacapp.write_report(assessment, tmp_path / "report.pdf")
    own = own_words(assessment)
    assert english_in(shown(document), allowed=quoted(assessment)) - own == set()
    pages = "\n".join(page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages)
    # On the page, a long name may be cut short, and two labels may be read as one word.
    known, words = " ".join(english_in(shown(document))), english_in(re.sub("(?=[A-Z][a-z])", " ", pages))
    assert [word for word in words if word not in known] == []
    assert {"Summary", "percentile"} <= english_in(shown(compose(assessment)), allowed=quoted(assessment)) - own


def test_what_programs_read_is_the_same_in_every_language(stored, tmp_path):
    def written(folder):
        evacapp.write_report(evacapp.load_results(stored), folder / "a.pdf", tables=folder / "csv")
        names = sorted(path.name for path in (folder / "csv").glob("*.csv"))
        return names, PdfReader(folder / "a.pdf").attachments["summary.json"]

    with showing(pseudo_language()):
        foreign = written(tmp_path / "foreign")
    assert foreign == written(tmp_path / "english")
    assert {"table-01-ASET-RSET-and-margin.csv", "extra-01-Results.csv"} <= set(foreign[0])


def test_a_csv_table_holds_numbers_as_programs_read_them(tmp_path):
    with showing(pseudo_language()):
        row = ["1,5", number(-1234.56), number(1234.4, 0, signed=True), number(None)]
        write_tables(Document("", "", "", [], [Table("T", (), [row], "lrrr")]), tmp_path)
    assert row[1] == "−1\xa0234,6"
    assert list(csv.reader((tmp_path / "table-01-T.csv").read_text().splitlines())) == [["1,5", "-1234.6", "1234", ""]]


def test_the_verification_report_adds_no_english_to_the_record():
    record = shipped()
    allowed = [*plain(record), *ALL_MODELS, "evacapp"]
    assert "Summary" in english_in(shown(in_full(record)), allowed=allowed)
    with showing(pseudo_language()):
        assert english_in(shown(in_full(record)), allowed=allowed) == set()
