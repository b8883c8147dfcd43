//! Proofs that a loop or a recursion never ends.
//!
//! A proof is an induction on rounds, a round being a fixed number of turns or of nested calls.
//! It runs one round, and widens whatever changed into an abstract value that covers all later
//! rounds too: an affine integer, a growing list, or just some value of a type. It then runs a
//! round on that state, in which each test must come out the same for all that a value stands
//! for. If that round ends in a state that the abstract one covers, every round does.
//! A proof that fails is rolled back, and the run goes on.

mod growing;
mod integers;
mod period;
mod widen;

use std::rc::Rc;

use super::compile::{Author, Catches, Code, Loop, Slot};
use super::machine::{Eval, Machine, Stop};
use super::memory::Value;
use super::{Answer, Cause, Datum, Hang, HangKind, Need, Proof, Question};
use crate::text::span::Span;

/// The turns of a `while` at which a proof is tried for rounds of one turn, and of two.
const EARLY_TURNS: [u32; 2] = [6, 14];
/// The turns at which any loop is run on for half as many again, to guess the length of a round.
const LATE_TURNS: [u32; 4] = [32, 128, 512, 2048];
/// The call depths at which a proof of endless recursion is tried, once each, and how many
/// periods of the cycle make a round there.
const DEPTHS: [(usize, usize); 5] = [(10, 1), (20, 1), (36, 2), (64, 6), (150, 1)];
/// How often the state may be widened.
const ROUNDS: usize = 5;

#[derive(Default)]
pub struct Prover {
    attempt: Option<Attempt>,
    /// How many of `DEPTHS` have been reached.
    depths_tried: usize,
    pub hang: Option<Hang>,
}

struct Attempt {
    goal: Goal,
    tests_idle_counter: bool,
    round: Round,
}

enum Goal {
    /// The head of the loop with this counter, in the call at this depth.
    Head { depth: usize, slot: Slot },
    /// A call of this code with so many others around it, the last of which repeat with this period.
    Entry { depth: usize, period: usize, code: Rc<Code> },
}

/// What one round did.
#[derive(Default)]
struct Round {
    turns_left: u32,
    /// A hash of the branches that it took.
    path: u64,
    /// The project's loops that made a turn, each with the calls that led to it.
    loops: Vec<(Loop, Vec<Span>)>,
    /// The headers of the loops that began or ended in it, and so are not the endless one.
    bounded: Vec<Span>,
    unfollowed: Vec<Span>,
    /// Some test was decided on an abstract integer.
    diverges: bool,
    /// The frame of the call that ends a round of a recursion, and the calls that led to it.
    arrival: (Vec<Value>, Vec<Span>),
}

impl Prover {
    #[inline]
    pub fn is_busy(&self) -> bool {
        self.attempt.is_some()
    }

    fn round(&mut self) -> Option<&mut Round> {
        self.attempt.as_mut().map(|it| &mut it.round)
    }

    #[inline]
    pub fn note_branch(&mut self, at: usize, taken: bool) {
        if let Some(round) = self.round() {
            round.path = period::mix(round.path, at as u64 * 2 + u64::from(taken));
        }
    }

    pub fn note_unfollowed(&mut self, call: Span) {
        self.round()
            .into_iter()
            .filter(|it| !it.unfollowed.contains(&call))
            .for_each(|it| it.unfollowed.push(call));
    }

