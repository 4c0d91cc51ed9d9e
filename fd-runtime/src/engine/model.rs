//! What a constraint can do while it is being posted.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use super::boxed::maybe_boxed;
use super::description::Describer;
use super::network::Network;
use super::observer::{Names, Observer};
use super::propagator::{Callback, Propagator, Watches};
use super::record::{Entry, Record};
use crate::base::{
    Chain, Error, Failure, INF, Literal, Origin, SUP, Scalar, Var, VarOrInt, to_value,
};
use crate::domain::{Context, State, States};
use crate::scheduler::PropagatorId;

/// A store while a [`Constraint`](crate::Constraint) is posted to it.
///
/// It takes propagators, temporaries and states. It is also a [`Context`], so that a constraint
/// can look at the domains and narrow them at once. The bounds that it shows are the widest that
/// its propagators will ever meet.
pub struct Model {
    pub(super) cx: Context,
    pub(super) network: Network,
    pub(super) record: Record,
    pub(super) names: Names,
    /// By variable: whether the user made it. The others are temporaries and constants. Each solution
    /// shares it.
    pub(super) declared: Arc<Vec<bool>>,
    pub(super) observer: Option<Arc<dyn Observer>>,
    /// The constraint being posted.
    pub(super) origin: Option<Origin>,
    /// Its name, if that was made at run time.
    pub(super) text: Option<Arc<str>>,
    /// One of its variables that the user made, to be named if it fails. One with a name is preferred.
    pub(super) operand: Option<Var>,
    pub(super) muting: Option<Box<Muting>>,
    watches: Watches,
}

/// Leaves constraints out of a store, for finding those that conflict.
#[derive(Clone, Default)]
pub(super) struct Muting {
    /// The numbers of the constraints that are posted, ascending. `None` stands for all.
    pub kept: Option<Vec<usize>>,
    /// The constraints so far, posted or not. The number of each is its place here.
    pub seen: Vec<Origin>,
    /// Each of those in words. One that was left out has only its text.
    pub descriptions: Vec<String>,
    pub describer: Describer,
}

impl Model {
    pub(super) fn new(cx: Context) -> Self {
        let (network, watches) = (Network::default(), Watches::default());
        Self {
            cx,
            network,
            record: Record::default(),
            names: Names::default(),
            observer: None,
            origin: None,
            text: None,
            muting: None,
            operand: None,
            declared: Arc::default(),
            watches,
        }
    }

    /// A clone, which is incomplete if `goes_on` said no.
    pub(super) fn duplicate(&self, goes_on: &dyn Fn() -> bool) -> Self {
        Self {
            cx: self.cx.clone(),
            network: self.network.duplicate(goes_on),
            record: self.record.clone(),
            names: self.names.clone(),
            declared: self.declared.clone(),
            observer: self.observer.clone(),
            text: self.text.clone(),
            muting: self.muting.clone(),
            watches: Watches::default(),
            ..*self
        }
    }

    /// The variable for an argument: itself if it is this store's, or a fixed one for an integer.
    #[inline]
    pub fn var(&mut self, operand: impl VarOrInt) -> Result<Var, Error> {
        match operand.scalar() {
            Scalar::Var(x) => self.checked(x).inspect(|&x| self.note_operand(x)),
            Scalar::Int(value) => self.constant(value),
        }
    }

    fn checked(&self, x: Var) -> Result<Var, Error> {
        if self.cx.lineage.contains(x) { Ok(x) } else { Err(Error::UnknownVar) }
    }

    fn note_operand(&mut self, x: Var) {
        let has_name = |x: Var| self.names.get(x).is_some();
        if let Some((muting, origin)) = self.muting.as_mut().zip(self.origin)
            && has_name(x)
        {
            muting.describer.read.push((origin, x));
        }
        if self.is_declared(x) && self.operand.is_none_or(|old| has_name(x) && !has_name(old)) {
            self.operand = Some(x);
        }
    }

    pub(super) fn is_declared(&self, x: Var) -> bool {
        self.declared.get(x.index()) == Some(&true)
    }

    fn constant(&mut self, value: i64) -> Result<Var, Error> {
        match to_value(value.into())? {
            1 => Ok(Var::ONE),
            value => Ok(self.cx.push_interval(value, value)),
        }
    }

