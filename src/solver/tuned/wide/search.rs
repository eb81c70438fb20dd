//! Exact shortest augmenting paths, by Dijkstra's method over the survey's lists.
//!
//! The edges off a person's list wait in the heap as one entry, at the distance that their bound gives
//! them. If it comes up, a pass over the floats picks out those that could beat the nearest free object.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::survey::{Prices, Survey};
use super::view::{Buffers, View};
use crate::instance::vertex;
use crate::number::{Exact, float_above, float_below};
use crate::solver::Optimum;
use crate::solver::tuned::problem::FREE;

/// The work of one exact step, in floats read.
const EXACT: u64 = 16;

/// At one distance, a row comes first, since it may hold a free object.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum HeapEntry {
    RestOfRow(u32),
    Object(u32),
}

/// The labels of one search.
struct Tree<N> {
    distances: Vec<N>,
    /// The person that each object's path comes from; `FREE` if it has none yet.
    parents: Vec<u32>,
    /// For a labelled object, a float at or below its price less its distance; NaN until it is needed.
    margins: Vec<f64>,
    labelled: Vec<u32>,
    heap: BinaryHeap<Reverse<(N, HeapEntry)>>,
    /// The nearest free object so far.
    goal: Option<u32>,
}

impl<N: Exact> Tree<N> {
    /// The distance of the goal. Nothing at or past it matters.
    fn horizon(&self) -> Option<&N> {
        self.goal.map(|goal| &self.distances[goal as usize])
    }

    fn is_near(&self, distance: &N) -> bool {
        self.horizon().is_none_or(|horizon| distance < horizon)
    }

    #[inline]
    fn label(&mut self, parent: u32, object: u32, distance: N, owner: &[u32]) {
        let at = object as usize;
        if !self.is_near(&distance) || (self.parents[at] != FREE && distance >= self.distances[at]) {
            return;
        }
        if std::mem::replace(&mut self.parents[at], parent) == FREE {
            self.labelled.push(object);
        }
        if owner[at] == FREE {
            self.goal = Some(object);
        } else {
            self.heap.push(Reverse((distance.clone(), HeapEntry::Object(object))));
        }
        (self.distances[at], self.margins[at]) = (distance, f64::NAN);
    }
}

/// No edge's value is below its person's `survey.least`, and a matched edge's is equal to it.
pub(super) struct Search<'a, N> {
    view: &'a View<'a>,
    prices: &'a mut Prices<N>,
    survey: Survey<N>,
    object_of: Vec<u32>,
    owner: Vec<u32>,
    /// The floor of each free object's price, and infinity for the others.
    free_floors: Vec<f64>,
    tree: Tree<N>,
    /// The owned objects whose distance is final.
    reached: Vec<u32>,
    buffers: (Buffers, Vec<f64>, Vec<u32>),
    work: u64,
    steps: u64,
}

impl<'a, N: Exact> Search<'a, N> {
    /// Each person keeps what they `held` if it is a best object, or else takes a free best one.
    /// With objects to spare, every price must be 0.
    pub(super) fn new(view: &'a View<'a>, prices: &'a mut Prices<N>, survey: Survey<N>, held: &[u32]) -> Self {
        let (mut object_of, mut owner) = (vec![FREE; view.persons], vec![FREE; view.objects]);
        let mut free_floors = prices.floors.clone();
        let kept = (0..view.persons).map(|person| (person, held[person]));
        let kept =
            kept.filter(|&(person, object)| object != FREE && survey.regret(view, prices, person, object) == N::zero());
        for (person, object) in kept.chain((0..view.persons).map(|person| (person, survey.list(person)[0].0))) {
            if object_of[person] == FREE && owner[object as usize] == FREE {
                (object_of[person], owner[object as usize]) = (object, vertex(person));
                free_floors[object as usize] = f64::INFINITY;
            }
        }
        let (distances, parents) = (vec![N::zero(); view.objects], vec![FREE; view.objects]);
        let tree = Tree {
            distances,
            parents,
            margins: vec![f64::NAN; view.objects],
            labelled: Vec::new(),
            heap: BinaryHeap::new(),
            goal: None,
        };
        let (reached, buffers, work, steps) = Default::default();
        Self { view, prices, survey, object_of, owner, free_floors, tree, reached, buffers, work, steps }
    }

