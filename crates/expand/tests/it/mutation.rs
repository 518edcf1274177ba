//! Whatever is done to a text, expansion ends and gives a program that the machines can rely on.

use ir::{Expr, ExprId, Home, Program, VarId};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};
use schemeflow_expand::expand_text;

const EVERY_FORM: &str = include_str!("every_form.scm");

/// No expression has two parents, and each local variable is used only inside its one binder.
fn check(program: &Program, expr: ExprId, scope: &mut Vec<VarId>, seen: &mut [bool]) {
    assert!(
        !std::mem::replace(&mut seen[expr.0 as usize], true),
        "{:?} has two parents",
        program[expr]
    );
    let used = match &program[expr] {
        Expr::Variable(variable) | Expr::Set { variable, .. } | Expr::Define { variable, .. } => {
            std::slice::from_ref(variable)
        }
        Expr::Unknown(unknown) => &program[*unknown].mentions,
        _ => &[],
    };
    for variable in used {
        assert!(
            program[*variable].home == Home::TopLevel || scope.contains(variable),
            "{:?} is out of scope",
            program[*variable]
        );
    }
    let mut under = |variables: &[VarId], body| {
        scope.extend(variables);
        check(program, body, scope, seen);
        scope.truncate(scope.len() - variables.len());
    };
    match program[expr] {
        Expr::Lambda(lambda) => program[lambda]
            .clauses
            .iter()
            .for_each(|clause| under(&program[clause.parameters], clause.body)),
        Expr::Let {
            variables,
            values,
            body,
        } => {
            assert_eq!(program[variables].len(), program[values].len());
            program[values].iter().for_each(|&value| under(&[], value));
            under(&program[variables], body);
        }
        Expr::Letrec { variables, body } => under(&program[variables], body),
        _ => program.each_child(expr, |child| under(&[], child)),
    }
}

fn is_well_formed(text: &str) {
    let expansion = expand_text(text);
    let program = &expansion.program;
    let mut seen = vec![false; program.exprs.len()];
    program
        .forms
        .iter()
        .for_each(|&form| check(program, form, &mut Vec::new(), &mut seen));
    assert!(
        program
            .lambdas
            .iter()
            .all(|(_, lambda)| lambda.form.contains(lambda.selection))
    );
    assert!(
        expansion
            .index
            .arms
            .iter()
            .all(|arm| arm.span.start < arm.span.end)
    );
}

#[test]
fn mutated_text_expands_to_a_well_formed_program() {
    let spaced = EVERY_FORM
        .replace('(', "( ")
        .replace(')', " ) ")
        .replace('\n', " \n");
    let tokens: Vec<_> = spaced
        .split(' ')
        .filter(|token| !token.is_empty())
        .collect();
    let edits = prop::collection::vec((0..tokens.len(), 0..tokens.len(), 0..5), 0..12);
    let config = ProptestConfig {
        cases: 100,
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&edits, |edits| {
        let mut mutated: Vec<String> = tokens.iter().map(|token| token.to_string()).collect();
        for (place, other, kind) in edits {
            let is_bracket = |position: usize| tokens[position].contains(['(', ')']);
            mutated[place] = match kind {
                0 if other % 4 == 0 => String::new(),
                _ if is_bracket(place) || is_bracket(other) => continue,
                0 | 1 => String::new(),
                2 => tokens[other].into(),
                3 => format!("({})", tokens[place]),
                _ => format!("{} {}", tokens[place], tokens[other]),
            };
        }
        is_well_formed(&format!("(use-modules (ice-9 match) (oop goops) (srfi srfi-2) (srfi srfi-8) (srfi srfi-9) (srfi srfi-11) (srfi srfi-34))\n{}", mutated.join(" ")));
        is_well_formed(&mutated.join(" "));
        Ok(())
    });
    outcome.unwrap();
}
