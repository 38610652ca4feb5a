"""OpenFOAM cases for tests: written by hand, or made by OpenFOAM's own programs."""

import re
import shutil
from pathlib import Path

from inspecting import Inspecting
from sandbox import ROOT

CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
CUBE_FACES = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
# A frustum, so that no two cells are alike and yet every face is flat.
FRUSTUM = """vertices ((0 0 0) (2 0 0) (2 2 0) (0 2 0) (0.5 0.5 1) (1.5 0.5 1) (1.5 1.5 1) (0.5 1.5 1));
    blocks (hex (0 1 2 3 4 5 6 7) (4 3 3) simpleGrading (2 1 0.5)); boundary (); defaultPatch { name walls; type wall; }"""


def write(path, body, kind="dictionary", header="format ascii;"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    start = f"FoamFile {{ version 2.0; {header} class {kind}; object {Path(path).name}; }}\n"
    Path(path).write_bytes(start.encode() + (body if isinstance(body, bytes) else body.encode()))


def bracketed(items):
    return "(" + " ".join(map(str, items)) + ")"


def write_cube(points=CUBE, faces=CUBE_FACES):
    mesh = "case/constant/polyMesh/"
    write(mesh + "points", bracketed(map(bracketed, points)), "vectorField")
    write(mesh + "faces", bracketed(map(bracketed, faces)), "faceList")
    write(mesh + "owner", f"{len(faces)}{{0}}", "labelList")
    write(mesh + "neighbour", "0()", "labelList")
    write(mesh + "boundary", f"1(all {{ type wall; nFaces {len(faces)}; startFace 0; }})", "polyBoundaryMesh")


def write_scalar(path, value):
    write(path, f"internalField {value};\nboundaryField {{}}", "volScalarField")


class Cases(Inspecting):
    path = "case"

    def foam(self, *commands):
        for command in commands:
            self.shell(f"cd case; {command}", WM_PROJECT_DIR="/usr/share/openfoam")

    def example(self, name, **values):
        shutil.copytree(ROOT / "suites/examples" / name, "case")
        for path in filter(Path.is_file, Path("case").rglob("*")):
            path.write_text(re.sub(r"@(\w+)@", lambda found: str(values[found[1]]), path.read_text()))

    def vortex(self, n=4, scheme="Gauss linear"):
        self.example("taylor_green", n=n, dt=6.4 / n**2, end=0.4, nu=0.01, scheme=scheme)
        self.foam("blockMesh", "setExprFields", "icoFoam")

    def blocks(self, description=FRUSTUM):
        self.example("cavity", n=1, dt=1, end=1)
        shutil.rmtree("case/0")
        self.output("ascii", "off")
        write("case/system/blockMeshDict", description)
        self.foam("blockMesh")

    def output(self, form, compression):
        with open("case/system/controlDict", "a") as control:
            control.write(f"writeFormat {form}; writeCompression {compression}; writePrecision 17;\n")

    def decompose(self, options=""):
        write("case/system/decomposeParDict", "numberOfSubdomains 4; method simple; coeffs { n (2 2 1); }")
        self.foam(f"decomposePar -time 0: {options}")
