"""What a golden and an `invariance` hold beside the fields inside a domain."""

import json
import shutil
import unittest
from pathlib import Path

import h5py
import meshes
import meshio
import numpy as np
from inspecting import edit
from openfoam import Cases as FoamCases
from openfoam import write, write_cube

GOLDEN = {"kind": "golden", "atol": 0}
FINITE = {"kind": "expect", "field": "p", "norm": "max", "max": 100}


def write_square(folder="r4", edge=5.0, corner=6.0):
    """Two triangles, a line of the boundary and a vertex."""
    Path(folder).mkdir(exist_ok=True)
    cells = [("triangle", [[0, 1, 2], [0, 2, 3]]), ("line", [[0, 1]]), ("vertex", [[2]])]
    meshio.Mesh(np.array(meshes.CORNERS[:4], float), cells, cell_data={"p": [[1.0, 2.0], [edge], [corner]]}).write(f"{folder}/r.vtu")


def write_image(numbers, attributes=""):
    Path("r4").mkdir(exist_ok=True)
    arrays = "".join(f'<DataArray type="Float64" Name="{name}" NumberOfTuples="{len(text.split())}" format="ascii">{text}</DataArray>' for name, text in numbers.items())
    Path("r4/r.vtu").write_text(f'<VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 1 0 0" Origin="0 0 0" Spacing="1 1 1"><FieldData>{arrays}</FieldData>'
                                f'<Piece Extent="0 1 0 1 0 0"><CellData><DataArray type="Float64" Name="p" {attributes} format="ascii">1</DataArray>'
                                '</CellData></Piece></ImageData></VTKFile>')


def write_foam(time="1", inside="0", wall="0", flux="1 2 3 4 5 6"):
    write_cube()
    write(f"case/{time}/p", f"dimensions [0 2 -2 0 0 0 0]; internalField uniform {inside}; boundaryField {{ all {{ value uniform {wall}; }} }}", "volScalarField")
    write(f"case/{time}/phi", f"internalField nonuniform 0(); boundaryField {{ all {{ value nonuniform 6({flux}); }} }}", "surfaceScalarField")


class Cases(meshes.Cases):
    def bless(self, code=0):
        return self.shell("machgate bless case.json --reason first", code)

    def foam_case(self, checks, result=None, **keys):
        self.case(checks, "case", {"result": {"file": ".", **(result or {})}}, **keys)


class LowerCellsAndFaces(Cases):
    def test_a_golden_holds_cells_of_every_dimension(self):
        write_square()
        self.case([GOLDEN])
        self.bless()
        self.gate(0)
        write_square(edge=5.5)
        self.gate(1, "p/boundary")
        write_square(corner=6.5)
        self.gate(1, "p/vertices")

    def test_nan_there_is_an_error_for_any_check(self):
        self.case([FINITE])
        write_square(edge=1000.0)
        self.gate(0)
        write_square(edge=np.nan)
        self.gate(1, "p/boundary is")
        self.foam_case([FINITE])
        write_foam()
        self.gate(0)
        write_foam(flux="1 2 nan 4 5 6")
        self.gate(1, "phi cannot be used")
        self.foam_case([FINITE], {"ignore": ["phi"]})
        self.gate(0)

    def test_invariance_holds_the_boundary_that_both_runs_have(self):
        self.case([{"kind": "invariance", "under": "parameter", "atol": 0}], parameters={"n": [4, 8]})
        write_square()
        write_square("r8")
        self.gate(0)
        write_square("r8", edge=5.5)
        self.gate(1, "p/boundary")

    def test_a_patch_shares_the_peak_of_its_field(self):
        write_foam(inside="1", wall="1e-15")
        self.foam_case([{"kind": "golden", "peak_rtol": 1e-4}])
        self.bless()
        write_foam(inside="1", wall="3e-15")
        self.gate(0)
        write_foam(inside="1", wall="1e-3")
        self.gate(1, "p/all")


class Fluxes(Cases, FoamCases):
    def test_a_golden_holds_the_inner_faces_in_any_decomposition(self):
        self.example("cavity", n=4, dt=0.1, end=0.2)
        self.output("ascii", "off")
        self.foam("blockMesh", "icoFoam", "rm -r 0")
        self.foam_case([GOLDEN])
        self.bless()
        self.foam("cp 0.2/phi kept", "sed -i '0,/^-[0-9].*/s//1000/' 0.2/phi")
        self.gate(1, "difference in phi")
        self.foam("mv kept 0.2/phi")
        self.decompose()
        self.foam("rm -r 0.*")
        self.gate(0)


