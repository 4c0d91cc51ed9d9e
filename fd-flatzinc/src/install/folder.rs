//! Where MiniZinc looks for a user's solvers.

use std::path::PathBuf;

/// The user's folder of solvers on the system `os`, or the name of the folder that is missing.
///
/// `os` is named as in `std::env::consts::OS`, and `app_data` is the value of `%APPDATA%`. They are
/// arguments so that the tests can try each system on any other.
pub fn user_solvers(
    os: &str,
    home: Option<PathBuf>,
    app_data: Option<PathBuf>,
) -> Result<PathBuf, &'static str> {
    let (base, name, own) = match os {
        "windows" => (app_data, "%APPDATA%", "MiniZinc"),
        _ => (home, "home", ".minizinc"),
    };
    // An empty path would stand for the current folder, in which MiniZinc does not look.
    let base = base.filter(|path| !path.as_os_str().is_empty()).ok_or(name)?;
    Ok(base.join(own).join("solvers"))
}
