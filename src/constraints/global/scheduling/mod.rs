//! The propagators and data structures that `cumulative` and `disjunctive` share.
//!
//! As in the literature, `est` and `lst` are the earliest and the latest start of a task, and `ect`
//! and `lct` its earliest and latest completion.

mod order;
mod overload;
mod task;
mod time_window;
mod timetable;
mod timetable_reasons;
mod unary_reasons;
mod unary_resource;

pub(super) use order::{add_unary_resource, takes_time};
pub(super) use overload::Overload;
pub(super) use task::{Task, fit_capacity, not_negative, tasks};
pub(super) use time_window::is_exact;
pub(super) use timetable::Timetable;
pub(super) use unary_resource::UnaryResource;
