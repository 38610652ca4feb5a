"""OpenFOAM cases, made by OpenFOAM's own programs and read through `machgate inspect`."""

import gzip
import os
import re
import shutil
import struct
import unittest
from pathlib import Path

import numpy as np
from inspecting import edit
from openfoam import CUBE, CUBE_FACES, FRUSTUM, Cases, bracketed, write, write_cube, write_scalar

TYPES = {"Scalar": 1, "Vector": 3, "SphericalTensor": 1, "SymmTensor": 6, "Tensor": 9}
ANY_PATCH = 'boundaryField { ".*" { type calculated; value uniform %s; } }'


class Geometry(Cases):
    """OpenFOAM's own geometry comes from its mesh tools. Debian 13's build stops at any function object, and so in postProcess."""

    def agrees_with_openfoam(self, shapes):
        self.foam("checkMesh -latestTime -writeFields '(cellVolume)'", "writeMeshObj -latestTime")
        self.assertEqual(set(self.summary()["cells"]), shapes)
        cells = self.columns()
        np.testing.assert_allclose(cells["volume"], cells["cellVolume"], rtol=1e-12)
        written, = Path("case").glob("meshCellCentres_*.obj")
        np.testing.assert_allclose([cells[axis] for axis in "xyz"], np.loadtxt(written, usecols=(1, 2, 3)).T, rtol=0, atol=1e-12)

    def test_hexahedra(self):
        self.blocks()
        summary = self.summary()
        self.assertEqual((summary["cells"], summary["times"], summary["fields"]), ({"hexahedron": 36}, [], []))
        self.assertAlmostEqual(summary["volume"], 7 / 3, 13)
        Path("case/0").mkdir()
        self.agrees_with_openfoam({"hexahedron"})

    def test_a_block_that_is_collapsed_onto_an_axis(self):
        self.blocks("""vertices ((0 0 0) (1 0 0) (1 1 -0.1) (0 1 -0.1) (1 1 0.1) (0 1 0.1));
                       blocks (hex (0 1 2 3 0 1 4 5) (3 4 1) simpleGrading (1 1 1));
                       boundary (); defaultPatch { name walls; type wall; }""")
        Path("case/0").mkdir()
        self.agrees_with_openfoam({"hexahedron", "wedge"})

    def test_every_plain_shape(self):
        self.blocks()
        nodes = CUBE + [(0.4, 0.5, 1.7), (0.5, -0.8, 1.4), (1.6, 0, 0.5), (1.6, 1, 0.5)]
        cells = [(5, range(8)), (7, (4, 5, 6, 7, 8)), (4, (4, 5, 8, 9)), (6, (1, 5, 10, 2, 6, 11))]
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(nodes)]
        lines += [f"{i + 1} {x} {y} {z}" for i, (x, y, z) in enumerate(nodes)] + ["$EndNodes", "$Elements", len(cells)]
        lines += [f"{i + 1} {kind} 2 1 1 " + " ".join(str(n + 1) for n in own) for i, (kind, own) in enumerate(cells)]
        Path("case/mixed.msh").write_text("\n".join(map(str, lines + ["$EndElements", ""])))
        self.foam("gmshToFoam mixed.msh", "mkdir 0")
        self.agrees_with_openfoam({"hexahedron", "pyramid", "tetrahedron", "wedge"})

    def test_a_mesh_that_is_refined_at_a_later_time(self):
        self.blocks(FRUSTUM.replace("1.5 ", "2.5 "))  # a sheared box, whose faces stay flat when they are cut
        write("case/constant/polyMesh/sets/some", "(0 17)", "cellSet")
        write("case/system/refineMeshDict", """set some; coordinateSystem global; directions (tan1 tan2 normal);
              globalCoeffs { tan1 (1 0 0); tan2 (0 1 0); } useHexTopology yes; geometricCut no; writeMesh no;""")
        self.foam("mkdir 0", "refineMesh -dict system/refineMeshDict", "mkdir 2")
        self.assertEqual(self.summary("--time", "0")["cells"], {"hexahedron": 36})
        self.assertEqual(sum(self.summary("--time", "2")["cells"].values()), 50)
        self.agrees_with_openfoam({"hexahedron", "polyhedron"})
        Path("case/1/polyMesh/owner").unlink()
        self.refused("constant/polyMesh/owner: it is of another time than case/1/polyMesh/faces")

    def test_a_dual_mesh(self):
        self.blocks()
        self.foam("polyDualMesh -overwrite 100", "mkdir -p 0")
        self.foam("checkMesh -latestTime -writeFields '(cellVolume)'")
        self.assertIn("polyhedron", self.summary()["cells"])
        cells = self.columns()
        np.testing.assert_allclose(cells["volume"], cells["cellVolume"], rtol=0.02)  # OpenFOAM takes a warped face as flat

    def test_a_mesh_that_moves(self):
        write_cube()
        for name in "0", "1", "2":
            write_scalar(f"case/{name}/p", "uniform 1")
        write("case/1/polyMesh/points", bracketed(bracketed(2 * x for x in point) for point in CUBE), "vectorField")
        np.testing.assert_allclose([self.summary("--time", t)["volume"] for t in "012"], [1, 8, 8])

    def test_a_lone_cell_that_is_wrong(self):
        split = [(0, 3, 2), (0, 2, 1)] + CUBE_FACES[1:]
        for faces in CUBE_FACES, split:
            write_cube(faces=faces)
            self.assertAlmostEqual(self.summary()["volume"], 1)
            write_cube([(x, y, -z) for x, y, z in CUBE], faces)
            self.refused("polyMesh: cell 0 is inverted")
            write_cube(faces=faces[:-1] + [faces[-1][::-1]])
            self.refused("cell 0 do not close it, or one is reversed")
            write_cube(faces=faces[:-1])
            self.refused("cell 0 do not close it")
            write_cube([(x, y, 0) for x, y, z in CUBE], faces)
            self.refused("inverted")

    def test_files_that_do_not_fit(self):
        for name, old, new, cause in [
                ("points", "(0 1 1)", "", "faces: face 1 has the point 7"),
                ("points", "(0 1 1)", "(0 1 nan)", "the z of node 7 is"),
                ("points", "\n(", "\n9(", "points:2: a list that counts 9 items has 8"),
                ("points", "(0 1 1))", "(0 1 1)) (1)", "where the end of the file should be"),
                ("points", "vectorField", "scalarField", "where vectorField should be"),
                ("faces", "(0 3 2 1)", "(0 3)", "face 0 has fewer than 3 points"),
                ("faces", "(0 3 2 1)", "(0 3 2 -1)", 'it has "-1" where a whole number'),
                ("owner", "6{0}", "5{0}", "it has 5 items, and there are 6 faces"),
                ("owner", "6{0}", "6{2000000000}", "cannot make so many"),
                ("owner", "6{0}", "6{1}", "cell 0 do not close it"),
                ("owner", "6{0}", "2000000000{0}", "owner: what it holds is over the limit"),
                ("neighbour", "0()", "1(0)", "cell 0 on both sides"),
                ("boundary", "nFaces 6", "nFaces 5", "its patches end at face 5"),
                ("boundary", "startFace 0", "startFace 1", "startFace 0"),
                ("faces", "ascii", "coherent", "ascii or binary"),
                ("faces", "ascii;", 'binary; arch "LSB;label=32;scalar=128";', "scalar=128, which is not read")]:
            with self.subTest(cause):
                write_cube()
                edit(f"case/constant/polyMesh/{name}", old, new)
                self.refused(cause)
        Path("case/constant/polyMesh/owner").unlink()
        self.refused("constant/polyMesh/owner is missing")


