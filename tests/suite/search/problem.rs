//! Small random problems, the ways to search them, and what brute force says of them.

use clpfd::prelude::*;
use clpfd::range::Range;
use clpfd::search::Labeling;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;

const VARS: usize = 5;

/// A kind of constraint, the positions of its variables, and its constant.
#[derive(Clone, Copy, Debug)]
pub struct Rule(u8, [usize; 3], i64);

impl Rule {
    fn any() -> impl Strategy<Value = Self> {
        (0..6_u8, [0..VARS, 0..VARS, 0..VARS], -2..=3_i64)
            .prop_map(|(kind, at, k)| Self(kind, at, k))
    }

    fn constraint(self, vars: &[Var]) -> AnyConstraint {
        let ([x, y, z], k) = (self.1.map(|at| vars[at]), self.2);
        match self.0 {
            0 => clpfd! { x #<= y + k }.boxed(),
            1 => clpfd! { x #!= y + k }.boxed(),
            2 => clpfd! { x + y #!= z }.boxed(),
            3 => clpfd! { x * y #<= z + k }.boxed(),
            4 => clpfd! { (x + y + z) mod 3 #!= 0 }.boxed(),
            _ => clpfd! { x #= k || y #> z }.boxed(),
        }
    }

    fn holds(self, values: &[i64]) -> bool {
        let ([x, y, z], k) = (self.1.map(|at| values[at]), self.2);
        match self.0 {
            0 => x <= y + k,
            1 => x != y + k,
            2 => x + y != z,
            3 => x * y <= z + k,
            4 => (x + y + z) % 3 != 0,
            _ => x == k || y > z,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Phase {
    vars: Vec<usize>,
    select: Option<Select>,
    order: Option<Order>,
    branching: Branching,
    /// The choices that come before it.
    choices: Vec<Vec<Rule>>,
}

impl Phase {
    /// No `select` or no `order` stands for a closure.
    fn any() -> impl Strategy<Value = Self> {
        use Select::*;
        let mut selects =
            vec![Leftmost, FirstFail, FirstFailConstrained, Min, Max, DomWdeg, Random];
        selects.extend([AntiFirstFail, Degree, MaxRegret]);
        let orders = vec![Order::Up, Order::Down, Order::Random, Order::Median, Order::Middle];
        (
            vec(0..VARS, 0..6),
            prop::option::weighted(0.85, select(selects)),
            prop::option::weighted(0.75, select(orders)),
            select(vec![Branching::Step, Branching::Enum, Branching::Bisect, Branching::Exclude]),
            prop_oneof![3 => Just(Vec::new()), 1 => vec(vec(Rule::any(), 1..4), 1..3)],
        )
            .prop_map(|(vars, select, order, branching, choices)| Self {
                vars,
                select,
                order,
                branching,
                choices,
            })
    }

    fn add_to<'a>(&self, search: Labeling<'a>, vars: &[Var]) -> Labeling<'a> {
        let choice = |rules: &Vec<Rule>| Choice::among(rules.iter().map(|r| r.constraint(vars)));
        let listed: Vec<Var> = self.vars.iter().map(|&at| vars[at]).collect();
        let search = search.then_choose(self.choices.iter().map(choice));
        let search = search.then(&listed).branching(self.branching);
        let search = match self.select {
            Some(select) => search.select(select),
            None => search.select_by(|_, unfixed| unfixed[unfixed.len() / 2]),
        };
        match self.order {
            Some(order) => search.order(order),
            None => search.value_by(|cx, x| cx.values(x).nth(1).unwrap()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Problem {
    domains: Vec<Vec<i64>>,
    rules: Vec<Rule>,
    phases: Vec<Phase>,
    restarts: Option<Restarts>,
    restart_on_solution: bool,
    follow_best: bool,
    /// The variables that are completed first.
    completed: Vec<usize>,
    lns: Option<u64>,
    seed: u64,
}

impl Problem {
    pub fn any() -> impl Strategy<Value = Self> {
        let restarts = vec![
            Restarts::Luby { scale: 1 },
            Restarts::Geometric { first: 1, factor: 1.3 },
            Restarts::Linear { first: 1, step: 1 },
        ];
        (
            vec(btree_set(-3..=4_i64, 1..6).prop_map(Vec::from_iter), VARS),
            vec(Rule::any(), 0..6),
            vec(Phase::any(), 0..3),
            prop::option::weighted(0.4, select(restarts)),
            [prop::bool::weighted(0.3); 2],
            vec(0..VARS, 0..3),
            prop::option::weighted(0.3, 0..3_u64),
            0..100_u64,
        )
            .prop_map(|(domains, rules, phases, restarts, flags, completed, lns, seed)| {
                let [restart_on_solution, follow_best] = flags;
                Self {
                    domains,
                    rules,
                    phases,
                    restarts,
                    restart_on_solution,
                    follow_best,
                    completed,
                    lns,
                    seed,
                }
            })
    }

    pub fn store<R: Range>(&self) -> (Store<R>, Vec<Var>) {
        let mut store = Store::default();
        let vars: Vec<Var> = self.domains.iter().map(|domain| store.var(domain)).collect();
        for rule in &self.rules {
            // A failure is ignored on purpose: the search must know of it all the same.
            let _ = store.post(rule.constraint(&vars));
        }
        (store, vars)
    }

    pub fn search<'a, R>(&self, store: &'a mut Store<R>, vars: &[Var]) -> Labeling<'a> {
        let mut search = store.labeling(&[]).seed(self.seed);
        for phase in &self.phases {
            search = phase.add_to(search, vars);
        }
        search = search.then_complete(&Vec::from_iter(self.completed.iter().map(|&at| vars[at])));
        if self.follow_best {
            search = search.follow_best();
        }
        if let Some(restarts) = self.restarts {
            search = search.restarts(restarts);
        }
        if let Some(failures) = self.lns {
            search = search.lns(failures);
        }
        if self.restart_on_solution { search.restart_on_solution() } else { search }
    }

    /// What tells one reported solution from another: its listed values, and the first
    /// alternative of each choice that holds. `None` if it is no solution.
    pub fn key(&self, values: &[i64]) -> Option<Vec<i64>> {
        let mut key = Vec::new();
        for phase in &self.phases {
            for choice in &phase.choices {
                key.push(choice.iter().position(|rule| rule.holds(values))? as i64);
            }
            key.extend(phase.vars.iter().map(|&at| values[at]));
        }
        let within = self.domains.iter().zip(values).all(|(domain, value)| domain.contains(value));
        (within && self.rules.iter().all(|rule| rule.holds(values))).then_some(key)
    }

    pub fn solutions(&self) -> Vec<Vec<i64>> {
        let mut rows = vec![Vec::new()];
        for domain in &self.domains {
            let longer = |row: Vec<i64>| domain.iter().map(move |&v| [&row[..], &[v]].concat());
            rows = rows.into_iter().flat_map(longer).collect();
        }
        rows.retain(|row| self.key(row).is_some());
        rows
    }
}
