//! Gives the workers of one thread their turns, by stride scheduling (Waldspurger and Weihl, 1995).
//!
//! Each worker has a share of the work, which grows with what it has gained lately. Work is counted
//! in effort and not by the clock, so a seed always gives the same run.

use fd_runtime::Error;

use super::presolved::Presolved;
use super::shared::Shared;
use super::workers::Worker;

struct Account {
    worker: Box<dyn Worker>,
    /// Its effort, each part divided by the share that it then had. The worker with the least goes next.
    pass: f64,
    spent: u64,
    /// What it has gained lately. That fades as it spends more.
    gain: f64,
    /// Whether it has found that no solution is left, though a proof lacks the steps for that.
    is_done: bool,
}

pub(super) struct Scheduler {
    accounts: Vec<Account>,
    /// The pass of the worker that had the latest turn.
    now: f64,
}

impl Scheduler {
    pub fn new(workers: Vec<Box<dyn Worker>>) -> Self {
        let account = |worker| Account { worker, pass: 0.0, spent: 0, gain: 0.0, is_done: false };
        Self { accounts: workers.into_iter().map(account).collect(), now: 0.0 }
    }

    /// Works until the caller has what it asked for, or the effort has reached `end`.
    /// [`Error::Inconsistent`] says that no more solutions are left.
    pub fn run(
        &mut self,
        mut shared: Shared,
        for_provers: &Presolved,
        end: u64,
    ) -> Result<(), Error> {
        while !shared.is_finished() {
            shared.elapsed = self.accounts.iter().map(|account| account.spent).sum();
            if shared.elapsed >= end {
                break;
            }
            let view = |worker: &dyn Worker| {
                if worker.proves() { Shared { presolved: for_provers, ..shared } } else { shared }
            };
            let (place, least_share) = self.next(&view);
            let own = view(&*self.accounts[place].worker);
            match self.give_turn(place, least_share, own) {
                Err(Error::Inconsistent) if for_provers.log().is_some() && !own.may_conclude() => {
                    self.accounts
                        .iter_mut()
                        .for_each(|account| account.is_done = !account.worker.proves());
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Puts new workers in the places of those that prove. The `team` is like the one that it was made with.
    pub fn replace_provers(&mut self, team: Vec<Box<dyn Worker>>) {
        for (account, worker) in self.accounts.iter_mut().zip(team).filter(|own| own.1.proves()) {
            account.worker = worker;
        }
    }

    /// The place of the worker whose turn it is, and its least share.
    fn next<'s, 'a: 's, 'k: 's>(
        &mut self,
        view: &dyn Fn(&dyn Worker) -> Shared<'s, 'a, 'k>,
    ) -> (usize, f64) {
        let mut next = None::<(usize, f64, f64)>;
        for (place, account) in self.accounts.iter_mut().enumerate() {
            let shared = view(&*account.worker);
            let Some(share) = account.worker.least_share(shared).filter(|_| !account.is_done)
            else {
                // Time that it spends with nothing to do earns it nothing.
                account.pass = account.pass.max(self.now);
                continue;
            };
            // Before its first turn it waits for as long as it will take to start.
            let pass = account.pass
                + if account.spent == 0 { account.worker.start_effort(shared) as f64 } else { 0.0 };
            if next.is_none_or(|(.., least)| pass < least) {
                next = Some((place, share, pass));
            }
        }
        let (place, share, pass) = next.expect("some worker can always go on");
        (self.now, self.accounts[place].pass) = (pass, pass);
        (place, share)
    }

    fn give_turn(
        &mut self,
        place: usize,
        least_share: f64,
        mut shared: Shared,
    ) -> Result<(), Error> {
        let (account, parameters) = (&mut self.accounts[place], shared.job.parameters());
        shared.worker = account.worker.name();
        // Only the first worker draws its tree.
        shared.job.recorder.take_if(|_| place > 0);
        if account.spent == 0 && place > 0 {
            account.gain = parameters.first_gain;
        }
        let before = account.worker.effort();
        let outcome = account.worker.work(shared);
        let effort = account.worker.effort().saturating_sub(before) + 1;
        // A worker that has found the problem not to be of its kind stays out of the statistics.
        if account.worker.effort() > 0 {
            shared.job.monitor.charge(shared.worker, effort);
        }
        account.spent += effort;
        if let (Err(Error::Inconsistent), Some(best)) = (outcome, shared.incumbent()) {
            shared.raise_bound(best.cost);
        }
        let (effort, memory) = (
            effort as f64,
            (account.spent as f64 * parameters.gain_horizon).max(parameters.gain_memory),
        );
        account.gain = outcome? + account.gain / (1.0 + effort / memory);
        // Most searches end within a moment, and by a proof. So at first a worker gets little that
        // it has not earned.
        let most = if place == 0 {
            least_share
        } else {
            parameters.first_share + shared.elapsed as f64 / parameters.share_ramp
        };
        // A gain of 1 earns as much work as the complete search gets, and a smaller one only its
        // square: slow progress seldom ends a search.
        let share = (account.gain * account.gain.min(1.0))
            .max(least_share.min(most))
            .min(parameters.most_share)
            * account.worker.weight(shared);
        account.pass += if parameters.equal_turns { 1.0 } else { effort } / share;
        Ok(())
    }
}
