//! The function and each call that is followed: their variables, and which place a name stands for.

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::heap::{Place, PlaceId, Slot};
use super::rules::Recursion;
use crate::python::infer::{Paths, Practices};
use crate::python::library::{self, Model};
use crate::python::project::{Def, Namespace, Referent};
use crate::python::syntax::{Expr, ExprKind, Name};
use crate::text::span::Span;

/// Names a chain of calls in every pass. That of the function itself is 0.
pub type FrameId = usize;

pub struct Frame<'p> {
    pub id: FrameId,
    pub namespace: Namespace<'p>,
    /// `None` for a lambda.
    pub def: Option<Def<'p>>,
    /// The call that made it.
    pub call: Span,
    /// Otherwise it is a lambda that is looked into where it is written.
    pub is_call: bool,
    pub lambda: Option<Span>,
    pub locals: FxHashMap<Name, PlaceId>,
    /// The places that live only as long as it does.
    pub owned: Vec<PlaceId>,
    pub inner_scopes: Vec<InnerScope>,
    /// Where `return` puts its value, or each item of it. The function itself needs none.
    pub results: Vec<PlaceId>,
    pub practices: Practices,
    /// The end of the statements that state what it requires.
    pub preconditions_end: usize,
    pub recursion: Option<Recursion>,
}

/// A comprehension, a lambda that runs later, or the body of a class.
pub struct InnerScope {
    pub places: Vec<(Name, PlaceId)>,
    pub is_class: bool,
}

impl<'p> Frame<'p> {
    pub fn new(
        id: FrameId,
        namespace: Namespace<'p>,
        def: Option<Def<'p>>,
        call: Span,
    ) -> Frame<'p> {
        let (locals, owned, inner_scopes, results, practices) = Default::default();
        let (is_call, lambda, preconditions_end, recursion) = (true, None, 0, None);
        Frame {
            id,
            namespace,
            def,
            call,
            is_call,
            lambda,
            locals,
            owned,
            inner_scopes,
            results,
            practices,
            preconditions_end,
            recursion,
        }
    }

    fn inner_place(&self, name: &Name) -> Option<PlaceId> {
        let scopes = self.inner_scopes.iter().rev().enumerate();
        let visible = scopes.filter(|(depth, scope)| *depth == 0 || !scope.is_class);
        visible.flat_map(|(_, scope)| &scope.places).find(|(own, _)| own == name).map(|(_, it)| *it)
    }
}

