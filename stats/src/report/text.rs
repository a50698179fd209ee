//! Reports for a terminal: the answer first.

use super::words::{self, printable};
use super::{Evidence, Finding, Report, Tier, Verdict};
use anstyle::{AnsiColor, Style};
use std::fmt::{self, Write};

/// The most tiers of each kind that a report lists. The JSON and the page have them all.
const TIERS: usize = 4;

/// The column at which prose wraps.
const WIDTH: usize = 116;

/// The plain text report.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Text { report: self, colour: false }.fmt(f)
    }
}

/// A report with or without ANSI colours.
pub(crate) struct Text<'a> {
    pub(crate) report: &'a Report,
    pub(crate) colour: bool,
}

/// Writes `text` after `lead`, wrapped and indented to the width of `lead`.
pub(crate) fn paragraph(out: &mut impl Write, lead: &str, text: &str) -> fmt::Result {
    let (indent, text) = (lead.chars().count(), printable(text));
    let mut column = indent;
    out.write_str(lead)?;
    for word in text.split(' ') {
        let len = word.chars().count();
        if column > indent && column + 1 + len > WIDTH {
            write!(out, "\n{:indent$}", "")?;
            column = indent;
        } else if column > indent {
            out.write_char(' ')?;
            column += 1;
        }
        out.write_str(word)?;
        column += len;
    }
    writeln!(out)
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (report, bold) = (self.report, self.style(Style::new().bold()));
        writeln!(f, "{bold}{}{bold:#}", printable(&words::title(report)))?;
        for (at, finding) in report.results.iter().enumerate() {
            writeln!(f)?;
            self.finding(f, finding, at.checked_sub(1).map(|before| &report.results[before]))?;
        }
        writeln!(f)?;
        let notes = words::notes(report);
        notes.iter().try_for_each(|note| paragraph(f, "  ", note))?;
        if !notes.is_empty() {
            writeln!(f)?;
        }
        words::facts(report)
            .iter()
            .try_for_each(|(label, fact)| paragraph(f, &format!("  {:8}", format!("{label}:")), fact))?;
        match &report.repeat[..] {
            [] => writeln!(f, "  seed:   {}", report.seed),
            repeat => writeln!(f, "  repeat: {}", words::command(repeat)),
        }
    }
}

impl Text<'_> {
    fn style(&self, style: Style) -> Style {
        if self.colour { style } else { Style::new() }
    }

    fn finding(&self, f: &mut fmt::Formatter<'_>, finding: &Finding, before: Option<&Finding>) -> fmt::Result {
        let colour = match finding.verdict {
            Verdict::Proved | Verdict::NotRefuted => AnsiColor::Green,
            Verdict::Inconclusive => AnsiColor::Yellow,
            Verdict::Refuted => AnsiColor::Red,
        };
        let (style, verdict) = (self.style(colour.on_default().bold()), words::verdict(finding.verdict));
        writeln!(f, "{style}{verdict}{style:#}  {}", printable(&words::claim(self.report, finding)))?;

        if let Some(witness) = &finding.witness {
            let is_repeat =
                before.and_then(|before| before.witness.as_ref()).is_some_and(|known| known.keys == witness.keys);
            if is_repeat {
                writeln!(f, "  the same keys")?
            } else {
                keys(f, "", witness)?
            }
            let origin = words::origin(witness).filter(|_| !is_repeat);
            words::evidence(witness, true).into_iter().chain(origin).try_for_each(|line| paragraph(f, "  ", &line))?;
        } else if let Some(worst) = &finding.worst {
            if worst.hits == 0 && finding.reach.iter().any(|tier| tier.tried > 1) {
                writeln!(f, "  No pair collided on fresh functions. The one tried most:")?;
            }
            keys(f, if worst.hits > 0 && finding.verdict != Verdict::Proved { "worst seen: " } else { "" }, worst)?;
            words::evidence(worst, false).iter().try_for_each(|line| paragraph(f, "  ", line))?;
        } else if !finding.reach.is_empty() {
            writeln!(f, "  No pair collided.")?;
        }
        words::counted(finding).iter().chain(&finding.notes).try_for_each(|line| paragraph(f, "  ", line))?;
        self.reach(f, &finding.reach)
    }

    fn reach(&self, f: &mut fmt::Formatter<'_>, all: &[Tier]) -> fmt::Result {
        let shown = [true, false].map(|tuples| frontier(all, tuples)).concat();
        if shown.is_empty() {
            return Ok(());
        }
        let mut rows = vec![words::TIER_HEADINGS.map(str::to_owned)];
        rows.extend(shown.iter().map(|tier| words::tier(tier).map(|cell| printable(&cell))));
        let [a, b, c] =
            [0, 1, 2].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(80));
        let dim = self.style(Style::new().dimmed());
        for (at, [name, tried, functions, caught]) in rows.iter().enumerate() {
            let style = if at == 0 { dim } else { Style::new() };
            writeln!(f, "    {style}{name:a$}  {tried:>b$}  {functions:>c$}  {caught}{style:#}")?;
        }
        let rest: Vec<&Tier> = all.iter().filter(|tier| !shown.contains(tier)).collect();
        if !rest.is_empty() {
            let tried = words::amount(rest.iter().fold(0u128, |sum, tier| sum.saturating_add(tier.tried)));
            writeln!(
                f,
                "    {dim}and {tried} more in other tiers ({}), listed by --format json and --html{dim:#}",
                rest.len()
            )?;
        }
        Ok(())
    }
}

fn keys(f: &mut fmt::Formatter<'_>, lead: &str, evidence: &Evidence) -> fmt::Result {
    let keys: Vec<String> = words::keys(evidence).iter().map(|key| printable(key)).collect();
    let line = keys.join("   ");
    if lead.len() + line.len() < WIDTH {
        return writeln!(f, "  {lead}{line}");
    }
    let leads = std::iter::once(lead).chain(std::iter::repeat(""));
    leads.zip(keys).try_for_each(|(start, key)| writeln!(f, "  {start:width$}{key}", width = lead.len()))
}

/// The tiers that no other beats in both breadth and depth, from the deepest to the broadest.
fn frontier(all: &[Tier], tuples: bool) -> Vec<&Tier> {
    let mut tiers: Vec<&Tier> = all.iter().filter(|tier| tier.tuples == tuples).collect();
    let depth = |tier: &Tier| tier.detectable.unwrap_or(f64::MAX);
    tiers.sort_by(|a, b| depth(a).total_cmp(&depth(b)).then(b.tried.cmp(&a.tried)));
    let mut broadest = 0;
    tiers.retain(|tier| {
        let is_broader = tier.tried > broadest;
        broadest = broadest.max(tier.tried);
        is_broader
    });
    let last = tiers.len().saturating_sub(1);
    let mut picks: Vec<usize> = (0..TIERS).map(|pick| (pick * last).div_ceil(TIERS - 1)).collect();
    picks.dedup();
    picks.into_iter().filter_map(|pick| tiers.get(pick).copied()).collect()
}
