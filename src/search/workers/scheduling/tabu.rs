//! Tabu search on the critical path of a shop (Nowicki and Smutnicki, 1996).
//!
//! The state is the order of the activities on each machine. The *head* of an activity is its earliest start, and its *tail*
//! is the longest path from its start to the makespan. Only a change to a longest path can shorten the schedule. A move takes
//! an activity of that path to an end of its block on one machine, or the end into the block (Zhang et al., 2007), or to another
//! machine (Mastrolilli and Gambardella, 2000). Its result is estimated from the heads and tails (Balas and Vazacopoulos, 1998).

use super::Improver;
use super::project::Project;
use super::serial::Schedule;
use crate::parameters::Parameters;
use crate::support::hash::Map;
use crate::support::random::Random;

const NONE: usize = usize::MAX;
/// The tail of an activity from which no path leads to the makespan.
const IRRELEVANT: i64 = i64::MIN / 4;

/// What the search knows of an activity.
#[derive(Clone, Copy, Default)]
struct Node {
    head: i64,
    tail: i64,
    /// The same, by its precedences alone.
    own_head: i64,
    own_tail: i64,
    length: i64,
    /// Its machine, its place there, and its neighbours there.
    machine: usize,
    place: usize,
    before: usize,
    after: usize,
}

/// An activity goes to this mode, and to this place among the others of that machine.
#[derive(Clone, Copy)]
struct Move {
    activity: usize,
    mode: usize,
    place: usize,
}

#[derive(Default)]
pub(super) struct TabuSearch {
    machines: Vec<Vec<usize>>,
    modes: Vec<usize>,
    nodes: Vec<Node>,
    /// The activities, each after those that it waits for, and the place of each.
    order: Vec<usize>,
    ranks: Vec<usize>,
    is_marked: Vec<bool>,
    /// By two activities: the iteration until which the first may not come before the second again. By an activity and a
    /// mode, counted down from [`NONE`]: that until which it may not return to the mode.
    tabu: Map<(usize, usize), u64>,
    iteration: u64,
    /// The best schedule since the latest restart, and when that was found.
    elite: Schedule,
    improved_at: u64,
    /// The random moves that are yet to be made after a restart.
    kicks: u64,
    heads: Vec<i64>,
}

/// The best move so far that is not tabu, and one at random.
struct Candidates {
    best: Option<(i64, Move)>,
    ties: u64,
    any: Option<Move>,
    seen: u64,
}

fn machine_of(project: &Project, activity: usize, mode: usize) -> usize {
    project.activities[activity].modes[mode].demands.first().map_or(NONE, |demand| demand.0)
}

impl TabuSearch {
    fn link(&mut self, machine: usize) {
        let line = &self.machines[machine];
        for (place, &activity) in line.iter().enumerate() {
            let [before, after] = [place.wrapping_sub(1), place + 1]
                .map(|place| line.get(place).copied().unwrap_or(NONE));
            self.nodes[activity] = Node { machine, place, before, after, ..self.nodes[activity] };
        }
    }

    fn end(&self, activity: usize) -> i64 {
        self.nodes.get(activity).map_or(i64::MIN, |node| node.head + node.length)
    }

    fn tail(&self, activity: usize) -> i64 {
        self.nodes.get(activity).map_or(IRRELEVANT, |node| node.tail)
    }

    /// Renews the heads from one place of the order on, and the tails up to another.
    fn propagate(&mut self, project: &Project, first: usize, last: usize) {
        for &activity in &self.order[first..] {
            let own = &project.activities[activity];
            let heads = own
                .predecessors
                .iter()
                .map(|arc| self.nodes[arc.other].head + arc.distance(self.nodes[arc.other].length));
            let own_head = heads.fold(own.release, i64::max);
            let head = own_head.max(self.end(self.nodes[activity].before));
            (self.nodes[activity].own_head, self.nodes[activity].head) = (own_head, head);
        }
        for &activity in self.order[..=last].iter().rev() {
            let Node { length, after, .. } = self.nodes[activity];
            let tails = project.activities[activity]
                .successors
                .iter()
                .map(|arc| arc.distance(length) + self.nodes[arc.other].tail);
            let own_tail = tails
                .fold(if project.makespan == Some(activity) { 0 } else { IRRELEVANT }, i64::max);
            let tail = own_tail.max(length + self.tail(after));
            (self.nodes[activity].own_tail, self.nodes[activity].tail) = (own_tail, tail);
        }
    }

