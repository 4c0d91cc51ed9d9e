use clpfd::prelude::*;

indexical! {
    unknown(Start, End) +: Strat in inf..max(End), End in dom(Z);
    variable(X, Y) +: X in {c(Y) + c(val(Y))}, Y in dom(X);
    item(X, Ys: [Var]) +: X in {c(Ys[0])}, X in dom(Ys);
    undeclared(Xs) +: for i in 0..3 { Xs[i] in 0..9 };
}

fn main() -> Result<(), Error> {
    let mut store = Store::new();
    store.post(unknown(1, 2))?;
    store.post(undeclared([1, 2, 3]))
}
