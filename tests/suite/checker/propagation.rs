//! A right propagator passes, and each kind of broken one is caught.

use clpfd::kernel::{
    Chain, Context, Failure, Literal, Model, Propagator, Reifiable, Status, Watches,
};
use clpfd::prelude::*;
use clpfd::range::{Bits, IntoDomain};
use clpfd::testing::{Check, Flaw, check};
use clpfd::{INF, MAX_VALUE, MIN_VALUE, SUP};

use super::flaw;

#[derive(Clone, Copy, PartialEq)]
enum Bug {
    None,
    PrunesTooMuch,
    AllowsEqual,
    MissesAChain,
    RetiresEarly,
    RemembersAcrossBacktracking,
    WaitsForValues,
    WrongEntailmentTest,
    NeverDecides,
    IgnoresItsCondition,
    DropsTheNegativeHalf,
    TrustsRepeatedVariables,
    TrustsFixedVariables,
    MistakesSupForAValue,
    Aborts,
}

/// `x < y`.
#[derive(Clone)]
struct Less {
    x: Var,
    y: Var,
    bug: Bug,
    seen: i64,
}

impl Propagator for Less {
    fn watch(&self, watches: &mut Watches) {
        watches.add(self.x, Chain::Bounds);
        watches.add(self.y, if self.bug == Bug::MissesAChain { Chain::Val } else { Chain::Bounds });
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let Self { x, y, bug, .. } = *self;
        let gap = match bug {
            Bug::PrunesTooMuch if cx.max(y) == 2 => 2,
            Bug::AllowsEqual => 0,
            Bug::WaitsForValues if !cx.is_fixed(x) && !cx.is_fixed(y) => return Ok(Status::Active),
            Bug::Aborts if cx.is_fixed(x) => return Err(cx.abort(Error::Overflow)),
            Bug::MistakesSupForAValue if cx.max(y) == SUP => return Err(Failure),
            _ => 1,
        };
        self.seen = match bug {
            Bug::RemembersAcrossBacktracking => self.seen.max(cx.min(x)),
            _ => cx.min(x),
        };
        if cx.max(y) != SUP {
            cx.set_max(x, cx.max(y) - gap)?;
        }
        if self.seen != INF {
            cx.set_min(y, self.seen + gap)?;
        }
        Ok(Status::entailed_if(cx.max(x) < cx.min(y) + i64::from(bug == Bug::RetiresEarly)))
    }
}

impl Reifiable for Less {
    fn check(&self, cx: &Context) -> Option<bool> {
        let slack = i64::from(self.bug == Bug::WrongEntailmentTest);
        if cx.max(self.x) < cx.min(self.y) + slack {
            return Some(true);
        }
        (cx.min(self.x) >= cx.max(self.y)).then_some(false)
    }
}

impl Constraint for Less {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        match self.bug {
            Bug::TrustsRepeatedVariables if self.x == self.y => Ok(()),
            Bug::TrustsFixedVariables if model.is_fixed(self.x) && model.is_fixed(self.y) => Ok(()),
            _ => model.add(self.clone()).map(drop),
        }
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        match self.bug {
            Bug::NeverDecides => {
                model.add_if(holds, self.clone())?;
                model.add_reified(Literal::FALSE, fails, self.clone())
            }
            Bug::IgnoresItsCondition if fails == Literal::FALSE => self.post(model),
            Bug::DropsTheNegativeHalf if holds == Literal::FALSE && fails != Literal::TRUE => {
                Ok(())
            }
            _ => model.add_reified(holds, fails, self.clone()),
        }
    }
}

fn less(bug: Bug) -> Check<'static> {
    check([0..=5, 0..=5], move |v| Less { x: v[0], y: v[1], bug, seen: INF }, |v| v[0] < v[1])
}

#[test]
fn a_right_propagator_passes() {
    less(Bug::None).domain_consistent().widened(..).assert();
    less(Bug::None).range::<Bits>().seed(7).rounds(500).bounds_consistent().assert();
}

