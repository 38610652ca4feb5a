"""AMReX plotfiles are read as they were written, and as yt reads them."""

import shutil
import unittest
import warnings
from pathlib import Path

import numpy as np
from inspecting import Inspecting, edit
from plotfiles import Plotfile, blocks, nested

FIELDS = {"density": lambda x, y, z, level: 1 + x + 2 * y + 4 * z + 10 * level, "Y(H2) mass": lambda x, y, z, level: np.sin(x - y + z)}


def by_position(columns):
    order = np.lexsort([np.round(columns[axis], 9) for axis in "xyz"])
    return {name: values[order] for name, values in columns.items()}


class Plotfiles(Inspecting):
    path = "plt"

    def reads_back(self, plot):
        expected = plot.write("plt", FIELDS).uncovered(FIELDS)
        columns = self.columns()
        self.assertEqual(list(columns), list(expected))
        self.holds(columns, {name: expected[name] for name in FIELDS})
        for name in "x", "y", "z", "volume":  # these are worked out in another order here
            np.testing.assert_allclose(columns[name], expected[name], rtol=1e-13, atol=1e-15)


class Reading(Plotfiles):
    def test_every_dimension_precision_and_version(self):
        for dimensions, kind, version in (1, "<f8", 1), (2, "<f4", 1), (3, ">f8", 1), (1, ">f4", 2), (2, "<f8", 3), (3, "<f4", 4):
            with self.subTest(dimensions=dimensions, kind=kind, version=version):
                self.reads_back(nested(4, dimensions, levels=3).having(kind=kind, version=version, low=np.full(dimensions, -0.3)))
                summary = self.summary()
                self.assertEqual((summary["time"], summary["dimensions"]), (0.5, dimensions))
                self.assertEqual(summary["levels"], [4 ** dimensions - 2 ** dimensions] * 2 + [4 ** dimensions])
                self.assertAlmostEqual(summary["volume"], 1.3 ** dimensions, 13)

    def test_any_ratio_and_boxes_that_split_a_coarse_cell(self):
        self.reads_back(nested(4, 2, ratio=3, size=4))
        self.reads_back(nested(4, 3, ratio=4, size=3))
        self.reads_back(Plotfile([4, 2, 3], [blocks([0, 0, 0], [4, 2, 3], 2), blocks([1, 0, 0], [3, 4, 6], 4)], ratio=[1, 2, 3]))

    def test_ghosts_and_a_domain_that_starts_at_another_index(self):
        self.reads_back(nested(4, 2).having(ghosts=2, first=np.array([-3, 5])))
        self.reads_back(nested(4, 3).having(ghosts=(1, 0, 2), version=2))

    def test_a_level_that_is_empty_or_all_covered(self):
        self.reads_back(Plotfile([2], [[((0,), (2,))], [((0,), (4,))], []]))
        self.assertIn("levels  0 cells on level 0, 4 on level 1\n", self.inspect())

    def test_yt_reads_the_same(self):
        import yt  # slow to load
        yt.set_log_level("error")
        warnings.simplefilter("ignore", ResourceWarning)  # it leaves files open
        plots = [nested(4, 1, levels=3), nested(4, 2, levels=3).having(kind="<f4"), nested(4, 3, ratio=4, size=8).having(kind=">f8"),
                 nested(4, 2).having(coordinates=1)]
        for number, plot in enumerate(plots):
            plot.having(high=np.full(plot.dimensions, 1.5)).write(f"plt{number}", FIELDS)
            data = yt.load(f"plt{number}")
            cells = data.all_data()
            theirs = {ours: cells["index", axis].d * (a < plot.dimensions) for a, (ours, axis) in enumerate(zip("xyz", data.coordinates.axis_order))}
            theirs = by_position({**theirs, "volume": cells["index", "cell_volume"].d, **{name: cells["boxlib", name].d for name in FIELDS}})
            for name, values in by_position(self.columns(path=f"plt{number}")).items():
                np.testing.assert_allclose(values, theirs[name], rtol=0 if name in FIELDS else 1e-13, err_msg=f"{name} of {number}")

    def test_rings_and_shells_have_their_true_volumes(self):
        for dimensions, coordinates, high, volume in (1, 1, [2], 3 * np.pi), (1, 2, [2], 28 * np.pi / 3), (2, 2, [2, np.pi / 2], 14 * np.pi / 3):
            nested(4, dimensions).having(coordinates=coordinates, low=np.array([1, 0][:dimensions]), high=np.array(high)).write("plt", FIELDS)
            self.assertAlmostEqual(self.summary()["volume"], volume, 12)

    def test_one_cell_across_the_radius_or_the_angle(self):
        for cells, coordinates, high, volume in ((1, 4), 1, [2, 3], 12 * np.pi), ((4, 1), 2, [1, np.pi], 4 * np.pi / 3):
            Plotfile(cells, [[((0, 0), cells)]]).having(coordinates=coordinates, high=np.array(high)).write("plt", FIELDS)
            self.assertAlmostEqual(self.summary()["volume"], volume, 12)

    def test_nodes_are_displaced_onto_terrain(self):
        for ghosts in 0, 1:
            hill = [lambda x, y, z, level: 0 * x] * 2 + [lambda x, y, z, level: x * (1 - z) / 2]
            nested(4, 3).having(displacements=hill, ghosts=ghosts).write("plt", FIELDS)
            self.assertAlmostEqual(self.summary()["volume"], 0.75, 13)
            self.assertFalse(any(self.problems().values()))
        edit("plt/Level_1/Nu_nd_H", "(1,1,1)", "(1,1,0)")
        edit("plt/Level_1/Nu_nd_D_00000", "(1,1,1) (7,7,7) (1,1,1)", "(1,1,1) (7,7,7) (1,1,0)")
        self.refused("Nu_nd_H: box 0 does not have the nodes")

    def test_what_else_it_says_is_listed(self):
        nested(4, 2).write("plt", {"a": FIELDS["density"], "b": FIELDS["density"]})
        edit("plt/Header", "\nb\n", "\na \r\n")
        edit("plt/Header", "\n2 \n", "\n2 2 4\n")
        edit("plt/Header", "Level_1/Cell\n", "Level_1/Cell\n1.0e-6\n1.0e-6\n")
        Path("plt/tracers/Level_0").mkdir(parents=True)
        for name in "tracers/Header", "tracers/Level_0/DATA_00000", "Level_0/UFace_H", "Level_0/UFace_D_00000", "job_info":
            Path("plt", name).write_text("1")
        Path("plt/Level_0/Cell_D_00009").touch()
        problems = self.problems()
        self.assertEqual(list(problems), ["a", "a (2)", "a/covered_level_0", "a (2)/covered_level_0", "steps", "Level_0/UFace", "tracers"])
        self.assertIn("only the values on cells are read", problems["tracers"])
        self.assertEqual({item["name"]: item["value"] for item in self.summary()["attributes"]},
                         {"@version": "HyperCLaw-V1.1", "@domain": "0 1 0 1", "@coordinates": "Cartesian",
                          "@settings": "1.0e-6\n1.0e-6", "@time_offsets": "0 0"})


