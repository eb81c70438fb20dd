//! Puts one planted fault before every check, on the small instances from the smallest up.

use std::collections::VecDeque;
use std::sync::{LazyLock, Mutex};

use super::catalogue::{Fault, Host, Planted};
use super::variant::Variant;
use crate::check::diff::diff;
use crate::check::reader::Stop;
use crate::format::{ReadOptions, read_file};
use crate::instance::{Answer, Instance, hopcroft_karp, invert};
use crate::number::{Rational, Scalable, with_exact};
use crate::paper::machine::Machine;
use crate::paper::order::{LowestIndex, Order};
use crate::paper::problem::{Problem, Scaling};
use crate::prove::cast::Cast;
use crate::prove::exhaustive::matrices::Matrices;
use crate::prove::exhaustive::search::{Arena, Explored, scaling, with_arena};
use crate::prove::record::{Findings, Stopped};
use crate::prove::symbolic::scene::{Scene, Watched};
use crate::prove::{Clock, Job, ProofPlan, symbolic, wiring};
use crate::shard::Shard;
use crate::trace::{Event, Move, Rule, Violation};
use crate::verify::answer::check;
use crate::verify::audit::audit_events;
use crate::verify::lockstep::{AUCTION, FLOW, Lockstep};

pub(super) const ALPHA: i64 = 2;

/// Every feasible square up to 2x2 with cells missing, 0, 1 or 2, one 3x3 from each class with cells
/// 0 or 1, and one 2x2 whose costs differ by less than epsilon. By size, edges and sum of weights.
pub(super) static SMALL: LazyLock<Vec<Instance>> = LazyLock::new(|| {
    let (all, mut found) = ([None, Some(0), Some(1), Some(2)], vec![vec![vec![Some(0), Some(1)], vec![None, Some(3)]]]);
    for (n, cells) in [(1, &all[..]), (2, &all[..]), (3, &all[1..3])] {
        let matrices = Matrices::new(n, n, cells.len(), n == 3);
        let classes = matrices.candidates().filter(|matrix| matrices.class_size(matrix).is_some());
        found.extend(classes.map(|matrix| matrices.spell(&matrix, cells)));
    }
    found.sort_by_key(|rows| {
        let weights = rows.iter().flatten().flatten();
        (rows.len(), weights.clone().count(), weights.sum::<i64>())
    });
    let instances = found.into_iter().map(|rows| Instance::with_missing(rows).unwrap());
    instances.filter(|instance| hopcroft_karp::hall_violator(instance.graph()).is_none()).collect()
});

/// The fault of the auction and that of Goldberg-Kennedy.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Faulty([Option<Fault>; 2]);

impl From<&Planted> for Faulty {
    fn from(&Planted { fault, host, .. }: &Planted) -> Self {
        Self([Host::Flow, Host::Auction].map(|other| (host != other).then_some(fault)))
    }
}

/// The ports are not held to `local`, so a fault in one stands for a fault in the wiring too.
impl Cast for Faulty {
    fn explore(&self, arena: &Arena) -> Explored {
        let [auction, flow] = self.machines(arena.problem);
        arena.explore(auction, flow)
    }

    fn watch(&self, scene: &Scene) -> Vec<Result<Watched, Violation>> {
        let [auction, flow] = &mut self.machines(scene.problem);
        vec![scene.watch(AUCTION, auction), scene.watch_flow(FLOW, flow)]
    }

    fn run(&self, scaling: &Scaling, order: Order) -> Result<u64, Stop> {
        with_exact!(&scaling.bound, N => {
            let problem = &scaling.problem::<N>();
            let [auction, flow] = self.machines(problem);
            let mut pair = Lockstep::new(scaling, problem, auction, flow);
            pair.run(order, &|_| {}).map(|()| pair.tally.steps)
        })
    }
}

/// One machine's run on its own.
pub(super) struct Solo {
    pub(super) events: Vec<Event<Rational>>,
    /// Whether it ended with an optimal matching.
    pub(super) is_right: bool,
}

