use clpfd::prelude::*;

fn model(x: Var, y: Var, xs: Vec<Var>) {
    let _ = clpfd! { x is y + 1, x #= y rem 2 };
    let _ = clpfd! { x #= 1 or y #= 2, not x #= 1, x #= 1 #=> y #= 1 };
    let _ = clpfd! { xs ins 1..3, [x, y] in 1..3 };
    let _ = clpfd! { sum(xs, #=, 3) };
    let _ = clpfd! { x #= 1; y #= 2 };
    let _ = clpfd! { x #= y. };
}

fn main() {}
