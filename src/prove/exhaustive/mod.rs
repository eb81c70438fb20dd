//! The exhaustive proof: every run on every small instance.

pub(super) mod matrices;
pub(super) mod search;
#[cfg(test)]
mod tests;

use rayon::iter::{ParallelBridge, ParallelIterator};

use self::matrices::Matrices;
use super::Job;
use super::record::{Shape, Stopped};
use crate::error::Result;
use crate::instance::{Instance, hopcroft_karp};

/// Searches the job's share of the matrices of one shape. `unit` numbers the classes across shapes.
pub(super) fn prove(job: &Job, (rows, cols): (usize, usize), unit: &mut u64) -> Result<Shape> {
    let matrices = Matrices::new(rows, cols, job.plan.cells.len(), job.plan.symmetry);
    let nothing = || Shape { rows, cols, ..Shape::default() };
    let in_time = matrices.candidates().take_while(|_| job.has_time());
    let classes = in_time.filter_map(|matrix| Some((matrix, matrices.class_size(&matrix)?)));
    let own = classes.filter_map(|(matrix, size)| {
        *unit += 1;
        job.shard.owns(*unit - 1).then_some((*unit - 1, matrix, size))
    });
    let searched = own.par_bridge().map(|(unit, matrix, size)| {
        let mut shape = nothing();
        let cells = matrices.spell(&matrix, &job.plan.cells);
        let instance = Instance::with_missing(cells.clone())?;
        let is_feasible = hopcroft_karp::hall_violator(instance.graph()).is_none();
        let mut is_proved = true;
        for alpha in job.plan.alphas_of((rows, cols)).iter().filter(|_| is_feasible) {
            let explored =
                search::with_arena(&instance, alpha, job.plan.max_states, job.clock, |arena| job.cast.explore(arena))?;
            shape.effort.add(&explored.effort);
            if let Some(stopped) = explored.stopped {
                let mut case = format!("{} with alpha = {alpha}", serde_json::json!(cells));
                if matches!(stopped, Stopped::Broken(_)) && !explored.path.is_empty() {
                    let steps: Vec<String> = explored.path.iter().map(|(u, v)| format!("u{u}->v{v}")).collect();
                    case = format!("{case}, on the steps {}", steps.join(" "));
                }
                job.findings().note(unit, case, stopped);
                is_proved = false;
            }
        }
        if is_proved {
            *if is_feasible { &mut shape.instances } else { &mut shape.infeasible } = size;
        }
        (job.progress)(size);
        Ok(shape)
    });
    searched.try_reduce(nothing, |mut sum, shape| {
        sum.add(&shape);
        Ok(sum)
    })
}
