"""Our files as NumPy and a JSON Schema validator see them, and theirs as we see them."""

import copy
import json
import unittest
from pathlib import Path

import jsonschema
import numpy as np
from sandbox import ROOT, Sandboxed


class NumPy(Sandboxed):
    def test_solve_is_indexed_x_y_z_and_its_history_follows_from_its_fields(self):
        self.shell(f"machgate solve '{ROOT}/suites/gate/channel_3d.json' --set eps=0.01 --out out")
        rho, d, u, v, w, x, y, z = (np.load(f"out/{name}.npy") for name in "rho rho_deviation u v w x y z".split())
        self.assertEqual([a.shape for a in (rho, u, v, w, y)], [(12, 8, 10), (13, 8, 10), (12, 9, 10), (12, 8, 11), (9,)])
        self.assertTrue((u[0] == u[-1]).all() and not v[:, 0].any() and not v[:, -1].any())
        volume = x[1] * y[1] * z[1]
        kinetic = sum((volume * (rho + np.roll(rho, 1, a)) / 4 * np.delete(q, -1, a) ** 2).sum() for a, q in enumerate((u, v, w)))
        last = np.genfromtxt("out/history.csv", delimiter=",", names=True)[-1]
        self.assertAlmostEqual(last["kinetic_energy"] / kinetic, 1, delta=1e-13)
        self.assertAlmostEqual(last["mass"] / (volume * rho.sum()), 1, delta=1e-13)
        self.assertEqual((last["t"], last["rho_min"]), (1, 1 + d.min()))

    def test_every_supported_layout_is_read_the_same(self):
        values = np.random.default_rng(1).random((3, 4, 5)).astype(np.float32)
        np.save("plain.npy", values.astype(np.float64))
        for kind in ("<f4", ">f4", "<f8", ">f8"):
            for order in "CF":
                np.save("other.npy", values.astype(kind, order=order))
                self.shell("machgate compare other.npy plain.npy")
        np.save("other.npy", values[::-1])
        self.shell("machgate compare other.npy plain.npy", 1)

    def test_integers_and_booleans_are_read(self):
        for kind in ("i1", "<i2", ">i4", "<i8", "u1", ">u2", "<u4", ">u8", "?", "<f2", ">f2"):
            values = np.random.default_rng(2).integers(0 if "u" in kind else -100, 100, (3, 4)).astype(kind)
            np.save("plain.npy", values.astype(np.float64))
            np.save("other.npy", values)
            self.shell("machgate compare other.npy plain.npy")

    def test_an_archive_is_compared_array_by_array(self):
        rng = np.random.default_rng(3)
        arrays = {"rho": rng.random((30, 40)), "mask": rng.random(9) > 0.5, "steps": 7, "scheme": "upwind"}
        np.savez("stored.npz", **arrays)
        np.savez_compressed("packed.npz", **dict(reversed(arrays.items())))
        self.assertIn("3 passed", self.shell("machgate compare packed.npz stored.npz --strict"))
        for change, code, part in (({"steps": 8}, 1, "FAIL  steps"), ({"rho": arrays["rho"].T}, 1, "shape (40, 30)"),
                                   ({"scheme": "centre"}, 1, "scheme: its bytes differ"), ({"soot": 1}, 1, 'array "soot"')):
            np.savez_compressed("changed.npz", **arrays | change)
            self.assertIn(part, self.shell("machgate compare changed.npz stored.npz --strict", code))
        self.assertIn('no array "soot"', self.shell("machgate compare stored.npz changed.npz", 1))
        for name in ("stored.npz", "packed.npz"):
            whole = Path(name).read_bytes()
            for broken in (whole[:-30], whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:]):
                Path("broken.npz").write_bytes(broken)
                self.assertIn("broken.npz: ", self.shell("machgate compare broken.npz broken.npz", 2))

    def test_an_archive_may_be_a_solvers_table(self):
        x, y = np.meshgrid(np.arange(3.0), np.arange(4.0))
        case = {"time": {"end": 1}, "exact": {"u": "x + 10*y"}, "checks": [{"kind": "error", "field": "u", "max": 0}],
                "solver": {"command": ["cp", "{case_dir}/out.npz", "."],
                           "result": {"file": "out.npz", "fields": {"x": "X", "y": "Y", "u": "U"}}}}
        Path("case.json").write_text(json.dumps(case))
        for u, code, part in ((x + 10 * y, 0, "1 passed"), (x + 11 * y, 1, "FAIL"), (x.T, 1, "no x, y and z fit its shape")):
            np.savez("out.npz", X=x, Y=y, U=u, note="other arrays are not looked at", t=1)
            self.assertIn(part, self.shell("machgate run case.json", code))


