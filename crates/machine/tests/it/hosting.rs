//! What a host relies on: limits, sealing, requests, conversion and observation.

use ir::{Arena, Datum, ExprId, Number, Program, VarId};
use schemeflow_machine::concrete::{
    Access, Concrete, Observer, Order, Outcome, Procedure, Sample, Value,
};

fn sealed() -> Concrete {
    let mut machine = Concrete::new(Access::Sealed);
    machine.set_fuel(200_000);
    machine.set_memory_limit(1 << 20);
    machine
}

fn run(machine: &mut Concrete, text: &str) -> (Program, Outcome) {
    let program = expand::expand_text(text).program;
    let outcome = machine.run_program(&program, &mut ());
    (program, outcome)
}

fn result(mut machine: Concrete, text: &str) -> String {
    match run(&mut machine, text) {
        (program, Outcome::Done(value)) => machine.abbreviate(&program, value, 200),
        (program, Outcome::Raised { payload, .. }) => machine.describe(&program, payload),
        (_, other) => format!("{other:?}"),
    }
}

#[test]
fn no_program_outlasts_its_fuel_or_its_memory() {
    let doubled = "(do ((n 0 (+ n 1)) (tree '() (cons tree tree))) ((= n 99) tree))";
    for (text, expected) in [
        (
            "(let loop () (guard (e (#t #f)) (list 1)) (loop))",
            "OutOfFuel",
        ),
        ("(guard (e (#t 'caught)) (expt 3 5000000))", "OutOfFuel"),
        ("(list-tail '#0=(1 . #0#) 1000000000000)", "OutOfFuel"),
        (
            "(let ((items (make-list 10000))) (do ((n 0 (+ n 1))) ((= n 100)) (length items)))",
            "OutOfFuel",
        ),
        (&format!("(display {doubled})"), "OutOfFuel"),
        (
            "(guard (e (#t 'caught)) (make-vector 1000000000000))",
            "OutOfMemory",
        ),
        (
            "(let loop ((text \"x\")) (loop (string-append text text)))",
            "OutOfMemory",
        ),
        (
            "(let loop ((items '())) (loop (cons items items)))",
            "OutOfMemory",
        ),
        (
            "(let loop ((n 0)) (string->symbol (number->string n)) (loop (+ n 1)))",
            "OutOfMemory",
        ),
    ] {
        assert_eq!(result(sealed(), text), expected, "{text}");
    }
}

#[test]
fn a_sealed_machine_reaches_nothing_outside() {
    let probes =
        "(list (file-exists? \".\") (get-environment-variables) (current-jiffy) (read-char))";
    assert_eq!(result(sealed(), probes), "(#f () 0 #<eof>)");
    for procedure in ["open-input-file", "open-output-file", "delete-file"] {
        let message = result(sealed(), &format!("({procedure} \"no-such-folder/file\")"));
        assert!(message.contains("files cannot be used here"), "{message}");
    }
}

#[test]
fn operands_go_in_either_order() {
    let text = "(define n 0) (define (next) (set! n (+ n 1)) n) (list (next) n (next))";
    assert_eq!(result(sealed(), text), "(1 1 2)");
    let mut machine = sealed();
    machine.set_order(Order::RightToLeft);
    assert_eq!(result(machine, text), "(2 1 1)");
}

#[test]
fn a_request_waits_while_other_code_runs_and_the_store_is_collected() {
    let mut machine = sealed();
    let text = "(guard (e (#t (error-object-message e))) (list 'got (eval '(a b))))";
    let (program, outcome) = run(
        &mut machine,
        &format!("(define (churn) (make-list 20000) 1) {text}"),
    );
    let Outcome::Request {
        arguments, place, ..
    } = outcome
    else {
        panic!("{outcome:?}")
    };
    let form = machine.keep(arguments[0]);
    let (churn, _) = program
        .variables
        .iter()
        .find(|(_, variable)| variable.name.as_str() == "churn")
        .unwrap();
    machine.call(&program, place, machine.global(churn).unwrap(), &[]);
    assert_eq!(machine.run(&program), Outcome::Done(Value::Fixnum(1)));

    let mut refusing = machine.clone();
    machine.answer(machine.kept(form));
    refusing.refuse(&program, "no", &[]);
    for (mut machine, expected) in [(machine, "(got (a b))"), (refusing, "\"no\"")] {
        let Outcome::Done(value) = machine.run(&program) else {
            panic!("it did not finish")
        };
        assert_eq!(machine.abbreviate(&program, value, 99), expected);
    }
}

