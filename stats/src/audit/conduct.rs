//! The order of an audit's stages, and the closing of its report.

use super::plan::Plan;
use super::{Audit, Focus};
use crate::claim::Statement;
use crate::confirm::{self, pairs::Origin};
use crate::key::{Key, Keys};
use crate::projection::Projection;
use crate::question::Question;
use crate::report::{Evidence, Finding};
use crate::run::{Halt, Outcome, Run};
use crate::search::pool::{Base, Pool, Space};
use crate::search::stage::{Brief, Strategy};
use crate::search::strategies::{self, given::Given};
use crate::search::{PairSearch, tuples};
use crate::subject::{About, Draws};
use crate::view::View;
use crate::{Error, Progress, Report, Verdict, contract, count, enumerate};

/// The share of the work for the tuples of all independence claims together.
const TUPLES: f64 = 0.6;

pub(super) fn conduct(audit: &Audit<'_>, plan: Plan<'_>) -> Result<Report, Error> {
    let Plan { terms, mut questions, given, constants, mut report } = plan;
    let about = &audit.subject.about;
    let given = given.as_ref().map(|(keys, name)| Given { name, keys });
    let sample = sample_keys(Space::new(terms.domain), given.as_ref().map(|given| given.keys));
    let unwatched = Progress::default();

    let outcome = Run::new(audit.subject, terms, audit.progress.unwrap_or(&unwatched), sample.get(0)).and_then(|run| {
        let outcome = contract::first_look(&run, &sample).and_then(|seen| {
            // With one bucket, equal values say nothing of the seed, and a few given keys may just cancel it.
            if seen.ignores_seed && View::whole(about.output).buckets().last() > 0 {
                report.subject.ignores_seed = given.is_none() || sample.len() >= 8;
                let note = "Every function tried gave these keys the same values: the subject ignores its seed, at least for them.";
                report.notes.extend((!report.subject.ignores_seed).then(|| note.to_owned()));
            }
            if !seen.ignores_seed && report.subject.bits.is_some_and(|bits| seen.bits + 8 <= bits) {
                report.notes.push(format!(
                    "No value that was looked at had more than {0} bits. If the hash is that narrow, its verdicts here \
                     are about the padding: say --bits {0}.",
                    seen.bits
                ));
            }
            enumerate::settle(
                &run,
                &mut questions,
                given.as_ref().map(|given| given.keys),
                given.is_none() && terms.domain == about.domain,
            )?;
            search(&run, &mut questions, given.as_ref(), &constants)?;
            if given.is_none() && run.owns(0) {
                published(&run, &mut questions, about)?;
            }
            Ok(())
        });
        let outcome = outcome.and_then(|()| close(&run, &mut questions));
        report.evaluations = run.evaluations();
        outcome
    });
    if given.is_none() && constants.is_empty() && about.output.is_hash() && about.version.is_none() {
        let is_searched = |question: &Question| question.view.is_whole() && !question.finding.reach.is_empty();
        let note = "The search had none of the hash's constants, so its two strongest strategies were idle. \
                    Name the source with --constants.";
        report.notes.extend(questions.iter().any(is_searched).then(|| note.to_owned()));
    }
    report.results = questions.into_iter().map(|question| question.finding).collect();
    if let Focus::File(file) = audit.focus {
        for finding in &mut report.results {
            finding.witness.iter_mut().chain(&mut finding.worst).for_each(|evidence| {
                let index = |key: &Key| file.keys.iter().position(|known| known == key.as_ref());
                let lines = keys_of(evidence).iter().filter_map(index).map(|index| file.lines[index].into()).collect();
                evidence.lines = lines;
            });
        }
    }
    finish(report, outcome)
}

/// Completes a report whose run ended with `outcome`.
pub(super) fn finish(mut report: Report, outcome: Outcome<()>) -> Result<Report, Error> {
    match outcome {
        Err(Halt::Failed(error)) => return Err(error),
        Ok(()) | Err(Halt::Stopped) => report.settle_verdict(),
    }
    Ok(report)
}

