//! `y = abs(x)`.

use fd_runtime::{Chain, Context, Failure, Propagator, Status, Var, Watches};

/// It also keeps `x` out of the gap around 0 that the least `y` makes.
#[derive(Clone)]
pub(crate) struct Abs(pub [Var; 2]);

impl Propagator for Abs {
    const RETIRES: bool = false;

    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [x, y] = self.0;
        let (min, max) = cx.bounds(x);
        cx.set_bounds(y, min.max(-max).max(0), max.max(-min))?;
        let (least, most) = cx.bounds(y);
        cx.set_bounds(x, -most, most)?;
        if min < least && max > -least {
            cx.prune_between(x, 1 - least, least - 1)?;
        }
        Ok(Status::Active)
    }
}
