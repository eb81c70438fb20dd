//! A textbook auction with rising prices, and three tests of it: every bid is legal, the bids are
//! the paper's own, and a snapshot pins one run. In a crate of your own, they are the same three.
//!
//! `cargo test --example textbook_auction` runs them. `cargo run --example textbook_auction` plants
//! a fault that never spoils an answer, and prints the first illegal bid that lapcheck shrinks it to.

use std::collections::VecDeque;

use lapcheck::fuzz::Campaign;
use lapcheck::generate::Domain;
use lapcheck::{Instance, Recorder};

const ALPHA: i64 = 4;

/// Solves a complete square instance. A `timid` bidder raises the price by epsilon alone.
fn auction(instance: &Instance, timid: bool) -> Recorder {
    let n = instance.rows();
    let costs: Vec<i64> = instance.edges().map(|(_, _, weight)| weight.to_i64().expect("a small integer")).collect();
    let largest = costs.iter().map(|cost| cost.abs()).max().unwrap_or(0).max(1);
    // Epsilon goes from W down to below 1/n. Counting in units of 1/scale keeps each one whole.
    let mut scale = 1;
    while scale <= largest * i64::try_from(n).expect("a small size") {
        scale *= ALPHA;
    }

    let mut trace = Recorder::new(n, n).rising().scale(scale);
    let (mut prices, mut epsilon) = (vec![0; n], largest * scale);
    while epsilon > largest {
        epsilon /= ALPHA;
        trace.phase(epsilon);
        let (mut owners, mut waiting) = (vec![None; n], (0..n).collect::<VecDeque<_>>());
        while let Some(person) = waiting.pop_front() {
            let mut offers: Vec<_> = (0..n).map(|v| (costs[person * n + v] * scale + prices[v], v)).collect();
            offers.sort_unstable();
            let ((best, object), (second, _)) = (offers[0], offers[1.min(n - 1)]);
            prices[object] += if timid { epsilon } else { second - best + epsilon };
            waiting.extend(owners[object].replace(person));
            trace.bid(person, object).price(object, prices[object]);
        }
    }
    trace
}

fn domain() -> Domain {
    Domain::default().sizes(1..=3).weights(-4..=4).square().complete()
}

fn timid_report() -> String {
    let campaign = Campaign::default().domain(domain()).cases(50);
    campaign.run(|instance| auction(instance, true)).expect("the domain is valid").to_string()
}

fn main() {
    println!("{}", timid_report());
}

#[cfg(test)]
mod tests {
    use lapcheck::{AuditOptions, Options, Order, assert_legal, assert_paper_steps};

    use super::*;

    #[test]
    fn every_bid_is_legal() {
        assert_legal(&domain(), &AuditOptions::default(), |instance| auction(instance, false));
    }

    #[test]
    fn it_takes_the_papers_steps() {
        let options = Options::default().alpha(ALPHA).order(Order::Fifo);
        assert_paper_steps(&domain(), &options, |instance| auction(instance, false));
    }

    #[test]
    fn a_small_run_stays_as_it_is() {
        insta::assert_snapshot!(auction(&Instance::dense([[0, 1], [0, 3]]).unwrap(), false), @r"
        start auction, n = 2, rising prices, scale 16
        phase epsilon = 12
          bid u0 -> v0  p(v0) = 28
          bid u1 -> v0 evicts u0  p(v0) = 60
          bid u0 -> v1  p(v1) = 56
        phase epsilon = 3
          bid u0 -> v0  p(v0) = 75
          bid u1 -> v0 evicts u0  p(v0) = 107
          bid u0 -> v1  p(v1) = 94
        end
        ");
    }

    #[test]
    fn a_timid_bidder_is_caught_on_a_2x2() {
        let report = timid_report();
        assert!(report.contains("illegal trace (price-update): event 8: object 1 gets the price 1, but "), "{report}");
        assert!(report.contains("2x2") && report.contains("hint: legal under --relaxed"), "{report}");
    }
}
