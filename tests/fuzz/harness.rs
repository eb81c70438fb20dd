//! Runs the binary in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const LAPCHECK: &str = env!("CARGO_BIN_EXE_lapcheck");

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{}{}", self.stdout, self.stderr))
    }

    /// `kind` or `kind: cause` for each finding.
    pub fn findings(&self) -> Vec<String> {
        let label =
            |finding: &Value| format!("{}: {}", finding["kind"].as_str().unwrap(), finding["cause"].as_str().unwrap());
        let json = self.json();
        json["findings"].as_array().unwrap().iter().map(|one| label(one).trim_end_matches(": ").into()).collect()
    }
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Writes a solver that runs `body` for each request, which is in `$line`. `say` replies with the
    /// given fields, `right` with the right answer, and `identity` with column i for row i.
    pub fn solver(&self, body: &str) {
        let functions = r#"
            say() { printf '{"id": %s, %s}\n' "$id" "$1"; }
            right() { answer=$(printf '%s' "$line" | "$LAPCHECK" solve - --json 2>/dev/null); answer=${answer#?}; say "${answer%?}"; }
            identity() { i=0; list=; while [ $i -lt $rows ]; do list="$list${list:+,}$i"; i=$((i + 1)); done; say "\"assignment\": [$list]"; }
            while read -r line; do
                id=${line#*: }; rows=${id#*: }; id=${id%%,*}; rows=${rows%%,*}
        "#;
        self.write("solver", &format!("{functions}{body}\ndone\n"));
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(LAPCHECK);
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path()).env("LAPCHECK", LAPCHECK);
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { code: output.status.code().unwrap(), stdout, stderr }
    }

    /// Fuzzes the solver that was written.
    pub fn fuzz(&self, flags: &str) -> Ran {
        self.run(&format!("fuzz --solver 'sh solver' {flags}"))
    }
}
