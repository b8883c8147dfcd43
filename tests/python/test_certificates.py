"""Z3 reads the formula of `--emit smt2`, and agrees with exploring the configurations."""

import itertools
import random

import pytest
import z3

OPERATIONS = ["+1", "+3", "-1", "-2", "+x", "-x", "+y", "-y", "=0", "=5", "=x", "=y", ">=x", ">=y"]
# Far above what the shortest runs of these small automata need.
CEILING = 120
LAST = 3
VALUATIONS = [{"x": x, "y": y} for x, y in itertools.product([0, 1, 2, 3, 6], repeat=2)]


def successors(edges, valuation, state, counter):
    for source, operation, target in edges:
        symbol, operand = operation[:-1], operation[-1]
        value = valuation[operand] if operand in valuation else int(operand)
        after = {"+": counter + value, "-": counter - value}.get(symbol, counter)
        passes = {"=": counter == value, ">=": counter >= value}.get(symbol, after >= 0)
        if source == state and passes:
            yield target, after


def later(edges, valuation, start):
    """The configurations that one step or more leads to."""
    seen, pending = set(), [start]
    while pending:
        fresh = set(successors(edges, valuation, *pending.pop())) - seen
        seen |= fresh
        pending += [each for each in fresh if each[1] <= start[1] + CEILING]
    return seen


def keeps_visiting_last(edges, valuation):
    visits = sorted(each for each in later(edges, valuation, (0, 0)) if each[0] == LAST)
    steps = [edge for edge in edges if not edge[1].startswith("=")]
    if visits and any(each >= visits[-1] for each in later(steps, valuation, visits[-1])):
        return True
    return any(visit in later(edges, valuation, visit) for visit in visits)


def automaton_that_varies(seed):
    """Random edges, with valuations that have a run through the last state and that have none."""
    pick = random.Random(seed)
    while True:
        pairs = [(state, state + 1) for state in range(LAST)]
        pairs += [(pick.randint(0, LAST), pick.randint(0, LAST)) for _ in range(4)]
        edges = [(source, pick.choice(OPERATIONS), target) for source, target in pairs]
        sides = {True: [], False: []}
        for valuation in pick.sample(VALUATIONS, 8):
            sides[keeps_visiting_last(edges, valuation)].append(valuation)
        if all(sides.values()):
            return edges, sides


def is_satisfiable(script, valuation):
    solver = z3.Solver()
    solver.from_string(script)
    solver.add(*(z3.Int(name) == value for name, value in valuation.items()))
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


@pytest.fixture
def emit(ocfind, tmp_path):
    def run(lines, *flags):
        (tmp_path / "machine.oca").write_text("\n".join(lines) + "\n")
        done = ocfind("machine.oca", *flags, "--emit", "smt2")
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_exploration(emit, seed):
    edges, sides = automaton_that_varies(seed)
    lines = [f"q{source} -> q{target}: {operation}" for source, operation, target in edges]
    script = emit(["parameters x, y", "initial q0", *lines], "--cobuchi", f"q{LAST}")
    for has_run, valuations in sides.items():
        for valuation in valuations[:2]:
            assert is_satisfiable(script, valuation) == has_run, (edges, valuation)


def test_a_plateau_reaches_the_multiples_of_a_gcd(emit):
    lines = ["parameters x, y, mod", "initial a", "a -> a: +x", "a -> a: -y", "a -> bad: =mod"]
    script = emit([*lines, "bad -> bad: +0"], "--safety", "bad")
    reached = [n for n in range(9) if is_satisfiable(script, {"x": 12, "y": 20, "mod'": n})]
    assert reached == [0, 4, 8]


def test_keeps_to_the_assumption(emit):
    lines = ["parameters x", "initial a", "a -> a: +2", "a -> bad: =x", "bad -> bad: +0"]
    script = emit(lines, "--safety", "bad", "--assume", "x % 3 == 1")
    assert [x for x in range(12) if is_satisfiable(script, {"x": x})] == [4, 10]
