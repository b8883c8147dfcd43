//! Holds the binary's regions against the fixtures' stated answers, and against runs in CPython.

use std::path::Path;
use std::process::Command;

use crate::project::{FUNPRINT, Project, ROOT};

/// Runs a script beside this file, which prints what it objects to.
pub fn referee(script: &str, args: &[&str]) {
    let root = Path::new(ROOT);
    let output = Command::new("python3")
        .arg(root.join("tests/suite").join(script))
        .arg(env!("CARGO_BIN_EXE_ocfind"))
        .env("OCFIND_NO_CACHE", "1")
        .args(args)
        .current_dir(root)
        .output()
        .expect("these tests need python3");
    let printed = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&printed));
}

#[test]
fn automata_with_large_steps_agree_with_their_configurations() {
    referee("configurations.py", &["0", "60"]);
}

#[test]
fn fixtures_get_the_regions_that_they_state() {
    referee("stated.py", &["fixtures/python"]);
}

#[test]
fn random_functions_behave_in_cpython_as_their_regions_say() {
    referee("differential.py", &["0", "30"]);
}

#[test]
fn damaged_fixtures_get_a_result_or_an_error() {
    for kind in ["py", "oca", "pad", "ltl"] {
        referee("mutants.py", &[kind, "0"]);
    }
}

#[test]
fn a_counterexample_stays_in_the_domain_when_the_budget_ends() {
    let source = "def f(n, m, strict: bool):\n    if n < 1:\n        return\n    while m != 1:\n        m = m // 2 if strict else m * 3 % n\n";
    let project = Project::with(&[("f.py", source)]);
    for power in 8..17 {
        let budget = (1 << power).to_string();
        let options = ["f.py", "--termination", "--assume", "m >= 0", "--budget", &budget];
        let result = &project.json(&options)["results"][0];
        assert!(result["counterexample"]["m"].as_i64().is_none_or(|m| m >= 0), "{result}");
        assert!(result["fails"] != "False" || result["counterexample"].is_null(), "{result}");
    }
}

#[test]
fn an_intermediate_result_is_not_named_as_a_counter() {
    let source = "def f(lines: list):\n for line in lines:\n  if line: word = line\n return word\n";
    let report = Project::with(&[("f.py", source)]).json(&["f.py", "--ltl", "G !unbound"]);
    assert_eq!(report["results"][0]["counter"], "line");
}

fn funprint(options: &[&str]) -> serde_json::Value {
    let project = Project::with(&[("funprint.py", FUNPRINT)]);
    project.json(&[&["funprint.py", "--safety", "assert"], options].concat())["results"][0].take()
}

#[test]
fn an_assumption_cuts_down_both_regions() {
    let result = funprint(&["--assume", "x >= 0"]);
    assert_eq!([&result["holds"], &result["fails"]], ["0 <= x <= 1", "x >= 2"]);
    assert_eq!(result["exact"], true);
}

#[test]
fn an_assumption_needs_to_fit_only_one_of_the_files() {
    let project = Project::with(&[("a.py", FUNPRINT), ("b.py", "def g(y):\n    assert y > 0\n")]);
    let report = project.json(&["--safety", "assert", "--assume", "y < 5"]);
    assert_eq!(report["results"][0]["holds"], "1 <= y <= 4");
    assert_eq!(report["errors"], serde_json::json!([]));
    project.run(&["--safety", "assert", "--assume", "z < 5"]).refused(&["z"]);
}

#[test]
fn every_budget_gives_a_true_answer_and_a_small_one_says_that_it_is_spent() {
    assert!(funprint(&["--budget", "0"])["reason"].as_str().unwrap().contains("budget"));
    for power in 0..15 {
        let result = funprint(&["--budget", &(1 << power).to_string()]);
        assert!(result["example"]["x"].as_i64().is_none_or(|x| x <= 1), "{result}");
        assert!(result["counterexample"]["x"].as_i64().is_none_or(|x| x >= 2), "{result}");
        assert_eq!(result["exact"] == true, result["reason"].is_null());
    }
}

#[test]
fn cases_that_an_any_covers_are_not_spelled_out() {
    let project = Project::with(&[("f.py", include_str!("../../fixtures/python/strides.py"))]);
    let report = project.json(&["f.py", "--safety", "assert", "--function", "two_coins"]);
    let holds = report["results"][0]["holds"].as_str().unwrap();
    assert!(holds.contains("not any(") && !holds.contains("n % a"), "{holds}");
}
