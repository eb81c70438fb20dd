//! The variant of Goldberg and Kennedy's push-relabel algorithm that OR-Tools 9.15 runs, recorded as
//! an auction: each `double_push` is written as one bid, and nothing else is written.
//!
//! ```text
//! cargo run --example ortools -- costs.csv | lapcheck audit costs.csv - --relaxed
//! ```
//!
//! It prints the trace of each file that it is given. Instances are square, with integer weights.

use std::error::Error;

use lapcheck::format::{ReadOptions, read_file};
use lapcheck::{Instance, Recorder};

const ALPHA: i128 = 5;

/// The flow network. Persons are the nodes `0..n`, and objects the nodes `n..2n`.
struct Network {
    /// Each person's arcs as `(head, cost times n + 1)`, in the order in which they were added.
    arcs: Vec<Vec<(usize, i128)>>,
    /// Each node's price. A person's is implied by their arcs, and stays 0 here.
    price: Vec<i128>,
    /// The person whose unit of flow each object has taken.
    inflow: Vec<Option<usize>>,
    /// A price below this is taken as proof that no perfect matching exists.
    floor: i128,
    trace: Recorder,
}

impl Network {
    /// Moves one person's excess along their cheapest arc, and relabels its head. Returns that object, and the person
    /// to whom its old unit of flow goes back.
    fn double_push(&mut self, person: usize, epsilon: i128, cap: i128) -> (usize, Option<usize>) {
        let mut arcs: Vec<_> =
            self.arcs[person].iter().rev().map(|&(head, cost)| (cost - self.price[head], head)).collect();
        // The sort is stable, so a tie goes to the arc that was added last.
        arcs.sort_by_key(|&(reduced_cost, _)| reduced_cost);
        let (least, object) = arcs[0];
        let gap = arcs.get(1).map_or(cap, |&(second, _)| cap.min(second - least));
        self.price[object] -= gap + epsilon;
        self.trace.bid(person, object).price(object, self.price[object]);
        (object, self.inflow[object].replace(person))
    }

    /// Turns an epsilon-optimal pseudoflow into a flow, unless a price passes the floor.
    fn refine(&mut self, epsilon: i128, cap: i128) -> bool {
        self.trace.phase(epsilon);
        self.inflow.fill(None);
        let mut active: Vec<usize> = (0..self.arcs.len()).collect();
        while let Some(person) = active.pop() {
            let (object, pushed_back) = self.double_push(person, epsilon, cap);
            if self.price[object] < self.floor {
                return false;
            }
            active.extend(pushed_back);
        }
        true
    }
}

/// `None` unless the instance is square, and its weights are 64-bit integers.
fn solve(instance: &Instance) -> Option<Recorder> {
    let n = Some(instance.rows()).filter(|&n| n == instance.cols())?;
    let scale = i128::try_from(n + 1).ok()?;
    let mut arcs = vec![Vec::new(); n];
    for (row, col, weight) in instance.edges() {
        arcs[row].push((n + col, i128::from(weight.to_i64()?) * if instance.maximizes() { -scale } else { scale }));
    }

    // Each phase's epsilon, with the most that it lets one relabelling lower a price.
    let mut phases = Vec::new();
    let mut old = arcs.iter().flatten().map(|(_, cost)| cost.abs()).fold(2, i128::max);
    while old > 1 {
        let epsilon = (old / ALPHA).max(1);
        phases.push((epsilon, (scale - 2).max(1) * (old + epsilon)));
        old = epsilon;
    }
    let floor = -2 * phases.iter().map(|(_, reach)| reach).sum::<i128>();

    let trace = Recorder::new(n, n).named("or-tools 9.15").scale(scale).numbered_from(0, n);
    let mut network = Network { arcs, price: vec![0; 2 * n], inflow: vec![None; 2 * n], floor, trace };
    let is_solved = network.arcs.iter().all(|arcs| !arcs.is_empty())
        && phases.into_iter().all(|(epsilon, reach)| network.refine(epsilon, reach - epsilon));
    if is_solved {
        let weights = (0..n).filter_map(|col| instance.weight(network.inflow[n + col]?, col)?.to_i64());
        network.trace.cost(weights.map(i128::from).sum::<i128>());
    } else {
        network.trace.infeasible();
    }
    Some(network.trace)
}

fn main() -> Result<(), Box<dyn Error>> {
    for path in std::env::args().skip(1) {
        let instance = read_file(&path, &ReadOptions::default())?.instance;
        let trace = solve(&instance).ok_or(format!("{path} is not square, or its weights are no 64-bit integers"))?;
        trace.write_json(std::io::stdout().lock())?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use lapcheck::fuzz::{Campaign, Reply};
    use lapcheck::{AuditOptions, Rule, audit};

    use super::*;

    fn relaxed() -> AuditOptions {
        let mut options = AuditOptions::default();
        options.relaxed = true;
        options
    }

    #[test]
    fn on_complete_instances_each_double_push_is_a_legal_bid() {
        let campaign =
            Campaign::default().cases(60).domain(lapcheck::generate::Domain::default().max_size(5).square().complete());
        let report = campaign.run(|instance| Reply::from(solve(instance).unwrap()).audited(&relaxed())).unwrap();
        assert!(report.holds() && report.to_string().contains("60 with a legal trace"), "{report}");
    }

    #[test]
    fn three_legal_bids_take_a_feasible_2x2_past_the_floor() {
        let instance = Instance::with_missing([[Some(1), Some(-1)], [None, Some(0)]]).unwrap();
        let (trace, mut json) = (solve(&instance).unwrap(), Vec::new());
        assert!(trace.to_string().ends_with("p(v3) = -11\nend infeasible\n"), "{trace}");
        trace.write_json(&mut json).unwrap();
        let verdict = audit(&instance, "or-tools", &json[..], &relaxed()).unwrap();
        assert_eq!((verdict.legal, verdict.steps, verdict.optimum), (true, 3, Some(1.into())));
        assert_eq!(verdict.violation.unwrap().rule, Rule::Infeasibility);
    }
}
