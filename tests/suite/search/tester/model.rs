//! Models with a planted solution, and with the structure that presolve looks for.
//!
//! There are a few like *units*, such as machines. Each has variables of its own, and each item is
//! placed on one. Most constraints are stated alike for every unit, so the units are symmetric
//! unless some constraint is not. One that the planted solution would break is left out.

use clpfd::global::*;
use clpfd::kernel::Literal;
use clpfd::prelude::*;
use clpfd::range::Range;
use clpfd::scheduling::{Task, no_overlap};
use proptest::collection::vec;
use proptest::prelude::*;

const ITEMS: usize = 5;
const SHARED_TRUTHS: usize = 6;
const OWN_TRUTHS: usize = 3;
const SHARED_INTEGERS: usize = 3;
const OWN_INTEGERS: usize = 2;

#[derive(Clone, Debug)]
pub struct Recipe {
    units: usize,
    planted: Vec<u8>,
    parts: Vec<Part>,
    weights: Vec<i8>,
    /// How much more slack each constraint gets than the planted solution needs. Tight models are soon solved.
    looseness: i64,
}

/// A kind of constraint, the places of its operands, and some small numbers.
#[derive(Clone, Debug)]
struct Part {
    kind: u8,
    places: [u8; 5],
    numbers: [i8; 4],
    /// If not, it is stated for the first unit alone.
    is_for_all: bool,
}

pub struct Built {
    pub store: Store,
    pub vars: Vec<Var>,
    pub planted: Solution,
    pub cost: Var,
}

/// By unit: its 0/1 variables and its integers, each followed by the shared ones.
struct Vars {
    items: Vec<Var>,
    truths: Vec<Vec<Var>>,
    integers: Vec<Vec<Var>>,
    all: Vec<Var>,
}

impl Vars {
    fn new(store: &mut Store, units: usize) -> Self {
        let items = store.vars(ITEMS, 0..units);
        let mut lists = |shared, own, most: i64| {
            let shared = store.vars(shared, 0..=most);
            Vec::from_iter((0..units).map(|_| [store.vars(own, 0..=most), shared.clone()].concat()))
        };
        let (truths, integers) =
            (lists(SHARED_TRUTHS, OWN_TRUTHS, 1), lists(SHARED_INTEGERS, OWN_INTEGERS, 5));
        let mut all = [items.clone(), truths.concat(), integers.concat()].concat();
        all.sort_unstable();
        all.dedup();
        Self { items, truths, integers, all }
    }
}

impl Part {
    fn any() -> impl Strategy<Value = Self> {
        (
            0..31u8,
            any::<[u8; 5]>(),
            [-3..=3i8, -3..=3, 0..=3, 0..=5],
            proptest::bool::weighted(0.97),
        )
            .prop_map(|(kind, places, numbers, is_for_all)| Self {
                kind,
                places,
                numbers,
                is_for_all,
            })
    }

