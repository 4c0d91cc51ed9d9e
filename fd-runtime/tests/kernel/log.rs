//! The log of narrowings, and the past domains that a reason shows, against plain sets.

use std::sync::{Arc, Mutex};

use fd_runtime::__private::{Atom, Event, Explanation, Relation};
use fd_runtime::range::{Auto, Bits, Closed, Interval, Open, Range};
use fd_runtime::{
    Context, Failure, INF, Kernel, MAX_VALUE, MIN_VALUE, Propagator, PropagatorId, Reason, SUP,
    Status, Var, Watches,
};
use proptest::prelude::*;

use crate::narrowing::{Narrowing, domain, narrowing};
use crate::plain::{Plain, Scale};
use crate::seeded;

const RELATIONS: [Relation; 4] =
    [Relation::AtLeast, Relation::AtMost, Relation::Equal, Relation::NotEqual];

#[derive(Clone, Debug)]
enum Step {
    Narrow(usize, Narrowing),
    Mark,
    Backtrack,
    /// Returns to level 0, and makes that the root.
    ClearLog,
}

fn step(scale: Scale) -> impl Strategy<Value = Step> {
    prop_oneof![
        24 => (0..2_usize, narrowing(scale)).prop_map(|(x, narrowing)| Step::Narrow(x, narrowing)),
        6 => Just(Step::Mark),
        3 => Just(Step::Backtrack),
        1 => Just(Step::ClearLog),
    ]
}

/// What a reason showed.
struct Question {
    subject: usize,
    supposed: Interval,
    domains: [Plain; 2],
}

#[derive(Default)]
struct Script {
    next: Option<(usize, Narrowing)>,
    questions: Vec<Question>,
}

/// Narrows as its script says. It answers the first question with both whole domains, and those
/// that follow from that, about intervals that were removed at once, with nothing.
#[derive(Clone)]
struct Scripted {
    vars: [Var; 2],
    probes: Vec<i64>,
    script: Arc<Mutex<Script>>,
}

impl Propagator for Scripted {
    fn watch(&self, _: &mut Watches) {}

    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        if let Some((x, narrowing)) = self.script.lock().unwrap().next.take() {
            narrowing.apply(cx, self.vars[x], self.vars[1 - x])?;
        }
        Ok(Status::Active)
    }

    fn explain(&self, reason: &mut Reason) {
        let domains = self.vars.map(|x| Plain(reason.intervals(x).collect()));
        for (x, set) in self.vars.into_iter().zip(&domains) {
            assert_eq!(Some(reason.bounds(x)), set.bounds());
            for &probe in &self.probes {
                assert_eq!(reason.contains(x, probe), set.contains(probe), "contains {probe}");
                assert_eq!(reason.interval_after(x, probe), set.after(probe), "after {probe}");
            }
        }
        let subject = self.vars.iter().position(|&x| Some(x) == reason.subject()).unwrap();
        let supposed = reason.supposed(self.vars[subject]);
        let questions = &mut self.script.lock().unwrap().questions;
        if questions.is_empty() {
            self.vars.into_iter().for_each(|x| reason.domain(x));
        }
        questions.push(Question { subject, supposed, domains });
    }
}

/// The values for which an atom holds.
fn meaning(Atom { relation, value, .. }: Atom) -> Plain {
    match relation {
        Relation::AtLeast => Plain::new([(value, SUP)]),
        Relation::AtMost => Plain::new([(INF, value)]),
        Relation::Equal => Plain::new([(value, value)]),
        Relation::NotEqual => Plain::new([(INF, value - 1), (value + 1, SUP)]),
    }
}

/// The domains at the root, or after an event.
#[derive(Clone)]
struct Moment {
    sets: [Plain; 2],
    level: u32,
}

struct Player {
    store: Kernel,
    scripted: Scripted,
    id: PropagatorId,
    /// By event.
    moments: Vec<Moment>,
    /// For each open mark, how many moments there were.
    marks: Vec<usize>,
}

impl Player {
    fn sets(&self) -> &[Plain; 2] {
        &self.moments.last().unwrap().sets
    }

