//! What an audit found. The types serialise to the JSON report, field for field.

pub(crate) mod html;

mod json;
pub(crate) mod merge;
pub(crate) mod text;
pub(crate) mod words;

use serde::{Deserialize, Serialize};

/// The version of the JSON format.
pub(crate) const SCHEMA: u32 = 1;

/// The answer to one claim, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// Every function and every pair or tuple of the whole domain was counted.
    Proved,
    /// The search ended without a confirmed witness. This is no proof: see [`Finding::reach`].
    NotRefuted,
    /// The run stopped before every strategy had run.
    Inconclusive,
    /// There is a witness.
    Refuted,
}

/// How a wide output of `N` bits becomes one of `M` buckets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reduce {
    /// `h mod M`: the low bits.
    #[default]
    Mod,
    /// `⌊h·M / 2^N⌋`: the high bits.
    High,
}

/// The outcome of an audit. Numbers that can pass 2^53 are decimal strings in the JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON format.
    pub schema: u32,
    /// The seed, from which the whole run follows.
    #[serde(with = "decimal")]
    pub seed: u64,
    /// The worst verdict among the results.
    pub verdict: Verdict,
    /// The version of hashaudit that made the report.
    #[serde(default)]
    pub version: String,
    /// What was audited.
    #[serde(default)]
    pub subject: SubjectRecord,
    /// How it was audited.
    #[serde(default)]
    pub options: OptionsRecord,
    /// One result for each claim and view.
    pub results: Vec<Finding>,
    /// What a reader should know about the whole run.
    #[serde(default)]
    pub notes: Vec<String>,
    /// How many times the subject hashed a key.
    #[serde(default, with = "decimal")]
    pub evaluations: u64,
    /// The words of the command that repeats the run; empty for a subject that only Rust code can name.
    #[serde(default)]
    pub repeat: Vec<String>,
}

impl Report {
    /// Whether every claim is proved or not refuted.
    pub fn holds(&self) -> bool {
        self.verdict <= Verdict::NotRefuted
    }

    /// Sets the verdict from those of the results.
    pub(crate) fn settle_verdict(&mut self) {
        self.verdict = self.results.iter().map(|finding| finding.verdict).max().unwrap_or(Verdict::NotRefuted);
    }
}

/// The subject of a [`Report`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SubjectRecord {
    /// Its name, formula, symbol or command.
    pub name: String,
    /// Its constants by name.
    pub settings: Vec<(String, String)>,
    /// The crate and version of a published hash.
    pub version: Option<String>,
    /// How a function is drawn.
    pub seeding: Option<String>,
    /// How a key reaches the hash.
    pub encoding: Option<String>,
    /// What its authors claim for it, in words.
    pub authors_claim: Option<String>,
    /// Its own claims.
    pub claims: Vec<String>,
    /// The keys that were in question, in words.
    pub domain: String,
    /// The output width of a wide hash; `None` for a subject that maps to buckets itself.
    pub bits: Option<u32>,
    /// Whether every function that was tried gave the same values.
    pub ignores_seed: bool,
    /// The command-line arguments that name it, without `--buckets`.
    pub arguments: Vec<String>,
}

/// The options of a [`Report`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OptionsRecord {
    /// The chance that the whole run refutes a true claim, at most.
    pub alpha: f64,
    /// `quick`, `standard`, `deep`, or a number of work units.
    pub effort: String,
    /// The table size: the family's own, or the one asked of a wide hash.
    pub buckets: Option<String>,
    /// The reduction to that size.
    pub reduce: Reduce,
    /// The lengths of byte keys, as `A..=B`.
    pub key_len: Option<String>,
    /// The user's keys, if the run was about them alone.
    pub keys: Option<KeysRecord>,
    /// How many constants fed the search.
    pub constants: usize,
    /// A digest of those constants and of the user's keys, by which `merge` tells audits apart.
    pub inputs: String,
    /// The part of the work that this report covers.
    pub shard: Option<Shard>,
}

/// The user's keys in a [`Report`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct KeysRecord {
    /// The file that they came from.
    pub file: Option<String>,
    /// The number of distinct keys.
    pub distinct: u64,
    /// The number of repeats that were dropped.
    pub duplicates: u64,
}

/// One of several independent parts of an audit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shard {
    /// Which part, counted from 1.
    pub index: u32,
    /// The number of parts.
    pub count: u32,
}

