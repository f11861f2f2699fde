"""JuPedSim's social-force model, for some seconds of a crowd that walks to the end of a hall."""

import json
import sys
import time

import jupedsim
import shapely

given = json.load(sys.stdin)
side = given["side"]
simulation = jupedsim.Simulation(
    model=jupedsim.SocialForceModel(), geometry=shapely.box(-1, -1, side + 21, side + 1), dt=given["step"]
)
stage = simulation.add_exit_stage(shapely.box(side + 20, 0, side + 21, side))
journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
for point in given["xy"]:
    own = {"position": point, "orientation": (1, 0), "desired_speed": 1.19, "radius": 0.3}
    simulation.add_agent(jupedsim.SocialForceModelAgentParameters(journey_id=journey, stage_id=stage, **own))
began = time.perf_counter()
simulation.iterate(round(given["seconds"] / given["step"]))
print(json.dumps({"seconds": time.perf_counter() - began}))
