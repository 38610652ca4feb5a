"""ci/layers, on a copy of the source with one thing wrong."""

import unittest

from sandbox import ROOT, Sandboxed


class Layers(Sandboxed):
    def after(self, change, code=1):
        return self.shell(f"rm -rf copy; mkdir copy; cd copy; cp -r '{ROOT}'/{{solver,references,reports,harness}} .; {change}; '{ROOT}/ci/layers' .", code)

    def test_an_include_of_a_later_layer_is_named(self):
        self.after("echo '#include \"harness/data/model/field.h\"' >> harness/case/case.h", 0)
        self.assertIn("harness/data comes before harness/case", self.after("echo '#include \"harness/case/fields.h\"' >> harness/data/numerics/cut.c"))
        self.assertIn("reports/render comes before harness/case", self.after("echo '# include <harness/case/case.h>' >> reports/render/html.c"))
        self.assertIn("from the top", self.after("echo '#include \"../checks/kind.h\"' >> harness/case/case.c"))

    def test_nothing_else_includes_the_plug_in_or_the_solver(self):
        for user in "harness/commands/run.c", "harness/drivers/driver.h", "reports/render/html.c":
            self.assertIn("is a plug-in", self.after(f"echo '#include \"harness/euler/flow.h\"' >> {user}"))
        for user in "harness/case/case.c", "harness/euler/audit/audit.c":
            self.assertIn("only its driver", self.after(f"echo '#include \"machgate/solver.h\"' >> {user}"))

    def test_a_new_folder_needs_a_place(self):
        self.assertIn("is in no layer", self.after("mkdir harness/new; echo 'int n;' > harness/new/a.c"))

    def test_the_folder_of_kinds_is_the_list_of_checks(self):
        self.assertIn("helper.c", self.after("touch harness/checks/kinds/helper.c"))
        self.assertIn("spread.c", self.after("rm harness/checks/kinds/spread.c"))
        self.assertIn("positivity.c", self.after("rm harness/euler/checks/positivity.c"))


if __name__ == "__main__":
    unittest.main()
