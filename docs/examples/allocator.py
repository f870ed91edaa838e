#!/usr/bin/env python3
"""An allocator for `hilbench fly AIRFRAME --allocator "python3 allocator.py"`, with Python's standard library alone.

An arm's wrench is w^2 (sin(tilt) lateral + cos(tilt) vertical), so the wrench is linear in w^2 sin(tilt) and w^2 cos(tilt).
This solves for those by the pseudoinverse. It is a plain mixer: it merely clips at the limits, and knows only that servos are slow.
"""
import json
import math
import sys

# A tilt is commanded this many times as far as it has to go, which divides the servo's lag by as much. At 1, a slow servo makes yaw oscillate.
SERVO_LEAD = float(sys.argv[1]) if len(sys.argv) > 1 else 3


def solve(matrix, vector):
    """Gauss-Jordan elimination, for a positive definite matrix."""
    rows = [[*row, value] for row, value in zip(matrix, vector)]
    for i, pivot in enumerate(rows):
        pivot[:] = [value / pivot[i] for value in pivot]
        for row in rows:
            if row is not pivot:
                row[:] = [value - row[i] * other for value, other in zip(row, pivot)]
    return [row[-1] for row in rows]


def dot(a, b):
    return sum(x * y for x, y in zip(a, b))


class Mixer:
    def __init__(self, airframe):
        self.arms = airframe["arms"]

        # Rotors on one servo turn as one. An airframe that banks needs only thrust, roll, pitch and yaw.
        self.leaders = [i if arm["servo"] is None else arm["servo"] for i, arm in enumerate(self.arms)]
        self.axes = range(6) if airframe["can_push_sideways"] else range(2, 6)
        columns = {
            (leader, part): [sum(arm[part][axis] for arm, own in zip(self.arms, self.leaders) if own == leader) for axis in self.axes]
            for leader in self.leaders for part in ("lateral", "vertical")}
        rows = list(zip(*columns.values()))
        gram = [[dot(a, b) for b in rows] for a in rows]
        self.inverse = {key: solve(gram, column) for key, column in columns.items()}

    def answer(self, tick):
        wrench = [tick["wrench"][axis] for axis in self.axes]
        tilts, speeds = [], []
        for arm, leader, now in zip(self.arms, self.leaders, tick["tilt_rad"]):
            lateral, vertical = dot(self.inverse[leader, "lateral"], wrench), dot(self.inverse[leader, "vertical"], wrench)
            if arm["servo"] is None:
                tilt, square = 0, max(0, vertical)
            else:
                to_go = math.remainder(math.atan2(lateral, vertical) - now, math.tau)
                tilt, square = now + SERVO_LEAD * to_go, math.hypot(lateral, vertical)
            tilts.append(tilt)
            speeds.append(min(math.sqrt(square), arm["max_speed_rad_s"]))
        return {"tilt_command_rad": tilts, "speed_command_rad_s": speeds}


mixer = None
for line in sys.stdin:
    tick = json.loads(line)
    mixer = mixer or Mixer(tick["airframe"])  # only the first line has it
    print(json.dumps(mixer.answer(tick)), flush=True)  # without the flush, no answer would arrive
