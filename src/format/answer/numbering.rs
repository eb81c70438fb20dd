//! Finds what a text answer's names and numbers mean.
//!
//! The instance's own names come first. Another numbering is taken, with a note, only if it alone
//! makes the answer a matching; if two do, the verdict would rest on a guess, so there is none.

use super::json::mate;
use super::shape::{Pair, Shape};
use super::tokens::{Text, Token};
use crate::error::{Result, excerpt};
use crate::format::cell::natural;
use crate::instance::{Claim, Instance, Names, Side, pairs};
use crate::number::Decimal;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Numbering {
    Own,
    /// The instance's own names, with the column first.
    Swapped,
    From(usize),
    /// As in DIMACS: the rows from 1, and the columns after them.
    Shared,
}

impl Numbering {
    fn describe(self) -> String {
        match self {
            Self::Own => "in the instance's own numbering".into(),
            Self::Swapped => "with each column before its row".into(),
            Self::From(base) => format!("as numbered from {base}"),
            Self::Shared => "as numbered in DIMACS, with the columns after the rows".into(),
        }
    }
}

/// How near a reading comes to being an answer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    OutOfRange,
    InRange,
    /// A matching to which no edge can be added, as a partial answer must be.
    Maximal,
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
    if listed.len() == instance.full_size() {
        Grade::Full
    } else if instance.graph().all_edges().all(|(_, row, col)| rows[row] || cols[col]) {
        Grade::Maximal
    } else {
        Grade::InRange
    }
}

/// Whether indices that run past the instance would be a full matching if they started at 1.
pub(super) fn counts_from_one(claim: &Claim, instance: &Instance) -> bool {
    let (listed, row_base): (Vec<_>, _) = match claim {
        Claim::Assignment(columns) => (pairs(columns).collect(), 0),
        Claim::Pairs(listed) => (listed.clone(), 1),
        Claim::Infeasible => return false,
    };
    let shifted = listed.iter().map(|&(row, col)| row.checked_sub(row_base).zip(col.checked_sub(1)));
    grade(instance, &listed) == Grade::OutOfRange
        && shifted.collect::<Option<Vec<_>>>().is_some_and(|shifted| grade(instance, &shifted) == Grade::Full)
}

/// The answer in one numbering.
struct Candidate {
    numbering: Numbering,
    claim: Claim,
    grade: Grade,
    /// A 0 was taken for "unmatched", as MATLAB and Julia write it.
    zeros: bool,
    /// Whether the weights that the answer states are those of its pairs, if it states any.
    weights_agree: Option<bool>,
}

/// A row and a column, with the weight that the answer states.
type Stated<'p> = ((usize, usize), Option<&'p Decimal>);

struct Reader<'a> {
    text: &'a Text<'a>,
    instance: &'a Instance,
    numbering: Numbering,
    zeros: bool,
}

impl Reader<'_> {
    /// `None` for no partner. An index may lie past the instance, but not before it.
    fn vertex(&mut self, side: Side, token: &Token) -> Result<Option<usize>> {
        let (word, labels) = (token.text.as_str(), &self.text.labels);
        let first = match (self.numbering, self.instance.names(side)) {
            (Numbering::From(base), _) => Some(base),
            (Numbering::Shared, _) => Some(if side == Side::Rows { 1 } else { self.instance.rows() + 1 }),
            (_, Names::From(first)) => Some(*first),
            (_, Names::Labels(_)) => {
                let found = labels.find(side, word).or_else(|| labels.find(side, &natural(word).ok()?.to_string()));
                if found.is_some() {
                    return Ok(found);
                }
                None
            }
        };
        match (mate(word), first) {
            (Ok(None), _) => Ok(None),
            (Ok(Some(number)), Some(first)) if number >= first => Ok(Some(number - first)),
            (Ok(Some(0)), Some(_)) if side == Side::Cols => {
                self.zeros = true;
                Ok(None)
            }
            (Err(cause), Some(_)) => Err(self.text.error(Some(token), cause)),
            _ => Err(self.text.error(Some(token), format!("the instance has no {} {}", side.noun(), excerpt(word)))),
        }
    }

    /// The pairs that name both a row and a column, each with its stated weight.
    fn pairs<'p>(&mut self, listed: &'p [Pair]) -> Result<Vec<Stated<'p>>> {
        let mut found = Vec::new();
        for Pair { row, col, weight } in listed {
            let (row, col) = if self.numbering == Numbering::Swapped { (col, row) } else { (row, col) };
            let ends = self.vertex(Side::Rows, row)?.zip(self.vertex(Side::Cols, col)?);
            found.extend(ends.map(|ends| (ends, weight.as_ref())));
        }
        Ok(found)
    }

    fn candidate(mut self, shape: &Shape) -> Result<Candidate> {
        let instance = self.instance;
        let ends = |found: &[Stated]| found.iter().map(|&(ends, _)| ends).collect::<Vec<_>>();
        let agree = |found: &[Stated]| {
            let stated = found.iter().filter_map(|&((row, col), weight)| Some((instance.weight(row, col), weight?)));
            stated
                .map(|(weight, stated)| weight.is_some_and(|weight| instance.is_spelling(stated, &weight)))
                .reduce(|a, b| a && b)
        };
        let (claim, grade, weights_agree) = match shape {
            Shape::Permutation(tokens) => {
                let columns = tokens.iter().map(|token| self.vertex(Side::Cols, token)).collect::<Result<Vec<_>>>()?;
                // No other numbering mends a wrong length.
                let fits = columns.len() == instance.rows();
                let grade = if fits { grade(instance, &pairs(&columns).collect::<Vec<_>>()) } else { Grade::InRange };
                (Claim::Assignment(columns), grade, None)
            }
            Shape::Pairs(listed) | Shape::Ones(listed) | Shape::Flows(listed) => {
                let mut found = self.pairs(listed)?;
                // Flows are all 0 or 1, and so may costs be; but then they are a matching's weights.
                let is_bit = |value: Option<&Decimal>| matches!(value.and_then(Decimal::to_i64), Some(0 | 1));
                let costs = agree(&found) == Some(true) && grade(instance, &ends(&found)) >= Grade::Maximal;
                if matches!(shape, Shape::Flows(_)) && !costs && found.iter().all(|&(_, value)| is_bit(value)) {
                    found.retain_mut(|(_, flow)| flow.take() != Some(&Decimal::default()));
                }
                (Claim::Pairs(ends(&found)), grade(instance, &ends(&found)), agree(&found))
            }
        };
        Ok(Candidate { numbering: self.numbering, claim, grade, zeros: self.zeros, weights_agree })
    }
}

