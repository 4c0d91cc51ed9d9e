//! An instance of any kind, with the reader, the model and the check of its example.
//!
//! An *answer* is the values of the variables that decide a solution. Each solver gives them in the
//! same order.

#[path = "../../examples/project"]
pub mod project {
    pub mod check;
    pub mod model;
    pub mod psplib;
}

#[path = "../../examples/roster"]
pub mod roster {
    pub mod check;
    pub mod instance;
    pub mod model;
}

#[path = "../../examples/vehicle_routing"]
pub mod routing {
    pub mod check;
    pub mod instance;
    pub mod model;
}

#[path = "../../examples/tour"]
pub mod tour {
    pub mod check;
    pub mod model;
    pub mod tsplib;
}

use std::iter::successors;

use clpfd::Term;
use clpfd::prelude::*;

use crate::shop::{self, Shop, fixed, flexible};

pub enum Case {
    JobShop(fixed::shop::Shop),
    FlexibleShop(Shop),
    /// An answer has the start of each job.
    Project(project::psplib::Project),
    /// An answer has the successor of each city.
    Tour(tour::tsplib::Cities),
    /// An answer has the `next` and then the `first` of the plan. Any value that is no visit stands
    /// for the depot.
    Routing(routing::instance::Instance),
    /// An answer has a 0 or 1 for each person, day and shift.
    Roster(roster::instance::Instance),
}

impl Case {
    /// `vans` replaces the number that a routing instance has.
    pub fn parse(kind: &str, text: &str, vans: Option<usize>) -> Result<Self, String> {
        match kind {
            "job_shop" => fixed::shop::parse(text).map(Self::JobShop),
            "flexible_shop" => flexible::shop::parse(text).map(Self::FlexibleShop),
            "project" => project::psplib::parse(text).map(Self::Project),
            "tour" => tour::tsplib::parse(text).map(Self::Tour),
            "routing" | "shipments" => routing::instance::parse(text).map(|mut instance| {
                instance.vans = vans.unwrap_or(instance.vans);
                Self::Routing(instance)
            }),
            "roster" => roster::instance::parse(text).map(Self::Roster),
            _ => Err(format!("there is no kind {kind:?}")),
        }
    }

    /// The variables of an answer, and the objective.
    pub fn post(&self, store: &mut Store) -> Result<(Vec<Var>, Term), Error> {
        Ok(match self {
            Self::JobShop(shop) => {
                let ((starts, end), always) = (fixed::model::post(store, shop)?, store.var([1]));
                (starts.into_iter().flat_map(|start| [start, always]).collect(), end.into())
            }
            Self::FlexibleShop(shop) => {
                let (model, mut vars) = (flexible::model::post(store, shop)?, Vec::new());
                for (.., task) in model.options {
                    vars.extend([task.start, store.define(task.presence)?]);
                }
                (vars, model.makespan.into())
            }
            Self::Project(own) => {
                project::model::post(store, own).map(|(starts, end)| (starts, end.into()))?
            }
            Self::Tour(cities) => tour::model::post(store, cities)?,
            Self::Routing(instance) => {
                let (plan, cost) = routing::model::post(store, instance, None)?;
                ([plan.next, plan.first].concat(), cost)
            }
            Self::Roster(instance) => roster::model::post(store, instance)
                .map(|(on, cost)| (on.concat().concat(), cost))?,
        })
    }

    /// The cost of an answer, worked out without a solver, or the rule that it breaks.
    pub fn cost(&self, values: &[i64]) -> Result<i64, String> {
        match self {
            Self::JobShop(own) => shop::makespan(&shop::as_flexible(own), values),
            Self::FlexibleShop(own) => shop::makespan(own, values),
            Self::Project(own) => project::check::makespan(own, values),
            Self::Tour(cities) => tour::check::length(cities, values),
            Self::Routing(instance) => {
                let (next, firsts) = values.split_at(instance.places.len() - 1);
                let visit = |node: i64| Some(node as usize).filter(|&node| node < next.len());
                let tour = |&first: &i64| {
                    successors(visit(first), |&at| visit(next[at]))
                        .take(next.len())
                        .map(|visit| visit + 1)
                        .collect()
                };
                let used = firsts.iter().filter(|&&first| visit(first).is_some());
                routing::check::length(instance, &Vec::from_iter(used.map(tour)))
            }
            Self::Roster(instance) => {
                roster::check::cost(instance, &roster::check::roster(instance, values)?)
            }
        }
    }

    /// The name of its model in `cpsat.py`, and the data for that as a Python literal.
    pub fn for_peer(&self) -> (&'static str, String) {
        match self {
            Self::JobShop(own) => ("shop", shop::as_data(&shop::as_flexible(own))),
            Self::FlexibleShop(own) => ("shop", shop::as_data(own)),
            Self::Project(own) => {
                let jobs = own.jobs.iter().map(|job| (job.duration, &job.demands, &job.successors));
                ("project", format!("{:?}", (&own.capacities, Vec::from_iter(jobs))))
            }
            Self::Tour(cities) => ("tour", format!("{:?}", cities.distances)),
            Self::Routing(own) => {
                let places = Vec::from_iter(
                    own.places.iter().map(|at| (at.demand, at.open, at.close, at.service)),
                );
                (
                    "routing",
                    format!(
                        "{:?}",
                        (own.vans, own.capacity, places, &own.shipments, own.distances())
                    ),
                )
            }
            Self::Roster(instance) => ("roster", roster_data(instance)),
        }
    }
}

fn roster_data(instance: &roster::instance::Instance) -> String {
    let shifts = Vec::from_iter(instance.shifts.iter().map(|own| (own.minutes, &own.not_before)));
    let staff = Vec::from_iter(instance.staff.iter().map(|own| {
        let runs = [own.longest_run, own.shortest_run, own.shortest_rest];
        (
            &own.most_shifts,
            [own.least_minutes, own.most_minutes],
            runs,
            own.most_weekends,
            &own.days_off,
        )
    }));
    let requests = instance
        .requests
        .iter()
        .map(|own| (own.person, own.day, own.shift, u8::from(own.is_on), own.weight));
    let cover =
        instance.cover.iter().map(|own| (own.day, own.shift, own.wanted, own.under, own.over));
    format!("{:?}", (instance.days, shifts, staff, Vec::from_iter(requests), Vec::from_iter(cover)))
}
