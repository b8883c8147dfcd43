//! The instructions that are not among the commonest.

use std::rc::Rc;

use super::{Eval, Exit, Machine, Stop, unsupported};
use crate::cfg::Operation;
use crate::python::eval::Cause;
use crate::python::eval::compile::{Code, Constant, Label, Op, Slot};
use crate::python::eval::memory::{Builtin, Function, Id, Object, Provenance, Value};
use crate::python::syntax::Container;

impl Machine<'_> {
    /// The instructions that may jump.
    #[inline(never)]
    pub(super) fn control(&mut self, op: Op, code: &Rc<Code>, base: usize) -> Eval<Option<Label>> {
        let (found, label) = match op {
            Op::IfBound(slot, label) => (self.variable(base, slot), label),
            Op::IfMember(name, label) => {
                let members = &self.heap.instance(self.class_body(base)).attributes;
                (members.get(&name).copied().unwrap_or(Value::Unbound), label)
            }
            Op::Except(label) => {
                let [exception, class] = self.take();
                return Ok((!self.catches(class, exception)?).then_some(label));
            }
            Op::Delegate(slot, end) => {
                let sent = self.pop();
                match self.send(self.stack[base + slot as usize], sent)? {
                    Exit::Return(value) => (value, end),
                    Exit::Yield(value, _) => {
                        self.stack.push(value);
                        return Ok(None);
                    }
                }
            }
            _ => return self.effect(op, code, base).map(|()| None),
        };
        self.stack.extend((found != Value::Unbound).then_some(found));
        Ok((found != Value::Unbound).then_some(label))
    }

    /// What is in a slot, or in the cell that is there.
    fn variable(&self, base: usize, slot: Slot) -> Value {
        match self.stack[base + slot as usize] {
            Value::Cell(cell) => self.heap.pair(cell)[0],
            value => value,
        }
    }

    /// The object that gathers the names of the class being defined.
    fn class_body(&self, base: usize) -> Id {
        self.stack[base + 1].id().expect("a class body is passed its namespace")
    }

    fn class_cell(&self, base: usize) -> Value {
        match self.stack[base] {
            Value::Function(id) => self.heap.function(id).class_cell,
            _ => Value::Unbound,
        }
    }

    /// The instructions that push no result.
    fn effect(&mut self, op: Op, code: &Rc<Code>, base: usize) -> Eval<()> {
        match op {
            Op::Sink(depth) => {
                let first = self.stack.len() - 1 - depth as usize;
                self.stack[first..].rotate_right(1);
            }
            Op::Boundary(slot) => self.boundary(code, base, slot)?,
            Op::NewCell(slot) => self.stack[base + slot as usize] = self.cell(Value::Unbound)?,
            Op::SetCell(slot) => {
                let (value, cell) = (self.pop(), self.stack[base + slot as usize]);
                let Value::Cell(cell) = cell else { return Err(super::VAGUE) };
                *self.heap.get_mut(cell) = Object::Pair([value, Value::None]);
            }
            Op::SetGlobal(name) => {
                let value = self.pop();
                self.heap.module_mut(code.module).names.insert(name, value);
            }
            Op::SetMember(name) => {
                let (value, body) = (self.pop(), self.class_body(base));
                self.heap.instance_mut(body).attributes.insert(name, value);
            }
            Op::Annotate(name) => {
                let annotation = self.pop();
                self.annotate(self.class_body(base), name, annotation)?;
            }
            Op::SetAttribute(name) => {
                let [value, owner] = self.take();
                self.set_attribute(owner, name, value)?;
            }
            Op::DeleteAttribute(name) => {
                let owner = self.pop();
                self.set_attribute(owner, name, Value::Unbound)?;
            }
            Op::SetItem => {
                let [value, owner, index] = self.take();
                self.set_item(owner, index, value)?;
            }
            Op::DeleteItem => {
                let [owner, index] = self.take();
                self.set_item(owner, index, Value::Unbound)?;
            }
            Op::Add(Container::Dict) => {
                let [key, value] = self.take();
                self.set_item(self.top(), key, value)?;
            }
            Op::Add(_) => {
                let item = self.pop();
                self.add_to(self.top(), item)?;
            }
            Op::Extend => {
                let source = self.pop();
                self.extend(self.top(), source)?;
            }
            Op::Unpack { count, star } => {
                let source = self.pop();
                let items = self.unpack(source, count as usize, star.map(|it| it as usize))?;
                self.stack.extend(items.into_iter().rev());
            }
            Op::Assert => self.reach(),
            Op::FailAssertion => {
                let message = self.pop();
                return Err(self.failed_assertion(message));
            }
            Op::Raise => {
                let exception = self.pop();
                return Err(self.raise_written(exception)?);
            }
            Op::ImportAll(index) => self.import_all(code.module, &code.imports[index as usize])?,
            Op::Unsupported(what) => return Err(Stop::Unknown(Cause::Unsupported(what))),
            _ => {
                let result = self.result(op, code, base)?;
                self.stack.push(result);
            }
        }
        Ok(())
    }

    /// The instructions that push one result.
    fn result(&mut self, op: Op, code: &Rc<Code>, base: usize) -> Eval<Value> {
        match op {
            // A constant shares its contents, and so costs no more for being long.
            Op::Constant(index) => Ok(match &code.constants[index as usize] {
                Constant::Big(number) => Value::Big(self.heap.add(Object::Big(number.clone()))),
                Constant::Str(text) => Value::Str(self.heap.add(Object::Text(text.clone()))),
                Constant::Bytes(text) => Value::Bytes(self.heap.add(Object::Text(text.clone()))),
            }),
            Op::Copy(depth) => Ok(self.stack[self.stack.len() - 1 - depth as usize]),
            Op::Cell { slot, is_own } => match self.variable(base, slot) {
                Value::Unbound if is_own => {
                    self.fault(Builtin::UnboundLocalError, Operation::Unbound)
                }
                Value::Unbound => self.raise(Builtin::NameError),
                value => Ok(value),
            },
            Op::Helper(name) => Ok(self.world.builtins[&name]),
            Op::Slice => {
                let bounds = self.take_many(3);
                self.allocate(Object::Items(bounds)).map(Value::Slice)
            }
            Op::Build(container, count) => {
                let items = self.take_many(count);
                match container {
                    Container::Tuple => self.tuple(items),
                    Container::Dict => self.empty_dict(),
                    Container::Set => self.set_of(&items).map(Value::Set),
                    Container::List | Container::Generator => self.list(items),
                }
            }
            Op::Format(conversion) => {
                let [value, specification] = self.take();
                self.format_field(value, conversion, specification)
            }
            Op::Join(count) => {
                let parts = self.take_many(count);
                self.concatenate(&parts)
            }
            Op::CallSpread => {
                let [callee, positional, named] = self.take();
                self.call_spread(callee, positional, named)
            }
            Op::Decorate => {
                let [decorator, definition] = self.take();
                self.decorate(decorator, definition)
            }
            Op::Function { index, defaults } => {
                let prototype = code.prototypes[index as usize].clone();
                let function = Function {
                    defaults: self.take_many(defaults),
                    cells: prototype
                        .captures
                        .iter()
                        .map(|&it| self.stack[base + it as usize])
                        .collect(),
                    prototype,
                    class_cell: self.class_cell(base),
                    attributes: Default::default(),
                    skipped_decorator: None,
                };
                self.allocate(Object::Function(Box::new(function))).map(Value::Function)
            }
            Op::OwnClass => match self.class_cell(base) {
                Value::Cell(cell) => self.heap.pair(cell)[0].given().ok_or(super::VAGUE),
                _ => unsupported("`super()` outside a class"),
            },
            Op::Exit { is_async } => {
                let [manager, exception] = self.take();
                self.exit_context(manager, exception, is_async).map(Value::Bool)
            }
            Op::Import(index) => self.import_statement(code, &code.imports[index as usize]),
            Op::Given(name) => self.given(name),
            Op::Failed(name) => self.opaque(self.name(name), Provenance::Failed),
            _ => {
                let operand = self.pop();
                match op {
                    Op::Unary(sign) => self.unary(sign, operand),
                    Op::Not => self.truth(operand).map(|it| Value::Bool(!it)),
                    Op::Iterate => self.iterate_in_loop(operand, self.stack[base]),
                    Op::ListToTuple => self.collect(operand).and_then(|items| self.tuple(items)),
                    Op::Await => self.awaited(operand),
                    Op::Enter { is_async } => self.enter_context(operand, is_async),
                    Op::Super => {
                        let class = self.result(Op::OwnClass, code, base)?;
                        self.allocate(Object::Pair([class, operand])).map(Value::Super)
                    }
                    _ => unreachable!("the callers run the other instructions"),
                }
            }
        }
    }
}
