//! `hashaudit tables`.

use crate::Error;

#[derive(clap::Args)]
pub(super) struct TablesArgs {}

pub(super) fn run(_: &TablesArgs) -> Result<u8, Error> {
    Err(Error::usage("this build measures no tables"))
}
