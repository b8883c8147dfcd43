//! Removes a variable that is only bounded and put in residue classes. Its values then form an
//! arithmetic progression, which meets all the bounds if it meets each pair of them.

use crate::arith::{Budget, Budgeted, Cell, Constraint, Int, Kind, Linear, Term, Var};

/// A constant modulus beside a symbolic one costs a case for each of its residues.
const MAX_CASES: i64 = 30;
/// A variable with at most this many values may be given each in turn.
const MAX_VALUES: i64 = 8;
/// The numbers of periods that a window is tried at, the narrowest first.
const WINDOW_PERIODS: [i64; 3] = [1, 2, 4];

/// The numbers that leave the same remainder by `modulus` as `residue` does.
#[derive(Clone)]
struct SymbolicClass {
    modulus: Linear,
    residue: Linear,
}

/// `factor * var` is at least, or at most, `limit`.
struct Bound {
    factor: Int,
    limit: Linear,
}

/// What a cell says of one variable, outside any term.
struct Uses {
    lower: Vec<Bound>,
    upper: Vec<Bound>,
    /// The classes are those of `scale * var`.
    scale: Int,
    classes: Vec<SymbolicClass>,
}

/// One case of an elimination: what holds of the other variables, and the classes that are left.
type Case = (Cell, Vec<SymbolicClass>);

impl SymbolicClass {
    fn scaled(&self, factor: &Int) -> SymbolicClass {
        SymbolicClass { modulus: self.modulus.scaled(factor), residue: self.residue.scaled(factor) }
    }

    /// How far the next member is above `start`.
    fn gap_above(&self, start: &Linear) -> Linear {
        (&self.residue - start).remainder(&self.modulus)
    }

    fn negated(&self) -> SymbolicClass {
        SymbolicClass { modulus: self.modulus.clone(), residue: -&self.residue }
    }

    /// The intersection and the condition for it, if the moduli are in a constant ratio.
    fn meet(&self, other: &SymbolicClass) -> Option<(SymbolicClass, Constraint)> {
        let (a, b) = (self.modulus.whole_content(), other.modulus.whole_content());
        if self.modulus.scaled(&b) != other.modulus.scaled(&a) {
            return None;
        }
        let (gcd, u, _) = a.bezout(&b);
        let gap = &other.residue - &self.residue;
        let modulus = self.modulus.scaled(&b.div_floor(&gcd));
        let residue = self.residue.add_scaled(&(u * a.div_floor(&gcd)), &gap).modulo(&modulus);
        let shared = self.modulus.map_numbers(|number| number.div_floor(&a) * &gcd);
        Some((SymbolicClass { modulus, residue }, Constraint::divides(shared, gap)))
    }
}

impl Uses {
    fn of(cell: &Cell, var: Var) -> Uses {
        let uses = cell.constraints().iter().filter(|c| c.mentions(var) && !c.nests(var));
        let congruences = uses.clone().filter(|c| c.divisor().is_some());
        let scale = congruences.fold(Int::ONE, |scale, c| scale.lcm(&c.sum.coefficient(var)));
        let classes = vec![SymbolicClass { modulus: scale.clone().into(), residue: 0.into() }];
        let mut found = Uses { lower: Vec::new(), upper: Vec::new(), scale, classes };
        for constraint in uses {
            let own = constraint.sum.coefficient(var);
            let limit = constraint.sum.without(&Term::Var(var)).scaled(&Int::new(-own.signum()));
            let factor = own.abs();
            match &constraint.kind {
                Kind::MultipleOf(divisor) => {
                    let class = SymbolicClass { modulus: (**divisor).clone(), residue: limit };
                    found.classes.push(class.scaled(&found.scale.div_floor(&factor)));
                }
                _ if own.is_positive() => found.lower.push(Bound { factor, limit }),
                _ => found.upper.push(Bound { factor, limit }),
            }
        }
        found
    }

