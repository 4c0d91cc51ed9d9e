//! Searches whose answers `fd-checker` must confirm.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use clpfd::Term;
use clpfd::prelude::*;
use clpfd::search::{Best, Solve};
use fd_checker::Claim;

/// A writer that can be read while a search owns a clone of it.
#[derive(Clone, Default)]
pub struct Buffer(Arc<Mutex<Vec<u8>>>);

impl Write for Buffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Buffer {
    pub fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

#[derive(Default)]
pub struct Files {
    pub model: Buffer,
    pub proof: Buffer,
}

impl Files {
    pub fn of<'a>(&self, search: Solve<'a>) -> Solve<'a> {
        search.write_model(self.model.clone()).write_proof(self.proof.clone())
    }

    /// What the proof shows. It panics with the model and the step if the checker refuses it.
    pub fn claim(&self) -> Claim {
        let (model, proof) = (self.model.text(), self.proof.text());
        fd_checker::check(model.as_bytes(), proof.as_bytes()).unwrap_or_else(|refusal| {
            let lines = Vec::from_iter(proof.lines().take(refusal.line().unwrap_or(0) as usize));
            panic!("{refusal}\n{model}\n{}", lines[lines.len().saturating_sub(400)..].join("\n"))
        })
    }
}

pub fn first(search: Solve) -> Result<Option<Solution>, Error> {
    let files = Files::default();
    let found = files.of(search).first()?;
    assert_eq!(
        files.claim(),
        if found.is_some() { Claim::Satisfiable } else { Claim::Unsatisfiable }
    );
    Ok(found)
}

pub fn optimum(
    search: Solve,
    objective: impl Into<Term>,
    is_maximized: bool,
) -> Result<Option<Best>, Error> {
    let files = Files::default();
    let search = files.of(search);
    let best = if is_maximized { search.maximize(objective) } else { search.minimize(objective) }?;
    assert_eq!(
        files.claim(),
        best.as_ref().map_or(Claim::Unsatisfiable, |own| Claim::Optimum(own.objective))
    );
    Ok(best)
}
