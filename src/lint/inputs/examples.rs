//! Turns the `>>>` examples of a docstring into trials.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::choices::Choices;
use super::entry::unused_name;
use super::signature::{Signature, Signatures, converted};
use super::term::{Argument, Call, Term};
use super::trial::{Step, Trial};
use crate::lint::code::own_name;
use crate::python::project::{Def, Referent};
use crate::python::syntax::{
    self, ArgumentKind, Expr, ExprKind, Literal, Name, ParameterKind, Stmt, StmtKind,
};
use crate::text::span::FileId;

/// The most examples of a docstring that are tried, and the most prompts that are read for them.
const EXAMPLE_LIMIT: usize = 10;
const PROMPT_LIMIT: usize = 40;

pub struct Example {
    pub trial: Trial,
    /// What the docstring says that it prints.
    pub output: String,
}

/// One `>>>` line with its continuations, and the lines that follow it.
#[derive(Debug, Default, PartialEq)]
struct Prompt {
    source: String,
    output: String,
}

struct Session<'s, 'c, 'p> {
    signatures: &'s Signatures<'c, 'p>,
    def: Def<'p>,
    /// The name that each of the docstring's variables has in a trial.
    variables: FxHashMap<Name, Name>,
    steps: Vec<Step>,
    examples: Vec<Example>,
}

impl Example {
    /// Those of a constructor may stand in the docstring of its class.
    pub fn all<'p>(signatures: &Signatures<'_, 'p>, def: Def<'p>) -> Vec<Example> {
        let class = def.class().filter(|class| signatures.code.constructor(*class) == Some(def));
        let bodies = [def.body()].into_iter().chain(class.map(|it| &it.syntax().body[..]));
        let (variables, steps, examples) = Default::default();
        let mut session = Session { signatures, def, variables, steps, examples };
        for prompt in bodies.filter_map(docstring).flat_map(prompts).take(PROMPT_LIMIT) {
            if session.examples.len() < EXAMPLE_LIMIT && session.read(&prompt).is_none() {
                // What follows may rest on the statement that could not be read.
                session
                    .steps
                    .retain(|step| step.binds.is_some() && matches!(step.term, Term::Source(_)));
                session.variables.retain(|_, name| {
                    session.steps.iter().any(|it| it.binds.as_ref() == Some(name))
                });
            }
        }
        session.examples
    }
}

fn docstring(body: &[Stmt]) -> Option<&str> {
    match &body.first()?.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Literal(Literal::Str(text)), .. }) => text.as_str(),
        _ => None,
    }
}

fn may_break(body: &[Stmt]) -> bool {
    let mut found = false;
    syntax::each_statement(body, &mut |it| {
        found |= matches!(it.kind, StmtKind::Break | StmtKind::Raise { .. })
    });
    found
}

fn prompts(docstring: &str) -> Vec<Prompt> {
    let (mut found, mut is_open) = (Vec::<Prompt>::new(), false);
    for line in docstring.lines().map(str::trim_start) {
        match (line.strip_prefix(">>> "), found.last_mut().filter(|_| is_open)) {
            (Some(source), _) => {
                found.push(Prompt { source: format!("{source}\n"), ..Prompt::default() })
            }
            (None, Some(last)) if last.output.is_empty() && line.starts_with("...") => {
                last.source += &format!("{}\n", line.get("... ".len()..).unwrap_or_default());
            }
            (None, Some(last)) => last.output += line,
            (None, None) => continue,
        }
        is_open = !line.is_empty();
    }
    found
}

