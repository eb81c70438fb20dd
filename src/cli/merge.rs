//! `lapcheck merge`.

use std::path::{Path, PathBuf};

use super::console::Exit;
use super::{experiment, fuzz, prove};
use crate::error::{Error, Place, Result};

/// Join the shards of a fuzz campaign, a proof or an experiment
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  lapcheck merge shards/* --out whole")]
pub(super) struct Args {
    /// The --out folders of the shards
    #[arg(required = true)]
    dirs: Vec<PathBuf>,
    /// Where the joined result goes
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// A command that can be sharded.
struct Campaign {
    command: &'static str,
    is_in: fn(&Path) -> bool,
    merge: fn(&[PathBuf], &Path, bool) -> Result<Exit>,
}

const CAMPAIGNS: &[Campaign] = &[
    Campaign { command: "fuzz", is_in: fuzz::is_shard, merge: fuzz::merge },
    Campaign { command: "prove", is_in: prove::is_shard, merge: prove::merge },
    Campaign { command: "experiment", is_in: crate::experiment::is_in, merge: experiment::merge },
];

fn campaign_in(dir: &Path) -> Result<&'static Campaign> {
    std::fs::read_dir(dir).map_err(|source| Error::io(dir.display(), source))?;
    let found: Vec<&Campaign> = CAMPAIGNS.iter().filter(|campaign| (campaign.is_in)(dir)).collect();
    let cause = match found[..] {
        [campaign] => return Ok(campaign),
        [] => "this folder holds no shard of fuzz, prove or experiment".into(),
        [one, other, ..] => format!("this folder holds shards of both {} and {}", one.command, other.command),
    };
    Err(Error::input(Place::file(dir.display()), cause))
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let campaign = campaign_in(&args.dirs[0])?;
    for dir in &args.dirs[1..] {
        let other = campaign_in(dir)?.command;
        if other != campaign.command {
            let cause =
                format!("this is a shard of {other}, but {} is one of {}", args.dirs[0].display(), campaign.command);
            return Err(Error::input(Place::file(dir.display()), cause));
        }
    }
    (campaign.merge)(&args.dirs, &args.out, args.json)
}
