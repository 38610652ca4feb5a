"""Cases whose solver takes no time."""

import json
from pathlib import Path


def write_echo_cases(folder: str, count: int) -> None:
    """Each case reads a scalar from what `echo` prints, and judges it."""
    Path(folder).mkdir()
    for n in range(count):
        solver = {"command": ["echo", f"drag = {n}.5"], "scalars": {"drag": {"pattern": r"drag = (\S+)"}}}
        check = {"kind": "expect", "quantity": "drag", "value": n + 0.5, "atol": 0.1}
        Path(folder, f"{n}.json").write_text(json.dumps({"solver": solver, "checks": [check]}), encoding="utf-8")
