//! Runs the lint on the fixtures and on the examples of the pages, and keeps its messages.
//!
//! In `fixtures/lint`, a line that ends in `# warning[index]` gets that finding, and the code may be
//! left out. No other line gets a warning or an error. `tests/python` runs the witnesses in CPython.

use crate::analysis::analyse;
use crate::analysis::request::{Check, Language, Question, Request};
use crate::check::diagnostic::{Diagnostic, Edit, Severity};
use crate::report::words;

fn lint(text: &str, notes: bool) -> Vec<Diagnostic> {
    let outcome = analyse(Language::Python, text, &Request { notes, ..Request::default() });
    assert!(outcome.failures.is_empty(), "{:?}", outcome.failures);
    outcome.diagnostics
}

fn only_finding(text: &str) -> Diagnostic {
    let mut found = lint(text, false);
    assert_eq!(found.len(), 1, "{text}{found:#?}");
    found.remove(0)
}

fn fixtures() -> Vec<(String, String)> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/lint")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap())).collect()
}

fn shown(source: &str, options: &[&str]) -> String {
    crate::analyse("a.py", source, options).unwrap().to_string()
}

fn edited(text: &str, edit: &Edit) -> String {
    [&text[..edit.span.start], &edit.text, &text[edit.span.end..]].concat()
}

#[test]
fn the_fixtures_get_just_the_findings_that_they_mark() {
    let mut mistakes = Vec::new();
    for (name, text) in fixtures() {
        let found = lint(&text, true);
        for (line, number) in text.lines().zip(1..) {
            let is_mark =
                |it: &&str| ["error", "warning", "note"].contains(&it.split('[').next().unwrap());
            let mark = line.rsplit_once("  # ").map(|(_, mark)| mark).filter(is_mark);
            let here =
                found.iter().filter(|it| text[..it.span.start].split('\n').count() == number);
            let wanted = here.filter(|it| {
                it.severity > Severity::Note || mark.is_some_and(|it| it.starts_with("note"))
            });
            let mut given: Vec<_> =
                wanted.map(|it| format!("{}[{}]", words::severity(it.severity), it.code)).collect();
            given.dedup();
            if given.len() != usize::from(mark.is_some())
                || !given.iter().all(|it| it.starts_with(mark.unwrap()))
            {
                mistakes.push(format!("{name}:{number}: {given:?}, not {mark:?}"));
            }
        }
        let unwitnessed =
            found.iter().find(|it| it.severity > Severity::Note && it.witness.is_none());
        assert!(unwitnessed.is_none(), "{unwitnessed:?}");
    }
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}

#[test]
fn notes_change_no_other_finding() {
    let text = include_str!("../../fixtures/lint/index.py");
    let serious = |notes| {
        let found = lint(text, notes).into_iter().filter(|it| it.severity > Severity::Note);
        format!("{:?}", found.collect::<Vec<_>>())
    };
    assert_eq!(serious(true), serious(false));
}

#[test]
fn each_page_shows_a_finding_and_its_remedy() {
    for check in Check::ALL {
        let blocks = check.page().split("```python\n").skip(1);
        let codes = |block: &str| -> Vec<&str> {
            lint(block.split("```").next().unwrap(), false).iter().map(|it| it.code).collect()
        };
        assert_eq!(blocks.map(codes).collect::<Vec<_>>(), [vec![check.name()], vec![]]);
    }
}

#[test]
fn only_the_selected_checks_run() {
    let request = Request { checks: vec![Check::Termination], ..Request::default() };
    let outcome = analyse(Language::Python, include_str!("../../fixtures/lint/calls.py"), &request);
    let codes: Vec<&str> = outcome.diagnostics.iter().map(|found| found.code).collect();
    assert_eq!(codes, ["termination"; 2]);
}

#[test]
fn findings_as_they_are_shown() {
    let pages = Check::ALL.map(|check| check.page().split("```").nth(1).unwrap());
    let examples = pages.map(|block| shown(block.trim_start_matches("python\n"), &[]));
    insta::assert_snapshot!(examples.concat());
}

#[test]
fn a_witness_is_small_and_keeps_the_defaults_that_fail() {
    let body = ":\n    at = 0\n    while at < len(text):\n        at += size - overlap\n";
    for (parameters, call) in [
        ("text: str, size=10, overlap=10", "f('a')"),
        ("text: str, size=10, overlap=5, verbose=False", "f('a', size=1)"),
    ] {
        let witness = only_finding(&format!("def f({parameters}){body}")).witness.unwrap();
        assert_eq!((&*witness.call, &witness.supposing[..]), (call, &[][..]));
    }
}

