"""Exodus files whose variables are read in several parts, and straight from the file."""

import unittest

import numpy as np
from calling import Calling
from meshes import Mesh
from test_exodus import model, write

FORMS = [("NETCDF3_64BIT_OFFSET", "i4"), ("NETCDF4", "i4"), ("NETCDF4", "i8")]
SIDE = 140  # so each of the two blocks has more than 32,768 nodes in its list


def written(path, form, integer, change=lambda variables: None):
    variables = model(Mesh("quad", SIDE), times=np.array([0.0, 1.0]))
    for name in "connect1", "connect2":
        dimensions, values, attributes = variables[name]
        variables[name] = dimensions, values.astype(integer), attributes
    variables["nattrib_name"] = "num_att_in_nblk len_name", np.repeat(variables["nattrib_name"][1], 2, axis=0)
    variables["nattrb"] = "num_nodes num_att_in_nblk", variables["nattrb"][1] * [1, 2]
    change(variables)
    write(path, variables, form)


class Large(Calling):
    def test_the_last_value_of_each_kind_counts(self):
        def change(variables):
            for name in "vals_nod_var1", "vals_elem_var1eb2", "nattrb":
                variables[name][1][-1, -1] += 1e-6

        written("a.e", *FORMS[0])
        for form in FORMS:
            written("b.e", *form, change)
            failures = [line for line in self.shell("machgate compare a.e b.e", 1).splitlines() if line.startswith("FAIL")]
            self.assertEqual([line.split(":")[0][6:] for line in failures], ["p", "u", "attributes/depth (2)"])
            for line in failures:
                self.assertRegex(line, r"x = (1|0.99\d*), y = (1|0.99\d*).*; 1 of \d+ points differ")

    def test_a_stray_node_is_named_by_its_place(self):
        for form, stray in zip(FORMS, (0, (SIDE + 1) ** 2 + 1, 2 ** 32 + 1)):
            def change(variables):
                variables["connect2"][1][-1, -1] = stray

            written("a.e", *form, change)
            self.assertIn(f"connect2: its value {2 * SIDE ** 2} is {stray}, and the nodes count", self.shell("machgate inspect a.e", 2))


if __name__ == "__main__":
    unittest.main()
