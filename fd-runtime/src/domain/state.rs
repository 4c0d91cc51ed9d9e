//! Integers that backtracking restores.

use alloc::vec::Vec;

/// An `i64` of a propagator's own that backtracking restores.
///
/// [`Model::state`](crate::Model::state) makes one; [`Context::get`](crate::Context::get) and
/// [`Context::set`](crate::Context::set) use it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State(u32);

/// A row of [`State`]s, made by [`Model::states`](crate::Model::states).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct States {
    first: u32,
    len: u32,
}

impl States {
    /// The state at `position`.
    ///
    /// # Panics
    ///
    /// If the row is not that long.
    #[inline]
    pub fn at(self, position: usize) -> State {
        assert!(position < self.len(), "no such state in this row");
        State(self.first + position as u32)
    }

    /// The number of states.
    #[inline]
    pub fn len(self) -> usize {
        self.len as usize
    }

    /// Whether the row has no state.
    pub fn is_empty(self) -> bool {
        self.len == 0
    }
}

#[derive(Clone, Copy)]
struct Cell {
    value: i64,
    /// The length of the trail just after this cell was last saved, or 0 if it never was.
    saved_at: u32,
}

/// An entry of the trail: the cell at `index`, as it was.
#[derive(Clone, Copy)]
struct Saved {
    value: i64,
    saved_at: u32,
    index: u32,
}

/// The values of all [`State`]s, with a trail of their own.
///
/// A cell is saved at its first change in each level. It has been saved in the current level
/// exactly when its `saved_at` is at least `level_start`.
#[derive(Clone, Default)]
pub(super) struct StateTable {
    cells: Vec<Cell>,
    trail: Vec<Saved>,
    /// One more than the length of the trail when the current level began. It is 0 outside any
    /// level, so that nothing is saved there.
    pub level_start: u32,
}

impl StateTable {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn values(&self) -> impl Iterator<Item = i64> + '_ {
        self.cells.iter().map(|cell| cell.value)
    }

    pub fn push(&mut self, values: impl Iterator<Item = i64>) -> States {
        let first = self.cells.len() as u32;
        // A new cell counts as never saved. Stamping it with `level_start` would be wrong, since
        // the next level has the same one if nothing is saved in between.
        self.cells.extend(values.map(|value| Cell { value, saved_at: 0 }));
        States { first, len: self.cells.len() as u32 - first }
    }

    pub fn truncate(&mut self, len: usize) {
        self.cells.truncate(len);
    }

    #[inline]
    pub fn get(&self, state: State) -> i64 {
        self.cells[state.0 as usize].value
    }

    #[inline]
    pub fn set(&mut self, state: State, value: i64) {
        let cell = &mut self.cells[state.0 as usize];
        if cell.saved_at < self.level_start {
            self.trail.push(Saved { value: cell.value, saved_at: cell.saved_at, index: state.0 });
            cell.saved_at = self.trail.len() as u32;
        }
        cell.value = value;
    }

    pub fn flip_unsaved(&mut self, state: State, bits: i64) {
        self.cells[state.0 as usize].value ^= bits;
    }

    #[inline]
    pub fn trail_len(&self) -> u32 {
        self.trail.len() as u32
    }

    #[inline]
    pub fn restore(&mut self, trail_len: u32) {
        for saved in self.trail[trail_len as usize..].iter().rev() {
            self.cells[saved.index as usize] =
                Cell { value: saved.value, saved_at: saved.saved_at };
        }
        self.trail.truncate(trail_len as usize);
    }
}
