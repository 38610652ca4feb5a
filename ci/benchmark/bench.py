"""The work of ci/bench. Each figure and its baseline are timed in turn, several times over, and the
fastest time of each is kept: other work on the machine can only slow a run."""

import gzip
import json
import math
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

BUILD = Path(sys.argv[1]).resolve()
MACHGATE = BUILD / "machgate"
SHEAR = Path(__file__).resolve().with_name("shear_layer.json")
GATE = SHEAR.parents[2] / "suites/gate"
RELEASED_SOURCE = BUILD / "released"  # see ci/bench
RELEASED = RELEASED_SOURCE / "build/machgate"
ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1"}


@dataclass
class Figure:
    what: str
    measured: str
    value: float
    must: float
    aim: float
    at_least: bool = False

    def reaches(self, target: float) -> bool:
        return self.value >= target if self.at_least else self.value <= target


@dataclass
class Cost:
    seconds: float
    peak_bytes: int


def cost_of(*command: str | Path, code: int = 0, cap: int | None = None) -> Cost:
    """Of a command and the largest of its children, optionally under a cap on its address space."""
    start = time.perf_counter()
    limit = None if cap is None else lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=limit)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != code:
        sys.exit(f"ci/bench: exit {process.returncode} from: {' '.join(map(str, command))}")
    return Cost(time.perf_counter() - start, 1024 * usage.ru_maxrss)


def fastest(rounds: int, *timers: Callable[[], float]) -> list[float]:
    return [min(times) for times in zip(*([timer() for timer in timers] for _ in range(rounds)))]


def baseline(name: str) -> float:
    return float(subprocess.check_output([BUILD / "ci/benchmark/baselines", name], env=ONE_THREAD))


def seconds(*command: str | Path) -> Callable[[], float]:
    return lambda: cost_of(*command).seconds


def solve(*options: str, program: Path = MACHGATE) -> tuple[Cost, int]:
    """The cost of a whole solve of the shear layer, and its steps. It has one thread unless the options say otherwise."""
    shutil.rmtree("solved", ignore_errors=True)
    threads = ("--threads", "1") if program == MACHGATE else ()
    cost = cost_of(program, "solve", SHEAR, "--out", "solved", *threads, *options)
    return cost, len(Path("solved/history.csv").read_text(encoding="utf-8").splitlines()) - 2


def step(*options: str, program: Path = MACHGATE) -> float:
    cost, steps = solve(*options, program=program)
    return cost.seconds / steps


def ms(time: float) -> str:
    return f"{1e3 * time:.3g} ms" if time < 0.1 else f"{1e3 * time:.0f} ms"


def speed_up(what: str, slow: float, quick: float, must: float, aim: float) -> Figure:
    measured = f"{ms(slow)} / {ms(quick)}" if slow < 0.1 else f"{slow:.2f} s / {quick:.2f} s"
    return Figure(what, measured, slow / quick, must, aim, True)


def steps() -> Iterator[Figure]:
    pair, low, high, factored, newton = fastest(
        4,
        lambda: baseline("fft"),
        lambda: step("--set", "end=2"),
        lambda: step("--set", "end=1", "--set", "eps=1e-2"),
        lambda: step("--set", "end=0.5", "--linear-solver", "cholmod"),
        lambda: baseline("umfpack"),
    )
    yield Figure("a step at eps = 1e-6, in FFT pairs", f"{ms(low)} / {ms(pair)}", low / pair, 5, 2.5)
    yield Figure("a step at eps = 1e-2, in FFT pairs", f"{ms(high)} / {ms(pair)}", high / pair, 10, 6)
    yield Figure("UMFPACK against a step", f"{ms(newton)} / {ms(low)}", newton / low, 100, 300, True)
    yield Figure("UMFPACK against a step with CHOLMOD", f"{ms(newton)} / {ms(factored)}", newton / factored, 8, 15, True)


