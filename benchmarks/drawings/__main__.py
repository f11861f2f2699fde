import argparse
from pathlib import Path

from benchmarks.drawings import __doc__ as about

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.drawings", description=about)
    commands = parser.add_subparsers(dest="command", required=True)
    scoring = commands.add_parser("score", help="import the drawings of a folder and compare them with its truth.json")
    scoring.add_argument("folder", type=Path)
    scoring.add_argument("only", nargs="*", metavar="WORD", help="only the drawings with one of these in their names")
    scoring.add_argument("--errors", action="store_true", help="list each error, with its place in drawing units")
    given = parser.parse_args()
    if given.command == "score":
        from benchmarks.drawings.table import lines

        if not (given.folder / "truth.json").is_file():
            parser.error(f"{given.folder} has no truth.json")
        for line in lines(given.folder, only=given.only, errors=given.errors):
            print(line, flush=True)
