//! What is known of one dimension along some consecutive stops. Two such segments are joined in
//! constant time (Vidal, Crainic, Gendreau and Prins, 2013).
//!
//! A window that is missed does not make a route illegal. The vehicle travels back to the end of
//! the window, and pays for that *time warp* (Nagata, Bräysy and Dullaert, 2010). The same serves
//! for a load beyond the capacity.

#[derive(Clone, Copy, Default)]
pub(super) struct Segment {
    /// How much later the last stop is than the first.
    span: f64,
    /// The least warp and the least waiting that the stops allow.
    pub warp: f64,
    pub waiting: f64,
    /// The values at the first stop that achieve those.
    pub earliest: f64,
    latest: f64,
}

/// Unlike `f64::max`, this is one instruction, since it need not care for what is not a number.
#[inline(always)]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl Segment {
    /// One stop with this window, which may be empty.
    #[inline(always)]
    pub fn new((open, close): (f64, f64)) -> Self {
        let (warp, latest) = (larger(open - close, 0.0), larger(open, close));
        Self { span: 0.0, warp, waiting: 0.0, earliest: open, latest }
    }

    #[inline(always)]
    pub fn then(self, transit: f64, next: Self) -> Self {
        let offset = self.span + transit;
        let waiting = larger(next.earliest - offset - self.latest, 0.0);
        let warp = larger(self.earliest + offset - next.latest, 0.0);
        Self {
            span: offset + waiting - warp + next.span,
            warp: self.warp + warp + next.warp,
            waiting: self.waiting + waiting + next.waiting,
            earliest: larger(next.earliest - offset, self.earliest) - waiting,
            latest: warp - larger(offset - next.latest, -self.latest),
        }
    }
}
