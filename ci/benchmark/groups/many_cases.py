"""Thousands of cases whose solver takes no time: through CTest, and in the commands that only read them."""

import json
from collections.abc import Iterator
from pathlib import Path

from echo_cases import write_echo_cases
from measuring import MACHGATE, ROOT, Figure, against_peer, cost_of, python, seconds

MANY = 5000
FEW = 100

PARSE_CASES = "import glob, json\nfor path in glob.glob('many/*.json'): json.load(open(path))"
COPY_RESULTS = "import json\nopen('copy.json', 'w').write(json.dumps(json.load(open('results.json'))))"


def configure(name: str, tests: str) -> str:
    """Makes a CMake project that has only these tests, and returns its build folder."""
    Path(name).mkdir()
    Path(name, "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.21)\nproject({name} NONE)\nenable_testing()\n{tests}", encoding="utf-8"
    )
    cost_of("cmake", "-S", name, "-B", f"{name}/build")
    return f"{name}/build"


def plain_tests(count: int) -> str:
    """They only start the cases' commands. They have no labels, and judge nothing."""
    return configure(f"plain_{count}", "".join(f'add_test(NAME case_{n} COMMAND echo "drag = {n}.5")\n' for n in range(count)))


def tests_of_cases(folder: str) -> str:
    return configure(
        f"with_{folder}",
        "add_executable(machgate::machgate IMPORTED)\n"
        f'set_target_properties(machgate::machgate PROPERTIES IMPORTED_LOCATION "{MACHGATE}")\n'
        f'include("{ROOT}/ci/cmake/MachgateCases.cmake")\nmachgate_add_cases(../{folder})\n',
    )


def write_results() -> None:
    """The results of the few cases, repeated under other names, since running many would take longer than all the rest."""
    cost_of(MACHGATE, "run", "few")
    results = json.loads(Path("machgate-out/results.json").read_text(encoding="utf-8"))
    results["cases"] = [{**results["cases"][n % FEW], "name": f"many/{n}"} for n in range(MANY)]
    Path("results.json").write_text(json.dumps(results), encoding="utf-8")


def commit(folder: str) -> None:
    """A project is in a repository, and each `run` asks git for its commit."""
    cost_of("git", "init")
    cost_of("git", "add", folder)
    cost_of("git", "-c", "user.name=bench", "-c", "user.email=bench@example.org", "commit", "--no-gpg-sign", "-m", "Add cases")


def figures() -> Iterator[Figure]:
    write_echo_cases("many", MANY)
    write_echo_cases("few", FEW)
    commit("few")
    yield against_peer(
        f"`ctest -N` on {MANY:,} plain tests against as many cases",
        seconds("ctest", "-N", "--test-dir", plain_tests(MANY)),
        seconds("ctest", "-N", "--test-dir", tests_of_cases("many")),
        0.5,
    )
    yield against_peer(
        f"`ctest -j2` on {FEW} plain tests of `echo` against as many cases",
        seconds("ctest", "-j2", "--test-dir", plain_tests(FEW)),
        seconds("ctest", "-j2", "--test-dir", tests_of_cases("few")),
        0.14,  # each test starts machgate, its worker and git, besides the solver
        rounds=3,
    )
    for command in "list", "validate":
        what = f"Python's parsing against `{command}`, {MANY:,} cases"
        yield against_peer(what, python(PARSE_CASES), seconds(MACHGATE, command, "many"), 0.5)
    write_results()
    what = f"Python's parsing and writing of their results against `report`, {MANY:,} cases"
    yield against_peer(what, python(COPY_RESULTS), seconds(MACHGATE, "report", "results.json"), 0.5)
