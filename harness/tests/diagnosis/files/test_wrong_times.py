"""A result of another time is put down to the time stepping, and no other error is, whatever its words."""

import json
import unittest
from pathlib import Path

import h5py
from meshes import Cases

POSITIVE = {"kind": "expect", "field": "u", "norm": "min", "min": 0}


class WrongTimes(Cases):
    def blames_the_time(self, script, check=None, outputs=(), **solver):
        solver = {"command": ["sh", "-c", script], "result": {"file": "u*.txt"}, **solver}
        self.case([check or POSITIVE], solver=solver, time={"end": 1, **({"outputs": outputs} if outputs else {})})
        result, = self.gate(1)
        finding, = json.loads(Path("machgate-out/results.json").read_text())["findings"]
        self.assertEqual(result["status"], "error")
        self.assertEqual(result.get("wrong_time", False), finding.get("stage") == "time stepping")
        return result.get("wrong_time", False)

    @staticmethod
    def writes(*times):
        return "; ".join(f"printf '# time = {t}\\nx u\\n0 1\\n1 1\\n' > u{i}.txt" for i, t in enumerate(times))

    def test_the_last_output(self):
        self.assertTrue(self.blames_the_time(self.writes(1.1)))

    def test_an_earlier_output_counts_only_for_a_check_of_its_time(self):
        script = self.writes(0.6, 1)
        self.assertTrue(self.blames_the_time(script, {**POSITIVE, "at": 0.5}, [0.5]))
        self.assertFalse(self.blames_the_time(script, {**POSITIVE, "field": "absent"}, [0.5]))

    def test_a_history(self):
        script = self.writes(1) + "; printf 't,r\\n0,1\\n0.5,1\\n1.2,1\\n' > h.csv"
        self.assertTrue(self.blames_the_time(script, history={"file": "h.csv"}))

    def test_arrays_with_times_of_their_own(self):
        for last, field, blamed in (1.1, "u", True), (1, "absent", False):
            with h5py.File("r.h5", "w") as file:
                file["x"] = [0.0, 1.0]
                for group, time in ("a", 0.5), ("b", last):
                    file[f"{group}/u"] = [1.0, 1.0]
                    file[group].attrs["time"] = time
            result = {"file": "r.h5", "fields": {"u": "b/u"}}
            self.assertEqual(self.blames_the_time("cp {case_dir}/r.h5 .", {**POSITIVE, "field": field}, result=result), blamed)

    def test_a_solver_that_only_prints_those_words(self):
        self.assertFalse(self.blames_the_time("echo 'restart.dat: it is at the wrong time'; exit 3"))


if __name__ == "__main__":
    unittest.main()