#[test]
fn steps_that_overflow_on_their_own_are_no_flaw() {
    for end in [MIN_VALUE, MAX_VALUE] {
        let never = check([[end]; 3], |v| clpfd! { v[0] #!= v[0] }, |_| false);
        never.not_reifiable().widened(..).rounds(500).assert();
    }
}

#[test]
fn each_bug_is_caught_whatever_the_seed() {
    let bugs = [
        (Bug::PrunesTooMuch, Flaw::LostSolution),
        (Bug::AllowsEqual, Flaw::FalseSolution),
        (Bug::MissesAChain, Flaw::NoFixpoint),
        (Bug::RetiresEarly, Flaw::NoFixpoint),
        (Bug::RemembersAcrossBacktracking, Flaw::NotRestored),
        (Bug::WrongEntailmentTest, Flaw::LostSolution),
        (Bug::NeverDecides, Flaw::Undecided),
        (Bug::IgnoresItsCondition, Flaw::LostSolution),
        (Bug::TrustsRepeatedVariables, Flaw::FalseSolution),
        (Bug::TrustsFixedVariables, Flaw::FalseSolution),
        (Bug::Aborts, Flaw::Error(Error::Overflow)),
    ];
    for seed in 0..5 {
        for (bug, expected) in bugs {
            let found = less(bug).seed(seed).run().expect_err("the bug should be caught");
            assert_eq!(found.flaw(), expected, "{found}");
            assert!(found.to_string().lines().count() <= 9, "{found}");
        }
    }
}

#[test]
fn half_reification_is_checked() {
    let found = less(Bug::DropsTheNegativeHalf).run().unwrap_err();
    assert!(found.to_string().contains("post b #<== constraint(x0, x1)"), "{found}");
}

#[test]
fn consistency_and_wide_domains_are_checked_on_request() {
    assert_eq!(flaw(less(Bug::WaitsForValues)), None);
    assert_eq!(flaw(less(Bug::WaitsForValues).bounds_consistent()), Some(Flaw::Weak));
    assert_eq!(flaw(less(Bug::MistakesSupForAValue)), None);
    assert_eq!(flaw(less(Bug::MistakesSupForAValue).widened(..)), Some(Flaw::LostSolution));

    let largest = || check(vec![0..=3; 3], |x| maximum(&x[..2], x[2]), |v| v[0].max(v[1]) == v[2]);
    assert_eq!(flaw(largest().bounds_consistent()), None);
    assert_eq!(flaw(largest().domain_consistent()), Some(Flaw::Weak));
}

#[test]
fn bounds_consistency_is_checked_across_holes() {
    // `x < y`, which prunes nothing until one is fixed. Until then, both domains have a hole.
    let lazy = |y: [i64; 2]| {
        let domains: [&dyn IntoDomain; 2] = [&[0, y[1] + 2], &y];
        let post = |v: &[Var]| Less { x: v[0], y: v[1], bug: Bug::WaitsForValues, seen: INF };
        check(domains, post, |v| v[0] < v[1]).not_reifiable()
    };
    for y in [[1, 3], [1, 1 << 40]] {
        assert_eq!(flaw(lazy(y)), None);
        assert_eq!(flaw(lazy(y).bounds_consistent()), Some(Flaw::Weak));
    }
}

#[test]
fn a_bound_may_have_its_support_in_a_hole_that_the_predicate_never_sees() {
    let domains: [&dyn IntoDomain; 3] = [&[0, 4], &[0, 4], &(0..=8)];
    let is_sum = |v: &[i64]| {
        assert!(v[0] % 4 == 0 && v[1] % 4 == 0, "asked about a hole");
        v[0] + v[1] == v[2]
    };
    let sum = || check(domains, |v| clpfd! { v[0] + v[1] #= v[2] }, is_sum);
    assert_eq!(flaw(sum().bounds_consistent()), None);
    assert_eq!(flaw(sum().domain_consistent()), Some(Flaw::Weak));
}

#[test]
fn a_counter_example_is_shrunk_and_readable() {
    assert_eq!(
        less(Bug::PrunesTooMuch).range::<Bits>().run().unwrap_err().to_string(),
        "the constraint loses a solution
  on the range Bits: x0 in 0, x1 in 1..2
  post constraint(x0, x1)
  then the store has x0 = 0, x1 = 2, but (x0 = 0, x1 = 1) is a solution"
    );
}

/// `x < t < y` for some temporary `t`, which propagation leaves open.
#[derive(Clone)]
struct FarBelow(Var, Var);

impl Constraint for FarBelow {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        let between = model.temporary(INF, SUP)?;
        Less { x: self.0, y: between, bug: Bug::None, seen: INF }.post(model)?;
        Less { x: between, y: self.1, bug: Bug::None, seen: INF }.post(model)
    }
}

#[test]
fn temporaries_are_completed_by_search() {
    let domains: [&dyn IntoDomain; 2] = [&(0..=4), &[-1, 2, 5, 9]];
    let apart = |gap| check(domains, |x| FarBelow(x[0], x[1]), move |v| v[0] + gap <= v[1]);
    apart(2).not_reifiable().assert();
    assert_eq!(flaw(apart(3).not_reifiable()), Some(Flaw::FalseSolution));
    assert!(matches!(flaw(apart(2)), Some(Flaw::Error(Error::NotReifiable(_)))));
}

#[test]
#[should_panic = "at most 2^18"]
fn domains_that_are_too_large_are_refused() {
    let _ = check([0..], |x| all_different(x), |_| true);
}
