//! The translator of `clpfd!`.

use proc_macro2::TokenStream;

pub fn expand(_root: &TokenStream, input: TokenStream) -> TokenStream {
    input
}
