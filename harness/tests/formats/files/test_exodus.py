"""Exodus II files: what VTK and meshio write, and files made here that VTK reads the same."""

import shutil
import unittest
from pathlib import Path

import netCDF4
import numpy as np
import vtk
from inspecting import Inspecting
from meshes import Cases, Mesh
from vtk.util.numpy_support import vtk_to_numpy

TIMES = np.array([0.0, 0.5, 1.0])
TYPES = {"line": "EDGE2", "triangle": "TRI3", "quad": "QUAD4", "tetra": "TETRA4", "wedge": "WEDGE6", "hexahedron": "HEX8"}


def letters(*names):
    return np.array([list(name.ljust(12, "\0")) for name in names], "S1")


def whole(numbers):
    return np.array(numbers, "i4")


def write(path, variables, form="NETCDF3_64BIT_OFFSET", real="f8", title="a test", **sizes):
    """Each variable is (dimensions, values), or has its attributes too."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    elements = sum(len(entry[1]) for name, entry in variables.items() if name.startswith("connect"))
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.setncatts({"api_version": np.float32(8.11), "version": np.float32(8.11), "title": title, "file_size": np.int32(1),
                        "floating_point_word_size": np.int32(real[1])})
        for name, size in {"time_step": None, "num_dim": 3, "len_string": 33, "num_elem": elements, **sizes}.items():
            if size != 0:
                file.createDimension(name, size)
        for name, (dimensions, values, *attributes) in variables.items():
            values = np.asarray(values)
            if values.size == 0:
                continue
            for dimension, size in zip(dimensions.split(), values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, real if values.dtype.kind == "f" else values.dtype, dimensions.split())
            variable.setncatts(dict(*attributes))
            variable[...] = values


def in_time(points, times=TIMES):
    return 1 + np.add.outer(times, points @ [1, 2, 4])


def model(mesh, times=TIMES, numbers=None):
    """Two blocks that meet at x = 1/2, a set of each kind, and results on all of them. Every value follows from a position."""
    centres = mesh.centres()
    blocks = [mesh.cells[centres[:, 0] < 0.5], mesh.cells[centres[:, 0] > 0.5]]
    centres = mesh.points[np.concatenate(blocks)].mean(axis=1)
    bottom = np.flatnonzero(mesh.points[:, 1] == 0)
    low = np.flatnonzero(centres[:, 1] < 0.4)
    v = {"time_whole": ("time_step", times),
         "node_num_map": ("num_nodes", whole(np.arange(len(mesh.points)) if numbers is None else numbers) + 1),
         "name_nod_var": ("num_nod_var len_name", letters("u")), "vals_nod_var1": ("time_step num_nodes", in_time(mesh.points, times)),
         "name_glo_var": ("num_glo_var len_name", letters("mass", "heat")),
         "vals_glo_var": ("time_step num_glo_var", np.transpose([2 + 0 * times, 3 + times])),
         "eb_names": ("num_el_blk len_name", letters("fuel", "")), "eb_prop1": ("num_el_blk", whole([10, 20]), {"name": "ID"}),
         "eb_prop2": ("num_el_blk", whole([7, 8]), {"name": "MATERIAL"}), "eb_status": ("num_el_blk", whole([len(b) > 0 for b in blocks])),
         "name_elem_var": ("num_elem_var len_name", letters("p", "burnup")), "elem_var_tab": ("num_el_blk num_elem_var", whole([[1, 1], [1, 0]])),
         "emap_names": ("num_elem_maps len_name", letters("zone")), "em_prop1": ("num_elem_maps", whole([1]), {"name": "ID"}),
         "elem_map1": ("num_elem", whole(10 * centres[:, 1])),
         "nattrib_name": ("num_att_in_nblk len_name", letters("depth")), "nattrb": ("num_nodes num_att_in_nblk", mesh.points[:, :1] + 1)}
    v.update({f"coord{axis}": ("num_nodes", values) for axis, values in zip("xyz", mesh.points.T)})
    for k, cells in enumerate(blocks, 1):
        own = mesh.points[cells].mean(axis=1)
        v[f"connect{k}"] = (f"num_el_in_blk{k} num_nod_per_el{k}", whole(cells + 1), {"elem_type": TYPES[mesh.shape]})
        v[f"vals_elem_var1eb{k}"] = (f"time_step num_el_in_blk{k}", in_time(own, times))
        if k == 1 and len(cells):
            v["vals_elem_var2eb1"] = ("time_step num_el_in_blk1", 2 * in_time(own, times))
            v["attrib_name1"] = ("num_att_in_blk1 len_name", letters("area", ""))
            v["attrib1"] = ("num_el_in_blk1 num_att_in_blk1", own[:, :2] + 1)
    for prefix, count, results, suffix, members, size, points in (
            ("ns", "num_node_sets", "nset", "ns", "node_ns", "num_nod_ns1", bottom), ("ss", "num_side_sets", "sset", "ss", "elem_ss", "num_side_ss1", low),
            ("els", "num_elem_sets", "elset", "es", "elem_els", "num_ele_els1", low)):
        positions = (mesh.points if prefix == "ns" else centres)[points]
        v.update({f"{prefix}_names": (f"{count} len_name", letters("low")), f"{prefix}_prop1": (count, whole([5]), {"name": "ID"}),
                  f"{prefix}_status": (count, whole([len(points) > 0])), f"{members}1": (size, whole(points + 1)),
                  f"name_{results}_var": (f"num_{results}_var len_name", letters(f"on_{prefix}")),
                  f"vals_{results}_var1{suffix}1": (f"time_step {size}", in_time(positions, times)),
                  f"dist_fact_{prefix}1": ("num_df_ss1", np.full(2 * len(low), 2.0)) if prefix == "ss" else (size, positions[:, 0] + 1)})
    v["side_ss1"] = ("num_side_ss1", whole(np.ones(len(low))))
    return v


def squares(n=2):
    """Its positions are exact, so a value is the same in any order of adding."""
    return Mesh("quad", n)


def write_ranks(path, mesh, count, **keys):
    """The cells are dealt out in turn, so most nodes are on several ranks."""
    for rank in range(count):
        piece = Mesh(mesh.shape, 1)
        numbers, cells = np.unique(mesh.cells[rank::count], return_inverse=True)
        piece.points, piece.cells = mesh.points[numbers], cells.reshape(-1, mesh.cells.shape[1])
        variables = {**model(piece, numbers=numbers, **keys), "node_mapb": ("num_bor_node", whole([rank + 1]))}
        write(f"{path}.{count}.{rank:0{len(str(count))}}", variables, num_elems_global=len(mesh.cells))


def read_with_vtk(path, step=0):
    reader = vtk.vtkExodusIIReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    for kind in reader.NODAL, reader.ELEM_BLOCK, reader.SIDE_SET:
        reader.SetAllArrayStatus(kind, 1)
    for i in range(reader.GetNumberOfSideSetArrays()):
        reader.SetObjectStatus(reader.SIDE_SET, i, 1)
    reader.SetTimeStep(step)
    reader.Update()
    return reader.GetOutput()


def sizes_of(grid):
    sizes = vtk.vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return sum(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray(name)) for name in ("Length", "Area", "Volume"))


def one_element(path, kind, points, sides=(), **sizes):
    variables = {"eb_prop1": ("num_el_blk", whole([1]), {"name": "ID"}), "eb_status": ("num_el_blk", whole([1])), "time_whole": ("time_step", [0.0]),
                 "connect1": ("num_el_in_blk1 num_nod_per_el1", whole([np.arange(len(points)) + 1]), {"elem_type": kind}),
                 **{f"coord{axis}": ("num_nodes", values) for axis, values in zip("xyz", np.transpose(points).astype(float))}}
    if len(sides):
        variables.update(ss_prop1=("num_side_sets", whole([1]), {"name": "ID"}), ss_status=("num_side_sets", whole([1])),
                         elem_ss1=("num_side_ss1", whole([1] * len(sides))), side_ss1=("num_side_ss1", whole(sides)),
                         name_sset_var=("num_sset_var len_name", letters("q")),
                         vals_sset_var1ss1=("time_step num_side_ss1", np.array([sides], float)))
    write(path, variables, **sizes)


def row_of_elements(path, nodes=(), sides=(), **more):
    """Nodes 2 and 3 are at one place, and the next three elements are thinner than the digits of x show."""
    variables = {"eb_prop1": ("num_el_blk", whole([1]), {"name": "ID"}), "time_whole": ("time_step", TIMES),
                 "coordx": ("num_nodes", [0, 1, 1, 1.000001, 1.000002, 1.000003, 2]),
                 "connect1": ("num_el_in_blk1 num_nod_per_el1", whole([(1, 2), (3, 4), (4, 5), (5, 6), (6, 7)]), {"elem_type": "EDGE2"}),
                 "ns_prop1": ("num_node_sets", whole([1]), {"name": "ID"}), "node_ns1": ("num_nod_ns1", whole(nodes)),
                 "ss_prop1": ("num_side_sets", whole([1]), {"name": "ID"}),
                 "elem_ss1": ("num_side_ss1", whole(sides[:1])), "side_ss1": ("num_side_ss1", whole(sides[1:]))}
    write(path, {**variables, **more}, num_dim=1)


class Exodus(Inspecting, Cases):
    path = "a.e"

    def compare(self, code, *parts, paths="a.e b.e"):
        printed = self.shell(f"machgate compare {paths} --strict", code)
        for part in parts:
            self.assertIn(part, printed)

    def judge(self, code, *checks, result=None, **solver):
        self.case(list(checks), "r", {"result": result or {"file": "a.e"}, **solver}, time={"end": 1})
        return self.shell("machgate run case.json -v", code)


class OtherWriters(Exodus):
    def test_meshio(self):
        for shape in TYPES:
            mesh = Mesh(shape, 2, jitter=0.2)
            mesh.write("a.e", {"T": lambda x, y, z: x + y * z})
            self.holds(self.columns(part="nodes"), {"T": mesh.points[:, 0] + mesh.points[:, 1] * mesh.points[:, 2], "x": mesh.points[:, 0]})
            np.testing.assert_allclose(self.columns()["volume"].sum(), 1, rtol=1e-14)  # round-off

    def test_vtk(self):
        mesh = Mesh("hexahedron", 2, jitter=0.2)
        mesh.write("a.vtu", {"T": lambda x, y, z: x * y}, {"p": lambda x, y, z: z})
        reader, writer = vtk.vtkXMLUnstructuredGridReader(), vtk.vtkExodusIIWriter()
        reader.SetFileName("a.vtu")
        writer.SetInputConnection(reader.GetOutputPort())
        writer.SetFileName("a.e")
        writer.SetStoreDoubles(1)
        writer.Write()
        self.holds(self.columns(), {"p": mesh.centres()[:, 2]})
        self.compare(0, "PASS  T", "PASS  p", paths="a.e a.vtu --field T --field p")

    def test_vtk_reads_the_same_at_each_step(self):
        for form, real in ("NETCDF3_CLASSIC", "f4"), ("NETCDF3_64BIT_OFFSET", "f8"), ("NETCDF4", "f8"):
            write("a.e", model(Mesh("tetra", 2, jitter=0.2)), form, real)
            self.assertEqual(self.summary()["times"], list(TIMES))
            for step, time in enumerate(TIMES):
                blocks = [read_with_vtk("a.e", step).GetBlock(0).GetBlock(b) for b in (0, 1)]
                cells = self.columns("--time", time)
                self.holds(cells, {"p": np.concatenate([vtk_to_numpy(block.GetCellData().GetArray("p")) for block in blocks]),
                                   "blocks/id": np.repeat([10, 20], [block.GetNumberOfCells() for block in blocks])})
                # VTK keeps positions in single precision.
                np.testing.assert_allclose(cells["volume"], np.concatenate([sizes_of(block) for block in blocks]), rtol=1e-5)

    def test_the_older_layout_and_large_integers(self):
        variables = model(squares())
        write("b.e", variables, num_dim=2)
        variables["coord"] = ("num_dim num_nodes", [variables.pop("coord" + axis)[1] for axis in "xy"])
        variables["vals_nod_var"] = ("time_step num_nod_var num_nodes", variables.pop("vals_nod_var1")[1][:, None])
        variables["connect1"] = (variables["connect1"][0], variables["connect1"][1].astype("i8"), variables["connect1"][2])
        write("a.e", variables, "NETCDF3_64BIT_DATA", num_dim=2)
        self.compare(0, "PASS  u")

    def test_elements_of_higher_order_have_the_nodes_that_vtk_gives_them(self):
        for kind, cell in (("EDGE3", vtk.vtkQuadraticEdge), ("TRI6", vtk.vtkQuadraticTriangle), ("QUAD9", vtk.vtkBiQuadraticQuad),
                           ("TETRA10", vtk.vtkQuadraticTetra), ("HEX20", vtk.vtkQuadraticHexahedron), ("HEX27", vtk.vtkTriQuadraticHexahedron),
                           ("WEDGE15", vtk.vtkQuadraticWedge), ("PYRAMID13", vtk.vtkQuadraticPyramid)):
            points = np.reshape(cell().GetParametricCoords(), (-1, 3))
            one_element("r/a.e", kind, points)
            with netCDF4.Dataset("r/a.e", "a") as file:
                file.createDimension("num_nod_var", 1)
                file.createVariable("vals_nod_var1", "f8", ("time_step", "num_nodes"))[0] = np.arange(len(points))
            theirs = read_with_vtk("r/a.e").GetBlock(0).GetBlock(0).GetCell(0)
            self.case([{"kind": "golden", "atol": 0}], "r", {"result": {"file": "a.e"}})
            self.shell("machgate bless case.json --reason first")
            reader = vtk.vtkXMLUnstructuredGridReader()
            reader.SetFileName(str(next(Path("case.golden").rglob("*.vtu"))))
            reader.Update()
            ours = reader.GetOutput().GetCell(0)
            self.assertEqual(ours.GetCellType(), theirs.GetCellType(), kind)
            np.testing.assert_array_equal(vtk_to_numpy(ours.GetPoints().GetData()), vtk_to_numpy(theirs.GetPoints().GetData()), kind)
            shutil.rmtree("case.golden")

    def test_elements_that_vtk_lacks(self):
        corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 3)]
        one_element("a.e", "PYRAMID14", corners + [(0.1 * k, 0.1, 0.1) for k in range(9)])
        self.assertEqual((self.summary()["nodes"], round(self.summary()["volume"], 12)), (14, 1))
        for kind, count in ("NFACED", 5), ("HEX8", 5):
            one_element("a.e", kind, corners)
            self.refused(f'connect1: its elements are of the type "{kind}" with {count} nodes')

    def test_each_side_is_the_face_that_vtk_finds(self):
        """The corners are stretched so that no two faces have one area, and a side's value is its number."""
        for kind, cell, count in (("HEX8", vtk.vtkHexahedron, 6), ("TETRA4", vtk.vtkTetra, 4), ("WEDGE6", vtk.vtkWedge, 5),
                                  ("PYRAMID5", vtk.vtkPyramid, 5), ("QUAD4", vtk.vtkQuad, 4), ("TRI3", vtk.vtkTriangle, 3)):
            points = np.reshape(cell().GetParametricCoords(), (-1, 3))
            points = points * [1, 2, 3] / (1 + points @ [0.1, 0.3, 0.2])[:, None]  # which keeps a face plane
            one_element("r/a.e", kind, points, np.arange(count) + 1, num_dim=3 if points[:, 2].any() else 2)
            areas = sizes_of(read_with_vtk("r/a.e").GetBlock(4).GetBlock(0))
            mean = np.average(np.arange(count) + 1, weights=areas)
            # VTK keeps positions in single precision.
            self.case([{"kind": "expect", "field": "q/1", "norm": "mean", "value": mean, "rtol": 1e-6}], "r", {"result": {"file": "a.e"}})
            self.gate(0)


