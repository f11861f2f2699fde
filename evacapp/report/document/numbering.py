"""The numbers of a document's headings, which are the same in every kind of file."""

from collections.abc import Iterator, Sequence

from evacapp.report.document.blocks import Block, Heading
from evacapp.text.message import tr


def appendix_letter(number: int) -> str:
    """The letter of an appendix, by its number from 0, in the current language's alphabet."""
    letters = str.split(tr("A B C D E F G H J K L M N P Q R S T U V W X Y Z"))
    return letters[number % len(letters)] * (number // len(letters) + 1)


def numbered_headings(body: Sequence[Block]) -> Iterator[tuple[Heading, str]]:
    """Each heading of level 1 or 2, with its number, such as "3", "3.1", "Appendix B" or "B.1"."""
    chapters = appendices = section = 0
    chapter = ""
    for block in body:
        if not isinstance(block, Heading) or block.level > 2:
            continue
        if block.level == 2:
            section += 1
            yield block, f"{chapter}.{section}"
        elif block.appendix:
            chapter, section = appendix_letter(appendices), 0
            appendices += 1
            yield block, tr("Appendix {letter}", letter=chapter)
        else:
            chapters += 1
            chapter, section = str(chapters), 0
            yield block, chapter
