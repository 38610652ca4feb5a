"""`compare` on AMReX plotfiles. Change any one number that a plotfile stores, and it fails."""

import json
import re
import shutil
import unittest
from pathlib import Path

import numpy as np
from calling import Calling
from meshes import series
from plotfiles import Plotfile, blocks, nested

FIELDS = {"T": lambda x, y, z, level: 1 + x + 2 * y + level}
NUMBER = re.compile(rb"(?<![a-zA-Z\d.+-])-?\d+(\.\d+)?(e[+-]?\d+)?")


class EveryNumber(Calling):
    def fails_with(self, path, content):
        before = path.read_bytes()
        path.write_bytes(content)
        code, output, errors = self.machgate("compare", "new", "old")
        path.write_bytes(before)
        return code != 0

    def copy(self, plot):
        plot.write("old", FIELDS)
        shutil.copytree("old", "new")
        self.shell("machgate compare new old --strict")

    def test_values_of_cells_covered_cells_ghosts_and_displacements(self):
        self.copy(Plotfile([2], [blocks([0], [2], 1), [((0,), (3,))], [((3,), (6,))]], ratio=3).having(
            ghosts=1, version=2, displacements=[lambda x, y, z, level: x / 8]))
        changed = 0
        for path in Path("new").glob("*/*_D_*"):
            values = np.fromfile(path)
            for at in range(len(values)):
                other = values.copy()
                other[at] = np.nextafter(other[at], 9) if path.name.startswith("Cell") else other[at] + 1e-3
                self.assertTrue(self.fails_with(path, other.tobytes()), f"{path}: value {at}")
                changed += 1
        self.assertEqual(changed, 16 + 20)

    def test_numbers_in_headers(self):
        """The ranges only repeat the data, and the hash of the boxes is no longer used."""
        self.copy(nested(4, 2).having(files=1))
        changed = 0
        for path in map(Path, ["new/Header", "new/Level_1/Cell_H", "new/Level_1/Cell_D_00000"]):
            text = path.read_bytes()
            end = {"Header": len(text), "Cell_H": text.find(b"\n1,1\n"), "Cell_D_00000": text.find(b"\n")}[path.name]
            for found in NUMBER.finditer(text, 0, end):
                if text[:found.start()].endswith(b"\n(1 "):
                    continue
                other = float(found[0]) * 1.01 + 0.01 if found[1] else int(found[0]) + 1
                self.assertTrue(self.fails_with(path, text[:found.start()] + str(other).encode() + text[found.end():]),
                                f"{path}: {text[:found.start()]}[{found[0]}]")
                changed += 1
        self.assertEqual(changed, 86)

    def test_what_is_not_compared_is_named(self):
        self.copy(nested(4, 2))
        self.assertIn("are not compared: the ranges of its boxes\n", self.shell("machgate compare new old"))
        nested(4, 2).having(version=2).write("old", FIELDS)
        self.assertNotIn("not compared", self.shell("machgate compare new old"))
        Path("old/Header").write_text(Path("old/Header").read_text().replace("\n2 \n", "\n2 4\n"))
        self.assertIn("are not compared: the ratios of levels that it lacks\n", self.shell("machgate compare new old"))

    def test_other_files(self):
        nested(4, 1).write("old", FIELDS)
        Path("old/tracers/Level_0").mkdir(parents=True)
        names = {"job_info": "job_info", "tracers/Level_0/DATA_00000": "tracers", "Level_0/UFace_D_00000": "Level_0/UFace", "Level_1/Cell_D_00007": "Level_1/Cell"}
        for name in names:
            Path("old", name).write_text("ranks 1\n")
        shutil.copytree("old", "new")
        self.shell("machgate compare new old --strict")
        for name, shown in names.items():
            Path("new", name).write_text("ranks 2\n")
            self.assertIn(f"FAIL  {shown}:", self.shell("machgate compare new old", 1))
            self.shell(f"machgate compare new old --ignore {shown}")
            Path("new", name).unlink()
            self.assertIn(f"FAIL  {shown}:", self.shell("machgate compare new old", 1))
            shutil.copy(Path("old", name), Path("new", name))