class Comparing(Exodus):
    def test_nodes_and_elements_in_any_order(self):
        for shape in "quad", "hexahedron":
            write("a.e", model(Mesh(shape, 4)))
            write("b.e", model(Mesh(shape, 4).shuffled()))
            self.compare(0, "at each of 3 times", *(f"PASS  {name}:" for name in (
                "u", "p", "burnup", "heat", "blocks/id", "node_sets/low", "side_sets/low", "element_sets/low", "on_ns/low", "on_ss/low",
                "on_els/low", "attributes/area", "attributes/attribute2", "attributes/depth", "element_maps/zone")))

    def test_an_element_may_start_at_any_corner(self):
        variables = model(squares())
        write("b.e", variables)
        for block in "connect1", "connect2":
            variables[block][1][:] = np.roll(variables[block][1], 1, axis=1)
        write("a.e", variables)
        self.compare(1, "FAIL  side_sets/low")
        variables["side_ss1"][1][:] = 2
        write("a.e", variables)
        self.compare(0)

    def test_every_number_and_name(self):
        variables = {**model(squares(), TIMES[1:]), "frame_coordinates": ("nine", np.arange(9.0), {"size": 2.0}),
                     "vals_face_var1fb1": ("time_step faces", [[1.0], [2.0]]), "name_face_var": ("num_face_var len_name", letters("flux"))}
        write("b.e", variables)
        shutil.copy("b.e", "a.e")
        self.compare(0, "are not compared: node_num_map")
        for name, (_, values, *_) in variables.items():
            values = np.asarray(values)
            places = [(row, 0) for row in range(len(values))] if values.dtype.kind == "S" else np.ndindex(values.shape)
            for place in places if name != "node_num_map" else ():
                with netCDF4.Dataset("a.e", "a") as file:
                    is_flag = name.endswith(("_status", "_tab"))
                    file[name][place] = b"Z" if values.dtype.kind == "S" else 1 - values[place] if is_flag else values[place] + 1
                self.assertNotEqual(self.machgate("compare", "a.e", "b.e")[0], 0, f"{name}{place}")
                shutil.copy("b.e", "a.e")
        with netCDF4.Dataset("a.e", "a") as file:
            file["frame_coordinates"].setncattr("size", 3.0)
        self.compare(1, "FAIL  frame_coordinates@size")

    def test_no_tolerance_hides_a_changed_id(self):
        variables = {**model(squares()), "assembly_entity1": ("members", whole([10]), {"_id": np.int32(1)})}
        write("b.e", variables)
        loose = "a.e b.e --atol 100 --rtol 1 --peak-rtol 1 --tolerance 'blocks:atol=100'"
        for name, failures in (("eb_prop1", ("blocks/id", "blocks/fuel@id")), ("eb_prop2", ("blocks/fuel@MATERIAL",)),
                               ("ns_prop1", ("node_sets/low@id",)), ("ss_prop1", ("side_sets/low@id",)), ("els_prop1", ("element_sets/low@id",)),
                               ("elem_map1", ("element_maps/zone",)), ("em_prop1", ("em_prop1",)), ("assembly_entity1", ("assembly_entity1",)),
                               ("dist_fact_ns1", ()), ("dist_fact_ss1", ()), ("attrib1", ()), ("vals_glo_var", ())):
            with netCDF4.Dataset(shutil.copy("b.e", "a.e"), "a") as file:
                file[name][0 if failures else ...] += 1
            with self.subTest(name):
                self.compare(1 if failures else 0, *(f"FAIL  {failure}:" for failure in failures), paths=loose)
        with netCDF4.Dataset(shutil.copy("b.e", "a.e"), "a") as file:
            file["assembly_entity1"].setncattr("_id", np.int32(2))
        self.compare(1, "FAIL  assembly_entity1@_id", "no tolerance applies to an id", paths=loose)
        for path, side in ("a.e", 1), ("b.e", 2):  # the front and the back
            one_element(path, "TRISHELL3", [(0, 0, 0), (1, 0, 0), (0, 1, 1)], [side])
        self.compare(1, "FAIL  side_sets/1:", paths=loose)

    def test_no_tolerance_hides_an_id_on_a_node_that_no_element_has(self):
        for path, zone in ("a.e", 7), ("b.e", 8):
            row_of_elements(path, [1], (1, 1), coordx=("num_nodes", np.arange(8.0)), node_map1=("num_nodes", whole([1] * 7 + [zone])),
                            nm_prop1=("num_node_maps", whole([1]), {"name": "ID"}))
        self.compare(1, "FAIL  node_maps/map1/unused_nodes", paths="a.e b.e --atol 9")

    def test_what_differs_from_run_to_run_is_named_and_passes(self):
        for path, word, form in ("a.e", "one", "NETCDF4"), ("b.e", "two", "NETCDF3_CLASSIC"):
            write(path, {**model(squares(), numbers=np.arange(9) * len(form)), "info_records": ("num_info len_name", letters(*form)),
                         "qa_records": ("num_qa_rec four len_name", [letters("solver", word, word, word)])}, form, title=word)
        self.compare(0, "info_records, qa_records")
        self.assertLessEqual({"qa_records", "info_records", "node_num_map", "@title"}, set(self.summary()["not_compared"]))
        self.assertIn("not compared: node_num_map", self.inspect())

    def test_whose_side_a_face_is_counts(self):
        for path, element, side in ("a.e", 1, 2), ("b.e", 3, 4):
            variables = model(squares())
            variables.update(elem_ss1=("num_side_ss1", whole([element, 2])), side_ss1=("num_side_ss1", whole([side, 3])))
            write(path, variables)
        self.compare(1, "FAIL  side_sets/low", "PASS  on_ss/low")
        triangle = [(0, 0, 0), (1, 0, 0), (0, 1, 1)]
        one_element("a.e", "TRI3", triangle, [1, 5])
        one_element("b.e", "TRI3", triangle, [2, 5])
        self.compare(1, "FAIL  side_sets/1: at t = 0, difference")

    def test_members_that_are_at_one_place_or_very_near(self):
        for kind, name, first, second in (("nodes", "node_sets/1", [2], [3]), ("nodes", "node_sets/1", [4], [5]),
                                          ("nodes", "node_sets/1", [3, 4, 4, 6], [3, 5, 5, 6]),
                                          ("sides", "side_sets/1", (2, 1), (3, 1)), ("sides", "side_sets/1", (3, 1), (3, 2)),
                                          ("sides", "side_sets/1", (2, 2), (3, 1))):
            row_of_elements("a.e", **{kind: first})
            row_of_elements("b.e", **{kind: second})
            for option in "", "--time 0.5":
                with self.subTest(kind=kind, first=first, option=option):
                    self.compare(1, f"FAIL  {name}", paths=f"a.e b.e --atol 9 {option}")

    def test_what_only_the_result_has(self):
        row_of_elements("b.e")
        row_of_elements("a.e", [1], (1, 1))
        self.compare(1, "FAIL  node_sets/1: at t = 0, the reference has this set with no members", "FAIL  side_sets/1")
        self.compare(0, paths="a.e b.e --ignore '*_sets/1'")
        row_of_elements("a.e", eb_prop2=("num_el_blk", whole([7]), {"name": "MATERIAL"}))
        self.compare(1, 'only the result has the attribute "blocks/1@MATERIAL"')
        row_of_elements("a.e", coor_names=("num_dim len_name", letters("r")))
        self.compare(1, 'only the result has the attribute @coor_names, which is "r"')

    def test_a_set_of_one_node_may_move_by_round_off(self):
        for path, noise in ("a.e", 0), ("b.e", 1e-16):
            variables = model(squares())
            variables["coordy"][1][6] = noise  # at x = 1, y = 0
            variables.update(node_ns1=("num_nod_ns1", whole([7])), dist_fact_ns1=("num_nod_ns1", [1.0]),
                             vals_nset_var1ns1=("time_step num_nod_ns1", TIMES[:, None]))
            write(path, variables)
        self.compare(0, "PASS  node_sets/low")

    def test_a_time_that_is_written_twice(self):
        variables = model(squares(), np.array([0.0, 1.0, 0.5, 1.0]))
        write("b.e", variables)
        variables["vals_nod_var1"][1][1, 0] = 99
        variables["vals_glo_var"][1][1, 0] = 99
        write("a.e", variables)
        self.assertEqual(self.summary()["times"], list(TIMES))
        self.compare(1, "PASS  u:", "FAIL  u/step 2", "FAIL  mass/step 2")

    def test_a_mesh_that_is_the_same_at_only_some_times(self):
        """The mesh of the last time is kept for the others, with its pairing."""
        def write_series(name, meshes, values):
            for step, (mesh, value) in enumerate(zip(meshes, values)):
                mesh.write(f"{name}{step}.vtu", {"u": lambda x, y, z, value=value: value + x + 2 * y})
            steps = "".join(f'<DataSet timestep="{step}" file="{name}{step}.vtu"/>' for step in range(len(meshes)))
            Path(f"{name}.pvd").write_text(f'<VTKFile type="Collection"><Collection>{steps}</Collection></VTKFile>')

        plain, shuffled, moved = squares(4), squares(4).shuffled(), Mesh("quad", 4, jitter=0.2)
        write_series("b", [plain] * 4, [0, 0, 0, 0])
        for meshes, values, code, part in (([shuffled, plain, shuffled, shuffled], [0, 0, 0, 0], 0, "PASS  u"),
                                           ([shuffled] * 4, [0, 0, 1, 0], 1, "FAIL  u: at t = 2"),
                                           ([shuffled, moved, shuffled, shuffled], [0, 0, 0, 0], 1, "FAIL  b.pvd: at t = 1"),
                                           ([plain, plain, plain, moved], [0, 0, 0, 0], 1, "FAIL  b.pvd: at t = 3"),
                                           ([moved] * 4, [0, 0, 0, 0], 1, "FAIL  b.pvd: at t = 0")):
            write_series("a", meshes, values)
            self.compare(code, part, paths="a.pvd b.pvd")

    def test_an_option_covers_a_nodal_and_an_element_variable_of_one_name(self):
        for names in ("u", "burnup"), ("p", "u"):  # on all blocks, and on one
            variables = {**model(squares()), "name_elem_var": ("num_elem_var len_name", letters(*names))}
            write("b.e", variables)
            for name in "vals_nod_var1", f"vals_elem_var{names.index('u') + 1}eb1":
                variables[name][1][1, 0] += 1
            write("a.e", variables)
            self.compare(1, "FAIL  u:", "FAIL  u/blocks:", paths="a.e b.e --field u")
            self.compare(0, paths="a.e b.e --tolerance u:atol=1")

    def test_sides_of_warped_elements_in_any_order(self):
        mesh = Mesh("hexahedron", 4, jitter=0.2)
        for path, own in ("a.e", mesh), ("b.e", mesh.shuffled()):
            variables = model(own)
            elements = np.repeat(np.arange(len(own.cells)), 6)
            variables.update(elem_ss1=("all_sides", whole(elements + 1)), side_ss1=("all_sides", whole(np.arange(len(elements)) % 6 + 1)),
                             vals_sset_var1ss1=("time_step all_sides", np.ones((len(TIMES), len(elements)))))
            write(path, variables)
        self.compare(0, "PASS  side_sets/low", "PASS  node_sets/low/elements")

    def test_names_that_are_the_same(self):
        variables = {**model(squares()), "name_elem_var": ("num_elem_var len_name", letters("p", "p"))}
        write("a.e", variables)
        self.assertIn("p (2)", self.problems())
        write("a.e", {**variables, "name_elem_var": ("num_elem_var len_name", letters("p", "u"))})
        self.assertIn("u/blocks", self.problems())
        write("a.e", {**variables, "name_elset_var": ("num_elset_var len_name", letters("on_ss"))})
        self.refused("two of its fields would both be called on_ss/low")


