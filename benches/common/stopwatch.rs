//! The Rust side of `compare.py`: times one job, by the rule that the peers get.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use lapcheck::format::{self, ReadOptions};
use lapcheck::fuzz::Campaign;
use lapcheck::{Algorithm, Answer, Decimal, Instance, Options, check_solution, solve_unchecked};
use pathfinding::prelude::{Matrix, kuhn_munkres_min};
use serde_json::json;

/// The arguments are `JOB SECONDS INPUT...`. Prints the time for one input, and any costs.
///
/// | Job | Times | Inputs |
/// |---|---|---|
/// | a number | `tuned` on so many threads | files |
/// | `pathfinding` | that crate's solver | files |
/// | `floor` | one pass over as many weights | files |
/// | `read` | reading | files |
/// | `fuzz` | one case of a campaign against pathfinding | the greatest size and weight |
pub fn run(arguments: &[String]) -> Result<(), Box<dyn Error>> {
    let [job, budget, inputs @ ..] = arguments else { return Err("expected JOB SECONDS INPUT...".into()) };
    let budget: f64 = budget.parse()?;
    let read = |file: &String| format::read_file(file, &ReadOptions::default()).map(|loaded| loaded.instance);
    let files = if job == "fuzz" { &[] } else { inputs };
    let instances = files.iter().map(read).collect::<Result<Vec<_>, _>>()?;
    let (seconds, costs): (f64, Vec<Option<Decimal>>) = match job.as_str() {
        "read" => (best_pass(budget, files, read).0, Vec::new()),
        "fuzz" => (fuzz(budget, inputs)?, Vec::new()),
        "pathfinding" => {
            let matrices: Vec<_> = instances.iter().map(matrix).collect();
            best_pass(budget, &matrices, |matrix| Some(kuhn_munkres_min(matrix).0.into()))
        }
        "floor" => {
            let weights: Vec<Vec<i32>> =
                instances.iter().map(|instance| (0..).take(instance.edge_count()).collect()).collect();
            (best_pass(budget, &weights, |weights| one_pass(weights)).0, Vec::new())
        }
        threads => {
            let mut options = Options::default();
            options.threads = threads.parse()?;
            let (seconds, solutions) =
                best_pass(budget, &instances, |instance| solve_unchecked(instance, Algorithm::Tuned, &options));
            let mut costs = Vec::new();
            for (instance, solution) in instances.iter().zip(solutions) {
                let solution = solution?;
                check_solution(instance, &solution).map_err(|flaw| flaw.to_string())?;
                costs.push(solution.cost);
            }
            (seconds, costs)
        }
    };
    println!("{}", json!({"seconds": seconds, "costs": costs}));
    Ok(())
}

fn fuzz(budget: f64, inputs: &[String]) -> Result<f64, Box<dyn Error>> {
    const CASES: u32 = 20_000;
    let [size, weight] = inputs else { return Err("expected SIZE WEIGHT".into()) };
    let (mut campaign, weight) = (Campaign::default(), weight.parse::<i64>()?);
    (campaign.cases, campaign.domain.complete, campaign.domain.max_size) = (CASES.into(), true, size.parse()?);
    (campaign.domain.min_weight, campaign.domain.max_weight) = ((-weight).into(), weight.into());
    let solver = |instance: &Instance| {
        let (pairs, tall) =
            (kuhn_munkres_min(&matrix(instance)).1.into_iter().enumerate(), instance.rows() > instance.cols());
        Answer::pairs(pairs.map(|(person, object)| if tall { (object, person) } else { (person, object) }))
    };
    let (seconds, held) =
        best_pass(budget, &[campaign], |campaign| campaign.run(solver).is_ok_and(|report| report.holds()));
    if held == [true] { Ok(seconds / f64::from(CASES)) } else { Err("the campaign did not pass".into()) }
}

/// The mean time in the quickest pass over the inputs, of as many as start within the budget.
#[expect(clippy::cast_precision_loss, reason = "there are few inputs")]
fn best_pass<I, O>(budget: f64, inputs: &[I], solve: impl Fn(&I) -> O) -> (f64, Vec<O>) {
    println!("ready");
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let outputs: Vec<O> = inputs.iter().map(|input| black_box(solve(black_box(input)))).collect();
        best = best.min(start.elapsed().as_secs_f64());
        if began.elapsed().as_secs_f64() >= budget {
            return (best / inputs.len() as f64, outputs);
        }
    }
}

/// Reads one weight in each cache line, so that only the memory is timed.
fn one_pass(weights: &[i32]) -> i32 {
    weights.iter().step_by(16).fold(0, |all, weight| all ^ weight)
}

/// pathfinding takes a complete matrix with no more rows than columns.
fn matrix(instance: &Instance) -> Matrix<i64> {
    let weights = instance.edges().map(|(_, _, weight)| weight.to_i64().expect("the weights are small integers"));
    let matrix =
        Matrix::from_vec(instance.rows(), instance.cols(), weights.collect()).expect("the instance is complete");
    if matrix.rows > matrix.columns { matrix.transposed() } else { matrix }
}
