//! Runs a target's body on its stored inputs, for the `corpus` tests of both packages.

use std::panic::{self, RefUnwindSafe};
use std::path::{Path, PathBuf};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

/// Replays the corpus, the regressions, and the crashes that the fuzzer has left on this machine.
pub fn replay(target: &str, body: impl Fn(&[u8]) + RefUnwindSafe) {
    let mut roots = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().map(|root| root.join("fuzz"));
    let fuzz = roots.find(|fuzz| fuzz.is_dir()).expect("the repository has a fuzz folder");
    let [corpus, regressions, mut crashes] =
        ["corpus", "regressions", "artifacts"].map(|kind| files(&fuzz.join(kind).join(target)));
    assert!(!corpus.is_empty(), "fuzz/corpus/{target} has no inputs");
    crashes.retain(|path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"crash-")));
    let fails = |path: &PathBuf| match std::fs::read(path) {
        Ok(bytes) => panic::catch_unwind(|| body(&bytes)).is_err(),
        // A fuzzer that is running replaces inputs by shorter ones.
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => false,
        Err(error) => panic!("cannot read {}: {error}", path.display()),
    };
    let failed: Vec<_> = [corpus, regressions, crashes].into_iter().flatten().filter(fails).collect();
    assert!(failed.is_empty(), "the target {target} fails on {failed:#?}");
}
