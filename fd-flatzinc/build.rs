//! Lists the files of `mznlib`, so that the program can carry them.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=mznlib");
    let mut entries = Vec::new();
    for entry in fs::read_dir("mznlib")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".mzn") {
            let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/mznlib/", {name:?})"#);
            entries.push(format!("({name:?}, include_str!({path}))"));
        }
    }
    entries.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("library.rs"), format!("&[{}]", entries.join(",\n")))
}