impl Shard {
    /// The most parts of one audit.
    pub(crate) const MOST: u32 = 1 << 16;
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// The result for one claim on one view of the output.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The claim, as `--claim` takes it.
    pub claim: String,
    /// The number of buckets, in decimal.
    pub buckets: String,
    /// How the output became a bucket.
    pub reduce: Reduce,
    /// The answer.
    pub verdict: Verdict,
    /// The view in words, such as `low 10 bits` or `1,024 buckets`.
    #[serde(default)]
    pub view: String,
    /// The claim in words.
    #[serde(default)]
    pub meaning: String,
    /// After an enumeration, the probability of the worst pair's collision or of the likeliest joint value, in lowest
    /// terms.
    #[serde(default)]
    pub exact: Option<String>,
    /// What an enumeration counted.
    #[serde(default)]
    pub counted: Option<Counted>,
    /// The keys that refute the claim.
    #[serde(default)]
    pub witness: Option<Evidence>,
    /// Without a witness, the keys that came nearest to being one.
    #[serde(default)]
    pub worst: Option<Evidence>,
    /// Without a witness, how far the search saw.
    #[serde(default)]
    pub reach: Vec<Tier>,
    /// For an independence claim, the joint outputs of the witness or of the worst tuple.
    #[serde(default)]
    pub heat_map: Option<HeatMap>,
    /// What a reader should know about this result.
    #[serde(default)]
    pub notes: Vec<String>,
}

impl Finding {
    /// Says in words, if and only if it is so, that no tier came near the bound.
    pub(crate) fn note_reach(&mut self) {
        const NOTE: &str = "The bound is out of reach of sampling: a pair could collide far more often than it allows, \
                            and still go unseen.";
        self.notes.retain(|note| note != NOTE);
        let mut tiers = self.reach.iter().filter(|tier| !tier.tuples).peekable();
        if tiers.peek().is_some() && tiers.all(|tier| tier.detectable.is_none_or(|rate| rate > 100.0 * tier.bound)) {
            self.notes.push(NOTE.to_owned());
        }
    }
}

/// The extent of an enumeration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counted {
    /// All the functions of the family.
    pub functions: u64,
    /// The keys.
    pub keys: u64,
    /// For an independence claim, the probability of the least likely joint value, in lowest terms.
    pub least: Option<String>,
}

/// How keys are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum KeyKind {
    /// Integers, in decimal.
    Int,
    /// Bytes, in hex.
    Bytes,
}

/// Keys, and how often an event happened to them under functions that the search never saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// How the keys are written.
    pub kind: KeyKind,
    /// The keys, all distinct and in the domain.
    pub keys: Vec<String>,
    /// The functions under which the event happened.
    pub hits: u64,
    /// The functions tried.
    pub trials: u64,
    /// The strategy that proposed the keys, or `enumeration`, `published`, `pair` or `keys`.
    pub found_by: String,
    /// The event in words; `None` for a collision.
    #[serde(default)]
    pub event: Option<String>,
    /// The greatest probability that the claim allows the event.
    #[serde(default)]
    pub bound: f64,
    /// A 99% confidence interval for the event's probability. After an enumeration both ends are exact.
    #[serde(default)]
    pub interval: [f64; 2],
    /// log₁₀ of the chance of so many hits if the claim were true; `None` after an enumeration.
    #[serde(default)]
    pub log10_p: Option<f64>,
    /// Pearson's statistic on the same functions. It is reported, and decides nothing.
    #[serde(default)]
    pub chi_square: Option<ChiSquare>,
    /// The line of each key in the user's file.
    #[serde(default)]
    pub lines: Vec<u64>,
    /// Where a `published` pair comes from.
    #[serde(default)]
    pub source: Option<String>,
}

impl Evidence {
    /// The measured probability of the event.
    pub fn rate(&self) -> f64 {
        self.hits as f64 / self.trials.max(1) as f64
    }
}

/// Pearson's chi-square test against the law that the claim implies.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ChiSquare {
    /// The statistic.
    pub statistic: f64,
    /// Its degrees of freedom.
    pub degrees: u32,
    /// log₁₀ of its upper tail.
    pub log10_p: f64,
}

/// How far one part of the search saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tier {
    /// The strategy that proposed the keys.
    pub strategy: String,
    /// Which of its pools, in words.
    pub tier: String,
    /// Whether it tried tuples for an uneven joint law, rather than pairs for collisions.
    pub tuples: bool,
    /// The pairs or tuples tried. A pair that two pools share counts twice.
    #[serde(with = "decimal")]
    pub tried: u128,
    /// The fewest functions that any of them was tried under; 0 for an adaptive search.
    pub functions: u64,
    /// The probability that the claim allows: of a collision, or of one cell of a tuple's joint law.
    pub bound: f64,
    /// The smallest such probability that would have been caught 99 times in 100, with the losses of screening.
    /// `None` if the tier is a heuristic that promises nothing.
    pub detectable: Option<f64>,
}

/// Counts of joint outputs, coarsened to a grid. Under the claim all cells are about equal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeatMap {
    /// What the columns stand for.
    pub x: String,
    /// What the rows stand for; empty for a single key, which has one row.
    pub y: String,
    /// The counts, row by row.
    pub counts: Vec<Vec<u64>>,
}

/// A number as a decimal string.
mod decimal {
    use serde::{Deserialize, Deserializer, Serializer, de};
    use std::{fmt::Display, str::FromStr};

    pub(super) fn serialize<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(value)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(from: D) -> Result<T, D::Error> {
        String::deserialize(from)?.parse().map_err(de::Error::custom)
    }
}
