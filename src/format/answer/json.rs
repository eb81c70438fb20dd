//! Answers in JSON: all that `solve --json` prints, any part of it, or a bare array.

use crate::error::{Result, excerpt};
use crate::format::cell::{Cell, decimal, natural};
use crate::format::json::Scanner;
use crate::format::limits::{Cause, Limits};
use crate::format::lines::Lines;
use crate::instance::{Answer, Certificate, Claim, Cover, HallViolator, LimitPrices, Prices, Side};
use crate::number::Decimal;

/// What an answer says.
pub(crate) enum Said {
    Answer(Answer),
    /// The optimum, with no pairs.
    Total(Decimal),
}

/// Counts an answer's words against the limits, before any is held.
struct Room {
    limits: Limits,
    /// The size of the instance.
    entries: usize,
    words: usize,
    digits: u64,
}

impl Room {
    fn take<T>(&mut self, word: &str, parse: fn(&str) -> Result<T, Cause>) -> Result<T, Cause> {
        let exponent = word.rsplit_once(['e', 'E']).and_then(|(_, exponent)| exponent.parse::<i16>().ok());
        self.digits += (word.len() as u64 + u64::from(exponent.unwrap_or(0).unsigned_abs())).saturating_sub(64);
        self.words += 1;
        self.limits.answer(self.words, self.entries)?;
        self.limits.answer_digits(self.digits, self.entries)?;
        parse(word)
    }
}

