"""The user's folders that the window uses."""

import sys
from pathlib import Path

import platformdirs

SETTINGS_FILE = "settings.ini"


def settings_folder() -> Path:
    """The folder of the window's settings and of its copies of unsaved work.

    Version 0.1.0 used Qt's folder, which is the same except on macOS. There it is kept where it exists.
    """
    if sys.platform == "darwin" and (earlier := Path.home() / "Library/Preferences/evacapp").is_dir():
        return earlier
    return platformdirs.user_config_path("evacapp", appauthor=False)


def documents_folder() -> Path:
    """The folder for new studies and for copies of the examples."""
    return platformdirs.user_documents_path()
