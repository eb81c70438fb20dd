//! A number that is a linear form in unknowns, beside one sample value.
//!
//! The sample answers a comparison, but only if the case under proof gives every other choice of
//! the unknowns the same answer. Any other comparison is refused, and the case proves nothing.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use crate::number::{Number, Scalable};

/// The exponents of epsilon, n, the unit weight, and a and b, where alpha = a/b.
pub(super) type Powers = [i8; 5];

const FACTORS: [&str; 5] = ["epsilon", "n", "unit", "a", "b"];
pub(super) const EPSILON: Powers = [1, 0, 0, 0, 0];
pub(super) const SIZE: Powers = [0, 1, 0, 0, 0];
pub(super) const UNIT: Powers = [0, 0, 1, 0, 0];
pub(super) const ALPHA: [Powers; 2] = [[0, 0, 0, 1, 0], [0, 0, 0, 0, 1]];
/// The epsilon of the phase before.
pub(super) const EARLIER: Powers = [1, 0, 0, 1, -1];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Unknown {
    /// Of the bidder's edge to this object.
    Weight(usize),
    /// Of this object.
    Price(usize),
    /// Of the one edge of this other person.
    RivalWeight(usize),
    /// Of this person, before the step.
    PersonPrice(usize),
    /// A product of parameters. Only the outer loop multiplies, and only these.
    Product(Powers),
}

/// Terms by rising unknown, none with the coefficient 0. So equal forms are equal lists.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form(Vec<(Unknown, i64)>);

impl Form {
    fn plus(&self, sign: i64, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        terms.extend_from_slice(&self.0);
        for &(unknown, factor) in &other.0 {
            match terms.binary_search_by_key(&unknown, |term| term.0) {
                Ok(at) => terms[at].1 += sign * factor,
                Err(at) => terms.insert(at, (unknown, sign * factor)),
            }
        }
        terms.retain(|term| term.1 != 0);
        Self(terms)
    }

    /// Whether a case fixes the sign of this form.
    fn is_decided(&self) -> bool {
        use Unknown::{Price, Product, Weight};
        match self.0[..] {
            [] => true,
            // Each parameter is positive but n, which may be 0.
            [(Product([_, of_n, ..]), _)] => of_n == 0,
            // One reduced cost minus another: the ordering.
            [(Weight(v), wv), (Weight(z), wz), (Price(of_v), pv), (Price(of_z), pz)] => {
                (v, z) == (of_v, of_z) && [wz, pv, pz] == [-wv, -wv, wv]
            }
            // The outer loop's test, on the epsilon that it holds. No case fixes that of another phase as well.
            [(Product(UNIT), a), (Product(powers), b)] => {
                b == -a && TURNING.get().is_some_and(|epsilon| product(epsilon, 1, SIZE) == powers)
            }
            _ => false,
        }
    }
}

fn product(left: Powers, exponent: i8, right: Powers) -> Powers {
    std::array::from_fn(|at| left[at] + exponent * right[at])
}

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Weight(v) => write!(f, "w(v{v})"),
            Self::Price(v) => write!(f, "p(v{v})"),
            Self::RivalWeight(u) => write!(f, "w(u{u})"),
            Self::PersonPrice(u) => write!(f, "p(u{u})"),
            Self::Product(powers) => {
                let factors = FACTORS.iter().zip(powers).filter(|&(_, &power)| power != 0);
                let names =
                    factors.map(|(&name, power)| if *power == 1 { name.into() } else { format!("{name}^{power}") });
                let names = names.collect::<Vec<String>>().join("*");
                f.write_str(if names.is_empty() { "1" } else { &names })
            }
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, (unknown, factor)) in self.0.iter().enumerate() {
            f.write_str([["", "-"], [" + ", " - "]][usize::from(at > 0)][usize::from(*factor < 0)])?;
            if factor.abs() != 1 {
                write!(f, "{}*", factor.abs())?;
            }
            unknown.fmt(f)?;
        }
        if self.0.is_empty() { f.write_str("0") } else { Ok(()) }
    }
}

thread_local! {
    /// The comparison traits cannot fail, and `zero` takes no context, so a refusal is left here.
    static REFUSED: RefCell<Option<String>> = const { RefCell::new(None) };
    /// The epsilon that the outer loop holds, while it takes a turn.
    static TURNING: Cell<Option<Powers>> = const { Cell::new(None) };
}

/// Runs a turn of the outer loop, which alone may compare n times this epsilon with 1. The cases put that above, at
/// and below 1, both for the first turn and for the second.
pub(super) fn turning<T>(epsilon: &Symbol, turn: impl FnOnce() -> T) -> T {
    TURNING.set([EPSILON, EARLIER].into_iter().find(|&powers| epsilon.form.0 == [(Unknown::Product(powers), 1)]));
    let result = turn();
    TURNING.set(None);
    result
}

fn refuse(what: String) {
    REFUSED.set(REFUSED.take().or(Some(what)));
}

/// Runs `work`. The error is the first operation in it that was refused, which voids its result.
pub(super) fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    REFUSED.take();
    let result = work();
    REFUSED.take().map_or(Ok(result), Err)
}

