//! Random programs, each result checked by its own certificate.

use super::lists::Term;
use super::lu::Lu;
use super::matrix::Matrix;
use super::perturbation::scatter;
use super::{Simplex, Status};

const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-5;

struct Random(u64);

impl Random {
    fn new(seed: u64) -> Self {
        Self(seed << 32)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0 += 1;
        (scatter(self.0) * limit as f64) as usize
    }

    fn between(&mut self, least: i32, most: i32) -> f64 {
        f64::from(least) + self.below((most - least + 1) as usize) as f64
    }
}

#[derive(Clone)]
struct Row {
    terms: Vec<Term>,
    bounds: (f64, f64),
}

#[derive(Clone)]
struct Program {
    costs: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    rows: Vec<Row>,
    /// A point that most rows are made to admit.
    point: Vec<f64>,
}

/// The least value of a term. A coefficient that is only noise does not meet a huge bound.
fn least(coefficient: f64, (lower, upper): (f64, f64)) -> f64 {
    let bound = if coefficient > 0.0 { lower } else { upper };
    if coefficient.abs() < 1e-7 && bound.abs() > 1e9 { 0.0 } else { coefficient * bound }
}

fn assert_close(one: f64, other: f64) {
    assert!((one - other).abs() <= TOLERANCE + 1e-7 * one.abs(), "{one} is not {other}");
}

impl Program {
    fn random(random: &mut Random, size: usize) -> Self {
        let point = Vec::from_iter((0..1 + random.below(size)).map(|_| random.between(-3, 3)));
        let costs = point.iter().map(|_| random.between(-4, 4)).collect();
        let around = |&at: &f64| (at - random.between(0, 3), at + random.between(0, 3));
        let bounds = point.iter().map(around).collect();
        let mut program = Self { costs, bounds, rows: Vec::new(), point };
        (0..random.below(size)).for_each(|_| program.add_row(random));
        program
    }

    fn add_row(&mut self, random: &mut Random) {
        let (length, largest) = (random.below(7), [1, 5, 60][random.below(3)]);
        let term = |_| (random.below(self.costs.len()), random.between(-largest, largest));
        let terms = Vec::from_iter((0..length).map(term));
        let mut at: f64 = terms.iter().map(|term| term.1 * self.point[term.0]).sum();
        at += if random.below(30) == 0 { random.between(-9, 9) } else { 0.0 };
        let (lower, upper) = (at - random.between(0, 2), at + random.between(0, 2));
        let kinds = [(at, at), (lower, upper), (lower, INFINITY), (-INFINITY, upper)];
        self.rows.push(Row { terms, bounds: kinds[random.below(4)] });
    }

    fn load(&self) -> Simplex {
        let mut simplex = Simplex::new(&self.costs);
        for (column, &(lower, upper)) in self.bounds.iter().enumerate() {
            simplex.set_bounds(column, lower, upper);
        }
        for row in &self.rows {
            simplex.add_row(&row.terms, row.bounds.0, row.bounds.1);
        }
        simplex
    }

    /// By column: its coefficient in a sum of rows.
    fn combine(&self, multipliers: &[Term]) -> Vec<f64> {
        let mut sum = vec![0.0; self.costs.len()];
        for &(row, multiplier) in multipliers {
            self.rows[row].terms.iter().for_each(|term| sum[term.0] += multiplier * term.1);
        }
        sum
    }

    /// The bound that multipliers prove for the costs times `weight`.
    fn bound(&self, multipliers: &[Term], weight: f64) -> f64 {
        let sum = self.combine(multipliers);
        let of_column = |at: usize| least(weight * self.costs[at] - sum[at], self.bounds[at]);
        let of_rows = multipliers.iter().map(|&(row, value)| least(value, self.rows[row].bounds));
        of_rows.chain((0..sum.len()).map(of_column)).sum()
    }

    /// Solves, and checks the certificate. Values that cost what the duals prove are complementary to them.
    fn solve(&self, simplex: &mut Simplex, cutoff: f64) -> Status {
        let status = simplex.solve(cutoff, u64::MAX);
        let duals = Vec::from_iter(simplex.duals().enumerate());
        let is_within = |value: f64, (lower, upper): (f64, f64)| {
            lower - TOLERANCE <= value && value <= upper + TOLERANCE
        };
        let evaluate =
            |terms: &[Term]| terms.iter().map(|term| term.1 * simplex.value(term.0)).sum::<f64>();
        match status {
            Status::Optimal => {
                for (column, sum) in self.combine(&duals).into_iter().enumerate() {
                    assert!(is_within(simplex.value(column), self.bounds[column]));
                    assert_close(simplex.reduced_cost(column), self.costs[column] - sum);
                }
                for (number, row) in self.rows.iter().enumerate() {
                    assert_close(simplex.activity(number), evaluate(&row.terms));
                    assert!(is_within(simplex.activity(number), row.bounds));
                }
                let costs = Vec::from_iter(self.costs.iter().copied().enumerate());
                assert_close(simplex.objective(), evaluate(&costs));
                assert_close(simplex.objective(), self.bound(&duals, 1.0));
            }
            Status::Infeasible => assert!(self.bound(simplex.ray(), 0.0) > 0.0),
            Status::Cutoff => assert!(self.bound(&duals, 1.0) > cutoff - TOLERANCE),
            Status::Limit | Status::Failed => panic!("{status:?}"),
        }
        status
    }
}

