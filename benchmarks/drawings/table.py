"""Import every drawing of a folder, and set out the scores."""

import json
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.drawings.scoring import Json, Score, refused, score
from evacapp.findings import InputError
from evacapp.study.editing.draft import draft_study


def imported(folder: Path, truth: Json) -> tuple[Score, str]:
    """A drawing's score with no settings, and why it was not imported, if it was not."""
    plan = folder / truth["file"]
    try:
        draft = draft_study(plan, study_path=plan).as_json()
    except InputError as error:
        return refused(truth), f"refused: {error.finding.code}"
    except Exception as error:  # One crash must not cost the scores of the others.
        return refused(truth), f"CRASHED: {error!r:.80}"
    return score(truth, draft), ""


def lines(folder: Path, *, only: Sequence[str] = (), errors: bool = False) -> Iterator[str]:
    """A Markdown table, line by line, of the drawings whose names hold any of the words in `only`, or of all."""
    truths = json.loads((folder / "truth.json").read_text(encoding="utf-8"))
    yield "| drawing | unit | storeys | exits found | false | stairs found | false | silent errors | s | |"
    yield "|---" * 10 + "|"
    scores, total = [], 0.0
    for truth in truths:
        if only and not any(word in truth["file"] for word in only):
            continue
        began = time.perf_counter()
        result, remark = imported(folder, truth)
        seconds = time.perf_counter() - began
        scores.append(result)
        total += seconds
        yield _row(truth["file"], [result], seconds, remark or "; ".join(result.errors if errors else []))
    silent = sum(bool(each.silent) for each in scores)
    yield _row(f"all {len(scores)}", scores, total, f"{silent} with a silent error")


def _row(name: str, scores: list[Score], seconds: float, remark: str) -> str:
    cells = [name]
    for right in ([each.unit_right for each in scores], [each.storeys_right for each in scores]):
        cells.append(("right" if right[0] else "wrong") if len(right) == 1 else f"{sum(right)}/{len(right)}")
    for tallies in ([each.exits for each in scores], [each.stairs for each in scores]):
        found, true, false = (sum(getattr(tally, key) for tally in tallies) for key in ("found", "true", "false"))
        cells += [f"{found}/{true}", str(false)]
    silent = Counter(kind for each in scores for kind in each.silent)
    cells += [", ".join(f"{count} {kind}" for kind, count in sorted(silent.items())) or "0", f"{seconds:.1f}", remark]
    return f"| {' | '.join(cells)} |"
