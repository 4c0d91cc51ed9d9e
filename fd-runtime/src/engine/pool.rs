//! The propagators of one type, stored together.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::propagator::{Propagator, Status, Watches};
use crate::base::Failure;
use crate::domain::{Context, Cost};

pub(super) trait Pool: Any + Send {
    /// Runs these members. A failure is the id of its cause. A queued propagator runs alone, and
    /// the status says whether it is stable.
    fn run(&mut self, members: &[u32], cx: &mut Context) -> Result<Status, u32>;
    fn id(&self, member: u32) -> u32;
    fn watch(&self, member: u32, watches: &mut Watches);
    fn pop(&mut self);
    fn duplicate(&self) -> Box<dyn Pool>;
}

#[derive(Clone)]
pub(super) struct Member<P> {
    pub id: u32,
    pub propagator: P,
}

impl<P: Propagator> Pool for Vec<Member<P>> {
    fn run(&mut self, members: &[u32], cx: &mut Context) -> Result<Status, u32> {
        let pool = self.as_mut_slice();
        let mut status = Status::Active;
        for &member in members {
            let Member { id, propagator } = &mut pool[member as usize];
            if P::RETIRES && cx.agenda.is_retired(*id) {
                continue;
            }
            match propagator.propagate(cx) {
                Ok(Status::Entailed) if P::RETIRES => cx.retire(*id),
                Ok(Status::Stable) if !matches!(P::COST, Cost::Constant) => status = Status::Stable,
                Ok(_) => {}
                Err(Failure) => return Err(*id),
            }
        }
        Ok(status)
    }

    fn id(&self, member: u32) -> u32 {
        self[member as usize].id
    }

    fn watch(&self, member: u32, watches: &mut Watches) {
        self[member as usize].propagator.watch(watches);
    }

    fn pop(&mut self) {
        Vec::pop(self);
    }

    fn duplicate(&self) -> Box<dyn Pool> {
        Box::new(self.clone())
    }
}

impl Clone for Box<dyn Pool> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}
