"""machgate_add_cases: what CTest is given is what was written, and each configuration tests its own programs."""

import json
import os
import re
import shlex
import shutil
import unittest
from pathlib import Path

from sandbox import BUILD, ROOT, Sandboxed

# Each of these means something to CMake's lists, strings, bracket arguments or commands.
AWKWARD = ["range [0, 1)", "after", "range (0, 1]", "]]", "a]==]b", "ends in ]==", "ends in \\", "back\\slash", 'say "so"',
           "${CMAKE_VERSION}", "$ENV{HOME}", "@CMAKE_VERSION@", "$", "#(", "PROPERTIES", "NOTFOUND", "CACHE",
           "PARENT_SCOPE", " two\nlines ", "é"]
FAILING = [{"kind": "positivity", "floor": 2}]

SOLVER = """
#include <stdio.h>
int main(void) {
    FILE *history = fopen("history.csv", "w");
    fprintf(history, "t,energy\\n0,2\\n1,%d\\n", LAST_ENERGY);
    return fclose(history);
}
"""


def quoted(*texts):
    return " ".join(f"[=====[{text}]=====]" for text in texts)


class Project(Sandboxed):
    def configure(self, body, options="-G Ninja", code=0):
        Path("project").mkdir(exist_ok=True)
        Path("project/CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.21)\nproject(theirs NONE)\nenable_testing()\n"
            "add_executable(machgate::machgate IMPORTED)\n"
            f"set_target_properties(machgate::machgate PROPERTIES IMPORTED_LOCATION {quoted(BUILD / 'machgate')})\n"
            f"include({quoted(ROOT / 'ci/cmake/MachgateCases.cmake')})\n{body}\n")
        return self.shell(f"cmake -S project -B built {options}", code)

    def ctest(self, options, code=0):
        return self.shell(f"ctest --test-dir built --no-tests=error --output-on-failure {options}", code)

    def listed(self, options=""):
        """From each test's name to its labels and its command."""
        tests = json.loads(self.shell(f"cd built; ctest --show-only=json-v1 {options}"))["tests"]
        return {test["name"]: ({label for entry in test["properties"] if entry["name"] == "LABELS" for label in entry["value"]},
                               test["command"]) for test in tests}

    def case(self, path, **changes):
        self.starter(path, **{"parameters": {"eps": 0.1, "gamma": 1.4, "n": 4}, "checks": [{"kind": "positivity"}],
                              "labels": [], **changes})


class NothingHidden(Project):
    def test_cases_that_can_no_longer_be_listed_fail_under_their_own_labels(self):
        self.case("project/cases/a.json", labels=["quick"])
        self.configure("machgate_add_cases(cases)\nadd_test(NAME own COMMAND true)\nset_tests_properties(own PROPERTIES LABELS quick)")
        self.ctest("-L quick")
        shutil.rmtree("project/cases")
        self.assertIn("cannot list the cases", self.ctest("-L quick", 8))

    def test_a_pass_does_not_replace_the_report_of_a_failure_of_the_same_name(self):
        self.case("project/first/a.json", name="same", checks=FAILING)
        self.case("project/second/a.json", name="same")
        self.configure("machgate_add_cases(first)\nmachgate_add_cases(second)")
        self.ctest("", 8)
        self.assertEqual(sorted("<failure" in path.read_text() for path in Path("built").rglob("junit.xml")), [False, True])

    def test_a_linked_case_takes_the_files_beside_the_link(self):
        self.case("project/elsewhere/ours.base.json")
        self.case("project/cases/ours.base.json", checks=FAILING)
        Path("project/elsewhere/a.json").write_text('{"extends": "ours.base.json"}')
        Path("project/cases/a.json").symlink_to("../elsewhere/a.json")
        self.shell("machgate run project/cases", 1)
        self.configure("machgate_add_cases(cases)")
        self.assertIn("0 passed, 1 failed", self.ctest("", 8))

    def test_a_prefix_that_makes_a_keyword_of_a_name_loses_no_label(self):
        self.case("project/cases/a.json", name="TIES", checks=FAILING)
        self.configure("machgate_add_cases(cases PREFIX PROPER)")
        self.assertIn("1 tests failed out of 1", self.ctest("-L positivity", 8))


