//! The one type of all global constraints.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use fd_runtime::__private::Entry;
use fd_runtime::{Constraint, Error, Integer, Literal, Model, Origin, Var, to_value};

use super::Input;
use super::definition::{ConditionalModel, Decompositions, Definition};
use super::reification::PredicateCheck;
use crate::constraints::logic::conjunction;

/// A global constraint, as the functions of [this module](crate::global) give it.
///
/// It can be posted to any number of stores, negated and reified, and is cheap to clone. If its
/// arguments make no sense, posting it is an error that says why.
#[derive(Clone)]
#[must_use = "a constraint does nothing until it is posted"]
pub struct Global {
    origin: Origin,
    /// All its lists and terms, one after another.
    operands: Arc<[Input]>,
    definition: Result<Arc<dyn Definition>, Error>,
}

impl Global {
    #[track_caller]
    pub(crate) fn new(
        name: &'static str,
        operands: &[&[Input]],
        definition: Result<impl Definition, Error>,
    ) -> Self {
        let definition = definition.map(|definition| Arc::new(definition) as Arc<dyn Definition>);
        Self { origin: Origin::of_caller(name), operands: operands.concat().into(), definition }
    }

    /// The operands, with one fixed variable for each distinct integer, and the literals that say that
    /// its terms are defined.
    fn vars(&self, model: &mut Model) -> Result<(Vec<Var>, Vec<Literal>), Error> {
        let (mut constants, mut guards) = (HashMap::new(), Vec::new());
        let var = |operand: &Input| match *operand {
            Input::Var(x) => model.var(x),
            Input::Int(value) => *constants.entry(value).or_insert_with(|| model.var(value)),
            Input::Term(ref form) => {
                let mut sum = form.sum()?;
                guards.push(sum.resolve(model)?);
                sum.into_var(model)
            }
        };
        Ok((self.operands.iter().map(var).collect::<Result<_, _>>()?, guards))
    }

    fn add(&self, model: &mut Model, holds: Literal, mut fails: Literal) -> Result<(), Error> {
        let definition = self.definition.clone()?;
        model.var(holds.var())?;
        model.var(fails.var())?;
        let (vars, guards) = self.vars(model)?;
        let defined = conjunction(model, guards)?;
        if defined != Literal::TRUE {
            defined.reify(model, holds, Literal::FALSE)?;
            fails = conjunction(model, vec![fails, defined])?;
        }
        model.record(Entry::Global, (holds, fails), |record| {
            record.count(record.objects.len()).count(vars.len()).vars(&vars);
            record.objects.push(Arc::new(definition.clone()));
        });
        model.unrecorded(|model| post_definition(model, &definition, &vars, (holds, fails), None))
    }
}

/// Makes a global constraint hold if `holds` is true, and its negation if `fails` is.
pub(crate) fn post_definition(
    model: &mut Model,
    definition: &Arc<dyn Definition>,
    vars: &[Var],
    (holds, fails): (Literal, Literal),
    decompositions: Option<&mut Decompositions>,
) -> Result<(), Error> {
    if let Some(values) = vars.iter().map(|&x| model.value(x)).collect::<Option<Vec<_>>>() {
        return Ok(model.make_true(if definition.holds(&values) { !fails } else { !holds })?);
    }
    if !model.is_true(!holds) {
        definition.post(&mut ConditionalModel::new(model, holds, vars, decompositions), vars)?;
    }
    if model.is_true(holds) {
        return Ok(model.make_true(!fails)?);
    }
    // The checker of proofs does not know these decompositions.
    if !model.is_proving()
        && let Some(truth) = definition.truth(model, vars)?
    {
        truth.reify(model, holds, fails)?;
        // A decomposition may miss what forward checking finds on the last variable.
        if fails == Literal::FALSE {
            return Ok(());
        }
    }
    let check =
        PredicateCheck::new(model, definition.clone(), vars.to_vec(), fails != Literal::FALSE);
    model.add_reified(holds, fails, check)
}

impl Constraint for Global {
    fn post(&self, model: &mut Model) -> Result<(), Error> {
        self.reify(model, Literal::TRUE, Literal::FALSE)
    }

    fn reify(&self, model: &mut Model, holds: Literal, fails: Literal) -> Result<(), Error> {
        model.named(&self.origin, &mut |model| self.add(model, holds, fails))
    }
}

impl fmt::Debug for Global {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Global").field(&format_args!("{}", self.origin)).finish()
    }
}

/// The integers of a list, or [`Error::Overflow`] if one is no value.
pub(crate) fn integers(list: impl IntoIterator<Item: Integer>) -> Result<Vec<i64>, Error> {
    list.into_iter().map(|item| to_value(item.bound().into())).collect()
}

pub(crate) fn same_length(lists: &'static str, a: usize, b: usize) -> Result<(), Error> {
    if a == b { Ok(()) } else { Err(Error::UnequalLengths { lists, lengths: [a, b] }) }
}
