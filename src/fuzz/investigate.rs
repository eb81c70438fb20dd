//! From a failed case to a finding: shrink it, then see it fail again in a fresh solver.

use std::time::Duration;

use super::cases::FuzzCase;
use super::finding::{Finding, Stored};
use super::shrink::{MOST_WORK, shrink};
use super::style::Style;
use super::verdict::{Failure, Interrupt, Kind, Session, Signature, Target};
use crate::generate::{self, Domain};
use crate::instance::hopcroft_karp::hall_violator;
use crate::instance::{Answer, Instance, pairs};
use crate::paper::order::Order;
use crate::solver::{Algorithm, Options, solve_with};
use crate::verify::answer::check;

/// The effort that one shrink may take, in calls on a small instance. It is not a time, so that the
/// result does not depend on the machine.
const EFFORT: usize = 8_000;
/// What a restart, a hang and a hang that cannot be ended count for.
const RESTART: usize = EFFORT / 40;
const HANG: usize = EFFORT / 14;
const LEAK: usize = EFFORT / 4;
/// How many instances of each side a hang or a crash is looked for on, before it is shrunk.
const TINY: [(usize, u64); 4] = [(2, 60), (3, 200), (4, 200), (5, 100)];

/// How long a solver may take over one instance.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Timeout {
    Fixed(Duration),
    /// This up to 100x100, then in proportion to the matrix, up to 30 times as much.
    Scaled(Duration),
}

impl Timeout {
    /// On a small instance.
    pub(super) fn least(self) -> Duration {
        let (Self::Fixed(timeout) | Self::Scaled(timeout)) = self;
        timeout
    }

    pub(super) fn on(self, instance: &Instance) -> Duration {
        match self {
            Self::Fixed(timeout) => timeout,
            Self::Scaled(timeout) => {
                let factor = instance.rows().saturating_mul(instance.cols()) / 10_000;
                timeout.saturating_mul(u32::try_from(factor).unwrap_or(u32::MAX).clamp(1, 30))
            }
        }
    }
}

/// A solver under test, with all that it takes to call it and to look into its failures.
#[derive(Clone, Copy)]
pub(crate) struct Harness<'a> {
    pub(super) target: &'a dyn Target,
    pub(super) timeout: Timeout,
    /// The arguments that choose this target again.
    pub(super) flags: &'a [String],
    pub(super) interrupt: &'a Interrupt,
    /// That of the session.
    pub(super) style: Style,
    /// How many edges the steps of one shrink may hold together.
    pub(super) work: usize,
    /// What a shrunk instance must satisfy, besides its domain.
    pub(super) admits: fn(&Instance) -> bool,
}

/// A failure, and how to see it.
pub(super) struct Sighting {
    /// The calls that a fresh solver must get first.
    pub(super) earlier: Vec<Instance>,
    pub(super) instance: Instance,
    pub(super) failure: Failure,
    pub(super) reproduced: Option<bool>,
}

impl<'a> Harness<'a> {
    pub(crate) fn new(target: &'a dyn Target, timeout: Timeout, flags: &'a [String], interrupt: &'a Interrupt) -> Self {
        Self { target, timeout, flags, interrupt, style: Style::default(), work: MOST_WORK, admits: |_| true }
    }

