//! Failures that the author means, or that are no fault of the code.

use super::site::Site;
use crate::cfg::Operation;
use crate::lint::code::{Code, Place, Source, integer, is_constant, own_name};
use crate::lint::search::Failure;
use crate::python::project::{Binding, Def};
use crate::python::syntax::*;
use crate::text::span::Span;

/// Packages whose values may be divided by zero.
const ARRAY_PACKAGES: &[&str] = &[
    "cupy",
    "dask",
    "jax",
    "mpmath",
    "numpy",
    "pandas",
    "scipy",
    "sympy",
    "tensorflow",
    "torch",
    "xarray",
];

/// In the name of a function or its class, these hint that it is there to raise.
const FAILING_WORDS: &[&str] = &["broken", "crash", "explod", "failing", "raising"];

pub fn is_meant(site: &Site, failure: &Failure) -> bool {
    let is_alone = matches!(&site.statement.kind, StmtKind::Expr(only) if only.span == site.span);
    let name = site.def.definition.name.to_lowercase();
    let is_to_raise = is_alone || FAILING_WORDS.iter().any(|it| name.contains(it));
    let is_written = |it: &Expr| if is_to_raise { is_literal(site, it) } else { is_constant(it) };
    let is_on_purpose = match failure.operation {
        Some(Operation::Raise | Operation::RaiseNotImplemented) => true,
        Some(Operation::Divide | Operation::Power) => {
            [site.subject, site.operand].iter().all(|it| it.is_some_and(is_written))
                || may_be_array(site, failure)
        }
        // `[][0]` on a line of its own is there to raise.
        Some(Operation::Subscript | Operation::Pop) => {
            (is_alone && site.subject.is_some_and(is_constant)) || may_add_key(site, failure)
        }
        _ => false,
    };
    is_on_purpose || failure.path().any(|span| is_expected(site.code, span))
}

/// Whether it is a constant, or a local that only a constant is assigned to.
fn is_literal(site: &Site, expr: &Expr) -> bool {
    match Place::of(expr)
        .filter(|it| !site.flow.is_parameter(it))
        .map(|it| site.flow.assignments(&it))
    {
        Some([only]) => {
            matches!(only.source, Source::Value(value) if is_constant(value))
                && !site.def.definition.is_top_level()
        }
        _ => is_constant(expr),
    }
}

/// `require(0, "why")` is an old way to write `require(False, "why")`.
pub fn asserts_falsehood(arguments: &[Argument], failure: &Failure) -> bool {
    failure.operation == Some(Operation::RaiseAssertion)
        && matches!(arguments, [first, _, ..] if integer(&first.value) == Some(0))
}

/// Whether the place is under `pytest.raises`, `assertRaises` or their like.
pub fn is_expected(code: &Code, span: Span) -> bool {
    let expects = |(manager, _): &(Expr, Option<Expr>)| match &manager.kind {
        ExprKind::Call(callee, _) => callee.last_name().is_some_and(|name| {
            let name = name.to_lowercase();
            name.contains("raises") || name.contains("expect") || name == "suppress"
        }),
        _ => false,
    };
    code.flow_around(span).is_some_and(|flow| {
        flow.statements_around(span)
            .any(|it| matches!(&it.kind, StmtKind::With { items, .. } if items.iter().any(expects)))
    })
}

/// Whether a caller in the file catches this very exception of the function, which is then its way
/// of saying that the input has ended.
pub fn is_caught_by_callers<'p>(code: &Code<'p>, def: Def<'p>, failure: &Failure) -> bool {
    let Some(fault) = failure.fault() else { return false };
    let names_it = |handler: &Handler| {
        let mut found = false;
        handler
            .class
            .iter()
            .for_each(|it| it.each(&mut |it| found |= it.last_name() == Some(&fault.exception)));
        found
    };
    code.guarded_calls(def).iter().any(|attempt| attempt.handlers.iter().any(names_it))
}

/// A test or a fixture gets its arguments and its state from its framework, and from nobody else.
pub fn is_supplied(def: Def) -> bool {
    let is_fixture = |decorator: &Expr| {
        let mut is_such = false;
        decorator.each(&mut |it| {
            is_such |= matches!(it.last_name(), Some("fixture" | "pytest" | "given"))
        });
        is_such
    };
    // A test's inner function is often there to be passed to `raises`.
    if def.outer_namespace().def().and_then(own_name).is_some_and(|name| name.starts_with("test")) {
        return true;
    }
    let is_test = own_name(def).is_some_and(|name| name.starts_with("test"))
        || def.class().is_some_and(|it| {
            it.definition.name.starts_with("Test") || it.definition.name.contains("TestCase")
        });
    (is_test && !(def.parameters().is_empty() && def.decorators().is_empty()))
        || def.decorators().iter().any(is_fixture)
}

/// `table[len(table)] = x` numbers the entries of a mapping, where nothing says that it is a list.
fn may_add_key(site: &Site, failure: &Failure) -> bool {
    let Some((container, index)) = site.container().zip(site.operand) else { return false };
    let is_changed = |expr: &&Expr| matches!(&expr.kind, ExprKind::Attribute(owner, _) if owner.span == site.span);
    let is_stored = matches!(&site.statement.kind, StmtKind::Assign { targets, .. } if targets.iter().any(|it| it.span == site.span));
    let name = container.attribute.as_ref().unwrap_or(&container.root);
    let origins = site.origins(index);
    (is_stored || site.flow.expressions.iter().any(is_changed))
        && !origins.has_counter
        && origins.lengths.contains(&container)
        && site.code.is_given(site.def, &container)
        && !failure.trial.formal(name).is_some_and(|it| it.is_annotated)
}

/// Whether the file works with arrays, and what is divided may be one.
fn may_be_array(site: &Site, failure: &Failure) -> bool {
    let scope = site.def.module.scope();
    let is_array_package = |binding: &Binding| matches!(binding, Binding::Import(path, _) if path.names.first().is_some_and(|it| ARRAY_PACKAGES.contains(&&**it)));
    let is_unsure = |expr| {
        let origins = site.origins(expr);
        origins.has_data || origins.parameters.iter().any(|it| !failure.trial.has_count(&it.root))
    };
    scope.names.iter().any(|name| scope.bindings(name).iter().any(is_array_package))
        && site.subject.into_iter().chain(site.operand).any(is_unsure)
}
