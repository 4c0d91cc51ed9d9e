//! Iterated dispatching for a large shop, forward and backward in turn (Li and Willis, 1992).
//!
//! A machine that falls free takes the activity with the most time after it in the earlier passes,
//! which counts the waiting that lies ahead of it (Vepsalainen and Morton, 1988). Short activities
//! are preferred, less so as the passes go on. A pass costs about as much as ten moves of tabu
//! search, and the first few hundred gain as much as a hundred thousand of those.

use std::collections::BTreeSet;

use super::Improver;
use super::project::Project;
use super::serial::Schedule;
use crate::parameters::Parameters;
use crate::support::random::Random;

#[derive(Default)]
pub(super) struct Dispatching {
    /// The latest pass. In a backward one, time is mirrored.
    latest: Schedule,
    /// By direction and then by activity: a running mean of the time from its start to the end of
    /// the schedule.
    tails: [Vec<f64>; 2],
    passes: u32,
    is_exhausted: bool,
}

impl Dispatching {
    /// Schedules each activity in the mode that it has. Of two, that with the greater priority goes
    /// first, unless the machine would have to wait for it: each unit of that costs `patience`. The
    /// result is the effort.
    fn pass(
        &mut self,
        project: &Project,
        is_backward: bool,
        priorities: &[f64],
        patience: f64,
    ) -> u64 {
        let (activities, schedule) = (&project.activities, &mut self.latest);
        let lengths =
            Vec::from_iter((0..activities.len()).map(|own| schedule.length(project, own)));
        let arcs = |own: usize, is_onward: bool| {
            if is_onward == is_backward {
                &activities[own].predecessors
            } else {
                &activities[own].successors
            }
        };
        let mut waiting = Vec::from_iter((0..activities.len()).map(|own| arcs(own, false).len()));
        let mut ready = Vec::from_iter((0..activities.len()).filter(|&own| waiting[own] == 0));
        schedule.starts =
            activities.iter().map(|own| if is_backward { 0 } else { own.release }).collect();
        // By machine: when it falls free, its queue, and when it can next start something, by which
        // the machines are ordered.
        let (mut machines, mut next, mut effort) =
            (vec![(i64::MIN, Vec::new(), i64::MAX); project.capacities.len()], BTreeSet::new(), 0);
        loop {
            let (machine, placed) = if let Some(activity) = ready.pop() {
                let machine = activities[activity].modes[schedule.modes[activity]]
                    .demands
                    .first()
                    .map(|demand| demand.0);
                machine.inspect(|&machine| machines[machine].1.push(activity));
                (machine, machine.is_none().then_some(activity))
            } else if let Some(&(time, machine)) = next.first() {
                let (free, queue, _): &mut (i64, Vec<usize>, i64) = &mut machines[machine];
                let start = |place: usize| schedule.starts[queue[place]].max(time);
                let score = |place: usize| {
                    priorities[queue[place]] - patience * (start(place) - time) as f64
                };
                let best =
                    (0..queue.len()).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0);
                // One that fits into the wait goes first.
                let place = (0..queue.len())
                    .find(|&place| start(place) + lengths[queue[place]] <= start(best))
                    .unwrap_or(best);
                let (start, activity) = (start(place), queue.swap_remove(place));
                (schedule.starts[activity], *free) = (start, start + lengths[activity]);
                (Some(machine), Some(activity))
            } else {
                return effort;
            };
            if let Some(machine) = machine {
                let (free, queue, time) = &mut machines[machine];
                next.remove(&(*time, machine));
                *time = queue
                    .iter()
                    .map(|&own| schedule.starts[own].max(*free))
                    .min()
                    .unwrap_or(i64::MAX);
                next.extend((!queue.is_empty()).then_some((*time, machine)));
                effort += 3 + queue.len() as u64 / 8;
            }
            for (own, arc) in
                placed.into_iter().flat_map(|own| arcs(own, true).iter().map(move |arc| (own, arc)))
            {
                let distance = match is_backward {
                    true => arc.distance(lengths[arc.other]) + lengths[own] - lengths[arc.other],
                    false => arc.distance(lengths[own]),
                };
                schedule.starts[arc.other] =
                    schedule.starts[arc.other].max(schedule.starts[own] + distance);
                waiting[arc.other] -= 1;
                ready.extend((waiting[arc.other] == 0).then_some(arc.other));
            }
        }
    }
}

impl Improver for Dispatching {
    fn start_from(&mut self, _: &Project, schedule: &Schedule) {
        (self.latest, self.passes) = (schedule.clone(), self.passes.next_multiple_of(2));
    }

    fn step(
        &mut self,
        project: &Project,
        best: &mut Schedule,
        parameters: &Parameters,
        _: &mut Random,
    ) -> u64 {
        let is_backward = self.passes.is_multiple_of(2);
        let haste = parameters.first_haste
            * (1.0 - f64::from(self.passes) / f64::from(parameters.dispatch_passes))
            + 1.0;
        let (tails, mut priorities) = (&mut self.tails[usize::from(is_backward)], Vec::new());
        for (activity, &start) in self.latest.starts.iter().enumerate() {
            let length = self.latest.length(project, activity) as f64;
            tails.extend((tails.len() == activity).then_some(start as f64 + length));
            tails[activity] += parameters.tail_step * (start as f64 + length - tails[activity]);
            priorities.push(tails[activity] - haste * length);
        }
        let effort = self.pass(
            project,
            is_backward,
            &priorities,
            parameters.dispatch_patience * (haste + 1.0),
        );
        self.latest.measure(project);
        if !is_backward && self.latest.makespan < best.makespan {
            best.clone_from(&self.latest);
        }
        self.passes += 1;
        self.is_exhausted = self.passes >= parameters.dispatch_passes;
        effort
    }

    fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }
}
