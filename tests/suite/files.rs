//! Files as people save them, notebooks, and the limit on size.

use serde_json::{Value, json};

use crate::project::{HANGS, Project};

const NAMED: &str = "\n\ndef zähle(größe):\n\tnote = 'é'; assert größe > 0\n";

fn report(bytes: &[u8]) -> Value {
    let project = Project::with(&[]);
    project.write("a.py", bytes);
    project.json(&["--safety", "assert"])
}

#[test]
fn every_way_of_saving_gives_the_same_report() {
    let clean = report(NAMED.as_bytes());
    assert_eq!(clean["results"][0]["holds"].as_str().map(|h| h.contains("größe")), Some(true));
    let place = ["line", "column"].map(|key| &clean["diagnostics"][0][key]);
    assert_eq!(place, [4, 14]);
    let declared = |name: &str| format!("# coding: {name}{NAMED}");
    let one_byte = |text: String| text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let variants: [Vec<u8>; 8] = [
        format!("\u{feff}{NAMED}").into(),
        NAMED.replace('\n', "\r\n").into(),
        NAMED.replace('\n', "\r").into(),
        format!("\x0c{NAMED}").into(),
        format!("\u{feff}{NAMED}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        one_byte(declared("latin-1")),
        one_byte(declared("cp1252").replace('\n', "\r\n")),
        encoding_rs::GB18030.encode(&declared("gb18030")).0.into(),
    ];
    for variant in variants {
        assert_eq!(report(&variant), clean, "{}", variant.escape_ascii());
    }
}

#[test]
fn undeclared_latin_1_is_refused_at_its_place() {
    let project = Project::with(&[]);
    project.write("a.py", b"x = 1\r\ncaf\xe9 = 2\r\n");
    project.run(&[]).refused(&["a.py:2:4", "0xe9 is not valid UTF-8", "# coding"]);
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let project = Project::with(&[("a.py", "")]);
    std::fs::File::create(project.path("a.py")).unwrap().set_len((16 << 20) + 1).unwrap();
    project.run(&[]).refused(&["a.py", "16 MiB"]);
}

#[test]
fn a_notebook_has_its_findings_by_cell_and_its_magics_are_no_errors() {
    let code = |source: &str| json!({"cell_type": "code", "source": source, "outputs": []});
    let cells = [
        json!({"cell_type": "markdown", "source": "# Draining"}),
        code("%matplotlib inline\nfiles = !ls\nfor f in files:\n    !echo $f\nlen?"),
        code("%%bash\nls -l"),
        code("  x = 1\n  y = 2"),
        code(&format!("%%time\n{HANGS}")),
    ];
    let project = Project::with(&[("a.ipynb", &json!({"cells": cells}).to_string())]);
    let output = project.run(&["--format", "concise"]).stdout;
    assert!(output.starts_with("a.ipynb:cell 5:3:5: warning[termination]"), "{output}");
    assert_eq!(output.lines().count(), 1, "{output}");
    std::fs::rename(project.path("a.ipynb"), project.path("B.IPYNB")).unwrap();
    assert_eq!(project.json(&[])["diagnostics"][0]["cell"], 5);
}

#[test]
fn a_malformed_notebook_is_refused() {
    let project = Project::with(&[("a.ipynb", "{\"cells\": [\n<<<<<<< HEAD\n")]);
    project.run(&[]).refused(&["a.ipynb", "not a Jupyter notebook", "line 2"]);
}

#[test]
fn only_python_has_a_coding_line() {
    let comment = "# The encoding: unary\n";
    let project = Project::with(&[
        ("a.oca", &format!("{comment}initial q\nq -> q: +1\n")),
        ("a.pad", &format!("\u{feff}{comment}∃ x: x = 3\r\n")),
        ("pyproject.toml", &format!("{comment}[tool.ocfind]\n")),
    ]);
    let report = project.json(&["a.oca", "a.pad", "--reach", "q"]);
    assert_eq!(report["errors"], json!([]));
    assert_eq!(report["results"][0]["holds"], "True");
    assert_eq!(report["sentences"][0]["witness"]["x"], 3);
}
