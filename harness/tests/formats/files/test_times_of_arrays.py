"""Where tables, HDF5 and NumPy files keep their time, and how closely their points are held."""

import unittest
from pathlib import Path

import h5py
import numpy as np
from arrays import X, HandingOver

ONES = np.ones(4)


def write_hdf5(arrays, attributes=()):
    with h5py.File("r.h5", "w") as file:
        for name, values in {"x": X, **arrays}.items():
            file[name] = values
        for owner, name, value in attributes:
            (file[owner] if owner in file else file.create_group(owner)).attrs[name] = value


class Times(HandingOver):
    def is_at(self, file, end, **keys):
        self.assertIn("wrong time", self.judge(file, 1, end=1, **keys))
        self.judge(file, 0, end=end, **keys)

    def test_the_titles_and_columns_of_tables(self):
        rows = "0 1\n1 1\n"
        for text in ["# time = 0.3\nx u\n" + rows, "# Athena++ data at time=3.000000e-01  cycle=12\n# x u\n" + rows, "# Sod, t=3.0D-01\nx u\n" + rows,
                     "# Time [s]: 0.3\nx u\n" + rows, "Time 0.3\n\nx u\n" + rows,
                     "# Solution at time 0.3 s\nx u\n" + rows, "0.3  time\n2  mx\n\nx u\n" + rows, 'VARIABLES = "x", "u"\nZONE T="a", I=2, SOLUTIONTIME=0.3\n' + rows,
                     "t x u\n0.3 0 1\n0.3 1 1\n", "x,u,Time [s]\n0,1,0.3\n1,1,0.3\n"]:
            with self.subTest(text):
                Path("r.dat").write_text(text)
                self.is_at("r.dat", 0.3)

    def test_other_numbers_are_not_the_time(self):
        for title in "CPU time = 12.5", "dt = 0.01, time step = 5, T = 300", "Time: 12:30:05", "time: 2026-01-02", "wall-time = 3", "Δt = 0.1", "in time 2nd order":
            with self.subTest(title):
                Path("r.dat").write_text(f"# {title}\nx u t\n0 1 300\n1 1 301\n")
                self.judge("r.dat", 0, end=1)
        Path("r.dat").write_text("x u t\n0 1 300\n1 1 300\n")
        self.assertIn('"ignore" it', self.judge("r.dat", 1, end=1))
        self.judge("r.dat", 0, end=1, ignore=["t"])
        self.judge("r.dat", 0, end=1, fields={"temperature": "t"})

    def test_a_title_with_few_decimals(self):
        Path("r.dat").write_text("# t = 0.333\nx u\n0 1\n1 1\n")
        self.judge("r.dat", 0, end="1/3")
        self.judge("r.dat", 1, end=0.334)

    def test_a_table_of_several_times(self):
        for text in "t x u\n0.1 0 5\n0.1 1 5\n0.3 0 1\n0.3 1 1\n", "x u\n# t = 0.3\n0 1\n1 1\n# t = 0.5\n0 5\n1 5\n":
            Path("r.dat").write_text(text)
            self.is_at("r.dat", 0.3)

    def test_numbers_in_archives(self):
        for time in {"t": 0.3}, {"time": [0.3]}, {"sim_time": np.float32(0.3)}, {"t": 0.3 * ONES}:
            np.savez("r.npz", x=X, u=ONES, **time)
            self.is_at("r.npz", 0.3)
        np.savez("r.npz", x=X, u=ONES, clock=0.3)
        self.is_at("r.npz", 0.3, time="clock")

    def test_attributes_anywhere(self):
        for attribute in ("Header", "Time", 0.3), ("u", "time", [0.3]), ("/", "time", "0.3"), ("a/b", "current_time", 0.3):
            with self.subTest(attribute):
                write_hdf5({"u": ONES}, [attribute])
                self.is_at("r.h5", 0.3)

    def test_two_times_that_disagree(self):
        write_hdf5({"u": ONES, "timers/time": 1.0}, [("Header", "time", 0.3)])
        self.assertIn("states two times", self.judge("r.h5", 1, end=1))
        self.is_at("r.h5", 0.3, time="Header/time")

    def test_a_group_for_each_time(self):
        write_hdf5({"early/u": ONES, "late/u": ONES}, [("early", "time", 0.3), ("late", "time", 1.0)])
        self.is_at("r.h5", 0.3, fields={"u": "early/u"})
        self.judge("r.h5", 0, end=1, fields={"u": "late/u"})
        self.shell("mv r.h5 longer.h5")
        write_hdf5({"early/u": ONES}, [("early", "time", 0.3)])
        self.assertIn("does not hold", self.shell("machgate compare longer.h5 r.h5", 1))

    def test_a_list_of_times_is_no_axis_in_space(self):
        states = np.array([5 * ONES, ONES])
        for values in states, states.T:
            np.savez("r.npz", x=X, t=[0.1, 0.3], u=values)
            self.is_at("r.npz", 0.3)
        write_hdf5({"time": [0.1, 0.3], "u": states})
        with h5py.File("r.h5", "a") as file:
            for index, name in enumerate(("time", "x")):
                file[name].make_scale()
                file["u"].dims[index].attach_scale(file[name])
        self.is_at("r.h5", 0.3)

    def test_a_history_that_ends_early(self):
        np.savez("r.npz", x=X, u=ONES, t=np.linspace(0, 0.29, 30))
        self.is_at("r.npz", 0.3)

    def test_compare_takes_a_named_time_as_a_number_if_asked(self):
        np.savez("a.npz", u=ONES, t=1.001)
        np.savez("b.npz", u=ONES, t=1.0)
        self.shell("machgate compare a.npz b.npz --rtol 0.1", 1)
        self.shell("machgate compare a.npz b.npz --tolerance t:rtol=0.1; machgate compare a.npz b.npz --ignore t")
        self.shell("machgate compare a.npz b.npz --tolerance t:rtol=1e-6", 1)


class Positions(HandingOver):
    def test_a_golden_holds_points_that_are_results(self):
        def write(shift):
            np.savetxt("r.dat", np.c_[np.sin(X) + shift, ONES], header="x u")
        write(0)
        self.judge("r.dat", 1, [{"kind": "golden", "atol": 1e-9}])
        self.shell("machgate bless case.json --reason first")
        write(1e-10)
        self.shell("machgate run case.json")
        write(1e-6)
        self.assertIn("a point has moved", self.shell("machgate run case.json", 1))


if __name__ == "__main__":
    unittest.main()