    /// `origin` names the case.
    pub(super) fn investigate(
        &self,
        session: &mut dyn Session,
        case: &FuzzCase,
        origin: &str,
        first: Failure,
    ) -> Finding {
        let (signature, timeout) = (first.signature.clone(), self.timeout.on(&case.instance));
        // It has already replied to this instance in a fresh solver, so only the calls before it can matter.
        let (mut stages, last) =
            if signature.is_stall() { (Vec::new(), None) } else { self.shrunk(session, case, &signature) };
        let mut again = |calls: &[Instance]| self.replay(session, case, calls, &signature);

        // Where the time grows with the weights, shrinking them can turn a hang into a slow reply.
        stages.dedup();
        let confirmed = stages.iter().find_map(|instance| again(std::slice::from_ref(instance))).or_else(|| {
            let calls = [first.earlier.instances(), vec![case.instance.clone()]].concat();
            let whole = (calls.len() > 1).then(|| again(&calls))??;
            let calls = [&whole.earlier[..], std::slice::from_ref(&whole.instance)].concat();
            let lengths = std::iter::successors(Some(2), |length| Some(length * 2));
            let mut ends = lengths.take_while(|&length| length < calls.len());
            ends.find_map(|length| again(&calls[calls.len() - length..])).or(Some(whole))
        });
        let mut sighting = confirmed.unwrap_or_else(|| {
            let reproduced = (!self.interrupt.is_raised()).then_some(false);
            let (instance, failure) = match last.filter(|_| reproduced.is_none() && signature.kind != Kind::Hang) {
                Some(failure) => (stages[0].clone(), failure),
                None => (case.instance.clone(), first),
            };
            Sighting { earlier: Vec::new(), instance, failure, reproduced }
        });
        if signature.kind == Kind::Hang {
            let waited = timeout.saturating_mul(if sighting.reproduced == Some(true) { 3 } else { 1 });
            sighting.failure.witness = sighting.failure.witness.replacen("in time", &format!("in {waited:?}"), 1);
        }
        sighting.failure.signature = signature;
        self.finding(case, origin, sighting)
    }

    /// The smallest failing instance and the stages before it, with the last failure seen.
    fn shrunk(
        &self,
        session: &mut dyn Session,
        case: &FuzzCase,
        sought: &Signature,
    ) -> (Vec<Instance>, Option<Failure>) {
        // Most calls that shrink a hang run out their time, so it is short. The last call makes up for that.
        let brief = self.timeout.on(&case.instance) / if sought.kind == Kind::Hang { 8 } else { 2 };
        let (mut effort, mut last, mut cut) = (0, None, case.instance.clone());
        let mut fails = |candidate: &Instance| {
            if effort >= EFFORT || self.interrupt.is_raised() {
                return None;
            }
            if !(self.admits)(candidate) {
                return Some(false);
            }
            let verdict = session.examine(candidate, &case.options, brief).ok()?;
            effort += 1 + candidate.rows() * candidate.cols() / 5_000;
            effort += match verdict.kind() {
                Some(Kind::Hang) if self.target.leaks_hangs() => LEAK,
                Some(Kind::Hang) => HANG,
                Some(Kind::Crash | Kind::MalformedReply) if !self.target.leaks_hangs() => RESTART,
                _ => 0,
            };
            let Some(failure) = verdict.like(sought) else { return Some(false) };
            if candidate.rows() + candidate.cols() < cut.rows() + cut.cols() {
                cut = candidate.clone();
            }
            last = Some(failure);
            Some(true)
        };
        // Each step of a shrink that still hangs or crashes is dear, whereas a miss is cheap.
        let is_dear = matches!(sought.kind, Kind::Hang | Kind::Crash);
        let start = is_dear.then(|| tiny(case).find(|tiny| fails(tiny) == Some(true))).flatten();
        let smallest = shrink(start.as_ref().unwrap_or(&case.instance), &case.domain, self.work, &mut fails);
        (vec![smallest, cut, case.instance.clone()], last)
    }

    /// Makes the calls on a fresh solver, up to the first that fails in the way sought.
    fn replay(
        &self,
        session: &mut dyn Session,
        case: &FuzzCase,
        calls: &[Instance],
        sought: &Signature,
    ) -> Option<Sighting> {
        session.forget();
        for (at, instance) in calls.iter().enumerate().take_while(|_| !self.interrupt.is_raised()) {
            let timeout = self.timeout.on(&case.instance).max(self.timeout.on(instance)).saturating_mul(3);
            if let Some(failure) = session.examine(instance, &case.options, timeout).ok()?.like(sought) {
                let (earlier, instance) = (calls[..at].to_vec(), instance.clone());
                return Some(Sighting { earlier, instance, failure, reproduced: Some(true) });
            }
        }
        None
    }