    /// Mends the order for a new arc, by moving what follows from its target behind its source (Marchetti-Spaccamela,
    /// Nanni and Rohnert, 1996). It gives the places that have changed, or `None` if the arc closes a cycle.
    fn reorder(
        &mut self,
        project: &Project,
        source: usize,
        target: usize,
    ) -> Option<(usize, usize)> {
        let Some((&last, &first)) =
            self.ranks.get(source).zip(self.ranks.get(target)).filter(|(last, first)| last > first)
        else {
            return Some((NONE, 0));
        };
        let (mut kept, mut moved) = (first, Vec::new());
        for place in first..=last {
            let activity = self.order[place];
            let mut earlier = project.activities[activity]
                .predecessors
                .iter()
                .map(|arc| arc.other)
                .chain([self.nodes[activity].before]);
            if activity == target || earlier.any(|other| self.is_marked.get(other) == Some(&true)) {
                self.is_marked[activity] = true;
                moved.push(activity);
            } else {
                (self.order[kept], kept) = (activity, kept + 1);
            }
        }
        self.order[kept..=last].copy_from_slice(&moved);
        (first..=last).for_each(|place| self.ranks[self.order[place]] = place);
        let is_cycle = self.is_marked[source];
        moved.into_iter().for_each(|activity| self.is_marked[activity] = false);
        (!is_cycle).then_some((first, last))
    }

    /// One longest path, from its end back.
    fn critical_path(
        &self,
        project: &Project,
        mut activity: usize,
        random: &mut Random,
    ) -> Vec<usize> {
        let mut path = Vec::new();
        while activity != NONE {
            path.push(activity);
            let Node { head, before, .. } = self.nodes[activity];
            let tight = project.activities[activity].predecessors.iter().filter(|arc| {
                self.nodes[arc.other].head + arc.distance(self.nodes[arc.other].length) == head
            });
            let candidates =
                tight.map(|arc| arc.other).chain((self.end(before) == head).then_some(before));
            activity = candidates.zip(1..).fold(NONE, |chosen, (other, count)| {
                if count == 1 || random.below(count) == 0 { other } else { chosen }
            });
        }
        path
    }

    /// Whether a path may lead from a successor of `first` to `second`. If none does, `first` can be put after `second`.
    fn may_lead(&self, project: &Project, first: usize, second: usize) -> bool {
        project.activities[first].successors.iter().any(|arc| self.may_reach(arc.other, second))
    }

    /// Whether a path may lead from `first` to a predecessor of `second`.
    fn may_be_awaited(&self, project: &Project, first: usize, second: usize) -> bool {
        project.activities[second].predecessors.iter().any(|arc| self.may_reach(first, arc.other))
    }

    fn may_reach(&self, from: usize, to: usize) -> bool {
        let (a, b) = (&self.nodes[from], &self.nodes[to]);
        from == to || self.ranks[from] < self.ranks[to] && a.head <= b.head && a.tail >= b.tail
    }

