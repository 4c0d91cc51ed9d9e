use clpfd::prelude::*;

fn model(x: Var) {
    let _ = clpfd! { x #= ------------------------------------------------------------------x };
}

fn main() {}
