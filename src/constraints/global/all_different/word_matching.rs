//! The matching of `all_distinct` for domains that all lie within 64 values, so that a set of
//! values is a `u64`.

use fd_runtime::{Chain, Context, Cost, Failure, Model, Propagator, Status, Var, Watches};

use crate::constraints::global::support::{SparseSet, keep_bits, ones};

#[derive(Clone)]
pub(super) struct WordMatching {
    /// The value of bit 0.
    first: i64,
    unfixed: SparseSet<u8>,
    members: Vec<Member>,
    /// For each matched value, the index of the member that has it.
    owners: [u8; 64],
    /// For a matched value, those that its owner could take, directly or by displacing others.
    reach: Box<[u64; 64]>,
}

#[derive(Clone, Copy)]
struct Member {
    x: Var,
    domain: u64,
    /// The bit of its value in the latest matching, or 0.
    matched: u64,
}

impl WordMatching {
    #[inline]
    pub fn new(model: &mut Model, vars: &[Var]) -> Option<Self> {
        let unfixed = Vec::from_iter(vars.iter().copied().filter(|&x| !model.is_fixed(x)));
        let first = unfixed.iter().map(|&x| model.min(x)).min()?;
        let fits = |&x: &Var| model.is_bounded(x) && model.max(x).abs_diff(first) < 64;
        (unfixed.len() <= 64 && unfixed.iter().all(fits)).then(|| Self {
            first,
            unfixed: SparseSet::new(model, 0..unfixed.len() as u8),
            members: unfixed.iter().map(|&x| Member { x, domain: 0, matched: 0 }).collect(),
            owners: [0; 64],
            reach: Box::new([0; 64]),
        })
    }

    /// Looks for an augmenting path: gives a member a value, moving the owners of `unseen` values
    /// to others. It recurses at most 64 deep.
    #[inline]
    fn augment(&mut self, member: u8, taken: &mut u64, unseen: &mut u64) -> bool {
        let domain = self.members[usize::from(member)].domain;
        let value = ones(domain & !*taken).next().or_else(|| {
            let options = domain & *unseen;
            *unseen &= !domain;
            ones(options).find(|&value| self.augment(self.owners[value], taken, unseen))
        });
        let Some(value) = value else { return false };
        *taken |= 1 << value;
        self.owners[value] = member;
        self.members[usize::from(member)].matched = 1 << value;
        true
    }

    /// Repairs the matching, and gives its values.
    #[inline]
    fn rematch(&mut self, cx: &Context) -> Result<u64, Failure> {
        let (mut taken, mut unmatched) = (0, 0);
        for &number in self.unfixed.get(cx) {
            let Member { domain, matched, .. } = self.members[usize::from(number)];
            if matched & domain & !taken == 0 {
                unmatched |= 1 << number;
            } else {
                taken |= matched;
                self.owners[matched.trailing_zeros() as usize] = number;
            }
        }
        let matched = ones(unmatched).all(|member| self.augment(member as u8, &mut taken, &mut !0));
        if matched { Ok(taken) } else { Err(Failure) }
    }

    /// The values that every maximum matching uses: those from which no alternating path leads to a
    /// free value. It also makes `reach` transitive on them.
    #[inline]
    fn always_taken(&mut self, mut taken: u64) -> u64 {
        for value in ones(taken) {
            self.reach[value] = self.members[usize::from(self.owners[value])].domain;
        }
        loop {
            let before = taken;
            for value in ones(before) {
                taken &= !(u64::from(self.reach[value] & !taken != 0) << value);
            }
            if taken == before {
                break;
            }
        }
        for via in ones(taken) {
            let onward = self.reach[via];
            for value in ones(taken) {
                self.reach[value] |= onward * (self.reach[value] >> via & 1);
            }
        }
        taken
    }
}

impl Propagator for WordMatching {
    const COST: Cost = Cost::Costly;

    fn watch(&self, watches: &mut Watches) {
        self.members.iter().for_each(|member| watches.add(member.x, Chain::Dom));
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let mut smallest = usize::MAX;
        self.unfixed.retain(cx, |cx, number| {
            let member = &mut self.members[usize::from(number)];
            if cx.is_fixed(member.x) {
                return false;
            }
            member.domain = cx.window(member.x, self.first);
            smallest = smallest.min(member.domain.count_ones() as usize);
            true
        });
        if smallest >= self.unfixed.len(cx) {
            return Ok(if self.unfixed.len(cx) < 2 { Status::Entailed } else { Status::Stable });
        }
        let taken = self.rematch(cx)?;
        let full = self.always_taken(taken);
        let mut rest = full;
        // Values that reach the same set are a strongly connected component.
        while let Some(value) = ones(rest).next() {
            let reach = self.reach[value];
            let alike = ones(rest & reach).filter(|&other| self.reach[other] == reach);
            let component = alike.fold(0, |set, other| set | 1 << other);
            rest &= !component;
            for member in ones(component).map(|v| &self.members[usize::from(self.owners[v])]) {
                if member.domain & !component != 0 {
                    keep_bits(cx, member.x, self.first, component)?;
                }
            }
        }
        for member in ones(taken & !full).map(|v| &self.members[usize::from(self.owners[v])]) {
            if member.domain & full != 0 {
                keep_bits(cx, member.x, self.first, !full)?;
            }
        }
        Ok(Status::Stable)
    }
}
