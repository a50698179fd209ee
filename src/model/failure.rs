//! What went wrong, and its report.

use std::fmt;

use super::Case;

/// The kind of a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The map and the `BTreeMap` differ.
    WrongResult,
    /// After an injected panic, the map contradicts itself.
    Inconsistent,
    /// The map's own check of its invariants failed.
    Invariant,
    /// The map panicked of its own accord.
    Panic,
    /// One call used `Hash`, `Eq` or other callbacks without end.
    Runaway,
    /// One call did not return, or ate memory without end.
    Hang,
    /// The process died.
    Crash,
    /// An element was never dropped.
    Leak,
    /// An element was dropped twice.
    DoubleDrop,
    /// An element was used after its drop.
    UseAfterDrop,
    /// Memory that holds no element was used as one.
    Garbage,
    /// An element lies at an address that its type forbids.
    Misaligned,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::WrongResult => "wrong result",
            Self::Inconsistent => "inconsistent after a panic",
            Self::Invariant => "broken invariant",
            Self::Panic => "panic",
            Self::Runaway => "runaway probe",
            Self::Hang => "hang",
            Self::Crash => "crash",
            Self::Leak => "leak",
            Self::DoubleDrop => "double drop",
            Self::UseAfterDrop => "use after drop",
            Self::Garbage => "uninitialised element",
            Self::Misaligned => "misaligned element",
        })
    }
}

/// What the interpreter found in one case.
#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub fault: Fault,
    /// The step at fault. The number of steps stands for the final drop of the map.
    pub step: usize,
    /// The call that showed it: the step's own, or one of the checks after it.
    pub call: String,
    pub expected: String,
    pub actual: String,
    /// Rust that shows it on a map of `u64`, in place of the step or after it.
    pub assertion: Option<String>,
    pub after_step: bool,
}

impl Finding {
    pub fn new(fault: Fault, call: impl ToString, expected: impl ToString, actual: impl ToString) -> Box<Self> {
        let (call, expected, actual) = (call.to_string(), expected.to_string(), actual.to_string());
        Box::new(Self { fault, step: 0, call, expected, actual, assertion: None, after_step: false })
    }

    pub fn shown_by(mut self: Box<Self>, assertion: String) -> Box<Self> {
        self.assertion = Some(assertion);
        self
    }
}

/// A case on which a map fails. `Display` and `Debug` both print the whole report.
#[derive(Clone)]
pub struct Failure {
    pub(super) case: Case,
    pub(super) finding: Box<Finding>,
    pub(super) rust: String,
    /// The seed of the search, and the number of the case that failed first.
    pub(super) origin: Option<(u64, u64)>,
}

impl Failure {
    /// The case, shrunk unless it was replayed.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// What kind of thing went wrong.
    pub fn fault(&self) -> Fault {
        self.finding.fault
    }

    /// The method of the step at fault, or `"drop"` for the final drop of the map.
    pub fn operation(&self) -> &'static str {
        self.case.ops.get(self.finding.step).map_or("drop", |op| op.method())
    }

    /// The body of a test that fails in the same way.
    pub fn rust(&self) -> &str {
        &self.rust
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { fault, step, call, expected, actual, after_step, .. } = &*self.finding;
        write!(f, "{fault} {} `{}`", if *after_step { "after" } else { "in" }, self.operation())?;
        match self.case.ops.len() {
            steps if *step < steps => writeln!(f, ", step {} of {steps}", step + 1)?,
            _ => writeln!(f, ", after the last step")?,
        }
        writeln!(f, "  call:     {call}\n  expected: {expected}\n  actual:   {actual}")?;
        writeln!(f, "  hasher:   Awkward::{:?}", self.case.hasher)?;
        if let Some((seed, number)) = self.origin {
            writeln!(f, "  seed:     {seed}, case {number} (repeat with HASHAUDIT_SEED={seed})")?;
        }
        writeln!(f, "\nPaste into a test:\n")?;
        self.rust.lines().try_for_each(|line| writeln!(f, "    {line}"))
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
