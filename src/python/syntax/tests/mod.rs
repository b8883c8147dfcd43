//! Holds our tree against CPython's `ast`: every node, value and place.
//!
//! To do so for a whole folder, such as a standard library, with any Python:
//! `OCFIND_TREES=FOLDER OCFIND_PYTHON=python3.14 cargo test --lib -- --ignored trees_of_a_folder`

mod outline;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use outline::Outline;

use super::*;
use crate::text::span::{FileId, Span};

type Expected = Vec<(String, Option<(usize, usize)>)>;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures/syntax");

fn file() -> FileId {
    FileId::of("sample.py".as_ref())
}

fn outline(parsed: &Parsed) -> Vec<(String, Option<Span>)> {
    let mut outline = Outline::default();
    outline.block(&parsed.body);
    outline.nodes
}

/// Whether `ours` is the same place, or the same but for parentheses around it.
fn is_same_place(text: &str, ours: Span, (start, end): (usize, usize)) -> bool {
    let count = |margin: Option<&str>, bracket: char| {
        let code = margin?.lines().flat_map(|line| line.chars().take_while(|&it| it != '#'));
        let marks: Vec<_> = code.filter(|&it| !it.is_whitespace() && it != '\\').collect();
        marks.iter().all(|&it| it == bracket).then_some(marks.len())
    };
    let margins = count(text.get(ours.start..start), '(').zip(count(text.get(end..ours.end), ')'));
    ours.file == file()
        && ((ours.start, ours.end) == (start, end) || margins.is_some_and(|(a, b)| a == b && a > 0))
}

/// The first difference, and its offset.
fn difference(text: &str, expected: Option<Expected>) -> Option<(usize, String)> {
    let parsed = parse(text, file());
    let expected = match (parsed.mistakes.first(), expected) {
        (Some(_), None) => return None,
        (Some(mistake), Some(_)) => return Some((mistake.span.start, mistake.message.clone())),
        (None, None) => return Some((0, "only CPython refuses it".into())),
        (None, Some(expected)) => expected,
    };
    let mut offset = 0;
    for ((label, span), (wanted, place)) in outline(&parsed).into_iter().zip(expected) {
        offset = place.map_or(offset, |(start, _)| start);
        if label != wanted {
            return Some((offset, format!("{label:.80} is not {wanted:.80}")));
        }
        if let Some((span, place)) = span.zip(place)
            && !is_same_place(text, span, place)
        {
            return Some((offset, format!("{label:.80} is at {span:?}, not at {place:?}")));
        }
    }
    None
}

/// Compares the files under a path, and counts them.
fn compare(path: &str) -> usize {
    let mut python = Command::new(std::env::var("OCFIND_PYTHON").unwrap_or("python3".into()))
        .args(["-c", include_str!("outline.py"), path])
        .stdout(Stdio::piped())
        .spawn()
        .expect("these tests need python3");
    let (mut count, mut differences) = (0, vec![]);
    for line in BufReader::new(python.stdout.take().unwrap()).lines() {
        let (path, text, expected): (String, String, _) =
            serde_json::from_str(&line.unwrap()).unwrap();
        count += 1;
        differences.extend(difference(&text, expected).map(|(offset, what)| {
            format!("{path}:{}: {what}", text[..offset].matches('\n').count() + 1)
        }));
    }
    assert!(python.wait().unwrap().success());
    assert!(differences.is_empty(), "of {count} files:\n{}", differences.join("\n"));
    count
}

#[test]
fn the_tree_is_that_of_cpython() {
    assert_eq!(compare(&format!("{SAMPLES}/every_form.py")), 1);
}

#[test]
#[ignore = "needs a folder in OCFIND_TREES"]
fn trees_of_a_folder_are_those_of_cpython() {
    let run = || compare(&std::env::var("OCFIND_TREES").expect("OCFIND_TREES names a folder"));
    let count =
        std::thread::Builder::new().stack_size(64 << 20).spawn(run).unwrap().join().unwrap();
    println!("{count} files agree");
    assert!(count > 0);
}