class Ranks(Exodus):
    def test_any_number_of_ranks_is_the_same_result(self):
        write("b.e", model(squares(4)))
        for count, name in (3, "a.e.3.1"), (66, "a.e.66.00"):  # the second has empty ranks, and more than are kept open
            write_ranks("a.e", squares(4), count)
            self.assertEqual(self.summary(path=name)["pieces"], count)
            self.compare(0, "PASS  burnup", "PASS  on_ns/low", paths=f"{name} b.e --time 0.5")
        self.compare(0, "PASS  node_sets/low", paths="b.e a.e.3.0")

    def test_more_ranks_than_a_process_may_open_files(self):
        write_ranks("a.e", squares(4), 150)
        self.shell("ulimit -n 300; machgate compare a.e.150.000 a.e.150.001 --time 0.5")

    def test_folders(self):
        write_ranks("new/a.e", squares(), 2)
        write_ranks("old/a.e", squares(), 3)
        write("serial/a.e", model(squares()))
        for paths in "new old", "new serial", "serial old":
            printed = self.shell(f"machgate compare {paths} --strict")
            self.assertEqual((printed.count("PASS  u:"), printed.count("only the result")), (1, 0), printed)
        shutil.copytree("old", "copy")
        for name in "vals_nod_var1", "vals_glo_var", "vals_nset_var1ns1":  # each is on an earlier rank too
            with netCDF4.Dataset("copy/a.e.3.2", "a") as file:
                file[name][1, 0] += 1
            self.compare(1, "FAIL", paths="copy old")
            shutil.copy("old/a.e.3.2", "copy")
        Path("old/a.e.3.2").unlink()
        self.compare(2, "a.e.3.2 is missing", paths="copy old")

    def test_ranks_that_do_not_fit(self):
        write_ranks("a.e", squares(), 2)
        for cause, mesh, times in (("it has 2 steps, and a.e.2.0 has 3", squares(), TIMES[1:]), ("step 2 is at t = 1", squares(), 2 * TIMES),
                                   ("have 10 elements, and its num_elems_global is 4", squares(4), TIMES)):
            write_ranks("b.e", mesh, 2, times=times)
            shutil.copy("b.e.2.1", "a.e.2.1")
            self.refused(cause, path="a.e.2.0")

    def test_a_case_reads_all_ranks_or_none(self):
        write_ranks("r/a.e", squares(4), 3)
        check = {"kind": "expect", "field": "p", "norm": "mean", "value": 3.5, "rtol": 1e-14}  # round-off
        self.judge(0, check, result={"file": "a.e*"})
        self.judge(0, check, result={"file": "a.e.3.2"})
        shutil.copy("r/a.e.3.0", "r/piece.e")
        self.assertIn("it is one piece of a result", self.judge(1, check, result={"file": "piece.e"}))

    def test_an_adapted_mesh_is_a_series(self):
        write_ranks("r/a.e", squares(2), 2, times=TIMES[:2])
        write_ranks("r/a.e-s002", squares(4), 2, times=TIMES[2:])
        self.judge(0, {"kind": "expect", "field": "p", "norm": "min", "value": 2 + 3 / 8, "atol": 0}, result={"file": "a.e*"})


