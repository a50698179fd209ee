//! The hunt for the worst pair or tuple. Strategies propose keys, screening and racing narrow them down, and
//! [`confirm`](crate::confirm) has the last word.

pub(crate) mod pool;
mod reach;
mod runner;
pub(crate) mod screen;
mod shortlist;
pub(crate) mod stage;
pub(crate) mod strategies;
pub(crate) mod tuples;

use crate::confirm::pairs::Origin;
use crate::question::Question;
use crate::run::{Outcome, Run};
use runner::Runner;
use stage::{Brief, Plan, Strategy};

/// The work that each stage gets in the cheap passes, which answer a weak hash at once.
const CHEAP_PASSES: [u64; 2] = [1 << 20, 1 << 23];

/// The search for colliding pairs.
pub(crate) struct PairSearch<'a> {
    runners: Vec<Runner<'a>>,
}

impl<'a> PairSearch<'a> {
    /// `shrink` says whether a witness may be changed into a plainer one.
    pub(crate) fn new(run: &Run<'_>, strategies: &[&'a dyn Strategy], brief: Brief<'a>, shrink: bool) -> Self {
        let stages = strategies.iter().flat_map(|strategy| {
            let origin = Origin { found_by: strategy.name(), shrink, source: None };
            strategy.stages(brief).into_iter().map(move |stage| (stage, origin))
        });
        let mut runners: Vec<_> = stages
            .enumerate()
            .map(|(number, (stage, origin))| Runner::new(run, stage, origin, number, brief.space))
            .collect();
        runners.sort_by_key(|runner| match runner.stage.plan {
            Plan::Sweep { .. } | Plan::Probe { costly: false, .. } => 0,
            Plan::Probe { .. } if runner.stage.share < 0.05 => 1,
            Plan::Dense { .. } => 2,
            Plan::Pairs(_) => 3,
            Plan::Probe { .. } => 4,
        });
        Self { runners }
    }

    /// Gives every stage a little work.
    pub(crate) fn skim(&mut self, run: &Run<'_>, questions: &mut [Question]) -> Outcome<()> {
        CHEAP_PASSES.into_iter().try_for_each(|limit| self.pass(run, questions, limit))
    }

    /// Runs every stage to its end.
    pub(crate) fn finish(&mut self, run: &Run<'_>, questions: &mut [Question]) -> Outcome<()> {
        self.pass(run, questions, u64::MAX)
    }

    fn pass(&mut self, run: &Run<'_>, questions: &mut [Question], limit: u64) -> Outcome<()> {
        for index in 0..self.runners.len() {
            if runner::open_lenses(questions).is_empty() {
                break;
            }
            if !self.runners[index].is_done {
                let left = self.runners.iter().map(|runner| runner.left()).sum();
                run.progress.announce(self.runners[index].origin.found_by, left);
                self.runners[index].advance(run, questions, limit)?;
            }
        }
        Ok(())
    }
}
