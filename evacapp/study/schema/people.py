"""The study's tables for people: who they are, where they are, when they start and where they go."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from evacapp.study.schema.behaviour.conduct import GroupConduct
from evacapp.study.schema.behaviour.errands import ErrandKeys
from evacapp.study.schema.distributions import Delay, Distribution, Speed, constant, within
from evacapp.study.schema.fields import Area, Line, Name, Names, Number, Point, Positive, StudyTable, Whole
from evacapp.study.schema.mchs.mobility import in_latin
from evacapp.study.schema.presets import LOADS, MIXES, PROFILES
from evacapp.text.message import in_english, tr, translated
from evacapp.text.wording import suggestion

MOST_PEOPLE = 500_000
USUAL_SPEED = 1.19
USUAL_FOOTPRINT = 0.125
"""The plan area (m²) of an adult in winter clothes, by MChS order 382."""


def _bounded(count: Distribution) -> Distribution:
    if count.limits[1] > MOST_PEOPLE:
        raise ValueError(tr("a head count that is drawn needs a max, so that everybody is sure to fit"))
    return within(count, 0, MOST_PEOPLE, "people")


def _known_load(name: str) -> str:
    if name not in LOADS:
        raise ValueError(tr("is neither a number (m² a person) nor a preset. {hint}", hint=suggestion(name, LOADS)))
    return name


def _as_shares(given: Any) -> Any:
    shares = MIXES.get(given, {given: 1.0}) if isinstance(given, str) else given
    if not isinstance(shares, dict):
        return shares
    if len(latin := {in_latin(name): share for name, share in shares.items()}) < len(shares):
        raise ValueError(tr("names one mobility group twice, with a Latin and a Cyrillic M; keep one"))
    return latin


# The tags are blank or spaces, so that they leave no word in a message.
Count = Annotated[
    Annotated[Whole, Field(ge=0, le=MOST_PEOPLE), Tag(" ")]
    | Annotated[Distribution, AfterValidator(_bounded), Tag("  ")],
    Discriminator(lambda given: "  " if isinstance(given, dict | Distribution) else " "),
]
LoadFactor = Annotated[
    Annotated[Number, Field(ge=0.01), Tag(" ")] | Annotated[str, AfterValidator(_known_load), Tag("  ")],
    Discriminator(lambda given: "  " if isinstance(given, str) else " "),
]


def _changed_source(source: str) -> str:
    return tr("changed in the study from {source}", source=source)


class Profile(StudyTable):
    """A kind of person. One that has a preset's name changes that preset."""

    name: Name
    speed: Speed = constant(USUAL_SPEED)
    speed_down: Speed | None = None
    speed_up: Speed | None = None
    speed_ramp: Speed | None = None
    stairs: bool = True
    source: str = ""
    width: Annotated[Number, Field(ge=0.2, le=3)] | None = None
    footprint: Annotated[Number, Field(ge=0.02, le=5)] = USUAL_FOOTPRINT

    @property
    def access(self) -> tuple[bool, float]:
        """What decides where they can go: whether they take stairs, and their width (m), or 0 for any open gap."""
        return self.stairs, self.width or 0.0

    @model_validator(mode="before")
    @classmethod
    def _from_preset(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(given.get("name"), str) and in_latin(given["name"]) in PROFILES:
            given = given | {"name": in_latin(given["name"])}
            preset = PROFILES[given["name"]]
            changed = {"source": in_english(_changed_source(preset["source"]))} if len(given) > 1 else {}
            return in_english(preset) | changed | given  # A study is the same in every language.
        return given

    @property
    def origin(self) -> str:
        """Where its figures come from: `source`, which is in the current language if a preset supplied it."""
        preset = PROFILES.get(self.name, {}).get("source", "")
        return next(
            (each for each in (translated(preset), _changed_source(preset)) if in_english(each) == self.source),
            self.source,
        )


class Times(StudyTable):
    """Seconds from ignition to detection, from then to the alarm, and from then until somebody sets off."""

    detection: Delay | None = None
    alarm: Delay | None = None
    pre_evacuation: Delay | None = None


class LocalTimes(Times):
    """The times for whoever starts in some rooms or on some floors, whatever their group states."""

    floor: Names = ()
    room: Names = ()

    @model_validator(mode="after")
    def _has_a_place(self) -> Self:
        if not self.floor and not self.room:
            raise ValueError(tr("needs a room or a floor"))
        return self


class Timeline(Times):
    """The times of groups that state none. Of `places` that overlap, the later holds."""

    places: tuple[LocalTimes, ...] = ()
    source: str = ""


class GroupKeys(StudyTable):
    """A group's first keys: who they are, where, and which way they walk."""

    name: Name
    count: Count | None = None
    density: Annotated[Positive, Field(le=100)] | None = None
    load_factor: LoadFactor | None = None
    floor: Names = ()
    area: Area | None = None
    room: Names = ()
    each_room: bool = False
    seats: bool = False
    positions: tuple[Point, ...] = ()
    file: Name | None = None
    profile: Annotated[dict[Name, Positive], BeforeValidator(_as_shares)] = Field(default_factory=dict)
    speed: Speed = constant(USUAL_SPEED)
    detection: Delay | None = None
    alarm: Delay | None = None
    pre_evacuation: Delay | None = None
    exit: Names = ()
    choice: Literal["nearest", "quickest"] = "nearest"
    exit_shares: dict[Name, Annotated[Positive, Field(le=1)]] = Field(default_factory=dict)
    via: Annotated[tuple[Point | Line, ...], Field(max_length=20)] = ()
    source: str = ""

    @model_validator(mode="after")
    def _is_counted_once(self) -> Self:
        sizes = [key for key in ("count", "density", "load_factor") if getattr(self, key) is not None]
        if len(sizes) > 1:
            raise ValueError(tr("has both {key} and {other}; keep one", key=sizes[0], other=sizes[1]))
        if self.file and (sizes or self.positions or self.area or self.room or self.seats):
            raise ValueError(
                tr("its file says how many people there are and where, so it takes no other count or place")
            )
        if not sizes and not self.seats and not self.positions and not self.file:
            raise ValueError("needs a count, a density (people/m²) or a load_factor (m² a person)")
        if self.positions and (self.area or self.room or self.seats):
            raise ValueError(tr("positions cannot be combined with area, room or seats"))
        if self.each_room and (self.area or not self.room):
            raise ValueError(tr('each_room needs room = ["…"], and no area'))
        if (self.positions or self.seats) and sizes not in ([], ["count"]):
            raise ValueError(tr("people on seats or at positions are counted, so {key} does not apply", key=sizes[0]))
        return self

    @model_validator(mode="after")
    def _has_one_way_to_choose(self) -> Self:
        if sum(self.exit_shares.values()) > 1 + 1e-6:
            raise ValueError(tr("exit_shares add up to over 1; they are shares such as 0.6"))
        if self.via and self.choice == "quickest":
            raise ValueError(tr("people who follow waypoints cannot choose the quickest exit; remove via or choice"))
        if self.profile and "speed" in self.model_fields_set:
            raise ValueError(tr("has both profile and speed; keep one, or change the profile in [[profiles]]"))
        return self


class Group(GroupConduct, ErrandKeys, GroupKeys):
    """People who share a place, a speed, a start time and a route. With `floor`, the group is on each floor named."""

    @model_validator(mode="after")
    def _keys_go_together(self) -> Self:
        if self.positions and not self.arrives and self.count not in (None, len(self.positions)):
            raise ValueError(tr("there are {number} positions, so leave count out", number=len(self.positions)))
        if self.party_size and (self.needs_help or self.arrives):
            raise ValueError(tr("people who are helped, or arrive during the run, cannot be in parties"))
        if self.via and self.itinerary:
            raise ValueError(tr("has both via and an itinerary; make the via points stops of the itinerary"))
        return self
