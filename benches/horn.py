"""Functions of `fixtures/python/core.py` as Horn clauses, with their safe regions given."""

from dataclasses import dataclass


@dataclass
class Loop:
    """One loop over the counter `i`. Each field but the first is an SMT-LIB term."""

    parameters: str
    region: str
    start: str
    test: str
    step: str
    asserted_inside: str = "true"
    asserted_after: str = "true"

    def clauses(self) -> str:
        """Satisfiable if no assertion fails within the region."""
        names = [*self.parameters.split(), "i"]
        bound = " ".join(f"({name} Int)" for name in names)
        head = f"(head {' '.join(names)})"
        rules = [
            (f"{self.region} (= i {self.start})", head),
            (f"{head} {self.test} {self.asserted_inside}", f"(head {self.parameters} {self.step})"),
            (f"{head} {self.test} (not {self.asserted_inside})", "false"),
            (f"{head} (not {self.test}) (not {self.asserted_after})", "false"),
        ]
        lines = ["(set-logic HORN)", f"(declare-fun head ({'Int ' * len(names)}) Bool)"]
        lines += [f"(assert (forall ({bound}) (=> (and {a}) {b})))" for a, b in rules]
        return "\n".join([*lines, "(check-sat)"])


EVEN = "(= (mod n 2) 0)"
HUGE = str(10**30)
FUNCTIONS = {
    "funprint": Loop("x", "(<= x 1)", "x", "(>= i 0)", "(- i 1)", "(< i 2)"),
    "lands_on_zero": Loop(
        "n", f"(and (>= n 0) {EVEN})", "n", "(> i 0)", "(- i 2)", asserted_after="(= i 0)"
    ),
    "deep_failure": Loop("n", "(<= n 999999)", "0", "(< i n)", "(+ i 3)", "(distinct i 999999)"),
    "beyond_machine_words": Loop(
        "n", f"(<= n {HUGE})", "0", "(< i n)", "(+ i 1)", asserted_after=f"(<= i {HUGE})"
    ),
    "aligned_span": Loop(
        "lo hi",
        "(and (<= lo hi) (= (mod (- hi lo) 4) 0))",
        "lo",
        "(< i hi)",
        "(+ i 4)",
        asserted_after="(= i hi)",
    ),
    "always_safe": Loop("n", "true", "0", "(< i n)", "(+ i 1)", "(<= 0 i)", "(>= i n)"),
    "range_with_step": Loop(
        "n",
        "(or (<= n 0) (distinct (mod n 3) 1))",
        "0",
        "(< i n)",
        "(+ i 3)",
        "(distinct i (- n 1))",
    ),
    "range_downwards": Loop(
        "n", f"(or (<= n 6) {EVEN})", "n", "(> i 0)", "(- i 2)", "(distinct i 7)"
    ),
    "skips_with_continue": Loop(
        "n", "(<= n 10)", "0", "(< i n)", "(+ i 1)", "(or (= (mod i 2) 1) (< i 9))"
    ),
    "changes_pace": Loop(
        "n",
        f"(or (<= n 10) {EVEN})",
        "0",
        "(< i n)",
        "(+ i (ite (< i 10) 1 2))",
        asserted_after="(or (= i n) (< n 0))",
    ),
    "ring_index": Loop(
        "size", "(<= 1 size 8)", "0", "true", "(ite (= (+ i 1) size) 0 (+ i 1))", "(< i 8)"
    ),
    "module_constant": Loop("n", "(<= n 40)", "0", "(< i n)", "(+ i 1)", "(< i 40)"),
}
