//! The audit against a brute-force judge, on runs that mix every convention and event of format 2.

use lapcheck::{Instance, Recorder};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::Value;

use crate::support::{audited, rules, seeded};

type Matrix = Vec<Vec<Option<i64>>>;

/// The least total over the matchings that cover the smaller side.
fn brute_force(costs: &[Vec<Option<i64>>], used: u32, spare_rows: usize) -> Option<i64> {
    let Some((row, rest)) = costs.split_first() else { return Some(0) };
    let free = (0..row.len()).filter(|col| used >> col & 1 == 0);
    let matched = free.filter_map(|col| Some(row[col]? + brute_force(rest, used | 1 << col, spare_rows)?));
    matched.chain(spare_rows.checked_sub(1).and_then(|spare| brute_force(rest, used, spare))).min()
}

fn optimum(costs: &Matrix) -> Option<i64> {
    brute_force(costs, 0, costs.len().saturating_sub(costs[0].len()))
}

/// A legal auction that lets dice make each of its choices. It thinks in falling prices, `None` being infinite.
struct Wild {
    dice: std::iter::Cycle<std::vec::IntoIter<usize>>,
    weights: Matrix,
    prices: Vec<Option<i64>>,
    held: Vec<Option<usize>>,
    epsilon: i64,
    sign: i64,
    first: usize,
    trace: Recorder,
}

impl Wild {
    fn roll(&mut self, sides: usize) -> usize {
        self.dice.next().unwrap() % sides
    }

    fn amount(&mut self) -> i64 {
        i64::try_from(self.roll(19)).unwrap() - 9
    }

    fn written(&self, price: Option<i64>) -> f64 {
        price.map_or(f64::INFINITY, |price| f64::from(i32::try_from(price * self.sign).unwrap()))
    }

    /// The person's objects at a finite price, best first.
    fn offers(&self, person: usize, prices: &[Option<i64>]) -> Vec<(i64, usize)> {
        let mut offers: Vec<_> =
            (0..prices.len()).filter_map(|v| Some((self.weights[person][v]? - prices[v]?, v))).collect();
        offers.sort_unstable();
        offers
    }

    fn is_content(&self, held: &[Option<usize>], prices: &[Option<i64>]) -> bool {
        (0..held.len()).filter(|&person| held[person].is_some()).all(|person| {
            let offers = self.offers(person, prices);
            offers.is_empty()
                || offers.iter().any(|&(cost, v)| Some(v) == held[person] && cost <= offers[0].0 + self.epsilon)
        })
    }

    fn write_prices(&mut self, prices: Vec<Option<i64>>) {
        let written: Vec<f64> = prices.iter().map(|&price| self.written(price)).collect();
        self.trace.prices(written);
        self.prices = prices;
    }

    fn bid(&mut self, person: usize, seen: &[Option<i64>]) {
        let edges: Vec<usize> = (0..seen.len()).filter(|&v| self.weights[person][v].is_some()).collect();
        let (object, price) = match self.offers(person, seen)[..] {
            [] if edges.is_empty() => return,
            [] => (edges[self.roll(edges.len())], None),
            [(_, object)] => (object, seen[object].map(|old| old - self.epsilon).filter(|_| self.roll(2) == 0)),
            [(best, object), (second, _), ..] => (object, seen[object].map(|old| old - (second - best) - self.epsilon)),
        };
        if price <= self.prices[object] {
            self.held.iter_mut().filter(|held| **held == Some(object)).for_each(|held| *held = None);
            (self.held[person], self.prices[object]) = (Some(object), price);
            let price = self.written(price);
            self.trace.bid(person + self.first, object + 2 * self.first).price(object + 2 * self.first, price);
        }
    }

    fn try_reverse_bid(&mut self) {
        let (person, object) = (self.roll(self.held.len()), self.roll(self.prices.len()));
        let (mut held, mut prices, change) = (self.held.clone(), self.prices.clone(), self.amount());
        (held[person], prices[object]) = (Some(object), prices[object].map(|old| old + change));
        if self.weights[person][object].is_some()
            && !self.held.contains(&Some(object))
            && self.is_content(&held, &prices)
        {
            let price = self.written(prices[object]);
            self.trace.reverse_bid(person + self.first, object + 2 * self.first).price(object + 2 * self.first, price);
            (self.held, self.prices) = (held, prices);
        }
    }

    /// Prices that keep the pairs at the new epsilon, if a few passes find some.
    fn refined(&self) -> Option<Vec<Option<i64>>> {
        let mut prices = self.prices.clone();
        for person in (0..self.held.len()).cycle().take(16) {
            let offers = self.offers(person, &prices);
            let (own, _) = *offers.iter().find(|(_, object)| Some(*object) == self.held[person])?;
            for (cost, object) in offers {
                prices[object] = prices[object].map(|price| price - (own - cost - self.epsilon).max(0));
            }
        }
        self.is_content(&self.held, &prices).then_some(prices)
    }

    fn phase(&mut self, epsilon: i64) -> bool {
        self.epsilon = epsilon;
        if let Some(prices) = self.refined().filter(|_| self.roll(2) == 0) {
            self.trace.phase_keeping(epsilon);
            self.write_prices(prices);
        } else {
            self.trace.phase(epsilon);
            self.held.fill(None);
        }
        let in_rounds = self.roll(2) == 0;
        for _ in 0..25 {
            match self.roll(5) {
                0 => self.try_reverse_bid(),
                1 => {
                    let by = self.amount();
                    self.prices.iter_mut().flatten().for_each(|price| *price += by);
                    self.trace.shift(by * self.sign);
                }
                _ => {}
            }
            let mut free: Vec<usize> = (0..self.held.len()).filter(|&person| self.held[person].is_none()).collect();
            if free.is_empty() {
                return true;
            } else if in_rounds {
                self.trace.round();
            } else {
                free = vec![free[self.roll(free.len())]];
            }
            let seen = self.prices.clone();
            for person in free {
                self.bid(person, &seen);
            }
        }
        false
    }
}

