//! Taking the steps of a trial in a store.

use fd_runtime::range::{IntoDomain, Open, Range};
use fd_runtime::{Error, Kernel, Literal, Progress, Var};

use super::subject::Subject;
use super::trial::{Step, Trial};

/// Far more propagation than small domains can need.
const EFFORT: u64 = 1 << 24;

/// The variables of a trial, which are the same in its store and in all clones of that.
pub(super) struct Replay<'a> {
    pub subject: &'a Subject<'a>,
    pub trial: &'a Trial,
    pub vars: Vec<Var>,
}

impl<'a> Replay<'a> {
    pub fn start(subject: &'a Subject<'a>, trial: &'a Trial) -> (Self, Kernel) {
        let mut store = (trial.range.store)();
        let var = |(var, values): (usize, &Vec<i64>)| {
            let wide = subject.wide.as_ref().filter(|_| trial.wide && var < trial.setup.own_vars());
            match wide.and_then(|wide| wide.union(&values.to_domain().ok()?).ok()) {
                Some(domain) => store.var(domain),
                None => store.var(values),
            }
        };
        let vars = trial.setup.domains.iter().enumerate().map(var).collect();
        (Self { subject, trial, vars }, store)
    }

    /// Adds the constraint, without propagating.
    pub fn stage(&self, store: &mut Kernel) -> Result<(), Error> {
        let setup = &self.trial.setup;
        let arguments: Vec<Var> = setup.places.iter().map(|&var| self.vars[var]).collect();
        store.stage(&mut |model| {
            let b =
                self.vars.get(setup.own_vars()).map_or(Ok(Literal::TRUE), |b| model.literal(b))?;
            (self.subject.post)(&arguments, setup.form, model, b)
        })
    }

    /// Posts or narrows. `Error::Limit` means that propagation did not end.
    pub fn take(&self, step: Step, store: &mut Kernel) -> Result<(), Error> {
        match step {
            Step::Post => {
                self.stage(store)?;
                if self.trial.wide {
                    for (&x, values) in self.vars.iter().zip(&self.trial.setup.domains) {
                        // Wide domains may creep, so this need not reach a fixpoint.
                        store.propagate(1 << 10)?;
                        let domain = values.to_domain()?;
                        store.narrow(|cx| cx.tell(x, &domain))?;
                    }
                }
            }
            Step::Narrow { var, relation, value, settle } => {
                store.narrow(|cx| relation.impose(cx, self.vars[var], value))?;
                if !settle {
                    return Ok(());
                }
            }
            Step::Mark | Step::Undo => {}
        }
        settle(store)
    }

    /// The domains, unless the store has failed.
    pub fn domains(&self, store: &Kernel) -> Option<Vec<Open>> {
        store.status().is_ok().then(|| self.vars.iter().map(|&x| store.domain(x)).collect())
    }

    /// The domains that new propagators leave of these, posted to a store as it was `before`.
    pub fn afresh(&self, before: &Kernel, domains: &[Open]) -> Option<Vec<Open>> {
        let mut store = before.clone();
        self.stage(&mut store).ok()?;
        for (&x, domain) in self.vars.iter().zip(domains) {
            store.narrow(|cx| cx.tell(x, domain)).ok()?;
        }
        settle(&mut store).ok()?;
        self.domains(&store)
    }
}

fn settle(store: &mut Kernel) -> Result<(), Error> {
    match store.propagate(EFFORT)? {
        Progress::Fixpoint => Ok(()),
        Progress::Paused => Err(Error::Limit),
    }
}