class Fields(Cases):
    def write_random(self, place, kind, form, count, random):
        name = place + kind + form[2:]
        values = random.normal(size=(count, TYPES[kind])) * 10.0**random.integers(-30, 30, size=(count, 1))
        items = [repr(row[0]) if kind == "Scalar" else bracketed(map(repr, row)) for row in values.tolist()]
        body = f"nonuniform List<{kind[0].lower()}{kind[1:]}> {count}{bracketed(items)};"
        body = f"value {body}" if form else f"internalField {body} {ANY_PATCH % items[0]}"
        write(f"case/0/{name}", "dimensions [0 0 0 0 0 0 0];" + body, f"{place}{kind}Field{form}")
        endings = {1: [""], 3: ["_x", "_y", "_z"]}.get(TYPES[kind], [f"_{c}" for c in range(TYPES[kind])])
        in_order = values[:, [0, 3, 5, 1, 4, 2]] if kind == "SymmTensor" else values
        return {name + ending: column for ending, column in zip(endings, in_order.T)}

    def test_every_type_in_every_encoding(self):
        self.blocks()
        random = np.random.default_rng(1)
        wanted = {}
        for kind in TYPES:
            for place, form, count in ("vol", "", 36), ("vol", "::Internal", 36), ("point", "", 80):
                wanted.update(self.write_random(place, kind, form, count, random))
        first = {**self.columns(part="nodes"), **self.columns()}
        self.assertEqual(set(first), {"x", "y", "z", "volume", *wanted})
        for form, compression, sign in ("binary", "off", b"binary"), ("ascii", "on", None), ("ascii", "off", b"ascii"):
            self.output(form, compression)
            self.foam("foamFormatConvert -constant")
            for path in "case/0/volTensor", "case/0/pointVector", "case/constant/polyMesh/faces":
                self.assertTrue(sign in Path(path).read_bytes() if sign else Path(path + ".gz").exists(), path)
            found = {**self.columns(part="nodes"), **self.columns()}
            for name, column in {**first, **wanted}.items():
                np.testing.assert_array_equal(found[name], column, f"{name}, {form}")

    def test_other_machines(self):
        for order, label, scalar in ("MSB", 32, 64), ("LSB", 64, 32), ("MSB", 64, 32), ("LSB", 64, 64):
            def packed(values, code):
                raw = np.array(values, {"MSB": ">", "LSB": "<"}[order] + code).tobytes()
                return b"%d(%s)" % (len(values), raw)
            whole, real = f"i{label // 8}", f"f{scalar // 8}"
            header = f'format binary; arch "{order};label={label};scalar={scalar}";'
            write_cube()
            mesh = "case/constant/polyMesh/"
            write(mesh + "points", packed(np.array(CUBE) * 1.5, real), "vectorField", header)
            write(mesh + "faces", b"6(" + b"".join(packed(face, whole) for face in CUBE_FACES) + b")", "faceList", header)
            write(mesh + "neighbour", "0", "labelList", header)
            awkward = np.frombuffer(b'})"(/*;{' * 3, np.dtype(real).newbyteorder({"MSB": ">", "LSB": "<"}[order]))
            write("case/0/p", b"internalField nonuniform List<scalar> %s; boundaryField { all { a List<scalar> %s; "
                  b"b List<label> %s; c List<word> 1(x); d List<vector> 0; } }"
                  % (packed([-2.25], real), packed(awkward, real), packed([41, 125], whole)), "volScalarField", header)
            cells = self.columns()
            np.testing.assert_allclose([cells["volume"], cells["p"]], [[3.375], [-2.25]])
        mislabelled = Path("case/0/p").read_bytes().replace(b"scalar=64", b"scalar=32")
        Path("case/0/p").write_bytes(mislabelled)
        self.refused("a binary list does not end after its 1 items of 4 bytes")

    def test_builds_whose_arch_has_more_or_is_missing(self):
        for arch, label, scalar in ('arch "LSB;label=32;scalar=32;solveScalar=64";', "i4", "f4"), ("", "i8", "f8"), ("", "i4", "f4"), ("", "i8", "f4"):
            def packed(values, code):
                return b"%d(%s)\n" % (len(values), np.array(values, "<" + code).tobytes())
            # With 8 bytes for a label, the 41 is a closing parenthesis just where a list of 4 bytes each would end.
            points, faces = CUBE + [(0, 0, 0)] * 34, np.ravel(CUBE_FACES)
            points[41], faces[faces == faces[12]] = CUBE[faces[12]], 41
            header, mesh = f"format binary; {arch}", "case/constant/polyMesh/"
            write_cube()
            write(mesh + "points", packed(points, scalar), "vectorField", header)
            write(mesh + "faces", packed(range(0, 25, 4), label) + packed(faces, label), "faceCompactList", header)
            write(mesh + "owner", packed([0] * 6, label), "labelList", header)
            write(mesh + "neighbour", packed([-1] * 6, label), "labelList", header)
            write("case/0/p", b"internalField nonuniform List<scalar> %s; boundaryField {}" % packed([1.25], scalar), "volScalarField", header)
            cells = self.columns()
            np.testing.assert_allclose([cells["volume"], cells["p"]], [[1], [1.25]])

    def test_neighbours_that_are_padded(self):
        write_cube()
        for padded in "6(-1 -1 -1 -1 -1 -1)", "6{-1}":
            write("case/constant/polyMesh/neighbour", padded, "labelList")
            self.assertAlmostEqual(self.summary()["volume"], 1)
        write("case/constant/polyMesh/neighbour", "2(-1 1)", "labelList")
        self.refused("face 0 has no neighbour, and a later face has one")

    def test_ways_to_write_a_value(self):
        write_cube()
        for value in ("uniform 2.5", "nonuniform List<scalar> 1{2.5}", "nonuniform 1(25e-1)", "nonuniform (2.5)",
                      "/* ; */ nonuniform// }\nList<scalar> 1 ( 2.5/**/)"):
            write_scalar("case/0/p", value)
            self.assertEqual(self.columns()["p"], [2.5])
        write("case/0/p", '#include "x"\ninternalField uniform 3; boundaryField { #includeEtc "y"\n'
              'a { value $internalField; code #{ "{ #}; name "\\"}"; } }', "volScalarField")
        self.assertEqual(self.columns()["p"], [3])
        write_scalar("case/0/p", "nonuniform 2(1 2)")
        self.assertEqual(self.problems()["p"], "it has 2 values, and the mesh needs 1")
        for value, cause in [("nonuniform 2(1)", "counts 2 items has 1"),
                             ("uniform 1x", "a number"), ("uniform (1 2 3)", "a number"), ("1", "uniform or nonuniform"),
                             ("nonuniform List<vector> 1(1)", "List<scalar>"), ("uniform 1 2", "where ; should be"),
                             ("nonuniform 2000000000{1}", "over the limit"), ("uniform 1; a (}", r"where \) should"),
                             ("uniform 1; internalField uniform 2", "twice"), ("uniform 1; a " + "(" * 99, "deep")]:
            write_scalar("case/0/p", value)
            self.refused("case/0/p.*" + cause)

    def test_what_cannot_be_used_is_named(self):
        self.vortex()
        macros = {"a": "uniform $x", "b": '#calc "1"', "c": "nonuniform 2(1 $x)", "d": "#codeStream { code #{ } #}; }",
                  "e": 'uniform 1;\n#include "more"\n', "f": "uniform ${x}"}
        for name, value in macros.items():
            write_scalar(f"case/0.4/{name}", value)
        write("case/0.4/g", '#include "values"\nboundaryField {}', "volScalarField")
        write_scalar("case/0.4/level", "uniform 1; referenceLevel 5")
        write("case/0.4/film", "", "areaScalarField")
        write("case/0.4/settings", "a 1;")
        for name in "p.orig", "p~", "p.bak", ".p.swp", "lagrangian/cloud/d":
            write(f"case/0.4/{name}", "internalField", "volScalarField")
        Path("case/0.4/notes.txt").write_text("no field")
        problems = self.problems()
        self.assertEqual({name for name in problems if not problems[name] and "/" not in name and "@" not in name}, {"U_x", "U_y", "U_z", "p", "phi"})
        causes = {**dict.fromkeys([*macros, "g"], "macro"), "level": "referenceLevel", "film": "areaScalar",
                  **dict.fromkeys(["notes.txt", "lagrangian/cloud/d"], "not in a form")}
        self.assertEqual({name for name in problems if problems[name] and "@" not in name}, set(causes))
        for name, cause in causes.items():
            self.assertIn(cause, problems[name])

    def test_gzip(self):
        write_cube()
        write_scalar("case/0/p", "uniform 1")
        packed = gzip.compress(Path("case/0/p").read_bytes())
        Path("case/0/p.gz").write_bytes(packed)
        write_scalar("case/0/p", "uniform 2")
        Path("case/constant/polyMesh/points.gz").write_bytes(b"not read")
        self.assertEqual(self.columns()["p"], [2])
        Path("case/0/p").unlink()
        self.assertEqual(self.columns()["p"], [1])
        zeros = gzip.compress(bytes(1 << 24))
        for content, cause in [(zeros[:-4] * 130 + struct.pack("<I", 1 << 31), "over the limit"),
                               (zeros[:-4] + struct.pack("<I", 100), "damaged"), (packed * 2, "not one gzip stream"),
                               (packed[:-8] + bytes(4) + packed[-4:], "damaged")]:
            Path("case/0/p.gz").write_bytes(content)
            self.refused("p.gz: .*" + cause)

    def cut_everywhere(self, name, step):
        path = Path("case", name)
        whole = path.read_bytes()
        end = len(whole) if name.endswith(".gz") else max(whole.rfind(b")"), whole.rfind(b"}")) + 1
        for length in {*range(0, end, step), 1, end - 2, end - 1}:
            path.write_bytes(whole[:length])
            self.refused(re.escape(str(path)))
        path.write_bytes(whole)

    def test_files_that_are_cut_short(self):
        self.vortex()
        self.decompose()
        for name in "0.4/phi", *(f"constant/polyMesh/{n}" for n in ("points", "faces", "owner", "neighbour", "boundary")):
            self.cut_everywhere(name, 97)
        self.output("ascii", "on")
        self.foam("foamFormatConvert -constant")
        self.cut_everywhere("0.4/U.gz", 29)
        self.foam("gunzip 0.4/U.gz constant/polyMesh/faces.gz")
        self.cut_everywhere("0.4/U", 53)
        self.cut_everywhere("constant/polyMesh/faces", 53)
        self.foam("rm -r 0.4")
        self.cut_everywhere("processor0/0.4/U", 7)


