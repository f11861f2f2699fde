# PyInstaller's recipe: one folder with two programs, since a windowed one has no console on Windows.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

work = Path(workpath).parent
left_out = ("Lottie", "QuickTimeline", "WaylandCompositor", "Qt6Quick", "Qt6Qml", "VirtualKeyboard", "virtualkeyboard")
found = Analysis(
    [str(Path(SPECPATH, "start.py"))],
    datas=[*collect_data_files("evacapp"), *collect_data_files("ezdxf"), *copy_metadata("evacapp")],
    hiddenimports=[*collect_submodules("evacapp"), *collect_submodules("ezdxf.acc")],
    excludes=["tkinter", "readline", "pytest", "mypy", "IPython", "distributed", "dask", "PyQt5", "PyQt6"],
    module_collection_mode={"evacapp": "py"},  # numba names its cache after the kernels' source files
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)
archive = PYZ(found.pure)
icon = str(work / "evacapp.png") if sys.platform != "linux" else None
programs = [
    EXE(archive, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("evacapp-window", False), ("evacapp", True))
]
kept = [entry for entry in (*found.binaries, *found.datas) if not any(word in entry[0] for word in left_out)]
folder = COLLECT(*programs, kept, name="evacapp")
if sys.platform == "darwin":
    BUNDLE(folder, name="evacapp.app", icon=icon, info_plist={"LSBackgroundOnly": False})
