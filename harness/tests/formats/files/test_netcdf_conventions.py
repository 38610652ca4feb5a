"""The CF conventions: missing data (2.5), time (4.4), coordinates (5) and cells (7)."""

import unittest

import netCDF4
import numpy as np
from arrays import X, HandingOver, write_netcdf

ONES = np.ones(4)


class MissingData(HandingOver):
    def test_values_outside_the_valid_range(self):
        for attributes in {"valid_range": [-10.0, 10.0]}, {"valid_min": 0.0}:
            write_netcdf("r.nc", {"x": ("x", X), "u": ("x", [1, 1, 1, -999.0], attributes)})
            self.judge("r.nc", 0, masked=True)
            self.assertIn("fill values", self.judge("r.nc", 1))

    def test_the_range_of_packed_values_is_of_what_is_stored(self):
        for limit in np.int16(200), 2.0:
            write_netcdf("r.nc", {"x": ("x", X), "u": ("x", np.int16([100, 100, 100, 300]), {"scale_factor": 0.01, "valid_max": limit})})
            self.judge("r.nc", 0, [{"kind": "expect", "field": "u", "norm": "max", "min": 0.9, "max": 1.1}], masked=True)

    def test_invalid_values_that_differ_are_still_a_difference(self):
        for name, last in ("a.nc", 400.0), ("b.nc", 350.0):
            write_netcdf(name, {"u": ("x", [300, last], {"valid_max": 320.0})})
        self.shell("machgate compare a.nc a.nc")
        self.shell("machgate compare a.nc b.nc", 1)

    def test_every_byte_is_data(self):
        write_netcdf("r.nc", {"x": ("x", X), "u": ("x", np.int8([-127, 0, 64, 127]))})
        self.judge("r.nc", 0, [{"kind": "expect", "field": "u", "norm": "min", "value": -127, "atol": 0.5}])

    def test_a_marker_needs_no_value(self):
        for form in "NETCDF4", "NETCDF3_CLASSIC":
            for code in "i1", "i4", "S1":
                write_netcdf("r.nc", {"x": ("x", X), "u": ("x", ONES)}, form=form)
                with netCDF4.Dataset("r.nc", "a") as file:
                    file.createVariable("crs", code).earth_radius = 6.371e6
                self.shell("machgate compare r.nc r.nc --strict")
                self.judge("r.nc", 0)

    def test_fill_values_in_a_field_that_no_check_names(self):
        write_netcdf("r.nc", {"x": ("x", X), "u": ("x", ONES), "p": ("x", [1, 1, 1, -9.0], {"_FillValue": -9.0})})
        self.assertIn("p cannot be used", self.judge("r.nc", 1))
        self.judge("r.nc", 0, ignore=["p*"])


class Time(HandingOver):
    def test_a_time_axis_is_no_axis_in_space(self):
        for name, attributes in [("ocean_time", {"units": "seconds since 2000-01-01"}), ("s", {"units": "days since 1850-1-1"}),
                                 ("when", {"units": "s"}), ("Times_out", {}), ("n", {"axis": "T"})]:
            with self.subTest(name):
                write_netcdf("r.nc", {"x": ("x", X), name: (name, [0, 0.5], attributes), "u": (f"{name} x", [2 * ONES, ONES])})
                self.assertIn("wrong time", self.judge("r.nc", 1, end=1))
                self.judge("r.nc", 0, end=0.5)

    def test_the_case_names_a_time_that_nothing_marks(self):
        write_netcdf("r.nc", {"x": ("x", X), "tau": ("tau", [0, 0.5]), "u": ("tau x", [ONES, ONES])}, unlimited=["tau"])
        self.assertIn('in "time"', self.judge("r.nc", 1, end=1))
        self.assertIn("wrong time", self.judge("r.nc", 1, end=1, time="tau"))
        self.judge("r.nc", 0, end=0.5, time="tau")
        self.assertIn('no number called "tua"', self.judge("r.nc", 1, end=0.5, time="tua"))

    def test_a_scalar_or_an_attribute(self):
        write_netcdf("r.nc", {"x": ("x", X), "u": ("x", ONES), "valid": ("", 0.3, {"units": "hours since 2020-01-01"})})
        self.assertIn("wrong time", self.judge("r.nc", 1, end=1))
        write_netcdf("r.nc", {"x": ("x", X), "u": ("x", ONES)}, time=0.3)
        self.assertIn("wrong time", self.judge("r.nc", 1, end=1))
        write_netcdf("r.nc", {"x": ("x", X), "u": ("x", ONES), "t": ("x", 300 * ONES),
                              "start": ("", 7.0, {"units": "hours since 2020-01-01", "standard_name": "forecast_reference_time"})})
        self.judge("r.nc", 0, end=1)

    def test_times_since_an_epoch(self):
        def write(path, times, units="seconds since 1970-01-01"):
            write_netcdf(path, {"time": ("time", 1.6e9 + np.array(times), {"units": units}), "u": ("time", np.ones(len(times)))})
        for reference, result in ([0, 60, 120], [600, 660, 720]), ([0], [600]), ([0, 3600], [60, 3660]), ([0.5], [20.5]):
            write("a.nc", result)
            write("b.nc", reference)
            self.shell("machgate compare b.nc b.nc")
            self.shell("machgate compare a.nc b.nc --rtol 1e-3", 1)
        write("a.nc", [0.5], "seconds since 1971-01-01")
        self.assertIn("time@units", self.shell("machgate compare a.nc b.nc --field u", 1))

    def test_a_calendar_that_only_one_side_states(self):
        for name, stated in ("plain", {}), ("usual", {"calendar": "standard"}), ("other", {"calendar": "360_day"}):
            write_netcdf(f"{name}.nc", {"time": ("time", [400.0], {"units": "days since 2000-1-1", **stated}), "u": ("time", [1.0])})
        for pair, code in ("usual.nc plain.nc", 0), ("plain.nc usual.nc", 0), ("other.nc plain.nc", 1), ("plain.nc other.nc", 1):
            self.shell(f"machgate compare {pair}", code)

    def test_a_time_that_is_written_twice_is_compared_twice(self):
        for name, first in ("a.nc", 5.0), ("b.nc", 6.0):
            write_netcdf(name, {"time": ("time", [0, 1.0, 1.0]), "u": ("time", [0, first, 7.0])})
        self.assertIn("u/record 2", self.shell("machgate compare a.nc b.nc", 1))


