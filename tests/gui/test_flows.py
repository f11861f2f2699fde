"""Flow scatter, stated flows and assigned routes in the window."""

from evacapp.gui.results.charts import BarsView
from tests.cli.running import study_file

BUILDING = """
[[doors]]
name = "gate"
line = [[7, 0], [7, 8]]

[[stairs]]
name = "north"
width = 1.2
landings = [{floor = "ground", line = [[1, 8], [2.2, 8]]}]
exit_width = 1
exit_drop = 3

[[profiles]]
name = "wide"
speed = 1

[[questions]]
ask = "least-width"
exit = "door"

[criteria]"""


def test_the_results_show_the_handbooks_time_and_the_drivers_and_no_chance_without_scatter(user, tmp_path):
    user.open(study_file(tmp_path))
    user.run()
    results = user.window.results
    assert "At the handbook's flows" in results.verdict.words.text()
    assert "The chance that" in results.verdict.words.text()
    assert results.findChildren(BarsView)[-1].bars.bars[0].label == "Flow at doors and stairs"
    user.select("simulation")
    user.type("flow_scatter", "0")
    user.settle()
    user.run()
    assert "chance" not in results.verdict.words.text()
    assert "the spread leaves out" in results.caveats.words.text()


def test_the_forms_offer_the_new_keys_and_stairs_and_doors_for_a_group(user, tmp_path):
    user.open(study_file(tmp_path, "[criteria]", BUILDING))
    form = user.window.properties

    def offered(key):
        form.fields[key].menu.aboutToShow.emit()
        return {action.text() for action in form.fields[key].menu.actions()}

    keys = {"exits": {"max_flow"}, "doors": {"max_flow"}, "stairs": {"max_flow", "storage_density"}}
    for table, wanted in (keys | {"profiles": {"width", "footprint"}}).items():
        user.document.select((table, 0))
        assert wanted <= form.fields.keys()
    user.document.select(("groups", 0))
    assert offered("exit") == offered("exit_shares") == {"door", "north", "gate"}
    user.document.select(("questions", 0))
    assert offered("exit") == {"door", "north"}
