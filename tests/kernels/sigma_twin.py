"""`sigma` as `docs/models.md` words it: slow and obvious, for one goal on one level floor.

It has the rank in each occupied cell where the kernel has bit tables, and takes every turn where the kernel sleeps
through those that would fail. It shares only the prepared routes with the kernel.
"""

import heapq
import itertools
import math
import random
from functools import cache

from evacapp.models.sigma.state import GAIN_UNIT, LEVEL, PULL_UNIT

K_S = K_P = K_W = 4
SIGHT = 10
IN_TURN, CLEARLY, FADING = 3.15, 0.25, 0.05
LAWS = {"M0-3": (100, 0.295, 0.51), "M2": (25, 0.428, 0.96), "M2-blind": (26, 0.371, 0.73)}
"""V₀ (m/min), a and D₀ (people/m²) on the level, for some mobility groups of MChS order 1140."""


class SigmaTwin:
    def __init__(self, case, model, cells, dues, bulks=None):
        """People stand in some cells. Each is due there at some time, but for the waiting that they remember.

        That time is infinite for whoever has not started. `bulks` tells, by cell, how many people somebody counts as.
        """
        self.bulks = bulks or {}
        self.grid, self.routes, self.occupied = case.grid, model.epochs[0].routes[0], {}
        for cell, due in zip(cells, dues, strict=True):
            self.enter(cell, due)
        self.in_view = cache(self._in_view)
        self.at = {tuple(square): cell for cell, square in enumerate(self.grid.square) if self.grid.sink[cell] < 0}

    def enter(self, cell, due):
        """A person's rank is their due time, and a second for each metre that is still to go."""
        self.occupied[cell] = due + float(self.routes[cell]["distance"])

    def ray(self, cell, k):
        """Whether each cell in a direction is occupied, as far as the wall. Beyond an exit all is empty."""
        seen = []
        while len(seen) < SIGHT and (cell := self.grid.link[cell, k]) >= 0:
            if self.grid.sink[cell] >= 0:
                return seen + [False] * (SIGHT - len(seen))
            seen.append(cell in self.occupied)
        return seen

    def weight(self, cell, k):
        """exp(kS ΔS − kP D − kW (1 − r*/r)), with the last term only on an empty ray along the best direction."""
        route, ray = self.routes[cell], self.ray(cell, k)
        if not route["pull"][k]:
            return 0.0
        gain = (int(route["pull"][k]) - LEVEL) / PULL_UNIT
        shares = [(m / (len(ray) + 1)) ** 2 for m, taken in enumerate(ray, 1) if taken]
        density = sum(4.4724 * (0.335 - 0.067 * 5 * share) for share in shares) / max(len(ray), 1)
        wall = 1 - len(ray) / SIGHT if route["marks"] >> k & 1 and not any(ray) else 0
        return math.exp(K_S * gain - K_P * density - K_W * wall)

    def people_ahead(self, cell):
        (x, y), mask = self.grid.square[cell], int(self.routes[cell]["ahead"])
        offsets = [(dx, dy) for dx in range(-2, 3) for dy in range(-2, 3) if mask >> 8 * (dy + 2) + dx + 2 & 1]
        return [other for dx, dy in offsets if (other := self.at.get((x + dx, y + dy))) in self.occupied]

    def is_in_queue(self, cell):
        return any(self.occupied[other] < math.inf for other in self.people_ahead(cell))

    def is_closed(self, cell):
        if cell < 0 or self.grid.sink[cell] >= 0:
            return False
        standing = sum(self.bulks.get(other, 1) for other in self.people_ahead(cell))
        return cell in self.occupied or (self.is_in_queue(cell) and standing > self.routes[cell]["spare"])

    def _in_view(self, cell):
        """The cells up to two away in x and y, to which there is a way through cells that the straight line touches."""
        square, seen = self.grid.square, set()
        for dx, dy in itertools.product(range(-2, 3), repeat=2):
            steps, ends = abs(dx) + abs(dy), {cell}
            for _ in range(steps):
                beside = {to for end in ends for to in self.grid.link[end] if to >= 0 and self.grid.sink[to] < 0}
                offsets = {to: (square[to] - square[cell]).tolist() for to in beside}
                ends = {to for to, (x, y) in offsets.items() if abs(x * dy - y * dx) <= steps / 2}
            seen |= ends & {self.at.get((square[cell][0] + dx, square[cell][1] + dy))}
        return seen - {cell} if len(seen) >= 3 * 5 else set()  # Under three lanes, nobody waits their turn.

    def per_square_metre(self, cell, people):
        """Some people over the floor ahead of a cell."""
        return people * int(self.routes[cell]["density"]) / (16 * 32)

    def is_out_of_turn(self, cell, k):
        """Whether a step forward joins a queue in which too many round the new cell rank clearly earlier."""
        target, rank = self.grid.link[cell, k], self.occupied[cell]
        if self.routes[cell]["pull"][k] <= LEVEL or self.grid.sink[target] >= 0 or not self.is_in_queue(target):
            return False
        earlier = sum(self.occupied.get(other, math.inf) < rank - CLEARLY for other in self.in_view(target))
        return self.per_square_metre(target, earlier) > IN_TURN

    def must_wait(self, cell, k):
        return self.is_closed(self.grid.link[cell, k]) or self.is_out_of_turn(cell, k)

    def pace(self, cell, speed, group=None):
        """The seconds for a cell: by SFPE's law from a free speed, or by a mobility group's V₀ (1 − a ln(D / D₀))."""
        density = self.per_square_metre(cell, len(self.people_ahead(cell)))
        share = 1.4 * (1 - 0.266 * density) / 1.19
        if group:
            free, a, threshold = LAWS[group]
            speed, share = free / 60, 1 - a * math.log(max(density / threshold, 1))
        return 0.4 / speed / min(max(share, 0.15), 1)

    def choose(self, cell, dice):
        """The patient person draws a direction, and once more if it is closed. None if that is closed too."""
        weights = [self.weight(cell, k) for k in range(4)]
        for k in dice.choices(range(4), weights, k=2):
            if not self.must_wait(cell, k):
                return k
        return None

    def run(self, speed, headway, seed):
        """When each person is out, through one exit that passes somebody in each `headway` seconds."""
        dice, out, free_at = random.Random(seed), [], 0.0
        turns = [(0.1 * dice.random(), cell, 0.0, self.pace(cell, speed), False) for cell in self.occupied]
        heapq.heapify(turns)
        while turns:
            now, cell, clock, pace, booked = heapq.heappop(turns)
            if (k := self.choose(cell, dice)) is None:
                heapq.heappush(turns, (self.next_look(cell, now, pace), cell, clock, pace, booked))
                continue
            target, gain = self.grid.link[cell, k], self.routes[cell]["gain"][k] / GAIN_UNIT
            leaves = self.grid.sink[target] >= 0
            if leaves and not booked:
                turn = max(free_at, now)
                free_at = turn + headway
                if turn > now:
                    heapq.heappush(turns, (turn, cell, clock, pace, True))
                    continue
            due = self.occupied.pop(cell) - float(self.routes[cell]["distance"])
            if leaves:
                out.append(max(max(clock, now - 1.5 * pace) + (gain - self.grid.past[target]) * pace, now))
                continue
            pace = self.pace(target, speed)
            self.enter(target, due + 0.4 * gain * (1 / speed + FADING * (now - due)))
            clock = max(clock, now - 1.5 * pace) + gain * pace
            heapq.heappush(turns, (max(clock, now + 0.1 / speed), target, clock, pace, booked))
        return sorted(out)

    def next_look(self, cell, now, pace):
        """After a step's time, or as soon as a closed cell that leads onward might have opened."""
        onward = [k for k in range(4) if self.routes[cell]["pull"][k] > LEVEL]
        return now + (0.15 if all(self.must_wait(cell, k) for k in onward) else pace)