impl<'p> Lowerer<'_, 'p> {
    pub fn frame(&self) -> &Frame<'p> {
        &self.frames[self.frames.len() - 1]
    }

    pub fn frame_mut(&mut self) -> &mut Frame<'p> {
        let last = self.frames.len() - 1;
        &mut self.frames[last]
    }

    /// The calls under way, the outermost first.
    pub fn call_chain(&self) -> Vec<Span> {
        self.frames[1..].iter().filter(|frame| frame.is_call).map(|frame| frame.call).collect()
    }

    /// The frame that a call from here makes.
    pub fn frame_id(&mut self, call: Span, callee: Span) -> FrameId {
        let (key, next) = ((self.frame().id, call, callee), self.facts.frames.len() + 1);
        *self.facts.frames.entry(key).or_insert(next)
    }

    /// The same place in every pass.
    pub fn place_for(
        &mut self,
        key: (FrameId, Span, Name),
        make: impl FnOnce() -> Place,
    ) -> PlaceId {
        *self.facts.places.entry(key).or_insert_with(|| self.heap.add(make()))
    }

    /// A frame with a place for each variable of the function, and none for their attributes.
    pub fn new_frame(&mut self, id: FrameId, def: Def<'p>, paths: &Paths, call: Span) -> Frame<'p> {
        let (namespace, scope) = (def.namespace(), def.scope());
        let captured = self.inference.captured(namespace);
        let is_reflective = def.syntax().is_none() && self.inference.is_reflective(def.module);
        let mut frame =
            Frame { practices: paths.practices, ..Frame::new(id, namespace, Some(def), call) };
        for path in paths.all.iter().filter(|path| path.owner.is_none()) {
            let (name, is_foreign) = (&path.name, scope.is_foreign(&path.name));
            if is_foreign && self.enclosing_place(namespace, name).is_some() {
                continue;
            }
            let is_volatile = is_reflective || is_foreign || scope.rebound_elsewhere.contains(name);
            let is_captured = is_volatile || captured.contains(name);
            // All frames that assign a variable of another scope share one place for it.
            let key = match namespace.owner_of(name) {
                _ if !is_foreign => (id, def.name_span(), name.clone()),
                Some(owner) => (0, owner.definition.span, name.clone()),
                None => (0, Span::default().in_file(def.module.file()), name.clone()),
            };
            let evidence = Some(path.evidence);
            let place = self.place_for(key, || Place {
                evidence,
                is_volatile,
                is_captured,
                ..Place::named(name)
            });
            frame.locals.insert(name.clone(), place);
            frame.owned.extend((!is_foreign).then_some(place));
        }
        frame
    }

    /// The place of a variable that belongs to a function, or to top-level code, that is under way.
    fn enclosing_place(&self, namespace: Namespace<'p>, name: &Name) -> Option<PlaceId> {
        let owner = namespace.owner_of(name);
        let is_home = |def: Def<'p>| match owner {
            Some(owner) => def == owner,
            None => def.syntax().is_none() && def.module.file() == namespace.module.file(),
        };
        self.frames.iter().rfind(|frame| frame.def.is_some_and(is_home))?.locals.get(name).copied()
    }

    /// The place that a name or a chain of attributes stands for.
    pub fn place(&self, expr: &Expr) -> Option<PlaceId> {
        match &expr.kind {
            ExprKind::Name(name) => {
                let frame = self.frame();
                let own = frame.inner_place(name).or_else(|| frame.locals.get(name).copied());
                own.or_else(|| {
                    (self.frames.len() > 1).then(|| self.enclosing_place(frame.namespace, name))?
                })
            }
            ExprKind::Attribute(owner, name) => self.heap.attribute(self.place(owner)?, name),
            _ => None,
        }
    }

    /// What a name or a dotted name refers to here.
    pub fn referent(&self, expr: &Expr) -> Referent<'p> {
        let frame = self.frame();
        match &expr.kind {
            ExprKind::Name(name) => {
                let is_lambdas = frame.def.is_none() && frame.locals.contains_key(name);
                match is_lambdas || frame.inner_place(name).is_some() {
                    true => Referent::Unknown,
                    false => self.project.resolve_name(frame.namespace, name),
                }
            }
            ExprKind::Attribute(owner, name) => self.project.attribute(self.referent(owner), name),
            _ => Referent::Unknown,
        }
    }

    /// The model of the library's function that an expression names.
    pub fn model(&self, callee: &Expr) -> Option<Model> {
        library::model(self.referent(callee).external()?)
    }

    /// Lowers something in a scope of its own, which binds `names`.
    pub fn in_scope(
        &mut self,
        span: Span,
        names: &[Name],
        is_class: bool,
        lower: impl FnOnce(&mut Self),
    ) {
        let mut places = vec![];
        for name in names {
            let place =
                self.place_for((self.frame().id, span, name.clone()), || Place::named(name));
            self.heap.set_slot(place, Slot::UNBOUND);
            places.push((name.clone(), place));
        }
        self.frame_mut().inner_scopes.push(InnerScope { places, is_class });
        lower(self);
        for (_, place) in self.frame_mut().inner_scopes.pop().into_iter().flat_map(|it| it.places) {
            self.heap.set_slot(place, Slot::UNBOUND);
        }
    }

    /// Notes that a statement starts here. Only the function's own have a line.
    pub fn mark_line(&mut self, span: Span) {
        if let Some(line) = self.own_line(span) {
            self.graph.mark_line(line, span);
        }
    }

    pub fn own_line(&self, span: Span) -> Option<usize> {
        (self.frames.len() == 1).then(|| self.frame().namespace.module.line(span.start))
    }
}