    /// Matches every person, unless the work passes `budget`. The prices stay sound either way.
    pub(super) fn finish(mut self, budget: u64, steps: &mut u64) -> Option<Optimum> {
        let is_done = (0..vertex(self.view.persons)).all(|root| {
            if self.object_of[root as usize] == FREE && self.work <= budget {
                self.augment(root);
            }
            self.object_of[root as usize] != FREE
        });
        *steps += self.steps;
        is_done.then(|| Optimum {
            assignment: self.object_of.iter().map(|&object| Some(object as usize)).collect(),
            row_prices: self.survey.least.iter().map(N::to_int).collect(),
            col_prices: self.prices.exact.iter().map(|price| price.negated().to_int()).collect(),
            steps: *steps,
        })
    }

    fn augment(&mut self, root: u32) {
        crate::halt::check();
        self.visit_list(root);
        while let Some(Reverse((distance, entry))) = self.tree.heap.pop()
            && self.tree.is_near(&distance)
        {
            match entry {
                HeapEntry::RestOfRow(person) => self.visit_row(person),
                HeapEntry::Object(object) if distance == self.tree.distances[object as usize] => {
                    self.reached.push(object);
                    self.visit_list(self.owner[object as usize]);
                }
                HeapEntry::Object(_) => {}
            }
        }
        let mut object = self.tree.goal.take().expect("a feasible instance has an augmenting path");
        self.free_floors[object as usize] = f64::INFINITY;

        let (length, least) = (&self.tree.distances[object as usize], &mut self.survey.least);
        least[root as usize] = least[root as usize].plus(length);
        for object in self.reached.drain(..).map(|object| object as usize) {
            let (rise, person) = (length.minus(&self.tree.distances[object]), self.owner[object] as usize);
            self.prices.set(self.view, object, self.prices.exact[object].plus(&rise));
            least[person] = least[person].plus(&rise);
        }
        while object != FREE {
            let person = self.tree.parents[object as usize];
            self.owner[object as usize] = person;
            object = std::mem::replace(&mut self.object_of[person as usize], object);
        }
        for object in self.tree.labelled.drain(..) {
            self.tree.parents[object as usize] = FREE;
        }
        self.tree.heap.clear();
    }

    /// What turns the values of the root, or of the owner of a reached object, into distances.
    fn base(&self, person: u32) -> N {
        let least = &self.survey.least[person as usize];
        match self.object_of[person as usize] {
            FREE => least.negated(),
            object => self.tree.distances[object as usize].minus(least),
        }
    }

    fn visit_list(&mut self, person: u32) {
        let (base, list) = (self.base(person), self.survey.list(person as usize));
        for (object, weight) in list {
            self.tree.label(person, *object, base.plus(weight).plus(&self.prices.exact[*object as usize]), &self.owner);
        }
        let rest = base.plus(&self.survey.bounds[person as usize]);
        if self.tree.is_near(&rest) {
            self.tree.heap.push(Reverse((rest, HeapEntry::RestOfRow(person))));
        }
        (self.work, self.steps) = (self.work + EXACT * (list.len() as u64 + 1), self.steps + 1);
    }

    fn visit_row(&mut self, person: u32) {
        let base = self.base(person);
        let index = person as usize;
        let Self { view, prices, tree, owner, free_floors, buffers: (buffers, room, hits), work, steps, .. } = self;
        let relax = |tree: &mut Tree<N>, at: usize| {
            tree.label(person, view.object(index, at), base.plus(&prices.value(view, index, at)), owner);
        };
        let row = view.row(index, &prices.floors, buffers);
        relax(tree, view.priced(index, row.weights, free_floors, room).best());
        row.below(tree.horizon().map_or(f64::INFINITY, |horizon| float_above(&horizon.minus(&base), view.bits)), hits);
        let limit = float_above(&base.negated(), view.bits);
        for at in hits.iter().map(|&at| at as usize) {
            // Most paths are no shorter than the one that their object has, which floats can show too.
            let object = view.object(index, at) as usize;
            if tree.parents[object] != FREE {
                if tree.margins[object].is_nan() {
                    tree.margins[object] = float_below(&prices.exact[object].minus(&tree.distances[object]), view.bits);
                }
                if row.weights[at] + tree.margins[object] > limit {
                    continue;
                }
            }
            relax(tree, at);
            *work += EXACT;
        }
        *work += (row.weights.len() + 2 * hits.len()) as u64;
        *steps += 1;
    }
}
