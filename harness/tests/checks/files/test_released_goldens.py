"""A golden is judged alike whichever release blessed it."""

import json
import unittest
from pathlib import Path

import numpy as np
from meshes import Cases, Mesh


class Released(Cases):
    def test_a_field_that_cannot_be_read_fails_a_golden_of_the_first_release(self):
        fields = {"T": lambda x, y, z: np.ones(len(x))}
        Mesh("quad", 2).write("r4/r.vtu", fields)
        self.case([{"kind": "golden", "atol": 0}], parameters={"n": 4})
        self.shell("machgate bless case.json --reason first")
        manifest = Path("case.golden/golden.json")
        manifest.write_text(json.dumps({**json.loads(manifest.read_text()), "version": "0.1.0"}))
        self.gate(0)
        Mesh("quad", 2).write("r4/r.vtu", {**fields, "id": lambda x, y, z: np.full(len(x), 2**60 + 1)})
        self.gate(1, "id cannot be used", options="")


if __name__ == "__main__":
    unittest.main()
