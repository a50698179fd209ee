//! Cases for quickcheck.

use quickcheck::{Arbitrary, Gen};

use super::generate::Profile;
use crate::model::{Case, shrink};

pub(super) fn generator(seed: u64) -> impl FnMut(&Profile) -> Case {
    let mut source = Gen::from_size_and_seed(100, seed);
    move |profile| draw(profile, &mut source)
}

/// quickcheck favours a few special integers, so one alone would repeat cases.
fn draw(profile: &Profile, source: &mut Gen) -> Case {
    profile.generate(u64::arbitrary(source) ^ u64::arbitrary(source).rotate_left(21) ^ u64::arbitrary(source) << 1)
}

/// Small cases with every capability, for [`Checker::replay`](crate::model::Checker::replay) in a property.
impl Arbitrary for Case {
    fn arbitrary(source: &mut Gen) -> Self {
        draw(&Profile::everything(), source)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink::simpler(self.clone()))
    }
}
