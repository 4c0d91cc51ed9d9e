//! Numbering values that may lie far apart.

use std::ops::Deref;
use std::sync::Arc;

/// Distinct values, ascending. The rank of each is its position.
#[derive(Clone)]
pub(crate) struct Ranks(Arc<[i64]>);

impl Ranks {
    pub fn new(values: impl IntoIterator<Item = i64>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_unstable();
        values.dedup();
        Self(values.into())
    }

    /// The position of `value`. Requires that it is one of the values.
    #[inline]
    pub fn rank(&self, value: i64) -> usize {
        debug_assert!(self.0.binary_search(&value).is_ok());
        self.0.partition_point(|&other| other < value)
    }
}

impl Deref for Ranks {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        &self.0
    }
}
