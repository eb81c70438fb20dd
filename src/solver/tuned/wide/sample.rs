//! What a few of a square's weights say about how to begin.

use super::view::{Buffers, View};
use crate::number::{Exact, split};

/// With more distinct choices than this for each person, paths grow long.
const FEW: u64 = 24;

pub(super) struct Sample {
    /// `2^cap` covers the sampled reduced costs, but for those that dwarf the rest, as a stand-in for a
    /// forbidden pair does. `None` if all are 0.
    pub(super) cap: Option<u32>,
    /// Nearly all weights are one value, or they spread over many magnitudes. The first round would
    /// then see mostly ties, and paths are often short.
    pub(super) is_lopsided: bool,
}

impl Sample {
    pub(super) fn of(view: &View) -> Self {
        let (zeros, mut buffers) = (vec![0.0; view.objects], Buffers::default());
        let (samples, mut weights, mut gaps) = (view.persons.isqrt(), Vec::new(), Vec::new());
        for person in (0..view.persons).step_by(2 * samples) {
            let row = view.row(person, &zeros, &mut buffers);
            let (least, stride) = (row.least(), row.weights.len().div_ceil(samples));
            let sample = row.weights.iter().skip(person % stride).step_by(stride);
            weights.extend(sample.clone());
            gaps.extend(sample.map(|weight| (weight - least).min(f64::MAX)).filter(|&gap| gap > 0.0));
        }
        let Some(greatest) = gaps.iter().copied().reduce(f64::max) else {
            return Self { cap: None, is_lopsided: true };
        };
        let median = quantile(&mut weights, 2);
        let others = weights.iter().filter(|weight| weight.total_cmp(&median).is_ne()).count();
        let others_in_a_row = view.edges() / view.persons as u64 * others as u64 / weights.len() as u64;
        let low = quantile(&mut gaps, 8);
        let (units, exponent) = split(greatest.min(low * 256.0));
        Self {
            cap: Some((units.bit_len().cast_signed() + exponent + view.bits.cast_signed()).max(1).unsigned_abs()),
            is_lopsided: (others < weights.len() / 16 && others_in_a_row < FEW) || quantile(&mut gaps, 3) > low * 1e6,
        }
    }
}

/// The value with one part in so many below it.
fn quantile(values: &mut [f64], parts: usize) -> f64 {
    *values.select_nth_unstable_by(values.len() / parts, f64::total_cmp).1
}
