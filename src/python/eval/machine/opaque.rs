//! Values from code that is not followed, and what is supposed of them.

use std::rc::Rc;

use super::{Eval, Machine};
use crate::python::eval::compile::Author;
use crate::python::eval::memory::{Id, Object, Opaque, Provenance, Symbol, Value};
use crate::python::eval::{Answer, Cause, Chooser, Datum, Need, Question, Supposition};
use crate::text::span::Span;

/// A run that needs more answers than this is no witness that anyone would read.
const MAX_QUESTIONS: usize = 96;
/// How many characters of the source name a value.
const MAX_SUBJECT: usize = 60;
const UNNAMED: &str = "...";

/// An opaque value with one of these methods is a string or a list, and takes its shape then.
/// Otherwise the method's result and the value itself could be supposed to contradict each other.
const TEXT_METHODS: &[&str] = &[
    "strip",
    "lstrip",
    "rstrip",
    "splitlines",
    "rsplit",
    "startswith",
    "endswith",
    "lower",
    "upper",
    "partition",
    "rpartition",
    "rfind",
    "isdigit",
    "isalpha",
    "isspace",
    "isalnum",
];
const LIST_METHODS: &[&str] = &["append", "extend", "insert"];

/// The chooser, with its answers so far. A run that starts again gets the same ones.
pub struct Choices<'a> {
    chooser: &'a mut dyn Chooser,
    answers: &'a mut Vec<(Question, Answer)>,
    used: usize,
}

impl<'a> Choices<'a> {
    pub fn new(
        chooser: &'a mut dyn Chooser,
        answers: &'a mut Vec<(Question, Answer)>,
    ) -> Choices<'a> {
        Choices { chooser, answers, used: 0 }
    }

    fn ask(&mut self, question: &Question) -> Option<Answer> {
        if self.answers.get(self.used).is_none_or(|it| it.0.subject != question.subject) {
            self.answers.truncate(self.used);
            let answer = (self.used < MAX_QUESTIONS).then(|| self.chooser.choose(question))??;
            self.answers.push((question.clone(), answer));
        }
        self.used += 1;
        Some(self.answers[self.used - 1].1.clone())
    }

    fn last_answer(&self, question: &Question) -> Option<Answer> {
        let kind = std::mem::discriminant(&question.need);
        let is_same =
            |it: &Question| it.span == question.span && std::mem::discriminant(&it.need) == kind;
        self.answers[..self.used].iter().rfind(|it| is_same(&it.0)).map(|it| it.1.clone())
    }
}

