"""A report's citations and references, what it says of confirmations, and its limits of use."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader

import evacapp
from docs import limits as manual
from evacapp.assessment.sources.confirmations import quoted_in_results, source_findings
from evacapp.findings import InputError
from evacapp.report.compose import compose
from evacapp.report.document.blocks import Document, Figures, Heading, Items, Table, Text
from evacapp.report.document.citations import REFERENCE_LIST, with_references
from evacapp.report.sections.basis.limits import TOPICS
from evacapp.report.words import limits_of_use
from evacapp.study.io.study_file import changed
from evacapp.text.citation import cite
from evacapp.text.message import Message
from evacapp.text.works import WORKS
from tests.keys.bases import STOREYS, merged
from tests.studies import study_from


@pytest.fixture(scope="module")
def storeys(tmp_path_factory):
    data = merged(STOREYS, groups={"pre_evacuation": "cvm2-familiar"}, checks={"code": "adb", "hand_calculation": True})
    return evacapp.assess(study_from(data).located(tmp_path_factory.mktemp("storeys") / "study.toml"))


def asking(assessment, **report):
    return replace(assessment, study=changed(assessment.study, "report", **report))


def listed(document):
    [items] = [block.items for block in document.body if isinstance(block, Items) and block.numbered]
    return list(items)


def chapter(document, title):
    """The text of a chapter's blocks."""
    starts = [n for n, block in enumerate(document.body) if isinstance(block, Heading) and block.level == 1]
    first = next(n for n in starts if document.body[n].text == title)
    return repr(document.body[first : next((n for n in starts if n > first), None)])


def numbered(*body, **own):
    return with_references(Document("", "", "", [], [*body, REFERENCE_LIST]), own)


def test_works_are_numbered_as_they_are_read_and_keep_their_numbers():
    sentence = Message("{ab} before {a}", {"a": cite("sfpe"), "ab": cite("fruin")})
    document = numbered(Text(sentence), Text("[@plan] and [@fruin]"), plan="The plan", spare="Never cited")
    assert [block.text for block in document.body[:2]] == ["Fruin\xa0[1] before SFPE Handbook\xa0[2]", "[3] and [1]"]
    assert listed(document) == [WORKS["fruin"].entry, WORKS["sfpe"].entry, "The plan"]


def test_what_is_not_printed_cites_nothing():
    unprinted = Table("", (), [[cite("sfpe")]], printed=False), Table("", (), [], note=cite("imo"))
    assert listed(numbered(*unprinted, Figures([], cite("rimea")), Text(cite("fruin")))) == [WORKS["fruin"].entry]


@pytest.fixture(scope="module")
def pages(storeys, tmp_path_factory):
    evacapp.write_report(storeys, path := tmp_path_factory.mktemp("pdf") / "report.pdf")
    return [page.extract_text() for page in PdfReader(path).pages]


def test_the_pdf_cites_every_listed_work_in_order(storeys, pages):
    cited = re.findall(r"\S\s\[(\d+)\]", re.sub(r"(?m)^\[\d+\]", "", "\n".join(pages)))
    assert list(dict.fromkeys(map(int, cited))) == list(range(1, len(listed(compose(storeys))) + 1))


def test_a_work_that_the_study_does_not_rest_on_is_not_listed(storeys):
    works = {key for key, work in WORKS.items() if work.entry in listed(compose(storeys))}
    assert {"vitova", "sfpe", "cvm2", "adb", "mchs-382"} <= works
    assert not works & {"pd7974", "ibc", "nfpa130", "treuille", "helbing", "iso-13571", "nist-1722", "mchs-1140"}


def test_the_engineer_cites_their_own_works_and_replaces_ours(storeys):
    own = [{"name": "plan", "text": "<b>Plan</b> {x}"}, {"name": "sfpe", "text": "5th"}, {"name": "idle", "text": "I"}]
    asked = asking(storeys, aims="As in [@plan], and [@plam].", references=own)
    entries = listed(document := compose(asked))
    assert f"As in [{entries.index('<b>Plan</b> {x}') + 1}], and [@plam]." in chapter(document, "Aims")
    assert "5th" in entries
    assert not {WORKS["sfpe"].entry, "I"} & set(entries)
    warned = {each.code: each.values["name"] for each in source_findings(asked.study, [])}
    assert warned == {"reference-unused": "idle", "reference-unknown": "plam"}


def test_two_references_of_one_name_are_refused():
    with pytest.raises(InputError, match='two references named "plan"'):
        study_from(merged(STOREYS, report={"references": [{"name": "plan", "text": text} for text in "AB"]}))


@pytest.mark.parametrize(("confirmed", "words"), [(0, "8 of 8 are unconfirmed"), (7, "1 of 8 is"), (8, "Every value")])
def test_the_summary_and_the_conclusions_count_what_is_unconfirmed(storeys, confirmed, words):
    """Free speed, pre-movement, level flow, speed law, stair speed, MChS, levels of service and the code: eight."""
    given = [{"item": each.item, "by": "the checker", "edition": "2nd"} for each in quoted_in_results(storeys)]
    document = compose(asking(storeys, confirmations=given[:confirmed]))
    assert words in chapter(document, "Summary")
    assert words in chapter(document, "Conclusions")
    assert repr(document.body).count("Confirmed by the checker against edition 2nd") == confirmed


def test_a_report_has_the_limits_that_apply_and_no_others(storeys):
    document = compose(storeys)
    main, appendix = (chapter(document, title) for title in ("Method and limits of use", "The method in detail"))
    assert all(repr(limit) in main for limit in limits_of_use.EVERY_STUDY.main)
    assert all(repr(limit) in appendix for limit in (*limits_of_use.EVERY_STUDY.further, *limits_of_use.STAIRS.further))
    assert not any(repr(limit) in main + appendix for limit in (*limits_of_use.LIFTS.main, *limits_of_use.DOSES.main))


def test_the_method_and_its_main_limits_fit_a_page(pages):
    """A page holds over 50 lines."""
    text = "\n".join(pages)
    [*_, (_, lines)] = re.findall(r"(Method and limits of use)\n(.*?)“The method in detail”", text, re.DOTALL)
    assert "Limits of use" in lines
    assert len(lines[lines.index("Each person is simulated") :].splitlines()) <= 45


def test_the_manual_has_the_limits_of_the_report_and_no_page_has_its_own():
    assert manual.PAGE.read_text("utf-8") == manual.page(), "run python -m docs.limits"
    assert set(TOPICS) == {each for each in vars(limits_of_use).values() if isinstance(each, limits_of_use.Limits)}
    pages = {page.name: page.read_text("utf-8") for page in Path(manual.PAGE).parent.glob("*.md")}
    assert [name for name, text in pages.items() if re.search(r"(?m)^#+ Limits of use", text)] == ["limits.md"]
    headings = {topic.title.lower().replace(" ", "-") for topic in TOPICS}
    assert set(re.findall(r"limits\.md#([\w-]+)", "".join(pages.values()))) <= headings