#[test]
fn data_keep_their_cycles_on_the_way_out_and_in() {
    let mut machine = sealed();
    let (program, Outcome::Done(value)) = run(&mut machine, "'(a . #0=(\"b\" #(1/2 #0#) . #0#))")
    else {
        panic!()
    };
    let mut data = Arena::default();
    let datum = machine.export(value, &mut data).unwrap();
    let copy = machine.import(&data, datum);
    assert_ne!(copy, value);
    assert_eq!(
        machine.abbreviate(&program, copy, 99),
        "(a . #0=(\"b\" #(1/2 #0#) . #0#))"
    );

    let procedure = machine.procedure(standard::Primitive::find("car").unwrap());
    let value = machine.vector(&[procedure]);
    assert_eq!(machine.export(value, &mut data), None);
}

#[derive(Default)]
struct Log {
    started: Vec<ExprId>,
    bound: Vec<Option<Datum>>,
    callees: Vec<Procedure>,
}

impl Observer for Log {
    fn started(&mut self, expr: ExprId) {
        self.started.push(expr);
    }

    fn bound(&mut self, _: VarId, value: Sample) {
        self.bound.push(value.constant);
    }

    fn called(&mut self, _: ExprId, callee: Procedure) {
        self.callees.push(callee);
    }
}

#[test]
fn an_observer_sees_what_ran_and_nothing_else() {
    let text = "((lambda (n) (if n 'taken 'skipped)) 3)";
    let (program, mut log) = (expand::expand_text(text).program, Log::default());
    sealed().run_program(&program, &mut log);
    let spans = log.started.iter().map(|&expr| program.origins[expr].span);
    let started: Vec<_> = spans
        .map(|span| &text[span.start as usize..span.end as usize])
        .collect();
    assert!(
        started.contains(&"n") && started.contains(&"'taken") && !started.contains(&"'skipped"),
        "{started:?}"
    );
    assert_eq!(log.bound, [Some(Datum::Number(Number::Fixnum(3)))]);
    assert_eq!(log.callees, [Procedure::Lambda(ir::LambdaId(0))]);
}

