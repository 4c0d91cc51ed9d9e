//! Many short lists in one allocation, which is how every sparse matrix here is stored.

use std::ops::{Index, IndexMut};

/// A nonzero of a sparse vector: its index and its value.
pub(super) type Term = (usize, f64);

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    end: u32,
    /// Where the room of the list ends.
    limit: u32,
}

#[derive(Clone, Default)]
pub(super) struct Lists<T> {
    spans: Vec<Span>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The room that all lists take, which is at least the number of their items.
    pub fn size(&self) -> usize {
        self.items.len()
    }

    pub fn clear(&mut self) {
        self.truncate(0);
        self.items.clear();
    }

    /// Starts again with empty lists that have these capacities.
    pub fn reset(&mut self, capacities: impl IntoIterator<Item = usize>) {
        let mut limit = 0;
        self.spans.clear();
        self.spans.extend(capacities.into_iter().map(|capacity| {
            let start = limit;
            limit += capacity as u32;
            Span { start, end: start, limit }
        }));
        self.items.resize(limit as usize, T::default());
    }

    /// Adds a list after the last one.
    #[inline]
    pub fn add(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.items.len() as u32;
        self.items.extend(items);
        let end = self.items.len() as u32;
        self.spans.push(Span { start, end, limit: end });
    }

    /// Keeps the first lists only. The room of the others is not used again before a reset.
    pub fn truncate(&mut self, len: usize) {
        self.spans.truncate(len);
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.spans[list].end == self.spans[list].limit {
            self.grow(list);
        }
        let span = &mut self.spans[list];
        self.items[span.end as usize] = item;
        span.end += 1;
    }

    /// Moves a full list behind all others, with twice the room.
    #[cold]
    fn grow(&mut self, list: usize) {
        let (Span { start, end, .. }, new_start) = (self.spans[list], self.items.len() as u32);
        let (len, limit) = (end - start, new_start + 2 * (end - start) + 2);
        self.items.extend_from_within(start as usize..end as usize);
        self.items.resize(limit as usize, T::default());
        self.spans[list] = Span { start: new_start, end: new_start + len, limit };
    }

    #[inline]
    pub fn pop(&mut self, list: usize) -> T {
        self.spans[list].end -= 1;
        self.items[self.spans[list].end as usize]
    }

    /// Takes out the first item that matches, which must exist. The last item fills the gap.
    #[inline]
    pub fn take(&mut self, list: usize, matches: impl Fn(&T) -> bool) -> T {
        let items = &mut self[list];
        let position = items.iter().position(matches).expect("the list has the item");
        items.swap(position, items.len() - 1);
        self.pop(list)
    }
}

impl Lists<Term> {
    /// Replaces each term of a matrix that was made by [`add`](Self::add) alone.
    pub fn map(&mut self, convert: impl Fn(Term) -> Term) {
        self.items.iter_mut().for_each(|term| *term = convert(*term));
    }

    /// Becomes the transpose of a square matrix that was made by [`add`](Self::add) alone.
    pub fn transpose(&mut self, source: &Self) {
        let mut counts = vec![0; source.len()];
        source.items.iter().for_each(|term| counts[term.0] += 1);
        self.reset(counts);
        for list in 0..source.len() {
            source[list].iter().for_each(|&(index, value)| self.push(index, (list, value)));
        }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let Span { start, end, .. } = self.spans[list];
        &self.items[start as usize..end as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let Span { start, end, .. } = self.spans[list];
        &mut self.items[start as usize..end as usize]
    }
}
