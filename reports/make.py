"""Write the examples' reports into this folder: python reports/make.py"""

from pathlib import Path

import evacapp

HERE = Path(__file__).parent

if __name__ == "__main__":
    for study in sorted((HERE.parent / "floorplans").glob("*/study.toml")):
        assessment = evacapp.assess(evacapp.load(study))
        evacapp.write_report(assessment, HERE / f"{study.parent.name}.pdf")
        for outcome in assessment.outcomes:
            print(
                f"{study.parent.name}, {outcome.name} ({outcome.model}): {outcome.time.mean:.1f} s, {outcome.verdict}"
            )
