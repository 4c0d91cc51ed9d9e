//! The program that runs under callgrind. `program.rs` builds it beside the race's `models.rs`.
//!
//! With no argument it lists the models. With a model's name it prints the answer and the failures.

mod models;
mod others;
mod posting;

use models::{MODELS, Solve};

/// Callgrind counts only inside this function, which it finds by name.
#[inline(never)]
fn state_and_solve(solve: Solve, size: usize) -> (i64, u64) {
    let mut store = clpfd::Store::new();
    let answer = solve(&mut store, size).expect("the model has an answer");
    (answer, store.stats().failures)
}

fn main() {
    let race = Vec::from_iter(MODELS.iter().map(|model| (model.name, model.small, model.solve)));
    // Each group has the percentage that it may lose. The others go without the special cases that
    // gain them little.
    let groups = [(race.as_slice(), 3), (others::OTHERS, 33), (posting::POSTING, 25)];
    let mut all =
        groups.iter().flat_map(|&(group, percent)| group.iter().map(move |own| (*own, percent)));
    let Some(name) = std::env::args().nth(1) else {
        return all.for_each(|((name, size, _), percent)| println!("{name} {size} {percent}"));
    };
    let ((_, size, solve), _) = all.find(|(own, _)| own.0 == name).expect("the name is a model's");
    let (answer, failures) = state_and_solve(std::hint::black_box(solve), size);
    println!("{answer} {failures}");
}
