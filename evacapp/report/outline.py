"""Arranging chapters and appendices: what is left out, what is too long for the main text, and who points to whom."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from evacapp.report.document.blocks import Block, Contents, Figures, Heading, Items, Table, Text
from evacapp.report.document.citations import REFERENCE_LIST
from evacapp.report.document.numbering import appendix_letter
from evacapp.report.wording import quoted_names
from evacapp.results.assessment import Assessment
from evacapp.text.message import joined, tr, tr_plural

_MOST_LETTERS = 2500
"""A table with more is long, however few its rows."""


@dataclass(frozen=True)
class Chapter:
    """A chapter or an appendix, by its `key` in [report]. Its `blocks` begin with its heading.

    A chapter ends by pointing to its `appendices`. The first of them takes its long tables if it `moves_tables`, and
    all its figures if it `moves_figures`. A table of more than `most_rows` is long.
    """

    key: str
    blocks: Callable[[Assessment], Iterable[Block]]
    appendices: tuple[str, ...] = ()
    moves_tables: bool = False
    moves_figures: bool = False
    most_rows: int = 10

    def moves(self, block: Block) -> bool:
        """Whether one of its blocks belongs in its appendix."""
        if isinstance(block, Table) and block.header and block.printed:
            letters = sum(len(cell) for row in block.rows for cell in row)
            return self.moves_tables and (len(block.rows) > self.most_rows or letters > _MOST_LETTERS)
        return self.moves_figures and isinstance(block, Figures) and bool(block.figures)


def arranged(
    assessment: Assessment,
    chapters: Sequence[Chapter],
    appendices: Sequence[Chapter],
    own: Mapping[str, Sequence[Block]],
) -> list[Block]:
    """A report's body, with the contents after its first chapter. What is empty or omitted gets no number or letter.

    `own` holds the engineer's blocks by the key of the chapter that they follow, or by "appendix".
    """
    omitted = assessment.study.report.omit
    made = {each.key: list(each.blocks(assessment)) for each in (*chapters, *appendices)}
    moved = {each.key: _move(each, made) for each in chapters if each.key not in omitted}
    filled = {key: title for key, blocks in made.items() if (title := _title_if_filled(blocks))}
    kept = [each.key for each in appendices if each.key in filled and each.key not in omitted]
    letters = {key: appendix_letter(number) for number, key in enumerate(kept)}
    body: list[Block] = []
    for chapter in chapters:
        is_shown = chapter.key not in omitted and (chapter.key in filled or bool(moved[chapter.key]))
        if is_shown:
            body += [*made[chapter.key], *_pointers(chapter, moved[chapter.key], letters, filled)]
        body += own.get(chapter.key, ()) if is_shown else _headed(own.get(chapter.key, ()))
        if chapter is chapters[0]:
            body += [Contents(), *_omissions([title for key, title in filled.items() if key in omitted])]
    told = [block for block in body if isinstance(block, Table)]
    for key in kept:
        body += _as_appendix(block for block in made[key] if block not in told)
    body += _as_appendix(_headed(own.get("appendix", ())))
    return [*body, *_for_export(made, omitted, body)]


def _move(chapter: Chapter, made: dict[str, list[Block]]) -> list[Block]:
    """Move what belongs in a chapter's appendix to just under that one's heading, and return it."""
    if moved := [block for block in made[chapter.key] if chapter.moves(block)]:
        made[chapter.key] = [block for block in made[chapter.key] if not chapter.moves(block)]
        appendix = made[chapter.appendices[0]]
        place = next((n for n, block in enumerate(appendix) if n and isinstance(block, Heading)), len(appendix))
        appendix[place:place] = moved
    return moved


def _title_if_filled(blocks: Sequence[Block]) -> str:
    """The text of the first heading, if anything but headings would be printed."""
    headings = (block.text for block in blocks if isinstance(block, Heading))
    return next(headings, "") if any(map(_is_content, blocks)) else ""


def _is_content(block: Block) -> bool:
    match block:
        case Table():
            return bool(block.rows) and block.printed
        case Figures():
            return bool(block.figures)
        case Items():
            return bool(block.items) or block is REFERENCE_LIST
    return not isinstance(block, Heading)


def _pointers(
    chapter: Chapter, moved: Sequence[Block], letters: Mapping[str, str], titles: Mapping[str, str]
) -> Iterator[Text]:
    sentences = []
    for key in chapter.appendices:
        tables = [block.title for block in moved if isinstance(block, Table) and key == chapter.appendices[0]]
        if key in letters and tables:
            sentence = tr_plural(
                "See appendix {letter}, “{title}”, which also has the table {tables}.",
                "See appendix {letter}, “{title}”, which also has the tables {tables}.",
                len(tables),
                letter=letters[key],
                title=titles[key],
                tables=quoted_names(tables),
            )
            sentences.append(sentence)
        elif key in letters:
            sentences.append(tr("See appendix {letter}, “{title}”.", letter=letters[key], title=titles[key]))
        elif tables:
            sentences.append(tr("Left out of this report for their length: {tables}.", tables=quoted_names(tables)))
    if sentences:
        yield Text(joined(sentences))


def _omissions(titles: Sequence[str]) -> Iterator[Text]:
    if titles:
        yield Text(tr("The author has left these out of this report: {titles}.", titles=quoted_names(titles)))


def _headed(blocks: Sequence[Block]) -> list[Block]:
    """The engineer's blocks where there is no chapter for them to continue."""
    return [Heading(tr("Further information")), *blocks] if blocks and not isinstance(blocks[0], Heading) else [*blocks]


def _as_appendix(blocks: Iterable[Block]) -> Iterator[Block]:
    return (replace(each, appendix=True) if isinstance(each, Heading) and each.level == 1 else each for each in blocks)


def _for_export(made: Mapping[str, Sequence[Block]], omitted: Collection[str], body: Sequence[Block]) -> list[Table]:
    """The tables of what is omitted, which still come as CSV."""
    tables = (block for key, blocks in made.items() if key in omitted for block in blocks if isinstance(block, Table))
    return [replace(table, printed=False) for table in tables if table not in body]
