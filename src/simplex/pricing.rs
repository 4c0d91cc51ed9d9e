//! Chooses the variable that leaves the basis, by dual steepest edge.
//!
//! The merit of a basic variable is its squared infeasibility over its weight, which is the squared
//! norm of its row of the inverse (Forrest and Goldfarb, "Steepest-edge simplex algorithms for
//! linear programming", 1992). A list holds the places whose merit is above a bar, so that a sparse
//! pivot does not pay for all rows.

use super::lists::Term;

/// Rounding can take an updated weight to zero or below.
const SMALLEST_WEIGHT: f64 = 1e-4;

/// The variable at a place in the basis.
#[derive(Clone, Copy)]
pub(super) struct Basic {
    pub variable: usize,
    pub value: f64,
    /// Its bounds, widened by the tolerance.
    pub lower: f64,
    pub upper: f64,
    /// A weight that is not known starts at 1, and is put right when the place is first chosen.
    pub weight: f64,
}

impl Basic {
    pub fn new(variable: usize, weight: f64) -> Self {
        Self { variable, value: 0.0, lower: f64::NEG_INFINITY, upper: f64::INFINITY, weight }
    }

    /// The infeasibility squared, or a number that is not positive if there is none.
    #[inline]
    fn violation(&self) -> f64 {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        let excess = if below > above { below } else { above };
        excess * excess.abs()
    }
}

#[derive(Clone, Default)]
pub(super) struct Pricing {
    /// It has every place whose merit is above the bar, and perhaps others.
    listed: Vec<usize>,
    is_listed: Vec<bool>,
    bar: f64,
    pub work: usize,
}

impl Pricing {
    /// The length that the list is cut to. It weighs the search of the list against that of all rows.
    fn short_length(basis: &[Basic]) -> usize {
        50 + basis.len().isqrt()
    }

    /// Makes the list anew.
    pub fn reset(&mut self, basis: &[Basic]) {
        self.is_listed.clear();
        self.is_listed.resize(basis.len(), false);
        let violated = basis.iter().enumerate().filter(|(_, basic)| basic.violation() > 0.0);
        let mut merits = Vec::from_iter(
            violated.map(|(place, basic)| (place, basic.violation() / basic.weight)),
        );
        let length = Self::short_length(basis);
        self.work += 3 * basis.len() + 10 * merits.len();
        self.bar = 0.0;
        if merits.len() > 4 * length {
            self.bar = merits.select_nth_unstable_by(length, |a, b| b.1.total_cmp(&a.1)).1.1;
            merits.truncate(length);
        }
        self.listed.clear();
        self.listed.extend(merits.iter().map(|merit| merit.0));
        self.listed.iter().for_each(|&place| self.is_listed[place] = true);
    }

    /// Must be called when anything at a place has changed.
    #[inline]
    pub fn notice(&mut self, place: usize, basic: &Basic) {
        if (basic.violation() > self.bar * basic.weight) & !self.is_listed[place] {
            self.is_listed[place] = true;
            self.listed.push(place);
        }
    }

    /// The place with the greatest merit, or `None` if the basis is primal feasible.
    pub fn choose(&mut self, basis: &[Basic]) -> Option<usize> {
        // A long list is cut only if the pivots are sparse, as dense ones would fill it again at once.
        if self.listed.len() > (8 * Self::short_length(basis)).max(basis.len() / 8) {
            self.reset(basis);
        }
        self.search(basis).or_else(|| {
            (self.bar > 0.0).then(|| self.reset(basis))?;
            self.search(basis)
        })
    }

    fn search(&mut self, basis: &[Basic]) -> Option<usize> {
        let (mut best, mut most, mut kept) = (None, 0.0, 0);
        self.work += 4 * self.listed.len();
        for position in 0..self.listed.len() {
            let place = self.listed[position];
            let (violation, weight) = (basis[place].violation(), basis[place].weight);
            // Half the bar keeps the places that tie with it, however their merits were rounded.
            let stays = violation > 0.5 * self.bar * weight;
            (self.listed[kept], self.is_listed[place]) = (place, stays);
            kept += usize::from(stays);
            if violation > most * weight && stays {
                (best, most) = (Some(place), violation / weight);
            }
        }
        self.listed.truncate(kept);
        best
    }

    /// Moves the basic variables against a `column` by `step`.
    pub fn shift(&mut self, basis: &mut [Basic], column: &[Term], step: f64) {
        for &(place, entry) in column {
            basis[place].value -= step * entry;
            self.notice(place, &basis[place]);
        }
        self.work += 5 * column.len();
    }

    /// Updates the weights for a `pivot` at `place` of the entering `column`. For each entry of
    /// that, `products` has the product of its row of the inverse with the leaving one.
    pub fn update_weights(
        &mut self,
        basis: &mut [Basic],
        (place, pivot): Term,
        column: &[Term],
        products: &[f64],
    ) {
        let (weight, factor) = (basis[place].weight / (pivot * pivot), 2.0 / pivot);
        for (&(other, entry), product) in column.iter().zip(products) {
            let new = basis[other].weight + entry * (entry * weight - factor * product);
            basis[other].weight = if new > SMALLEST_WEIGHT { new } else { SMALLEST_WEIGHT };
        }
        basis[place].weight = weight.max(SMALLEST_WEIGHT);
        self.work += 3 * column.len();
    }
}
