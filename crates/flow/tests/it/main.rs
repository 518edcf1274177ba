//! The analysis, held to small examples and to the concrete machine.

mod bounds;
mod examples;
mod generator;
mod limits;
mod marks;
mod oracle;
mod prelude;
mod scale;
mod scripts;
mod soundness;
mod why;

use expand::Expansion;
use schemeflow_flow::{Facts, Options, Precision};

fn analyse(expansion: &Expansion, precision: Precision) -> Facts {
    schemeflow_flow::analyse(
        &expansion.program,
        &Options {
            precision,
            navigation: true,
        },
        &|| false,
    )
    .expect("not cancelled")
}
