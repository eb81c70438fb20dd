//! Which instances an experiment runs, and in what order.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, excerpt};
use crate::generate::{Model, Recipe, Shape};
use crate::number::Decimal;
use crate::random::Random;
use crate::shard::Shard;
use crate::solver::Algorithm;

/// The most instances in one experiment. The paper's has 10,080.
const MAX_INSTANCES: usize = 1_000_000;

/// A decimal of at most six places. Unlike a float it sorts, and reads back as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Millionths(pub(crate) u64);

impl Millionths {
    pub(crate) const fn tenths(count: u64) -> Self {
        Self(count * 100_000)
    }

    #[expect(clippy::cast_precision_loss, reason = "a share has six digits")]
    fn to_f64(self) -> f64 {
        self.0 as f64 / 1e6
    }
}

impl FromStr for Millionths {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let value: Decimal = text.parse()?;
        let count = (value.places() <= 6).then(|| value.units_at(6)).and_then(|count| u64::try_from(count).ok());
        count.filter(|&count| count <= 1_000_000_000_000_000).map(Self).ok_or_else(|| {
            Error::invalid(format!("{} is not a number from 0 to 1e9 with at most six decimal places", excerpt(text)))
        })
    }
}

impl fmt::Display for Millionths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Decimal::new(self.0.into(), 6).fmt(f)
    }
}

crate::words::serde_as_text!(Millionths, and back);

/// The paper's s, the smaller side, in terms of n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shorter {
    /// The logarithm of n to base 2, rounded up
    Log,
    /// The square root of n, to the nearest integer
    Sqrt,
    /// n itself
    N,
}

impl Shorter {
    pub(crate) fn of(self, n: usize) -> usize {
        match self {
            Self::Log => (usize::BITS - n.saturating_sub(1).leading_zeros()) as usize,
            Self::Sqrt => n.saturating_mul(4).isqrt().div_ceil(2),
            Self::N => n,
        }
    }
}

impl fmt::Display for Shorter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Log => "log n",
            Self::Sqrt => "sqrt n",
            Self::N => "n",
        })
    }
}

/// One choice of every parameter. The instance has n rows and s columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub(crate) n: usize,
    pub(crate) side: Shorter,
    pub(crate) graph: Shape,
    pub(crate) density: Millionths,
    pub(crate) radius: Option<Millionths>,
    pub(crate) weights: Model,
    pub(crate) low: Option<Millionths>,
}

impl Cell {
    pub(super) fn recipe(&self) -> Recipe {
        Recipe {
            shape: self.graph,
            model: self.weights,
            density: self.density.to_f64(),
            radius: self.radius.map_or(0.0, Millionths::to_f64),
            low: self.low.map_or(0.0, Millionths::to_f64),
            ..Recipe::new(self.n, self.side.of(self.n))
        }
    }

    /// A guess at an instance's time, in no unit: a process, and a little more than its edges.
    #[expect(clippy::cast_precision_loss, reason = "an estimate")]
    pub(super) fn effort(&self) -> f64 {
        let s = self.side.of(self.n) as f64;
        1e5 + self.n as f64 * (s * self.density.to_f64() + 4.0) * s.powf(0.25)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{} {} d={}", self.n, self.side.of(self.n), self.graph.name(), self.density)?;
        self.radius.iter().try_for_each(|radius| write!(f, " r={radius}"))?;
        write!(f, " {}", self.weights.name())?;
        self.low.iter().try_for_each(|low| write!(f, " p={low}"))
    }
}

/// One instance of a cell, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Task {
    #[serde(flatten)]
    pub(crate) cell: Cell,
    pub(crate) instance: u32,
}

impl Task {
    /// The seed of the first draw; each redraw adds 1. It does not depend on the rest of the grid,
    /// and has 48 bits so that any spreadsheet keeps it.
    pub(super) fn first_seed(&self, seed: u64) -> u64 {
        let name = format!("{} #{}", self.cell, self.instance);
        name.bytes().fold(seed, |key, byte| Random::new(key, byte.into()).word()) >> 16
    }
}

/// Every parameter of an experiment. Each field is named after its flag.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExperimentPlan {
    pub(crate) sizes: Vec<usize>,
    pub(crate) sides: Vec<Shorter>,
    pub(crate) graphs: Vec<Shape>,
    pub(crate) densities: Vec<Millionths>,
    pub(crate) radii: Vec<Millionths>,
    pub(crate) weights: Vec<Model>,
    pub(crate) lows: Vec<Millionths>,
    pub(crate) instances: u32,
    /// Sizes above this get one instance of each cell with uniform weights, and no other.
    pub(crate) thin_above: Option<usize>,
    pub(crate) solvers: Vec<String>,
    /// Seconds for each solve.
    pub(crate) time_limit: Millionths,
    pub(crate) seed: u64,
}

