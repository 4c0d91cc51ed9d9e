//! Other versions of the library, out of git, and a user's crate that depends on one.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Outcome, run, scratch, source};

const RELEASE: &str = include_str!("../../scripts/release/commit");

fn git(folder: &Path, arguments: &[&str]) -> Outcome<String> {
    Ok(run(Command::new("git").current_dir(folder).args(arguments))?.stdout.trim().into())
}

pub fn repository() -> Outcome<PathBuf> {
    Ok(git(&source(""), &["rev-parse", "--show-toplevel"])?.into())
}

/// The hash of the commit that `revision` names, if it names one.
pub fn commit(revision: &str) -> Option<String> {
    git(&source(""), &["rev-parse", "--verify", "--short=7", &format!("{revision}^{{commit}}")])
        .ok()
}

pub fn release() -> Outcome<String> {
    let release = RELEASE.trim();
    let missing = format!("git does not have the release, {release}: try `git fetch --unshallow`");
    Ok(commit(release).ok_or(missing)?)
}

/// A folder with the files of a commit.
pub fn files_of(commit: &str) -> Outcome<PathBuf> {
    let folder = scratch("commits")?.join(commit);
    if !folder.exists() {
        // The folder gets its name last, so that an interrupted run leaves no half of it.
        let partial = scratch(&format!("commits/{commit}.partial"))?;
        let archive = partial.join("files.tar");
        git(&repository()?, &["archive", "--output", &archive.to_string_lossy(), commit])?;
        run(Command::new("tar").current_dir(&partial).arg("-xf").arg(&archive))?;
        fs::remove_file(archive)?;
        fs::rename(partial, &folder)?;
    }
    Ok(folder)
}

/// The manifest of a user's crate: a workspace of its own, so that none of our profiles applies.
pub fn user_manifest(name: &str, library: &Path) -> String {
    format!(
        "[package]\nname = '{name}'\nedition = '2024'\n\n[workspace]\n\n\
         [dependencies]\nclpfd = {{ path = {library:?} }}\n"
    )
}
