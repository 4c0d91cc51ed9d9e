//! Terms.

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::{Add, Mul, Neg, Sub};

use crate::base::Var;
use crate::domain::Context;
use crate::explain::Reason;
use crate::indexical::evaluate::term::{self as evaluate, Term};
use crate::indexical::explain::term::{self as explain, Claim, PastTerm, Signed, signed};
use crate::indexical::explain::{arithmetic, past};

pub trait TermExpr: PastTerm {
    fn now(&self, cx: &Context) -> Term;
}

/// An integer or an infinity.
pub struct Constant(Term);

pub const INF: Constant = Constant(Term::INF);
pub const SUP: Constant = Constant(Term::SUP);

#[inline(always)]
pub fn exactly(value: i64) -> Constant {
    Constant(evaluate::exactly(value))
}

impl TermExpr for Constant {
    #[inline(always)]
    fn now(&self, _: &Context) -> Term {
        self.0
    }
}

impl PastTerm for Constant {
    fn past(&self, _: &Reason) -> Term {
        self.0
    }

    fn explain(&self, _: &mut Reason, claim: Claim) -> i128 {
        explain::constant(self.0, claim)
    }

    fn is_constant(&self) -> bool {
        true
    }
}

pub struct Read(Var);

/// `min(x)`, `max(x)` or `val(x)`, which all end as the value of `x`.
#[inline(always)]
pub fn bounds(x: Var) -> Read {
    Read(x)
}

impl TermExpr for Read {
    #[inline(always)]
    fn now(&self, cx: &Context) -> Term {
        evaluate::bounds(cx, self.0)
    }
}

impl PastTerm for Read {
    fn past(&self, reason: &Reason) -> Term {
        evaluate::bounds(reason, self.0)
    }

    fn explain(&self, reason: &mut Reason, claim: Claim) -> i128 {
        explain::read(self.0, reason, claim)
    }
}

pub struct Card(Var);

#[inline(always)]
pub fn card(x: Var) -> Card {
    Card(x)
}

impl TermExpr for Card {
    #[inline]
    fn now(&self, cx: &Context) -> Term {
        evaluate::card(cx, self.0)
    }
}

/// The size of a domain ends as 1 whatever happens, so no claim about it needs a fact.
impl PastTerm for Card {
    fn past(&self, _: &Reason) -> Term {
        evaluate::exactly(1)
    }

    fn explain(&self, reason: &mut Reason, claim: Claim) -> i128 {
        explain::constant(self.past(reason), claim)
    }
}

pub struct Negated<A>(A);

impl<A: TermExpr> TermExpr for Negated<A> {
    #[inline(always)]
    fn now(&self, cx: &Context) -> Term {
        -self.0.now(cx)
    }
}

impl<A: PastTerm> PastTerm for Negated<A> {
    fn past(&self, reason: &Reason) -> Term {
        (-signed(&self.0)).past(reason)
    }

    fn explain(&self, reason: &mut Reason, claim: Claim) -> i128 {
        (-signed(&self.0)).explain(reason, claim)
    }

    fn is_constant(&self) -> bool {
        self.0.is_constant()
    }
}

/// Defines each operation on two terms by its evaluation and its explanation.
macro_rules! operations {
    ($($name:ident: $evaluate:path, $explain:path;)*) => {$(
        pub struct $name<A, B>(A, B);

        impl<A: TermExpr, B: TermExpr> TermExpr for $name<A, B> {
            #[inline(always)]
            fn now(&self, cx: &Context) -> Term {
                $evaluate(self.0.now(cx), self.1.now(cx))
            }
        }

        impl<A: PastTerm, B: PastTerm> PastTerm for $name<A, B> {
            fn past(&self, reason: &Reason) -> Term {
                past::pair([&self.0, &self.1], $evaluate, reason)
            }

            fn explain(&self, reason: &mut Reason, claim: Claim) -> i128 {
                $explain([signed(&self.0), signed(&self.1)], reason, claim)
            }

            fn is_constant(&self) -> bool {
                self.0.is_constant() && self.1.is_constant()
            }
        }
    )*};
}

operations! {
    Plus: Term::add, arithmetic::plus;
    Minus: Term::sub, arithmetic::minus;
    Times: Term::mul, arithmetic::times;
    Quotient: Term::div_down, arithmetic::quotient;
    Remainder: Term::modulo, arithmetic::remainder;
    Least: Term::least, arithmetic::least;
    Greatest: Term::greatest, arithmetic::greatest;
}

#[inline(always)]
pub fn plus<A, B>(a: A, b: B) -> Plus<A, B> {
    Plus(a, b)
}

/// `a /< b`
#[inline(always)]
pub fn div_down<A, B>(a: A, b: B) -> Quotient<A, B> {
    Quotient(a, b)
}

/// `a /> b`
#[inline(always)]
pub fn div_up<A, B>(a: A, b: B) -> Negated<Quotient<Negated<A>, B>> {
    Negated(Quotient(Negated(a), b))
}

#[inline(always)]
pub fn modulo<A, B>(a: A, b: B) -> Remainder<A, B> {
    Remainder(a, b)
}

#[inline(always)]
pub fn least<A, B>(a: A, b: B) -> Least<A, B> {
    Least(a, b)
}

#[inline(always)]
pub fn greatest<A, B>(a: A, b: B) -> Greatest<A, B> {
    Greatest(a, b)
}

/// What a fold runs over: a list of its own, or its part of a shared one.
pub trait Items<'a>: Copy {
    type Item: 'a;

    fn each(self) -> impl Iterator<Item = &'a Self::Item>;

    #[inline]
    fn fold(
        self,
        start: Term,
        step: impl Fn(Term, Term) -> Term,
        term: impl Fn(&'a Self::Item) -> Term,
    ) -> Term {
        self.each().map(term).fold(start, step)
    }
}

