"""A result in one file for each block and each time, laid out as Athena++ writes its tables, VTK files and HDF5 files."""

import itertools
import json
import shutil
import unittest
from pathlib import Path

import h5py
import numpy as np
from calling import Calling


def density(x, y, time):
    return 1 + x + 2 * y + time


def tiles(counts, cells=4, spacing=lambda s: s):
    """The unit box in so many blocks along each axis. A block is the edges of its cells along each axis."""
    along = [[spacing((k + np.arange(cells + 1) / cells) / count) for k in range(count)] for count in counts]
    return [list(edges) for edges in itertools.product(*along)]


def refined(blocks):
    """The first block gives way to those of the next level."""
    first = blocks[0]
    return [[own[0] + (own[-1] - own[0]) * unit for own, unit in zip(first, part)] for part in tiles([2] * len(first))] + blocks[1:]


def centres(block):
    """x and y of each cell, with x varying fastest."""
    middles = [(edges[1:] + edges[:-1]) / 2 for edges in block] + [[0.0]]
    return [values.ravel() for values in np.meshgrid(*middles[:2])]


def title(time):
    return f"# Athena++ data at time={time:e}  cycle=7  variables=prim \n"


def write_tab(path, block, time, offset):
    x, y = centres(block)
    names = " i       x1v     " + " j       x2v     " * (len(block) > 1)
    rows = [f"{2 + k % 4:04d} {x[k]:12.5e}" + f" {2 + k // 4:04d} {y[k]:12.5e}" * (len(block) > 1) + f" {density(x[k], y[k], time) + offset:12.5e}\n"
            for k in range(len(x))]
    Path(path).write_text(f"{title(time)}#{names}    rho      \n" + "".join(rows))


def write_vtk(path, block, time, offset):
    axes = block + [[0.0]] * (3 - len(block))
    values = density(*centres(block), time) + offset
    content = f"# vtk DataFile Version 2.0\n{title(time)}BINARY\nDATASET RECTILINEAR_GRID\nDIMENSIONS {' '.join(str(len(a)) for a in axes)}".encode()
    for name, edges in zip("XYZ", axes):
        content += f"\n{name}_COORDINATES {len(edges)} float\n".encode() + np.asarray(edges, ">f4").tobytes()
    Path(path).write_bytes(content + f"\nCELL_DATA {len(values)}\nSCALARS rho float\nLOOKUP_TABLE default\n".encode() + values.astype(">f4").tobytes())