def sizes() -> Iterator[Figure]:
    large = ("--set", "n=1024", "--set", "end=0.06")
    small, big = fastest(2, lambda: step("--set", "end=2") / 256**2, lambda: step(*large) / 1024**2)
    yield Figure("a cell's step, 1024² against 256²", f"{1e9 * big:.1f} ns / {1e9 * small:.1f} ns", big / small, 2.5, 1.5)
    for end in ("0.005", "0.06"):
        cost, count = solve("--set", "n=1024", "--set", f"end={end}")
        yield Figure(f"bytes a cell at 1024², {count} steps", f"{cost.peak_bytes / 1e6:.0f} MB", cost.peak_bytes / 1024**2, 220, 160)


def threads() -> Iterator[Figure]:
    before, one, two = fastest(
        10,
        lambda: step("--set", "end=2", program=RELEASED),
        lambda: step("--set", "end=2"),
        lambda: step("--set", "end=2", "--threads", "2"),
    )
    yield speed_up("a step at eps = 1e-6, the baseline against one thread", before, one, 1.3, 1.6)
    yield speed_up("that step, one thread against two", one, two, 1.5, 1.85)


def checks() -> Iterator[Figure]:
    judged, plain = fastest(5, seconds(MACHGATE, "run", SHEAR, "--set", "end=2", "--threads", "1"), lambda: solve("--set", "end=2")[0].seconds)
    yield Figure("run with two checks against solve", f"{judged:.2f} s / {plain:.2f} s", judged / plain, 1.15, 1.05)


def both_builds(suite: str) -> list[Callable[[], float]]:
    """Each runs one of the baseline's suites."""
    return [seconds(program, "run", RELEASED_SOURCE / "suites" / suite, "--out", out) for program, out in ((RELEASED, "before"), (MACHGATE, "after"))]


def one_by_one(program: Path, out: str) -> float:
    """The baseline's convergence cases, with the command that ctest has for each."""
    cases = sorted((RELEASED_SOURCE / "suites/gate").glob("*.json"))
    listed = subprocess.check_output([RELEASED, "list", "-L", "convergence", *cases], text=True)
    chosen = [case for case in cases if f"gate/{case.stem} " in listed]
    if not chosen:
        sys.exit("ci/bench: the baseline lists no convergence case")
    return sum(cost_of(program, "run", "--out", f"{out}-{case.stem}", case).seconds for case in chosen)


def gate() -> Iterator[Figure]:
    before, after, whole, alone = fastest(4, *both_builds("gate"), seconds(MACHGATE, "run", GATE), seconds(MACHGATE, "run", GATE, "-j", "1"))
    yield speed_up("the baseline's gate, the baseline against this build", before, after, 1.4, 2)
    yield speed_up("today's gate on one core against two", alone, whole, 1.6, 1.9)
    sizes = [Path(out, "results.json").stat().st_size for out in ("before", "after")]
    yield Figure("results.json of the baseline's gate, the same two", f"{sizes[0] / 1e6:.1f} MB / {sizes[1] / 1e6:.1f} MB", sizes[0] / sizes[1], 2, 2, True)
    before, after = fastest(3, lambda: one_by_one(RELEASED, "before"), lambda: one_by_one(MACHGATE, "after"))
    yield speed_up("the convergence cases one after another, the same two", before, after, 1.8, 2.5)


def paper() -> Iterator[Figure]:
    before, after = fastest(2, *both_builds("paper"))
    yield speed_up("the baseline's suites/paper, the same two", before, after, 1.4, 2)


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


