use clpfd::prelude::*;

fn model(x: Var, y: Var, xs: Vec<Var>) {
    let _ = clpfd! { x #= abz(y) };
    let _ = clpfd! { x #= summ(v for v in &xs) };
    let _ = clpfd! { all_diferent(v + 1 for v in &xs) };
    let _ = clpfd! { x #= w + 1, w #> y };
}

fn main() {}
