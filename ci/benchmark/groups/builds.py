"""A solver that its case builds, against running make and the solver by hand.

Needs: make g++
"""

import itertools
import json
import shutil
from collections.abc import Iterator
from pathlib import Path

from measuring import MACHGATE, Figure, Timer, against_peer, seconds

FILES = 300
CPP_FILES = 20
MAKEFILE = """\
objects := $(patsubst %.c,%.o,$(wildcard *.c))
CFLAGS := -O2 -MMD
solver: $(objects)
\t$(CC) $^ -o $@
-include $(objects:.o=.d)
"""
CASE = {
    "solver": {
        "build": {"source": "source", "commands": [["make", "-j{cores}"]]},
        "command": ["{build}/solver"],
        "scalars": {"q": {"pattern": "q = (\\S+)"}},
    },
    "checks": [{"kind": "expect", "quantity": "q", "min": 0}],
}
EDITS = itertools.count()


def write_main(folder: str) -> None:
    Path(folder, "main.c").write_text(f'#include <stdio.h>\nint main(void) {{ puts("q = {next(EDITS)}"); }}\n', encoding="ascii")


def write_source(folder: str) -> None:
    """It has as many headers as files of code, and ten times as many decks, which the build does not read."""
    Path(folder, "decks").mkdir(parents=True)
    Path(folder, "Makefile").write_text(MAKEFILE, encoding="ascii")
    write_main(folder)
    for n in range(FILES):
        includes = "".join(f'#include "part{(n + k) % FILES}.h"\n' for k in range(10))
        Path(folder, f"part{n}.h").write_text(f"double part{n}(double x);\n", encoding="ascii")
        Path(folder, f"part{n}.c").write_text(f"#include <math.h>\n{includes}double part{n}(double x) {{ return {n} * x; }}\n", encoding="ascii")
    for n in range(10 * FILES):
        Path(folder, "decks", f"{n}.in").write_text(f"cells = {n}\n" * 200, encoding="ascii")


def after_an_edit(folder: str, timer: Timer) -> Timer:
    def edit_and_time() -> float:
        write_main(folder)
        return timer()

    return edit_and_time


def write_source_in_cpp(folder: str) -> None:
    """Each file takes a few tenths of a second, as the smaller ones of a real solver do."""
    Path(folder).mkdir()
    Path(folder, "Makefile").write_text(
        "CXXFLAGS := -O2 -MMD\nsolver: main.o $(patsubst %.cpp,%.o,$(wildcard *.cpp))\n\t$(CXX) $^ -o $@\n", encoding="ascii"
    )
    write_main(folder)
    includes = "".join(f"#include <{name}>\n" for name in ("algorithm", "cmath", "iostream", "vector"))
    for n in range(CPP_FILES):
        code = f"void part{n}(std::vector<double> v) {{ std::sort(v.begin(), v.end()); std::cout << std::sqrt(v[0]); }}\n"
        Path(folder, f"part{n}.cpp").write_text(includes + code, encoding="ascii")


def figures() -> Iterator[Figure]:
    write_source("source")
    shutil.copytree("source", "by_hand")
    Path("case.json").write_text(json.dumps(CASE), encoding="utf-8")
    by_hand = seconds("sh", "-c", "make -C by_hand -j$(nproc) && by_hand/solver")
    ours = seconds(MACHGATE, "run", "case.json")
    yield against_peer(f"make against `run` with a build, {FILES} files", by_hand, ours, 0.5, rounds=1)
    yield against_peer("the same, when nothing has changed", by_hand, ours, 0.5)
    # Here make compiles one line, and machgate traces it and looks at each of 3,600 files several times.
    yield against_peer("the same, after an edit of one file", after_an_edit("by_hand", by_hand), after_an_edit("source", ours), 0.33)
    for folder in "source", "by_hand":
        shutil.rmtree(folder)
        write_source_in_cpp(folder)
    yield against_peer(f"make against `run` with a build, {CPP_FILES} files of C++", by_hand, ours, 0.5, rounds=1)
