//! Two constraints on lists, each defined in a few lines and used like the library's own.
//!
//! Three jobs each go to one of four firms, and no firm takes two. What is the cheapest way?

use clpfd::prelude::*;

indexical! {
    /// `Total` is the sum of `Xs`.
    total(Xs: [Var], Total) +:
        Total in sum(min(X) for X in Xs)..sum(max(X) for X in Xs),
        for i in 0..Xs.len() {
            Xs[i] in min(Total) - sum(max(Xs[j]) for j in 0..Xs.len() if j != i)
                ..max(Total) - sum(min(Xs[j]) for j in 0..Xs.len() if j != i)
        };

    /// `Value` is `Table[Index]`.
    lookup(Table: [i64], Index, Value) +:
        Value in union(if Index in {c(i)} { {c(Table[i])} } for i in 0..Table.len()),
        Index in union(if Value in {c(Table[i])} { {c(i)} } for i in 0..Table.len());
}

const FIRMS: [&str; 4] = ["north", "south", "east", "west"];
const JOBS: [(&str, [i64; 4]); 3] =
    [("roof", [90, 75, 75, 80]), ("walls", [35, 85, 55, 65]), ("wiring", [45, 110, 95, 115])];

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    let firms: [Var; 3] = store.array(..);
    let costs: [Var; 3] = store.array(..);
    let bill = store.var(..);
    for (job, (_, quotes)) in JOBS.iter().enumerate() {
        store.post(lookup(quotes, firms[job], costs[job]))?;
    }
    store.post(all_different(firms))?;
    store.post(total(costs, bill))?;
    println!("before any search, the bill is in {}", store.domain(bill));

    if let Some(best) = store.labeling(&firms).minimize(bill)? {
        for (job, (name, _)) in JOBS.iter().enumerate() {
            let firm = FIRMS[best.solution[firms[job]] as usize];
            println!("{name:>6}: {firm} for {}", best.solution[costs[job]]);
        }
        println!("  bill: {}", best.objective);
    }
    Ok(())
}
