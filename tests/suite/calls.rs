//! Answers across calls, classes and files: what is followed, and what must stay open.

use serde_json::Value;

use crate::project::Project;

const EVERYTHING: [&str; 3] = ["--safety", "all", "--termination"];

fn result(project: &Project, file: &str, function: &str) -> Value {
    let report = project.json(&[&[file, "--function", function], &EVERYTHING[..]].concat());
    report["results"][0].clone()
}

fn regions(files: &[(&str, &str)]) -> (String, String) {
    let found = result(&Project::with(files), files[0].0, "f");
    let region = |side: &str| found[side].as_str().unwrap().to_owned();
    (region("holds"), region("fails"))
}

/// Some call of each `f` goes wrong in CPython.
#[test]
fn what_may_go_wrong_is_not_proved_safe() {
    for source in [
        "def f(n): return f(n)",
        "def f(d): return d['a'] % d['b']",
        "def f(grid): return grid and grid[0][9]",
        "def f(xs): return [x ** -1 for x in xs]",
        "def f(items):\n if items != []: return items[-1]",
        "def f(text):\n if text != '': return text[-1]",
        "def f(pairs):\n for a, b in pairs: pass",
        "def f(rows): return sorted(rows, key=lambda row: row[1])",
        "def g(x): return 1 // x\ndef f(xs): return list(map(g, xs))",
        "def g():\n while True: yield 1\ndef f(): return list(g())",
        "import itertools\ndef f(): return sum(itertools.count())",
        "import functools\n@functools.cache\ndef f(n): return f(n + 1)",
        "def wrap(g):\n def h(): assert False\n return h\n@wrap\ndef g(): pass\ndef f(): g()",
        "if c:\n def g(): pass\nelse:\n def g(): assert False\ndef f(): g()",
        "def run(g): g()\ndef f(xs: list):\n if xs:\n  run(xs.clear)\n  return xs[0]",
        "def f(backlog):\n xs = [1]\n backlog.info(xs)\n return xs[0]",
        "class LookupError(Exception): pass\ndef f(xs: list):\n try: xs[0]\n except LookupError: pass",
        "def f(xs: list):\n if xs: print(end=str(xs[0]), *[xs.pop()])",
        "def f():\n t = [[0] * 2 for _ in range(2)]\n t[0].pop()\n return t[0][1]",
        "def f():\n t = [[0], [0]]\n for row in t: row.clear()\n return t[0][0]",
        "N = 1\nclass C:\n N = 0\n def g(self, n=N): return 1 // n\ndef f(): C().g()",
        "class C:\n def __add__(self, o): assert False\ndef f(): C() + 1",
        "class C:\n def __enter__(self): assert False\ndef f():\n with C(): pass",
        "class A:\n def g(self): pass\nclass B(A):\n def g(self): assert False\ndef f(a: A): a.g()",
        "def again(): raise\ndef f():\n try: 1 // 0\n except ZeroDivisionError: again()",
        "def f(n: int): assert int(n / 1) == n",
        "def f(xs):\n for _ in xs: list(map(xs.append, [1]))",
        "def f(n):\n if n: u = 1\n def g():\n  nonlocal u\n h(g)\n return u",
        "def f(xs, flag):\n ys = []\n for _ in xs: (ys if flag else xs).append(1)",
        "class P:\n def g(self): assert False\ndef f(a: P = None): (a or P()).g()",
        "class P:\n def g(self): assert False\ndef f(ps: list[P]):\n for p in ps: p.g()",
        "def g(n): 1 // n\nTABLE = {'a': g}\ndef f(n): TABLE['a'](n)",
        "class Z:\n def __init__(self, n): 1 // n\ndef f(): list(map(Z, [0]))",
        "import dataclasses as d\n@d.dataclass\nclass G:\n n: int = d.field(default_factory=lambda: 1 // 0)\ndef f(): G()",
        "def wrap(g): return lambda n: g(1 // n)\n@wrap\ndef g(n): pass\ndef f(): g(0)",
        "class R:\n def __h(self): assert False\n def g(self): self.__h()\nclass S(R):\n def __h(self): pass\ndef f(): S().g()",
        "class C:\n def __next__(self): assert False\nclass I:\n def __iter__(self): return C()\ndef f():\n for _ in I(): pass",
        "class Z:\n def __init__(self): assert False\ndef f():\n for c in [Z]: c()",
        "class Z:\n def __init__(self): assert False\ndef f(a): (Z if a else list)()",
        "class Z:\n def __init__(self): assert False\ndef f(a):\n c = list\n if a: c = Z\n c()",
        "class Z:\n def __init__(self): assert False\ndef g(a):\n if a: return Z\n return list\ndef f(a): g(a)()",
        "class Z:\n def __call__(self): assert False\ndef f(): {'a': Z()}['a']()",
        "class A:\n def g(self): pass\ndef h(self): assert False\nA.g = h\ndef f(): A().g()",
        "class A:\n def g(self): pass\nclass B:\n def g(self): assert False\ndef f():\n a = A()\n a.__class__ = B\n a.g()",
        "import itertools\ndef g(xs):\n for _ in xs: pass\ndef f(): g(itertools.count())",
        "import itertools\ndef g(): return itertools.count()\ndef f(): return list(g())",
        "import itertools\nIDS = itertools.count()\ndef f():\n for _ in IDS: pass",
        "class C:\n def __lt__(self, o): assert False\ndef f(): sorted([C(), C()])",
        "class C:\n def __gt__(self, o): assert False\ndef f(): max(C(), C())",
        "class C:\n def __hash__(self): assert False\ndef f(): hash(C())",
        "import functools\n@functools.cache\ndef g(a, b):\n for x in a: b.append(x)\ndef f(xs: list): g(xs, xs)",
    ] {
        assert_ne!(regions(&[("m.py", source)]).0, "True", "{source}");
    }
}

