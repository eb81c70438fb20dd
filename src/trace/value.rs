//! The numbers in a trace, and how they are shown.

use crate::number::{Decimal, Int, Rational};

/// An object's price.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Price {
    Finite(Rational),
    /// The object is worse than any at a finite price, whichever way prices move.
    Infinite,
}

impl Price {
    #[inline]
    pub(crate) fn finite(&self) -> Option<&Rational> {
        if let Self::Finite(value) = self { Some(value) } else { None }
    }
}

/// How a trace writes its values, and so how messages do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Notation {
    /// Only integers so far.
    #[default]
    Whole,
    /// Some with a point or an exponent, and no fraction.
    Floats,
    Fractions,
}

impl Notation {
    pub(crate) fn show(self, value: &Rational) -> String {
        if self != Self::Floats {
            return value.to_string();
        }
        match value.to_f64() {
            float if (1e-5..1e16).contains(&float.abs()) => float.to_string(),
            float if float.is_normal() => format!("{float:e}"),
            _ => value.to_string(),
        }
    }

    pub(crate) fn price(self, price: &Price) -> String {
        price.finite().map_or("inf".into(), |value| self.show(value))
    }
}

/// A number for a [`Recorder`](crate::Recorder), made from any integer, float, [`Decimal`] or [`Rational`]. A float
/// means its exact value.
#[derive(Clone, Debug)]
pub struct TraceValue {
    /// `None` is NaN.
    pub(super) price: Option<Price>,
    pub(super) notation: Notation,
}

impl From<Rational> for TraceValue {
    fn from(value: Rational) -> Self {
        let notation = if value.denominator().is_one() { Notation::Whole } else { Notation::Fractions };
        Self { price: Some(Price::Finite(value)), notation }
    }
}

impl From<Decimal> for TraceValue {
    fn from(value: Decimal) -> Self {
        let exact = Self::from(Rational::from(&value));
        Self { notation: exact.notation.min(Notation::Floats), ..exact }
    }
}

impl From<f64> for TraceValue {
    fn from(value: f64) -> Self {
        let exact = Decimal::exactly(value).map(|exact| Price::Finite(Rational::from(&exact)));
        let price = exact.or(value.is_infinite().then_some(Price::Infinite));
        Self { price, notation: Notation::Floats }
    }
}

impl From<f32> for TraceValue {
    fn from(value: f32) -> Self {
        f64::from(value).into()
    }
}

macro_rules! from_integer {
    ($($t:ty),*) => {$(
        impl From<$t> for TraceValue {
            fn from(value: $t) -> Self {
                Rational::new(value.into(), Int::ONE).into()
            }
        }
    )*};
}
from_integer!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
