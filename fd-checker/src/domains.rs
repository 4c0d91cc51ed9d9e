//! Variables, atoms, and the values that each variable may still take.
//!
//! A variable ranges over all the integers. Its bounds are kept in 64 bits, where the two ends of
//! the type stand for no bound. A bound beyond those is weakened, which loses no solution.

use std::ops::Not;

/// What a missing bound is read as. No sum of finite bounds comes near it.
pub const INFINITY: i128 = 1 << 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(u32);

impl Var {
    /// It is always 0, so that a constant is a term too.
    pub const ZERO: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// `sign · var + offset`, where the sign is 1 or −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Term {
    pub var: Var,
    pub sign: i8,
    pub offset: i64,
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Self { var, sign: 1, offset: 0 }
    }
}

impl Term {
    pub fn constant(offset: i64) -> Self {
        Self { var: Var::ZERO, sign: 1, offset }
    }

    /// The values of its variable for which it lies in `min..=max`.
    fn preimage(self, min: i128, max: i128) -> (i128, i128) {
        let [min, max] =
            [min, max].map(|end| end.clamp(-INFINITY, INFINITY) - i128::from(self.offset));
        if self.sign > 0 { (min, max) } else { (-max, -min) }
    }

    /// Requires that each end is infinite, or well within 64 bits after the offset is taken off.
    pub fn within(self, min: impl Into<i128>, max: impl Into<i128>) -> Atom {
        let (min, max) = self.preimage(min.into(), max.into());
        if self.var == Var::ZERO {
            return (min <= 0 && 0 <= max).into();
        }
        debug_assert!(
            [min, max].iter().all(|end| !(i64::MAX.into()..INFINITY / 2).contains(&end.abs()))
        );
        let [min, max] = [min, max].map(|end| end.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Atom { var: self.var, min, max, is_inside: true }
    }

    pub fn at_least(self, min: impl Into<i128>) -> Atom {
        self.within(min, INFINITY)
    }

    pub fn at_most(self, max: impl Into<i128>) -> Atom {
        self.within(-INFINITY, max)
    }

    pub fn equals(self, value: impl Into<i128> + Copy) -> Atom {
        self.within(value, value)
    }
}

/// That a variable lies inside an interval, or outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Atom {
    pub var: Var,
    pub min: i64,
    pub max: i64,
    pub is_inside: bool,
}

impl From<bool> for Atom {
    fn from(is_inside: bool) -> Self {
        Self { var: Var::ZERO, min: 0, max: 0, is_inside }
    }
}

impl Not for Atom {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_inside: !self.is_inside, ..self }
    }
}

/// What was assumed has no solution. The domains must then be taken back to an earlier mark.
pub struct Conflict;

#[derive(Clone)]
struct Domain {
    /// Both are values of the domain, unless they stand for no bound.
    min: i64,
    max: i64,
    /// They ascend and do not overlap.
    holes: Vec<(i64, i64)>,
}

#[derive(Clone, Copy)]
enum Change {
    Bounds(Var, i64, i64),
    /// The place of a new hole.
    Hole(Var, usize),
}

#[derive(Clone)]
pub struct Domains {
    all: Vec<Domain>,
    trail: Vec<Change>,
}

fn wide(bound: i64) -> i128 {
    match bound {
        i64::MIN => -INFINITY,
        i64::MAX => INFINITY,
        _ => bound.into(),
    }
}

/// The nearest number that is a finite bound.
fn finite(bound: i128) -> i64 {
    bound.clamp((i64::MIN + 2).into(), (i64::MAX - 2).into()) as i64
}

impl Domain {
    /// The least value from `value` up.
    fn next(&self, value: i128) -> Option<i128> {
        let mut value = value.clamp(wide(self.min), INFINITY);
        let first = self.holes.partition_point(|hole| i128::from(hole.1) < value);
        for &(min, max) in &self.holes[first..] {
            if i128::from(min) > value {
                break;
            }
            value = i128::from(max) + 1;
        }
        (value <= wide(self.max)).then_some(value)
    }

    /// The greatest value from `value` down.
    fn previous(&self, value: i128) -> Option<i128> {
        let mut value = value.clamp(-INFINITY, wide(self.max));
        let end = self.holes.partition_point(|hole| i128::from(hole.0) <= value);
        for &(min, max) in self.holes[..end].iter().rev() {
            if i128::from(max) < value {
                break;
            }
            value = i128::from(min) - 1;
        }
        (value >= wide(self.min)).then_some(value)
    }

    fn meets(&self, (min, max): (i128, i128)) -> bool {
        self.next(min).is_some_and(|value| value <= max.max(-INFINITY))
    }
}

impl Domains {
    pub fn new() -> Self {
        Self { all: vec![Domain { min: 0, max: 0, holes: Vec::new() }], trail: Vec::new() }
    }

    /// A variable that may be any integer.
    pub fn add_var(&mut self) -> Var {
        self.all.push(Domain { min: i64::MIN, max: i64::MAX, holes: Vec::new() });
        Var(u32::try_from(self.all.len() - 1).expect("memory runs out before the variables do"))
    }

