"""Stand-ins for GitHub Actions and GitLab CI. Each runs a file's script steps in a fresh checkout, and plays
the service's part in the others: caches, artifacts and the API that lists those."""

import http.server
import io
import json
import os
import re
import shutil
import subprocess
import threading
import zipfile
from pathlib import Path

import yaml


class Service:
    def __init__(self, folder, origin, path):
        self.folder, self.origin = folder, origin
        self.caches, self.count, self.log = {}, 0, ""
        self.environment = {"PATH": path, "HOME": str(folder), "TMPDIR": str(folder)}

    def git(self, *words):
        return subprocess.check_output(["git", "-c", "user.name=t", "-c", "user.email=t@example.org", *words], cwd=self.work, text=True).strip()

    def check_out(self, branch, merged):
        self.count += 1
        self.log, self.failed = "", False
        self.work = self.folder / "the job" / "project"
        shutil.rmtree(self.work.parent, ignore_errors=True)
        subprocess.run(["git", "clone", "-q", self.origin, self.work], check=True)
        self.git("checkout", "-q", "--detach", "origin/main" if merged else f"origin/{branch}")
        if merged:
            self.git("merge", "-q", "--no-ff", "-m", "merge", f"origin/{branch}")

    def script(self, text, environment):
        done = subprocess.run(["bash", "-eo", "pipefail", "-c", text], cwd=self.work, env={**self.environment, **environment},
                              stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.log += done.stdout
        return done.returncode == 0

    def save(self, key, path):
        if (self.work / path).exists():
            self.caches[key] = shutil.copytree(self.work / path, self.folder / f"cache {self.count} {len(self.caches)} {path.replace('/', '_')}")

    def restore(self, key, path):
        """The files get new times, which is the worst that a service may do."""
        if key in self.caches:
            shutil.copytree(self.caches[key], self.work / path, dirs_exist_ok=True, copy_function=shutil.copy)


class GitHub(Service):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.artifacts = []
        service = self

        class Api(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                listed = re.fullmatch(r"/repos/us/project/actions/artifacts\?name=([\w-]+)&.*", self.path)
                body = (json.dumps({"artifacts": [entry for entry, _ in service.artifacts if entry["name"] == listed[1]]}).encode()
                        if listed else service.artifacts[int(self.path[1:])][1])
                self.send_response(200 if self.headers["Authorization"] == "Bearer token" else 401)
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *arguments):
                pass

        self.server = http.server.HTTPServer(("127.0.0.1", 0), Api)
        self.address = f"http://127.0.0.1:{self.server.server_port}"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()

    def close(self):
        self.server.shutdown()
        self.server.server_close()

    def upload(self, name, path, branch, repository=1):
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for file in filter(Path.is_file, (self.work / path).rglob("*")):
                assert not set(str(file.relative_to(self.work))) & set('":<>|*?'), f"upload-artifact refuses {file}"
                archive.write(file, file.relative_to(self.work / path))
        number = len(self.artifacts)
        self.artifacts.append(({"name": name, "expired": False, "created_at": f"{number:04}", "archive_download_url": f"{self.address}/{number}",
                                "workflow_run": {"head_branch": branch, "repository_id": 1, "head_repository_id": repository}}, packed.getvalue()))

    def run(self, branch="main", file=".github/workflows/machgate.yml", job="machgate"):
        pushed = branch == "main"
        self.check_out(branch, not pushed)
        workflow = yaml.safe_load((self.work / file).read_text())
        summary = self.work.parent / "summary"
        summary.touch()
        expressions = {"${{ github.token }}": "token", "${{ vars.MACHGATE_FROM }}": "",
                       "${{ github.event_name == 'push' && github.event.before || github.event.merge_group.base_sha }}": "0" * 40 if pushed else ""}
        for step in workflow["jobs"][job]["steps"]:
            condition, action, given = step.get("if", ""), step.get("uses", ""), step.get("with", {})
            if (self.failed and "cancelled()" not in condition) or ("'push'" in condition and not pushed):
                continue
            if "run" in step:
                environment = {name: expressions[value] if "${{" in value else value for name, value in {**workflow.get("env", {}), **step.get("env", {})}.items()}
                passed = self.script(step["run"], {**environment, "GITHUB_WORKSPACE": str(self.work), "GITHUB_STEP_SUMMARY": str(summary),
                                                   "GITHUB_API_URL": self.address, "GITHUB_SERVER_URL": self.address, "GITHUB_REPOSITORY": "us/project"})
                self.failed |= not passed and not step.get("continue-on-error")
            elif "cache/" in action:
                (self.save if "save" in action else self.restore)("machgate-" + Path(given["path"]).name, given["path"])
            elif "upload-artifact" in action:
                self.upload(given["name"], given["path"], branch)
            elif "junit" in action:
                self.junit = self.work / given["report_paths"]
        return summary.read_text()


class GitLab(Service):
    def close(self):
        pass

    def run(self, branch="main", file=".gitlab-ci.yml", job="machgate"):
        self.check_out(branch, False)
        jobs = yaml.safe_load((self.work / file).read_text())
        assert not {"workflow", "default", "variables", "stages"} & set(jobs), "it would replace the user's own"
        own = {**jobs.get(jobs[job].get("extends"), {}), **jobs[job]}
        rule = own["rules"][branch == "main"]
        environment = {name: value["value"] if isinstance(value, dict) else value for name, value in {**own["variables"], **rule.get("variables", {})}.items()}
        environment.update(CI_PROJECT_DIR=str(self.work), CI_COMMIT_BEFORE_SHA="0" * 40)
        if "merge_request_event" in rule["if"]:
            environment["CI_MERGE_REQUEST_DIFF_BASE_SHA"] = self.git("merge-base", "HEAD", "origin/main")
        else:
            environment.update(CI_COMMIT_BRANCH=branch, CI_DEFAULT_BRANCH="main")
        for cache in own.get("cache", []):
            self.restore(cache["key"], *cache["paths"])
        self.failed = not self.script("\n".join(own.get("before_script", []) + own["script"]), environment)
        start = len(self.log)
        self.script("\n".join(own["after_script"]), environment)
        for cache in own.get("cache", []):
            if environment.get(cache.get("policy", "$")[1:]) != "pull":
                self.save(cache["key"], *cache["paths"])
        self.junit = self.work / own["artifacts"]["reports"]["junit"]
        return self.log[start:]


def path_without_machgate(stubs):
    """With an apt-get that installs nothing, since a test has its packages."""
    stubs.mkdir()
    (stubs / "apt-get").write_text("#!/bin/sh\n")
    (stubs / "apt-get").chmod(0o755)
    return ":".join([str(stubs), *(part for part in os.environ["PATH"].split(":") if not Path(part, "machgate").exists())])