def objects_in(value, path=()):
    if isinstance(value, dict):
        yield path
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield from objects_in(inner, (*path, key))


class Schema(Sandboxed):
    def setUp(self):
        super().setUp()
        schema = json.loads(self.shell("machgate schema"))
        jsonschema.Draft7Validator.check_schema(schema)
        self.validator = jsonschema.Draft7Validator(schema)
        self.cases = [json.loads(path.read_text()) for path in sorted(ROOT.glob("suites/*/*.json"))]

    def test_it_accepts_every_case_of_the_suites(self):
        self.assertGreater(len(self.cases), 30)
        for case in self.cases:
            self.validator.validate(case)

    def test_it_takes_parts_and_nulls_only_where_files_are_merged(self):
        part = {"solver": {"result": {"pieces": True}, "env": {"A": None}}, "time": None}
        self.validator.validate(part)
        self.validator.validate({**part, "extends": ["a.base.json"], "checks": []})
        self.validator.validate({"parameters": {"method": [{"by": "rk3", "order": 2}]}, "checks": []})
        for wrong in ({**part, "checks": []}, {"extends": 1}, {"extends": "a", "solver": {"comand": []}},
                      {"extends": "a", "checks": [{"kind": None}]}, {"parameters": {"method": [{"order": [2]}]}}):
            self.assertFalse(self.validator.is_valid(wrong), wrong)

    def test_it_refuses_an_unknown_key_wherever_the_reader_does(self):
        seen, refused = set(), set()
        for case in self.cases:
            for path in objects_in(case):
                changed = target = copy.deepcopy(case)
                for key in path:
                    target = target[key]
                place = (*(key for key in path if isinstance(key, str)), target.get("kind"))
                # Only the reader knows the names of a case's own parameters, and of another solver's fields.
                own = {"where", "parameters", "define", "env"} | ({"exact"} if "solver" in case else set())
                if place not in seen and not own & set(place):
                    seen.add(place)
                    target["unheard_of"] = 1
                    Path(f"{len(seen)}.json").write_text(json.dumps(changed))
                    refused |= set() if self.validator.is_valid(changed) else {place}
        said = self.shell("machgate list .", 2)
        # These names depend on the case's equations and on the catalogue's entry, so the reader alone refuses them.
        dependent = {("sources", None): "sources.unheard_of: unknown equation",
                     ("checks", "against", "with", None): 'has no setting "unheard_of"',
                     ("checks", "against", "with", "left", None): 'has no setting "left.unheard_of"',
                     ("checks", "against", "with", "right", None): 'has no setting "right.unheard_of"'}
        self.assertEqual(refused, seen - set(dependent))
        for message in dependent.values():
            self.assertIn(message, said)
        # The user chooses the names in these, so there it is the value that is refused.
        maps = {"solver.scalars": "expected", "solver.result.derive": "expected", "solver.result.fields": "expected",
                "solver.history.patterns": "expected", "equations": "it has no field"}
        for name, cause in maps.items():
            self.assertIn(f"{name}.unheard_of: {cause}", said)
        self.assertEqual(said.count('unknown key "unheard_of"'), len(seen) - len(maps) - len(dependent))


if __name__ == "__main__":
    unittest.main()
