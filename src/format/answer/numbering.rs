//! Finds what a text answer's names and numbers mean.
//!
//! The instance's own names come first. Another numbering is taken, with a note, only if it alone
//! makes the answer a matching; if two do, both are plausible.

use super::Said;
use super::json::{Ends, matched, mate};
use super::names::Numbering;
use super::shape::{Form, Shape};
use super::tokens::Text;
use crate::error::excerpt;
use crate::format::cell::{decimal, natural};
use crate::format::fault::{Result, ensure, fail};
use crate::format::table::Kind;
use crate::format::tree::Node;
use crate::instance::{Claim, Instance, Names, Side, invert, pairs};
use crate::number::Decimal;

/// How near a reading comes to being an answer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Grade {
    OutOfRange,
    InRange,
    /// A matching to which no edge can be added, as a partial answer must be.
    Maximal,
    /// Under a cost limit, a matching of any size.
    Full,
}

fn grade(instance: &Instance, listed: &[(usize, usize)]) -> Grade {
    if listed.iter().any(|&(row, col)| row >= instance.rows() || col >= instance.cols()) {
        return Grade::OutOfRange;
    }
    let (mut rows, mut cols) = (vec![false; instance.rows()], vec![false; instance.cols()]);
    for &(row, col) in listed {
        let used = std::mem::replace(&mut rows[row], true) | std::mem::replace(&mut cols[col], true);
        if used || instance.graph().find(row, col).is_none() {
            return Grade::InRange;
        }
    }
    if listed.len() == instance.full_size() || instance.cost_limit().is_some() {
        Grade::Full
    } else if instance.graph().all_edges().all(|(_, row, col)| rows[row] || cols[col]) {
        Grade::Maximal
    } else {
        Grade::InRange
    }
}

fn listed(claim: &Claim) -> Option<Vec<(usize, usize)>> {
    match claim {
        Claim::Assignment(columns) => Some(pairs(columns).collect()),
        Claim::Pairs(listed) => Some(listed.clone()),
        Claim::Infeasible | Claim::TotalAlone => None,
    }
}

/// A hint, if indices that run past the instance would be a full matching had they started at 1.
pub(super) fn hint(said: &Said, instance: &Instance) -> Option<&'static str> {
    let Said::Answer(answer) = said else { return None };
    let (listed, row_base) = (listed(&answer.claim)?, matches!(answer.claim, Claim::Pairs(_)).into());
    let shifted = listed.iter().map(|&(row, col)| row.checked_sub(row_base).zip(col.checked_sub(1)));
    let grades = [&listed, &shifted.collect::<Option<_>>()?].map(|pairs| grade(instance, pairs));
    (grades == [Grade::OutOfRange, Grade::Full]).then_some("JSON indices start at 0, but these look numbered from 1")
}

/// The answer in one numbering.
pub(super) struct Candidate {
    pub(super) numbering: Numbering,
    /// `None` for a total alone.
    pub(super) claim: Option<Claim>,
    pub(super) grade: Grade,
    /// A 0 was taken for "unmatched", as MATLAB and Julia write it.
    zeros: bool,
    /// Whether the weights that the answer states are those of its pairs, if it states any.
    pub(super) weights_agree: Option<bool>,
    pub(super) total_agrees: Option<bool>,
}

/// A row and a column, with the weight that the answer states.
type Stated<'t> = ((usize, usize), Option<&'t str>);

/// Whether a stated amount is this one, or this one as a program might round it.
fn agrees(stated: &Decimal, amount: &Decimal) -> bool {
    let last_place = if stated.places() > 0 { 0.1_f64.powf(stated.places().into()) } else { 0.0 };
    let slack = (0.51 * last_place).max(1e-6 * amount.to_f64().abs());
    stated == amount || (amount.places() > 0 && (stated - amount).to_f64().abs() <= slack)
}

struct Reader<'a> {
    text: &'a Text<'a>,
    numbering: Numbering,
    /// Nothing else in the text stands for "unmatched", so that 0 may.
    may_zero: bool,
    zeros: bool,
}

