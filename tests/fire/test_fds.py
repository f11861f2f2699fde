"""Reading FDS runs. Unless a test says otherwise the smoke passes its limit between the frames at 100 and 102 s."""

import numpy as np
import pytest

import evacapp
from evacapp.assessment.pipeline import file_hashes
from evacapp.findings import InputError
from evacapp.report.compose import compose
from evacapp.report.sections.inputs.fire import conditions
from tests.fire.runs import EVERY_2_S, Slice, aset, room_case, room_study, smoke, warnings, write_run
from tests.studies import SHARED, codes

FAULTS = SHARED / "faults" / "fire"
VOLUME = (0, 8, 0, 4, 0, 12)


def extinction(time):
    return 0.3 * time / 101


def visibility(factor, most=30):
    return Slice("SOOT VISIBILITY", lambda t: factor / max(extinction(t), factor / most))


def input_file(folder, text, chid="room"):
    (folder / "room.fds").write_text(f"&HEAD CHID='{chid}' /\n{text}\n&TAIL /\n")


@pytest.mark.parametrize(
    "piece",
    [
        smoke(),
        smoke(kind="SLCC"),
        smoke(extent=VOLUME),
        smoke(kind="SLCT"),
        Slice("SMOKE EXTINCTION COEFFICIENT", extinction),
        Slice("SOOT OPTICAL DENSITY", lambda t: extinction(t) / np.log(10)),
        Slice("SOOT DENSITY", lambda t: extinction(t) / 8700),
        Slice("SOOT MASS FRACTION", lambda t: extinction(t) / 8700 / 1.205),
        visibility(3),
        Slice("TEMPERATURE", lambda t: 20 + 40 * t / 101),
        *(smoke(name=name) for name in ("Hall & foyer", "& 1 2 3 4 5 6 ! % #", "Вход Å \u2028\x0c\x1c")),
    ],
)
def test_each_form_of_slice_gives_the_last_tenable_frame(tmp_path, piece):
    assert aset(room_case(write_run(tmp_path, piece))) == 100


def test_a_plain_run_has_no_warning_but_of_what_it_lacks(tmp_path):
    case = room_case(write_run(tmp_path, smoke(), Slice("U-VELOCITY", 1), results="out/"))
    assert codes(case) == ["fire-quantity-missing", "fire-read"]
    assert "SPEC_ID of CARBON MONOXIDE" in warnings(case, "fire-quantity-missing")


@pytest.mark.parametrize(
    ("text", "keys", "time", "assumed"),
    [
        (None, {"visibility_factor": 8}, 268, True),
        (None, {}, 268, True),
        (None, {"fds_visibility_factor": 8}, 100, False),
        ("&MISC TMPA=20,\n visibility_factor = 8. /", {}, 100, False),
        ("&MISC VISIBILITY_FACTOR=8 ! was / VISIBILITY_FACTOR=3\n/\nMISC VISIBILITY_FACTOR=3 /", {}, 100, False),
        ("&MISC VISIBILITY_FACTOR=8 /", {"visibility_factor": 8}, 268, False),
        ("&CATF OTHER_FILES='misc.txt' /", {}, 268, True),
    ],
)
def test_a_visibility_slice_has_the_factor_of_its_run(tmp_path, text, keys, time, assumed):
    """With a factor of 8, 10 m is an extinction of 0.8 /m, which comes at 269.3 s."""
    if text:
        input_file(tmp_path, text)
    case = room_case(write_run(tmp_path, visibility(8)), **keys)
    assert (aset(case), "VISIBILITY_FACTOR" in warnings(case, "fire-assumed")) == (time, assumed)


def test_an_input_file_gives_the_default_factor_only_for_its_own_run(tmp_path):
    fire = write_run(tmp_path, visibility(3))
    input_file(tmp_path, "")
    assert aset(room_case(fire, visibility_factor=8)) == 268
    assert "give 3" in warnings(room_case(fire, fds_visibility_factor=8), "fire-constant-differs")
    input_file(tmp_path, "", chid="other")
    assert aset(room_case(fire, visibility_factor=8)) == 100


def test_a_visibility_that_is_cut_off_at_the_limit_is_named(tmp_path):
    case = room_case(write_run(tmp_path, visibility(3, most=10)))
    assert (aset(case), "MAXIMUM_VISIBILITY" in warnings(case, "fire-visibility-capped")) == (0, True)


