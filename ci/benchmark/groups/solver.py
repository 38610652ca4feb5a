"""The built-in solver: a step against FFTW and UMFPACK, and on more threads, more cells and a stretched grid."""

import json
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from measuring import BUILD, MACHGATE, SHEAR, Cost, Figure, Timer, cost_of, fastest, seconds, time_ratio

ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1"}


def library(name: str) -> Timer:
    """One of the operations in baselines.c."""
    return lambda: float(subprocess.check_output([BUILD / "ci/benchmark/baselines", name], env=ONE_THREAD))


def solve(*options: str, case: Path = SHEAR, threads: int = 1) -> tuple[Cost, int]:
    """The cost of a whole solve, and the number of its steps."""
    shutil.rmtree("solved", ignore_errors=True)
    cost = cost_of(MACHGATE, "solve", case, "--out", "solved", "--threads", str(threads), *options)
    return cost, len(Path("solved/history.csv").read_text(encoding="utf-8").splitlines()) - 2


def step(*options: str, case: Path = SHEAR, threads: int = 1) -> Timer:
    def timer() -> float:
        cost, steps = solve(*options, case=case, threads=threads)
        return cost.seconds / steps

    return timer


def against_libraries() -> Iterator[Figure]:
    pair, low, high, factored, newton = fastest(
        4,
        library("fft"),
        step("--set", "end=2"),
        step("--set", "end=1", "--set", "eps=1e-2"),
        step("--set", "end=0.5", "--linear-solver", "cholmod"),
        library("umfpack"),
    )
    yield time_ratio("a step at eps = 1e-6, in FFT pairs", low, pair, at_most=5)
    yield time_ratio("a step at eps = 1e-2, in FFT pairs", high, pair, at_most=10)
    yield time_ratio("UMFPACK against a step", newton, low, at_least=100)
    yield time_ratio("UMFPACK against a step with CHOLMOD", newton, factored, at_least=8)


def stretched() -> Iterator[Figure]:
    case = json.loads(SHEAR.read_text(encoding="utf-8"))
    case["grid"]["y"]["stretch"] = "s + 0.08*sin(2*pi*s)"
    path = Path("stretched.json")
    path.write_text(json.dumps(case), encoding="utf-8")
    uneven, even = fastest(3, step("--set", "end=1", case=path), step("--set", "end=2"))
    yield time_ratio("a step on a grid that is stretched along y, against a uniform one", uneven, even, at_most=3)


def sizes() -> Iterator[Figure]:
    small, big = fastest(2, step("--set", "end=2"), step("--set", "n=1024", "--set", "end=0.06"))
    small, big = small / 256**2, big / 1024**2
    yield Figure("a cell's step, 1024² against 256²", f"{1e9 * big:.1f} ns / {1e9 * small:.1f} ns", big / small, at_most=2.5)
    for end in ("0.005", "0.06"):
        cost, count = solve("--set", "n=1024", "--set", f"end={end}")
        yield Figure(f"bytes a cell at 1024², {count} steps", f"{cost.peak_bytes / 1e6:.0f} MB", cost.peak_bytes / 1024**2, at_most=220)


def figures() -> Iterator[Figure]:
    yield from against_libraries()
    yield from stretched()
    one, two = fastest(10, step("--set", "end=2"), step("--set", "end=2", threads=2))
    yield time_ratio("a step on one thread against two", one, two, at_least=1.5)
    yield from sizes()
    judged, plain = fastest(5, seconds(MACHGATE, "run", SHEAR, "--set", "end=2", "--threads", "1"), lambda: solve("--set", "end=2")[0].seconds)
    yield time_ratio("`run` with two checks against `solve`", judged, plain, at_most=1.15)
