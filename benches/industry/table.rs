//! Checks each run, and keeps those that pass.

use crate::case::Case;
use crate::list::Entry;
use crate::rules::SideRule;
use crate::run::Run;
use crate::support::Outcome;

/// The checked runs so far, each with its entry and the name of its solver.
#[derive(Default)]
pub struct Table<'e>(Vec<(&'e Entry, String, Run)>);

impl<'e> Table<'e> {
    /// Checks a run, and prints its row.
    pub fn add(
        &mut self,
        entry: &'e Entry,
        case: &Case,
        solver: String,
        mut run: Run,
        rules: &[SideRule],
    ) -> Outcome<()> {
        let blame = |why: String| format!("{solver} on {}: {why}", entry.name());
        if let Some((seconds, claimed)) = run.solutions.last().copied() {
            let cost = case.cost(&run.values).map_err(blame)?;
            // A side rule may raise the least cost above the best known one.
            let most_bound = if rules.is_empty() { cost.min(entry.best_known) } else { cost };
            if let Some(rule) = rules.iter().find(|rule| !rule.holds(&run.values)) {
                return Err(blame(format!("the answer breaks {rule:?}")).into());
            } else if cost > claimed || run.bound > Some(most_bound) {
                return Err(blame(format!(
                    "it claims {claimed} and the bound {:?}, at a cost of {cost}",
                    run.bound
                ))
                .into());
            }
            run.solutions.push((seconds, cost));
        }
        let shown = |value: Option<String>| value.unwrap_or("-".to_owned());
        let [cost, bound] =
            [run.cost(), run.bound].map(|own| shown(own.map(|own| own.to_string())));
        let first = shown(run.solutions.first().map(|own| format!("{:.2} s", own.0)));
        let memory = shown(run.peak_bytes.map(|bytes| format!("{} MB", bytes >> 20)));
        let (name, gap) = (entry.name(), entry.gap(&run, f64::INFINITY));
        println!(
            "{name:16}{solver:20}{:>11}{cost:>11}{gap:8.2}%{bound:>11}{first:>9}{memory:>9}",
            entry.best_known
        );
        self.0.push((entry, solver, run));
        Ok(())
    }

    pub fn mean_gap(&self, kind: &str, solver: &str, seconds: f64) -> Option<f64> {
        let rows = self.0.iter().filter(|row| row.0.kind == kind && row.1 == solver);
        let gaps = Vec::from_iter(rows.map(|(entry, _, run)| entry.gap(run, seconds)));
        (!gaps.is_empty()).then(|| gaps.iter().sum::<f64>() / gaps.len() as f64)
    }

    /// The keys of the rows, each once.
    pub fn distinct<'t, T: PartialEq>(
        &'t self,
        key: impl Fn(&'t (&Entry, String, Run)) -> T,
    ) -> Vec<T> {
        self.0.iter().map(key).fold(Vec::new(), |mut seen, own| {
            seen.extend((!seen.contains(&own)).then_some(own));
            seen
        })
    }
}
