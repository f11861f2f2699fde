"""The commands and their flags, and the exit statuses."""

import gc
import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from evacapp.cli.usage import run_command
from evacapp.findings import InputError
from evacapp.runtime.compiling.ahead import compile_ahead
from evacapp.runtime.version import VERSION
from evacapp.text.message import tr

OUR_FAULT, REFUSED, MISSED, INTERRUPTED = 1, 2, 3, 130

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=tr("Exit status: 0 done; 1 a fault of evacapp's; 2 input refused; 3 a criterion not met, or inconclusive."),
)

StudyFile = Annotated[
    Path, typer.Argument(metavar="FILE", help=tr("A study (.toml), a drawing, an IFC model or a text grid."))
]
People = Annotated[
    int | None, typer.Option(metavar="N", help=tr("With a drawing or a model: how many people are in it."))
]
Jobs = Annotated[int | None, typer.Option(metavar="J", min=1, max=1024, help=tr("Threads. The default is one a core."))]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help=tr("For the results."))]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help=tr("The ASET."))]
Runs = Annotated[str | None, typer.Option(metavar="N", help=tr('Runs of each scenario, or "auto".'))]
Docx = Annotated[bool, typer.Option("--docx", help=tr("Also write the report for Word, as report.docx."))]
Cluster = Annotated[str | None, typer.Option(metavar="ADDRESS", help=tr("A Dask scheduler that does the runs."))]


@app.callback(
    invoke_without_command=True, help=tr("Evacuation times from an architect's drawing, with a verdict and a report.")
)
def _start(
    context: typer.Context, version: Annotated[bool, typer.Option("--version", help=tr("Print the version."))] = False
) -> None:
    if version:
        print("evacapp", VERSION)
        raise typer.Exit
    if context.invoked_subcommand is None:
        _gui()


@app.command(
    "gui", help=tr("Open the window, with a study, drawing, model or text grid. With no command, evacapp does this.")
)
def _gui(file: Annotated[Path | None, typer.Argument(metavar="[FILE]")] = None) -> None:
    from evacapp.gui.launch import launch

    raise typer.Exit(launch(file))


@app.command("example", help=tr("List the examples, or copy one out."))
def _example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help=tr("The default is NAME."))
    ] = None,
) -> None:
    from evacapp.cli.terminal import print_table, say
    from evacapp.study.io.examples import copy_example, example_titles

    if name is None:
        print_table((tr("example"), tr("title")), example_titles().items(), left=2)
    else:
        say(tr("Wrote {path} and its drawings.", path=copy_example(name, output or Path(name))))


@app.command("import", help=tr("Draft a study from a drawing or a model, with a picture of what was understood."))
def _import_plan(
    plans: Annotated[
        list[Path],
        typer.Argument(
            metavar="PLAN...", help=tr("An IFC model, a DXF or DWG, or several drawings from the lowest storey up.")
        ),
    ],
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="STUDY.toml")] = None,
    json: Annotated[bool, typer.Option("--json", help=tr("Print what was understood, as JSON."))] = False,
    force: Annotated[bool, typer.Option("--force", help=tr("Replace a study that exists."))] = False,
) -> None:
    from evacapp.cli.import_plan import import_drawing

    import_drawing(plans, output, as_json=json, force=force)


@app.command("check", help=tr("Validate a study, rasterise it, and compare the grid with the plan."))
def _check(
    file: StudyFile,
    people: People = None,
    passages: Annotated[bool, typer.Option("--passages", help=tr("List every door and narrowing."))] = False,
    text_grid: Annotated[Path | None, typer.Option(metavar="FILE", help=tr("Write SIgMA.CA's text grid."))] = None,
) -> None:
    from evacapp.cli.check import check_study

    check_study(file, people=people, every_passage=passages, text_grid=text_grid)


@app.command("assess", help=tr("Run all scenarios; write summary.json, runs.csv and report.pdf."))
def _assess(
    file: StudyFile,
    output: Folder = Path("results"),
    people: People = None,
    time_limit: TimeLimit = None,
    runs: Runs = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help=tr("Of the random numbers."))] = None,
    model: Annotated[
        str | None, typer.Option(metavar="NAME", help=tr("sigma, sigma-paper, continuum, social-force; a,b; or all."))
    ] = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    lose_each: Annotated[
        bool, typer.Option("--lose-each", help=tr("Add each exit and each stair lost in turn."))
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help=tr("Write no PDF."))] = False,
    docx: Docx = False,
    trajectories: Annotated[bool, typer.Option("--trajectories", help=tr("Of the median and slowest runs."))] = False,
) -> None:
    if model and jobs != 1:
        compile_ahead(model.split(","))  # Before the libraries are loaded, as the study need not be read for it.
    from evacapp.api import load
    from evacapp.cli.assess import assess_and_write
    from evacapp.cli.progress import announcing
    from evacapp.study.io.study_file import changed

    with announcing():
        study = load(file, people=people, time_limit=time_limit)
        study = changed(study, "simulation", runs=runs, seed=seed, model=model)
        study = changed(study, "losses", exits=lose_each or None, stairs=lose_each or None)
        done = assess_and_write(
            study, output, jobs=jobs, cluster=cluster, report=not no_report, docx=docx, trajectories=trajectories
        )
    raise typer.Exit(0 if done.passes_by_every_model else MISSED)


