use clpfd::prelude::*;

fn model(x: Var) {
    let _ = clpfd! { x #= 2.5, x #= "two", x #< 4611686018427387904 };
    let _ = clpfd! { x #= if true { 1 } else { 2 } };
    let _ = clpfd! { x #= if x #> 2 { 1 } else { 2 } };
}

fn main() {}