def compare() -> Iterator[Figure]:
    large, small = write_tables(1000), write_tables(316)
    ours = [[cost_of(MACHGATE, "compare", *tables, "--atol", "1e-10") for _ in range(3)] for tables in (large, small)]
    big, little = (min(cost.seconds for cost in costs) for costs in ours)
    theirs = cost_of("numdiff", "--quiet", "--absolute-tolerance=1e-10", *large).seconds
    yield Figure("numdiff against compare, 1e6 rows", f"{theirs:.1f} s / {big:.2f} s", theirs / big, 15, 30, True)
    yield Figure("compare's time, 1e6 rows against 1e5", f"{big:.2f} s / {little:.3f} s", big / little, 15, 10)
    peaks = [costs[0].peak_bytes for costs in ours]
    yield Figure("compare's memory, the same", f"{peaks[0] / 1e6:.0f} MB / {peaks[1] / 1e6:.0f} MB", peaks[0] / peaks[1], 12, 10)


def hexahedra() -> Iterator[Figure]:
    subprocess.run([sys.executable, SHEAR.with_name("write_hexahedra.py")], check=True)
    read = "import sys, meshio; [meshio.read(path) for path in sys.argv[1:]]"
    for what, other, must, aim in (("meshio's reading against compare, 250,000 hexahedra", "reference.vtu", 3, 6), ("the same, shuffled", "shuffled.vtu", 1.5, 3)):
        theirs, ours = fastest(10, seconds(sys.executable, "-c", read, "result.vtu", other), seconds(MACHGATE, "compare", "result.vtu", other, "--atol", "1e-10"))
        yield speed_up(what, theirs, ours, must, aim)


def meshes() -> Iterator[Figure]:
    for side in ("316", "1000"):
        subprocess.run([sys.executable, SHEAR.with_name("write_meshes.py"), side], check=True)
    files = {"VTU": "r.vtu", "legacy VTK": "r.vtk", "XDMF": "r.xdmf", "netCDF": "r.nc", "OpenFOAM": "cavity"}
    jobs = {f"inspect {name}": ["inspect", "{}/" + path] for name, path in files.items()}
    jobs["compare with a shuffled VTU"] = ["compare", "{}/r.vtu", "{}/shuffled.vtu"]
    for what, words in jobs.items():
        costs = [[cost_of(MACHGATE, *(word.format(side) for word in words)) for _ in range(2)] for side in (1000, 316)]
        big, little = (min(cost.seconds for cost in each) for each in costs)
        peaks = [each[0].peak_bytes for each in costs]
        yield Figure(f"{what}, 1e6 cells against 1e5", f"{big:.2f} s / {little:.3f} s", big / little, 15, 10)
        yield Figure("its memory", f"{peaks[0] / 1e6:.0f} MB / {peaks[1] / 1e6:.0f} MB", peaks[0] / peaks[1], 12, 10)
    packed = gzip.compress(bytes(1 << 24))
    Path("316/cavity/0/p").unlink()
    Path("316/cavity/0/p.gz").write_bytes(packed[:-4] * 128 + (1 << 31).to_bytes(4, "little"))
    Path("vast.vti").write_text(
        '<VTKFile type="ImageData"><ImageData WholeExtent="0 999 0 999 0 999"><Piece Extent="0 999 0 999 0 999"/></ImageData></VTKFile>',
        encoding="ascii",
    )
    slowest = max(cost_of(MACHGATE, "inspect", path, code=2, cap=10**9).seconds for path in ("316/cavity", "vast.vti"))
    yield Figure("seconds to refuse a small file of vast content", "slowest of 2", slowest, 1, 0.1)


def sources() -> Iterator[Figure]:
    case = SHEAR.with_name("navier_stokes.json")
    ours, theirs = fastest(
        2,
        lambda: cost_of(MACHGATE, "sources", case).seconds,
        lambda: cost_of(sys.executable, SHEAR.with_name("sympy_sources.py"), case).seconds,
    )
    yield Figure("seconds for the sources of 3D Navier-Stokes", f"SymPy takes {theirs / ours:.0f} times as long", ours, 1, 0.1)


