use clpfd::prelude::*;

fn model(x: Var, y: Var, z: Var) {
    let _ = clpfd! { x #= dom(y) + 1, z #= dom(y) };
    let _ = clpfd! { x in dom(y), z in min(y)..9 };
    let _ = clpfd! { x #= y /< 2 };
}

fn main() {}
