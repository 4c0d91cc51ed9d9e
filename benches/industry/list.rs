//! The list of instances, and their files.

use std::path::Path;
use std::process::Command;

use crate::case::Case;
use crate::fields::Fields;
use crate::run::Run;
use crate::text::{decode, lines};

pub struct Entry {
    pub kind: String,
    pub path: String,
    pub best_known: i64,
    vans: Option<usize>,
}

pub fn parse(text: &str) -> Result<Vec<Entry>, String> {
    let entry = |mut row: Fields| {
        let (kind, path) = (row.word("a kind")?.to_owned(), row.word("a path")?.to_owned());
        let best_known = row.whole("the best known cost", 1..=1 << 53)?;
        let vans =
            (row.rest.len() > 0).then(|| row.index("the most vans", 1..=5000)).transpose()?;
        row.end("the most vans").map(|()| Entry { kind, path, best_known, vans })
    };
    lines(text).map(Fields::new).map(entry).collect()
}

/// The bytes of a file. One that is compressed goes through `gzip` or `unzip`.
fn unpacked(path: &Path) -> Result<Vec<u8>, String> {
    let bytes = std::fs::read(path).map_err(|error| error.to_string())?;
    let [program, flag] = match bytes[..] {
        [0x1f, 0x8b, ..] => ["gzip", "-dc"],
        [b'P', b'K', 3, 4, ..] => ["unzip", "-p"],
        _ => return Ok(bytes),
    };
    let output = Command::new(program).arg(flag).arg(path).output();
    let output = output.map_err(|error| format!("it needs {program}: {error}"))?;
    output.status.success().then_some(output.stdout).ok_or(format!("{program} cannot read it"))
}

impl Entry {
    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().and_then(|file| file.split('.').next()).unwrap_or(&self.path)
    }

    pub fn read(&self, folder: &Path) -> Result<Case, String> {
        let path = folder.join(&self.path);
        let case =
            unpacked(&path).and_then(|bytes| Case::parse(&self.kind, &decode(&bytes), self.vans));
        case.map_err(|why| format!("{}: {why}", path.display()))
    }

    /// How far a run is above the best known cost at a time, in percent. That is 100 at most, and
    /// for no solution.
    pub fn gap(&self, run: &Run, seconds: f64) -> f64 {
        let gap = |cost| 100.0 * (cost - self.best_known) as f64 / self.best_known as f64;
        run.cost_at(seconds).map_or(100.0, gap).clamp(0.0, 100.0)
    }
}
