//! Everything that decides an instance, but for the seed.

use super::layout::Layout;
use super::{Model, Modifier, Shape, model};
use crate::error::{Error, Result};
use crate::instance::{Graph, Instance, Weights};
use crate::number::{Decimal, Int, MAX_DIGITS, bits, magnitude, power_of_ten};
use crate::random::Random;

/// The most memory that one instance may take, in GiB.
const MAX_GIB: u32 = 8;

#[derive(Clone, Debug)]
pub(crate) struct Recipe {
    pub(crate) rows: usize,
    pub(crate) cols: usize,
    pub(crate) shape: Shape,
    pub(crate) model: Model,
    pub(crate) modifiers: Vec<Modifier>,
    /// The paper's d.
    pub(crate) density: f64,
    /// The paper's normalized dispersion radius.
    pub(crate) radius: f64,
    /// The edges of a row, or the width of a band, a layer or a block.
    pub(crate) degree: usize,
    /// The paper's p: the share of low weights.
    pub(crate) low: f64,
    /// The model's range, in units of `10^-places`. Zeros and signs are applied after it.
    pub(crate) min: Int,
    pub(crate) max: Int,
    pub(crate) places: u32,
}

impl Recipe {
    /// A complete graph with the paper's uniform weights.
    pub(crate) fn new(rows: usize, cols: usize) -> Self {
        Self {
            rows,
            cols,
            shape: Shape::Complete,
            model: Model::Uniform,
            modifiers: Vec::new(),
            density: 0.5,
            radius: 0.5,
            degree: 10,
            low: 0.5,
            min: Int::ONE,
            max: 100_000.into(),
            places: 0,
        }
    }

    pub(crate) fn instance(&self, seed: u64) -> Result<Instance> {
        self.validate()?;
        let (graph, weights) = self.draw(&mut Random::new(seed, 0));
        Ok(assemble(graph, weights, self.places))
    }

    /// The same as [`Self::instance`] if that is feasible. An infeasible draw costs no weights.
    pub(crate) fn feasible_instance(&self, seed: u64, feasible: impl Fn(&Graph) -> bool) -> Result<Option<Instance>> {
        self.validate()?;
        let random = &mut Random::new(seed, 0);
        Ok(Layout::draw(self, true, random).filter(|layout| feasible(&layout.graph)).map(|layout| {
            let weights = model::weights(self, &layout, random);
            assemble(layout.graph, weights, self.places)
        }))
    }

    /// The recipe must be valid.
    pub(super) fn draw(&self, random: &mut Random) -> (Graph, Weights) {
        let layout = Layout::draw(self, false, random).expect("only a hopeful draw gives up");
        let weights = model::weights(self, &layout, random);
        (layout.graph, weights)
    }

    pub(super) fn has(&self, modifier: Modifier) -> bool {
        self.modifiers.contains(&modifier)
    }

    pub(super) fn nearest_zero(&self) -> Int {
        Int::ZERO.clamp(self.min.clone(), self.max.clone())
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::invalid(cause));
        for (name, value) in [("density", self.density), ("radius", self.radius), ("share of low weights", self.low)] {
            if !(0.0..=1.0).contains(&value) {
                return refuse(format!("the {name} must lie between 0 and 1, not {value}"));
            }
        }
        if self.degree == 0 {
            return refuse("the degree must be at least 1".into());
        }
        if self.places as usize >= MAX_DIGITS || !fits_a_file(&self.min) || !fits_a_file(&self.max) {
            return refuse(format!("the weights would have more than {MAX_DIGITS} digits, which no reader takes"));
        }
        if self.min > self.max {
            let [min, max] = [&self.min, &self.max].map(|end| Decimal::new(end.clone(), self.places));
            return refuse(format!("the least weight, {min}, is above the greatest, {max}"));
        }
        if self.has(Modifier::BarelyInfeasible) {
            if let Some(other) = [Modifier::Planted, Modifier::BarelyFeasible].into_iter().find(|&one| self.has(one)) {
                return refuse(format!("no instance is both barely-infeasible and {}", other.name()));
            }
            if self.rows.min(self.cols) == 0 {
                return refuse("an instance with an empty side cannot be barely-infeasible".into());
            }
        }
        let gib = self.bytes() / f64::from(1 << 30);
        if gib > f64::from(MAX_GIB) {
            let Self { rows, cols, .. } = self;
            return refuse(format!(
                "a {rows}x{cols} instance would take {gib:.1} GiB, past the limit of {MAX_GIB} GiB"
            ));
        }
        Ok(())
    }

    /// Roughly the memory that drawing takes. The limit on it keeps each side below `MAX_SIDE` too.
    #[expect(clippy::cast_precision_loss, reason = "an estimate")]
    fn bytes(&self) -> f64 {
        let (rows, cols) = (self.rows as f64, self.cols as f64);
        let degree = match self.shape {
            Shape::Complete | Shape::Triangular => cols,
            Shape::ErdosRenyi | Shape::DispersedDegree => self.density * cols,
            Shape::Sparse | Shape::Band | Shape::Blocks => cols.min(self.degree as f64),
            Shape::Layered => cols.min(2.0 * self.degree as f64),
            Shape::Chain => 2.0,
        };
        let weight = match bits(&self.min).max(bits(&self.max)) {
            0..32 => 4.0,
            32..64 => 8.0,
            wide => 24.0 + wide as f64 / 8.0,
        };
        let tile = if self.model == Model::Repeats { (rows.sqrt() + 1.0) * cols * (24.0 + weight) } else { 0.0 };
        rows * degree * (4.0 + weight) + (rows + cols) * (64.0 + 2.0 * weight) + tile
    }
}

fn fits_a_file(units: &Int) -> bool {
    // Three bits are less than a digit, which spares nearly every call the power.
    bits(units) <= 3 * MAX_DIGITS || u32::try_from(MAX_DIGITS).is_ok_and(|most| magnitude(units) < power_of_ten(most))
}

/// The instance whose weights are `weights / 10^places`, in the fewest places that write them.
pub(super) fn assemble(graph: Graph, weights: Weights, places: u32) -> Instance {
    let mut needed = 0;
    let mut each = weights.iter();
    while needed < places
        && let Some(units) = each.next()
    {
        needed = needed.max(Decimal::new(units, places).places());
    }
    drop(each);
    if needed == places {
        return Instance::from_parts(graph, weights, places);
    }
    let spare = power_of_ten(places - needed);
    Instance::from_parts(graph, weights.iter().map(|units| units / &spare).collect(), needed)
}
