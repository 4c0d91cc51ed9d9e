use clpfd::prelude::*;

fn model(x: Var, y: Var, xs: Vec<Var>) {
    let _ = clpfd! { abs(x, y) #= pow(x), sum(x, y) #= min() };
    let _ = clpfd! { all_different(x, y), cumulative([x, y], [1, 2]) };
    let _ = clpfd! { x #= element(y, [1, 2]) };
    let _ = clpfd! { either(x #= 1, y #= 1) };
}

fn main() {}
