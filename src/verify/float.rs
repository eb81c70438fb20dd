//! The same two implementations in f64, to show where rounding parts them.
//!
//! `p(u) + w - epsilon` and `p(v) - gamma - epsilon` are equal in exact arithmetic only. Each
//! machine here follows its own run to the end, so that all three kinds of parting can be seen.

use serde::Serialize;

use super::answer::reference;
use super::lockstep::tap::Tap;
use super::lockstep::{AUCTION, FLOW};
use crate::check::certificate::Certified;
use crate::check::diff::disagreement;
use crate::check::judge::judge;
use crate::check::judge::policy::Policy;
use crate::check::matching::cost_of;
use crate::error::{Error, Result};
use crate::instance::{Answer, Instance, invert};
use crate::number::Decimal;
use crate::paper::auction::Auction;
use crate::paper::goldberg_kennedy::GoldbergKennedy;
use crate::paper::machine::{Advance, Machine, Run};
use crate::paper::problem::Scaling;
use crate::solver::Options;
use crate::trace::Item;

/// Where the two runs first differ in some respect.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Parting {
    pub(crate) phase: u64,
    /// Counted from 1 over the whole run.
    pub(crate) step: u64,
    pub(crate) message: String,
}

/// How one run ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Ending {
    pub(crate) steps: u64,
    /// The exact cost of its matching; `None` if it never finished.
    pub(crate) cost: Option<Decimal>,
    /// Whether that matching is optimal, judged exactly.
    pub(crate) optimal: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct FloatComparison {
    /// The first price that differs while the bids still agree.
    pub(crate) prices: Option<Parting>,
    /// The first step with another person, object or eviction.
    pub(crate) bids: Option<Parting>,
    pub(crate) matchings_differ: bool,
    pub(crate) auction: Ending,
    pub(crate) goldberg_kennedy: Ending,
}

impl FloatComparison {
    /// `None` if the runs agree as far as they go, but do not finish.
    pub(crate) fn holds(&self) -> Option<bool> {
        let endings = [&self.auction, &self.goldberg_kennedy];
        if self.prices.is_some() || self.bids.is_some() || endings.iter().any(|end| end.cost.is_some() && !end.optimal)
        {
            return Some(false);
        }
        endings.iter().all(|end| end.optimal).then_some(true)
    }
}

/// One machine's run.
struct Lane<M> {
    run: Run<M>,
    tap: Tap<f64>,
    prices: Vec<f64>,
    /// Steps in this phase that failed to lower a price, because rounding swallowed epsilon.
    stalls: u64,
    finished: bool,
}

impl<M: Machine<f64>> Lane<M> {
    fn new(name: &'static str, machine: M, options: &Options) -> Self {
        let prices = machine.prices().to_vec();
        Self {
            run: Run::new(machine, options.order),
            tap: Tap::new(name, prices.len()),
            prices,
            stalls: 0,
            finished: false,
        }
    }

    /// The next phase or step; `None` once the run has finished or is given up.
    fn next(&mut self, max_steps: u64) -> Option<Item<f64>> {
        let patience = 1000 + 100 * self.prices.len() as u64;
        if self.finished || self.stalls > patience || self.run.steps > max_steps {
            return None;
        }
        self.finished = self.run.advance(&mut self.tap) == Advance::Done;
        let item = self.tap.take().ok()??;
        match &item {
            Item::Step(step) if step.price < self.prices[step.object] => self.prices[step.object] = step.price,
            Item::Step(_) => self.stalls += 1,
            _ => self.stalls = 0,
        }
        Some(item)
    }

    fn matching(&self, instance: &Instance) -> Option<Vec<Option<usize>>> {
        self.finished.then(|| instance.unbalance(&invert(self.run.machine.holders(), self.prices.len())))
    }

