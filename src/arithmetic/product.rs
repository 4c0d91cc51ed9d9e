//! `z = x * y`.

use fd_runtime::__private::{div_ceil, div_floor};
use fd_runtime::{Chain, Context, Failure, Propagator, SUP, Status, Var, Watches};

use super::span::Span;

#[derive(Clone)]
pub(crate) struct Product(pub [Var; 3]);

/// Narrows `x` for `x * y = z`, where all three are small and not negative.
#[inline(always)]
fn divide_small(cx: &mut Context, x: Var, y: Var, z: Var) -> Result<(), Failure> {
    let ((x_min, x_max), (y_min, y_max), (z_min, z_max)) =
        (cx.bounds(x), cx.bounds(y), cx.bounds(z));
    // A product is far cheaper than the division that it usually spares.
    if x_min * y_max < z_min {
        cx.set_min(x, if y_max == 0 { SUP } else { (z_min - 1) / y_max + 1 })?;
    }
    if x_max * y_min > z_max {
        cx.set_max(x, z_max / y_min)?;
    }
    Ok(())
}

/// The `x` for which `x * y = z` is possible, with `y` positive.
fn quotients(x: Span, y: Span, z: Span) -> Span {
    if y.is_empty() {
        return Span::EMPTY;
    }
    x.within(
        div_ceil(z.min, if z.min >= 0 { y.max } else { y.min }),
        div_floor(z.max, if z.max >= 0 { y.min } else { y.max }),
    )
}

fn divide(cx: &mut Context, x: Var, y: Var, z: Var) -> Result<(), Failure> {
    let [old, y, z] = [x, y, z].map(|var| Span::of(cx, var));
    if !y.within(0, 0).is_empty() && !z.within(0, 0).is_empty() {
        return Ok(());
    }
    let cases = [quotients(old, y.from(1), z), quotients(old, (-y).from(1), -z)];
    cases.into_iter().fold(Span::EMPTY, Span::hull).impose(cx, x)
}

impl Product {
    #[inline(never)]
    fn propagate_any(&self, cx: &mut Context) -> Result<(), Failure> {
        let [x, y, z] = self.0;
        Span::of(cx, x).times(Span::of(cx, y)).impose(cx, z)?;
        divide(cx, x, y, z)?;
        divide(cx, y, x, z)
    }
}

impl Propagator for Product {
    fn watch(&self, watches: &mut Watches) {
        watches.all(&self.0, Chain::Bounds);
    }

    #[inline]
    fn propagate(&mut self, cx: &mut Context) -> Result<Status, Failure> {
        let [x, y, z] = self.0;
        let ((x_min, x_max), (y_min, y_max)) = (cx.bounds(x), cx.bounds(y));
        if (x_min | x_max | y_min | y_max) >> 31 == 0 {
            cx.set_bounds(z, x_min * y_min, x_max * y_max)?;
            divide_small(cx, x, y, z)?;
            divide_small(cx, y, x, z)?;
        } else {
            self.propagate_any(cx)?;
        }
        Ok(Status::Active)
    }
}
