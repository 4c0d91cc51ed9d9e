//! The matching of `all_distinct` for any domains, as a flow in which each value takes one
//! variable.

use fd_runtime::{Chain, Context, Cost, Failure, Model, Propagator, Status, Var, Watches};

use crate::constraints::global::support::{Flow, SparseSet};
use crate::support::sort::Sort;

/// The most pairs of a variable and a value that one run takes on.
const MAX_PAIRS: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Matching {
    vars: Vec<Var>,
    /// The value that each variable was last matched to.
    hints: Vec<i64>,
    unfixed: SparseSet<usize>,
    scratch: Box<Scratch>,
}

#[derive(Clone, Default)]
struct Scratch {
    /// The unfixed variables, as their sizes and their positions.
    by_size: Vec<(usize, usize)>,
    /// The values that the flow knows, ascending.
    values: Vec<i64>,
    /// The values that every matching of the selected variables uses.
    full: Vec<i64>,
    flow: Flow,
}

impl Matching {
    #[inline]
    pub fn new(model: &mut Model, vars: &[Var]) -> Self {
        let (unfixed, hints) = (SparseSet::new(model, 0..vars.len()), vec![0; vars.len()]);
        Self { vars: vars.to_vec(), hints, unfixed, scratch: Box::default() }
    }

    /// Sorts the variables by size, and says how many of the first can be in a Hall set: `k`
    /// variables with only `k` values between them. Only a Hall set causes pruning, so the rest
    /// stay out of the flow. The status is `Active` if [`MAX_PAIRS`] cut the selection short.
    #[inline]
    fn select(&mut self, cx: &mut Context) -> (usize, Status) {
        self.unfixed.retain(cx, |cx, position| !cx.is_fixed(self.vars[position]));
        let (unfixed, by_size) = (self.unfixed.get(cx), &mut self.scratch.by_size);
        let size =
            |position: usize| cx.size(self.vars[position]).min(unfixed.len() as u64) as usize;
        by_size.clear();
        by_size.extend(unfixed.iter().map(|&position| (size(position), position)));
        by_size.stable_sort();
        let (mut selected, mut pairs) = (0, 0);
        for (&(size, _), k) in by_size.iter().zip(1..).take_while(|(var, _)| var.0 < unfixed.len())
        {
            pairs += size;
            if pairs > MAX_PAIRS {
                return (selected, Status::Active);
            }
            if size <= k {
                selected = k;
            }
        }
        (selected, Status::Stable)
    }

    #[inline]
    fn build_flow(&mut self, cx: &Context, selected: usize) {
        let Scratch { by_size, values, flow, .. } = &mut *self.scratch;
        let vars = by_size[..selected].iter().map(|var| self.vars[var.1]);
        let min = vars.clone().map(|x| cx.min(x)).min().unwrap_or(0);
        let max = vars.clone().map(|x| cx.max(x)).max().unwrap_or(0);
        let dense = max - min <= by_size[..selected].iter().map(|var| var.0 as i64).sum();
        values.clear();
        if dense {
            values.extend(min..=max);
        } else {
            values.extend(vars.flat_map(|x| cx.values(x)));
            values.sort_unstable();
            values.dedup();
        }
        let number = |value: i64| match dense {
            true => (value - min) as usize,
            false => values.partition_point(|&other| other < value),
        };
        flow.clear();
        values.iter().for_each(|_| flow.add_value(0, 1));
        for &(_, position) in &by_size[..selected] {
            let (x, hint) = (self.vars[position], self.hints[position]);
            for (first, last) in cx.intervals(x) {
                let start = number(first);
                (start..start + (last - first) as usize + 1).for_each(|v| flow.options.add_arc(v));
            }
            flow.end_var(cx.contains(x, hint).then(|| number(hint)));
        }
    }
}

impl Propagator for Matching {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Dom);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let (selected, status) = self.select(cx);
        if selected == 0 {
            return Ok(if self.unfixed.len(cx) < 2 { Status::Entailed } else { status });
        }
        self.build_flow(cx, selected);
        let Scratch { by_size, values, full, flow } = &mut *self.scratch;
        flow.solve(cx)?;
        for (var, &(_, position)) in by_size[..selected].iter().enumerate() {
            cx.check_limits(flow.options.arcs(var).len())?;
            self.hints[position] = values[flow.assigned(var)];
            for &value in flow.options.arcs(var) {
                if !flow.allows(var, value as usize) {
                    cx.prune(self.vars[position], values[value as usize])?;
                }
            }
        }
        full.clear();
        full.extend((0..values.len()).filter(|&v| flow.is_always_full(v)).map(|v| values[v]));
        for &(_, position) in &by_size[selected..] {
            cx.check_limits(full.len())?;
            full.iter().try_for_each(|&value| cx.prune(self.vars[position], value))?;
        }
        Ok(status)
    }
}
