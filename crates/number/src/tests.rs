use std::cmp::Ordering;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Error, Number, Rounding, is_number};

fn number(text: &str) -> Number {
    Number::parse(text, 10).unwrap()
}

#[test]
fn literals_have_their_values() {
    let cases = "+5=5 #x-fF=-255 #b#e101=5 #e#o17=15 6/4=3/2 #i1/4=0.25 #e1.25=5/4 #e12e-1=6/5 .5=0.5 5.=5.0 \
        1e3=1000.0 1d2=100.0 1.5L1=15.0 1.5|53=1.5 12#=120.0 1#.#=10.0 -0.0=-0.0 1e400=+inf.0 -INF.0=-inf.0 \
        +nan.0=+nan.0 +i=+i 1-i=1-i 1/2+2.5i=1/2+2.5i -inf.0i=-inf.0i 3+0i=3 2@0=2 1e2+1e-1i=100.0+0.1i \
        9223372036854775808=9223372036854775808 1e21=1.0e+21 -25e-9=-2.5e-8 #x1e2=482";
    for (text, written) in cases
        .split_whitespace()
        .filter_map(|case| case.split_once('='))
    {
        assert!(is_number(text), "{text}");
        assert_eq!(number(text).to_string(), written);
    }
}

#[test]
fn other_texts_are_not_numbers() {
    for text in
        "+ - . ... 1+ -> i 1i 1e 1e+ 1/ /2 1/2.0 #x #x1.5 #b2 #e#e1 #t +inf.1 inf.0 1@ +-1 1.5| .# 1λ +λ"
            .split(' ')
    {
        assert!(!is_number(text), "{text}");
        assert_eq!(Number::parse(text, 10), Err(Error::NotANumber), "{text}");
    }
}

#[test]
fn what_has_no_value_is_refused_at_once() {
    assert_eq!(Number::parse("#e1e999999999", 10), Err(Error::TooLarge));
    assert_eq!(
        Number::parse("#e1e-99999999999999999999", 10),
        Err(Error::TooLarge)
    );
    assert_eq!(
        Number::parse(&"7".repeat(200_000), 10),
        Err(Error::TooLarge)
    );
    assert_eq!(Number::parse("1/0", 10), Err(Error::DivisionByZero));
    assert_eq!(Number::parse("#e+inf.0", 10), Err(Error::NotFinite));
    assert_eq!(
        number("7").expt(&number("100000000000000000000")),
        Err(Error::TooLarge)
    );
    assert_eq!(number("1").shift(i64::MAX), Err(Error::TooLarge));
    assert_eq!(
        number("-1").expt(&number("100000000000000000001")),
        Ok(number("-1"))
    );
}

#[test]
fn roots_and_powers_stay_exact() {
    for (square, root) in [
        ("16", "4"),
        ("4/9", "2/3"),
        ("-9", "+3i"),
        ("-3+4i", "1+2i"),
        ("2.25", "1.5"),
    ] {
        assert_eq!(number(square).sqrt(), Ok(number(root)));
        assert_eq!(number(root).expt(&number("2")), Ok(number(square)));
    }
    assert_eq!(number("-4.0-0.0i").sqrt(), Ok(number("0.0+2.0i")));
    assert_eq!(number("2").expt(&number("-3")), Ok(number("1/8")));
    assert_eq!(
        number("3/10").rationalize(&number("1/10")),
        Ok(number("1/3"))
    );
    assert_eq!(number("5/2").round(Rounding::Nearest), Ok(number("2")));
    assert_eq!(number("-7/2").round(Rounding::Nearest), Ok(number("-4")));
}

#[test]
fn comparison_does_not_round() {
    assert_eq!(
        number("9007199254740993").compare(&number("9007199254740992.0")),
        Ok(Some(Ordering::Greater))
    );
    assert_eq!(
        number("#e1e400").compare(&number("+inf.0")),
        Ok(Some(Ordering::Less))
    );
    assert_eq!(number("1/2").compare(&number("+nan.0")), Ok(None));
}

fn exact() -> impl Strategy<Value = Number> {
    (any::<i128>(), 1..50u8, -2..3i8)
        .prop_map(|(above, below, imaginary)| number(&format!("{above}/{below}{imaginary:+}i")))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn written_numbers_read_back(exact in exact(), flonum: f64, radix in prop::sample::select(vec![2, 8, 10, 16])) {
        for number in [exact, Number::Flonum(flonum)] {
            prop_assert!(Number::parse(&number.to_string_in(radix), radix).unwrap().is_eqv(&number));
        }
    }

    #[test]
    fn exact_operations_undo_each_other(left in exact(), right in exact()) {
        prop_assert_eq!(&left.add(&right)?.subtract(&right)?, &left);
        prop_assert_eq!(&left.multiply(&right)?.divide(&right)?, &left);
    }

    #[test]
    fn division_leaves_its_remainder(above: i64, below in -9..0i64) {
        for rounding in [Rounding::Floor, Rounding::Ceiling, Rounding::Truncate, Rounding::Nearest] {
            let (above, below) = (Number::Fixnum(above), Number::Fixnum(below));
            let (quotient, remainder) = above.divide_integers(&below, rounding)?;
            prop_assert_eq!(&quotient, &above.divide(&below)?.round(rounding)?);
            prop_assert_eq!(quotient.multiply(&below)?.add(&remainder)?, above);
        }
    }
}
