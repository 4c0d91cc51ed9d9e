//! The options of a check, and the trials that it runs.

use std::fmt;

use fd_runtime::range::{Auto, Bits, Closed, IntoDomain, Open, Range};
use fd_runtime::{Constraint, Error, Var};

use super::learning::check_learning;
use super::oracle::{Checks, Finding, find_flaw};
use super::reasons::{SolutionIndex, random_trial};
use super::shrink::shrink;
use super::trial::{RangeChoice, Setup, Step, Trial};
use super::under_test::{Consistency, Post, PostMode, Predicate, UnderTest};
use super::{CounterExample, generate};
use crate::support::random::Random;

const MAX_ASSIGNMENTS: u64 = 1 << 18;

/// A check of the `constraint` on variables with these `domains`, against the `predicate` that
/// says which values are solutions.
///
/// Domains of different types go in one list as `&dyn IntoDomain`.
///
/// # Panics
///
/// If a domain is empty, or if they allow more than 2^18 assignments.
#[track_caller]
pub fn check<'a, C: Constraint>(
    domains: impl IntoIterator<Item: IntoDomain>,
    constraint: impl Fn(&[Var]) -> C + 'a,
    predicate: impl Fn(&[i64]) -> bool + 'a,
) -> Check<'a> {
    Check::new(
        &mut domains.into_iter().map(|domain| domain.to_domain()),
        Box::new(move |vars, mode, model, b| mode.post(&constraint(vars), model, b)),
        Box::new(predicate),
    )
}

/// The options of a [`check`].
#[must_use = "a check does nothing until `run` or `assert`"]
pub struct Check<'a> {
    tested: UnderTest<'a>,
    domains: Vec<Vec<i64>>,
    modes: &'static [PostMode],
    ranges: Vec<RangeChoice>,
    seed: u64,
    rounds: usize,
}

impl<'a> Check<'a> {
    #[track_caller]
    #[cfg_attr(not(debug_assertions), inline)]
    fn new(
        domains: &mut dyn Iterator<Item = Result<Open, Error>>,
        post: Box<Post<'a>>,
        predicate: Box<Predicate<'a>>,
    ) -> Self {
        let (mut lists, mut assignments) = (Vec::new(), 1u64);
        for domain in domains {
            let domain = domain.expect("a domain of a check must hold values only");
            assignments = assignments.saturating_mul(domain.size());
            assert!(assignments > 0, "a domain of a check is empty");
            assert!(
                assignments <= MAX_ASSIGNMENTS,
                "a check tries every assignment, so its domains may allow at most 2^18"
            );
            lists.push(domain.values().collect());
        }
        let ranges = vec![
            RangeChoice::of::<Auto>(),
            RangeChoice::of::<Open>(),
            RangeChoice::of::<Closed>(),
            RangeChoice::of::<Bits>(),
        ];
        let tested = UnderTest { post, predicate, consistency: None, explained: false, wide: None };
        Self { tested, domains: lists, modes: &PostMode::ALL, ranges, seed: 0, rounds: 64 }
    }

    /// Chooses other random rounds. The same seed gives the same check.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The number of random rounds for the posted constraint: 64 by default. Each other form, and
    /// each way of sharing variables, gets an eighth as many.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Also requires that each bound is part of a solution within the bounds of the others, when
    /// the constraint is posted on distinct variables.
    ///
    /// Such a solution may use a hole of a given domain. The predicate is never asked about holes:
    /// the constraint itself is searched for a solution there, and a bound passes if 2^14 nodes do
    /// not settle the question.
    pub fn bounds_consistent(mut self) -> Self {
        self.tested.consistency = Some(Consistency::Bounds);
        self
    }

    /// Also requires that each value is part of a solution, when the constraint is posted on
    /// distinct variables.
    pub fn domain_consistent(mut self) -> Self {
        self.tested.consistency = Some(Consistency::Domain);
        self
    }

    /// Also requires that its propagators [`explain`](crate::kernel::Propagator::explain) all that
    /// they do. Without this, reasons must only be right, as the weak ones by default are.
    pub fn explained(mut self) -> Self {
        self.tested.explained = true;
        self
    }

    /// Only posts the constraint: for one that cannot be negated or reified.
    pub fn not_reifiable(self) -> Self {
        Self { modes: &[PostMode::Posted], ..self }
    }

    /// Uses only the range `R`. By default every built-in range that can hold the domains is used.
    pub fn range<R: Range>(self) -> Self {
        Self { ranges: vec![RangeChoice::of::<R>()], ..self }
    }

    /// Posts some rounds while the variables may also be in `domain`, which can be huge or `..`,
    /// and narrows them to their own domains afterwards. Reasons are asked for in the wide domains,
    /// where the constraint itself is searched for a solution that they would lose.
    ///
    /// # Panics
    ///
    /// If a bound of `domain` is no value.
    #[track_caller]
    pub fn widened(mut self, domain: impl IntoDomain) -> Self {
        self.tested.wide = Some(domain.to_domain().expect("a domain must hold values only"));
        self
    }

