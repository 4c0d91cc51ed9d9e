//! Sorting lists that were sorted a moment ago.

use crate::support::sort::Sort;

/// An insertion sort that gives up for a general one: O(n) if few items have moved, and O(n log n)
/// at worst.
#[inline]
pub(crate) fn sort_nearly_sorted<T: Copy, K: Ord>(items: &mut [T], key: impl Fn(T) -> K) {
    let mut moves_left = 8 * items.len();
    for next in 1..items.len() {
        let (item, mut position) = (items[next], next);
        let own = key(item);
        while position > 0 && key(items[position - 1]) > own {
            items[position] = items[position - 1];
            position -= 1;
        }
        items[position] = item;
        match moves_left.checked_sub(next - position) {
            Some(left) => moves_left = left,
            None => return items.stable_sort_by_key(|&item| key(item)),
        }
    }
}
