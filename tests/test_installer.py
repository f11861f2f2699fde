"""The build refuses code that is under the GPL, as each system names its files."""

import pytest

from installer.copyleft import refuse_gpl


@pytest.mark.parametrize(
    "path",
    [
        "PySide6/Qt/lib/libQt6Charts.so.6",
        "PySide6/QtGraphs.abi3.so",
        "PySide6/Qt6DataVisualization.dll",
        "PySide6/QtNetworkAuth.pyd",
        "PySide6/Qt/lib/QtHttpServer.framework/Versions/A/QtHttpServer",
        "PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so",
        "libQt6Quick3DUtils.so.6",
        "ifcopenshell/ifcopenshell_geometry_kernel_cgal.so",
    ],
)
def test_a_file_under_the_gpl_ends_the_build(path):
    allowed = ["libQt6Core.so.6", "libQt6FFmpegStub-va-drm.so.2", "PySide6/Qt6Gui.dll", "PySide6/QtSvg.abi3.so"]
    with pytest.raises(SystemExit, match=f"may be: {path}. Leave"):
        refuse_gpl([*allowed, path, "pyqtgraph/Qt/QtCore/__init__.pyi"])
