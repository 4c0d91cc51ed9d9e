//! The kinds of neighbourhood: which values of the best solution a turn keeps.
//!
//! Each kind gets effort in proportion to its recent gains, and has a size of its own, as in
//! adaptive large-neighbourhood search (Ropke and Pisinger, 2006).

use std::collections::VecDeque;

use fd_runtime::{Atom, Error, Var};

use crate::parameters::Parameters;
use crate::search::cdcl::{Outcome, Solver};
use crate::search::neighbourhood_size::AdaptiveSize;
use crate::support::hash::Set;
use crate::support::random::Random;
use crate::support::sort::Sort;

/// A constraint on fewer variables than this is no row or column.
const SHORTEST_LINE: usize = 7;

/// How the variables that are set free are chosen.
#[derive(Clone, Copy)]
enum Selection {
    Scattered,
    /// Neighbours in the order of their making, in up to three runs.
    Runs,
    /// Those with values near each other: a window of time, or the users of one resource.
    Values,
    /// Those that are near each other in the constraint graph.
    Connected,
    /// Those of some long constraints that were posted in a row: rows or columns of a grid, or some machines.
    Constraints,
}

/// One kind of neighbourhood, with what has been seen of it.
struct Kind {
    selection: Selection,
    /// Whether it keeps the truth values between the other variables, such as the order of two
    /// tasks, and not their values.
    keeps_relations: bool,
    size: AdaptiveSize,
    /// Its recent improvements, and the effort that it took for them.
    gains: f64,
    effort: f64,
}

pub(super) struct Kinds {
    /// The variables from which the others follow.
    decision_vars: Vec<Var>,
    /// The 0/1 variables that each share a constraint with two wider `decision_vars`, with those two.
    relations: Vec<(Var, [Var; 2])>,
    scopes: Vec<Box<[Var]>>,
    /// By variable: its places in `scopes`.
    scopes_of: Vec<Vec<u32>>,
    /// The scopes of the long constraints.
    lines: Vec<Box<[Var]>>,
    is_decision: Vec<bool>,
    kinds: Vec<Kind>,
    /// The place of the kind that was chosen last.
    latest: usize,
    least_gain: f64,
    memory: f64,
}

impl Kinds {
    pub fn new(
        solver: &Solver,
        mut decision_vars: Vec<Var>,
        parameters: &Parameters,
    ) -> Result<Self, Error> {
        let cx = solver.kernel.context();
        let mut is_decision = vec![false; cx.vars().len() + 1];
        decision_vars
            .retain(|&x| !cx.is_fixed(x) && !std::mem::replace(&mut is_decision[x.index()], true));
        let (mut scopes, mut scopes_of, mut relations) =
            (Vec::new(), vec![Vec::new(); is_decision.len()], Vec::new());
        let mut lines = Vec::new();
        solver.for_each_constraint(&mut |constraint| {
            let mut scope = Vec::new();
            constraint.for_each_var(|x| scope.extend((!cx.is_fixed(x)).then_some(x)));
            if scope.len() <= 4 {
                let (narrow, wide): (Vec<Var>, Vec<Var>) =
                    scope.iter().partition(|&&x| cx.size(x) == 2);
                let ends = Vec::from_iter(wide.into_iter().filter(|x| is_decision[x.index()]));
                if let (&[truth], &[a, b]) = (&narrow[..], &ends[..]) {
                    relations.push((truth, [a, b]));
                }
            }
            if (SHORTEST_LINE..=decision_vars.len() / 4).contains(&scope.len()) {
                lines.push(scope[..].into());
            }
            if (2..=parameters.widest_scope).contains(&scope.len()) {
                scope.iter().for_each(|x| scopes_of[x.index()].push(scopes.len() as u32));
                scopes.push(scope.into());
            }
            Ok(())
        })?;
        relations.stable_sort();
        relations.dedup();
        let mut kinds = Vec::new();
        for keeps_relations in [false, true]
            .into_iter()
            .filter(|&keeps| !keeps || relations.len() >= decision_vars.len())
        {
            let selections =
                [Selection::Scattered, Selection::Runs, Selection::Values, Selection::Connected];
            for selection in
                selections.into_iter().chain((!lines.is_empty()).then_some(Selection::Constraints))
            {
                kinds.push(Kind {
                    selection,
                    keeps_relations,
                    size: AdaptiveSize::new(parameters),
                    gains: 0.0,
                    effort: 1.0,
                });
            }
        }
        Ok(Self {
            decision_vars,
            relations,
            scopes,
            scopes_of,
            lines,
            is_decision,
            kinds,
            latest: 0,
            least_gain: parameters.least_kind_gain,
            memory: parameters.kind_memory,
        })
    }

