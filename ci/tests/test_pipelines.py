"""The files of `init --ci`, and our own, run in scratch repositories with a regression between two runs."""

import json
import shutil
import unittest
from pathlib import Path

import yaml
from sandbox import BUILD, COMMIT, ROOT, Sandboxed
from services import GitHub, GitLab, path_without_machgate

SOLVER = """program advect
  implicit none
  character(len=8) :: word
  integer :: n, i
  real(8), allocatable :: x(:), u(:)
  call get_command_argument(1, word)
  read (word, *) n
  x = [((i - 0.5d0)/n, i = 1, n)]
  u = sin(8*atan(1d0)*x)
  do i = 1, 2*n
    u = u - 0.5d0*(u - cshift(u, -1))
  end do
  if (n < 0) then
    u = 0
  end if
  open (1, file='result.txt')
  write (1, *) 'x u'
  write (1, '(2es24.16)') (x(i), u(i), i = 1, n)
  open (2, file='grad:u')
  write (2, *) 'a name that an artifact cannot have'
end program
"""

CASE = {"parameters": {"n": [100, 200, 400]}, "time": {"end": 1}, "exact": {"u": "sin(2*pi*(x - t))"},
        "solver": {"command": ["{case_dir}/../advect", "{n}"], "result": {"file": "result.txt"}},
        "checks": [{"kind": "convergence", "field": "u", "order": [0.9, 1.1]}]}


