"""XDMF 3 as OpenGeoSys and VTK write it."""

import unittest
from pathlib import Path

import h5py
import numpy as np
from inspecting import Inspecting, edit

AXES = "".join(f'<DataItem Dimensions="{len(axis.split())}">{axis}</DataItem>' for axis in ("0 1 2 4", "5 6 7", "8 9"))


class Xdmf(Inspecting):
    path = "r.xdmf"

    def write(self, dimensions, attributes):
        Path(self.path).write_text(f'<Xdmf Version="3.0"><Domain><Grid><Geometry Type="VXVYVZ">{AXES}</Geometry>'
                                   f'<Topology Dimensions="{dimensions}" Type="3DRectMesh"/>{attributes}</Grid></Domain></Xdmf>')

    def test_a_rectilinear_grid_with_its_dimensions_either_way(self):
        for dimensions in "4 3 2", "2 3 4":
            self.write(dimensions, '<Attribute Center="Cell" Name="c"><DataItem Dimensions="1 2 3">0 1 2 3 4 5</DataItem></Attribute>')
            cells = self.columns()
            np.testing.assert_allclose([cells["x"], cells["y"], cells["c"]], [[0.5, 1.5, 3] * 2, [5.5] * 3 + [6.5] * 3, range(6)])
        self.write("3 4 2", "")
        self.refused("has 4 numbers, and needs 2")

    def test_a_slab_after_the_name(self):
        values = np.arange(36.0).reshape(3, 12)
        values.tofile("r.bin")
        with h5py.File("r.h5", "w") as file:
            file["c"] = values
        for form, place, steps in ("HDF", "r.h5:/c", 3), ("HDF", "r.h5:/c", 2), ("Binary", "r.bin", 3):
            self.write("4 3 2", f'<Attribute Center="Cell" Name="c"><DataItem Dimensions="6" Precision="8" Format="{form}">{place}|1 1:1 2:1 6:{steps} 12</DataItem></Attribute>')
            self.holds(self.columns(), {"c": values[1, 1::2]})
        edit(self.path, "1 6:", "1 5:")
        self.refused("the slab of 5 numbers after . does not fit")
        edit(self.path, "|1 1:", "|3 1:")
        self.refused("takes 1 values from 3")

    def test_a_mixed_topology_that_counts_its_numbers(self):
        Path(self.path).write_text('<Xdmf><Domain><Grid><Geometry Type="XY"><DataItem Dimensions="3 2">0 0 1 0 0 1</DataItem></Geometry>'
                                   '<Topology Type="Mixed" Dimensions="4"><DataItem Dimensions="4">4 0 1 2</DataItem></Topology></Grid></Domain></Xdmf>')
        self.assertEqual(self.summary()["cells"], {"triangle": 1})
        edit(self.path, 'Mixed" Dimensions="4"', 'Mixed" Dimensions="2"')
        self.refused("counts 2 cells, and has 1")

    def test_an_attribute_that_cannot_be_used_spoils_only_itself(self):
        self.write("4 3 2", "".join(f'<Attribute Center="Cell" Name="c{n}"><DataItem Dimensions="{n}">{"1 " * n}</DataItem></Attribute>' for n in (5, 6)))
        self.assertEqual({name: bool(why) for name, why in self.problems().items()}, {"c5": True, "c6": False})
        edit(self.path, 'Dimensions="5">1 ', f'Dimensions="6" DataType="Int">{2**60 + 1} 1 ')
        self.assertIn("more digits than a double holds", self.problems()["c5"])
        self.shell("machgate compare r.xdmf r.xdmf --ignore c5")
        self.shell("machgate compare r.xdmf r.xdmf", 2)


if __name__ == "__main__":
    unittest.main()
