//! Translates the syntax tree to instructions, so that a generator is a frame that can be put
//! aside, and the state of a loop is a few slots that can be compared.

mod code;
mod expression;
mod function;
mod loops;
mod names;
mod pattern;
mod statement;

use std::rc::Rc;

pub use code::*;
pub use names::{Names, bound_names, mentioned_names};
use rustc_hash::{FxHashMap, FxHashSet};

use super::memory::{Id, Symbol, Symbols, Value, encoded};
use crate::python::syntax::{Expr, Name, Stmt, StmtKind};
use crate::text::span::Span;

/// Each `finally` is copied for every way out of it, so nested ones could make any number of these.
const MAX_INSTRUCTIONS: usize = 1 << 20;

pub struct Compiler<'a> {
    symbols: &'a mut Symbols,
    author: Author,
    module: Id,
    /// The scopes being compiled, outermost first.
    scopes: Vec<Scope<'a>>,
    class: Option<Name>,
    instructions: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ScopeKind {
    Module,
    Class,
    Function,
    /// A witness: a function whose unbound names fall back to the module's.
    Script,
}

struct Scope<'a> {
    kind: ScopeKind,
    code: Code,
    variables: FxHashMap<&'a str, Variable>,
    globals: FxHashSet<&'a str>,
    /// The names that a class body binds.
    members: FxHashSet<&'a str>,
    /// The variables of the comprehensions that are open, innermost last.
    temporaries: Vec<(&'a str, Variable)>,
    /// The outer slot of each free variable.
    captures: Vec<Slot>,
    first_parameter: Option<&'a str>,
    guard: Guard,
    /// What a `break` or a `return` has to leave, each with the guard outside it.
    enclosing: Vec<(Enclosing<'a>, Guard)>,
}

#[derive(Clone, Copy)]
enum Variable {
    Local(Slot),
    Cell(Slot),
    Free(Slot),
}

#[derive(Clone, Copy)]
enum Enclosing<'a> {
    Loop { head: Label, end: Label },
    Finally(&'a [Stmt]),
    With { manager: Slot, is_async: bool, span: Span },
    Handler { exception: Slot, alias: Option<&'a Expr> },
}

impl<'a> Compiler<'a> {
    pub fn new(symbols: &'a mut Symbols, author: Author, module: Id) -> Compiler<'a> {
        Compiler { symbols, author, module, scopes: Vec::new(), class: None, instructions: 0 }
    }

    pub fn top_level(mut self, body: &'a [Stmt]) -> Rc<Code> {
        self.open(ScopeKind::Module);
        self.block(body);
        self.close().0
    }

    /// The value of the last statement is returned, if that is an expression.
    pub fn script(mut self, body: &'a [Stmt]) -> Rc<Code> {
        self.open(ScopeKind::Script);
        self.declare(&[], names::Body::Block(body));
        match body.split_last() {
            Some((Stmt { kind: StmtKind::Expr(value), span }, others)) => {
                self.block(others);
                self.expression(value);
                self.emit(Op::Return, *span);
            }
            _ => self.block(body),
        }
        self.close().0
    }

    fn open(&mut self, kind: ScopeKind) {
        let code = Code {
            author: self.author,
            module: self.module,
            ops: Vec::new(),
            sites: Vec::new(),
            targets: Vec::new(),
            slots: 1,
            parameters: Vec::new(),
            cells: Vec::new(),
            free: Vec::new(),
            is_generator: false,
            is_coroutine: false,
            constants: Vec::new(),
            keywords: Vec::new(),
            prototypes: Vec::new(),
            imports: Vec::new(),
            loops: Vec::new(),
        };
        self.scopes.push(Scope {
            kind,
            code,
            variables: FxHashMap::default(),
            globals: FxHashSet::default(),
            members: FxHashSet::default(),
            temporaries: Vec::new(),
            captures: Vec::new(),
            first_parameter: None,
            guard: Guard::default(),
            enclosing: Vec::new(),
        });
    }

    /// The code, and the outer slots that it captures.
    fn close(&mut self) -> (Rc<Code>, Vec<Slot>) {
        self.emit(Op::Push(Value::None), Span::default());
        self.emit(Op::Return, Span::default());
        let mut scope = self.scopes.pop().expect("a scope is open");
        if self.is_too_long() {
            scope.code.ops[0] = Op::Unsupported(&"room for so long a function");
        }
        (Rc::new(scope.code), scope.captures)
    }

    fn is_too_long(&self) -> bool {
        self.instructions > MAX_INSTRUCTIONS
    }

    fn scope(&mut self) -> &mut Scope<'a> {
        self.scopes.last_mut().expect("a scope is open")
    }

    fn emit(&mut self, op: Op, span: Span) {
        self.instructions += 1;
        let scope = self.scope();
        scope.code.ops.push(op);
        scope.code.sites.push(Site { span, guard: scope.guard });
    }

    fn emit_all<const N: usize>(&mut self, ops: [Op; N], span: Span) {
        ops.into_iter().for_each(|op| self.emit(op, span));
    }

    fn label(&mut self) -> Label {
        Label(appended(&mut self.scope().code.targets, 0))
    }

    fn place(&mut self, label: Label) {
        let code = &mut self.scope().code;
        code.targets[label.0 as usize] = code.ops.len() as u32;
    }

    fn slot(&mut self) -> Slot {
        self.scope().new_slot()
    }

    /// Pops the top operand into a new slot.
    fn stash(&mut self, span: Span) -> Slot {
        let slot = self.slot();
        self.emit(Op::SetLocal(slot), span);
        slot
    }

    fn constant(&mut self, constant: Constant, span: Span) {
        let index = appended(&mut self.scope().code.constants, constant);
        self.emit(Op::Constant(index), span);
    }

    fn string(&mut self, text: &str, span: Span) {
        self.constant(Constant::Str(encoded(text).into()), span);
    }

    fn helper(&mut self, name: &str, span: Span) {
        let symbol = self.symbols.intern(name);
        self.emit(Op::Helper(symbol), span);
    }

    /// Inside a class, `__name` stands for `_Class__name`.
    fn symbol(&mut self, name: &str) -> Symbol {
        let class = self.class.as_deref().unwrap_or_default().trim_start_matches('_');
        if name.starts_with("__") && !name.ends_with("__") && !class.is_empty() {
            return self.symbols.intern(&format!("_{class}{name}"));
        }
        self.symbols.intern(name)
    }
}

impl Scope<'_> {
    fn new_slot(&mut self) -> Slot {
        self.code.slots += 1;
        self.code.slots - 1
    }
}

/// Pushes the item, and gives its index.
fn appended<T>(items: &mut Vec<T>, item: T) -> u32 {
    items.push(item);
    items.len() as u32 - 1
}