    /// Each pair of bounds on one multiple of the variable, with the classes of that multiple.
    fn pairs<'a>(
        &'a self,
        classes: &'a [SymbolicClass],
    ) -> impl Iterator<Item = (Int, Linear, Linear, Vec<SymbolicClass>)> + 'a {
        let pairs = self.lower.iter().flat_map(|low| self.upper.iter().map(move |up| (low, up)));
        pairs.map(move |(low, up)| {
            let factor = self.scale.lcm(&low.factor).lcm(&up.factor);
            let limit = |bound: &Bound| bound.limit.scaled(&factor.div_floor(&bound.factor));
            let classes = classes.iter().map(|c| c.scaled(&factor.div_floor(&self.scale)));
            (factor.clone(), limit(low), limit(up), classes.collect())
        })
    }
}

pub(super) fn eliminate(
    cell: &Cell,
    var: Var,
    is_eliminated: &impl Fn(Var) -> bool,
    budget: &Budget,
) -> Budgeted<Option<Vec<Cell>>> {
    let uses = Uses::of(cell, var);
    let mut rest = cell.filtered(|constraint| !constraint.mentions(var));
    // The first class has the constant modulus.
    let mut classes: Vec<SymbolicClass> = Vec::new();
    for class in &uses.classes {
        match classes.iter_mut().find_map(|old| Some((old.meet(class)?, old))) {
            Some(((both, condition), old)) => {
                *old = both;
                rest.add(condition);
            }
            None => classes.push(class.clone()),
        }
    }
    let is_mixed = classes.len() > 2 || classes.len() == 2 && classes[0].modulus != 1.into();
    if is_mixed && let Some(cells) = by_window(cell, var, budget)? {
        return Ok(Some(cells));
    }
    if let [class] = classes.as_slice()
        && let Some(cells) = by_narrow_range(cell, var, &uses, class)
    {
        return Ok(Some(cells));
    }
    let Some(cases) = without_constant_class(rest, classes, cell, budget)? else { return Ok(None) };
    let mut cells = Vec::new();
    for (mut rest, classes) in cases {
        let pairs = uses.lower.len() * uses.upper.len();
        budget.spend(pairs * (4 + pairs / 32))?;
        let is_unbounded = uses.lower.is_empty() || uses.upper.is_empty();
        for (index, a) in classes.iter().enumerate().filter(|_| is_unbounded) {
            for b in &classes[..index] {
                rest.add(Constraint::divides(a.modulus.gcd(&b.modulus), &a.residue - &b.residue));
            }
        }
        for (_, low, high, classes) in uses.pairs(&classes) {
            match classes.as_slice() {
                [class] => rest.add(has_member(class, &low, &high, is_eliminated)),
                [a, b] => rest = rest.with_all(have_common_member(a, b, &low, &high)),
                _ => return Ok(None),
            }
        }
        cells.push(rest);
    }
    Ok(Some(cells))
}

/// The cell at each value of `var`, if two bounds are a small constant apart and the other rule
/// would leave remainders. Congruences are easier than those, for the solver and for a reader.
fn by_narrow_range(cell: &Cell, var: Var, uses: &Uses, class: &SymbolicClass) -> Option<Vec<Cell>> {
    let classes = std::slice::from_ref(class);
    let is_linear = |(_, low, high, classes): (Int, Linear, Linear, Vec<SymbolicClass>)| {
        has_member(&classes[0], &low, &high, &|_| false).is_plain()
    };
    if uses.pairs(classes).all(is_linear) {
        return None;
    }
    let ranges = uses.pairs(classes).filter_map(|(factor, low, high, _)| {
        Some(((high - &low).as_constant()?.to_i64()?, factor, low))
    });
    let (width, factor, low) = ranges.min().filter(|(width, ..)| *width < MAX_VALUES)?;
    Some(
        (0..=width)
            .map(|offset| super::with_multiple_fixed(cell, var, &factor, &low.plus(offset)))
            .collect(),
    )
}

/// Folds the class with a constant modulus into the next one, if there is a next one.
fn without_constant_class(
    rest: Cell,
    mut classes: Vec<SymbolicClass>,
    context: &Cell,
    budget: &Budget,
) -> Budgeted<Option<Vec<Case>>> {
    if classes.len() == 1 {
        return Ok(Some(vec![(rest, classes)]));
    }
    let constant = classes.remove(0);
    let contains =
        |member: &Linear| Constraint::divides(constant.modulus.clone(), member - &constant.residue);
    for class in &classes {
        let is_period = Constraint::divides(constant.modulus.clone(), class.modulus.clone());
        if context.implies(&is_period, budget)? {
            return Ok(Some(vec![(rest.with(contains(&class.residue)), classes)]));
        }
    }
    let Some(count) = constant.modulus.constant().to_i64().filter(|&m| m <= MAX_CASES) else {
        return Ok(None);
    };
    let case = |turns: i64| {
        let mut classes = classes.clone();
        let residue = classes[0].residue.add_scaled(&turns.into(), &classes[0].modulus);
        let rest = rest.clone().with(contains(&residue));
        classes[0] = SymbolicClass { modulus: classes[0].modulus.scaled(&count.into()), residue };
        (rest, classes)
    };
    Ok(Some((0..count).map(case).collect()))
}

