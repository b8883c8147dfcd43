//! One thing to try: a call, the steps that prepare it, and what unknown calls answer.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::choices::Choices;
use super::signature::Formal;
use super::term::{Argument, Call, Term};
use crate::python::syntax::{Name, ParameterKind};

#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    /// Evaluated in turn. The last is the call that is tried.
    pub steps: Vec<Step>,
    pub choices: Choices,
    /// An opaque value stands for the object whose method is called.
    pub lacks_object: bool,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub struct Step {
    pub binds: Option<Name>,
    pub term: Term,
}

impl Trial {
    pub fn of(term: Term) -> Trial {
        Trial::new(vec![Step { binds: None, term }], Choices::default())
    }

    pub fn new(steps: Vec<Step>, choices: Choices) -> Trial {
        Trial { steps, choices, lacks_object: false }
    }

    /// One Python expression.
    pub fn source(&self) -> String {
        let steps = self.inlined();
        let written = steps.iter().map(|Step { binds, term }| match binds {
            Some(name) => format!("{name} := {term}"),
            None => term.to_string(),
        });
        let written = written.collect::<Vec<_>>().join(", ");
        if steps.len() == 1 { written } else { format!("({written})") }
    }

    /// The steps, without each variable that only the next step uses, and that only once.
    pub(super) fn inlined(&self) -> Cow<'_, [Step]> {
        if self.steps.iter().all(|step| step.binds.is_none()) {
            return Cow::Borrowed(&self.steps);
        }
        let mut steps = self.steps.clone();
        for at in (0..steps.len()).rev() {
            let Some(name) = steps[at].binds.clone() else { continue };
            let uses: Vec<usize> = steps[at + 1..].iter().map(|it| it.uses(&name)).collect();
            match uses.iter().sum() {
                0 => steps[at].binds = None,
                1 if uses[0] == 1 => {
                    let value = steps.remove(at).term;
                    steps[at].substitute(&name, value);
                }
                _ => {}
            }
        }
        Cow::Owned(steps)
    }

    /// About as many as its text has characters.
    pub fn size(&self) -> usize {
        const PUNCTUATION: usize = 4;
        let mut size = 0;
        self.each_term(&mut |term| size += PUNCTUATION + term.length().unwrap_or(0));
        size
    }

    /// The same for trials with the same steps, whatever their choices.
    pub fn digest(&self) -> u64 {
        FxBuildHasher.hash_one(&self.steps)
    }

    /// Only the steps that bind or may change what the last one uses.
    pub fn sliced(mut self) -> Trial {
        let mut names: Vec<Name> = self.steps.iter().filter_map(|it| it.binds.clone()).collect();
        names.sort_unstable();
        names.dedup();
        let (mut wanted, last) = (Vec::new(), self.steps.len() - 1);
        for at in (0..=last).rev() {
            let step = &self.steps[at];
            let is_needed = match &step.binds {
                Some(name) => wanted.contains(name),
                None => at == last || wanted.iter().any(|name| step.uses(name) > 0),
            };
            if is_needed {
                wanted.retain(|name| Some(name) != step.binds.as_ref());
                wanted.extend(names.iter().filter(|name| step.uses(name) > 0).cloned());
            } else {
                self.steps.remove(at);
            }
        }
        self
    }

    pub fn each_term<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        self.steps.iter().for_each(|step| step.term.each(visit));
    }

    pub fn each_term_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.steps.iter_mut().for_each(|step| step.term.each_mut(visit));
    }

    pub fn calls(&self) -> Vec<&Call> {
        let mut calls = Vec::new();
        self.each_term(&mut |term| {
            if let Term::Call(call) = term {
                calls.push(&**call);
            }
        });
        calls
    }

    /// Visits the data that is passed or bound as a whole, with its parameter, but not the items in it.
    pub fn each_input(&mut self, visit: &mut dyn FnMut(Option<&Formal>, &mut Term)) {
        self.steps.iter_mut().for_each(|step| inputs_of(&mut step.term, None, visit));
    }

    pub fn inputs(&self) -> Vec<Term> {
        let mut inputs = Vec::new();
        self.clone().each_input(&mut |_, input| inputs.push(input.clone()));
        inputs
    }

    /// The same trial, with its numbers passed by name, as a reader likes them.
    pub fn with_keywords(mut self) -> Trial {
        self.each_term_mut(&mut |term| {
            let Term::Call(call) = term else { return };
            let Some(signature) = &call.signature else { return };
            let may_be_named = |argument: &&mut Argument| {
                let formal = argument.name.as_ref().and_then(|name| signature.formal(name));
                let is_bare = matches!(
                    argument.value,
                    Term::Int(_) | Term::Float(_) | Term::Bool(_) | Term::None | Term::Opaque
                );
                argument.by_keyword
                    || (is_bare
                        && formal
                            .is_some_and(|it| it.passing == ParameterKind::PositionalOrKeyword))
            };
            call.arguments
                .iter_mut()
                .rev()
                .take_while(may_be_named)
                .for_each(|it| it.by_keyword = true);
        });
        self
    }

    /// The value that some call gives a parameter of this name, if only by its default.
    pub fn argument(&self, name: &str) -> Option<&Term> {
        self.calls().into_iter().rev().find_map(|call| {
            call.argument(name).or(call.signature.as_ref()?.formal(name)?.default.as_ref())
        })
    }

    /// Whether some parameters have numbers as defaults, each keeps its own, and the other
    /// inputs are as plain as can be.
    pub fn keeps_defaults(&self) -> bool {
        let calls = self.calls();
        let formals = calls.iter().flat_map(|call| {
            call.signature.iter().flat_map(|it| &it.formals).map(move |it| (call, it))
        });
        let mut numeric =
            formals.filter(|(_, formal)| matches!(formal.default, Some(Term::Int(_)))).peekable();
        let is_plain =
            |input: &Term| input.integer().or(input.length().map(|it| it as i64)) == Some(1);
        numeric.peek().is_some()
            && self.inputs().iter().all(is_plain)
            && numeric.all(|(call, formal)| call.argument(&formal.name).is_none())
    }

    /// The parameter of this name in the last call that has one.
    pub fn formal(&self, name: &str) -> Option<&Formal> {
        self.calls().into_iter().rev().find_map(|call| call.signature.as_ref()?.formal(name))
    }

    pub fn has_count(&self, name: &str) -> bool {
        self.formal(name).is_some_and(|formal| formal.is_count)
    }

    /// Whether the call that is tried replaces a positive default by zero or less.
    pub fn spoils_default(&self) -> bool {
        let is_positive = |term: &Term| {
            matches!(term, Term::Int(1..)) || matches!(term, Term::Float(it) if *it > 0.0)
        };
        let is_number = |term: &Term| matches!(term, Term::Int(_) | Term::Float(_));
        let last = self.calls().into_iter().rfind(|call| call.signature.is_some());
        last.is_some_and(|call| {
            call.signature.iter().flat_map(|it| &it.formals).any(|formal| {
                formal.default.as_ref().is_some_and(is_positive)
                    && call
                        .argument(&formal.name)
                        .is_some_and(|it| is_number(it) && !is_positive(it))
            })
        })
    }

    /// Whether a list has a negative item, though its parameter may well be meant for bytes.
    pub fn guesses_negative_item(&self) -> bool {
        let mut found = false;
        self.clone().each_input(&mut |formal, input| {
            let has_negative = matches!(input, Term::List(items) if items.iter().any(|it| matches!(it, Term::Int(..0))));
            found |= has_negative && formal.is_some_and(|it| !it.is_annotated);
        });
        found
    }

    /// Whether some list has rows of unlike lengths.
    pub fn is_ragged(&self) -> bool {
        let mut is_ragged = false;
        self.each_term(&mut |term| {
            if let Term::List(rows) = term {
                is_ragged |= rows.windows(2).any(|pair| pair[0].length() != pair[1].length());
            }
        });
        is_ragged
    }

    /// The least of the numbers and the lengths among its inputs.
    pub fn least_size(&self) -> Option<i64> {
        let size = |input: Term| match input {
            Term::Int(number) => Some(number),
            Term::Float(number) if number > 0.0 => None,
            Term::Float(number) => Some(number.floor() as i64),
            _ => input.length().map(|length| length as i64),
        };
        self.inputs().into_iter().filter_map(size).min()
    }
}