class Refusals(Plotfiles):
    def test_a_file_that_is_cut_short_or_missing(self):
        for version in 1, 2:
            nested(4, 2).having(version=version).write("plt", FIELDS)
            for name in "Level_1/Cell_H", "Level_0/Cell_D_00000":
                self.no_cut_is_read(f"plt/{name}", "plt", cuts=12)
        whole = Path("plt/Header").read_text()
        for length in range(0, len(whole) - 1, 7):
            Path("plt/Header").write_text(whole[:length])
            self.refused(r"Header:\d+: |which is missing")
        Path("plt/Header").unlink()
        self.refused("a folder with a Header, and this has none")
        for name in "Level_0/Cell_H", "Level_1/Cell_D_00000":
            nested(4, 2).write("plt", FIELDS)
            Path("plt", name).unlink()
            self.refused(f"{name}, which is missing")

    def test_counts_that_do_not_fit(self):
        for name, old, new, cause in [
                ("Header", "\n2\n0.5\n", "\n4\n0.5\n", "Header:5: the count of dimensions is 4, and should be from 1 to 3"),
                ("Header", "\n2\n0.5\n", "\n2.5\n0.5\n", 'Header:5: it has "2.5" where the count of dimensions should be'),
                ("Header", "\n2\n0.5\n", "\n2\nnan\n", "one of its times is NaN"),
                ("Header", "1.0 1.0", "1.0 0.0", "the domain reaches from y = 0 to 0"),
                ("Header", "\n2 \n", "\n4 \n", "level 1 has 8 cells along x, which is not 4 times the 4 of level 0"),
                ("Header", "0.125 0.125", "0.125 0.25", "the cells of level 1 are 0.25 long in y, and its domain gives 0.125"),
                ("Header", "0.25 0.75", "0.25 0.875", "Cell_H: box 0 reaches from x = 0.25 to 0.75, and in the Header from 0.25 to 0.875"),
                ("Level_1/Cell_H", "1\n1\n2\n", "1\n1\n3\n", "Cell_H:3: the count of variables is 3, and should be 2"),
                ("Level_1/Cell_H", "(1 0", "(2 0", "Cell_H:5: the count of boxes is 2, and should be 1"),
                ("Level_1/Cell_H", "((2,2) (5,5) (0,0))\n", "", "it lists only 0 of its 1 boxes"),
                ("Level_1/Cell_H", "(5,5)", "(5,1)", "a box ends before it starts"),
                ("Level_1/Cell_H", "(5,5)", "(99999,99999)", "a box has over 100000000 cells"),
                ("Level_1/Cell_H", "(2,2) (5,5)", "(2,0) (5,3)", "Cell_D_00000, at byte 0: its box differs from box 0 in plt/Level_1/Cell_H"),
                ("Level_1/Cell_H", "_00000 0", "_00000 8", "starts at byte 8, and what is before it ends at 0"),
                ("Level_1/Cell_D_00000", " 2\n", " 2\n12345678", r"it has 3\d\d bytes, and the boxes in plt/Level_1/Cell_H fill only"),
                ("Level_1/Cell_D_00000", "8 7 6 5", "7 8 5 6", "it does not describe its numbers as IEEE's")]:
            nested(4, 2).write("plt", FIELDS)
            edit(f"plt/{name}", old, new, 1)
            self.refused(cause)

    def test_boxes_that_do_not_fit_together(self):
        whole = [((0, 0), (4, 4))]
        for boxes, cause in [([whole + [((3, 1), (4, 2))]], "Level_0/Cell_H: boxes 0 and 1 overlap"),
                             ([whole, [((6, 0), (10, 2))]], "box 0 reaches outside the domain along x"),
                             ([whole, [((2, 2), (5, 4))]], "Level_1/Cell_H: its boxes cover only a part of a cell"),
                             ([whole, [((2, 2), (4, 4))], [((4, 4), (10, 6))]], "Level_2/Cell_H: box 0 reaches outside the level before it")]:
            Plotfile([4, 4], boxes).write("plt", FIELDS)
            self.refused(cause)

    def test_what_is_not_read(self):
        nested(4, 3).having(coordinates=1).write("plt", FIELDS)
        self.refused("cylindrical coordinates are read only in 1 or 2 dimensions")
        nested(4, 1).having(coordinates=2, low=np.array([-1])).write("plt", FIELDS)
        self.refused("its radius starts at -1")
        nested(4, 2).having(coordinates=2, high=np.array([1, 180])).write("plt", FIELDS)
        self.refused("its polar angle reaches from 0 to 180")
        nested(4, 1).having(version=2).write("plt", FIELDS)
        edit("plt/Level_0/Cell_H", "(3) (0)", "(3) (1)")
        self.refused("its values are on nodes or faces")
        self.refused("name the plotfile's folder", path="plt/Header")
        shutil.rmtree("plt/Level_0")
        Path("plt/Header").write_text("Checkpoint version: 1\n")
        self.refused("AMReX plotfile")


if __name__ == "__main__":
    unittest.main()
