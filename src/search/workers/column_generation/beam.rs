//! Beam search for a path through a diagram that keeps to the resources. It keeps the best few
//! partial paths of each layer.

use super::diagram::Arc;
use super::pricing::{Pattern, Pricer};
use crate::support::hash::Set;

/// A partial path.
#[derive(Clone, Copy)]
struct Path {
    /// Its price with the multipliers of the resources, and the shortest way on.
    rank: f64,
    /// The place of the path that it extends, and by which arc.
    parent: u32,
    arc: Arc,
}

impl Pricer {
    /// Each label has a true price and a `relaxed` one, and each node the shortest way `onward` by
    /// the latter.
    pub fn beam(
        &mut self,
        prices: &[f64],
        relaxed: &[f64],
        onward: &[f64],
        width: usize,
    ) -> Option<Pattern> {
        let count = self.resources.len();
        // All the paths that have been kept, with the price of each and what it has used.
        let mut paths = vec![Path { rank: onward[0], parent: 0, arc: Arc { to: 0, label: 0 } }];
        let (mut totals, mut uses) = (vec![0.0], vec![0; count]);
        let (mut first, mut candidates, mut seen) = (0, Vec::new(), Set::default());
        for _ in &self.stages {
            for (parent, path) in paths.iter().enumerate().skip(first) {
                let so_far = path.rank - onward[path.arc.to as usize];
                let extended = |&arc: &Arc| Path {
                    rank: so_far + relaxed[arc.label as usize] + onward[arc.to as usize],
                    parent: parent as u32,
                    arc,
                };
                candidates.extend(
                    self.arcs_of(path.arc.to as usize)
                        .iter()
                        .map(extended)
                        .filter(|path| path.rank < f64::INFINITY),
                );
            }
            first = paths.len();
            self.steps += 6 * candidates.len() as u64;
            // Only as many are sorted as are likely to be needed.
            let mut rest = &mut candidates[..];
            while paths.len() < first + width && !rest.is_empty() {
                let (batch, by_rank) =
                    ((2 * width).min(rest.len()), |a: &Path, b: &Path| a.rank.total_cmp(&b.rank));
                rest.select_nth_unstable_by(batch - 1, by_rank);
                let best;
                (best, rest) = rest.split_at_mut(batch);
                best.sort_unstable_by(by_rank);
                self.steps += (batch * (16 + count)) as u64;
                for &path in best.iter() {
                    if paths.len() < first + width
                        && self.key(path, &uses).is_some_and(|key| seen.insert(key))
                    {
                        let (start, label) = (uses.len(), path.arc.label as usize);
                        uses.extend_from_within(
                            path.parent as usize * count..(path.parent as usize + 1) * count,
                        );
                        uses[start..]
                            .iter_mut()
                            .zip(&self.labels[label].uses)
                            .for_each(|(sum, used)| *sum += used);
                        totals.push(totals[path.parent as usize] + prices[label]);
                        paths.push(path);
                    }
                }
            }
            candidates.clear();
            seen.clear();
        }
        let last = (first..paths.len()).min_by(|&a, &b| totals[a].total_cmp(&totals[b]))?;
        let backward =
            std::iter::successors(Some(paths[last]), |path| Some(paths[path.parent as usize]));
        let mut labels =
            Vec::from_iter(backward.take(self.stages.len()).map(|path| path.arc.label));
        labels.reverse();
        Some(self.pattern(labels))
    }

    /// A hash of the node that a path ends at and of what it has used, or `None` if some resource
    /// must then miss its limits.
    #[inline]
    fn key(&self, Path { parent, arc, .. }: Path, uses: &[i64]) -> Option<u64> {
        let count = self.resources.len();
        let used = uses[parent as usize * count..][..count]
            .iter()
            .zip(&self.labels[arc.label as usize].uses)
            .map(|(sum, used)| sum + used);
        let mut all = self.resources.iter().zip(used).zip(&self.rests[arc.to as usize * count..]);
        all.try_fold(u64::from(arc.to), |key, ((own, used), &(least, most))| {
            (used + least <= own.most && used + most >= own.least)
                .then(|| key.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(used as u64))
        })
    }
}
