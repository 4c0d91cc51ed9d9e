//! Taking the steps of a trial in a store.

use fd_runtime::range::{IntoDomain, Open, Range};
use fd_runtime::{Atom, Error, Kernel, Literal, Progress, Var};

use super::trial::{Step, Trial};
use super::under_test::UnderTest;

/// Far more propagation than small domains can need.
const MAX_PROPAGATIONS: u64 = 1 << 24;

/// The variables of a trial, which are the same in its store and in all clones of that.
pub(super) struct Replay<'a> {
    pub tested: &'a UnderTest<'a>,
    pub trial: &'a Trial,
    pub vars: Vec<Var>,
}

impl<'a> Replay<'a> {
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn start(tested: &'a UnderTest<'a>, trial: &'a Trial) -> (Self, Kernel) {
        let mut store = (trial.range.store)();
        let var = |(var, values): (usize, &Vec<i64>)| {
            let wide =
                tested.wide.as_ref().filter(|_| trial.wide && var < trial.setup.vars_without_b());
            match wide.and_then(|wide| wide.union(&values.to_domain().ok()?).ok()) {
                Some(domain) => store.var(domain),
                None => store.var(values),
            }
        };
        let vars = trial.setup.domains.iter().enumerate().map(var).collect();
        (Self { tested, trial, vars }, store)
    }

    /// Adds the constraint, without propagating.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn stage(&self, store: &mut Kernel) -> Result<(), Error> {
        let setup = &self.trial.setup;
        let arguments: Vec<Var> = setup.arguments.iter().map(|&var| self.vars[var]).collect();
        store.stage(&mut |model| {
            let b = self
                .vars
                .get(setup.vars_without_b())
                .map_or(Ok(Literal::TRUE), |b| model.literal(b))?;
            (self.tested.post)(&arguments, setup.mode, model, b)
        })
    }

    /// Posts or narrows. `Error::Limit` means that propagation did not end.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn take(&self, step: Step, store: &mut Kernel) -> Result<(), Error> {
        match step {
            Step::Post => {
                self.stage(store)?;
                if self.trial.wide {
                    for (&x, values) in self.vars.iter().zip(&self.trial.setup.domains) {
                        // Propagation on wide domains can take a step for each value, so it is cut
                        // short.
                        store.propagate(1 << 10)?;
                        let domain = values.to_domain()?;
                        store.narrow(|cx| cx.tell(x, &domain))?;
                    }
                }
            }
            Step::Narrow { var, relation, value, propagate } => {
                store.assert(Atom { var: self.vars[var], relation, value }, [0; 2])?;
                if !propagate {
                    return Ok(());
                }
            }
            Step::Mark | Step::Undo => {}
        }
        reach_fixpoint(store)
    }

    /// Whether a step overflows a wide domain. Before the post, that is no flaw of the constraint.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn overflows(&self, step: Step, store: &Kernel) -> bool {
        self.trial.wide && {
            let store = &mut store.clone();
            self.take(step, store).and_then(|()| reach_fixpoint(store)) == Err(Error::Overflow)
        }
    }

    /// The domains, unless the store has failed.
    pub fn domains(&self, store: &Kernel) -> Option<Vec<Open>> {
        store.status().is_ok().then(|| self.vars.iter().map(|&x| store.domain(x)).collect())
    }

    /// Posts the constraint again to a copy of the store `before_post`, narrows to `domains`, and
    /// gives the domains at the fixpoint.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn repost(&self, before_post: &Kernel, domains: &[Open]) -> Option<Vec<Open>> {
        let mut store = before_post.clone();
        self.stage(&mut store).ok()?;
        for (&x, domain) in self.vars.iter().zip(domains) {
            store.narrow(|cx| cx.tell(x, domain)).ok()?;
        }
        reach_fixpoint(&mut store).ok()?;
        self.domains(&store)
    }
}

#[cfg_attr(not(debug_assertions), inline)]
fn reach_fixpoint(store: &mut Kernel) -> Result<(), Error> {
    match store.propagate(MAX_PROPAGATIONS)? {
        Progress::Fixpoint => Ok(()),
        Progress::Paused => Err(Error::Limit),
    }
}
