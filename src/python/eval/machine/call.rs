//! Calls, and the binding of arguments to parameters.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Eval, Exit, Machine, Stop, VAGUE, unsupported};
use crate::python::eval::compile::{Author, Code, Compiler};
use crate::python::eval::memory::{Builtin, Generator, Id, Object, Progress, Symbol, Value};
use crate::python::syntax::ParameterKind;

pub type Keywords<'k> = &'k [(Symbol, Value)];

impl Machine<'_> {
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Eval<Value> {
        self.call_with(callee, arguments, &[])
    }

    pub fn call_with(
        &mut self,
        callee: Value,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        match callee {
            Value::Function(id) => self.call_function(id, arguments, keywords),
            Value::Native(native) => self.call_native(native, arguments, keywords),
            Value::Method(id) => {
                let [function, receiver] = self.heap.pair(id);
                self.call_on(function, receiver, arguments, keywords)
            }
            Value::Opaque(id) if self.shaped(callee) == callee => {
                self.call_opaque(id, arguments, keywords)
            }
            _ => match (self.special(callee, "__call__"), callee) {
                (Some(method), _) => {
                    self.nested(|it| it.call_special(method, callee, arguments, keywords))
                }
                (None, Value::Class(class)) => {
                    self.nested(|it| it.instantiate(class, arguments, keywords))
                }
                (None, _) => self.mismatch(&[callee]),
            },
        }
    }

    /// Calls with `first` put before the other arguments.
    pub fn call_on(
        &mut self,
        callee: Value,
        first: Value,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        let all: SmallVec<[Value; 6]> =
            [first].into_iter().chain(arguments.iter().copied()).collect();
        match callee {
            Value::Method(_) => self.nested(|it| it.call_with(callee, &all, keywords)),
            _ => self.call_with(callee, &all, keywords),
        }
    }

    /// Calls what was found in the class of the receiver.
    pub fn call_special(
        &mut self,
        method: Value,
        receiver: Value,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        if matches!(method, Value::Function(id) if self.heap.function(id).prototype.binds) {
            return self.call_on(method, receiver, arguments, keywords);
        }
        let class = self.class_of(receiver).ok_or(VAGUE)?;
        let bound = self.bind(method, receiver, class)?;
        self.nested(|it| it.call_with(bound, arguments, keywords))
    }

    /// Calls a special method. `None` unless a class other than the built-in ones defines it.
    pub fn invoke(
        &mut self,
        receiver: Value,
        name: &str,
        arguments: &[Value],
    ) -> Eval<Option<Value>> {
        let method = self.special(receiver, name);
        method.map(|method| self.call_special(method, receiver, arguments, &[])).transpose()
    }

    pub fn call_method(&mut self, receiver: Value, name: &str, arguments: &[Value]) -> Eval<Value> {
        let name = self.symbol(name);
        let method = self.attribute(receiver, name)?;
        self.call(method, arguments)
    }

    /// Calls a function in the model of the built-ins.
    pub fn call_helper(&mut self, name: &str, arguments: &[Value]) -> Eval<Value> {
        let name = self.symbol(name);
        self.call(self.world.builtins[&name], arguments)
    }

    /// `named` is a list of pairs.
    pub(super) fn call_spread(
        &mut self,
        callee: Value,
        positional: Value,
        named: Value,
    ) -> Eval<Value> {
        let (arguments, mut keywords) = (self.collect(positional)?, Vec::new());
        for pair in self.collect(named)? {
            let pair = self.collect(pair)?;
            let name = self.symbol_of(pair[0])?;
            self.charge_values(keywords.len())?;
            if keywords.iter().any(|(other, _)| *other == name) {
                return self.raise(Builtin::TypeError);
            }
            keywords.push((name, pair[1]));
        }
        self.call_with(callee, &arguments, &keywords)
    }

    pub fn dict_of(&mut self, named: Keywords) -> Eval<Value> {
        let dict = self.empty_dict()?;
        for &(name, value) in named.iter().filter(|it| it.1 != Value::Unbound) {
            let key = self.string(&self.name(name))?;
            self.set_item(dict, key, value)?;
        }
        Ok(dict)
    }

    /// The items of a dict whose keys are strings. `Unbound` stands for an empty one.
    pub fn keywords_of(&mut self, dict: Value) -> Eval<Vec<(Symbol, Value)>> {
        if dict == Value::Unbound {
            return Ok(Vec::new());
        }
        let id = self.dict_id(dict)?;
        let entries: Vec<_> = self.table(id)?.entries.values().copied().collect();
        entries.into_iter().map(|(key, value)| Ok((self.symbol_of(key)?, value))).collect()
    }

    pub fn code_of(&mut self, function: Id) -> Rc<Code> {
        let prototype = &self.heap.function(function).prototype;
        let code = prototype.code.get_or_init(|| {
            let definition = prototype.definition.as_ref().expect("a lambda is compiled at once");
            let compiler =
                Compiler::new(&mut self.world.symbols, prototype.author, prototype.module);
            compiler.outer_function(definition, prototype.class.clone())
        });
        code.clone()
    }

    fn call_function(
        &mut self,
        function: Id,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<Value> {
        let (code, base) = (self.code_of(function), self.stack.len());
        let result = self.build_frame(function, &code, arguments, keywords).and_then(|()| {
            if code.is_generator {
                let frame = self.stack.split_off(base);
                let generator = Generator { code: code.clone(), frame, state: Progress::At(0) };
                return self.allocate(Object::Generator(Box::new(generator))).map(Value::Generator);
            }
            self.before_call(&code, base)?;
            let (Exit::Return(value) | Exit::Yield(value, _)) =
                self.activate(&code, base, 0, None)?;
            Ok(value)
        });
        self.stack.truncate(base);
        result
    }

    fn build_frame(
        &mut self,
        function: Id,
        code: &Code,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<()> {
        let base = self.stack.len();
        self.charge_values(code.slots as usize + arguments.len())?;
        self.stack.resize(base + code.slots as usize, Value::Unbound);
        self.stack[base] = Value::Function(function);
        if !self.bind_arguments(function, code, base + 1, arguments, keywords)? {
            if code.author == Author::Model {
                let name = self.heap.function(function).prototype.name.clone();
                return self.give_up(super::Cause::Unsupported("this form of call"), &name);
            }
            return self.raise(Builtin::TypeError);
        }
        if self.author() == Author::Witness {
            for (slot, (name, _)) in code.parameters.iter().enumerate() {
                self.name_given(self.stack[base + 1 + slot], *name);
            }
        }
        self.wrap_cells(code, base)?;
        let function = self.heap.function(function);
        for (&slot, &cell) in code.free.iter().zip(&function.cells) {
            self.stack[base + slot as usize] = cell;
        }
        if let Some(decorator) = function.skipped_decorator {
            self.suppose_harmless(decorator);
        }
        Ok(())
    }

    pub(super) fn wrap_cells(&mut self, code: &Code, base: usize) -> Eval<()> {
        for &slot in &code.cells {
            self.stack[base + slot as usize] = self.cell(self.stack[base + slot as usize])?;
        }
        Ok(())
    }

    /// Fills the slots from `first` on. False if the arguments do not fit the parameters.
    fn bind_arguments(
        &mut self,
        function: Id,
        code: &Code,
        first: usize,
        arguments: &[Value],
        keywords: Keywords,
    ) -> Eval<bool> {
        use ParameterKind::*;
        let parameters = &code.parameters;
        let position = |kind| parameters.iter().position(|it| it.1 == kind);
        let fixed =
            parameters.iter().take_while(|it| matches!(it.1, PositionalOnly | PositionalOrKeyword));
        let (given, extra) = arguments.split_at(fixed.count().min(arguments.len()));
        self.stack[first..first + given.len()].copy_from_slice(given);
        if given.len() == parameters.len() {
            return Ok(extra.is_empty() && keywords.is_empty());
        }
        match position(VarPositional) {
            Some(slot) => self.stack[first + slot] = self.tuple(extra)?,
            None if extra.is_empty() => {}
            None => return Ok(false),
        }
        let mut others = Vec::new();
        for &(name, value) in keywords {
            let is_named = |it: &(Symbol, ParameterKind)| {
                it.0 == name && matches!(it.1, PositionalOrKeyword | KeywordOnly)
            };
            match parameters.iter().position(is_named) {
                Some(slot) if slot < given.len() => return Ok(false),
                Some(slot) => self.stack[first + slot] = value,
                None => others.push((name, value)),
            }
        }
        match position(VarKeyword) {
            Some(slot) => self.stack[first + slot] = self.dict_of(&others)?,
            None if others.is_empty() => {}
            None => return Ok(false),
        }
        let slots = &mut self.stack[first..first + parameters.len()];
        for (slot, default) in slots.iter_mut().zip(&self.heap.function(function).defaults) {
            *slot = slot.or(*default);
        }
        Ok(!slots.contains(&Value::Unbound))
    }

    /// A decorator that cannot be followed is skipped, and calls then suppose it to be harmless.
    pub(super) fn decorate(&mut self, decorator: Value, definition: Value) -> Eval<Value> {
        if !matches!(decorator, Value::Opaque(_)) {
            match self.call(decorator, &[definition]) {
                Err(Stop::Unknown(_)) | Ok(Value::Opaque(_)) if self.is_loading() => {}
                result => return result,
            }
        }
        let span = Some(self.span());
        match definition {
            Value::Function(id) => self.heap.function_mut(id).skipped_decorator = span,
            Value::Class(id) => self.heap.class_mut(id).skipped_decorator = span,
            Value::Instance(_) | Value::Opaque(_) => {}
            _ => return unsupported("this decorator"),
        }
        Ok(definition)
    }
}
