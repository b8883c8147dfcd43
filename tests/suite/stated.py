"""Usage: stated.py BINARY FOLDER. Compares regions with the `# holds:` and `# fails:` comments."""

import ast
import itertools
import random
import re
import shlex
import sys
from pathlib import Path

from regions import contains, results


def statements(source):
    """Each function's name with the regions that the comments above it state."""
    lines = source.splitlines()
    for owner in ast.walk(ast.parse(source)):
        prefix = f"{owner.name}." if isinstance(owner, ast.ClassDef) else ""
        for node in ast.iter_child_nodes(owner):
            if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
                above = map(str.strip, reversed(lines[: node.lineno - 1]))
                comments = "\n".join(itertools.takewhile(lambda it: it.startswith("#"), above))
                stated = re.findall(r"^# (holds|fails): (?!\?)(.*)", comments, re.MULTILINE)
                yield from ((prefix + node.name, side, region) for side, region in stated)


def points(parameters, region):
    """Small values, and values beside each constant of the region."""
    pick = random.Random(0)
    constants = [] if " for " in region else [int(it) for it in re.findall(r"\b\d+\b", region)]
    for _ in range(300):
        point = {}
        for name in parameters:
            value = pick.choice([0, 0, 6, *constants]) + pick.randint(-4, 4)
            point[name] = min(abs(value), 2**62) if name.startswith("len(") else value
        yield point


def objections(binary, path):
    source = path.read_text(encoding="utf-8")
    stated = list(statements(source))
    if not stated:
        return
    flags = shlex.split(re.search(r"^# flags:(.*)", source, re.MULTILINE)[1])
    answers = results(binary, path, flags)
    for name, side, wanted in stated:
        answer = answers.get(name, {"parameters": [], "holds": "True", "fails": "False"})
        for point in points(answer["parameters"], wanted):
            if contains(answer[side], point) != contains(wanted, point):
                yield f"{path}, {name}: {side} is `{answer[side]}`, not `{wanted}`, at {point}"
                break


if __name__ == "__main__":
    paths = sorted(Path(sys.argv[2]).glob("*.py"))
    assert paths
    sys.exit("\n".join(it for path in paths for it in objections(sys.argv[1], path)) or None)
