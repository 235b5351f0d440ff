//! A scratch folder in which the binary runs.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub struct Project(TempDir);

pub struct Outcome {
    pub status: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn with<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Project {
        let project = Project(TempDir::new().unwrap());
        for (name, content) in files {
            let path = project.path(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        project
    }

    pub fn empty() -> Project {
        Project::with::<&str>(&[])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// The binary with `arguments`, which are split at spaces, and every stream piped.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_smalti"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.pipe("", arguments)
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        // A command that refuses its arguments may be gone before this is written.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        Outcome {
            status: output.status.code().expect("no signal ends it"),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }
}

impl Outcome {
    /// Both streams and the status, for a snapshot.
    pub fn transcript(&self) -> String {
        format!("{}{}exit {}\n", self.stdout, self.stderr, self.status)
    }

    /// Each line of standard output, as JSON.
    pub fn records(&self) -> Vec<serde_json::Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    pub fn paths(&self) -> Vec<String> {
        let path = |record: &serde_json::Value| record["path"].as_str().unwrap().replace('\\', "/");
        self.records().iter().map(path).collect()
    }
}
