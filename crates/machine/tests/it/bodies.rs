//! The bodies against the rows of the table, which the analysis trusts.

use ir::{Datum, Number, Origin, Program, Symbol};
use schemeflow_machine::concrete::{Access, Concrete, Outcome, Value};
use standard::{Flow, Kinds, Meaning, Model, Primitive};

/// A sealed machine, and values of many kinds that live in it.
struct Bench {
    program: Program,
    machine: Concrete,
    samples: Vec<Value>,
}

impl Bench {
    fn new() -> Bench {
        let mut bench = Bench {
            program: Program::default(),
            machine: Concrete::new(Access::Sealed),
            samples: vec![],
        };
        bench.program.constant(Datum::Null, Origin::STANDARD);
        let numbers = "0 2 -1 9223372036854775807 -9223372036854775808 100000000000000000000 1/2 2.0 +nan.0 -inf.0 1+i";
        let numbers = numbers
            .split(' ')
            .map(|text| Datum::Number(Number::parse(text, 10).unwrap()));
        let others = [
            Datum::Null,
            Datum::Boolean(false),
            Datum::Char('λ'),
            Datum::Symbol(Symbol::new("name")),
            Datum::String("".into()),
            Datum::String("aλ~a".into()),
            Datum::Bytevector([1, 255].into()),
        ];
        let mut samples: Vec<_> = numbers
            .chain(others)
            .map(|datum| bench.machine.atom(&datum))
            .collect();
        let (one, text) = (
            Value::Fixnum(1),
            bench.machine.atom(&Datum::String("(a".into())),
        );
        let ring = bench.machine.cons(one, one);
        bench.call("set-cdr!", &[ring, ring]);
        samples.extend([
            ring,
            bench.machine.cons(one, one),
            bench.machine.list(&[ring, ring], Value::Null),
            bench.machine.vector(&[one, ring]),
        ]);
        for (maker, arguments) in [
            ("open-input-string", &[text][..]),
            ("open-output-string", &[]),
            ("make-equal-hash-table", &[]),
        ] {
            let Outcome::Done(made) = bench.call(maker, arguments) else {
                panic!("{maker} failed")
            };
            samples.push(made);
        }
        bench.machine.set_memory_limit(1 << 16);
        Bench { samples, ..bench }
    }

    fn call(&mut self, key: &str, arguments: &[Value]) -> Outcome {
        let procedure = self.machine.procedure(Primitive::find(key).unwrap());
        self.machine.set_fuel(10_000);
        self.machine
            .call(&self.program, ir::ExprId(0), procedure, arguments);
        self.machine.run(&self.program)
    }
}

fn first_order_rows() -> impl Iterator<Item = (Primitive, &'static Model)> {
    Primitive::all().filter_map(|row| {
        if let Meaning::FirstOrder(model) = row.meaning() {
            Some((row, model))
        } else {
            None
        }
    })
}

#[test]
fn every_first_order_procedure_of_r7rs_has_a_body() {
    let r7rs = standard::library(&["%r7rs"]).unwrap();
    let rows: Vec<_> = first_order_rows()
        .map(|(row, _)| row)
        .filter(|&row| r7rs.find(row.name()) == Some(row))
        .collect();
    let missing: Vec<_> = rows
        .iter()
        .filter(|&&row| !Concrete::can_run(row))
        .collect();
    assert!(
        rows.len() > 250 && missing.is_empty(),
        "of {}: {missing:?}",
        rows.len()
    );
}

/// Every sample and pair of samples, then a seeded choice of longer lists.
fn argument_lists(samples: usize) -> Vec<Vec<usize>> {
    let mut seed = 1usize;
    let mut next = || {
        seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345) & 0x7fff_ffff;
        (seed >> 8) % samples
    };
    let short = (0..samples).flat_map(|first| {
        (0..samples)
            .map(move |second| vec![first, second])
            .chain([vec![first]])
    });
    short
        .chain([vec![]])
        .chain((0..240).map(|index| (0..3 + index % 3).map(|_| next()).collect()))
        .collect()
}

/// What a model promises of a result, where that can be told without following the arguments.
fn promised_kinds(model: &Model, arguments: &[Kinds]) -> Kinds {
    match model {
        Model::Flow(Flow::Some(kinds)) if !kinds.contains(Kinds::UNSPECIFIED) => *kinds,
        Model::Flow(Flow::Arithmetic) if arguments.iter().all(|&kind| kind == Kinds::INTEGER) => {
            Kinds::INTEGER
        }
        Model::Flow(Flow::Arithmetic) => Kinds::NUMBER,
        Model::Test { always, .. } if always.contains(arguments[0]) => Kinds::TRUE,
        Model::Test { sometimes, .. } if !sometimes.contains(arguments[0]) => Kinds::FALSE,
        Model::Test { .. } | Model::Same(_) | Model::Compare(_) => Kinds::BOOLEAN,
        _ => Kinds::all(),
    }
}

#[test]
fn on_any_arguments_a_body_stops_and_keeps_to_its_row() {
    let bench = Bench::new();
    let lists = argument_lists(bench.samples.len());
    let mut breaches = Vec::new();
    for (row, model) in
        first_order_rows().filter(|&(row, _)| row.original() == row && Concrete::can_run(row))
    {
        let signature = row.signature().unwrap();
        let breach = lists
            .iter()
            .filter(|list| signature.accepts(list.len()))
            .find_map(|list| {
                let arguments: Vec<_> = list.iter().map(|&index| bench.samples[index]).collect();
                let kinds: Vec<_> = arguments
                    .iter()
                    .map(|&argument| bench.machine.kind(argument))
                    .collect();
                let mut trial = Bench {
                    program: bench.program.clone(),
                    machine: bench.machine.clone(),
                    samples: vec![],
                };
                let Outcome::Done(result) = trial.call(row.key(), &arguments) else {
                    return None;
                };
                let kind = trial.machine.kind(result);
                (!promised_kinds(model, &kinds).contains(kind))
                    .then(|| format!("{row:?} of {arguments:?} gave {kind:?}"))
            });
        breaches.extend(breach);
    }
    assert!(breaches.is_empty(), "{breaches:#?}");
}
