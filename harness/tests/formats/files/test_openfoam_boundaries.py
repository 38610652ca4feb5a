"""OpenFOAM's boundary values, fluxes and symmetric tensors, in `compare`, in checks and in goldens."""

import json
import shutil
import unittest
from pathlib import Path

import meshes
from inspecting import edit
from openfoam import Cases, write, write_cube

TENSOR = "# vtk DataFile Version 3.0\nR\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\nORIGIN 0 0 0\nSPACING 1 1 1\nCELL_DATA 1\nTENSORS6 R double\n11 22 33 12 23 13\n"


def write_wall(values, folder="case"):
    write(f"{folder}/1/yPlus", f"dimensions [0 0 0 0 0 0 0]; internalField uniform 0; boundaryField {{ all {{ type calculated; value {values}; }} }}", "volScalarField")


class Comparing(Cases):
    def channel(self):
        """The cavity, with a field whose values on the boundary differ from face to face."""
        self.example("cavity", n=6, dt=0.1, end=0.2)
        self.output("ascii", "off")
        self.foam("blockMesh", "icoFoam", "rm -r 0")
        ramp = "nonuniform List<scalar> 6(1 2 3 4 5 6)"
        write("case/0.2/T", f"""dimensions [0 0 0 1 0 0 0]; internalField uniform 300; boundaryField {{ ".*" {{ type zeroGradient; }}
              lid {{ type mixed; refValue {ramp}; refGradient uniform 3; valueFraction uniform 0.5; value {ramp}; }} }}""", "volScalarField")
        self.foam("renumberMesh -overwrite")  # which also works out the mixed condition's value
        shutil.copytree("case", "whole")

    def test_neither_numbering_nor_decomposition_nor_encoding_matters(self):
        self.channel()
        write("case/system/renumberMeshDict", "method random; writeMaps no; sortCoupledFaceCells no;")
        self.output("binary", "off")
        self.foam("renumberMesh -overwrite -dict system/renumberMeshDict")
        self.assertNotEqual(list(self.columns()["x"]), list(self.columns(path="whole")["x"]))
        self.shell("touch case/a.foam whole/a.foam")
        self.assertRegex(self.shell("machgate compare case/a.foam whole/a.foam --strict"), "(?s)PASS  T/lid/refValue.*PASS  phi")
        self.decompose()
        self.foam("for p in processor*; do cp -rL 0.2/uniform $p/0.2/kept; rm -r $p/0.2/uniform; mv $p/0.2/kept $p/0.2/uniform; done", "rm -r 0.2")
        self.shell("machgate compare case/a.foam whole/a.foam --strict; machgate compare whole/a.foam case/a.foam --strict")
        edit("whole/0.2/T", "6(1 2 3 4 5 6)", "6(2 1 3 4 5 6)", 1)
        printed = self.shell("machgate compare case/a.foam whole/a.foam", 1)
        self.assertIn("FAIL  T/lid/refValue", printed)
        self.assertIn("1 failed", printed)
        self.shell("machgate compare case/a.foam whole/a.foam --ignore T")

    def test_units_and_the_kind_of_a_condition(self):
        write_cube()
        write_wall("uniform 1")
        shutil.copytree("case", "other")
        for old, new, code in ("0 0 0 0 0 0 0", "0 0 0 0 0", 0), ("uniform 1", "nonuniform List<scalar> 6{1}", 0), ("[0 0", "[0 1", 1), ("calculated", "fixedValue", 1), ("value uniform 1;", "", 1):
            write_wall("uniform 1", "other")
            edit("other/1/yPlus", old, new)
            self.shell("machgate compare other case", code)

    def test_a_symmetric_tensor_has_one_order(self):
        write_cube()
        write("case/0/R", "internalField uniform (11 12 13 22 23 33); boundaryField {}", "volSymmTensorField")
        Path("r.vtk").write_text(TENSOR)
        Path("r.xdmf").write_text('<Xdmf><Domain><Grid><Topology TopologyType="3DCoRectMesh" Dimensions="2 2 2"/><Geometry GeometryType="ORIGIN_DXDYDZ">'
                                  '<DataItem Dimensions="3">0 0 0</DataItem><DataItem Dimensions="3">1 1 1</DataItem></Geometry>'
                                  '<Attribute Name="R" Center="Cell" AttributeType="Tensor6"><DataItem Dimensions="1 6">11 12 13 22 23 33</DataItem></Attribute></Grid></Domain></Xdmf>')
        for path in "case", "r.vtk", "r.xdmf":
            self.holds(self.columns(path=path), {"R": [[11, 22, 33, 12, 23, 13]]})


class Checks(meshes.Cases):
    def prepare(self, checks, **keys):
        self.case(checks, "case", {"result": {"file": "."}}, **keys)

    def test_a_check_may_name_a_patch_and_no_other_norm_has_it(self):
        write_cube()
        write_wall("nonuniform 6(1 1 1 1 1 7)")
        self.prepare([{"kind": "expect", "field": "yPlus", "norm": "max", "value": 0, "atol": 0},
                      {"kind": "expect", "field": "yPlus/all", "norm": "max", "value": 7, "atol": 0},
                      {"kind": "expect", "field": "yPlus/all", "norm": "mean", "value": 2, "atol": 1e-14}], domain={"x": [0, 1], "volume": 1}, accept=["zero_inside"])
        self.gate(0)

    def test_a_golden_holds_the_boundary(self):
        write_cube()
        write_wall("uniform 1")
        self.prepare([{"kind": "golden", "atol": 0}])
        self.shell("machgate bless case.json --reason first")
        self.gate(0)
        write_wall("nonuniform 6(1 1 1 1 1 300)")
        self.gate(1, "yPlus/all")

    def test_a_golden_that_has_a_tensor_in_the_order_of_its_file(self):
        """Such a golden is what a VTK file with OpenFOAM's order gives, less the mark of the order."""
        write_cube()
        write("case/1/R", "internalField uniform (11 12 13 22 23 33); boundaryField { all { value uniform (1 2 3 4 5 6); } }", "volSymmTensorField")
        Path("case/r.vtk").write_text(TENSOR.replace("11 22 33 12 23 13", "11 12 13 22 23 33"))
        self.case([{"kind": "golden", "atol": 0}], "case", {"result": {"file": "r.vtk"}})
        self.shell("machgate bless case.json --reason first")
        self.prepare([{"kind": "golden", "atol": 0}])
        self.gate(1, "R_")
        manifest = json.loads(Path("case.golden/golden.json").read_text())
        del manifest["entries"][0]["vtk_tensor_order"]
        Path("case.golden/golden.json").write_text(json.dumps(manifest))
        self.gate(0)
        edit("case/1/R", "11 12 13 22 23 33", "11 22 33 12 23 13")
        self.gate(1, "R_")


if __name__ == "__main__":
    unittest.main()
