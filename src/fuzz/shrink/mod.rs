//! Makes a failing instance as small and as plain as it can be while it still fails.
//!
//! Every step that is kept lowers [`Draft::rank`], so shrinking ends. No step leaves the domain,
//! changes whether the instance is feasible, takes an edge from a complete one or makes a square one
//! oblong: any of those tends to trade the fault at hand for another.

mod draft;

use std::collections::BTreeSet;
use std::ops::Range;

use self::draft::Draft;
use super::cases::is_feasible;
use crate::generate::Domain;
use crate::instance::Instance;
use crate::number::{Decimal, Int, magnitude, power_of_ten};

/// Up to this size every row is tried with every column, and not only with its partner.
const EVERY_PAIR: usize = 12;
/// The most edges that the steps which are tried may hold together, whether or not the solver sees them.
pub(super) const MOST_WORK: usize = 30_000_000;

/// Whether an instance still fails; `None` to stop.
pub(super) type Test<'a> = &'a mut dyn FnMut(&Instance) -> Option<bool>;

pub(super) fn shrink(instance: &Instance, domain: &Domain, work: usize, test: Test) -> Instance {
    let feasible = is_feasible(instance);
    let (complete, square) = (instance.graph().is_complete(), instance.rows() == instance.cols());
    let domain = Domain { square, complete, ..domain.clone() };
    let best = Draft::of(instance);
    let mut shrinker = Shrinker { rank: best.rank(), best, domain, feasible, test, work };
    let _: Option<()> = shrinker.run();
    shrinker.best.instance()
}

struct Shrinker<'a> {
    best: Draft,
    rank: draft::Rank,
    domain: Domain,
    feasible: bool,
    test: Test<'a>,
    /// How much is left.
    work: usize,
}