    pub fn bounds(&self, term: impl Into<Term>) -> (i128, i128) {
        let Term { var, sign, offset } = term.into();
        let Domain { min, max, .. } = self.all[var.index()];
        let image = |bound| match wide(bound) {
            end if end.abs() == INFINITY => i128::from(sign) * end,
            end => i128::from(sign) * end + i128::from(offset),
        };
        if sign > 0 { (image(min), image(max)) } else { (image(max), image(min)) }
    }

    pub fn min(&self, term: Term) -> i128 {
        self.bounds(term).0
    }

    pub fn max(&self, term: Term) -> i128 {
        self.bounds(term).1
    }

    pub fn value(&self, term: impl Into<Term>) -> Option<i128> {
        let (min, max) = self.bounds(term);
        (min == max).then_some(min)
    }

    /// Whether a term can lie in `min..=max`.
    pub fn meets(&self, term: Term, min: i128, max: i128) -> bool {
        self.all[term.var.index()].meets(term.preimage(min, max))
    }

    pub fn contains(&self, term: Term, value: i128) -> bool {
        self.meets(term, value, value)
    }

    /// The least value of a term from `value` up.
    pub fn next(&self, term: Term, value: i128) -> Option<i128> {
        let (domain, offset) = (&self.all[term.var.index()], i128::from(term.offset));
        let found = match term.sign {
            1 => domain.next(value - offset),
            _ => domain.previous(offset - value).map(|own| -own),
        };
        found.map(|own| own + offset)
    }

    /// The values of a term in `min..=max`, ascending.
    pub fn values(&self, term: Term, min: i128, max: i128) -> impl Iterator<Item = i128> {
        std::iter::successors(self.next(term, min), move |value| self.next(term, value + 1))
            .take_while(move |&value| value <= max)
    }

    /// Whether two terms can have the same value.
    pub fn overlap(&self, a: Term, b: Term) -> bool {
        let mut value = self.min(a).max(self.min(b));
        // Each round passes a hole, or ends the loop.
        while value > -INFINITY {
            let Some(next) = self.next(a, value).and_then(|own| self.next(b, own)) else {
                return false;
            };
            if std::mem::replace(&mut value, next) == next {
                break;
            }
        }
        true
    }

    #[inline]
    pub fn is_true(&self, atom: Atom) -> bool {
        let domain = &self.all[atom.var.index()];
        if atom.is_inside {
            atom.min <= domain.min && domain.max <= atom.max
        } else {
            atom.max < domain.min
                || atom.min > domain.max
                || !domain.holes.is_empty() && !domain.meets((wide(atom.min), wide(atom.max)))
        }
    }

    pub fn assume(&mut self, atom: Atom) -> Result<(), Conflict> {
        let (var, min, max) = (atom.var, wide(atom.min), wide(atom.max));
        let (least, most) = self.bounds(var);
        if atom.is_inside {
            self.confine(var, min, max)
        } else if self.is_true(atom) {
            Ok(())
        } else if min <= least && most <= max {
            Err(Conflict)
        } else if min <= least {
            self.confine(var, max + 1, most)
        } else if most <= max {
            self.confine(var, least, min - 1)
        } else {
            self.add_holes(var, atom.min, atom.max);
            Ok(())
        }
    }

    /// Keeps the values in `min..=max`.
    pub fn confine(&mut self, var: Var, min: i128, max: i128) -> Result<(), Conflict> {
        let domain = &mut self.all[var.index()];
        if !domain.meets((min, max)) {
            return Err(Conflict);
        }
        let before = (domain.min, domain.max);
        // A bound that does not fit is moved outward, or left out.
        if min > wide(domain.min).max(finite(-INFINITY).into()) {
            domain.min = domain.next(finite(min).into()).map_or(domain.min, finite);
        }
        if max < wide(domain.max).min(finite(INFINITY).into()) {
            domain.max = domain.previous(finite(max).into()).map_or(domain.max, finite);
        }

        if before != (domain.min, domain.max) {
            self.trail.push(Change::Bounds(var, before.0, before.1));
        }
        Ok(())
    }

    /// Requires an interval strictly between the bounds.
    fn add_holes(&mut self, var: Var, mut min: i64, max: i64) {
        let holes = &mut self.all[var.index()].holes;
        let mut place = holes.partition_point(|hole| hole.1 < min);
        while min <= max {
            match holes.get(place) {
                Some(&(first, _)) if first <= min => {}
                next => {
                    holes.insert(place, (min, next.map_or(max, |hole| max.min(hole.0 - 1))));
                    self.trail.push(Change::Hole(var, place));
                }
            }
            (min, place) = (holes[place].1 + 1, place + 1);
        }
    }

    /// The number of changes that can be undone.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                Change::Bounds(var, min, max) => {
                    let domain = &mut self.all[var.index()];
                    (domain.min, domain.max) = (min, max);
                }
                Change::Hole(var, place) => _ = self.all[var.index()].holes.remove(place),
            }
        }
    }

    /// Makes all the changes so far permanent.
    pub fn commit(&mut self) {
        self.trail.clear();
    }
}
