"""Reading DXF and DWG files. Nothing outside this package knows the format."""

from evacapp.importers.dxf.loading import read_drawing

__all__ = ["read_drawing"]
