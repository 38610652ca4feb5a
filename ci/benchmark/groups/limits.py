"""How the time grows with the number of cases and of runs, and how soon a request that is too large is refused."""

import json
from collections.abc import Iterator
from pathlib import Path

from measuring import MACHGATE, SHEAR, Figure, cost_of, fastest, seconds, time_ratio


def many_cases_and_runs() -> Iterator[Figure]:
    case = json.loads(SHEAR.read_text(encoding="utf-8"))
    case["parameters"].update(n=4, end=0.1)
    for count in (100, 1000):
        Path(str(count)).mkdir()
        for number in range(count):
            Path(f"{count}/{number}.json").write_text(json.dumps(case), encoding="utf-8")
        swept = {**case, "parameters": {**case["parameters"], "copy": list(range(count))}, "checks": [{"kind": "golden", "atol": 0}]}
        Path(f"swept_{count}.json").write_text(json.dumps(swept), encoding="utf-8")
        cost_of(MACHGATE, "bless", f"swept_{count}.json", "--reason", "To be timed.")
    for what, path in (("1000 small cases against 100", "{}"), ("a golden over 1000 runs against 100", "swept_{}.json")):
        many, few = fastest(3, *(seconds(MACHGATE, "run", path.format(count)) for count in (1000, 100)))
        yield time_ratio(what, many, few, at_most=13)


def refusals() -> Figure:
    Path("huge.json").write_text("[" * 50_000_000, encoding="ascii")
    Path("deep.json").write_text("[" * 1_000_000, encoding="ascii")
    sweep = ",".join(map(str, range(1, 200)))
    requests = (
        ["huge.json"],
        ["deep.json"],
        [str(SHEAR), "--set", "n=4000"],
        [str(SHEAR), "--set", "n=1e6"],
        [str(SHEAR), "--set", f"n={sweep}", "--set", f"end={sweep}"],
    )
    slowest = max(cost_of(MACHGATE, "run", *request, code=2, cap=10**9).seconds for request in requests)
    return Figure("seconds to refuse, under a 1 GB cap", f"slowest of {len(requests)}", slowest, at_most=1)


def figures() -> Iterator[Figure]:
    yield from many_cases_and_runs()
    yield refusals()
