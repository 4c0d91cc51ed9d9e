//! The global constraints, against brute force.

mod counting;
mod distinct;
mod lookup;

use clpfd::{MAX_VALUE, MIN_VALUE};

/// Values at both ends of the integers, and one between.
const EXTREMES: [i64; 5] = [MIN_VALUE, MIN_VALUE + 1, 0, MAX_VALUE - 1, MAX_VALUE];

/// Values that need a bitmap, and values that need a list of intervals.
const SPREAD: [[i64; 4]; 2] = [[-70, 0, 1, 200], [-9000, 0, 1, 70_000]];
