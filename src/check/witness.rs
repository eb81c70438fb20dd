//! Sentences that a person can check by hand.

use super::matching::{Swap, cost_of, differences};
use crate::instance::{HallViolator, Instance, ScaledLimit, Side, invert, pairs};
use crate::number::{Decimal, Int};

/// The longest list that a sentence spells out.
const LONGEST_LIST: usize = 24;
/// With more edges, trying each for a swap of two rows would take far longer than the verdict did.
const MOST_SWAPS: usize = 250_000;

/// `a, b and c`, cut off with a count if it is long.
fn list(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<String> = items.collect();
    if items.len() > LONGEST_LIST {
        let more = items.split_off(LONGEST_LIST - 1).len();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn vertices(instance: &Instance, side: Side, vertices: &[usize]) -> String {
    let plural = if vertices.len() == 1 { "" } else { "s" };
    format!("{}{plural} {}", side.noun(), list(vertices.iter().map(|&vertex| instance.name(side, vertex))))
}

/// `rows 0 and 2 have edges only to column 1`.
pub(crate) fn hall_violator(instance: &Instance, violator: &HallViolator) -> String {
    let members = vertices(instance, violator.side, &violator.members);
    let have = if violator.members.len() == 1 { "has" } else { "have" };
    if violator.neighbours.is_empty() {
        return format!("{members} {have} no edge");
    }
    format!("{members} {have} edges only to {}", vertices(instance, violator.side.other(), &violator.neighbours))
}

/// `row 0 to column 1 and row 1 to column 0`.
fn moves(instance: &Instance, moves: impl Iterator<Item = (usize, Option<usize>)>) -> String {
    list(moves.map(|(row, col)| {
        let target = col.map_or("nothing".into(), |col| instance.describe(Side::Cols, col));
        format!("{} to {target}", instance.describe(Side::Rows, row))
    }))
}

/// A whole matching, as [`moves`] gives it.
pub(crate) fn all_pairs(instance: &Instance, matching: &[Option<usize>]) -> String {
    let listed = moves(instance, pairs(matching).map(|(row, col)| (row, Some(col))));
    if listed.is_empty() { "the empty one".into() } else { listed }
}

/// How far `given` trails `best`, and its [`improvement`].
pub(crate) fn loss(instance: &Instance, given: &[Option<usize>], best: &[Option<usize>]) -> String {
    let scores = [given, best].map(|matching| instance.score(matching, cost_of(instance, matching)));
    let [score, optimum] = scores.each_ref().map(|score| instance.show_score(score));
    let totals = match instance.cost_limit().map(|limit| instance.show_score(limit)) {
        _ if score == optimum => {
            format!("it is {} from the optimum, {optimum}", (&scores[0] - &scores[1]).abs().short())
        }
        Some(limit) => {
            format!("its weights, each less the limit {limit}, sum to {score}, but the optimum is {optimum}")
        }
        None => format!("it costs {score}, but the optimum is {optimum}"),
    };
    format!("{totals}: {}", improvement(instance, given, best))
}

/// A small change that improves `given`, which `better` beats: with as many pairs, unless there is a cost limit.
pub(crate) fn improvement(instance: &Instance, given: &[Option<usize>], better: &[Option<usize>]) -> String {
    let gains = Gains { instance, limit: instance.scaled_limit(), given };
    let swap = (instance.edge_count() <= MOST_SWAPS).then(|| gains.short_swap()).flatten().or_else(|| {
        let helpful =
            differences(instance, given, better).into_iter().filter(|swap| gains.gain(swap) > Some(Int::ZERO));
        helpful.min_by_key(Vec::len)
    });
    let mut swap = swap.expect("the gains of the components add up to the difference in cost");
    swap.sort_unstable();

    let amount = Decimal::scaled(gains.gain(&swap).unwrap_or_default(), gains.limit.scale);
    let verb = if instance.maximizes() { "gain" } else { "save" };
    let sentence = format!("{} would {verb} {}", moves(instance, swap.iter().copied()), instance.show_score(&amount));
    if swap.len() > LONGEST_LIST {
        return sentence;
    }
    let before: Swap = swap.iter().map(|&(row, _)| (row, given[row])).collect();
    let [after, before] = [swap, before].map(|choices| {
        let terms = choices.into_iter().filter_map(|(row, col)| match col {
            Some(col) => instance.weight(row, col).map(|weight| instance.show(&weight)),
            None => instance.cost_limit().map(|limit| instance.show_score(limit)),
        });
        terms.collect::<Vec<String>>().join(" + ")
    });
    format!("{sentence} ({after} in place of {before})")
}

/// What changes to a matching would bring.
struct Gains<'a> {
    instance: &'a Instance,
    limit: ScaledLimit,
    given: &'a [Option<usize>],
}

impl Gains<'_> {
    /// By how much a swap lowers the score; `None` if it needs a missing edge.
    fn gain(&self, swap: &[(usize, Option<usize>)]) -> Option<Int> {
        let score = |row: usize, col: Option<usize>| match col {
            Some(col) => self.instance.units(row, col).map(|weight| self.limit.score(weight)),
            None => Some(Int::ZERO),
        };
        swap.iter().map(|&(row, col)| Some(score(row, self.given[row])? - score(row, col)?)).sum()
    }

    /// The best change in which one row takes another column, and its holder, if any, takes the row's.
    /// Under a cost limit a row may also give up its column.
    fn short_swap(&self) -> Option<Swap> {
        let Self { instance, given, .. } = *self;
        let holder = invert(given, instance.cols());
        let moves = instance.graph().all_edges().filter(|&(_, row, col)| given[row] != Some(col));
        let moves = moves.map(|(_, row, col)| {
            ([(row, Some(col)), (holder[col].unwrap_or(row), given[row])], 1 + usize::from(holder[col].is_some()))
        });
        let partings = pairs(given).filter(|_| instance.cost_limit().is_some()).map(|(row, _)| ([(row, None); 2], 1));
        let swaps = partings.chain(moves).filter_map(|(both, rows)| Some((self.gain(&both[..rows])?, both, rows)));
        let (gain, both, rows) = swaps.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
        (gain > Int::ZERO).then(|| both[..rows].to_vec())
    }
}
