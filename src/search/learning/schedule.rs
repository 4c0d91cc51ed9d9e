//! How the kinds of rounds share the work of an optimisation. It is counted in effort, not by the
//! clock, so a seed always gives the same run.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// The whole problem, which alone can be relied on to finish.
    Complete,
    Neighbourhood,
    Cores,
    /// The whole problem, with its linear relaxation.
    Relaxed,
}

const KINDS: [Kind; 4] = [Kind::Complete, Kind::Neighbourhood, Kind::Cores, Kind::Relaxed];

/// The effort over which a gain is remembered at least: some tens of milliseconds.
const SHORTEST_MEMORY: f64 = 1e6;

#[derive(Clone, Copy, Default)]
struct Account {
    /// Its effort, each part divided by the weight that it then had. The least goes next, as in stride
    /// scheduling.
    pass: f64,
    spent: f64,
    /// What it has gained lately. That fades as it spends more.
    gain: f64,
    weights: Weights,
}

/// The weight of a kind, beside 1 for the complete search: when it gains nothing, and at most.
#[derive(Clone, Copy, Default)]
struct Weights {
    least: f64,
    most: f64,
}

pub(super) struct Schedule([Account; KINDS.len()]);

impl Schedule {
    /// The schedule of the thread with this number, or of a search that has one thread.
    pub fn new(thread: Option<usize>) -> Self {
        let weights = |kind| match (kind, thread.map(|number| number % 2)) {
            (Kind::Complete, _) => Weights { least: 1.0, most: 1.0 },
            (_, Some(0)) => Weights::default(),
            (Kind::Neighbourhood, None) => Weights { least: 0.1, most: 2.0 },
            (Kind::Cores, None) => Weights { least: 0.03, most: 2.0 },
            (Kind::Relaxed, None) => Weights { least: 0.02, most: 2.0 },
            (Kind::Neighbourhood, Some(_)) => Weights { least: 1.0, most: 8.0 },
            (Kind::Cores, Some(_)) => Weights { least: 0.2, most: 8.0 },
            (Kind::Relaxed, Some(_)) => Weights { least: 0.05, most: 8.0 },
        };
        Self(KINDS.map(|kind| Account { weights: weights(kind), gain: 0.45, ..Account::default() }))
    }

    pub fn next(&self) -> Kind {
        let open = KINDS.into_iter().filter(|&kind| self.0[kind as usize].weights.most > 0.0);
        open.min_by(|&a, &b| self.0[a as usize].pass.total_cmp(&self.0[b as usize].pass))
            .unwrap_or(Kind::Complete)
    }

    pub fn retire(&mut self, kind: Kind) {
        self.0[kind as usize].weights = Weights::default();
    }

    /// Raises what a kind is taken to have gained lately to at least `weight`.
    pub fn sustain(&mut self, kind: Kind, weight: f64) {
        let account = &mut self.0[kind as usize];
        account.gain = account.gain.max(weight);
    }

    /// Leaves a kind out until the work has grown by half.
    pub fn postpone(&mut self, kind: Kind) {
        self.0[kind as usize].pass += self.0[Kind::Complete as usize].pass / 2.0;
    }

    /// Charges a round. A `gain` of 1 earns its kind as much work as the complete search gets, and a
    /// smaller one only its square: slow progress seldom ends a search.
    pub fn record(&mut self, kind: Kind, effort: u64, gain: f64) {
        let (account, effort) = (&mut self.0[kind as usize], effort as f64);
        account.spent += effort;
        account.gain =
            gain + account.gain / (1.0 + effort / (account.spent / 4.0).max(SHORTEST_MEMORY));
        account.pass += effort
            / (account.gain * account.gain.min(1.0))
                .clamp(account.weights.least, account.weights.most)
                .max(1e-9);
    }
}
