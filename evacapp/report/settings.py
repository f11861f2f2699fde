"""What [report] asks for, checked before any long run. Nothing here loads the PDF libraries."""

from evacapp.findings import InputError
from evacapp.report.own_pictures import read_logo, read_picture
from evacapp.study.schema.study import Study
from evacapp.text.languages import Language, available_languages, current_language, language_named
from evacapp.text.message import tr


def report_language(study: Study) -> Language:
    """The language that a study's report is written in: the one stated, or else the program's."""
    if not (code := study.report.language):
        return current_language()
    if not {code, code.partition("_")[0]} & set(available_languages()):
        message = tr(
            '{path}: a report cannot be written in the language "{code}" of [report]. Choose one of: {codes}.',
            path=study.path,
            code=code,
            codes=available_languages(),
        )
        raise InputError("language-unknown", message)
    return language_named(code)


def require_reportable(study: Study) -> None:
    """Refuse a study whose report could not be written, for its language or for a picture."""
    report_language(study)
    read_logo(study)
    for section in study.report.sections:
        read_picture(study, section)
