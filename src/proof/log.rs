//! The proof that the solvers of one search share. Each adds whole steps under a lock, so a step that one
//! takes from another has always been written before it is used.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};

use super::{Names, StepNumber, Text};
use crate::support::lock::lock;

pub(crate) struct Log {
    text: Mutex<Text>,
    /// The steps that nobody holds any more, and that the checker has yet to be told of.
    dropped: Arc<Mutex<Vec<StepNumber>>>,
    /// The names of the variables of the problem.
    pub given: Names,
    /// Those and the temporaries of the globals, once a solver has been loaded.
    loaded: Mutex<Option<Names>>,
    is_refuted: AtomicBool,
}

/// A nogood or a row that later steps may cite. It is deleted from the proof when its last clone is dropped.
#[derive(Clone)]
pub(crate) struct Step(Arc<Held>);

struct Held {
    number: StepNumber,
    dropped: Arc<Mutex<Vec<StepNumber>>>,
}

impl Drop for Held {
    fn drop(&mut self) {
        lock(&self.dropped).push(self.number);
    }
}

impl Step {
    pub fn number(&self) -> StepNumber {
        self.0.number
    }
}

impl Log {
    pub fn new(text: Text, given: Names) -> Self {
        let (dropped, loaded, is_refuted) = Default::default();
        Self { text: Mutex::new(text), dropped, given, loaded, is_refuted }
    }

    pub fn text(&self) -> MutexGuard<'_, Text> {
        lock(&self.text)
    }

    /// A solver holds this while it loads, so that only the first writes what they all derive.
    pub fn loaded(&self) -> MutexGuard<'_, Option<Names>> {
        lock(&self.loaded)
    }

    /// Ends the line of a step that will be cited, and deletes those that no longer can be.
    pub fn hold(&self, text: &mut Text, number: StepNumber) -> Step {
        text.end();
        let mut dropped = lock(&self.dropped);
        if !dropped.is_empty() {
            dropped.drain(..).fold(text.begin('d'), Text::step).end();
        }
        Step(Held { number, dropped: self.dropped.clone() }.into())
    }

    /// Whether the steps so far end in a contradiction.
    pub fn is_refuted(&self) -> bool {
        self.is_refuted.load(Relaxed)
    }

    pub fn set_refuted(&self) {
        self.is_refuted.store(true, Relaxed);
    }
}