fn inputs_of(
    term: &mut Term,
    formal: Option<&Formal>,
    visit: &mut dyn FnMut(Option<&Formal>, &mut Term),
) {
    match term {
        Term::Attribute(owner, _) => inputs_of(owner, None, visit),
        Term::Call(call) => {
            let Call { callee, signature, arguments } = &mut **call;
            inputs_of(callee, None, visit);
            for argument in arguments {
                // What a library's function wraps, as a stream does its bytes, stands in its place.
                let formal = match signature {
                    Some(signature) => argument.name.as_ref().and_then(|it| signature.formal(it)),
                    None => formal,
                };
                inputs_of(&mut argument.value, formal, visit);
            }
        }
        _ if term.is_data() => visit(formal, term),
        _ => {}
    }
}

impl Step {
    /// A use in source text counts twice, as nothing can be put in its place.
    fn uses(&self, name: &Name) -> usize {
        let mut count = 0;
        self.term.each(&mut |term| match term {
            Term::Variable(used) if used == name => count += 1,
            Term::Source(text) if text.starts_with('(') && has_word(text, name) => count += 2,
            _ => {}
        });
        count
    }

    fn substitute(&mut self, name: &Name, value: Term) {
        let mut value = Some(value);
        self.term.each_mut(&mut |term| {
            if matches!(term, Term::Variable(used) if used == name)
                && let Some(value) = value.take()
            {
                *term = value;
            }
        });
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|it| it == word)
}
