//! The input of the two literal algorithms: a square instance in one number type.

use crate::error::{Error, Result};
use crate::instance::{Graph, Instance};
use crate::number::{Exact, Int, Rational, bits, gcd};

/// The most phases. Alpha = 2 on the widest weights that can be read needs about 33,000.
const MAX_PHASES: usize = 50_000;
/// The widest common denominator of the prices.
const MAX_UNIT_BITS: usize = 1 << 18;
/// The most bits that the scaled weights may take together: 8 GiB.
const MAX_TOTAL_BITS: u128 = 1 << 36;

/// A feasible square instance with its parameters.
#[derive(Clone, Debug)]
pub(crate) struct Problem<'a, N> {
    pub(crate) graph: &'a Graph,
    pub(crate) weights: Vec<N>,
    /// The paper's W, or 1 if all weights are 0.
    pub(crate) largest: N,
    /// The paper's 1: every weight is a whole multiple of it.
    pub(crate) unit: N,
    /// The paper's n.
    pub(crate) size: N,
    /// Alpha is the first over the second.
    pub(crate) alpha: (N, N),
}

/// How to run exactly in integers. With alpha = a/b and K phases, each epsilon and so each price
/// is a multiple of W/a^K plus a whole number. Counting in that grain, nothing is ever rounded.
#[derive(Clone, Debug)]
pub(crate) struct Scaling<'a> {
    instance: &'a Instance,
    alpha: Rational,
    largest: Int,
    /// What 1 becomes.
    unit: Int,
    /// What 1 in the user's units becomes.
    denominator: Int,
    /// No value of a run is larger in magnitude.
    pub(crate) bound: Int,
    pub(crate) phases: usize,
    pub(crate) max_steps: u64,
}

impl<'a> Scaling<'a> {
    /// Plans the run of a square instance, and refuses one that is past the limits.
    pub(crate) fn new(instance: &'a Instance, alpha: &Rational, max_steps: Option<u64>) -> Result<Self> {
        let (n, alpha) = (instance.rows(), alpha.clone());
        check_alpha(&alpha)?;
        let largest = instance.weights().largest().max(Int::ONE);
        let (mut phases, mut above, mut below) = (0, &largest * n, Int::ONE);
        while above >= below {
            (phases, above, below) = (phases + 1, above * alpha.denominator(), below * alpha.numerator());
            if phases > MAX_PHASES || bits(&below) > MAX_UNIT_BITS {
                return Err(Error::invalid(format!(
                    "alpha is too close to 1, or has too many digits, for these weights: the run would pass \
                     {MAX_PHASES} phases or prices of {MAX_UNIT_BITS} bits"
                )));
            }
        }
        let unit = &below / gcd(&below, &largest);

        // Let P be the lowest price as a phase starts, D = 2W + epsilon <= 3W, and M* any perfect
        // matching. A bid leaves its object at most D below each other object of the bidder. From a
        // free person u, M* leads through at most n such links to an object not yet bid on, so
        // p(M*(u)) >= P - (n-1)D, and a bid outside M*, or on a lone edge, leaves a price of at
        // least P - nD. A bid in M* lies within D of an earlier price. Going back along those
        // meets each object once at most before a price of the first kind, since a bid in M* is
        // repeated only after a bid outside it. So a phase lowers P by 2nD <= 6nW at most. The rest
        // covers the sums of weights and prices within one step, and n times epsilon.
        let bound: Int = &largest * &unit * (Int::from(n) * (6 * phases + 1) + 8) * 2;
        let bound = bound.max(alpha.numerator().clone());
        if bits(&bound) as u128 * instance.edge_count() as u128 > MAX_TOTAL_BITS {
            return Err(Error::invalid(format!(
                "exact prices would need {} bits on each of {} edges, past the limit of 8 GiB; try a larger alpha",
                bits(&bound),
                instance.edge_count()
            )));
        }
        let usual_steps = (n as u64 * n as u64).saturating_mul(20 * phases as u64).saturating_add(20_000_000);
        let denominator = &unit * instance.scale().int();
        Ok(Self {
            instance,
            alpha,
            largest,
            unit,
            denominator,
            bound,
            phases,
            max_steps: max_steps.unwrap_or(usual_steps),
        })
    }

    /// The problem in a type that holds [`Self::bound`].
    pub(crate) fn problem<N: Exact>(&self) -> Problem<'a, N> {
        let unit = N::from_int(&self.unit);
        Problem {
            graph: self.instance.graph(),
            weights: self.instance.weights().scaled(&unit),
            largest: N::from_int(&(&self.largest * &self.unit)),
            size: N::from_int(&self.instance.rows().into()),
            alpha: (N::from_int(self.alpha.numerator()), N::from_int(self.alpha.denominator())),
            unit,
        }
    }

    /// The problem as a floating-point program would hold it: in the user's units, each value rounded.
    pub(crate) fn float_problem(&self) -> Problem<'a, f64> {
        let scale = self.instance.scale().int();
        let float = |units: Int| Rational::new(units, scale.clone()).to_f64();
        Problem {
            graph: self.instance.graph(),
            weights: self.instance.weights().iter().map(float).collect(),
            largest: float(self.largest.clone()),
            unit: float(Int::ONE),
            size: float(&scale * self.instance.rows()),
            alpha: (self.alpha.to_f64(), 1.0),
        }
    }

    /// A value of the run in the instance's own units.
    pub(crate) fn rational(&self, value: &impl Exact) -> Rational {
        Rational::new(value.to_int(), self.denominator.clone())
    }

    /// The error for a run that used up its steps.
    pub(crate) fn out_of_steps(&self) -> Error {
        Error::Undecided(format!(
            "no result after {} steps; lower --alpha, which shortens price wars, or raise --max-steps",
            self.max_steps
        ))
    }
}

pub(crate) fn check_alpha(alpha: &Rational) -> Result<()> {
    if *alpha > 1.into() { Ok(()) } else { Err(Error::invalid(format!("alpha must be above 1, not {alpha}"))) }
}
