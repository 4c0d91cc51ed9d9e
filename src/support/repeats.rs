//! Whether a list has an item twice.

use crate::support::sort::Sort;

pub(crate) fn has_repeats<T: Ord>(items: impl IntoIterator<Item = T>) -> bool {
    let mut items = Vec::from_iter(items);
    items.stable_sort();
    items.windows(2).any(|pair| pair[0] == pair[1])
}