    /// An argument as a truth value. It is narrowed to 0 and 1.
    pub fn literal(&mut self, operand: impl VarOrInt) -> Result<Literal, Error> {
        if let Scalar::Int(value @ (0 | 1)) = operand.scalar() {
            return Ok(Literal::from(value == 1));
        }
        let x = self.var(operand)?;
        if self.cx.min(x) < 0 || self.cx.max(x) > 1 {
            self.record_domain(x.index(), 1, &[(0, 1)]);
            self.cx.set_bounds(x, 0, 1)?;
        }
        Ok(Literal::new(x, true))
    }

    /// A new variable for a constraint's own use, between bounds that may be [`INF`] or [`SUP`].
    ///
    /// It is kept in the default range, so it can hold any domain. The constraint should fix it
    /// once its own variables are fixed; if not, the search does.
    pub fn temporary(&mut self, min: i64, max: i64) -> Result<Var, Error> {
        let x = self.cx.push_interval(INF, SUP);
        self.record_domain(x.index(), 1, &[(min, max)]);
        self.cx.set_bounds(x, min, max)?;
        Ok(x)
    }

    /// A new 0/1 temporary.
    pub fn temporary_literal(&mut self) -> Literal {
        let x = self.cx.push_interval(0, 1);
        self.record_domain(x.index(), 1, &[(0, 1)]);
        Literal::new(x, true)
    }

    /// A new backtrackable integer.
    pub fn state(&mut self, value: i64) -> State {
        self.states([value]).at(0)
    }

    /// A new row of backtrackable integers.
    pub fn states(&mut self, values: impl IntoIterator<Item = i64>) -> States {
        self.cx.push_states(values.into_iter())
    }

    /// Adds a propagator. It first runs when the constraint has been posted.
    pub fn add<P: Propagator>(&mut self, propagator: P) -> Result<PropagatorId, Error> {
        self.add_asleep(propagator).inspect(|&id| self.cx.wake(id))
    }

    /// Finds a propagator on a chain of `x` to extend, instead of adding another like it. It is
    /// woken, and must go on watching the same chains.
    ///
    /// Only a recent one of [`Constant`](crate::Cost::Constant) cost is found, that the same line
    /// of source added since the latest mark.
    pub fn amend<P: Propagator>(&mut self, x: Var, wanted: impl Fn(&P) -> bool) -> Option<&mut P> {
        let member = self.network.find(x, Some(self.origin), wanted)?;
        if self.cx.scheduler.is_retired(member.id) {
            return None;
        }
        self.cx.wake(PropagatorId(member.id));
        Some(&mut member.propagator)
    }

    /// [`amend`](Self::amend) for a propagator from any line, which is not woken.
    #[doc(hidden)]
    pub fn find<P: Propagator>(
        &mut self,
        x: Var,
        wanted: impl Fn(&P) -> bool,
    ) -> Option<(PropagatorId, &mut P)> {
        let member = self.network.find(x, None, wanted)?;
        Some((PropagatorId(member.id), &mut member.propagator))
    }

    /// Takes the latest cheap propagator of a type off one chain of `x`, for another to do its work there.
    /// After a mark it takes none, since undoing would not put it back.
    #[doc(hidden)]
    pub fn unhook<P: Propagator>(&mut self, x: Var, chain: Chain) -> Option<(PropagatorId, P)> {
        if self.cx.depth() > 0 {
            return None;
        }
        let member = self.network.unhook::<P>(&mut self.cx, x, chain)?;
        Some((PropagatorId(member.id), member.propagator.clone()))
    }

    /// Hangs a closure on a chain of `x`.
    ///
    /// It also runs once at the start, except on the val chain of a variable that is not fixed.
    pub fn on<F>(&mut self, x: Var, chain: Chain, action: F) -> Result<(), Error>
    where
        F: Fn(&mut Context) -> Result<(), Failure> + Clone + Send + 'static,
    {
        self.add_on(x, chain, Callback { x, chain, action })
    }

    /// [`on`](Self::on) for a propagator that watches just that chain.
    pub(crate) fn add_on(
        &mut self,
        x: Var,
        chain: Chain,
        propagator: impl Propagator,
    ) -> Result<(), Error> {
        let id = self.add_asleep(propagator)?;
        if chain != Chain::Val || self.cx.is_fixed(x) {
            self.cx.wake(id);
        }
        Ok(())
    }

    /// Adds a propagator that first runs when one of its chains wakes.
    fn add_asleep<P: Propagator>(&mut self, propagator: P) -> Result<PropagatorId, Error> {
        maybe_boxed!(propagator: P => self.add_to_pool(propagator))
    }

