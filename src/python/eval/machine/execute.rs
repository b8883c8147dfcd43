//! The loop over instructions.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Activation, Eval, Machine, Stop, unsupported};
use crate::cfg::Operation;
use crate::python::eval::compile::{Author, Code, Op};
use crate::python::eval::memory::{Builtin, Id, Value};

pub enum Exit {
    Return(Value),
    /// With the instruction at which to go on.
    Yield(Value, usize),
}

impl Machine<'_> {
    /// Runs code that is no function's.
    pub(super) fn run_code(&mut self, code: &Rc<Code>) -> Eval<Value> {
        let base = self.stack.len();
        self.stack.resize(base + code.slots as usize, Value::Unbound);
        let exit = self.wrap_cells(code, base).and_then(|()| self.activate(code, base, 0, None));
        self.stack.truncate(base);
        match exit? {
            Exit::Return(value) => Ok(value),
            Exit::Yield(..) => unsupported("a reading of this code"),
        }
    }

    /// Runs the frame at `base` as a new call. `thrown` is raised at the instruction before `start`.
    pub fn activate(
        &mut self,
        code: &Rc<Code>,
        base: usize,
        start: usize,
        thrown: Option<Id>,
    ) -> Eval<Exit> {
        self.nested(|it| {
            it.calls.push(Activation {
                code: code.clone(),
                at: start.saturating_sub(1),
                callees: 0,
            });
            let exit = match thrown {
                None => it.execute(code, base, start),
                Some(exception) => it
                    .recover(code, base, Stop::Raise(exception))
                    .and_then(|at| it.execute(code, base, at)),
            };
            it.calls.pop();
            exit
        })
    }

    /// Goes on with the innermost call.
    pub fn execute(&mut self, code: &Rc<Code>, base: usize, mut start: usize) -> Eval<Exit> {
        loop {
            match self.steps_from(code, base, start) {
                Err(stop) => start = self.recover(code, base, stop)?,
                exit => return exit,
            }
        }
    }

    /// The instruction at which the innermost call deals with the stop.
    fn recover(&mut self, code: &Code, base: usize, stop: Stop) -> Eval<usize> {
        let guard = self.calls[self.calls.len() - 1].site().guard;
        let operands = base + code.slots as usize;
        match (stop, guard.handler, guard.recovery) {
            (Stop::Raise(exception), Some(handler), _) => {
                self.stack.truncate(operands);
                self.stack.push(Value::Instance(exception));
                return Ok(code.target(handler));
            }
            (Stop::Raise(_) | Stop::Unknown(_), _, Some(recovery)) if self.is_loading() => {
                self.stack.truncate(operands);
                return Ok(code.target(recovery));
            }
            (Stop::Unknown(_), ..) if self.stopped_at.is_none() => {
                self.stopped_at = Some(self.span())
            }
            _ => {}
        }
        Err(stop)
    }

    /// The common instructions. The others are apart, to keep this function's frame small.
    fn steps_from(&mut self, code: &Rc<Code>, base: usize, mut next: usize) -> Eval<Exit> {
        let level = self.calls.len() - 1;
        let is_traced = code.author == Author::Project && self.is_tracing();
        loop {
            let at = next;
            next += 1;
            self.calls[level].at = at;
            self.charge(1)?;
            let result = match code.ops[at] {
                Op::Push(value) => value,
                Op::Local(slot) => match self.stack[base + slot as usize] {
                    Value::Unbound => {
                        return self.fault(Builtin::UnboundLocalError, Operation::Unbound);
                    }
                    value => value,
                },
                Op::SetLocal(slot) => {
                    self.stack[base + slot as usize] = self.pop();
                    continue;
                }
                Op::Pop => {
                    self.pop();
                    continue;
                }
                Op::Jump(label) => {
                    next = code.target(label);
                    continue;
                }
                Op::JumpIf(truth, label) => {
                    let test = self.pop();
                    let found = if let Value::Bool(it) = test { it } else { self.truth(test)? };
                    self.note_branch(is_traced, code, at, found);
                    if found == truth {
                        next = code.target(label);
                    }
                    continue;
                }
                Op::Next(slot, end) => {
                    let item = self.next(self.stack[base + slot as usize])?;
                    self.note_branch(is_traced, code, at, item.is_some());
                    let Some(item) = item else {
                        next = code.target(end);
                        continue;
                    };
                    item
                }
                Op::Turn(slot, index) => {
                    self.turn(code, base, slot, index)?;
                    continue;
                }
                Op::Compare(comparator) => {
                    let [left, right] = self.take();
                    let result = self.compare(comparator, left, right);
                    if is_traced {
                        self.trace.comparison(code.sites[at].span, left, right);
                    }
                    result?
                }
                Op::Binary(operator) => {
                    let [left, right] = self.take();
                    self.binary(operator, left, right)?
                }
                Op::InPlace(operator) => {
                    let [left, right] = self.take();
                    self.in_place(operator, left, right)?
                }
                Op::Item => {
                    let [owner, index] = self.take();
                    self.item(owner, index)?
                }
                Op::Global(name) => self.global(code.module, name)?,
                Op::Attribute(name) => {
                    let owner = self.pop();
                    self.attribute(owner, name)?
                }
                Op::Call { count, keywords } => {
                    self.call_operands(code, count as usize, keywords)?
                }
                Op::Return => return Ok(Exit::Return(self.pop())),
                Op::Yield => return Ok(Exit::Yield(self.pop(), next)),
                op => {
                    if let Some(label) = self.control(op, code, base)? {
                        next = code.target(label);
                    }
                    continue;
                }
            };
            self.stack.push(result);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.stack.pop().expect("the compiler balances the operands")
    }

    #[inline]
    pub(super) fn take<const N: usize>(&mut self) -> [Value; N] {
        let first = self.stack.len() - N;
        let taken = std::array::from_fn(|offset| self.stack[first + offset]);
        self.stack.truncate(first);
        taken
    }

    pub(super) fn take_many(&mut self, count: u32) -> Vec<Value> {
        self.stack.split_off(self.stack.len() - count as usize)
    }

    pub(super) fn top(&self) -> Value {
        self.stack[self.stack.len() - 1]
    }

    fn call_operands(&mut self, code: &Code, count: usize, keywords: Option<u32>) -> Eval<Value> {
        let first = self.stack.len() - count;
        let (callee, values) =
            (self.stack[first - 1], SmallVec::<[_; 6]>::from_slice(&self.stack[first..]));
        self.stack.truncate(first - 1);
        let Some(keywords) = keywords else { return self.call(callee, &values) };
        let names = &code.keywords[keywords as usize];
        let (positional, named) = values.split_at(count - names.len());
        let named: Vec<_> = names.iter().copied().zip(named.iter().copied()).collect();
        self.call_with(callee, positional, &named)
    }
}
