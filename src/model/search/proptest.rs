//! Cases as a proptest strategy.

use proptest::arbitrary::{Arbitrary, any};
use proptest::strategy::{BoxedStrategy, NewTree, Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::generate::Profile;
use crate::model::{Case, shrink};

pub(super) fn generator(seed: u64) -> impl FnMut(&Profile) -> Case {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    let mut runner = TestRunner::new_with_rng(Config::default(), TestRng::from_seed(RngAlgorithm::ChaCha, &key));
    move |profile| Cases(profile.clone()).new_tree(&mut runner).expect("no case is rejected").current()
}

/// Small cases with every capability, for [`Checker::replay`](crate::model::Checker::replay) in a `proptest!` block.
impl Arbitrary for Case {
    type Parameters = ();
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with((): ()) -> Self::Strategy {
        Cases(Profile::everything()).boxed()
    }
}

#[derive(Debug)]
struct Cases(Profile);

impl Strategy for Cases {
    type Tree = Shrinking;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let case = self.0.generate(any::<u64>().new_tree(runner)?.current());
        Ok(Shrinking { failing: case.clone(), current: case, untried: Box::new(std::iter::empty()) })
    }
}

struct Shrinking {
    failing: Case,
    current: Case,
    untried: Box<dyn Iterator<Item = Case>>,
}

impl ValueTree for Shrinking {
    type Value = Case;

    fn current(&self) -> Case {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        self.failing = self.current();
        self.untried = Box::new(shrink::simpler(self.current()));
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        let next = self.untried.next();
        let has_next = next.is_some();
        self.current = next.unwrap_or_else(|| self.failing.clone());
        has_next
    }
}
