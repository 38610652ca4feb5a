"""What the benchmark's groups share. The two sides of a ratio are timed in turn, several times over, and the
fastest time of each is kept, since other work on the machine can only slow a run."""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = Path(os.environ["MACHGATE_BUILD"])
MACHGATE = BUILD / "machgate"
SHEAR = HERE / "shear_layer.json"
GATE = ROOT / "suites/gate"

Timer = Callable[[], float]


@dataclass
class Figure:
    """One row of the table. The benchmark fails if `value` is on the wrong side of its limit."""

    what: str
    measured: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    def holds(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (self.at_most is None or self.value <= self.at_most)

    def limit(self) -> str:
        return f"≥ {self.at_least}" if self.at_least is not None else f"≤ {self.at_most}"


@dataclass
class Cost:
    seconds: float
    peak_bytes: int


def cost_of(*command: str | Path, code: int = 0, cap: int | None = None) -> Cost:
    """Runs a command, which must exit with `code`, optionally under a cap on its address space.

    Linux counts this process's own peak in a child's. So a group that measures memory makes its large inputs in another process."""
    start = time.perf_counter()
    limit = None if cap is None else lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=limit)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != code:
        sys.exit(f"ci/bench: exit {process.returncode} from: {' '.join(map(str, command))}")
    return Cost(time.perf_counter() - start, 1024 * usage.ru_maxrss)


def seconds(*command: str | Path) -> Timer:
    return lambda: cost_of(*command).seconds


def python(program: str, *arguments: str | Path) -> Timer:
    """Times a whole Python process that runs the text `program`."""
    return seconds(sys.executable, "-c", program, *arguments)


def fastest(rounds: int, *timers: Timer) -> list[float]:
    return [min(times) for times in zip(*([timer() for timer in timers] for _ in range(rounds)))]


def duration(time: float) -> str:
    return f"{1e3 * time:.3g} ms" if time < 0.9995 else f"{time:.3g} s"


def time_ratio(what: str, first: float, second: float, at_least: float | None = None, at_most: float | None = None) -> Figure:
    return Figure(what, f"{duration(first)} / {duration(second)}", first / second, at_least, at_most)


def against_peer(what: str, peer: Timer, ours: Timer, at_least: float, rounds: int = 5) -> Figure:
    """The peer's time over machgate's, so more is better."""
    theirs, own = fastest(rounds, peer, ours)
    return time_ratio(what, theirs, own, at_least=at_least)


def growth(what: str, large: list[Cost], small: list[Cost]) -> list[Figure]:
    """Time and memory for an input that is ten times as large. The limits allow for sorting, and for caches that it outgrows."""
    slow, quick = (min(cost.seconds for cost in costs) for costs in (large, small))
    most, least = large[0].peak_bytes, small[0].peak_bytes
    return [
        time_ratio(what, slow, quick, at_most=15),
        Figure("its memory", f"{most / 1e6:.0f} MB / {least / 1e6:.0f} MB", most / least, at_most=12),
    ]
