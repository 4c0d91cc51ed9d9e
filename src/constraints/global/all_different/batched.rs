//! Value elimination for long lists.

use fd_runtime::{Chain, Context, Cost, Failure, Model, Propagator, Reason, Status, Var, Watches};

use super::explain::taken_values;
use crate::constraints::global::support::SparseSet;
use crate::support::sort::Sort;

/// Under learning each removal is an event of some 50 bytes, and there may be n²/2 of them. So in a
/// longer list than this, only the next few variables lose the values that are taken, for as long
/// as that avoids every clash.
const LONGEST_EAGER: usize = 1500;
const LOOKAHEAD: usize = 8;

/// Value elimination for over 64 variables. It is queued, and removes all newly fixed values in one
/// pass.
#[derive(Clone)]
pub(super) struct BatchedValueElimination {
    unfixed: SparseSet<Var>,
    /// The value that any number of variables may have.
    except: Option<i64>,
    /// Scratch: the newly fixed values, as ascending intervals.
    taken: Vec<(i64, i64)>,
    /// For a very long list, the variables in their given order, until the first clash under learning.
    in_order: Option<Box<[Var]>>,
}

impl BatchedValueElimination {
    #[inline]
    pub fn new(model: &mut Model, vars: &[Var], except: Option<i64>) -> Self {
        Self {
            unfixed: SparseSet::new(model, vars.iter().copied()),
            except,
            taken: Vec::new(),
            in_order: (vars.len() > LONGEST_EAGER).then(|| vars.into()),
        }
    }

    /// Fills `taken` from the ascending values of some fixed variables. It fails if two are equal.
    fn gather(
        taken: &mut Vec<(i64, i64)>,
        values: impl Iterator<Item = i64>,
    ) -> Result<(), Failure> {
        taken.clear();
        for value in values {
            match taken.last_mut() {
                Some((_, last)) if *last == value => return Err(Failure),
                Some((_, last)) if *last + 1 == value => *last = value,
                _ => taken.push((value, value)),
            }
        }
        Ok(())
    }

    #[inline]
    fn remove_taken(&self, cx: &mut Context, x: Var) -> Result<(), Failure> {
        let (min, max) = cx.bounds(x);
        cx.check_limits(self.taken.len())?;
        let from = self.taken.partition_point(|taken| taken.1 < min);
        for &(first, last) in self.taken[from..].iter().take_while(|taken| taken.0 <= max) {
            if first == last { cx.prune(x, first) } else { cx.prune_between(x, first, last) }?;
        }
        Ok(())
    }

    /// Finds every clash, but prunes only the first variables that are not fixed.
    fn propagate_lazily(&mut self, cx: &mut Context, vars: &[Var]) -> Result<(), Failure> {
        let fixed = vars.iter().filter_map(|&x| cx.value(x));
        let mut values = Vec::from_iter(fixed.filter(|&value| Some(value) != self.except));
        values.sort_unstable();
        Self::gather(&mut self.taken, values.into_iter())?;
        let next =
            Vec::from_iter(vars.iter().copied().filter(|&x| !cx.is_fixed(x)).take(LOOKAHEAD));
        next.into_iter().try_for_each(|x| self.remove_taken(cx, x))
    }
}

impl Propagator for BatchedValueElimination {
    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(self.unfixed.all(), Chain::Val);
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let Some(vars) = self.in_order.take_if(|_| cx.is_logging()) {
            // A failure drops the list. `unfixed` is untouched, so the next run removes every taken value.
            self.propagate_lazily(cx, &vars)?;
            self.in_order = Some(vars);
            return Ok(Status::Active);
        }
        let fixed = self.unfixed.retain(cx, |cx, x| !cx.is_fixed(x));
        fixed.stable_sort_by_key(|&x| cx.min(x));
        let values = fixed.iter().map(|&x| cx.min(x)).filter(|&value| Some(value) != self.except);
        Self::gather(&mut self.taken, values)?;
        let unfixed = self.unfixed.get(cx);
        match *self.taken {
            [(first, last)] if first == last => cx.prune_from_each(unfixed, first)?,
            _ => unfixed.iter().try_for_each(|&x| self.remove_taken(cx, x))?,
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        taken_values(reason, self.unfixed.all(), self.except);
    }
}
