//! What a random function gives with `n` keys in `m` slots.
//!
//! The formulas are those for finite tables. The familiar ones in α are their limits, and far off near a full table:
//! a miss in linear probing takes 200 probes at load 0.95 in the limit, and 106 in 1,024 slots.

use super::trial::Cell;
use super::{Basis, Quantity, TableKind};

/// The prediction for `cell`, where there is a formula or a bound.
pub(super) fn predict(cell: Cell, slots: usize) -> Option<(f64, Basis)> {
    use {Quantity::*, TableKind::*};
    let (n, m) = (cell.keys as f64, slots as f64);
    let linear_hit = || (1.0 + knuth_q(0, slots, cell.keys - 1)) / 2.0;
    let value = match (cell.table, cell.quantity) {
        (Chaining, Hit) => 1.0 + (n - 1.0) / (2.0 * m),
        (Chaining, Miss | ChainMean) => n / m,
        (Chaining, ChainVariance) => n / m * (1.0 - 1.0 / m),
        (Linear | RobinHood, Hit) => linear_hit(),
        (Linear, Miss) => (1.0 + knuth_q(1, slots, cell.keys)) / 2.0,
        // An entry d slots from home is passed by the misses of d + 1 homes, and each miss reads one slot more.
        (RobinHood, Miss) => 1.0 + n / m * linear_hit(),
        // Uniform probing, which double hashing approaches. A hit repeats the miss that inserted the key.
        (Double, Hit) => (0..cell.keys).map(|before| (m + 1.0) / (m + 1.0 - before as f64)).sum::<f64>() / n,
        (Double, Miss) => (m + 1.0) / (m + 1.0 - n),
        (OneLevel, Space) => n,
        (TwoLevel, Space) => 1.0 + (n - 1.0) / m,
        (OneLevel | TwoLevel, Failure) => 0.0,
        (OneLevel | TwoLevel, Draws | SecondLevelDraws) => return Some((2.0, Basis::Bound)),
        _ => return None,
    };
    Some((value, Basis::Formula))
}

/// Q_r(m, n) = Σₖ C(r + k, k) · n(n − 1)…(n − k + 1) / mᵏ, from Knuth's analysis of linear probing.
fn knuth_q(r: usize, m: usize, n: usize) -> f64 {
    let terms = (0..n).scan(1.0, |term, k| {
        *term *= (r + k + 1) as f64 / (k + 1) as f64 * (n - k) as f64 / m as f64;
        (*term > 1e-18).then_some(*term)
    });
    1.0 + terms.sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::functions::{Functions, Row};
    use crate::tables::plan::{Fill, Plan};
    use crate::tables::trial::Trial;
    use std::collections::BTreeMap;

    #[test]
    fn formulas_equal_the_mean_over_every_function_of_a_small_table() {
        // Four keys and one missing key in five slots.
        let fills = vec![Fill { load: 0.8, keys: 4 }];
        let plan = Plan { slots: 5, members: 4, misses: 1, fills, cuckoo_fills: Vec::new() };
        let mut means = BTreeMap::new();
        for function in 0..3125 {
            let mut next = || Ok(Row::from_iter((0..5).map(|key| function / 5u32.pow(key) % 5)));
            for (cell, value) in Trial::run(&plan, &Functions::new(5, &mut next), 0, true).values {
                *means.entry(cell).or_insert(0.0) += value / 3125.0;
            }
        }
        means.retain(|&cell, _| predict(cell, 5).is_some());
        assert_eq!(means.len(), 8);
        for (cell, mean) in means {
            let (predicted, _) = predict(cell, 5).unwrap();
            assert!((mean - predicted).abs() < 1e-9, "{cell:?}: {mean} against {predicted}");
        }
    }
}
