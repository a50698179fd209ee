//! The one error type of the auditor.

use std::fmt;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or a combination of options makes no sense.
    Usage,
    /// A file cannot be read, written or understood.
    File,
    /// The subject crashed, hung or broke its contract.
    Subject,
}

/// Why there is no verdict: a one-line cause, and usually a hint at what to do.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    hint: Option<String>,
}

impl Error {
    pub(crate) fn usage(cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Usage, cause: cause.into(), hint: None }
    }

    pub(crate) fn file(cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::File, ..Self::usage(cause) }
    }

    pub(crate) fn subject(cause: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Subject, ..Self::usage(cause) }
    }

    /// Adds what to do about it. Each line is indented when shown.
    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Says where the fault lies, in front of the cause.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.hint.iter().flat_map(|hint| hint.lines()).try_for_each(|line| write!(f, "\n  {line}"))
    }
}

// `unwrap` and `?` in a test print this form, so it is the readable one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
