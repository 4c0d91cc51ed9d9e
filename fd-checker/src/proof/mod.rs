//! Reads a proof line by line. `docs/proof-format.md` in the crate `clpfd` specifies each kind of line.
//!
//! All that the checker holds is true of every solution that is better than the latest `o` line asks, once the
//! fresh variables have the values of their definitions.

mod conclusion;
mod definitions;
mod nogoods;
mod rows;
mod syntax;

use std::io::{BufRead, Read};

use rustc_hash::FxHashMap;

use crate::domains::{Atom, Domains, Term, Var};
use crate::model::Model;
use crate::refutation::Constraints;
use crate::row::Row;
use crate::{Claim, Refusal};
use conclusion::Goal;
use nogoods::Nogoods;
use syntax::{Names, Result, Words};

const HEADER: &str = "clpfd proof 1";
const LONGEST_LINE: u64 = 1 << 28;

struct Checker {
    names: Names,
    /// What is known with no assumption.
    domains: Domains,
    /// Whether that is a contradiction. Every step then follows.
    is_refuted: bool,
    constraints: Constraints,
    /// What each fresh variable is, if that is a sum, and else whether it is one of two sums.
    sums: FxHashMap<Var, Row>,
    conditionals: Vec<Var>,
    nogoods: Nogoods,
    rows: FxHashMap<u64, Row>,
    goal: Goal,
    /// The number of the latest step, and whether it is on the present line.
    step: u64,
    is_in_step: bool,
}

pub fn check(model: Model, mut proof: impl BufRead) -> std::result::Result<Claim, Refusal> {
    let (mut checker, mut bytes, mut line, mut claim) = (Checker::new(model), Vec::new(), 0, None);
    loop {
        (line, checker.is_in_step) = (line + 1, false);
        bytes.clear();
        // A file that is no proof is refused before much of it has been read.
        let read = (&mut proof)
            .take(if line == 1 { 64 } else { LONGEST_LINE })
            .read_until(b'\n', &mut bytes);
        let outcome = match (read, str::from_utf8(&bytes), claim) {
            (Err(error), ..) => Err(format!("cannot read it: {error}")),
            (_, text, _) if line == 1 => check_header(text.unwrap_or("")),
            (_, Err(_), _) => Err("the line is not text in UTF-8".to_owned()),
            (Ok(0), _, Some(claim)) => return Ok(claim),
            (Ok(1..), Ok(text), _) if text.trim_ascii().is_empty() => Ok(()),
            (_, _, Some(_)) => Err("nothing may follow the conclusion".to_owned()),
            (_, Ok(text), None) if text.ends_with('\n') => {
                checker.check_line(text).map(|own| claim = own)
            }
            _ if bytes.len() as u64 == LONGEST_LINE => {
                Err("the line is longer than 2^28 bytes".to_owned())
            }
            _ => Err(format!(
                "the proof is cut short after step {}: {}",
                checker.step,
                if bytes.is_empty() {
                    "it has no conclusion"
                } else {
                    "its last line has no line break"
                }
            )),
        };
        let step = checker.is_in_step.then_some(checker.step);
        outcome.map_err(|cause| Refusal { line: Some(line), step, cause })?;
    }
}

fn check_header(line: &str) -> Result<()> {
    match line.trim_start_matches('\u{FEFF}').trim_ascii_end() {
        HEADER => Ok(()),
        other
            if other
                .strip_prefix("clpfd proof ")
                .is_some_and(|version| version.parse::<u64>().is_ok()) =>
        {
            Err(format!(
                "it begins with `{other}`, and this checker reads `{HEADER}`: use a later release"
            ))
        }
        _ => Err(format!("this is no proof: it does not begin with `{HEADER}`")),
    }
}

impl Checker {
    fn new(model: Model) -> Self {
        let Model { domains, is_contradictory, constraints: given, terms, places, objective } =
            model;
        let (mut constraints, mut lines) = (Constraints::new(), Vec::new());
        for (formula, line) in given {
            constraints.add(formula);
            lines.push(line);
        }
        Self {
            names: Names { terms, places, fresh: Vec::new(), atoms: Vec::new() },
            goal: Goal::new(objective, (!is_contradictory).then(|| domains.clone()), lines),
            domains,
            is_refuted: is_contradictory,
            constraints,
            sums: FxHashMap::default(),
            conditionals: Vec::new(),
            nogoods: Nogoods::default(),
            rows: FxHashMap::default(),
            step: 0,
            is_in_step: false,
        }
    }

    /// Gives the claim if the line is the conclusion.
    fn check_line(&mut self, line: &str) -> Result<Option<Claim>> {
        let (mut claim, words) = (None, &mut Words::new(line));
        let (unknown, kind) = (Words::new(line), words.next().unwrap_or(""));
        if matches!(kind, "i" | "n" | "m" | "r" | "s" | "u") {
            let previous = std::mem::replace(&mut self.step, words.step()?);
            self.is_in_step = true;
            if self.step <= previous {
                return Err(format!("it comes after step {previous}, and the numbers must rise"));
            }
        }
        match kind {
            "a" => self.introduce_atom(words)?,
            "e" => self.define(words)?,
            "i" => self.check_inference(words)?,
            "n" => self.check_nogood(words)?,
            "m" => self.check_implied_constraint(words)?,
            "r" => self.check_row(words)?,
            "s" => self.check_sum(words)?,
            "u" => self.check_cut(words)?,
            "d" => self.delete(words)?,
            "o" => self.assume_better(words.value()?)?,
            "v" => self.check_solution(words)?,
            "c" => claim = Some(self.conclude(words)?),
            _ => return Err(unknown.expected("one of the letters `aeinmrsudovc`")),
        }
        if words.is_done() { Ok(claim) } else { Err(words.expected("the end of the line")) }
    }

    fn introduce_atom(&mut self, words: &mut Words) -> Result<()> {
        let (number, atom) = (words.step()?, words.atom(&self.names)?);
        let atoms = &mut self.names.atoms;
        match usize::try_from(number).unwrap_or(0) {
            next if next == atoms.len() + 1 => atoms.push(atom),
            known if (1..=atoms.len()).contains(&known) => atoms[known - 1] = atom,
            _ => return Err(format!("the number of the next atom is at most {}", atoms.len() + 1)),
        }
        Ok(())
    }

    fn delete(&mut self, words: &mut Words) -> Result<()> {
        while !words.is_done() {
            let step = words.step()?;
            if !self.nogoods.delete(step) && self.rows.remove(&step).is_none() {
                return Err(format!("step {step} is no nogood or row that is still held"));
            }
        }
        Ok(())
    }

    /// Holds an atom from now on.
    fn add_fact(&mut self, atom: Atom) {
        self.is_refuted |= self.domains.assume(atom).is_err();
        // The constraints of the model must see it too, though a step about them need not name this variable.
        if self.conditionals.binary_search(&atom.var).is_ok() {
            self.is_refuted |=
                self.constraints.narrow_definition(atom.var, &mut self.domains).is_err();
        }
        self.domains.commit();
    }

    fn objective(&self) -> Result<(Term, i128)> {
        self.goal.objective.ok_or_else(|| "the model has no objective".to_owned())
    }
}