impl ExperimentPlan {
    pub(crate) const GRAPHS: &[Shape] = &[Shape::ErdosRenyi, Shape::DispersedDegree];
    pub(crate) const WEIGHTS: &[Model] = &[Model::Uniform, Model::UniformLowHigh, Model::LowOrHigh];
    /// The paper's three, and then the two that it did not measure.
    pub(crate) const SOLVERS: &[&str] = &["auction", "hungarian", "flow-assign", "goldberg-kennedy", "tuned"];

    /// Section 5.2 of the paper.
    pub(crate) fn paper() -> Self {
        Self {
            sizes: vec![1000, 2000, 4000, 8000],
            sides: vec![Shorter::Log, Shorter::Sqrt, Shorter::N],
            graphs: Self::GRAPHS.into(),
            densities: [1, 5, 10].map(Millionths::tenths).into(),
            radii: [1, 5, 10].map(Millionths::tenths).into(),
            weights: Self::WEIGHTS.into(),
            lows: [1, 5, 9].map(Millionths::tenths).into(),
            instances: 10,
            thin_above: None,
            solvers: Self::SOLVERS.iter().map(|&name| name.into()).collect(),
            time_limit: Millionths::tenths(1200),
            seed: 1,
        }
    }

    pub(crate) fn quick() -> Self {
        Self { sizes: vec![100, 200, 400], instances: 2, ..Self::paper() }
    }

    pub(super) fn validate(&self) -> Result<()> {
        if let Some(n) = self.sizes.iter().find(|&&n| n < 2) {
            return Err(Error::invalid(format!("a size must be at least 2, not {n}")));
        }
        if self.time_limit.0 == 0 {
            return Err(Error::invalid("the time limit must be above 0"));
        }
        if self.densities.contains(&Millionths(0)) {
            return Err(Error::invalid("no graph of density 0 is feasible"));
        }
        self.solvers.iter().try_for_each(|name| name.parse::<Algorithm>().map(drop))?;
        let mut total = 0;
        for cell in self.cells() {
            cell.recipe().validate()?;
            total += self.instances_of(&cell).max(1) as usize;
            if total > MAX_INSTANCES {
                return Err(Error::invalid(format!("the grid has more than {MAX_INSTANCES} instances")));
            }
        }
        if self.cells().all(|cell| self.instances_of(&cell) == 0) {
            return Err(Error::invalid("the grid has no instance; see --instances, --weights and --thin-above"));
        }
        Ok(())
    }

    fn cells(&self) -> impl Iterator<Item = Cell> {
        /// A parameter's values where it applies, and otherwise one absent value.
        fn values(applies: bool, list: &[Millionths]) -> Vec<Option<Millionths>> {
            if applies { list.iter().copied().map(Some).collect() } else { vec![None] }
        }
        fn cross<A: Copy, B: Copy, I: IntoIterator<Item = B>>(
            firsts: impl Iterator<Item = A>,
            seconds: impl Fn(A) -> I,
        ) -> impl Iterator<Item = (A, B)> {
            firsts.flat_map(move |first| seconds(first).into_iter().map(move |second| (first, second)))
        }
        let graphs =
            || cross(self.graphs.iter().copied(), |graph| values(graph == Shape::DispersedDegree, &self.radii));
        let weights = || cross(self.weights.iter().copied(), |model| values(model != Model::Uniform, &self.lows));
        let shapes = cross(cross(self.sizes.iter(), |_| &self.sides), |_| &self.densities);
        cross(cross(shapes, move |_| graphs()), move |_| weights()).map(
            |((((&n, &side), &density), (graph, radius)), (weights, low))| Cell {
                n,
                side,
                graph,
                density,
                radius,
                weights,
                low,
            },
        )
    }

    pub(super) fn thins(&self, cell: &Cell) -> bool {
        self.thin_above.is_some_and(|most| cell.n > most)
    }

    fn instances_of(&self, cell: &Cell) -> u32 {
        if self.thins(cell) { self.instances.min(u32::from(cell.weights == Model::Uniform)) } else { self.instances }
    }

    /// A shard's instances. Every cell gets its first before any gets its second, and the cells
    /// come in random order, so that a drift in the machine's speed favours no parameter.
    pub(super) fn tasks(&self, shard: Shard) -> Vec<Task> {
        let each = |cell| (0..self.instances_of(&cell)).map(move |instance| Task { cell, instance });
        let mut tasks: Vec<Task> = self.cells().flat_map(each).collect();
        Random::new(self.seed, 0).shuffle(&mut tasks);
        tasks.sort_by_key(|task| task.instance);
        tasks.into_iter().zip(0..).filter_map(|(task, unit)| shard.owns(unit).then_some(task)).collect()
    }
}
