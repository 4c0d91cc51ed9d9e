//! The propagator for sums that are unbounded, or too large for 64 bits.

use fd_runtime::{
    Chain, Context, Cost, Failure, INF, MAX_VALUE, Propagator, Reason, Reifiable, SUP, Status, Var,
    Watches, div_ceil, div_floor, to_bound,
};

use super::explain::LeastValues;
use crate::constraints::linear::Sum;

/// A sum of 128-bit numbers that cannot overflow, some of which may be −∞.
#[derive(Clone, Copy, Default)]
struct Total {
    high: i128,
    low: i128,
    infinite: i64,
}

impl Total {
    /// Adds a number, or with `times` of −1 takes it back. `None` is −∞.
    fn add(mut self, number: Option<i128>, times: i64) -> Self {
        match number {
            Some(number) => {
                self.high += i128::from(times) * (number >> 64);
                self.low += i128::from(times) * i128::from(number as u64);
            }
            None => self.infinite += times,
        }
        self
    }

    /// A total beyond ±2^126 is cut there. Divided by any coefficient, that is still no value.
    fn finite(self) -> Option<i128> {
        let high = (self.high + (self.low >> 64)).clamp(-1 << 62, 1 << 62);
        (self.infinite == 0).then_some(high << 64 | i128::from(self.low as u64))
    }
}

/// The least value of `coefficient * x`, unless it is −∞.
fn least(cx: &Context, coefficient: i64, x: Var) -> Option<i128> {
    product(coefficient, if coefficient > 0 { cx.min(x) } else { cx.max(x) })
}

/// `None` if the bound is infinite.
fn product(coefficient: i64, bound: i64) -> Option<i128> {
    (bound != INF && bound != SUP).then(|| i128::from(coefficient) * i128::from(bound))
}

/// `sum = 0` or `sum ≤ 0`, for a simplified sum.
#[derive(Clone)]
pub struct Exact {
    pub sum: Sum,
    pub is_equality: bool,
}

impl Exact {
    /// The least value of `sign * sum + offset`.
    fn least(&self, cx: &Context, sign: i64, offset: i128) -> Total {
        let start = Total::default().add(Some(i128::from(sign) * self.sum.constant + offset), 1);
        let terms = self.sum.terms.0.iter();
        terms.fold(start, |total, &(factor, x)| total.add(least(cx, sign * factor, x), 1))
    }

    /// Whether `sign * sum + offset` is surely above 0.
    fn exceeds(&self, cx: &Context, sign: i64, offset: i128) -> bool {
        self.least(cx, sign, offset).finite().is_some_and(|least| least > 0)
    }

    /// Makes `sign * sum + offset` at most 0.
    fn propagate_at_most(&self, cx: &mut Context, sign: i64, offset: i128) -> Result<(), Failure> {
        let total = self.least(cx, sign, offset);
        if total.finite().is_some_and(|least| least > 0) {
            return Err(Failure);
        }
        for &(factor, x) in &self.sum.terms.0 {
            let coefficient = sign * factor;
            match total.add(least(cx, coefficient, x), -1).finite() {
                Some(rest) if coefficient > 0 => {
                    cx.set_max(x, to_bound(div_floor(-rest, coefficient.into())))?;
                }
                Some(rest) => cx.set_min(x, to_bound(div_ceil(-rest, coefficient.into())))?,
                None => {}
            }
        }
        Ok(())
    }

    fn propagate_not_equal(&self, cx: &mut Context) -> Result<Status, Failure> {
        let mut open = self.sum.terms.0.iter().filter(|&&(_, x)| !cx.is_fixed(x));
        let (coefficient, x) = match (open.next(), open.next()) {
            (Some(&term), None) => term,
            (None, _) if self.check(cx) == Some(true) => return Err(Failure),
            _ => return Ok(Status::entailed_if(self.check(cx).is_some())),
        };
        let rest = self.least(cx, 1, 0).add(least(cx, coefficient, x), -1).finite();
        if let Some(rest) = rest.filter(|rest| rest % i128::from(coefficient) == 0) {
            cx.prune(x, to_bound(-rest / i128::from(coefficient)))?;
        }
        Ok(Status::Entailed)
    }

    /// Explains why `sign * sum + offset` is above 0, if its bounds show that.
    fn explain_excess(&self, reason: &mut Reason, sign: i64, offset: i128) -> bool {
        let mut values = LeastValues::default();
        let mut least =
            Total::default().add(Some(i128::from(sign) * self.sum.constant + offset), 1);
        for &(factor, x) in &self.sum.terms.0 {
            least = least.add(product(sign * factor, values.push(reason, sign * factor, x)), 1);
        }
        let Some(least @ 1..) = least.finite() else { return false };
        values.explain(reason, (least - 1).min(MAX_VALUE.into()) as i64);
        true
    }

    fn explain_by_domains(&self, reason: &mut Reason) {
        self.sum.terms.0.iter().for_each(|&(_, x)| reason.domain(x));
    }
}

impl Propagator for Exact {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        self.sum.terms.0.iter().for_each(|&(_, x)| watches.add(x, Chain::Bounds));
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.propagate_at_most(cx, 1, 0)?;
        if self.is_equality {
            self.propagate_at_most(cx, -1, 0)?;
        }
        Ok(Status::entailed_if(!self.is_equality && self.exceeds(cx, -1, 1)))
    }

    fn explain(&self, reason: &mut Reason) {
        if !(self.explain_excess(reason, 1, 0)
            || self.is_equality && self.explain_excess(reason, -1, 0))
        {
            self.explain_by_domains(reason);
        }
    }
}

impl Reifiable for Exact {
    fn check(&self, cx: &Context) -> Option<bool> {
        if self.exceeds(cx, 1, 0) || self.is_equality && self.exceeds(cx, -1, 0) {
            return Some(false);
        }
        (self.exceeds(cx, -1, 1) && (!self.is_equality || self.exceeds(cx, 1, 1))).then_some(true)
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if self.is_equality {
            return self.propagate_not_equal(cx);
        }
        self.propagate_at_most(cx, -1, 1).map(|()| Status::Active)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        if self.is_equality || !self.explain_excess(reason, -1, 1) {
            self.explain_by_domains(reason);
        }
    }
}
