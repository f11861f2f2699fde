"""What a stored file holds of each class, and under which keys.

These keys are the file format, and never change. A field may be moved, renamed or added in the code: a renamed one is
written here as `key=attribute`, and one that is added needs a default, so that older files still open.
"""

from evacapp.building import Absorber, Belt, Building, Door, Floor, Landing, Lane, Lift, Room, Seat, Slope, Stair, Tier
from evacapp.ensemble.replay import Moment
from evacapp.ensemble.tally import Tally
from evacapp.findings import Finding, Place
from evacapp.grid.frame import Frame
from evacapp.handcalc.fire_risk import ControlPointResult, FireRisk, RiskFactors
from evacapp.handcalc.klote import FloorTrips, RoundTrips
from evacapp.handcalc.network import Calculation, Segment
from evacapp.results.analyses import Bottleneck, CodeCheck, FloorExits, Measurement, Travel
from evacapp.results.assessment import Answer, Assessment, Clearing, Occupants, Outcome, PassageUse, TriedValue
from evacapp.results.behaviour.doses import Dose
from evacapp.results.behaviour.errands import Arrival, ErrandResults, LiftUse, StopUse, TeamUse
from evacapp.results.bundle import ReportedOutcome, ReproductionBundle
from evacapp.results.crowding.head_counts import HeadCounts
from evacapp.results.judgement import Judgement, PlaceMargin, UntenableStays
from evacapp.results.maps import Maps
from evacapp.results.working_files import RemoteTask, SavedRuns
from evacapp.scenario.hazard.condition_history import ConditionHistory
from evacapp.scenario.hazard.conditions import Hazard
from evacapp.scenario.hazard.dose_field import DoseField
from evacapp.scenario.input_cache import InputCache

_KEYS = {  # not translated
    Assessment: """study outcomes findings files inputs version created stock=input_cache travel floor_exits answers
        shifted stamp code_checks""",
    Outcome: """scenario model model_title parameters building criteria confidence judgement screening findings
        occupants passages clearings rows maps moments extras bottlenecks calculations measurements model_error
        rule_notes flow_scatter steady_time errands station_calculations doses dose_notes head_counts
        places exposure fire_risk""",
    PlaceMargin: "kind name floor aset rset margin cause together",
    UntenableStays: "runs places longest",
    HeadCounts: "run names kinds counts",
    FireRisk: "factors points jam probability risk runs_needed groups doubts departures doors_shut",
    RiskFactors: "frequency presence sprinklers fire_alarm warning_system smoke_control",
    ControlPointResult: "name place start movement blocking origin probability cause",
    ErrandResults: "lifts teams stops arrivals",
    LiftUse: "name cars closed people trips fullest mean_wait longest_wait gave_up last_out by_hand sheet",
    RoundTrips: "floors recall walk_out time",
    FloorTrips: "floor rise places trips leg standing time",
    TeamUse: "name staff clients people unaided most_trips staff_time last_set_off last_out",
    StopUse: "group stop visits missed longest_queue last",
    Arrival: "group last",
    Judgement: "verdict reason margin exceeding runs_needed",
    Finding: "code severity message place values unconfirmed",
    Place: "floor x y",
    Occupants: "name floor place count speed warning pre_evacuation route sources room",
    PassageUse: "name kind place width capacity closed people first last",
    Clearing: "kind name floor mean latest time_limit",
    Maps: "levels frames level square values",
    Frame: "origin angle shape",
    Moment: "time person group level xy",
    Bottleneck: "name place width capacity waiting share",
    Calculation: "method time units segments steps",
    Segment: "name people length width density flow speed time counted",
    Measurement: "name figures series",
    Travel: "floor room metres line",
    FloorExits: "floor people exits width flow_without_largest needed capacity capacity_without_largest passed faults",
    CodeCheck: "scenario code travel_limit floors too_far narrow_doors shuts not_tested code_name",
    Answer: "title axis value words probes",
    TriedValue: "value time margin verdict in_full doses scenario place safety_factor required_margin",
    Building: "floors stairs lifts",
    Lift: "name landings discharge",
    Floor: """name walkable outline elevation rooms doors exits refuges openings seats lanes slopes absorbers linework
        tiers""",
    Room: "name area anchor use occupancy",
    Door: "name line width guessed leaves self_closing towards opens_at closes_at max_flow kind",
    Seat: "at stand",
    Lane: "line gap",
    Slope: "name kind area riser tread uphill base",
    Tier: "area height",
    Absorber: "name lines emitter",
    Stair: """name width riser tread landings landing_length kind flights protected floor_share exit_width exit_drop
        max_flow storage_density discharge path shape belt""",
    Belt: "speed running walking stops_at restarts_at restart_direction",
    Landing: "floor door",
    InputCache: "buildings texts hazards",
    Hazard: "untenable cause known interval smoky slowing findings points doses history",
    ConditionHistory: "times values column places",
    DoseField: "times rates column known used patchy nil doubt reasons",
    Dose: """key method limit verdict design bounds worst over unknown people group place room used missing
        convective_only caveat""",
    ReproductionBundle: "study stock=input_cache files version claims answers stamp",
    ReportedOutcome: "scenario model times verdict",
    RemoteTask: "stamp study input_cache scenario variant scale model",
    SavedRuns: "tallies",
    Tally: "rows sums peaks",
}
STORED_FIELDS: dict[type, dict[str, str]] = {
    kind: {entry.partition("=")[0]: entry.rpartition("=")[2] for entry in entries.split()}
    for kind, entries in _KEYS.items()
}
"""For each class, the attribute that each stored key stands for."""