    fn ending(&self, reference: &Certified) -> Ending {
        let (instance, exact) = (reference.instance(), Policy::exact(None));
        let matching = self.matching(instance);
        Ending {
            steps: self.run.steps,
            cost: matching.as_ref().map(|matching| cost_of(instance, matching)),
            optimal: matching.is_some_and(|matching| judge(reference, &Answer::assignment(matching), &exact).holds()),
        }
    }
}

/// Compares the two f64 runs of a feasible instance. `watch` sees each item after its run's number.
pub(crate) fn compare(
    instance: &Instance,
    options: &Options,
    watch: &mut dyn FnMut(usize, &Item<f64>),
) -> Result<FloatComparison> {
    let square = instance.balanced();
    let scaling = Scaling::new(&square, &options.alpha, options.max_steps)?;
    let problem = scaling.float_problem();
    if !(problem.largest.is_finite()
        && problem.alpha.0.is_finite()
        && problem.alpha.0 > 1.0
        && problem.unit.is_normal())
    {
        return Err(Error::invalid("f64 cannot hold these weights or this alpha"));
    }
    let mut auction = Lane::new(AUCTION, Auction::new(&problem), options);
    let mut flow = Lane::new(FLOW, GoldbergKennedy::new(&problem), options);
    let (mut prices, mut bids, mut phase, mut step) = (None, None, 0, 0);
    loop {
        let items = [auction.next(scaling.max_steps), flow.next(scaling.max_steps)];
        for (side, item) in items.iter().enumerate() {
            if let Some(item) = item {
                watch(side, item);
            }
        }
        let (bid, push) = match items {
            [None, None] => break,
            [Some(bid), Some(push)] if bids.is_none() => (bid, push),
            _ => continue,
        };
        *(if matches!(bid, Item::Phase { .. }) { &mut phase } else { &mut step }) += 1;
        // Two prices that are both not a number have not parted.
        let [bid, push] = [bid, push].map(|item| item.map(|value| Some(value).filter(|value| !value.is_nan())));
        let show = |value: &Option<f64>| format!("{:?}", value.unwrap_or(f64::NAN));
        if let Some(message) = disagreement(&bid, &push, [AUCTION, FLOW], show) {
            let same_bid = disagreement(&bid.map(|_| 0), &push.map(|_| 0), [AUCTION, FLOW], i32::clone).is_none();
            (if same_bid { &mut prices } else { &mut bids }).get_or_insert(Parting { phase, step, message });
        }
    }
    let reference = reference(instance, false)?;
    let matchings_differ =
        matches!((auction.matching(instance), flow.matching(instance)), (Some(a), Some(b)) if a != b);
    Ok(FloatComparison {
        prices,
        bids,
        matchings_differ,
        auction: auction.ending(&reference),
        goldberg_kennedy: flow.ending(&reference),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn compared(instance: &Instance, alpha: i64) -> FloatComparison {
        compare(instance, &Options { alpha: alpha.into(), ..Options::default() }, &mut |_, _| {}).unwrap()
    }

    fn samples() -> impl Iterator<Item = Instance> {
        (0..300).map(|stream| {
            let mut random = Random::new(1, stream);
            Instance::dense((0..10).map(|_| [(); 10].map(|()| 1 + random.below(100)))).unwrap()
        })
    }

    #[test]
    fn the_two_price_updates_are_equal_in_exact_arithmetic_only() {
        let runs: Vec<FloatComparison> = samples().map(|instance| compared(&instance, 5)).collect();
        let count = |differs: fn(&FloatComparison) -> bool| runs.iter().filter(|run| differs(run)).count();
        let parted =
            [count(|run| run.prices.is_some()), count(|run| run.bids.is_some()), count(|run| run.matchings_differ)];
        assert_eq!(parted, [160, 1, 0], "docs/paper.md states these");
        assert!(runs.iter().all(|run| run.holds() == Some(run.prices.is_none() && run.bids.is_none())));
        assert!(samples().all(|instance| crate::verify(&instance, &Options::default()).unwrap().holds()));
    }

    #[test]
    fn where_f64_rounds_nothing_the_runs_agree() {
        assert!(samples().all(|instance| compared(&instance, 4).holds() == Some(true)));
    }

    #[test]
    fn runs_that_agree_on_a_wrong_matching_do_not_hold() {
        let big = 1_i64 << 60;
        let instance = Instance::dense([[big + 1, big], [big, big + 1]]).unwrap();
        let run = compared(&instance, 1 << 62);
        assert_eq!(run.holds(), Some(false), "{run:?}");
    }

    #[test]
    fn a_war_whose_epsilon_rounds_away_is_given_up() {
        let run = compared(&Instance::dense([[0, 0, 1_i64 << 60]; 3]).unwrap(), 4);
        assert_eq!((run.holds(), &run.auction.cost, &run.goldberg_kennedy.cost), (None, &None, &None), "{run:?}");
        assert_eq!(run.auction.steps, 1483);
    }

    #[test]
    fn a_long_war_in_which_prices_do_fall_is_not_given_up() {
        let run = compared(&Instance::dense([[0, 0, 1]; 3]).unwrap(), 4096);
        assert!(run.holds() == Some(true) && run.auction.steps > 2000, "{run:?}");
    }

    #[test]
    fn what_f64_cannot_hold_is_refused() {
        let number = |text: &str| Instance::dense([[text.parse::<Decimal>().unwrap()]]).unwrap();
        for (weight, alpha) in [("1e400", "5"), ("1e-400", "5"), ("1", "1e400"), ("1", "1.00000000000000000001")] {
            let options = Options { alpha: alpha.parse().unwrap(), ..Options::default() };
            assert!(matches!(compare(&number(weight), &options, &mut |_, _| {}), Err(Error::Invalid(_))));
        }
    }

    #[test]
    fn each_kind_of_parting_is_found_where_it_first_shows() {
        let instance = Instance::dense([[3, 1, 3, 2], [3, 1, 2, 3], [3, 0, 0, 1], [2, 0, 0, 1]]).unwrap();
        let mut seen = [0; 2];
        let run = compare(&instance, &Options::default(), &mut |side, _| seen[side] += 1).unwrap();
        let [prices, bids] = [run.prices, run.bids].map(Option::unwrap);
        assert_eq!([(prices.phase, prices.step), (bids.phase, bids.step)], [(1, 6), (2, 9)]);
        assert_eq!(bids.message, "person 0 takes object 3 in the auction, but 1 in Goldberg-Kennedy");
        assert_eq!(
            (run.matchings_differ, run.auction.steps, run.goldberg_kennedy.steps, seen),
            (true, 15, 14, [17, 16])
        );
    }

    #[test]
    fn any_one_fault_is_enough_and_one_unfinished_run_is_no_pass() {
        let good = compared(&Instance::dense([[1]]).unwrap(), 4);
        let parting = || Some(Parting { phase: 1, step: 1, message: String::new() });
        let ending = |cost| FloatComparison { auction: Ending { steps: 1, cost, optimal: false }, ..good.clone() };
        let runs = [
            FloatComparison { prices: parting(), ..good.clone() },
            FloatComparison { bids: parting(), ..good.clone() },
            ending(Some(2.into())),
            ending(None),
            good.clone(),
        ];
        assert_eq!(runs.map(|run| run.holds()), [Some(false), Some(false), Some(false), None, Some(true)]);
    }

    #[test]
    fn a_run_is_given_up_only_past_its_budget() {
        let instance = Instance::dense([[0, 0], [0, 0]]).unwrap();
        let holds = |steps| {
            let options = Options { alpha: 4.into(), max_steps: Some(steps), ..Options::default() };
            compare(&instance, &options, &mut |_, _| {}).unwrap().holds()
        };
        assert_eq!([0, 1, 2].map(holds), [None, None, Some(true)]);
    }
}