class Pipelines(Sandboxed):
    def service(self, kind, origin):
        folder = self.folder / kind.__name__
        folder.mkdir()
        service = kind(folder, self.folder / origin, path_without_machgate(folder / "stubs"))
        self.addCleanup(service.close)
        return service

    def write_project(self):
        Path("project/my cases").mkdir(parents=True)
        Path("project/advect.f90").write_text(SOLVER)
        Path("project/my cases/advect.json").write_text(json.dumps(CASE))
        Path("project/Makefile").write_text("advect: advect.f90\n\tgfortran $(FLAGS) -o advect advect.f90\n")
        self.shell("git init -q -b main project")

    def copy_machgate(self):
        self.shell(f"mkdir ours; tar -C '{ROOT}' --exclude=./build --exclude=./.git --exclude='machgate-*' -c . | tar -C ours -x; cd ours;"
                   f"git init -q -b main; {COMMIT}")

    def change(self, branch, edit, project="project"):
        self.shell(f"cd {project}; git checkout -qB {branch}; {edit}; {COMMIT}; git checkout -q main")

    def test_the_second_run_is_red_with_the_regression_in_its_summary(self):
        self.copy_machgate()
        self.write_project()
        self.change("main", "; ".join(f"machgate init --ci {name} 'my cases' --from 'file://{self.folder}/ours#main'" for name in ("github", "gitlab")))
        services = [self.service(kind, "project") for kind in (GitHub, GitLab)]
        for service in services:
            service.environment.update(self.sharing_objects())
            service.caches.update(services[0].caches)
            summary = service.run()
            self.assertFalse(service.failed, service.log)
            self.assertEqual("Building machgate" in service.log, service is services[0])
            for words in ("machgate: PASSED", "There is no baseline", "the trend starts here"):
                self.assertIn(words, summary)

        self.change("wrong", "sed -i 's/0.5d0\\*(u/0.505d0*(u/' advect.f90")
        for service in services:
            summary = service.run("wrong")
            self.assertTrue(service.failed)
            self.assertNotRegex(service.log, "Building machgate|for a baseline")
            for words in ("machgate: FAILED", "passed → failed", "no bound loosened", "stepped from"):
                self.assertIn(words, summary)
            self.assertNotIn("starts here", summary)
            self.assertIn("<failure", service.junit.read_text())
            for name in ("index.html", "trend.html", "runs.tar.gz"):
                self.assertTrue((service.work / "machgate-out" / name).exists(), name)

    def test_a_baseline_that_was_not_kept_is_run_and_only_a_changes_own_lines_count(self):
        self.write_project()
        self.change("main", "machgate init --ci github 'my cases'; machgate init --ci gitlab 'my cases';"
                    "sed -i '/COVERAGE_BUILD:/s/\"\"/\"make FLAGS=--coverage\"/' .gitlab-ci.yml .github/workflows/machgate.yml")
        self.change("mine", "echo '! mine' >> advect.f90")
        self.change("main", "sed -i 's/u = 0/u = 1/' advect.f90")
        self.change("unrun", "sed -i 's/u = 1/u = 2/' advect.f90")
        self.change("broken", "echo wrong >> advect.f90")
        for kind in (GitHub, GitLab):
            service = self.service(kind, "project")
            service.run()
            self.assertIn("Set MACHGATE_FROM", service.log)
            self.assertTrue(service.failed)
            service.environment["PATH"] += f":{BUILD}"
            if kind is GitHub:
                (service.work / "forged").mkdir()
                (service.work / "forged/record.jsonl").write_text("a fork's")
                service.upload("machgate-kept", "forged", "main", repository=2)
            summary = service.run("mine")
            self.assertFalse(service.failed, service.log)
            self.assertIn("nothing moved, no bound loosened", summary)
            self.assertRegex(service.run("unrun"), r"^# This job FAILED(.|\n)*Coverage: FAILED;(.|\n)*advect.f90:14: u = 2")
            self.assertTrue(service.failed)
            self.assertIn('href="./coverage/index.html"', (service.work / "machgate-out/index.html").read_text())
            self.assertIn("FAILED before any case ran", service.run("broken"))
            self.assertTrue(service.failed)

    def test_a_job_beside_a_projects_own_joins_their_pipeline(self):
        self.write_project()
        self.change("main", "printf 'stages: [build]\\nown: {stage: build, script: make}\\n' > .gitlab-ci.yml; machgate init --ci gitlab 'my cases'")
        self.change("wrong", "sed -i 's/0.5d0\\*(u/0.505d0*(u/' advect.f90")
        self.shell(f"cd project; git checkout -q wrong; touch more; {COMMIT}; git checkout -q main")
        job = yaml.safe_load(Path("project/.gitlab/machgate.yml").read_text())["machgate"]
        self.assertEqual([job["stage"], "merge_request" in str(job["rules"])], ["build", False])
        service = self.service(GitLab, "project")
        service.environment["PATH"] += f":{BUILD}"
        self.assertIn("passed → failed", service.run("wrong", ".gitlab/machgate.yml"))

    def write_project_that_builds_itself(self, source=".."):
        """Its build notes each file that it compiles."""
        self.write_project()
        Path("project/idle.f90").write_text("subroutine idle\nend subroutine\n")
        Path("project/Makefile").write_text("advect: advect.o idle.o\n\tgfortran -o $@ $^\n%.o: %.f90\n\techo $< >> $(HOME)/compiled; gfortran -c $<\n")
        Path("project/my cases/advect.json").write_text(json.dumps({**CASE, "solver": {
            **CASE["solver"], "build": {"source": source, "commands": [["make"]]}, "command": ["{build}/advect", "{n}"]}}))
        self.change("main", "machgate init --ci github 'my cases'; machgate init --ci gitlab 'my cases'")
        self.change("wrong", "sed -i 's/0.5d0\\*(u/0.505d0*(u/' advect.f90")

    def compiled_by(self, service, branch):
        log = service.folder / "compiled"
        log.write_text("")
        self.summary = service.run(branch)
        return log.read_text().split()

    def test_the_cases_builds_are_cached_and_never_stale(self):
        self.write_project_that_builds_itself()
        for kind in (GitHub, GitLab):
            service = self.service(kind, "project")
            service.environment["PATH"] += f":{BUILD}"
            self.assertEqual(self.compiled_by(service, "main"), ["advect.f90", "idle.f90"])
            self.assertEqual(self.compiled_by(service, "main"), [])
            self.assertFalse(service.failed, service.log)
            self.assertEqual(self.compiled_by(service, "wrong"), ["advect.f90"])
            self.assertIn("passed → failed", self.summary)
        upgraded = service.folder / "stubs/gfortran"
        upgraded.write_text(f'#!/bin/sh\nexec {shutil.which("gfortran")} -O1 "$@"\n')
        upgraded.chmod(0o755)
        self.assertEqual(self.compiled_by(service, "wrong"), ["advect.f90", "idle.f90"])

    def test_the_baseline_builds_its_own_source_by_its_own_cases(self):
        """Even if the cases find the source by a variable that names the change's checkout."""
        self.write_project_that_builds_itself("{env:GITHUB_WORKSPACE}")
        self.change("main", "sed -i '/COVERAGE_BUILD:/s/\"\"/cases/' .github/workflows/machgate.yml")
        self.change("moved", "git checkout -q wrong advect.f90; git mv Makefile rules; sed -i 's/\"make\"/&, \"-f\", \"rules\"/' my*/*.json")
        service = self.service(GitHub, "project")
        service.environment["PATH"] += f":{BUILD}"
        summary = service.run("moved")
        for words in ("passed → failed", "no bound loosened", "changed solver lines that no case executes: 0"):
            self.assertIn(words, summary, service.log)

    def run_cases_step(self):
        workflow = yaml.safe_load(Path("project/.github/workflows/machgate.yml").read_text())
        script, = (step["run"] for step in workflow["jobs"]["machgate"]["steps"] if step.get("name") == "Run the cases")
        self.shell('cd job/project; bash -eo pipefail -c "$S"', S=script, MACHGATE_BUILD="true", MACHGATE_CASES="case.json", **self.git)
        return Path("job/project/machgate-out/job.md").read_text()

    def write_reader(self, path):
        """Its solver prints the number in that file. Git has no settings but the sandbox's."""
        self.git = {"HOME": str(self.folder), "GIT_CONFIG_NOSYSTEM": "1", "GIT_ALLOW_PROTOCOL": "file", "TMPDIR": str(self.folder)}
        self.shell("git init -q -b main project; cd project; machgate init --ci github case.json")
        Path("project/case.json").write_text(json.dumps({
            "solver": {"command": ["cat", "{case_dir}/" + path], "scalars": {"e": {"pattern": "e = (.*)"}}},
            "checks": [{"kind": "expect", "quantity": "e", "max": 9}]}))

    def test_the_baseline_has_its_own_commits_of_submodules_whose_urls_only_the_checkout_could_use(self):
        self.write_reader("my lib/inner/e")
        rewritten = f"git -c url.file://{self.folder}/real/.insteadOf=file://{self.folder}/nowhere/"
        self.shell(f"""git init -q real/inner; git init -q real/lib; cd real/inner; echo 'e = 1' > e; {COMMIT}
            cd ../lib; {rewritten} submodule -q add file://{self.folder}/nowhere/inner; {COMMIT}
            cd ../../project; {rewritten} submodule -q add file://{self.folder}/nowhere/lib 'my lib'; {COMMIT}
            cd ../real/inner; echo 'e = 2' > e; {COMMIT}
            cd ../lib; {rewritten} submodule -q update --remote; {COMMIT}
            cd ../../project; {rewritten} submodule -q update --remote; {COMMIT}
            cd ..; {rewritten} clone -q --recurse-submodules project job/project""", **self.git)
        self.assertIn("e went from 1 to 2", self.run_cases_step())
        self.shell("cd job/project; test -z \"$(git status --porcelain --untracked-files=no)\"")

    def test_a_shallow_clone_gets_its_baseline_with_its_large_files(self):
        self.write_reader("e")
        self.shell(f"""git lfs install --skip-repo; cd project; git lfs track e; echo 'e = 1' > e; {COMMIT}; echo 'e = 2' > e; {COMMIT}
            cd ..; git clone -q --depth 1 file://{self.folder}/project job/project""", **self.git)
        self.assertIn("e went from 1 to 2", self.run_cases_step())

    def test_our_own_files(self):
        """With this build in place of a new one, and one case."""
        self.starter("ours/suites/gate/case.json")
        shutil.copytree(ROOT / "ci", "ours/ci")
        with open("ours/ci/packages.sh", "a") as script:
            script.write(f"build() {{ mkdir -p build; ln -sf '{BUILD}/machgate' build; }}\n")
        self.shell("git init -q -b main ours")
        self.change("main", "true", "ours")
        self.change("wrong", "sed -i 's/\"initial\": {\"rho\": 1, \"u\": \"/&0.1 + /' suites/gate/case.json", "ours")
        for kind, file in ((GitHub, "ci/github-actions.yml"), (GitLab, "ci/gitlab-ci.yml")):
            service = self.service(kind, "ours")
            self.assertIn("There is no baseline", service.run("main", file, "gate"))
            self.assertFalse(service.failed, service.log)
            self.assertIn("passed → failed", service.run("wrong", file, "gate"))
            self.assertTrue(service.failed)

    def test_init_keeps_the_users_files_and_their_words(self):
        build = "echo \"$HOME\" '#: @BUILD@ \\ {é}'\nmake"
        self.shell('git init -q -b develop; echo "mine: 1" > .gitlab-ci.yml; machgate init --ci github --build "$B"', B=build)
        self.assertIn("local: .gitlab/machgate.yml", self.shell('machgate init --ci gitlab --build "$B"', B=build))
        workflow = yaml.safe_load(Path(".github/workflows/machgate.yml").read_text())
        self.assertEqual([workflow["env"]["MACHGATE_BUILD"], workflow[True]["push"]["branches"]], [build, ["develop"]])
        self.assertEqual(yaml.safe_load(Path(".gitlab/machgate.yml").read_text())["machgate"]["variables"]["MACHGATE_BUILD"]["value"], build)
        self.assertEqual(Path(".gitlab-ci.yml").read_text(), "mine: 1\n")
        if shutil.which("actionlint"):
            self.shell("actionlint .github/workflows/machgate.yml")
        for name in ("github", "gitlab"):
            self.assertIn("exists already", self.shell(f"machgate init --ci {name}", 2))
        self.assertIn("at its top", self.shell("cd .gitlab; machgate init --ci github", 2))
        self.assertIn("expression of its own", self.shell("rm -r .github; machgate init --ci github --build 'a ${{ b }}'", 2))


if __name__ == "__main__":
    unittest.main()
