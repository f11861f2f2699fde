"""The dissertation's square room in the floorfieldmodel package, with its saving turned off."""

import json
import os
import sys
import tempfile
import time

import numpy as np
from FloorFieldModel import FloorFieldModel

given = json.load(sys.stdin)
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    plan = np.pad(np.zeros((40, 40), np.int8), 1, constant_values=2)
    plan[0, 20:22] = 3
    np.save("room.npy", plan)
    FloorFieldModel.save_state = lambda self: None
    model, times = FloorFieldModel("room.npy", method="L2"), []
    for _ in range(3):
        model.params(N=given["people"], k_S=given["k_s"], k_D=0)
        began, steps = time.perf_counter(), 0
        while len(model.positions):
            model.update_step()
            steps += 1
        times.append(time.perf_counter() - began)
    os.chdir("..")
print(json.dumps({"seconds": min(times), "steps": steps}))
