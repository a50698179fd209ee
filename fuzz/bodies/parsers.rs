//! The auditor's parsers. None may panic or hang, each error has a message, and what is printed parses back.

use std::collections::BTreeSet;

use hashaudit::keyfile::{KeyFile, KeyFileOptions, KeyFormat};
use hashaudit::subject::formula::Formula;
use hashaudit::{Claim, Error, Report};

fn accepted<T>(result: Result<T, Error>) -> Option<T> {
    result.inspect_err(|error| assert!(!error.to_string().is_empty())).ok()
}

/// Lines: the formula, its domain, the buckets or nothing, then constants (after `#`) and parameters.
pub fn formula(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.split('\n');
    let mut formula = Formula::new(lines.next().unwrap_or(""), lines.next().unwrap_or("0..2^64"));
    if let Some(buckets) = lines.next().filter(|line| !line.is_empty()) {
        formula = formula.buckets(buckets);
    }
    for line in lines {
        formula = match line.strip_prefix('#') {
            Some(constant) => formula.constant(constant),
            None => formula.param(line),
        };
    }
    accepted(formula.build());
}

/// A claim, or a numeric expression as the factor of one.
pub fn claim(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    for text in [&*text, &format!("universal:{text}")] {
        if let Some(claim) = accepted(text.parse::<Claim>()) {
            assert_eq!(claim.to_string().parse::<Claim>().unwrap(), claim);
        }
    }
}

/// Three bytes of options, then the file.
pub fn keyfile(bytes: &[u8]) {
    let Some((&[a, b, c], file)) = bytes.split_first_chunk() else { return };
    let pick = |byte: u8, texts: &[&str]| texts.get(usize::from(byte % 8)).map(|&text| text.to_owned());
    let mut options = KeyFileOptions::default();
    options.integers = a % 2 == 1;
    options.format = [KeyFormat::Text, KeyFormat::Int, KeyFormat::Hex].get(usize::from(a / 2 % 4)).copied();
    options.header = [true, false].get(usize::from(a / 8 % 4)).copied();
    options.column = pick(b, &["1", "2", "key", "0"]);
    options.delimiter = pick(b / 8, &[",", "tab", "none", "\""]);
    options.encoding = pick(c, &["raw", "utf-8", "utf-16le", "windows-1252", "shift_jis"]);
    if let Some(keys) = accepted(KeyFile::from_reader("keys", file, &options)) {
        let (lines, distinct): (Vec<u64>, BTreeSet<String>) =
            keys.iter().map(|(n, key)| (n, format!("{key:?}"))).unzip();
        assert!(!lines.is_empty() && lines.is_sorted_by(|a, b| a < b));
        assert_eq!(distinct.len(), lines.len());
    }
}

/// A saved report, which must survive saving again, and every way of showing it.
pub fn report(bytes: &[u8]) {
    let Some(report) = accepted(Report::from_json(bytes)) else { return };
    let json = report.to_json();
    assert_eq!(Report::from_json(&json).unwrap().to_json(), json);
    assert!(!report.to_string().is_empty());
    assert!(!report.to_html().contains("<script"));
    accepted(Report::merge(&[report]));
}

/// Source code, from which each constant is taken once.
pub fn constants(bytes: &[u8]) {
    let constants = hashaudit::constants::from_source(&String::from_utf8_lossy(bytes));
    assert_eq!(BTreeSet::from_iter(&constants).len(), constants.len());
}
