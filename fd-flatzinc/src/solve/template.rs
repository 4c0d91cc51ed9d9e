//! Formats a solution as FlatZinc output.

use std::fmt::Write;

use clpfd::prelude::*;
use fd_reader::set::Set;

use crate::build::Instance;
use fd_reader::program::{Expr, Output};

/// The text of every solution, with gaps for the values of variables.
#[derive(Default)]
pub struct Template {
    /// The text before each gap, its variable, and whether that is a Boolean.
    gaps: Vec<(String, Var, bool)>,
    end: String,
}

impl Template {
    pub fn new(outputs: &[Output], instance: &Instance) -> Self {
        let mut template = Self::default();
        for Output { name, dimensions, items } in outputs {
            template.end += &format!("{name} = ");
            if let Some(dimensions) = dimensions {
                template.end += &format!("array{}d(", dimensions.len());
                template.end.extend(dimensions.iter().map(|(min, max)| format!("{min}..{max}, ")));
                template.end.push('[');
            }
            for (place, item) in items.iter().enumerate() {
                template.end += if place == 0 { "" } else { ", " };
                template.add(item, instance);
            }
            template.end += if dimensions.is_some() { "]);\n" } else { ";\n" };
        }
        template.end += "----------\n";
        template
    }

    fn add(&mut self, item: &Expr, instance: &Instance) {
        let Expr::Term(term) = *item else {
            return self.end.extend(item.to_set().as_ref().map(set_text));
        };
        match instance.scalar(term) {
            Scalar::Int(value) => write_value(&mut self.end, value, term.is_bool()),
            Scalar::Var(x) => self.gaps.push((std::mem::take(&mut self.end), x, term.is_bool())),
        }
    }

    pub fn render(&self, solution: &Solution) -> String {
        let mut text = String::new();
        for (before, x, is_bool) in &self.gaps {
            text.push_str(before);
            write_value(&mut text, solution[x], *is_bool);
        }
        text + &self.end
    }
}

fn write_value(text: &mut String, value: i64, is_bool: bool) {
    // Writing to a string cannot fail.
    let _ = if is_bool { write!(text, "{}", value == 1) } else { write!(text, "{value}") };
}

fn set_text(set: &Set) -> String {
    match *set.intervals() {
        [(min, max)] => format!("{min}..{max}"),
        _ => {
            let values = set.intervals().iter().flat_map(|&(min, max)| min..=max);
            format!("{{{}}}", Vec::from_iter(values.map(|value| value.to_string())).join(","))
        }
    }
}