class Builds(Project):
    def test_tests_share_a_build_and_declare_the_cores_of_their_runs(self):
        Path("project/src").mkdir(parents=True)
        Path("project/src/solver.c").write_text(SOLVER)
        commands = [["sh", "-c", "echo >> {case_dir}/made"], ["cc", "-DLAST_ENERGY=1", "solver.c", "-o", "solver"]]
        for name, cores in ("a", 1), ("b", 1), ("wide", 300):
            self.case(f"project/cases/{name}.json", name=name, time={"end": 1}, checks=[{"kind": "energy_decay"}], solver={
                "build": {"source": "../src", "commands": commands}, "command": ["{build}/solver"], "cores": cores})
        self.configure("machgate_add_cases(cases ARGS -j 1)")
        self.ctest("-j 2")
        self.assertEqual(Path("project/cases/made").read_text(), "\n")
        self.assertEqual(len(list(Path("built/machgate-builds").iterdir())), 1)
        tests = json.loads(self.shell("cd built; ctest --show-only=json-v1 -R wide"))["tests"]
        self.assertIn({"name": "PROCESSORS", "value": 300}, tests[0]["properties"])

    def test_cases_with_a_base_a_build_and_a_prerequisite_run_side_by_side(self):
        Path("project/cases/src").mkdir(parents=True)
        Path("project/cases/src/start").write_text("41")
        build = {"source": "src", "commands": [["sh", "-c", "echo >> {file_dir}/made; cp start built"]]}
        files = {
            "code.base": {"labels": ["ours"], "solver": {"build": build, "scalars": {"q": {"pattern": "q = (.+)"}}},
                          "checks": [{"kind": "expect", "quantity": "q", "min": 41}]},
            "spin": {"extends": "code.base.json", "solver": {"command": ["sh", "-c", "echo q = $(cat {build}/built) | tee state"]}},
            **{name: {"extends": "code.base.json", "solver": {"after": "spin.json", "command": ["cat", "{after}/state"]}} for name in "ab"}}
        for name, case in files.items():
            Path(f"project/cases/{name}.json").write_text(json.dumps(case))
        self.configure("machgate_add_cases(cases ARGS -j 1)")
        self.assertIn("0 tests failed out of 3", self.ctest("-j 3 -L ours"))
        self.assertEqual(Path("project/cases/made").read_text(), "\n")
        Path("project/cases/src/start").write_text("40")
        self.assertIn("3 tests failed out of 3", self.ctest("-j 3", 8))
        self.assertEqual(Path("project/cases/made").read_text(), "\n\n")


class Cores(Project):
    def declared(self):
        """From each test's name to its PROCESSORS, which must be the last -j that it runs with."""
        found = {}
        for test in json.loads(self.shell("cd built; ctest --show-only=json-v1"))["tests"]:
            found[test["name"]] = next((entry["value"] for entry in test["properties"] if entry["name"] == "PROCESSORS"), 1)
            self.assertEqual(re.findall(r" (?:-j|--jobs)[ =]?(\d+)", " ".join(test["command"]))[-1], str(found[test["name"]]))
        return found

    def test_a_test_declares_the_cores_that_it_uses(self):
        self.case("project/cases/small.json", name="small")
        self.case("project/cases/large.json", name="large", parameters={"eps": 0.1, "gamma": 1.4, "n": 512})
        self.configure("machgate_add_cases(cases)")
        declared = self.declared()
        self.assertEqual(declared["small"], 1)
        self.assertIn(declared["large"], range(min(2, len(os.sched_getaffinity(0))), os.cpu_count() + 1))
        self.configure("machgate_add_cases(cases ARGS -j 5 --jobs=3)")
        self.assertEqual(self.declared(), {"small": 3, "large": 3})

    def test_check_among_the_args_chooses_the_tests(self):
        self.case("project/cases/one.json", name="one", checks=[{"kind": "energy_decay"}, *FAILING])
        self.case("project/cases/other.json", name="other", checks=FAILING)
        self.configure("machgate_add_cases(cases ARGS --check decay)")
        self.assertIn("0 tests failed out of 1", self.ctest(""))
        self.configure("machgate_add_cases(cases ARGS --check=nothing)")
        self.ctest("", 8)


class Choice(Project):
    def test_a_case_with_no_chosen_check_is_no_test(self):
        self.case("project/cases/a.json", name="a", checks=[{"kind": "positivity", "name": "the one"}])
        self.case("project/cases/b.json", name="b")
        for arguments in ('--check "the one"', '"--check=the one"'):
            self.configure(f"machgate_add_cases(cases ARGS {arguments})")
            self.assertEqual(set(self.listed()), {"a"})
            self.ctest("")


