//! Clauses that come from outside: the model's own, and those that another thread has learnt.

use fd_runtime::__private::{Atom, Sort};
use fd_runtime::Error;

use super::Solver;
use crate::search::learning::clauses::Cause;

/// The clauses of a model, before their atoms have literals.
#[derive(Default)]
pub(in crate::search::learning) struct Given {
    atoms: Vec<Atom>,
    ends: Vec<usize>,
}

impl Given {
    pub fn push(&mut self, clause: &[Atom]) {
        self.atoms.extend_from_slice(clause);
        self.ends.push(self.atoms.len());
    }
}

impl Solver {
    pub fn load(&mut self, Given { atoms, ends }: Given) -> Result<(), Error> {
        let (mut units, mut start) = (Vec::new(), 0);
        for end in ends {
            self.kernel.context().poll(32 * (end - start))?;
            units.extend(self.add_clause(&atoms[std::mem::replace(&mut start, end)..end], None));
        }
        self.literals.find_two_valued(&self.kernel);
        for unit in units {
            // A failure stays in the kernel, and shows at the first propagation.
            let _ = self.assert(unit, Cause::Assumed);
        }
        Ok(())
    }

    /// Adds, at the root, a clause that another search has learnt.
    pub fn import(&mut self, atoms: &[Atom], distance: u32) -> Result<(), Error> {
        self.add_clause(atoms, Some(distance)).map_or(Ok(()), |unit| self.assume(unit))
    }

    /// Adds a clause at the root, or gives the one atom that is left of it. With a literal block
    /// `distance` it counts as learnt.
    fn add_clause(&mut self, atoms: &[Atom], distance: Option<u32>) -> Option<Atom> {
        if atoms.iter().any(|&atom| self.is_true(atom)) {
            return None;
        }
        self.lits.clear();
        for &atom in atoms {
            if !self.is_true(!atom) {
                self.lits.push(self.literals.of(&self.kernel, atom));
            }
        }
        self.lits.arrange();
        self.lits.dedup();
        match *self.lits {
            [] => return Some(fd_runtime::Literal::FALSE.into()),
            [only] => return Some(self.literals.atom(only)),
            _ if self.lits.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => match distance {
                Some(distance) => _ = self.clauses.learn(&self.lits, distance),
                None => self.clauses.add_to_model(&self.lits),
            },
        }
        None
    }
}
