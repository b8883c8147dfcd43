"""Times projects of shapes that could make following calls run away, at a size and at ten times that.

    python3 benches/shapes.py [SHAPE]...

Each is linted, and asked for its preconditions. $OCFIND names the binary.
"""

import os
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from census import ROOT

OCFIND = [os.environ.get("OCFIND", str(ROOT / "target/release/ocfind")), "--isolated", "--no-cache"]
SIZE = 100
CPU_SECONDS = 30

# The text of each file by its name. The first is the one that is analysed.
Files = dict[str, str]


def repeat(template: str, size: int) -> str:
    """The template once for each `i` below `size`. `j` is the next, and `k` lies far off."""
    return "".join(template.format(i=i, j=(i + 1) % size, k=i * 7 % size) for i in range(size))


def deep_calls(size: int) -> Files:
    links = "".join(f"def f{i}(xs, n):\n    return f{i + 1}(xs, n + 1)\n" for i in range(size))
    return {"m.py": f"{links}def f{size}(xs, n):\n    return xs[n]\n"}


def circular_calls(size: int) -> Files:
    one = "def f{i}(n):\n    return 1 if n <= 0 else f{j}(n - 1) + f{k}(n - 2)\n"
    return {"m.py": repeat(one, size)}


def imports(size: int) -> Files:
    others = {
        f"m{i}.py": f"class C{i}:\n    def g(self, n):\n        return 1 // n\n"
        for i in range(size)
    }
    uses = repeat("def f{i}(it, n):\n    return m{i}.C{i}().g(n + 1) + it.g(n)\n", size)
    return {"m.py": repeat("import m{i}\n", size) + uses, **others}


def star_imports(size: int) -> Files:
    others = {
        f"m{i}.py": f"from m{i + 1} import *\ndef g{i}(n):\n    return 1 // n\n"
        for i in range(size)
    }
    return {
        "m.py": "from m0 import *\n" + repeat("def f{i}():\n    return g{i}(1)\n", size),
        **others,
    }


def wide_class(size: int) -> Files:
    fields = repeat("        self.a{i} = [{i}]\n", size)
    methods = repeat(
        "    def f{i}(self, n):\n        return self.a{i}[n % 2 - 1] + self.g{i}()\n", size
    )
    helpers = repeat("    def g{i}(self):\n        return self.a{j}.pop()\n", size)
    return {"m.py": f"class A:\n    def __init__(self):\n{fields}{methods}{helpers}"}


def many_heirs(size: int) -> Files:
    base = "class A:\n    def g(self, n):\n        return n\n"
    heir = "class B{i}(A):\n    def g(self, n):\n        return super().g(n) // self.h{i}(n)\n"
    return {"m.py": base + repeat(heir + "    def h{i}(self, n):\n        return n - 1\n", size)}


def deep_inheritance(size: int) -> Files:
    heir = "class A{}(A{}):\n    def g(self, n):\n        return super().g(n) // (n - 1)\n"
    root = "class A0:\n    def g(self, n):\n        return n\n"
    return {"m.py": root + "".join(heir.format(i + 1, i) for i in range(size))}


def dispatch_table(size: int) -> Files:
    handlers = repeat("def f{i}(name, n):\n    return TABLE[name](name, 1 // n)\n", size)
    return {"m.py": handlers + "TABLE = {" + repeat("'{i}': f{i}, ", size) + "}\n"}


def deep_recursion(size: int) -> Files:
    one = "def f{i}(n):\n    return n if n > 10**6 else f{i}(n + 1) + f{i}(n + 2)\n"
    return {"m.py": repeat(one, size)}


def failing_places(size: int) -> Files:
    return {
        "m.py": "def f(xs, n):\n"
        + repeat("    if n == {i}:\n        return xs[len(xs) + {i}]\n", size)
    }


SHAPES: list[Callable[[int], Files]] = [
    deep_calls,
    circular_calls,
    imports,
    star_imports,
    wide_class,
    many_heirs,
    deep_inheritance,
    dispatch_table,
    deep_recursion,
    failing_places,
]


def seconds(files: Files, options: list[str]) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, encoding="utf-8")
        command = [*OCFIND, next(iter(files)), *options]
        child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        resource.prlimit(child.pid, resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
        usage = os.wait4(child.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime


def main(wanted: list[str]) -> None:
    print(
        "| Shape | Lint | Ten times the size | Preconditions | Ten times the size |\n|---|---|---|---|---|"
    )
    for shape in SHAPES:
        if not wanted or shape.__name__ in wanted:
            runs = [
                (shape(size), options)
                for options in ([], ["--preconditions"])
                for size in (SIZE, 10 * SIZE)
            ]
            times = " | ".join(f"{seconds(*run):.2f} s" for run in runs)
            print(f"| `{shape.__name__}` | {times} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