class Texts(Project):
    def test_a_label_with_an_open_bracket_does_not_hide_a_failing_case(self):
        self.case("project/cases/good.json")
        self.case("project/cases/bad.json", labels=["range [0, 1)"], checks=FAILING)
        self.configure("machgate_add_cases(cases)")
        self.assertIn("1 tests failed out of 2", self.ctest("-L '^positivity$'", 8))

    def test_each_label_of_a_case_stays_itself(self):
        labels = [*AWKWARD, "$<CONFIG>", "one\r\ntwo"]
        self.case("project/cases/a.json", name="a", labels=labels)
        Path("project/cases/invalid.json").write_text("{")
        self.configure("machgate_add_cases(cases LABELS more)")
        self.assertEqual([found for found, _ in self.listed().values()], 2 * [{*labels, "positivity", "more"}])

    def test_each_name_and_file_keeps_its_labels_and_its_verdict(self):
        names = [name for name in [*AWKWARD, "a;b", "$<CONFIG>"] if "\n" not in name]
        for name in names:
            self.case(f"project/cases/{name}.json", name=name, checks=FAILING)
        self.configure("machgate_add_cases(cases)")
        listed = self.listed()
        self.assertEqual({command[-1] for _, command in listed.values()}, {f"{self.folder}/project/cases/{name}.json" for name in names})
        self.assertEqual(set(listed), {"PROPERTIES (case)" if name == "PROPERTIES" else name for name in names})
        printed = self.ctest("-L '^positivity$'", 8)
        self.assertIn(f"{len(names)} tests failed out of {len(names)}", printed)
        self.assertEqual(len(list(Path("built/machgate-out").glob("*/results.json"))), len(names), printed)

    def test_labels_and_args_arrive_as_given(self):
        texts = [*AWKWARD, "a;b", "[a;b", "c\\;d"]
        self.case("project/cases/a.json", name="a")
        self.configure(f"machgate_add_cases(cases LABELS {quoted(*texts)} ARGS {quoted(*texts)})")
        labels, command = self.listed()["a"]
        self.assertEqual(labels, {*texts, "positivity"})
        self.assertEqual(command[8:-2], texts)

    def test_any_folder_and_prefix_will_do(self):
        texts = [text for text in [*AWKWARD, "a;b"] if "\n" not in text]
        for text in texts:
            self.case(f"project/{text}/a.json", name="a")
        self.case("project/$<odd>/a.json", name="a")
        self.configure("\n".join(f"machgate_add_cases({quoted(text)} PREFIX {quoted(text)})" for text in texts) +
                       '\nmachgate_add_cases("$<odd>")')
        self.assertEqual({name: command[-1] for name, (_, command) in self.listed().items()},
                         {"a": f"{self.folder}/project/$<odd>/a.json",
                          **{f"{text}a": f"{self.folder}/project/{text}/a.json" for text in texts}})
        self.assertRegex(self.ctest("-L '^positivity$'"), rf"100% tests passed.* out of {len(texts) + 1}\n")

    def test_generator_expressions_give_none_one_or_several_words(self):
        self.case("project/cases/a.json", name="a")
        self.configure('set_target_properties(machgate::machgate PROPERTIES MORE "--timeout;50")\n'
                       'machgate_add_cases(cases PREFIX $<CONFIG>/ LABELS $<CONFIG> ARGS $<0:--never> "" $<1:--set;n=8>\n'
                       "  $<TARGET_PROPERTY:machgate::machgate,MORE>)", "-G Ninja -DCMAKE_BUILD_TYPE=Debug")
        labels, command = self.listed()["Debug/a"]
        self.assertEqual((labels, command[8:-2]), ({"Debug", "positivity"}, ["--set", "n=8", "--timeout", "50"]))

    def test_a_stray_argument_is_refused(self):
        for arguments in ("stray", "PREFIX a stray"):
            self.assertIn("unknown argument", self.configure(f"machgate_add_cases(cases {arguments})", code=1))

    def test_an_awkward_build_folder_never_passes_without_its_cases(self):
        self.case("project/good/a.json", name="good")
        self.case("project/bad/a.json", name="bad", checks=FAILING)
        self.configure("add_test(NAME theirs COMMAND true)\nmachgate_add_cases(good)\nmachgate_add_cases(bad)")
        for folder in map(shlex.quote, ("with [both] and $", "open [", "close ]")):
            self.assertIn("1 tests failed out of 3", self.shell(f"cmake -S project -B {folder} -G Ninja; cd {folder}; ctest", 8))

    def test_our_suites_are_strict(self):
        self.case("project/suites/gate/a.json", name="a")
        shutil.copy(ROOT / "suites/CMakeLists.txt", "project/suites")
        self.configure("add_subdirectory(suites)")
        self.assertIn("--strict", self.listed()["a"][1])

    def test_a_suite_with_a_bracket_in_its_name_hides_no_other(self):
        for suite in ("a [0, 1)", "gate", "z]"):
            self.case(f"project/suites/{suite}/a.json", name=suite)
        shutil.copy(ROOT / "suites/CMakeLists.txt", "project/suites")
        self.configure("add_subdirectory(suites)")
        self.assertEqual({name: labels for name, (labels, _) in self.listed().items()},
                         {suite: {suite, "positivity"} for suite in ("a [0, 1)", "gate", "z]")})


