use clpfd::prelude::*;

indexical! {
    wrong(X, Y) +:
        X in -dom(Y),
        X in max(Y)..sup,
        X in inf..10 - max(Y),
        X in -2 * min(Y)..sup,
        X in -(min(Y)..9),
        X in card(Y)..sup,
        X in {min(Y)},
        X in dom(X) + max(Y),
        X in min(Y) mod 2..sup;
    wrong(X, Y) +? X in inf..max(Y);
}

fn main() -> Result<(), Error> {
    Store::new().post(wrong(1, 2))
}
