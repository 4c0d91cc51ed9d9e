//! Checks a tour without the solver.

use super::tsplib::Cities;

/// The length of the tour in which each city has this successor, if they make one.
pub fn length(Cities { distances, .. }: &Cities, next: &[i64]) -> Result<i64, String> {
    let (mut at, mut length) = (0, 0);
    for legs in 1..=distances.len() {
        let to = next[at] as usize;
        length += distances[at].get(to).ok_or("a successor is no city")?;
        if (to == 0) != (legs == distances.len()) {
            return Err("the successors make no tour of all the cities".to_owned());
        }
        at = to;
    }
    Ok(length)
}
