//! Ends the run in good order when memory runs out: with the best solution so far, one line of
//! error and status 1.
//!
//! Rust aborts when an allocation fails, and stable Rust has no hook for that but the allocator
//! itself. Implementing one is `unsafe`. This one is sound because it passes each call, with its
//! arguments unchanged, to the system's allocator, and returns that one's result. It never unwinds:
//! on a failure it ends the process, by code that allocates nothing.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{Write, stderr, stdout};
use std::{hint, process};

use crate::solve::{Status, printer};

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: see the module's comment. Each caller keeps the contract of the same method of `System`.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

#[cold]
fn give_up() -> ! {
    // The lock is held until the exit, so that a second thread that runs out prints nothing.
    let mut printer = printer();
    printer.conclude(Status::Failed);
    let _ = stderr().write_all(b"error: out of memory\n");
    process::exit(1)
}

/// Makes the buffer of the standard output while there is memory for it, and then checks that
/// `stack` bytes are free. A stack does not come from the allocator, and its failure would be a
/// panic.
pub fn prepare(stack: usize) {
    let _ = stdout();
    hint::black_box(Vec::<u8>::with_capacity(stack));
}
