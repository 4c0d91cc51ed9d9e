//! The overload check of `cumulative`: no window of time holds more energy, which is duration times
//! demand, than the resource has in it. A task that may be left out, and would overload one, is.

use fd_runtime::{Chain, Context, Cost, Failure, Propagator, Reason, SUP, Status, Var, Watches};

use super::task::Task;
use super::time_window::{TimeWindow, max_duration};
use crate::constraints::global::support::theta_tree::{
    Node, ThetaLambdaNode, ThetaNode, ThetaTree,
};
use crate::constraints::global::support::{Work, overloaded_window, sort_nearly_sorted};

#[derive(Clone)]
pub(crate) struct Overload {
    tasks: Vec<Task>,
    capacity: Var,
    /// The window and the least demand of each task, if it uses the resource at all.
    windows: Vec<TimeWindow>,
    demands: Vec<i64>,
    /// For each task that may be left out: its duration or its demand, whichever may be 0.
    switches: Vec<Option<Var>>,
    by_est: Vec<usize>,
    by_lct: Vec<usize>,
    leaves: Vec<usize>,
    energy: ThetaTree<ThetaNode<i128>>,
    with_optional: ThetaTree<ThetaLambdaNode<i128>>,
}

impl Overload {
    #[inline]
    pub fn new(tasks: &[Task], capacity: Var) -> Self {
        let order = Vec::from_iter(0..tasks.len());
        Self {
            tasks: tasks.to_vec(),
            capacity,
            windows: vec![TimeWindow::default(); tasks.len()],
            demands: vec![0; tasks.len()],
            switches: vec![None; tasks.len()],
            with_optional: ThetaTree::new(),
            by_est: order.clone(),
            by_lct: order.clone(),
            leaves: order,
            energy: ThetaTree::new(),
        }
    }

    #[inline]
    fn read(&mut self, cx: &Context) {
        let max_duration = max_duration(self.tasks.len());
        let least_positive = |x: Var| cx.interval_after(x, 1).map_or(0, |run| run.0);
        for (place, task) in self.tasks.iter().enumerate() {
            let (mut duration, mut demand) = (cx.min(task.duration), cx.min(task.demand));
            let mut switch = None;
            match (duration, demand) {
                (0, 1..) => {
                    (duration, switch) = (least_positive(task.duration), Some(task.duration))
                }
                (1.., 0) => (demand, switch) = (least_positive(task.demand), Some(task.demand)),
                _ => {}
            }
            self.switches[place] = switch.filter(|_| duration > 0 && demand > 0);
            self.windows[place] =
                TimeWindow::new(cx.bounds(task.start), duration.clamp(0, max_duration));
            self.demands[place] = demand.max(0);
        }
        sort_nearly_sorted(&mut self.by_est, |task| self.windows[task].est);
        sort_nearly_sorted(&mut self.by_lct, |task| self.windows[task].lct);
        self.by_est.iter().enumerate().for_each(|(leaf, &task)| self.leaves[task] = leaf);
    }

    #[inline]
    fn leaf(&self, task: usize, capacity: i128) -> ThetaNode<i128> {
        let TimeWindow { est, duration, .. } = self.windows[task];
        let total = i128::from(duration) * i128::from(self.demands[task]);
        ThetaNode { total, end: capacity * i128::from(est) + total }
    }

    #[inline]
    fn check(&mut self, capacity: i128) -> Result<(), Failure> {
        self.energy.clear(self.tasks.len());
        for &task in &self.by_lct {
            self.energy.set(self.leaves[task], self.leaf(task, capacity));
            if self.energy.root().end > capacity * i128::from(self.windows[task].lct) {
                return Err(Failure);
            }
        }
        Ok(())
    }

    /// [`check`](Self::check), with the optional tasks as the gray leaves of a Θ-Λ-tree.
    #[inline]
    fn check_with_optional(&mut self, cx: &mut Context, capacity: i128) -> Result<(), Failure> {
        self.with_optional.clear(self.tasks.len());
        for &task in &self.by_lct {
            let (with_gray, room) =
                (self.leaf(task, capacity), capacity * i128::from(self.windows[task].lct));
            let theta = if self.switches[task].is_some() { ThetaNode::EMPTY } else { with_gray };
            let tree = &mut self.with_optional;
            tree.set(self.leaves[task], ThetaLambdaNode { theta, with_gray });
            if tree.root().theta.end > room {
                return Err(Failure);
            }
            while tree.root().with_gray.end > room {
                let leaf = tree.responsible_gray_leaf();
                cx.set_max(self.switches[self.by_est[leaf]].expect("a gray task is optional"), 0)?;
                tree.set(leaf, ThetaLambdaNode::EMPTY);
            }
        }
        Ok(())
    }
}

impl Propagator for Overload {
    const COST: Cost = Cost::Costly;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.capacity, Chain::Max);
        for task in &self.tasks {
            watches.add(task.start, Chain::Bounds);
            watches.all(&[task.duration, task.demand], Chain::Dom);
        }
    }

    // Time-tabling has run before this, so each demand is at least 0, and at most the capacity if
    // its task takes time.
    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if cx.max(self.capacity) != SUP {
            self.read(cx);
            let capacity = cx.max(self.capacity).into();
            match self.switches.iter().any(Option::is_some) {
                true => self.check_with_optional(cx, capacity)?,
                false => self.check(capacity)?,
            }
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        if !explain_overload(reason, &self.tasks, Some(self.capacity)) {
            reason.watched_domains(self);
        }
    }
}

/// Explains by a window with too much energy, and says whether there is one. Without a `capacity`
/// the tasks run one at a time, whatever their demands.
#[inline]
pub(super) fn explain_overload(reason: &mut Reason, tasks: &[Task], capacity: Option<Var>) -> bool {
    let (limit, max_duration) = (capacity.map_or(1, |x| reason.max(x)), max_duration(tasks.len()));
    let work = tasks.iter().filter_map(|task| {
        let window @ TimeWindow { est, lct, duration } =
            TimeWindow::shown(reason, task, max_duration);
        let demand = capacity.map_or(1, |_| reason.min(task.demand));
        let energy = i128::from(duration) * i128::from(demand);
        (energy > 0).then_some(Work { owner: (task, window, demand), est, lct, energy })
    });
    let Some(full) = overloaded_window(work.collect(), limit) else { return false };
    // The excess pays for a wider window.
    let extra = ((full.excess - 1) / i128::from(limit.max(1))).min(max_duration.into()) as i64;
    for Work { owner: (task, window, demand), .. } in full.work {
        let (est, lct) = (full.from - extra / 2, full.to + extra - extra / 2);
        TimeWindow { est, lct, ..window }.explain(reason, task);
        capacity.inspect(|_| reason.at_least(task.demand, demand));
    }
    capacity.inspect(|&x| reason.at_most(x, limit));
    true
}
