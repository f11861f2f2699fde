"""Confirming the quoted values in the window."""

import pytest
from pypdf import PdfReader

from evacapp.gui.shell.confirmations import ConfirmationsDialog
from tests.cli.running import study_file


@pytest.mark.slow
def test_a_value_is_confirmed_after_the_run_and_the_report_says_by_whom(user, tmp_path):
    user.open(study_file(tmp_path, "runs = 60", "runs = 2"))
    user.run()
    user.window.menus.actions["confirm"].trigger()
    dialog = user.window.findChild(ConfirmationsDialog)
    rows = {row.standing.quoted.name: row for row in dialog.rows}
    flow, law = rows["level-flow"], rows["speed-law"]
    flow.tick.click()
    user.bot.keyClicks(flow.by, "<b>QA</b>")
    dialog.accept()
    assert dialog.isVisible()
    assert "Give a name and an edition" in dialog.words.text()
    user.bot.keyClicks(flow.edition, "5th")
    law.tick.click()
    assert (law.by.text(), law.edition.text()) == ("<b>QA</b>", "5th")
    dialog.accept()
    user.settle()
    stated = user.document.get(("report", "confirmations"))
    assert [each["item"] for each in stated] == [row.standing.quoted.item for row in (flow, law)]
    assert not user.document.is_stale

    user.answer(tmp_path / "out.pdf")
    user.keys("Ctrl+P")
    assert "out.pdf" in user.told()
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages).split())
    assert text.count("Confirmed by <b>QA</b> against edition 5th") == 2
    user.keys("Ctrl+Z")
    assert not user.document.get(("report", "confirmations"))
