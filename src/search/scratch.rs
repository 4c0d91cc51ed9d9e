//! Large things that a search builds for itself, such as its copy of the store.
//!
//! Freeing a model of a million propagators takes several tenths of a second. A search that has
//! reached its limit must return sooner, so it leaves that to a thread which does nothing else.

use std::ops::{Deref, DerefMut};

use fd_runtime::__private::Interrupt;
use fd_runtime::{Error, Kernel};

/// A store with fewer variables and propagators than this is freed in a few milliseconds.
const LARGE: usize = 1 << 10;

/// A value that is dropped on another thread if the search has reached a limit by then.
pub(super) struct Scratch<T: Send + 'static> {
    /// It is `None` only while it is dropped or taken out.
    value: Option<T>,
    /// Small values have none.
    interrupt: Option<Interrupt>,
}

impl<T: Send + 'static> Scratch<T> {
    /// `value` is about as large as `store`.
    pub fn new(value: T, store: &Kernel) -> Self {
        Self {
            value: Some(value),
            interrupt: store.context().interrupt().filter(|_| store.model_size() >= LARGE),
        }
    }

    pub fn map<U: Send + 'static>(mut self, change: impl FnOnce(T) -> U) -> Scratch<U> {
        Scratch { value: self.value.take().map(change), interrupt: self.interrupt.take() }
    }
}

impl Scratch<Kernel> {
    /// A clone of the store, unless a limit is reached while it is made.
    pub fn copy_of(store: &Kernel) -> Result<Self, Error> {
        let mut copy = Self::new(Kernel::new(), store);
        copy.copy_from(store).map(|()| copy)
    }
}

impl<T: Send + 'static> Deref for Scratch<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.value.as_ref().unwrap_or_else(|| unreachable!())
    }
}

impl<T: Send + 'static> DerefMut for Scratch<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().unwrap_or_else(|| unreachable!())
    }
}

impl<T: Send + 'static> Drop for Scratch<T> {
    fn drop(&mut self) {
        if self.interrupt.as_ref().is_some_and(|must_stop| must_stop()) {
            let value = self.value.take();
            // Where no thread can be started, as in a browser, the value is dropped here.
            let _ = std::thread::Builder::new().spawn(move || drop(value));
        }
    }
}
