"""--launcher and the job-array recipe, against a real Slurm of one node that this starts on loopback."""

import getpass
import json
import os
import re
import socket
import subprocess
import time
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed, checks_in

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
ReturnToService=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
"""

CLUSTERS = (ROOT / "docs/clusters.md").read_text()
LAUNCHER = re.search(r'--launcher "(.*?)"', CLUSTERS)[1]

# Neither of two runs can finish before the other has started.
MEET = """
echo "$SLURM_JOB_ID" > "$1/started-$2"
until [ -e "$1/started-1" ] && [ -e "$1/started-2" ]; do sleep 0.1; done
printf 't,energy\\n0,2\\n1,1\\n' > history.csv
"""


def recipe(heading):
    return re.search(rf"## {heading}\n.*?```bash\n(.*?)```", CLUSTERS, re.DOTALL)[1]


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


class Slurm(Sandboxed):
    def start(self, *command):
        with open(f"{command[0]}.log", "w") as log:
            daemon = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        self.addCleanup(daemon.wait, 60)
        self.addCleanup(daemon.terminate)

    def wait_for(self, command):
        deadline = time.monotonic() + 120
        while subprocess.run(command, shell=True, capture_output=True).returncode != 0:
            self.assertLess(time.monotonic(), deadline, command + "".join(log.read_text() for log in Path().glob("*.log")))
            time.sleep(0.2)

    def setUp(self):
        super().setUp()
        self.folder.chmod(0o755)
        os.environ["SLURM_CONF"] = str(self.folder / "slurm.conf")
        os.environ["PATH"] += ":/usr/sbin"
        Path("slurm.conf").write_text(CONFIGURATION.format(
            host=socket.gethostname().split(".")[0], ports=[free_port(), free_port()], user=getpass.getuser(), folder=self.folder))
        # Newer releases want control groups unless told otherwise, and a test should leave the machine's alone.
        if re.search(r"\d+\.\d+", self.shell("slurmd -V"))[0] >= "24.05":
            Path("cgroup.conf").write_text("CgroupPlugin=disabled\n")
        self.shell("mkdir state spool; umask 077; head -c 256 /dev/urandom > munge.key")
        self.start("munged", "--foreground", "--force", *(f"--{option}={self.folder}/munge.{ending}" for option, ending in
                   (("socket", "socket"), ("key-file", "key"), ("pid-file", "pid"), ("seed-file", "seed"))))
        self.wait_for("test -S munge.socket")
        self.start("slurmctld", "-D")
        self.start("slurmd", "-D", "-N", "node")
        self.wait_for("sinfo --noheader --format=%T | grep -x idle")

    def test_runs_go_through_slurm(self):
        self.starter("suites/gate/one.json")
        self.starter("suites/gate/two.json", time={"end": 0.25})
        self.shell(f"machgate run --out here; machgate run --launcher '{LAUNCHER}' --out there")
        self.assertEqual(checks_in("there"), checks_in("here"))

        hang = {"command": ["sh", "-c", "echo $$ > {case_dir}/pid; echo in job $SLURM_JOB_ID; exec sleep 600"]}
        self.starter("hang.json", solver=hang, parameters={"n": 4}, checks=[{"kind": "energy_decay"}])
        printed = self.shell(f"machgate run hang.json --launcher '{LAUNCHER}' --timeout 2", 1)
        self.assertRegex(printed, r"(?s)timed out after 2 s.*in job \d+")
        self.wait_for("! kill -0 $(cat pid)")

        self.shell(f"rm pid; machgate run hang.json --launcher '{LAUNCHER}' & until [ -s pid ]; do sleep 0.1; done; kill -KILL $!")
        self.wait_for("! kill -0 $(cat pid) && test -z \"$(squeue --noheader)\"")

        self.shell(recipe("Shards"))
        self.assertEqual(checks_in("machgate-out"), checks_in("here"))

    def test_a_run_and_a_build_ask_for_their_cores(self):
        Path("suites/paper/src").mkdir(parents=True)
        count = "echo ranks = $(env -u SLURM_JOBID mpirun --allow-run-as-root --oversubscribe -n {cores} echo | wc -l)"
        Path("suites/paper/wide.json").write_text(json.dumps({
            "parameters": {"n": [1, 2]},
            "solver": {"build": {"source": "src", "cores": 2, "commands": [["sh", "-c", "echo built = $SLURM_CPUS_PER_TASK > cpus"]]},
                       "cores": "n", "command": ["sh", "-c", "cat {build}/cpus; echo cpus = $SLURM_CPUS_PER_TASK; " + count],
                       "scalars": {name: {"pattern": name + " = (.+)"} for name in ("built", "cpus", "ranks")}},
            "checks": [{"kind": "expect", "quantity": name, "min": f"{value} - 0.5", "max": f"{value} + 0.5"}
                       for name, value in (("built", 2), ("cpus", "n"), ("ranks", "n"))]}))
        command = recipe("A launcher").replace("--ntasks=64", "--ntasks=2").replace("machgate run", "machgate run --timeout 60")
        self.shell(f"{command.strip()} || {{ cat slurm-*.out machgate-out/machgate-runs/*/*/machgate.log; exit 1; }}")
        self.assertEqual([check["status"] for check in checks_in("machgate-out")], 3 * ["passed"])

    def test_runs_overlap_inside_an_allocation(self):
        Path("suites/paper").mkdir(parents=True)
        Path("meet.sh").write_text(MEET)
        Path("suites/paper/meet.json").write_text(json.dumps({
            "parameters": {"who": [1, 2]}, "time": {"end": 1}, "grid": {"x": {"range": [0, 1], "cells": 2}},
            "checks": [{"kind": "energy_decay"}],
            "solver": {"command": ["sh", f"{self.folder}/meet.sh", str(self.folder), "{who}"], "history": {"file": "history.csv"}}}))
        # The timeout only ends a run that would wait for ever.
        command = recipe("A launcher").replace("--ntasks=64", "--ntasks=2").replace("machgate run", "machgate run --timeout 60")
        self.shell(f"{command.strip()} || {{ cat slurm-*.out machgate-out/machgate-runs/*/*/machgate.log; exit 1; }}")
        self.assertEqual({check["status"] for check in checks_in("machgate-out")}, {"passed"})
        log, = Path().glob("slurm-*.out")
        self.assertEqual([f"slurm-{marker.read_text().strip()}.out" for marker in Path().glob("started-*")], 2 * [log.name])


if __name__ == "__main__":
    unittest.main()