@pytest.mark.parametrize("where", ["smv", "input", "study", None])
def test_soot_has_the_mass_extinction_of_its_run(tmp_path, where):
    """Read with half its coefficient, the smoke passes the limit at 202 s."""
    extra = "SMOKF3D     1  17400.000\n room.s3d\n SOOT DENSITY\n rho\n kg/m3" * (where == "smv")
    if where == "input":
        input_file(
            tmp_path,
            "&SPEC ID='SOOT', MASS_EXTINCTION_COEFFICIENT=1.74D4 /\n&SPEC ID='FOG', MASS_EXTINCTION_COEFFICIENT=100 /",
        )
    fire = write_run(tmp_path, Slice("SOOT DENSITY", lambda t: extinction(t) / 17400), extra=extra)
    case = room_case(fire | ({"mass_extinction": 17400} if where == "study" else {}))
    assert (aset(case), "8,700" in warnings(case, "fire-assumed")) == ((100, False) if where else (202, True))


@pytest.mark.parametrize(
    ("begin", "lit", "keys", "time", "words"),
    [
        (120, 120, {}, 100, "starts at 120 s"),
        (120, 120, {"ignition": 120}, 100, ""),
        (120, 120, {"ignition": 0}, 220, "start at 120 s"),
        (-60, 0, {}, 100, "starts at -60 s"),
        (-60, -60, {"ignition": -60}, 100, ""),
        (0, 60, {"ignition": 60}, 100, ""),
    ],
)
def test_times_count_from_ignition(tmp_path, begin, lit, keys, time, words):
    piece = Slice("SOOT EXTINCTION COEFFICIENT", lambda t: extinction(max(t - lit, 0)), EVERY_2_S + begin)
    case = room_case(write_run(tmp_path, piece, begin=begin), **keys)
    assert (aset(case), case.hazard.known.max()) == (time, 300 + begin - keys.get("ignition", lit))
    assert words in warnings(case, "fire-ignition")
    assert ("fire-ignition" in codes(case)) == bool(words)


def test_a_fire_that_is_lit_late_is_found_in_its_heat_release(tmp_path):
    fire = write_run(tmp_path, smoke())
    (tmp_path / "room_hrr.csv").write_text("s,kW\nTime,HRR\n 0.0E+000, 0.0\n 6.0E+001, 0.0\n 6.1E+001, 5.0\n")
    assert (aset(case := room_case(fire)), "nothing burns until 60 s" in warnings(case, "fire-ignition")) == (40, True)
    assert "60 s longer" in warnings(room_case(fire, ignition=0), "fire-ignition")
    with pytest.raises(InputError, match="end at 300 s, and ignition is at 400 s"):
        room_case(fire, ignition=400)


def test_of_a_restarted_run_the_frames_written_last_count(tmp_path):
    """The lost part was thick with smoke from 52 s."""
    lost, times = iter([0] * 26 + [9] * 35), np.append(EVERY_2_S[:61], EVERY_2_S[25:])
    piece = Slice("SOOT EXTINCTION COEFFICIENT", lambda t: next(lost, extinction(t)), times)
    assert aset(room_case(write_run(tmp_path, piece))) == 100


def test_between_sparse_frames_the_earlier_counts(tmp_path):
    case = room_case(write_run(tmp_path, smoke(times=np.arange(0, 301, 60.0), extent=VOLUME)))
    assert (aset(case), "60 s apart" in warnings(case, "fire-sparse")) == (60, True)


def test_smoke_that_clears_between_frames_still_slows(tmp_path):
    piece = Slice("SOOT EXTINCTION COEFFICIENT", lambda t: 5 * (t == 60), np.arange(0, 301, 60.0))
    slowing = room_case(write_run(tmp_path, piece)).hazard.slowing
    assert slowing[[0, 59, 60], 0] == pytest.approx([1 - 5 * 0.057 / 0.706] * 2 + [1], abs=0.001)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "worse",
    [
        Slice("SOOT EXTINCTION COEFFICIENT", 0, np.arange(0, 301, 60.0), VOLUME),
        Slice("SOOT EXTINCTION COEFFICIENT", 0, np.arange(0, 301, 6.0), VOLUME),
        Slice("SOOT EXTINCTION COEFFICIENT", 0, extent=(0, 8, 0, 4, 7, 7)),
        Slice("SOOT OPTICAL DENSITY", 0, np.arange(0, 20, 1.0)),
        Slice("SOOT VISIBILITY", 30),
        Slice("SOOT OPTICAL DENSITY", 0, extent=(0, 4, 0, 2, 4, 4), mesh=2),
    ],
)
def test_the_better_slice_is_read_and_the_other_is_named(tmp_path, worse, order):
    case = room_case(write_run(tmp_path, *[smoke(), worse][::order], meshes=[(8, 4, 12), (4, 2, 6)]))
    assert (aset(case), case.hazard.known.max()) == (100, 300)
    assert worse.quantity in warnings(case, "fire-slice-unused")