class Blocks(Calling):
    """Each test is made with tables and with VTK files."""

    def write(self, number, time, blocks, offset=0):
        Path("out").mkdir(exist_ok=True)
        for k, block in enumerate(blocks):
            write_tab(f"out/w.block{k}.out1.{number:05d}.tab", block, time, offset)
            write_vtk(f"out/w.block{k}.out1.{number:05d}.vtk", block, time, offset)
        self.dimensions = len(blocks[0])

    def series(self, *outputs):
        shutil.rmtree("out", ignore_errors=True)
        for number, output in enumerate(outputs):
            self.write(number, *output)

    def judge(self, code, cause="1 passed", pieces=True, endings=("tab", "vtk"), check=None, options="--strict", **more):
        more = {"domain": dict.fromkeys("xy"[:self.dimensions], [0, 1]), **more}
        more = {key: value for key, value in more.items() if value is not None}
        for ending in endings:
            positions = {"fields": dict(zip("xy"[:self.dimensions], ["x1v", "x2v"]))} if ending == "tab" else {}
            # The tables have six digits of values up to 5, and of positions up to 1.
            Path("case.json").write_text(json.dumps({
                "solver": {"command": ["sh", "-c", "cp {case_dir}/out/* ."], "result": {"file": f"w.*.{ending}", "pieces": pieces, **positions}},
                "time": {"end": 1}, "exact": {"rho": "1 + x + t" + " + 2*y" * (self.dimensions > 1)},
                "checks": [check or {"kind": "error", "field": "rho", "norm": "linf", "max": 2e-5}], **more}))
            with self.subTest(ending):
                self.assertRegex(self.shell(f"machgate run case.json {options}", code), cause)

    def test_blocks_make_one_result(self):
        for blocks in (tiles([12]), tiles([3, 2]), refined(refined(tiles([2, 2]))), refined(tiles([3])), tiles([4, 3], spacing=lambda s: (20**s - 1) / 19)):
            self.series((0, blocks), (1, blocks))
            self.judge(0)
        write_tab("out/w.block11.out1.00001.tab", blocks[11], 1, 1e-3)
        write_vtk("out/w.block11.out1.00001.vtk", blocks[11], 1, 1e-3)
        self.judge(1, "linf error of rho")

    def test_the_cells_of_each_level_have_their_own_weight(self):
        self.series((1, refined(tiles([2, 2]))))
        self.judge(0, check={"kind": "expect", "field": "rho", "norm": "l1", "value": 3.5, "atol": 2e-4})  # six digits of each position

    def test_a_missing_block(self):
        for blocks, lost in ((tiles([3]), 1), (tiles([3, 3]), 4), (tiles([2, 2]), 3), (tiles([2, 2]), 0), (refined(tiles([2, 2])), 3)):
            self.series((1, blocks[:lost] + blocks[lost + 1:]))
            self.judge(1, "no block covers")
        self.series((1, tiles([2, 2])[:3]))
        self.judge(0, domain={"x": [0, 1], "y": [0, 1], "volume": 0.75}, endings=["vtk"])

    def test_a_missing_block_at_an_end_is_known_from_another_time_or_from_the_domain(self):
        self.series((0, tiles([3])), (1, tiles([3])[:2]))
        self.judge(1, "unlike numbers of files")
        self.series((0, tiles([3])[:2]), (1, tiles([3])[:2]))
        self.judge(1, "does not fill the domain")
        self.judge(1, "a missing outer block would not be noticed", domain=None)
        self.judge(0, "a missing outer block would not be noticed", domain=None, options="")

    def test_a_doubled_or_overlapping_block(self):
        blocks = tiles([2, 2])
        for extra in blocks[1], [blocks[0][0] + 1 / 16, blocks[0][1]], refined(blocks)[0]:
            for earlier in blocks, blocks + [extra]:
                self.series((0, earlier), (1, blocks + [extra]))
                self.judge(1, "overlap", options="")
        self.series((1, [[np.linspace(0, 0.625, 6)], [np.linspace(0.5, 1, 5)]]))
        self.judge(1, "block0.* and .*block1.* overlap", options="")

    def test_the_blocks_may_change_with_time(self):
        coarse, fine = tiles([2, 2]), refined(tiles([2, 2]))
        for first, last in (coarse, fine), (fine, coarse):
            self.series((0, first), (1, last))
            self.judge(0)
        self.series((0, coarse), (1, fine[:-2]))
        self.judge(1, "unlike numbers of files")

    def test_a_restart_writes_a_time_again(self):
        for blocks, pieces in (tiles([1]), False), (tiles([3]), True):
            self.series((0, blocks), (0.5, blocks), (0.5, blocks), (1, blocks))
            self.judge(0, pieces=pieces)
            self.series((0, blocks), (1, blocks), (1, blocks))
            self.judge(0, pieces=pieces)
            self.series((0, blocks), (1, blocks, 0.1), (1, blocks))
            self.judge(0, "other values", pieces=pieces, options="")
            self.series((0, blocks), (1, blocks), (1, blocks, 0.1))
            self.judge(1, "linf error of rho", pieces=pieces, options="")

    def test_what_only_looks_like_a_restart(self):
        halves = tiles([2])
        self.series((0, halves[:1]), (1, halves))
        self.judge(1, "hold the same time", pieces=False)
        self.series((0, halves), (1, halves[:1]))
        self.judge(1, "unlike numbers of files", pieces=False)
        self.series((0, tiles([1])), (1, tiles([1]), 0.1))
        write_tab("out/w.exact.tab", tiles([1])[0], 1, 0)
        write_vtk("out/w.exact.vtk", tiles([1])[0], 1, 0)
        self.judge(1, "hold the same time", pieces=False)

    def test_a_mistake_in_a_table_names_its_own_file_and_line(self):
        path = Path("out/w.block1.out1.00000.tab")
        for change, cause in ((lambda text: text.replace("rho", "dens"), "block1.*other columns"),
                              (lambda text: text[:-12] + "*******\n", "block1.out1.00000.tab:6: "),
                              (lambda text: text + "stopped early\n", "block1.out1.00000.tab:7: "),
                              (lambda text: "", "block1.out1.00000.tab")):
            self.series((1, tiles([3])))
            path.write_text(change(path.read_text()))
            self.judge(1, cause, endings=["tab"])

    def test_inspect_takes_a_pattern(self):
        self.series((0, tiles([2, 2])), (0.5, refined(tiles([2, 2]))))
        for ending in "tab", "vtk":
            for options, time, pieces in ([], 0.5, 7), (["--time", 0], 0, 4):
                code, output, errors = self.machgate("inspect", f"out/*.{ending}", "--json", *options)
                self.assertEqual(code, 0, errors)
                summary = json.loads(output)
                self.assertEqual((summary["times"], summary["time"], summary["pieces"]), ([0, 0.5], time, pieces))
                self.assertEqual(summary["fields"][-1]["max"], density(15 / 16, 15 / 16, time))
        self.assertIn("112 rows", self.shell("machgate inspect 'out/*.tab'"))
        self.assertIn("there is no", self.shell("machgate inspect 'out/*.csv'", 2))

    def test_blocks_in_one_hdf5_file_are_read_through_its_xdmf_file(self):
        def slab(shape, first, counts, whole, place):
            rows = " ".join(map(str, [*first, *[1] * len(first), *counts]))
            return (f'<DataItem ItemType="HyperSlab" Dimensions="{shape}"><DataItem Dimensions="3 {len(first)}" NumberType="Int"> {rows} </DataItem>'
                    f'<DataItem Dimensions="{whole}" Format="HDF"> {place} </DataItem></DataItem>')

        Path("out").mkdir()
        blocks = refined(tiles([2, 2]))
        for time in 0, 1:
            name = f"w.out1.{time:05d}.athdf"
            with h5py.File(f"out/{name}", "w") as file:
                file["x1f"], file["x2f"] = (np.array([block[a] for block in blocks], ">f4") for a in (0, 1))
                file["prim"] = np.array([density(*centres(block), time) for block in blocks], ">f4").reshape(1, 7, 1, 4, 4)
            grids = "".join(f'<Grid Name="MeshBlock{k}" GridType="Uniform"><Topology TopologyType="2DRectMesh" NumberOfElements="5 5"/>'
                            '<Geometry GeometryType="VXVY">' + "".join(slab(5, [k, 0], [1, 5], "7 5", f"{name}:/{axis}") for axis in ("x1f", "x2f")) +
                            '</Geometry><Attribute Name="rho" Center="Cell">' + slab("4 4", [0, k, 0, 0, 0], [1, 1, 1, 4, 4], "1 7 1 4 4", f"{name}:/prim") +
                            "</Attribute></Grid>" for k in range(7))
            Path(f"out/{name}.xdmf").write_text(
                '<?xml version="1.0" ?>\n<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>\n<Xdmf Version="2.0"><Information Name="TimeVaryingMetaData" Value="True"/>'
                f'<Domain><Grid Name="Mesh" GridType="Collection"><Time Value="{time}"/>{grids}</Grid></Domain></Xdmf>')
        self.dimensions = 2
        self.judge(0, pieces=False, endings=["xdmf"])


if __name__ == "__main__":
    unittest.main()