#[test]
fn code_that_no_call_names_is_not_taken_to_be_safe() {
    let source = include_str!("../../fixtures/unseen.py");
    let project = Project::with(&[("m.py", source)]);
    let comments = source.lines().filter_map(|line| line.strip_prefix("# "));
    for (name, claim) in comments.filter_map(|it| it.split_once(" in: ")?.0.split_once(" is ")) {
        let side = if claim == "unsafe" { "holds" } else { "fails" };
        assert_ne!(result(&project, "m.py", name)[side], "True", "{name}");
    }
}

#[test]
fn classes_in_other_files_may_supply_the_code_that_runs() {
    let base = "class Base:\n limit = 1\n def size(self): pass\n def save(self): pass\n\
        class Empty:\n def size(self): assert False\n\
        class Box:\n @property\n def first(self): assert False\n def take(self): assert False\n";
    let heirs = "from a import *\nclass Mixed(Empty, Base): pass\n\
        class Computed(Base):\n @property\n def limit(self): assert False\n";
    for user in [
        "from a import Base\ndef f(it: Base): it.size()",
        "from a import Base\ndef f(it: Base): it.limit",
        "from a import Box\ndef f(boxes): return [box.first for box in boxes]",
        "import a\ndef f(boxes):\n for box in boxes: box.take()",
    ] {
        assert_ne!(regions(&[("m.py", user), ("a.py", base), ("b.py", heirs)]).0, "True", "{user}");
    }
}

/// Some call of each `f` returns in CPython, whatever its parameters.
#[test]
fn what_may_go_well_is_not_proved_to_fail() {
    for source in [
        "N = 0\ndef g(): globals().update(N=1)\ndef f(): return 1 // N",
        "def f(): return any(enumerate(1 // (i - 1) for i in range(2)))",
        "class C:\n def __setattr__(self, k, v): super().__setattr__(k, 1)\n\
         def f():\n c = C()\n c.n = 0\n return 1 // c.n",
        "import typing\nclass P(typing.Protocol):\n def size(self): ...\ndef f(p: P): assert p.size()",
        "def f(n):\n try: return f(n)\n except RecursionError: return 0",
        "def make(n):\n def get(): return n\n return get\ndef f(): return 1 // make(1)()",
    ] {
        assert_eq!(regions(&[("m.py", source)]).1, "False", "{source}");
    }
}