class Configurations(Project):
    def configure_solver(self, *arguments):
        """The solver is right in Debug, and gains energy in Release."""
        Path("project/cases").mkdir(parents=True)
        Path("project/solver.c").write_text(SOLVER)
        Path("project/cases/a.json").write_text(json.dumps({
            "name": "a", "labels": ["mine"], "parameters": {"program": "false"}, "time": {"end": 1},
            "grid": {"x": {"range": [0, 1], "cells": 2}},
            "solver": {"command": ["{program}"], "history": {"file": "history.csv"}}, "checks": [{"kind": "energy_decay"}]}))
        self.configure("enable_language(C)\nadd_executable(solver solver.c)\n"
                       "target_compile_definitions(solver PRIVATE LAST_ENERGY=$<IF:$<CONFIG:Debug>,1,3>)\n" +
                       "\n".join(f'machgate_add_cases(cases ARGS --set "program=$<TARGET_FILE:solver>" {more})' for more in arguments),
                       "-G 'Ninja Multi-Config'")
        self.shell("cmake --build built --config Debug; cmake --build built --config Release")

    def test_each_configuration_tests_its_own_solver_and_keeps_its_own_report(self):
        self.configure_solver("")
        self.ctest("-C Release -L mine", 8)
        self.ctest("-C Debug -L mine")
        self.ctest("-C debug -L mine")
        for configuration, failures in (("Debug", 0), ("Release", 1)):
            report, = Path("built/machgate-out", configuration).glob("*/junit.xml")
            self.assertEqual(report.read_text().count("<failure"), failures)
        self.assertIn("RelWithDebInfo/solver", self.ctest("-C RelWithDebInfo -L mine", 8))

    def test_no_configuration_is_guessed(self):
        self.configure_solver("")
        for option in ("", "-C Relase"):
            self.assertIn("give ctest -C with one of: Debug, Release, RelWithDebInfo", self.ctest(f"{option} -L mine", 8))

    def test_cases_can_belong_to_one_configuration(self):
        self.configure_solver("CONFIGURATION Debug LABELS first", "CONFIGURATION Release LABELS second", "CONFIGURATION full")
        self.assertEqual(self.listed(), {})
        self.assertEqual(self.listed("-C Debug")["a"][0], {"mine", "energy_decay", "first"})
        self.assertEqual(self.listed("-C release")["a"][0], {"mine", "energy_decay", "second"})
        self.assertIn("give ctest -C with one of", self.ctest("-C full", 8))

    def test_a_single_configuration_needs_no_name(self):
        self.case("project/cases/a.json", name="a")
        self.configure("machgate_add_cases(cases)\nmachgate_add_cases(cases PREFIX slow/ CONFIGURATION full)")
        self.assertEqual(set(self.listed()), {"a"})
        self.assertRegex(self.ctest("-C full"), r"100% tests passed.* out of 2\n")

    def test_each_configuration_builds_its_own_machgate(self):
        Path("project").mkdir()
        Path("project/CMakeLists.txt").write_text(
            f"cmake_minimum_required(VERSION 3.21)\nproject(theirs C)\nadd_subdirectory({quoted(ROOT)} machgate)\n"
            "file(GENERATE OUTPUT $<CONFIG>.txt CONTENT $<TARGET_FILE_DIR:machgate::machgate>)\n")
        self.shell("cmake -S project -B built -G 'Ninja Multi-Config'")
        debug, release = (Path(Path(f"built/{name}.txt").read_text()) for name in ("Debug", "Release"))
        self.assertNotEqual(debug, release)
        self.assertTrue((release / "share/machgate/suites/gate").is_dir(), "--bundled looks beside the program")


if __name__ == "__main__":
    unittest.main()
