//! Where the cases of a campaign come from. Case i depends on the source and on i alone.

use super::style::Dtype;
use crate::error::{Error, Result};
use crate::generate::{self, Domain};
use crate::instance::Instance;
use crate::instance::hopcroft_karp::hall_violator;
use crate::number::{Decimal, Int, Rational};
use crate::paper::order::Order;
use crate::random::Random;
use crate::solver::Options;

/// The part of a domain that was asked for. What it leaves open is up to the source.
#[derive(Clone, Debug, Default)]
#[expect(clippy::struct_excessive_bools, reason = "the restrictions are independent")]
pub(crate) struct Bounds {
    pub(crate) min_size: Option<usize>,
    pub(crate) max_size: Option<usize>,
    pub(crate) min_weight: Option<Decimal>,
    pub(crate) max_weight: Option<Decimal>,
    pub(crate) square: bool,
    pub(crate) complete: bool,
    pub(crate) feasible: bool,
    pub(crate) nonzero: bool,
    pub(crate) fractional: bool,
}

impl Bounds {
    /// `base` under these bounds. An end of its own gives way where it would leave no room.
    pub(crate) fn over(&self, base: &Domain) -> Domain {
        fn ends<T: Ord + Clone>(asked: (Option<&T>, Option<&T>), own: (&T, &T)) -> (T, T) {
            let least = asked.0.unwrap_or(own.0.min(asked.1.unwrap_or(own.0)));
            (least.clone(), asked.1.unwrap_or(own.1.max(least)).clone())
        }
        let (min_size, max_size) =
            ends((self.min_size.as_ref(), self.max_size.as_ref()), (&base.min_size, &base.max_size));
        let (min_weight, max_weight) =
            ends((self.min_weight.as_ref(), self.max_weight.as_ref()), (&base.min_weight, &base.max_weight));
        Domain {
            min_size,
            max_size,
            min_weight,
            max_weight,
            square: self.square || base.square,
            complete: self.complete || base.complete,
            feasible: self.feasible || base.feasible,
            nonzero: self.nonzero || base.nonzero,
            fractional: self.fractional || base.fractional,
        }
    }
}

/// The instances that ask nothing of a solver that `instance` does not.
pub(super) fn around(instance: &Instance) -> Domain {
    let weights = || instance.edges().map(|(_, _, weight)| weight);
    let (least, most) = (weights().min().unwrap_or_default(), weights().max().unwrap_or_default());
    let (zero, one) = (Decimal::default(), Decimal::from(1));
    Domain {
        min_size: instance.full_size().min(1),
        max_size: instance.rows().max(instance.cols()),
        min_weight: least.min(one.clone()),
        max_weight: most.max(-one),
        square: instance.rows() == instance.cols(),
        complete: instance.graph().is_complete(),
        feasible: false,
        nonzero: weights().all(|weight| weight != zero),
        fractional: instance.scale().places() > 0,
    }
}

/// What is asked of a solver. For the built-in ones, an alpha, an order or a sense left open varies from case to case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pins {
    pub(crate) alpha: Option<Rational>,
    pub(crate) order: Option<Order>,
    pub(crate) maximize: Option<bool>,
    pub(crate) cost_limit: Option<Decimal>,
    pub(crate) partial: bool,
}

impl Pins {
    /// `base`, but for what is pinned.
    fn over(&self, base: Options) -> Options {
        let (alpha, order) = (self.alpha.clone().unwrap_or(base.alpha), self.order.unwrap_or(base.order));
        Options { alpha, order, partial: self.partial, ..base }
    }

    /// The instance as a solver sees it: numbered from 0, and negated if the solver has the other sense. It keeps
    /// its own cost limit unless one is pinned.
    fn pose(&self, instance: &Instance) -> Instance {
        let maximize = self.maximize.unwrap_or(instance.maximizes());
        let signed = |value: Decimal| if maximize == instance.maximizes() { value } else { -value };
        let limit = self.cost_limit.clone().or_else(|| instance.cost_limit().cloned().map(signed));
        instance.unnamed_in_sense(maximize).with_cost_limit(limit)
    }

