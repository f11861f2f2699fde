"""Lifts, helpers and itineraries in the window."""

import numpy as np
import pytest

from tests.gui.test_heights import open_text, tick

STUDY = """
floors = [
    { name = "ground", height = 3.5, walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))" },
    { name = "level", height = 3.5, repeat = 2, walkable = "POLYGON ((0 0, 20 0, 20 12, 0 12, 0 0))" },
]
exits = [{ name = "out", floor = "ground", line = [[0, 2], [0, 4]] }]
groups = [
    { name = "patient", floor = "level 2", positions = [[15, 6]], device = "wheelchair", preparation = 5 },
    { name = "nurse", floor = "level 2", positions = [[5, 6]] },
    { name = "warden", floor = "ground", positions = [[5, 3]] },
]
scenarios = [{ name = "base" }]
simulation = { runs = 1 }
"""


def with_a_lift(user):
    open_text(user, STUDY)
    user.draw("U", (9, 12), (10.2, 12))
    return user.document.get(("lifts", 0))


def test_a_lift_is_drawn_and_a_helped_patient_is_played_riding_it(user):
    lift, document = with_a_lift(user), user.document
    assert (lift["discharge"], [each["floor"] for each in lift["landings"]]) == ("ground", ["ground", "level"])
    user.select("groups", 0)
    tick(user, "assisted_by", "nurse")
    user.select("groups", 1)
    user.type("name", "porter")
    user.select("groups", 2)
    user.draw("I", (16, 3))
    assert document.get(("groups", 0, "assisted_by")) == "porter"
    assert document.get(("groups", 2, "itinerary")) == [{"point": pytest.approx([16, 3], abs=0.06)}]
    assert np.isfinite(document.preview.maps.values["distance"]).all()
    assert document.preview.ways_out == ("out", "lift 1")

    assert user.run().errands.lifts[0].people == 1
    user.window.results.pages.setCurrentWidget(playback := user.window.results.playback)
    user.settle()
    frames, shown = playback.trajectories.frames, playback.canvas.content
    playback.seek(next(frame.time for frame in frames if len(frame.riders)))
    assert shown.throng.car[:2].tolist() == [0, 0], "the helper rides with the patient"
    joins = next(n for n, frame in enumerate(frames) if (frame.patient >= 0).any())
    playback.seek((joins - 0.1) * playback.trajectories.step)
    assert shown.throng.xyz[1, :2] == pytest.approx(frames[joins - 1].xy[1], abs=1e-4)
    playback.seek(joins * playback.trajectories.step)
    assert np.linalg.norm(shown.throng.xyz[1] - shown.throng.xyz[0]) == pytest.approx(0.3, abs=1e-4)


@pytest.mark.slow
def test_a_lift_is_picked_moved_closed_renamed_and_removed(user):
    with_a_lift(user)
    document = user.document
    user.select("scenarios", 0)
    tick(user, "closed_lifts", "lift 1")
    user.window.editor.floors.setCurrentText("level 1")
    user.draw("V", (9.6, 12))
    assert document.selection == ("lifts", 0)
    user.drag((9.6, 12), (12.6, 12))
    user.settle()
    assert [each["line"][0][0] for each in document.get(("lifts", 0, "landings"))] == pytest.approx([12, 12], abs=0.11)
    tick(user, "priority", "level 1")
    user.type("name", "bed lift")
    user.select("floors", 1)
    user.type("name", "ward")
    assert document.get(("scenarios", 0, "closed_lifts")) == ["bed lift"]
    assert document.get(("lifts", 0, "priority")) == ["ward 1"]
    user.select("lifts", 0)
    user.window.selection.delete()
    assert not document.data.get("lifts")
