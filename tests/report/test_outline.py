"""Which chapters a report has, what goes to its appendices, and the engineer's own sections."""

import io
import re
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from PIL import ExifTags, Image
from pypdf import PdfReader
from shapely import box

import evacapp
from evacapp.findings import InputError, Place
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Banner, Figures, Heading, Picture, Table, Text
from evacapp.report.document.numbering import numbered_headings
from evacapp.report.sections.outcomes import maps
from evacapp.report.words.place_words import place_words
from evacapp.study.io.study_file import changed
from evacapp.study.schema.report import ChapterKey, OptionalPart
from tests.cli.running import run, study_file
from tests.studies import study_of


@pytest.fixture(scope="module")
def hall(tmp_path_factory):
    """It has twelve exits, which make a long table."""
    exits = {f"exit {n}": [[2 * n + 0.4, 0], [2 * n + 1.6, 0]] for n in range(12)}
    study = study_of(box(0, 0, 24, 4), exits, [{"count": 20}], criteria={"time_limit": 60})
    return evacapp.assess(study.located(tmp_path_factory.mktemp("hall") / "study.toml"), runs=2)


def asking(assessment, **report):
    return replace(assessment, study=changed(assessment.study, "report", **report))


def numbers(body):
    return {heading.text: number for heading, number in numbered_headings(body)}


def main_text(body):
    return body[: next((n for n, each in enumerate(body) if getattr(each, "appendix", False)), len(body))]


def words(body):
    return " ".join(each.text for each in body if isinstance(each, Text))


def tables(body):
    return {each.title: each for each in body if isinstance(each, Table) and each.rows}


def test_a_long_table_goes_to_an_appendix_and_a_short_one_stays(hall):
    body = compose(hall).body
    assert {"Floors", "Exits and refuges"} & set(tables(main_text(body))) == {"Floors"}
    assert len(tables(body)["Exits and refuges"].rows) == 12
    assert "appendix A, “The building in detail”, which also has the table “Exits and refuges”" in words(body)


@pytest.mark.parametrize("omit", [[], ["building-details"], ["building", "settings", "travel"]])
def test_the_text_points_to_the_right_letters_whatever_is_left_out(hall, omit):
    body = compose(asking(hall, omit=omit)).body
    pointers = re.findall(r"appendix (\w), “(.*?)”", words(body))
    assert pointers
    assert all(numbers(body)[title] == f"Appendix {letter}" for letter, title in pointers)


def test_with_all_left_out_the_verdict_warnings_limits_and_every_csv_table_remain(hall):
    whole, body = compose(hall).body, compose(asking(hall, omit=get_args(OptionalPart))).body
    gone = {each.text for each in whole if isinstance(each, Heading) and each.level == 1} - set(numbers(body))
    [notice] = [each.text for each in body if isinstance(each, Text) and "has left these out" in each.text]
    assert set(re.findall("“(.*?)”", notice)) == gone - {"The building in detail"}, "that held only a moved table"
    assert gone >= {"The building", "The results in detail"}
    assert all(any(word in title for title in numbers(body)) for word in ("Summary", "warnings", "Results", "limits"))
    assert any(isinstance(each, Banner) for each in body)
    assert tables(body).keys() == tables(whole).keys()
    assert not tables(body)["Floors"].printed


@pytest.mark.parametrize("key", ["summary", "warnings", "results", "method"])
def test_what_a_verdict_needs_cannot_be_left_out(hall, key):
    with pytest.raises(InputError, match="omit"):
        asking(hall, omit=[key])


def test_every_verdict_of_many_scenarios_is_in_the_main_text(hall):
    [outcome] = hall.outcomes
    many = [replace(outcome, scenario=outcome.scenario.model_copy(update={"name": f"case {n}"})) for n in range(7)]
    body = compose(asking(replace(hall, outcomes=tuple(many)), omit=["result-details"])).body
    banners = " ".join(line for each in body if isinstance(each, Banner) for line in each.lines)
    assert all(f"case {n}" in numbers(body) or f"“case {n}”" in banners for n in range(7))
    assert sum(title.startswith("case") for title in numbers(body)) <= 3


