//! Checks one version of one crate. `run.py` builds this once for each, with the adapter and the cases beside it.
//!
//! `search PART` prints a verdict line, then the shrunk case, then the report. `replay` runs the case that the
//! faulty version failed.

use std::env::args;
use std::time::Instant;

use hashaudit_core::model::*;
use hashaudit_core::*;

include!(concat!(env!("CARGO_MANIFEST_DIR"), "/adapter.rs"));

fn main() {
    let checker = checker().isolated(args().skip(1));
    let started = Instant::now();
    let (outcome, capability) = match args().nth(1).as_deref() {
        Some("search") => {
            let part = part(&args().nth(2).expect("search needs a part"));
            let capability = if let Part::Focus(capability) = part { Some(capability) } else { None };
            (checker.run_part(Driver::Proptest, part).map(drop), capability)
        }
        Some("replay") => {
            let cases: Vec<Case> = include!(concat!(env!("CARGO_MANIFEST_DIR"), "/cases.rs"));
            (cases.iter().try_for_each(|case| checker.run_case(case)), None)
        }
        _ => panic!("use `search PART` or `replay`"),
    };
    let seconds = started.elapsed().as_secs_f64();
    let Err(failure) = outcome else { return println!("passed\t{seconds}") };
    let (case, what) = (failure.case(), format!("{} at `{}`", failure.fault(), failure.operation()));
    let in_area = capability.is_none() || case.ops.iter().any(|op| op.needs() == capability);
    let verdict = if in_area { "failed" } else { "elsewhere" };
    println!("{verdict}\t{seconds}\t{}\t{what}\n---\n{case:?}\n---\n{failure}", case.ops.len());
}

fn part(name: &str) -> Part {
    match name {
        "all" => Part::All,
        "basics" => Part::Basics,
        "entry" => Part::Focus(Capability::Entry),
        "shrink_to_fit" => Part::Focus(Capability::ShrinkToFit),
        "clone" => Part::Focus(Capability::Clone),
        "panics" => Part::Focus(Capability::Panics),
        _ => panic!("no part is called {name}"),
    }
}