class Running(Exodus):
    def test_global_variables_are_a_history(self):
        variables = model(squares())
        write("r/a.e", variables)
        check = {"kind": "expect", "quantity": "heat", "reduce": "mean", "value": 3.5, "atol": 0}
        self.judge(0, check, history={"file": "a.e"})
        self.judge(0, {**check, "quantity": "Q"}, history={"file": "a.e", "columns": {"t": "t", "Q": "heat"}})
        variables["vals_glo_var"][1][1, 1] = 3.25
        write("r/a.e", variables)
        self.judge(1, check, history={"file": "a.e"})
        variables["vals_glo_var"][1][1, 0] = np.nan
        write("r/a.e", variables)
        self.assertIn("mass is nan in row 2", self.judge(1, check, history={"file": "a.e"}).replace("NaN", "nan"))

    def test_a_global_variable_may_have_the_name_of_a_field_or_of_the_time(self):
        write("r/a.e", {**model(squares()), "name_glo_var": ("num_glo_var len_name", letters("p", "t"))})
        self.judge(0, {"kind": "expect", "field": "p", "norm": "mean", "value": 3.5, "atol": 0},
                   {"kind": "expect", "quantity": "T", "value": 4, "atol": 0}, history={"file": "a.e", "columns": {"t": "t", "T": "t (2)"}})

    def test_a_field_on_one_block_is_judged_there(self):
        """The block is one cell thick, and the domain is not."""
        write("r/a.e", model(squares()))
        self.judge(0, {"kind": "expect", "field": "burnup", "norm": "l1", "value": 0.5 * 6.5, "rtol": 1e-14})  # round-off

    def test_a_golden_holds_every_result(self):
        write("r/a.e", model(squares(4)))
        self.case([{"kind": "golden", "atol": 0}], "r", {"result": {"file": "a.e"}}, time={"end": 1})
        self.shell("machgate bless case.json --reason first")
        write("r/a.e", model(squares(4).shuffled()))
        self.gate(0)
        for name in filter(lambda name: name.startswith("vals_"), model(squares())):
            variables = model(squares(4))
            variables[name][1][-1, 0] += 1
            write("r/a.e", variables)
            with self.subTest(name):
                self.gate(1)

    def test_a_golden_with_a_region_holds_a_field_on_one_block(self):
        variables = model(squares(4))
        write("r/a.e", variables)
        self.case([{"kind": "golden", "atol": 0, "region": "y < 0.5"}], "r", {"result": {"file": "a.e"}}, time={"end": 1})
        self.shell("machgate bless case.json --reason first")
        variables["vals_elem_var2eb1"][1][-1, 0] += 1
        write("r/a.e", variables)
        self.gate(1, "burnup")


