//! A scratch folder of Scheme files, and the binary run in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Project {
    pub root: PathBuf,
    _scratch: TempDir,
}

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let scratch = tempfile::tempdir().unwrap();
        let root = dunce::canonicalize(scratch.path()).unwrap().join("project");
        fs::create_dir(&root).unwrap();
        let project = Project {
            root,
            _scratch: scratch,
        };
        files
            .iter()
            .for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_schemeflow"));
        command.current_dir(&self.root);
        command
    }

    /// The arguments are split at spaces.
    pub fn run(&self, arguments: &str) -> Output {
        Output::of(self.command().args(arguments.split(' ')))
    }

    /// Each report of `check` as `file:line:column code`.
    pub fn reports(&self, arguments: &str) -> Vec<String> {
        let describe = |report: &Value| {
            let (file, start) = (
                report["file"].as_str().unwrap().replace('\\', "/"),
                &report["start"],
            );
            format!(
                "{file}:{}:{} {}",
                start["line"],
                start["column"],
                report["code"].as_str().unwrap()
            )
        };
        list(&self.run(&format!("check --format json {arguments}")).json())
            .iter()
            .map(describe)
            .collect()
    }

    /// Each place that `query` gives, as `file:line`.
    pub fn places(&self, arguments: &str) -> Vec<String> {
        let describe = |item: &Value| {
            format!(
                "{}:{}",
                item["file"].as_str().unwrap().replace('\\', "/"),
                item["start"]["line"]
            )
        };
        list(&self.run(&format!("query --format json {arguments}")).json())
            .iter()
            .map(describe)
            .collect()
    }

    /// `FILE:LINE:COL` for the start of the first `needle` in a file of ASCII.
    pub fn cursor(&self, name: &str, needle: &str) -> String {
        let text = self.read(name);
        let before = &text[..text.find(needle).unwrap()];
        format!(
            "{name}:{}:{}",
            before.matches('\n').count() + 1,
            before.rsplit('\n').next().unwrap().len() + 1
        )
    }
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output {
            status: output
                .status
                .code()
                .unwrap_or_else(|| panic!("killed by a signal: {stderr}")),
            stdout,
            stderr,
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.stdout, self.stderr))
    }
}

/// `null` counts as empty.
pub fn list(value: &Value) -> &[Value] {
    if value.is_null() {
        &[]
    } else {
        value.as_array().unwrap()
    }
}

/// A path from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// The entries of a folder, in order of name.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    entries.sort();
    entries
}

/// A file, or all the files under a folder.
pub fn files_under(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        entries(path)
            .iter()
            .flat_map(|entry| files_under(entry))
            .collect()
    } else {
        vec![path.to_owned()]
    }
}
