//! Ranges.

use super::condition::ConditionExpr;
use super::term::TermExpr;
use crate::base::Var;
use crate::domain::Context;
use crate::explain::Reason;
use crate::indexical::evaluate;
use crate::indexical::evaluate::view::{self, LazyRange, Piece, Side, Window};
use crate::indexical::explain::past;
use crate::indexical::explain::range::{self as explain, Past, PastRange};
use crate::indexical::explain::term::signed;

pub trait RangeExpr: PastRange {
    /// The range over the present domains, with its terms evaluated.
    fn now(self, cx: &Context) -> impl LazyRange + use<Self>;
}

pub struct Interval<A, B>(A, B);

/// `min..max`
#[inline(always)]
pub fn interval<A, B>(min: A, max: B) -> Interval<A, B> {
    Interval(min, max)
}

impl<A: TermExpr, B: TermExpr> RangeExpr for Interval<A, B> {
    #[inline]
    fn now(self, cx: &Context) -> impl LazyRange + use<A, B> {
        view::interval(self.0.now(cx), self.1.now(cx))
    }
}

impl<A: TermExpr, B: TermExpr> PastRange for Interval<A, B> {
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
        past::interval([signed(&self.0), signed(&self.1)], reason, window)
    }

    fn explain(&self, reason: &mut Reason, claim: Window) {
        explain::interval([signed(&self.0), signed(&self.1)], reason, claim);
    }

    fn is_constant(&self) -> bool {
        self.0.is_constant() && self.1.is_constant()
    }
}

pub struct Set<A, const N: usize>([A; N]);

/// `{a, b}`, for terms of one type.
#[inline(always)]
pub fn set<A, const N: usize>(items: [A; N]) -> Set<A, N> {
    Set(items)
}

/// `{}`
pub const EMPTY: Set<super::term::Constant, 0> = Set([]);

impl<A: TermExpr, const N: usize> RangeExpr for Set<A, N> {
    #[inline]
    fn now(self, cx: &Context) -> impl LazyRange + use<A, N> {
        let mut items = [evaluate::term::Term::UNKNOWN; N];
        for (value, item) in items.iter_mut().zip(&self.0) {
            *value = item.now(cx);
        }
        view::set(items)
    }
}

impl<A: TermExpr, const N: usize> PastRange for Set<A, N> {
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
        past::set(&|visit| self.0.iter().for_each(|item| visit(signed(item))), reason, window)
    }

    fn explain(&self, reason: &mut Reason, claim: Window) {
        explain::set(&|visit| self.0.iter().for_each(|item| visit(signed(item))), reason, claim);
    }

    fn is_constant(&self) -> bool {
        self.0.first().is_none_or(A::is_constant)
    }
}

pub struct Dom(Var);

#[inline(always)]
pub fn dom(x: Var) -> Dom {
    Dom(x)
}

impl RangeExpr for Dom {
    #[inline]
    fn now(self, _: &Context) -> impl LazyRange + use<> {
        view::dom(self.0)
    }
}

impl PastRange for Dom {
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
        view::dom(self.0).first(reason, window)
    }

    fn explain(&self, reason: &mut Reason, claim: Window) {
        explain::dom(self.0, reason, claim);
    }
}

pub struct Complement<R>(R);

/// `-range`
#[inline(always)]
pub fn complement<R>(range: R) -> Complement<R> {
    Complement(range)
}

impl<R: RangeExpr> RangeExpr for Complement<R> {
    #[inline]
    fn now(self, cx: &Context) -> impl LazyRange + use<R> {
        view::complement(self.0.now(cx))
    }
}

impl<R: PastRange> PastRange for Complement<R> {
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
        past::complement(Past(&self.0), reason, window)
    }

    fn explain(&self, reason: &mut Reason, claim: Window) {
        self.0.explain(reason, claim.other_side());
    }

    fn is_constant(&self) -> bool {
        self.0.is_constant()
    }
}

/// One item of a fold, over the domains of a reason.
struct Item<R>(R);

impl<R: PastRange> LazyRange<Reason<'_>> for Item<R> {
    fn first(&self, reason: &Reason, window: Window) -> Option<Piece> {
        self.0.past(reason, window)
    }
}