/// Each pass returns `None` when it is time to stop.
impl Shrinker<'_> {
    fn run(&mut self) -> Option<()> {
        loop {
            let before = self.rank.clone();
            self.keep_few()?;
            self.drop_lines()?;
            self.drop_pairs()?;
            self.all_weights()?;
            if !self.domain.complete {
                self.runs(|draft| draft.edges.len(), Draft::without_edges)?;
            }
            let base = plainest(&self.best, &self.domain);
            self.runs(|draft| draft.edges.len(), |draft, run| draft.set(|edge, _| run.contains(&edge), &base))?;
            self.each_weight()?;
            if self.rank == before {
                return Some(());
            }
        }
    }

    /// Keeps a draft if it is plainer and still fails.
    fn offer(&mut self, draft: Draft) -> Option<bool> {
        self.work = self.work.checked_sub(1 + self.best.edges.len() + self.best.rows + self.best.cols)?;
        if draft == self.best || draft.rows.min(draft.cols) < self.domain.min_size {
            return Some(false);
        }
        let rank = draft.rank();
        if rank >= self.rank {
            return Some(false);
        }
        let instance = draft.instance();
        let fails =
            self.domain.contains(&instance) && is_feasible(&instance) == self.feasible && (self.test)(&instance)?;
        if fails {
            (self.best, self.rank) = (draft, rank);
        }
        Some(fails)
    }

    /// Offers drafts until one is kept.
    fn first_of(&mut self, drafts: impl IntoIterator<Item = Draft>) -> Option<bool> {
        for draft in drafts {
            if self.offer(draft)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Applies `change` to ever shorter runs of a list, down to single items.
    fn runs(&mut self, len: impl Fn(&Draft) -> usize, change: impl Fn(&Draft, Range<usize>) -> Draft) -> Option<()> {
        let mut size = len(&self.best);
        while size > 0 {
            // From the back, so that a removal moves nothing that is still to be tried.
            let mut end = len(&self.best);
            while end > 0 {
                let start = end.saturating_sub(size);
                self.offer(change(&self.best, start..end))?;
                end = start.min(len(&self.best));
            }
            size /= 2;
        }
        Some(())
    }

    /// Tries tiny parts first. A miss is cheap, whereas each hit on a hang costs a timeout.
    fn keep_few(&mut self) -> Option<()> {
        let (whole, least) = (self.best.clone(), self.domain.min_size);
        let (rows, cols) = whole.partners();
        let size = rows.len().min(cols.len());
        let parts =
            (least..size.min(least + 3)).flat_map(|keep| (0..=size - keep).rev().take(8).map(move |at| at..at + keep));
        let outside = |lines: &[usize], part: &Range<usize>| [&lines[..part.start], &lines[part.end..]].concat();
        self.first_of(parts.map(|part| whole.without(&outside(&rows, &part), &outside(&cols, &part)))).map(drop)
    }

    fn drop_lines(&mut self) -> Option<()> {
        self.runs(
            |draft| draft.rows.min(draft.cols),
            |draft, run| {
                let (rows, cols) = draft.partners();
                draft.without(&rows[run.clone()], &cols[run])
            },
        )?;
        if self.domain.square {
            return Some(());
        }
        self.runs(|draft| draft.rows, |draft, run| draft.without(&run.collect::<Vec<_>>(), &[]))?;
        self.runs(|draft| draft.cols, |draft, run| draft.without(&[], &run.collect::<Vec<_>>()))
    }

    /// Removes one row and one column at a time, with or without the paths through them.
    fn drop_pairs(&mut self) -> Option<()> {
        while self.best.rows.min(self.best.cols) > self.domain.min_size {
            let whole = self.best.clone();
            let (rows, cols) = whole.partners();
            let mut pairs: Vec<(usize, usize)> = rows.iter().copied().zip(cols.iter().copied()).collect();
            if whole.rows.max(whole.cols) <= EVERY_PAIR {
                pairs.extend(rows.iter().flat_map(|&row| cols.iter().map(move |&col| (row, col))));
            }
            let drafts = pairs
                .into_iter()
                .flat_map(|(row, col)| [whole.without(&[row], &[col])].into_iter().chain(whole.contracted(row, col)));
            if !self.first_of(drafts)? {
                break;
            }
        }
        Some(())
    }

    /// Changes that keep the order of the weights, and so often keep the fault.
    fn all_weights(&mut self) -> Option<()> {
        let (base, one) = (plainest(&self.best, &self.domain), power_of_ten(self.best.places));
        let whole = self.best.clone();
        let values = whole.values();
        let Some(least) = values.first() else { return Some(()) };
        self.first_of([
            whole.map(|_| base.clone()),
            whole.ranked(&base),
            whole.map(|weight| weight - least + &base),
            whole.map(|weight| weight * &one),
        ])?;
        let digits = values.iter().map(|value| magnitude(value).to_string().len()).max().unwrap_or(0);
        let mut powers = u32::try_from(digits).unwrap_or(u32::MAX);
        while powers > 0 {
            let divisor = power_of_ten(powers);
            self.offer(self.best.map(|weight| (weight - &base) / &divisor + &base))?;
            self.offer(self.best.map(|weight| weight / &divisor * &divisor))?;
            powers /= 2;
        }
        self.offer(self.best.map(|weight| (weight - &base) / 2 + &base)).map(drop)
    }

    /// Equal weights change together first, since a fault may need their tie.
    fn each_weight(&mut self) -> Option<()> {
        for value in self.best.values() {
            self.simplify(value, |_| true)?;
        }
        for edge in 0..self.best.edges.len() {
            self.simplify(self.best.edges[edge].2.clone(), |other| other == edge)?;
        }
        Some(())
    }

    /// Makes `value` plainer on the chosen edges that have it.
    fn simplify(&mut self, mut value: Int, chosen: impl Fn(usize) -> bool) -> Option<()> {
        'plainer: loop {
            for next in plainer(&value, plainest(&self.best, &self.domain), &power_of_ten(self.best.places)) {
                if self.offer(self.best.set(|edge, weight| chosen(edge) && *weight == value, &next))? {
                    value = next;
                    continue 'plainer;
                }
            }
            return Some(());
        }
    }
}

