//! Tabu search on the critical path of a shop (Nowicki and Smutnicki, 1996).
//!
//! Only a change to a longest path can shorten the schedule. A move takes an activity of that path
//! to an end of its block on one machine, or the end into the block (Zhang et al., 2007), or to
//! another machine (Mastrolilli and Gambardella, 2000).

use super::Improver;
use super::graph::{Graph, IRRELEVANT, Move, NONE, machine_of};
use super::project::Project;
use super::serial::Schedule;
use crate::parameters::Parameters;
use crate::support::hash::Map;
use crate::support::random::Random;

#[derive(Default)]
pub(super) struct TabuSearch {
    graph: Graph,
    /// By two activities: the iteration until which the first may not come before the second again.
    /// By an activity and a mode, counted down from [`NONE`]: that until which it may not return to
    /// the mode.
    tabu: Map<(usize, usize), u64>,
    iteration: u64,
    /// The best schedule since the latest restart, and when that was found.
    elite: Schedule,
    improved_at: u64,
    /// The random moves that are yet to be made after a restart.
    kicks: u64,
}

/// The best move so far that is not tabu, and one at random.
struct Candidates {
    best: Option<(i64, Move)>,
    ties: u64,
    any: Option<Move>,
    seen: u64,
}

impl TabuSearch {
    fn is_tabu(&self, key: (usize, usize)) -> bool {
        self.tabu.get(&key).is_some_and(|&until| until > self.iteration)
    }

    /// The pairs that come into this order if the activity at `from` of a machine goes to `to`.
    fn reversed(
        line: &[usize],
        from: usize,
        to: usize,
    ) -> impl Iterator<Item = (usize, usize)> + '_ {
        let passed = if from < to { &line[from + 1..=to] } else { &line[to..from] };
        passed
            .iter()
            .map(move |&other| if from < to { (other, line[from]) } else { (line[from], other) })
    }

    fn consider(
        &self,
        choice: &mut Candidates,
        (estimate, own): (i64, Move),
        is_tabu: impl Fn() -> bool,
        random: &mut Random,
    ) {
        choice.seen += 1;
        if random.below(choice.seen) == 0 {
            choice.any = Some(own);
        }
        let least = choice.best.map_or(i64::MAX, |best| best.0);
        if estimate <= least && (estimate < self.elite.makespan || !is_tabu()) {
            choice.ties = if estimate < least { 1 } else { choice.ties + 1 };
            if random.below(choice.ties) == 0 {
                choice.best = Some((estimate, own));
            }
        }
    }

    /// Considers the moves within a block, which lies between two places of a machine. Gives its effort.
    fn shifts(
        &mut self,
        project: &Project,
        machine: usize,
        (low, high): (usize, usize),
        choice: &mut Candidates,
        random: &mut Random,
    ) -> u64 {
        let inner = (low + 1..high)
            .flat_map(|place| [(place, low), (place, high), (low, place), (high, place)]);
        let mut effort = 0;
        for (from, to) in
            inner.filter(|&(from, to)| from != to + 1).chain([(low, high), (high, low)])
        {
            let (activity, other) =
                (self.graph.machines[machine][from], self.graph.machines[machine][to]);
            if if from < to {
                !self.graph.may_lead(project, activity, other)
            } else {
                !self.graph.may_be_awaited(project, other, activity)
            } {
                let own = (
                    self.graph.estimate(machine, from, to),
                    Move { activity, mode: self.graph.modes[activity], place: to },
                );
                self.consider(
                    choice,
                    own,
                    || {
                        Self::reversed(&self.graph.machines[machine], from, to)
                            .any(|pair| self.is_tabu(pair))
                    },
                    random,
                );
                effort += 4 + from.abs_diff(to) as u64;
            }
        }
        effort
    }

    /// Considers the other modes of an activity. Gives its effort.
    fn reassignments(
        &self,
        project: &Project,
        activity: usize,
        choice: &mut Candidates,
        random: &mut Random,
    ) -> u64 {
        let (node, own, mut effort) =
            (self.graph.nodes[activity], &project.activities[activity], 0);
        for mode in (0..own.modes.len()).filter(|&mode| mode != self.graph.modes[activity]) {
            let (machine, length) = (machine_of(project, activity, mode), own.modes[mode].length);
            let Some(line) = self.graph.machines.get(machine).filter(|_| machine != node.machine)
            else {
                continue;
            };
            let own_tail = own
                .successors
                .iter()
                .map(|arc| arc.distance(length) + self.graph.nodes[arc.other].tail)
                .fold(IRRELEVANT, i64::max);
            let first = line
                .iter()
                .rposition(|&other| self.graph.may_be_awaited(project, other, activity))
                .map_or(0, |place| place + 1);
            let last = line
                .iter()
                .position(|&other| self.graph.may_lead(project, activity, other))
                .unwrap_or(line.len());
            let longest = |place: usize| {
                let [before, after] = [place.wrapping_sub(1), place]
                    .map(|place| line.get(place).copied().unwrap_or(NONE));
                (
                    node.own_head.max(self.graph.end(before))
                        + own_tail.max(length + self.graph.tail(after)),
                    Move { activity, mode, place },
                )
            };
            if let Some(best) = (first..=last).map(longest).min_by_key(|own| own.0) {
                self.consider(choice, best, || self.is_tabu((activity, NONE - mode)), random);
            }
            effort += 4 + line.len() as u64;
        }
        effort
    }

    /// [`Graph::make`], after which undoing the move is tabu for this many iterations.
    fn apply(
        &mut self,
        project: &Project,
        Move { activity, mode, place }: Move,
        tenure: u64,
    ) -> Option<u64> {
        let (old, machine, until) = (
            self.graph.nodes[activity],
            machine_of(project, activity, mode),
            self.iteration + tenure,
        );
        if mode == self.graph.modes[activity] {
            self.tabu.extend(
                Self::reversed(&self.graph.machines[machine], old.place, place)
                    .map(|(first, second)| ((second, first), until)),
            );
        } else {
            self.tabu.insert((activity, NONE - self.graph.modes[activity]), until);
        }
        self.graph.make(project, Move { activity, mode, place })
    }
}

