"""Write docs/limits.md from the limits of use that reports print: python -m docs.limits"""

import textwrap
from pathlib import Path

from evacapp.report.sections.basis.limits import TOPICS

PAGE = Path(__file__).with_name("limits.md")
_HEAD = (
    "# Limits of use\n\n"
    "A report prints those that apply to its study: the bold ones in its main text, and the rest in an appendix.\n"
    "Many of the standards' figures are known at second hand; [confirm them](references.md) against your edition.\n"
    "`python -m docs.limits` writes this page."
)


def page() -> str:
    parts = [_HEAD]
    for topic in TOPICS:
        limits = [*(f"**{limit}**" for limit in topic.main), *topic.further]
        items = (textwrap.fill(f"- {each}", 120, subsequent_indent="  ", break_on_hyphens=False) for each in limits)
        parts += [f"## {topic.title}", "\n".join(items)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
