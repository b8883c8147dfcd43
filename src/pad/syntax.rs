//! Runs the grammar on one sentence, within limits, and words what it rejects.

use pest::Parser;
use pest::error::Error;
use pest::iterators::Pair;

use crate::text::grammar::{check_brackets, unexpected};
use crate::text::span::{Mistake, Span};

const MAX_BYTES: usize = 100_000;

#[derive(pest_derive::Parser)]
#[grammar = "../grammars/pad.pest"]
struct Grammar;

pub type SyntaxNode<'a> = Pair<'a, Rule>;

pub fn tree(text: &str) -> Result<SyntaxNode<'_>, Mistake> {
    if text.len() > MAX_BYTES {
        // Only its first word is underlined.
        let start = Span::new(0, text.floor_char_boundary("exists".len()));
        return Err(Mistake::new(start, format!("a sentence may have at most {MAX_BYTES} bytes")));
    }
    check_brackets(text)?;
    let mut nodes = Grammar::parse(Rule::sentence, text).map_err(|error| word(&error, text))?;
    Ok(nodes.next().expect("a parse has its top rule"))
}

fn word(error: &Error<Rule>, text: &str) -> Mistake {
    let mistake = unexpected(text, error, |rule| match rule {
        Rule::sentence => Some("a sentence"),
        Rule::name => Some("a variable"),
        Rule::negation => Some("a condition"),
        Rule::chain | Rule::factor | Rule::number => Some("a sum"),
        Rule::times => Some("an operator"),
        Rule::comma => Some("`,`"),
        Rule::colon => Some("`:`"),
        Rule::close => Some("`)`"),
        _ => None,
    });
    match mistake.span.text(text) {
        "forall" | "exists" | "∀" | "∃" => {
            mistake.with_help("the quantifiers come first, before the `:`")
        }
        "%" | "/" => mistake.with_help("write `d | t` to say that `d` divides `t`"),
        "&" | "!" => mistake.with_help("conditions are joined by `and`, `or` and `not`"),
        _ => mistake,
    }
}