    pub(super) fn finding(&self, case: &FuzzCase, origin: &str, sighting: Sighting) -> Finding {
        let Sighting { earlier, instance, failure, reproduced } = sighting;
        let mut flags = [self.flags, &self.style.flags()].concat();
        let cost_limit = instance.cost_limit().map(ToString::to_string);
        // A rung of a survey brings its own.
        if let Some(limit) = cost_limit.clone().filter(|_| !flags.iter().any(|flag| flag == "--cost-limit")) {
            flags.extend(["--cost-limit".into(), limit]);
        }
        if self.target.takes_options() {
            let order = match case.options.order {
                Order::Random(seed) => format!("random --seed {seed}"),
                order => order.to_string(),
            };
            flags.extend(format!("--alpha {} --order {order}", case.options.alpha).split(' ').map(String::from));
        }
        // The Hungarian method's prices are the smallest to read. Among the built-in solvers, it may be what fails.
        let options = Options { partial: case.options.partial, ..Options::default() };
        // The weights as they were drawn are the shorter to read, unless the answer is right on those.
        let as_drawn = |pairs: &[_]| check(&instance, &Answer::pairs(pairs.to_vec())).is_ok_and(|found| found.holds());
        let sent =
            self.target.as_sent(&instance, self.style).filter(|_| failure.pairs.as_deref().is_some_and(as_drawn));
        let solve = || solve_with(sent.as_ref().unwrap_or(&instance), Algorithm::Hungarian, &options).ok();
        let best = if self.target.takes_options() { None } else { solve() };
        let mut finding = Finding {
            name: String::new(),
            kind: failure.signature.kind,
            cause: failure.signature.cause.into(),
            witness: failure.witness,
            case: case.index,
            origin: format!("{origin}, {}x{}", case.instance.rows(), case.instance.cols()),
            reproduced,
            cost_limit,
            pairs: failure.pairs.map(Vec::from),
            cost: failure.cost.map(String::from),
            best_pairs: best.as_ref().and_then(|best| Some(pairs(best.assignment.as_ref()?).collect())),
            solution: best.and_then(|best| serde_json::value::to_raw_value(&best).ok()),
            script: self.target.script(&earlier, &instance, self.style),
            instance: Stored(instance),
            earlier: earlier.into_iter().map(Stored).collect(),
            flags,
        };
        finding.name = finding.folder_name();
        finding
    }
}

/// Instances of the domain that are smaller than the case, and like it in all that a shrink keeps.
fn tiny(case: &FuzzCase) -> impl Iterator<Item = Instance> {
    let FuzzCase { instance, domain, feasible, .. } = case;
    let (square, complete) = (instance.rows() == instance.cols(), instance.graph().is_complete());
    let sides = TINY.into_iter().filter(|&(side, _)| domain.min_size <= side && side < instance.full_size());
    let drawn = sides.flat_map(move |(max_size, count)| {
        let min_size = if square { max_size } else { domain.min_size.max(max_size - 1) };
        let domain = Domain { min_size, max_size, square, complete, feasible: *feasible, ..domain.clone() };
        let drawn = (0..count * 4).filter_map(move |index| {
            if *feasible || index % 8 > 0 {
                return Some(generate::case(0, index, &domain).ok()?.instance);
            }
            // The families' infeasible instances are sparse, and a price war needs edges.
            let full = generate::case(0, index, &domain.clone().complete()).ok()?.instance;
            let gone = usize::try_from(index / 8).ok()? % full.cols();
            Instance::sparse(full.rows(), full.cols(), full.edges().filter(|edge| edge.1 != gone)).ok()
        });
        drawn.filter(|tiny| hall_violator(tiny.graph()).is_none() == *feasible).zip(0..count)
    });
    drawn.map(|(tiny, _)| tiny.posed_like(instance))
}