def test_a_quantity_that_ends_early_hides_no_other(tmp_path):
    fire = write_run(tmp_path, smoke(), Slice("TEMPERATURE", 20, EVERY_2_S[:11]))
    assert (aset(case := room_case(fire)), case.hazard.known.max()) == (100, 20)
    assert evacapp.assess(room_study(fire, waits=50), runs=60).verdict == "inconclusive"


@pytest.mark.parametrize(("layer", "words"), [(7, "read 1.75 m above"), (9, "read 2.25 m above")])
def test_a_slice_off_the_stated_height_is_named(tmp_path, layer, words):
    assert words in warnings(
        room_case(write_run(tmp_path, smoke(extent=(0, 8, 0, 4, layer, layer)))), "fire-off-height"
    )


def test_a_slice_inside_a_low_ceiling_is_not_clean_air(tmp_path):
    """The right half has a ceiling from 2 m, and the slice is in the cells above that."""
    piece = Slice("SOOT EXTINCTION COEFFICIENT", 0, extent=(0, 8, 0, 4, 9, 9), kind="SLCC")
    case = room_case(write_run(tmp_path, piece, solids=[(4, 8, 0, 4, 8, 12)]), height=1.9)
    assert np.array_equal(case.hazard.known > 0, case.grid.xy[:, 0] < 4)


NOT_READ = [
    (Slice("TEMPERATURE", 99, kind="BNDS"), "cross a GEOM"),
    (Slice("TEMPERATURE", 99, kind="SLCT"), "AGL_SLICE"),
    (Slice("TEMPERATURE", 99, extent=(0, 8, 2, 2, 0, 12)), "upright"),
    (Slice("TEMPERATURE", 99, extent=(0, 8, 0, 4, 11, 11)), r"TEMPERATURE (z = 2.75 m)"),
    (Slice("RADIATIVE HEAT FLUX GAS", 99), "HEAT FLUX GAS"),
    (Slice("AMMONIA VOLUME FRACTION", 0.1), "AMMONIA"),
]


@pytest.mark.parametrize(("piece", "words"), NOT_READ)
def test_a_slice_that_is_not_read_is_named_with_the_reason(tmp_path, piece, words):
    wall = [(0, 1, 0, 1, 0, 12)]
    assert words in warnings(room_case(write_run(tmp_path, smoke(), piece, solids=wall)), "fire-slice-unused")
    with pytest.raises(InputError) as refusal:
        room_case(write_run(tmp_path, piece, solids=wall))
    assert words in str(refusal.value)
    assert "Copy" not in str(refusal.value)


def test_a_slice_that_is_lost_or_swapped_is_named(tmp_path):
    fire = write_run(tmp_path, smoke(), Slice("TEMPERATURE", 20))
    (tmp_path / "room_1_2.sf").rename(tmp_path / "kept")
    assert "not beside it, so they are not read: TEMPERATURE" in warnings(room_case(fire), "fire-slice-unused")
    (tmp_path / "kept").replace(tmp_path / "room_1_1.sf")
    with pytest.raises(InputError, match=r"not the one that the \.smv file lists"):
        room_case(fire)


@pytest.mark.parametrize(
    ("form", "per_share", "time"),
    [("VOLUME FRACTION", lambda mass: 1, 78.9), ("MASS FRACTION", lambda mass: mass / 29, 78.9)],
)
def test_the_dose_counts_cyanide_however_it_is_given(tmp_path, form, per_share, time):
    """FDS's own FED device reaches 0.3 at 79 s in this air. The cyanide's slice has other frames and another extent.

    Beyond it, CO gives 0.0446 a minute, CO₂ multiplies that by 1.724, and O₂ adds 0.0012: 0.3 at 230 s.
    """
    gases = {"CARBON MONOXIDE": (0.0012494, 28.01), "CARBON DIOXIDE": (0.026507, 44.01), "OXYGEN": (0.18228, 32.0)}
    pieces = [Slice(f"{gas} {form}", share * per_share(mass)) for gas, (share, mass) in gases.items()]
    cyanide = Slice(f"HYDROGEN CYANIDE {form}", 129.5e-6 * per_share(27.025), EVERY_2_S[::3], (4, 8, 0, 4, 8, 8))
    case = room_case(write_run(tmp_path, *pieces, cyanide))
    assert aset(case) == pytest.approx(time, abs=0.6)
    assert aset(case, (2, 2)) == pytest.approx(230, abs=1)
    assert "HCN" in warnings(case, "fire-dose-partial")


