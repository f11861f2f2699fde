"""Telling the user what is going on, on the error stream."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from rich import progress as bars

from evacapp.assessment.runner import Progress
from evacapp.cli.terminal import err, plain, say
from evacapp.runtime.kernel import announcing_compilation
from evacapp.text.message import tr, translated
from evacapp.text.wording import duration

_WORTH_SAYING = 30.0


def announcing() -> AbstractContextManager[None]:
    """Within the block, say so when kernels are first compiled."""
    return announcing_compilation(lambda: say(tr("Compiling for this computer; this is done once."), console=err))


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """A bar in a terminal. An ensemble that will be slow says so as soon as that is known, in a log too."""
    told: set[int] = set()
    with _bar(bars.TimeRemainingColumn()) as bar:
        task = bar.add_task(tr("Reading the building"), total=None)

        def show(state: Progress) -> None:
            title = tr("{scenario} ({model})", scenario=state.scenario, model=state.model)
            if not len(state.times):
                bar.reset(task, description=_step(state.part, state.parts, title))
                if state.resumed:
                    say(
                        tr(
                            "{title}: going on from the {resumed:,} runs that were stored.",
                            title=title,
                            resumed=state.resumed,
                        ),
                        console=err,
                    )
            bar.update(task, total=state.runs, completed=len(state.times))
            if state.remaining is not None and state.part not in told:
                told.add(state.part)
                if state.remaining > _WORTH_SAYING:
                    wait = duration(state.remaining)
                    say(
                        tr(
                            "{title}: {runs:,} runs will take about {wait}; --runs sets fewer.",
                            title=title,
                            runs=state.runs,
                            wait=wait,
                        ),
                        console=err,
                    )

        yield show


@contextmanager
def step_bar() -> Iterator[Callable[[int, int, str], None]]:
    """A bar that is told the steps done, their number, and what comes next. In a log each step is a line."""
    with _bar() as bar:
        task = bar.add_task("")

        def tell(done: int, steps: int, what: str) -> None:
            bar.update(task, completed=done, total=steps, description=translated(what))
            if not err.is_terminal:
                say(_step(done, steps, what), console=err)

        yield tell


def _bar(*more: bars.ProgressColumn) -> bars.Progress:
    columns = (bars.TextColumn("{task.description}", markup=False), bars.BarColumn(), bars.MofNCompleteColumn())
    return bars.Progress(*columns, *more, console=err, transient=True, disable=not err.is_terminal)


def _step(done: int, steps: int, title: str) -> str:
    return plain(tr("{number}/{steps} {title}", number=done + 1, steps=steps, title=title)).plain