    fn add_to_pool<P: Propagator>(&mut self, propagator: P) -> Result<PropagatorId, Error> {
        self.watches.clear();
        propagator.watch(&mut self.watches);
        let id = self.next_id()?;
        let place = self.network.store(id, propagator)?;
        self.network.link(&mut self.cx, place, P::COST, &self.watches, self.origin);
        Ok(PropagatorId(id))
    }

    /// Checks the variables of the propagator that is being added, and gives its id.
    fn next_id(&mut self) -> Result<u32, Error> {
        self.watches.vars().try_for_each(|x| self.checked(x).map(drop))?;
        let id = self.propagator_count();
        self.record(Entry::Opaque, (Literal::TRUE, Literal::FALSE), |record| {
            record.int(id).note_unrecorded();
        });
        Ok(id)
    }

    /// The number of propagators, which is the id of the next one.
    #[doc(hidden)]
    #[inline]
    pub fn propagator_count(&self) -> u32 {
        self.cx.scheduler.propagators.len() as u32
    }

    /// Retires a propagator for good, if it has not retired and `replace` says that it has posted a
    /// replacement.
    #[doc(hidden)]
    pub fn replace(
        &mut self,
        id: u32,
        replace: impl FnOnce(&mut Self) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        if !self.cx.scheduler.is_retired(id) {
            self.set_origin(self.network.origin(id));
            if replace(self)? {
                self.cx.scheduler.retire(id, false);
            }
        }
        Ok(())
    }

    /// Posts the constraint that was written at `origin`, so that failures, traces, profiles and
    /// conflicts can name it. Within another named constraint, it keeps that one's name.
    #[doc(hidden)]
    pub fn named(
        &mut self,
        origin: &Origin,
        post: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.origin.is_some() {
            return post(self);
        }
        self.report(None, false);
        (self.origin, self.operand) = (Some(*origin), None);
        let muted = self.muting.as_mut().is_some_and(|muting| {
            muting.seen.push(*origin);
            let number = muting.seen.len() - 1;
            muting.kept.as_ref().is_some_and(|kept| kept.binary_search(&number).is_err())
        });
        let result = if muted { Ok(()) } else { post(self) };
        if let Some(muting) = &mut self.muting {
            let described = muting.describer.describe(*origin, &self.names);
            muting.descriptions.push(self.text.as_ref().map_or(described, ToString::to_string));
        }
        // After a failure the origin stays, as the culprit.
        if result.is_ok() {
            self.report(self.origin, false);
            self.origin = None;
        }
        result
    }

    /// [`named`](Self::named), with a `text` that was made at run time, which an origin cannot hold.
    pub(super) fn named_at_run_time(
        &mut self,
        origin: &Origin,
        text: &Arc<str>,
        post: &mut dyn FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.origin.is_some() {
            return post(self);
        }
        // Its propagators must not be shared with those of another name from the same line.
        let first = self.cx.scheduler.propagators.len() as u32;
        (self.text, self.network.first_unmarked) = (Some(text.clone()), first);
        let result = self.named(origin, post);
        self.network.texts.push((first..self.cx.scheduler.propagators.len() as u32, text.clone()));
        self.text.take_if(|_| result.is_ok());
        result
    }

    /// Says what the operands with these texts are, for the descriptions of the next constraints.
    #[doc(hidden)]
    pub fn bind(&mut self, operands: Vec<(&'static str, Scalar)>) {
        if let Some(muting) = &mut self.muting {
            muting.describer.bindings = operands;
        }
    }

    /// Whether a named constraint is being posted.
    #[doc(hidden)]
    #[inline]
    pub fn is_named(&self) -> bool {
        self.origin.is_some()
    }

    /// Names what is added from now on. Unlike [`named`](Self::named), it never leaves it out.
    #[doc(hidden)]
    #[inline]
    pub fn set_origin(&mut self, origin: Option<Origin>) {
        self.report(self.origin, false);
        (self.origin, self.operand) = (origin, None);
    }

    /// Whether [`named`](Self::named) may leave constraints out.
    #[doc(hidden)]
    #[inline]
    pub fn is_muting(&self) -> bool {
        self.muting.is_some()
    }
}

impl Clone for Model {
    fn clone(&self) -> Self {
        self.duplicate(&|| true)
    }
}

impl Deref for Model {
    type Target = Context;

    #[inline]
    fn deref(&self) -> &Context {
        &self.cx
    }
}

impl DerefMut for Model {
    #[inline]
    fn deref_mut(&mut self) -> &mut Context {
        if !self.record.is_paused {
            self.record.note_unrecorded();
        }
        &mut self.cx
    }
}

impl core::fmt::Debug for Model {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.cx.fmt(f)
    }
}
