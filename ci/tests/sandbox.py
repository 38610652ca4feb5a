"""What the system tests share: a folder of their own, and the command under test on PATH."""

import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MACHGATE_BUILD", ROOT / "build")).resolve()
os.environ["PATH"] = f"{BUILD}:{os.environ['PATH']}"
COMMIT = "git add -A; git -c user.name=t -c user.email=t@example.org commit -qm change"


class Sandboxed(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="machgate-test-")
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, ROOT)
        self.folder = Path(folder.name)
        os.chdir(self.folder)

    def shell(self, command, code=0, **environment):
        done = subprocess.run(["bash", "-ec", command], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.STDOUT, text=True, errors="replace", env={**os.environ, **environment})
        self.assertEqual(done.returncode, code, f"{command}\n{done.stdout}")
        return done.stdout

    def sharing_objects(self):
        """The environment in which ci/packages.sh builds a copy of the source with the flags of the build under test.
        If ccache is installed, it then has the objects already."""
        errors = re.search(r"^MACHGATE_WERROR:STRING=(.*)", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)[1]
        settings = self.folder / "settings.cmake"
        settings.write_text(f'set(MACHGATE_WERROR "{errors}" CACHE STRING "")\n')
        environment = {"CMAKE_TOOLCHAIN_FILE": str(settings)}
        if shutil.which("ccache"):
            environment["CCACHE_DIR"] = self.shell("ccache --get-config cache_dir").strip()
        return environment

    def starter(self, path="case.json", **changes):
        """Writes the starter case, with some keys replaced."""
        case = {**json.loads((ROOT / "harness/assets/starter.json").read_text()), **changes}
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_text(json.dumps(case))
        return case


def checks_in(folder):
    results = json.loads(Path(folder, "results.json").read_text())
    return [check for case in results["cases"] for check in case["checks"]]
