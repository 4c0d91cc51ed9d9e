//! `all_different` of terms such as `q[i] + i`, in a small store.
//!
//! Each term is a temporary, to which every hole of its variable would be copied. Here the terms
//! are read as views instead: the constraint becomes disequalities between the variables, and a
//! temporary changes only when its variable is fixed.
//!
//! Without it, `juggling` takes 1.3 times the instructions, `arrivals` 1.6 and the race's queens by
//! terms 3.2.

use fd_runtime::{Error, Model, PropagatorId, Var};

use super::value::ValueElimination;
use crate::constraints::global::support::{ConditionalModel, has_repeats};
use crate::constraints::linear::{
    EqualOffset, add_disequality_word, disequality_word, has_disequality_words,
};

/// An operand as `root + offset`.
struct View {
    operand: Var,
    root: Var,
    offset: i64,
    /// The propagator between the two, if they differ.
    link: Option<PropagatorId>,
}

impl View {
    fn plain(x: Var) -> Self {
        Self { operand: x, root: x, offset: 0, link: None }
    }

    /// Only a temporary of the constraint's own statement is a view, as the user may branch on any other.
    fn of(model: &mut Model, operand: Var) -> Self {
        let Some((link, &mut EqualOffset { x, y, offset })) = model.find(operand, |_| true) else {
            return Self::plain(operand);
        };
        let (root, offset) = if x == operand { (y, offset) } else { (x, -offset) };
        let is_view = root.index() < operand.index() && model.is_own_temporary(operand, link);
        if is_view {
            Self { operand, root, offset, link: Some(link) }
        } else {
            Self::plain(operand)
        }
    }
}

/// Lets disequalities do the work of the latest propagator, which must be a value elimination over
/// `vars`. That pays if one of those is a view, or if each has disequalities already.
pub(super) fn add_views(conditional: &mut ConditionalModel, vars: &[Var]) -> Result<(), Error> {
    let (model, mut views) = (&mut *conditional.model, Vec::new());
    for &x in vars {
        views.extend((!model.is_fixed(x)).then(|| View::of(model, x)));
    }
    let pays = views.iter().any(|view| view.link.is_some())
        || views.iter().all(|view| has_disequality_words(model, view.root));
    if views.len() < 2 || !pays || has_repeats(views.iter().map(|view| view.root)) {
        return Ok(());
    }
    let Some(own) = conditional.find(views[0].operand, |own: &ValueElimination| *own.vars == *vars)
    else {
        return Ok(());
    };
    replace(conditional.model, own, &views)?;
    // An earlier constraint on the roots themselves can share their pass.
    let roots = Vec::from_iter(views.iter().map(|view| view.root));
    if let Some(earlier) =
        conditional.find(roots[0], |other: &ValueElimination| *other.vars == *roots)
        && earlier != own
    {
        replace(conditional.model, earlier, &Vec::from_iter(roots.into_iter().map(View::plain)))?;
    }
    Ok(())
}

/// Replaces a value elimination by a disequality for each pair of its `views`, if those all have words.
fn replace(model: &mut Model, elimination: PropagatorId, views: &[View]) -> Result<(), Error> {
    let mut words = Vec::new();
    for a in views {
        for b in views.iter().filter(|b| b.root != a.root) {
            let Some(word) = disequality_word(model, a.root, b.root, &[b.offset - a.offset]) else {
                return Ok(());
            };
            words.push((a.root, b.root, word));
        }
    }
    model.delegate(elimination, None);
    for view in views {
        if let Some(link) = view.link {
            model.make_view(link, view.operand, view.root);
        }
    }
    words.into_iter().try_for_each(|(x, y, word)| add_disequality_word(model, x, y, word))
}