impl Faulty {
    pub(super) fn machines<'a, N: Scalable>(self, problem: &'a Problem<'a, N>) -> [Variant<'a, N>; 2] {
        [Variant::new(problem, Move::Bid, self.0[0]), Variant::new(problem, Move::DoublePush, self.0[1])]
    }

    pub(super) fn lockstep(self, instance: &Instance) -> Option<Violation> {
        let scaling = scaling(instance, &ALPHA.into()).unwrap();
        self.run(&scaling, Order::Fifo).err().map(|stop| stop.verdict().unwrap())
    }

    pub(super) fn solos(self, instance: &Instance) -> [Solo; 2] {
        let scaling = scaling(instance, &ALPHA.into()).unwrap();
        let problem = scaling.problem::<i64>();
        self.machines(&problem).map(|machine| Solo::run(instance, &scaling, machine))
    }

    pub(super) fn exhaustive(self, instance: &Instance) -> Option<Rule> {
        let explored = with_arena(instance, &ALPHA.into(), 100_000, Clock::default(), |arena| self.explore(arena));
        explored.unwrap().stopped.map(|stopped| match stopped {
            Stopped::Broken(violation) => violation.rule,
            other => panic!("{self:?} on {instance:?}: {other:?}"),
        })
    }

    pub(super) fn job<'a>(&'a self, plan: &'a ProofPlan, shard: Shard) -> Job<'a> {
        Job { cast: self, plan, shard, clock: Clock::default(), progress: &|_| {}, findings: Mutex::default() }
    }

    /// The least degree, up to 4, at which the symbolic proof does not go through.
    pub(super) fn symbolic(self) -> Option<(usize, Findings)> {
        let plan = ProofPlan::small();
        let job = self.job(&plan, Shard::WHOLE);
        (1..=4).find_map(|degree| {
            symbolic::prove(&job, degree, &mut 0);
            let found = job.findings().clone();
            (found != Findings::default()).then_some((degree, found))
        })
    }

    /// The first rule broken in the tests of the wiring, with up to 260 persons.
    pub(super) fn wiring(self) -> Option<String> {
        let plan = ProofPlan { wiring: 260, ..ProofPlan::small() };
        let job = self.job(&plan, Shard::WHOLE);
        wiring::test(&job, 0).unwrap();
        job.findings().failure.take()?.rule
    }

    /// Whether a trace of some small square fixture is not the one that the Coq model wrote.
    pub(super) fn parts_from_model(self) -> bool {
        let root = env!("CARGO_MANIFEST_DIR");
        ["single", "lone-edge", "zeros", "ties", "negative", "price-war", "eviction-chain"].iter().any(|name| {
            let instance = read_file(format!("{root}/fixtures/{name}.json"), &ReadOptions::default()).unwrap().instance;
            let scaling = scaling(&instance, &5.into()).unwrap();
            let problem = scaling.problem::<i64>();
            self.machines(&problem).into_iter().zip(["auction", "goldberg-kennedy"]).any(|(machine, algorithm)| {
                let model = std::fs::read_to_string(format!("{root}/proofs/traces/{name}.{algorithm}.jsonl")).unwrap();
                let ours = String::from_utf8(Solo::run(&instance, &scaling, machine).text()).unwrap();
                // The first line names the program.
                ours.lines().skip(1).ne(model.lines().skip(1))
            })
        })
    }
}

impl Solo {
    /// Trusts the machine in all but one thing: a run that goes astray is cut short.
    pub(super) fn run(instance: &Instance, scaling: &Scaling, mut machine: impl Machine<i64>) -> Self {
        let n = instance.rows();
        let mut events = vec![Event::Start { algorithm: "port".into(), n }];
        let mut finish = || {
            while machine.next_phase(&mut events) {
                let mut queue: VecDeque<usize> = (0..n).filter(|&person| machine.is_waiting(person)).collect();
                while !machine.phase_is_over() {
                    let evicted = machine.step(queue.pop_front()?, LowestIndex, &mut events);
                    queue.extend(evicted);
                    if events.len() > 100 * n * n + 100 || machine.prices().iter().any(|price| price.abs() > 1 << 40) {
                        return None;
                    }
                }
            }
            let matching = invert(machine.holders(), n);
            Some((instance.total(&matching)?, matching))
        };
        let end = finish();
        let mut events: Vec<_> = events.into_iter().map(|event| event.map(|value| scaling.rational(&value))).collect();
        let Some((cost, matching)) = end else { return Self { events, is_right: false } };
        events.push(Event::End { cost: Rational::from(&instance.value(cost)) });
        Self { events, is_right: check(instance, &Answer::assignment(matching)).unwrap().holds() }
    }

    pub(super) fn audit(&self, instance: &Instance) -> Option<Rule> {
        let audit = audit_events(instance, self.events.iter().cloned()).unwrap();
        audit.violation.map(|violation| violation.rule)
    }

    fn text(&self) -> Vec<u8> {
        let mut text = Vec::new();
        self.events.iter().for_each(|event| event.write_json(&mut text).unwrap());
        text
    }

    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let [left, right] = [self, other].map(Self::text);
        !diff((AUCTION, &left[..]), (FLOW, &right[..])).unwrap().holds()
    }
}

/// The first small instance on which `check` finds something, by its number.
pub(super) fn first<T>(mut check: impl FnMut(&Instance) -> Option<T>) -> Option<(usize, T)> {
    SMALL.iter().enumerate().find_map(|(at, instance)| Some((at, check(instance)?)))
}
