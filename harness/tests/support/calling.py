"""Runs the machgate commands of one test in one process, because the sanitized program is slow to start."""

import json
import re
import shlex
import subprocess

from sandbox import BUILD, Sandboxed

# A command that needs no shell: machgate, and words that are plain or in single quotes.
PLAIN_COMMAND = re.compile(r"machgate( +([-\w./=,:+]|'[^']*')+)* *")


class Calling(Sandboxed):
    server = None

    def machgate(self, *arguments):
        """Returns the exit code, the output and the errors."""
        if self.server is None:
            self.server = subprocess.Popen([BUILD / "harness/tests/command_server"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            self.addCleanup(self.stop_server)
        self.server.stdin.write(json.dumps(["machgate", *map(str, arguments)]).encode() + b"\n")
        self.server.stdin.flush()
        answer = self.server.stdout.readline()
        self.assertTrue(answer, f"machgate crashed with {arguments}")
        code, *lengths = json.loads(answer)
        output, errors = (self.server.stdout.read(length).decode(errors="replace") for length in lengths)
        return code, output, errors

    def stop_server(self):
        """LeakSanitizer looks at all of the test's commands here."""
        self.server.communicate()
        self.assertEqual(self.server.returncode, 0)

    def shell(self, command, code=0, **environment):
        if environment or not PLAIN_COMMAND.fullmatch(command):
            return super().shell(command, code, **environment)
        exited, output, errors = self.machgate(*shlex.split(command)[1:])
        self.assertEqual(exited, code, f"{command}\n{output}{errors}")
        return output + errors
