//! The tables of ratios, in Markdown.

use crate::race::{Case, Outcome};

const EVERYDAY: &[&str] = &["hit", "miss", "insert", "churn"];
const BATCHED: &[&str] = &["batch-hit", "batch-miss"];
const STATIC: &[&str] = &["perfect-hit", "perfect-miss"];
const INTEGERS: &[&str] = &["random", "sequential"];
const STRINGS: &[&str] = &["ids", "words"];

enum Target {
    AtMost(f64),
    AtLeast(f64),
    None,
}

pub fn print(outcomes: &[Outcome]) {
    if outcomes.is_empty() {
        return;
    }
    println!("\n| Case | ns per operation, or bytes per entry | Over the rival's |\n|---|---|---|");
    for Outcome { case, cost, ratios } in outcomes {
        let ratios: Vec<_> = ratios.iter().map(|(rival, ratio)| format!("{rival} {ratio:.2}")).collect();
        println!("| {case} | {cost:.1} | {} |", ratios.join(", "));
    }
    println!("\n| Measure | Cases | Ratio | Target |\n|---|---|---|---|");
    print_targets(outcomes);
}

fn print_targets(outcomes: &[Outcome]) {
    use Target::{AtLeast, AtMost};
    let ratios = |rival: &str, operations: &[&str], wanted: &dyn Fn(&Case) -> bool| -> Vec<f64> {
        let chosen = outcomes.iter().filter(|it| operations.contains(&it.case.operation) && wanted(&it.case));
        chosen.flat_map(|it| &it.ratios).filter(|(name, _)| *name == rival).map(|(_, ratio)| *ratio).collect()
    };
    let integers = |case: &Case| INTEGERS.contains(&case.keys);
    let strings = |case: &Case| STRINGS.contains(&case.keys);
    let largest = |case: &Case| case.size == 10_000_000;
    let all = |_: &Case| true;

    let on_integers = ratios("hashbrown", EVERYDAY, &integers);
    row("`Map` time over hashbrown's, `u64` keys", &on_integers, mean, AtMost(1.15));
    row("the same, worst case", &on_integers, worst, AtMost(1.5));
    let on_strings = ratios("hashbrown", EVERYDAY, &strings);
    row("`Map` time over hashbrown's, strings", &on_strings, mean, AtMost(1.3));
    row("the same, worst case", &on_strings, worst, Target::None);
    row("`Map` speed over std's, `u64` keys", &ratios("std", EVERYDAY, &integers), speedup, AtLeast(2.0));
    row("the same, strings", &ratios("std", EVERYDAY, &strings), speedup, Target::None);
    let batched = ratios("hashbrown", BATCHED, &largest);
    row("`get_batch` speed over a loop of hashbrown's `get`, 10⁷ entries", &batched, speedup, AtLeast(1.5));
    row("`Map` memory over hashbrown's", &ratios("hashbrown", &["memory"], &all), mean, AtMost(1.1));
    let fills = ratios("random keys", &["fill"], &all);
    row("filling in iteration order or with i·2³², over random keys", &fills, mean, AtMost(1.5));
    row("`PerfectMap` lookup time over hashbrown's", &ratios("hashbrown", STATIC, &all), mean, AtMost(1.5));
    row("`PerfectMap` lookup time over ptr_hash's", &ratios("ptr_hash", STATIC, &all), mean, Target::None);
    row("`PerfectMap` memory over hashbrown's", &ratios("hashbrown", &["perfect-memory"], &all), mean, Target::None);

    let build = |size| outcomes.iter().find(|it| it.case.operation == "perfect-build" && it.case.size == size);
    if let (Some(small), Some(large)) = (build(100_000), build(10_000_000)) {
        let growth = large.cost / small.cost;
        row("`PerfectMap` construction time per key, 10⁷ over 10⁵", &[growth], mean, Target::None);
        for ((rival, at_small), (_, at_large)) in small.ratios.iter().zip(&large.ratios) {
            row(&format!("the same for {rival}"), &[growth * at_small / at_large], mean, Target::None);
        }
    }
}

fn row(measure: &str, ratios: &[f64], summary: fn(&[f64]) -> f64, target: Target) {
    if ratios.is_empty() {
        return;
    }
    let ratio = summary(ratios);
    let verdict = |met| if met { "met" } else { "MISSED" };
    let target = match target {
        Target::AtMost(most) => format!("≤ {most}: {}", verdict(ratio <= most)),
        Target::AtLeast(least) => format!("≥ {least}: {}", verdict(ratio >= least)),
        Target::None => String::new(),
    };
    println!("| {measure} | {} | {ratio:.2} | {target} |", ratios.len());
}

/// The geometric mean.
fn mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

fn speedup(ratios: &[f64]) -> f64 {
    mean(ratios).recip()
}

fn worst(ratios: &[f64]) -> f64 {
    ratios.iter().copied().fold(0.0, f64::max)
}
