"""Asks the binary for regions, and evaluates them."""

import builtins
import json
import math
import subprocess
from types import SimpleNamespace

CALLABLE = {name: getattr(builtins, name) for name in ["len", "abs", "min", "max", "any", "all", "range"]}
CALLABLE |= {"gcd": math.gcd, "lcm": math.lcm}


def results(binary, path, flags):
    command = [binary, "--isolated", "--format", "json", str(path), *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode < 2, done.stderr
    return {result["name"]: result for result in json.loads(done.stdout)["results"]}


def contains(region, point):
    """`point` is keyed as `parameters` are: `n`, `len(xs)`, `self.size`, `n is None`."""
    names = {"__builtins__": CALLABLE}
    for key, value in sorted(point.items(), key=lambda item: item[0].endswith(" is None")):
        if key.startswith("len("):
            key, value = key[4:-1], range(value)
        elif key.endswith(" is None"):
            key = key.removesuffix(" is None")
            if not value and (key in point or f"len({key})" in point):
                continue
            value = None if value else 1
        owner, _, attribute = key.rpartition(".")
        scope = vars(names.setdefault(owner, SimpleNamespace())) if owner else names
        scope[attribute] = value
    return bool(eval(region, names))