impl Machine<'_> {
    pub fn opaque(&mut self, subject: Rc<str>, provenance: Provenance) -> Eval<Value> {
        let opaque = Opaque::new(subject, self.span(), provenance);
        self.allocate(Object::Opaque(Box::new(opaque))).map(Value::Opaque)
    }

    pub(super) fn given(&mut self, name: Option<Symbol>) -> Eval<Value> {
        self.opaque(name.map_or_else(|| UNNAMED.into(), |it| self.name(it)), Provenance::Given)
    }

    /// Names a positional `...` after its parameter.
    pub(super) fn name_given(&mut self, value: Value, parameter: Symbol) {
        if let Value::Opaque(id) = value
            && &*self.heap.opaque(id).subject == UNNAMED
        {
            self.heap.opaque_mut(id).subject = self.name(parameter);
        }
    }

    /// The source at a place in the project, on one short line.
    fn source(&self, span: Span) -> String {
        let words = span.text(self.project.module(span.file).text()).split_whitespace();
        let line = words.take(MAX_SUBJECT).collect::<Vec<_>>().join(" ");
        match line.find('(').filter(|_| line.len() > MAX_SUBJECT && line.ends_with(')')) {
            Some(open) if open > 0 => format!("{}(...)", &line[..open]),
            _ => line,
        }
    }

    /// How the project spells the expression being evaluated, if it is the project's.
    pub fn spelling(&self, otherwise: &str) -> Rc<str> {
        if self.author() == Author::Project {
            self.source(self.span()).into()
        } else {
            otherwise.into()
        }
    }

    /// How the project spells its call of the model that is running.
    pub fn caller_spelling(&self, otherwise: &str) -> Rc<str> {
        self.project_spans()
            .next_back()
            .map_or_else(|| otherwise.into(), |it| self.source(it).into())
    }

    pub fn suppose(&mut self, text: String, span: Span, is_choice: bool) {
        let known = &mut self.trace.suppositions;
        if is_choice {
            known.retain(|it| it.is_choice || it.span != span);
        }
        let mut here = known.iter().filter(|it| it.span == span);
        let is_new = if is_choice {
            here.next_back().is_none_or(|it| it.text != text)
        } else {
            here.next().is_none()
        };
        if is_new && self.start.is_some() {
            known.push(Supposition { text, span, is_choice });
        }
    }

    pub(super) fn suppose_harmless(&mut self, decorator: Span) {
        if !self.is_loading()
            && decorator != Span::default()
            && self.trace.suppositions.iter().all(|it| it.span != decorator)
        {
            let text = format!("`@{}` leaves the call as it is", self.source(decorator));
            self.suppose(text, decorator, false);
        }
    }

    /// Supposes that a known class does not derive from an opaque one.
    pub(super) fn suppose_unrelated(&mut self, other: Id, class: Id) -> Eval<()> {
        let Opaque { subject, provenance, is_class, .. } = self.heap.opaque(other);
        // `other` is a `class` statement that failed. Its subclasses are open, and `class` is not.
        if *is_class {
            return Ok(());
        }
        if *provenance != Provenance::Fixed {
            return self.give_up(Cause::Opaque, &subject.clone());
        }
        let text = format!("`{}` is no kind of `{subject}`", self.heap.class(class).name);
        self.suppose(text, self.span(), false);
        Ok(())
    }

    /// Supposes that an opaque context manager lets an exception through.
    pub(super) fn suppose_passes(&mut self, manager: Id) -> Eval<()> {
        let Opaque { subject, may_catch, .. } = self.heap.opaque(manager);
        if *may_catch {
            return self.give_up(Cause::Opaque, &subject.clone());
        }
        self.suppose(format!("`{subject}` lets the exception through"), self.span(), false);
        Ok(())
    }

    pub fn ask(&mut self, subject: &str, span: Span, need: Need) -> Eval<Answer> {
        let question = Question { subject: subject.to_owned(), span, need };
        let answer = match &mut self.choices {
            Some(choices) if self.prover.is_busy() => {
                let answer = choices.last_answer(&question);
                answer.filter(|answer| self.prover.may_repeat(&question, answer))
            }
            Some(choices) => choices.ask(&question),
            None => None,
        };
        answer.map_or_else(|| self.give_up(Cause::Opaque, subject), Ok)
    }

    /// The opaque value, if something may be supposed of it.
    fn choosable(&mut self, id: Id) -> Eval<Opaque> {
        let opaque = self.heap.opaque(id).clone();
        match opaque.provenance {
            Provenance::Given | Provenance::Returned => Ok(opaque),
            Provenance::Fixed | Provenance::Failed => self.give_up(Cause::Opaque, &opaque.subject),
        }
    }

    /// Gives an opaque value a shape that meets the need. Other values stay as they are.
    pub fn shape(&mut self, value: Value, need: Need) -> Eval<Value> {
        let Value::Opaque(id) = self.shaped(value) else { return Ok(self.shaped(value)) };
        let Opaque { subject, span, provenance, truth, is_not_none, attributes, .. } =
            self.choosable(id)?;
        if !attributes.is_empty() && !matches!(need, Need::Items | Need::Unpack(_)) {
            return self.give_up(Cause::Opaque, &subject);
        }
        let datum = match self.ask(&subject, span, need)? {
            Answer::Value(datum) if datum != Datum::Other => datum,
            _ => return self.give_up(Cause::Opaque, &subject),
        };
        let mut count = 0;
        let shape = self.value_of(&datum, &mut |it| {
            count += 1;
            let item = it.opaque(format!("{subject}[{}]", count - 1).into(), Provenance::Given)?;
            item.id().into_iter().for_each(|id| it.heap.opaque_mut(id).span = span);
            Ok(item)
        })?;
        if truth.is_some_and(|it| self.truth(shape).ok() != Some(it))
            || is_not_none && shape == Value::None
        {
            return self.give_up(Cause::Opaque, &subject);
        }
        self.heap.opaque_mut(id).shape = shape;
        let verb = if provenance == Provenance::Returned && subject.ends_with(')') {
            "returns"
        } else {
            "is"
        };
        self.suppose(format!("`{subject}` {verb} {datum}"), span, true);
        Ok(shape)
    }

    fn ask_truth(&mut self, subject: &str, span: Span) -> Eval<bool> {
        let Answer::Value(Datum::Bool(truth)) = self.ask(subject, span, Need::Truth)? else {
            return self.give_up(Cause::Opaque, subject);
        };
        self.suppose(format!("`{subject}` is {truth}"), span, true);
        Ok(truth)
    }

    pub fn opaque_truth(&mut self, id: Id) -> Eval<bool> {
        let Opaque { subject, span, truth, .. } = self.choosable(id)?;
        let truth = truth.map_or_else(|| self.ask_truth(&subject, span), Ok)?;
        self.heap.opaque_mut(id).truth = Some(truth);
        Ok(truth)
    }

    pub fn opaque_is_none(&mut self, id: Id) -> Eval<bool> {
        let known = self.heap.opaque(id);
        if known.is_not_none
            || known.truth == Some(true)
            || !known.attributes.is_empty()
            || known.provenance == Provenance::Given && !known.subject.contains(['.', '['])
        {
            return Ok(false);
        }
        let Opaque { subject, span, .. } = self.choosable(id)?;
        let is_none = self.ask_truth(&format!("{subject} is None"), span)?;
        let opaque = self.heap.opaque_mut(id);
        if is_none {
            opaque.shape = Value::None
        } else {
            opaque.is_not_none = true
        }
        Ok(is_none)
    }

    pub(super) fn opaque_attribute(&mut self, id: Id, name: Symbol) -> Eval<Value> {
        let (opaque, text) = (self.heap.opaque(id), self.name(name));
        if let Some(known) = opaque.attributes.get(&name).filter(|it| **it != Value::Unbound) {
            return Ok(*known);
        }
        let provenance = match opaque.provenance {
            // Python gives `__class__` and its like their meanings, which no supposition may break.
            _ if text.starts_with("__") && text.ends_with("__") => Provenance::Failed,
            Provenance::Returned => Provenance::Given,
            other => other,
        };
        let need = match &*text {
            _ if provenance != Provenance::Given || !opaque.attributes.is_empty() => None,
            name if TEXT_METHODS.contains(&name) => Some(Need::Text),
            name => LIST_METHODS.contains(&name).then_some(Need::Items),
        };
        if let Some(need) = need {
            let shape = self.shape(Value::Opaque(id), need)?;
            return self.attribute(shape, name);
        }
        let part = self.opaque(format!("{}.{text}", opaque.subject).into(), provenance)?;
        self.heap.opaque_mut(id).attributes.insert(name, part);
        part.id().into_iter().for_each(|it| self.heap.opaque_mut(it).owner = Some(id));
        Ok(part)
    }

    /// The result of an operation on an opaque value, such as `row["id"]`, which is supposed to
    /// succeed. The same spelling gives the same result.
    pub fn opaque_part(&mut self, id: Id, spelling: &str) -> Eval<Value> {
        let (key, whole) = (self.symbol(spelling), self.heap.opaque(id));
        if let Some(known) = whole.attributes.get(&key).filter(|it| **it != Value::Unbound) {
            return Ok(*known);
        }
        let provenance = if whole.provenance == Provenance::Returned {
            Provenance::Given
        } else {
            whole.provenance
        };
        let subject = self.spelling(&format!("{}{spelling}", whole.subject));
        self.suppose(format!("`{subject}` succeeds"), self.span(), false);
        let part = self.opaque(subject, provenance)?;
        self.heap.opaque_mut(id).attributes.insert(key, part);
        Ok(part)
    }
}
