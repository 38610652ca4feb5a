"""`machgate mutate` on a case that comes after another, which is not chosen."""

import json
import unittest
from pathlib import Path

from sandbox import Sandboxed


class Prerequisites(Sandboxed):
    def test_a_crash_is_a_catch_and_a_pinned_value_is_never_an_unpinned_one(self):
        Path("solver.sh").write_text("true; echo first = 1; echo second = 2 | tee state\n")
        scalars = {name: {"pattern": name + " = (.+)"} for name in ("first", "second")}
        Path("spin.json").write_text(json.dumps({
            "solver": {"command": ["sh", "-e", "{case_dir}/solver.sh"], "scalars": scalars},
            "checks": [{"kind": "expect", "quantity": name, "value": value, "atol": 0.5} for name, value in (("first", 1), ("second", 2))] +
                      [{"kind": "expect", "name": "positive", "quantity": "first", "min": 0}]}))
        Path("restart.json").write_text(json.dumps({
            "solver": {"after": "spin.json", "command": ["cat", "{after}/state"], "scalars": {"second": scalars["second"]}},
            "checks": [{"kind": "expect", "quantity": "second", "max": 3}]}))
        Path("named.json").write_text(json.dumps({"format": 1, "mutants": [
            {"name": find, "edits": [{"file": "solver.sh", "find": find, "replace": replace}]}
            for find, replace in (("true", "false"), ("= 1", "= 7"), ("= 2", "= 7"))]}))
        for chosen in "restart.json", "restart.json spin.json":
            self.shell(f"machgate mutate {chosen} --build true --named named.json --only named -j 1")
            mutants = json.loads(Path("machgate-mutants/mutation.json").read_text())["mutants"]
            self.assertEqual([mutant["unpinned"] for mutant in mutants], [True, False, True], chosen)


if __name__ == "__main__":
    unittest.main()
