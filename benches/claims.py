"""Holds the calls that CPython makes against the regions of ocfind's answers.

`Referee.instrument` wraps the body of each function that has an answer in a `with`. On entry it
finds the region that the arguments lie in, and on exit it sees how the call ended. A call that
breaks an assumption of docs/answers.md is not judged.
"""

import ast
import builtins
import inspect
import json
import math
import os
import re
import subprocess
import sys
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from types import CodeType, MemberDescriptorType, SimpleNamespace, TracebackType
from typing import Any

from faults import CHECKS, Fault, Sources

REGION_FUNCTIONS = ["len", "abs", "min", "max", "any", "all", "range"]
REGION_NAMES = {name: getattr(builtins, name) for name in REGION_FUNCTIONS}
REGION_NAMES |= {"gcd": math.gcd, "lcm": math.lcm}
SEQUENCES = (list, tuple, str, bytes, bytearray, range, deque)
IMMUTABLE = (int, float, complex, str, bytes, tuple, range, frozenset, type(None), type)
# So many items of each list are looked at.
ITEMS_SEEN = 100
# A region that ranges over a parameter takes too long to evaluate past this.
LARGEST_RANGE = 10_000

Point = dict[str, int]


class OutsideAssumptions(Exception):
    """The answer says nothing about this call."""


@dataclass(frozen=True)
class Question:
    checks: frozenset[str]
    termination: bool = False
    options: tuple[str, ...] = ()

    def flags(self) -> list[str]:
        safety = ["--safety", ",".join(sorted(self.checks))] if self.checks else []
        return [*safety, *["--termination"] * self.termination, *self.options]


class Answer:
    """One entry of `results`."""

    def __init__(self, question: Question, result: dict[str, Any]):
        self.question = question
        self.file: str = result["file"]
        self.name: str = result["name"]
        self.line: int = result["line"]
        self.parameters: list[str] = result["parameters"]
        self.is_exact: bool = result["exact"]
        self.regions: dict[str, str] = {side: result[side] for side in ("holds", "fails")}
        # The first release follows no call, and has no such field.
        self.supposing: list[str] | None = result.get("supposing")
        example = result["example"] or result["counterexample"] or {}
        self.flags = {name for name, value in example.items() if isinstance(value, bool)}
        self.compiled: dict[str, CodeType] = {}

    def claims_something(self) -> bool:
        return self.is_exact or any(region != "False" for region in self.regions.values())

    def supposes(self, callee: str) -> bool:
        named = re.compile(rf"(?<![\w.]){re.escape(callee)}(?![\w.])")
        return self.supposing is None or any(map(named.search, self.supposing))

    def point(self, variables: Mapping[str, object]) -> Point:
        """The value of each parameter, read without running any code of the objects."""
        point: Point = {}
        paths: dict[int, str] = {}
        for parameter in self.parameters:
            path = parameter.removesuffix(" is None").removeprefix("len(").removesuffix(")")
            value = follow(variables, path, paths)
            if parameter.endswith(" is None"):
                point[parameter] = value is None
            elif value is None and f"{path} is None" in self.parameters:
                point[parameter] = 0
            elif parameter.startswith("len("):
                if not isinstance(value, SEQUENCES) or type(value) not in SEQUENCES:
                    raise OutsideAssumptions
                if isinstance(value, deque) and value.maxlen is not None:
                    raise OutsideAssumptions
                point[parameter] = len(value)
            elif parameter in self.flags and type(value) in (*SEQUENCES, *IMMUTABLE, dict, set):
                point[parameter] = bool(value)
            elif isinstance(value, int) and type(value) in (int, bool):
                point[parameter] = value
            else:
                raise OutsideAssumptions
        for name, value in variables.items():
            note_object(value, name, paths)
        # Nor is an argument assumed to be an item of another.
        lists = (it for it in variables.values() if type(it) is list)
        if any(id(item) in paths for items in lists for item in items[:ITEMS_SEEN]):
            raise OutsideAssumptions
        return point

    def sides(self, point: Point) -> list[str]:
        """The regions that hold the point."""
        if not self.compiled:
            self.compiled = {it: compile(self.regions[it], it, "eval") for it in self.regions}
        is_large = any(abs(value) > LARGEST_RANGE for value in point.values())
        if is_large and any("range(" in region for region in self.regions.values()):
            raise OutsideAssumptions
        names = stand_ins(point)
        return [side for side, code in self.compiled.items() if eval(code, names)]


def note_object(value: object, path: str, paths: dict[int, str]) -> None:
    """Distinct arguments and attributes are assumed to be distinct objects."""
    if type(value) not in (*IMMUTABLE, bool) and paths.setdefault(id(value), path) != path:
        raise OutsideAssumptions


def follow(variables: Mapping[str, object], path: str, paths: dict[int, str]) -> object:
    name, *attributes = path.split(".")
    try:
        value = variables[name]
        for attribute in attributes:
            found = inspect.getattr_static(value, attribute)
            value = found.__get__(value) if type(found) is MemberDescriptorType else found
    except (KeyError, AttributeError, TypeError) as error:
        raise OutsideAssumptions from error
    note_object(value, path, paths)
    return value


