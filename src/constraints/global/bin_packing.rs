//! `bin_packing`: items in bins, and the load of each bin.

use fd_runtime::{Constraint, Error, Integer, Literal, Model, Var, VarOrInt};

use super::support::decomposition::{
    at_least, below, check_size, has_value, linear, literals, weight_minus,
};
use super::support::{
    Arguments, ConditionalModel, Definition, Global, integers, same_length, scalars,
};
use crate::constraints::linear::{Form, equal};
use crate::constraints::logic::conjunction;

/// Item `i` has `sizes[i]` and goes in bin `bins[i]`, counting from 0. The sizes in bin `b` add up to
/// `loads[b]`.
///
/// Each load is a sum over a Boolean for each item, at bounds consistency, and the loads add up to the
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
    bins: impl IntoIterator<Item: VarOrInt>,
    sizes: impl IntoIterator<Item: Integer>,
    loads: impl IntoIterator<Item: VarOrInt>,
) -> Global {
    let bins = scalars(bins);
    let definition = integers(sizes).and_then(|sizes| {
        same_length("the bins and sizes of `bin_packing`", bins.len(), sizes.len())?;
        match sizes.iter().all(|&size| size >= 0) {
            true => Ok(BinPacking(sizes)),
            false => Err(Error::InvalidArgument("a size of `bin_packing` is negative")),
        }
    });
    Global::new("bin_packing", &[&bins, &scalars(loads)], definition)
}

/// The sizes. The operands are the bins, and then the loads.
struct BinPacking(Vec<i64>);

impl BinPacking {
    fn check_size(&self, model: &Model, vars: &[Var]) -> Result<(), Error> {
        let (bins, loads) = vars.split_at(self.0.len());
        let pairs = bins.iter().map(|&x| u128::from(model.size(x).min(loads.len() as u64)));
        check_size(pairs.sum(), "`bin_packing` needs a Boolean for each item and bin")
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
        self.check_size(conditional.model, vars)?;
        let (bins, loads) = vars.split_at(self.0.len());
        for &x in bins {
            conditional.require(at_least(x, 0))?;
            conditional.require(below(x, loads.len()))?;
        }
        for bin in 0..loads.len() {
            let is_right = self.load_is_right(conditional.model, vars, bin)?;
            conditional.require(is_right)?;
        }
        let mut total = Form::list(self.0.iter().map(|&size| i128::from(size)).sum());
        total.add(-1, &linear(loads.iter().map(|&load| (1, load)), 0));
        conditional.require(equal(total))
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        self.check_size(model, vars)?;
        let (bins, loads) = vars.split_at(self.0.len());
        let mut conditions = literals(model, bins.iter().map(|&x| at_least(x, 0)))?;
        conditions.extend(literals(model, bins.iter().map(|&x| below(x, loads.len())))?);
        for bin in 0..loads.len() {
            conditions.push(self.load_is_right(model, vars, bin)?.to_literal(model)?);
        }
        conjunction(model, conditions).map(Some)
    }
}
