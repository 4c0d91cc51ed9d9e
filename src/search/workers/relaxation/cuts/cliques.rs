//! Clique cuts (Atamtürk, Nemhauser and Savelsbergh, 2000). Two *literals*, which are 0/1 columns
//! or their complements, conflict if some row keeps them from both being 1. Of literals that all
//! conflict with each other, at most one is 1.

use fd_runtime::{Context, Error};

use super::super::lp::TOLERANCE;
use super::super::program::{Affine, Program, Sum};
use super::{LEAST_VIOLATION, Round};
use crate::support::sort::Sort;

/// The most literals among which cliques are looked for, and the most steps of extending those with others.
const MOST_LITERALS: usize = 1500;
const MOST_STEPS: usize = 1 << 23;

/// A literal is twice the number of its column, plus 1 for the complement.
pub(super) struct ConflictGraph {
    /// The largest clique of each row.
    cliques: Vec<Vec<u32>>,
    /// Each literal with each of its cliques, ascending.
    memberships: Vec<(u32, u32)>,
}

impl ConflictGraph {
    pub fn new(program: &Program, cx: &Context) -> Result<Self, Error> {
        let (mut cliques, mut memberships) = (Vec::new(), Vec::new());
        for (row, &sign) in program.rows[..program.first_cut]
            .iter()
            .flat_map(|row| row.signs().iter().map(move |sign| (row, sign)))
        {
            cx.poll(32 * row.terms.len())?;
            let capacity = -program.least(row, sign);
            let binary = row.terms.iter().filter(|term| program.is_binary(term.1));
            let weights = binary.map(|&(c, column)| {
                (i128::from(c.abs()), 2 * column as u32 + u32::from(sign * c < 0))
            });
            let (mut heavy, light): (Vec<_>, Vec<_>) =
                weights.partition(|own| 2 * own.0 > capacity);
            let least = heavy.iter().map(|own| own.0).min().unwrap_or(0);
            heavy.extend(light.into_iter().max().filter(|own| own.0 + least > capacity));
            if heavy.len() > 1 {
                memberships.extend(heavy.iter().map(|own| (own.1, cliques.len() as u32)));
                cliques.push(heavy.iter().map(|own| own.1).collect());
            }
        }
        memberships.sort_unstable();
        Ok(Self { cliques, memberships })
    }

    fn cliques_of(&self, literal: u32) -> impl Iterator<Item = usize> {
        let rest = &self.memberships[self.memberships.partition_point(|own| own.0 < literal)..];
        rest.iter().take_while(move |own| own.0 == literal).map(|own| own.1 as usize)
    }

    fn neighbours(&self, literal: u32) -> impl Iterator<Item = u32> {
        self.cliques_of(literal)
            .flat_map(|clique| &self.cliques[clique])
            .copied()
            .filter(move |&other| other != literal)
    }

    /// Grows a clique from each fractional literal, by the greatest values first.
    pub fn separate(&self, round: &mut Round) -> Result<(), Error> {
        let (program, point) = (round.program, round.point);
        let truth = |literal: u32| {
            let (own, (min, max)) =
                (Affine::of(literal as usize / 2), program.bounds[literal as usize / 2]);
            if literal.is_multiple_of(2) { own.scaled(1, -min) } else { own.scaled(-1, max) }
        };
        let literals =
            (0..2 * point.len() as u32).map(|literal| (truth(literal).at(point), literal));
        let mut literals = Vec::from_iter(literals.filter(|own| {
            own.0 > TOLERANCE && own.0 < 1.0 - TOLERANCE && self.cliques_of(own.1).next().is_some()
        }));
        literals.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        literals.truncate(MOST_LITERALS);
        let (count, mut members) = (literals.len(), Vec::new());
        for (place, own) in literals.iter().enumerate() {
            members.extend(self.cliques_of(own.1).map(|clique| (clique, place)));
        }
        members.sort_unstable();
        let mut conflicts = vec![false; count * count];
        for clique in members.chunk_by(|a, b| a.0 == b.0) {
            round.spend(clique.len() * clique.len())?;
            clique
                .iter()
                .for_each(|a| clique.iter().for_each(|b| conflicts[a.1 * count + b.1] = a != b));
        }
        let (mut is_covered, mut stamps, mut stamp, end) =
            (vec![false; count], vec![0; 2 * point.len()], 0, round.steps + MOST_STEPS);
        for seed in 0..count {
            let mut clique = vec![seed];
            for other in
                (0..count).filter(|&other| conflicts[seed * count + other] && !is_covered[seed])
            {
                clique.extend(
                    clique.iter().all(|&own| conflicts[own * count + other]).then_some(other),
                );
            }
            round.spend(2 * count)?;
            if clique.iter().map(|&own| literals[own].0).sum::<f64>() < 1.0 + 10.0 * LEAST_VIOLATION
            {
                continue;
            }
            // The literals at 0 add nothing now, but keep the next solution from escaping to them.
            let (mut sum, mut candidates) =
                (Sum::new(-1), Vec::from_iter(self.neighbours(literals[seed].1)));
            let mut waiting = Vec::from_iter(clique.iter().map(|&own| literals[own].1));
            while let Some(literal) = waiting.pop().or_else(|| candidates.pop()) {
                sum.add(1, truth(literal));
                stamp += 1;
                let steps = self
                    .neighbours(literal)
                    .take_while(|_| round.steps < end)
                    .map(|other| stamps[other as usize] = stamp)
                    .count();
                candidates.retain(|&other| stamps[other as usize] == stamp);
                round.spend(steps + candidates.len())?;
            }
            clique.iter().for_each(|&own| is_covered[own] = true);
            round.offer(sum);
        }
        Ok(())
    }
}