    /// Refuses a domain on which the limit or the promise would never be put to the test.
    fn bear_on(&self, domain: &Domain) -> Result<()> {
        let is_shut = |limit: &Decimal| match self.maximize {
            Some(true) => domain.max_weight <= *limit,
            _ => domain.min_weight >= *limit,
        };
        let cause = match &self.cost_limit {
            Some(_) if self.partial => "a cost limit and a promise of the largest matching exclude each other",
            Some(limit) if is_shut(limit) => {
                "no weight of the domain is within the cost limit, so nothing need be matched"
            }
            None if self.partial && (domain.complete || domain.feasible) => {
                "partial matchings need instances with no full one, but this domain is complete or feasible"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(cause))
    }
}

pub(crate) enum Source {
    /// Generated instances. Each comes from one of the domains, which is as likely as its share.
    Seeded {
        seed: u64,
        domains: Vec<(u64, Domain)>,
        pins: Pins,
    },
    Given(Vec<Given>),
}

/// A named instance, with its own conditions.
pub(crate) struct Given {
    pub(crate) name: String,
    pub(crate) instance: Instance,
    /// The calls that a fresh solver gets first.
    pub(crate) earlier: Vec<Instance>,
    /// It is outside the domain unless it meets these.
    pub(crate) bounds: Bounds,
    pub(crate) pins: Pins,
    /// Which of the plan's harnesses it runs in.
    pub(crate) harness: usize,
    /// What its file was read as.
    pub(crate) read: Option<crate::format::Taken>,
}

pub(crate) struct FuzzCase {
    /// Its number, if it was generated.
    pub(crate) index: Option<u64>,
    pub(crate) earlier: Vec<Instance>,
    pub(crate) instance: Instance,
    pub(crate) options: Options,
    pub(crate) families: Vec<&'static str>,
    /// Where shrinking must stay.
    pub(crate) domain: Domain,
    pub(crate) feasible: bool,
}

impl Source {
    /// Cases for a solver that has one domain and one sense.
    pub(crate) fn within(seed: u64, domain: Domain, pins: Pins) -> Result<Self> {
        domain.validate()?;
        pins.bear_on(&domain)?;
        Ok(Self::Seeded { seed, domains: vec![(1, domain)], pins })
    }

    pub(super) fn harness(&self, index: u64) -> usize {
        if let Self::Given(instances) = self { given(instances, index).harness } else { 0 }
    }

    /// Cases for the built-in solvers, which claim every instance. Wide weights cost many phases of
    /// big integers and large sides many steps, so the two do not meet. The last two domains reach the
    /// fast paths of the tuned solver.
    pub(crate) fn unbounded(seed: u64, bounds: &Bounds, pins: Pins) -> Result<Self> {
        let domain = |share, (min_size, max_size), bits: usize, fractional| {
            let most = Decimal::new(Int::ONE << bits, 0);
            let (min_weight, max_weight) = (-most.clone(), most);
            (
                share,
                bounds.over(&Domain { min_size, max_size, min_weight, max_weight, fractional, ..Domain::default() }),
            )
        };
        let domains = vec![
            domain(1100, (0, 16), 32, false),
            domain(400, (1, 40), 40, false),
            domain(250, (0, 12), 20, true),
            domain(230, (1, 10), 130, false),
            domain(14, (1, 5), 1030, true),
            domain(4, (60, 110), 27, false),
            domain(2, (129, 200), 17, false),
        ];
        domains.iter().try_for_each(|(_, domain)| domain.validate())?;
        Ok(Self::Seeded { seed, domains, pins })
    }

    /// What a report calls a case.
    pub(crate) fn name(&self, index: u64) -> String {
        match self {
            Self::Seeded { seed, .. } => format!("case {index} of seed {seed}"),
            Self::Given(instances) => given(instances, index).name.clone(),
        }
    }

