//! The functions that are written in Rust. The library's table says which name each one has.

pub mod builtins;
pub mod codec;
pub mod containers;
pub mod letters;
pub mod math;
pub mod numbers;
mod primitives;
mod regex;
pub mod search;
mod slots;
pub mod sorting;
pub mod text;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use self::regex::Patterns;
use super::Cause;
use super::machine::{Eval, Keywords, Machine};
use super::memory::Value;
use crate::python::library;

/// The arguments in the order of the signature. One that was left out is `Unbound`.
pub type Arguments = [Value; MAX_ARGUMENTS];
const MAX_ARGUMENTS: usize = 6;
pub type Body = fn(&mut Machine, Arguments) -> Eval<Value>;

/// How the evaluator runs a function.
///
/// The signature lists the parameters. A bare name is required and `name?` is optional, and both
/// are positional. `name=` is optional and may be a keyword. `*name` takes the other positional
/// arguments as a tuple, a bare `*` takes none, and `**name` takes the other keywords as a dict.
/// A first parameter called `self` or `cls` makes it a method or a class method.
#[derive(Clone, Copy)]
pub struct Implementation {
    pub signature: &'static str,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NativeId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Static,
    Instance,
    Class,
}

struct Native {
    name: &'static str,
    body: Body,
    binding: Binding,
    required: usize,
    /// How many parameters come before any with a star.
    positional: usize,
    /// The position of `*name`, and that of `**name`.
    rest: [Option<usize>; 2],
    keywords: Vec<(&'static str, usize)>,
}

#[derive(Default)]
struct Natives {
    all: Vec<Native>,
    /// By module or type. The built-in functions are under the empty name.
    members: FxHashMap<&'static str, FxHashMap<&'static str, NativeId>>,
}

static NATIVES: LazyLock<Natives> = LazyLock::new(|| {
    let mut natives = Natives::default();
    let rows = library::rows().chain(slots::ROWS).chain(primitives::ROWS);
    for (row, model) in rows.filter_map(|row| Some((row, row.implementation?))) {
        let id = NativeId(natives.all.len() as u32);
        natives.all.push(Native::new(row.name, model));
        for (owner, name) in row.names() {
            natives.members.entry(owner).or_default().insert(name, id);
        }
    }
    natives
});

impl Native {
    fn new(name: &'static str, Implementation { signature, body }: Implementation) -> Native {
        let parameters: Vec<_> = signature.split(", ").filter(|it| !it.is_empty()).collect();
        let stars = |count| parameters.iter().position(|it| it.matches('*').count() == count);
        let keyword =
            |(position, it): (usize, &&'static str)| Some((it.strip_suffix('=')?, position));
        Native {
            name,
            body,
            binding: match parameters.first() {
                Some(&"self") => Binding::Instance,
                Some(&"cls") => Binding::Class,
                _ => Binding::Static,
            },
            required: parameters.iter().take_while(|it| !it.contains(['?', '=', '*'])).count(),
            positional: parameters.iter().take_while(|it| !it.contains('*')).count(),
            rest: [stars(1).filter(|&it| parameters[it] != "*"), stars(2)],
            keywords: parameters.iter().enumerate().filter_map(keyword).collect(),
        }
    }
}

/// The arguments for one native to call another.
fn only(given: &[Value]) -> Arguments {
    std::array::from_fn(|at| given.get(at).copied().unwrap_or(Value::Unbound))
}

impl NativeId {
    pub fn member(owner: &str, name: &str) -> Option<NativeId> {
        NATIVES.members.get(owner)?.get(name).copied()
    }

    pub fn members(owner: &str) -> impl Iterator<Item = (&'static str, NativeId)> + use<> {
        NATIVES.members.get(owner).into_iter().flatten().map(|(name, id)| (*name, *id))
    }

    fn native(self) -> &'static Native {
        &NATIVES.all[self.0 as usize]
    }

    pub fn name(self) -> &'static str {
        self.native().name
    }

    pub fn binding(self) -> Binding {
        self.native().binding
    }
}

impl Machine<'_> {
    /// A signature may lack a form that CPython takes, so one that does not fit gives no verdict.
    pub fn call_native(
        &mut self,
        id: NativeId,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        let (native, mut bound) = (id.native(), [Value::Unbound; MAX_ARGUMENTS]);
        let (given, extra) = arguments.split_at(native.positional.min(arguments.len()));
        bound.iter_mut().zip(given).for_each(|(slot, value)| *slot = self.shaped(*value));
        let (mut others, mut fits) = (Vec::new(), given.len() >= native.required);
        for &(name, value) in keywords {
            match native.keywords.iter().find(|it| *it.0 == *self.name(name)) {
                Some(&(_, position)) if position >= given.len() => {
                    bound[position] = self.shaped(value)
                }
                Some(_) => fits = false,
                None => others.push((name, value)),
            }
        }
        match native.rest[0] {
            Some(position) => bound[position] = self.tuple(extra)?,
            None => fits &= extra.is_empty(),
        }
        match native.rest[1] {
            Some(position) if !others.is_empty() => bound[position] = self.dict_of(&others)?,
            _ => fits &= others.is_empty(),
        }
        if !fits {
            return self.give_up(Cause::Unsupported("this form of call"), native.name);
        }
        self.nested(|it| (native.body)(it, bound))
    }
}
