//! Tests of pictures.

use proptest::prelude::*;

use super::place::TooLarge;
use super::{dot, svg};
use crate::automaton::{Automaton, oca};
use crate::testing::seeded;

const FUNPRINT: &str = "
parameters x: int
variables i
initial line2
silent line3_2, line4_2
transient line2, line3, line3_2
label exit: exit, assert_line10
line2 -> line3: i = 0
line3 -> line3_2: i += x
line3_2 -> line4: skip
line4 -> line4_2
line4_2 -> line5: i >= 0
line4_2 -> exit: i < 0
line5 -> line6: 0 == i
line5 -> line7: i != 0
line6 -> line7
line7 -> line8: i == 1
line7 -> line9: i != 1
line8 -> line9
line9 -> line10: i >= 2
line9 -> line11: i < 2
line10 -> assert_line10: guess [untracked]
line11 -> line4: i -= 1
exit -> exit
assert_line10 -> assert_line10
";

fn read(text: &str) -> Automaton {
    oca::read(text).unwrap()
}

#[test]
fn a_function_is_shown_by_its_lines() {
    insta::assert_snapshot!(dot("automaton", &read(FUNPRINT)));
    let picture = svg(&read(FUNPRINT)).unwrap();
    for text in [">4<", ">i += x<", ">i &gt;= 0<", ">line 10<"] {
        assert!(picture.contains(text), "{text}");
    }
    assert_eq!(picture.matches("marker-end").count(), 15);
}

#[test]
fn parallel_transitions_share_an_arrow() {
    let picture = dot("automaton", &read("initial q\nq -> q: +1\nq -> q: -2\nq -> q: +1\nq -> q"));
    assert!(picture.contains(r#"1 -> 1 [label="+1\nor -2\nor +0"];"#), "{picture}");
}

#[test]
fn names_stay_text() {
    let mut automaton = read("initial q");
    automaton.states[0].name = "<b>\"\\N&lt;\u{1b}\n".to_owned();
    assert!(dot("automaton", &automaton).contains(r#"label="<b>\"\\N&amp;lt;\\x1b\\n""#));
    assert!(svg(&automaton).unwrap().contains(r#">&lt;b&gt;"\N&amp;lt;\x1b\n<"#));
}

#[test]
fn a_large_automaton_is_refused() {
    let chain: String = (0..5000).map(|n| format!("q{n} -> q{}\n", n + 1)).collect();
    assert_eq!(svg(&read(&format!("initial q0\n{chain}"))), Err(TooLarge));
    let fan: String = (0..100).map(|n| format!("q -> q{n}\n")).collect();
    assert_eq!(svg(&read(&format!("initial q\n{fan}"))), Err(TooLarge));
}

#[test]
fn branches_in_a_row_are_drawn() {
    let branch = |n| format!("q{n} -> q{0}: =0\nq{n} -> r{n}: +1\nr{n} -> q{0}\n", n + 1);
    let text = format!("initial q0\nq80 -> q0\n{}", String::from_iter((0..80).map(branch)));
    assert_eq!(svg(&read(&text)).unwrap().matches("<ellipse").count(), 161);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_arrow_of_any_graph_is_drawn(edges in prop::collection::vec((0..7, 0..7, 0..3), 0..14)) {
        let lines = edges.iter().map(|(from, to, step)| format!("{from} -> {to}: +{step}\n"));
        let mut automaton = read(&format!("states 0,1,2,3,4,5,6\ninitial 0\n{}", String::from_iter(lines)));
        automaton.states[1].is_silent = edges.iter().all(|&(from, to, _)| (from, to) != (1, 1));
        let picture = svg(&automaton).unwrap();
        prop_assert!(!picture.contains("NaN") && !picture.contains("inf"));
        prop_assert_eq!(picture.matches("marker-end").count(), dot("automaton", &automaton).matches("->").count());
    }
}
