"""The window and a study's files."""

import docx
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.cli.running import study_file
from tests.importers.test_references import STUDY, baffle, hall, referring, saved
from tests.report.word_files import firm_template, texts

BUTTON = QMessageBox.StandardButton


def test_an_outside_file_is_named_before_a_report_is_written(user, tmp_path):
    (tmp_path / "private.csv").write_text("x,y\n1,1\n")
    (tmp_path / "job").mkdir()
    user.open(study_file(tmp_path / "job", "count = 50", 'file = "../private.csv"'))
    user.run()
    asked = []

    def reply(button):
        box = QApplication.activeModalWidget()
        asked.append(box.text())
        user.click(box.button(button))
        if button == BUTTON.Yes:
            user.answer(tmp_path / "out.pdf")

    for button in (BUTTON.Cancel, BUTTON.Yes):
        assert not (tmp_path / "out.pdf").exists()
        QTimer.singleShot(0, lambda button=button: reply(button))
        user.click(user.window.steps.buttons["report"])
    assert user.told().startswith("Wrote")
    assert (tmp_path / "out.pdf").exists()
    assert ['"../private.csv" leads outside' in text for text in asked] == [True, True]


def test_the_report_is_exported_into_the_firms_template(user, tmp_path):
    firm_template().save(tmp_path / "firm.docx")
    user.open(study_file(tmp_path, "runs = 60", 'runs = 2\n[report]\ntemplate = "firm.docx"'))
    user.run()
    user.answer(tmp_path / "out.docx")
    user.keys("Ctrl+Shift+P")
    assert user.told().startswith("Wrote")
    file = docx.Document(tmp_path / "out.docx")
    assert (file.sections[0].header.paragraphs[0].text, texts(file)[1]) == ("Example Fire Ltd", "Room")


def test_a_changed_reference_is_noticed(user, tmp_path):
    saved(baffle(), tmp_path / "baffle.dxf")
    saved(referring(hall(), "baffle.dxf"), tmp_path / "plan.dxf")
    (tmp_path / "study.toml").write_text(STUDY.format("plan.dxf"))
    user.open(tmp_path / "study.toml")
    before = user.document.preview.inputs
    saved(baffle([(14000, 0), (14000, 8000)]), tmp_path / "baffle.dxf")
    user.wait(lambda: user.document.preview.inputs != before)
    assert user.document.preview.files == ("plan.dxf", "baffle.dxf")
