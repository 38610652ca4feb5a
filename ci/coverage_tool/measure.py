"""The work of ci/coverage: builds with gcov, runs each case and then the unit tests, and holds the floors."""

import argparse
import functools
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from lines import Lines, add_tracefile, changed_lines, git, share
from page import percent, render

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build/gcov"
OUT = ROOT / "build/coverage"

# Percent of lines. What the cases leave of the solver is its handling of errors, which a passing case
# cannot reach.
SOLVER_FLOOR = 95
OVERALL_FLOOR = 90


def run(*command: str | Path) -> None:
    """Quiet unless it fails."""
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if done.returncode != 0:
        sys.exit(f"{done.stdout.decode(errors='replace')}\nci/coverage: {command[0]} exited with {done.returncode}")


@functools.cache
def lcov_options() -> list[str]:
    """What lcov and genhtml both take. Version 2 renamed the setting for branches, and 2.5 refuses the old name."""
    version = subprocess.run(["lcov", "--version"], check=True, text=True, stdout=subprocess.PIPE).stdout
    if re.search(r"version 1\.", version):
        return ["--quiet", "--rc", "lcov_branch_coverage=1"]
    # In a condition over several lines, gcc counts the place where the paths meet on a line whose own branches
    # may never have been tried. lcov 2.3 stops at such a line as "inconsistent". Its count is still gcc's.
    return ["--quiet", "--rc", "branch_coverage=1", "--ignore-errors", "inconsistent"]


def remove_stale_counters(build: Path) -> None:
    """A source that was moved, removed or is no longer measured leaves files that lcov would still read."""
    units = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    commands = [(Path(unit["directory"]), shlex.split(unit["command"])) for unit in units]
    measured = {folder / words[words.index("-o") + 1] for folder, words in commands if "--coverage" in words}
    for path in [*build.rglob("*.gcno"), *build.rglob("*.gcda")]:
        if path.with_suffix(".o") not in measured:
            path.unlink()
            path.with_suffix(".o").unlink(missing_ok=True)  # so that it is compiled again if its source comes back


def capture(name: str, parts: list[str], *options: str) -> Path:
    """Takes the counters of some parts of the project, and sets them back to zero."""
    tracefile = OUT / "traces" / f"{name}.info"
    folders = [word for part in parts for word in ("--directory", str(BUILD / part))]
    sources = [word for part in parts for word in ("--include", f"{ROOT / part}/*")]
    run("lcov", *lcov_options(), "--capture", *options, *folders, *sources, "--output-file", tracefile)
    run("lcov", "--zerocounters", *folders)
    return tracefile


def measure(paths: list[str]) -> Lines:
    parts = ["solver", "references", "harness", "reports"]
    generator = [] if (BUILD / "CMakeCache.txt").exists() else ["-G", "Ninja"]
    run("cmake", "-S", ROOT, "-B", BUILD, *generator, "-DMACHGATE_COVERAGE=ON", "-DCMAKE_BUILD_TYPE=None")
    remove_stale_counters(BUILD)
    run("cmake", "--build", BUILD, "--parallel", str(os.cpu_count()))
    lines: Lines = {}
    add_tracefile(lines, capture("nothing", parts, "--initial"), ROOT, None)

    program = BUILD / "machgate"
    listed = subprocess.run([program, "list", "--json", *paths], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    for number, case in enumerate(json.loads(listed.stdout)["cases"]):
        name, file = case["name"], case["file"]
        print(f"  {name}", flush=True)
        run(program, "run", "--strict", file, "--out", BUILD / "out")
        add_tracefile(lines, capture(f"case_{number}", ["solver"]), ROOT, name)
    add_tracefile(lines, capture("cases", parts[1:]), ROOT, "the cases")

    print("  the unit tests, and those of files", flush=True)
    run("ctest", "--test-dir", BUILD, "-C", "full", "-L", "^(unit|files)$", "--no-tests=error", "--output-on-failure", "-j", str(os.cpu_count()))
    add_tracefile(lines, capture("unit_tests", parts), ROOT, None)
    return lines


def write_reports(lines: Lines, since: str | None, unverified: list[tuple[str, int]]) -> None:
    traces = [word for trace in sorted((OUT / "traces").iterdir()) for word in ("--add-tracefile", str(trace))]
    run("lcov", *lcov_options(), *traces, "--output-file", OUT / "coverage.info")
    run("genhtml", *lcov_options(), "--branch-coverage", "--prefix", ROOT, "--title", "machgate", "--output-directory", OUT,
        OUT / "coverage.info")
    index = OUT / "index.html"
    link = '<body><p><a href="cases.html">Which case executes each line of the solver</a></p>'
    index.write_text(index.read_text(encoding="utf-8").replace("<body>", link, 1), encoding="utf-8")
    (OUT / "cases.html").write_text(render(ROOT, lines, since, unverified), encoding="utf-8")


def judge(lines: Lines, since: str | None, unverified: list[tuple[str, int]]) -> tuple[bool, str]:
    """Whether all is well, and a summary that reads as text and as Markdown."""
    good = not unverified
    summary = ["## Coverage", ""]
    for what, folder, with_unit_tests, floor in (
        ("solver lines executed by cases alone", "solver/", False, SOLVER_FLOOR),
        ("all lines executed by any test", "", True, OVERALL_FLOOR),
    ):
        executed, total = share(lines, folder, with_unit_tests)
        met = total > 0 and 100 * executed >= floor * total
        good = good and met
        summary.append(f"- {what}: {percent(executed, total)}, {'over' if met else 'UNDER'} the floor of {floor}%")
    if since is not None:
        summary.append(f"- changed solver lines that no case executes: {len(unverified)}")
        summary += [f"  - {path}:{number}" for path, number in unverified]
    return good, "\n".join(summary) + "\n"


def main() -> int:
    parser = argparse.ArgumentParser(prog="ci/coverage", description=__doc__)
    parser.add_argument("--since", metavar="REF", help="fail if no case executes a solver line that changed since REF")
    parser.add_argument("paths", nargs="*", default=["suites/gate"], metavar="PATH", help="the cases")
    options = parser.parse_args()
    try:
        commit = options.since and git(ROOT, "rev-parse", "--verify", "--end-of-options", options.since + "^{commit}").strip()
    except subprocess.CalledProcessError:
        parser.error(f"git knows no commit {options.since}")
    shutil.rmtree(OUT, ignore_errors=True)
    (OUT / "traces").mkdir(parents=True)

    lines = measure(options.paths)
    changed = changed_lines(ROOT, commit, lines) if commit else []
    unverified = [(path, number) for path, number in changed if not lines[path][number].cases]
    write_reports(lines, options.since, unverified)
    good, summary = judge(lines, options.since, unverified)
    (OUT / "summary.md").write_text(summary, encoding="utf-8")
    print(f"{summary}\nreports: build/coverage/index.html and build/coverage/cases.html")
    return 0 if good else 1


if __name__ == "__main__":
    sys.exit(main())
