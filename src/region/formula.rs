//! Conditions joined by `and` and `or`, in the order in which Python evaluates them.

/// `and` of nothing is true; `or` of nothing is false.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula<L> {
    Leaf(L),
    Join(Junction, Vec<Formula<L>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

impl Junction {
    pub fn dual(self) -> Junction {
        if self == Junction::And { Junction::Or } else { Junction::And }
    }

    /// The outcome of a part after which evaluation goes on to the next.
    pub fn neutral(self) -> bool {
        self == Junction::And
    }
}

impl<L> Formula<L> {
    pub fn constant(value: bool) -> Formula<L> {
        Formula::Join(if value { Junction::And } else { Junction::Or }, Vec::new())
    }

    /// Joins the parts, with no needless level and no constant among them.
    pub fn join(junction: Junction, parts: impl IntoIterator<Item = Formula<L>>) -> Formula<L> {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Formula::Join(own, inner) if own == junction => flat.extend(inner),
                Formula::Join(_, ref inner) if inner.is_empty() => return part,
                _ => flat.push(part),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Formula::Join(junction, flat) }
    }

    pub fn is_compound(&self) -> bool {
        matches!(self, Formula::Join(..))
    }

    pub fn height(&self) -> usize {
        match self {
            Formula::Leaf(_) => 0,
            Formula::Join(_, parts) => 1 + parts.iter().map(Formula::height).max().unwrap_or(0),
        }
    }

    pub fn leaves(&self) -> Vec<&L> {
        match self {
            Formula::Leaf(leaf) => vec![leaf],
            Formula::Join(_, parts) => parts.iter().flat_map(Formula::leaves).collect(),
        }
    }

    pub fn map<M>(&self, change: &impl Fn(&L) -> M) -> Formula<M> {
        match self {
            Formula::Leaf(leaf) => Formula::Leaf(change(leaf)),
            Formula::Join(junction, parts) => {
                Formula::Join(*junction, parts.iter().map(|part| part.map(change)).collect())
            }
        }
    }

    /// The opposite. It evaluates the same leaves at each point, so it is as free of errors.
    pub fn negated(&self, negate: &impl Fn(&L) -> L) -> Formula<L> {
        match self {
            Formula::Leaf(leaf) => Formula::Leaf(negate(leaf)),
            Formula::Join(junction, parts) => {
                Formula::Join(junction.dual(), parts.iter().map(|p| p.negated(negate)).collect())
            }
        }
    }
}
