//! Where the steps of a [`Budget`](super::Budget) go.
//!
//! Each function, automaton or sentence has one budget. A fraction is of the steps that are left
//! when the work starts, so parts nest, and what comes later always gets some. The sections run
//! from the outermost work to the innermost.

use super::Part;

// Showing the answer. This draws on the reserve, which is as large as the budget and at least
// `LEAST_RESERVE`.
pub const LEAST_RESERVE: u64 = 8_000_000;
pub const WORDING: Part = Part::steps(2_000_000);
pub const WORDING_OF_FINDING: Part = Part::fraction(1, 4).at_most(1_000_000);
pub const EXAMPLE: Part = Part::fraction(1, 4);
pub const COUNTEREXAMPLE: Part = Part::fraction(1, 3);
pub const DOMAIN_FORMULA: Part = Part::fraction(1, 4);
pub const SHORTER_FORMULA: Part = Part::fraction(1, 5);
pub const RUN_OF_FUNCTION: Part = Part::steps(2_000_000);
pub const RUN_OF_AUTOMATON: Part = Part::ALL;
pub const EMITTED_AUTOMATON: Part = Part::ALL;

// The lint asks about every function, so each piece of its work gets little.
pub const LINT_CALLS: Part = Part::fraction(1, 32);
pub const LINT_SEARCH: Part = Part::fraction(1, 32);
/// Trying a failure at other sizes.
pub const LINT_SIZES: Part = Part::fraction(1, 8);
pub const LINT_SHRINKING: Part = Part::fraction(1, 32);
/// Trying edits, and analysing the edited function.
pub const LINT_FIX: Part = Part::fraction(1, 2);
/// A run of the evaluator, and one of a docstring's example or of the top-level code.
pub const ONE_RUN: Part = Part::steps(20_000);
pub const ONE_LONG_RUN: Part = Part::steps(100_000);
/// Picking the places that are worth a question. Each takes a walk through the graph.
pub const LINT_SITES: Part = Part::fraction(1, 16);
pub const LINT_QUESTION: Part = Part::fraction(1, 100);

// The attempts at a question about a function, in order, until one is exact.
pub const BRIEF_ATTEMPT: Part = Part::fraction(1, 4);
pub const ATTEMPT_WITHOUT_CHECKS: Part = Part::fraction(1, 8);
pub const INVARIANT_ATTEMPT: Part = Part::fraction(1, 3).at_most(4_000_000);
pub const CLOSED_FORM_ATTEMPT: Part = Part::fraction(1, 4).at_most(1_000_000);
pub const REFINED_INVARIANTS: Part = Part::fraction(1, 16);
pub const MAIN_ATTEMPT: Part = Part::fraction(3, 4);
pub const FURTHER_ATTEMPT: Part = Part::fraction(1, 2);
/// Showing that real choices, and no forgotten value, make a run go wrong.
pub const COMPLETENESS: Part = Part::fraction(1, 4);

// A temporal property.
pub const PRODUCT: Part = Part::fraction(1, 4);
/// One of two like pieces of work: `holds` and `fails`, or a formula and its negation.
pub const ONE_SIDE: Part = Part::fraction(1, 2);
pub const LAST_SIDE: Part = Part::ALL;
/// After the answer: for which valuations no run is infinite.
pub const VACUITY: Part = Part::fraction(1, 8);

// The methods for one counter, in order, until one is exact.
pub const EARLY_ACCELERATION: Part = Part::fraction(1, 2);
pub const SUCCINCT_METHOD: Part = Part::fraction(7, 8);
pub const ACCELERATION: Part = Part::fraction(3, 4);
pub const CERTIFICATES: Part = Part::fraction(1, 2);
/// Within the succinct method: some of the region, a valuation on each side, all of the region.
pub const PARTIAL_REGION: Part = Part::fraction(1, 4);
pub const VALUATIONS: Part = Part::fraction(1, 2);
pub const WHOLE_REGION: Part = Part::fraction(3, 4);
/// Deciding one valuation, and each method that is tried for it.
pub const ONE_VALUATION: Part = Part::fraction(1, 4);
pub const ONE_METHOD: Part = Part::fraction(1, 2);

// Within an attempt: the reachable configurations, the infinite runs, the places to blame.
pub const EXPLORATION: Part = Part::fraction(3, 4);
pub const EXPLORATION_OF_PRODUCT: Part = Part::fraction(1, 2);
pub const EXPLORATION_WITHOUT_GUESSES: Part = Part::fraction(1, 3);
pub const FIXPOINT: Part = Part::fraction(1, 2);
pub const INVARIANTS: Part = Part::fraction(3, 4);
pub const SAMPLE_RUNS: Part = Part::fraction(1, 3);
pub const EARLY_RANKING: Part = Part::fraction(1, 8);
pub const RANKING: Part = Part::fraction(1, 4);
/// Synthesising ranking functions or recurrent sets, and each try within that.
pub const SYNTHESIS: Part = Part::fraction(2, 3);
pub const ONE_TEMPLATE: Part = Part::fraction(1, 3);
pub const ONE_RECURRENT_SET: Part = Part::fraction(1, 3).at_most(100_000);
pub const COMPLEMENT_OF_ENDS: Part = Part::fraction(1, 3);
pub const INFINITE_RUNS: Part = Part::fraction(3, 4);
pub const BLAME: Part = Part::fraction(1, 2);

// Operations on sets, by how much is lost if one is cut short.
/// An image, difference or intersection, without which the answer is inexact.
pub const SET_OPERATION: Part = Part::fraction(1, 2);
/// An operation that sharpens a bound, or may show an answer to be exact.
pub const NARROWING: Part = Part::fraction(1, 4);
/// A test or a listing that only saves later work.
pub const SHORTCUT: Part = Part::fraction(1, 8);
/// Dropping the cells that only the complete procedure shows to be empty.
pub const SETTLING: Part = Part::fraction(1, 2);
pub const TIDYING_RESULT: Part = Part::fraction(1, 4);
pub const TIDYING: Part = Part::fraction(1, 8);

// Points of a set, and numbers.
/// The lemmas and cases for one cell with products.
pub const NONLINEAR_CELL: Part = Part::fraction(1, 2).at_most(30_000);
pub const POINT_OF_CELL: Part = Part::fraction(1, 2);
pub const EASY_POINT: Part = Part::fraction(1, 3);
pub const FIRST_POINT: Part = Part::fraction(1, 4);
pub const DEEP_POINT: Part = Part::fraction(1, 16);
pub const FACTORING: Part = Part::fraction(1, 2);