/// The Python that runs the tests may be older than these forms. The snapshot agrees with 3.14.
#[test]
fn later_forms_are_read() {
    let text = std::fs::read_to_string(format!("{SAMPLES}/later_forms.py")).unwrap();
    let parsed = parse(&text, file());
    assert_eq!(parsed.mistakes, []);
    let line = |statement: &Stmt| {
        let mut outline = Outline::default();
        outline.block(std::slice::from_ref(statement));
        let labels: Vec<_> =
            outline.nodes[1..].iter().map(|(label, _)| label.replace("000000", "")).collect();
        format!("{}\n=> {}\n", statement.span.text(&text), labels.join(" "))
    };
    insta::assert_snapshot!(parsed.body.iter().map(line).collect::<String>());
}

#[test]
fn what_python_refuses_is_a_mistake_at_its_place() {
    let long = format!("x = [{}a b]", "0, ".repeat(70));
    for (text, place, message) in [
        (r"x = 'a\x4'", r"\x4", "too few hexadecimal digits"),
        (r"x = '\U00110000'", r"\U00110000", "past the end of Unicode"),
        (r"x = '\N{-EM DASH}'", r"\N{-EM DASH}", "no character has this name"),
        (r"x = '\N{NO SUCH THING}'", r"\N{NO SUCH THING}", "no character has this name"),
        ("x = b'é'", "é", "only in ASCII"),
        ("x = b'a' 'b'", "'b'", "their own kind"),
        ("x = t'a' f'b'", "f'b'", "their own kind"),
        ("x = f'}'", "}", "must be doubled"),
        ("x = f'{a!x}'", "!x", "a conversion is"),
        ("x = 0777", "0777", "begins with `0o`"),
        ("x = 1L", "1L", "no number"),
        ("x = a as b", " as b", "`as` cannot stand here"),
        ("try: pass\nexcept A, B as e: pass", "A, B", "need parentheses"),
        ("def f((a, b)): pass", "(a, b)", "invalid syntax"),
        ("class C[]: pass", "[]", "type parameter is missing"),
        ("match x:\n case A(a=1, b): pass", "case A(a=1, b): pass", "invalid syntax"),
        (&long, "b", "invalid syntax"),
    ] {
        let found = parse(text, file()).mistakes;
        let [mistake] = &found[..] else { panic!("{text}: {found:?}") };
        assert!(mistake.message.contains(message), "{text}: {mistake:?}");
        assert_eq!((mistake.span.text(text), mistake.span.file), (place, file()), "{text}");
    }
}

#[test]
fn a_table_may_be_longer_than_any_other_statement() {
    let items = "0,".repeat(1_000_001);
    let table = parse(&format!("[{items}]"), file());
    let StmtKind::Expr(list) = &table.body[0].kind else { panic!() };
    assert_eq!(list.items().map(<[_]>::len), Some(1_000_001));
    let bare = parse(&format!("{items}\ndef f(): pass"), file());
    assert!(
        bare.mistakes[0].message.contains("past the limit") && bare.is_intact(bare.body[1].span)
    );
}

#[test]
fn annotations_are_no_code_that_runs() {
    let text =
        "def f():\n  x: a[0] / g() = y\n  def h[T: b[0]](p: c[0]) -> d[0]: pass\n  type U = e[0]";
    let parsed = parse(text, file());
    let StmtKind::Function(function) = &parsed.body[0].kind else { panic!() };

    let mut read = vec![];
    each_statement(&function.body, &mut |statement| {
        statement.each_part(&mut |part| {
            if let Part::Read(expr) = part {
                read.push(expr.span.text(text));
            }
        });
    });
    assert_eq!(read, ["y"]);
}

/// A large table takes this much memory for each of its items.
#[test]
fn the_tree_stays_compact() {
    assert!(size_of::<Expr>() <= 64, "{}", size_of::<Expr>());
    assert!(size_of::<Stmt>() <= 128, "{}", size_of::<Stmt>());
}
