"""The installed command, the .deb, and machgate inside another CMake project."""

import re
import unittest
from pathlib import Path

from sandbox import BUILD, ROOT, Sandboxed

PROGRAM = """
#include <machgate/solver.h>
int main(void) {
    const double widths[] = {0.5, 0.5}, u[] = {1.0, 2.0};
    const machgate_problem problem = {.dimensions = 1, .axes = {{2, widths, false}}, .eps = 0.1, .gamma = 1.4,
                                      .eta1 = 1.5, .mean_density = 1.0, .velocity = {u}};
    machgate_solver *solver;
    machgate_error error;
    return machgate_create(&problem, &solver, &error) || machgate_step(solver, 1.0, 0.0, &error);
}
"""


class Install(Sandboxed):
    def make_project(self, how, *options):
        self.starter("project/cases/first.json", labels=["my label"])
        Path("project/main.c").write_text(PROGRAM)
        Path("project/CMakeLists.txt").write_text(
            f"cmake_minimum_required(VERSION 3.21)\nproject(theirs C)\nenable_testing()\n{how}\nmachgate_add_cases(cases)\n"
            "add_executable(theirs main.c)\ntarget_link_libraries(theirs machgate::solver)\n")
        self.shell(f"cmake -S project -B built -G Ninja {' '.join(options)}; cmake --build built; built/theirs")

    def ctest(self, options, code=0):
        return self.shell(f"ctest --test-dir built --no-tests=error --output-on-failure {options}", code)

    def test_the_deb_runs_the_gate_and_serves_find_package(self):
        self.shell(f"cpack --config '{BUILD}/CPackConfig.cmake' -B packaged; dpkg-deb --extract packaged/machgate_*.deb root")
        self.assertIn("libcholmod", self.shell("dpkg-deb --field packaged/machgate_*.deb Depends"))
        # The stage `gate` has run every case with this program, so it is enough that all the files came along.
        self.shell(f"diff -r -x __pycache__ '{ROOT}/suites/gate' root/usr/share/machgate/suites/gate")
        self.assertIn(" 0 failed", self.shell("root/usr/bin/machgate run --bundled gate -L quick; root/usr/bin/machgate list --bundled paper"))
        self.assertIn("share/machgate/suites/gate/riemann.json", Path("machgate-out/results.json").read_text())
        self.assertNotRegex(Path("machgate-out/results.json").read_text(), rf"(?<!\w){re.escape(str(ROOT))}/")
        self.assertIn("--rerun-failed", self.shell("man --warnings -l root/usr/share/man/man1/machgate.1", LC_ALL="C", MANWIDTH="100"))
        self.assertIn("proof: holds", self.shell("root/usr/bin/machgate known sod"))
        self.assertIn("source_mass", self.shell("root/usr/bin/machgate sources root/usr/share/machgate/suites/gate/manufactured_1d.json"))
        self.shell("root/usr/bin/machgate init --ci github; root/usr/bin/machgate init --ci gitlab")
        for file in (".github/workflows/machgate.yml", ".gitlab-ci.yml"):
            self.assertIn("machgate run --strict --record", Path(file).read_text())
        self.assertTrue(Path("root/usr/share/machgate/case.schema.json").exists())
        for words, offered in (("va", "validate"), ("run --rer", "--rerun-failed"), ("run --bundled p", "paper")):
            self.assertEqual(self.shell(
                f"source root/usr/share/bash-completion/completions/machgate; COMP_WORDS=(machgate {words});"
                'COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _machgate root/usr/bin/machgate; echo "${COMPREPLY[@]}"'), offered + "\n")

        self.make_project("find_package(machgate 0.1 REQUIRED)", f"-DCMAKE_PREFIX_PATH={self.folder}/root/usr")
        self.assertRegex(self.ctest("-L 'my label' -L convergence"), r"100% tests passed.* out of 1\n")

        # New files are tests at once, and no way of being wrong passes.
        self.starter("project/cases/second.json", name='odd "name" ${x}; [[', checks=[{"kind": "positivity", "floor": 2}])
        self.assertIn("1 tests failed out of 2", self.ctest("", 8))
        Path("project/cases/second.json").write_text("{")
        self.assertIn("the file ends too soon", self.ctest("-L convergence", 8))
        self.shell("rm root/usr/bin/machgate")
        self.assertIn("cannot list the cases", self.ctest("-L convergence", 8))

    def test_fetch_content_from_a_git_url(self):
        """This is the one build that ccache cannot share, so it is not optimised, and it also goes without the optional libraries."""
        self.shell(f"mkdir origin; tar -C '{ROOT}' --exclude=./build --exclude=./.git --exclude='machgate-*' -c . | tar -C origin -x; cd origin;"
                   "git init -q -b main; git add .; git -c user.name=t -c user.email=t@example.org commit -qm copy")
        self.make_project(f"include(FetchContent)\nFetchContent_Declare(machgate GIT_REPOSITORY file://{self.folder}/origin GIT_TAG main)\n"
                          "FetchContent_MakeAvailable(machgate)",
                          "-DCMAKE_BUILD_TYPE=None -DMACHGATE_STRICT=ON -DMACHGATE_HDF5=OFF -DMACHGATE_NETCDF=OFF")
        self.shell("rm -rf origin")
        self.assertRegex(self.ctest(""), r"100% tests passed.* out of 1\n")
        fetched = "built/_deps/machgate-build/machgate"
        self.assertIn(" 0 failed", self.shell(f"{fetched} validate --bundled gate; {fetched} run --bundled gate -L golden"))

        Path("r.h5").write_bytes(b"\x89HDF\r\n\x1a\n")
        self.assertIn("libhdf5, and this machgate was built without that", self.shell(f"{fetched} inspect r.h5", 2))
        self.assertIn("needs libnetcdf", self.shell(f"{fetched} inspect '{ROOT}/harness/tests/seeds/netcdf/classic'", 2))

    def test_a_project_with_no_build_type_gets_an_optimised_machgate(self):
        Path("CMakeLists.txt").write_text(
            f"cmake_minimum_required(VERSION 3.21)\nproject(theirs C)\nadd_subdirectory([[{ROOT}]] machgate)\n")
        commands = self.shell("cmake -S . -B built -G Ninja > log; ninja -C built -t commands machgate_solver")
        compiled = [line for line in commands.splitlines() if " -c " in line]
        self.assertGreater(len(compiled), 10)
        self.assertEqual([line for line in compiled if " -O3 " not in line], [])


if __name__ == "__main__":
    unittest.main()