    /// Which variable an event narrowed, and its domain afterwards, as the log has it.
    fn logged(&self, event: Event) -> (usize, Plain) {
        let narrowing = self.store.narrowing(event);
        let x = self.scripted.vars.iter().position(|x| x.index() == narrowing.index).unwrap();
        let (before, (min, max)) = (&self.moments[event.index() - 1].sets[x], narrowing.after);
        let bits = (0..64).filter(|bit| narrowing.inner_bits >> bit & 1 != 0);
        let bits = Plain::new(bits.map(|bit| (min + bit, min + bit)));
        assert_eq!(bits.and(before), bits, "the bits of {event:?}");
        let after = before.between(min, max).without(&bits);
        let after = after.without(&Plain::new(narrowing.inner_interval));
        assert_eq!((before.bounds(), after.bounds()), (Some(narrowing.before), Some((min, max))));
        assert_ne!(&after, before, "{event:?} removed nothing");
        (x, after)
    }

    fn narrow(&mut self, x: usize, narrowing: &Narrowing) {
        let mut expected = self.sets().clone();
        expected[x] = narrowing.meaning(&expected[x], &expected[1 - x]);
        if matches!(expected[x].bounds(), None | Some((SUP, _) | (_, INF))) {
            return;
        }
        self.scripted.script.lock().unwrap().next = Some((x, narrowing.clone()));
        let id = self.id;
        let wake = |cx: &mut Context| {
            cx.wake(id);
            Ok(())
        };
        self.store.narrow(wake).unwrap();
        self.store.propagate(u64::MAX).unwrap();
        for event in self.moments.len() as u32..=self.store.latest_event().0 {
            let ((x, after), mut sets) = (self.logged(Event(event)), self.sets().clone());
            sets[x] = after;
            self.moments.push(Moment { sets, level: self.marks.len() as u32 });
        }
        assert_eq!(self.sets(), &expected);
    }

    fn backtrack(&mut self) {
        if let Some(moments) = self.marks.pop() {
            self.store.backtrack();
            self.moments.truncate(moments);
        }
    }

    fn first_event_with(&self, x: usize, atom: Atom) -> Option<Event> {
        let against = meaning(!atom);
        let first =
            self.moments.partition_point(|moment| !moment.sets[x].and(&against).0.is_empty());
        (first < self.moments.len()).then_some(Event(first as u32))
    }

    fn check_log(&self) {
        assert_eq!(self.store.latest_event().index() + 1, self.moments.len());
        assert_eq!(self.store.level() as usize, self.marks.len());
        for (x, var) in self.scripted.vars.into_iter().enumerate() {
            assert_eq!(Some(self.store.root_bounds(var)), self.moments[0].sets[x].bounds());
            for &probe in &self.scripted.probes {
                self.atoms_at(x, probe);
            }
        }
        // One narrowing can make hundreds of events, of which some will do.
        for event in (1..self.moments.len()).step_by(self.moments.len().div_ceil(24)) {
            let (moment, (x, after)) = (&self.moments[event], self.logged(Event(event as u32)));
            assert_eq!(
                (&after, self.store.level_of(Event(event as u32))),
                (&moment.sets[x], moment.level)
            );
            let removed = self.moments[event - 1].sets[x].without(&after);
            let (first, last) = (removed.0[0], removed.0[removed.0.len() - 1]);
            for value in [first.0, first.0.midpoint(first.1), first.1 + 1, last.0 - 1, last.1] {
                for atom in self.atoms_at(x, value) {
                    if self.store.event_of(atom) == Some(Event(event as u32)) {
                        self.check_reason(event, atom);
                    }
                }
            }
        }
    }

    /// The four atoms of a variable and a value, after checking the event of each.
    fn atoms_at(&self, x: usize, value: i64) -> [Atom; 4] {
        let (var, value) = (self.scripted.vars[x], value.clamp(MIN_VALUE, MAX_VALUE));
        let atoms = RELATIONS.map(|relation| Atom { var, relation, value });
        for atom in atoms {
            assert_eq!(self.store.event_of(atom), self.first_event_with(x, atom), "{atom:?}");
        }
        atoms
    }