def test_a_gas_by_density_is_taken_at_the_temperature_limit(tmp_path):
    """At 60 °C a mole fills 27.34 l, so 270 ppm of HCl, a FIC of 0.3, is 0.360 g/m³."""
    piece = Slice("HYDROGEN CHLORIDE DENSITY", lambda t: 0.360e-3 * t / 101)
    assert aset(room_case(write_run(tmp_path, piece))) == 100


@pytest.mark.parametrize(
    "keys",
    [
        {"radiation": 1},
        {"temperature": 50},
        {"fed": 1},
        {"fic": 1},
        {"interpolate": True},
        {"mass_extinction": 9000},
        {"fds_visibility_factor": 8},
        {"intensity_ratio": 2},
        {"dose_method": "iso-13571"},
        {"clothing": "light"},
        {"cfast_devices": "run_devices.csv"},
    ],
)
def test_a_key_with_no_effect_on_a_run_is_named(tmp_path, keys):
    case = room_case(write_run(tmp_path, smoke()), visibility=5, visibility_factor=8, slows=False, height=2.02, **keys)
    assert [each.values["key"] for each in case.findings if each.code == "fire-key-unused"] == [*keys]


@pytest.mark.parametrize(("waits", "warned"), [(2, False), (30, True)])
def test_data_that_end_before_the_evacuation_are_named_under_a_time_limit(tmp_path, waits, warned):
    study = room_study(write_run(tmp_path, smoke(times=EVERY_2_S[:11])), waits, criteria={"time_limit": 900})
    assert ("ends at 20 s" in warnings(evacapp.assess(study, runs=2), "fire-ends-early")) == warned


def test_the_input_hash_follows_what_the_slices_hold(tmp_path):
    def hashes(*pieces):
        return tuple(file_hashes(room_study(write_run(tmp_path, *pieces))).values())

    first = hashes(smoke())
    assert hashes(Slice("SOOT EXTINCTION COEFFICIENT", 0)) != first
    (tmp_path / "other_1_1.sf").write_text("another run's")
    assert hashes(smoke()) == first
    input_file(tmp_path, "")
    assert hashes(smoke()) != first


def test_the_report_states_what_was_read(tmp_path):
    fire = write_run(tmp_path, smoke(extent=(0, 8, 0, 4, 7, 7)))
    evacapp.save_results(evacapp.assess(room_study(fire), runs=2), tmp_path / "out")
    tables = {getattr(block, "title", ""): block for block in compose(evacapp.load_results(tmp_path / "out")).body}
    row = ("ground", "visibility", "SOOT EXTINCTION COEFFICIENT", "1.75", "2.0", "300")
    assert tables["Fire data as read"].rows == [row]
    assert dict(tables["Fire"].rows)["Tenability limits"] == "a visibility of 10 m (visibility factor 3)"
    stored = evacapp.load_results(tmp_path / "out")
    (chart,) = next(conditions(stored, stored.outcomes[0])).figures
    assert (chart.title, chart.marks[-1].value) == ("ground: Visibility", 10)


@pytest.mark.skipif(not FAULTS.is_dir(), reason="FDS's own output is not at hand")
@pytest.mark.parametrize(
    ("name", "margin"),
    [
        *((name, 156 - 217) for name in ("3d-slice", "3d-slice-control")),
        *((name, 428 - 502) for name in ("factor8", "factor8-control")),
        ("hcn", 79 - 182),
        ("tbegin", 40 - 132),
        *((name, None) for name in ("agl", "ampersand", "restart")),
    ],
)
def test_runs_that_fds_wrote(name, margin):
    """The margin is the time at which the run becomes untenable, less the person's wait and 2 s of walking."""
    [outcome] = evacapp.assess(evacapp.load(FAULTS / name / "study.toml"), runs=60).outcomes
    assert outcome.verdict == ("met" if margin is None else "not met")
    assert margin is None or outcome.judgement.margin == pytest.approx(margin, abs=8)
