"""A remedy is the same edit in every format, and CPython agrees that it mends the code."""

import json

import pytest

SLIP = "def rest(xs):\n    return ['é😀' and xs[i + 1] for i in range(len(xs))]\n"
MENDED = SLIP.replace("len(xs)", "len(xs) - 1")
HANGS = "def drain(n):\n    while n != 0:\n        n -= 1\n    return n\n"


def edited(text, line, column, end_line, end_column, new):
    lines = text.splitlines(keepends=True)
    before = "".join(lines[: line - 1]) + lines[line - 1][: column - 1]
    return before + new + "".join(lines[end_line - 1 :])[end_column - 1 :]


def applied(text, edit):
    return edited(text, *(edit[key] for key in ["line", "column", "end_line", "end_column", "text"]))


def defined(text, name):
    names = {}
    exec(text, names)
    return names[name]


@pytest.fixture
def report(ocfind, tmp_path):
    def run(text, form):
        (tmp_path / "a.py").write_text(text, encoding="utf-8")
        return ocfind("a.py", "--format", form).stdout

    return run


def test_an_overrun_gets_a_fix_and_no_guard(report):
    (found,) = json.loads(report(SLIP, "json"))["diagnostics"]
    assert found["guard"] is None
    mended = applied(SLIP, found["fix"])
    assert defined(mended, "rest")([1, 2, 3]) == [2, 3]
    assert json.loads(report(mended, "json"))["diagnostics"] == []


@pytest.mark.parametrize("form", ["text", "concise", "github"])
def test_the_fix_is_put_in_words(report, form):
    shown = report(SLIP, form)
    assert "fix: Replace `len(xs)` with `len(xs) - 1`" in shown and "assert" not in shown


def test_sarif_has_the_same_edit(report):
    (run,) = json.loads(report(SLIP, "sarif"))["runs"]
    assert run["columnKind"] == "unicodeCodePoints"
    (fix,) = run["results"][0]["fixes"]
    (change,) = fix["artifactChanges"][0]["replacements"]
    keys = ["startLine", "startColumn", "endLine", "endColumn"]
    place = [change["deletedRegion"][key] for key in keys]
    assert edited(SLIP, *place, change["insertedContent"]["text"]) == MENDED


def test_a_guard_passes_ordinary_calls_and_stops_the_witness(report):
    (found,) = json.loads(report(HANGS, "json"))["diagnostics"]
    guarded = applied(HANGS, found["guard"])
    assert "assert n >= 0" in guarded
    drain = defined(guarded, "drain")
    assert [drain(n) for n in [0, 1, 10]] == [0, 0, 0]
    with pytest.raises(AssertionError):
        eval(found["witness"]["call"], {"drain": drain})
