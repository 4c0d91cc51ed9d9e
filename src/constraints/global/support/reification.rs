//! The negation and the truth value of any global constraint, from its predicate.

use std::sync::Arc;

use fd_runtime::{
    Chain, Context, Cost, Failure, Model, Propagator, Reason, Reifiable, State, Status, Var,
    Watches,
};

use super::definition::Definition;

/// The most operands that the predicate may read in one run, while it tries the values of the last
/// variable.
const MAX_READS: u64 = 1 << 14;

/// Decides the constraint by its predicate once all variables are fixed. For the negation, it does
/// forward checking on the last unfixed variable.
#[derive(Clone)]
pub(super) struct PredicateCheck {
    definition: Arc<dyn Definition>,
    vars: Vec<Var>,
    /// Whether the negation may be asked for.
    is_negatable: bool,
    /// How many of the first variables are known to be fixed.
    fixed: State,
    values: Vec<i64>,
}

impl PredicateCheck {
    pub fn new(
        model: &mut Model,
        definition: Arc<dyn Definition>,
        vars: Vec<Var>,
        is_negatable: bool,
    ) -> Self {
        Self { definition, vars, is_negatable, fixed: model.state(0), values: Vec::new() }
    }

    /// Whether the constraint holds if the variables that are not fixed have this value.
    fn holds_with(&mut self, cx: &Context, value: i64) -> bool {
        self.values.clear();
        self.values.extend(self.vars.iter().map(|&x| cx.value(x).unwrap_or(value)));
        self.definition.holds(&self.values)
    }

    /// The variables from the first unfixed one on.
    fn skip_fixed(&self, cx: &mut Context) -> &[Var] {
        let known = cx.get(self.fixed) as usize;
        let more = self.vars[known..].iter().take_while(|&&x| cx.is_fixed(x)).count();
        if more > 0 {
            cx.set(self.fixed, (known + more) as i64);
        }
        &self.vars[known + more..]
    }
}

impl Propagator for PredicateCheck {
    const BOXED: bool = true;

    const COST: Cost = Cost::Linear;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.vars, if self.is_negatable { Chain::Dom } else { Chain::Val });
    }

    /// Once the constraint must hold, the propagators of its definition enforce it.
    fn propagate(&mut self, _: &mut Context) -> Result<Status, Failure> {
        Ok(Status::Entailed)
    }

    /// A predicate does not say which of its operands mattered.
    fn explain(&self, reason: &mut Reason) {
        self.vars.iter().for_each(|&x| reason.domain(x));
    }
}

impl Reifiable for PredicateCheck {
    fn check(&self, cx: &Context) -> Option<bool> {
        let values: Option<Vec<i64>> = self.vars.iter().map(|&x| cx.value(x)).collect();
        Some(self.definition.holds(&values?))
    }

    fn try_check(&mut self, cx: &mut Context) -> Result<Option<bool>, Failure> {
        Ok(self.skip_fixed(cx).is_empty().then(|| self.holds_with(cx, 0)))
    }

    fn watch_reified(&self, watches: &mut Watches) {
        self.watch(watches);
    }

    fn propagate_negation(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let &[last, ref rest @ ..] = self.skip_fixed(cx) else {
            return if self.holds_with(cx, 0) { Err(Failure) } else { Ok(Status::Entailed) };
        };
        if rest.iter().all(|&x| x == last || cx.is_fixed(x))
            && cx.size(last) <= MAX_READS / self.vars.len() as u64
        {
            cx.retain(last, |cx, value| !self.holds_with(cx, value))?;
            return Ok(Status::Entailed);
        }
        Ok(Status::Active)
    }

    fn explain_negation(&self, reason: &mut Reason) {
        self.explain(reason);
    }
}
