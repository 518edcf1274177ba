//! The session against a file system in memory, which a test can make panic or stall.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Barrier, Mutex};

use expand::Dialect;

use super::{Change, Host, Outcome, Session, Settings, Status};
use crate::Diagnostic;
use crate::workspace::{Decoded, Document, FileSystem, Stamp};

type Hook = Box<dyn Fn(&Path) + Send + Sync>;

/// One folder, `/project`. The hook runs whenever a path is followed, which is within a job.
struct Memory {
    files: BTreeMap<PathBuf, String>,
    hook: Hook,
}

impl FileSystem for Memory {
    fn read(&self, path: &Path) -> Result<Decoded, String> {
        Ok(Decoded {
            text: self.files.get(path).ok_or("no such file")?.clone(),
            guess: None,
        })
    }

    fn canonical(&self, path: &Path) -> Result<PathBuf, String> {
        (self.hook)(path);
        Ok(path.to_owned())
    }

    fn stamp(&self, _: &Path) -> Option<Stamp> {
        None
    }

    fn entries(&self, folder: &Path) -> BTreeSet<OsString> {
        self.files
            .keys()
            .filter(|path| path.parent() == Some(folder))
            .flat_map(|path| path.file_name())
            .map(Into::into)
            .collect()
    }

    fn scheme_files(&self, _: &Path) -> Vec<PathBuf> {
        self.files.keys().cloned().collect()
    }

    fn load_path(&self, _: Dialect) -> &[PathBuf] {
        &[]
    }
}

enum Event {
    /// Each report as `code: text that it covers`.
    Published(Vec<String>),
    Status(Status),
}

struct Recorder(Sender<Event>);

impl Host for Recorder {
    fn settings(&self, _: &Path) -> Settings {
        Settings::default()
    }

    fn await_settings(&self) {}

    fn shows_related_places(&self) -> bool {
        false
    }

    fn publish(&self, _: i32, outcome: &Outcome, diagnostics: &[Diagnostic]) {
        let covered = |found: &Diagnostic| {
            &outcome.document.text[found.span.start as usize..found.span.end as usize]
        };
        let reports = diagnostics
            .iter()
            .map(|found| format!("{}: {}", found.code.name(), covered(found)));
        let _ = self.0.send(Event::Published(reports.collect()));
    }

    fn status(&self, _: &Path, status: Status) {
        let _ = self.0.send(Event::Status(status));
    }

    fn answers_changed(&self) {}
}

/// A session with one open file, `main.scm`.
struct Typist {
    session: Session,
    events: Receiver<Event>,
    document: Arc<Document>,
    version: i32,
}

impl Typist {
    fn new(text: &str, files: &[(&str, &str)], hook: Hook) -> Typist {
        let folder = std::path::absolute("/project").unwrap();
        let files = files
            .iter()
            .map(|&(name, text)| (folder.join(name), text.to_owned()))
            .collect();
        let (sender, events) = channel();
        let session =
            Session::start(Arc::new(Memory { files, hook }), Arc::new(Recorder(sender))).unwrap();
        let document = Arc::new(Document::new(folder.join("main.scm"), text.into()));
        session.set_folders(vec![folder]);
        session.open(document.clone(), 1);
        Typist {
            session,
            events,
            document,
            version: 1,
        }
    }

    fn replace(&mut self, old: &str, new: &str) {
        let start = self.document.text.find(old).unwrap();
        self.document = Arc::new(self.document.edited(start..start + old.len(), new));
        self.version += 1;
        let change = Change {
            replaced: start as u32..(start + old.len()) as u32,
            inserted: new.len() as u32,
        };
        self.session
            .edit(self.document.clone(), self.version, &[change]);
    }

    /// Each set of reports up to the settling of the current version, and that status.
    fn settle(&self) -> (Vec<Vec<String>>, Status) {
        let mut published = Vec::new();
        loop {
            match self.events.recv().unwrap() {
                Event::Published(reports) => published.push(reports),
                Event::Status(status) if status.settled => {
                    assert_eq!(
                        status.version, self.version,
                        "the pass for a superseded version was not cancelled"
                    );
                    return (published, status);
                }
                Event::Status(_) => {}
            }
        }
    }