def test_a_section_can_follow_any_chapter_even_one_that_is_left_out(hall):
    places = [*get_args(ChapterKey), "appendix"]
    sections = [{"title": f"after {key}", "text": "Mine.", "after": key} for key in reversed(places)]
    found = numbers(compose(asking(hall, sections=sections, omit=["building"])).body)
    assert [title for title in found if title.startswith("after")] == [f"after {key}" for key in places]
    assert int(found["after occupants"]) == int(found["Occupants"]) + 1
    assert found["after appendix"].startswith("Appendix")


def test_a_photograph_is_turned_upright_and_loses_its_metadata(hall):
    (exif := Image.Exif()).update({ExifTags.Base.Orientation: 6, ExifTags.Base.Artist: "somebody"})
    Image.new("RGB", (60, 20)).save(hall.study.beside("photo.jpg"), exif=exif)
    body = compose(
        asking(hall, sections=[{"picture": "photo.jpg", "caption": "<b>Door</b>", "after": "building"}])
    ).body
    [picture] = [each for each in body if isinstance(each, Picture)]
    assert (Image.open(io.BytesIO(picture.image)).size, picture.caption) == ((20, 60), "<b>Door</b>")
    assert b"somebody" not in picture.image
    assert body[body.index(picture) + 1] == Heading("Occupants")


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ('[[report.sections]]\npicture = "gone.png"', "gone.png: there is no such file"),
        ('[[report.sections]]\npicture = "study.toml"', "is not a PNG or JPEG"),
        ('[[report.sections]]\ncaption = "Door"', "has no picture"),
        ('[report]\nlanguage = "klingon"', "Choose one of: en"),
    ],
)
def test_a_report_that_could_not_be_written_is_refused_before_the_run(tmp_path, stated, message):
    result = run("assess", study_file(tmp_path, "[criteria]", f"{stated}\n[criteria]"), "-o", tmp_path / "out")
    assert (result.status, message in " ".join(result.err.split())) == (2, True)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_stored_results_take_no_outside_picture_and_a_report_reproduces_without_its_own(hall, tmp_path):
    (job := tmp_path / "job").mkdir()
    for path in (tmp_path / "private.png", job / "own.png"):
        Image.new("RGB", (33, 17), "red").save(path)
    asked = asking(hall, sections=[{"text": "Kept.", "picture": "../private.png"}, {"picture": "own.png"}])
    evacapp.save_results(asked, job)
    [finding] = evacapp.write_report(evacapp.load_results(job), job / "a.pdf")
    assert (finding.code, finding.values["file"]) == ("file-not-opened", "../private.png")
    text = " ".join(page.extract_text() for page in PdfReader(job / "a.pdf").pages)
    assert "Kept." in text
    (job / "own.png").unlink()
    assert run("reproduce", job / "a.pdf").status == 0


def test_blank_flat_and_repeated_maps_are_left_out(hall):
    [outcome] = hall.outcomes
    ones = np.ones(len(outcome.maps.level))
    values = {"stagnation": 0 * ones, "density": 2 * ones, "stranded": 0 * ones}

    def titles(drawn):
        mapped = replace(outcome, maps=replace(outcome.maps, values=values))
        blocks = [*maps.chief_maps(mapped, "", with_density=True), *maps.further_maps(mapped, "", drawn, is_worst=True)]
        return [each.title for block in blocks for each in block.figures]

    assert titles(set()) == []
    values["stagnation"] = ones.cumsum()
    values["stranded"][0] = 1
    assert (titles(drawn := set()), titles(drawn)) == (["People left inside", "Time held up"], ["People left inside"])


def test_a_snapshot_is_not_repeated_and_no_two_captions_are_alike(hall):
    [outcome] = hall.outcomes
    [block] = maps.snapshots(replace(outcome, moments=outcome.moments[:1] * 3), "")
    assert len(block.figures) == 1
    captions = [each.caption for each in compose(hall).body if isinstance(each, Figures) and each.figures]
    assert len(set(captions)) == len(captions)


def test_a_place_is_told_by_names_and_not_by_coordinates(hall):
    building = hall.outcomes[0].building
    assert place_words(building, Place(building.floors[0].name, 5, 3)).endswith("3 m from “exit 2”")


def test_the_report_is_in_the_units_and_the_language_that_it_asks_for(hall):
    document = compose(asking(hall, units="us", language="en_GB"))
    assert (document.units, document.language) == ("us", "en")
    assert "language model" not in words(document.cover)
