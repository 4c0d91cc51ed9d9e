//! A list of integers to look up, held once however many lookups there are.

use std::cell::RefCell;
use std::ops::Deref;
use std::sync::{Arc, OnceLock, Weak};

use crate::constraints::global::support::Ranks;
use crate::support::sort::Sort;

/// How many different lists the lookups of one loop may alternate between.
const REMEMBERED: usize = 16;

thread_local! {
    /// The lists of the latest lookups, the latest last.
    static RECENT: RefCell<Vec<Weak<List>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone)]
pub(crate) struct Constants(Arc<List>);

pub(crate) struct List {
    pub sorted: Ranks,
    /// The rank of each item.
    pub ranks: Box<[u32]>,
    /// The positions, ascending by their items. Only explanations need them.
    by_item: OnceLock<Box<[u32]>>,
}

impl Constants {
    /// The list of these items, shared with a recent lookup if that had the same.
    #[inline]
    pub fn shared(items: Vec<i64>) -> Self {
        let is_same = |list: &Arc<List>| {
            list.ranks.len() == items.len()
                && items.iter().zip(0..).all(|(&v, at)| list.at(at) == v)
        };
        RECENT.with_borrow_mut(|recent| {
            if let Some(list) = recent.iter().rev().filter_map(Weak::upgrade).find(is_same) {
                return Self(list);
            }
            let sorted = Ranks::new(items.iter().copied());
            let ranks = items.iter().map(|&item| sorted.rank(item) as u32).collect();
            let list = Arc::new(List { sorted, ranks, by_item: OnceLock::new() });
            if recent.len() == REMEMBERED {
                recent.remove(0);
            }
            recent.push(Arc::downgrade(&list));
            Self(list)
        })
    }
}

impl List {
    pub fn items(&self) -> impl ExactSizeIterator<Item = i64> + Clone {
        self.ranks.iter().map(|&rank| self.sorted[rank as usize])
    }

    /// The positions whose items are from `least` to `most`.
    #[inline]
    pub fn positions_within(&self, least: i64, most: i64) -> &[u32] {
        let all = self.by_item.get_or_init(|| {
            let mut positions = Box::from_iter(0..self.ranks.len() as u32);
            positions.stable_sort_by_key(|&position| self.ranks[position as usize]);
            positions
        });
        let below = |limit: i64| all.partition_point(|&position| self.at(position.into()) < limit);
        &all[below(least)..below(most + 1).max(below(least))]
    }

    #[inline]
    pub fn at(&self, position: i64) -> i64 {
        self.sorted[self.ranks[position as usize] as usize]
    }
}

impl Deref for Constants {
    type Target = List;

    #[inline]
    fn deref(&self) -> &List {
        &self.0
    }
}
