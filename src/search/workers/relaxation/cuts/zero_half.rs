//! Zero-half cuts (Caprara and Fischetti, 1996): half the sum of some rows, rounded down. That cuts
//! if the rows are nearly tight, the constant of their sum is odd, and the coefficients of the
//! fractional columns are even. Such rows are found by Gaussian elimination modulo 2 (Koster,
//! Zymolka and Kutschka, 2009).

use fd_runtime::Error;

use super::super::lp::TOLERANCE;
use super::super::program::Row;
use super::Round;
use super::rounding::Knapsack;
use crate::support::bits::ones;
use crate::support::hash::{Map, Set};
use crate::support::sort::Sort;

/// The most rows and the most columns that are eliminated among, and the most cuts that are tried.
const MOST_LINES: usize = 2048;
const MOST_CUTS: usize = 100;
/// The slack of a sum of rows and the distances of its odd columns from their bounds may add up to
/// this much. At 1 it cuts nothing.
const MOST_WEIGHT: f64 = 0.95;

/// A sum of rows, modulo 2.
#[derive(Clone)]
struct Parity {
    /// A bit for each fractional column, and then one for each row.
    words: Vec<u64>,
    is_odd: bool,
    /// An upper bound.
    slack: f64,
}

fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(place, &word)| ones(word).map(move |bit| 64 * place + bit))
}

pub(super) fn separate(round: &mut Round, rows: &[&Row]) -> Result<(), Error> {
    let (bounds, point) = (&round.program.bounds, round.point);
    let nearer = |column: usize| {
        let (min, max) = bounds[column];
        if (max as f64 - point[column]) < point[column] - min as f64 { max } else { min }
    };
    let distances =
        (0..point.len()).map(|column| ((point[column] - nearer(column) as f64).abs(), column));
    let mut columns = Vec::from_iter(distances.filter(|own| own.0 > TOLERANCE));
    columns.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
    columns.truncate(MOST_LINES);
    let places = Map::from_iter(columns.iter().enumerate().map(|(place, own)| (own.1, place)));
    let mut rows = Vec::from_iter(
        rows.iter()
            .map(|&row| ((-row.value(point)).max(0.0), row))
            .filter(|own| own.0 < MOST_WEIGHT),
    );
    rows.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
    rows.truncate(MOST_LINES);
    let (width, mut sums) = (columns.len().div_ceil(64), Vec::new());
    for (number, &(slack, row)) in rows.iter().enumerate() {
        let mut sum = Parity {
            words: vec![0; width + rows.len().div_ceil(64)],
            is_odd: row.constant % 2 != 0,
            slack,
        };
        sum.words[width + number / 64] = 1 << (number % 64);
        for &(_, column) in row.terms.iter().filter(|term| term.0 % 2 != 0) {
            sum.is_odd ^= nearer(column) % 2 != 0;
            places.get(&column).inspect(|&place| sum.words[place / 64] |= 1 << (place % 64));
        }
        round.spend(8 * row.terms.len())?;
        sums.push(sum);
    }
    let (mut found, mut seen) = (Vec::new(), Set::default());
    let mut consider = |sum: &Parity| {
        let add = |weight: f64, place: usize| {
            Some(weight + columns[place].0).filter(|&weight| weight < MOST_WEIGHT)
        };
        let weight = members(&sum.words[..width])
            .try_fold(sum.slack, add)
            .filter(|&weight| weight < MOST_WEIGHT && sum.is_odd);
        if let Some(weight) = weight.filter(|_| seen.insert(sum.words[width..].to_vec())) {
            let parts =
                Vec::from_iter(members(&sum.words[width..]).map(|number| (1, rows[number].1)));
            found.push((weight + 1e-3 * parts.len() as f64, parts));
        }
    };
    sums.iter().for_each(&mut consider);
    for place in 0..columns.len() {
        let has_column = |sum: &Parity| sum.words[place / 64] >> (place % 64) & 1 == 1;
        let lightest = (0..sums.len())
            .filter(|&own| has_column(&sums[own]))
            .min_by(|&a, &b| sums[a].slack.total_cmp(&sums[b].slack));
        let Some(pivot) = lightest.map(|own| sums.remove(own)) else { continue };
        round.spend(4 * sums.len())?;
        for sum in sums.iter_mut().filter(|sum| has_column(sum)) {
            sum.words.iter_mut().zip(&pivot.words).for_each(|(own, other)| *own ^= other);
            (sum.is_odd, sum.slack) = (sum.is_odd ^ pivot.is_odd, sum.slack + pivot.slack);
            round.steps += 16 + sum.words.len();
            consider(sum);
        }
    }
    found.stable_sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, parts) in found.into_iter().take(MOST_CUTS) {
        round.spend(parts.iter().map(|part| 4 * part.1.terms.len()).sum())?;
        Knapsack::of_rows(round, &parts).offer_rounded(round, 2, usize::MAX);
    }
    Ok(())
}
