//! `domain_sum`: a linear equation at domain consistency, by enumerating supports.

use fd_runtime::{
    Chain, Clauses, Constraint, Context, Cost, Error, Failure, Integer, Literal, Model, Propagator,
    Status, Var, Watches,
};

use super::support::decomposition::linear;
use super::support::{
    Argument, Arguments, BitSet, ConditionalModel, Definition, Global, has_repeats, inputs,
    integers, keep_sorted, ones, same_length,
};
use super::table::learning::encode;
use crate::constraints::linear::equal;
use crate::support::sort::Sort;

/// The most combinations of values that one run tries.
const MAX_COMBINATIONS: u64 = 1 << 16;
/// The most combinations that are turned into clauses under learning.
const MAX_ROWS: u64 = 1 << 12;
/// A domain must span less than this to be given holes.
const MAX_SPAN: u64 = 1 << 16;
/// With weights up to this, and spans below [`MAX_SPAN`], the sums of a run fit 64 bits.
const MAX_WEIGHT: u64 = 1 << 32;

/// The sum of `weights[i] * vars[i]` is `total`, with holes kept, as an index into a matrix needs.
///
/// Domain-consistent, in a step for each combination of values of all variables but the largest.
/// While there are over 2^16 of those, or a domain spans more, it narrows only bounds, as the same
/// equation does in [`clpfd!`](crate::clpfd).
///
/// ```
/// use clpfd::prelude::*;
///
/// let mut store = Store::new();
/// let (row, column, cell) = (store.var([0, 2]), store.var(0..=1), store.var(0..=99));
/// store.post(domain_sum([10, 1], [row, column], cell))?;
/// assert_eq!(store.domain(cell).to_string(), "0..1 | 20..21");
/// # Ok::<(), Error>(())
/// ```
#[track_caller]
pub fn domain_sum(
    weights: impl IntoIterator<Item: Integer>,
    vars: impl IntoIterator<Item: Argument>,
    total: impl Argument,
) -> Global {
    let vars = inputs(vars);
    let definition = integers(weights).and_then(|mut weights| {
        same_length("the weights and variables of `domain_sum`", weights.len(), vars.len())?;
        weights.push(-1);
        Ok(DomainSum(weights))
    });
    Global::new("domain_sum", &[&vars, &[total.input()]], definition)
}

/// The operands, times these weights, add up to 0.
pub(super) struct DomainSum(pub Vec<i64>);

impl Definition for DomainSum {
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a> {
        Arguments::DomainSum { weights: &self.0, vars }
    }

    fn holds(&self, values: &[i64]) -> bool {
        // The high and the low 64 bits of the products are summed separately, so that no sum
        // overflows.
        let products = self.0.iter().zip(values).map(|(&w, &v)| i128::from(w) * i128::from(v));
        let (high, low) = products.fold((0, 0), |(high, low), product| {
            (high + (product >> 64), low + i128::from(product as u64))
        });
        low as u64 == 0 && high + (low >> 64) == 0
    }

    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
        let terms = self.0.iter().copied().zip(vars.iter().copied());
        let terms = Vec::from_iter(terms.filter(|&(weight, _)| weight != 0));
        conditional.require(equal(linear(terms.iter().copied(), 0)))?;
        if terms.iter().any(|(weight, _)| weight.unsigned_abs() > MAX_WEIGHT) {
            return Ok(());
        }
        let enumeration = SupportEnumeration {
            terms: terms.clone(),
            unfixed: Vec::new(),
            odometer: Vec::new(),
            values: Vec::new(),
            supported: BitSet::new(0),
        };
        conditional.add_decomposable(enumeration, move |model, clauses| {
            encode_solutions(model, clauses, terms.clone());
            Ok(true)
        })
    }

    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        equal(linear(self.0.iter().copied().zip(vars.iter().copied()), 0))
            .to_literal(model)
            .map(Some)
    }
}

/// Gives the solutions as the clauses of a table, if they are few.
#[inline]
fn encode_solutions(model: &mut Model, clauses: Clauses, mut terms: Vec<(i64, Var)>) {
    terms.stable_sort_by_key(|&(_, x)| model.size(x));
    let vars = Vec::from_iter(terms.iter().map(|term| term.1));
    let Some((&(weight, last), tried)) = terms.split_last() else { return };
    let count = tried.iter().fold(1u64, |count, term| count.saturating_mul(model.size(term.1)));
    if count > MAX_ROWS || model.size(last) > MAX_ROWS || has_repeats(&vars) {
        return;
    }
    let mut rows = vec![Vec::new()];
    for &(_, x) in tried {
        let extend =
            |row: &Vec<i64>| Vec::from_iter(model.values(x).map(|v| [row, &[v][..]].concat()));
        rows = rows.iter().flat_map(extend).collect();
    }
    rows.retain_mut(|row| {
        let products = tried.iter().zip(&*row).map(|(term, &v)| i128::from(term.0) * i128::from(v));
        let (rest, weight) = (-products.sum::<i128>(), i128::from(weight));
        let value = i64::try_from(rest / weight).ok().filter(|_| rest % weight == 0);
        row.extend(value);
        value.is_some()
    });
    encode(model, clauses, &vars, rows.iter().map(Vec::as_slice));
}