/// A few varied keys, for the first checks of a subject. There is at least one.
fn sample_keys(space: Space, given: Option<&Keys>) -> Keys {
    if let Some(keys) = given {
        return keys.iter().step_by(keys.len().div_ceil(16)).collect();
    }
    let mut pool = Pool::new(space, 64, 1 << 14, Draws::new(0, [u64::MAX; 3]));
    for len in [8, 0, 1, 3, 4, 7, 16, 17, 33, 130].map(|len| space.length(len)) {
        for base in Base::ALL {
            let key = pool.base(base, len);
            pool.push(&key);
        }
    }
    (0..4).for_each(|number| pool.push_number(number));
    if let crate::key::Domain::Ints { min, .. } = space.domain {
        pool.push_number(min);
    }
    pool.distinct(32)
}

/// Searches for witnesses against the open questions, among the `given` keys or in the whole domain.
pub(super) fn search(
    run: &Run<'_>,
    questions: &mut [Question],
    given: Option<&Given<'_>>,
    constants: &[u128],
) -> Outcome<()> {
    let mut views: Vec<View> = Vec::new();
    for question in questions.iter().filter(|question| question.is_open()) {
        views.extend((!views.contains(&question.view)).then_some(question.view));
    }
    if views.is_empty() {
        return Ok(());
    }
    let brief = Brief { space: Space::new(run.terms.domain), constants, views: &views, work: run.terms.work };
    let mut pairs = match given {
        Some(given) => PairSearch::new(run, &[given as &dyn Strategy], brief, false),
        None => PairSearch::new(run, strategies::ALL, brief, true),
    };
    pairs.skim(run, questions)?;

    let is_joint =
        |question: &Question| question.is_open() && matches!(question.claim.0, Statement::Independent { .. });
    let work = run.share(TUPLES) / questions.iter().filter(|question| is_joint(question)).count().max(1) as u64;
    for question in questions.iter_mut().filter(|question| is_joint(question)) {
        // The tuples must be the same in every shard, which each take their part.
        let (k, coins) = (question.claim.keys(), Draws::new(run.terms.seed, [u64::MAX, u64::MAX, 0]));
        let proposed = match given {
            Some(given) => tuples::from_keys(given.keys, k, given.name, coins),
            None => tuples::from_domain(brief, k, coins),
        };
        if k as usize > Projection::MOST_KEYS {
            question.finding.notes.push(format!("Only tuples of up to {} keys were tried.", Projection::MOST_KEYS));
        }
        tuples::search(run, question, &proposed, work)?;
    }
    pairs.finish(run, questions)
}

/// Measures the pairs that others have published, against the claims that the search left standing.
fn published(run: &Run<'_>, questions: &mut [Question], about: &About) -> Outcome<()> {
    for pair in &about.published {
        let origin = Origin { found_by: "published", shrink: false, source: Some(pair.source) };
        for index in 0..questions.len() {
            let Some(bound) = questions[index].open_bound().map(|bound| bound.of(&pair.keys)) else { continue };
            if pair.rate > bound / 4.0 {
                // Enough to miss the published rate about once in a billion, however little effort was asked for.
                let cap = ((20.0 / pair.rate) as u64).max(1 << 20);
                run.progress.announce("published pair", cap / 10 * count::pairs_cost(run, [&pair.keys]));
                confirm::pairs::confirm(run, questions, index, &[&pair.keys], cap, origin)?;
            }
        }
    }
    Ok(())
}

/// Ends the questions that the whole search left open, and adds what a reader needs beside each verdict.
pub(super) fn close(run: &Run<'_>, questions: &mut [Question]) -> Outcome<()> {
    for question in questions.iter_mut().filter(|question| question.is_open()) {
        question.finding.verdict = Verdict::NotRefuted;
        question.finding.note_reach();
        if question.bound.as_ref().is_some_and(|bound| bound.at(0) >= 1.0) && question.finding.reach.is_empty() {
            question.finding.notes.push("The bound is 1 or more, so no keys can break this claim.".to_owned());
        }
    }
    for question in questions.iter_mut().filter(|question| matches!(question.claim.0, Statement::Independent { .. })) {
        let Finding { witness, worst, heat_map: heat_map @ None, .. } = &mut question.finding else { continue };
        if let Some(keys) = witness.as_ref().or(worst.as_ref()).map(keys_of) {
            let projection = Projection::plain(question.view.buckets(), keys.len());
            *heat_map = Some(confirm::tuples::heat_map(run, question.view, &keys, &projection)?);
        }
    }
    Ok(())
}

/// The keys of evidence that this run made.
fn keys_of(evidence: &Evidence) -> Vec<Key> {
    evidence.keys.iter().filter_map(|text| Key::parse(text, evidence.kind).ok()).collect()
}
