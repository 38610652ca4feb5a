"""Where mesh files keep their times, and what a long series or many fields cost."""

import resource
import unittest
from pathlib import Path

from inspecting import Inspecting, edit
from meshes import series
from openfoam import write, write_cube, write_scalar

LINE = '<Topology TopologyType="Polyline" NodesPerElement="2"><DataItem Dimensions="2">0 1</DataItem></Topology><Geometry><DataItem Dimensions="6">0 0 0 1 0 0</DataItem></Geometry>'


def write_image(path, field_data="", fields=1):
    arrays = "".join(f'<DataArray type="Float64" Name="f{k}" format="ascii">1 2</DataArray>' for k in range(fields))
    Path(path).write_text(f'<VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 0 0 0"><FieldData>{field_data}</FieldData>'
                          f'<Piece Extent="0 1 0 0 0 0"><PointData>{arrays}</PointData></Piece></ImageData></VTKFile>')


def write_legacy(title, field_data=""):
    Path("a.vtk").write_text(f"# vtk DataFile Version 2.0\n{title}\nASCII\nDATASET STRUCTURED_POINTS\n{field_data}DIMENSIONS 2 1 1\nORIGIN 0 0 0\nSPACING 1 1 1\n"
                             "POINT_DATA 2\nSCALARS f double\n1 2\n")


def write_xdmf(path, times):
    """As FEniCS does, every step includes the mesh of the first."""
    include = '<xi:include xpointer="xpointer(//Grid[@Name=\'all\']/Grid[1]/*[self::Topology or self::Geometry])"/>'
    steps = "".join(f'<Grid><Time Value="{t}"/>{include if k else LINE}<Attribute Name="f"><DataItem Dimensions="2">{k}.5 2</DataItem></Attribute></Grid>' for k, t in enumerate(times))
    Path(path).write_text(f'<Xdmf xmlns:xi="http://www.w3.org/2001/XInclude"><Domain><Grid Name="all" GridType="Collection" CollectionType="Temporal">{steps}</Grid></Domain></Xdmf>')


class Times(Inspecting):
    def test_field_data_by_any_usual_name(self):
        for name, times in *((name, [0.3]) for name in ("TimeValue", "TIME", "Time", "time", "t", "SolutionTime")), ("CYCLE", []), ("cpu_time", []):
            write_image("a.vti", f'<DataArray type="Float64" Name="{name}" format="ascii">0.3</DataArray>')
            write_legacy("VisIt", f"FIELD FieldData 1\n{name} 1 1 double\n0.3\n")
            self.assertEqual([self.summary(path=path)["times"] for path in ("a.vti", "a.vtk")], [times, times], name)

    def test_a_legacy_title(self):
        for title, times in [("# Athena++ data at time=3.000000e-01  cycle=12  variables=prim ", [0.3]), ("PRIMITIVE vars at time= 3.000000e-01, level= 0, domain= 0", [0.3]),
                             ("PLUTO 4.4 VTK Data", []), ("written at time: 12:30:45", [])]:
            write_legacy(title)
            self.assertEqual(self.summary(path="a.vtk")["times"], times, title)
        write_legacy("time = 0.33", "FIELD FieldData 1\nTIME 1 1 double\n0.333\n")
        self.assertEqual(self.summary(path="a.vtk")["times"], [0.333])

    def test_among_the_arrays_of_nodes(self):
        for array, times in ("TIME 1 1 double\n0.3", [0.3]), ("time 1 2 double\n0.3 0.3", [0.3]), ("time 1 2 double\n0.3 0.4", []), ("t 1 2 double\n300 300", []):
            write_legacy("")
            Path("a.vtk").write_text(Path("a.vtk").read_text() + f"FIELD FieldData 1\n{array}\n")
            self.assertEqual(self.summary(path="a.vtk")["times"], times, array)

    def test_xdmf_with_no_time_element(self):
        for stated in '<Information Name="Time" Value="0.3"/>', '<Attribute Name="TIME" Center="Grid"><DataItem Dimensions="1">0.3</DataItem></Attribute>':
            Path("a.xdmf").write_text(f"<Xdmf><Domain><Grid>{LINE}{stated}</Grid></Domain></Xdmf>")
            self.assertEqual(self.summary(path="a.xdmf")["times"], [0.3])

    def test_times_of_a_clock_are_told_apart(self):
        times = [1.6e9 + 60 * k for k in range(5)]
        write_xdmf("a.xdmf", times)
        write_xdmf("b.xdmf", times)
        self.shell("machgate compare a.xdmf b.xdmf --strict")
        self.refused("wrong time", "--time", "1600000030", path="a.xdmf")
        edit("b.xdmf", "2.5 2", "2.5 3")
        self.assertIn("FAIL  f", self.shell("machgate compare a.xdmf b.xdmf", 1))

    def test_folders_whose_names_are_rounded(self):
        write_cube()
        for name, exact in ("0.33", 1 / 3), ("0.67", 2 / 3):
            write_scalar(f"case/{name}/p", "uniform 1")
            write(f"case/{name}/uniform/time", f"value {exact};")
        self.shell("machgate compare case case --strict")


class Cost(Inspecting):
    def is_linear(self, make, few):
        """Eight times the size would cost 64 times as much if the cost were quadratic. The allowance is for the clock's steps."""
        seconds = []
        for size in few, 8 * few:
            path = make(size)
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            self.shell(f"env machgate compare {path} {path}")  # a process of its own, whose time is counted
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            seconds.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
        self.assertLess(seconds[1], 20 * seconds[0] + 0.1)

    def test_a_pvd_file(self):
        write_image("a.vti")
        self.is_linear(lambda size: series("a.pvd", dict.fromkeys(range(size), "a.vti")) or "a.pvd", 250)

    def test_an_xdmf_file(self):
        self.is_linear(lambda size: write_xdmf("a.xdmf", range(size)) or "a.xdmf", 150)

    def test_an_openfoam_case(self):
        def make(size):
            for time in range(size):
                write_scalar(f"case/{time}/p", "uniform 1")
            return "case"
        write_cube()
        self.is_linear(make, 80)

    def test_the_fields_of_a_file(self):
        self.is_linear(lambda size: write_image("a.vti", fields=size) or "a.vti", 500)


if __name__ == "__main__":
    unittest.main()
