"""Times the release build beside its peers, and prints the table of docs/performance.md.

    python3 benches/compare.py [ROW]...

The peers come from PyPI, into target/bench. $OCFIND names a binary that is already built.
"""

import ast
import json
import os
import random
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from horn import FUNCTIONS

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / "target" / "bench"
PACKAGES = ["ruff==0.17.8", "crosshair-tool", "z3-solver", "sympy==1.14.0"]
OCFIND = [os.environ.get("OCFIND", str(ROOT / "target/release/ocfind")), "--isolated", "--no-cache"]
STDLIB = Path(sysconfig.get_path("stdlib"))
SPACER_SECONDS = 10
# One file in so many is linted on its own.
HOOK_STRIDE = 5

Command = list[str | Path]
Row = tuple[str, str, str, str]


@dataclass
class Timing:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds * 1000:.1f} ms" if self.seconds < 1 else f"{self.seconds:.2f} s"


def once(command: Command) -> Timing:
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    return Timing(time.perf_counter() - start, usage.ru_maxrss / 1024)


def in_turn(*commands: Command, rounds: int = 5) -> list[Timing]:
    """The median of each command, which all meet the same state of the machine."""
    runs = [[once(command) for command in commands] for _ in range(rounds)]
    return [sorted(own, key=lambda it: it.seconds)[rounds // 2] for own in zip(*runs, strict=True)]


def faster(ours: Timing, theirs: Timing) -> str:
    return f"{theirs.seconds / ours.seconds:.0f} times faster"


def functions_of(path: Path) -> dict[str, str]:
    """Each top-level function or class as a module of its own, with the file's other statements."""
    body = ast.parse(path.read_text(encoding="utf-8")).body
    named = [it for it in body if isinstance(it, ast.FunctionDef | ast.ClassDef)]
    shared = [it for it in body if it not in named]
    return {it.name: ast.unparse(ast.Module([*shared, it], [])) for it in named}


def written(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def funprint(scratch: Path) -> Iterator[Row]:
    source = ROOT / "fixtures/funprint.py"
    contract = source.read_text().replace("(x):", '(x: int):\n    """post: True"""')
    crosshair: Command = [PEERS / "bin/crosshair", "check", written(scratch / "f.py", contract)]
    assert b"AssertionError" in subprocess.run(crosshair, capture_output=True, check=False).stdout
    ours, theirs = in_turn([*OCFIND, source, "--safety", "assert"], crosshair, rounds=11)
    yield "funprint, beside `crosshair check`", str(ours), str(theirs), faster(ours, theirs)


def spacer(scratch: Path) -> Iterator[Row]:
    sources = functions_of(ROOT / "fixtures/python/core.py")
    for name, loop in FUNCTIONS.items():
        ocfind: Command = [*OCFIND, written(scratch / "f.py", sources[name]), "--safety", "assert"]
        clauses = written(scratch / "f.smt2", loop.clauses())
        z3: Command = [PEERS / "bin/z3", f"-T:{SPACER_SECONDS}", clauses]
        verdict = subprocess.run(z3, capture_output=True, text=True, check=False).stdout.strip()
        assert verdict in ("sat", "timeout", "unknown"), f"{name}: {verdict}"
        if verdict == "sat":
            ours, theirs = in_turn(ocfind, z3)
            yield f"`{name}`, beside Spacer", str(ours), str(theirs), faster(ours, theirs)
        else:
            yield f"`{name}`, beside Spacer", str(in_turn(ocfind)[0]), verdict, ""


def cases(scratch: Path) -> Iterator[Row]:
    timings = {}
    for path in sorted((ROOT / "fixtures/python").glob("*.py")):
        flags = re.findall(r"^# flags:(.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
        for name, source in functions_of(path).items() if flags else ():
            command: Command = [*OCFIND, written(scratch / "f.py", source), *shlex.split(flags[0])]
            timings[path, name] = in_turn(command, rounds=3)[0]
    slowest = sorted(timings.items(), key=lambda item: -item[1].seconds)[:3]
    names = ", ".join(f"`{name}`" for (_, name), _ in slowest)
    times = ", ".join(str(timing) for _, timing in slowest)
    yield f"The slowest of {len(timings)} fixtures: {names}", times, "", ""


def lint_of(title: str, folder: Path) -> Iterator[Row]:
    ruff: Command = [PEERS / "bin/ruff", "check", "--no-cache", "--isolated", "--quiet", folder]
    # No function has this name, so each file is read and parsed, and nothing is analysed.
    parse: Command = [*OCFIND, folder, "--safety", "assert", "--function", "0"]
    cached: Command = [*OCFIND[:2], "--cache-dir", folder.with_name("cache"), folder]
    once(cached)
    commands: list[Command] = [[*OCFIND, folder], cached, parse, [*ruff, "--output-format=concise"]]
    *ours, theirs = in_turn(*commands, rounds=3)
    for work, timing in zip(
        (f"Lint of {title}", "The same, cached", "Parsing alone"), ours, strict=True
    ):
        ratio = f"{timing.seconds / theirs.seconds:.2g} times its time"
        yield f"{work}, beside ruff", f"{timing}, {timing.megabytes:.0f} MB", str(theirs), ratio


def copied(source: Path, target: Path, *left_out: str) -> Path:
    """Only Python files, and outside any folder that a tool would skip."""
    for path in source.rglob("*.py"):
        inside = path.relative_to(source)
        if not {"site-packages", *left_out} & set(inside.parts):
            (target / inside).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target / inside)
    return target


def stdlib(scratch: Path) -> Iterator[Row]:
    folder = copied(STDLIB, scratch / "lib", "test", "tests", "idle_test")
    yield from lint_of("the standard library without its tests", folder)


def copy_of_sympy(scratch: Path) -> Path:
    return copied(next(PEERS.glob("lib/*/site-packages/sympy")), scratch / "sympy")


def sympy(scratch: Path) -> Iterator[Row]:
    yield from lint_of("sympy", copy_of_sympy(scratch))


def hook(scratch: Path) -> Iterator[Row]:
    files = sorted(copy_of_sympy(scratch).rglob("*.py"))[::HOOK_STRIDE]
    timings = sorted((once([*OCFIND, path]) for path in files), key=lambda it: it.seconds)
    work = f"One of {len(files)} files of sympy, with its imports: median, worst"
    yield work, f"{timings[len(files) // 2]}, {timings[-1]}", "", ""


def assertions(scratch: Path) -> Iterator[Row]:
    command: Command = [*OCFIND, copied(STDLIB, scratch / "lib"), "--safety", "assert"]
    report = subprocess.run([*command, "--format", "json"], capture_output=True, check=False)
    exact = [result["exact"] for result in json.loads(report.stdout)["results"]]
    timing = once(command)
    work = "`--safety assert` on the standard library with its tests"
    yield work, f"{timing}, {timing.megabytes:.0f} MB", "", f"{sum(exact)} of {len(exact)} exact"


def edit(scratch: Path) -> Iterator[Row]:
    texts = {path: path.read_text(encoding="utf-8") for path in sorted(STDLIB.glob("*.py"))}
    path = min(texts, key=lambda it: abs(texts[it].count("\n") - 2000))
    pipe = subprocess.PIPE
    server = subprocess.Popen([*OCFIND[:2], "--server"], stdin=pipe, stdout=pipe)

    def exchange(method: str, parameters: object, awaited: bytes, **more: int) -> float:
        assert server.stdin and server.stdout
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": parameters, **more})
        start, reply = time.perf_counter(), b""
        server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        server.stdin.flush()
        while awaited not in reply:
            length = int(server.stdout.readline().split()[1])
            reply = server.stdout.read(length + 2)
        return time.perf_counter() - start

    exchange(
        "initialize", {"capabilities": {}, "processId": None, "rootUri": None}, b"result", id=1
    )
    exchange("initialized", {}, b"")
    # The library itself may lie in a folder that is excluded, where nothing would be linted.
    uri = (copied(STDLIB, scratch / "lib", "test") / path.name).as_uri()
    opened = {"uri": uri, "languageId": "python", "version": 0, "text": texts[path]}
    exchange("textDocument/didOpen", {"textDocument": opened}, b"publishDiagnostics")
    times = []
    for version in range(1, 22):
        change = {
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"text": f"edited = {version}\n{texts[path]}"}],
        }
        times.append(exchange("textDocument/didChange", change, b"publishDiagnostics"))
    server.kill()
    lines = texts[path].count("\n")
    work = f"From an edit to diagnostics, in `{path.name}` ({lines:,} lines)"
    yield work, str(Timing(statistics.median(times), 0)), "", ""


def scaling(scratch: Path) -> Iterator[Row]:
    def files(count: int) -> Command:
        for index in range(count):
            written(scratch / f"{count}/{index}.py", (ROOT / "fixtures/python/lint.py").read_text())
        return [*OCFIND, scratch / str(count)]

    def repeating(*lines: str) -> Callable[[int], Command]:
        def command(count: int) -> Command:
            body = "\n    ".join(["def f(n):", "i = 0", *lines * count, "assert i != n"])
            return [*OCFIND, written(scratch / f"{count}.py", body), "--safety", "assert"]

        return command

    for what, command in {
        "files": files,
        "branches in a row": repeating("if ready():", "    i += 1"),
        "loops in a row": repeating("j = n", "while j > 0:", "    j -= 1", "    i += 1"),
    }.items():
        few, many = in_turn(command(50), command(500))
        ratio = f"{many.seconds / few.seconds:.1f} times the time"
        yield f"500 {what}, beside 50", str(many), str(few), ratio


def plain(scratch: Path) -> Iterator[Row]:
    judge = ROOT.parent / "shared/judge"
    if not judge.exists():
        return
    sys.path.append(str(judge))
    writer = __import__("programs").Writer
    timings = []
    for seed in range(1000):
        source = writer("plain", random.Random(f"plain{seed}")).function("f")
        timings.append(once([*OCFIND, written(scratch / "f.py", source), "--safety", "assert"]))
    timings.sort(key=lambda it: it.seconds)
    work = "1,000 random programs with one counter: median, 99th percentile"
    yield work, f"{timings[500]}, {timings[989]}", "", ""


def main(wanted: list[str]) -> None:
    os.environ.pop("OCFIND_NO_CACHE", None)
    if "OCFIND" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    if not (PEERS / "bin/z3").exists():
        subprocess.run([sys.executable, "-m", "venv", PEERS], check=True)
        subprocess.run([str(PEERS / "bin/pip"), "install", "--quiet", *PACKAGES], check=True)
    print("| Work | ocfind | Other | Ratio |\n|---|---|---|---|")
    for measure in (funprint, spacer, cases, stdlib, sympy, hook, assertions, edit, scaling, plain):
        if not wanted or measure.__name__ in wanted:
            with tempfile.TemporaryDirectory() as scratch:
                for row in measure(Path(scratch)):
                    print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
