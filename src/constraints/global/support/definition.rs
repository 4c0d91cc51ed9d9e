//! The trait that each global constraint implements, and the model to which it adds its
//! propagators.

use fd_runtime::{
    Clauses, Constraint, Context, Cost, Error, Failure, Literal, Model, Propagator, PropagatorId,
    Reason, Status, Var, Watches,
};

use super::Arguments;
use crate::support::repeats::has_repeats;

/// The meaning and the propagators of a global constraint, over its operands as one flat list.
pub(crate) trait Definition: Send + Sync + 'static {
    /// Which constraint it is, and what each operand is to it.
    fn arguments<'a>(&'a self, vars: &'a [Var]) -> Arguments<'a>;

    /// Whether these values of the operands are a solution. Negation and reification rest on this.
    fn holds(&self, values: &[i64]) -> bool;

    /// Adds the propagators. Requires that some variable is not fixed. The constraint may be
    /// reified and turn out false, so this must not narrow a domain itself.
    fn post(&self, conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error>;

    /// A literal that is true exactly when the constraint holds, by a decomposition, unless there is
    /// none of a modest size. With it, a negated or reified constraint prunes early.
    fn truth(&self, model: &mut Model, vars: &[Var]) -> Result<Option<Literal>, Error> {
        let _ = (model, vars);
        Ok(None)
    }
}

/// Posts a decomposition, and says whether that replaces its propagator. The variables that it
/// makes must be fixed once those of its constraint are.
type Decompose = Box<dyn Fn(&mut Model, Clauses) -> Result<bool, Error>>;

/// The decompositions that a search that learns posts after its first propagation, each with the id
/// of its propagator.
///
/// Nogoods can only speak of variables. So a global constraint may teach more as clauses and extra
/// variables, which a search without learning should not pay for.
pub(crate) type Decompositions = Vec<(u32, Decompose)>;

/// A model in which all that is added is conditional on `holds`, the literal that implies the
/// constraint. For a posted constraint that literal is true.
pub(crate) struct ConditionalModel<'a> {
    pub model: &'a mut Model,
    pub holds: Literal,
    /// Whether one unfixed variable is passed as several operands.
    aliased: bool,
    /// `None` unless a search that learns is loading the constraint.
    decompositions: Option<&'a mut Decompositions>,
}

impl<'a> ConditionalModel<'a> {
    pub(super) fn new(
        model: &'a mut Model,
        holds: Literal,
        vars: &[Var],
        decompositions: Option<&'a mut Decompositions>,
    ) -> Self {
        debug_assert!(vars.iter().any(|&x| !model.is_fixed(x)));
        let aliased = has_repeats(vars.iter().copied().filter(|&x| !model.is_fixed(x)));
        Self { model, holds, aliased, decompositions }
    }

    /// Whether a search that learns is loading the constraint.
    pub fn is_for_learning(&self) -> bool {
        self.decompositions.is_some()
    }

    /// Adds a propagator. It may compute its status as if its variables were distinct: see
    /// [`AliasSafe`].
    pub fn add<P: Propagator>(&mut self, propagator: P) -> Result<(), Error> {
        self.model.add_if(self.holds, AliasSafe { propagator, aliased: self.aliased })
    }

    /// [`add`](Self::add), with a decomposition that a search that learns posts if the constraint
    /// must hold by then. The decomposition says whether it replaces the propagator.
    pub fn add_decomposable<P: Propagator>(
        &mut self,
        propagator: P,
        decompose: impl Fn(&mut Model, Clauses) -> Result<bool, Error> + 'static,
    ) -> Result<(), Error> {
        let holds = self.holds;
        self.add_always_decomposed(propagator, move |model, clauses| {
            Ok(model.is_true(holds) && decompose(model, clauses)?)
        })
    }

    /// The same for a decomposition that is itself conditional on `holds`.
    pub fn add_always_decomposed<P: Propagator>(
        &mut self,
        propagator: P,
        decompose: impl Fn(&mut Model, Clauses) -> Result<bool, Error> + 'static,
    ) -> Result<(), Error> {
        let id = self.model.propagator_count();
        self.add(propagator)?;
        if let Some(decompositions) =
            self.decompositions.as_mut().filter(|_| self.model.propagator_count() > id)
        {
            decompositions.push((id, Box::new(decompose)));
        }
        Ok(())
    }

    /// [`Model::find`] for a propagator that [`add`](Self::add) added with no condition.
    pub fn find<P: Propagator>(
        &mut self,
        x: Var,
        wanted: impl Fn(&P) -> bool,
    ) -> Option<PropagatorId> {
        self.model.find(x, |own: &AliasSafe<P>| wanted(&own.propagator)).map(|found| found.0)
    }

    /// Posts a constraint that follows from this one.
    pub fn require(&mut self, consequence: impl Constraint) -> Result<(), Error> {
        consequence.reify(self.model, self.holds, Literal::FALSE)
    }

    /// Makes literals, which follow from the constraint.
    pub fn require_all(
        &mut self,
        make: impl FnOnce(&mut Model) -> Result<Vec<Literal>, Error>,
    ) -> Result<(), Error> {
        make(self.model)?.into_iter().try_for_each(|literal| self.require(literal))
    }

    /// Says that the constraint cannot hold.
    pub fn fail(&mut self) -> Result<(), Error> {
        Ok(self.model.make_true(!self.holds)?)
    }
}

/// Overrides the status of a propagator whose variables are aliased.
///
/// If one variable is passed as two operands, narrowing one also changes the other, which the
/// propagator does not notice. So its claim to be stable or entailed cannot be trusted, and it is
/// reported as active.
#[derive(Clone)]
struct AliasSafe<P> {
    propagator: P,
    aliased: bool,
}

impl<P: Propagator> Propagator for AliasSafe<P> {
    const COST: Cost = P::COST;
    const RETIRES: bool = P::RETIRES;
    const BOXED: bool = P::BOXED;
    const READS_ONLY_WATCHED: bool = P::READS_ONLY_WATCHED;

    fn watch(&self, watches: &mut Watches) {
        self.propagator.watch(watches);
    }

    #[inline(always)]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let status = self.propagator.propagate(cx)?;
        Ok(if self.aliased { Status::Active } else { status })
    }

    fn explain(&self, reason: &mut Reason) {
        self.propagator.explain(reason);
    }

    fn clauses(&self, cx: &Context, clauses: Clauses) -> bool {
        self.propagator.clauses(cx, clauses)
    }
}
