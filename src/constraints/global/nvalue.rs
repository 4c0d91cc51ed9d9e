//! `nvalue`: the number of distinct values.

use fd_runtime::{
    Chain, Constraint, Context, Cost, Error, Failure, Literal, Model, Propagator, Reason, Status,
    Var, Watches,
};

use super::support::decomposition::{
    at_least, below, check_size, disjunction, has_value, literals, same, weight_minus,
};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, Ranks, inputs, keep_sorted,
};
use crate::constraints::linear::equal;
use crate::support::sort::Sort;

/// `vars` have exactly `count` distinct values.
///
/// Each value has a Boolean that says whether it is used, and `count` is their sum. So once `count`
/// values are used, all others are removed; and once no more repeats can be afforded, the used ones
/// are. If the domains are larger than the list is long, each variable has a Boolean instead, which
/// says whether it differs from all before it.
///
/// ```
/// use clpfd::global::nvalue;
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let colours = store.vars(4, 1..=4);
/// store.post(nvalue(&colours, 2))?;
/// store.post(clpfd! { colours[0] #= 1, colours[1] #= 4 })?;
/// assert_eq!(store.domain(colours[2]).to_string(), "1 | 4");
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn nvalue(vars: impl IntoIterator<Item: Argument>, count: impl Argument) -> Global {
    Global::new("nvalue", &[&[count.input()], &inputs(vars)], Ok(NValue))
}

/// Domains of up to this size always get a Boolean for each value, which prunes more.
const SMALL: u64 = 64;

/// The operands are the count, and then the variables.
struct NValue;

#[inline]
fn count_is_right(
    model: &mut Model,
    count: Var,
    vars: &[Var],
) -> Result<impl Constraint + use<>, Error> {
    let mut counted = Vec::new();
    if vars.iter().all(|&x| model.size(x) <= SMALL.max(vars.len() as u64)) {
        let sizes = vars.iter().map(|&x| u128::from(model.size(x)));
        check_size(sizes.sum(), "`nvalue` needs a Boolean for each variable and value")?;
        let mut cells =
            Vec::from_iter(vars.iter().flat_map(|&x| model.values(x).map(move |v| (v, x))));
        cells.stable_sort();
        for alike in cells.chunk_by(|a, b| a.0 == b.0) {
            let users = literals(model, alike.iter().map(|&(value, x)| has_value(x, value)))?;
            counted.push((1, disjunction(model, users)?));
        }
    } else {
        check_size(
            (vars.len() as u128).pow(2) / 2,
            "`nvalue` needs a Boolean for each pair of variables",
        )?;
        for (place, &x) in vars.iter().enumerate() {
            let earlier = literals(model, vars[..place].iter().map(|&y| same(x, y)))?;
            counted.push((1, !disjunction(model, earlier)?));
        }
    }
    Ok(equal(weight_minus(counted, count)))
}

impl Definition for NValue {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::NValue { vars: &vars[1..], count: vars[0] }
    }

    fn holds(&self, values: &[i64]) -> bool {
        Ranks::new(values[1..].iter().copied()).len() as i64 == values[0]
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        conditional.require(at_least(vars[0], (vars.len() > 1).into()))?;
        conditional.require(below(vars[0], vars.len()))?;
        if conditional.model.is_proving() {
            conditional.add(AtMostNValue { count: vars[0], vars: vars[1..].into() })?;
        } else {
            let is_right = count_is_right(conditional.model, vars[0], &vars[1..])?;
            conditional.require(is_right)?;
        }
        conditional.add(Repeats { count: vars[0], vars: vars[1..].into(), used: Vec::new() })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        count_is_right(model, vars[0], &vars[1..])?.to_literal(model).map(Some)
    }
}

/// Each fixed variable that repeats a value lowers the greatest count by 1.
#[derive(Clone)]
struct Repeats {
    count: Var,
    vars: Box<[Var]>,
    /// Scratch: the values of the fixed variables.
    used: Vec<i64>,
}

impl Propagator for Repeats {
    const COST: Cost = Cost::Linear;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.count, Chain::Min);
        watches.all(&self.vars, Chain::Val);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.used.clear();
        self.used.extend(self.vars.iter().filter_map(|&x| cx.value(x)));
        let open = self.vars.len() - self.used.len();
        self.used.sort_unstable();
        self.used.dedup();
        let most = (self.used.len() + open) as i64;
        if cx.min(self.count) == most {
            // All are chosen first, as one that is listed twice may be fixed on the way.
            for x in Vec::from_iter(self.vars.iter().copied().filter(|&x| !cx.is_fixed(x))) {
                cx.check_limits(self.used.len())?;
                self.used.iter().try_for_each(|&value| cx.prune(x, value))?;
            }
        }
        cx.set_max(self.count, most).map(|()| Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        let mut fixed =
            Vec::from_iter(self.vars.iter().filter_map(|&x| Some((reason.value(x)?, x))));
        fixed.sort_unstable();
        let mut most = self.vars.len() as i64;
        for pair in fixed.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            if most >= reason.min(self.count) {
                pair.iter().for_each(|&(value, x)| reason.equal(x, value));
                most -= 1;
            }
        }
        if most < reason.min(self.count) {
            return reason.at_least(self.count, most + 1);
        }
        // The subject has lost several used values at once, and would repeat any of them.
        self.vars.iter().chain([&self.count]).for_each(|&x| reason.domain(x));
    }
}

/// The count is at least the number of values that fixed variables have. It stands for the Booleans while a proof
/// is written, since the checker cannot derive their sum.
#[derive(Clone)]
struct AtMostNValue {
    count: Var,
    vars: Box<[Var]>,
}

impl AtMostNValue {
    /// The values that are taken, ascending, each with a variable that has it.
    fn used(&self, value: impl Fn(Var) -> Option<i64>) -> Vec<(i64, Var)> {
        let mut used = Vec::from_iter(self.vars.iter().filter_map(|&x| Some((value(x)?, x))));
        used.sort_unstable();
        used.dedup_by_key(|own| own.0);
        used
    }
}

impl Propagator for AtMostNValue {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.add(self.count, Chain::Max);
        watches.all(&self.vars, Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let used = self.used(|x| cx.value(x));
        cx.set_min(self.count, used.len() as i64)?;
        if cx.max(self.count) == used.len() as i64 {
            self.vars.iter().try_for_each(|&x| keep_sorted(cx, x, used.iter().map(|own| own.0)))?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let (used, most) = (self.used(|x| reason.value(x)), reason.max(self.count));
        used.iter().for_each(|&(value, x)| reason.equal(x, value));
        if most < used.len() as i64 {
            return reason.at_most(self.count, used.len() as i64 - 1);
        }
        reason.at_most(self.count, most);
        let is_new = |&&x: &&Var| used.iter().all(|own| !reason.contains(x, own.0));
        let &x = self
            .vars
            .iter()
            .find(is_new)
            .expect("a variable has none of the values that are taken");
        used.iter().for_each(|own| reason.not_equal(x, own.0));
    }
}
