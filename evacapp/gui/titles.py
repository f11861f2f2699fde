"""What the window calls the study file's keys and tables.

Most names follow from the keys, so a new key needs no code here. `title_templates` gives them to translators.
"""

from collections.abc import Iterator

from pydantic import BaseModel

from evacapp.study.glossary import keys_of
from evacapp.study.schema.distributions import Distribution
from evacapp.study.schema.study import Study
from evacapp.text.message import Message, tr

_TABLES = {
    "groups": "people",
    "losses": "exits lost in turn",
    "questions": "design questions",
    "places": "times by place",
    "limits": "limits by place",
    "rooms": "zones",
}  # not translated: here, but through `title_templates`


def _words(key: str) -> str:
    return key.replace("pre_", "pre-").replace("_", " ")


def _table_words(key: str) -> str:
    return _TABLES.get(key) or _words(key)


def _noun(key: str) -> str:
    return "stop" if key == "itinerary" else key.removesuffix("s")


def key_name(key: str) -> Message:
    """A key as a form's label, such as "time limit"."""
    return tr(_words(key))


def table_name(key: str) -> Message:
    """A table as it is named within a sentence, such as "design questions"."""
    return tr(_table_words(key))


def table_title(key: str) -> Message:
    """A table as a heading, such as "Design questions"."""
    return tr(_table_words(key).capitalize())


def entry_noun(key: str) -> Message:
    """One entry of a list of tables, such as "stair"."""
    return tr(_noun(key))


def title_templates(table: type[BaseModel] = Study) -> Iterator[str]:
    """The English of every name that this module gives to a table's keys, and to those of the tables within it."""
    for name, key in keys_of(table).items():
        if key.table is None:
            yield from map(_words, (name, *(Distribution.model_fields if Distribution in key.leaves else ())))
        else:
            yield from (_words(name), _table_words(name), _table_words(name).capitalize(), _noun(name))
            yield from title_templates(key.table)
