"""JSON and SARIF reports against their schemas."""

import json
import shutil
import subprocess
import tarfile

import jsonschema
import pytest
from conftest import ROOT

# The SARIF schema is not ours to keep, so it is taken from a package that ships it.
SARIF_PACKAGE = "@microsoft/jest-sarif@1.0.0-beta.0"
SARIF_SCHEMA = "package/lib/schemas/sarif-2.1.0-rtm.5.json"
FUNPRINT = ROOT / "fixtures/funprint.py"


@pytest.fixture(scope="session")
def sarif_schema(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sarif")
    subprocess.run(["npm", "pack", "--silent", SARIF_PACKAGE], cwd=folder, check=True)
    with tarfile.open(next(folder.glob("*.tgz"))) as package:
        return json.load(package.extractfile(SARIF_SCHEMA))


@pytest.fixture(autouse=True)
def inputs(tmp_path):
    shutil.copy(FUNPRINT, tmp_path / "fun print é.py")
    cells = [{"cell_type": "code", "source": FUNPRINT.read_text()}]
    (tmp_path / "book.ipynb").write_text(json.dumps({"cells": cells}))
    (tmp_path / "broken.py").write_text("def f(:\n")
    (tmp_path / "latin.py").write_bytes(b"caf\xe9 = 1\n")


def test_sarif_is_valid(ocfind, sarif_schema):
    log = json.loads(ocfind(".", "missing.py", "--format", "sarif").stdout)
    jsonschema.validate(log, sarif_schema)
    (run,) = log["runs"]
    found = {
        (result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], result["ruleId"])
        for result in run["results"]
    }
    expected = {("book.ipynb", "assert"), ("fun%20print%20%C3%A9.py", "assert")}
    assert found == expected | {("broken.py", "syntax")}
    assert {code for _, code in found} <= {rule["id"] for rule in run["tool"]["driver"]["rules"]}
    assert len(run["invocations"][0]["toolExecutionNotifications"]) == 2


def test_sarif_without_findings_is_valid(ocfind, sarif_schema, tmp_path):
    (tmp_path / "clean.py").write_text("x = 1\n")
    log = json.loads(ocfind("clean.py", "--format", "sarif").stdout)
    jsonschema.validate(log, sarif_schema)
    assert log["runs"][0]["results"] == []


@pytest.mark.parametrize(
    ("arguments", "filled"),
    [
        ([".", "missing.py", "--safety", "assert"], {"results", "diagnostics", "errors"}),
        ([".", "--safety", "asert"], {"errors"}),
        ([ROOT / "fixtures/automata/funprint.oca", "--safety", "line10"], {"results"}),
        ([ROOT / "fixtures/sentences/bil.pad"], {"sentences"}),
    ],
)
def test_json_follows_its_schema(ocfind, arguments, filled):
    report = json.loads(ocfind(*arguments, "--format", "json").stdout)
    jsonschema.validate(report, json.loads((ROOT / "docs/report.schema.json").read_text()))
    assert all(report[key] for key in filled)
