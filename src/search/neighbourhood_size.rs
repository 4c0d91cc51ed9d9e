//! How large the neighbourhoods of a large-neighbourhood search are.

use crate::parameters::Parameters;

/// The size is steered so that half of the searches reach their limit.
#[derive(Clone, Copy)]
pub(super) struct AdaptiveSize {
    /// The share of the variables that are set free.
    pub free_share: f64,
    adaptations: u32,
}

impl AdaptiveSize {
    pub fn new(parameters: &Parameters) -> Self {
        Self { free_share: parameters.first_free_share, adaptations: 0 }
    }

    /// Learns from a search that found nothing better: it reached its limit, or else it showed that
    /// there is nothing. The steps get smaller with time, down to a tenth of the distance to the
    /// nearer of 0 and 1.
    pub fn adapt(&mut self, has_reached_limit: bool) {
        self.adaptations = self.adaptations.saturating_add(1);
        let factor = 1.0 + (1.0 / (f64::from(self.adaptations) + 3.0).sqrt()).max(0.1);
        let (free, kept) = (self.free_share, 1.0 - self.free_share);
        let share = if has_reached_limit {
            (free / factor).max(1.0 - kept * factor)
        } else {
            (free * factor).min(1.0 - kept / factor)
        };
        self.free_share = share.clamp(1e-4, 1.0 - 1e-9);
    }
}

/// The neighbourhoods of `Labeling::lns`. Their limit doubles now and then, so they grow to the
/// whole problem in the end, and the optimum is proven.
pub(super) struct GrowingNeighbourhoods {
    pub size: AdaptiveSize,
    failures: u64,
    rounds: u64,
}

impl GrowingNeighbourhoods {
    pub fn new(failures: u64, parameters: &Parameters) -> Self {
        Self { size: AdaptiveSize::new(parameters), failures: failures.max(1), rounds: 0 }
    }

    /// The failures that the search of the next one may take.
    pub fn next_failures(&mut self, parameters: &Parameters) -> u64 {
        if self.rounds > 0 && self.rounds.is_multiple_of(parameters.lns_doubling) {
            self.failures = self.failures.saturating_mul(2);
        }
        self.rounds += 1;
        self.failures
    }
}
