"""`compare` of two tables against numdiff, and how it grows with their size.

Needs: numdiff
"""

import math
import random
from collections.abc import Iterator

from measuring import MACHGATE, Figure, cost_of, growth, time_ratio


def write_tables(side: int) -> list[str]:
    """Two tables of side² rows, whose values differ in their last digits."""
    chance = random.Random(1)
    names = [f"result_{side}.txt", f"reference_{side}.txt"]
    with open(names[0], "w", encoding="ascii") as result, open(names[1], "w", encoding="ascii") as reference:
        for file in (result, reference):
            file.write("x y u v\n")
        for row in range(side * side):
            x, y = (row // side + 0.5) / side, (row % side + 0.5) / side
            for file, noise in ((result, 1e-13 * chance.random()), (reference, 0.0)):
                file.write(f"{x:.9g} {y:.9g} {math.sin(7 * x + y) + noise:.15e} {math.cos(x * y) - noise:.15e}\n")
    return names


def figures() -> Iterator[Figure]:
    large, small = write_tables(1000), write_tables(316)
    many, few = ([cost_of(MACHGATE, "compare", *tables, "--atol", "1e-10") for _ in range(3)] for tables in (large, small))
    theirs = cost_of("numdiff", "--quiet", "--absolute-tolerance=1e-10", *large).seconds
    yield time_ratio("numdiff against `compare`, 1e6 rows", theirs, min(cost.seconds for cost in many), at_least=15)
    yield from growth("`compare`, 1e6 rows against 1e5", many, few)
