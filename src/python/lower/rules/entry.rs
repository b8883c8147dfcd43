//! The start and the ends of a function: its parameters, and where its runs finish.

use rustc_hash::FxHashMap;

use super::exceptions::Jump;
use crate::arith::Linear;
use crate::cfg::{self, End, Formal, Function, NodeId, NodeKind};
use crate::python::infer::{AccessPath, Clue, Evidence, Kind, Paths, Sequence};
use crate::python::lower::Lowerer;
use crate::python::lower::flow::Flow;
use crate::python::lower::heap::{Flag, Object, Place, PlaceId, Slot};
use crate::python::lower::value::Value;
use crate::python::project::{Binds, Def};
use crate::python::syntax::*;
use crate::text::span::Span;

/// The kind of parameter that stands for a value, if it is worth one.
fn parameter_kind(evidence: &Evidence) -> Option<cfg::ParameterKind> {
    use cfg::ParameterKind::*;
    match evidence.kind() {
        Kind::Int => Some(Integer),
        Kind::Bool | Kind::Truthy => Some(Truth),
        Kind::Sized(Sequence::Collection) => {
            evidence.shared.any(&[Clue::Measured, Clue::Tested, Clue::Iterated]).then_some(Length)
        }
        // `*args` is often only handed on.
        Kind::Sized(Sequence::Tuple) if !evidence.is_sized() => None,
        Kind::Sized(it) if evidence.is_sized() || evidence.is_annotated && it.is_built_in() => {
            Some(Length)
        }
        _ => None,
    }
}

pub fn without_docstring(body: &[Stmt]) -> &[Stmt] {
    match body {
        [Stmt { kind: StmtKind::Expr(Expr { kind: ExprKind::Literal(_), .. }), .. }, rest @ ..] => {
            rest
        }
        _ => body,
    }
}

/// Whether a statement can be among those that open a function by checking its arguments.
fn is_preliminary(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::If(branches, otherwise) => {
            branches.iter().flat_map(|it| &it.body).chain(otherwise).all(|inner| {
                matches!(inner.kind, StmtKind::Return(_) | StmtKind::Assign { .. })
                    || is_preliminary(inner)
            })
        }
        StmtKind::Assign { value, .. } => {
            let (mut reads, mut loops) = (value.is_none(), false);
            value.iter().for_each(|value| {
                value.each(&mut |inner| {
                    reads |= inner.name().is_some();
                    loops |= matches!(inner.kind, ExprKind::Comprehension(_));
                });
            });
            reads && !loops
        }
        StmtKind::Assert(..) | StmtKind::Raise { .. } | StmtKind::Expr(_) | StmtKind::Pass => true,
        StmtKind::Import(_)
        | StmtKind::ImportFrom(..)
        | StmtKind::Global(_)
        | StmtKind::Nonlocal(_) => true,
        _ => false,
    }
}

