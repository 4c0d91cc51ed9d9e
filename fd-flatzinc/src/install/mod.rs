//! `--install`: registers this solver with MiniZinc.

mod folder;

use std::env;
use std::env::consts::{EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::solve::{check_output, printer};
use fd_reader::{Diagnostic, Result};

/// The name and the text of each file in `mznlib`.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/library.rs"));
const CONFIGURATION: &str = include_str!("../../clpfd.msc");

/// Writes `clpfd.msc`, and beside it a folder with the library and a copy of this program.
pub fn install(folder: Option<PathBuf>) -> Result<()> {
    let folder = folder.map_or_else(default_folder, Ok)?;
    write(&folder).map_err(|error| {
        Diagnostic::new(format!("cannot install in {}: {error}", folder.display()))
    })?;
    let text = format!("Installed clpfd for MiniZinc in {}\n", folder.display());
    printer().print(&text);
    check_output()
}

fn default_folder() -> Result<PathBuf> {
    let app_data = env::var_os("APPDATA").map(PathBuf::from);
    folder::user_solvers(OS, env::home_dir(), app_data).map_err(|missing| {
        Diagnostic::new(format!("there is no {missing} folder: give `--install` a folder"))
    })
}

fn write(folder: &Path) -> io::Result<()> {
    let own = folder.join("clpfd");
    let library = own.join("mznlib");
    // A file left by another version would name predicates that this one may lack.
    if library.exists() {
        fs::remove_dir_all(&library)?;
    }
    fs::create_dir_all(&library)?;
    for (name, text) in LIBRARY {
        fs::write(library.join(name), text)?;
    }
    // The installed program may be running, so it is replaced by a rename and not overwritten.
    let copy = own.join("fzn-clpfd.new");
    fs::copy(env::current_exe()?, &copy)?;
    fs::rename(copy, own.join(format!("fzn-clpfd{EXE_SUFFIX}")))?;
    fs::write(folder.join("clpfd.msc"), CONFIGURATION.replace("VERSION", env!("CARGO_PKG_VERSION")))
}
