"""Usage: mutants.py BINARY KIND SECONDS. Feeds the binary damaged fixtures.

KIND is py, oca, pad or ltl. Every input must get a result or an error: no panic and no hang. The
batches are seeded by their number, and the first always runs, so 0 seconds is a fixed quick test.
"""

import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FIXTURES = Path(__file__).parents[2] / "fixtures"
FORMULAS = ["G (line7 -> F line5)", "!line6 U (exit | X line4)", 'G F "line4" <-> line3 R true']
ODD = [*"()[]{}:,|!-*\n\t\\'\"#é≥\0", "0", "-1", "9" * 40, "not ", "    ", "yield ", "await "]
ALL_CHECKS = ["--safety", "assert,raise,index,zero-division", "--termination"]
BATCH = 40


def originals(kind):
    if kind == "ltl":
        return FORMULAS
    texts = [path.read_text(encoding="utf-8") for path in sorted(FIXTURES.rglob(f"*.{kind}"))]
    separator = {"py": "\n\n\n", "pad": "\n", "oca": "\0"}[kind]
    return [part for text in texts for part in text.split(separator) if part.strip()]


def tokens(text):
    return re.findall(r"\w+|\n *|.", text)


def mutant(pick, texts):
    """Swapping words for words and moving lines keeps many mutants valid, so that they are solved."""
    text, donor = pick.choice(texts), pick.choice(texts)
    for _ in range(pick.randint(1, 3)):
        roll = pick.random()
        split = tokens if roll < 0.7 else lambda it: it.splitlines(keepends=True)
        parts, spare = split(text) or [""], split(donor)
        at = pick.randrange(len(parts))
        if roll < 0.1:
            parts[at] = pick.choice(ODD) * pick.choice([1, 1, 1, 300])
        elif roll < 0.7:
            alike = [it for it in [*parts, *spare] if it.isalnum() == parts[at].isalnum()]
            parts[at] = pick.choice(alike)
        else:
            parts[at : at + pick.randint(0, 1)] = pick.sample(spare, pick.randint(0, 1))
        text = "".join(parts)
    return text


def commands(kind, mutants, folder):
    if kind == "ltl":
        return [[FIXTURES / "funprint.py", f"--ltl= {it.replace(chr(0), '')}"] for it in mutants]
    paths = [Path(folder, f"{index}.{kind}") for index in range(len(mutants))]
    for path, text in zip(paths, mutants, strict=True):
        path.write_text(text, encoding="utf-8")
    questions = {"py": [["-v"], ALL_CHECKS], "oca": [["--ltl", "G true & F X true"]], "pad": [[]]}
    labelled = [["--safety", "bad"], ["--cobuchi", "line4"]] if kind == "oca" else []
    return [[*paths, *flags] for flags in questions[kind] + labelled]


def main(binary, kind, seconds):
    texts, deadline = originals(kind), time.monotonic() + seconds
    for seed in itertools.count():
        pick = random.Random(seed)
        mutants = [mutant(pick, texts) for _ in range(BATCH)]
        with tempfile.TemporaryDirectory() as folder:
            for arguments in commands(kind, mutants, folder):
                command = [binary, "--isolated", "--format=json", "--budget=50000", *arguments]
                done = subprocess.run(command, capture_output=True, timeout=120, check=False)
                assert done.returncode in (0, 1, 2), (seed, done.stderr)
                for error in json.loads(done.stdout)["errors"]:
                    culprit = Path(error["file"] or folder)
                    assert "internal" not in error["message"], (seed, error, culprit.read_text())
        if time.monotonic() > deadline:
            return print(f"{(seed + 1) * BATCH} mutants of {kind}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
