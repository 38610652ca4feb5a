"""Running a copied case, finding its result, and the numbers in its log."""

import json
import os
import unittest
from pathlib import Path

import h5py
import netCDF4
import numpy as np
from meshes import Cases, Mesh, series

ANY = [{"kind": "expect", "field": "T", "norm": "max", "max": 9}]


def constant(value):
    return {"T": lambda x, y, z: value + 0 * x}


def is_about(value):
    return {"kind": "expect", "field": "T", "norm": "max", "value": value, "atol": 0}


class Running(Cases):
    def setUp(self):
        super().setUp()
        Path("in/deep").mkdir(parents=True)
        Path("in/deep/go").write_text("#!/bin/sh\necho 'a@b.c {n} @@n@@ N=@n@ H=@h@'\n")
        os.chmod("in/deep/go", 0o755)

    def numbers(self, checks, commands, keys=None, **solver):
        self.case(checks, solver={"command": None, "result": None, "commands": commands, **solver}, **keys or {})

    def test_a_copied_folder_is_filled_in_and_keeps_its_run_bits(self):
        self.numbers([{"kind": "expect", "quantity": "h", "value": 0.25, "atol": 0}], [["true"], ["deep/go"]], {"define": {"h": "1/n"}},
                     copy="in", fill=["deep/go"], scalars={"h": {"pattern": "^a@b.c \\{n\\} @n@ N=4 H=(\\S+)"}})
        self.gate(0)
        self.assertIn("@h@", Path("in/deep/go").read_text())

    def test_what_is_wrong_in_the_case_is_refused_before_any_run(self):
        sound = {"copy": "in", "scalars": {"h": {"pattern": "(.)"}}}
        for change, cause in (({"fill": ["deep/go"]}, "go:2: unknown name @h@"), ({"fill": ["gone"]}, "gone: cannot read"), ({"copy": "out"}, "no folder"),
                              ({"fill": ["../case.json"]}, "inside the run's folder"), ({"command": ["true"]}, "not both"),
                              ({"scalars": {"h": {"pattern": "(("}}}, "broken at character"), ({"scalars": {"h": {"pattern": "a"}}}, "0 groups"),
                              ({"scalars": {"g": {"pattern": "(.)"}}}, 'unknown quantity "h"'), ({"result": {"file": "r", "format": "vtx"}}, '"vtk"'),
                              ({"result": {"file": "r", "derive": {"a": "T +"}}}, "derive.a")):
            self.numbers([{"kind": "expect", "quantity": "h", "max": 1}], [["true"]], **{**sound, **change})
            self.assertIn(cause, self.shell("machgate validate case.json", 2))

    def test_the_first_command_that_fails_is_named_and_one_timeout_covers_all(self):
        check = [{"kind": "expect", "quantity": "h", "max": 1}]
        self.numbers(check, [["true"], ["false"], ["echo", "0"]], scalars={"h": {"pattern": "(.)"}})
        self.gate(1, "command 2 of 3, false, exited with code 1")
        self.numbers(check, [["sleep", "0.4"]] * 3 + [["echo", "0"]], scalars={"h": {"pattern": "(.)"}}, timeout=1)
        self.gate(1, "timed out")

    def test_a_result_that_was_only_copied_in_is_an_error(self):
        Mesh("quad", 2).write("in/r.vtu", constant(1))
        Mesh("quad", 2).write("in/old.vtu", constant(1))
        Path("in/log").write_text("h = 0\n")
        for command, code, cause in ((["true"], 1, "only copied in"), (["mv", "old.vtu", "r.vtu"], 1, "only copied in"), (["cp", "old.vtu", "r.vtu"], 1, "only copied in"),
                                     (["cp", "{case_dir}/in/old.vtu", "r.vtu"], 0, ""),
                                     (["ln", "-sf", "{case_dir}/in/old.vtu", "r.vtu"], 1, "outside the run's folder")):
            self.case(ANY, solver={"copy": "in", "command": command})
            self.gate(code, cause)
        self.numbers([{"kind": "expect", "quantity": "h", "max": 1}], [["true"]], copy="in", scalars={"h": {"file": "log", "pattern": "= (.)"}})
        self.gate(1, "only copied in")

    def test_a_case_may_copy_its_own_folder(self):
        self.numbers([{"kind": "expect", "quantity": "h", "max": 4}], [["in/deep/go"]], {"define": {"h": 1}}, copy=".", fill=["in/deep/go"],
                     scalars={"h": {"pattern": "N=(\\d)"}})
        self.gate(0)
        self.gate(0)

    def test_a_scalar_is_its_last_match_even_in_the_lost_middle_of_a_log(self):
        flood = ["sh", "-c", "yes $(printf %0200d 0) | head -c 6000000"]
        self.numbers([{"kind": "expect", "quantity": "Cd", "value": 0.003, "atol": 0}], [["echo", "Cd = 1"], flood, ["printf", "\\nCd = 2 Cd = 3.0D-03\\r"], flood],
                     scalars={"Cd": {"pattern": "Cd = (\\S+)"}})
        self.gate(0)
        for line, cause in (("nothing", "no line matches"), ("Cd = 1\nCd = nan", 'the log:2: Cd is "nan"'), ("Cd = 1\nCd = ****", "no finite number")):
            self.numbers([{"kind": "expect", "quantity": "Cd", "max": 9}], [["echo", line]], scalars={"Cd": {"pattern": "Cd = (\\S+)"}})
            self.gate(1, cause)
        self.numbers([{"kind": "expect", "quantity": "Cd", "max": 9}], [["echo", "a" * 60 + "b"]], scalars={"Cd": {"pattern": "^(?:a+)+(a)$"}})
        self.gate(1)

    def test_numbers_and_a_history_from_json(self):
        rows = [{"t": t, "E": 3 - t} for t in range(3)]
        Path("s.json").write_text(json.dumps({"a/b": [1, 7], "bad": float("nan"), "rows": rows, "t": [0, 1, 2]}))
        copy = [["cp", "{case_dir}/s.json", "."]]
        self.numbers([{"kind": "error", "quantity": "c", "against": "n + 3", "max": 0}, {"kind": "energy_decay", "quantity": "E"}], copy,
                     scalars={"c": {"file": "s.json", "json": "/a~1b/1"}}, history={"file": "s.json", "json": {"t": "/t", "E": "/rows/*/E"}})
        self.gate(0)
        for pointer, cause in (("/bad", "no finite number"), ("/c", "it has a/b, bad, rows, t"), ("/t/3", "a list of 3")):
            self.numbers([{"kind": "expect", "quantity": "c", "max": 9}], copy, scalars={"c": {"file": "s.json", "json": pointer}})
            self.gate(1, cause)

    def test_a_history_from_patterns(self):
        history = {"patterns": {"t": "^Time = (\\S+)", "r": "r = ([^,]+)"}}
        checks = [{"kind": "energy_decay", "quantity": "r"}, {"kind": "positivity", "quantity": "r"}, {"kind": "conservation", "quantity": "r", "tolerance": 0.6}]
        log = "r = 4,\nTime = 0\nr = 9, r = 4,\nTime = 0.5\nr = 8,\nr = 3,\nCpuTime = 7\nTime = 1\n"
        for end, code, cause in (("r = 2,", 0, ""), ("r = 3.5,", 1, "rise in r"), ("r = 0,", 1, "least r"), ("", 1, "the log:8: the row that starts here")):
            self.numbers(checks, [["echo", log + end]], {"time": {"end": 1}}, history=history)
            self.gate(code, cause)
        self.numbers(checks, [["echo", log + "r = 2,"]], {"time": {"end": 2}}, history=history)
        self.gate(1, "the history ends at t = 1")
        self.numbers(checks, [["echo", log.replace("4", "-1", 1) + "r = 2,"]], {"time": {"end": 1}}, history=history)
        self.gate(1, "least r")

    def test_a_golden_of_numbers(self):
        def write(value, **keys):
            self.numbers([{"kind": "golden", "rtol": 1e-9, **keys}], [["echo", f"a {value} b 2"]], scalars={"a": {"pattern": "a (\\S+)"}, "b": {"pattern": "b (\\S+)"}})
        write(1)
        self.shell("machgate bless case.json --reason first")
        self.gate(0)
        write(1.001)
        self.gate(1, "a: result 1.001, reference 1")
        write(1.001, quantities=["b"])
        self.gate(0)

    def test_the_least_squares_order_and_uncertainty(self):
        sweep = [10, 13, 17, 22, 30]
        h = 1 / np.array(sweep)
        for order, scatter in ((1.5, 0), (1.5, 2e-4), (3, 0), (0.3, 0)):
            values = 2 + h ** order + scatter * np.array([1, -1, 0.5, 1, -1])
            for n, value in zip(sweep, values):
                Path(f"v{n}").write_text(repr(float(value)))
            self.numbers([{"kind": "convergence", "quantity": "q", "against": "self", "fit": "least_squares", "order": [1.3, 1.7], "uncertainty": 0.1}],
                         [["cat", "{case_dir}/v{n}"]], {"parameters": {"n": sweep}}, scalars={"q": {"pattern": "(.+)"}})
            found = self.values(int(order != 1.5))
            wanted = eca_hoekstra(h, values)
            self.assertAlmostEqual(found[0], wanted[0], delta=2e-3)
            self.assertAlmostEqual(found[1] * values[-1] / wanted[1], 1, delta=5e-3)


