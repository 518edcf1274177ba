//! The session against a file system in memory, which a test can make panic or stall.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Barrier, Mutex};

use expand::{Focus, LoadPath};

use super::view::{Pass, Store};
use super::{Change, Crew, Host, Job, Need, Outcome, Request, Session, Settings, Status, View};
use crate::workspace::{Decoded, Document, FileSystem, Listing, Stamp, Workspace};
use crate::{Diagnostic, Target};

const CALLER: &str = "(define (call f) (f))\n(call (lambda () 1))\n";

type Hook = Box<dyn Fn(&Path) + Send + Sync>;

/// One folder, `/project`. The hook runs whenever a path is followed, which is within a job.
struct Memory {
    files: BTreeMap<PathBuf, String>,
    hook: Hook,
}

/// A folder with a file of this name is too large to be listed whole.
const OVERFLOW: &str = "overflow.scm";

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

    fn scheme_files(&self, _: &Path) -> Listing {
        Listing {
            files: self.files.keys().cloned().collect(),
            is_cut_short: self.files.keys().any(|path| path.ends_with(OVERFLOW)),
        }
    }

    fn load_path(&self, _: LoadPath) -> &[PathBuf] {
        &[]
    }
}

enum Event {
    /// Each report as `code: text that it covers`.
    Published(Vec<String>),
    Status(Status),
    Warned(String),
}

struct Recorder(Sender<Event>);

impl Host for Recorder {
    fn publish_closed(&self, path: &Path, _: Option<(&Outcome, &[Diagnostic])>) {
        panic!(
            "reports on the closed {}, though nothing was saved",
            path.display()
        );
    }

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

    fn warn(&self, message: &str) {
        let _ = self.0.send(Event::Warned(message.to_owned()));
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
                Event::Status(_) | Event::Warned(_) => {}
            }
        }
    }

    fn ask<T: Send + 'static>(
        &self,
        need: Need,
        abandoned: impl Fn() -> bool + Send + Sync + 'static,
        answer: impl FnOnce(&View) -> T + Send + 'static,
    ) -> Receiver<T> {
        let (reply, replied) = channel();
        self.session.ask(Request {
            path: Some(self.document.path.clone()),
            need,
            abandoned: Box::new(abandoned),
            progress: Box::new(|_| ()),
            answer: Box::new(move |view| drop(reply.send(answer(view)))),
        });
        replied
    }

    fn offset(&self, needle: &str) -> u32 {
        self.document.text.find(needle).unwrap() as u32
    }

    /// The text of each definition of the first `needle`.
    fn definitions(&self, needle: &str) -> Vec<String> {
        let offset = self.offset(needle);
        let answer = move |view: &View| {
            let outcome = view.outcome_at(offset).unwrap();
            let links = outcome
                .analysis()
                .unwrap()
                .definition(outcome.position(offset));
            let text = |target: &Target| {
                let place = outcome.place(target.form).unwrap();
                place.document.text[place.start as usize..place.end as usize].to_owned()
            };
            links.unwrap().targets.iter().map(text).collect()
        };
        self.ask(Need::Position, || false, answer).recv().unwrap()
    }
}

/// Holds up the first thread that passes it, from one `wait` of the test to the next.
fn gate() -> (Arc<Barrier>, impl Fn() + Send + Sync) {
    let barrier = Arc::new(Barrier::new(2));
    let unused = Mutex::new(Some(barrier.clone()));
    let pass = move || {
        let taken = unused.lock().unwrap().take();
        if let Some(barrier) = taken {
            barrier.wait();
            barrier.wait();
        }
    };
    (barrier, pass)
}

#[test]
fn a_panic_costs_one_job() {
    let hook = Box::new(|path: &Path| assert!(!path.ends_with("mine.scm"), "injected"));
    let mut typist = Typist::new(CALLER, &[("mine.scm", "")], hook);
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
    // Only the full pass expands a loader, and there it stalls.
    let (barrier, pass) = gate();
    let hook = Box::new(move |path: &Path| {
        if path.ends_with("more.scm") {
            pass();
        }
    });
    let files = [
        ("main.scm", ""),
        (
            "loader.scm",
            "(load \"main.scm\")\n(define-syntax-rule (take file) (include file))\n\
             (take \"more.scm\")\n(call (lambda () 'loader))",
        ),
        ("more.scm", ""),
    ];
    let mut typist = Typist::new(CALLER, &files, hook);
    barrier.wait();
    typist.replace("1", "2");
    assert_eq!(typist.definitions("f))"), ["(lambda () 2)"]);
    barrier.wait();
    typist.settle();
    assert_eq!(typist.definitions("f))").len(), 2);
}

