//! `lapcheck generate`.

use std::path::{Path, PathBuf};

use clap::builder::TypedValueParser;

use super::choices::among;
use super::console::{Exit, stream};
use crate::error::{Error, Result};
use crate::files::write_whole;
use crate::format::{self, Format};
use crate::generate::{Model, Modifier, Recipe, Shape};
use crate::number::{Decimal, MAX_DIGITS};

/// Write a seeded instance: a graph shape, a weight model and any modifiers
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:\n  lapcheck generate --rows 100 --seed 7 --out costs.csv\n  \
    lapcheck generate --rows 1000000 --graph sparse --with planted --format dimacs")]
pub(super) struct Args {
    /// The number of persons
    #[arg(long, value_name = "N", default_value = "10")]
    rows: usize,
    /// The number of objects [default: as many as rows]
    #[arg(long, value_name = "N")]
    cols: Option<usize>,
    /// The seed; it gives the same instance on every platform
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,
    /// Which pairs are edges
    #[arg(long, value_name = "NAME", default_value = "complete")]
    graph: Shape,
    /// What the edges weigh
    #[arg(long, value_name = "NAME", default_value = "uniform")]
    weights: Model,
    /// Modifiers, with commas between them
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    with: Vec<Modifier>,
    /// The chance of an edge, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    density: Option<f64>,
    /// The normalized dispersion radius, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    radius: Option<f64>,
    /// The edges of a row, or the width of a band, a layer or a block [default: 10]
    #[arg(long, value_name = "N")]
    degree: Option<usize>,
    /// The portion of low weights, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    low: Option<f64>,
    /// The least weight, before zeros and signs [default: 1, or 0 for machol-wien]
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    min_weight: Option<Decimal>,
    /// The greatest weight [default: 100000, or what leaves machol-wien unstretched]
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    max_weight: Option<Decimal>,
    /// The decimal places of the weights [default: those of the two bounds]
    #[arg(long, value_name = "N")]
    places: Option<u32>,
    /// Make the greatest total the goal
    #[arg(long)]
    maximize: bool,
    /// The format [default: what the ending of --out names, or json]
    #[arg(long, value_name = "NAME", value_parser = writable())]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// The file to write, or - for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    out: PathBuf,
}

fn writable() -> impl TypedValueParser<Value = Format> {
    among(Format::ALL.iter().filter(|&&format| format != Format::Xlsx), Format::name)
}

impl Args {
    fn recipe(&self) -> Result<Recipe> {
        self.refuse_idle_flags()?;
        let usual = Recipe::new(self.rows, self.cols.unwrap_or(self.rows));
        let products = self.weights == Model::MacholWien;
        let min = self.min_weight.clone().unwrap_or_else(|| u8::from(!products).into());
        let max = self.max_weight.clone().unwrap_or_else(|| {
            let top = usual.rows.saturating_sub(1) as u128 * usual.cols.saturating_sub(1) as u128;
            if products { &min + &top.into() } else { Decimal::new(usual.max.clone(), 0) }
        });
        let needed = min.places().max(max.places());
        let places = self.places.unwrap_or(needed);
        if places < needed || places as usize >= MAX_DIGITS {
            let cause = format!("--places must be at least {needed}, for the bounds, and below {MAX_DIGITS}");
            return Err(Error::invalid(cause));
        }
        Ok(Recipe {
            shape: self.graph,
            model: self.weights,
            modifiers: self.with.clone(),
            density: self.density.unwrap_or(usual.density),
            radius: self.radius.unwrap_or(usual.radius),
            degree: self.degree.unwrap_or(usual.degree),
            low: self.low.unwrap_or(usual.low),
            min: min.units_at(places),
            max: max.units_at(places),
            places,
            ..usual
        })
    }

    /// `--density 0.1` alone must not give a complete graph in silence.
    fn refuse_idle_flags(&self) -> Result<()> {
        use Shape::{Band, Blocks, DispersedDegree, ErdosRenyi, Layered, Sparse};
        let graphs = |users: &[Shape]| ("graph", self.graph.name(), users.iter().map(|shape| shape.name()).collect());
        let lows = [Model::UniformLowHigh, Model::LowOrHigh, Model::BigM].map(Model::name).to_vec();
        for (flag, given, (kind, chosen, users)) in [
            ("density", self.density.is_some(), graphs(&[ErdosRenyi, DispersedDegree, Layered, Blocks])),
            ("radius", self.radius.is_some(), graphs(&[DispersedDegree])),
            ("degree", self.degree.is_some(), graphs(&[Sparse, Band, Layered, Blocks])),
            ("low", self.low.is_some(), ("weights", self.weights.name(), lows)),
        ] {
            if given && !users.contains(&chosen) {
                let users = users.join(", ");
                return Err(Error::invalid(format!("--{flag} does nothing for --{kind} {chosen}; it is for {users}")));
            }
        }
        Ok(())
    }

    fn format(&self) -> Result<Format> {
        let ending = self.out.extension().map(|ending| ending.to_string_lossy().to_ascii_lowercase());
        match (self.format.or(self.json.then_some(Format::Json)), ending.as_deref()) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Json),
            (None, Some("asn")) => Ok(Format::Dimacs),
            (None, Some(ending)) => ending.parse().map_err(|_| {
                Error::invalid(format!("the ending of {} names no format; give --format", self.out.display()))
            }),
        }
    }
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    let format = args.format()?;
    let instance = args.recipe()?.instance(args.seed)?.maximize(args.maximize);
    let write = |output: &mut dyn std::io::Write| format::write(&instance, format, output);
    if args.out == Path::new("-") { stream(write) } else { write_whole(&args.out, write) }.map(|()| Exit::Holds)
}
