//! Cutting the top of a search tree into subtrees, for threads or for the parts of a search.
//!
//! The cut depends on the model, the phases and the seed, and on nothing of the machine.

use fd_runtime::{Error, Kernel};

use super::Rounds;
use crate::search::Choice;
use crate::search::branching::{Branch, Cursor, Decision};
use crate::search::job::Job;
use crate::search::strategy::Part;
use crate::support::random::Random;

const DEEPEST_CUT: usize = 256;
const MOST_BRANCHES: u64 = 4096;

/// A part has so many subtrees that their sizes even out. But each part makes the whole cut, so
/// that is kept short.
const SUBTREES_PER_PART: usize = 512;
const MOST_SUBTREES: usize = 1 << 16;

/// The branches from the root to a subtree.
pub(in crate::search) type Path = Vec<(Decision, Option<Choice>)>;

/// Opens a round at the end of `path`, and gives the cursor there.
pub(super) fn follow(
    rounds: &mut Rounds,
    kernel: &mut Kernel,
    job: Job,
    path: &Path,
) -> Result<Cursor, Error> {
    rounds.begin(kernel, job, cursor_at(path), u64::MAX)?;
    Ok(enter(kernel, path))
}

fn cursor_at(path: &Path) -> Cursor {
    path.last().map_or(Cursor::default(), |(decision, _)| decision.cursor)
}

/// Takes the branches of `path`, and gives the cursor at its end.
pub(in crate::search) fn enter(kernel: &mut Kernel, path: &Path) -> Cursor {
    path.iter().for_each(|(decision, choice)| decision.take(kernel, choice.as_ref()));
    cursor_at(path)
}

/// The subtrees of one part, from left to right. Each run of as many subtrees as there are parts is dealt
/// out in a random order, since neighbours tend to be alike in size.
pub(in crate::search) fn cut_part(
    kernel: &mut Kernel,
    job: Job,
    part: Part,
) -> Result<Vec<Path>, Error> {
    let enough = (SUBTREES_PER_PART * part.count).min(MOST_SUBTREES.max(4 * part.count));
    let (mut paths, mut random) = (cut(kernel, job, enough)?, Random::new(0));
    let mut owners = Vec::from_iter(0..part.count);
    let mut own = Vec::new();
    for run in paths.chunks_mut(part.count) {
        random.shuffle(&mut owners);
        own.extend(run.get_mut(owners[part.index]).map(std::mem::take));
    }
    Ok(own)
}

/// Cuts the tree into about `enough` subtrees that hold each solution once, from left to right.
/// Those that seem largest are cut first: `x ≠ v` keeps most of its parent's work, and `x = v`
/// little.
pub(super) fn cut(kernel: &mut Kernel, job: Job, enough: usize) -> Result<Vec<Path>, Error> {
    let job = Job { recorder: None, ..job };
    let mut rounds = Rounds::new(kernel, job, job.strategy.seed);
    // Each path has its estimated share of the tree, or 0 if it is not to be cut.
    let mut paths = vec![(Path::new(), 1.0)];
    for _ in 0..DEEPEST_CUT {
        let largest = paths.iter().map(|path| path.1).fold(0.0, f64::max);
        let mut count = paths.len();
        if largest == 0.0 || count >= enough {
            break;
        }
        for (path, share) in std::mem::take(&mut paths) {
            if 2.0 * share <= largest || count >= enough {
                paths.push((path, share));
                continue;
            }
            let below = branches(&mut rounds, kernel, job, &path)?;
            count += below.len().saturating_sub(1);
            paths.extend(below.iter().map(|last| {
                let part = part_of_parent(kernel, &last.0, below.len());
                ([&path[..], std::slice::from_ref(last)].concat(), share * part)
            }));
            if below.is_empty() {
                paths.push((path, 0.0));
            }
        }
    }
    rounds.explorer.flush(kernel, job.monitor);
    rounds.rewind(kernel)?;
    Ok(paths.into_iter().map(|(path, _)| path).collect())
}

/// The share of its parent's values that one of `siblings` branches keeps. The kernel is at the
/// parent.
fn part_of_parent(kernel: &Kernel, decision: &Decision, siblings: usize) -> f64 {
    match decision.branch {
        Branch::Equal => 1.0 / kernel.size(decision.var) as f64,
        Branch::NotEqual => 1.0 - 1.0 / kernel.size(decision.var) as f64,
        _ => 1.0 / siblings as f64,
    }
}

/// The branches at the end of `path`; none if that node is better left whole.
fn branches(
    rounds: &mut Rounds,
    kernel: &mut Kernel,
    job: Job,
    path: &Path,
) -> Result<Path, Error> {
    let cursor = follow(rounds, kernel, job, path)?;
    rounds.explorer.flush(kernel, job.monitor);
    job.monitor.check_counts()?;
    let decided = match rounds.explorer.propagate(kernel, job) {
        Err(Error::Limit) => return Err(Error::Limit),
        Ok(true) => {
            rounds.explorer.brancher.decide(kernel, &job.strategy.phases, cursor).ok().flatten()
        }
        // The search of the subtree meets any other error in its turn.
        _ => None,
    };
    let Some((mut decision, choice)) = decided else { return Ok(Path::new()) };
    let completes = job.strategy.phases.is_completion(decision.cursor);
    let each = matches!(decision.branch, Branch::EnumerateUp | Branch::EnumerateDown);
    if completes || each && kernel.size(decision.var) > MOST_BRANCHES {
        return Ok(Path::new());
    }
    rounds.explorer.stats.nodes += 1;
    let mut branches = vec![(decision, choice.clone())];
    let mut last = choice.as_ref().is_some_and(|choice| choice.len() <= 1);
    while !last {
        (decision, last) = decision.sibling(kernel, choice.as_ref());
        branches.push((decision, choice.clone()));
    }
    Ok(branches)
}
