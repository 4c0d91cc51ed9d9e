//! The command line.

use std::path::PathBuf;

use clap::Parser;

/// Solves a FlatZinc model with clpfd.
#[derive(Debug, Parser)]
#[command(name = "fzn-clpfd", version, args_override_self = true)]
pub struct Options {
    /// The FlatZinc file, or `-` for the standard input
    #[arg(required_unless_present = "install")]
    pub file: Option<PathBuf>,

    /// Print all solutions, or each improving one
    #[arg(short, long)]
    all_solutions: bool,

    /// Stop after this many solutions; 0 is all
    #[arg(short, long, value_name = "COUNT")]
    num_solutions: Option<u64>,

    /// Print each improving solution of an optimisation
    #[arg(short, long)]
    intermediate: bool,

    /// Search freely, not bound by the model's search annotations
    #[arg(short, long)]
    pub free_search: bool,

    /// Search without learning from failures
    #[arg(long)]
    pub no_learning: bool,

    /// Debug the solver: find a solution first, then hold all that is learnt against it
    #[arg(long, conflicts_with = "no_learning")]
    pub check_nogoods: bool,

    /// Write a proof of the optimum, the bound or unsatisfiability to FILE, for `clpfd-check`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["no_learning", "part"])]
    pub proof: Option<PathBuf>,
    /// Print statistics
    #[arg(short, long)]
    pub statistics: bool,

    /// Report progress on the standard error, with the worker that found each solution and bound
    #[arg(short, long)]
    pub verbose: bool,

    /// Search on this many threads; 0 is one for each core
    #[arg(short, long, value_name = "THREADS", default_value_t = 1, value_parser = clap::value_parser!(u16).range(..=1024))]
    pub parallel: u16,

    /// List only the solutions of one of COUNT parts of the search, which are numbered from 0
    #[arg(long, value_name = "INDEX/COUNT", value_parser = parse_part, conflicts_with = "check_nogoods")]
    pub part: Option<(usize, usize)>,

    /// The seed of random choices
    #[arg(short, long, value_name = "SEED", default_value_t = 0, allow_negative_numbers = true)]
    pub random_seed: i128,

    /// Stop after this many milliseconds, and print the best so far; 0 is no limit
    #[arg(short, long, value_name = "MS", default_value_t = 0)]
    pub time_limit: u64,

    /// Set a number or a switch of the search, to measure its gain. The names may change in any release
    #[arg(long = "parameter", value_name = "NAME=VALUE", hide = true)]
    pub parameters: Vec<String>,

    /// Install this solver for MiniZinc: in the user's folder of solvers, or in FOLDER
    #[arg(long, value_name = "FOLDER", exclusive = true)]
    pub install: Option<Option<PathBuf>>,
}

fn parse_part(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    match numbers.ok_or("write the index of the part and the number of parts, such as 0/16")? {
        (_, 65_537..) => Err("there can be at most 65,536 parts"),
        (index, count) if index >= count => {
            Err("the index must be below the count: parts are numbered from 0")
        }
        part => Ok(part),
    }
}

impl Options {
    /// The solutions after which the search stops.
    pub fn wanted_solutions(&self, optimizes: bool) -> u64 {
        match self.num_solutions {
            Some(count @ 1..) => count,
            None if !self.all_solutions && !optimizes && self.part.is_none() => 1,
            _ => u64::MAX,
        }
    }

    pub fn prints_each_improvement(&self) -> bool {
        self.all_solutions || self.intermediate || self.num_solutions.is_some()
    }
}