class Damage(Exodus):
    def test_a_file_that_is_cut_short(self):
        for form in "NETCDF3_64BIT_OFFSET", "NETCDF4":
            write("a.e", model(squares()), form)
            self.no_cut_is_read("a.e", cuts=12)

    def test_counts_that_do_not_fit(self):
        sound = model(squares())
        for cause, changes, sizes in (
                ("its blocks have 4 elements, and its num_elem is 5", {"elem_map1": None}, {"num_elem": 5}),
                ("its num_dim is 4", {}, {"num_dim": 4}),
                ("coordy: it has 8 values, and the file's counts call for 9", {"coordy": ("other", np.zeros(8))}, {}),
                ("9 nodes, and no coordz", {"coordz": None}, {}),
                ("3 steps, and no time_whole", {"time_whole": None}, {}),
                ("the time of step 3 is no number", {"time_whole": ("time_step", TIMES[:2])}, {}),
                ("nodal variable u, and has no values", {"vals_nod_var1": None}, {}),
                ("global variables, and has no values", {"vals_glo_var": None}, {}),
                ("vals_elem_var1eb1: it has 3 by 9 values", {"vals_elem_var1eb1": sound["vals_nod_var1"]}, {}),
                ("says that burnup is on blocks/fuel", {"vals_elem_var2eb1": None}, {}),
                ("eb_names: it has 1 names", {"eb_names": ("other len_name", letters("fuel"))}, {}),
                ("no ids for them in eb_prop1", {"eb_prop1": None}, {}),
                ("side_sets/low has elements, and no sides", {"side_ss1": None}, {}),
                ("its value 2 is 5, and a quadrilateral has no such side", {"side_ss1": ("num_side_ss1", whole([1, 5]))}, {}),
                ("node_ns1: its value 3 is 10, and the nodes count from 1 to 9", {"node_ns1": ("num_nod_ns1", whole([1, 2, 10]))}, {})):
            write("a.e", {name: entry for name, entry in {**sound, **changes}.items() if entry is not None}, **sizes)
            with self.subTest(cause):
                self.refused("a.e: .*" + cause)

    def test_what_was_never_written(self):
        write("a.e", model(squares()), "NETCDF4")
        with netCDF4.Dataset("a.e", "a") as file:
            file.createVariable("frame_ids", "i4", ("num_dim",), fill_value=False)
        self.assertIn("never written", self.problems()["frame_ids"])
        self.compare(2, "never written", paths="a.e a.e")
        self.compare(0, paths="a.e a.e --ignore frame_ids")
        write("a.e", {name: entry for name, entry in model(squares()).items() if name != "coordz"}, "NETCDF4")
        with netCDF4.Dataset("a.e", "a") as file:
            file.createVariable("coordz", "f8", ("num_nodes",), fill_value=False)
        self.refused("coordz: some or all of it was never written")

    def test_names_that_were_never_written_are_blank(self):
        """Sandia's library leaves them so for blocks that have no names."""
        for path in "a.e", "b.e":
            write(path, model(squares()), "NETCDF4")
            with netCDF4.Dataset(path, "a") as file:
                file.createVariable("ed_names", "S1", ("num_el_blk", "len_name"), fill_value=False)
        self.compare(0, "ed_names has the same bytes")
        with netCDF4.Dataset("a.e", "a") as file:
            file["ed_names"][:] = letters("rim", "")
        self.compare(1, "FAIL  ed_names")

    def test_a_step_that_was_not_finished(self):
        variables = model(squares())
        write("r/a.e", {**variables, "vals_nod_var1": ("time_step num_nodes", variables["vals_nod_var1"][1][:2])})
        self.compare(1, "FAIL  u: at t = 1", paths="r/a.e r/a.e")


if __name__ == "__main__":
    unittest.main()
