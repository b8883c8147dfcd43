"""Holds the printed regions of automata with large steps against a walk through their configurations.

Usage: configurations.py OCFIND FIRST_SEED COUNT
"""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

# Far above what the shortest runs of these automata need.
CEILING = 6000
# A region must not mistake these for its own names.
NAMES = ["x", "x", "i", "k1", "any", "range"]


def random_edges(pick, name):
    sign = pick.choice(["+", "-", "++-"])

    def operation():
        if pick.random() < 0.2:
            return pick.choice(["=", ">="]), pick.choice([name, pick.randrange(600)])
        return pick.choice(sign), pick.randrange(70, 200)

    edges = [(pick.randrange(3), *operation(), pick.randrange(3)) for _ in range(6)]
    return [("start", "+", 1000 * (sign == "-"), 0), *edges, (pick.randrange(3), "=", name, "bad")]


def reaches_bad(edges, value):
    seen, pending = set(), [("start", 0)]
    while pending:
        state, counter = pending.pop()
        for source, symbol, operand, target in edges:
            operand = value if isinstance(operand, str) else operand
            after = counter + {"+": operand, "-": -operand}.get(symbol, 0)
            passes = {"=": counter == operand, ">=": counter >= operand}.get(symbol, 0 <= after <= CEILING)
            if source == state and passes and (target, after) not in seen:
                if target == "bad":
                    return True
                seen.add((target, after))
                pending.append((target, after))
    return False


def check(binary, path, seed):
    """Says whether the region has an `any(...)`."""
    pick = random.Random(seed)
    name, least = pick.choice(NAMES), pick.choice([0, 0, 300])
    edges = random_edges(pick, name)
    lines = [f"parameters {name}", f"assume {name} >= {least}", "initial start", "bad -> bad"]
    path.write_text("\n".join(lines + [f"{a} -> {b}: {symbol}{operand}" for a, symbol, operand, b in edges]))
    output = subprocess.run([binary, path, "--safety", "bad", "--format", "json"], capture_output=True, check=False)
    answer = json.loads(output.stdout)["results"][0]
    assert answer["exact"], (seed, answer)
    shown = [answer[side][name] for side in ("example", "counterexample") if answer[side]]
    sides = {side: compile(answer[side], side, "eval") for side in ("holds", "fails")}
    for value in [*pick.sample(range(1200), 25), *shown]:
        fails = reaches_bad(edges, value)
        for side, expected in (("holds", not fails), ("fails", fails)):
            assert eval(sides[side], {name: value}) == (expected and value >= least), (seed, value, answer)
    for side, example in (("holds", "example"), ("fails", "counterexample")):
        assert answer[side] == "False" or eval(sides[side], dict(answer[example])), (seed, answer)
    return " for " in answer["fails"]


if __name__ == "__main__":
    binary, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    with tempfile.TemporaryDirectory() as folder:
        searches = [check(binary, Path(folder, "random.oca"), seed) for seed in range(first, first + count)]
    assert any(searches), "no region had an any(...)"
