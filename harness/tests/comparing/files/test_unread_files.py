"""`compare` passes over no file of an OpenFOAM case, and no name of a component in a VTK file."""

import shutil
import unittest
from pathlib import Path

from inspecting import edit
from openfoam import Cases, write, write_cube, write_scalar


def nudge(path):
    """Changes the last bit of the first value in a binary field, which moves it by 2.2e-16 of itself at most."""
    content = bytearray(Path(path).read_bytes())
    content[content.index(b"(", content.index(b"internalField")) + 1] ^= 1
    Path(path).write_bytes(content)


class OpenFoam(Cases):
    def decomposed(self):
        self.example("cavity", n=4, dt=0.1, end=0.2)
        self.output("binary", "off")
        self.foam("blockMesh", "icoFoam", "rm -r 0 */uniform")
        shutil.copytree("case", "serial")
        self.decompose()

    def test_files_that_the_reader_does_not_read(self):
        write_cube()
        write_scalar("case/1/p", "uniform 1")
        for name in "constant/polyMesh/cellZones", "constant/polyMesh/sets/hot", "1/polyMesh/faceZones", "1/p.orig", "1/old.bak/p", "processor0/notes", "processors_used", "7":
            with self.subTest(name):
                write(f"case/{name}", "1(4)")
                shutil.copytree("case", "other", dirs_exist_ok=True)
                self.shell("machgate compare other case --strict")
                write(f"other/{name}", "1(5)")
                self.assertIn(f"FAIL  {name}", self.shell("machgate compare other case", 1))
                self.shell(f"machgate compare other case --ignore {name}")

    def test_a_field_that_only_the_processors_hold(self):
        self.decomposed()
        self.foam("rm 0.2/U", "touch a.foam")
        shutil.copytree("case", "other")
        self.shell("machgate compare other case --strict")
        nudge("other/processor2/0.2/U")
        self.shell("machgate compare other case", 1)
        self.assertIn("FAIL  U", self.shell("machgate compare other/a.foam case/a.foam", 1))

    def test_copies_in_pieces_that_are_alike_are_compared_as_fields(self):
        self.decomposed()
        shutil.copytree("case", "other")
        nudge("other/processor2/0.2/p")
        self.assertIn("FAIL  p", self.shell("machgate compare other case", 1))
        self.shell("machgate compare other case --rtol 1e-15")

    def test_a_serial_case_against_a_decomposed_one(self):
        self.decomposed()
        command = "machgate compare serial case --strict --ignore decomposeParDict"
        self.assertIn("no piece like processor3", self.shell(command))
        self.foam("rm -r 0.*")
        self.shell(command)
        write("case/processor1/forces", "1(4)")
        self.shell(command, 1)
        self.shell(command + " --ignore 'processor*/*'")
        edit("case/constant/polyMesh/boundary", "wall;", "patch;")  # no time is read with this mesh
        self.assertIn("FAIL  constant/polyMesh/boundary", self.shell(command + " --ignore 'processor*/*'", 1))


class ComponentNames(Cases):
    def test_both_of_vtks_formats(self):
        for stem, (first, second) in {"a": ("H2", "O 2"), "b": ("O 2", "H2")}.items():
            Path(f"{stem}.vti").write_text('<VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 1 0 0" Origin="0 0 0" Spacing="1 1 1"><Piece Extent="0 1 0 1 0 0"><CellData>'
                                           f'<DataArray type="Float64" Name="Y" NumberOfComponents="3" ComponentName0="{first}" ComponentName2="{second}" format="ascii">1 2 3</DataArray>'
                                           '</CellData></Piece></ImageData></VTKFile>')
            names = f"{first}\n\n{second}".replace(" ", "%20")
            Path(f"{stem}.vtk").write_text("# vtk DataFile Version 5.1\nY\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\nORIGIN 0 0 0\nSPACING 1 1 1\n"
                                           f"CELL_DATA 1\nFIELD FieldData 1\nY 3 1 double\n1 2 3\nMETADATA\nCOMPONENT_NAMES\n{names}\n\n")
        self.shell("machgate compare a.vtk a.vti --strict")
        for ending in "vti", "vtk":
            self.assertIn("FAIL  Y@component_names", self.shell(f"machgate compare b.{ending} a.{ending}", 1))
            self.shell(f"machgate compare b.{ending} a.{ending} --ignore Y@component_names")


if __name__ == "__main__":
    unittest.main()
