//! Runs one stage: screens its keys, follows up at once on what stands out, and races and confirms the rest.

use super::pool::{Pool, Space};
use super::reach::Hurdle;
use super::screen::{self, Lens, Screened};
use super::shortlist::{FINALISTS, Shortlist};
use super::stage::{Fill, Plan, Probe, Sight, Stage};
use crate::confirm::pairs::{self, Origin};
use crate::key::Pair;
use crate::question::{Question, round};
use crate::report::Evidence;
use crate::run::{self, Outcome, Run};
use crate::subject::Draws;
use crate::view::View;
use crate::{count, stat};
use std::sync::Arc;

/// The work of one view's race, and again of each confirmation, as a part of the stage's own.
const FOLLOW_UP: f64 = 0.1;

/// The most keys in a pool of a sweep, in short keys. It bounds the memory of one thread.
const POOL: u64 = 1 << 18;

/// The most pools that are swept at once.
const WAVE: usize = 24;

/// The functions that every survivor of a sweep gets at once, to show those that collide most of the time.
const SPRINT: u64 = 32;

/// A candidate is confirmed out of turn if chance would give its hits, among all its rivals, less often than this.
const STRIKING: f64 = 1e-3;

/// Collisions are rare in a view where ordinary pairs collide at less than this.
const RARE: f64 = 1.0 / (1 << 16) as f64;

