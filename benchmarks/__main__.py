import argparse
import importlib
import os
import platform

from benchmarks.measuring import HEADER

SUITES = {
    "rimea9": "RiMEA test 9 on one thread and on all, beside JuPedSim",
    "jobs": "the school with its design questions beside the first release, and the philharmonic beside JuPedSim",
    "scaling": "sigma-paper beside floorfieldmodel, large crowds, memory, and a whole job",
    "continuous": "Continuum Crowds, social force beside JuPedSim's, and fast marching beside scikit-fmm",
    "starting": "the first assessment on a computer, after pip and from a build in dist/",
    "window": "frame rates and stalls",
    "editing": "how soon an edit is on the plan",
    "view3d": "frame rates of the 3D view on software OpenGL (needs a display, or xvfb-run)",
    "importing": "a drawing of 50 MB beside ezdxf's reading of it, and how the cost grows",
    "plans": "the drawings in $EVACAPP_TEST_DATA/plans beside ezdxf (your own: python -m benchmarks.plans DRAWING)",
    "ifc": "a model beside ifcopenshell's meshing, and how the cost grows (your own: python -m benchmarks.ifc MODEL)",
}

if __name__ == "__main__":
    listing = "\n".join(f"{name:12}{about}" for name, about in SUITES.items())
    listing += "\n\nHow well drawings are recognised is measured apart: python -m benchmarks.drawings --help"
    parser = argparse.ArgumentParser(
        "python -m benchmarks", epilog=listing, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="the default is all of them")
    chosen = parser.parse_args().suites or list(SUITES)
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print(HEADER)
    for name in chosen:
        for row in importlib.import_module(f"benchmarks.{name}").rows():
            print(row, flush=True)