#[test]
fn random_programs_prove_their_results() {
    let mut optimal = 0;
    for seed in 0..2000 {
        let program =
            Program::random(&mut Random::new(seed), if seed % 20 == 0 { 150 } else { 25 });
        optimal += u32::from(program.solve(&mut program.load(), INFINITY) == Status::Optimal);
    }
    assert!((1000..1900).contains(&optimal), "{optimal}");
}

#[test]
fn bounds_may_be_huge_or_missing() {
    for seed in 0..1000 {
        let mut random = Random::new(seed);
        let mut program = Program::random(&mut random, 20);
        for (column, bounds) in program.bounds.iter_mut().enumerate() {
            let far = [1e15, INFINITY][random.below(2)];
            program.rows.push(Row { terms: vec![(column, 1.0)], bounds: *bounds });
            *bounds = [(-far, far), (bounds.0, far), (-far, bounds.1)][random.below(3)];
        }
        program.solve(&mut program.load(), INFINITY);
    }
}

#[test]
fn a_huge_bound_is_used_if_nothing_else_holds_the_objective() {
    let mut simplex = Simplex::new(&[-1.0, 0.0]);
    (0..2).for_each(|column| simplex.set_bounds(column, 0.0, 1e15));
    simplex.add_row(&[(0, 2.0), (1, -1.0)], -INFINITY, 0.0);
    assert_eq!(simplex.solve(INFINITY, u64::MAX), Status::Optimal);
    assert_eq!(simplex.objective(), -5e14);
    (0..2).for_each(|column| simplex.set_bounds(column, 0.0, INFINITY));
    assert_eq!(simplex.solve(INFINITY, u64::MAX), Status::Failed);
}

#[test]
fn a_warm_start_agrees_with_a_cold_one_after_any_changes() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mut program = Program::random(&mut random, 30);
        let mut simplex = program.load();
        let mut saved = simplex.basis();
        for _ in 0..40 {
            for _ in 0..=random.below(4) {
                change(&mut program, &mut simplex, &mut saved, &mut random);
            }
            let mut cold = program.load();
            let status = program.solve(&mut cold, INFINITY);
            let cutoff = cold.objective() - random.between(0, 3) - 0.5;
            if status == Status::Optimal && random.below(4) == 0 {
                assert_eq!(program.solve(&mut simplex, cutoff), Status::Cutoff);
            } else {
                assert_eq!(program.solve(&mut simplex, INFINITY), status);
            }
        }
    }
}

fn change(
    program: &mut Program,
    simplex: &mut Simplex,
    saved: &mut super::Basis,
    random: &mut Random,
) {
    let column = random.below(program.costs.len());
    match random.below(12) {
        0 | 1 => {
            program.add_row(random);
            let Row { terms, bounds } = &program.rows[program.rows.len() - 1];
            simplex.add_row(terms, bounds.0, bounds.1);
        }
        2 => {
            let mut dropped = Vec::new();
            simplex.retain_rows(|row| {
                dropped.extend((random.below(4) == 0).then_some(row));
                dropped.last() != Some(&row)
            });
            dropped.iter().rev().for_each(|&row| drop(program.rows.remove(row)));
        }
        3 => {
            program.costs[column] = random.between(-9, 9);
            simplex.set_costs(&program.costs);
        }
        4 => *saved = simplex.basis(),
        5 => simplex.set_basis(saved),
        6 => _ = simplex.solve(INFINITY, 0),
        _ => {
            let lower = program.point[column] - random.between(0, 2);
            program.bounds[column] = (lower, lower + random.between(0, 4));
            simplex.set_bounds(column, lower, program.bounds[column].1);
        }
    }
}

/// An assignment problem with many equal costs, which is both primal and dual degenerate.
fn assignment(random: &mut Random, size: usize) -> Program {
    let line = |start: usize, stride: usize| Row {
        terms: (0..size).map(|at| (start + at * stride, 1.0)).collect(),
        bounds: (1.0, 1.0),
    };
    Program {
        costs: (0..size * size).map(|_| random.between(0, 2)).collect(),
        bounds: vec![(0.0, 1.0); size * size],
        rows: (0..size).flat_map(|at| [line(at * size, 1), line(at, size)]).collect(),
        point: Vec::new(),
    }
}

#[test]
fn degenerate_programs_do_not_stall() {
    for size in 1..50 {
        let program = assignment(&mut Random::new(size as u64), size);
        let mut simplex = program.load();
        assert_eq!(program.solve(&mut simplex, INFINITY), Status::Optimal);
        assert!(simplex.pivots <= 20 * size as u64, "{}", simplex.pivots);
    }
}