class Layouts(Calling):
    def test_other_boxes_files_and_versions_do_not_matter(self):
        for ratio in 2, 3:  # with the second, covered cells of two levels have the same centres
            nested(4, 2, levels=3, ratio=ratio).write("old", FIELDS)
            nested(4, 2, levels=3, ratio=ratio, size=3).having(files=5, version=3, kind=">f8").write("new", FIELDS)
            self.assertIn("PASS  T/covered_level_1", self.shell("machgate compare new old --strict"))

    def test_a_covered_cell_is_judged_apart(self):
        nested(4, 2).write("old", FIELDS)
        nested(4, 2, size=1).write("new", {"T": lambda x, y, z, level: FIELDS["T"](x, y, z, level) + 1e-3 * ((x == 0.375) & (y == 0.625))})
        printed = self.shell("machgate compare new old", 1)
        self.assertIn("PASS  T:", printed)
        self.assertRegex(printed, "FAIL  T/covered_level_0: .* at x = 0.375, y = 0.625")
        self.shell("machgate compare new old --field T", 1)
        self.shell("machgate compare new old --tolerance T:atol=2e-3")
        self.shell("machgate compare new old --ignore '*/covered*'")

    def test_single_precision_matches_double(self):
        nested(12, 1).having(high=np.array([0.7])).write("old", FIELDS)
        nested(12, 1).having(high=np.float32([0.7]).astype(float), kind="<f4").write("new", FIELDS)
        self.shell("machgate compare new old --rtol 2e-7")  # under two roundings to single precision
        self.assertIn("FAIL  T:", self.shell("machgate compare new old --rtol 1e-9", 1))
        nested(12, 1).having(high=np.float32([0.7]).astype(float)).write("new", FIELDS)
        self.assertIn("the meshes differ", self.shell("machgate compare new old --rtol 2e-7", 1))

    def test_another_refinement_fails_whatever_the_tolerance(self):
        whole = [((0, 0), (4, 4))]
        Plotfile([4, 4], [whole, [((0, 0), (4, 4))]]).write("old", FIELDS)
        for boxes, cause in [([whole], "16 cells on level 0, against 12 cells on level 0, 16 on level 1"),
                             ([whole, [((2, 0), (6, 4))]], "the quadrilateral 0 of level 0 at x = 0.125, y = 0.125, where the reference has level 1")]:
            Plotfile([4, 4], boxes).write("new", FIELDS)
            self.assertIn(f"the result has another refinement than the reference: {cause}", self.shell("machgate compare new old --atol 99", 1))

    def test_the_same_cells_on_other_levels_or_in_other_coordinates(self):
        Plotfile([4], [[((0,), (4,))]]).write("old", FIELDS)
        Plotfile([2], [[((0,), (2,))], [((0,), (4,))]]).write("new", FIELDS)
        self.assertIn("another refinement", self.shell("machgate compare new old --atol 99 --field T", 1))
        Plotfile([4], [[((0,), (4,))]]).having(coordinates=2).write("new", FIELDS)
        self.assertIn('"spherical" in the result, and "Cartesian"', self.shell("machgate compare new old --atol 99", 1))

    def test_the_ends_of_the_domain_are_held_to_the_tolerance(self):
        for high, moved in ([1, 1], [1, 1.000001]), ([1e9, 1], [1e9, 1.001]):
            for folder, ends in ("old", high), ("new", moved):
                nested(4, 2).having(high=np.array(ends)).write(folder, {"T": lambda x, y, z, level: 1})
            self.assertIn("FAIL  @domain:", self.shell("machgate compare new old --rtol 1e-7", 1))

    def test_an_angle_is_not_held_to_the_rounding_of_a_radius(self):
        for folder, angle in ("old", 3), ("new", 3.001):
            nested(4, 2).having(coordinates=2, high=np.array([1e13, angle])).write(folder, FIELDS)
        self.assertIn("the meshes differ", self.shell("machgate compare new old --rtol 1", 1))

    def test_a_list_pairs_plotfiles_by_their_times(self):
        for folder, last in ("old", 10), ("new", 12):
            nested(4, 1).having(time=0).write(f"{folder}/plt0", FIELDS)
            nested(4, 1, levels=3).having(time=1, steps=last).write(f"{folder}/plt{last}", FIELDS)
            series(f"{folder}/all.pvd", {0: "plt0", 1: f"plt{last}"})
            files = [{"name": "plt0", "time": 0}, {"name": f"plt{last}", "time": 1}]
            Path(folder, "all.series").write_text(json.dumps({"file-series-version": "1.0", "files": files}))
        commands = [f"machgate compare new/all.{ending} old/all.{ending}" for ending in ("pvd", "series")]
        for command in commands:
            self.assertIn("FAIL  steps: at t = 1", self.shell(command, 1))
            self.assertIn("each of 2 times", self.shell(f"{command} --ignore steps"))
        nested(4, 1, levels=1).having(time=0).write("new/plt0", FIELDS)
        for command in commands:
            self.assertIn("at t = 0, the result has another refinement", self.shell(f"{command} --ignore steps", 1))
        nested(4, 1).having(time=0.25).write("new/plt0", FIELDS)  # which is not the time that it is listed at
        for command in commands:
            self.assertIn("FAIL  @time: at t = 0", self.shell(f"{command} --ignore steps", 1))

    def test_folders_of_plotfiles(self):
        for folder in "old", "new":
            for step in 0, 10:
                nested(4, 1).having(time=step / 10, steps=step).write(f"{folder}/plt{step:05}", FIELDS)
        self.shell("machgate compare new old --strict")
        nested(4, 1).having(time=0.1, steps=0).write("new/plt00000", FIELDS)
        self.assertIn("at t = 0.1 where the reference is at t = 0", self.shell("machgate compare new old", 1))
        shutil.rmtree("new/plt00000")
        self.assertIn("plt00000", "".join(re.findall("FAIL.*", self.shell("machgate compare new old", 1))))


if __name__ == "__main__":
    unittest.main()