    /// The longest path through the activities between two places of a machine, once the one at `from` has gone to `to`.
    fn estimate(&mut self, machine: usize, from: usize, to: usize) -> i64 {
        let (line, low, high) = (&self.machines[machine], from.min(to), from.max(to));
        let at = |place: usize| {
            line[if place == to {
                from
            } else if from < to {
                place + 1
            } else {
                place - 1
            }]
        };
        let mut end = self.end(self.nodes[line[low]].before);
        let (mut tail, mut longest) = (self.tail(self.nodes[line[high]].after), i64::MIN);
        self.heads.clear();
        for node in (low..=high).map(|place| &self.nodes[at(place)]) {
            self.heads.push(end.max(node.own_head));
            end = end.max(node.own_head) + node.length;
        }
        for (node, head) in
            (low..high + 1).map(|place| &self.nodes[at(place)]).zip(&self.heads).rev()
        {
            tail = node.own_tail.max(tail + node.length);
            longest = longest.max(head + tail);
        }
        longest
    }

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
            let (activity, other) = (self.machines[machine][from], self.machines[machine][to]);
            if if from < to {
                !self.may_lead(project, activity, other)
            } else {
                !self.may_be_awaited(project, other, activity)
            } {
                let own = (
                    self.estimate(machine, from, to),
                    Move { activity, mode: self.modes[activity], place: to },
                );
                self.consider(
                    choice,
                    own,
                    || {
                        Self::reversed(&self.machines[machine], from, to)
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
        let (node, own, mut effort) = (self.nodes[activity], &project.activities[activity], 0);
        for mode in (0..own.modes.len()).filter(|&mode| mode != self.modes[activity]) {
            let (machine, length) = (machine_of(project, activity, mode), own.modes[mode].length);
            let Some(line) = self.machines.get(machine).filter(|_| machine != node.machine) else {
                continue;
            };
            let own_tail = own
                .successors
                .iter()
                .map(|arc| arc.distance(length) + self.nodes[arc.other].tail)
                .fold(IRRELEVANT, i64::max);
            let first = line
                .iter()
                .rposition(|&other| self.may_be_awaited(project, other, activity))
                .map_or(0, |place| place + 1);
            let last = line
                .iter()
                .position(|&other| self.may_lead(project, activity, other))
                .unwrap_or(line.len());
            let longest = |place: usize| {
                let [before, after] = [place.wrapping_sub(1), place]
                    .map(|place| line.get(place).copied().unwrap_or(NONE));
                (
                    node.own_head.max(self.end(before)) + own_tail.max(length + self.tail(after)),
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

    /// Makes a move, and gives its effort. It is `None` if that has closed a cycle.
    fn apply(
        &mut self,
        project: &Project,
        Move { activity, mode, place }: Move,
        tenure: u64,
    ) -> Option<u64> {
        let (old, machine, until) =
            (self.nodes[activity], machine_of(project, activity, mode), self.iteration + tenure);
        if mode == self.modes[activity] {
            self.tabu.extend(
                Self::reversed(&self.machines[machine], old.place, place)
                    .map(|(first, second)| ((second, first), until)),
            );
        } else {
            self.tabu.insert((activity, NONE - self.modes[activity]), until);
        }
        self.machines[old.machine].remove(old.place);
        self.machines[machine].insert(place, activity);
        (self.modes[activity], self.nodes[activity].length) =
            (mode, project.activities[activity].modes[mode].length);
        [old.machine, machine].into_iter().for_each(|own| self.link(own));
        let Node { before, after, .. } = self.nodes[activity];
        let (one, other) =
            (self.reorder(project, before, activity)?, self.reorder(project, activity, after)?);
        let touched = [activity, old.before, old.after, before, after]
            .into_iter()
            .filter_map(|own| self.ranks.get(own).copied());
        let (first, last) = touched
            .fold((one.0.min(other.0), one.1.max(other.1)), |(first, last), rank| {
                (first.min(rank), last.max(rank))
            });
        self.propagate(project, first, last);
        Some((self.order.len() - first + last) as u64)
    }

    fn schedule(&self, makespan: i64) -> Schedule {
        Schedule {
            starts: self.nodes.iter().map(|node| node.head).collect(),
            modes: self.modes.clone(),
            makespan,
        }
    }
}

impl Improver for TabuSearch {
    fn start_from(&mut self, project: &Project, schedule: &Schedule) {
        let count = project.activities.len();
        let node = |activity| Node {
            length: schedule.length(project, activity),
            machine: NONE,
            before: NONE,
            after: NONE,
            ..Node::default()
        };
        (self.nodes, self.order, self.modes) =
            ((0..count).map(node).collect(), project.order.clone(), schedule.modes.clone());
        self.order.sort_by_key(|&activity| schedule.starts[activity]);
        (self.machines, self.ranks, self.is_marked) =
            (vec![Vec::new(); project.capacities.len()], vec![0; count], vec![false; count]);
        for (rank, &activity) in self.order.iter().enumerate() {
            self.ranks[activity] = rank;
            self.machines
                .get_mut(machine_of(project, activity, self.modes[activity]))
                .into_iter()
                .for_each(|line| line.push(activity));
        }
        (0..self.machines.len()).for_each(|machine| self.link(machine));
        self.propagate(project, 0, count - 1);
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
        let path = self.critical_path(project, last, random);
        let blocks =
            Vec::from_iter(path.chunk_by(|&later, &earlier| self.nodes[later].before == earlier));
        for block in blocks.into_iter().filter(|block| block.len() > 1) {
            let (low, high) = (self.nodes[block[block.len() - 1]], self.nodes[block[0]]);
            effort +=
                self.shifts(project, low.machine, (low.place, high.place), &mut choice, random);
        }
        for &activity in path.iter().filter(|&&activity| self.nodes[activity].machine != NONE) {
            effort += self.reassignments(project, activity, &mut choice, random);
        }
        let own = choice.best.map(|best| best.1).filter(|_| self.kicks == 0).or(choice.any);
        (self.iteration, self.kicks) = (self.iteration + 1, self.kicks.saturating_sub(1));
        let tenure = parameters.tabu_tenure
            + random.below(
                parameters.tabu_tenure + path.len() as u64 / parameters.path_of_tenure.max(1),
            );
        let applied = own.and_then(|own| self.apply(project, own, tenure));
        let makespan = self.nodes[last].head;
        if applied.is_some() && makespan < self.elite.makespan {
            (self.elite, self.improved_at) = (self.schedule(makespan), self.iteration);
            if makespan < best.makespan {
                best.clone_from(&self.elite);
            }
        } else if applied.is_none() || self.iteration - self.improved_at > parameters.tabu_patience
        {
            // It goes back to the latest good schedule if that is near the best, and else to the best, and shakes that.
            let is_near = (self.elite.makespan - best.makespan) as f64
                <= parameters.tabu_slack * best.makespan as f64;
            let start = if is_near { std::mem::take(&mut self.elite) } else { best.clone() };
            self.start_from(project, &start);
            (self.elite.makespan, self.kicks) = (i64::MAX, 1 + random.below(parameters.most_kicks));
            effort += 8 * self.order.len() as u64;
        }
        if self.kicks > 0 {
            self.elite.makespan = i64::MAX;
        }
        (effort + path.len() as u64 + applied.unwrap_or(0)) / 4
    }
}