#[test]
fn a_fault_that_is_not_selected_may_come_first() {
    let project = Project::with(&[("m.py", "def f(rows, n: int):\n rows[0][0]\n assert n")]);
    let found = &project.json(&["m.py", "--safety", "assert"])["results"][0];
    assert_eq!(found["fails"], "False");
}

#[test]
fn a_callee_that_was_lost_is_no_free_choice() {
    let source = "def one(): return 1\ndef f(n):\n g = one if n else (lambda: 2)\n assert g()";
    assert_eq!(result(&Project::with(&[("m.py", source)]), "m.py", "f")["complete"], false);
}

#[test]
fn a_comment_changes_no_answer() {
    let source = "N = 2  # globals()[\ndef f(xs: list): return xs[N]";
    assert_eq!(regions(&[("m.py", source)]).0, "len(xs) >= 3");
}

#[test]
fn contracts_are_preconditions() {
    let head = "import deal, icontract\nfrom typing import *\nfrom annotated_types import Gt\n\
        from pydantic import Field, PositiveInt\n";
    for signature in [
        "@icontract.require(lambda n: n > 0)\ndef f(n)",
        "@deal.pre(lambda k: k > 0)\ndef f(n)",
        "def f(n: Annotated[int, Gt(0)])",
        "def f(n: Annotated[int, Field(ge=1)])",
        "def f(n: PositiveInt)",
    ] {
        let source = format!("{head}{signature}:\n while n: n -= 1\n");
        let project = Project::with(&[("m.py", &source)]);
        assert_eq!(project.json(&["m.py", "--termination"])["results"][0]["holds"], "True");
        assert_eq!(result(&project, "m.py", "f")["holds"], "n >= 1", "{signature}");
    }
}

const SHARE: &str = "def share(n):\n    return 10 // n\n";

#[test]
fn imports_within_the_project_are_followed() {
    let call = |import: &str, callee: &str| format!("{import}\ndef f(n): return {callee}(n - 1)\n");
    let package = [("pkg/__init__.py", "from .maths import *\n"), ("pkg/maths.py", SHARE)];
    let layout = [("pyproject.toml", ""), ("src/lib/__init__.py", ""), ("src/lib/maths.py", SHARE)];
    for (file, source, others) in [
        ("script.py", call("import maths", "maths.share"), &[("maths.py", SHARE)][..]),
        ("pkg/a.py", call("from .maths import share as part", "part"), &package),
        ("pkg/a.py", call("import pkg.maths", "pkg.maths.share"), &package),
        ("pkg/a.py", call("from . import maths", "maths.share"), &package),
        ("pkg/a.py", call("from pkg import share", "share"), &package),
        ("tests/a.py", call("from lib.maths import share", "share"), &layout),
        (
            "space/a.py",
            call("from space import maths", "maths.share"),
            &[("space/maths.py", SHARE)],
        ),
    ] {
        assert_eq!(regions(&[&[(file, &*source)], others].concat()).0, "n != 1", "{source}");
    }
}

#[test]
fn a_missing_broken_or_circular_import_leaves_the_answer_open() {
    let main = ("pkg/a.py", "from .b import share\ndef f(n: int): return share(n)\n");
    for other in
        [("pkg/c.py", SHARE), ("pkg/b.py", "def share(:\n"), ("pkg/b.py", "from .a import share\n")]
    {
        let found = regions(&[main, ("pkg/__init__.py", ""), other]);
        assert_eq!(found, ("False".to_owned(), "False".to_owned()), "{other:?}");
    }
}

