"""reactions.py CELLS STEPS_PER_CELL BUG END EXACT SOURCE COEFFICIENT FILE: the solver of groups/checks.py.

It solves dT/dt + coefficient*T = source in each cell of the unit square, by the midpoint rule. With the bug "rate"
its first term is 10% too large, and with "euler" it is of first order."""

import sys

import numpy
from numpy.typing import NDArray

Field = NDArray[numpy.float64]

cells, steps_per_cell, bug, end, exact, source, coefficient, path = sys.argv[1:]
centres = (numpy.arange(int(cells)) + 0.5) / int(cells)
steps = round(int(cells) * float(steps_per_cell))
dt = float(end) / steps


def values(formula: str, t: float) -> Field:
    names = {"x": centres, "y": centres[:, None], "t": t, "sin": numpy.sin, "cos": numpy.cos, "pi": numpy.pi}
    return numpy.broadcast_to(eval(formula.replace("^", "**"), names), (len(centres), len(centres)))


def rate(state: Field, t: float) -> Field:
    balance: Field = values(source, t) - decay * state
    return balance / (1.1 if bug == "rate" else 1)


decay = values(coefficient, 0)
state = values(exact, 0)
for step in range(steps):
    slope = rate(state, step * dt)
    state = state + dt * (slope if bug == "euler" else rate(state + dt / 2 * slope, (step + 0.5) * dt))
numpy.savez(path, x=centres, y=centres, T=state)
