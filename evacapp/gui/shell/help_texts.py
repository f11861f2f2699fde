"""What the Help menu shows."""

from evacapp.runtime.version import VERSION
from evacapp.text.message import joined, tr

_STEPS = (
    tr(
        "1. Open an architect's DXF, DWG or IFC, or a drawing of each storey at once. In the Drawing panel check the "
        "unit, the exits, the stairs and the layers, and tick that you have."
    ),
    tr("2. Add people: to the whole building, or room by room with the Fill tool. Set their number on the right."),
    tr("3. State the detection, alarm and pre-evacuation times, and the time allowed."),
    tr("4. Press Run, and read each scenario's verdict."),
    tr("5. Export the report."),
)
_ADVICE = tr(
    "Point at any setting to read what it means. The list of problems says what is still wrong; click one to see "
    "its place."
)
_PROGRAM = (
    tr("Evacuation times from an architect's drawing, with a verdict and a report."),
    tr("It uses Qt through PySide6, under the GNU Lesser General Public License 3."),
)
GUIDE = joined([joined(_STEPS, "\n"), _ADVICE], "\n\n")
ABOUT = joined([tr("evacapp {version}", version=VERSION), joined(_PROGRAM, "\n")], "\n\n")
