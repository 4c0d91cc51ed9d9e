//! Time-tabling: each task must fit above the profile, which is the sum of the compulsory parts of
//! the others.

use fd_runtime::{
    Chain, Context, Cost, Failure, INF, Model, Propagator, Reason, SUP, Status, Var, Watches,
};

use super::task::Task;
use super::timetable_reasons;
use crate::constraints::global::support::SparseSet;

/// An interval of time in which the profile is constant, and not 0.
#[derive(Clone, Copy)]
struct Segment {
    from: i64,
    to: i64,
    load: i64,
}

/// The bounds of the start of a task, and its least duration and demand, when the profile was
/// built.
#[derive(Clone, Copy)]
struct TaskBounds {
    task: Task,
    earliest: i64,
    latest: i64,
    duration: i64,
    demand: i64,
}

impl TaskBounds {
    /// The time in which the task runs whatever its start: from `lst` to `ect`. It may be empty.
    #[inline]
    fn compulsory_part(&self) -> (i64, i64) {
        let bounded = self.earliest != INF && self.latest != SUP;
        if bounded { (self.latest, self.earliest + self.duration) } else { (0, 0) }
    }

    /// The load of a segment without this task's own compulsory part.
    #[inline]
    fn load_of_others(&self, segment: &Segment) -> i64 {
        let (from, to) = self.compulsory_part();
        segment.load - if from <= segment.from && segment.to <= to { self.demand } else { 0 }
    }
}

#[derive(Clone)]
pub(crate) struct Timetable {
    /// The tasks that are not fixed, and the fixed ones that could still overlap one of those.
    tasks: SparseSet<Task>,
    capacity: Var,
    /// The tasks that were not fixed when the profile was built.
    unfixed: Vec<TaskBounds>,
    changes: Vec<(i64, i64)>,
    profile: Vec<Segment>,
}

impl Timetable {
    #[inline]
    pub fn new(model: &mut Model, tasks: &[Task], capacity: Var) -> Self {
        let tasks = SparseSet::new(model, tasks.iter().copied());
        Self { tasks, capacity, unfixed: Vec::new(), changes: Vec::new(), profile: Vec::new() }
    }

    /// Lists where the compulsory parts change the load. Gives the largest demand that is sure to
    /// be made.
    #[inline]
    fn collect_compulsory_parts(&mut self, cx: &mut Context) -> Result<i64, Failure> {
        self.unfixed.clear();
        self.changes.clear();
        let mut largest = 0;
        for &task in self.tasks.get(cx) {
            cx.set_min(task.duration, 0)?;
            cx.set_min(task.demand, 0)?;
            let (earliest, latest) = cx.bounds(task.start);
            let (duration, demand) = (cx.min(task.duration), cx.min(task.demand));
            let bounds = TaskBounds { task, earliest, latest, duration, demand };
            let (from, to) = bounds.compulsory_part();
            if from < to && demand > 0 {
                self.changes.extend([(from, demand), (to, -demand)]);
            }
            if duration > 0 {
                largest = largest.max(demand);
            }
            if !is_fixed(cx, task) {
                self.unfixed.push(bounds);
            }
        }
        Ok(largest)
    }

    /// Builds the profile, and gives its peak, or `SUP` if that is too large to be a value.
    #[inline]
    fn build_profile(&mut self) -> i64 {
        self.changes.sort_unstable();
        self.profile.clear();
        let (mut load, mut peak) = (0, 0);
        for pair in self.changes.windows(2) {
            let ((from, change), (to, _)) = (pair[0], pair[1]);
            load += change;
            if load >= SUP {
                return SUP;
            }
            if from < to && load > 0 {
                self.profile.push(Segment { from, to, load });
                peak = peak.max(load);
            }
        }
        peak
    }

    /// The segments that end after `time`.
    #[inline]
    fn after(&self, time: i64) -> &[Segment] {
        &self.profile[self.profile.partition_point(|segment| segment.to <= time)..]
    }

