//! The solver alone, without presolve or workers.

use fd_runtime::{Atom, Error, Kernel, Literal};

use super::{Assumptions, Exchange, Outcome, Solver};
use crate::parameters::Parameters;
use crate::prelude::*;
use crate::problem::{Domains, Kind, OriginId, Problem};
use crate::search::job::Job;
use crate::search::monitor::Monitor;
use crate::search::scratch::Scratch;
use crate::search::strategy::Strategy;

fn with_job(settings: &[&str], test: impl FnOnce(Job)) {
    let mut strategy = Strategy { is_free: true, ..Strategy::default() };
    settings.iter().for_each(|setting| strategy.parameters_mut().set(setting).unwrap());
    let monitor = Monitor::new(Default::default(), Default::default());
    test(Job { strategy: &strategy, monitor: &monitor, is_superseded: &|| false, recorder: None });
}

fn load(store: &Store, job: Job) -> Scratch<Solver> {
    let (problem, mut kernel) =
        (Problem::read(store, Domains::Propagated).unwrap(), Scratch::new(Kernel::new(), store));
    problem.declare_in(&mut kernel, store).unwrap();
    Solver::load(kernel, problem.into(), 0, None, job).unwrap()
}

/// One pigeon more than there are holes, as clauses.
fn pigeons(holes: usize) -> Store {
    let mut store = Store::new();
    let sits = store.grid(holes + 1, holes, 0..=1);
    store.post(clpfd! { all_of(any_of(sits[p][h] for h in 0..holes) for p in 0..=holes) }).unwrap();
    store.post(clpfd! { all_of(!sits[p][h] || !sits[q][h] for h in 0..holes for p in 0..=holes for q in 0..p) }).unwrap();
    store
}

#[test]
fn a_conflict_jumps_over_the_decisions_that_had_no_part_in_it() {
    let mut store = Store::new();
    let [a, _, _, d, e] = store.array(0..=1);
    store.post(clpfd! { a || d || e, a || d || !e }).unwrap();
    with_job(&[], |job| {
        let mut solver = load(&store, job);
        assert!(matches!(solver.solve(Assumptions::default(), 1, job), Ok(Outcome::Paused)));
        assert_eq!((solver.level(), solver.kernel.value(d)), (1, Some(1)));
        assert_eq!((solver.counters.stats.total_lbd, solver.counters.skipped_levels), (2, 2));
    });
}