    /// Runs the check, and shrinks the first counter-example that it finds.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn run(&self) -> Result<(), CounterExample> {
        let random = &mut Random::new(self.seed);
        // Reasons have their own random numbers, so that a seed's other rounds do not depend on them.
        let for_reasons = &mut Random::new(!self.seed);
        let mut flawed_reason = None;
        let mut ranges = self.ranges.clone();
        if ranges.len() > 1 {
            ranges.retain(|range| self.fits(range));
        }
        for (turn, &mode) in self.modes.iter().enumerate() {
            let (rounds, aliasings) = match mode {
                PostMode::Posted => (self.rounds, 6),
                _ => (self.rounds.div_ceil(8), 1),
            };
            let setup = Setup::new(mode, self.domains.clone(), (0..self.domains.len()).collect());
            let exhaustive =
                if mode == PostMode::Posted { 0..ranges.len() } else { turn..turn + 1 };
            let mut try_setup = |setup: Setup, rounds, exhaustive, random: &mut Random| {
                let solutions = setup.solutions(&self.tested);
                self.try_steps(&setup, &solutions, &ranges, rounds, exhaustive, random)?;
                if flawed_reason.is_none() {
                    let trial = Trial {
                        setup: setup.clone(),
                        range: ranges[0],
                        wide: false,
                        steps: vec![Step::Post],
                    };
                    flawed_reason = self
                        .try_reasons(setup, &solutions, &ranges, rounds, for_reasons)
                        .and_then(|()| check_learning(&self.tested, &trial, &solutions, self.seed))
                        .err();
                }
                Ok(())
            };
            try_setup(setup, rounds, exhaustive, random)?;
            for turn in 0..aliasings {
                if let Some(setup) = generate::aliased(mode, &self.domains, random) {
                    try_setup(setup, self.rounds.div_ceil(8), turn..turn + 1, random)?;
                }
            }
        }
        // A wrong narrowing has no right reason, so any other flaw is the better one to report.
        flawed_reason.map_or(Ok(()), Err)
    }

    /// Runs the check.
    ///
    /// # Panics
    ///
    /// With the counter-example, if there is one.
    #[track_caller]
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn assert(&self) {
        if let Err(counter_example) = self.run() {
            panic!("{counter_example}");
        }
    }

    /// Whether the range can hold the domains.
    fn fits(&self, range: &RangeChoice) -> bool {
        let mut store = (range.store)();
        for domain in &self.domains {
            store.var(domain);
        }
        store.status().is_ok()
    }

    /// Runs the random rounds on each of `ranges` in turn. Then it tries every assignment, on the
    /// ranges whose indices (modulo their number) are in `exhaustive`.
    #[cfg_attr(not(debug_assertions), inline)]
    fn try_steps(
        &self,
        setup: &Setup,
        solutions: &[Vec<i64>],
        ranges: &[RangeChoice],
        rounds: usize,
        exhaustive: std::ops::Range<usize>,
        random: &mut Random,
    ) -> Result<(), CounterExample> {
        let attempt = |turn: usize, wide, steps, checks| {
            let trial =
                Trial { setup: setup.clone(), range: ranges[turn % ranges.len()], wide, steps };
            let Some(finding) = find_flaw(&self.tested, &trial, solutions, checks) else {
                return Ok(());
            };
            Err(self.counter_example(trial, finding))
        };
        for round in 0..rounds {
            let wide = self.tested.wide.is_some() && random.chance(0.4);
            attempt(round, wide, generate::random_walk(setup, solutions, random), Checks::All)?;
        }
        let all_fixed = generate::all_assignments(setup, setup.domains.len(), random);
        attempt(exhaustive.start, false, all_fixed, Checks::Solutions)?;
        for turn in exhaustive {
            attempt(turn, false, generate::all_assignments(setup, 0, random), Checks::Solutions)?;
        }
        Ok(())
    }

    /// Runs the random rounds that ask for reasons, on each of `ranges` in turn.
    #[cfg_attr(not(debug_assertions), inline)]
    fn try_reasons(
        &self,
        setup: Setup,
        solutions: &[Vec<i64>],
        ranges: &[RangeChoice],
        rounds: usize,
        random: &mut Random,
    ) -> Result<(), CounterExample> {
        let index = &mut SolutionIndex::new(solutions);
        let mut trial = Trial { setup, range: ranges[0], wide: false, steps: Vec::new() };
        for &range in ranges.iter().cycle().take(rounds) {
            (trial.range, trial.wide) = (range, self.tested.wide.is_some() && random.chance(0.4));
            if let Some((trial, finding)) = random_trial(&self.tested, &trial, index, random) {
                return Err(self.counter_example(trial, finding));
            }
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline)]
    fn counter_example(&self, trial: Trial, finding: Finding) -> CounterExample {
        let (trial, finding) = shrink(&self.tested, trial, finding);
        CounterExample::new(&self.tested, &trial, finding)
    }
}

impl fmt::Debug for Check<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Check");
        fields.field("domains", &self.domains).field("seed", &self.seed);
        fields.field("rounds", &self.rounds).finish_non_exhaustive()
    }
}
