//! What the tests share.
#![allow(dead_code)]

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::process::{Command, Output};
use tempfile::TempDir;

pub const EPIFIELD: &str = env!("CARGO_BIN_EXE_epifield");

/// A folder to work in, holding `si.json`: the stochastic SI model on three nodes.
pub struct Desk(pub TempDir);

impl Desk {
    pub fn new(time: Value) -> Self {
        let scenario = json!({
            "version": 1,
            "domain": {"shape": "interval", "x": [0, 1], "nodes": 3},
            "parameters": {"alpha": 0.7, "sigma2": 0.5},
            "compartments": [
                {"name": "S", "initial": 1},
                {"name": "I", "initial": "0.1 + 0.2*x", "noise": {"sigma": "sigma2"}},
            ],
            "flows": [
                {"to": "S", "rate": "0.5*(1 - S)"},
                {"from": "S", "to": "I", "rate": "alpha*S*I/(S + I)", "infection": true},
                {"from": "I", "rate": "0.5*I"},
            ],
            "time": time,
        });
        let desk = Self(TempDir::new().unwrap());
        desk.write("si.json", scenario.to_string());
        desk
    }

    /// Writes `name`: `si.json`, with the keys of `changes` in place of its own.
    pub fn vary(&self, name: &str, changes: Value) {
        let mut scenario: Value = serde_json::from_str(&self.text("si.json")).unwrap();
        let Value::Object(changes) = changes else { panic!("give an object") };
        scenario.as_object_mut().unwrap().extend(changes);
        self.write(name, scenario.to_string());
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    /// The command, after the shell has run `setup`. It gets 1 GB of memory, where the system can cap
    /// that, and enough processor time for anything but a hang.
    pub fn command(&self, setup: &str, line: &str) -> Command {
        let script =
            format!("ulimit -S -v 1000000 2>/dev/null; ulimit -t 300; ulimit -c 0; {setup} exec \"$@\"");
        let mut command = Command::new("sh");
        command.args(["-c", &script, "sh", EPIFIELD]).args(line.split(' '));
        // Each of glibc's arenas would reserve 64 MB of the cap.
        command.current_dir(&self.0).envs([("RAYON_NUM_THREADS", "3"), ("MALLOC_ARENA_MAX", "2")]);
        command
    }

    pub fn call(&self, line: &str) -> Output {
        self.command("", line).output().unwrap()
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Vec<u8> {
        let output = self.call(line);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, words: &str) {
        let output = self.call(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(words), "{line}: {message}");
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn rows(&self, name: &str) -> Vec<BTreeMap<String, f64>> {
        csv::Reader::from_reader(self.text(name).as_bytes()).deserialize().map(Result::unwrap).collect()
    }
}
