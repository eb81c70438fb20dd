//! Shortest augmenting paths over the shortlists, by Dijkstra's method.
//!
//! The edges off a person's list wait in the heap as one entry, at the distance that the bound
//! gives them. Most searches end before that entry comes up, and never read a row.

use super::problem::{FREE, Market, PRICE_LIMIT, Stop, WEIGHT_LIMIT};
use super::radix_heap::RadixHeap;
use super::shortlist::{Shortlists, WHOLE};
use super::simd::{LANES, Simd, filled, set_bits, vectorised};
use crate::instance::{HallViolator, Side, vertex};

/// No search looks further. A longer path would put a price past the limit, or nearly.
const HORIZON: i32 = 1 << 30;
const UNSEEN: i32 = i32::MAX;
/// Marks a heap entry that stands for the rest of a person's row.
const REST: u32 = 1 << 31;
/// Marks such an entry whose shortlist was made during this search.
const FRESH: u32 = 1 << 30;

/// Matches the free persons one by one, and returns whether it got through them all.
///
/// It stops once it has taken `max_steps`, and on a matrix once the dense search would have been
/// quicker. The market is sound either way.
pub(super) fn finish(lists: &mut Shortlists, market: &mut Market, max_steps: Option<u64>) -> Result<bool, Stop> {
    let credit =
        if lists.problem.sparse().is_some() { i64::MAX / 2 } else { 64 + i64::from(vertex(market.owner.len() / 8)) };
    let (roots, objects) = (market.free_persons(), market.owner.len());
    let mut search = Search {
        lists,
        market,
        distances: filled(UNSEEN, objects),
        parents: filled(FREE, objects),
        labelled: Vec::new(),
        reached: Vec::new(),
        heap: RadixHeap::default(),
        distance: 0,
        goal: (FREE, HORIZON),
        cut: false,
        credit,
        radius: 1,
    };
    vectorised!(search.lists.backend, simd => {
        for &root in &roots {
            crate::halt::check();
            if max_steps.is_some_and(|most| search.market.steps > most) || !search.augment(simd, root)? {
                return Ok(false);
            }
        }
        Ok(true)
    })
}

struct Search<'a, 'p> {
    lists: &'a mut Shortlists<'p>,
    market: &'a mut Market,
    /// Each object's distance so far, and the person that its path comes from.
    distances: Vec<i32>,
    parents: Vec<u32>,
    labelled: Vec<u32>,
    /// The owned objects whose distance is final, in order of distance.
    reached: Vec<u32>,
    heap: RadixHeap,
    distance: i32,
    /// The nearest free object so far, and its distance.
    goal: (u32, i32),
    /// Whether a path may have been dropped at the horizon.
    cut: bool,
    /// The rows that the dense search would have read so far, less the cost of those read here.
    credit: i64,
    /// How far the next search looks at first. Most edges lead beyond it, and cost nothing then.
    radius: i32,
}

impl Search<'_, '_> {
    /// Matches a free person, unless the credit runs out; then nothing changes.
    #[inline(always)]
    fn augment<S: Simd>(&mut self, simd: S, root: u32) -> Result<bool, Stop> {
        loop {
            if !self.search(simd, root) {
                return Ok(false);
            } else if self.goal.0 != FREE {
                break;
            } else if self.radius == HORIZON {
                return Err(if self.cut { Stop::WidePrices } else { self.violator(root) });
            }
            // A search that covers most of the graph gains little by a radius, and loses much.
            let vast = self.reached.len() > self.distances.len() / 2;
            self.radius = self.radius.saturating_mul(if vast { 256 } else { 8 }).min(HORIZON);
        }
        let length = self.goal.1.min(HORIZON / 4);
        self.radius = (self.radius - self.radius / 16).max(length * 4).max(2);
        self.reprice()?;
        let mut object = self.goal.0;
        while object != FREE {
            object = self.market.assign(self.parents[object as usize], object);
        }
        Ok(true)
    }