def trend() -> Iterator[Figure]:
    """Every tenth commit changes the rounding of every value, and one changes their size."""
    cost_of(MACHGATE, "run", GATE, "--record", "one")
    line = json.loads(Path("one").read_text(encoding="utf-8"))
    chance = random.Random(1)
    with open("record", "w", encoding="utf-8") as record:
        for ten in range(100):
            for numbers in line["values"].values():
                numbers[0] *= 1.5 if ten == 60 else 1 + 1e-13 * chance.random()
            text = json.dumps(line, separators=(",", ":"))
            record.writelines(text.replace(line["commit"], f"{10 * ten + n:040x}", 1) + "\n" for n in range(10))
    read = "import json; [len(json.loads(line)) for line in open('record')]"
    theirs, ours = fastest(2, seconds(sys.executable, "-c", read), seconds(MACHGATE, "trend", "record"))
    yield Figure("seconds for the trend of 1,000 commits of the gate", f"Python's parsing alone takes {theirs / ours:.1f} times as long", ours, 10, 3)


def limits() -> Iterator[Figure]:
    case = json.loads(SHEAR.read_text(encoding="utf-8"))
    case["parameters"].update(n=4, end=0.1)
    for count in (100, 1000):
        Path(str(count)).mkdir()
        for number in range(count):
            Path(f"{count}/{number}.json").write_text(json.dumps(case), encoding="utf-8")
    few, many = fastest(2, lambda: cost_of(MACHGATE, "run", "100").seconds, lambda: cost_of(MACHGATE, "run", "1000").seconds)
    yield Figure("1000 small cases against 100", f"{many:.1f} s / {few:.2f} s", many / few, 13, 10)

    for count in (100, 1000):
        swept = {**case, "parameters": {**case["parameters"], "copy": list(range(count))}, "checks": [{"kind": "golden", "atol": 0}]}
        Path(f"swept_{count}.json").write_text(json.dumps(swept), encoding="utf-8")
        cost_of(MACHGATE, "bless", f"swept_{count}.json", "--reason", "To be timed.")
    few, many = fastest(2, lambda: cost_of(MACHGATE, "run", "swept_100.json").seconds, lambda: cost_of(MACHGATE, "run", "swept_1000.json").seconds)
    yield Figure("a golden over 1000 runs against 100", f"{many:.1f} s / {few:.2f} s", many / few, 13, 10)

    Path("huge.json").write_text("[" * 50_000_000, encoding="ascii")
    Path("deep.json").write_text("[" * 1_000_000, encoding="ascii")
    sweep = ",".join(map(str, range(1, 200)))
    requests = (["huge.json"], ["deep.json"], [str(SHEAR), "--set", "n=4000"], [str(SHEAR), "--set", "n=1e6"],
                [str(SHEAR), "--set", f"n={sweep}", "--set", f"end={sweep}"])
    slowest = max(cost_of(MACHGATE, "run", *request, code=2, cap=10**9).seconds for request in requests)
    yield Figure("seconds to refuse, under a 1 GB cap", f"slowest of {len(requests)}", slowest, 1, 0.1)


GROUPS: dict[str, Callable[[], Iterator[Figure]]] = {
    "step": steps, "threads": threads, "size": sizes, "checks": checks, "gate": gate, "paper": paper, "compare": compare,
    "hexahedra": hexahedra, "meshes": meshes, "sources": sources, "trend": trend, "limits": limits,
}


def main() -> int:
    chosen = sys.argv[2:] or list(GROUPS)
    if not set(chosen) <= set(GROUPS):
        sys.exit(f"usage: ci/bench [GROUP...], where the groups are: {' '.join(GROUPS)}")
    missed = 0
    print("| figure | measured | value | must reach | aim | |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for group in chosen:
            os.chdir(tempfile.mkdtemp(dir=folder))
            for f in GROUPS[group]():
                verdict = "MISSED" if not f.reaches(f.must) else "aim met" if f.reaches(f.aim) else "reached"
                missed += not f.reaches(f.must)
                print(f"| {f.what} | {f.measured} | {f.value:.3g} | {'≥' if f.at_least else '≤'} {f.must} | {f.aim} | {verdict} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
