"""What keeps code that is under the GPL out of the app."""

import re
from collections.abc import Iterable
from pathlib import PurePath

# Qt adds modules under the GPL with most releases, so any that is not known to be under the LGPL is refused.
_QT_UNDER_LGPL = {
    *("Concurrent", "Core", "DBus", "Gui", "Multimedia", "MultimediaWidgets", "Network", "OpenGL", "OpenGLWidgets"),
    *("Pdf", "PrintSupport", "Qml", "QmlMeta", "QmlModels", "QmlWorkerScript", "Quick", "Svg", "Test", "Widgets"),
    *("EglFSDeviceIntegration", "EglFsKmsGbmSupport", "EglFsKmsSupport", "FFmpegStub", "XcbQpa"),
    *("WaylandClient", "WaylandEglClientHwIntegration", "WlShellIntegration"),
}
_QT_MODULE = re.compile(r"(?:lib)?Qt6?([A-Z0-9][A-Za-z0-9]*)(?:-[\w-]+)?\.(?:so|dll|framework|abi3|pyd|dylib)")
_QT_UNDER_GPL = re.compile(r"lottie|quicktimeline|waylandcompositor|quick3d|virtualkeyboard", re.IGNORECASE)
_CGAL = re.compile(r"ifcopenshell_geometry_(kernel_cgal|svgfill)")


def is_unwanted(path: str) -> bool:
    """Whether a file is of a Qt module under the GPL that PyInstaller brings along, for a plug-in that we never use."""
    return bool(_QT_UNDER_GPL.search(path))


def refuse_gpl(paths: Iterable[str]) -> None:
    """End the build if any of the app's files is under the GPL, or may be."""
    if found := sorted(path for path in paths if is_unwanted(path) or _CGAL.search(path) or _is_unknown_qt(path)):
        raise SystemExit(
            f"These are under the GPL, or may be: {', '.join(found)}. Leave them out of the app or, if Qt offers them "
            "under the LGPL, list them in installer/copyleft.py."
        )


def _is_unknown_qt(path: str) -> bool:
    return any((named := _QT_MODULE.match(part)) and named[1] not in _QT_UNDER_LGPL for part in PurePath(path).parts)
