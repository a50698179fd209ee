//! The user's own keys, from `--keys` or `--pair`.

use crate::key::Keys;
use crate::run;
use crate::search::pool::Pool;
use crate::search::stage::{Brief, Plan, Sight, Stage, Strategy, fill};

/// Searches these distinct keys, and no others.
pub(crate) struct Given<'a> {
    pub(crate) name: &'static str,
    pub(crate) keys: &'a Keys,
}

/// The most keys whose pairs all get a counter.
const DENSE: usize = 4096;

/// In a longer list, the neighbours that share a pool of counters.
const BLOCK: usize = 1024;

impl Strategy for Given<'_> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn stages<'a>(&'a self, brief: Brief<'a>) -> Vec<Stage<'a>> {
        let keys = self.keys;
        if keys.len() == 2 {
            let plan = Plan::Pairs(vec![[0, 1].map(|index| keys.get(index).to_key())]);
            return vec![Stage { tier: "the given pair", share: 0.1, plan }];
        }
        let block = |first: usize, count: usize| {
            fill(move |pool: &mut Pool| {
                (first..keys.len()).take(count).for_each(|index| pool.push_key(keys.get(index)))
            })
        };
        let sweep = |functions| Plan::Sweep { functions, sight: Sight::Given, pools: vec![block(0, usize::MAX)] };
        let mut stages = vec![Stage { tier: "all pairs, a few functions", share: 0.01, plan: sweep(4) }];
        if keys.len() <= DENSE {
            let plan = Plan::Dense { keys: keys.len(), pools: vec![block(0, DENSE)] };
            stages.push(Stage { tier: "all pairs", share: 0.5, plan });
            return stages;
        }
        let functions = brief.work / 3 / (run::batch_cost(keys) + (keys.len() * brief.views.len()) as u64);
        if functions >= 8 {
            stages.push(Stage { tier: "all pairs", share: 0.3, plan: sweep(functions) });
        }
        let step = BLOCK.max(keys.len().div_ceil(64));
        let pools = (0..keys.len()).step_by(step).map(|first| block(first, BLOCK)).collect();
        stages.push(Stage {
            tier: "blocks of neighbouring keys",
            share: 0.3,
            plan: Plan::Dense { keys: BLOCK, pools },
        });
        stages
    }
}
