"""Results that lack a component, a field, a part of the domain or a time must not pass."""

import unittest
from pathlib import Path

import netCDF4
import numpy as np
from meshes import Cases, Mesh, series

GOLDEN = [{"kind": "golden", "atol": 0}]
SAME = [{"kind": "invariance", "under": "parameter"}]
ANY = [{"kind": "expect", "field": "T", "norm": "max", "max": 9}]


def constant(*values):
    return lambda x, y, z: np.squeeze([value + 0 * x for value in values])


def write_netcdf(folder, **arrays):
    """NaN stands for a fill value."""
    Path(folder).mkdir(exist_ok=True)
    with netCDF4.Dataset(f"{folder}/r.nc", "w") as file:
        count = len(arrays["T"])
        file.createDimension("x", count)
        file.createVariable("x", "f8", "x")[:] = (np.arange(count) + 0.5) / count
        for name, values in arrays.items():
            file.createVariable(name, "f8", "x", fill_value=-9)[:] = np.ma.masked_invalid(values)


def write_table(path, heading, *columns):
    Path(path).parent.mkdir(exist_ok=True)
    np.savetxt(path, np.transpose(np.broadcast_arrays(*columns)), header=heading)


class Components(Cases):
    def test_each_that_exact_gives_must_be_there(self):
        Mesh("tetra", 2).write("r4/r.vtu", {"U": constant(1), "V": constant(1, 2)})
        for field, exact in ("velocity", {"u": 1, "v": 0, "w": 7}), ("V", {"V_x": 1, "V_y": 2, "V_z": 7}):
            for last, code in (7, 1), (0, 0):
                exact[list(exact)[-1]] = last
                self.case([{"kind": "error", "field": field, "max": 0}], solver={"result": {"file": "r.vtu", "fields": {"velocity": "U"}}}, exact=exact)
                self.gate(code, "and the result does not" * code)

    def test_a_golden_misses_those_that_are_gone(self):
        Mesh("tetra", 2).write("r4/r.vtu", {"U": constant(1, 2, 3)})
        self.case(GOLDEN, solver={"result": {"file": "r.vtu", "fields": {"velocity": "U"}}})
        self.shell("machgate bless case.json --reason first")
        Mesh("tetra", 2).write("r4/r.vtu", {"U": constant(1)})
        self.gate(1, "velocity has 1 components, and had 3")

    def test_a_third_that_a_file_lacks_must_be_0(self):
        write_table("reference.txt", "U_y x y U_x", 2, [0.2, 0.7], [0.3, 0.9], 1)
        self.case([{"kind": "error", "field": "U", "against": {"file": "reference.txt"}, "max": 1e-14}])
        for third in 0, 1:
            Mesh("quad", 3).write("r4/r.vtu", {"U": constant(1, 2, third)})
            self.gate(third)

    def test_numbered_columns_make_a_field(self):
        write_table("r4/r.txt", "x S_3 S_0 S_1 S_2", [0, 1], 3, 0, 1, 2)
        self.case([{"kind": "error", "field": "S", "max": 0}], solver={"result": {"file": "r.txt"}}, exact={"S": [0, 1, 2, 3]})
        self.gate(0)


class Fields(Cases):
    def test_one_that_cannot_be_used_is_not_left_out_in_silence(self):
        for n in 4, 5:
            write_netcdf(f"r{n}", a=[1, 2, 3], T=[n, np.nan, 1])
        for checks in GOLDEN, SAME:
            self.case(checks, solver={"result": {"file": "r.nc"}}, parameters={"n": [4, 5]})
            self.shell("machgate bless case.json --reason first || true")
            self.gate(1, "T cannot be used: it has fill values")
            self.case(checks, solver={"result": {"file": "r.nc", "ignore": ["T"]}}, parameters={"n": [4, 5]})
            self.shell("machgate bless case.json --reason first || true")
            self.gate(0)

    def test_one_that_is_sound_and_unread_fails_only_a_check_of_every_field(self):
        for n in 4, 5:
            Mesh("quad", 2).write(f"r{n}/r.vtu", {"T": constant(1), "id": lambda x, y, z: np.full(len(x), 2**60 + 1)})
        self.case(SAME, parameters={"n": [4, 5]})
        self.gate(1, "id cannot be used", options="")
        self.case([{**SAME[0], "fields": ["T"]}], parameters={"n": [4, 5]})
        self.gate(0)

    def test_a_uniform_field_in_single_precision_cannot_show_more_digits(self):
        for kind, code in (np.float64, 0), (np.float32, 1):
            Mesh("quad", 2).write("r4/r.vtu", {"T": lambda x, y, z: np.ones(len(x), kind)})
            self.case([{"kind": "error", "field": "T", "max": 1e-12}], exact={"T": 1})
            self.gate(code, "single precision" * code)

    def test_compare_goes_by_the_bytes_of_one(self):
        for name, last in ("a", 1), ("b", 3):
            Mesh("quad", 2).write(f"{name}.vtu", {"T": constant(1), "id": lambda x, y, z: np.full(len(x), 2**60 + last)})
        self.shell("machgate compare a.vtu a.vtu --field T --field id")
        self.assertIn("FAIL  id: its bytes differ", self.shell("machgate compare b.vtu a.vtu", 1))
        self.assertIn("neither holds a time", self.shell("machgate compare a.vtu a.vtu --field T --time 1 --strict", 1))


