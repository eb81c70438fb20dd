//! A list of integer weights, stored in the narrowest type that holds them all, or as floats.

use super::Floats;
use crate::number::{Exact, Int, magnitude};

/// One integer for each edge of a graph, in the graph's order.
#[derive(Clone, Debug)]
pub(crate) enum Weights {
    I32(Vec<i32>),
    I64(Vec<i64>),
    Big(Vec<Int>),
    F32(Floats<f32>),
    F64(Floats<f64>),
}

/// Evaluates `$body` on the stored vector, whatever its type.
macro_rules! each_width {
    ($weights:expr, $list:ident => $body:expr) => {
        match $weights {
            Weights::I32($list) => $body,
            Weights::I64($list) => $body,
            Weights::Big($list) => $body,
            Weights::F32(Floats { cells: $list, .. }) => $body,
            Weights::F64(Floats { cells: $list, .. }) => $body,
        }
    };
}

/// Weights of the same type, from the vector that `$body` makes of the stored one.
macro_rules! rearranged {
    ($weights:expr, $list:ident => $body:expr) => {
        match $weights {
            Weights::I32($list) => Weights::I32($body),
            Weights::I64($list) => Weights::I64($body),
            Weights::Big($list) => Weights::Big($body),
            Weights::F32(floats @ Floats { cells: $list, .. }) => floats.rearranged($body),
            Weights::F64(floats @ Floats { cells: $list, .. }) => floats.rearranged($body),
        }
    };
}

impl Weights {
    pub(crate) fn len(&self) -> usize {
        each_width!(self, list => list.len())
    }

    /// One weight, in a type that the caller has chosen to hold it.
    #[inline]
    pub(crate) fn at<N: Exact>(&self, edge: usize) -> N {
        match self {
            Self::I32(list) => i64::from(list[edge]).into(),
            Self::I64(list) => list[edge].into(),
            Self::Big(list) => N::from_int(&list[edge]),
            Self::F32(floats) => floats.units(floats.cells[edge].into()),
            Self::F64(floats) => floats.units(floats.cells[edge]),
        }
    }

    /// Every weight times `factor`, in a type that the caller has chosen to hold the products.
    pub(crate) fn scaled<N: Exact>(&self, factor: &N) -> Vec<N> {
        (0..self.len()).map(|edge| self.at::<N>(edge).times(factor)).collect()
    }

    /// Every weight times a positive `factor`.
    pub(crate) fn times(&self, factor: &Int) -> Self {
        let widest = (self.largest() + Int::ONE) * factor;
        match (self, i32::try_from(factor)) {
            (Self::I32(list), Ok(factor)) if i32::try_from(&widest).is_ok() => {
                Self::I32(list.iter().map(|weight| weight * factor).collect())
            }
            _ if i64::try_from(&widest).is_ok() => Self::I64(self.scaled(&i64::from_int(factor))),
            _ => Self::Big(self.scaled(factor)),
        }
    }

    /// The paper's W: the largest magnitude, or 0 with no edges. One pass.
    pub(crate) fn largest(&self) -> Int {
        match self {
            Self::I32(list) => list.iter().map(|w| w.unsigned_abs()).max().map(Int::from),
            Self::I64(list) => list.iter().map(|w| w.unsigned_abs()).max().map(Int::from),
            Self::Big(list) => list.iter().map(magnitude).max(),
            Self::F32(floats) => Some(floats.largest()),
            Self::F64(floats) => Some(floats.largest()),
        }
        .unwrap_or_default()
    }

    /// Appends a weight, widening the list if it must.
    #[inline]
    pub(crate) fn push(&mut self, weight: i64) {
        match self {
            Self::I32(list) => {
                if let Ok(narrow) = i32::try_from(weight) {
                    list.push(narrow);
                } else {
                    *self = Self::I64(list.iter().map(|&w| i64::from(w)).chain([weight]).collect());
                }
            }
            Self::I64(list) => list.push(weight),
            Self::Big(list) => list.push(weight.into()),
            Self::F32(_) | Self::F64(_) => *self = self.iter().chain([weight.into()]).collect(),
        }
    }

    /// Appends a weight of any width.
    pub(crate) fn push_int(&mut self, weight: Int) {
        if let Self::Big(list) = self {
            list.push(weight);
        } else if let Ok(narrow) = i64::try_from(&weight) {
            self.push(narrow);
        } else {
            *self = Self::Big(self.iter().chain([weight]).collect());
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Int> + '_ {
        (0..self.len()).map(|edge| self.at(edge))
    }

    /// The weights of the listed edges, in that order.
    pub(crate) fn select(&self, edges: &[usize]) -> Self {
        fn pick<T: Clone>(list: &[T], edges: &[usize]) -> Vec<T> {
            edges.iter().map(|&edge| list[edge].clone()).collect()
        }
        rearranged!(self, list => pick(list, edges))
    }

    /// Of edges with distinct weights, those whose weight no other edge has. One pass.
    pub(crate) fn unique_among(&self, edges: Vec<usize>) -> Vec<usize> {
        fn unique<T: PartialOrd>(list: &[T], mut edges: Vec<usize>) -> Vec<usize> {
            let order = |edge: &usize, weight: &T| list[*edge].partial_cmp(weight).expect("no weight is NaN");
            edges.sort_by(|one, other| order(one, &list[*other]));
            let mut counts = vec![0_usize; edges.len()];
            for run in list.chunk_by(PartialEq::eq) {
                edges.binary_search_by(|edge| order(edge, &run[0])).iter().for_each(|&at| counts[at] += run.len());
            }
            edges.into_iter().zip(counts).filter_map(|(edge, count)| (count == 1).then_some(edge)).collect()
        }
        if edges.is_empty() { edges } else { each_width!(self, list => unique(list, edges)) }
    }

    /// These weights, and then zeros up to the length `len`.
    pub(crate) fn padded(&self, len: usize) -> Self {
        fn pad<T: Clone + Default>(list: &[T], len: usize) -> Vec<T> {
            let mut longer = vec![T::default(); len];
            longer[..list.len()].clone_from_slice(list);
            longer
        }
        rearranged!(self, list => pad(list, len))
    }

    /// Flips every sign, in place unless the most negative value of the type is there.
    pub(crate) fn negate(&mut self) {
        match self {
            Self::I32(list) if !list.contains(&i32::MIN) => list.iter_mut().for_each(|w| *w = -*w),
            Self::I64(list) if !list.contains(&i64::MIN) => list.iter_mut().for_each(|w| *w = -*w),
            Self::F32(floats) => floats.cells.iter_mut().for_each(|w| *w = -*w),
            Self::F64(floats) => floats.cells.iter_mut().for_each(|w| *w = -*w),
            _ => *self = self.iter().map(|w| -w).collect(),
        }
    }
}

impl Default for Weights {
    fn default() -> Self {
        Self::I32(Vec::new())
    }
}

impl FromIterator<Int> for Weights {
    fn from_iter<I: IntoIterator<Item = Int>>(weights: I) -> Self {
        let mut list = Self::default();
        for weight in weights {
            list.push_int(weight);
        }
        list
    }
}

/// By value, whatever the widths.
impl PartialEq for Weights {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Weights {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_negative_value_of_each_width_negates_without_wrapping() {
        for weight in [i64::from(i32::MIN), i64::MIN] {
            let mut weights: Weights = [Int::ONE, weight.into()].into_iter().collect();
            assert_eq!(weights.largest(), -Int::from(weight));
            weights.negate();
            assert_eq!(weights.iter().collect::<Vec<_>>(), [Int::NEG_ONE, -Int::from(weight)]);
        }
    }
}