class Folders(Cases):
    def test_times(self):
        write_cube()
        for name in "0", "0.333", "2", "10", "1e-05", "0.orig", "inf":
            write_scalar(f"case/{name}/p", f"uniform {len(name)}")
        write("case/0.333/uniform/time", 'value 0.33333333333; name "0.333";')
        write("case/10/uniform/time", "value 12;")
        write("case/0/uniform/time", "value 0.000001;")
        self.assertEqual((self.summary()["times"], self.columns()["p"]), ([0, 1e-5, 0.333, 2, 10], [2]))
        self.assertEqual(self.summary("--time", "0.3333333")["time"], 0.33333333333)
        self.assertEqual(self.summary("--time", "0")["time"], 0)
        self.refused("wrong time", "--time", "0.333")
        self.refused("wrong time", "--time", "3")
        Path("case/2/p").write_text("")
        Path("case/a.foam").touch()
        self.assertEqual(self.summary(path="case/a.foam")["time"], 10)
        write("case/10/uniform/time", "value 1")
        self.refused("uniform/time:2: it is cut short")
        Path("case/0.0").mkdir()
        self.refused("the same time as", "--time", "0")

    def test_a_decomposed_case(self):
        def in_order(cells):
            order = np.lexsort((cells["x"].round(9), cells["y"].round(9)))
            return np.array([column[order] for column in cells.values()])
        self.vortex(8)
        whole = self.columns()
        self.decompose()
        self.assertEqual(self.summary()["pieces"], 1)
        shutil.rmtree("case/0.4")
        self.assertEqual([self.summary(*time)["pieces"] for time in ([], ["--time", "0.4"], ["--time", "0"])], [4, 4, 1])
        np.testing.assert_allclose(in_order(self.columns()), in_order(whole), rtol=1e-13)
        piece = self.summary(path="case/processor2/")
        self.assertEqual((piece["piece_of"], piece["cells"]), ("case", {"hexahedron": 16}))
        self.assertEqual(self.summary()["piece_of"], "")
        for path, cause in [("processor0", "processor0 is missing"), ("processor1", "processor[13] is missing"),
                            ("processor3", "processor3 is missing"), ("processor0/0.4", "processor0: it lacks the time"),
                            ("processor3/0.4", "processor3: it lacks the time")]:
            os.rename(f"case/{path}", "aside")
            self.refused(cause)
            os.rename("aside", f"case/{path}")
        Path("case/processor1/0.4/p").unlink()
        self.assertRegex(self.problems()["p"], "processor1.* lacks it")
        edit("case/processor3/constant/polyMesh/boundary", "neighbProcNo    1;", "neighbProcNo    0;")
        self.refused("disagree on the faces they share")
        shutil.copytree("case/processor1", "case/processor3", dirs_exist_ok=True, ignore=shutil.ignore_patterns("uniform"))
        self.refused("processor3: its patches are those of another processor")

    def test_collated_and_multi_region_cases(self):
        self.vortex()
        self.decompose("-fileHandler collated")
        self.assertEqual(self.summary()["time"], 0.4)
        shutil.rmtree("case/0.4")
        self.refused("processors4: it is collated")
        self.refused("it is collated", path="case/processors4")
        shutil.copytree("case/constant/polyMesh", "case/constant/solid/polyMesh")
        self.refused("constant/solid: .*multi-region", "--time", "0")


