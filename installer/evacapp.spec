# PyInstaller's recipe: one folder with two programs, since a windowed one has no console on Windows.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata, get_package_paths

sys.path.insert(0, SPECPATH)
from copyleft import is_unwanted, refuse_gpl

work = Path(workpath).parent
# ifcopenshell loads these by name. Its other plug-ins stay out: the CGAL kernels and svgfill are under the GPL.
ifc_plugins = ("parse_schema_*", "geometry_mapping_*", "geometry_kernel_opencascade.*", "geometry_kernel_manifold.*")
ifc_folder = Path(get_package_paths("ifcopenshell")[1])
ifc_libraries = []
for pattern in ifc_plugins:
    if not (libraries := sorted(ifc_folder.glob(f"*ifcopenshell_{pattern}"))):
        raise SystemExit(f"{ifc_folder} has no library ifcopenshell_{pattern}")
    ifc_libraries += [(str(library), "ifcopenshell") for library in libraries]
ifc_data = collect_data_files("ifcopenshell", includes=["util/**/*.json", "util/**/*.ifc"])
# It imports these on meeting an attribute that an entity lacks, and failing that would run a script to compile them.
ifc_rules = [f"ifcopenshell.express.rules.{schema}" for schema in ("IFC2X3", "IFC4", "IFC4X3_ADD2")]
# python-docx finds these by "parts/../templates", so its modules must be files too.
word_data = collect_data_files("docx", includes=["templates/*.*"])
# Our own data are the glossary, the labels, the catalogues and Word's styles. Babel's pickles name its modules.
language_data = collect_data_files("babel")
language_modules = ["babel.dates", "babel.numbers", "babel.plural"]
found = Analysis(
    [str(Path(SPECPATH, "start.py"))],
    binaries=ifc_libraries,
    datas=[
        *collect_data_files("evacapp"), *collect_data_files("ezdxf"), *word_data, *language_data, *ifc_data,
        *copy_metadata("evacapp"), (str(work / "compiled"), "compiled"),
    ],
    hiddenimports=[
        *collect_submodules("evacapp"), *collect_submodules("ezdxf.acc"), *language_modules, *ifc_rules,
        "PySide6.QtMultimedia",
    ],
    excludes=["tkinter", "readline", "pytest", "mypy", "IPython", "distributed", "dask", "PyQt5", "PyQt6"],
    # The kernels and the results are stamped with our source files, and a library under the LGPL must be replaceable.
    module_collection_mode={"evacapp": "pyz+py", "docx": "py", "ifcopenshell": "py"},
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)
archive = PYZ(found.pure)
icon = str(work / "evacapp.png") if sys.platform != "linux" else None
programs = [
    EXE(archive, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("evacapp-window", False), ("evacapp", True))
]
kept = [entry for entry in (*found.binaries, *found.datas) if not is_unwanted(entry[0])]
if sys.platform != "win32":  # ifcopenshell is loaded through links in _internal, and looks for its plug-ins beside them.
    names = {Path(library).name for library, _ in ifc_libraries} - {entry[0] for entry in kept}
    kept += [(name, f"ifcopenshell/{name}", "SYMLINK") for name in sorted(names)]
refuse_gpl(entry[0] for entry in kept)
folder = COLLECT(*programs, kept, name="evacapp")
if sys.platform == "darwin":
    BUNDLE(folder, name="evacapp.app", icon=icon, info_plist={"LSBackgroundOnly": False})
