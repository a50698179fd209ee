//! One claim about one view, and what is known of it so far.

use crate::Claim;
use crate::claim::Statement;
use crate::confirm::Alarms;
use crate::key::{Key, Pair};
use crate::report::{Evidence, Finding, KeyKind, Verdict};
use crate::stat;
use crate::view::View;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

/// The greatest probability that a claim allows a collision: `base + n · per_byte` for keys of up to `n` bytes.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    base: BigRational,
    per_byte: BigRational,
    rounded: [f64; 2],
}

impl Bound {
    fn new(base: BigRational, per_byte: BigRational) -> Self {
        Self { rounded: [&base, &per_byte].map(round), base, per_byte }
    }

    pub(crate) fn at(&self, len: usize) -> f64 {
        (self.rounded[0] + len as f64 * self.rounded[1]).min(1.0)
    }

    pub(crate) fn of(&self, pair: &Pair) -> f64 {
        self.at(pair[0].as_ref().len().max(pair[1].as_ref().len()))
    }

    pub(crate) fn exactly_at(&self, len: usize) -> BigRational {
        &self.base + &self.per_byte * BigRational::from_integer(len.into())
    }
}

/// The nearest finite `f64`.
pub(crate) fn round(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::MAX).min(f64::MAX)
}

#[derive(Debug)]
pub(crate) struct Question {
    pub(crate) claim: Claim,
    pub(crate) view: View,
    /// The bound on collisions that the claim states or implies.
    pub(crate) bound: Option<Bound>,
    pub(crate) alarms: Alarms,
    /// The answer so far. It is `inconclusive` until something settles it.
    pub(crate) finding: Finding,
}

impl Question {
    /// `text` is the claim as the report shows it; `alpha` is this question's share of the false-alarm budget.
    pub(crate) fn new(claim: Claim, text: String, view: View, alpha: f64) -> Self {
        let flat = |factor: &BigRational| Some(Bound::new(factor * view.floor(), BigRational::zero()));
        let bound = match &claim.0 {
            Statement::Universal { factor } => flat(factor),
            Statement::Collision { base, per_byte } => Some(Bound::new(base.clone(), per_byte.clone())),
            Statement::Independent { k: 1, .. } => None,
            // A collision is m of the m² joint values of two keys.
            Statement::Independent { factor, .. } => flat(factor.as_ref().unwrap_or(&BigRational::one())),
        };
        let mut finding = Finding {
            claim: text,
            buckets: view.count().to_string(),
            reduce: view.reduce(),
            verdict: Verdict::Inconclusive,
            view: view.describe(),
            meaning: claim.meaning(&view.count()),
            exact: None,
            counted: None,
            witness: None,
            worst: None,
            reach: Vec::new(),
            heat_map: None,
            notes: Vec::new(),
        };
        let floor = round(&(view.floor() * view.count()));
        if !view.is_nearly_even() {
            finding.notes.push(format!(
                "These buckets do not divide the output evenly, so even an ideal hash collides at {}/m. \
                 The claim was tested against that floor.",
                crate::report::words::figure(floor, 5)
            ));
        }
        Self { claim, view, bound, alarms: Alarms::new(alpha), finding }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.finding.verdict == Verdict::Inconclusive
    }

    /// The bound, if a pair of keys could still break it.
    pub(crate) fn open_bound(&self) -> Option<&Bound> {
        self.bound.as_ref().filter(|bound| self.is_open() && bound.at(0) < 1.0)
    }

    pub(crate) fn refute(&mut self, witness: Evidence) {
        self.finding.verdict = Verdict::Refuted;
        self.finding.witness = Some(witness);
        self.finding.worst = None;
        self.finding.heat_map = None;
        self.finding.reach.clear();
    }

    /// Keeps `evidence` as the worst seen if it is nearer to refuting the claim. Returns whether it was kept.
    pub(crate) fn consider(&mut self, evidence: Evidence) -> bool {
        let is_worse = self.finding.worst.as_ref().is_none_or(|worst| evidence.gravity() > worst.gravity());
        if is_worse {
            self.finding.worst = Some(evidence);
            self.finding.heat_map = None;
        }
        is_worse
    }
}

impl Evidence {
    /// The evidence of a count that is exact.
    pub(crate) fn counted(keys: &[Key], hits: u64, trials: u64, bound: f64, found_by: &str) -> Self {
        Self {
            kind: if matches!(keys.first(), Some(Key::Int(_))) { KeyKind::Int } else { KeyKind::Bytes },
            keys: keys.iter().map(Key::to_string).collect(),
            hits,
            trials,
            found_by: found_by.to_owned(),
            event: None,
            bound,
            interval: [hits as f64 / trials as f64; 2],
            log10_p: None,
            chi_square: None,
            lines: Vec::new(),
            source: None,
        }
    }

    /// The evidence of a sample.
    pub(crate) fn sampled(keys: &[Key], hits: u64, trials: u64, bound: f64, found_by: &str) -> Self {
        Self {
            interval: stat::interval(hits, trials),
            log10_p: Some(stat::ln_tail(hits, trials, bound) / std::f64::consts::LN_10),
            ..Self::counted(keys, hits, trials, bound, found_by)
        }
    }

    /// Orders evidence by how high a rate it establishes, so that a small noisy sample does not count as the worst.
    /// An event that is likelier than not has no room to exceed its bound, so it says the least.
    pub(crate) fn gravity(&self) -> (f64, u64) {
        let is_telling = self.event.is_none() || self.bound <= 0.5;
        (if is_telling { self.interval[0] / self.bound.max(f64::MIN_POSITIVE) } else { -1.0 }, self.trials)
    }
}