impl Improver for TabuSearch {
    fn start_from(&mut self, project: &Project, schedule: &Schedule) {
        self.graph.set(project, schedule);
        self.tabu.clear();
        (self.elite, self.improved_at) = (schedule.clone(), self.iteration);
    }

    fn step(
        &mut self,
        project: &Project,
        best: &mut Schedule,
        parameters: &Parameters,
        random: &mut Random,
    ) -> u64 {
        let Some(last) = project.makespan else { return 1 };
        let (mut choice, mut effort) = (Candidates { best: None, ties: 0, any: None, seen: 0 }, 16);
        let path = self.graph.critical_path(project, last, random);
        let blocks = Vec::from_iter(
            path.chunk_by(|&later, &earlier| self.graph.nodes[later].before == earlier),
        );
        for block in blocks.into_iter().filter(|block| block.len() > 1) {
            let (low, high) =
                (self.graph.nodes[block[block.len() - 1]], self.graph.nodes[block[0]]);
            effort +=
                self.shifts(project, low.machine, (low.place, high.place), &mut choice, random);
        }
        for &activity in path.iter().filter(|&&activity| self.graph.nodes[activity].machine != NONE)
        {
            effort += self.reassignments(project, activity, &mut choice, random);
        }
        let own = choice.best.map(|best| best.1).filter(|_| self.kicks == 0).or(choice.any);
        (self.iteration, self.kicks) = (self.iteration + 1, self.kicks.saturating_sub(1));
        let tenure = parameters.tabu_tenure
            + random.below(
                parameters.tabu_tenure + path.len() as u64 / parameters.path_of_tenure.max(1),
            );
        let applied = own.and_then(|own| self.apply(project, own, tenure));
        let makespan = self.graph.nodes[last].head;
        if applied.is_some() && makespan < self.elite.makespan {
            (self.elite, self.improved_at) = (self.graph.schedule(makespan), self.iteration);
            if makespan < best.makespan {
                best.clone_from(&self.elite);
            }
        } else if applied.is_none() || self.iteration - self.improved_at > parameters.tabu_patience
        {
            // It goes back to the latest good schedule if that is near the best, and else to the
            // best, and shakes that.
            let is_near = (self.elite.makespan - best.makespan) as f64
                <= parameters.tabu_slack * best.makespan as f64;
            let start = if is_near { std::mem::take(&mut self.elite) } else { best.clone() };
            self.start_from(project, &start);
            (self.elite.makespan, self.kicks) = (i64::MAX, 1 + random.below(parameters.most_kicks));
            effort += 8 * self.graph.order.len() as u64;
        }
        if self.kicks > 0 {
            self.elite.makespan = i64::MAX;
        }
        (effort + path.len() as u64 + applied.unwrap_or(0)) / 4
    }
}