class Examples(Cases):
    def vortex_error(self, n, scheme):
        self.vortex(n, scheme)
        c = self.columns()
        shutil.rmtree("case")
        decay = np.exp(-2 * 0.01 * 0.4)
        return np.sqrt(np.mean((c["U_x"] - decay * np.sin(c["x"]) * np.cos(c["y"]))**2 +
                               (c["U_y"] + decay * np.cos(c["x"]) * np.sin(c["y"]))**2))

    def test_the_vortex_converges_as_its_scheme_should(self):
        for scheme, low, high in ("Gauss linear", 1.8, 3), ("Gauss upwind", 0.9, 1.2):
            order = np.log2(self.vortex_error(16, scheme) / self.vortex_error(32, scheme))
            self.assertTrue(low < order < high, f"{scheme}: {order}")

    def test_compare_takes_a_case_and_the_tables_beside_it(self):
        self.vortex()
        Path("case/postProcessing").mkdir()
        Path("case/postProcessing/force.dat").write_text("# Time Cd\n1 2\n")
        for folder in ".", "runs":
            self.shell(f"mkdir -p a/{folder} b/{folder}; cp -r case/. a/{folder}; cp -r case/. b/{folder}")
            self.assertIn("3 passed", self.shell("machgate compare a b --strict --ignore phi --ignore uniform --ignore boundary"))
            edit(f"a/{folder}/postProcessing/force.dat", "2", "3")
            edit(f"a/{folder}/0/p", "internalField", "internalField uniform 7; old")
            self.assertRegex(self.shell("machgate compare a b", 1), "(?s)FAIL  p: at t = 0,.*FAIL  Cd")
            self.shell("rm -r a b")

    def test_the_cavity(self):
        self.example("cavity", n=8, dt=0.1, end=1)
        self.foam("blockMesh", "icoFoam")
        summary, cells = self.summary(), self.columns()
        self.assertEqual((summary["times"][0], len(summary["times"]), summary["dimensions"]), (0, 2, 2))
        self.assertAlmostEqual(summary["volume"], 1)
        self.assertAlmostEqual(cells["y"][cells["U_x"].argmax()], 15 / 16)


if __name__ == "__main__":
    unittest.main()
