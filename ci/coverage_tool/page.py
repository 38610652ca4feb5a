"""cases.html: the solver's source, with the cases that execute each line."""

from html import escape
from pathlib import Path

from lines import Line, Lines, share

STYLE = """
td { padding: 0 8px 0 0; border: 0; font: 12px/1.5 ui-monospace, monospace; white-space: pre; }
td:nth-child(2) { white-space: normal; min-width: 13em; max-width: 22em; }
tr.failed, tr.skipped { color: var(--tone); background: var(--well); font-weight: 700; }
"""


def percent(executed: int, total: int) -> str:
    """Rounded down, so that no share is shown as one that it did not reach."""
    return f"{1000 * executed // max(total, 1) / 10}% ({executed} of {total})"


def executors(line: Line | None) -> tuple[str, str]:
    """A row's class, and its cell."""
    if line is None:
        return "", ""
    if len(line.cases) == 1:
        return "", escape(line.cases[0])
    if line.cases:
        return "", f"<details><summary>{len(line.cases)} cases</summary>{escape(', '.join(line.cases))}</details>"
    return ("skipped", "unit tests only") if line.by_unit_tests else ("failed", "nothing")


def render(root: Path, lines: Lines, since: str | None, unverified: list[tuple[str, int]]) -> str:
    style = (root / "reports/assets/report.css").read_text(encoding="utf-8") + STYLE
    page = [
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>machgate: coverage by case</title>',
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>{style}</style><main>',
        '<h1>Coverage by case</h1><p>Lines and branches of all tests: <a href="index.html">lcov\'s report</a>.</p>',
        "<table><tr><th>lines of<th>executed by cases<th>by cases or unit tests",
    ]
    for folder in ("solver/", "references/", "harness/", "reports/", ""):
        shares = [percent(*share(lines, folder, with_unit_tests)) for with_unit_tests in (False, True)]
        page.append(f"<tr><th>{folder or 'everything'}<td>{shares[0]}<td>{shares[1]}")
    page.append("</table>")
    if since is not None:
        links = [f'<a href="#{escape(path)}:{n}">{escape(path)}:{n}</a>' for path, n in unverified]
        page.append(f"<h2>Changed since {escape(since)}, and executed by no case</h2><p>{'<br>'.join(links) or 'None.'}")
    for path in sorted(path for path in lines if path.startswith("solver/")):
        page.append(f'<h2>{escape(path)}</h2><div class="scroll"><table>')
        for number, text in enumerate((root / path).read_text(encoding="utf-8").splitlines(), 1):
            kind, who = executors(lines[path].get(number))
            page.append(f'<tr class="{kind}" id="{escape(path)}:{number}"><td>{number}<td>{who}<td>{escape(text)}</tr>')
        page.append("</table></div>")
    return "\n".join(page) + "</main></html>\n"
