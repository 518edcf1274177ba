use expect_test::expect;
use ir::Span;
use schemeflow_ide::Calls;

use crate::fixture::{Fixture, table};

fn hierarchy(fixture: &Fixture) -> String {
    let show = |direction: &str, all: Vec<Calls>| -> String {
        let line = |calls: Calls| {
            let sites: Vec<&str> = calls.sites.iter().map(|&site| fixture.text(site)).collect();
            format!(
                "  {direction} {} at {}\n",
                calls.item.name,
                sites.join(", ")
            )
        };
        all.into_iter().map(line).collect()
    };
    let items = fixture
        .analysis
        .call_items(fixture.cursor)
        .into_iter()
        .map(|item| {
            let incoming = show(
                "from",
                fixture.analysis.incoming_calls(item.target.selection),
            );
            let outgoing = show("to", fixture.analysis.outgoing_calls(item.target.selection));
            format!("{}\n{incoming}{outgoing}", item.detail.unwrap())
        });
    items.collect()
}

fn graph(fixture: &Fixture) -> String {
    let graph = fixture.analysis.call_graph();
    let name = |node: Option<usize>| node.map_or("unknown code", |node| &graph.nodes[node].name);
    graph
        .edges
        .iter()
        .map(|edge| format!("{} -> {}\n", name(Some(edge.caller)), name(edge.callee)))
        .collect()
}

fn signatures(fixture: &Fixture) -> String {
    let Some(help) = fixture.analysis.signature_help(fixture.cursor) else {
        return String::new();
    };
    let lines = help
        .signatures
        .iter()
        .enumerate()
        .map(|(index, signature)| {
            let mut label = signature.label.clone();
            if let Some(range) = signature
                .active_parameter
                .map(|active| signature.parameters[active].clone())
            {
                label.replace_range(range.clone(), &format!("«{}»", &signature.label[range]));
            }
            format!("{} {label}\n", if index == help.active { '*' } else { '-' })
        });
    lines.collect()
}

fn hints(fixture: &Fixture) -> String {
    let all = Span {
        file: fixture.cursor.file,
        start: 0,
        end: u32::MAX,
    };
    let hints = fixture.analysis.inlay_hints(all).into_iter();
    fixture.edited(hints.map(|hint| {
        (
            Span {
                start: hint.offset,
                end: hint.offset,
                ..all
            },
            format!("«{}»", hint.label),
        )
    }))
}

#[test]
fn call_hierarchy() {
    table(
        hierarchy,
        expect![[r#"
            (define ($0run job) (job) (job)) (define (a) 1) (define (main) (run a)) (main) (run (lambda () 2))
                (run job)
                  from main.scm at run
                  from main at run
                  to a at job, job
                  to lambda:1 at job, job
            (define (a x) x) (define ($0all) (do ((i 0 (+ i 1))) ((= i 2)) (map a '(1)))) (all)
                (all)
                  from main.scm at all
                  to a at map
            (define (run job) (job)) (run ($0lambda () 1))
                (lambda () …)
                  from run at job
            (define (a) 1) (define (main) (if #f ($0a) 0)) (main)
                (a)
                  from main at a
        "#]],
    );
}

#[test]
fn call_graph() {
    table(
        graph,
        expect![[r#"
            (define (run job) (job)) (define (a) (mystery)) (define (b) (if #f (a))) (run a) (b)
                run -> a
                main.scm -> run
                main.scm -> b
                a -> unknown code
        "#]],
    );
}

#[test]
fn signature_help() {
    table(
        signatures,
        expect![[r#"
            (define (f a b . more) a) (f 1 $0)
                * (f a «b» . more)
            (define (f a b . more) a) (f 1 2 3 4$0)
                * (f a b . «more»)
            (define (run g) (g 1 $0)) (run (lambda (x) x)) (run (lambda (x y) y))
                - (lambda (x) …)
                * (lambda (x «y») …)
            (define (f a b) a) (f (car '(1)) $0
                * (f a «b»)
            (substring "abc" 0 $0)
                * (substring string start «[end]»)
            (use-modules (ice-9 optargs)) (define* (f a #:key (b 1) c) a) (f 1 #:c $0)
                * (f a #:key (b 1) «c»)
            (if 1 $0)
                * (if test consequent [alternative])
            (define (f a $0) a)
                nothing
            (car '(1))$0
                nothing
        "#]],
    );
}

#[test]
fn inlay_hints() {
    table(
        hints,
        expect![[r#"
            (define (run f) (f 1)) (define (inc n) n) (run inc) (run (lambda (y) y)) (run abs) ((car (list inc)) 1)
                (define (run f) (f«→ inc | lambda:1 | abs» 1)) (define (inc n) n) (run inc) (run (lambda (y) y)) (run abs) ((car (list inc))«→ inc» 1)
            (define (run f) (f 1)) (run abs) (run -) (run +) (run *)
                nothing
            (define (run f) (f 1)) (run abs) (run (mystery))
                nothing
            (define (run inc) (inc 1)) (define (inc n) n) (run inc) (call/cc (lambda (k) (k 1)))
                nothing
        "#]],
    );
}

#[test]
fn signature_help_keeps_to_code_and_to_parameters() {
    table(
        signatures,
        expect![[r#"
            (define (f a b) a) (f 1 ; so $0
                nothing
            (define (f a b) a) (f "one $0two")
                nothing
            (define (f a b) a) (f "one $0
                nothing
            (define (f a b) a) (f #| a $0|# 1)
                nothing
            (define (f a b) a) (f #;(g $0) 1)
                nothing
            (define (f a b) a) (f "one"$0)
                * (f «a» b)
            (define (f a b) a) (f 1 2 $0)
                * (f a b)
        "#]],
    );
}

#[test]
fn signature_help_for_macros() {
    table(
        signatures,
        expect![[r#"
            (define-syntax m (syntax-rules () ((_ a) a) ((_ (k v) body ...) 1))) (m (1 2) 3 4$0)
                - (m a)
                * (m (k v) «body ...»)
            (use-modules (ice-9 match)) (define-syntax-rule (swap! a b) (list a b)) (swap! 1 $0)
                * (swap! a «b»)
            (import (rnrs)) (define-syntax m (lambda (x) (define (h y) (syntax-case y () ((p q) 1))) (syntax-case x () ((_ e . rest) #'e)))) (m $01)
                * (m «e» . rest)
            (define-macro (m a . body) a) (m 1 $0)
                * (m a . «body»)
        "#]],
    );
}
