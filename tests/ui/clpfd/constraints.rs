use clpfd::prelude::*;

fn model(x: Var, xs: Vec<Var>) {
    let _ = clpfd! { x + 1, sum(xs), 3 };
    let _ = clpfd! { x #> 0 #==> xs };
}

fn main() {}