@app.command("design", help=tr("Assess a study, rank its bottlenecks, and answer design questions."))
def _design(
    file: StudyFile,
    output: Folder = Path("results"),
    most_people: Annotated[bool, typer.Option("--most-people", help=tr("The most that meet the criterion."))] = False,
    least_width: Annotated[list[str] | None, typer.Option(metavar="EXIT", help=tr("The width that it needs."))] = None,
    sweep: Annotated[
        list[str] | None, typer.Option(metavar="KEY=1,2,3", help=tr("As groups.NAME.count=50,100"))
    ] = None,
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help=tr("The default is all of them."))] = None,
    people: People = None,
    time_limit: TimeLimit = None,
    runs: Runs = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    docx: Docx = False,
) -> None:
    from evacapp.api import load
    from evacapp.cli.assess import assess_and_write
    from evacapp.cli.design import print_design, with_questions
    from evacapp.cli.progress import announcing
    from evacapp.study.io.study_file import changed

    with announcing():
        study = changed(load(file, people=people, time_limit=time_limit), "simulation", runs=runs)
        study = with_questions(
            study, most_people=most_people, widths=least_width or [], sweeps=sweep or [], scenario=scenario
        )
        done = assess_and_write(study, output, jobs=jobs, cluster=cluster, report=True, docx=docx, trajectories=False)
    print_design(done)
    raise typer.Exit(0 if done.passes_by_every_model else MISSED)


@app.command("report", help=tr("Write the report of stored results again, without running."))
def _report(
    results: Annotated[Path, typer.Argument(metavar="RESULTS.evac", help=tr("The results, or their folder."))],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help=tr("A folder, or a .pdf or .docx file. The default is the results' folder."),
        ),
    ] = None,
    docx: Docx = False,
    language: Annotated[str | None, typer.Option(metavar="CODE", help=tr("As en or ru."))] = None,
    units: Annotated[str | None, typer.Option(metavar="si|us", help=tr("SI or US customary units."))] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="FILE", help=tr("Your Word template. It implies --docx."))
    ] = None,
    study: Annotated[
        Path | None, typer.Option(metavar="STUDY.toml", help=tr("Take the title and [report] as they now stand there."))
    ] = None,
) -> None:
    from evacapp.api import load
    from evacapp.cli.report import report_again
    from evacapp.report.options import ReportOptions

    options = ReportOptions(language, units, template, load(study) if study else None)
    report_again(results, output, options, docx=docx or template is not None)


@app.command(
    "verify", help=tr("Run the published test cases; write verification.json and a PDF. All of them take some minutes.")
)
def _verify(
    output: Folder = Path("verification"),
    quick: Annotated[bool, typer.Option("--quick", help=tr("Only the cases that take a second or two."))] = False,
    model: Annotated[str, typer.Option(metavar="NAME", help=tr("One model, a,b, or all."))] = "all",
    jobs: Jobs = None,
) -> None:
    from evacapp.cli.verify import verify_and_write

    raise typer.Exit(0 if verify_and_write(output, model=model, quick=quick, jobs=jobs) else MISSED)


@app.command("reproduce", help=tr("Run a report again from the PDF alone, and say whether the figures agree."))
def _reproduce(report: Annotated[Path, typer.Argument(metavar="REPORT.pdf")], jobs: Jobs = None) -> None:
    from evacapp.cli.progress import announcing
    from evacapp.cli.reproduce import reproduce_report

    with announcing():
        raise typer.Exit(0 if reproduce_report(report, jobs=jobs) else MISSED)


def main() -> None:
    """Run the command line, and turn any error into one message and an exit status.

    With `EVACAPP_DEBUG` set, a fault of our own shows its traceback.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(200_000)  # Loading the libraries makes many objects and no garbage.
    try:
        run_command(app)
    except InputError as error:
        _fail(str(error), REFUSED)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        _fail(tr("there is not enough memory. Close other programs, or use fewer threads with --jobs."), OUR_FAULT)
    except Exception as error:
        if os.environ.get("EVACAPP_DEBUG"):
            raise
        _fail(
            tr(
                "evacapp has a fault of its own ({kind}: {error}). Please report it, with what EVACAPP_DEBUG=1 prints.",
                kind=type(error).__name__,
                error=error,
            ),
            OUR_FAULT,
        )
    finally:
        gc.freeze()  # Sweeping all the libraries' objects on the way out would take a noticeable time.


def _fail(message: str, status: int) -> None:
    from evacapp.cli.terminal import err, say

    say(message, label="error", console=err)
    sys.exit(status)