    /// `slack` loosens it, or for an equation shifts it, until the planted solution fits.
    fn constraint(&self, vars: &Vars, unit: usize, slack: i64) -> AnyConstraint {
        let pick = |list: &[Var]| self.places.map(|place| list[usize::from(place) % list.len()]);
        let ([p, q, r, s, t], [v, w, x, y, z]) =
            (pick(&vars.truths[unit]), pick(&vars.integers[unit]));
        let ([a, b, c, k], [i, j, h, ..], items) =
            (self.numbers.map(i64::from), pick(&vars.items), &vars.items);
        let across = |lists: &[Vec<Var>], own: usize| {
            Vec::from_iter(lists.iter().map(|list| list[usize::from(self.places[0]) % own]))
        };
        let (bits, loads) =
            (across(&vars.truths, OWN_TRUTHS), across(&vars.integers, OWN_INTEGERS));
        let [l, m, n] = [(p, a), (q, b), (r, c - 2)]
            .map(|(x, sign)| Literal::new(x, (sign < 0) == (slack % 2 == 0)));
        let sizes = self.places.map(|place| i64::from(place) % (2 + c));
        match self.kind {
            0 => clpfd! { l || m }.boxed(),
            1 | 2 => clpfd! { l || m || n }.boxed(),
            3 => clpfd! { s #<==> (l || m || n) }.boxed(),
            4 => clpfd! { !l || !m, !l || !n, !m || !n, !s || !l, !s || !m, !s || !n }.boxed(),
            5 => clpfd! { a * v + b * w + c * x #<= slack - 10 }.boxed(),
            6 => clpfd! { a * p + b * q + c * r + k * s + t #<= slack - 3 }.boxed(),
            7 => clpfd! { v + b * w + b * x #= slack - 10 + y }.boxed(),
            8 => clpfd! { v - w + slack / 4 #<= (k + 4) * p + c }.boxed(),
            9 => clpfd! { l #==> v + a * w #<= slack - 3 }.boxed(),
            10 => clpfd! { l #<==> i #= unit }.boxed(),
            11 => clpfd! { i #!= j || l }.boxed(),
            12 => clpfd! { i #= j #==> h #!= j && v #<= slack }.boxed(),
            13 => clpfd! { count(items, unit) #<= v + slack - 2 }.boxed(),
            14 => all_of((1..loads.len()).map(|unit| count(items, unit, loads[unit]))).boxed(),
            15 => clpfd! { sum(bits) #= slack }.boxed(),
            16 => clpfd! { sum(loads) #>= 15 - slack }.boxed(),
            17 => bin_packing(items, sizes, &loads).boxed(),
            18 => clpfd! { sum(sizes[item] * (items[item] #= unit) for item in 0..ITEMS) #<= v + slack - 4 }.boxed(),
            19 => clpfd! { p + q + r #= 1, v #= a * p + b * q + c * r + slack - 3 }.boxed(),
            20 => clpfd! { element(loads, i) #<= z + slack - 4 }.boxed(),
            21 => clpfd! { max(loads) #<= z + slack - 4 }.boxed(),
            22 => clpfd! { v * w + abs(x - y) #>= 12 - slack }.boxed(),
            23 => nvalue([i, j, h], z).boxed(),
            24 => all_different([v, w, x]).boxed(),
            25 => cumulative([v, w, x, y], [1 + c, 2, 2, 1], [1, 2, 1 + c, 2], 2 + slack).boxed(),
            26 => {
                let tasks = [(v, p), (w, q), (x, r)].map(|(start, is_there)| Task::new(start, 2).optional(is_there));
                let ends = clpfd! { p #==> v + 2 #<= z + slack, q #==> w + 2 #<= z + slack, r #==> x + 2 #<= z + slack };
                all_of([no_overlap(tasks).boxed(), ends.boxed()]).boxed()
            }
            27 => table([v, p], (0..9).map(|row| [(row * (1 + c) + slack) % 6, row % 2])).boxed(),
            28 => clpfd! { sum(vars.truths[unit]) + sum(vars.integers[unit]) #>= 30 - slack }.boxed(),
            29 => clpfd! { (i #= j) + (j #= h) + a * (i #= h) #= v + slack - 8 }.boxed(),
            _ => clpfd! { (v + a * w + p + slack) mod 3 #!= c }.boxed(),
        }
    }
}

impl Recipe {
    pub fn any() -> impl Strategy<Value = Self> {
        (2..=4usize, vec(any::<u8>(), 40), vec(Part::any(), 1..36), vec(-4..=4i8, 14), 0..3i64)
            .prop_map(|(units, planted, parts, weights, looseness)| Self {
                units,
                planted,
                parts,
                weights,
                looseness,
            })
    }

    /// With this seed, the root fixes all but one term of a core before that becomes a sum.
    pub fn with_a_settled_core() -> (Self, u64) {
        let parts = [
            (28, [0, 0, 0, 0, 0], [0, 0, 0, 0]),
            (16, [20, 0, 0, 0, 0], [0, 0, 0, 0]),
            (3, [151, 3, 135, 27, 0], [-1, -3, 2, 5]),
            (22, [120, 234, 50, 249, 72], [-2, 0, 1, 3]),
            (25, [166, 118, 71, 141, 131], [2, 2, 3, 0]),
            (27, [123, 194, 17, 166, 49], [-1, 3, 3, 2]),
            (30, [62, 38, 38, 128, 167], [-2, -2, 1, 3]),
            (11, [114, 91, 169, 26, 249], [-2, 1, 1, 4]),
            (29, [137, 211, 22, 216, 208], [-2, 2, 0, 4]),
            (9, [128, 119, 102, 8, 85], [2, 1, 2, 0]),
        ];
        let part = |(kind, places, numbers)| Part { kind, places, numbers, is_for_all: kind != 16 };
        let (planted, weights) = (
            vec![
                0, 152, 0, 0, 0, 29, 6, 30, 1, 19, 5, 44, 19, 20, 0, 0, 43, 0, 0, 0, 22, 91, 30,
                34, 1, 202, 1, 113, 19, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
            ],
            vec![0, 3, 2, 0, 3, 3, 0, 2, 3, 2, 2, 2, 3, 1],
        );
        (
            Self { units: 3, planted, parts: parts.map(part).into(), weights, looseness: 2 },
            1_612_055_314,
        )
    }

    pub fn build(&self) -> Built {
        let mut store = Store::new();
        let (vars, cost) = (Vars::new(&mut store, self.units), store.var(-999..=999));
        let mut fixed = store.clone();
        let mut post = |constraint: AnyConstraint, fixed: &mut Store| {
            let (mark, fits) = (fixed.mark(), fixed.post(constraint.clone()).is_ok());
            if fits { store.post(constraint) } else { fixed.undo(mark) }.unwrap();
            fits
        };
        // The loads stay open for a while, so that a packing or a count can define them.
        let defining = self.parts.iter().filter(|part| matches!(part.kind, 14 | 17 | 23));
        let mut planted = self.planted.iter().map(|&number| i64::from(number));
        let mut plant = |list: &[Var], fixed: &mut Store| {
            for (&x, number) in list.iter().zip(&mut planted) {
                let values = Vec::from_iter(fixed.domain(x).values());
                let value = values[number as usize % values.len()];
                fixed.post(clpfd! { x #= value }).unwrap();
            }
        };
        plant(&vars.items, &mut fixed);
        defining.for_each(|part| _ = post(part.constraint(&vars, 0, 0), &mut fixed));
        plant(&vars.all[ITEMS..], &mut fixed);
        for part in self.parts.iter().filter(|part| !matches!(part.kind, 14 | 17 | 23)) {
            let units = if part.is_for_all { 0..self.units } else { 0..1 };
            let stated = |slack| {
                all_of(units.clone().map(|unit| part.constraint(&vars, unit, slack))).boxed()
            };
            let mut trial = fixed.clone();
            let fits = |&slack: &i64| {
                let (mark, fits) = (trial.mark(), trial.post(stated(slack)).is_ok());
                trial.undo(mark).map(|()| fits).unwrap()
            };
            let least = (0..40).find(fits).unwrap_or(0);
            (0..=self.looseness).rev().any(|more| post(stated(least + more), &mut fixed));
        }
        let weighted = |unit: usize| {
            let own = vars.truths[unit].iter().chain(&vars.integers[unit]);
            term! { sum(i64::from(*weight) * x for (weight, x) in self.weights.iter().zip(own)) }
        };
        post(clpfd! { cost #= sum(weighted(unit) for unit in 0..self.units) }.boxed(), &mut fixed);
        let planted = fixed.labeling(&vars.all).first().unwrap().expect("all its constraints fit");
        let mut search = store.labeling(&vars.all);
        for &x in &vars.all {
            search = search.hint(x, planted[x]);
        }
        // The same values, as a solution of the store that is searched.
        let planted = search.first().unwrap().expect("the planted solution is one");
        Built { store, vars: vars.all, planted, cost }
    }
}
