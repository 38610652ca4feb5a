"""The gate on one core and on two, and the trend of its record."""

import json
import random
from collections.abc import Iterator
from pathlib import Path

from measuring import GATE, MACHGATE, Figure, against_peer, cost_of, fastest, python, seconds, time_ratio


def write_record() -> None:
    """Of 1,000 commits. Every tenth changes the rounding of every value, and one changes their size."""
    cost_of(MACHGATE, "run", GATE, "--record", "one")
    line = json.loads(Path("one").read_text(encoding="utf-8"))
    chance = random.Random(1)
    with open("record", "w", encoding="utf-8") as record:
        for ten in range(100):
            for row in (row for rows in line["checks"].values() for row in rows):
                values = row[2] if isinstance(row[2], list) else [row[2]]
                moved = [value and value * (1.5 if ten == 60 else 1 + 1e-13 * chance.random()) for value in values]
                row[2] = moved if isinstance(row[2], list) else moved[0]
            text = json.dumps(line, separators=(",", ":"))
            record.writelines(text.replace(line["commit"], f"{10 * ten + n:040x}", 1) + "\n" for n in range(10))


def figures() -> Iterator[Figure]:
    alone, both = fastest(4, seconds(MACHGATE, "run", GATE, "-j", "1"), seconds(MACHGATE, "run", GATE))
    yield time_ratio("the gate on one core against two", alone, both, at_least=1.6)
    write_record()
    parse = python("import json; [len(json.loads(line)) for line in open('record')]")
    yield against_peer("Python's parsing against `trend`, 1,000 commits of the gate", parse, seconds(MACHGATE, "trend", "record"), 1.5, rounds=2)