class OtherNumbers(Cases):
    def test_field_data(self):
        write_image({"Cd": "1.25", "forces": "1 2 inf", "CYCLE": "40", "cpu_time": "3"})
        self.case([{"kind": "golden", "rtol": 1e-3}])
        self.assertIn("Cd is [1.25], and is new", self.bless())
        self.assertEqual(json.loads(Path("case.golden/golden.json").read_text())["format"], 2)
        for numbers, code, part in (({"Cd": "1.2501", "CYCLE": "41"}, 0, ""), ({"Cd": "1.3"}, 1, "difference in Cd"), ({"Cd": "nan"}, 1, "it has NaN"),
                                    ({"forces": "1 3 inf"}, 1, "forces[1]"), ({"forces": "1 2 0"}, 1, "infinite"), ({"forces": "1 2"}, 1, "another length"),
                                    ({"Cl": "0"}, 1, "does not hold Cl")):
            with self.subTest(numbers):
                write_image({"Cd": "1.25", "forces": "1 2 inf", **numbers})
                self.gate(code, part)
        write_image({"forces": "1 2 inf"})
        self.gate(1, "holds the number Cd")
        self.assertIn("Cd is gone", self.bless(1))
        self.case([GOLDEN], solver={"result": {"file": "r.vtu", "ignore": ["Cd"]}})
        self.gate(0)

    def test_a_golden_with_fields_or_with_no_extras_holds_none(self):
        write_image({"Cd": "1"})
        self.case([GOLDEN])
        self.bless()
        write_image({"Cd": "2"})
        self.case([{**GOLDEN, "fields": ["p"]}])
        self.gate(0)
        self.case([GOLDEN])
        edit("case.golden/golden.json", '"extras"', '"other"')
        self.gate(0)

    def test_arrays_that_lie_on_no_points(self):
        def save(name, drag):
            Path("r4").mkdir(exist_ok=True)
            arrays = {"x": np.arange(4.0), "p": np.ones(4), "drag": drag}
            if name == "r.npz":
                np.savez("r4/r.npz", **arrays)
            else:
                with h5py.File("r4/r.h5", "w") as file:
                    file.update(arrays)
        for name in "r.npz", "r.h5":
            shutil.rmtree("case.golden", ignore_errors=True)
            save(name, 1.0)
            self.case([GOLDEN], solver={"result": {"file": name}})
            self.bless()
            self.gate(0)
            save(name, 2.0)
            self.gate(1, "difference in drag")

    def test_a_long_array_is_left_out_with_a_warning(self):
        write_image({"table": "1 " * 1001})
        self.case([GOLDEN])
        self.bless()
        self.gate(0, "does not hold table", options="")

    def test_units_and_the_names_of_components(self):
        write_image({}, 'units="Pa" ComponentName0="static"')
        self.case([GOLDEN])
        self.bless()
        self.gate(0)
        for attributes, part in ('units="bar" ComponentName0="static"', "p@units"), ('ComponentName0="static"', "missing"), ('units="Pa" ComponentName0="total"', "p@component_names"):
            write_image({}, attributes)
            self.gate(1, part)

    def test_the_time_unless_it_counts_iterations(self):
        write_foam()
        self.foam_case([GOLDEN])
        self.bless()
        write_foam("5")
        self.gate(1, "the golden is at t = 1, and the result at t = 5")
        self.foam_case([GOLDEN], {"ignore": ["time"]})
        self.gate(0)
        self.foam_case([GOLDEN])
        for scheme, code in ("Euler; // default steadyState", 1), ("steadyState", 0):
            write("case/system/fvSchemes", f"ddtSchemes {{ default {scheme};\n}}")
            self.bless()
            write_foam(str(7 - code))
            self.gate(code)


class Times(Cases):
    def test_every_output_that_the_solver_gave(self):
        write_foam("0.5", inside="2")
        write_foam("1", inside="3")
        time = {"end": 1, "outputs": [0.25, 0.5]}
        self.foam_case([GOLDEN], time=time)
        self.assertIn("t = 0.25 is not held", self.bless())
        self.gate(0)
        write_foam("0.5", inside="99")
        self.gate(1, "from the golden at t = 0.5")
        self.foam_case([{**GOLDEN, "at": 1}], time=time)
        self.gate(0)
        self.foam_case([GOLDEN], time=time)
        shutil.rmtree("case/0.5")
        self.gate(1)
        self.assertIn("covers less", self.bless(1))
        edit("case.golden/golden.json", '"earlier_outputs"', '"other"')
        self.gate(0)

    def test_it_says_that_it_holds_no_history(self):
        write_foam()
        Path("case/h.csv").write_text("t,Cd\n0,1.5\n1,1.5\n")
        self.case([GOLDEN], "case", {"result": {"file": "."}, "history": {"file": "h.csv"}}, time={"end": 1})
        self.assertIn("the history is not held", self.bless())
        self.assertIn("The history is not held.", self.gate(0)[0]["claim"])


class ValuesOnlyOnPatches(Cases):
    def test_naming_only_the_field_fails(self):
        write_foam(wall="80")
        for check, result in (FINITE, {}), ({**FINITE, "field": "plus"}, {"fields": {"plus": "p"}}), ({**FINITE, "field": "twice"}, {"derive": {"twice": "2*p"}}):
            self.foam_case([check], result)
            self.gate(1, "name those: p/all", "zero_inside")
            self.foam_case([check], result, accept=["zero_inside"])
            self.gate(0)
        self.foam_case([{**GOLDEN, "fields": ["p"]}])
        self.assertIn("name those: p/all", self.bless(1))
        self.foam_case([{**GOLDEN, "fields": ["p", "p/all"]}])
        self.bless()
        self.gate(0)

    def test_each_component_goes_by_its_own_patches(self):
        write_foam()
        write("case/1/U", "internalField uniform (0 0 0); boundaryField { all { value uniform (0 1 0); } }", "volVectorField")
        for name, code in ("U_x", 0), ("U_y", 1), ("U", 1), ("p", 0):
            self.foam_case([{**FINITE, "field": name}])
            self.gate(code)


if __name__ == "__main__":
    unittest.main()