class Places(Cases):
    MASKED = {"result": {"file": "r.nc", "masked": True}}

    def test_fill_values_must_be_at_the_same_points(self):
        write_netcdf("r4", T=[1, np.nan, 0, 4])
        self.case(GOLDEN, solver=self.MASKED)
        self.shell("machgate bless case.json --reason first")
        self.gate(0)
        write_netcdf("r4", T=[1, 0, np.nan, 4])
        self.gate(1, "only the golden has a fill value")
        write_netcdf("r5", T=[1, np.nan, np.nan, 4])
        self.case(SAME, solver=self.MASKED, parameters={"n": [4, 5]})
        self.gate(1, "only the result has a fill value")

    def test_a_sweep_that_masks_ever_more_fails(self):
        for kept, code in (32, 0), (8, 1):
            write_netcdf("r16", T=np.full(16, 1 / 16))
            write_netcdf("r32", T=np.where(np.arange(32) < kept, 1 / 32, np.nan))
            self.case([{"kind": "convergence", "field": "T", "norm": "linf", "order": [0.9, 1.1]}], solver=self.MASKED, parameters={"n": [16, 32]}, exact={"T": 0})
            self.gate(code, "leave out different parts" * code, options="")

    def test_points_with_a_hole_do_not_fill_the_domain(self):
        x = (np.arange(16) + 0.5) / 16
        for kept, domain, cause in (x, {}, ""), (x, {"volume": 1}, ""), (x[abs(x - 0.5) > 0.2], {}, "no point from x = 0.28125"), (x[abs(x - 0.5) > 0.2], {"volume": 1}, "its volume is 0.625"):
            write_table("r4/r.txt", "x volume T", kept, 1 / 16, 1)
            self.case(ANY, solver={"result": {"file": "r.txt"}}, domain={"x": [0, 1], **domain})
            self.gate(int(cause != ""), cause)

    def test_nor_does_a_mesh_with_one_far_from_the_origin(self):
        for test, code in (lambda x, y, z: x > 0, 0), (lambda x, y, z: (x > 0.1) | (y > 0.1), 1):
            mesh = Mesh("quad", 10).keep(test)
            mesh.points = np.round(100 * mesh.points) + [5e5, 4e6, 0]
            mesh.write("r4/r.vtu", {"T": constant(1)})
            self.case(ANY, domain={"x": [5e5, 500100], "y": [4e6, 4000100]})
            self.gate(code, "its volume is 9900" * code)

    def test_a_profile_is_not_moved_to_the_cut(self):
        Mesh("quad", 4).write("r4/r.vtu", {"T": constant(1)})
        write_table("profile.txt", "x y T", 0.75, [0.1, 0.6], 1)
        for x, code in (0.75, 0), (0.25, 1):
            self.case([{"kind": "error", "field": "T", "cut": {"x": x}, "against": {"file": "profile.txt"}, "max": 1e-14}])
            self.gate(code, "it is at x = 0.75" * code)


class Times(Cases):
    def test_a_reference_that_changes_needs_runs_that_ran_equally_far(self):
        for ends, code, cause in ((1, 1), 0, ""), ((0, 0), 1, "last state is at t = 0"), ((1, 0.5), 1, "it ends at t = 0.5"):
            for n, end in zip((4, 8), ends):
                Mesh("quad", n).write(f"r{n}/r.vtu", {"T": constant(end + 1 / n)})
                series(f"r{n}/r.pvd", {end: "r.vtu"})
            self.case([{"kind": "convergence", "field": "T", "order": [0.9, 1.1]}], solver={"result": {"file": "r.pvd"}}, parameters={"n": [4, 8]}, exact={"T": "t"})
            self.gate(code, cause)

    def test_no_row_of_a_history_is_lost_or_old(self):
        history = {"patterns": {"t": r"t (\S+)", "energy": r"E (\S+)"}}
        self.case([{"kind": "energy_decay"}], solver={"command": ["echo", "t 0 E 2\nt 0.5 E 9 t 1 E 1"], "result": None, "history": history})
        self.gate(1, "the log:2: the pattern for t matches twice")
        Path("old").write_text("t 0 E 2\nt 1 E 1\n")
        self.case([{"kind": "energy_decay"}], solver={"command": ["ln", "-s", "{case_dir}/old", "h"], "result": None, "history": {"file": "h", **history}})
        self.gate(1, "outside the run's folder")


if __name__ == "__main__":
    unittest.main()