#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub(super) form: Form,
    sample: i64,
}

impl Symbol {
    pub(super) fn new(unknown: Unknown, sample: i64) -> Self {
        Self { form: Form(vec![(unknown, 1)]), sample }
    }

    /// The product or quotient of two parameters.
    fn scaled(&self, exponent: i8, other: &Self, sample: Option<i64>) -> Self {
        if let ([(Unknown::Product(left), 1)], [(Unknown::Product(right), 1)], Some(sample)) =
            (&self.form.0[..], &other.form.0[..], sample)
        {
            return Self::new(Unknown::Product(product(*left, exponent, *right)), sample);
        }
        refuse(format!("it multiplies or divides {} by {}, which gives no linear form", self.form, other.form));
        Self::zero()
    }
}

impl Number for Symbol {
    fn zero() -> Self {
        Self { form: Form::default(), sample: 0 }
    }

    fn plus(&self, other: &Self) -> Self {
        Self { form: self.form.plus(1, &other.form), sample: self.sample + other.sample }
    }

    fn minus(&self, other: &Self) -> Self {
        Self { form: self.form.plus(-1, &other.form), sample: self.sample - other.sample }
    }
}

impl Scalable for Symbol {
    fn times(&self, other: &Self) -> Self {
        self.scaled(1, other, self.sample.checked_mul(other.sample))
    }

    /// A sample that was rounded could answer wrongly, so it is refused too.
    fn over(&self, divisor: &Self) -> Self {
        let quotient = self.sample.checked_div(divisor.sample);
        self.scaled(-1, divisor, quotient.filter(|quotient| quotient * divisor.sample == self.sample))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if self.minus(other).form.is_decided() {
            return Some(self.sample.cmp(&other.sample));
        }
        refuse(format!("it compares {} with {}, which the ordering does not decide", self.form, other.form));
        None
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

/// By form, for state keys. No table is keyed by symbols, so it need not agree with `eq`.
impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.form.hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cost(object: usize, sample: i64) -> Symbol {
        Symbol::new(Unknown::Weight(object), sample + 5).minus(&Symbol::new(Unknown::Price(object), 5))
    }

    fn parameter(powers: Powers, sample: i64) -> Symbol {
        Symbol::new(Unknown::Product(powers), sample)
    }

    #[test]
    fn the_papers_two_price_formulas_are_one_form() {
        let (weight, price) = (Symbol::new(Unknown::Weight(0), 6), Symbol::new(Unknown::Price(0), 5));
        let bid = price.minus(&cost(1, 2).minus(&cost(0, 1))).minus(&parameter(EPSILON, 1));
        let push = cost(1, 2).negated().plus(&weight).minus(&parameter(EPSILON, 1));
        assert_eq!(bid.form, push.form);
        assert_eq!(bid.form.to_string(), "w(v0) - w(v1) + p(v1) - epsilon");
    }

    #[test]
    fn the_ordering_decides_between_reduced_costs() {
        let answers = guarded(|| [cost(0, 1) < cost(1, 2), cost(2, 1) == cost(0, 1), cost(1, 2) <= cost(2, 1)]);
        assert_eq!(answers, Ok([true, true, false]));
    }

    #[test]
    fn only_the_outer_loop_compares_with_one_over_n_and_only_its_own_epsilon() {
        let [now, earlier] = [EPSILON, EARLIER].map(|powers| parameter(powers, 3));
        let test = |epsilon: &Symbol| epsilon.times(&parameter(SIZE, 2)) >= parameter(UNIT, 5);
        for (held, other) in [(&now, &earlier), (&earlier, &now)] {
            assert_eq!(guarded(|| turning(held, || test(held))), Ok(true));
            assert!(guarded(|| turning(held, || test(other))).is_err());
            assert!(guarded(|| test(held)).is_err());
        }
    }

    #[test]
    fn whatever_the_case_leaves_open_is_refused() {
        let (epsilon, weight) = (parameter(EPSILON, 1), |v| Symbol::new(Unknown::Weight(v), 3));
        let crossed = |w, p| weight(w).minus(&Symbol::new(Unknown::Price(p), 0));
        for (left, right) in [
            (cost(0, 1), Symbol::zero()),
            (weight(0), weight(1)),
            (cost(0, 1).plus(&epsilon), cost(1, 9)),
            (cost(0, 1).plus(&cost(0, 1)), cost(1, 9)),
            (cost(0, 1), cost(1, 9).negated()),
            (crossed(0, 1), crossed(1, 0)),
            (crossed(0, 2), crossed(1, 3)),
            (epsilon.clone(), parameter(UNIT, 1)),
            (parameter(SIZE, 2), Symbol::zero()),
            (epsilon.times(&parameter(SIZE, 2)), Symbol::zero()),
        ] {
            assert!(guarded(|| left < right).is_err(), "{} < {}", left.form, right.form);
            assert!(guarded(|| left == right).is_err(), "{} = {}", left.form, right.form);
        }
        assert!(guarded(|| cost(0, 1).times(&epsilon)).is_err());
        assert!(guarded(|| epsilon.over(&parameter(ALPHA[0], 2))).is_err());
    }
}
