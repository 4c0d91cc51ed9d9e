//! Warns of the annotations on variables and constraints that we do not know.

use crate::parser::Parser;

use crate::program::Annotation;

impl<'a> Parser<'a> {
    /// Notes an annotation on a variable or a constraint, if it is unknown.
    pub fn check_annotation(&mut self, annotation: &Annotation<'a>) {
        if !is_known(annotation.name) {
            self.unknown_annotations.insert(annotation.name);
        }
    }

    /// The warnings wait for the end of the file, because a truncated one may end within a name.
    pub fn warn_of_annotations(&self) {
        for name in &self.unknown_annotations {
            (self.warn)(format_args!("unknown annotation `{name:.80}`: ignoring it"));
        }
    }
}

fn is_known(name: &str) -> bool {
    match name {
        "output_var" | "output_array" | "var_is_introduced" | "is_defined_var" | "defines_var" => {
            true
        }
        // Value propagation is the least that any of our propagators does.
        "domain" | "domain_propagation" | "bounds" | "bounds_propagation" | "value_propagation" => {
            true
        }
        // These speak to the compiler, which leaves some of them in its output.
        "add_to_output" | "output" | "no_output" | "output_only" | "doc_comment" => true,
        "constraint_name" | "expression_name" | "expression_name_dbg" => true,
        "ctx_root" | "ctx_pos" | "ctx_neg" | "ctx_mix" | "maybe_partial" => true,
        "computed_domain" | "domain_change_constraint" | "is_reverse_map" => true,
        "array_check_form" | "cache_result" | "empty_annotation" | "no_cse" => true,
        _ => name.starts_with("mzn_") || name.starts_with("promise_"),
    }
}