pub(crate) struct Runner<'a> {
    /// Shared, so that its pools can be read while the runner changes.
    pub(crate) stage: Arc<Stage<'a>>,
    pub(crate) origin: Origin,
    /// Its place among all stages. It staggers the shards' jobs and names the stream of random keys.
    number: usize,
    space: Space,
    shortlists: Vec<Shortlist>,
    next_pool: usize,
    pools_done: u64,
    /// The work that the stage may take in this shard, and what it has taken.
    allowed: u64,
    spent: u64,
    /// Confirmations out of turn that are still allowed.
    early_tests: u32,
    pub(crate) is_done: bool,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(run: &Run<'_>, stage: Stage<'a>, origin: Origin, number: usize, space: Space) -> Self {
        Self {
            allowed: run.share(stage.share) / Self::sharers(&stage, run),
            stage: Arc::new(stage),
            origin,
            number,
            space,
            shortlists: Vec::new(),
            next_pool: 0,
            pools_done: 0,
            spent: 0,
            early_tests: 16,
            is_done: false,
        }
    }

    /// The shards among which the stage's work is split. A dense pool, a probe or a lone pair goes to one shard
    /// whole, and needs all the follow-up that it would get without shards.
    fn sharers(stage: &Stage<'_>, run: &Run<'_>) -> u64 {
        match &stage.plan {
            Plan::Sweep { pools, .. } => pools.len(),
            Plan::Pairs(pairs) if pairs.len() > FINALISTS => pairs.len(),
            _ => 1,
        }
        .clamp(1, run.terms.shard.count as usize) as u64
    }

    /// The work that this shard may still spend on the stage.
    pub(crate) fn left(&self) -> u64 {
        if self.is_done { 0 } else { self.allowed.saturating_sub(self.spent) }
    }

    fn follow_up(&self) -> u64 {
        // A stage that ran out of keys early needs no more than it used itself.
        let most = (self.allowed as f64 * FOLLOW_UP) as u64;
        most.min(self.spent.max(most / 16))
    }

    /// Goes on until the stage has spent `limit`. Only a sweep can be resumed, so other costly plans wait until there
    /// is no limit.
    pub(crate) fn advance(&mut self, run: &Run<'_>, questions: &mut [Question], limit: u64) -> Outcome<()> {
        let stage = Arc::clone(&self.stage);
        let ended = match &stage.plan {
            // One pool under so many functions is past any limit.
            Plan::Sweep { functions, .. } if *functions > SPRINT && limit < u64::MAX => Ok(false),
            Plan::Sweep { functions, sight, pools } => self.sweep(run, questions, (*functions, *sight), pools, limit),
            Plan::Probe { sight, costly: false, probe } => self.probe(run, questions, *sight, probe).map(|()| true),
            _ if limit < u64::MAX => Ok(false),
            Plan::Dense { keys, pools } => self.dense(run, questions, *keys, pools).map(|()| true),
            Plan::Pairs(pairs) => self.listed(run, questions, pairs).map(|()| true),
            Plan::Probe { sight, probe, .. } => self.probe(run, questions, *sight, probe).map(|()| true),
        };
        // The race waits until the cheap passes of all stages are over.
        let may_wait = limit < u64::MAX && matches!(stage.plan, Plan::Sweep { .. });
        if ended? && !(may_wait && self.shortlists.iter().any(|list| !list.pairs.is_empty())) {
            self.conclude(run, questions)?;
        }
        Ok(())
    }

    fn conclude(&mut self, run: &Run<'_>, questions: &mut [Question]) -> Outcome<()> {
        let is_direct = matches!(&self.stage.plan, Plan::Pairs(pairs) if pairs.len() <= FINALISTS);
        let work = if is_direct { self.left() } else { self.follow_up() };
        for mut shortlist in std::mem::take(&mut self.shortlists) {
            if questions.iter().any(|question| question.view == shortlist.view && question.open_bound().is_some()) {
                shortlist.race(run, work)?;
                shortlist.conclude(run, questions, self.origin, self.stage.tier, work)?;
            }
        }
        self.is_done = true;
        Ok(())
    }

    fn shortlist(&mut self, view: View) -> &mut Shortlist {
        let at = self.shortlists.iter().position(|list| list.view == view).unwrap_or_else(|| {
            self.shortlists.push(Shortlist::new(view));
            self.shortlists.len() - 1
        });
        &mut self.shortlists[at]
    }

    /// The coins for one pool's random keys: the same in every shard, and apart from all functions.
    fn coins(&self, run: &Run<'_>, pool: usize) -> Draws {
        Draws::new(run.terms.seed, [u64::MAX, self.number as u64, pool as u64])
    }

    /// Returns whether the sweep is over.
    fn sweep(
        &mut self,
        run: &Run<'_>,
        questions: &mut [Question],
        (functions, sight): (u64, Sight),
        pools: &[Fill<'_>],
        limit: u64,
    ) -> Outcome<bool> {
        let room =
            if sight == Sight::Given { u64::MAX } else { (run.share(self.stage.share) / 4 / functions).min(POOL) };
        loop {
            let lenses = lenses(run, questions, sight);
            let is_spent = self.left() == 0 && self.pools_done > 0;
            if lenses.is_empty() || is_spent || self.next_pool == pools.len() {
                return Ok(true);
            }
            if self.spent >= limit {
                return Ok(false);
            }
            // The size of a wave follows from the work so far, never from the number of threads.
            let affordable = self.left().min(limit - self.spent) / (self.spent / self.pools_done.max(1)).max(1);
            let size = (affordable.min(2 * self.pools_done) as usize).clamp(1, WAVE).next_multiple_of(2);
            let mut wave = Vec::new();
            while wave.len() < size && self.next_pool < pools.len() {
                wave.extend(run.owns(self.number + self.next_pool).then(|| (self.next_pool, run.stream())));
                self.next_pool += 1;
            }
            let sweep_one = |&(index, stream): &(usize, _)| {
                run.check()?;
                let mut pool = Pool::new(self.space, usize::MAX, room, self.coins(run, index));
                pools[index](&mut pool);
                if pool.len() < 2 {
                    Ok((Vec::new(), 64))
                } else {
                    screen::sweep(run, stream, &pool, &lenses, functions)
                }
            };
            let swept = run::in_parallel(wave.len(), |job| sweep_one(&wave[job]))?;
            self.pools_done += wave.len() as u64;
            let mut survivors = Vec::new();
            for (screened, work) in swept {
                self.spent += work;
                survivors.extend(screened.iter().flat_map(|screened| &screened.pairs).map(|(pair, _)| pair.clone()));
                self.take(run, questions, &lenses, screened)?;
            }
            self.sprint(run, questions, &survivors)?;
        }
    }

    fn dense(
        &mut self,
        run: &Run<'_>,
        questions: &mut [Question],
        most_keys: usize,
        pools: &[Fill<'_>],
    ) -> Outcome<()> {
        for (index, fill) in pools.iter().enumerate() {
            let lenses = open_lenses(questions);
            if lenses.is_empty() || !run.owns(self.number + index) {
                continue;
            }
            let work = run.share(self.stage.share) / pools.len() as u64;
            // With very little work, a few keys under some functions say more than many under none.
            let mut pool = Pool::new(self.space, 4 * most_keys, (work / 64).max(8), self.coins(run, index));
            fill(&mut pool);
            let keys = pool.distinct(most_keys);
            if keys.len() >= 2 {
                let functions = (work / screen::dense_cost(run, &keys, &lenses)).clamp(16, u32::MAX.into()) as u32;
                let most =
                    if pools.len() == 1 && keys.len() <= 128 { FINALISTS } else { (keys.len() / 16).max(FINALISTS) };
                let screened = screen::dense(run, &keys, &lenses, functions, most)?;
                self.spent += work;
                self.take(run, questions, &lenses, screened)?;
            }
        }
        Ok(())
    }

    fn listed(&mut self, run: &Run<'_>, questions: &mut [Question], all: &[Pair]) -> Outcome<()> {
        let pairs: Vec<&Pair> = all.iter().enumerate().filter(|(at, _)| run.owns(*at)).map(|(_, pair)| pair).collect();
        let views: Vec<View> = open_lenses(questions).iter().map(|lens| lens.view).collect();
        for &view in &views {
            let list = self.shortlist(view);
            list.pairs = pairs.iter().map(|&pair| (pair.clone(), 0)).collect();
            list.tried = pairs.len() as u128;
        }
        // So few pairs go straight to confirmation.
        if all.len() <= FINALISTS || pairs.is_empty() {
            return Ok(());
        }
        let total = (run.share(self.stage.share) / count::pairs_cost(run, all)).max(16);
        let mut done = 0;
        while done < total && !open_lenses(questions).is_empty() {
            let functions = done.clamp(total.div_ceil(1024), total.div_ceil(16)).min(total - done);
            let hits = count::collisions(run, &pairs, &views, functions)?;
            done += functions;
            self.spent += functions * count::pairs_cost(run, pairs.iter().copied());
            for (&view, hits) in views.iter().zip(hits) {
                let list = self.shortlist(view);
                list.pairs.iter_mut().zip(hits).for_each(|((_, total), hits)| *total += hits);
                list.course.screens = vec![Hurdle::new(done, 1)];
                let (counted, hurdle) = (list.pairs.clone(), list.course.screens[0]);
                self.pounce(run, questions, view, &counted, hurdle, pairs.len() as u128)?;
            }
        }
        for &view in &views {
            let list = self.shortlist(view);
            list.pairs.retain(|(_, hits)| *hits > 0);
            list.cut(FINALISTS, done);
            if !list.pairs.is_empty() {
                continue;
            }
            // No pair was chosen for its count, so this is a fair sample of the first.
            for question in questions.iter_mut().filter(|question| question.view == view) {
                if let Some(bound) = question.open_bound().map(|bound| bound.of(pairs[0])) {
                    question.consider(Evidence::sampled(pairs[0], 0, done, bound, self.origin.found_by));
                }
            }
        }
        Ok(())
    }

    fn probe(&mut self, run: &Run<'_>, questions: &mut [Question], sight: Sight, probe: &Probe<'_>) -> Outcome<()> {
        if !run.owns(self.number) {
            return Ok(());
        }
        let lenses = lenses(run, questions, sight);
        for lens in &lenses {
            let pairs = probe(run, lens.view, run.share(self.stage.share) / lenses.len() as u64)?;
            self.sprint(run, questions, &pairs)?;
            let list = self.shortlist(lens.view);
            list.tried += pairs.len() as u128;
            list.pairs.extend(pairs.into_iter().map(|pair| (pair, 0)));
        }
        Ok(())
    }

    /// Adds what one pool showed to the shortlists.
    fn take(
        &mut self,
        run: &Run<'_>,
        questions: &mut [Question],
        lenses: &[Lens],
        screened: Vec<Screened>,
    ) -> Outcome<()> {
        for (lens, Screened { pairs, hurdle, tried }) in lenses.iter().zip(screened) {
            let list = self.shortlist(lens.view);
            list.course.add_screen(hurdle);
            list.tried += tried;
            let tried = list.tried;
            // The sprint, which follows a sweep, picks better among pairs that had only a few functions.
            if hurdle.trials >= SPRINT {
                self.pounce(run, questions, lens.view, &pairs, hurdle, tried)?;
            }
            if questions.iter().any(|question| question.view == lens.view && question.open_bound().is_some()) {
                let list = self.shortlist(lens.view);
                list.pairs.extend(pairs);
                list.tidy(run)?;
            }
        }
        Ok(())
    }

    /// Tries `pairs` on every open view under a few functions, and confirms those that strike.
    fn sprint(&mut self, run: &Run<'_>, questions: &mut [Question], pairs: &[Pair]) -> Outcome<()> {
        let views: Vec<View> = open_lenses(questions).iter().map(|lens| lens.view).collect();
        if pairs.is_empty() || views.is_empty() {
            return Ok(());
        }
        let hits = count::collisions(run, &pairs.iter().collect::<Vec<_>>(), &views, SPRINT)?;
        self.spent += SPRINT * count::pairs_cost(run, pairs);
        for (view, hits) in views.into_iter().zip(hits) {
            let counted: Vec<_> =
                pairs.iter().zip(hits).filter(|(_, hits)| *hits > 0).map(|(pair, hits)| (pair.clone(), hits)).collect();
            self.pounce(run, questions, view, &counted, Hurdle::new(SPRINT, 0), pairs.len() as u128)?;
        }
        Ok(())
    }

    /// Confirms at once the best of `counted`, if its hits are striking among `rivals` pairs.
    fn pounce(
        &mut self,
        run: &Run<'_>,
        questions: &mut [Question],
        view: View,
        counted: &[(Pair, u64)],
        Hurdle { trials, group, .. }: Hurdle,
        rivals: u128,
    ) -> Outcome<()> {
        for index in 0..questions.len() {
            let question = &questions[index];
            let Some(bound) = question.open_bound().filter(|_| question.view == view) else { continue };
            let chance = |pair: &Pair| bound.of(pair).powi(group as i32);
            let score = |(pair, hits): &&(Pair, u64)| stat::z_score(*hits, trials, chance(pair));
            // Of equal scores this picks the first, and strategies put their plainest keys first.
            let Some((pair, hits)) = counted.iter().min_by(|a, b| score(b).total_cmp(&score(a))) else { continue };
            if self.early_tests > 0 && stat::ln_tail(*hits, trials, chance(pair)) < (STRIKING / rivals as f64).ln() {
                let work = self.follow_up();
                let cap = self.shortlist(view).cap(run, [pair], bound.of(pair), work).max(4096);
                pairs::confirm(run, questions, index, &[pair], cap, self.origin)?;
                self.early_tests -= u32::from(questions[index].is_open());
            }
        }
        Ok(())
    }
}

/// The views with a question that a pair could still refute.
pub(crate) fn open_lenses(questions: &[Question]) -> Vec<Lens> {
    let mut lenses: Vec<Lens> = Vec::new();
    for question in questions {
        let Some(bound) = question.open_bound() else { continue };
        let rate = bound.at(0).max(round(&question.view.floor()));
        match lenses.iter_mut().find(|lens| lens.view == question.view) {
            Some(lens) => lens.rate = lens.rate.min(rate),
            None => lenses.push(Lens { view: question.view, rate }),
        }
    }
    lenses
}

fn lenses(run: &Run<'_>, questions: &[Question], sight: Sight) -> Vec<Lens> {
    let mut lenses = open_lenses(questions);
    let view = View::whole(run.output());
    if sight != Sight::Wide && !lenses.is_empty() && !lenses.iter().any(|lens| lens.view == view) {
        lenses.insert(0, Lens { view, rate: round(&view.floor()) });
    }
    match sight {
        Sight::Every | Sight::Given => {}
        Sight::Whole => lenses.retain(|lens| lens.view == view),
        Sight::Wide => lenses.retain(|lens| lens.view == view && lens.rate < RARE),
    }
    lenses
}
