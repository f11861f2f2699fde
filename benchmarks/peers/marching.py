"""First-order fast marching in scikit-fmm, from one corner of a square, at random speeds."""

import json
import sys
import timeit

import numpy as np
import skfmm

size = json.load(sys.stdin)["size"]
cost, front = np.random.default_rng(1).uniform(0.5, 3, (size, size)), np.ones((size, size))
front[0, 0] = 0
print(json.dumps({"seconds": min(timeit.repeat(lambda: skfmm.travel_time(front, 1 / cost, order=1), number=1))}))