#[test]
fn a_search_does_not_hold_up_a_keystroke() {
    let mut typist = Typist::new(CALLER, &[], Box::new(|_| ()));
    let ((barrier, pass), offset) = (gate(), typist.offset("call"));
    let search = move |view: &View| {
        let found = view.references(offset).unwrap().len();
        pass();
        found
    };
    let found = typist.ask(Need::Workspace, || false, search);
    barrier.wait();
    typist.replace("1", "2");
    assert_eq!(typist.definitions("f))"), ["(lambda () 2)"]);
    barrier.wait();
    assert_eq!(found.recv(), Ok(2));
}

#[test]
fn work_on_all_of_a_large_document_makes_way_and_is_tried_again() {
    let text = format!("{CALLER};{}", "-".repeat(70_000));
    let typist = Typist::new(&text, &[], Box::new(|_| ()));
    let order = Arc::new(AtomicUsize::new(0));
    let take_turn = || {
        let order = order.clone();
        move |view: &View| {
            assert!(view.outcome().unwrap().analysis.is_ok());
            order.fetch_add(1, Ordering::Relaxed)
        }
    };
    // The work is held at its first look at whether it is still wanted.
    let (barrier, pass) = gate();
    let abandoned = move || {
        pass();
        false
    };
    let whole = typist.ask(Need::File, abandoned, take_turn());
    barrier.wait();
    let at_position = typist.ask(Need::Position, || false, take_turn());
    barrier.wait();
    assert_eq!((at_position.recv(), whole.recv()), (Ok(0), Ok(1)));
}

#[test]
fn a_position_in_a_large_document_is_answered_and_reports_still_cover_it_all() {
    let filler: String = (0..700)
        .map(|index| format!("(define (f{index}) \"{:100}\")\n", ""))
        .collect();
    let mut typist = Typist::new(&format!("{CALLER}{filler}(car 5)"), &[], Box::new(|_| ()));
    typist.replace("1", "2");
    assert_eq!(typist.definitions("f))"), ["(lambda () 2)"]);
    for reports in typist.settle().0 {
        assert_eq!(reports, ["wrong-type: (car 5)"]);
    }
}

#[test]
fn a_part_of_a_large_script_answers_only_where_the_rest_cannot_matter() {
    let filler: String = (0..700)
        .map(|index| format!("(define (f{index}) \"{:100}\")\n", ""))
        .collect();
    let first = "(define (one) 1) (define (two) 2) (define (call given) (given))\n";
    for (middle, asked, is_partial, expected) in [
        ("(define (g) ((lambda (h) (h)) one))", "h))", true, 1),
        ("(define (g) (call two))", "given))", false, 2),
        ("(define (g) (set! one two))", "one)) ;", false, 2),
        ("(define (g) (eval 'x))", "one)) ;", false, 1),
        (
            "(define (g) (set! car (lambda (x) two)))",
            "kept))",
            true,
            2,
        ),
    ] {
        let last = "(define (k) (let ((kept (car (list one)))) (kept)) (call one)) ;\n(k) (g)";
        let text = format!("{first}{middle}\n{filler}{last}");
        let (workspace, folder) = workspace_of(&[("main.scm", &text)]);
        let document = workspace.document(&folder.join("main.scm")).unwrap();
        let settings = Arc::default();
        let job = Job::new(&workspace, &document, &settings);
        let view = View {
            workspace: &workspace,
            job: Ok(job),
            store: &NothingKept,
            crew: Crew {
                caches: &[],
                progress: &|_| (),
            },
            cancelled: job.cancelled,
            limits: Default::default(),
        };
        let offset = text.find(asked).unwrap() as u32;
        let outcome = view.outcome_at(offset).unwrap();
        let jump = view.definition(offset).unwrap().unwrap();
        let found = (outcome.is_partial(), jump.destinations.len());
        assert_eq!(found, (is_partial, expected), "{middle}");
    }
}

