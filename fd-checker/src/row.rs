//! Linear constraints. A result that does not fit 128 bits counts as unknown, and so shows nothing.

use crate::domains::{Conflict, Domains, INFINITY, Term, Var};

/// A variable, or with a value: 1 if the variable has that value, and else 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column {
    pub var: Var,
    pub value: Option<i64>,
}

impl Column {
    pub fn fixed_value(self, domains: &Domains) -> Option<i128> {
        match self.value.map(i128::from) {
            Some(value) if !domains.contains(self.var.into(), value) => Some(0),
            Some(_) => domains.value(self.var).map(|_| 1),
            None => domains.value(self.var),
        }
    }
}

/// The sum of the terms and the constant is at most 0, or is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// After [`merged`](Self::merged), they ascend by their columns and no coefficient is 0.
    pub terms: Vec<(i128, Column)>,
    pub constant: i128,
    pub is_equality: bool,
}

/// No number in a row is larger, so that each can be negated and raised by 1.
pub const LARGEST: i128 = i128::MAX - 1;

fn fit(number: Option<i128>) -> Option<i128> {
    number.filter(|number| (-LARGEST..=LARGEST).contains(number))
}

#[inline]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => fit(a.checked_mul(b)),
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The terms of a row that are about one variable, times a sign. The variable has only one value
/// at a time, so they are bounded together.
struct Group<'r> {
    var: Var,
    /// The coefficient of the variable itself, with the sign.
    slope: i128,
    values: &'r [(i128, Column)],
    sign: i128,
}

impl Group<'_> {
    /// Each value that has a column, with the sum of the group there.
    fn listed(&self) -> impl Iterator<Item = (i128, Option<i128>)> {
        self.values.iter().filter_map(|&(coefficient, column)| {
            let value = column.value?.into();
            Some((
                value,
                product(self.slope, value).and_then(|own| own.checked_add(self.sign * coefficient)),
            ))
        })
    }

    #[inline]
    fn least(&self, domains: &Domains) -> Option<i128> {
        let rising = Term { sign: if self.slope < 0 { -1 } else { 1 }, ..self.var.into() };
        let at = |value: i128| match self.slope {
            0 => Some(0),
            _ if value == -INFINITY => None,
            slope => product(slope.abs(), value),
        };
        if self.values.is_empty() {
            return at(domains.min(rising));
        }
        let is_unlisted = |value: &i128| {
            let value = Some(i128::from(rising.sign) * value);
            self.values.binary_search_by_key(&value, |term| term.1.value.map(i128::from)).is_err()
        };
        let unlisted = domains.values(rising, -INFINITY, INFINITY).find(is_unlisted).map(at);
        let listed = self.listed().filter(|own| domains.contains(self.var.into(), own.0));
        // `None` is the least, as it should be.
        listed.map(|own| own.1).chain(unlisted).min()?
    }

    /// Removes the values at which the group is above a limit.
    fn narrow(&self, domains: &mut Domains, limit: i128) -> Result<(), Conflict> {
        let others = match self.slope {
            0 => (limit >= 0).then_some((-INFINITY, INFINITY)),
            slope @ 1.. => Some((-INFINITY, limit.div_euclid(slope))),
            slope => Some((-limit.div_euclid(-slope), INFINITY)),
        };
        if self.values.is_empty() {
            return others.map_or(Err(Conflict), |(min, max)| domains.confine(self.var, min, max));
        }
        let (x, mut kept) = (Term::from(self.var), Vec::from_iter(others));
        for (value, sum) in self.listed() {
            if sum.is_some_and(|sum| sum > limit) {
                domains.assume(!x.equals(value))?
            } else if others.is_none_or(|(min, max)| value < min || max < value) {
                kept.push((value, value))
            }
        }
        kept.sort_unstable();
        let gaps = kept.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1));
        // An atom would read an end beyond 64 bits as no end.
        for (min, max) in gaps.filter(|gap| gap.0.abs().max(gap.1.abs()) <= 1 << 62) {
            domains.assume(!x.within(min, max))?;
        }
        let (first, last) = kept.first().zip(kept.last()).ok_or(Conflict)?;
        domains.confine(self.var, first.0, last.1)
    }
}

impl Row {
    pub fn add_term(&mut self, coefficient: i128, term: Term) -> Option<()> {
        self.constant = fit(self.constant.checked_add(product(coefficient, term.offset.into())?))?;
        let column = Column { var: term.var, value: None };
        self.terms.extend(
            (term.var != Var::ZERO).then_some((coefficient * i128::from(term.sign), column)),
        );
        Some(())
    }

    /// Adds the coefficient times whether a term has a value.
    pub fn add_indicator(&mut self, coefficient: i128, term: Term, value: i64) -> Option<()> {
        let atom = term.equals(value);
        if term.var == Var::ZERO {
            return self.add_term(coefficient, Term::constant(atom.is_inside.into()));
        }
        self.terms.push((coefficient, Column { var: term.var, value: Some(atom.min) }));
        Some(())
    }

    /// Adds a multiple of the sum of another row.
    pub fn add(&mut self, multiplier: i128, other: &Self) -> Option<()> {
        self.constant = fit(self.constant.checked_add(product(multiplier, other.constant)?))?;
        for &(coefficient, column) in &other.terms {
            self.terms.push((product(multiplier, coefficient)?, column));
        }
        Some(())
    }

    pub fn merged(mut self) -> Option<Self> {
        self.terms.sort_by_key(|term| term.1);
        let mut terms = Vec::with_capacity(self.terms.len());
        for alike in self.terms.chunk_by(|a, b| a.1 == b.1) {
            let sum = alike.iter().try_fold(0i128, |sum, term| fit(sum.checked_add(term.0)))?;
            terms.extend((sum != 0).then_some((sum, alike[0].1)));
        }
        Some(Self { terms, ..self })
    }