pub(super) fn resolve(text: &Text, shape: &Shape, instance: &Instance, notes: &mut Vec<String>) -> Result<Claim> {
    let read = |numbering| Reader { text, instance, numbering, zeros: false }.candidate(shape);
    let sides_differ = instance.rows() == 0 || instance.name(Side::Rows, 0) != instance.name(Side::Cols, 0);
    let expected = match (shape, text.base) {
        (Shape::Ones(_), _) => return Ok(read(Numbering::From(0))?.claim),
        (_, Some(base)) => return Ok(read(Numbering::From(base))?.claim),
        (Shape::Flows(_), _) if !sides_differ => Numbering::Shared,
        _ => Numbering::Own,
    };
    let own = read(expected);
    let mut others = vec![Numbering::From(0), Numbering::From(1)];
    others.extend(matches!(shape, Shape::Flows(_)).then_some(Numbering::Shared));
    others.extend((own.is_err() && sides_differ).then_some(Numbering::Swapped));
    let (mut candidates, fault) = match own {
        Ok(own) => (vec![own], None),
        Err(fault) => (Vec::new(), Some(fault)),
    };
    for other in others.into_iter().filter_map(|numbering| read(numbering).ok()) {
        if candidates.iter().all(|known| known.claim != other.claim) {
            candidates.push(other);
        }
    }
    let chosen = match (choose(text, candidates, expected)?, fault) {
        (Some(chosen), _) => chosen,
        (None, fault) => return Err(fault.unwrap_or_else(|| text.error(None, "the answer names no vertex"))),
    };
    if chosen.numbering != Numbering::Own {
        notes.push(format!("read {}; messages use the instance's own names", chosen.numbering.describe()));
    }
    if chosen.weights_agree == Some(false) {
        notes.push("the weights that it states are not exactly the instance's; its pairs are judged".into());
    }
    Ok(chosen.claim)
}

/// The first candidate is in the `expected` numbering, if that could be read at all.
fn choose(text: &Text, mut candidates: Vec<Candidate>, expected: Numbering) -> Result<Option<Candidate>> {
    let weighed = candidates.iter().any(|candidate| candidate.weights_agree == Some(true));
    if weighed {
        candidates.retain(|candidate| candidate.weights_agree == Some(true));
    }
    let own = candidates.first().filter(|first| first.numbering == expected);
    let best = candidates.iter().map(|candidate| candidate.grade).max().unwrap_or(Grade::OutOfRange);
    let at = if best < Grade::Maximal {
        // It is wrong however it is read. Show the fault in the numbering that fits it best.
        let fits =
            |candidate: &Candidate| candidate.grade == best && (!candidate.zeros || candidate.numbering == expected);
        candidates.iter().position(fits).or((!candidates.is_empty()).then_some(0))
    } else {
        let mut possible = candidates.iter().enumerate().filter(|(_, candidate)| candidate.grade == best);
        let Some((at, first)) = possible.next() else { return Ok(None) };
        let rival = if first.numbering == expected {
            possible.next().map(|(_, rival)| rival).filter(|_| !text.solved)
        } else {
            // The answer may as well be a wrong one in the instance's own numbering.
            let wrong = own.filter(|own| first.zeros || (own.grade > Grade::OutOfRange && !own.zeros));
            possible.next().map(|(_, rival)| rival).or(wrong)
        };
        if let Some(rival) = rival {
            let (one, other) = (first.numbering.describe(), rival.numbering.describe());
            return Err(text.error(
                None,
                format!(
                    "this can be read {one} or {other}; start it with the line `# numbered from 0` or \
                     `# numbered from 1`, or give it as JSON, which starts at 0"
                ),
            ));
        }
        Some(at)
    };
    Ok(at.map(|at| candidates.swap_remove(at)))
}
