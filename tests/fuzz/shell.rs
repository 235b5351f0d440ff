//! Runs the binary through a shell, in a folder that holds `cart.toy`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::PROGRAM;

pub fn project() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("cart.toy"), PROGRAM).unwrap();
    folder
}

/// The exit status, standard output and standard error.
pub fn run(folder: &TempDir, line: &str) -> (i32, String, String) {
    let done = command(folder, line).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (done.status.code().unwrap(), text(done.stdout), text(done.stderr))
}

pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

pub fn command(folder: &TempDir, line: &str) -> Command {
    let binaries = Path::new(env!("CARGO_BIN_EXE_smalti")).parent().unwrap();
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", line]).env("PATH", format!("{}:/usr/bin:/bin", binaries.display()));
    shell.env("TMPDIR", folder.path()).current_dir(folder);
    shell
}

/// Writes a program called `name`, in which `$text` is the file that it is given, or its input.
pub fn script(folder: &TempDir, name: &str, body: &str) {
    program(folder, name, &format!("text=$(cat \"$@\")\n{body}"));
}

/// Writes a bash script called `name`. A child writes it, since a file that this process has open for
/// writing while another test forks could not be run.
pub fn program(folder: &TempDir, name: &str, body: &str) {
    let mut write = command(folder, r#"printf '#!/bin/bash\n%s\n' "$BODY" >"$NAME""#);
    assert!(write.env("BODY", body).env("NAME", name).status().unwrap().success());
    fs::set_permissions(folder.path().join(name), fs::Permissions::from_mode(0o755)).unwrap();
}