def eca_hoekstra(h, values):
    """The same procedure by NumPy's least squares and a plain search."""
    def fit(powers, weights, unknowns):
        basis = np.transpose([h ** p for p in (0, *powers)])
        alpha = np.linalg.lstsq(basis * weights[:, None] ** 0.5, values * weights ** 0.5, rcond=None)[0]
        return np.sqrt(len(h) * (weights * (basis @ alpha - values) ** 2).sum() / (len(h) - unknowns)), powers[0], alpha[0], (basis @ alpha)[-1]
    both = [np.ones(len(h)) / len(h), 1 / h / (1 / h).sum()]
    best = min(min(fit([p], w, 3) for p in np.arange(0.1, 4, 0.001)) for w in both)
    order = best[1]
    if not 0.5 <= order <= 2:
        best = min(fit(powers, w, len(powers) + 1) for w in both for powers in ([1], [2], [1, 2])[:2 if order > 2 else 3])
    sigma, _, limit, finest = best
    assert sigma < np.ptp(values) / (len(h) - 1)
    return order, (1.25 if 0.5 <= order < 2.1 else 3) * abs(finest - limit) + sigma + abs(values[-1] - finest)


class Finding(Cases):
    def test_a_series_is_read_at_each_time_that_is_asked_for(self):
        for t in (0, 1, 2):
            Mesh("quad", 2).write(f"r4/s{t}.vtu", constant(t + 1))
            series(f"r4/t{t}.pvd", {t / 2: f"s{t}.vtu"})
        series("r4/all.pvd", {t / 2: f"s{t}.vtu" for t in (0, 1, 2)})
        for file in ("all.pvd", "t*.pvd"):
            result = {"result": {"file": file}}
            self.case([{**is_about(t + 1), "at": t / 2} for t in (0, 1, 2)], solver=result, time={"end": 1, "outputs": [0.5]})
            self.gate(0)
            self.case([{"kind": "error", "field": "T", "max": 0}], solver=result, exact={"T": "2*t + 1"})
            self.gate(0)
            self.case(ANY, solver=result, time={"end": 1.001})
            self.gate(1, "wrong time: t = 1.001 is wanted, and the nearest is t = 1")
        self.case(ANY, solver={"result": {"file": "s*.vtu"}})
        self.gate(1, "do not all hold a time")
        self.case([{**is_about(3), "at": 0.5}], solver={"result": {"file": "s2.vtu"}}, time={"end": 1, "outputs": [0.5]})
        self.gate(1, "it holds no time")
        self.case([{"kind": "error", "field": "T", "max": 9}], solver={"result": {"file": "s2.vtu"}}, exact={"T": "t"})
        self.gate(1, "neither the case nor the result has a time")

    def test_compare_goes_through_every_time(self):
        for value in (1, 2, 3):
            Mesh("quad", 2).write(f"s{value}.vtu", constant(value))
        series("a.pvd", {0: "s1.vtu", 1: "s3.vtu"})
        for files, code, cause in (({0: "s1.vtu", 1: "s3.vtu"}, 0, "each of 2 times"), ({0: "s2.vtu", 1: "s3.vtu"}, 1, "at t = 0, difference"),
                                   ({0: "s1.vtu", 2: "s3.vtu"}, 1, "is at t = 2 where"), ({1: "s3.vtu"}, 1, "--time")):
            series("b.pvd", files)
            self.assertIn(cause, self.shell("machgate compare b.pvd a.pvd", code))
        self.shell("machgate compare b.pvd a.pvd --time 1 --strict")

    def test_a_piece_does_not_fill_the_domain(self):
        square = {"x": [0, 1], "y": [0, 1]}
        for test, domain, code, cause in ((lambda x, y, z: x < 0.5, square, 1, "reaches from x = 0 to 0.5"), (lambda x, y, z: x < y, square, 1, "its volume is 0.5"),
                                          (lambda x, y, z: x < y, {**square, "volume": 0.5}, 0, ""), (lambda x, y, z: x < y, {**square, "volume": 0.75}, 1, "volume"),
                                          (lambda x, y, z: x < 2, {**square, "z": [0, 1]}, 1, "z = 0 to 0")):
            Mesh("triangle", 8).keep(test).write("r4/r.vtu", constant(1))
            self.case(ANY, domain=domain)
            self.gate(code, cause)

    def test_pieces_that_overlap_with_no_ghosts_get_a_warning(self):
        Mesh("quad", 4).keep(lambda x, y, z: x < 0.75).write("r4/a.vtu", cells={"T": lambda x, y, z: x})
        Mesh("quad", 4).keep(lambda x, y, z: x > 0.5).write("r4/b.vtu", cells={"T": lambda x, y, z: x})
        self.case(ANY, solver={"result": {"file": "*.vtu", "pieces": True}})
        self.gate(1, "4 of its cells repeat others")
        self.gate(0, options="")

    def test_a_sweep_over_other_boxes_fails(self):
        for n in (8, 16):
            Mesh("quad", n).keep(lambda x, y, z: x < 8 / n).write(f"r{n}/r.vtu", constant(1 / n))
        self.case([{"kind": "convergence", "field": "T", "norm": "linf", "order": [0.9, 1.1]}], parameters={"n": [8, 16]}, exact={"T": 0})
        self.gate(1, "different boxes", options="")

    def test_names_that_are_missing_or_unclear(self):
        Mesh("quad", 2).write("r4/r.vtu", {"f_12": lambda x, y, z: [x, y, z]}, {"n": lambda x, y, z: x})
        Mesh("quad", 2).write("r4/more.vtu", constant(2))
        for result, code, cause in (({}, 1, "there is no field T; it has n, f_12, f_12_x"), ({"fields": {"T": "f_13"}}, 1, "no field f_13"),
                                    ({"derive": {"T": "f_12"}}, 1, "name one, such as f_12_x"), ({"derive": {"T": "n"}}, 1, "both a field and a parameter"),
                                    ({"fields": {"m": "n"}, "derive": {"T": "m + f_12_x"}}, 1, "not at the same points"),
                                    ({"derive": {"T": "log(f_12_x)"}}, 1, "T is -inf"), ({"file": "no.vtu"}, 1, "the folder has input"),
                                    ({"file": ["r.vtu", "more.vtu"], "derive": {"S": "T*f_12_x"}}, 0, "")):
            self.case(ANY, solver={"result": {"file": "r.vtu", **result}})
            self.gate(code, cause)

    def test_arrays_on_axes(self):
        edges, y = np.linspace(0, 1, 5) ** 2, np.linspace(0.1, 0.9, 4)
        x = (edges[1:] + edges[:-1]) / 2
        Path("r4").mkdir()
        with h5py.File("r4/r.h5", "w") as file:
            file["grid/x"], file["grid/y"], file["out/T"] = edges, y, x + 2 * y[:, None]
            file["points"] = points = np.random.default_rng(1).random((9, 2))
            file["V"] = points * [1, 2]
        check = {"kind": "error", "field": "T", "max": 1e-15}
        result = {"file": "r.h5", "fields": {"x": "/grid/x", "y": "grid/y", "T": "/out/T"}}
        for axes, code, cause in (({}, 1, "which index is which axis"), ({"axes": ["x", "y"]}, 1, "but must be"), ({"axes": ["y", "x"]}, 0, "")):
            self.case([check], solver={"result": {**result, **axes}}, exact={"T": "x + 2*y"})
            self.gate(code, cause)
        self.case([{**check, "field": "V", "norm": "linf"}], solver={"result": {"file": "r.h5", "fields": {"x": "points_x", "y": "points_y"}}}, exact={"V": ["x", "2*y"]})
        self.gate(0)

    def test_fill_values_are_left_out_only_when_asked(self):
        def write(masked):
            with netCDF4.Dataset("r4/r.nc", "w") as file:
                for name, values in (("time", [0, 5]), ("lat", np.linspace(1, 0, 4)), ("lon", np.linspace(0, 1, 4))):
                    file.createDimension(name, len(values))
                    file.createVariable(name, "f8", name)[:] = values
                T = file["lon"][:] + 2 * file["lat"][:][:, None] + file["time"][:][:, None, None]
                file.createVariable("T", "f8", ("time", "lat", "lon"), fill_value=-9)[:] = np.ma.masked_where(T > masked, T)
        Path("r4").mkdir()
        write(7.9)
        checks = [{"kind": "error", "field": "T", "max": 1e-14}, {"kind": "golden", "atol": 0}]
        self.case(checks, solver={"result": {"file": "r.nc"}}, exact={"T": "x + 2*y + t"}, time={"end": 5})
        self.gate(1, '"masked": true')
        self.case(checks, solver={"result": {"file": "r.nc", "masked": True}}, exact={"T": "x + 2*y + t"}, time={"end": 5})
        self.shell("machgate bless case.json --reason first")
        self.gate(0)
        write(7.5)
        self.gate(1, "only the result has a fill value for T")

    def test_a_cut_of_a_lattice_is_exact_for_a_cubic(self):
        Path("r4").mkdir()
        x = np.linspace(0, 1, 6)
        np.savez("r4/r.npz", x=x, y=x[:5], T=x[:, None] * x[:5] ** 3)
        self.case([{"kind": "error", "field": "T", "cut": {"y": 0.13}, "max": 1e-15}], solver={"result": {"file": "r.npz"}}, exact={"T": "x*y^3"})
        self.gate(0)

    def test_a_table_may_have_any_names(self):
        Path("r4").mkdir()
        x = np.linspace(0, 1, 9)
        np.savetxt("r4/r.csv", np.transpose([x, x ** 3, x, -x]), delimiter=",", header="pos,T,B_x,B_y")
        self.case([{"kind": "error", "field": "T", "probe": {"x": 0.3}, "max": 1e-15}, {"kind": "error", "field": "B", "max": 0}],
                  solver={"result": {"file": "r.csv", "fields": {"x": "pos"}}}, exact={"T": "x^3", "B": ["x", "-x"]}, domain={"x": [0, 1]})
        self.gate(0)


if __name__ == "__main__":
    unittest.main()
