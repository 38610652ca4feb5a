"""bench.py BUILD [GROUP...]: the work of ci/bench.

A group is a file in groups/ with a function `figures`, which yields the rows of the table. It runs in an empty
folder and a process of its own. The line of its first comment that starts with "Needs:" lists Debian packages
for ci/bench to install."""

import importlib
import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

GROUPS = sorted(path.stem for path in Path(__file__).with_name("groups").glob("*.py"))


def print_group(name: str, folder: str) -> None:
    group = importlib.import_module(f"groups.{name}")
    os.chdir(folder)
    all_hold = True
    for figure in group.figures():
        all_hold &= figure.holds()
        verdict = "" if figure.holds() else " MISSED"
        print(f"| {figure.what} | {figure.measured} | {figure.value:.3g} | {figure.limit()}{verdict} |", flush=True)
    sys.exit(0 if all_hold else 1)


def main() -> int:
    chosen = sys.argv[2:] or GROUPS
    if len(sys.argv) < 2 or not set(chosen) <= set(GROUPS):
        sys.exit(f"usage: ci/bench [GROUP...], where the groups are: {' '.join(GROUPS)}")
    os.environ["MACHGATE_BUILD"] = str(Path(sys.argv[1]).resolve())
    print("| figure | measured | value | limit |\n|---|---|---|---|", flush=True)
    failed = []
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            process = multiprocessing.Process(target=print_group, args=(name, folder))
            process.start()
            process.join()
        if process.exitcode != 0:
            failed.append(name)
    if failed:
        print(f"ci/bench: these groups failed: {' '.join(failed)}", file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
