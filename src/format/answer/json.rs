//! Answers in JSON: all that `solve --json` prints, any part of it, or a bare array.

use crate::error::{Result, excerpt};
use crate::format::cell::{Cell, decimal, natural};
use crate::format::json::Scanner;
use crate::format::limits::{Cause, Limits};
use crate::format::lines::Lines;
use crate::instance::{Answer, Certificate, Claim, Cover, HallViolator, Prices, Side};
use crate::number::Decimal;

pub(super) fn read(lines: &mut Lines, notes: &mut Vec<String>) -> Result<Answer> {
    let json = &mut Scanner::new(lines, Limits::default());
    let (mut claim, mut status, mut cost, mut proof) = (None, None, None, None);
    if json.peek()? == Some(b'[') {
        claim = Some(assignment(json)?);
    } else {
        json.object(|json, key| {
            match key {
                "assignment" | "status" | "cost" | "certificate" if json.null()? => {}
                "assignment" => claim = Some(assignment(json)?),
                "status" => status = Some((json.string()?.to_ascii_lowercase(), json.position())),
                "cost" => cost = Some((json.cell()?, json.position())),
                "certificate" => proof = certificate(json, notes)?,
                _ => return Ok(false),
            }
            Ok(true)
        })?;
    }
    json.end()?;
    let (status, at) = status.unwrap_or(("optimal".into(), (1, 1)));
    let claim = match (status.as_str(), claim) {
        ("infeasible", _) => return Ok(Answer { certificate: proof, ..Answer::infeasible() }),
        ("optimal" | "partial" | "ok", Some(claim)) => claim,
        ("optimal" | "partial" | "ok", None) => {
            return Err(json.error_at(at, "an answer needs \"assignment\", or \"status\": \"infeasible\""));
        }
        _ => {
            let cause =
                format!("the status {} is no answer: expected optimal, partial or infeasible", excerpt(&status));
            return Err(json.error_at(at, cause));
        }
    };
    let cost = match cost {
        Some((Cell::Weight(weight), _)) => Some(weight.into_decimal()),
        Some((Cell::Gap(_), at)) => return Err(json.error_at(at, "the cost of an assignment must be a finite number")),
        None => None,
    };
    Ok(Answer { claim, cost, certificate: proof, partial: status == "partial" })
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
fn assignment(json: &mut Scanner) -> Result<Claim> {
    let mut pairs = Vec::new();
    let columns = json.list(|json| {
        if json.peek()? != Some(b'[') {
            return json.scalar(mate).map(Some);
        }
        let start = json.position();
        match json.list(|json| json.scalar(mate))?[..] {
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
fn certificate(json: &mut Scanner, notes: &mut Vec<String>) -> Result<Option<Certificate>> {
    const KEYS: [&str; 9] =
        ["kind", "side", "level", "rows", "cols", "members", "neighbours", "cover_rows", "cover_cols"];
    let start = json.position();
    let mut members: Vec<(String, Vec<String>)> = Vec::new();
    let word = |json: &mut Scanner| match json.peek()? {
        Some(b'[' | b'{') => json.skip().map(|()| "[...]".into()),
        _ => json.scalar(|word| Ok(word.to_owned())),
    };
    if json.peek()? == Some(b'{') {
        json.object(|json, key| {
            if KEYS.contains(&key) {
                members
                    .push((key.into(), if json.peek()? == Some(b'[') { json.list(word)? } else { vec![word(json)?] }));
            }
            Ok(KEYS.contains(&key))
        })?;
    } else {
        json.skip()?;
    }
    let certificate = Members(members).certificate().map_err(|cause| json.error_at(start, cause))?;
    if certificate.is_none() {
        notes.push("the certificate is of no kind that lapcheck knows, so the answer is judged without it".into());
    }
    Ok(certificate)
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
            _ => return Ok(None),
        }))
    }
}
