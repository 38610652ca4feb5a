"""What the tests of files with no mesh share: a case whose solver only hands over a file."""

import json
from pathlib import Path

import netCDF4
import numpy as np
from inspecting import Inspecting

X = np.array([0.125, 0.375, 0.625, 0.875])


def write_netcdf(path, variables, unlimited=(), form="NETCDF4", **attributes):
    """Each variable is (dimensions, values) or (dimensions, values, attributes). Values are stored as they are."""
    with netCDF4.Dataset(path, "w", format=form) as file:
        file.setncatts(attributes)
        for name, (dimensions, values, *more) in variables.items():
            values, own = np.asarray(values), dict(*more)
            for dimension, size in zip(dimensions.split(), values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, None if dimension in unlimited else size)
            variable = file.createVariable(name, values.dtype, dimensions.split(), fill_value=own.pop("_FillValue", None))
            variable.set_auto_maskandscale(False)
            variable.setncatts(own)
            variable[...] = values


class HandingOver(Inspecting):
    def judge(self, file, code, checks=None, exact="1", end=None, domain=None, **result):
        """By default u must be `exact`."""
        case = {"solver": {"command": ["cp", "{case_dir}/" + file, "."], "result": {"file": file, **result}}, "exact": {"u": exact},
                "checks": checks or [{"kind": "error", "field": "u", "norm": "linf", "max": 1e-6}]}
        case.update({"time": {"end": end}} if end else {}, **{"domain": domain} if domain else {})
        Path("case.json").write_text(json.dumps(case))
        return self.shell("machgate run case.json", code)

    def integral_is(self, file, value, **keys):
        self.judge(file, 0, [{"kind": "expect", "field": "u", "norm": "l1", "value": value, "rtol": 1e-12}], **keys)
