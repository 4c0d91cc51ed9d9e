//! What a solver has found.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Satisfiable,
    Unsatisfiable,
    Optimal(i64),
    /// A solution that is not known to be the best.
    Reached(i64),
    Unknown,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Satisfiable => "sat".into(),
            Self::Unsatisfiable => "unsat".into(),
            Self::Optimal(objective) => format!("optimal {objective}"),
            Self::Reached(objective) => format!("reached {objective}"),
            Self::Unknown => "unknown".into(),
        })
    }
}

/// The line of an output that gives the objective begins so.
const OBJECTIVE: &str = "_objective = ";

pub struct Answer {
    pub verdict: Verdict,
    /// The last solution, as data for the model.
    pub solution: Option<String>,
}

impl Answer {
    pub fn of(output: &str) -> Self {
        let Some(last) = output.rsplit("----------").nth(1) else {
            let is_refuted = output.contains("=====UNSATISFIABLE=====");
            let verdict = if is_refuted { Verdict::Unsatisfiable } else { Verdict::Unknown };
            return Self { verdict, solution: None };
        };
        let objective = last
            .lines()
            .find_map(|line| line.strip_prefix(OBJECTIVE)?.strip_suffix(';')?.parse().ok());
        let verdict = match objective {
            Some(objective) if output.contains("==========") => Verdict::Optimal(objective),
            Some(objective) => Verdict::Reached(objective),
            None => Verdict::Satisfiable,
        };
        let assignments = Vec::from_iter(last.lines().filter(|line| !line.starts_with(OBJECTIVE)));
        Self { verdict, solution: Some(assignments.join("\n")) }
    }
}