    /// Whether code that is not followed may be supposed to give this answer for ever.
    pub fn may_repeat(&self, question: &Question, answer: &Answer) -> bool {
        const READS: [&str; 5] = ["read", "read1", "readline", "recv", "recvfrom"];
        let callee = question
            .subject
            .split('(')
            .next()
            .and_then(|it| it.rsplit('.').next())
            .unwrap_or_default();
        let is_documented_end = match answer {
            Answer::Returns => true,
            Answer::Value(Datum::Bytes(bytes)) => bytes.is_empty() && READS.contains(&callee),
            Answer::Value(Datum::Str(text)) => text.is_empty() && READS.contains(&callee),
            Answer::Value(Datum::Bool(false)) => {
                question.need == Need::Truth && READS.contains(&callee)
            }
            Answer::Value(Datum::Int(number)) => {
                number.to_i64() == Some(-1) && matches!(callee, "find" | "rfind")
            }
            _ => false,
        };
        is_documented_end || self.attempt.as_ref().is_some_and(|it| it.tests_idle_counter)
    }
}

impl Machine<'_> {
    /// A loop begins or ends.
    pub fn boundary(&mut self, code: &Code, base: usize, slot: Slot) -> Eval<()> {
        self.stack[base + slot as usize] = Value::Turns(0);
        let Some(Attempt { goal, round, .. }) = &mut self.prover.attempt else { return Ok(()) };
        if matches!(*goal, Goal::Head { depth, slot: own } if depth == self.calls.len() && own == slot)
        {
            return Err(Stop::Unknown(Cause::Vague));
        }
        let header = code.sites[self.calls[self.calls.len() - 1].at].span;
        round.bounded.extend((!round.bounded.contains(&header)).then_some(header));
        Ok(())
    }

    /// A loop is at its head.
    #[inline]
    pub fn turn(&mut self, code: &Rc<Code>, base: usize, slot: Slot, index: u32) -> Eval<()> {
        if self.prover.is_busy() {
            return self.turn_in_proof(code, slot, code.loops[index as usize]);
        }
        let Value::Turns(turns) = &mut self.stack[base + slot as usize] else { return Ok(()) };
        *turns = turns.saturating_add(1);
        let turns = *turns;
        if EARLY_TURNS.contains(&turns) || turns.is_power_of_two() && LATE_TURNS.contains(&turns) {
            return self.examine_loop(code, base, slot, code.loops[index as usize], turns);
        }
        Ok(())
    }

    fn turn_in_proof(&mut self, code: &Code, slot: Slot, facts: Loop) -> Eval<()> {
        let is_new = |round: &mut Round| round.loops.iter().all(|it| it.0.header != facts.header);
        if code.author == Author::Project && self.prover.round().is_some_and(is_new) {
            let mut stack: Vec<_> = self.project_spans().collect();
            stack.pop();
            self.prover.round().into_iter().for_each(|it| it.loops.push((facts, stack.clone())));
        }
        let Some(Attempt { goal, round, .. }) = &mut self.prover.attempt else { return Ok(()) };
        if matches!(*goal, Goal::Head { depth, slot: own } if depth == self.calls.len() && own == slot)
        {
            round.turns_left -= 1;
            if round.turns_left == 0 {
                return Err(Stop::Arrived);
            }
        }
        Ok(())
    }

    #[cold]
    fn examine_loop(
        &mut self,
        code: &Rc<Code>,
        base: usize,
        slot: Slot,
        facts: Loop,
        turns: u32,
    ) -> Eval<()> {
        let early = EARLY_TURNS.iter().position(|it| *it == turns);
        let is_skipped = match facts.iterator {
            Some(iterator) => {
                early.is_some() || self.is_finite(self.stack[base + iterator as usize])
            }
            None => early.is_some() && code.author == Author::Model,
        };
        if is_skipped || self.is_loading() {
            return Ok(());
        }
        let (depth, head) = (self.calls.len(), self.calls[self.calls.len() - 1].at);
        let goal = || Goal::Head { depth, slot };
        let run = |it: &mut Self, turns: u32| {
            it.prover.round().into_iter().for_each(|round| round.turns_left = turns);
            let exit = it.execute(code, base, head + 1);
            it.arrived(exit.map(drop))
        };
        let period = match early {
            Some(position) => Some(position as u32 + 1),
            None => self.trial(base, goal(), facts, |it| {
                it.find_period(base, turns / 2, |it| run(it, 1))
            })?,
        };
        let Some(period) = period else { return Ok(()) };
        let Some(round) =
            self.trial(base, goal(), facts, |it| it.induct(base, |it| run(it, period)))?
        else {
            return Ok(());
        };
        // The loop to blame never ends. It may lie in a generator that this one only drains.
        let endless = round.loops.iter().filter(|it| !round.bounded.contains(&it.0.header));
        let blamed =
            endless.min_by_key(|(it, _)| (it.iterator.is_some(), it.header != facts.header));
        let Some((blamed, stack)) = blamed.cloned() else {
            return Err(Stop::Unknown(Cause::Budget));
        };
        let hang = Hang {
            yields: blamed.header != facts.header,
            has_way_out: blamed.has_way_out,
            ..round.into_hang(HangKind::Loop, blamed.header, stack)
        };
        self.proved(hang)
    }

    /// A function is about to start on the frame at `base`.
    #[inline]
    pub fn before_call(&mut self, code: &Rc<Code>, base: usize) -> Eval<()> {
        if let Some(caller) = self.calls.last_mut() {
            caller.callees = caller.callees.wrapping_add(1);
        }
        if self.prover.is_busy() {
            return self.call_in_proof(code, base);
        }
        match DEPTHS.get(self.prover.depths_tried) {
            Some(&(depth, periods))
                if self.calls.len() >= depth
                    && code.author == Author::Project
                    && !self.is_loading() =>
            {
                self.examine_recursion(code, base, periods)
            }
            _ => Ok(()),
        }
    }

    fn call_in_proof(&mut self, code: &Rc<Code>, base: usize) -> Eval<()> {
        let Some(Attempt { goal, tests_idle_counter, .. }) = &self.prover.attempt else {
            return Ok(());
        };
        // A lambda of the witness stands for the caller's code, which need not answer alike for ever.
        if code.author == Author::Witness && !tests_idle_counter {
            return Err(Stop::Unknown(Cause::Opaque));
        }
        let Goal::Entry { depth, period, code: own } = goal else { return Ok(()) };
        let (is_there, period) = (*depth == self.calls.len() && Rc::ptr_eq(own, code), *period);
        // A call that comes at another point than the earlier ones did is one that returns.
        if !is_there || !self.calls_repeat(period, period) {
            return Ok(());
        }
        // CPython would end the recursion with an error, which such a handler could swallow.
        if self.calls.iter().any(|call| call.site().guard.catches == Catches::Recursion) {
            return Err(Stop::Unknown(Cause::Depth));
        }
        let arrival = (self.stack[base..].to_vec(), self.project_spans().collect());
        self.prover.round().into_iter().for_each(|round| round.arrival = arrival.clone());
        Err(Stop::Arrived)
    }

    #[cold]
    fn examine_recursion(&mut self, code: &Rc<Code>, base: usize, periods: usize) -> Eval<()> {
        let Some(period) = self.period_of_calls(code) else { return Ok(()) };
        self.prover.depths_tried += 1;
        let goal =
            Goal::Entry { depth: self.calls.len() + period * periods, period, code: code.clone() };
        let facts = Loop {
            header: Span::default(),
            iterator: None,
            has_way_out: true,
            tests_idle_counter: false,
        };
        // No outer call ever goes on, so each round can take the place of the one before.
        let run = |it: &mut Self| {
            let exit = it.activate(code, base, 0, None);
            it.arrived(exit.map(drop))?;
            it.stack.truncate(base);
            it.stack.extend(it.prover.attempt.iter().flat_map(|attempt| &attempt.round.arrival.0));
            Ok(())
        };
        let Some(round) = self.trial(base, goal, facts, |it| it.induct(base, run))? else {
            return Ok(());
        };
        let span = first_call_of_cycle(&round.arrival.1);
        let stack = self.project_spans().take_while(|it| *it != span).collect();
        self.proved(round.into_hang(HangKind::Recursion, span, stack))
    }

    /// Whether a round came to its goal. If it left in any other way, the proof has failed.
    fn arrived(&mut self, end: Eval<()>) -> Eval<()> {
        match end {
            Err(Stop::Arrived) => Ok(()),
            Err(stop) => Err(stop),
            Ok(()) => Err(Stop::Unknown(Cause::Vague)),
        }
    }

    fn proved(&mut self, hang: Hang) -> Eval<()> {
        for supposition in &mut self.trace.suppositions {
            if supposition.is_choice && hang.unfollowed.contains(&supposition.span) {
                supposition.text.push_str(REPEATED);
            }
        }
        // Only the last answer at each place is given for ever.
        let mut seen = Vec::new();
        for supposition in self.trace.suppositions.iter_mut().rev() {
            if seen.contains(&supposition.span) && supposition.text.ends_with(REPEATED) {
                supposition.text.truncate(supposition.text.len() - REPEATED.len());
            }
            seen.push(supposition.span);
        }
        self.prover.hang = Some(hang);
        Err(Stop::Hang)
    }

    /// Does the work on half of the steps that are left, and then undoes it. `None` if it failed.
    fn trial<T>(
        &mut self,
        base: usize,
        goal: Goal,
        facts: Loop,
        work: impl FnOnce(&mut Self) -> Eval<T>,
    ) -> Eval<Option<T>> {
        let (frame, mark, copied) =
            (self.stack[base..].to_vec(), self.heap.mark(), self.heap.copied);
        let (suppositions, at) =
            (self.trace.suppositions.clone(), self.calls.last().map(|it| it.at));
        let kept = self.steps / 2;
        self.steps -= kept;
        self.prover.attempt = Some(Attempt {
            goal,
            tests_idle_counter: facts.tests_idle_counter,
            round: Round::default(),
        });
        let result = work(self);
        self.prover.attempt = None;
        self.steps += kept;
        self.heap.roll_back(mark);
        self.stack.truncate(base);
        self.stack.extend(frame);
        self.calls.last_mut().into_iter().zip(at).for_each(|(call, at)| call.at = at);
        (self.stopped_at, self.stopped_on) = (None, None);
        if result.is_err() {
            self.trace.suppositions = suppositions;
        }
        self.charge_values(self.heap.copied - copied)?;
        match result {
            Err(Stop::Load) => Err(Stop::Load),
            result => Ok(result.ok()),
        }
    }

    /// Runs rounds and widens until the state is stable, and gives what the last round did.
    fn induct(&mut self, base: usize, run: impl Fn(&mut Self) -> Eval<()>) -> Eval<Round> {
        let first = self.heap.mark();
        for _ in 0..ROUNDS {
            let (before, mark) = (self.stack[base..].to_vec(), self.heap.mark());
            run(self)?;
            let round = self.prover.round().map(std::mem::take).unwrap_or_default();
            if self.widen(&before, base, first, mark)? {
                return Ok(round);
            }
        }
        Err(Stop::Unknown(Cause::Vague))
    }
}

const REPEATED: &str = ", again and again";

impl Round {
    fn into_hang(self, kind: HangKind, span: Span, stack: Vec<Span>) -> Hang {
        let proof = if self.diverges { Proof::Diverges } else { Proof::SameState };
        let unfollowed = self.unfollowed;
        Hang { kind, span, stack, proof, yields: false, has_way_out: true, unfollowed }
    }
}

/// The call of the cycle that comes first in the source. It does not depend on where a run enters
/// the cycle, so the cycle is reported once.
fn first_call_of_cycle(stack: &[Span]) -> Span {
    let Some((&last, outer)) = stack.split_last() else { return Span::default() };
    let start = outer.iter().rposition(|&it| it == last).map_or(outer.len(), |at| at + 1);
    stack[start..].iter().copied().min().unwrap_or(last)
}