impl Reader<'_> {
    /// `None` for no partner. An index may lie past the instance, but not before it.
    fn vertex(&mut self, side: Side, token: &Node) -> Result<Option<usize>> {
        let (word, labels) = (token.text.as_str(), &self.text.labels);
        let first = match (self.numbering, self.text.instance.names(side)) {
            (Numbering::From(base), _) => Some(base),
            (Numbering::Shared, _) => Some(if side == Side::Rows { 1 } else { self.text.instance.rows() + 1 }),
            (_, Names::From(first)) => Some(*first),
            (_, Names::Labels(_)) => {
                let found = labels.find(side, word).or_else(|| labels.find(side, &natural(word).ok()?.to_string()));
                if found.is_some() {
                    return Ok(found);
                }
                None
            }
        };
        match (token.parse(mate), first) {
            (Ok(None), _) => Ok(None),
            (Ok(Some(number)), Some(first)) if number >= first => Ok(Some(number - first)),
            (Ok(Some(0)), Some(_)) if side == Side::Cols && self.may_zero => {
                self.zeros = true;
                Ok(None)
            }
            (Err(fault), Some(_)) => Err(fault),
            _ => fail!(token.at, "the instance has no {} {}", side.noun(), excerpt(word)),
        }
    }

    fn pair(&mut self, row: &Node, col: &Node) -> Result<Ends> {
        let (row, col) = if self.numbering == Numbering::Swapped { (col, row) } else { (row, col) };
        Ok((self.vertex(Side::Rows, row)?, self.vertex(Side::Cols, col)?))
    }

    fn partners<'t>(&mut self, side: Side, cells: impl IntoIterator<Item = &'t Node>) -> Result<Vec<Option<usize>>> {
        cells.into_iter().map(|cell| self.vertex(side, cell)).collect()
    }

    fn lines<'t>(&mut self, lines: &[&'t [Node]]) -> Result<Vec<Stated<'t>>> {
        let (mut listed, mut weights) = (Vec::new(), Vec::new());
        for line in lines {
            let ([row, col] | [row, col, _]) = line else {
                fail!(line[0].at, "expected a row, its column and perhaps their weight on this line");
            };
            let weight = line.get(2).map(|cell| cell.text.as_str());
            ensure!(weight.map(Kind::of) != Some(Kind::Text), line[2].at, "{} is not a weight", excerpt(&line[2].text));
            let ends = self.pair(row, col)?;
            // Such as a total under the weights, or pairs beside an empty column.
            let is_blank = ends == (None, None) || row.text.is_empty() || col.text.is_empty();
            let is_stray = is_blank && weight.is_some_and(|it| decimal(it).is_ok() && mate(it).ok() != Some(None));
            ensure!(
                !is_stray,
                line[2].at,
                "this is the weight of no pair; leave out empty cells, and give a total as `cost N`"
            );
            weights.extend(ends.0.and(ends.1).map(|_| weight));
            listed.push(ends);
        }
        Ok(matched(&listed)?.into_iter().zip(weights).collect())
    }

    fn candidate(mut self, form: &Form) -> Result<Candidate> {
        let instance = self.text.instance;
        let ends = |found: &[Stated]| found.iter().map(|&(ends, _)| ends).collect::<Vec<_>>();
        let weight = |(row, col)| instance.weight(row, col);
        let agree = |found: &[Stated]| {
            let stated = found.iter().filter_map(|&(ends, stated)| Some((weight(ends), decimal(stated?).ok()?)));
            stated.map(|(weight, stated)| weight.is_some_and(|weight| agrees(&stated, &weight))).reduce(|a, b| a && b)
        };
        let mut weights_agree = None;
        let claim = match &form.shape {
            Shape::Total => None,
            Shape::Infeasible => Some(Claim::Infeasible),
            Shape::Mask(Some(marked)) => Some(Claim::Pairs(marked.clone())),
            Shape::Mask(None) => {
                fail!("a mask's index must name each row of the instance once, and its header each column")
            }
            Shape::Columns(cells) => Some(Claim::Assignment(self.partners(Side::Cols, cells.iter().copied())?)),
            Shape::Lists(rows, cols) => {
                let listed = rows.iter().zip(*cols).map(|(row, col)| self.pair(row, col));
                Some(Claim::Pairs(matched(&listed.collect::<Result<Vec<_>>>()?)?))
            }
            Shape::Lap(x, y) => {
                let (cols, rows) = (self.partners(Side::Cols, *x)?, self.partners(Side::Rows, *y)?);
                let within = pairs(&cols).all(|(_, col)| col < rows.len());
                let is_inverse =
                    within && invert(&cols, rows.len()) == rows && pairs(&cols).count() == pairs(&rows).count();
                ensure!(is_inverse, y[0].at, "as lap's x and y, the two lists disagree");
                Some(Claim::Assignment(cols))
            }
            Shape::Pairs(lines) | Shape::Flows(lines) => {
                let mut found = self.lines(lines)?;
                // Flows are all 0 or 1, and so may costs be; but then they are a matching's weights.
                let bit = |value: Option<&str>| natural(value?).ok().filter(|&bit| bit <= 1);
                let costs = agree(&found) == Some(true) && grade(instance, &ends(&found)) >= Grade::Maximal;
                if matches!(form.shape, Shape::Flows(_)) && !costs && found.iter().all(|line| bit(line.1).is_some()) {
                    found.retain_mut(|(_, flow)| bit(flow.take()) == Some(1));
                }
                weights_agree = agree(&found);
                Some(Claim::Pairs(ends(&found)))
            }
        };
        let listed = claim.as_ref().and_then(listed);
        let fits = !matches!(&claim, Some(Claim::Assignment(columns)) if columns.len() != instance.rows());
        let grade = match &listed {
            Some(listed) if fits => grade(instance, listed),
            // No numbering mends a wrong length.
            Some(listed) if listed.iter().all(|&(_, col)| col < instance.cols()) => Grade::InRange,
            Some(_) => Grade::OutOfRange,
            None => Grade::Full,
        };
        let total_agrees = form.total.as_ref().zip(listed).map(|(total, listed)| {
            let sum = listed.into_iter().try_fold(Decimal::default(), |sum, ends| Some(&sum + &weight(ends)?));
            sum.is_some_and(|sum| agrees(total, &sum))
        });
        Ok(Candidate { numbering: self.numbering, claim, grade, zeros: self.zeros, weights_agree, total_agrees })
    }
}

