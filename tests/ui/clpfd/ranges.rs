use clpfd::prelude::*;

fn model(x: Var, y: Var, z: Var) {
    let _ = clpfd! { x 1..3, y {1, 2} };
    let _ = clpfd! { x in 1.., y in ..3, z in sup..3 };
    let _ = clpfd! { x not in 1..3, x #= 1..3 };
    let _ = clpfd! { x in 1..y };
    let _ = clpfd! { x in y };
}

fn main() {}
