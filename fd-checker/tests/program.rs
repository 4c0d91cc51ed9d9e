//! What `clpfd-check` prints, and its exit status.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

#[test]
fn the_status_says_whether_a_proof_is_accepted() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (model, proof) = (folder.join("least.fzn"), folder.join("least.proof"));
    fs::write(&model, "var 3..9: x; solve minimize x;")?;
    let check = |value: i64| {
        fs::write(&proof, format!("clpfd proof 1\nv x={value}\nc OPTIMUM {value}\n"))?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_clpfd-check"));
        command.arg(&model).arg("-").stdin(File::open(&proof)?).output()
    };
    let (accepted, refused) = (check(3)?, check(4)?);
    assert_eq!(
        (accepted.status.code(), &accepted.stdout[..]),
        (Some(0), &b"proven: the optimum is 3\n"[..])
    );
    assert_eq!((refused.status.code(), &refused.stdout[..]), (Some(1), &b""[..]));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("line 3"));
    Ok(())
}
