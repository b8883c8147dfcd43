"""Applies the lint's fix to each seeded slip, and counts how often that mends the code.

    python3 benches/fixes.py [FOLDER]

FOLDER holds the package that ../shared/seeded/textbook.jsonl names. Without it, pip installs that.
$OCFIND names the binary. The package is imported and its doctests are run, in a copy.

ocfind tries a docstring's examples before it offers a fix, so the doctests are no independent
judge. Whether the original code comes back is one. Standard error lists each found slip that falls
short.
"""

import ast
import doctest
import json
import multiprocessing
import os
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
OCFIND = [os.environ.get("OCFIND", str(ROOT / "target/release/ocfind")), "--isolated", "--no-cache"]
# Of processor time, so that a busy machine gives the same counts.
SECONDS = 2
MEMORY = 1 << 30
COLUMNS = ["Seeded", "Found", "With a fix", "Pass the doctests", "Original code"]

Json = dict[str, Any]


def findings(path: Path, function: str) -> dict[tuple[int, str], Json]:
    """The warnings and errors in the function, or at a call of it, as the judge counts them."""
    command = [*OCFIND, str(path), "--format", "json", "--exit-zero"]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    call = f"{function.rpartition('.')[2]}("
    return {
        (it["line"], it["code"]): it
        for it in report["diagnostics"]
        if f"{it['function']}.".startswith(f"{function}.") or call in it["message"]
    }


def fixed(source: bytes, fix: Json) -> bytes:
    lines = [line.decode() for line in source.splitlines(keepends=True)]
    before = [*lines[: fix["line"] - 1], lines[fix["line"] - 1][: fix["column"] - 1]]
    after = "".join(lines[fix["end_line"] - 1 :])[fix["end_column"] - 1 :]
    return "".join([*before, fix["text"], after]).encode()


def run_doctests(root: Path, file: str, record: Path) -> None:
    """Records each example as soon as it passes, for a later one may never end."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    os.chdir(root)
    sys.path.insert(0, str(root))
    # A cached module is known by its size and its second, which two edits may share.
    sys.dont_write_bytecode = True

    class Runner(doctest.DocTestRunner):
        def report_success(
            self, out: object, test: doctest.DocTest, example: doctest.Example, got: str
        ) -> None:
            with record.open("a") as passed:
                print(f"{test.name}:{example.lineno}", file=passed)

    module = import_module(file.removesuffix(".py").replace("/", "."))
    for test in doctest.DocTestFinder().find(module):
        random.seed(0)
        Runner(verbose=False).run(test, out=lambda _: None)


def passing(root: Path, file: str) -> set[str]:
    """The module's examples that pass. A child runs them, so that each edit is imported afresh."""
    with tempfile.NamedTemporaryFile("r") as record:
        arguments = (root, file, Path(record.name))
        child = multiprocessing.get_context("fork").Process(target=run_doctests, args=arguments)
        child.start()
        child.join()
        return set(record.read().split())


def stages(root: Path, row: Json) -> Iterator[str]:
    """The columns that a slip counts in. It prints why a found one gets no further."""
    path, function = root / row["file"], row["function"]
    place = f"{row['file']}:{row['at'][0]} {row['slip']}, {row['fault']}"
    original = path.read_bytes()
    old, expected = findings(path, function), passing(root, row["file"])
    slipped = import_module("slips").applied(original, row["slip"], row["at"])
    yield "Seeded"
    try:
        path.write_bytes(slipped)
        new = [it for key, it in findings(path, function).items() if key not in old]
        if not new:
            return
        yield "Found"
        fix = next((it["fix"] for it in new if it["fix"]), None)
        if fix is None:
            print(f"{place}: no fix", file=sys.stderr)
            return
        yield "With a fix"
        path.write_bytes(fixed(slipped, fix))
        passes = bool(expected) and expected <= passing(root, row["file"])
        if passes:
            yield "Pass the doctests"
        restores = ast.dump(ast.parse(path.read_bytes())) == ast.dump(ast.parse(original))
        if restores:
            yield "Original code"
        if not (passes and restores):
            verdict = "other code" if passes else "fails" if expected else "no doctest"
            print(f"{place}: {verdict}: {fix['title']}", file=sys.stderr)
    finally:
        path.write_bytes(original)


def main(folder: str | None = None) -> None:
    sys.path.append(str(SHARED / "judge"))
    header, *rows = map(json.loads, (SHARED / "seeded/textbook.jsonl").read_text().splitlines())
    counts: Counter[tuple[str, str]] = Counter()
    with tempfile.TemporaryDirectory() as root:
        if folder:
            caches = shutil.ignore_patterns("__pycache__")
            shutil.copytree(folder, root, ignore=caches, dirs_exist_ok=True)
        else:
            install = ["install", "--quiet", "--no-deps", "--no-compile", "--target", root]
            subprocess.run([sys.executable, "-m", "pip", *install, *header["corpus"]], check=True)
        for row in rows:
            for stage in stages(Path(root), row):
                counts.update([(row["slip"], stage), ("all", stage)])
    print(f"| Slip | {' | '.join(COLUMNS)} |\n|---|{'---|' * len(COLUMNS)}")
    for slip in [*sorted({row["slip"] for row in rows}), "all"]:
        print(f"| {slip} | {' | '.join(str(counts[slip, column]) for column in COLUMNS)} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
