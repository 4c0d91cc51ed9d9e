//! The sudoku example as a WebAssembly module. Only numbers cross to the page, so it needs no glue.
//!
//! `no_mangle` is unsafe only where two symbols share a name, and nothing else has these.

#[path = "../../sudoku/model.rs"]
mod model;

use std::cell::RefCell;

thread_local! {
    static GRID: RefCell<model::Grid> = const { RefCell::new([0; 81]) };
}

/// Writes a digit into a cell, or 0 for none.
#[unsafe(no_mangle)]
pub extern "C" fn sudoku_set(cell: usize, digit: u8) {
    GRID.with_borrow_mut(|grid| grid[cell] = digit);
}

/// The digit in a cell, or 0 for none.
#[unsafe(no_mangle)]
pub extern "C" fn sudoku_get(cell: usize) -> u8 {
    GRID.with_borrow(|grid| grid[cell])
}

/// Fills the grid if it can. Gives the number of solutions, up to 2, or -1 after an error.
#[unsafe(no_mangle)]
pub extern "C" fn sudoku_solve() -> i32 {
    let Ok(solutions) = GRID.with_borrow(model::solve) else { return -1 };
    if let Some(&first) = solutions.first() {
        GRID.set(first);
    }
    solutions.len() as i32
}
