"""Build the self-contained app for this system into dist/. installer/README.md says how to run it."""

import importlib.metadata
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement

from evacapp import __version__
from evacapp.runtime.compiling.processors import BASELINE, runs_here

HERE = Path(__file__).resolve().parent
WORK, DIST = HERE.parent / "build", HERE.parent / "dist"
APP = DIST / "evacapp"
_DESKTOP = """\
[Desktop Entry]
Type=Application
Name=evacapp
Comment=Evacuation times from an architect's drawing
Exec=/opt/evacapp/evacapp-window gui %f
Icon=evacapp
Categories=Science;Engineering;
"""
_CONTROL = """\
Package: evacapp
Version: {version}
Architecture: {machine}
Maintainer: The evacapp developers
Section: science
Priority: optional
Installed-Size: {size}
Depends: libc6 (>= {libc}), libegl1, libgl1, libxcb1, libfontconfig1
Recommends: libgl1-mesa-dri, libglx-mesa0
Description: Evacuation times from an architect's drawing, with a verdict and a report
"""
_NOTICE = """\
evacapp {version} comes with the libraries below, whose licences are in this folder.

Qt, PySide6 and IfcOpenShell are used under the GNU LGPL 3, and FFmpeg, GEOS and Open CASCADE Technology under the
GNU LGPL 2.1.
They are separate files in _internal, which you may replace with builds of your own. Their sources are at
download.qt.io, ffmpeg.org, ifcopenshell.org, libgeos.org and dev.opencascade.org.
IfcOpenShell also brings Manifold and RocksDB,
under the Apache License 2.0, and Boost, under the Boost Software License 1.0. Its parts that use CGAL are left out.
lxml, which python-docx uses, holds libxml2, libxslt and, under the GNU LGPL 2.1, libiconv. Its files in _internal may
be replaced too, and their sources are at lxml.de and gnu.org/software/libiconv.
A Linux build also holds libraries of the system that it was built on, under that system's licences.

"""


def draw_icon(path: Path) -> None:
    """Write the app's icon as a PNG of 256 pixels."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from PySide6.QtCore import QRectF, Qt
    from PySide6.QtGui import QColor, QGuiApplication, QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    from evacapp.gui.icons import svg

    QGuiApplication.instance() or QGuiApplication([])
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor("#00753a"))
        painter.drawRoundedRect(8, 8, 240, 240, 44, 44)
        QSvgRenderer(svg("app", "white")).render(painter, QRectF(36, 36, 184, 184))
    image.save(str(path))


def write_notices(folder: Path) -> None:
    """The licence of everything that evacapp depends on, directly or not; and of Python."""
    shutil.copytree(HERE / "licences", folder)
    found: dict[str, importlib.metadata.Distribution] = {}
    waiting = ["evacapp", "ifcopenshell"]
    while waiting:
        package = importlib.metadata.distribution(waiting.pop())
        if found.setdefault(package.name, package) is package:
            needs = map(Requirement, package.requires or ())
            waiting += [need.name for need in needs if not need.marker or need.marker.evaluate({"extra": ""})]
    del found["evacapp"]
    for name, package in found.items():
        texts = [f for f in package.files or () if f.name.upper().startswith(("LICEN", "COPYING", "NOTICE"))]
        stated = package.metadata.get("License-Expression") or package.metadata.get("License") or ""
        parts = [
            stated.encode(),
            *(Path(str(f.locate())).read_bytes() for f in texts if f.suffix not in (".py", ".pyc")),
        ]
        (folder / f"{name}.txt").write_bytes(b"\n\n".join(parts))
    python = next(
        path for home in (Path(os.__file__).parent, Path(sys.base_prefix)) if (path := home / "LICENSE.txt").exists()
    )
    shutil.copy(python, folder / "Python.txt")
    listing = "".join(f"{name} {found[name].version}\n" for name in sorted(found, key=str.casefold))
    (folder / "README.txt").write_text(_NOTICE.format(version=__version__) + listing, "utf-8")


def compile_kernels(folder: Path) -> None:
    """Make the cache that the app ships with, for the baseline processor and not for the builder's."""
    if not runs_here(BASELINE):
        raise SystemExit(f"The kernels are run as they are compiled, so the builder must be an {BASELINE.name}.")
    shutil.rmtree(folder, ignore_errors=True)
    target = {"EVACAPP_CACHE": str(folder), "NUMBA_CPU_NAME": BASELINE.name, "NUMBA_CPU_FEATURES": BASELINE.features}
    subprocess.run([sys.executable, HERE / "kernels.py"], check=True, env=_without_numba_settings() | target)
    for lock in folder.rglob("*.lock"):
        lock.unlink()


