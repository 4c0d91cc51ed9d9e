//! `all_different` of terms such as `q[i] + i`, in a small store.
//!
//! Each term is a temporary, to which every hole of its variable would be copied. Here the terms are read as
//! views instead: the constraint becomes disequalities between the variables, and a temporary changes only when
//! its variable is fixed. Queens by three such constraints then takes half the instructions.

use fd_runtime::{Error, Model, PropagatorId, Var};

use crate::constraints::global::support::has_repeats;
use crate::constraints::linear::{EqualOffset, add_disequality_word, disequality_word};

/// An operand as `root + offset`.
struct View {
    operand: Var,
    root: Var,
    offset: i64,
    /// The propagator between the two, if they differ.
    link: Option<PropagatorId>,
}

impl View {
    /// Only a temporary of the constraint's own statement is a view, as the user may branch on any other.
    fn of(model: &mut Model, operand: Var) -> Self {
        let own = Self { operand, root: operand, offset: 0, link: None };
        let Some((link, &mut EqualOffset { x, y, offset })) = model.find(operand, |_| true) else {
            return own;
        };
        let (root, offset) = if x == operand { (y, offset) } else { (x, -offset) };
        let is_view = root.index() < operand.index() && model.is_own_temporary(operand, link);
        if is_view { Self { operand, root, offset, link: Some(link) } } else { own }
    }
}

/// Lets views do the work of the latest propagator, which must be a value elimination over `vars`, if any of
/// those is one.
pub(super) fn add_views(model: &mut Model, vars: &[Var]) -> Result<(), Error> {
    let mut views = Vec::new();
    for &x in vars {
        views.extend((!model.is_fixed(x)).then(|| View::of(model, x)));
    }
    if views.iter().all(|view| view.link.is_none()) || has_repeats(views.iter().map(|v| v.root)) {
        return Ok(());
    }
    let mut words = Vec::new();
    for a in &views {
        for b in views.iter().filter(|b| b.root != a.root) {
            let Some(word) = disequality_word(model, a.root, b.root, &[b.offset - a.offset]) else {
                return Ok(());
            };
            words.push((a.root, b.root, word));
        }
    }
    model.make_latest_redundant();
    for view in &views {
        if let Some(link) = view.link {
            model.make_view(link, view.operand, view.root);
        }
    }
    words.into_iter().try_for_each(|(x, y, word)| add_disequality_word(model, x, y, word).map(drop))
}
