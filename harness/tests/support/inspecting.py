"""What the tests of formats share: a file as `machgate inspect` reads it."""

import csv
import io
import json
from pathlib import Path

import numpy as np
from calling import Calling


def edit(path, old, new, count=-1):
    content = Path(path).read_bytes()
    assert old.encode() in content, f"{path} has no {old}"
    Path(path).write_bytes(content.replace(old.encode(), new.encode(), count))


def part_names(name, count):
    return [name] if count == 1 else [f"{name}_{'xyz'[k] if count <= 3 else k}" for k in range(count)]


class Inspecting(Calling):
    path = None

    def inspect(self, *options, path=None, code=0):
        exited, output, errors = self.machgate("inspect", path or self.path, *options)
        self.assertEqual(exited, code, output + errors)
        return errors if code else output

    def summary(self, *options, path=None):
        return json.loads(self.inspect("--json", *options, path=path))

    def problems(self, *options, path=None):
        return {field["name"]: field.get("problem") for field in self.summary(*options, path=path)["fields"]}

    def columns(self, *options, part="cells", path=None):
        heading, rows = self.inspect("--csv", part, *options, path=path).split("\n", 1)
        return dict(zip(next(csv.reader([heading])), np.loadtxt(io.StringIO(rows), delimiter=",", ndmin=2).T))

    def refused(self, cause, *options, path=None):
        self.assertRegex(self.inspect(*options, path=path, code=2), cause)

    def holds(self, columns, fields):
        """Bit for bit."""
        for name, values in fields.items():
            values = np.asarray(values, dtype=float).reshape(len(values), -1)
            for part, column in zip(part_names(name, values.shape[1]), values.T):
                np.testing.assert_array_equal(columns[part], column, part)

    def no_cut_is_read(self, path, opened=None, cuts=25):
        """Cuts the file at places all through it, but for the white space at its end."""
        whole = Path(path).read_bytes()
        for length in np.linspace(1, len(whole.rstrip()) - 1, cuts, dtype=int):
            Path(path).write_bytes(whole[:length])
            with self.subTest(path=path, length=length):
                self.refused(Path(path).name, path=opened or path)
        Path(path).write_bytes(whole)
