//! The rules of sudoku.

use clpfd::prelude::*;

/// The cells row by row, with 0 for an empty one.
pub type Grid = [u8; 81];

/// Up to two solutions, which is enough to tell whether there is just one.
pub fn solve(clues: &Grid) -> Result<Vec<Grid>, Error> {
    let mut store = Store::new();
    let cells = clues.map(i64::from).map(|n| store.var(if n == 0 { 1..=9 } else { n..=n }));
    let units = (0..9).flat_map(|i| {
        let corner = 27 * (i / 3) + 3 * (i % 3);
        let row = all_distinct(&cells[9 * i..][..9]);
        let column = all_distinct(cells[i..].iter().step_by(9));
        let block = all_distinct((0..9).map(|j| cells[corner + 9 * (j / 3) + j % 3]));
        [row, column, block]
    });
    match store.post(all_of(units)) {
        Err(Error::Inconsistent) => return Ok(Vec::new()),
        posted => posted?,
    }
    let solutions = store.labeling(&cells).select(Select::FirstFail).iter().take(2);
    solutions.map(|found| found.map(|solution| cells.map(|x| solution[x] as u8))).collect()
}
