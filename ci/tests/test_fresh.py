"""How ci/fresh ends, with a stand-in for debootstrap that mounts a folder of ours in the root."""

import os
import signal
import subprocess
import time
import unittest
from pathlib import Path

from sandbox import ROOT, Sandboxed

DEBOOTSTRAP = """#!/bin/sh -e
mkdir -p "$3/mounted"
mount --bind "$SANDBOX/precious" "$3/mounted"
cp -r "$3/../checkout" "$SANDBOX/copied"
flock "$SANDBOX/lock" sh -c 'touch "$SANDBOX/started"; until [ -e "$SANDBOX/fail" ]; do sleep 0.1; done'
exit 1
"""


@unittest.skipUnless(subprocess.run(["unshare", "--mount", "--pid", "--fork", "true"], capture_output=True).returncode == 0,
                     "needs the right to make namespaces")
class Fresh(Sandboxed):
    def setUp(self):
        super().setUp()
        self.shell(f"mkdir -p bin roots precious main/ci; touch precious/file; cp '{ROOT}'/ci/{{fresh,packages.sh}} main/ci; cd main;"
                   "commit() { git add .; git -c user.name=t -c user.email=t@example.org commit -qm next; };"
                   "git init -q; echo main > state; commit; git worktree add -q --detach ../tree; cd ../tree;"
                   "echo committed > state; commit; echo edited > state; touch untracked")
        Path("bin/debootstrap").write_text(DEBOOTSTRAP)
        Path("bin/debootstrap").chmod(0o755)

    def start(self):
        self.shell("rm -rf started copied")
        fresh = subprocess.Popen(["env", "--default-signal", "tree/ci/fresh", "13"], env={
            **os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}", "SANDBOX": str(self.folder),
            "TMPDIR": f"{self.folder}/roots", "DEBIAN_MIRROR": "unused"})
        self.addCleanup(fresh.wait)
        self.addCleanup(fresh.terminate)
        while not Path("started").exists():
            self.assertIsNone(fresh.poll())
            time.sleep(0.1)
        return fresh

    def assert_nothing_is_left(self):
        self.assertEqual(os.listdir("roots"), [])
        self.assertEqual(os.listdir("precious"), ["file"])
        self.shell("flock --nonblock lock true")

    def test_a_worktrees_commit_is_copied_and_a_failure_leaves_nothing(self):
        fresh = self.start()
        self.assertEqual(self.shell("cd copied; cat state; git status --short; git rev-list --count HEAD"), "committed\n2\n")
        Path("fail").touch()
        self.assertEqual(fresh.wait(), 2)
        self.assert_nothing_is_left()

    def test_a_signal_leaves_nothing(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            fresh = self.start()
            fresh.send_signal(number)
            self.assertEqual(fresh.wait(), 128 + number)
            self.assert_nothing_is_left()

    def test_a_root_in_which_someone_else_mounted_is_kept(self):
        Path("fail.sh").write_text(
            "tree/ci/fresh 13 & until [ -e started ]; do sleep 0.1; done\n"
            "mount --bind precious roots/*/root/mounted; touch fail; wait $!\n")
        printed = self.shell("PATH=$PWD/bin:$PATH SANDBOX=$PWD TMPDIR=$PWD/roots DEBIAN_MIRROR=unused unshare --mount bash fail.sh", 2)
        self.assertIn("something is mounted in it", printed)
        self.assertEqual(os.listdir("precious"), ["file"])


if __name__ == "__main__":
    unittest.main()
