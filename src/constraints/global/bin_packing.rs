//! `bin_packing`: items in bins, and the load of each bin.

use std::cmp::Reverse;
use std::sync::Arc;

use fd_runtime::range::Interval;
use fd_runtime::{
    Chain, Constraint, Context, Cost, Error, Failure, Integer, Literal, Model, Propagator, Reason,
    SUP, States, Status, Var, Watches, to_bound,
};

use super::support::decomposition::{
    at_least, below, check_size, has_value, linear, literals, weight_minus,
};
use super::support::{
    Argument, Arguments, ConditionalModel, Definition, Global, inputs, integers, same_length,
};
use crate::constraints::linear::{Form, equal};
use crate::constraints::logic::conjunction;
use crate::support::sort::Sort;

/// Up to this many pairs of an item and a bin, a search that learns gives each pair a Boolean.
const MOST_BOOLEANS: u128 = 1 << 16;

/// Item `i` has `sizes[i]` and goes in bin `bins[i]`, counting from 0. The sizes in bin `b` add up to
/// `loads[b]`.
///
/// Each load lies between the sizes that must go in its bin and those that can. An item leaves a
/// bin that it does not fit, and goes in one that is too light without it. The loads add up to the
/// total size. A size below 0 is an error.
///
/// ```
/// use clpfd::global::bin_packing;
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let (bins, loads) = (store.vars(4, 0..=1), store.vars(2, 0..=10));
/// store.post(bin_packing(&bins, [7, 6, 4, 3], &loads))?;
/// store.post(clpfd! { bins[0] #= 0 })?;
/// assert_eq!((store.value(bins[1]), store.value(bins[3])), (Some(1), Some(0)));
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn bin_packing(
    bins: impl IntoIterator<Item: Argument>,
    sizes: impl IntoIterator<Item: Integer>,
    loads: impl IntoIterator<Item: Argument>,
) -> Global {
    let bins = inputs(bins);
    let definition = integers(sizes).and_then(|sizes| {
        same_length("the bins and sizes of `bin_packing`", bins.len(), sizes.len())?;
        match sizes.iter().all(|&size| size >= 0) {
            true => Ok(BinPacking(sizes)),
            false => Err(Error::InvalidArgument("a size of `bin_packing` is negative")),
        }
    });
    Global::new("bin_packing", &[&bins, &inputs(loads)], definition)
}

/// The sizes. The operands are the bins, and then the loads.
struct BinPacking(Vec<i64>);

impl BinPacking {
    /// The number of pairs of an item and a bin that it can go in.
    fn pairs(&self, model: &Model, vars: &[Var]) -> u128 {
        let (bins, loads) = vars.split_at(self.0.len());
        bins.iter().map(|&x| u128::from(model.size(x).min(loads.len() as u64))).sum()
    }

    #[inline]
    fn load_is_right(
        &self,
        model: &mut Model,
        vars: &[Var],
        bin: usize,
    ) -> Result<impl Constraint + use<>, Error> {
        let (bins, loads) = vars.split_at(self.0.len());
        let is_in = literals(model, bins.iter().map(|&x| has_value(x, bin as i64)))?;
        Ok(equal(weight_minus(self.0.iter().copied().zip(is_in), loads[bin])))
    }
}

impl Definition for BinPacking {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        let (bins, loads) = vars.split_at(self.0.len());
        Arguments::BinPacking { bins, sizes: &self.0, loads }
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (bins, loads) = values.split_at(self.0.len());
        let mut left = Vec::from_iter(loads.iter().map(|&load| i128::from(load)));
        let place = |(&bin, &size): (&i64, &i64)| {
            let load = usize::try_from(bin).ok().and_then(|bin| left.get_mut(bin));
            load.map(|load| *load -= i128::from(size)).is_some()
        };
        bins.iter().zip(&self.0).all(place) && left.iter().all(|&load| load == 0)
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let (bins, loads) = vars.split_at(self.0.len());
        for &x in bins {
            conditional.require(at_least(x, 0))?;
            conditional.require(below(x, loads.len()))?;
        }
        let mut items = Vec::from_iter(
            self.0.iter().copied().zip(bins.iter().copied()).filter(|item| item.0 > 0),
        );
        items.stable_sort_by_key(|item| Reverse(item.0));
        let decided = conditional.model.states(loads.iter().map(|_| 0));
        let (own, all) = (Self(self.0.clone()), vars.to_vec());
        conditional.add_decomposable(
            Packing { items: items.into(), loads: loads.into(), decided },
            move |model, _| {
                let is_small = own.pairs(model, &all) <= MOST_BOOLEANS;
                for bin in (0..all.len() - own.0.len()).filter(|_| is_small) {
                    own.load_is_right(model, &all, bin)?.post(model)?;
                }
                Ok(is_small)
            },
        )?;
        let mut total = Form::list(self.0.iter().map(|&size| i128::from(size)).sum());
        total.add(-1, &linear(loads.iter().map(|&load| (1, load)), 0));
        conditional.require(equal(total))
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        check_size(
            self.pairs(model, vars),
            "a reified `bin_packing` needs a Boolean for each item and bin",
        )?;
        let (bins, loads) = vars.split_at(self.0.len());
        let mut conditions = literals(model, bins.iter().map(|&x| at_least(x, 0)))?;
        conditions.extend(literals(model, bins.iter().map(|&x| below(x, loads.len())))?);
        for bin in 0..loads.len() {
            conditions.push(self.load_is_right(model, vars, bin)?.to_literal(model)?);
        }
        conjunction(model, conditions).map(Some)
    }
}

