//! Settings from an editor, from `schemeflow.toml` and from flags, which all have the same names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use ide::driver::Settings;
use ide::{Code, DiagnosticSettings, Severity};
use serde_json::{Map, Value};

use crate::files;

pub const FILE_NAME: &str = "schemeflow.toml";

/// What one source sets.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
pub struct Layer {
    /// The dialect of every file [default: auto]
    #[arg(long)]
    dialect: Option<Dialect>,
    /// Another folder in which to look for libraries
    #[arg(long = "path", value_name = "FOLDER")]
    paths: Vec<PathBuf>,
    /// Whether the full pass runs behind the quick one [default: full]
    #[arg(long)]
    precision: Option<Precision>,
    #[command(flatten)]
    study: Study,
    #[arg(skip)]
    severities: BTreeMap<Code, Option<Severity>>,
    #[arg(skip)]
    literal_tests: Option<bool>,
    #[arg(skip)]
    sample_data: Option<bool>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args)]
struct Study {
    /// Use this one choice of tick and alloc in place of the full pass [default: k-cfa]
    #[arg(
        long,
        help_heading = "Studying the analysis",
        conflicts_with = "precision"
    )]
    policy: Option<Policy>,
    /// The depth of context, for k-cfa and m-cfa [default: 1]
    #[arg(
        short,
        long,
        help_heading = "Studying the analysis",
        conflicts_with = "precision"
    )]
    k: Option<u8>,
    /// One widened store, or one in each state [default: global, or per-state with --collect]
    #[arg(
        long,
        help_heading = "Studying the analysis",
        conflicts_with = "precision"
    )]
    store: Option<Store>,
    /// Collect abstract garbage
    #[arg(
        long,
        help_heading = "Studying the analysis",
        conflicts_with = "precision"
    )]
    #[arg(num_args = 0, default_missing_value = "true")]
    collect: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Dialect {
    Auto,
    R7rs,
    R6rs,
    R5rs,
    Guile,
    Chez,
    Mit,
    Chicken,
    Gambit,
    Gauche,
    Racket,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Precision {
    Quick,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Policy {
    #[value(name = "0-cfa")]
    ZeroCfa,
    KCfa,
    MCfa,
    Constants,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Store {
    Global,
    PerState,
}

impl Layer {
    /// Keeps the good settings, and adds a message for each bad one.
    pub fn from_json(value: &Value, complaints: &mut Vec<String>) -> Layer {
        let mut layer = Layer::default();
        match value {
            Value::Object(table) => layer.set_all("", table, complaints),
            // This is how a client says that it has no settings.
            Value::Null => {}
            _ => complaints.push(format!("the settings should be an object, not {value}")),
        }
        layer
    }

    /// The nearest `schemeflow.toml` at or above a folder.
    pub fn from_project(folder: &Path, complaints: &mut Vec<String>) -> Layer {
        let found = folder
            .ancestors()
            // A relative path would be tried in the server's working folder, which is arbitrary.
            .filter(|above| above.is_absolute())
            .find(|above| above.join(FILE_NAME).exists());
        let Some(folder) = found else {
            return Layer::default();
        };
        let (file, mut own) = (folder.join(FILE_NAME), Vec::new());
        let layer =
            files::read(&file).and_then(|decoded| Layer::from_toml(&decoded.text, &mut own));
        own.extend(
            layer
                .as_ref()
                .err()
                .map(|cause| format!("{cause}; the file is not used")),
        );
        complaints.extend(
            own.iter()
                .map(|complaint| format!("{}: {complaint}", file.display())),
        );
        // Paths start from the file's own folder, so it means the same from anywhere.
        layer.unwrap_or_default().relative_to(folder)
    }

    fn from_toml(text: &str, complaints: &mut Vec<String>) -> Result<Layer, String> {
        // TOML rejects a lone CR, and the line of an error is counted by LF.
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let value: Value = toml::from_str(&text).map_err(|error| {
            let line = 1 + text[..error.span().map_or(0, |span| span.start)]
                .matches('\n')
                .count();
            format!("line {line}: {}", error.message())
        })?;
        match value.get("version") {
            // In another version the same names might mean something else, so none is used.
            Some(version) if *version != 1 => Err(format!(
                "`version` is {version}, and this schemeflow reads version 1"
            )),
            _ => Ok(Layer::from_json(&value, complaints)),
        }
    }

    fn set_all(&mut self, prefix: &str, table: &Map<String, Value>, complaints: &mut Vec<String>) {
        for (key, value) in table {
            let name = format!("{prefix}{key}");
            match (name.as_str(), value) {
                // `server` and `trace` are the editor extension's own, and come in the same
                // section.
                (_, Value::Null) | ("version" | "server" | "trace", _) => {}
                ("diagnostics" | "study", Value::Object(inner)) => {
                    self.set_all(&format!("{name}."), inner, complaints)
                }
                // Some clients send the section inside its name, and some send it bare.
                ("schemeflow", Value::Object(inner)) => self.set_all("", inner, complaints),
                _ => complaints.extend(
                    self.set(&name, value)
                        .err()
                        .map(|fault| format!("setting `{name}` {fault}")),
                ),
            }
        }
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let expect = |what: &str| format!("should be {what}, not {value}; its default is used");
        let switch = || value.as_bool().ok_or_else(|| expect("true or false"));
        match name {
            "dialect" => self.dialect = Some(choice(value, expect)?),
            "precision" => self.precision = Some(choice(value, expect)?),
            "paths" => {
                self.paths = serde_json::from_value(value.clone())
                    .map_err(|_| expect("a list of folders"))?
            }
            "diagnostics.literal-tests" => self.literal_tests = Some(switch()?),
            "diagnostics.sample-data" => self.sample_data = Some(switch()?),
            "study.policy" => self.study.policy = Some(choice(value, expect)?),
            "study.store" => self.study.store = Some(choice(value, expect)?),
            "study.collect" => self.study.collect = Some(switch()?),
            "study.k" => {
                self.study.k =
                    serde_json::from_value(value.clone()).map_err(|_| expect("from 0 to 255"))?
            }
            "diagnostics" | "study" => return Err(expect("a table")),
            _ => {
                let code = name
                    .strip_prefix("diagnostics.")
                    .and_then(Code::from_name)
                    .ok_or("is unknown")?;
                let severity = value.as_str().and_then(Severity::from_name);
                if severity.is_none() && value != "off" {
                    return Err(expect("one of error, warning, information, hint, off"));
                }
                self.severities.insert(code, severity);
            }
        }
        Ok(())
    }

    pub fn relative_to(mut self, folder: &Path) -> Layer {
        for path in &mut self.paths {
            // No shell has expanded a path that comes from a file or an editor.
            let whole = match (path.strip_prefix("~"), std::env::home_dir()) {
                (Ok(rest), Some(home)) => home.join(rest),
                _ => folder.join(&path),
            };
            // Documents have canonical paths, and are compared with these. A folder that is missing
            // is kept, to be complained of.
            *path = files::canonical(&whole).unwrap_or(whole);
        }
        self
    }

    /// Reports a code as an error, even if it was switched off.
    pub fn deny(&mut self, code: Code) {
        self.severities.insert(code, Some(Severity::Error));
    }

    pub fn overridden_by(mut self, later: Layer) -> Layer {
        // A later choice of precision is also a choice not to study.
        let study = if later.precision.is_some() {
            Study::default()
        } else {
            self.study
        };
        self.severities.extend(later.severities);
        Layer {
            dialect: later.dialect.or(self.dialect),
            // Folders add up, and those of the later source are searched first.
            paths: later.paths.into_iter().chain(self.paths).collect(),
            precision: later.precision.or(self.precision),
            study: Study {
                policy: later.study.policy.or(study.policy),
                k: later.study.k.or(study.k),
                store: later.study.store.or(study.store),
                collect: later.study.collect.or(study.collect),
            },
            severities: self.severities,
            literal_tests: later.literal_tests.or(self.literal_tests),
            sample_data: later.sample_data.or(self.sample_data),
        }
    }

    pub fn resolve(self, complaints: &mut Vec<String>) -> Settings {
        let missing = self.paths.iter().filter(|path| !path.is_dir());
        complaints.extend(missing.map(|path| {
            format!(
                "setting `paths` names {}, which is not a folder",
                path.display()
            )
        }));
        let dialect = self.dialect.and_then(|dialect| match dialect {
            Dialect::Auto => None,
            Dialect::R7rs => Some(expand::Dialect::R7rs),
            Dialect::R6rs => Some(expand::Dialect::R6rs),
            Dialect::R5rs => Some(expand::Dialect::Script),
            Dialect::Guile => Some(expand::Dialect::Guile),
            Dialect::Chez => Some(expand::Dialect::Chez),
            Dialect::Mit => Some(expand::Dialect::Mit),
            Dialect::Chicken => Some(expand::Dialect::Chicken),
            Dialect::Gambit => Some(expand::Dialect::Gambit),
            Dialect::Gauche => Some(expand::Dialect::Gauche),
            Dialect::Racket => Some(expand::Dialect::Racket),
        });
        let precision = match (self.study.resolve(complaints), self.precision) {
            (Some(study), _) => flow::Precision::Study(study),
            (None, Some(Precision::Quick)) => flow::Precision::Quick,
            (None, _) => flow::Precision::Full,
        };
        let literal_tests = self.literal_tests.unwrap_or(true);
        let diagnostics = DiagnosticSettings {
            severities: self.severities,
            literal_tests,
            sample_data: self.sample_data.unwrap_or(false),
        };
        Settings {
            dialect,
            paths: self.paths,
            precision,
            diagnostics,
        }
    }
}

impl Study {
    fn resolve(self, complaints: &mut Vec<String>) -> Option<flow::Study> {
        let collect = self.collect.unwrap_or(false);
        if self.policy.is_none() && self.k.is_none() && self.store.is_none() && !collect {
            return None;
        }
        let depth = self.k.unwrap_or(1);
        let policy = match self.policy.unwrap_or(Policy::KCfa) {
            Policy::ZeroCfa => flow::Policy::ZeroCfa,
            Policy::KCfa => flow::Policy::KCfa(depth),
            Policy::MCfa => flow::Policy::MCfa(depth),
            Policy::Constants => flow::Policy::Constants,
        };
        let store = match (self.store, collect) {
            (Some(Store::PerState), _) | (None, true) => flow::Store::PerState { collect },
            (Some(Store::Global), true) => {
                complaints.push(
                    "setting `study.collect` needs per-state stores; nothing is collected"
                        .to_owned(),
                );
                flow::Store::Global
            }
            (_, false) => flow::Store::Global,
        };
        Some(flow::Study { policy, store })
    }
}

fn choice<T: ValueEnum>(value: &Value, expect: impl Fn(&str) -> String) -> Result<T, String> {
    value
        .as_str()
        .and_then(|name| T::from_str(name, true).ok())
        .ok_or_else(|| {
            let values = T::value_variants().iter().filter_map(T::to_possible_value);
            let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
            expect(&format!("one of {}", names.join(", ")))
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(text: &str) -> (Settings, Vec<String>) {
        let mut complaints = Vec::new();
        let settings = Layer::from_toml(text, &mut complaints)
            .unwrap()
            .resolve(&mut complaints);
        (settings, complaints)
    }

    /// Projects keep this file, so this text must go on meaning this.
    #[test]
    fn a_version_1_file_opens() {
        let text = "version = 1\ndialect = 'guile'\npaths = ['src']\nprecision = 'full'\n\
                    [diagnostics]\ndead-branch = 'warning'\nwrong-type = 'off'\nliteral-tests = false\n\
                    [study]\npolicy = 'm-cfa'\nk = 2\nstore = 'per-state'\ncollect = true\n";
        let study = flow::Study {
            policy: flow::Policy::MCfa(2),
            store: flow::Store::PerState { collect: true },
        };
        let severities = BTreeMap::from([
            (Code::DeadBranch, Some(Severity::Warning)),
            (Code::WrongType, None),
        ]);
        let expected = Settings {
            dialect: Some(expand::Dialect::Guile),
            paths: vec!["src".into()],
            precision: flow::Precision::Study(study),
            diagnostics: DiagnosticSettings {
                severities,
                literal_tests: false,
                sample_data: false,
            },
        };
        assert_eq!(open(text), (expected, Vec::new()));
    }

    #[test]
    fn a_bad_setting_is_named_and_spoils_no_other() {
        let (settings, complaints) =
            open("dialect = 'lisp'\nprecision = 'quick'\n[diagnostics]\ndead = 'off'");
        assert_eq!(
            settings,
            Settings {
                precision: flow::Precision::Quick,
                ..Settings::default()
            }
        );
        let dialect = "setting `dialect` should be one of auto, r7rs, r6rs, r5rs, guile, chez, mit, chicken, gambit, gauche, racket, not \"lisp\"; \
                       its default is used";
        assert_eq!(
            complaints,
            ["setting `diagnostics.dead` is unknown", dialect]
        );
    }

    #[test]
    fn a_file_that_cannot_be_used_says_why() {
        let fault = |text| Layer::from_toml(text, &mut Vec::new()).unwrap_err();
        assert_eq!(
            fault("version = 2"),
            "`version` is 2, and this schemeflow reads version 1"
        );
        assert!(fault("version = 1\ndialect = guile").starts_with("line 2: "));
    }
}
