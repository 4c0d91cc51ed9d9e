//! A feasible flow from variables to values, where each value takes between a least and a most
//! number of variables. `all_distinct` and `global_cardinality` prune with it.

use fd_runtime::{Context, Failure};

use super::graph::{Components, Graph};

#[derive(Clone, Default)]
struct Value {
    least: usize,
    most: usize,
    /// The variables that have it now.
    vars: Vec<u32>,
    /// The number of the latest search that reached it.
    search: u64,
    /// How that search reached it: from which value, by moving the variable at which slot of its
    /// `vars`.
    source: (usize, usize),
}

/// One feasible assignment, and from it all the pairs that are in any (Régin's method).
#[derive(Clone, Default)]
pub(crate) struct Flow {
    /// A node for each variable, with an arc to each value that it can take.
    pub options: Graph,
    assigned: Vec<usize>,
    /// The first `len` are in use. The rest keep their memory.
    values: Vec<Value>,
    len: usize,
    searches: u64,
    queue: Vec<usize>,
    /// The residual graph on the values. An arc from `a` to `b` says that a variable of `a` could
    /// take `b`. One more node is the sink: it has arcs from the values with room, and to those
    /// that can spare a variable.
    moves: Graph,
    components: Components,
}

impl Flow {
    #[inline]
    pub fn clear(&mut self) {
        self.options.clear();
        self.assigned.clear();
        self.len = 0;
    }

    #[inline]
    pub fn add_value(&mut self, least: usize, most: usize) {
        if self.len == self.values.len() {
            self.values.push(Value::default());
        }
        let value = &mut self.values[self.len];
        (value.least, value.most) = (least, most);
        value.vars.clear();
        self.len += 1;
    }

    /// Ends the options of a variable, and assigns it one. Requires that it has an option, and that
    /// `hint`, its value in an earlier flow, is among them.
    #[inline]
    pub fn end_var(&mut self, hint: Option<usize>) {
        self.options.end_node();
        let var = self.assigned.len();
        debug_assert!(!self.options.arcs(var).is_empty());
        debug_assert!(hint.is_none_or(|hint| self.options.arcs(var).contains(&(hint as u32))));
        let mut options = self.options.arcs(var).iter().map(|&value| value as usize);
        let has_room = |&value: &usize| self.values[value].vars.len() < self.values[value].most;
        let value = hint.filter(has_room).or_else(|| options.find(has_room));
        let value = value.unwrap_or_else(|| self.options.arcs(var)[0] as usize);
        self.assigned.push(value);
        self.values[value].vars.push(var as u32);
    }

    /// Repairs the assignment until it is feasible, and finds the components of the residual graph.
    #[inline]
    pub fn solve(&mut self, cx: &mut Context) -> Result<(), Failure> {
        self.rebalance(cx, |value| value.most)?;
        self.rebalance(cx, |value| value.least)?;
        let values = &self.values[..self.len];
        if values.iter().any(|value| !(value.least..=value.most).contains(&value.vars.len())) {
            return Err(Failure);
        }
        self.moves.clear();
        for value in values {
            for &var in &value.vars {
                cx.check_limits(self.options.arcs(var as usize).len())?;
                self.moves.add_arcs(self.options.arcs(var as usize));
            }
            if value.vars.len() < value.most {
                self.moves.add_arc(self.len);
            }
            self.moves.end_node();
        }
        for (number, _) in values.iter().enumerate().filter(|(_, v)| v.vars.len() > v.least) {
            self.moves.add_arc(number);
        }
        self.moves.end_node();
        self.components.find(&self.moves, |steps| cx.check_limits(steps))
    }

    #[inline]
    pub fn assigned(&self, var: usize) -> usize {
        self.assigned[var]
    }

    /// Whether some feasible assignment gives a variable this one of its options.
    #[inline]
    pub fn allows(&self, var: usize, value: usize) -> bool {
        self.components.connects(self.assigned[var], value)
    }

    /// Whether every feasible assignment fills this value. Requires that its `least` is 0.
    #[inline]
    pub fn is_always_full(&self, value: usize) -> bool {
        debug_assert_eq!(self.values[value].least, 0);
        !self.values[value].vars.is_empty() && !self.components.connects(value, self.len)
    }

    /// Moves variables along augmenting paths, from the values that have more than their `limit` to
    /// those that have fewer, as far as that can be done.
    fn rebalance(
        &mut self,
        cx: &mut Context,
        limit: impl Fn(&Value) -> usize,
    ) -> Result<(), Failure> {
        let room = |value: &Value| limit(value).saturating_sub(value.vars.len());
        let mut room: usize = self.values[..self.len].iter().map(room).sum();
        self.searches += 1;
        for source in 0..self.len {
            while room > 0 && self.values[source].vars.len() > limit(&self.values[source]) {
                // The values that a failed search reached stay marked, so later searches skip them
                // until a variable has moved.
                let Some(target) = self.search(cx, source, &limit)? else { break };
                self.shift(source, target);
                self.searches += 1;
                room -= 1;
            }
        }
        Ok(())
    }

    /// Breadth-first search for an augmenting path from `source` to a value that is below its
    /// `limit`.
    fn search(
        &mut self,
        cx: &mut Context,
        source: usize,
        limit: impl Fn(&Value) -> usize,
    ) -> Result<Option<usize>, Failure> {
        self.queue.clear();
        self.queue.push(source);
        self.values[source].search = self.searches;
        let mut next = 0;
        while let Some(&from) = self.queue.get(next) {
            next += 1;
            for slot in (0..self.values[from].vars.len()).rev() {
                let options = self.options.arcs(self.values[from].vars[slot] as usize);
                cx.check_limits(options.len())?;
                for &to in options {
                    let value = &mut self.values[to as usize];
                    if value.search != self.searches {
                        (value.search, value.source) = (self.searches, (from, slot));
                        if value.vars.len() < limit(value) {
                            return Ok(Some(to as usize));
                        }
                        self.queue.push(to as usize);
                    }
                }
            }
        }
        Ok(None)
    }

    /// Moves one variable along each arc of the path that `search` found.
    #[inline]
    fn shift(&mut self, source: usize, mut to: usize) {
        while to != source {
            let (from, slot) = self.values[to].source;
            let var = self.values[from].vars.swap_remove(slot);
            self.values[to].vars.push(var);
            self.assigned[var as usize] = to;
            to = from;
        }
    }
}