/// The basic rules of Shaw's constraint for bin packing (2004).
#[derive(Clone)]
struct Packing {
    /// Each size with its bin, from the largest down.
    items: Arc<[(i64, Var)]>,
    loads: Arc<[Var]>,
    /// By bin: how many of the largest items are known to be in it or not.
    decided: States,
}

/// The sizes that must go in a bin, and those that can.
#[derive(Clone, Copy, Default)]
struct Contents {
    required: i128,
    possible: i128,
}

impl Packing {
    /// By bin, given the intervals of each domain.
    fn contents<I: Iterator<Item = Interval>>(
        &self,
        intervals: impl Fn(Var) -> I,
    ) -> Vec<Contents> {
        let last = self.loads.len() as i64 - 1;
        // At first `possible` holds its difference from that of the bin before.
        let mut bins = vec![Contents::default(); self.loads.len() + 1];
        for &(size, x) in self.items.iter() {
            let (size, mut values, mut bin) = (i128::from(size), 0, None);
            for (min, max) in intervals(x) {
                values += max.abs_diff(min).min(1) + 1;
                if max >= 0 && min <= last {
                    bins[*bin.insert(min.max(0) as usize)].possible += size;
                    bins[max.min(last) as usize + 1].possible -= size;
                }
            }
            bin.filter(|_| values == 1).inspect(|&bin| bins[bin].required += size);
        }
        (1..bins.len()).for_each(|bin| bins[bin].possible += bins[bin - 1].possible);
        bins
    }
}

impl Propagator for Packing {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        self.items.iter().for_each(|item| watches.add(item.1, Chain::Dom));
        [Chain::Min, Chain::Max].into_iter().for_each(|chain| watches.all(&self.loads, chain));
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let contents = self.contents(|x| cx.intervals(x));
        for (bin, (&load, Contents { required, possible })) in
            self.loads.iter().zip(contents).enumerate()
        {
            // The bounds move one by one, so that a hole between them never is the reason of a failure.
            cx.set_min(load, to_bound(required))?;
            cx.set_max(load, to_bound(possible))?;
            let room =
                if cx.max(load) == SUP { i128::MAX } else { i128::from(cx.max(load)) - required };
            let (spare, first) =
                (possible - i128::from(cx.min(load)), cx.get(self.decided.at(bin)) as usize);
            let critical =
                self.items[first..].partition_point(|item| i128::from(item.0) > room.min(spare));
            for &(size, x) in &self.items[first..first + critical] {
                if cx.contains(x, bin as i64) && !cx.is_fixed(x) {
                    if i128::from(size) > room {
                        cx.prune(x, bin as i64)
                    } else {
                        cx.fix(x, bin as i64)
                    }?;
                }
            }
            if critical > 0 {
                cx.set(self.decided.at(bin), (first + critical) as i64);
                cx.check_limits(4 * critical)?;
            }
        }
        cx.check_limits(4 * self.items.len())?;
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let contents = self.contents(|x| reason.intervals(x));
        for ((bin, &load), Contents { required, possible }) in
            (0..).zip(self.loads.iter()).zip(contents)
        {
            let (min, max) = reason.bounds(load);
            if max != SUP && required > max.into() {
                let mut sum = 0;
                for &(size, x) in self.items.iter() {
                    if sum <= max.into() && reason.value(x) == Some(bin) {
                        reason.equal(x, bin);
                        sum += i128::from(size);
                    }
                }
                return reason.at_most(load, to_bound(sum - 1).min(SUP - 1));
            } else if possible < min.into() {
                for &(_, x) in self.items.iter() {
                    if !reason.contains(x, bin) {
                        reason.not_equal(x, bin);
                    }
                }
                return reason.at_least(load, to_bound(possible + 1));
            }
        }
        unreachable!("some bin is too full or too light");
    }
}