def try_out(program: Path) -> None:
    """Assess an example with the built app as on a new computer, and end the build if it has to compile."""
    with tempfile.TemporaryDirectory() as folder:
        given = _without_numba_settings() | {"EVACAPP_CACHE": str(Path(folder, "cache"))}
        for arguments in ("example small-hall -o .", "assess study.toml --model sigma --runs 20 --docx -o ."):
            done = subprocess.run([program, *arguments.split()], cwd=folder, env=given, capture_output=True)
            if done.returncode not in (0, 3):
                raise SystemExit(f"evacapp {arguments} failed: {done.stderr.decode(errors='replace')}")
        if compiled := sorted(path.name for path in Path(folder).rglob("*.nbc")):
            raise SystemExit(f"The app did not find these among its kernels: {', '.join(compiled)}")


def _without_numba_settings() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}


def build_deb() -> None:
    """Pack the built app as a Debian package."""
    root = WORK / "deb"
    shutil.rmtree(root, ignore_errors=True)
    shutil.copytree(APP, root / "opt/evacapp", symlinks=True)
    machine = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    size = sum(path.lstat().st_size for path in APP.rglob("*")) // 1024
    files = {
        "DEBIAN/control": _CONTROL.format(
            version=__version__, machine=machine, size=size, libc=platform.libc_ver()[1]
        ).encode(),
        "usr/share/applications/evacapp.desktop": _DESKTOP.encode(),
        "usr/share/icons/hicolor/256x256/apps/evacapp.png": (WORK / "evacapp.png").read_bytes(),
    }
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    (root / "usr/bin").mkdir()
    (root / "usr/bin/evacapp").symlink_to("/opt/evacapp/evacapp")
    target = DIST / f"evacapp_{__version__}_{machine}.deb"
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zgzip", "-z6", "--build", root, target], check=True)


def main() -> None:
    """Build the app, and pack it for this system."""
    WORK.mkdir(exist_ok=True)
    draw_icon(WORK / "evacapp.png")
    compile_kernels(WORK / "compiled")
    options = ["--noconfirm", "--log-level", "WARN", "--workpath", WORK, "--distpath", DIST]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, HERE / "evacapp.spec"], check=True, cwd=WORK)
    try_out(DIST / "evacapp.app/Contents/MacOS/evacapp" if sys.platform == "darwin" else APP / "evacapp")
    write_notices(APP / "licences")
    name = str(DIST / f"evacapp-{__version__}-{platform.system().lower()}-{platform.machine().lower()}")
    if sys.platform == "win32":
        shutil.make_archive(name, "zip", DIST, APP.name)
        subprocess.run(["iscc", f"/DVersion={__version__}", HERE / "evacapp.iss"], check=True)
    elif sys.platform == "darwin":
        shutil.copytree(APP / "licences", DIST / "evacapp.app/Contents/Resources/licences")
        subprocess.run(["codesign", "--force", "--deep", "--sign", "-", DIST / "evacapp.app"], check=True)
        subprocess.run(["hdiutil", "create", "-ov", "-srcfolder", DIST / "evacapp.app", f"{name}.dmg"], check=True)
    else:
        subprocess.run(["tar", "-czf", f"{name}.tar.gz", "-C", DIST, APP.name], check=True)
        if shutil.which("dpkg-deb"):
            build_deb()


if __name__ == "__main__":
    main()