class Coordinates(HandingOver):
    def test_auxiliary_coordinates_in_any_order(self):
        lon, lat = np.meshgrid(0.1 * np.arange(3), 0.2 * np.arange(3))
        lon = lon + 0.1 * lat
        for order, turn in ("j i", np.asarray), ("i j", np.transpose):
            write_netcdf("r.nc", {"i": ("i", np.arange(3)), "j": ("j", np.arange(3)), "z": ("z", [1.0, 2.0]),
                                  "east": (order, turn(lon), {"units": "degrees_east"}), "north": ("j i", lat, {"units": "degrees_north"}),
                                  "u": ("z j i", [lon + 10 * lat + 100, lon + 10 * lat + 200], {"coordinates": "north east"})})
            self.judge("r.nc", 0, exact="x + 10*y + 100*z")

    def test_stations_and_a_single_height(self):
        write_netcdf("r.nc", {"lon": ("n", X), "lat": ("n", X**2), "h": ("", 2.0, {"standard_name": "height"}),
                              "u": ("n", X + X**2 + 2, {"coordinates": "lon lat h"})})
        self.judge("r.nc", 0, exact="x + y + z")

    def test_a_square_field_that_is_transposed(self):
        values = np.arange(16.0).reshape(4, 4)
        write_netcdf("a.nc", {"u": ("x y", values)})
        write_netcdf("b.nc", {"u": ("y x", values)})
        write_netcdf("c.nc", {"u": ("ny nx", values)})
        self.assertIn("another order", self.shell("machgate compare a.nc b.nc", 1))
        self.shell("machgate compare c.nc b.nc")

    def test_a_chosen_field_brings_its_coordinates_and_units(self):
        write_netcdf("b.nc", {"x": ("x", X), "u": ("x", ONES, {"units": "m/s"}), "p": ("x", ONES)}, history="today")
        for x, units, code in (X, "m/s", 0), (2 * X, "m/s", 1), (X, "km/h", 1):
            write_netcdf("a.nc", {"x": ("x", x), "u": ("x", ONES, {"units": units}), "p": ("x", 2 * ONES)}, history="later")
            self.shell("machgate compare a.nc b.nc --field u", code)
            self.shell("machgate compare a.nc b.nc --ignore p", code)


class Cells(HandingOver):
    def test_bounds_give_the_cells(self):
        ends = np.array([[0, 0.1], [0.1, 0.2], [0.2, 1]])
        for step in 1, -1:
            write_netcdf("r.nc", {"x": ("x", [0.05, 0.15, 0.6][::step], {"bounds": "x_bnds"}), "x_bnds": ("x nv", ends[::step, ::step]),
                                  "u": ("x", [1, 1, 0.0][::step])})
            self.integral_is("r.nc", 0.2, domain={"x": [0, 1]})

    def test_cell_measures(self):
        area = np.array([[1, 2, 3, 4], [5, 6, 7, 8.0]])
        grid = {"x": ("x", X), "y": ("y", [0, 1.0]), "area": ("x y", area.T)}
        write_netcdf("r.nc", {**grid, "u": ("y x", np.ones((2, 4)), {"cell_measures": "area: area"})})
        self.integral_is("r.nc", 36)
        write_netcdf("r.nc", {**grid, "z": ("z", [1, 3.5], {"bounds": "b"}), "b": ("z nv", [[0, 2], [2, 5.0]]),
                              "u": ("z y x", np.ones((2, 2, 4)), {"cell_measures": "area: area"})})
        self.integral_is("r.nc", 180)

    def test_polygons_across_the_meridian(self):
        fill = {"_FillValue": -999.0}
        write_netcdf("r.nc", {"lon": ("n", [0, 1.5], {"units": "degrees_east", "bounds": "lon_b"}),
                              "lat": ("n", [0.5, 0.3], {"units": "degrees_north", "bounds": "lat_b"}),
                              "lon_b": ("n nv", [[359, 1, 1, 359], [1, 2, 1, -999.0]], fill), "lat_b": ("n nv", [[0, 0, 1, 1], [0, 0, 1, -999.0]], fill),
                              "u": ("n", [1, 10.0], {"coordinates": "lon lat"})})
        self.integral_is("r.nc", 2 + 5)


if __name__ == "__main__":
    unittest.main()