    /// Chooses the next kind, and the variables that it sets free, given their values in the `best` solution.
    pub fn next(&mut self, best: impl Fn(Var) -> Option<i64>, random: &mut Random) -> Vec<Var> {
        let debt = |kind: &Kind| kind.effort / (self.least_gain + kind.gains);
        self.latest = (0..self.kinds.len())
            .min_by(|&a, &b| debt(&self.kinds[a]).total_cmp(&debt(&self.kinds[b])))
            .unwrap_or(0);
        let Kind { selection, size, .. } = self.kinds[self.latest];
        let count = ((size.free_share * self.decision_vars.len() as f64).ceil() as usize)
            .min(self.decision_vars.len());
        self.choose(selection, count, &best, random)
    }

    pub fn is_decision(&self) -> &[bool] {
        &self.is_decision
    }

    pub fn keeps_relations(&self) -> bool {
        self.kinds[self.latest].keeps_relations
    }

    /// The assumptions that keep the rest of the `best` solution, for the latest kind.
    pub fn kept(
        &self,
        free: &[Var],
        best: impl Fn(Var) -> Option<i64>,
        random: &mut Random,
    ) -> Vec<Atom> {
        let mut is_free = vec![false; self.is_decision.len()];
        free.iter().for_each(|x| is_free[x.index()] = true);
        let mut kept = match self.keeps_relations() {
            true => Vec::from_iter(
                self.relations
                    .iter()
                    .filter(|(_, ends)| !ends.iter().any(|x| is_free[x.index()]))
                    .map(|relation| relation.0),
            ),
            false => {
                Vec::from_iter(self.decision_vars.iter().copied().filter(|x| !is_free[x.index()]))
            }
        };
        random.shuffle(&mut kept);
        kept.into_iter().filter_map(|x| Some(Atom::equal(x, best(x)?))).collect()
    }

    fn choose(
        &self,
        selection: Selection,
        count: usize,
        best: impl Fn(Var) -> Option<i64>,
        random: &mut Random,
    ) -> Vec<Var> {
        let mut vars = self.decision_vars.clone();
        let runs = match selection {
            Selection::Connected => return self.connected(count, random),
            Selection::Constraints => return self.of_lines(count, random),
            Selection::Scattered => {
                random.shuffle(&mut vars);
                1
            }
            Selection::Runs => 1 + random.below(3) as usize,
            Selection::Values => {
                random.shuffle(&mut vars);
                vars.stable_sort_by_key(|&x| best(x));
                1 + random.below(2) as usize
            }
        };
        let run = |_| {
            vars.iter()
                .copied()
                .cycle()
                .skip(random.below(vars.len() as u64) as usize)
                .take(count.div_ceil(runs))
        };
        (0..runs).flat_map(run).collect()
    }

    /// Whole lines from a random one on. Any other variable in a line stands for the decisions that
    /// its shortest constraint has.
    fn of_lines(&self, count: usize, random: &mut Random) -> Vec<Var> {
        let (first, mut found, mut seen) =
            (random.below(self.lines.len() as u64) as usize, Vec::new(), Set::default());
        for line in self.lines[first..].iter().chain(&self.lines[..first]) {
            for x in line {
                let shortest = self.scopes_of[x.index()]
                    .iter()
                    .map(|&scope| &self.scopes[scope as usize][..])
                    .min_by_key(|own| own.len());
                let near = shortest
                    .filter(|_| !self.is_decision[x.index()])
                    .unwrap_or(std::slice::from_ref(x));
                found.extend(
                    near.iter().filter(|&&y| self.is_decision[y.index()] && seen.insert(y)),
                );
            }
            if found.len() >= count {
                break;
            }
        }
        found
    }

    /// A breadth-first search from random variables, in a random order.
    fn connected(&self, count: usize, random: &mut Random) -> Vec<Var> {
        let (mut is_seen, mut is_expanded) =
            (vec![false; self.is_decision.len()], vec![false; self.scopes.len()]);
        let (mut found, mut queue, mut seeds) =
            (Vec::new(), VecDeque::new(), self.decision_vars.clone());
        random.shuffle(&mut seeds);
        while found.len() < count
            && let Some(x) = queue.pop_front().or_else(|| seeds.pop())
        {
            if std::mem::replace(&mut is_seen[x.index()], true) {
                continue;
            } else if self.is_decision[x.index()] {
                found.push(x);
            }
            let mut next = Vec::<Var>::new();
            for &scope in &self.scopes_of[x.index()] {
                if !std::mem::replace(&mut is_expanded[scope as usize], true) {
                    next.extend(self.scopes[scope as usize].iter().filter(|y| !is_seen[y.index()]));
                }
            }
            random.shuffle(&mut next);
            queue.extend(next);
        }
        found
    }

    /// Learns from the search of the latest neighbourhood.
    pub fn record(&mut self, outcome: &Outcome, effort: u64) {
        let kind = &mut self.kinds[self.latest];
        match outcome {
            Outcome::Solution => kind.gains += 1.0,
            _ => kind.size.adapt(matches!(outcome, Outcome::Paused)),
        }
        kind.effort += effort as f64;
        self.kinds.iter_mut().for_each(|kind| {
            (kind.gains, kind.effort) = (self.memory * kind.gains, self.memory * kind.effort)
        });
    }
}