    /// The text of each definition of the first `needle`.
    fn definitions(&self, needle: &str) -> Vec<String> {
        let (offset, (reply, replied)) =
            (self.document.text.find(needle).unwrap() as u32, channel());
        self.session.ask(
            Some(&self.document.path),
            || false,
            move |view| {
                let outcome = view.outcome().unwrap();
                let targets = outcome
                    .analysis()
                    .unwrap()
                    .definition(outcome.position(offset))
                    .unwrap()
                    .targets;
                let places = targets
                    .iter()
                    .map(|target| outcome.place(target.form).unwrap());
                reply
                    .send(
                        places
                            .map(|place| {
                                place.document.text[place.start as usize..place.end as usize]
                                    .to_owned()
                            })
                            .collect(),
                    )
                    .unwrap();
            },
        );
        replied.recv().unwrap()
    }
}

#[test]
fn a_panic_costs_one_job() {
    let hook = Box::new(|path: &Path| assert!(!path.ends_with("mine.scm"), "injected"));
    let mut typist = Typist::new(
        "(define (call f) (f))\n(call (lambda () 1))\n",
        &[("mine.scm", "")],
        hook,
    );
    typist.settle();
    typist.replace("(call (", "(include \"mine.scm\")\n(call (");
    let (published, status) = typist.settle();
    assert!(status.limited && published.last().unwrap() == &["analysis-limit: "]);
    typist.replace("(include \"mine.scm\")", "(if #t 1 2)");
    assert_eq!(typist.definitions("f))"), ["(lambda () 1)"]);
    let (published, status) = typist.settle();
    assert!(!status.limited && published.last().unwrap() == &["dead-branch: 2"]);
}

#[test]
fn an_edit_cancels_the_full_pass_and_a_question_does_not_wait_for_it() {
    // Only the full pass looks at a loader, and there it stalls.
    let barrier = Arc::new(Barrier::new(2));
    let stall = Mutex::new(Some(barrier.clone()));
    let hook = Box::new(move |path: &Path| {
        if let Some(barrier) = path
            .ends_with("loader.scm")
            .then(|| stall.lock().unwrap().take())
            .flatten()
        {
            barrier.wait();
            barrier.wait();
        }
    });
    let files = [
        ("main.scm", ""),
        (
            "loader.scm",
            "(load \"main.scm\")\n(call (lambda () 'loader))",
        ),
    ];
    let mut typist = Typist::new(
        "(define (call f) (f))\n(call (lambda () 1))\n",
        &files,
        hook,
    );
    barrier.wait();
    typist.replace("1", "2");
    assert_eq!(typist.definitions("f))"), ["(lambda () 2)"]);
    barrier.wait();
    typist.settle();
    assert_eq!(typist.definitions("f))").len(), 2);
}

#[test]
fn settled_reports_do_not_blink_and_those_touched_are_dropped() {
    let text = "(define (id x) x)\n(id #f)\n(if (id #t) 'yes 'no)\n";
    let mut typist = Typist::new(text, &[], Box::new(|_| ()));
    let (published, _) = typist.settle();
    assert!(
        published[0].is_empty(),
        "only the full pass should find this branch"
    );
    assert_eq!(published.last().unwrap(), &["dead-branch: 'no"]);
    typist.replace("(id #f)", "(id #f) ; a comment that moves it");
    assert_eq!(
        typist.settle().0,
        [["dead-branch: 'no"], ["dead-branch: 'no"]]
    );
    typist.replace("no", "never");
    assert_eq!(typist.settle().0, [&[][..], &["dead-branch: 'never"]]);
    typist.replace("#t", "(read)");
    assert_eq!(typist.settle().0.last().unwrap(), &[""; 0]);
}

#[test]
fn a_whole_text_becomes_the_smallest_change() {
    let (change, inserted) = Change::between("(aλa b)", "(aμaa b)");
    assert_eq!(
        (change.replaced, change.inserted, inserted),
        (2..4, 3, "μa")
    );
}