/// The answer, and whether it has a certificate of no known kind.
pub(super) fn read(lines: &mut Lines, limits: Limits, entries: usize, total_alone: bool) -> Result<(Said, bool)> {
    let (json, room) = (&mut Scanner::new(lines, limits), &mut Room { limits, entries, words: 0, digits: 0 });
    let (mut claim, mut status, mut cost, mut proof, mut skipped) = (None, None, None, None, false);
    if json.peek()? == Some(b'[') {
        claim = Some(assignment(json, room)?);
    } else {
        json.object(|json, key| {
            match key {
                "status" | "cost" | "certificate" if json.null()? => {}
                "assignment" if json.null()? => skipped = true,
                "assignment" => claim = Some(assignment(json, room)?),
                "status" => status = Some((json.string()?.to_ascii_lowercase(), json.position())),
                "cost" => cost = Some((json.cell()?, json.position())),
                "certificate" => proof = Some(certificate(json, room)?),
                _ => {
                    skipped = true;
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
    }
    json.end()?;
    let (status, at) = status.unwrap_or(("optimal".into(), (1, 1)));
    let (foreign, certificate) = (matches!(proof, Some(None)), proof.flatten());
    let cost = match cost.filter(|_| status != "infeasible") {
        Some((Cell::Weight(weight), _)) => Some(weight.into_decimal()),
        Some((Cell::Gap(_), at)) => return Err(json.error_at(at, "the cost of an assignment must be a finite number")),
        None => None,
    };
    let said = match (status.as_str(), claim, cost) {
        ("infeasible", ..) => Said::Answer(Answer { certificate, ..Answer::infeasible() }),
        ("optimal" | "partial" | "ok", Some(claim), cost) => {
            Said::Answer(Answer { claim, cost, certificate, partial: status == "partial" })
        }
        // Beside a key that is passed over, a total may have its pairs under another name.
        ("optimal" | "ok", None, Some(total)) if total_alone && !skipped && !foreign && certificate.is_none() => {
            Said::Total(total)
        }
        ("optimal" | "partial" | "ok", ..) => {
            return Err(json.error_at(at, "an answer needs \"assignment\", or \"status\": \"infeasible\""));
        }
        _ => {
            let cause =
                format!("the status {} is no answer: expected optimal, partial or infeasible", excerpt(&status));
            return Err(json.error_at(at, cause));
        }
    };
    Ok((said, foreign))
}

/// An index too large for any instance is still an index: a wrong answer, not a malformed one.
fn index(word: &str) -> Result<usize, Cause> {
    match natural(word) {
        Ok(index) => Ok(usize::try_from(index).unwrap_or(usize::MAX)),
        Err(_) if decimal(word).is_ok_and(|value| value.places() == 0 && value > Decimal::default()) => Ok(usize::MAX),
        Err(cause) => Err(cause),
    }
}

/// A column, or `None` for an unmatched row.
pub(super) fn mate(word: &str) -> Result<Option<usize>, Cause> {
    index(word).map(Some).or_else(|_| match Cell::parse(word) {
        Ok(Cell::Gap(_)) => Ok(None),
        Ok(Cell::Weight(weight)) if weight.clone().into_decimal().to_i64() == Some(-1) => Ok(None),
        _ => Err(format!("{} is not an index, nor null or -1 for an unmatched row", excerpt(word))),
    })
}

/// Each row's column, or `[row, column]` pairs.
fn assignment(json: &mut Scanner, room: &mut Room) -> Result<Claim> {
    let mut pairs = Vec::new();
    let columns = json.list(|json| {
        if json.peek()? != Some(b'[') {
            return json.scalar(|word| room.take(word, mate)).map(Some);
        }
        let start = json.position();
        match json.list(|json| json.scalar(|word| room.take(word, mate)))?[..] {
            [row, col] => pairs.extend(row.zip(col)),
            _ => return Err(json.error_at(start, "expected a column, or a pair [row, column]")),
        }
        Ok(None)
    })?;
    if columns.first().is_some_and(Option::is_none) && columns.iter().all(Option::is_none) {
        return Ok(Claim::Pairs(pairs));
    }
    let columns = columns.into_iter().collect::<Option<_>>();
    columns.map(Claim::Assignment).ok_or_else(|| json.error("this array mixes columns with [row, column] pairs"))
}

/// The members of a certificate of any kind. The kind may come last, and one that is unknown may
/// use these keys for anything, so they are held as plain words until it is known.
fn certificate(json: &mut Scanner, room: &mut Room) -> Result<Option<Certificate>> {
    const KEYS: [&str; 10] =
        ["kind", "side", "level", "limit", "rows", "cols", "members", "neighbours", "cover_rows", "cover_cols"];
    let start = json.position();
    let mut members: Vec<(String, Vec<String>)> = Vec::new();
    let mut word = |json: &mut Scanner| match json.peek()? {
        Some(b'[' | b'{') => {
            json.skip()?;
            room.take("[...]", |word| Ok(word.to_owned())).map_err(|cause| json.error(cause))
        }
        _ => json.scalar(|word| room.take(word, |word| Ok(word.to_owned()))),
    };
    if json.peek()? == Some(b'{') {
        json.object(|json, key| {
            if KEYS.contains(&key) {
                members.push((
                    key.into(),
                    if json.peek()? == Some(b'[') { json.list(&mut word)? } else { vec![word(json)?] },
                ));
            }
            Ok(KEYS.contains(&key))
        })?;
    } else {
        json.skip()?;
    }
    Members(members).certificate().map_err(|cause| json.error_at(start, cause))
}

struct Members(Vec<(String, Vec<String>)>);

impl Members {
    fn list<T>(&self, key: &str, parse: impl Fn(&str) -> Result<T, Cause>) -> Result<Vec<T>, Cause> {
        let (_, words) =
            self.0.iter().find(|(name, _)| name == key).ok_or(format!("the certificate lacks \"{key}\""))?;
        words
            .iter()
            .map(|word| parse(word).map_err(|cause| format!("in the certificate's \"{key}\", {cause}")))
            .collect()
    }

    fn one<T>(&self, key: &str, parse: impl Fn(&str) -> Result<T, Cause>) -> Result<T, Cause> {
        let [value] =
            self.list(key, parse)?.try_into().map_err(|_| format!("the certificate's \"{key}\" is a list"))?;
        Ok(value)
    }

    fn certificate(&self) -> Result<Option<Certificate>, Cause> {
        let prices = || Ok::<_, Cause>(Prices { rows: self.list("rows", decimal)?, cols: self.list("cols", decimal)? });
        let side = |word: &str| match word {
            "rows" => Ok(Side::Rows),
            "cols" => Ok(Side::Cols),
            _ => Err(format!("{} is not rows or cols", excerpt(word))),
        };
        Ok(Some(match self.one("kind", |kind| Ok(kind.to_owned())).unwrap_or_default().as_str() {
            "prices" => Certificate::Prices(prices()?),
            "hall_violator" => Certificate::HallViolator(HallViolator {
                side: self.one("side", side)?,
                members: self.list("members", index)?,
                neighbours: self.list("neighbours", index)?,
            }),
            "cover" => Certificate::Cover(Cover {
                cover_rows: self.list("cover_rows", index)?,
                cover_cols: self.list("cover_cols", index)?,
                level: self.one("level", decimal)?,
                prices: prices()?,
            }),
            "cost_limit" => {
                Certificate::CostLimit(LimitPrices { limit: self.one("limit", decimal)?, prices: prices()? })
            }
            _ => return Ok(None),
        }))
    }
}
