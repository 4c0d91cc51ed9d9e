//! Snapshots of expansions, and random input.
