"""ParaView's .series files."""

import json
import unittest
from pathlib import Path

from inspecting import Inspecting
from meshes import Cases, Mesh, series
from openfoam import Cases as Foam


def write_series(path, files, **more):
    entries = [entry if isinstance(entry, dict) else {"name": entry[1], "time": entry[0]} for entry in files]
    Path(path).write_text(json.dumps({"file-series-version": "1.0", "files": entries, **more}))


def write_states(folder="."):
    for k in range(3):
        Mesh("quad", 2).write(f"{folder}/s{k}.vtu", cells={"T": lambda x, y, z, k=k: x + k / 2})
    return [(k / 2, f"s{k}.vtu") for k in range(3)]


class Reading(Inspecting):
    path = "a.vtu.series"

    def test_each_time_in_any_order(self):
        states = write_states()
        write_series(self.path, [states[2], states[0], states[1], states[2]])
        self.assertEqual(self.summary()["times"], [0, 0.5, 1])
        for options, time in ([], 1), (["--time", "0"], 0), (["--time", "0.5"], 0.5):
            cells = self.columns(*options)
            self.holds(cells, {"T": cells["x"] + time})
        self.refused("wrong time", "--time", "0.25")
        series("a.pvd", dict(states))
        self.assertIn("each of 3 times", self.shell("machgate compare a.vtu.series a.pvd --strict"))

    def test_every_change_fails(self):
        states = write_states()
        write_series(self.path, states, Re=100, sizes=[1, 2])
        for k, (time, name) in enumerate(states):
            for entry in (time + 0.01, name), (time, states[k - 1][1]):
                write_series("b.series", states[:k] + [entry] + states[k + 1:], Re=100, sizes=[1, 2])
                self.shell("machgate compare b.series a.vtu.series", 1)
        for more, code in ({"Re": 100, "sizes": [1, 2]}, 0), ({"Re": 101, "sizes": [1, 2]}, 1), ({"Re": 100, "sizes": [1, 3]}, 1):
            write_series("b.series", states, **more)
            self.shell("machgate compare b.series a.vtu.series", code)
        for path, cycle in (self.path, 7), ("b.series", 8):
            write_series(path, [{"name": "s0.vtu", "time": 0, "cycle": cycle}, states[1]])
        self.assertIn("FAIL  @cycle", self.shell("machgate compare b.series a.vtu.series", 1))

    def test_a_listed_file_with_several_times(self):
        """Only one of them could be judged."""
        states = write_states()
        write_series(self.path, [(0, "inner.pvd")])
        series("inner.pvd", dict(states))
        self.refused("inner.pvd: it holds several times")
        series("inner.pvd", dict(states[1:2]))
        self.assertEqual(self.summary()["times"], [0])

    def test_what_is_wrong_is_named(self):
        states = write_states()
        Path("t.csv").write_text("x,u\n0,1\n")
        for files, cause in [([], 'no list of "files"'), ([states[0], {"name": "s1.vtu"}], "entry 2 of its files needs"), ([{"time": 1}], "entry 1"),
                             ([(float("nan"), "s0.vtu")], "entry 1"), ([states[0], (0, "s1.vtu")], "steps 0 and 1 are both at t = 0"),
                             ([(0, "gone.vtu")], "gone.vtu, which is missing"), ([(0, "t.csv")], "no mesh"), ([(0, self.path)], "in a circle")]:
            write_series(self.path, files)
            self.refused(cause)
        write_series(self.path, states, **{"file-series-version": "2.0"})
        self.refused("is not 1.0")
        write_series(self.path, states)
        self.no_cut_is_read(self.path)


class InACase(Cases):
    def test_each_output(self):
        write_series("r.series", write_states("r4"))
        Path("r.series").rename("r4/r.series")
        for exact, code in ("x + t", 0), ("x + 1", 1):
            self.case([{"kind": "error", "field": "T", "norm": "linf", "max": 1e-12, "at": 0.5}], solver={"result": {"file": "r.series"}},
                      exact={"T": exact}, time={"end": 1, "outputs": [0.5]})
            self.gate(code)


class FromOpenFoam(Foam):
    def test_what_foam_to_vtk_writes(self):
        self.example("cavity", n=4, dt=0.1, end=0.2)
        self.foam("blockMesh", "icoFoam", "foamToVTK")
        own, converted = (self.summary(path=path) for path in ("case", "case/VTK/case.vtm.series"))
        self.assertEqual(converted["times"], own["times"])
        self.assertEqual(converted["cells"]["hexahedron"], 16)
        self.shell("machgate compare case/VTK/case.vtm.series case/VTK/case.vtm.series --strict")


if __name__ == "__main__":
    unittest.main()
