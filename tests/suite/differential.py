"""Usage: differential.py BINARY FIRST_SEED COUNT. Holds regions of random functions against runs.

Each function is also asked about with a budget so small that the analysis is cut short.
"""

import itertools
import random
import sys
import tempfile
from pathlib import Path

from regions import contains, results

QUESTIONS = {
    "--safety assert": {"assert"},
    "--termination": {"hang"},
    "--safety assert,zero-division --termination": {"assert", "zero", "hang"},
}
BUDGETS = ["400000", "12000"]
ENDS = {AssertionError: "assert", ZeroDivisionError: "zero", ValueError: "other"}

VALUES = [
    *["0", "1", "3", "-2", "7", "a", "b", "a", "b"],
    *["a - b", "2 * b + 1", "a // 2", "b % 3", "min(a, 4)", "abs(b)"],
]
TESTS = [
    *["{x} < {value}", "{x} > {value}", "{x} != {value}", "{x} >= {value}"] * 3,
    *["{x} == {value}", "{x} % 2 == 0", "{x} % 3", "{x} % 8 != 5", "i < j", "{x} % b == 1"],
    *["coin()", "{x}"],
]
STEPS = [
    *["{x} += 1", "{x} -= 1", "{x} += 2", "{x} -= 3"] * 4,
    *["{x} += b", "{x} -= a", "{x} += b - 1", "{x} = {value}", "{x} //= 2", "{x} *= 2"],
    *["i, j = j, i", "i += j", "{x} = -{x}", "{x} %= 5", "{x} = {x} // b"],
]
RANGES = ["{value}", "{value}, {value}, 2", "0, a, b", "{value}, 0, -3", "i"]


def fill(pick, forms):
    text = pick.choice(forms).replace("{x}", pick.choice("iiij"))
    while "{value}" in text:
        text = text.replace("{value}", pick.choice(VALUES), 1)
    return text


def block(pick, depth, kinds):
    for kind in kinds:
        inner = ["step", "step", "if", "assert", "leave", "while", "for"][: 7 if depth < 2 else 2]
        body = [pick.choice(inner) for _ in range(pick.randint(0, 2))]
        if kind == "step":
            yield fill(pick, STEPS)
        elif kind == "assert":
            yield f"assert {fill(pick, TESTS)} or {fill(pick, TESTS)}"
        elif kind == "leave":
            yield f"if {fill(pick, TESTS)}: {pick.choice(['break', 'continue', 'return'])}"
        else:
            head = f"k in range({fill(pick, RANGES)})" if kind == "for" else fill(pick, TESTS)
            yield f"{kind} {head}:"
            yield from [] if kind == "if" else ["    turn()"]
            yield from ("    " + line for line in block(pick, depth + 1, [*body, "step"]))


def function(seed):
    pick = random.Random(seed)
    start = [fill(pick, ["i = {value}"]), fill(pick, ["j = {value}"])]
    loops = pick.choice([["while"], ["while"], ["for"], ["while", "while"], ["for", "while"]])
    lines = [*start, *block(pick, 0, [*loops, "assert"])]
    return f"def f{seed}(a: int, b: int):\n" + "".join(f"    {line}\n" for line in lines)


class Cut(Exception):
    pass


class Runner:
    """Runs a function once, with a limit on its turns and a seeded `coin`."""

    def __init__(self, source):
        names = {"turn": self.turn, "coin": self.coin}
        exec(source, names)
        self.function = names[source[4 : source.index("(")]]

    def turn(self):
        self.turns -= 1
        if self.turns < 0:
            raise Cut

    def coin(self):
        self.has_guessed = True
        return self.pick.random() < 0.5

    def end(self, point, seed, turns):
        self.turns, self.pick, self.has_guessed = turns, random.Random(seed), False
        try:
            self.function(**point)
        except Cut:
            return "hang"
        except tuple(ENDS) as error:
            return ENDS[type(error)]
        return "return"

    def contradicts(self, point, seed, violations, is_safe):
        """A run that was cut short counts only if it has had far longer, and has not guessed."""
        for turns in (100, 5000):
            end = self.end(point, seed, turns)
            if (end not in violations) == is_safe:
                return None
            if end != "hang":
                return end
        return None if self.has_guessed else end


def objections(source, answers):
    runner = Runner(source)
    for a, b in itertools.product([-5, -2, -1, 0, 1, 2, 3, 4, 6, 9], [-3, -1, 0, 1, 2, 3, 5]):
        point = {"a": a, "b": b}
        claims = {}
        for question, answer in answers:
            sides = [side for side in ("holds", "fails") if contains(answer[side], point)]
            if answer["exact"] and len(sides) != 1:
                yield f"{question} is called exact, but {point} is in {sides}"
            claims |= {(question, side): answer[side] for side in sides}
        for (question, side), region in claims.items():
            for seed in range(4 if "coin" in source else 1):
                if end := runner.contradicts(point, seed, QUESTIONS[question], side == "holds"):
                    yield f"{question}: {side} `{region}`, but at {point} a run ends in {end}"


def main(binary, first, count):
    sources = {f"f{seed}": function(seed) for seed in range(first, first + count)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.py")
        path.write_text("\n".join(sources.values()))
        asked = itertools.product(QUESTIONS, BUDGETS)
        reports = [(it, results(binary, path, [*it.split(), "--budget", b])) for it, b in asked]
    assert sum(answer["exact"] for answer in reports[0][1].values()) > count / 2
    for name, source in sources.items():
        answers = [(question, report[name]) for question, report in reports if name in report]
        if objection := next(objections(source, answers), None):
            yield f"{objection}\n{source}"


if __name__ == "__main__":
    sys.exit("\n".join(main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))) or None)
