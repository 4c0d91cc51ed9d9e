//! What the annotations of the solve item ask for.

use clpfd::prelude::*;

use crate::build::Instance;
use crate::console::warn;
use fd_reader::program::{Annotation, Expr, Term};
use fd_reader::{Diagnostic, Result};

/// How the values of a variable are tried.
#[derive(Clone, Copy)]
pub enum ValueChoice {
    By(Order, Branching),
    /// The first interval of the domain, or its lower half if it has no holes.
    FirstInterval,
}

impl ValueChoice {
    pub const UP: Self = Self::By(Order::Up, Branching::Step);
}

/// One `int_search` or `bool_search`.
#[derive(Clone)]
pub struct Phase {
    pub vars: Vec<Var>,
    pub select: Select,
    pub values: ValueChoice,
}

#[derive(Default)]
pub struct SearchAnnotations {
    pub phases: Vec<Phase>,
    pub restarts: Option<Restarts>,
    pub uses_lns: bool,
    pub hints: Vec<(Var, i64)>,
    /// The warnings so far, so that each is given once.
    warnings: Vec<String>,
}

impl SearchAnnotations {
    pub fn of(annotations: &[Annotation], instance: &Instance) -> Result<Self> {
        let mut found = Self::default();
        annotations.iter().try_for_each(|annotation| found.add(annotation, instance))?;
        Ok(found)
    }

    /// The variables that the annotations list.
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.phases.iter().flat_map(|phase| phase.vars.iter().copied())
    }

    fn add(&mut self, annotation: &Annotation, instance: &Instance) -> Result<()> {
        let number = |expr: &Expr| match *expr {
            Expr::Term(Term::Int(value)) => Ok(value as f64),
            Expr::Float(value) => Ok(value),
            _ => Err(malformed(annotation)),
        };
        let failures = |scale: &Expr| number(scale).map(|scale| (scale as u64).max(1));
        match (annotation.name, annotation.args.as_slice()) {
            ("seq_search" | "warm_start_array", [Expr::Terms(none)]) if none.is_empty() => {}
            ("seq_search" | "warm_start_array", [Expr::List(steps)]) => {
                for step in steps.iter() {
                    let Expr::Annotation(step) = step else { return Err(malformed(annotation)) };
                    self.add(step, instance)?;
                }
            }
            (
                "int_search" | "bool_search",
                [Expr::Terms(terms), Expr::Annotation(select), Expr::Annotation(values), ..],
            ) => {
                let vars = terms.iter().filter_map(|term| Some(instance.vars[term.variable()?]));
                let select = selection(select.name).unwrap_or_else(|| {
                    self.ignore(select.name, "using `dom_w_deg`");
                    Select::DomWdeg
                });
                let values = value_choice(values.name).unwrap_or_else(|| {
                    self.ignore(values.name, "using `indomain_min`");
                    ValueChoice::UP
                });
                self.phases.push(Phase { vars: vars.collect(), select, values });
            }
            ("warm_start", args) => self.add_warm_start(args, instance),
            ("restart_none", []) => self.restarts = None,
            ("restart_luby", [scale]) => {
                self.restarts = Some(Restarts::Luby { scale: failures(scale)? });
            }
            ("restart_linear", [scale]) => {
                let step = failures(scale)?;
                self.restarts = Some(Restarts::Linear { first: step, step });
            }
            ("restart_geometric", [factor, scale]) if number(factor)? > 1.0 => {
                let (first, factor) = (failures(scale)?, number(factor)?);
                self.restarts = Some(Restarts::Geometric { first, factor });
            }
            ("restart_constant", [scale]) | ("restart_geometric", [_, scale]) => {
                self.restarts = Some(Restarts::Linear { first: failures(scale)?, step: 0 });
            }
            ("relax_and_reconstruct", _) => self.uses_lns = true,
            (
                "seq_search" | "int_search" | "bool_search" | "restart_luby" | "restart_linear"
                | "restart_geometric" | "restart_constant" | "warm_start_array",
                _,
            ) => return Err(malformed(annotation)),
            (name, _) => self.ignore(name, "ignoring it"),
        }
        Ok(())
    }

    /// A warm start is only advice, so a faulty one is a warning and not an error.
    fn add_warm_start(&mut self, args: &[Expr], instance: &Instance) {
        let [Expr::Terms(vars), Expr::Terms(values)] = args else {
            let needs = "`warm_start` needs two lists of integers or Booleans: ignoring it";
            return self.warn_once(needs.into());
        };
        if vars.len() != values.len() {
            return self.warn_once(format!(
                "the lists of a `warm_start` have unequal lengths, {} and {}: ignoring it",
                vars.len(),
                values.len()
            ));
        }
        for (&x, &value) in vars.iter().zip(values.iter()) {
            if let (Scalar::Var(x), Scalar::Int(value)) =
                (instance.scalar(x), instance.scalar(value))
            {
                self.hints.push((x, value));
            }
        }
    }

    fn ignore(&mut self, name: &str, remedy: &str) {
        self.warn_once(format!("unknown search annotation `{name}`: {remedy}"));
    }

    fn warn_once(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            warn(&warning);
            self.warnings.push(warning);
        }
    }
}

fn malformed(annotation: &Annotation) -> Diagnostic {
    Diagnostic::new(format!("`{}` has the wrong arguments", annotation.name))
}

fn selection(name: &str) -> Option<Select> {
    Some(match name {
        "input_order" => Select::Leftmost,
        "first_fail" => Select::FirstFail,
        "anti_first_fail" => Select::AntiFirstFail,
        "smallest" => Select::Min,
        "largest" => Select::Max,
        "occurrence" => Select::Degree,
        "most_constrained" => Select::FirstFailConstrained,
        "max_regret" => Select::MaxRegret,
        "dom_w_deg" => Select::DomWdeg,
        "random" | "random_order" => Select::Random,
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<ValueChoice> {
    let (order, branching) = match name {
        "indomain" => (Order::Up, Branching::Enum),
        "indomain_min" => (Order::Up, Branching::Step),
        "indomain_max" => (Order::Down, Branching::Step),
        "indomain_median" => (Order::Median, Branching::Step),
        "indomain_middle" => (Order::Middle, Branching::Step),
        "indomain_random" => (Order::Random, Branching::Step),
        "indomain_split" => (Order::Up, Branching::Bisect),
        "indomain_reverse_split" => (Order::Down, Branching::Bisect),
        "indomain_split_random" => (Order::Random, Branching::Bisect),
        "outdomain_min" => (Order::Up, Branching::Exclude),
        "outdomain_max" => (Order::Down, Branching::Exclude),
        "outdomain_median" => (Order::Median, Branching::Exclude),
        "outdomain_random" => (Order::Random, Branching::Exclude),
        "indomain_interval" => return Some(ValueChoice::FirstInterval),
        _ => return None,
    };
    Some(ValueChoice::By(order, branching))
}