    pub(crate) fn case(&self, index: u64) -> Result<FuzzCase> {
        let (seed, domains, pins) = match self {
            Self::Seeded { seed, domains, pins } => (*seed, domains, pins),
            Self::Given(instances) => return Ok(given(instances, index).case()),
        };
        // The generator has the stream of `seed` itself.
        let random = &mut Random::new(!seed, index);
        let shares: Vec<(u64, &Domain)> = domains.iter().map(|(share, domain)| (*share, domain)).collect();
        let domain = random.weighted(&shares).clone();
        let alphas = [(6, (5, 1)), (2, (2, 1)), (2, (7, 2)), (1, (3, 2)), (3, (10, 1)), (2, (64, 1))];
        let (above, below): (u8, u8) = random.weighted(&alphas);
        let order = random.pick(&[Order::Fifo, Order::Lifo, Order::Random(seed)]);
        let maximize = pins.maximize.unwrap_or(random.chance(0.25));
        let drawn = generate::case_under(seed, index, &domain, pins.cost_limit.as_ref(), maximize)?;
        let instance = drawn.instance.maximize(maximize).with_cost_limit(pins.cost_limit.clone());
        let options = pins.over(Options::default().alpha(Rational::new(above.into(), below.into())).order(order));
        let (index, families, feasible) = (Some(index), drawn.families, is_feasible(&instance));
        Ok(FuzzCase { index, earlier: Vec::new(), instance, options, families, domain, feasible })
    }
}

impl Given {
    fn case(&self) -> FuzzCase {
        let instance = self.pins.pose(&self.instance);
        let earlier = self.earlier.iter().map(|call| self.pins.pose(call)).collect();
        let (options, domain) = (self.pins.over(Options::default()), self.bounds.over(&around(&instance)));
        let feasible = is_feasible(&instance);
        FuzzCase { index: None, earlier, instance, options, families: Vec::new(), domain, feasible }
    }
}

impl FuzzCase {
    pub(super) fn within(self, bounds: &Bounds) -> Self {
        Self { domain: bounds.over(&self.domain), ..self }
    }

    /// Whether a solver has something to choose: two rows and two columns, a spare edge, two different
    /// weights and a full matching. Under a cost limit, two edges within it must compete. For a solver
    /// of partial matchings, two edges must compete where no full one exists.
    pub(super) fn is_nontrivial(&self) -> bool {
        let instance = &self.instance;
        if instance.cost_limit().is_some() {
            let least = instance.scaled_limit().ceiling();
            return has_rivals(instance, |edge| instance.weights().at::<Int>(edge) < least);
        } else if self.options.partial {
            return !self.feasible && has_rivals(instance, |_| true);
        }
        let (size, mut weights) = (self.instance.full_size(), self.instance.weights().iter());
        let first = weights.next();
        self.feasible && size > 1 && self.instance.edge_count() > size && weights.any(|other| Some(other) != first)
    }
}

/// Under a cost limit, every instance has an answer.
pub(super) fn is_feasible(instance: &Instance) -> bool {
    instance.cost_limit().is_some() || hall_violator(instance.graph()).is_none()
}

/// Whether two of the chosen edges share a vertex.
fn has_rivals(instance: &Instance, is_chosen: impl Fn(usize) -> bool) -> bool {
    let (mut rows, mut cols) = (vec![false; instance.rows()], vec![false; instance.cols()]);
    let mut chosen = instance.graph().all_edges().filter(|edge| is_chosen(edge.0));
    chosen.any(|(_, row, col)| std::mem::replace(&mut rows[row], true) | std::mem::replace(&mut cols[col], true))
}

/// Weights on both sides of a cost limit, and no others that a solver might refuse. They have fractions if the
/// limit has, or if too few integers lie within it, unless an integer `dtype` holds them.
pub(crate) fn astride(limit: &Decimal, dtype: Option<Dtype>) -> Domain {
    let (zero, double) = (Decimal::default(), limit.times(2));
    let fractional = limit.places() > 0 || (*limit != zero && limit.abs() <= 2.into());
    let (least, most) =
        if double == zero { ((-100).into(), 100.into()) } else { (zero.clone().min(double.clone()), zero.max(double)) };
    match dtype.and_then(Dtype::range) {
        None => Domain { fractional, ..Domain::default() }.weights(least..=most),
        Some((floor, ceiling)) => {
            let held = |weight: Decimal| weight.clamp(floor.into(), ceiling.into());
            Domain::default().weights(held(least)..=held(most))
        }
    }
}

fn given(instances: &[Given], index: u64) -> &Given {
    &instances[usize::try_from(index).expect("a campaign has no more cases than instances")]
}
