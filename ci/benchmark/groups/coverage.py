"""`coverage` against lcov with genhtml, and against gcovr, on a small and a large program.

Each peer runs the cases one after another, and then makes its pages once. It does not say which case executes a line, which machgate does.

Needs: lcov gcovr
"""

import json
import os
import random
import subprocess
from collections.abc import Iterator
from pathlib import Path

from measuring import MACHGATE, Figure, fastest, seconds, time_ratio

FUNCTIONS_IN_A_FILE = 20


def function(name: str, chance: random.Random) -> str:
    """Twelve lines, of which each case executes others."""
    branches = "".join(f"    if (mode % {chance.randint(2, 9)} == 1) {{\n        x += {chance.random():.3f};\n    }}\n" for _ in range(3))
    return f"static double {name}(double x, int mode) {{\n{branches}    return 0.5 * x;\n}}\n"


def write_project(top: Path, files: int, cases: int) -> None:
    """A program that is built with counters, and its cases."""
    chance = random.Random(1)
    for folder in ("src", "cases", "build"):
        (top / folder).mkdir(parents=True)
    for number in range(files):
        names = [f"step_{i}" for i in range(FUNCTIONS_IN_A_FILE)]
        calls = "".join(f"    x = {name}(x, mode);\n" for name in names)
        (top / f"src/part_{number}.c").write_text(
            "".join(function(name, chance) for name in names) + f"double part_{number}(double x, int mode) {{\n{calls}    return x;\n}}\n")
    parts = "".join(f"    double part_{number}(double, int);\n    x = part_{number}(x, atoi(words[1]));\n" for number in range(files))
    (top / "src/main.c").write_text("#include <stdio.h>\n#include <stdlib.h>\nint main(int count, char **words) {\n"
                                    f'    double x = count;\n{parts}    printf("x = %g\\n", x);\n}}\n')
    for mode in range(cases):
        (top / f"cases/mode_{mode}.json").write_text(json.dumps({
            "solver": {"command": ["{case_dir}/../build/solver", str(mode)], "scalars": {"x": {"pattern": "x = (.+)"}}},
            "checks": [{"kind": "expect", "quantity": "x", "max": 10}]}))
    subprocess.run("cc -O0 --coverage -c ../src/*.c && cc --coverage *.o -o solver", shell=True, check=True, cwd=top / "build")


def figures() -> Iterator[Figure]:
    for what, files, cases in (("1,000 lines and 5 cases", 4, 5), ("25,000 lines and 20 cases", 100, 20)):
        top = Path(f"project_{files}").resolve()
        write_project(top, files, cases)
        run = f"cd '{top}' && rm -f build/*.gcda && for mode in $(seq 0 {cases - 1}); do build/solver $mode; done"
        lcov, gcovr, ours = fastest(
            3,
            seconds("sh", "-c", f"{run} && lcov --quiet --rc lcov_branch_coverage=1 --capture --directory build --output-file lcov.info"
                                " && genhtml --quiet --branch-coverage --no-function-coverage --output-directory lcov lcov.info"),
            seconds("sh", "-c", f"{run} && mkdir -p gcovr && gcovr -j {os.cpu_count()} --html-details gcovr/index.html"),
            seconds(MACHGATE, "coverage", top / "cases", "--source", top, "--strict", "--out", top / "machgate-coverage"))
        # machgate runs gcov once for each case, and lcov once in all, so on two cores the two are about level.
        yield time_ratio(f"lcov with genhtml against `coverage`, {what}", lcov, ours, at_least=0.75)
        yield time_ratio("gcovr against it", gcovr, ours, at_least=1)
