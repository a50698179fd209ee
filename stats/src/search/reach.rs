//! The smallest collision rate that a stage would have caught, from the cuts that it really made.

use crate::stat;

/// One cut that a pair had to survive: at least `needed` hits in `trials` trials, where a hit is a collision under
/// each of `group` functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hurdle {
    pub(crate) trials: u64,
    pub(crate) needed: u64,
    pub(crate) group: u32,
}

impl Hurdle {
    pub(crate) fn new(trials: u64, needed: u64) -> Self {
        Self { trials, needed, group: 1 }
    }

    fn miss(&self, rate: f64) -> f64 {
        -stat::ln_tail(self.needed, self.trials, rate.powi(self.group as i32)).exp_m1()
    }
}

/// The cuts of one stage.
#[derive(Clone, Debug, Default)]
pub(crate) struct Course {
    /// A pair met one of these, depending on its pool.
    pub(crate) screens: Vec<Hurdle>,
    /// It then met all of these.
    pub(crate) rounds: Vec<Hurdle>,
}

impl Course {
    pub(crate) fn add_screen(&mut self, hurdle: Hurdle) {
        match self.screens.iter_mut().find(|known| (known.trials, known.group) == (hurdle.trials, hurdle.group)) {
            Some(known) => known.needed = known.needed.max(hurdle.needed),
            None => self.screens.push(hurdle),
        }
    }

    /// The smallest rate above `bound` that clears the course and then `last` with probability 0.99, by the union
    /// bound over the worst screen and every round.
    pub(crate) fn detectable(&self, last: Hurdle, bound: f64) -> Option<f64> {
        let is_caught = |rate: f64| {
            let screen = self.screens.iter().map(|hurdle| hurdle.miss(rate)).fold(0.0, f64::max);
            screen + self.rounds.iter().chain([&last]).map(|hurdle| hurdle.miss(rate)).sum::<f64>() <= 0.01
        };
        is_caught(1.0).then(|| stat::least_probability(bound, is_caught))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_screen_of_two_functions_sees_nine_tenths_and_no_less() {
        let course = Course { screens: vec![Hurdle::new(2, 1), Hurdle::new(50, 1)], rounds: Vec::new() };
        let rate = course.detectable(Hurdle::new(4096, 1), 1e-19).unwrap();
        assert!((rate - 0.9).abs() < 1e-6, "{rate}");
    }

    #[test]
    fn a_cut_that_nothing_can_survive_promises_nothing() {
        let course = Course { screens: Vec::new(), rounds: vec![Hurdle::new(32, 33)] };
        assert_eq!(course.detectable(Hurdle::new(4096, 1), 1e-19), None);
    }
}
