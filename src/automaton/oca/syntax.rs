//! Parses the lines of a `.oca` file, and words the mistakes in their form.

use pest::Parser;

use crate::text::grammar::{check_brackets, span_of, unexpected};
use crate::text::span::{Mistake, Span};
use crate::text::wording::closest;

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/oca.pest"]
struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;

const MAX_FILE_BYTES: usize = 4 << 20;
const MAX_LINE_BYTES: usize = 64 << 10;

const KEYWORDS: [&str; 8] =
    ["parameters", "variables", "assume", "states", "initial", "silent", "transient", "label"];

/// A line that is not blank. The spans in `pair` count from `offset`.
pub struct StatementLine<'a> {
    pub pair: Pair<'a>,
    pub offset: usize,
}

pub fn statements(text: &str) -> Result<Vec<StatementLine<'_>>, Mistake> {
    if text.len() > MAX_FILE_BYTES {
        let message = format!("this file is larger than {} MiB", MAX_FILE_BYTES >> 20);
        return Err(Mistake::of_whole(message));
    }
    let (mut statements, mut offset) = (Vec::new(), 0);
    for line in text.split(['\n', '\r']) {
        let pair = parse_line(line).map_err(|mistake| mistake.shifted(offset))?;
        statements.extend(pair.map(|pair| StatementLine { pair, offset }));
        offset += line.len() + 1;
    }
    Ok(statements)
}

/// The parts of `pair` that carry meaning.
pub fn parts(pair: Pair<'_>) -> impl Iterator<Item = Pair<'_>> {
    use Rule::*;
    pair.into_inner().filter(|part| {
        let rule = part.as_rule();
        !matches!(rule, keyword | forget_word | is | arrow | colon | semicolon | comma)
            && !matches!(rule, close | close_cause)
    })
}

/// The next part, where the grammar says that there is one.
pub fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a>>) -> Pair<'a> {
    parts.next().expect("the grammar requires this part")
}

/// The span without the spaces and the comment that a rule with an optional end takes in.
pub fn trimmed_span(pair: &Pair) -> Span {
    let Span { start, end, .. } = span_of(pair);
    let last = pair.clone().into_inner().last();
    let tail = last.map_or(start, |last| trimmed_span(&last).end);
    if tail == start {
        return Span::new(start, end);
    }
    let rest = pair.as_str()[tail - start..].split('#').next().unwrap_or_default();
    Span::new(start, tail + rest.trim_end().len())
}

/// Whether `text` can stand for itself as a `rule`, with no quotes around it.
pub fn is_bare(rule: Rule, text: &str) -> bool {
    !text.contains('"') && Grammar::parse(rule, text).is_ok_and(|pairs| pairs.as_str() == text)
}

fn parse_line(line: &str) -> Result<Option<Pair<'_>>, Mistake> {
    if line.len() > MAX_LINE_BYTES {
        let message = format!("this line is longer than {} KiB", MAX_LINE_BYTES >> 10);
        return Err(Mistake::of_whole(message));
    }
    check_brackets(line)?;
    match Grammar::parse(Rule::line, line) {
        Ok(mut pairs) => Ok(pairs.find(|pair| pair.as_rule() != Rule::EOI)),
        Err(error) => Err(advise(line, unexpected(line, &error, describe))),
    }
}

fn describe(rule: Rule) -> Option<&'static str> {
    use Rule::*;
    Some(match rule {
        transition => "a transition or a declaration",
        name | parameter | quantity | subject => "a name",
        sort => "`int`",
        cause_name => "a cause",
        number | expression | conjunction | negation | chain | bits | sum | product | factor => {
            "a value"
        }
        arrow => "`->`",
        colon => "`:`",
        semicolon => "`;`",
        comma => "`,`",
        close => "`)`",
        close_cause => "`]`",
        EOI => "the end of the line",
        _ => return None,
    })
}

/// Shows the form of the statement that the line seems to be meant as.
fn advise(line: &str, mistake: Mistake) -> Mistake {
    let text = line.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let first = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let before = &line[..mistake.span.start];
    let has_arrow = before.contains("->") || before.contains('→');
    let example = match first {
        _ if has_arrow && before.contains(':') => {
            let mistake = match before.trim_end().ends_with(':') {
                true => Mistake { message: "expected an action".to_owned(), ..mistake },
                false => mistake,
            };
            return mistake.with_help("actions look like `+1`, `-x`, `=0`, `>=x`, `i += 2; i < n`");
        }
        _ if has_arrow => "start -> q1: +x",
        "parameters" => "parameters x, n: int, len(xs)",
        "variables" => "variables i, j",
        "assume" => "assume x >= 1 and x % 2 == 0",
        "initial" => "initial start",
        "label" => "label bad: q3, q4",
        "states" | "silent" | "transient" => &format!("{first} q1, q2"),
        _ => match closest(first, KEYWORDS) {
            Some(keyword) => {
                let start = line.len() - text.len();
                let span = Span::new(start, start + first.len());
                return Mistake::new(span, format!("no line starts with `{first}`"))
                    .with_help(format!("did you mean `{keyword}`?"));
            }
            None => "start -> q1: +x",
        },
    };
    mistake.with_help(format!("such a line looks like `{example}`"))
}