    /// Checks that the reason shows the domains before the event, and that its facts say just those.
    fn check_reason(&self, event: usize, atom: Atom) {
        if atom.relation == Relation::Equal {
            return;
        }
        let mut answer = Explanation::default();
        self.store.explain(Event(event as u32), atom, None, &mut answer);
        assert_eq!(answer.untrue, None, "the reason for {atom:?}");
        let questions = std::mem::take(&mut self.scripted.script.lock().unwrap().questions);
        let (Question { subject, supposed, domains }, gaps) = questions.split_first().unwrap();
        let supposing = |moment: usize| {
            let mut sets = self.moments[moment].sets.clone();
            sets[*subject] = sets[*subject].and(&meaning(!atom));
            sets
        };
        assert_eq!(meaning(!atom).0, [*supposed]);
        assert_eq!(domains, &supposing(event - 1), "the domains for {atom:?}");

        let mut said = supposing(0);
        for fact in &answer.facts {
            let x = self.scripted.vars.iter().position(|&x| x == fact.atom.var).unwrap();
            assert_eq!(Some(fact.event), self.first_event_with(x, fact.atom), "{fact:?}");
            said[x] = said[x].and(&meaning(fact.atom));
        }
        for gap in gaps {
            said[gap.subject] = said[gap.subject].without(&Plain::new([gap.supposed]));
        }
        assert_eq!(&said, domains, "the facts for {atom:?}: {:?}", answer.facts);
    }
}

fn play<R: Range>(domains: [Plain; 2], steps: &[Step], probes: Vec<i64>) {
    let mut store = Kernel::with_range::<R>();
    let vars = domains.each_ref().map(|domain| store.var(domain.to::<Open>()));
    let (scripted, mut id) = (Scripted { vars, probes, script: Arc::default() }, None);
    store.stage(&mut |model| model.add(scripted.clone()).map(|added| id = Some(added))).unwrap();
    store.propagate(u64::MAX).unwrap();
    // The log may begin under a mark, as it does in a search within a search.
    store.mark();
    store.start_log().unwrap();
    let moments = vec![Moment { sets: domains.map(|domain| domain.on::<R>()), level: 0 }];
    let mut player = Player { store, scripted, id: id.unwrap(), moments, marks: Vec::new() };
    for step in steps {
        match *step {
            Step::Narrow(x, ref narrowing) => player.narrow(x, narrowing),
            Step::Mark => {
                player.store.mark();
                player.marks.push(player.moments.len());
            }
            Step::Backtrack => {
                player.check_log();
                player.backtrack();
            }
            Step::ClearLog => {
                (0..player.marks.len()).for_each(|_| player.backtrack());
                player.store.clear_log();
                player.moments.drain(..player.moments.len() - 1);
            }
        }
    }
    player.check_log();
}

pub fn check_log<R: Range>(scales: &[Scale], cases: u32) {
    for &scale in scales {
        // An interval is not spilled at the root, and may spill at an event.
        let domain = || {
            let interval = scale.interval().prop_map(|(a, b)| Plain::new([(a.min(0), b.max(1))]));
            prop_oneof![domain(scale), interval]
        };
        let steps = prop::collection::vec(step(scale), 1..30);
        let inputs = ([domain(), domain()], steps, prop::collection::vec(scale.number(), 4));
        let outcome = seeded(cases).run(&inputs, |(domains, steps, probes)| {
            play::<R>(domains, &steps, probes);
            Ok(())
        });
        outcome.unwrap();
    }
}

#[test]
fn the_default_range() {
    check_log::<Auto>(&Scale::ALL, 600);
}

#[test]
fn open_lists() {
    check_log::<Open>(&Scale::ALL, 150);
}

#[test]
fn closed_lists() {
    check_log::<Closed>(&Scale::ALL, 150);
}

#[test]
fn bits() {
    check_log::<Bits>(&Scale::NARROW, 150);
}

#[test]
fn the_event_of_an_atom_is_found_in_a_long_history_that_was_partly_undone() {
    let mut kernel = Kernel::new();
    let x = kernel.var(0..=1_000_000);
    kernel.start_log().unwrap();
    let raise = |kernel: &mut Kernel, bounds: std::ops::Range<i64>| {
        kernel.mark();
        bounds.for_each(|min| kernel.assert(Atom::at_least(x, 2 * min), [0; 2]).unwrap());
    };
    raise(&mut kernel, 1..50_000);
    raise(&mut kernel, 200_000..230_000);
    kernel.backtrack();
    raise(&mut kernel, 50_000..100_000);
    for value in 1..199_998 {
        let event = Some(Event((value as u32).div_ceil(2)));
        assert_eq!(
            [Atom::at_least(x, value), Atom::not_equal(x, value - 1)]
                .map(|atom| kernel.event_of(atom)),
            [event; 2]
        );
    }
}