/// Defines the union and the intersection, of two ranges and over a list. The side is that of the
/// claims which need every part.
macro_rules! junctions {
    ($($pair:ident -> $Pair:ident, $fold:ident -> $Fold:ident: $side:expr;)*) => {$(
        pub struct $Pair<A, B>(A, B);

        #[inline(always)]
        pub fn $pair<A, B>(a: A, b: B) -> $Pair<A, B> {
            $Pair(a, b)
        }

        impl<A: RangeExpr, B: RangeExpr> RangeExpr for $Pair<A, B> {
            #[inline]
            fn now(self, cx: &Context) -> impl LazyRange + use<A, B> {
                view::$pair(self.0.now(cx), self.1.now(cx))
            }
        }

        impl<A: PastRange, B: PastRange> PastRange for $Pair<A, B> {
            fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
                past::$pair([Past(&self.0), Past(&self.1)], reason, window)
            }

            fn explain(&self, reason: &mut Reason, claim: Window) {
                explain::pair([Past(&self.0), Past(&self.1)], $side, reason, claim);
            }

            fn is_constant(&self) -> bool {
                self.0.is_constant() && self.1.is_constant()
            }
        }

        pub struct $Fold<'a, T, F>(&'a [T], F);

        #[inline(always)]
        pub fn $fold<'a, T, R, F: Fn(&'a T) -> R>(items: &'a [T], range: F) -> $Fold<'a, T, F> {
            $Fold(items, range)
        }

        impl<'a, T, R: RangeExpr, F: Fn(&'a T) -> R> RangeExpr for $Fold<'a, T, F> {
            #[inline]
            fn now(self, _: &Context) -> impl LazyRange + use<'a, T, R, F> {
                let Self(items, range) = self;
                view::$fold(items, move |cx: &Context, item| range(item).now(cx))
            }
        }

        impl<'a, T, R: PastRange, F: Fn(&'a T) -> R> PastRange for $Fold<'a, T, F> {
            fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
                view::$fold(self.0, |_: &Reason, item| Item(self.1(item))).first(reason, window)
            }

            fn explain(&self, reason: &mut Reason, claim: Window) {
                let parts = |visit: &mut dyn FnMut(Past)| {
                    self.0.iter().for_each(|item| visit(Past(&self.1(item))));
                };
                explain::junction(&parts, $side, reason, claim);
            }
        }
    )*};
}

junctions! {
    union -> Union, union_of -> UnionOf: Side::Outer;
    intersection -> Intersection, intersection_of -> IntersectionOf: Side::Inner;
}

pub struct Either<C, A, B>(C, A, B);

/// `if condition { then } else { otherwise }`
#[inline(always)]
pub fn either<C, A, B>(condition: C, then: A, otherwise: B) -> Either<C, A, B> {
    Either(condition, then, otherwise)
}

impl<C: ConditionExpr, A: RangeExpr, B: RangeExpr> RangeExpr for Either<C, A, B> {
    #[inline]
    fn now(self, cx: &Context) -> impl LazyRange + use<C, A, B> {
        let Self(condition, then, otherwise) = self;
        view::either(condition.now(cx), || then.now(cx), || otherwise.now(cx))
    }
}

impl<C: ConditionExpr, A: PastRange, B: PastRange> PastRange for Either<C, A, B> {
    fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
        past::either(&self.0, [Past(&self.1), Past(&self.2)], reason, window)
    }

    fn explain(&self, reason: &mut Reason, claim: Window) {
        explain::either(&self.0, [Past(&self.1), Past(&self.2)], reason, claim);
    }
}

/// Defines `range + term` and `range * term`, each by its view.
macro_rules! pointwise {
    ($($function:ident -> $name:ident: $view:path;)*) => {$(
        pub struct $name<R, A>(R, A);

        #[inline(always)]
        pub fn $function<R, A>(range: R, term: A) -> $name<R, A> {
            $name(range, term)
        }

        impl<R: RangeExpr, A: TermExpr> RangeExpr for $name<R, A> {
            #[inline]
            fn now(self, cx: &Context) -> impl LazyRange + use<R, A> {
                $view(self.0.now(cx), self.1.now(cx))
            }
        }

        impl<R: PastRange, A: TermExpr> PastRange for $name<R, A> {
            fn past(&self, reason: &Reason, window: Window) -> Option<Piece> {
                past::$function(Past(&self.0), signed(&self.1), reason, window)
            }

            fn explain(&self, reason: &mut Reason, claim: Window) {
                explain::$function(Past(&self.0), signed(&self.1), reason, claim);
            }

            fn is_constant(&self) -> bool {
                self.0.is_constant() && self.1.is_constant()
            }
        }
    )*};
}

pointwise! {
    shifted -> Shifted: view::shifted;
    times -> Scaled: evaluate::times;
}