/// Stands for a session just after an edit.
struct NothingKept;

impl Store for NothingKept {
    fn current(&self, _: Pass, _: Job) -> Option<Arc<Outcome>> {
        None
    }

    fn keep(&self, _: Pass, _: &Arc<Outcome>) {}
}

#[test]
fn in_a_workspace_that_was_cut_short_a_search_says_so_and_only_a_local_is_renamed() {
    let typist = Typist::new(CALLER, &[(OVERFLOW, "")], Box::new(|_| ()));
    typist.settle();
    let rename = |needle| {
        let offset = typist.offset(needle);
        let answer = move |view: &View| view.rename(offset, "new").unwrap();
        typist
            .ask(Need::Workspace, || false, answer)
            .recv()
            .unwrap()
    };
    assert_eq!(rename("f)").unwrap().len(), 2);
    let refusal = rename("call").unwrap_err();
    assert!(refusal.contains("too large"), "{refusal}");
    let mut events = typist.events.iter();
    assert!(events.any(|event| matches!(event, Event::Warned(message) if message == refusal)));
}

#[test]
fn a_search_for_calls_owns_up_to_an_analysis_with_no_facts() {
    let (workspace, folder) = workspace_of(&[("main.scm", CALLER)]);
    let document = workspace.document(&folder.join("main.scm")).unwrap();
    let (settings, names) = (Arc::default(), ["call".to_owned()]);
    let start = CALLER.find("call").unwrap() as u32;
    let limits = |focus| {
        let job = Job {
            focus,
            ..Job::new(&workspace, &document, &settings)
        };
        View::settled(job, |view| {
            view.incoming_calls(start, start + 4).unwrap();
            Vec::from_iter(view.limits())
        })
    };
    assert_eq!(limits(Focus::Whole), [""; 0]);
    // With this focus the machine is not run, which leaves the same facts as its giving up does.
    assert_eq!(
        limits(Focus::Bindings(&names)),
        ["the flow analysis of main.scm ran out of steps, so calls from there may be missing"]
    );
}

fn workspace_of(files: &[(&str, &str)]) -> (Workspace, PathBuf) {
    let folder = std::path::absolute("/project").unwrap();
    let file = |&(name, text): &(&str, &str)| (folder.join(name), text.to_owned());
    let memory = Memory {
        files: files.iter().map(file).collect(),
        hook: Box::new(|_| ()),
    };
    let mut workspace = Workspace::new(Arc::new(memory), vec![folder.clone()]);
    workspace.scan();
    (workspace, folder)
}

#[test]
fn only_an_open_document_keeps_its_tree() {
    let (workspace, folder) = workspace_of(&[("closed.scm", CALLER)]);
    let closed = workspace.document(&folder.join("closed.scm")).unwrap();
    let tree = closed.parse();
    assert!(std::ptr::eq(tree.green(), closed.parse().green()));
    assert_eq!(closed.symbols().len(), 1);
    let weak = tree.downgrade();
    drop(tree);
    assert!(weak.upgrade().is_none());
    let open = Document::new(folder.join("open.scm"), CALLER.into());
    let weak = open.parse().downgrade();
    assert!(weak.upgrade().is_some());
}

#[test]
fn an_edit_changes_the_layout_only_if_it_can_change_where_a_name_leads() {
    let library = "(define-module (twice))";
    let (mut workspace, folder) =
        workspace_of(&[("a.scm", library), ("b.scm", library), ("c.scm", "")]);
    let mut set = |name: &str, text: &str| {
        let before = workspace.layout();
        workspace.set_buffer(Arc::new(Document::new(folder.join(name), text.into())));
        workspace.layout() != before
    };
    assert!(set("c.scm", "1"));
    assert!(!set("c.scm", "2"));
    assert!(set("a.scm", library));
    assert!(set("a.scm", "(define-module (twice)) 1"));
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
