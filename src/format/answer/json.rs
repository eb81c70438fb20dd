//! Answers in JSON: all that `solve --json` prints, any part of it, or a bare array.

use std::collections::HashSet;

use super::{Aside, Room, Said, Understood, names_total};
use crate::error::excerpt;
use crate::format::cell::{Cell, among, decimal, natural};
use crate::format::fault::{Locate, Result, ensure, fail};
use crate::format::lines::Lines;
use crate::format::scan::Scanner;
use crate::format::tree::{Form, Node};
use crate::instance::{Answer, Certificate, Claim, Cover, HallViolator, LimitPrices, Prices, Side, Total};
use crate::number::Decimal;

/// The keys that are judged, and those that `solve` writes about its own run.
const KNOWN: &str = "status cost assignment certificate solve_seconds read";

/// `entries` is the size of the instance, which bounds that of its answers.
pub(super) fn tree(lines: &mut Lines, entries: usize) -> Result<Node> {
    let mut room = Room::new(lines.limits, entries);
    Scanner::whole(lines, |json| json.node(&mut |node| room.take(1, &node.text).map(|()| true)))
}

/// An object as its known keys give it, and the other keys.
pub(super) fn read(object: &Node) -> Result<(Understood, Vec<Aside>)> {
    let given = |key| Ok(object.member(key)?.filter(|value| !among(&value.text, "null None")));
    let [status, cost, claim, proof]: [Result<_>; 4] = ["status", "cost", "assignment", "certificate"].map(given);
    let (claim, proof) = (claim?.map(assignment).transpose()?, proof?.map(certificate).transpose()?);
    let (status, at) = status?.map_or(("optimal".into(), object.at), |word| (word.text.to_lowercase(), word.at));
    let cost = cost?.filter(|_| status != "infeasible").map(|cost| cost.parse(total)).transpose()?;
    // `solve` gives its cost once more, as the nearest double.
    let double = cost.as_ref().map(Decimal::to_f64);
    let is_known = |key: &str, value: &str| among(key, KNOWN) || (key == "cost_f64" && value.parse().ok() == double);
    let unknown = object.members().filter(|[key, value]| !is_known(&key.text, &value.text));
    let aside =
        |[key, value]: &[Node; 2]| (excerpt(&key.text), value.parse(decimal).ok().filter(|_| names_total(&key.text)));
    let asides: Vec<Aside> = unknown.map(aside).collect();
    // Beside a key that is passed over, a total may have its pairs under another name.
    let is_alone = asides.is_empty() && object.member("assignment")?.is_none() && proof.is_none();
    let (foreign_certificate, certificate) = (matches!(proof, Some(None)), proof.flatten());
    let said = match (status.as_str(), claim, cost) {
        ("infeasible", ..) => Said::Answer(Answer { certificate, ..Answer::infeasible() }),
        ("optimal" | "partial" | "ok", Some(claim), cost) => Said::Answer(Answer {
            cost: cost.map(Total::Finite),
            certificate,
            partial: status == "partial",
            ..Answer::new(claim)
        }),
        ("optimal" | "ok", None, Some(total)) if is_alone => Said::Total(total),
        ("optimal" | "partial" | "ok", ..) => {
            fail!(at, "an answer needs \"assignment\", or \"status\": \"infeasible\"")
        }
        _ => fail!(at, "the status {} is no answer: expected optimal, partial or infeasible", excerpt(&status)),
    };
    let how = if matches!(said, Said::Total(_)) { "a total alone" } else { "JSON" }.into();
    Ok((Understood { said, how, words: Vec::new(), notes: Vec::new(), foreign_certificate }, asides))
}

fn total(word: &str) -> Result<Decimal> {
    ensure!(matches!(Cell::parse(word)?, Cell::Weight(_)), "the cost of an assignment must be a finite number");
    decimal(word)
}

/// An index too large for any instance is still an index: a wrong answer, not a malformed one.
fn index(word: &str) -> Result<usize> {
    match natural(word) {
        Err(_) if decimal(word).is_ok_and(|value| value.places() == 0 && value > Decimal::default()) => Ok(usize::MAX),
        index => Ok(usize::try_from(index?).unwrap_or(usize::MAX)),
    }
}

/// A column, or `None` for an unmatched row.
pub(super) fn mate(word: &str) -> Result<Option<usize>> {
    index(word).map(Some).or_else(|_| match Cell::parse(word) {
        Ok(Cell::Gap(_)) => Ok(None),
        Ok(Cell::Weight(weight)) if weight.clone().into_decimal().to_i64() == Some(-1) => Ok(None),
        _ => fail!("{} is not an index, nor null or -1 for an unmatched row", excerpt(word)),
    })
}

/// Each row's column, or `[row, column]` pairs.
pub(super) fn assignment(list: &Node) -> Result<Claim> {
    if list.is_flat() || list.form != Form::List {
        return list.list(mate).map(Claim::Assignment);
    }
    let pair = |item: &Node| match item.list(mate)?[..] {
        [row, col] => Ok((row, col)),
        _ => fail!(item.at, "expected a column, or a pair [row, column]"),
    };
    ensure!(!list.items.iter().any(Node::is_word), list.at, "this array mixes columns with [row, column] pairs");
    matched(&list.items.iter().map(pair).collect::<Result<Vec<_>>>()?).at(|| list.at).map(Claim::Pairs)
}

/// A row and a column, of which one may be left unmatched.
pub(super) type Ends = (Option<usize>, Option<usize>);

/// The pairs that have both ends. No other may leave one of their vertices unmatched.
pub(super) fn matched(listed: &[Ends]) -> Result<Vec<(usize, usize)>> {
    let lone: HashSet<&Ends> = listed.iter().filter(|(row, col)| row.and(*col).is_none()).collect();
    let pairs: Vec<_> = listed.iter().filter_map(|&(row, col)| row.zip(col)).collect();
    let is_lone = |&(row, col): &(usize, usize)| lone.contains(&(Some(row), None)) || lone.contains(&(None, Some(col)));
    ensure!(!pairs.iter().any(is_lone), "a row or a column is listed both in a pair and as unmatched");
    Ok(pairs)
}

/// `None` if it is of no known kind.
fn certificate(object: &Node) -> Result<Option<Certificate>> {
    let member = |key| object.member(key)?.map_or_else(|| fail!(object.at, "the certificate lacks \"{key}\""), Ok);
    let prices =
        || -> Result<_> { Ok(Prices { rows: member("rows")?.list(decimal)?, cols: member("cols")?.list(decimal)? }) };
    let side = |word: &str| match word {
        "rows" => Ok(Side::Rows),
        "cols" => Ok(Side::Cols),
        _ => fail!("{} is not rows or cols", excerpt(word)),
    };
    Ok(Some(match object.member("kind")?.map_or("", |kind| &kind.text) {
        "prices" => Certificate::Prices(prices()?),
        "hall_violator" => Certificate::HallViolator(HallViolator {
            side: member("side")?.parse(side)?,
            members: member("members")?.list(index)?,
            neighbours: member("neighbours")?.list(index)?,
        }),
        "cover" => Certificate::Cover(Cover {
            cover_rows: member("cover_rows")?.list(index)?,
            cover_cols: member("cover_cols")?.list(index)?,
            level: member("level")?.parse(decimal)?,
            prices: prices()?,
        }),
        "cost_limit" => {
            Certificate::CostLimit(LimitPrices { limit: member("limit")?.parse(decimal)?, prices: prices()? })
        }
        _ => return Ok(None),
    }))
}