impl Session<'_, '_, '_> {
    fn read(&mut self, Prompt { source, output }: &Prompt) -> Option<()> {
        // An example that is meant to fail, or not to run, shows no fault.
        if output.starts_with("Traceback") || output.contains("Error") || source.contains("+SKIP") {
            return Some(());
        }
        let parsed = syntax::parse(source, FileId::default());
        parsed.mistakes.is_empty().then_some(())?;
        for statement in &parsed.body {
            match &statement.kind {
                StmtKind::Expr(value) => self.step(None, self.term(value, source), output),
                StmtKind::Assign { targets, value: Some(value), .. } => {
                    self.step(Some(targets[0].name()?), self.term(value, source), output);
                }
                StmtKind::For(header, body, _) if !may_break(body) => {
                    self.step(None, self.term(&header.iterable, source).wrapped("list"), "")
                }
                StmtKind::ImportFrom(module, aliases) if module.level == 0 => {
                    for alias in aliases {
                        let (module, name) = (module.names.join("."), &alias.path[0]);
                        self.import(
                            alias.target.name()?,
                            format!("__import__('{module}', fromlist=['{name}']).{name}"),
                        );
                    }
                }
                StmtKind::Import(aliases) => {
                    for alias in aliases {
                        let parts = if alias.is_renamed { ", fromlist=['*']" } else { "" };
                        self.import(
                            alias.target.name()?,
                            format!("__import__('{}'{parts})", alias.path.join(".")),
                        );
                    }
                }
                _ => return None,
            }
        }
        Some(())
    }

    fn import(&mut self, name: &Name, source: String) {
        if !self.def.module.scope().binds(name) {
            self.variables.insert(name.clone(), name.clone());
            self.steps.push(Step { binds: Some(name.clone()), term: Term::Source(source.into()) });
        }
    }

    fn step(&mut self, binds: Option<&Name>, term: Term, output: &str) {
        if !term.is_data() {
            let last = Step { binds: None, term: term.clone() };
            let trial = Trial::new([&self.steps[..], &[last]].concat(), Choices::default());
            self.examples.push(Example { trial: trial.sliced(), output: output.trim().to_owned() });
        }
        let binds = binds.map(|name| {
            let renamed = unused_name(self.def.module, name);
            self.variables.insert(name.clone(), renamed.clone());
            renamed
        });
        // Only a method's call is likely to change anything.
        let is_method_call =
            matches!(&term, Term::Call(call) if matches!(call.callee, Term::Attribute(..)));
        if binds.is_some() || is_method_call {
            self.steps.push(Step { binds, term });
        }
    }

    fn term(&self, expr: &Expr, source: &str) -> Term {
        match &expr.kind {
            ExprKind::Name(name) => {
                self.variables.get(name).cloned().map_or(Term::Source(name.clone()), Term::Variable)
            }
            ExprKind::Attribute(owner, name) => {
                Term::Attribute(Box::new(self.term(owner, source)), name.clone())
            }
            ExprKind::Call(callee, given) if !given.iter().any(syntax::Argument::is_unpacked) => {
                let signature = self.signature(callee);
                let formals = signature.iter().flat_map(|it| &it.formals);
                let positional: Vec<_> =
                    formals.take_while(|it| it.passing != ParameterKind::KeywordOnly).collect();
                let argument = |(position, given): (usize, &syntax::Argument)| {
                    let variadic = positional
                        .iter()
                        .take(position)
                        .find(|it| it.passing == ParameterKind::VarPositional);
                    let name = given
                        .keyword()
                        .or(variadic.or(positional.get(position)).map(|it| &it.name));
                    let by_keyword = given.kind != ArgumentKind::Positional;
                    Argument {
                        name: name.cloned(),
                        by_keyword,
                        value: self.term(&given.value, source),
                    }
                };
                let arguments = given.iter().enumerate().map(argument).collect();
                Term::Call(Box::new(Call {
                    callee: self.term(callee, source),
                    signature: signature.clone(),
                    arguments,
                }))
            }
            _ => converted(expr, &mut |item| Some(self.term(item, source))).unwrap_or_else(|| {
                Term::Source(format!("({})", expr.span.text(source).replace('\n', " ")).into())
            }),
        }
    }

    fn signature(&self, callee: &Expr) -> Option<Rc<Signature>> {
        let (def, project) = (self.def, self.signatures.code.project);
        match project.resolve(def.module.namespace(), callee) {
            Referent::Function(function) => Some(self.signatures.of_function(function)),
            Referent::Class(class) => Some(self.signatures.of_class(class)),
            _ if callee.last_name() == own_name(def).map(|it| &**it) => {
                Some(self.signatures.of_function(def))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prompt_has_its_continuations_and_its_output() {
        let found = prompts("Text.\n\n  >>> f(1,\n  ...   2)\n  3\n\n  More text.\n  >>> g()\n");
        let prompt =
            |source: &str, output: &str| Prompt { source: source.into(), output: output.into() };
        assert_eq!(found, [prompt("f(1,\n  2)\n", "3"), prompt("g()\n", "")]);
    }
}
