"""Starting the window."""

import os
import sys
import traceback
from pathlib import Path
from types import TracebackType

from evacapp.findings import Finding, InputError
from evacapp.gui.folders import SETTINGS_FILE, settings_folder
from evacapp.runtime.compiling.ahead import compile_ahead
from evacapp.text.languages import current_language
from evacapp.text.message import joined, tr


def launch(file: Path | None) -> int:
    """Open the window, with a file if one is given, and return the exit status once it is closed."""
    instead = tr("The commands, such as evacapp assess, need no window; evacapp --help lists them.")
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError("no-display", joined([tr("there is no display to open a window on."), instead]))
    try:
        from PySide6.QtCore import QLibraryInfo, QLocale, QSettings, QTranslator
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        message = tr("the window cannot start ({error}). Install the libraries that the README lists.", error=error)
        raise InputError("no-display", joined([message, instead])) from error
    # Before the window's modules make their messages, and in the environment so that its workers have it too.
    settings = QSettings(str(settings_folder() / SETTINGS_FILE), QSettings.Format.IniFormat)
    if not os.environ.get("EVACAPP_LANGUAGE"):
        os.environ["EVACAPP_LANGUAGE"] = str(settings.value("language", QLocale.system().uiLanguages()[0]))
    from evacapp.gui.shell.window import MainWindow
    from evacapp.gui.widgets import refuse

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        words = tr(
            "evacapp has a fault of its own ({kind}: {error}). Save your work, and please report it.",
            kind=kind.__name__,
            error=error,
        )
        details = "".join(traceback.format_exception(error))
        if QApplication.activeModalWidget() is None:
            refuse(window, Finding("fault", "error", words, values={"details": details}))

    application = QApplication(sys.argv[:1])
    application.setApplicationName("evacapp")
    qt_words = QTranslator(application)  # Those of Qt's own buttons and dialogs.
    if qt_words.load(f"qtbase_{current_language().code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(qt_words)
    window = MainWindow(settings_folder())
    if not os.environ.get("EVACAPP_DEBUG"):
        sys.excepthook = report
    window.show()
    compile_ahead(["sigma"])  # While the engineer looks at the drawing.
    if file is not None:
        window.files.open(file)
    return application.exec()
