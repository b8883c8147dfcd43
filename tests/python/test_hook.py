"""The pre-commit hook for an ocfind that is installed already. `tests/install` has the other."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import OCFIND, ROOT

HANGS = "def drain(n):\n    while n != 0:\n        n -= 2\n"
SLIP = "def rest(xs):\n    return [xs[i + 1] for i in range(len(xs))]\n"
COMMIT = ["git", "-c", "user.name=test", "-c", "user.email=", "commit", "--all", "-m", "Change"]
PRE_COMMIT = [sys.executable, "-m", "pre_commit"]


@pytest.fixture
def run(tmp_path):
    """Runs a command in `project`. That and `hooks` are repositories, and ocfind is on the path."""
    path = os.pathsep.join([str(Path(OCFIND).parent), os.environ["PATH"]])
    variables = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    variables |= {"PATH": path, "PRE_COMMIT_HOME": str(tmp_path / "home")}
    variables |= {"GIT_CONFIG_GLOBAL": os.devnull}

    def run(*command, folder="project"):
        folder = tmp_path / folder
        return subprocess.run(
            command, cwd=folder, env=variables, capture_output=True, text=True, check=False
        )

    for folder in ["hooks", "project"]:
        (tmp_path / folder).mkdir()
        run("git", "init", folder=folder)
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", tmp_path / "hooks")
    run("git", "add", ".", folder="hooks")
    run(*COMMIT, folder="hooks")
    return run


def test_the_system_hook_stops_a_slip_and_passes_the_rest(run, tmp_path):
    project = tmp_path / "project"
    for name, text in [("app.py", HANGS), ("made.py", HANGS), ("clean.py", "x = 1\n")]:
        (project / name).write_text(text)
    (project / "pyproject.toml").write_text('[tool.ocfind]\nextend-exclude = ["made.py"]\n')
    hook = [*PRE_COMMIT, "try-repo", tmp_path / "hooks", "ocfind-system", "--files"]
    stopped = run(*hook, "app.py")
    assert stopped.returncode == 1 and "app.py:2:5" in stopped.stdout, stopped.stdout
    assert "Passed" in run(*hook, "clean.py", "made.py").stdout


def test_with_a_baseline_a_commit_is_stopped_only_by_a_new_slip(run, tmp_path):
    project = tmp_path / "project"
    (project / "app.py").write_text(HANGS)
    (project / "pyproject.toml").write_text('[tool.ocfind]\nbaseline = "ocfind-baseline.json"\n')
    revision = run("git", "rev-parse", "HEAD", folder="hooks").stdout.strip()
    hooks = {"repo": str(tmp_path / "hooks"), "rev": revision, "hooks": [{"id": "ocfind-system"}]}
    (project / ".pre-commit-config.yaml").write_text(json.dumps({"repos": [hooks]}))
    run("ocfind", "--write-baseline")
    run(*PRE_COMMIT, "install")
    run("git", "add", ".")
    assert "Passed" in run(*COMMIT).stderr

    (project / "app.py").write_text(SLIP + HANGS)
    stopped = run(*COMMIT)
    assert stopped.returncode == 1 and "app.py:2:13" in stopped.stderr, stopped.stderr
    assert "1 warning in 1 file. 1 finding in the baseline." in stopped.stderr

    (project / "app.py").write_text(SLIP.replace("len(xs)", "len(xs) - 1") + HANGS)
    assert run(*COMMIT).returncode == 0
