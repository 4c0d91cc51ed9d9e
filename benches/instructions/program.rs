//! Builds the models against one version of the library, and runs them under callgrind.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::commits::{files_of, repository, user_manifest};
use crate::support::{Outcome, run, scratch};

const SOURCES: [(&str, &str); 4] = [
    ("src/main.rs", include_str!("counted.rs")),
    ("src/models.rs", include_str!("../race/models.rs")),
    ("src/others.rs", include_str!("others.rs")),
    ("src/posting.rs", include_str!("posting.rs")),
];

/// A model, as the program lists it.
pub struct Model {
    pub name: String,
    pub size: String,
    /// How many more instructions it may take than under the other commit.
    pub tolerated_percent: u64,
}

/// What one run of a model gave.
pub struct Count {
    pub answer: i64,
    pub failures: u64,
    pub instructions: u64,
}

/// The models, linked with one version of the library.
pub struct Program {
    binary: PathBuf,
    /// Where callgrind's profiles are left, for `callgrind_annotate`.
    pub folder: PathBuf,
    /// A hash of the binary and of valgrind's version. A saved count holds while this is the same.
    fingerprint: String,
}

/// Leaves an unchanged file alone, since cargo rebuilds whatever has a new date.
fn write_if_changed(path: &Path, text: &str) -> Outcome<()> {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text)?;
    }
    Ok(())
}

impl Program {
    pub fn of_working_tree() -> Outcome<Self> {
        Self::build("tree", &repository()?)
    }

    pub fn of_commit(commit: &str) -> Outcome<Self> {
        Self::build(commit, &files_of(commit)?)
    }

    fn build(name: &str, library: &Path) -> Outcome<Self> {
        let folder = scratch(&format!("instructions/{name}"))?;
        fs::create_dir_all(folder.join("src"))?;
        for (path, text) in SOURCES {
            write_if_changed(&folder.join(path), text)?;
        }
        let manifest = user_manifest(&format!("counted-{name}"), library);
        write_if_changed(&folder.join("Cargo.toml"), &manifest)?;
        // Both sides get today's versions of other people's crates, and share their builds.
        fs::copy(repository()?.join("Cargo.lock"), folder.join("Cargo.lock"))?;
        let target = scratch("instructions/target")?;
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&folder).env("CARGO_INCREMENTAL", "0");
        if !cargo.args(["build", "--release", "--target-dir"]).arg(&target).status()?.success() {
            return Err(format!("the models do not build against {}", library.display()).into());
        }

        let binary = target.join(format!("release/counted-{name}"));
        let valgrind = run(Command::new("valgrind").arg("--version"))?.stdout;
        let mut hasher = DefaultHasher::new();
        (fs::read(&binary)?, valgrind).hash(&mut hasher);
        Ok(Self { binary, folder, fingerprint: format!("{:016x}", hasher.finish()) })
    }

    pub fn models(&self) -> Outcome<Vec<Model>> {
        let list = run(&mut Command::new(&self.binary))?.stdout;
        let parse = |line: &str| {
            let mut words = line.split(' ').map(String::from);
            let (name, size) = (words.next()?, words.next()?);
            Some(Model { name, size, tolerated_percent: words.next()?.parse().ok()? })
        };
        Ok(list.lines().filter_map(parse).collect())
    }

    pub fn count(&self, model: &str) -> Outcome<Count> {
        let saved = self.folder.join(format!("{model}.count"));
        if let Some(count) = fs::read_to_string(&saved).ok().and_then(|line| self.parse(&line)) {
            return Ok(count);
        }
        let line = self.run_callgrind(model)?;
        fs::write(saved, &line)?;
        Ok(self.parse(&line).ok_or(format!("{model} gave no count: {line}"))?)
    }

    /// Gives the fingerprint, the answer, the failures and the instructions, on one line.
    fn run_callgrind(&self, model: &str) -> Outcome<String> {
        let profile = self.folder.join(format!("{model}.callgrind"));
        let mut valgrind = Command::new("valgrind");
        valgrind.args(["--tool=callgrind", "--toggle-collect=*::state_and_solve"]);
        valgrind.arg(format!("--callgrind-out-file={}", profile.display()));
        let printed = run(valgrind.arg(&self.binary).arg(model))?.stdout;
        let profile = fs::read_to_string(profile)?;
        let total = profile.lines().find_map(|line| line.strip_prefix("totals: "));
        // A total of 0 means that callgrind did not find the function, and would pass any limit.
        let total = total.filter(|&total| total != "0");
        let total = total.ok_or(format!("callgrind counted nothing for {model}"))?;
        Ok(format!("{} {} {total}", self.fingerprint, printed.trim()))
    }

    fn parse(&self, line: &str) -> Option<Count> {
        let mut words = line.strip_prefix(&self.fingerprint)?.split_whitespace();
        Some(Count {
            answer: words.next()?.parse().ok()?,
            failures: words.next()?.parse().ok()?,
            instructions: words.next()?.parse().ok()?,
        })
    }
}
