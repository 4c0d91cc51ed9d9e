use clpfd::prelude::*;

fn model(x: Var, xs: Vec<Var>, rate: f64, name: &str) {
    let _ = clpfd! { x #= rate * x };
    let _ = clpfd! { x #= name, x #> 0 };
    let _ = clpfd! { xs #= 1 };
    let _ = clpfd! { x #= all_different(&xs) };
}

fn main() {}
