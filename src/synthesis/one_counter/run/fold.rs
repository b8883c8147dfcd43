//! Sequences with their repeats folded.

use crate::arith::Int;
use crate::text::wording::printable;

/// The longest stretch that is looked for again right after itself.
const LONGEST_PERIOD: usize = 64;
/// Fewer copies than this read better written out.
const LEAST_COPIES: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece<T> {
    Once(T),
    /// A body, and how often it comes: at least once.
    Repeat(Vec<Piece<T>>, Int),
}

/// Whether an item at any depth passes `test`.
pub fn any<T>(pieces: &[Piece<T>], test: &impl Fn(&T) -> bool) -> bool {
    pieces.iter().any(|piece| match piece {
        Piece::Once(item) => test(item),
        Piece::Repeat(body, _) => any(body, test),
    })
}

/// Maps the items, and spells out the repeats that are no shorter folded.
pub fn filter_map<T, U: Clone>(
    pieces: &[Piece<T>],
    image: &impl Fn(&T) -> Option<U>,
) -> Vec<Piece<U>> {
    let map = |piece: &Piece<T>| match piece {
        Piece::Once(item) => Vec::from_iter(image(item).map(Piece::Once)),
        Piece::Repeat(body, count) => match (filter_map(body, image), count.to_i64()) {
            (body, Some(1)) => body,
            (body, Some(2)) => [body.clone(), body].concat(),
            (body, _) if body.is_empty() => body,
            (body, _) => vec![Piece::Repeat(body, count.clone())],
        },
    };
    pieces.iter().flat_map(map).collect()
}

/// A shorter stem and cycle for the same infinite sequence.
pub fn shorten<T: Clone + Eq>(
    mut stem: Vec<Piece<T>>,
    mut cycle: Vec<Piece<T>>,
) -> (Vec<Piece<T>>, Vec<Piece<T>>) {
    let is_period = |&p: &usize| cycle.chunks(p).all(|chunk| chunk == &cycle[..p]);
    cycle.truncate((1..cycle.len()).find(is_period).unwrap_or(cycle.len()));
    start_early(&mut stem, &mut cycle);
    (fold(stem), fold(cycle))
}

/// Turns `x a (b a)…` into `x (a b)…`, as often as it can. Gives what was taken from `before`.
fn start_early<T: Eq>(before: &mut Vec<Piece<T>>, body: &mut [Piece<T>]) -> Vec<Piece<T>> {
    let matching = before.iter().rev().zip(body.iter().rev().cycle());
    let count = matching.take_while(|(a, b)| a == b).count();
    body.rotate_right(count.checked_rem(body.len()).unwrap_or(0));
    before.split_off(before.len() - count)
}

fn fold<T: Clone + Eq>(mut pieces: Vec<Piece<T>>) -> Vec<Piece<T>> {
    loop {
        let length = pieces.len();
        pieces = fold_neighbours(&absorb_copies(pieces));
        if pieces.len() == length {
            return pieces;
        }
    }
}

/// Merges into each repeat the copies of its body that stand just before and after it.
fn absorb_copies<T: Eq>(mut pieces: Vec<Piece<T>>) -> Vec<Piece<T>> {
    let mut done = Vec::new();
    pieces.reverse();
    while let Some(mut piece) = pieces.pop() {
        if let Piece::Repeat(body, count) = &mut piece {
            pieces.extend(start_early(&mut done, body).into_iter().rev());
            while pieces.iter().rev().take(body.len()).eq(body.iter()) {
                pieces.truncate(pieces.len() - body.len());
                *count += &Int::ONE;
            }
        }
        done.push(piece);
    }
    done
}

fn fold_neighbours<T: Clone + Eq>(mut rest: &[Piece<T>]) -> Vec<Piece<T>> {
    let mut done = Vec::new();
    while let Some(first) = rest.first() {
        let copies = |p: usize| rest.chunks(p).take_while(|chunk| *chunk == &rest[..p]).count();
        let periods = (1..=LONGEST_PERIOD.min(rest.len() / LEAST_COPIES))
            .map(|period| (period, copies(period)));
        let worthwhile = periods.filter(|&(_, count)| count >= LEAST_COPIES);
        let (piece, length) = match worthwhile.max_by_key(|(period, count)| period * (count - 1)) {
            Some((period, count)) => {
                let body = fold(rest[..period].to_vec());
                (Piece::Repeat(body, Int::new(count as i64)), period * count)
            }
            None => (first.clone(), 1),
        };
        done.push(piece);
        rest = &rest[length..];
    }
    done
}

pub fn show(pieces: &[Piece<&str>]) -> String {
    let text = |piece: &Piece<&str>| match piece {
        Piece::Once(name) => printable(name).into_owned(),
        Piece::Repeat(body, count) => format!("({}) × {count}", show(body)),
    };
    pieces.iter().map(text).collect::<Vec<_>>().join(" ")
}