def stand_ins(point: Point) -> dict[str, Any]:
    """Plain objects that give each parameter its value."""
    values: dict[str, object] = {}
    for parameter, number in point.items():
        if parameter.startswith("len("):
            values[parameter[4:-1]] = range(number)
        elif not parameter.endswith(" is None"):
            values[parameter] = number
    for parameter, is_none in point.items():
        if (path := parameter.removesuffix(" is None")) != parameter:
            values[path] = None if is_none else values.get(path, SimpleNamespace())
    names: dict[str, Any] = {"__builtins__": REGION_NAMES}
    for path, value in sorted(values.items()):
        *owners, last = path.split(".")
        scope = names
        for owner in owners:
            scope = getattr(scope.setdefault(owner, SimpleNamespace()), "__dict__", {})
        scope[last] = value
    return names


def run_ocfind(binary: str, arguments: list[str]) -> subprocess.CompletedProcess[str]:
    command = [binary, "--isolated", "--format", "json", *arguments]
    environment = {**os.environ, "OCFIND_NO_CACHE": "1"}
    return subprocess.run(
        command, input="", capture_output=True, text=True, env=environment, check=False
    )


def known_checks(binary: str) -> frozenset[str]:
    """The checks of `--safety` that this build has."""
    usage = (run_ocfind(binary, ["--safety", it, "-"]).returncode for it in CHECKS)
    return frozenset(check for check, status in zip(CHECKS, usage, strict=True) if status < 2)


def ask(binary: str, question: Question, paths: Iterable[object]) -> list[Answer]:
    done = run_ocfind(binary, [*question.flags(), *map(str, paths)])
    if done.returncode not in (0, 1):
        raise RuntimeError(f"exit status {done.returncode}\n{done.stderr}{done.stdout[-2000:]}")
    return [Answer(question, result) for result in json.loads(done.stdout)["results"]]


@dataclass
class Objection:
    answer: Answer
    point: Point
    side: str
    end: str
    # The fault lies in code that an operator, an attribute or a loop ran on some object.
    is_indirect: bool = False

    def __str__(self) -> str:
        answer = self.answer
        claim = f"{self.side} `{answer.regions.get(self.side, answer.regions)}`"
        asked = " ".join(answer.question.flags())
        return f"{answer.name}: {claim:.300}, but at {self.point} {self.end} ({asked})"


@dataclass
class Call:
    """One call in progress, and what the answers claim of it."""

    referee: "Referee"
    claims: list[tuple[Answer, Point, str]]

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if not self.claims or self.referee.is_cut_short:
            return
        fault = self.referee.sources.fault(error, trace) if error and trace else None
        for answer, point, side in self.claims:
            if error is None and side == "fails":
                self.referee.objections.append(Objection(answer, point, side, "it returns"))
            elif fault and self.contradicts(fault, answer, side):
                end = f"it ends with the fault `{fault.check}` on line {fault.line}"
                self.referee.objections.append(
                    Objection(answer, point, side, end, fault.is_indirect)
                )

    @staticmethod
    def contradicts(fault: Fault, answer: Answer, side: str) -> bool:
        if any(map(answer.supposes, fault.calls)) or fault.is_indirect and answer.supposing is None:
            return False
        return (fault.check in answer.question.checks) == (side == "holds")


@dataclass
class Referee:
    # How many calls of one function are judged before `seen` is cleared.
    call_limit: int
    sources: Sources = field(default_factory=Sources)
    functions: list[list[Answer]] = field(default_factory=list)
    seen: Counter[int] = field(default_factory=Counter)
    # Calls by the region that held them, or by why none did.
    tally: Counter[str] = field(default_factory=Counter)
    objections: list[Objection] = field(default_factory=list)
    # The outermost call since this was last emptied.
    first: list[Call] = field(default_factory=list)
    # The run was stopped from outside, so how its calls end means nothing.
    is_cut_short: bool = False

    NAME = "__referee__"

    def instrument(self, tree: ast.Module, file: str, answers: list[Answer]) -> None:
        """Changes the tree of a file. To run it, `NAME` must be bound to this referee."""
        self.sources.add(file, tree)
        by_place = defaultdict(list)
        for answer in filter(Answer.claims_something, answers):
            by_place[answer.name.rpartition(".")[2], answer.line].append(answer)
        for node in list(ast.walk(tree)):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                self.wrap(node, by_place[node.name, node.lineno])
        ast.fix_missing_locations(tree)

    def wrap(self, function: ast.FunctionDef | ast.AsyncFunctionDef, answers: list[Answer]) -> None:
        index = ast.Constant(len(self.functions))
        self.functions.append(answers)
        item = ast.withitem(ast.Call(ast.Name(self.NAME, ast.Load()), [index], []))
        docstring = int(ast.get_docstring(function) is not None)
        body = function.body[docstring:] or [ast.Pass()]
        function.body[docstring:] = [ast.With([item], body, lineno=function.lineno)]

    def __call__(self, index: int) -> Call:
        call = Call(self, [])
        if not self.first:
            self.first.append(call)
        if self.functions[index] and self.seen[index] < self.call_limit:
            self.seen[index] += 1
            variables = sys._getframe(1).f_locals
            for answer in self.functions[index]:
                self.locate(answer, variables, call)
        return call

    def locate(self, answer: Answer, variables: Mapping[str, object], call: Call) -> None:
        try:
            point = answer.point(variables)
            sides = answer.sides(point)
        except OutsideAssumptions:
            self.tally["outside the assumptions"] += 1
            return
        if len(sides) == 2 or answer.is_exact and not sides:
            end = "the two overlap" if sides else "the two leave a gap"
            self.objections.append(Objection(answer, point, "regions", end))
        self.tally[f"in `{sides[0]}`" if sides else "in neither region"] += 1
        call.claims += [(answer, point, side) for side in sides]