impl<'p> Lowerer<'_, 'p> {
    /// Lowers the whole function, and returns the entry.
    pub(in crate::python::lower) fn function(&mut self, def: Def<'p>, paths: &Paths) -> NodeId {
        let (entry, span) = (self.graph.node(NodeKind::Step), def.name_span());
        self.switch(Some(Flow { node: entry, slots: vec![] }));
        let frame = self.new_frame(0, def, paths, span);
        self.frames.push(frame);
        self.receive_arguments(def, paths);
        self.body(def);
        let mut ends = FxHashMap::default();
        for (jump, flow) in std::mem::take(&mut self.jumps) {
            let end = match jump {
                Jump::Throw(thrown) => thrown.fault.map_or(End::Escape, End::Fault),
                _ => End::Return,
            };
            let (place, fault) = match &end {
                End::Fault(fault) => (fault.span, Some((fault.operation, fault.via.clone()))),
                _ => (span, None),
            };
            let key = (place, fault, matches!(end, End::Return));
            let node = *ends.entry(key).or_insert_with(|| self.graph.node(NodeKind::End(end)));
            self.on_flow(Some(flow), |it| it.go_to(node, &[], place));
        }
        entry
    }

    /// Lowers the body of the innermost frame, whose parameters are bound. Every run jumps.
    pub fn body(&mut self, def: Def<'p>) {
        let (body, span) = (def.body(), def.name_span());
        if def.syntax().is_some() {
            let leading = body.iter().take_while(|statement| is_preliminary(statement));
            let start = body.first().map_or(0, |first| first.span.start);
            self.frame_mut().preconditions_end = leading.last().map_or(start, |last| last.span.end);
        }
        self.open_recursion(def);
        self.contracts(def);
        self.block(without_docstring(body));
        self.return_statement(None, span);
        self.close_recursion();
    }

    /// The place of each path. A constructor's attributes are added as they are set.
    fn places_of(&mut self, paths: &Paths) -> Vec<PlaceId> {
        let mut places: Vec<PlaceId> = Vec::with_capacity(paths.all.len());
        for AccessPath { text, name, owner, evidence, .. } in &paths.all {
            let place = match owner.map(|owner| places[owner]) {
                None => self.frame().locals[name],
                Some(owner) => self.heap.attribute(owner, name).unwrap_or_else(|| {
                    let (text, owner, evidence) = (text.clone(), Some(owner), Some(*evidence));
                    self.heap.add(Place { text, owner, evidence, ..Place::named(name) })
                }),
            };
            self.heap.places[place].is_given = evidence.clues.has(Clue::Given);
            places.push(place);
        }
        places
    }

    fn parameter(&mut self, path: &AccessPath, kind: Option<cfg::ParameterKind>) -> Option<Linear> {
        Some(
            self.graph.parameter(cfg::Parameter { subject: path.text.clone(), kind: kind? }).into(),
        )
    }

    fn first_value(&mut self, def: Def<'p>, place: PlaceId, path: &AccessPath) -> Option<Value> {
        let evidence = &path.evidence;
        if !evidence.clues.has(Clue::Given) {
            return match def.parameters().iter().any(|it| it.name == path.name) {
                true => Some(Value::sized(Sequence::Collection, None)),
                false => def.scope().is_foreign(&path.name).then(Value::unknown),
            };
        }
        let is_given = !evidence.clues.has(Clue::SetFirst);
        let is_first =
            path.owner.is_none() && def.parameters().first().is_some_and(|it| it.name == path.name);
        let is_receiver = is_first && self.project.binds(def) != Binds::Nothing;
        let (kind, may_be_none) = (evidence.kind(), evidence.may_be_none() && !is_receiver);
        let none =
            self.parameter(path, (is_given && may_be_none).then_some(cfg::ParameterKind::IsNone));
        let number = self.parameter(path, parameter_kind(evidence).filter(|_| is_given));
        let is_known = kind.is_counted() || kind == Kind::Float || is_receiver;
        let none = none.or((is_known && !may_be_none).then(Linear::default));
        let class = evidence.hint.class.filter(|_| kind == Kind::Unknown);
        let object = class.and_then(|it| self.inference.class_named(it)).map(|class| {
            self.heap.intern(match is_first && self.project.binds(def) == Binds::Class {
                true => Object::Class { class, is_exact: false },
                false => Object::Instance { class, is_exact: false, place: None },
            })
        });
        let about = &mut self.heap.places[place];
        about.instance = object.filter(|_| path.owner.is_some());
        Some(Value { number, none, has_escaped: about.is_captured, object, ..Value::of(kind) })
    }

    fn receive_arguments(&mut self, def: Def<'p>, paths: &Paths) {
        let (places, span) = (self.places_of(paths), def.name_span());
        let values: Vec<_> = places
            .iter()
            .zip(&paths.all)
            .map(|(&place, it)| self.first_value(def, place, it))
            .collect();
        self.add_hidden_parameters(def, paths);
        for (place, value) in places.into_iter().zip(values) {
            let Some(value) = value else { continue };
            let about = &mut self.heap.places[place];
            about.changed_by = span;
            // Its attributes get their own first values, which a write would forget.
            let (owner, attributes) = (about.owner, std::mem::take(&mut about.attributes));
            if value.kind.is_counted()
                && value.number.is_none()
                && value.none.as_ref().is_none_or(Linear::is_zero)
            {
                let slot = value.slot();
                let none = if slot.none == Flag::Unknown { Flag::Variable } else { slot.none };
                let has_escaped =
                    slot.has_escaped || owner.is_some_and(|it| self.heap.slot(it).has_escaped);
                self.heap.set_slot(place, Slot { is_stale: true, none, has_escaped, ..slot });
            } else {
                self.write(place, value, span);
            }
            self.heap.places[place].attributes = attributes;
        }
    }

    fn formals(&self, def: Def<'p>) -> Vec<Formal> {
        let receivers = usize::from(self.project.binds(def) != Binds::Nothing);
        let formal = |parameter: &Parameter| {
            let (by_position, by_keyword) = (parameter.takes_position(), parameter.takes_keyword());
            let (name, has_default) = (parameter.name.to_string(), parameter.default.is_some());
            (by_position || by_keyword).then_some(Formal { name, by_keyword, has_default })
        };
        def.parameters().iter().skip(receivers).filter_map(formal).collect()
    }

    pub(in crate::python::lower) fn finish(self, def: Def<'p>, entry: NodeId) -> Function {
        let first_statement: Option<Span> =
            without_docstring(def.body()).first().map(|first| first.span);
        Function {
            name: def.definition.name.clone(),
            name_span: def.name_span(),
            first_statement,
            formals: self.formals(def),
            parameters: self.graph.parameters,
            hidden: self.notes.hidden,
            variables: self.graph.variables,
            graph: self.graph.graph,
            entry,
            examined: self.notes.examined,
            suppositions: self.notes.suppositions,
            is_lazy: def.syntax().is_some_and(FunctionDef::is_lazy),
        }
    }
}
