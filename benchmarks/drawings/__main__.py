import argparse
import importlib.util
from pathlib import Path

from benchmarks.drawings import __doc__ as about

if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.drawings", description=about)
    commands = parser.add_subparsers(dest="command", required=True)
    scoring = commands.add_parser("score", help="import the drawings of a folder and compare them with its truth.json")
    scoring.add_argument("folder", type=Path)
    scoring.add_argument("only", nargs="*", metavar="WORD", help="only the drawings with one of these in their names")
    scoring.add_argument("--errors", action="store_true", help="list each error, with its place in drawing units")
    generating = commands.add_parser("generate", help="write drawings by seed to OUT/tuning and OUT/held-out")
    generating.add_argument("out", type=Path, metavar="OUT")
    generating.add_argument("--count", type=int, default=60, help="how many buildings")
    generating.add_argument("--first", type=int, default=0, help="the first seed")
    cutting = commands.add_parser("cut", help="cut plans from IFC models into the same two folders; needs ifcopenshell")
    cutting.add_argument("folder", type=Path, metavar="IFC_FOLDER", help="the models, and their models.json")
    cutting.add_argument("out", type=Path, metavar="OUT")
    cutting.add_argument("names", nargs="*", metavar="MODEL", help="without its extension; the default is all")
    given = parser.parse_args()
    if given.command == "score":
        from benchmarks.drawings.table import lines

        if not (given.folder / "truth.json").is_file():
            parser.error(f"{given.folder} has no truth.json")
        for line in lines(given.folder, only=given.only, errors=given.errors):
            print(line, flush=True)
    elif given.command == "generate":
        from benchmarks.drawings.generating import generate

        generate(given.out, range(given.first, given.first + given.count))
    else:
        from benchmarks.drawings.cutting import cut

        if not (given.folder / "models.json").is_file():
            parser.error(f"{given.folder} has no models.json")
        if not importlib.util.find_spec("ifcopenshell"):
            parser.error("cutting needs ifcopenshell: pip install ifcopenshell")
        cut(given.folder, given.out, given.names)