/// Runs some definitions, and gives a way to call the procedure `go` among them.
fn with_go(machine: &mut Concrete, text: &str) -> impl Fn(&mut Concrete) -> Value + use<> {
    let (program, outcome) = run(machine, text);
    assert!(matches!(outcome, Outcome::Done(_)), "{outcome:?}");
    let mut variables = program.variables.iter();
    let (go, _) = variables
        .rfind(|(_, variable)| variable.name.as_str() == "go")
        .unwrap();
    drop(variables);
    move |machine| {
        machine.set_fuel(1_000_000);
        machine.call(&program, ExprId(0), machine.global(go).unwrap(), &[]);
        match machine.run(&program) {
            Outcome::Done(value) => value,
            Outcome::Raised { payload, .. } => panic!("{}", machine.describe(&program, payload)),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_watch_sees_changes_to_what_is_old_and_only_those() {
    let record = "(define-record-type point (point x) point? (x x set-x!))";
    let churn = "(do ((n 0 (+ n 1))) ((= n 20)) (make-list 4000 n))";
    let changes = |before: &str, body: &str| {
        let mut machine = sealed();
        let go = with_go(
            &mut machine,
            &format!("{record} {before} (define (go) {body})"),
        );
        machine.watch_for_changes();
        go(&mut machine);
        machine.has_changed()
    };
    for (make, change) in [
        ("0", "(set! it 1)"),
        ("(let ((n 0)) (lambda () (set! n 1)))", "(it)"),
        ("(list 1 2)", "(set-cdr! (cdr it) 1)"),
        ("(vector 1 2)", "(vector-set! it 0 3)"),
        ("(vector 1 2)", "(vector-fill! it 0)"),
        ("(make-string 1)", "(string-set! it 0 #\\a)"),
        ("(bytevector 1)", "(bytevector-u8-set! it 0 0)"),
        ("(point 1)", "(set-x! it 2)"),
        ("(box 1)", "(set-box! it 2)"),
        ("(make-hash-table)", "(hash-table-set! it 1 2)"),
        ("(open-output-string)", "(write 1 it)"),
        ("(open-input-string \"a\")", "(read-char it)"),
    ] {
        for pause in ["", churn] {
            let old = format!("(define it {make})");
            assert!(
                changes(&old, &format!("{pause} {change} {pause}")),
                "{change}"
            );
            let new = format!("(let ((it {make})) {pause} {change} {pause})");
            assert!(!changes("", &new), "{new}");
        }
    }
    assert!(changes("", "(set-car! '(1) 2)"));
    let old = "(define p (make-parameter 1)) (define v (vector '(1)))";
    let harmless = format!("(parameterize ((p (list 2))) {churn} (write (vector-ref v 0)) '(a))");
    assert!(!changes(old, &harmless));
}

#[test]
fn gensyms_follow_their_seed_and_do_not_use_up_a_machine() {
    let mut machine = sealed();
    let go = with_go(&mut machine, "(define (go) (gensym) (gensym))");
    let mut with_seed = |seed| {
        machine.seed_gensyms(seed);
        go(&mut machine)
    };
    let first = with_seed(0);
    assert!((1..20_000).all(|seed| with_seed(seed) != first));
    assert_eq!(with_seed(0), first);
}

#[test]
fn a_parcel_keeps_sharing_and_cycles_and_finds_its_record_types_again() {
    let program = expand::expand_text(
        "(define-record-type point (make-point x) point? (x point-x))
         (define (check box)
           (let ((items (vector-ref box 0)))
             (list (point-x (car items)) (eq? (car items) (cadr items)) (eq? items (cddr items)))))
         (let* ((point (make-point \"text\")) (items (list point point)))
           (set-cdr! (cdr items) items)
           items)",
    )
    .program;
    let start = || {
        let mut machine = sealed();
        machine.seed_gensyms(7);
        let Outcome::Done(items) = machine.run_program(&program, &mut ()) else {
            panic!("it runs to its end")
        };
        (machine, items)
    };
    let ((mut first, items), (mut second, _)) = (start(), start());
    let unpacked = second.unpack(&first.pack(&[items]));
    let mut variables = program.variables.ids();
    let check = variables.find(|&id| program[id].name.as_str() == "check");
    let check = second.global(check.unwrap()).unwrap();
    second.call(&program, program.forms[0], check, &[unpacked]);
    let Outcome::Done(result) = second.run(&program) else {
        panic!("the record is of the second machine's own type")
    };
    assert_eq!(second.abbreviate(&program, result, 80), "(\"text\" #t #t)");
}

#[test]
fn what_runs_aside_is_no_change_and_what_it_makes_is_old() {
    let program = expand::expand_text(
        "(define young (list 1))
         (define aside (do ((n 0 (+ n 1)) (kept #f (list n))) ((= n 9000) kept)))
         (set-car! young 2)
         (set-car! aside 2)",
    )
    .program;
    let mut machine = sealed();
    let run = |machine: &mut Concrete, form: usize| {
        machine.evaluate(program.forms[form]);
        assert!(matches!(machine.run(&program), Outcome::Done(_)));
    };
    machine.watch_for_changes();
    // The list is made under the watch. That the host sets the variable is no change.
    let young = machine.list(&[Value::Fixnum(1)], Value::Null);
    let ir::Expr::Define { variable, .. } = program[program.forms[0]] else {
        panic!("the first form is a definition")
    };
    machine.set_global(variable, young);
    let aside = machine.begin_aside();
    run(&mut machine, 1);
    machine.end_aside(aside);
    run(&mut machine, 2);
    assert!(!machine.has_changed());
    run(&mut machine, 3);
    assert!(machine.has_changed());
}
