"""RiMEA test 9 in JuPedSim, with the same people as in our first run. It writes no trajectories.

Each door leads through a wall of 0.2 m. The radius is 0.15 m, since the default of 0.2 m jams in a door of 1 m.
"""

import json
import sys
import time

import jupedsim
import shapely

given = json.load(sys.stdin)
doorways, exits = [], []
for (left, y), (right, _) in given["doors"]:
    outward = 1 if y else -1
    doorways += [
        shapely.box(left, y, right, y + 0.2 * outward),
        shapely.box(left - 1, y + 0.2 * outward, right + 1, y + outward),
    ]
    exits.append(shapely.box(left - 1, y + 0.2 * outward, right + 1, y + outward))
simulation = jupedsim.Simulation(
    model=jupedsim.CollisionFreeSpeedModel(), geometry=shapely.union_all([shapely.box(0, 0, 30, 20), *doorways])
)
stages = [simulation.add_exit_stage(area) for area in exits]
journeys = [simulation.add_journey(jupedsim.JourneyDescription([stage])) for stage in stages]
for point, speed in zip(given["xy"], given["speeds"], strict=True):
    nearest = int(shapely.distance(exits, shapely.Point(point)).argmin())
    simulation.add_agent(
        jupedsim.CollisionFreeSpeedModelAgentParameters(
            journey_id=journeys[nearest], stage_id=stages[nearest], position=point, desired_speed=speed, radius=0.15
        )
    )
began = time.perf_counter()
while simulation.agent_count():
    if simulation.elapsed_time() > 900:
        sys.exit("JuPedSim jammed, so there is no time to compare with.")
    simulation.iterate()
result = {"seconds": time.perf_counter() - began, "time": simulation.elapsed_time(), "version": jupedsim.__version__}
print(json.dumps(result))