    /// Looks for the nearest free object within the radius. Returns whether the credit lasted.
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, root: u32) -> bool {
        for object in self.labelled.drain(..) {
            self.distances[object as usize] = UNSEEN;
        }
        self.heap.clear();
        self.reached.clear();
        (self.distance, self.goal, self.cut) = (0, (FREE, self.radius), false);
        let root_base = -self.lists.best_two(simd, root as usize, &self.market.prices, 0).value;
        self.visit(simd, root, root_base, REST);
        let (mut next, mut batch) = (0, Vec::new());
        while self.distance < self.goal.1 {
            if let Some(&object) = self.reached.get(next) {
                next += 1;
                let person = self.market.owner[object as usize];
                self.visit(simd, person, self.base(simd, person, object), REST);
                continue;
            }
            match self.heap.pop_least(&mut batch) {
                Some(distance) if distance < self.goal.1 => self.distance = distance,
                _ => break,
            }
            for &item in &batch {
                if item & REST == 0 {
                    if self.distances[item as usize] == self.distance {
                        self.reach(item);
                    }
                } else if self.distance < self.goal.1 {
                    let person = item & !(REST | FRESH);
                    let object = self.market.object_of[person as usize];
                    let base = if person == root { root_base } else { self.base(simd, person, object) };
                    if item & FRESH == 0 {
                        self.lists.refresh(person as usize, &self.market.prices, 0);
                        self.visit(simd, person, base, REST | FRESH);
                    } else {
                        self.visit_row(simd, person, base);
                    }
                    self.credit -= 2;
                    if self.credit < 0 {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// What turns the values of an object's owner into distances. Such a distance is below
    /// `HORIZON` plus the difference of two values, and so below 2^31.
    #[inline(always)]
    fn base<S: Simd>(&self, simd: S, owner: u32, object: u32) -> i32 {
        let value = self.lists.weight(simd, owner as usize, object) + self.market.prices[object as usize];
        self.distances[object as usize] - value
    }

    #[inline(always)]
    fn visit<S: Simd>(&mut self, simd: S, person: u32, base: i32, mark: u32) {
        self.credit += 1;
        self.market.steps += 1;
        let list = self.lists.lists[person as usize];
        let tried = list.pad(simd, simd.add(list.values(simd, &self.market.prices, 0, 0), simd.splat(base)), UNSEEN);
        self.cut |= base > HORIZON - PRICE_LIMIT - WEIGHT_LIMIT - 1;
        let distances = simd.block(tried);
        for lane in set_bits(simd.less(tried, simd.splat(self.goal.1))) {
            self.label(person, list.object(lane as usize), distances[lane as usize]);
        }
        if list.bound() != WHOLE && base + list.bound() < self.goal.1 {
            self.heap.push((base + list.bound()).max(self.distance), person | mark);
        }
    }

    #[inline(always)]
    fn visit_row<S: Simd>(&mut self, simd: S, person: u32, base: i32) {
        let weights = self.lists.problem.weights(person as usize);
        if let Some(neighbours) = self.lists.problem.neighbours(person as usize) {
            for (&weight, &object) in weights.iter().zip(neighbours) {
                self.label(person, object, base + (weight + self.market.prices[object as usize]));
            }
            return;
        }
        let before = self.heap.pushes;
        for start in (0..weights.len()).step_by(LANES) {
            let values = simd.add(simd.load_or(&weights[start..], 0), simd.load_or(&self.market.prices[start..], 0));
            let tried = simd.add(values, simd.splat(base));
            let known = simd.min(simd.load_or(&self.distances[start..], i32::MIN), simd.splat(self.goal.1));
            for lane in set_bits(simd.less(tried, known)) {
                self.label(person, vertex(start) + lane, simd.block(tried)[lane as usize]);
            }
        }
        // A push costs about as much as reading a few vectors.
        self.credit -= (self.heap.pushes - before) * 64 / i64::from(vertex(weights.len()));
    }

    #[inline(always)]
    fn label(&mut self, parent: u32, object: u32, distance: i32) {
        if distance >= self.goal.1.min(self.distances[object as usize]) {
            return;
        }
        if std::mem::replace(&mut self.distances[object as usize], distance) == UNSEEN {
            self.labelled.push(object);
        }
        self.parents[object as usize] = parent;
        if self.market.owner[object as usize] == FREE {
            self.goal = (object, distance);
        } else if distance == self.distance {
            self.reach(object);
        } else {
            self.heap.push(distance, object);
        }
    }

    #[inline(always)]
    fn reach(&mut self, object: u32) {
        self.lists.lists[self.market.owner[object as usize] as usize].prefetch();
        self.reached.push(object);
    }

    /// Makes the path tight, and keeps every owner on an object of least value.
    fn reprice(&mut self) -> Result<(), Stop> {
        for &object in &self.reached {
            let price = &mut self.market.prices[object as usize];
            *price += self.goal.1 - self.distances[object as usize];
            if *price > PRICE_LIMIT {
                return Err(Stop::WidePrices);
            }
        }
        Ok(())
    }

    /// After a search that found nothing, the labelled objects are all that it could reach.
    fn violator(&self, root: u32) -> Stop {
        let owners = self.labelled.iter().map(|&object| self.market.owner[object as usize]);
        let mut members: Vec<usize> = owners.chain([root]).map(|person| person as usize).collect();
        let mut neighbours: Vec<usize> = self.labelled.iter().map(|&object| object as usize).collect();
        members.sort_unstable();
        neighbours.sort_unstable();
        Stop::Infeasible(HallViolator { side: Side::Rows, members, neighbours })
    }
}