    /// The inequality that the sum, times a sign, is at most 0.
    pub fn side(&self, sign: i128) -> Self {
        let terms = self.terms.iter().map(|&(coefficient, column)| (sign * coefficient, column));
        Self { terms: terms.collect(), constant: sign * self.constant, is_equality: false }
    }

    /// The signs of the sides that it is made of.
    pub fn signs(&self) -> &'static [i128] {
        if self.is_equality { &[1, -1] } else { &[1] }
    }

    /// The negation of one side.
    pub fn beyond(&self, sign: i128) -> Self {
        let row = self.side(-sign);
        Self { constant: row.constant + 1, ..row }
    }

    fn groups(&self, sign: i128) -> impl Iterator<Item = Group<'_>> {
        self.terms.chunk_by(|a, b| a.1.var == b.1.var).map(move |terms| {
            let (slope, values) =
                if terms[0].1.value.is_none() { (terms[0].0, &terms[1..]) } else { (0, terms) };
            Group { var: terms[0].1.var, slope: sign * slope, values, sign }
        })
    }

    /// The least value of the sum times a sign, if one is known.
    pub fn least(&self, domains: &Domains, sign: i128) -> Option<i128> {
        self.groups(sign)
            .try_fold(sign * self.constant, |sum, group| sum.checked_add(group.least(domains)?))
    }

    pub fn is_true(&self, domains: &Domains) -> bool {
        self.signs().iter().all(|sign| self.least(domains, -sign) >= Some(0))
    }

    pub fn is_false(&self, domains: &Domains) -> bool {
        self.signs().iter().any(|&sign| self.least(domains, sign) > Some(0))
            || self.is_equality && self.misses_zero(domains) == Some(true)
    }

    /// Whether divisibility or the holes of two variables keep the sum from 0.
    fn misses_zero(&self, domains: &Domains) -> Option<bool> {
        let (mut rest, mut divisor, mut open) = (self.constant, 0, Vec::new());
        for &(coefficient, column) in &self.terms {
            match column.fixed_value(domains) {
                Some(value) => rest = fit(rest.checked_add(product(coefficient, value)?))?,
                None if divisor == 1 && open.len() > 2 => return None,
                None => {
                    (divisor, ()) = (gcd(coefficient, divisor), open.push((coefficient, column)))
                }
            }
        }
        if rest.checked_rem(divisor)? != 0 {
            return Some(true);
        }
        let offset = i64::try_from(rest / divisor).ok()?;
        let term = |&(coefficient, column): &(i128, Column), factor: i128, offset| {
            let term =
                Term { var: column.var, sign: (factor * coefficient.signum()) as i8, offset };
            (coefficient.abs() == divisor && column.value.is_none()).then_some(term)
        };
        match &open[..] {
            [only] => Some(!domains.contains(term(only, 1, offset)?, 0)),
            [a, b] => Some(!domains.overlap(term(a, 1, offset)?, term(b, -1, 0)?)),
            _ => None,
        }
    }

    /// Removes the values that the bounds of the other variables rule out.
    pub fn narrow(&self, domains: &mut Domains) -> Result<(), Conflict> {
        for &sign in self.signs() {
            let groups =
                Vec::from_iter(self.groups(sign).map(|group| (group.least(domains), group)));
            let unknown = groups.iter().filter(|own| own.0.is_none()).count();
            let known = groups
                .iter()
                .filter_map(|own| own.0)
                .try_fold(sign * self.constant, i128::checked_add);
            for (least, group) in
                groups.iter().filter(|own| unknown == usize::from(own.0.is_none()))
            {
                if let Some(limit) = known.and_then(|sum| fit(least.unwrap_or(0).checked_sub(sum)))
                {
                    group.narrow(domains, limit)?;
                }
            }
        }
        Ok(())
    }

    /// The sum of multiples of two rows in which their first common open column cancels. If they have none, the columns
    /// of the values of a variable in this row may cancel that variable in the other.
    pub fn cancel(&self, other: &Self, domains: &Domains) -> Option<Self> {
        let can_cancel = |own: i128, theirs: i128| {
            self.is_equality || other.is_equality || (own > 0) != (theirs > 0)
        };
        let by_column = |&(own, column): &(i128, Column)| {
            let theirs =
                other.terms[other.terms.binary_search_by_key(&column, |term| term.1).ok()?].0;
            (can_cancel(own, theirs) && column.fixed_value(domains).is_none())
                .then_some((own, theirs))
        };
        let by_values = |&(own, Column { var, value }): &(i128, Column)| {
            let (theirs, column) =
                *other.terms.get(other.terms.partition_point(|term| term.1.var < var))?;
            let theirs = theirs.signum();
            let own = own.signum() * i128::from(value?.signum());
            (column == Column { var, value: None } && own != 0 && can_cancel(own, theirs))
                .then_some((own, theirs))
        };
        let (own, theirs) = self
            .terms
            .iter()
            .find_map(by_column)
            .or_else(|| self.terms.iter().find_map(by_values))?;
        let (mut first, mut second) = (theirs / gcd(own, theirs), -own / gcd(own, theirs));
        // Only an equation may have a negative multiplier.
        if if self.is_equality { second < 0 } else { first < 0 } {
            (first, second) = (-first, -second);
        }
        let mut sum =
            Self { is_equality: self.is_equality && other.is_equality, ..Self::default() };
        sum.add(first, self).and(sum.add(second, other))?;
        sum.merged()
    }
}
