//! Régin's flow algorithm for `global_cardinality`.

use std::sync::Arc;

use fd_runtime::{Chain, Context, Cost, Failure, Model, Propagator, States, Status, Var, Watches};

use crate::constraints::global::support::{Flow, Graph, SparseSet, keep_sorted};

/// A value is known by its position in `values`. The position after the last stands for all values
/// that are not listed.
#[derive(Clone)]
pub(super) struct CardinalityFlow {
    vars: Arc<[Var]>,
    values: Arc<[i64]>,
    counts: Arc<[Var]>,
    /// For each value, how many variables have left `unfixed` with it.
    taken: States,
    unfixed: SparseSet<usize>,
    /// The value that each variable had in the latest flow.
    hints: Vec<usize>,
    /// For each value, how many unfixed variables can take it.
    candidates: Vec<i64>,
    /// A node for each unfixed variable, with an arc to each of its values.
    options: Graph,
    flow: Box<Flow>,
}

impl CardinalityFlow {
    /// `pairs` are the values, ascending, with their counts.
    #[inline]
    pub fn new(model: &mut Model, vars: &[Var], pairs: &[(i64, Var)]) -> Self {
        Self {
            values: pairs.iter().map(|pair| pair.0).collect(),
            counts: pairs.iter().map(|pair| pair.1).collect(),
            taken: model.states(vec![0; pairs.len() + 1]),
            unfixed: SparseSet::new(model, 0..vars.len()),
            vars: vars.into(),
            hints: vec![0; vars.len()],
            candidates: Vec::new(),
            options: Graph::default(),
            flow: Box::default(),
        }
    }

    /// Counts the newly fixed variables in `taken`, and rebuilds `candidates` and `options`.
    #[inline]
    fn read_domains(&mut self, cx: &mut Context) -> Result<(), Failure> {
        let Self { vars, values, .. } = self;
        for &position in self.unfixed.retain(cx, |cx, var| !cx.is_fixed(vars[var])).iter() {
            let value = values.binary_search(&cx.min(vars[position])).unwrap_or(values.len());
            cx.set(self.taken.at(value), cx.get(self.taken.at(value)) + 1);
        }
        self.candidates.clear();
        self.candidates.resize(values.len() + 1, 0);
        self.options.clear();
        for &position in self.unfixed.get(cx) {
            let mut add_option = |value: usize| {
                self.candidates[value] += 1;
                self.options.add_arc(value);
            };
            let mut has_others = false;
            for (min, max) in cx.intervals(vars[position]) {
                let first = values.partition_point(|&value| value < min);
                let listed = values[first..].iter().take_while(|&&value| value <= max).count();
                (first..first + listed).for_each(&mut add_option);
                has_others |= listed as u64 <= max.abs_diff(min);
            }
            if has_others {
                add_option(values.len());
            }
            self.options.end_node();
            cx.check_limits(self.options.arcs(self.options.len() - 1).len())?;
        }
        Ok(())
    }

    #[inline]
    fn narrow_counts(&self, cx: &mut Context) -> Result<(), Failure> {
        let others = cx.get(self.taken.at(self.values.len()));
        // The counts add up to the number of variables with a listed value. `rise` is how far their
        // sum may exceed the sum of their minima, and `fall` how far it may be below that of their
        // maxima.
        let mut rise = self.vars.len() as i64 - others;
        let mut fall = self.candidates[self.values.len()] - rise;
        for (value, &count) in self.counts.iter().enumerate() {
            let taken = cx.get(self.taken.at(value));
            cx.set_bounds(count, taken, taken + self.candidates[value])?;
            (rise, fall) = (rise - cx.min(count), fall + cx.max(count));
        }
        self.counts.iter().try_for_each(|&count| {
            let (min, max) = cx.bounds(count);
            cx.set_bounds(count, max - fall, min + rise)
        })
    }

    #[inline]
    fn narrow_vars(&mut self, cx: &mut Context) -> Result<(), Failure> {
        let (flow, others, unfixed) = (&mut *self.flow, self.values.len(), self.unfixed.get(cx));
        flow.clear();
        let mut can_prune = false;
        for (value, &count) in self.counts.iter().enumerate() {
            let taken = cx.get(self.taken.at(value));
            let (least, most) = ((cx.min(count) - taken).max(0), cx.max(count) - taken);
            can_prune |= least > 0 || most < self.candidates[value];
            flow.add_value(least as usize, most as usize);
        }
        if !can_prune {
            return Ok(());
        }
        flow.add_value(0, unfixed.len());
        for (var, &position) in unfixed.iter().enumerate() {
            let (options, hint) = (self.options.arcs(var), self.hints[position]);
            cx.check_limits(options.len())?;
            flow.options.add_arcs(options);
            flow.end_var(options.contains(&(hint as u32)).then_some(hint));
        }
        flow.solve(cx)?;
        for (var, &position) in unfixed.iter().enumerate() {
            cx.check_limits(flow.options.arcs(var).len())?;
            self.hints[position] = flow.assigned(var);
            let x = self.vars[position];
            let options = flow.options.arcs(var).iter().map(|&value| value as usize);
            for value in options.clone().filter(|&value| !flow.allows(var, value)) {
                match self.values.get(value) {
                    Some(&value) => cx.prune(x, value)?,
                    None => {
                        let listed = options.clone().filter(|&value| value != others);
                        keep_sorted(cx, x, listed.map(|value| self.values[value]))?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Propagator for CardinalityFlow {
    const COST: Cost = Cost::Costly;
    const READS_ONLY_WATCHED: bool = true;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, Chain::Dom);
        watches.all(&self.counts, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        self.read_domains(cx)?;
        self.narrow_counts(cx)?;
        self.narrow_vars(cx)?;
        let counted = self.counts.iter().all(|&count| cx.is_fixed(count));
        Ok(if counted { Status::Stable } else { Status::Active })
    }
}