/// The form in each plausible numbering, the likeliest first.
pub(super) fn resolve(text: &Text, form: &Form) -> Result<Vec<Candidate>> {
    let is_pair = matches!(form.shape, Shape::Pairs(_) | Shape::Flows(_));
    let mut ends = text.rows.iter().flat_map(|row| row.iter().take(if is_pair { 2 } else { row.len() }));
    let (instance, may_zero) = (text.instance, !ends.any(|cell| cell.text == "-1"));
    let read = |numbering| Reader { text, numbering, may_zero, zeros: false }.candidate(form);
    let sides_differ = instance.rows() == 0 || instance.name(Side::Rows, 0) != instance.name(Side::Cols, 0);
    let is_flow = matches!(form.shape, Shape::Flows(_));
    if text.remarks.numbering.is_some() || !form.is_numbered() {
        return Ok(vec![read(text.remarks.numbering.unwrap_or(Numbering::Own))?]);
    }
    let expected = if is_flow && !sides_differ { Numbering::Shared } else { Numbering::Own };
    let own = read(expected);
    let mut others = vec![Numbering::From(0), Numbering::From(1)];
    others.extend(is_flow.then_some(Numbering::Shared));
    others.extend((own.is_err() && sides_differ).then_some(Numbering::Swapped));
    let (mut candidates, fault) = own.map_or_else(|fault| (Vec::new(), Some(fault)), |own| (vec![own], None));
    for other in others.into_iter().filter_map(|numbering| read(numbering).ok()) {
        if candidates.iter().all(|known| known.claim != other.claim) {
            candidates.push(other);
        }
    }
    fault
        .filter(|_| candidates.is_empty())
        .map_or_else(|| Ok(plausible(candidates, expected, text.remarks.solved)), Err)
}

/// The first candidate is in the `expected` numbering, if that could be read at all.
fn plausible(mut candidates: Vec<Candidate>, expected: Numbering, solved: bool) -> Vec<Candidate> {
    if candidates.iter().any(|candidate| candidate.weights_agree == Some(true)) {
        candidates.retain(|candidate| candidate.weights_agree == Some(true));
    }
    let best = candidates.iter().map(|candidate| candidate.grade).max().unwrap_or(Grade::OutOfRange);
    if best < Grade::Maximal {
        // It is wrong however it is read. Show the fault in the numbering that fits it best.
        let fits = |found: &Candidate| found.grade == best && (!found.zeros || found.numbering == expected);
        let at = candidates.iter().position(fits).unwrap_or(0);
        return vec![candidates.swap_remove(at)];
    }
    // The answer may as well be a wrong one in the instance's own numbering.
    let zeros = candidates.iter().find(|found| found.grade == best).is_some_and(|first| first.zeros);
    let wrong = |own: &Candidate| own.numbering == expected && (zeros || (own.grade >= Grade::InRange && !own.zeros));
    candidates.retain(|found| found.grade == best || wrong(found));
    if solved && candidates[0].numbering == expected && candidates[0].grade == best {
        candidates.truncate(1);
    }
    candidates
}
