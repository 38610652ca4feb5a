"""Who executes each line, from lcov's tracefiles, and which lines a change touched."""

import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Line:
    """A line that has code."""

    cases: list[str] = field(default_factory=list)
    by_unit_tests: bool = False


# From a path within the project, and then a line number.
Lines = dict[str, dict[int, Line]]


def add_tracefile(lines: Lines, tracefile: Path, root: Path, case: str | None) -> None:
    """Credits the lines that were executed to a case or, with None, to the unit tests."""
    source: dict[int, Line] = {}
    for record in tracefile.read_text(encoding="utf-8").splitlines():
        if record.startswith("SF:"):
            source = lines.setdefault(Path(record[3:]).relative_to(root).as_posix(), {})
        elif record.startswith("DA:"):
            number, count = record[3:].split(",")[:2]
            line = source.setdefault(int(number), Line())
            if int(count) > 0 and case is None:
                line.by_unit_tests = True
            elif int(count) > 0 and case is not None and case not in line.cases:
                line.cases.append(case)


def share(lines: Lines, folder: str, with_unit_tests: bool) -> tuple[int, int]:
    """How many lines under a folder are executed, and how many there are."""
    chosen = [line for path, source in lines.items() if path.startswith(folder) for line in source.values()]
    executed = sum(bool(line.cases) or (with_unit_tests and line.by_unit_tests) for line in chosen)
    return executed, len(chosen)


def git(root: Path, *arguments: str) -> str:
    return subprocess.run(["git", *arguments], cwd=root, check=True, text=True, stdout=subprocess.PIPE).stdout


def changed_lines(root: Path, commit: str, lines: Lines) -> list[tuple[str, int]]:
    """The solver's lines with code that differ from a commit. A file that git does not track is all new."""
    tracked = git(root, "ls-files", "-z", "--", "solver").split("\0")
    changed = []
    for path in sorted(path for path in lines if path.startswith("solver/")):
        numbers = set(lines[path])
        if path in tracked:
            diff = git(root, "diff-index", "--patch", "-U0", commit, "--", path)  # `git diff` may rewrite the index
            hunks = re.findall(r"^@@ \S+ \+(\d+)(?:,(\d+))? @@", diff, re.MULTILINE)
            touched = {n for start, count in hunks for n in range(int(start), int(start) + int(count or 1))}
            numbers = {statement_of(root / path, n, numbers) for n in touched} & numbers
        changed += [(path, number) for number in sorted(numbers)]
    return changed


def statement_of(source: Path, number: int, with_code: set[int]) -> int:
    """gcov may count a statement on an earlier line than the one that changed. This finds that line."""
    text = source.read_text(encoding="utf-8").splitlines()
    while number not in with_code and number > 1 and not re.search(r"(^|[;{}]|\*/)\s*$|^#", text[number - 2]):
        number -= 1
    return number