impl<'a, T> Items<'a> for &'a Vec<T> {
    type Item = T;

    #[inline]
    fn each(self) -> impl Iterator<Item = &'a T> {
        self.iter()
    }
}

/// Defines each fold of a term over a list by its start, its step and its explanation.
macro_rules! folds {
    ($($function:ident -> $name:ident: $start:expr, $step:path, $explain:path;)*) => {$(
        pub struct $name<'a, L, F>(L, F, PhantomData<&'a ()>);

        #[inline(always)]
        pub fn $function<'a, L, A, F>(items: L, term: F) -> $name<'a, L, F>
        where
            L: Items<'a>,
            F: Fn(&'a L::Item) -> A,
        {
            $name(items, term, PhantomData)
        }

        impl<'a, L: Items<'a>, A: TermExpr, F: Fn(&'a L::Item) -> A> TermExpr for $name<'a, L, F> {
            #[inline]
            fn now(&self, cx: &Context) -> Term {
                self.0.fold($start, $step, |item| self.1(item).now(cx))
            }
        }

        impl<'a, L: Items<'a>, A: PastTerm, F: Fn(&'a L::Item) -> A> PastTerm for $name<'a, L, F> {
            fn past(&self, reason: &Reason) -> Term {
                self.0.fold($start, $step, |item| self.1(item).past(reason))
            }

            fn explain(&self, reason: &mut Reason, claim: Claim) -> i128 {
                let parts = |visit: &mut dyn FnMut(Signed)| {
                    self.0.each().for_each(|item| visit(signed(&self.1(item))));
                };
                $explain(&parts, reason, claim)
            }
        }
    )*};
}

folds! {
    sum_of -> SumOf: evaluate::exactly(0), Term::add, explain::sum;
    least_of -> LeastOf: Term::SUP, Term::least, explain::least;
    greatest_of -> GreatestOf: Term::INF, Term::greatest, explain::greatest;
}

/// The arguments of a call: `()`, or a term and the rest.
pub trait Arguments {
    fn now(&self, cx: &Context, values: &mut [Term]);
    fn each(&self, visit: &mut dyn FnMut(Signed));
}

impl Arguments for () {
    #[inline(always)]
    fn now(&self, _: &Context, _: &mut [Term]) {}

    fn each(&self, _: &mut dyn FnMut(Signed)) {}
}

impl<A: TermExpr, B: Arguments> Arguments for (A, B) {
    #[inline(always)]
    fn now(&self, cx: &Context, values: &mut [Term]) {
        values[0] = self.0.now(cx);
        self.1.now(cx, &mut values[1..]);
    }

    fn each(&self, visit: &mut dyn FnMut(Signed)) {
        visit(signed(&self.0));
        self.1.each(visit);
    }
}

pub struct Call<'a, F, A, const N: usize>(&'a F, A);

/// A function of the user's.
#[inline(always)]
pub fn call<F, A, const N: usize>(function: &F, arguments: A) -> Call<'_, F, A, N>
where
    F: Fn([i64; N]) -> Option<i64>,
{
    Call(function, arguments)
}

impl<F: Fn([i64; N]) -> Option<i64>, A: Arguments, const N: usize> TermExpr for Call<'_, F, A, N> {
    #[inline]
    fn now(&self, cx: &Context) -> Term {
        let mut values = [Term::UNKNOWN; N];
        self.1.now(cx, &mut values);
        evaluate::call(self.0, values)
    }
}

impl<F: Fn([i64; N]) -> Option<i64>, A: Arguments, const N: usize> PastTerm for Call<'_, F, A, N> {
    fn past(&self, reason: &Reason) -> Term {
        let (mut values, mut index) = ([Term::UNKNOWN; N], 0);
        self.1.each(&mut |argument| {
            values[index] = argument.past(reason);
            index += 1;
        });
        evaluate::call(self.0, values)
    }

    fn explain(&self, reason: &mut Reason, claim: Claim) -> i128 {
        explain::call(self.past(reason), &|visit| self.1.each(visit), reason, claim)
    }
}

/// Lets each kind of term be written with Rust's operators.
macro_rules! operators {
    ($([$($generics:tt)*] $term:ty;)*) => {$(
        operators!(@ [$($generics)*] $term: Add add Plus);
        operators!(@ [$($generics)*] $term: Sub sub Minus);
        operators!(@ [$($generics)*] $term: Mul mul Times);

        impl<$($generics)*> Neg for $term {
            type Output = Negated<Self>;

            #[inline(always)]
            fn neg(self) -> Self::Output {
                Negated(self)
            }
        }
    )*};
    (@ [$($generics:tt)*] $term:ty: $operator:ident $method:ident $result:ident) => {
        impl<$($generics)* Other> $operator<Other> for $term {
            type Output = $result<Self, Other>;

            #[inline(always)]
            fn $method(self, other: Other) -> Self::Output {
                $result(self, other)
            }
        }
    };
}

operators! {
    [] Constant;
    [] Read;
    [] Card;
    [A,] Negated<A>;
    [A, B,] Plus<A, B>;
    [A, B,] Minus<A, B>;
    [A, B,] Times<A, B>;
    [A, B,] Quotient<A, B>;
    [A, B,] Remainder<A, B>;
    [A, B,] Least<A, B>;
    [A, B,] Greatest<A, B>;
    ['a, L, F,] SumOf<'a, L, F>;
    ['a, L, F,] LeastOf<'a, L, F>;
    ['a, L, F,] GreatestOf<'a, L, F>;
    ['a, F, A, const N: usize,] Call<'a, F, A, N>;
}
