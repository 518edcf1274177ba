//! After any edits to any of several modules, the answers equal those of a fresh start.
//!
//! Random characters mostly break a form, and then little depends on it. So the edits here switch
//! between wordings that are both right, and that change what other files mean.
//!
//! `SCHEMEFLOW_FRESHNESS_SEEDS` sets how many sessions are run on each project.

use fastrand::Rng;

use crate::client::Client;
use crate::project::Project;
use crate::soak::assert_as_fresh;

const EDITS_BETWEEN_CHECKS: usize = 6;
const CHECKS: usize = 3;

/// Two more buffers, for [`catch_up`].
const FIRST: &str = "a.scm";
const LAST: &str = "z.scm";

/// Each `«one|other»` is a choice.
type Sources = &'static [(&'static str, &'static str)];

const GUILE: Sources = &[
    (
        "app/syntax.scm",
        "(define-module (app «syntax|syntax|syntax|moved») #:use-module (app ping)
           #:export (twice define-getter «|helper»))
         «|;; A comment that moves every form.\n|(define (broken»
         (define (helper «f x|f|f x y») «(f 1)|f|(ping f 0)»)
         (define-syntax-rule (twice f x) «(f (f x))|(helper f x)|(if #f (f) x)»)
         (eval-when (expand load eval) (define (suffix) '«-of|-within»))
         (define-syntax define-getter
           (lambda (form)
             (syntax-case form ()
               ((_ name)
                (with-syntax ((made (datum->syntax #'name (symbol-append (syntax->datum #'name) (suffix)))))
                  #'(define (made «x|x y») «(car x)|x»))))))",
    ),
    (
        "app/ping.scm",
        "(define-module (app ping) «#:use-module (app pong)|#:autoload (app pong) (pong)|»
           #:export (ping «limit|»))
         (define limit «100|#f|\"ten\"»)
         «|(define (lower!) (set! limit 0))»
         (define (ping next «n|n|») (if limit (pong next «1|») (next «|1»)))",
    ),
    (
        "app/pong.scm",
        "(define-module (app pong) #:use-module (app ping) #:use-module (app syntax)
           #:export (pong size-of) «#:re-export (ping)|»)
         «(define-getter size)|(define (size-of x) 0)|»
         «(define (pong next n) (ping (lambda () (twice next n)) n))|(define-syntax-rule (pong next n) (next))»
         «|(define-public (car x) x)»",
    ),
    (
        "main.scm",
        "(use-modules (app pong) «(app syntax)|((app syntax) #:select (twice))» «|(app ping)»)
         (define (inc n) (+ n «1|limit»))
         (twice inc «1|'one»)
         (pong «inc|(lambda () 1)» 2)
         (ping helper (size-of «'(1)|5»))
         ((@ (app ping) ping) inc 1)",
    ),
];

const R7RS: Sources = &[
    (
        "box.sld",
        "(define-library (box) (import (scheme base))
           (export make open «(rename hidden shown)|hidden|» swap!)
           «(include \"box-body.scm\")|(include \"box-body.scm\")|(begin (define (make) 0))»
           (begin (define-syntax swap!
                    (syntax-rules () ((_ a b) «(let ((t a)) (set! a b) (set! b t))|(hidden a)»)))))",
    ),
    (
        "box-body.scm",
        "«|\n\n|(define (broken»
         (define-record-type box (make «content|content extra») box? (content open) (extra extra))
         «(define (hidden f) (f))|(define hidden 5)|(define-syntax hidden (syntax-rules () ((_ f) (f 1))))»",
    ),
    (
        "shelf.sld",
        "(define-library («shelf|shelf|shelf|box») (import (scheme base) «(box)|(except (box) open)|(absent)»)
           (export run open)
           (begin (define (run «b|b flag») (if «#t|(open b)» ((open b)) 0))))",
    ),
    (
        "main.scm",
        "(import (scheme base) (shelf) «(only (box) make swap! shown)|(prefix (box) box:)|(box)»)
         (define one (lambda () 1))
         (define two «(lambda (x) 2)|#f»)
         «(swap! one two)|»
         (run (make one))
         (shown two)
         (if two (one) (open 1))",
    ),
];

/// A source, cut into pieces of one or more wordings.
struct Text {
    name: &'static str,
    pieces: Vec<Vec<&'static str>>,
    chosen: Vec<usize>,
}

impl Text {
    fn new(&(name, source): &(&'static str, &'static str)) -> Text {
        let pieces = source.split(['«', '»']);
        let pieces: Vec<Vec<_>> = pieces.map(|piece| piece.split('|').collect()).collect();
        Text {
            name,
            chosen: vec![0; pieces.len()],
            pieces,
        }
    }

    fn up_to(&self, end: usize) -> String {
        (0..end)
            .map(|at| self.pieces[at][self.chosen[at]])
            .collect()
    }

    fn whole(&self) -> String {
        self.up_to(self.pieces.len())
    }

    /// Makes one choice afresh, in the editor if the file is open there and otherwise on the disk.
    fn reword(&mut self, random: &mut Rng, project: &Project, client: &mut Client) {
        let at = 1 + 2 * random.usize(..self.pieces.len() / 2);
        let replaced = self.up_to(at).len()..self.up_to(at + 1).len();
        self.chosen[at] = random.usize(..self.pieces[at].len());
        if client.open.contains_key(self.name) {
            client.edit(self.name, &[(replaced, self.pieces[at][self.chosen[at]])]);
        } else {
            project.write(self.name, self.whole());
        }
    }
}

/// Waits until every open file is settled. To edit one would discard what is kept for it, and so
/// hide whether that was stale.
fn catch_up(client: &mut Client) {
    // The file that was edited last is settled first, and then the others in order of path.
    // So once the last has followed a change to the first, all between them are done.
    if client.text(FIRST).contains("(f)") {
        client.replace(FIRST, "(f)", "(f x)");
        client.await_codes(LAST, &["wrong-arity"]);
    } else {
        client.replace(FIRST, "(f x)", "(f)");
        client.await_codes(LAST, &[]);
    }
}

fn session(sources: Sources, seed: u64) {
    let (project, mut random) = (Project::new(&[]), Rng::with_seed(seed));
    let mut texts: Vec<_> = sources.iter().map(Text::new).collect();
    for text in &texts {
        project.write(text.name, text.whole());
    }
    let mut client = Client::start(&project);
    client.open_text(FIRST, "(define (f) 1)");
    client.open_text(LAST, "(load \"a.scm\")\n(f)");
    client.open("main.scm");
    for _ in 0..CHECKS {
        for _ in 0..EDITS_BETWEEN_CHECKS {
            let text = random.choice(&mut texts).unwrap();
            let is_open = client.open.contains_key(text.name);
            match random.u8(..6) {
                0..3 if !is_open => client.open_text(text.name, &text.whole()),
                0 if text.name != "main.scm" => {
                    project.write(text.name, text.whole());
                    client.close(text.name);
                }
                _ => {}
            }
            text.reword(&mut random, &project, &mut client);
            // Whatever the server keeps between edits, it keeps from the versions that it analysed.
            match random.u8(..3) {
                0 => drop(client.settled("main.scm")),
                1 => drop(client.ask("hover", "main.scm", "define")),
                _ => {}
            }
        }
        // The server would see what changed on the disk within a second, and this spares the wait.
        client.notify("textDocument/didSave", client.document("main.scm"));
        assert_as_fresh(&project, &mut client, catch_up, seed);
    }
}

fn sessions(sources: Sources) {
    let count = std::env::var("SCHEMEFLOW_FRESHNESS_SEEDS");
    for seed in 0..count.map_or(6, |count| count.parse().unwrap()) {
        session(sources, seed);
    }
}

#[test]
fn in_guile_modules_with_macros_and_cycles() {
    sessions(GUILE);
}

#[test]
fn in_r7rs_libraries() {
    sessions(R7RS);
}