#[test]
fn breaks_change_nothing() {
    for seed in 0..50 {
        let program = Program::random(&mut Random::new(seed), 200);
        let (mut whole, mut broken) = (program.load(), program.load());
        whole.solve(INFINITY, u64::MAX);
        while broken.solve(INFINITY, 0) == Status::Limit {}
        assert_eq!((whole.pivots, whole.objective()), (broken.pivots, broken.objective()));
    }
}

#[test]
fn returning_to_an_optimal_basis_takes_no_pivot() {
    let program = assignment(&mut Random::new(1), 20);
    let mut simplex = program.load();
    program.solve(&mut simplex, INFINITY);
    let basis = simplex.basis();
    for column in 0..50 {
        simplex.set_bounds(column, 1.0, 1.0);
        simplex.solve(INFINITY, u64::MAX);
        simplex.set_bounds(column, 0.0, 1.0);
        simplex.set_basis(&basis);
        let pivots = simplex.pivots;
        assert_eq!(program.solve(&mut simplex, INFINITY), Status::Optimal);
        assert_eq!(simplex.pivots, pivots);
    }
}

#[test]
fn a_tableau_row_has_one_basic_column() {
    for seed in 0..200 {
        let program = Program::random(&mut Random::new(seed), 40);
        let mut simplex = program.load();
        program.solve(&mut simplex, INFINITY);
        let basic = Vec::from_iter((0..program.costs.len()).filter(|&at| simplex.is_basic(at)));
        for &column in &basic {
            let sum = program.combine(&simplex.tableau_multipliers(column));
            basic.iter().for_each(|&other| assert_close(sum[other], f64::from(other == column)));
        }
    }
}

#[test]
fn wild_magnitudes_end_without_a_panic() {
    let mut failed = 0;
    for seed in 0..2000 {
        let mut random = Random::new(seed);
        let mut program = Program::random(&mut random, 25);
        let mut magnify = |value: &mut f64| {
            *value *= if random.below(3) == 0 { 10f64.powi(random.below(15) as i32) } else { 1.0 };
        };
        program.costs.iter_mut().for_each(&mut magnify);
        for bounds in &mut program.bounds {
            let mut width = bounds.1 - bounds.0;
            magnify(&mut width);
            bounds.1 = bounds.0 + width;
        }
        for row in &mut program.rows {
            for (column, value) in &mut row.terms {
                let old = *value;
                magnify(value);
                let shift = (*value - old) * program.point[*column];
                row.bounds = (row.bounds.0 + shift, row.bounds.1 + shift);
            }
        }
        let mut simplex = program.load();
        let status = simplex.solve(INFINITY, 1_000_000_000);
        assert!(status != Status::Limit && simplex.duals().all(f64::is_finite));
        failed += u32::from(status == Status::Failed);
    }
    assert!(failed < 100, "{failed}");
}

#[test]
fn the_factors_invert_the_basis_through_repairs_and_updates() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let size = 1 + random.below(40);
        let (mut matrix, mut lu) = (Matrix::new(2 * size), Lu::default());
        for _ in 0..size {
            let term = |_| (random.below(2 * size), random.between(-3, 3));
            matrix.add_row(&Vec::from_iter((0..10).map(term)));
        }
        matrix.link();
        let mut basis = Vec::from_iter(0..size);
        for (place, row) in lu.factorize(&matrix, basis.clone(), 0.1) {
            basis[place] = 2 * size + row;
        }
        assert!(lu.factorize(&matrix, basis.clone(), 0.1).is_empty());
        let (first, mut column, mut row) = (basis.clone(), Vec::new(), Vec::new());
        for round in 0..40 {
            if round == 25 {
                basis.clone_from(&first);
                assert!(lu.rewind(&basis));
            }
            let (entering, place) = (random.below(3 * size), random.below(size));
            let (mut residual, mut dense_row) = (vec![0.0; size], vec![0.0; size]);
            lu.load(&matrix, entering, 1.0);
            lu.ftran(true, &mut column);
            let terms = column.iter().map(|&(place, value)| (basis[place], value));
            for (variable, factor) in terms.chain([(entering, -1.0)]) {
                matrix.for_variable(variable, |row, value| residual[row] += factor * value);
            }
            residual.iter().for_each(|&value| assert_close(value, 0.0));
            lu.btran(&[(place, 1.0)], &mut row);
            row.iter().for_each(|term| dense_row[term.0] = term.1);
            for (other, &variable) in basis.iter().enumerate() {
                let mut product = 0.0;
                matrix.for_variable(variable, |row, value| product += dense_row[row] * value);
                assert_close(product, f64::from(other == place));
            }
            if let Some(term) = column.iter().find(|term| term.0 == place && term.1.abs() > 0.1) {
                lu.update(place, term.1);
                basis[place] = entering;
            }
        }
    }
}