fn has_member(
    class: &SymbolicClass,
    low: &Linear,
    high: &Linear,
    is_eliminated: &impl Fn(Var) -> bool,
) -> Constraint {
    let room = high - low;
    if (&room - &class.modulus).as_constant().is_some_and(|spare| *spare >= Int::new(-1)) {
        return Constraint::at_least_zero(room);
    }
    let gaps = [class.gap_above(low), class.negated().gap_above(&-high)];
    let cost = |gap: &Linear| {
        let mut vars = Vec::new();
        gap.each_var(&mut |var| vars.push(var));
        (gap.any_var(is_eliminated), vars.iter().max().copied(), vars.len())
    };
    let gap = if cost(&gaps[1]) < cost(&gaps[0]) { &gaps[1] } else { &gaps[0] };
    Constraint::at_least_zero(room - gap)
}

/// Walks through one class from one end, looking for a member of the other.
fn have_common_member(
    a: &SymbolicClass,
    b: &SymbolicClass,
    low: &Linear,
    high: &Linear,
) -> [Constraint; 2] {
    let walk = |own: &SymbolicClass, other: &SymbolicClass, low: &Linear, high: &Linear| {
        let first = low + own.gap_above(low);
        let room = high - &first;
        let meets = own.modulus.meets(&(&other.residue - &first), &other.modulus, &room);
        [Constraint::at_least_zero(room), Constraint::positive(&meets)]
    };
    let (down_a, down_b) = (a.negated(), b.negated());
    let mut walks = [
        walk(a, b, low, high),
        walk(b, a, low, high),
        walk(&down_a, &down_b, &-high, &-low),
        walk(&down_b, &down_a, &-high, &-low),
    ];
    walks.sort_by_key(|[room, _]| !room.is_plain());
    walks[0].clone()
}

/// The cell at each value of `var`, if two bounds leave room for no more than a few.
pub(super) fn by_window(cell: &Cell, var: Var, budget: &Budget) -> Budgeted<Option<Vec<Cell>>> {
    let uses = Uses::of(cell, var);
    for most in WINDOW_PERIODS {
        for (factor, low, high, classes) in uses.pairs(&uses.classes) {
            for class in classes.iter().rev() {
                let spare = class.modulus.scaled(&most.into()) - (&high - &low);
                if !cell.implies(&Constraint::positive(&spare), budget)? {
                    continue;
                }
                let (above, below) = (class.gap_above(&low), class.negated().gap_above(&-&high));
                let (start, sign) =
                    if below < above { (&high - below, -1) } else { (&low + above, 1) };
                let at = |turns: i64| start.add_scaled(&(sign * turns).into(), &class.modulus);
                let fix = |turns| super::with_multiple_fixed(cell, var, &factor, &at(turns));
                return Ok(Some((0..most).map(fix).collect()));
            }
        }
    }
    Ok(None)
}

/// Values of `var` that often are in the cell: those next to a bound, in one of its classes.
pub(super) fn likely_values(cell: &Cell, var: Var) -> Vec<Linear> {
    let uses = Uses::of(cell, var);
    let mut values = Vec::new();
    for class in uses.classes.iter().filter(|_| uses.scale.is_one()) {
        let lower = uses.lower.iter().filter(|bound| bound.factor.is_one());
        let upper = uses.upper.iter().filter(|bound| bound.factor.is_one());
        values.extend(lower.map(|low| &low.limit + class.gap_above(&low.limit)));
        values.extend(upper.map(|up| &up.limit - class.negated().gap_above(&-&up.limit)));
    }
    values.extend(cell.known_point().map(|point| point.get(var).into()));
    values.sort();
    values.dedup();
    values
}