fn wild_run(costs: &Matrix, dice: Vec<usize>) -> Vec<Value> {
    let (rows, cols, scale) = (costs.len(), costs[0].len(), [1, 5][dice[0] % 2]);
    let (is_padded, is_rising, first) = (dice[1] % 2 == 1, dice[2] % 2 == 1, dice[3] % 2);
    let (persons, objects) = (if is_padded { rows.max(cols) } else { rows.min(cols) }, rows.max(cols));
    let weight = |person: usize, object: usize| {
        let (row, col) = if is_padded || rows <= cols { (person, object) } else { (object, person) };
        if row < rows && col < cols { costs[row][col] } else { Some([0, 2, 40][dice[4] % 3]) }.map(|cost| cost * scale)
    };
    let weights = (0..persons).map(|person| (0..objects).map(|object| weight(person, object)).collect()).collect();
    let mut trace = Recorder::new(rows, cols).scale(scale).numbered_from(first, 2 * first);
    trace = if is_padded { trace.padded() } else { trace };
    trace = if is_rising { trace.rising() } else { trace };
    let (prices, held, sign) = (vec![Some(0); objects], vec![None; persons], if is_rising { -1 } else { 1 });
    let mut run = Wild { dice: dice.into_iter().cycle(), weights, prices, held, epsilon: 0, sign, first, trace };
    if run.roll(3) == 0 {
        let warm = (0..objects).map(|_| Some(run.amount())).collect();
        run.write_prices(warm);
    }
    let phases = run.roll(3) + 1;
    if ![20, 4, 1].into_iter().take(phases).all(|epsilon| run.phase(epsilon)) {
        run.trace.infeasible();
    }
    let mut json = Vec::new();
    run.trace.write_json(&mut json).unwrap();
    String::from_utf8(json).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The total at which a trace ends, read from its `match` events alone; `None` if it says infeasible.
fn final_total(costs: &Matrix, trace: &[Value]) -> Option<i64> {
    let (rows, cols) = (costs.len(), costs[0].len());
    let index = |event: &Value, key: &str| usize::try_from(event[key].as_u64().unwrap_or(0)).unwrap();
    let mut pairs: Vec<(usize, usize)> = Vec::new();
    for event in trace {
        if event["event"] == "phase" && event["keep"] != true {
            pairs.clear();
        } else if event["event"] == "match" {
            let [person, object] =
                ["person", "object"].map(|key| index(event, key) - index(&trace[0], &format!("first_{key}")));
            let (row, col) = if index(&trace[0], "n") < rows { (object, person) } else { (person, object) };
            pairs.retain(|pair| pair.0 != row && pair.1 != col);
            pairs.push((row, col));
        }
    }
    pairs.retain(|&(row, col)| row < rows && col < cols);
    (trace.last().unwrap()["status"] != "infeasible").then(|| {
        assert_eq!(pairs.len(), rows.min(cols));
        pairs.iter().map(|&(row, col)| costs[row][col].unwrap()).sum()
    })
}

fn runs() -> impl Strategy<Value = (Matrix, Vec<usize>)> {
    let matrix = |(rows, cols)| vec(vec(proptest::option::weighted(0.85, -3_i64..5), cols), rows);
    ((1_usize..=4, 1_usize..=4).prop_flat_map(matrix), vec(0_usize..5700, 61))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_wild_run_is_legal_and_holds_exactly_if_it_ends_on_the_optimum((costs, dice) in runs(), relaxed: bool) {
        let (trace, best) = (wild_run(&costs, dice), optimum(&costs));
        let audit = audited(&Instance::with_missing(costs.clone()).unwrap(), &trace, &rules(relaxed, None));
        prop_assert!(audit.legal, "{:?}", audit.violation);
        let total = final_total(&costs, &trace);
        prop_assert_eq!((audit.holds(), audit.optimal), (total == best, Some(total == best)));
        prop_assert_eq!(audit.gap, total.zip(best).map(|(total, best)| (total - best).into()));
    }

    #[test]
    fn no_accepted_trace_ends_short_of_the_optimum(
        (mut costs, dice) in runs(),
        edits in vec((0_usize..1000, 0_usize..5, -3_i64..5), 1..3),
        tolerance in proptest::sample::select(&["0", "2", "1000"][..]),
    ) {
        let mut trace = wild_run(&costs, dice);
        for (at, kind, value) in edits {
            let (line, row, col) = (at % (trace.len() - 1) + 1, at % costs.len(), at / 4 % costs[0].len());
            match kind {
                0 if trace.len() > 2 => drop(trace.remove(line)),
                1 => trace[line]["keep"] = (value > 0).into(),
                2 => trace[line]["value"] = value.into(),
                _ => costs[row][col] = Some(value),
            }
        }
        if audited(&Instance::with_missing(costs.clone()).unwrap(), &trace, &rules(true, Some(tolerance))).holds() {
            prop_assert_eq!(final_total(&costs, &trace), optimum(&costs));
        }
    }
}