#[test]
fn a_core_has_only_the_assumptions_that_matter() {
    let mut store = Store::new();
    let [x, y, z] = store.array(0..=9);
    store.post(clpfd! { x + z #<= 9 }).unwrap();
    let atoms = [x, y, z].map(|var| Atom::at_least(var, 5));
    with_job(&[], |job| {
        let mut solver = load(&store, job);
        let Ok(Outcome::Refuted(core)) = solver.solve(Assumptions::strict(atoms.into()), 9, job)
        else {
            panic!("no core")
        };
        assert_eq!(core, [atoms[0], atoms[2]]);
        assert!(matches!(
            solver.solve(Assumptions::lenient(atoms.into()), 9, job),
            Ok(Outcome::Solution)
        ));
        assert_eq!(solver.values()[1..], [5, 5, 0]);
    });
}

#[test]
fn a_core_has_the_assumption_whose_hole_a_later_bound_jumped_over() {
    let mut store = Store::new();
    let [z, w] = store.array(0..=9);
    store.post(clpfd! { z + w #<= 9 }).unwrap();
    let atoms = [Atom::not_equal(z, 3), Atom::at_least(z, 3), Atom::at_least(w, 6)];
    with_job(&[], |job| {
        let outcome = load(&store, job).solve(Assumptions::strict(atoms.into()), 9, job);
        assert!(matches!(outcome, Ok(Outcome::Refuted(core)) if core == atoms));
    });
}

#[test]
fn each_atom_of_an_integer_has_a_score_of_its_own() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=20);
    store.post(clpfd! { x + y #<= 30 }).unwrap();
    with_job(&[], |job| {
        let solver = &mut *load(&store, job);
        solver.restart(job).unwrap();
        let (often, once) = (Atom::at_least(x, 7), Atom::at_most(x, 12));
        for atoms in [&[often, once][..], &[!often]] {
            let activities = &mut solver.vsids.as_mut().unwrap().activities;
            atoms.iter().for_each(|&atom| activities.bump(atom, &solver.kernel));
            activities.decay();
        }
        for split in [often, once] {
            let decision = solver.decision_by_activity(job.parameters()).unwrap();
            assert!(decision == split || decision == !split);
            solver.decide(split).unwrap();
        }
        solver.backjump(0, job);
        assert!([often, !often].contains(&solver.decision_by_activity(job.parameters()).unwrap()));
    });
}

#[test]
fn the_literal_of_a_tautology_can_be_freed_and_made_again() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=1);
    let mut problem = Problem::read(&store, Domains::Propagated).unwrap();
    let tautology =
        Kind::Clause([true, false].map(|sign| Literal::new(x, sign)).into_iter().collect());
    problem.constraints.push(crate::problem::Constraint::new(OriginId::NONE, tautology));
    with_job(&[], |job| {
        let mut kernel = Scratch::new(Kernel::new(), &store);
        problem.declare_in(&mut kernel, &store).unwrap();
        let solver = &mut *Solver::load(kernel, problem.into(), 0, None, job).unwrap();
        solver.clauses.reduce(&mut solver.literals, &solver.kernel);
        let [_, lit] = [y, x].map(|var| solver.literals.of(&solver.kernel, Atom::at_least(var, 1)));
        solver.decide(Atom::at_least(x, 1)).unwrap();
        assert!(solver.literals.is_true(lit));
    });
}

#[test]
fn a_paused_search_goes_on_as_if_it_had_not_paused() {
    let conflicts = [3, u64::MAX].map(|slice| {
        let mut failures = 0;
        with_job(&[], |job| {
            let mut solver = load(&pigeons(5), job);
            while solver.search(&mut super::search::ByActivity, slice, job).is_ok() {}
            failures = solver.counters.stats.failures;
        });
        failures
    });
    assert!(conflicts[0] == conflicts[1] && conflicts[0] > 50, "{conflicts:?}");
}

#[test]
fn a_proof_is_found_though_most_nogoods_are_deleted() {
    with_job(&["reduction_period=10", "reduction_step=0", "most_nogoods=40"], |job| {
        let mut solver = load(&pigeons(6), job);
        assert!(matches!(
            solver.solve(Assumptions::default(), u64::MAX, job),
            Err(Error::Inconsistent)
        ));
        let stats = solver.counters.stats;
        assert!(stats.nogoods > 500 && stats.nogoods - stats.deleted_nogoods <= 60, "{stats:?}");
    });
}

#[test]
fn the_nogoods_of_one_solver_shorten_the_proof_of_another() {
    with_job(&[], |job| {
        let exchange = std::sync::Arc::new(Exchange::new(&Parameters {
            longest_shared: 99,
            ..Parameters::DEFAULT
        }));
        let store = pigeons(5);
        let [first, second] = [(); 2].map(|()| {
            let mut solver = load(&store, job);
            solver.connect(exchange.clone());
            assert!(matches!(
                solver.solve(Assumptions::default(), u64::MAX, job),
                Err(Error::Inconsistent)
            ));
            solver.counters.stats.failures
        });
        assert!(first > 50 && second <= 1, "{first} and {second}");
    });
}

#[test]
fn following_a_partial_solution_finds_the_rest_by_propagation() {
    let mut store = Store::new();
    let [x, y] = store.array(0..=9);
    store.post(clpfd! { x + y #= 9 }).unwrap();
    with_job(&[], |job| {
        let mut solver = load(&store, job);
        solver.follow(&[1, 3], job).unwrap();
        assert_eq!((solver.level(), solver.vsids.as_ref().unwrap().saved(y)), (0, Some(6)));
    });
}

#[test]
fn the_heap_gives_the_candidates_by_their_decayed_activity() {
    let mut heap = super::heap::ActivityHeap::new(vec![0.0, 0.4, 0.3, 0.2, 0.1], 0.5);
    for index in [4, 4, 2] {
        heap.bump(index);
        heap.decay();
    }
    let order = std::iter::from_fn(|| heap.most_active().inspect(|_| heap.remove_most_active()));
    assert_eq!(Vec::from_iter(order), [2, 4, 1, 3, 0]);
}
