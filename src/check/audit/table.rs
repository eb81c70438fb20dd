//! The graph that a run was made on, and who holds what in it.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::instance::{Graph, Instance, pairs};
use crate::number::Int;
use crate::trace::{Action, Header, Rule, Violation};

/// The instance as the program laid it out. Padding is not stored: each edge of a person past the rows of
/// `run`, or of an object past its columns, has the same unknown weight.
pub(super) struct Table<'a> {
    pub(super) instance: &'a Instance,
    pub(super) run: Cow<'a, Instance>,
    pub(super) persons: usize,
    pub(super) objects: usize,
    /// The largest magnitude of a stored weight, or 1.
    pub(super) largest: Int,
    by_object: OnceCell<Graph>,
}

impl<'a> Table<'a> {
    /// `line` is that of the header.
    pub(super) fn new(instance: &'a Instance, header: &Header, line: u64) -> Result<Self, Violation> {
        let (rows, cols, n) = (instance.rows(), instance.cols(), header.n);
        let (doubled, smaller, larger) =
            (if rows == cols { rows } else { rows + cols }, rows.min(cols), rows.max(cols));
        let columns_bid = header.columns_bid(rows, cols);
        let is_direct = n == smaller && n == if columns_bid { cols } else { rows };
        if n != doubled && !(header.format > 1 && (is_direct || n == larger)) {
            let due = match header.format {
                _ if rows == cols => format!(" has n = {rows}"),
                1 => format!(", once doubled, has n = {doubled}"),
                _ => {
                    format!(" has n = {smaller} if its smaller side bids, {larger} if padded and {doubled} if doubled")
                }
            };
            let message = format!("the trace has n = {n}, but the {rows}x{cols} instance{due}");
            return Err(Violation::at(line, Rule::Size, message));
        }
        let mut run = if columns_bid { Cow::Owned(instance.transposed()) } else { Cow::Borrowed(instance) };
        if n == doubled && rows != cols {
            run = Cow::Owned(run.balanced().into_owned());
        }
        let (objects, largest) = (n.max(run.cols()), instance.weights().largest().max(Int::ONE));
        Ok(Self { instance, run, persons: n, objects, largest, by_object: OnceCell::new() })
    }

    /// The persons with an edge to an object.
    pub(super) fn suitors(&self, object: usize) -> impl Iterator<Item = usize> {
        let (listed, rest) = if self.run.graph().is_complete() || object >= self.run.cols() {
            (&[][..], 0)
        } else {
            (self.by_object.get_or_init(|| self.run.graph().transposed().0).neighbours(object), self.run.rows())
        };
        listed.iter().map(|&person| person as usize).chain(rest..self.persons)
    }
}

/// The pairs, from both sides.
#[derive(Clone, Debug)]
pub(super) struct Matching {
    /// Each object's person.
    pub(super) holder: Vec<Option<usize>>,
    /// Each person's object.
    pub(super) held: Vec<Option<usize>>,
}

impl Matching {
    pub(super) fn new(table: &Table) -> Self {
        Self { holder: vec![None; table.objects], held: vec![None; table.persons] }
    }

    /// Does what a normalised action says, legal or not.
    #[inline]
    pub(super) fn follow(&mut self, action: &Action) {
        let (person, object) = match action {
            Action::Bid(step) => (step.person, step.object),
            Action::Reverse(bid) => (bid.person, bid.object),
            Action::Phase { keep: false, .. } => {
                self.holder.fill(None);
                return self.held.fill(None);
            }
            _ => return,
        };
        if let Some(left) = self.held[person].take() {
            self.holder[left] = None;
        }
        if let Some(evicted) = self.holder[object].replace(person) {
            self.held[evicted] = None;
        }
        self.held[person] = Some(object);
    }

    /// Each of the instance's rows with its column.
    pub(super) fn share(&self, instance: &Instance, header: &Header) -> Vec<Option<usize>> {
        header.share((instance.rows(), instance.cols()), pairs(&self.held))
    }
}