/// A term that is not fixed. Its values are taken as distances from `min`.
#[derive(Clone, Copy)]
struct UnfixedTerm {
    weight: i64,
    x: Var,
    min: i64,
    size: u64,
    /// Its bits in `supported` begin here.
    first_bit: usize,
    span: usize,
}

/// Removes the values that are in no solution. It may skip a run, so the equation is also posted as
/// a linear constraint, which prunes bounds and rejects non-solutions.
#[derive(Clone)]
struct SupportEnumeration {
    terms: Vec<(i64, Var)>,
    /// The unfixed terms by domain size. The value of the last is computed from the others, and the
    /// one before it is the inner loop.
    unfixed: Vec<UnfixedTerm>,
    /// The current values of the terms of the outer loops.
    odometer: Vec<i64>,
    /// The values of the term of the inner loop.
    values: Vec<i64>,
    supported: BitSet,
}

impl SupportEnumeration {
    /// Lists the unfixed terms, and gives what their weighted distances must add up to. It is
    /// `None` if the enumeration would be too large.
    #[inline]
    fn collect_unfixed(&mut self, cx: &Context) -> Option<i64> {
        self.unfixed.clear();
        let (mut wanted, mut bits) = (0, 0);
        for &(weight, x) in &self.terms {
            let (min, max) = cx.bounds(x);
            wanted -= i128::from(weight) * i128::from(min);
            if max.abs_diff(min) >= MAX_SPAN || !cx.is_bounded(x) {
                return None;
            } else if min < max {
                let span = (max - min + 1) as usize;
                self.unfixed.push(UnfixedTerm {
                    weight,
                    x,
                    min,
                    size: cx.size(x),
                    first_bit: bits,
                    span,
                });
                bits += span.next_multiple_of(64);
            }
        }
        self.unfixed.stable_sort_by_key(|term| term.size);
        let (_, tried) = self.unfixed.split_last()?;
        tried.iter().try_fold(1, |count, term| {
            Some(count * term.size).filter(|&n| n <= MAX_COMBINATIONS)
        })?;
        if self.supported.words().len() * 64 < bits {
            self.supported = BitSet::new(bits);
        }
        self.supported.clear();
        i32::try_from(wanted >> 30).ok().map(|_| wanted as i64)
    }

    #[inline]
    fn find_supports(&mut self, cx: &Context, wanted: i64) {
        let Self { unfixed, odometer, values, supported, .. } = self;
        let [ref outer @ .., inner, last] = unfixed[..] else { return };
        values.clear();
        values.extend(cx.values(inner.x).map(|value| value - inner.min));
        odometer.clear();
        odometer.resize(outer.len(), 0);
        loop {
            let left =
                wanted - outer.iter().zip(&*odometer).map(|(t, v)| t.weight * v).sum::<i64>();
            let mut is_supported = false;
            for &value in &*values {
                let product = left - inner.weight * value;
                let needed = if last.weight.abs() == 1 {
                    product * last.weight
                } else {
                    product / last.weight
                };
                if (0..last.span as i64).contains(&needed)
                    && needed * last.weight == product
                    && cx.contains(last.x, last.min + needed)
                {
                    supported.insert(inner.first_bit + value as usize);
                    supported.insert(last.first_bit + needed as usize);
                    is_supported = true;
                }
            }
            if is_supported {
                outer
                    .iter()
                    .zip(&*odometer)
                    .for_each(|(t, &v)| supported.insert(t.first_bit + v as usize));
            }
            let advances = |(term, value): (&UnfixedTerm, &mut i64)| {
                *value = cx
                    .interval_after(term.x, term.min + *value + 1)
                    .map_or(0, |run| run.0 - term.min);
                *value != 0
            };
            if !outer.iter().zip(&mut *odometer).any(advances) {
                return;
            }
        }
    }
}

impl Propagator for SupportEnumeration {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        self.terms.iter().for_each(|&(_, x)| watches.add(x, Chain::Dom));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        // Its pruning has no short reasons, so a search that learns goes without it.
        if cx.is_logging() {
            return Ok(Status::Entailed);
        }
        let Some(wanted) = self.collect_unfixed(cx) else { return Ok(Status::Active) };
        if self.unfixed.len() < 2 {
            return Ok(Status::Entailed);
        }
        cx.check_limits(
            self.unfixed.iter().rev().skip(1).map(|term| term.size as usize).product(),
        )?;
        self.find_supports(cx, wanted);
        for term in &self.unfixed {
            let words = &self.supported.words()[term.first_bit / 64..][..term.span.div_ceil(64)];
            if words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>() < term.size {
                let starts = (term.min..).step_by(64).zip(words);
                let values =
                    starts.flat_map(|(start, &word)| ones(word).map(move |bit| start + bit as i64));
                keep_sorted(cx, term.x, values)?;
            }
        }
        Ok(Status::Stable)
    }
}
