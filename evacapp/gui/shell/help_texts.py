"""What the Help menu shows."""

from evacapp.runtime.version import VERSION
from evacapp.text.message import joined, tr

_STEPS = (
    tr("1. Open an architect's DXF, DWG or IFC, or a drawing of each storey at once. Answer the Review's questions."),
    tr("2. Add people in the Occupancy tab: select rooms, and type a number or choose a use."),
    tr("3. State the detection, alarm and pre-movement times, and the ASET."),
    tr("4. Press Run, and read each scenario's verdict."),
    tr("5. Export the report."),
)
_ADVICE = tr(
    "Click a room, door or stair to change it. To try a design option, press “Scenario” and edit as usual. Point at "
    "any setting to read what it means. The button at the bottom right says what is left to do."
)
_PROGRAM = (
    tr("Evacuation times from an architect's drawing, with a verdict and a report."),
    tr("It uses Qt through PySide6, under the GNU Lesser General Public License 3."),
    tr("The program is written in English. Its other languages are model-translated."),
)
GUIDE = joined([joined(_STEPS, "\n"), _ADVICE], "\n\n")
ABOUT = joined([tr("evacapp {version}", version=VERSION), joined(_PROGRAM, "\n")], "\n\n")
