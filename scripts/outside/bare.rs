//! `indexical!` with only `fd-macros` and `fd-runtime`, and no standard library.

#![no_std]

use fd_macros::indexical;
use fd_runtime::{Error, Kernel};

indexical! {
    less(X, Y) +: X in inf..max(Y) - 1, Y in min(X) + 1..sup;
}

/// The value that propagation finds between two others.
///
/// # Errors
///
/// If there is none.
pub fn between(low: i64, high: i64) -> Result<Option<i64>, Error> {
    let mut store = Kernel::new();
    let x = store.var(..);
    store.post(less(low, x))?;
    store.post(indexical! { x in inf..c(high) - 1 })?;
    Ok(store.value(x))
}

// This would clash with the standard library's, if any dependency brought that in.
#[cfg(not(test))]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

#[test]
fn it_propagates() {
    assert_eq!((between(3, 5), between(3, 4)), (Ok(Some(4)), Err(Error::Inconsistent)));
}
