//! The user's Rust, evaluated once where the macro stands.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use super::{Emitter, local, name};
use crate::clpfd::library::FUNCTIONS;
use crate::clpfd::linear::Value;
use crate::clpfd::program::{Capture, Role};
use crate::diagnostics::nearest;
use crate::syntax::{Clause, Rust};

/// Moves tokens to `span`, where rustc will then report, and keeps what their names mean.
fn located(tokens: &TokenStream, span: Span) -> TokenStream {
    let locate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.clone().into_iter().map(locate).collect()
}

fn start(rust: &Rust) -> Span {
    rust.tokens.first().map_or_else(Span::call_site, TokenTree::span)
}

impl Emitter<'_> {
    pub(super) fn captures(&self, captures: &[(usize, Capture)]) -> TokenStream {
        let binding = |(id, capture): &(usize, Capture)| {
            let value = match capture {
                Capture::Rust(role, rust) => self.rust(*role, rust),
                Capture::Call { function, arguments } => self.call(function, arguments),
                Capture::Generator { clauses, captures } => self.generator(clauses, captures),
            };
            let name = name(Value::Captured(*id));
            quote!(let #name = #value;)
        };
        captures.iter().map(binding).collect()
    }

    fn rust(&self, role: Role, rust: &Rust) -> TokenStream {
        let span = start(rust);
        let (root, rt) = (located(self.root, span), located(&self.rt, span));
        let value = self.suggesting(role, rust);
        let is_cast =
            rust.tokens.iter().any(|token| matches!(token, TokenTree::Ident(w) if w == "as"));
        let borrowed =
            if is_cast { quote_spanned!(span=> &(#value)) } else { quote_spanned!(span=> &#value) };
        match role {
            Role::Operand => quote_spanned!(span=> #root::Operand::form(#borrowed)),
            Role::Bound => quote_spanned!(span=> #rt::Bound::form(#borrowed)),
            Role::Enclosed => quote_spanned!(span=> #rt::Term::keep(#borrowed)),
            Role::Condition => quote_spanned!(span=> #rt::Condition::constraint(#borrowed)),
            Role::Domain => quote_spanned!(span=> #root::range::IntoDomain::to_domain(#borrowed)),
            Role::List if rust.is_place => {
                let items = self.items(rust);
                quote_spanned!(span=> #rt::scalars(#items))
            }
            Role::List => quote_spanned!(span=> #rt::scalars(#value)),
            Role::Argument => value,
        }
    }

    /// A copy of the list in a place.
    fn items(&self, place: &Rust) -> TokenStream {
        let (rt, tokens) = (located(&self.rt, start(place)), &place.tokens);
        quote_spanned!(start(place)=> #rt::List::items(&#(#tokens)*))
    }

    fn call(&self, function: &[TokenTree], arguments: &[Rust]) -> TokenStream {
        let argument = |rust: &Rust| match rust.is_place {
            true => {
                let items = self.items(rust);
                quote!(&#items)
            }
            false => rust.tokens.iter().cloned().collect(),
        };
        let (rt, arguments) = (&self.rt, arguments.iter().map(argument));
        quote!(#rt::Condition::constraint(&#(#function)*(#(#arguments),*)))
    }

    /// The user's tokens. Only rustc can know whether `abz(x)` calls a function of the user's, so
    /// this puts `abs` in its sight, to be suggested if it does not.
    fn suggesting(&self, role: Role, rust: &Rust) -> TokenStream {
        let (rt, tokens) = (&self.rt, &rust.tokens);
        if let (Role::Operand | Role::Enclosed | Role::Bound, [TokenTree::Ident(name), arguments]) =
            (role, tokens.as_slice())
            && rust.call.is_some()
            && let Some(meant) = nearest(&name.to_string(), FUNCTIONS.iter().map(|f| f.0))
        {
            let meant = proc_macro2::Ident::new(meant, name.span());
            return quote!(({ #[allow(unused_imports)] use #rt::built_in::#meant; #name })#arguments);
        }
        // A block that was needed here must not be linted as needless in the expansion.
        let unlinted = |token: &TokenTree| match token {
            TokenTree::Group(group) if tokens.len() == 1 => {
                let mut own = Group::new(group.delimiter(), group.stream());
                own.set_span(group.span().resolved_at(Span::mixed_site()));
                TokenTree::Group(own)
            }
            token => token.clone(),
        };
        tokens.iter().map(unlinted).collect()
    }

    fn generator(&self, clauses: &[Clause], captures: &[(usize, Capture)]) -> TokenStream {
        let (rt, turns) = (&self.rt, local("turns"));
        let bindings = self.captures(captures);
        let names = captures.iter().map(|&(id, _)| name(Value::Captured(id)));
        let innermost = quote!(#bindings #turns.push((#(#names,)*)););
        let loops = clauses.iter().rev().fold(innermost, |body, clause| match clause {
            Clause::For { pattern, iterator } => {
                quote!(for #(#pattern)* in #(#iterator)* { #body })
            }
            Clause::If(condition) => quote!(if #(#condition)* { #body }),
        });
        quote!({ let mut #turns = #rt::Vec::new(); #loops #turns })
    }
}
