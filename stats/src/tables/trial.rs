//! One draw: fills each real table and reads its counters.

use super::functions::Functions;
use super::plan::{Fill, MAX_LOAD, Plan};
use super::{Quantity, TableKind};
use hashaudit_core::table::{
    BuildError, ChainedMap, CuckooMap, DoubleHashMap, LinearMap, OneLevelMap, PerfectMap, QuadraticMap, RobinHoodMap,
};

/// A table stops filling once its insertions have cost this many probes per slot. A random function needs about 10.
pub(super) const PROBE_BUDGET: usize = 512;

/// The cost of insertions is estimated from one in this many.
const SAMPLE: usize = 16;

/// The two-level table draws dozens of functions, so it is built in one draw out of this many.
pub(super) const TWO_LEVEL_EVERY: u32 = 4;

/// What is measured: a quantity of a table with so many keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub(super) table: TableKind,
    pub(super) quantity: Quantity,
    pub(super) keys: usize,
}

/// The values of one draw.
#[derive(Default)]
pub(super) struct Trial {
    pub(super) values: Vec<(Cell, f64)>,
    /// Whether a table ran out of its probe budget, so that its values are those of fewer keys.
    pub(super) cut_short: bool,
}

/// Fills a table load by load, and records its probes and whatever `$also` does.
macro_rules! probe {
    ($trial:ident, $plan:ident, $table:expr, $map:ident, $supply:expr, $also:expr) => {
        if let Ok(mut map) = $map::<u32, (), _>::with_slots($plan.slots, MAX_LOAD, $supply) {
            let mut budget = PROBE_BUDGET * $plan.slots;
            for &Fill { keys, .. } in &$plan.fills {
                while map.len() < keys && budget > 0 {
                    let key = map.len() as u32;
                    if map.len().is_multiple_of(SAMPLE) {
                        budget = budget.saturating_sub(SAMPLE * map.probes(&key));
                    }
                    map.insert(key, ());
                }
                $trial.cut_short |= map.len() < keys;
                for (quantity, looked_up) in
                    [(Quantity::Hit, 0..map.len()), (Quantity::Miss, $plan.members..$plan.keys())]
                {
                    let probes: usize = looked_up.clone().map(|key| map.probes(&(key as u32))).sum();
                    $trial.record($table, quantity, keys, probes as f64 / looked_up.len() as f64);
                }
                $also(&mut $trial, &map, keys);
            }
        }
    };
}

impl Trial {
    /// Runs the draw with this `number`. A `single` function serves only the tables that need no other.
    ///
    /// Where `functions` fails, values are missing, and it has the error.
    pub(super) fn run(plan: &Plan, functions: &Functions<'_>, number: u32, single: bool) -> Self {
        fn nothing<M>(_: &mut Trial, _: &M, _: usize) {}
        fn chains<S: hashaudit_core::table::Hashing>(trial: &mut Trial, map: &ChainedMap<u32, (), S>, keys: usize) {
            trial.chains(&map.chain_lengths().collect::<Vec<_>>(), keys);
        }

        let mut trial = Self::default();
        let (one, two) = (functions.supply(1), functions.supply(2));
        probe!(trial, plan, TableKind::Chaining, ChainedMap, one, chains);
        probe!(trial, plan, TableKind::Linear, LinearMap, one, nothing);
        probe!(trial, plan, TableKind::Quadratic, QuadraticMap, one, nothing);
        probe!(trial, plan, TableKind::RobinHood, RobinHoodMap, one, nothing);
        if !single {
            probe!(trial, plan, TableKind::Double, DoubleHashMap, two, nothing);
            trial.cuckoo(plan, functions);
            trial.one_level(plan, functions);
            if number.is_multiple_of(TWO_LEVEL_EVERY) && plan.members == plan.slots {
                trial.two_level(plan, functions);
            }
        }
        trial
    }

    fn record(&mut self, table: TableKind, quantity: Quantity, keys: usize, value: f64) {
        self.values.push((Cell { table, quantity, keys }, value));
    }

    fn chains(&mut self, lengths: &[usize], keys: usize) {
        let mean_of = |power| lengths.iter().map(|&len| (len as f64).powi(power)).sum::<f64>() / lengths.len() as f64;
        let longest = lengths.iter().copied().max().unwrap_or(0);
        self.record(TableKind::Chaining, Quantity::ChainMean, keys, mean_of(1));
        self.record(TableKind::Chaining, Quantity::ChainVariance, keys, mean_of(2) - mean_of(1).powi(2));
        self.record(TableKind::Chaining, Quantity::LongestChain, keys, longest as f64);
    }

    /// The table is refused a second pair of functions, so its first redraw marks the load at which these failed.
    fn cuckoo(&mut self, plan: &Plan, functions: &Functions<'_>) {
        let Ok(mut map) = CuckooMap::with_slots(plan.slots, MAX_LOAD, functions.supply(2)) else { return };
        for &Fill { keys, .. } in &plan.cuckoo_fills {
            while map.len() < keys && map.events().redraws == 0 {
                map.insert(map.len() as u32, ());
            }
            self.record(TableKind::Cuckoo, Quantity::Failure, keys, (map.events().redraws != 0).into());
        }
    }

    fn one_level(&mut self, plan: &Plan, functions: &Functions<'_>) {
        let keys = plan.slots.isqrt();
        if keys > plan.members {
            return;
        }
        let built = OneLevelMap::try_with_hasher(entries(keys), functions.supply(u64::MAX));
        if let Some(map) = self.built(TableKind::OneLevel, keys, built) {
            self.record(TableKind::OneLevel, Quantity::Draws, keys, map.construction().first_level_draws.into());
            self.record(TableKind::OneLevel, Quantity::Space, keys, map.slots() as f64 / keys as f64);
        }
    }

    fn two_level(&mut self, plan: &Plan, functions: &Functions<'_>) {
        let keys = plan.slots;
        let built = PerfectMap::try_with_hasher(entries(keys), functions.supply(u64::MAX));
        if let Some(map) = self.built(TableKind::TwoLevel, keys, built) {
            let built = map.construction();
            self.record(TableKind::TwoLevel, Quantity::Draws, keys, built.first_level_draws.into());
            self.record(TableKind::TwoLevel, Quantity::Space, keys, map.slots() as f64 / keys as f64);
            if built.shared_buckets != 0 {
                let draws = built.second_level_draws as f64 / built.shared_buckets as f64;
                self.record(TableKind::TwoLevel, Quantity::SecondLevelDraws, keys, draws);
            }
        }
    }

    fn built<M>(&mut self, table: TableKind, keys: usize, built: Result<M, BuildError>) -> Option<M> {
        self.record(table, Quantity::Failure, keys, built.is_err().into());
        built.ok()
    }
}

fn entries(keys: usize) -> impl Iterator<Item = (u32, ())> {
    (0..keys as u32).map(|key| (key, ()))
}