#[test]
fn other_files_may_override_a_method_or_set_a_constant() {
    let base =
        "PARTS = 2\nclass A:\n def step(self): return 1\n def f(self): 1 // self.step() // PARTS\n";
    let holds = |other: &str| {
        let files = [("pkg/__init__.py", ""), ("pkg/a.py", base), ("pkg/b.py", other)];
        let found = result(&Project::with(&files), "pkg/a.py", "A.f");
        (found["holds"].clone(), found["supposing"].clone())
    };
    let unrelated = holds("class B:\n    def step(self): return 0\n");
    assert_eq!(unrelated, ("True".into(), ["`A.step` is not overridden"].into()));
    assert_eq!(holds("from .a import A\nclass B(A):\n    def step(self): return 0\n").0, "False");
    for setting in [
        "a.A.step = lambda self: 0",
        "a.PARTS = 0",
        "if a: a.PARTS, b = 0, 1",
        "setattr(a, 'PARTS', 0)",
    ] {
        assert_eq!(holds(&format!("from . import a\n{setting}\n")).0, "False", "{setting}");
    }
}

#[test]
fn other_files_may_change_a_list() {
    let holds = |other: &str| {
        let main = ("pkg/a.py", "UNITS = [1, 2]\ndef f(): return UNITS[1]\n");
        regions(&[main, ("pkg/__init__.py", ""), ("pkg/b.py", other)]).0
    };
    assert_eq!(holds("from .a import UNITS\nprint(UNITS[0])\n"), "True");
    for change in ["a.UNITS.pop()", "del a.UNITS[0]", "UNITS[:] = []", "UNITS *= 0"] {
        assert_eq!(holds(&format!("from . import a\nfrom .a import UNITS\n{change}\n")), "False");
    }
}

#[test]
fn a_finding_at_a_call_shows_the_line_of_the_callee() {
    let project = Project::with(&[
        ("a.py", "from b import share\n\n\ndef f(n): share(n)\n"),
        ("b.py", SHARE),
    ]);
    let finding = &project.json(&["a.py", "--safety", "zero-division"])["diagnostics"][0];
    assert_eq!((&finding["file"], &finding["line"]), (&"a.py".into(), &4.into()));
    let labels = finding["labels"].as_array().unwrap();
    assert!(labels.iter().any(|it| it["file"] == "b.py" && it["line"] == 2), "{labels:?}");
}

#[test]
fn an_answer_names_the_calls_that_it_supposes_to_return() {
    let project =
        Project::with(&[("m.py", "def g(): log(1)\ndef f(db, n):\n db.fetch(n)\n g()\n 1 // n")]);
    let supposed = &result(&project, "m.py", "f")["supposing"];
    assert_eq!(*supposed, Value::from(["`db.fetch()` returns", "`log()` returns"]));
}

fn witness(source: &str) -> Value {
    Project::with(&[("m.py", source)]).json(&["m.py"])["diagnostics"][0]["witness"].clone()
}

#[test]
fn a_witness_says_when_its_object_was_not_built() {
    let found = witness(
        "class C:\n def __init__(self): raise ValueError\n def skip(self, data: bytes):\n  \
         pen, at = self.pen, 0\n  while at < len(data): at += data[at]\n",
    );
    assert_eq!(found["call"], r"C.skip(..., b'\x00')");
    assert_eq!(found["supposing"][0], "the first `...` is an object of the class");
}

#[test]
fn a_witness_builds_no_instance_of_a_protocol() {
    let found = witness(
        "import typing\nclass Store(typing.Protocol):\n def add(self): ...\n\
         def skip(store: Store, data: bytes):\n at = 0\n while at < len(data): at += data[at]\n",
    );
    assert_eq!(found["call"], r"skip(..., b'\x00')");
    assert_eq!(found["supposing"][0], "`...` has the attributes that the code reads");
}
