"""The checks of manufactured solutions and of symmetry, and diagnosis, against a plain pass over the same results.

Each case is run once with its solver, whose results are stored. In the timed runs the "solver" only copies the
stored result, so what is timed is machgate's own work and four small processes for each run. The plain pass loads
each of those results once with NumPy, extra runs included, and takes one norm of its difference from a formula.

Needs: python3-numpy
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measuring import HERE, MACHGATE, Figure, against_peer, cost_of, python

# 29 of the 30 terms are T times one of these.
COEFFICIENTS = [f"cos({i}*pi*x)*cos({k}*pi*y)" for i in range(6) for k in range(5)][1:]
LOPSIDED = "2 + sin(2*pi*x + 1)*cos(2*pi*y + 2)*cos(3*t) + 0.3*x*y*t"
SYMMETRIC = "2 + cos(2*pi*x)*cos(2*pi*y)*cos(3*t)"

REPLAY = """\
folder=${0%/*}
stored=$folder/stored/$(echo "$@" | cksum | tr ' ' -).npz
echo "$stored" >> "$folder/used"
test -e "$stored" || "$@" "$stored"
exec cp "$stored" T.npz
"""

PLAIN_PASS = """
import numpy
for path in open("used").read().split():
    with numpy.load(path) as result:
        x, y = result["x"], result["y"][:, None]
        print(numpy.linalg.norm(result["T"] - (2 + numpy.sin(6 * x + 1) * numpy.cos(6 * y + 2) + 0.3 * x * y)))
"""


def case(grids: list[int], check: dict[str, Any], bug: str = "none", exact: str = LOPSIDED, terms: int = 30) -> dict[str, Any]:
    """Its finest grid takes four steps."""
    coefficients = COEFFICIENTS[: terms - 1]
    solver = [sys.executable, str(HERE / "reactions.py"), "{n}", f"{4 / grids[-1]}", bug, "{end}", "{exact_T:plain}", "{source_T:plain}", " + ".join(coefficients) or "0"]
    return {
        "parameters": {"n": grids, "end": 0.01},
        "domain": {"x": [0, 1], "y": [0, 1]},
        "time": {"end": "end"},
        "equations": {"T": " + ".join(["diff(T, t)"] + [f"{c}*T" for c in coefficients])},
        "exact": {"T": exact},
        "solver": {"command": ["sh", "{case_dir}/replay", *solver], "result": {"file": "T.npz", "axes": ["y", "x"]}},
        "checks": [check],
    }


def figure(what: str, described: dict[str, Any], code: int, at_least: float) -> Figure:
    Path("case.json").write_text(json.dumps(described), encoding="utf-8")

    def run() -> float:
        Path("used").unlink(missing_ok=True)
        return cost_of(MACHGATE, "run", "case.json", "--extra-seconds", "60", code=code).seconds

    run()
    return against_peer(f"a plain pass against {what}, 1e6 cells", python(PLAIN_PASS), run, at_least, rounds=2)


def figures() -> Iterator[Figure]:
    """The limits are about two thirds of what was measured."""
    Path("stored").mkdir()
    Path("replay").write_text(REPLAY, encoding="utf-8")
    grids = [250, 500, 1000]
    order = {"kind": "convergence", "field": "T", "order": [1.8, None]}
    mirror = {"under": "mirror", "peak_rtol": 1e-12}
    yield figure("`terms`", case(grids, {"kind": "terms"}), code=0, at_least=0.16)
    yield figure("the diagnosis of a wrong term", case(grids, order, bug="rate"), code=1, at_least=0.1)
    yield figure("the diagnosis of first order in time", case(grids, order, bug="euler"), code=1, at_least=0.14)
    yield figure("`convergence`", case(grids, order), code=0, at_least=0.4)
    yield figure("`error`", case(grids[-1:], {"kind": "error", "field": "T", "max": 1e-4}), code=0, at_least=0.4)
    yield figure("`symmetry`", case(grids[-1:], {"kind": "symmetry", **mirror}, exact=SYMMETRIC, terms=1), code=0, at_least=0.4)
    yield figure("`invariance`", case(grids[-1:], {"kind": "invariance", **mirror}, terms=1), code=0, at_least=0.33)
