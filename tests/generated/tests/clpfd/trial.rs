//! One program on one choice of domains and integers, against brute force.

use std::collections::BTreeSet;
use std::time::Duration;

use clpfd::kernel::{Chain, Context, Progress};
use clpfd::prelude::*;
use clpfd::range::IntoDomain;

use super::certified;
use super::meaning::{Strain, take_strain};
use super::programs::{Integers, Program};

/// The most solutions to take from a variable with very many values.
const MOST_SOLUTIONS: usize = 300;

/// Propagation on huge domains may creep. A search that is cut short still must not lie.
const PATIENCE: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug)]
pub enum Form {
    Posted,
    Negated,
    Reified,
    Implied,
}

/// The values of `a`, `b`, `c`, `p` and of the truth that a reified program has.
type Point = [i64; 5];

pub struct Trial<'a> {
    pub program: &'a Program,
    pub form: Form,
    pub integers: Integers,
    pub domains: [Vec<i64>; 3],
    /// Which variables have no bounds when the program is posted.
    pub unbounded: [bool; 3],
    /// Whether the numbers are so large that a coefficient or a stand-in may overflow.
    pub large: bool,
}

impl Trial<'_> {
    #[track_caller]
    fn require(&self, holds: bool, flaw: &str, detail: &dyn std::fmt::Debug) {
        let Self { program, form, integers, domains, unbounded, .. } = self;
        let setting = || format!("{form:?}, {integers:?}, {domains:?}, unbounded {unbounded:?}");
        assert!(holds, "{flaw}: {detail:?}\n  {}\n  {}", program.text, setting());
    }

    /// Whether the point is a solution, if that is known, and whether it may overflow.
    fn judge(&self, [a, b, c, p, truth]: Point) -> (Option<bool>, bool) {
        let (holds, strain) = ((self.program.meaning)([a, b, c, p], self.integers), take_strain());
        let is_solution = match self.form {
            Form::Posted => holds,
            Form::Negated => !holds,
            Form::Reified => holds == (truth == 1),
            Form::Implied => holds || truth == 0,
        };
        let may_overflow = strain >= Strain::BeyondValues
            || self.large && (strain == Strain::Undefined || self.has_large_integers());
        ((strain != Strain::Unknown).then_some(is_solution), may_overflow)
    }

    fn has_large_integers(&self) -> bool {
        self.integers.m.abs() > 99 || self.program.has_large_literal
    }

    fn truths(&self) -> Vec<i64> {
        if matches!(self.form, Form::Posted | Form::Negated) { vec![1] } else { vec![0, 1] }
    }

    fn points(&self) -> Vec<Point> {
        let mut points = vec![[0; 5]];
        for (place, domain) in self.domains.iter().chain([&vec![0, 1], &self.truths()]).enumerate()
        {
            let with = |mut point: Point, value| {
                point[place] = value;
                point
            };
            points = points.iter().flat_map(|&p| domain.iter().map(move |&v| with(p, v))).collect();
        }
        points
    }

    /// Whatever posting the program narrows must wake the constraints that came before it.
    fn check_waking(&self, domains: [&dyn IntoDomain; 3]) {
        let mut store = Store::new();
        let pairs = domains.map(|domain| (store.var(domain), store.var(..)));
        for (x, copy) in pairs {
            let follow = move |cx: &mut Context| cx.set_bounds(copy, cx.min(x), cx.max(x));
            let _ = store.stage(&mut |model| model.on(x, Chain::Bounds, follow));
        }
        let _ = store.propagate(1000);
        self.post(&mut store, pairs.map(|pair| pair.0));
        if store.propagate(0) == Ok(Progress::Fixpoint) {
            let bounds = pairs.map(|(x, copy)| [x, copy].map(|x| store.context().bounds(x)));
            self.require(bounds.iter().all(|pair| pair[0] == pair[1]), "a missed change", &bounds);
        }
    }

    /// Posts the program. The store remembers if that failed.
    fn post(&self, store: &mut Store, [a, b, c]: [Var; 3]) -> [Var; 5] {
        let (p, truth) = (store.var(0..=1), store.var(self.truths()));
        let program = (self.program.constraint)([a, b, c, p], self.integers);
        // Unlike `post`, this gives up early on propagation that creeps.
        let _ = store.stage(&mut |model| match self.form {
            Form::Posted => program.post(model),
            Form::Negated => clpfd! { !program }.post(model),
            Form::Reified => clpfd! { truth #<==> program }.post(model),
            Form::Implied => clpfd! { truth #==> program }.post(model),
        });
        let _ = store.propagate(1000);
        [a, b, c, p, truth]
    }

    /// Searches a store that allows at least `points`, with learning and without. Says whether both
    /// searches were complete.
    fn search(&self, store: &mut Store, vars: [Var; 5], points: &[Point]) -> bool {
        self.list(store, vars, points, false) & self.list(store, vars, points, true)
    }

    /// Holds the optimum of each kind of search against the best of the `solutions`.
    fn optimize(&self, store: &mut Store, vars: [Var; 5], solutions: &[Point]) {
        let [a, b, c, p, _] = vars;
        let (cost, cost_of) = (term! { 3 * a - 2 * b + c + 4 * p }, |&[a, b, c, p, _]: &Point| {
            3 * a - 2 * b + c + 4 * p
        });
        let (least, greatest) =
            (solutions.iter().map(cost_of).min(), solutions.iter().map(cost_of).max());
        let optima = [
            (store.labeling(&vars).minimize(&cost), least),
            (store.labeling(&vars).learn().stress().maximize(&cost), greatest),
            (store.solve().stress().minimize(&cost), least),
            (store.solve().stress().maximize(&cost), greatest),
            (certified::optimum(store.solve().stress(), &cost, false), least),
        ];
        for (found, optimum) in optima {
            let found =
                found.map(|best| best.map(|best| (best.objective, best.bound, best.proven)));
            self.require(
                found == Ok(optimum.map(|value| (value, value, true))),
                "a false optimum",
                &found,
            );
        }
    }

    fn list(&self, store: &mut Store, vars: [Var; 5], points: &[Point], learns: bool) -> bool {
        let is_open = store.status().is_ok() && !vars.iter().all(|&x| store.size(x) < 99);
        let mut labeling = store.labeling(&vars);
        if learns {
            labeling = labeling.learn().stress();
        }
        if self.large || is_open {
            labeling = labeling.time_limit(PATIENCE);
        }
        let mut found = BTreeSet::new();
        for solution in labeling.iter().take(MOST_SOLUTIONS) {
            let point = match solution {
                Ok(solution) => vars.map(|x| solution[x]),
                Err(Error::Limit) => return false,
                Err(Error::Unbounded | Error::Overflow) if is_open => return false,
                Err(error) => {
                    // An unbounded variable may need more than a value, if no point will do.
                    let excuses = |&point: &Point| self.judge(point).1;
                    let hopeless = |&point: &Point| self.judge(point).0 == Some(false);
                    let honest = points.iter().any(excuses)
                        || self.unbounded.contains(&true) && points.iter().all(hopeless);
                    self.require(error == Error::Overflow && honest, "a false error", &error);
                    return false;
                }
            };
            self.require(self.judge(point).0 != Some(false), "a false solution", &point);
            self.require(found.insert(point), "a repeated solution", &point);
        }
        let complete = found.len() < MOST_SOLUTIONS;
        for point in points.iter().filter(|&point| complete && !found.contains(point)) {
            self.require(self.judge(*point).0 != Some(true), "a lost solution", point);
        }
        complete
    }

    /// Says whether all solutions were found in one search, and were some but not all points.
    pub fn run(&self) -> bool {
        let points = self.points();
        let domain = |place: usize| match self.unbounded[place] {
            true => &(..) as &dyn IntoDomain,
            false => &self.domains[place],
        };
        self.check_waking([0, 1, 2].map(domain));
        let mut store = Store::new();
        let operands = [0, 1, 2].map(|place| store.var(domain(place)));
        let vars = self.post(&mut store, operands);
        if self.unbounded.contains(&true) {
            self.search(&mut store, vars, &points);
            for (&x, domain) in vars.iter().zip(&self.domains) {
                let _ = store.narrow(|cx| cx.tell(x, &domain.to_domain().unwrap()));
            }
        }
        if self.search(&mut store, vars, &points) {
            let solutions = Vec::from_iter(
                points.iter().copied().filter(|&point| self.judge(point).0 == Some(true)),
            );
            if !self.large {
                self.optimize(&mut store, vars, &solutions);
            }
            return !solutions.is_empty() && solutions.len() < points.len();
        }
        // An overflow ended the search, so what it did not reach is tried point by point.
        for &point in &points {
            let mut store = store.clone();
            for (x, value) in vars.into_iter().zip(point) {
                let _ = store.narrow(|cx| cx.fix(x, value));
            }
            if store.status() != Err(Error::Overflow) {
                self.search(&mut store, vars, &[point]);
            }
        }
        false
    }
}
