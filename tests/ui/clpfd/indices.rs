use clpfd::prelude::*;

struct Task {
    length: i64,
}

fn model(x: Var, y: Var, xs: &[Var], costs: Vec<i64>, grid: [[i64; 2]; 2], tasks: &[Task], k: i64) {
    let _ = clpfd! { y #= costs[x] };
    let _ = clpfd! { y #= xs[xs[0]] };
    let _ = clpfd! { y #= grid[0][x] };
    let _ = clpfd! { y #= tasks[x].length };
    let _ = clpfd! { sum(costs[*v] for v in xs) #= y };
    let _ = clpfd! { xs[x] #==> y #> 0 };
    let _ = clpfd! { y #= costs[k] };
    let _ = clpfd! { y #= k[x] };
    let _ = clpfd! { y #= costs[x + 1] };
}

fn main() {}
