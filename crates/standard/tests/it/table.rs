//! Checks that the data files are well formed and agree with one another.

use schemeflow_standard::{Flow, Kinds, Library, Meaning, Model, Primitive, RowMap, library};

fn row(key: &str) -> Primitive {
    Primitive::find(key).unwrap_or_else(|| panic!("no row for {key}"))
}

#[test]
fn a_row_has_a_definition_exactly_when_it_needs_one() {
    for row in Primitive::all() {
        assert_eq!(Primitive::find(row.key()), Some(row));
        match row.meaning() {
            Meaning::Scheme => assert!(row.definition().is_some(), "{row:?} has no definition"),
            Meaning::Syntax => {
                assert!(
                    row.definition()
                        .is_none_or(|text| text.starts_with("(define-syntax")),
                    "{row:?}"
                );
            }
            _ => assert!(
                row.definition().is_none() && row.signature().is_some(),
                "{row:?}"
            ),
        }
    }
}

#[test]
fn every_library_exports_something_and_nothing_internal() {
    for library in Library::all() {
        assert!(library.exports().next().is_some(), "{}", library.name());
        assert!(
            library
                .exports()
                .all(|(_, row)| !row.key().starts_with('%')),
            "{}",
            library.name()
        );
    }
}

#[test]
fn a_usage_gives_the_signature_and_a_flow_names_its_parameters() {
    let copy = row("vector-copy!");
    assert_eq!(copy.usage(), "(vector-copy! to at from [start] [end])");
    let signature = copy.signature().unwrap();
    assert_eq!(
        (0..7)
            .filter(|&count| signature.accepts(count))
            .collect::<Vec<_>>(),
        [3, 4, 5]
    );
    assert_eq!(signature.parameters[1].kinds, Kinds::INTEGER);
    assert_eq!(signature.parameters[2].kinds, Kinds::VECTOR);
    let head = Flow::Field(Kinds::PAIR, 0, Box::new(Flow::Argument(0)));
    assert_eq!(
        *row("car").meaning(),
        Meaning::FirstOrder(Model::Flow(head))
    );
}

#[test]
fn a_library_can_rename_a_row() {
    assert_eq!(
        library(&["scheme", "r5rs"]).unwrap().find("inexact->exact"),
        Some(row("exact"))
    );
    assert_eq!(
        library(&["scheme", "base"]).unwrap().find("inexact->exact"),
        None
    );
    assert_eq!(library(&["scheme", "no-such"]), None);
}

#[test]
fn the_libraries_of_r7rs_export_what_its_appendix_lists() {
    for listing in include_str!("r7rs-exports.txt").split("\n\n") {
        let (name, expected) = listing[1..].split_once(')').unwrap();
        let library = library(&name.split(' ').collect::<Vec<_>>()).unwrap();
        let mut exported: Vec<_> = library.exports().map(|(name, _)| name).collect();
        exported.sort_unstable();
        assert_eq!(
            exported,
            expected.split_whitespace().collect::<Vec<_>>(),
            "({name})"
        );
        assert!(library.is_complete());
    }
}

#[test]
fn each_definition_is_one_well_formed_form() {
    for row in Primitive::all() {
        let Some(text) = row.definition() else {
            continue;
        };
        let parse = syntax::parse(text);
        assert!(
            parse.errors().is_empty() && parse.forms().count() == 1,
            "{row:?}"
        );
    }
}

#[test]
fn one_name_can_mean_different_things_in_different_systems() {
    let meaning = |name: &[&str]| library(name).unwrap().find("remove").unwrap();
    assert_eq!(
        meaning(&["srfi", ":1", "lists"]),
        meaning(&["scheme", "list"])
    );
    assert_eq!(meaning(&["srfi", "srfi-1"]).usage(), "(remove pred list)");
    assert_eq!(meaning(&["rnrs"]).usage(), "(remove obj list)");
    assert_eq!(*meaning(&["%default"]).meaning(), Meaning::Opaque);
}

#[test]
fn a_systems_own_rows_are_found_by_key_and_by_library() {
    let sort = library(&["%mit"]).unwrap().find("sort").unwrap();
    assert_eq!((sort, sort.name()), (row("mit:sort"), "sort"));
    // A list of names leaves out the prefix, so a plain name finds no row of a single system.
    let listed = library(&["chicken", "tcp"]).unwrap().find("tcp-listen");
    assert_eq!(listed, Some(row("chicken:tcp-listen")));
    assert_eq!(Primitive::find("tcp-listen"), None);
    let exporters: Vec<_> = listed.unwrap().libraries().map(Library::name).collect();
    assert_eq!(exporters, ["(chicken tcp)"]);
}

#[test]
fn a_row_map_has_a_place_for_each_row() {
    let keys = RowMap::default();
    for row in Primitive::all() {
        assert_eq!(*keys.get_or_init(row, || row.key()), row.key());
    }
}
