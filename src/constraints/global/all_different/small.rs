//! Value elimination in a small store, where the kernel knows which variables are newly fixed.
//!
//! Without it, `latin` and `tableaux` take 1.3 times the instructions, and `costas` and the race's
//! hexagon 1.2.

use fd_runtime::__private::SmallSet;
use fd_runtime::{Context, Failure, State, Var};

use crate::constraints::global::support::ConditionalModel;

#[derive(Clone)]
pub(super) struct SmallElimination {
    indices: SmallSet,
    least: i64,
    /// 1 once all the domains are in the 64 values from `least`, where one bit stands for one value.
    is_narrow: State,
}

fn are_narrow(cx: &Context, vars: &[Var], least: i64) -> bool {
    vars.iter().all(|&x| cx.is_in_word(x) && cx.max(x) - least < 64)
}

impl SmallElimination {
    /// `None` if the constraint is conditional, since a settled variable may then still have its value
    /// to remove; or if the store is not small.
    pub fn new(conditional: &mut ConditionalModel, vars: &[Var], least: i64) -> Option<Self> {
        let (holds, model) = (conditional.holds, &mut *conditional.model);
        let indices = vars.iter().map(|x| x.index());
        (model.is_true(holds) && model.may_be_small()).then(|| {
            let is_narrow = are_narrow(model, vars, least);
            Self { indices: indices.collect(), least, is_narrow: model.state(is_narrow.into()) }
        })
    }

    #[inline]
    pub fn applies(&self, cx: &mut Context, vars: &[Var]) -> bool {
        cx.is_small() && (cx.get(self.is_narrow) != 0 || self.has_become_narrow(cx, vars))
    }

    fn has_become_narrow(&self, cx: &mut Context, vars: &[Var]) -> bool {
        let is_narrow = are_narrow(cx, vars, self.least);
        if is_narrow {
            cx.set(self.is_narrow, 1);
        }
        is_narrow
    }

    #[inline(always)]
    pub fn eliminate(&self, cx: &mut Context) -> Result<(), Failure> {
        let mut open = self.indices & !cx.settled_vars();
        loop {
            let (fixed, mut taken) = (open & cx.fixed_vars(), 0);
            if fixed.is_empty() {
                return Ok(());
            }
            fixed.try_for_each(|index| {
                let (before, value) = (taken, 1u64.rotate_left(cx.min_at(index) as u32));
                taken |= value;
                if taken == before { Err(Failure) } else { Ok(()) }
            })?;
            open = open & !fixed;
            cx.prune_words(open, move |_| taken)?;
        }
    }
}