/// The plainer instances of the domain that are one step away, for the shrinkers of other crates.
#[cfg(any(feature = "proptest", feature = "quickcheck"))]
pub(super) fn steps(instance: &Instance, domain: &Domain) -> impl Iterator<Item = Instance> + use<> {
    let (whole, domain) = (Draft::of(instance), domain.clone());
    let (rank, base, one) = (whole.rank(), plainest(&whole, &domain), power_of_ten(whole.places));
    let halves = |len: usize| [0..len / 2, len / 2..len].into_iter().chain((0..len).map(|at| at..at + 1));

    let (draft, (rows, cols)) = (whole.clone(), whole.partners());
    let mut cuts: Vec<_> = halves(rows.len().min(cols.len())).map(|run| (run.clone(), run)).collect();
    cuts.extend(halves(rows.len()).map(|run| (run, 0..0)).chain(halves(cols.len()).map(|run| (0..0, run))));
    let fewer_lines = cuts.into_iter().map(move |(of_rows, of_cols)| draft.without(&rows[of_rows], &cols[of_cols]));
    let (draft, ranked) = (whole.clone(), whole.ranked(&base));
    let fewer_edges = halves(whole.edges.len()).map(move |run| draft.without_edges(run));
    let changes = whole.edges.clone().into_iter().enumerate().flat_map(move |(edge, (_, _, weight))| {
        plainer(&weight, base.clone(), &one).into_iter().map(move |value| (edge, value))
    });
    let reweighted = changes.map(move |(edge, value)| whole.set(|other, _| other == edge, &value));
    let drafts = fewer_lines.chain([ranked]).chain(fewer_edges).chain(reweighted);
    drafts
        .filter(move |draft| draft.rank() < rank)
        .map(|draft| draft.instance())
        .filter(move |next| domain.contains(next))
}

/// The weight of the domain that is nearest to 0, whole if it can be, in the draft's units.
fn plainest(draft: &Draft, Domain { min_weight, max_weight, nonzero, .. }: &Domain) -> Int {
    let sign = if *max_weight > 0.into() { 1 } else { -1 };
    let weight = Decimal::from(i8::from(*nonzero) * sign).clamp(min_weight.clone(), max_weight.clone());
    let places = weight.places().max(draft.places);
    weight.units_at(places) / power_of_ten(places - draft.places)
}

/// Values to try in place of one, boldest first. Round numbers read better than the exact threshold.
fn plainer(value: &Int, plainest: Int, one: &Int) -> Vec<Int> {
    let digits = u32::try_from(magnitude(value).to_string().len()).unwrap_or(u32::MAX);
    let sign = value.signum();
    let mut values = vec![plainest.clone(), plainest + one, -value, value / power_of_ten(digits / 2), value / 10];
    for kept in [1, 2, 4, 8, 16].into_iter().filter(|&kept| kept <= digits) {
        let unit = power_of_ten(digits - kept);
        let round = value / &unit * &unit;
        values.extend([&round / 2, &round - &sign * &unit, round.clone(), round + &sign * unit]);
    }
    let mut seen = BTreeSet::new();
    values.retain(|value| seen.insert(value.clone()));
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::case;

    #[test]
    fn no_instance_that_is_tried_leaves_the_domain_or_changes_feasibility() {
        let (min_weight, max_weight) = (7.into(), 5000.into());
        let domain = Domain { min_size: 3, max_size: 9, min_weight, max_weight, square: true, ..Domain::default() };
        for index in 0..30 {
            let start = case(1, index, &domain).unwrap().instance;
            let end = shrink(&start, &domain, MOST_WORK, &mut |tried| {
                assert!(domain.contains(tried) && is_feasible(tried) == is_feasible(&start), "{tried:?}");
                Some(true)
            });
            assert_eq!(end.rows(), 3);
            assert!(end.edges().all(|(_, _, weight)| weight == 7.into()), "{end:?}");
        }
    }

    #[test]
    fn a_threshold_shrinks_to_one_round_number_past_it() {
        let start = Instance::dense([[5, 987_654_321_987_i64, -3], [8, 1, 77]]).unwrap();
        let limit = Decimal::from(i32::MAX);
        let end =
            shrink(&start, &Domain::default(), MOST_WORK, &mut |tried| Some(tried.edges().any(|edge| edge.2 > limit)));
        assert_eq!(format!("{end:?}"), "min 1x1 [3000000000]");
    }

    #[test]
    fn a_stop_keeps_the_best_so_far() {
        let start = Instance::dense([[5, 6], [7, 8]]).unwrap().maximize(true);
        assert_eq!(shrink(&start, &Domain::default(), MOST_WORK, &mut |_| None), start);
    }
}