#[test]
fn a_fix_undoes_the_slip() {
    for (body, slip, mended) in [
        ("return [xs[i + 1] for i in range(len(xs))]", "len(xs)", "len(xs) - 1"),
        ("for i in range(len(xs) + 1): xs[i] = 0", "len(xs) + 1", "len(xs)"),
        ("if len(xs) >= 2: return xs[2]", ">=", ">"),
        ("return [i % (len(xs) // 10) for i in xs]", "(len(xs) // 10)", "max(1, len(xs) // 10)"),
        ("i = 0\n    while i < len(xs):\n        print(xs[i])", "[i])", "[i])\n        i += 1"),
    ] {
        let text = format!("def f(xs: list):\n    {body}\n");
        let fix = only_finding(&text).fix.unwrap_or_else(|| panic!("no fix for {body}"));
        assert_eq!(edited(&text, &fix), text.replace(slip, mended));
    }
}

#[test]
fn a_fix_must_keep_the_examples_of_the_docstring() {
    let text = |sum| {
        format!(
            "def f(xs):\n    '''\n    >>> f([1, 2])\n    {sum}\n    '''\n    return sum(xs[i] for i in range(len(xs) + 1))\n"
        )
    };
    assert!(only_finding(&text(3)).fix.is_some());
    assert!(only_finding(&text(4)).fix.is_none());
}

#[test]
fn a_guard_is_offered_only_if_ordinary_calls_pass_it() {
    let text = "def f(n: int):\n    while n != 0:\n        n -= 1\n";
    let guard = only_finding(text).guard.unwrap();
    assert!(
        guard.text.starts_with("assert n >= 0") && lint(&edited(text, &guard), false).is_empty()
    );
    let found = only_finding("def f(xs: list):\n    return [xs[i + 1] for i in range(len(xs))]\n");
    assert!(found.guard.is_none() && !found.help.unwrap().contains("assert"));
}

#[test]
fn a_hang_is_explained_only_by_what_is_proved() {
    for (test, step, ending) in [
        ("n > 0", "pass", "`n` stands still: the loop never changes it"),
        ("n != 0", "n >>= 1", "`n` stands still at -1"),
        ("n < 0", "n -= 1", "`n` moves away from its bound"),
        ("n != 0", "n -= 1 if ready() else 2", "`n` moves away from 0"),
        ("n != 10**30 + 1", "n += 2", "`n` steps over 1000000000000000000000000000001"),
        ("n != 0", "n = -n", "`n` cycles through 1, -1, 1, …"),
        // It moves away for a million turns, but then cycles.
        ("n > 0", "n = 1 if n > 10**6 else n + 1", "for example with `f(n=1)`"),
    ] {
        let text = format!("def f(n: int):\n    while {test}:\n        {step}\n");
        let question = Question::Safety { names: Vec::new(), termination: true };
        let found = analyse(Language::Python, &text, &Request { question, ..Request::default() })
            .diagnostics;
        assert!(found[0].message.ends_with(ending), "{}", found[0].message);
    }
}

#[test]
fn an_inexact_answer_says_why() {
    let funprint = include_str!("../../fixtures/funprint.py");
    let asks = "def f(n: int):\n    if ready():\n        assert n > 0\n";
    let pair = "def f(n):\n    j = 0\n    for i in range(n):\n        j += 2\n    assert j < 9\n";
    let collatz = "def f(n):\n    while n > 1:\n        n = 3 * n + 1 if n % 2 else n // 2\n";
    for (source, options, reason) in [
        (asks, "--safety assert", "depends on `ready()` (line 2)"),
        (funprint, "--safety assert --budget 1", "budget spent"),
        (funprint, "--safety assert --counter none", "the bare graph cannot tell"),
        (pair, "--safety assert --counter i", "`j < 9` reads an untracked variable"),
        (
            collatz,
            "--termination --budget 1000000",
            "`while n > 1` has no exact summary, so a bound",
        ),
    ] {
        let shown = shown(source, &options.split(' ').collect::<Vec<_>>());
        assert!(shown.contains(&format!(": {reason}")), "{shown}");
    }
}

#[test]
fn an_assumption_needs_one_function_with_its_names() {
    let source = "def f(n):\n    assert n > 0\n\ndef g(k):\n    assert k > 0\n";
    let assuming = |condition| shown(source, &["--safety", "assert", "--assume", condition]);
    let fitting = assuming("k >= 0");
    assert!(fitting.starts_with("g(k)") && !fitting.contains("not a parameter"), "{fitting}");
    assert!(assuming("k >= m").contains("`m` is not a parameter"));
}

#[test]
fn a_condition_may_name_the_length_of_a_local() {
    let text = "def chunks(text, size, overlap):\n    words = text.split()\n    start = 0\n    \
        while start < len(words):\n        start += size - overlap\n";
    let finding = only_finding(text);
    assert!(finding.message.contains("len(words) >= 1"), "{}", finding.message);
    assert!(finding.message.contains(", where `words = text.split()`"), "{}", finding.message);
    assert!(finding.guard.is_none());
}

#[test]
fn a_fix_does_not_turn_the_result_of_an_example_into_none() {
    let text = "def last(n):\n    '>>> last(3)\\n2'\n    t = [None for _ in range(n)]\n    \
        for i in range(n):\n        t[i] = i\n    return t[n]\n";
    let fix = only_finding(text).fix.map(|it| it.text);
    assert_ne!(fix.as_deref(), Some("n + 1"));
}
