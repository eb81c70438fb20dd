//! Replaying a saved finding under the conditions in which it was found.

use std::path::Path;

use super::args::Args;
use super::signals::INTERRUPT;
use super::target::Words;
use crate::cli::console::{note, parse_words};
use crate::error::{Error, Place, Result};
use crate::fuzz::outside::{Outside, Program};
use crate::fuzz::setup::Setup;
use crate::fuzz::store;
use crate::instance::Instance;

/// The flags that decide a verdict, in the order in which they are taken up. None of them names anything to run.
const CONDITIONS: &str = "maximize dtype layout precision tolerance relaxed returns limit-keyword cost-limit partial timeout alpha order seed";

/// The setup of the arguments `given`, with each condition of the finding saved as `path` that they leave open and that suits
/// their solver. The rules of the flags decide what suits: `--dtype` needs a Python function, for example.
pub(super) fn with_conditions_of(path: &Path, instance: &Instance, given: &Args) -> Result<Setup> {
    let damaged = |error| Error::input(Place::file(path.display()), format!("this finding is damaged: {error}"));
    let mut stored: Args = parse_words(&store::finding_flags(path)?).map_err(damaged)?;
    let (mut args, mut taken) = (given.clone(), Words::default());
    // The sense and the size of the matching are what one solver promised, and another may never have heard of them.
    let is_other = given.target.is_outside() && !given.target.is_same_solver(&stored.target);
    for flag in CONDITIONS.split(' ') {
        let is_unsuited = match flag {
            "maximize" => is_other && !given.target.is_told_to_maximize(),
            "partial" => is_other,
            "cost-limit" => is_other && !given.target.can_be_told_a_limit(),
            // The built-in solvers all run on each case, so their time does not compare with one solver's.
            "timeout" => stored.target.is_outside() != args.target.is_outside(),
            "seed" => args.target.is_outside(),
            // A peer's form is known.
            "returns" => args.target.has_peer(),
            _ => false,
        };
        // A solver that minimises gets the weights negated, and so the limit too.
        if flag == "cost-limit" && instance.maximizes() && !args.input.maximize && args.target.is_outside() {
            stored.target.cost_limit = stored.target.cost_limit().map(|limit| -limit);
        }
        // What the stored dtype or peer implies does not hold for another dtype.
        let implied = || stored.target.implied().find(flag).filter(|_| given.target.dtype.is_none());
        let Some(word) = stored.words().find(flag).or_else(implied).filter(|_| !is_unsuited) else { continue };
        let mut words = args.words();
        if words.find(flag).is_some() || args.target.implied().0.contains(&word) {
            continue;
        }
        words.0.push(word.clone());
        if let Some(wider) = parse_words::<Args>(&words.spelled()).ok().filter(|wider| wider.setup(&INTERRUPT).is_ok())
        {
            args = Args { files: args.files, ..wider };
            taken.0.push(word);
        }
    }
    let is_others_limit = is_other && taken.find("cost-limit").is_some();
    if !taken.0.is_empty() {
        note(format_args!("note: taken from {}: {}", path.display(), taken.spelled().join(" ")));
    }
    let mut setup = args.setup(&INTERRUPT)?;
    if let Some(Outside { program: Program::Python(function), .. }) = &mut setup.outside {
        function.must_be_told_limit = is_others_limit;
    }
    Ok(setup)
}