    #[inline]
    fn narrow_start(
        &self,
        cx: &mut Context,
        bounds: &TaskBounds,
        room: i64,
    ) -> Result<(), Failure> {
        let TaskBounds { mut earliest, mut latest, duration, .. } = *bounds;
        if earliest != INF {
            for segment in self.after(earliest) {
                if segment.from >= earliest.saturating_add(duration) {
                    break;
                }
                if bounds.load_of_others(segment) > room {
                    earliest = segment.to;
                }
            }
        }
        if latest != SUP {
            let before = self.profile.partition_point(|segment| segment.from < latest + duration);
            for segment in self.profile[..before].iter().rev() {
                if segment.to <= latest {
                    break;
                }
                if bounds.load_of_others(segment) > room {
                    latest = segment.from - duration;
                }
            }
        }
        cx.set_bounds(bounds.task.start, earliest, latest)
    }

    /// The task must end before the first time, from its latest start on, that has no room for it.
    #[inline]
    fn narrow_duration(
        &self,
        cx: &mut Context,
        bounds: &TaskBounds,
        room: i64,
    ) -> Result<(), Failure> {
        if room < 0 {
            return cx.set_max(bounds.task.duration, 0);
        }
        if bounds.earliest == INF || bounds.latest == SUP {
            return Ok(());
        }
        let Some(blocking) =
            self.after(bounds.latest).iter().find(|s| bounds.load_of_others(s) > room)
        else {
            return Ok(());
        };
        cx.set_max(
            bounds.task.duration,
            blocking.from.max(bounds.latest).saturating_sub(bounds.earliest),
        )
    }

    #[inline]
    fn narrow_demand(
        &self,
        cx: &mut Context,
        bounds: &TaskBounds,
        capacity: i64,
    ) -> Result<(), Failure> {
        let (from, to) = bounds.compulsory_part();
        let met = self.after(from).iter().take_while(|segment| from.max(segment.from) < to);
        let others = met.map(|segment| bounds.load_of_others(segment)).max().unwrap_or(0);
        cx.set_max(bounds.task.demand, capacity - others)
    }
}

#[inline]
fn is_fixed(cx: &Context, task: Task) -> bool {
    cx.is_fixed(task.start) && cx.is_fixed(task.duration) && cx.is_fixed(task.demand)
}

impl Propagator for Timetable {
    const COST: Cost = Cost::Linear;

    #[inline]
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.capacity, Chain::Max);
        for task in self.tasks.all() {
            watches.add(task.start, Chain::Bounds);
            watches.all(&[task.duration, task.demand], Chain::Min);
        }
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let largest = self.collect_compulsory_parts(cx)?;
        let peak = self.build_profile();
        cx.set_min(self.capacity, peak.max(largest))?;
        let capacity = cx.max(self.capacity);
        if capacity == SUP {
            return Ok(Status::Active);
        }
        let Some(horizon) = self.unfixed.iter().map(|bounds| bounds.earliest).min() else {
            return Ok(Status::Entailed);
        };
        self.tasks.retain(cx, |cx, task| {
            !is_fixed(cx, task) || cx.min(task.start) + cx.min(task.duration) > horizon
        });
        for bounds in &self.unfixed {
            cx.check_limits(self.profile.len())?;
            let room = capacity - bounds.demand;
            if peak > room && bounds.duration > 0 && bounds.earliest < bounds.latest {
                self.narrow_start(cx, bounds, room)?;
            }
            if peak > room && !cx.is_fixed(bounds.task.duration) {
                self.narrow_duration(cx, bounds, room)?;
            }
            if bounds.duration > 0 && !cx.is_fixed(bounds.task.demand) {
                self.narrow_demand(cx, bounds, capacity)?;
            }
        }
        Ok(Status::Active)
    }

    #[inline]
    fn explain(&self, reason: &mut Reason) {
        if !timetable_reasons::explain(reason, self.tasks.all(), self.capacity) {
            reason.watched_domains(self);
        }
    }
}
