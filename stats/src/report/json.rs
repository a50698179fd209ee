//! Reports as JSON.

use super::{Report, SCHEMA};
use crate::Error;

impl Report {
    /// The report as indented JSON, with a final newline.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report has no map with odd keys") + "\n"
    }

    /// Reads a report that this or any earlier release wrote. UTF-16 with a byte-order mark, as a redirection in
    /// PowerShell saves it, is read too.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self, Error> {
        #[derive(serde::Deserialize)]
        struct Versioned {
            schema: u32,
        }
        let (text, ..) = encoding_rs::UTF_8.decode(json.as_ref());
        let unreadable = |error: serde_json::Error| {
            Error::file(format!("not a hashaudit report: {error}"))
                .with_hint("save one with hashaudit audit --format json")
        };
        let Versioned { schema } = serde_json::from_str(&text).map_err(unreadable)?;
        if schema != SCHEMA {
            return Err(Error::file(format!("the report has schema {schema}, and this release reads schema {SCHEMA}"))
                .with_hint("a newer hashaudit may read it"));
        }
        serde_json::from_str(&text).map_err(unreadable)
    }
}
