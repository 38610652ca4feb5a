"""What machgate adds to a solver that takes no time, and the sizes of what it stores."""

from collections.abc import Iterator
from pathlib import Path

from echo_cases import write_echo_cases
from measuring import GATE, MACHGATE, Figure, against_peer, cost_of, seconds

COUNT = 500


def write_echo_tests() -> None:
    """CTest gets the commands of the cases."""
    Path("tests").mkdir()
    tests = "".join(f'add_test(case_{n} echo "drag = {n}.5")\n' for n in range(COUNT))
    Path("tests/CTestTestfile.cmake").write_text(tests, encoding="utf-8")


def size(what: str, path: str, most_megabytes: float) -> Figure:
    megabytes = Path(path).stat().st_size / 1e6
    return Figure(what, f"{megabytes:.2g} MB", megabytes, at_most=most_megabytes)


def figures() -> Iterator[Figure]:
    write_echo_cases("cases", COUNT)
    write_echo_tests()
    yield against_peer(
        f"`ctest -j2`, which only starts {COUNT} `echo`, against as many cases with all reports",
        seconds("ctest", "-j2", "--test-dir", "tests"),
        seconds(MACHGATE, "run", "cases", "-j", "2"),
        0.6,
    )
    cost_of(MACHGATE, "run", GATE, "--out", "gate", "--record", "line")
    yield size("the gate's results.json, in MB", "gate/results.json", 4)
    yield size("its line in a record, in MB", "line", 0.3)
