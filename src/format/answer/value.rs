//! Answers that come as one value: JSON objects, replies of solvers and Python's objects. They count from 0.

use super::cells;
use super::certificate::certificate;
use super::claim::{Resolver, Shape};
use super::context::{Context, Origin};
use super::extras::{Aside, names_total, with_extras};
use super::names::Numbering;
use super::python;
use super::reading::{AnswerForm, AnswerReading, Likelihood};
use crate::error::excerpt;
use crate::format::cell::among;
use crate::format::fault::{Fault, Locate};
use crate::format::tree::{Form, Node};
use crate::instance::{Answer, Claim, Total};

/// The keys that are judged, and those that `solve` writes about its own run.
const KNOWN_KEYS: &str = "status cost assignment certificate solve_seconds read";

/// The part of an answer that could not be read.
#[derive(Clone, Copy)]
pub(crate) enum Part {
    /// It is in no known form.
    Whole,
    Index,
    Cost,
    Status,
}

pub(crate) struct Unreadable {
    pub(crate) part: Part,
    pub(super) fault: Fault,
}

impl Unreadable {
    pub(crate) fn cause(self) -> String {
        self.fault.cause
    }
}

impl From<Fault> for Unreadable {
    fn from(fault: Fault) -> Self {
        Self { part: Part::Whole, fault }
    }
}

type Result<T> = std::result::Result<T, Unreadable>;

fn refuse<T>(part: Part, place: &Node, cause: impl Into<String>) -> Result<T> {
    Err(Unreadable { part, fault: Fault::new(place.at, cause) })
}

/// The readings of a value, the likeliest first. There is at least one.
pub(crate) fn read_value(value: &Node, context: Context) -> Result<Vec<AnswerReading>> {
    if value.is_null() || value.text == "infeasible" {
        Ok(vec![AnswerReading::new(Answer::infeasible(), "a claim of infeasibility")])
    } else if value.form == Form::Object && Shape::of_mapping(value).is_none() {
        of_fields(value, context)
    } else {
        Ok(with_extras(of_assignment(value, context)?, &[], context.wanted.judge_extras))
    }
}

/// Reads an object with the keys of the solver protocol.
fn of_fields(object: &Node, context: Context) -> Result<Vec<AnswerReading>> {
    let given = |key| object.member(key).map(|value| value.filter(|value| !value.is_null()));
    let (assignment, cost, proof) = (given("assignment")?, given("cost")?, given("certificate")?);
    let status = given("status")?.map_or("ok".into(), |word| word.to_string().to_lowercase());
    if !among(&status, "ok optimal partial infeasible") {
        let cause = format!("the status {} is no answer: expected optimal, partial or infeasible", excerpt(&status));
        return refuse(Part::Status, given("status")?.unwrap_or(object), cause);
    }
    if context.origin == Origin::Python && given("trace")?.is_some() {
        let advice = "check audits no trace: pass the assignment alone, or give the auction to assert_correct";
        return refuse(Part::Whole, object, advice);
    }
    let asides = unknown_keys(object, cost, context.instance.maximizes());
    // Beside a key that is passed over, a total may have its pairs under another name.
    let is_total_alone = asides.is_empty() && object.member("assignment")?.is_none() && proof.is_none();
    let mut readings = match (assignment, cost) {
        _ if status == "infeasible" => vec![infeasible(assignment, cost, context)?],
        (Some(assignment), _) => of_assignment(assignment, context)?,
        (None, Some(_)) if is_total_alone && status != "partial" && !context.in_campaign() => {
            vec![AnswerReading::new(Answer::new(Claim::TotalAlone), "a total alone")]
        }
        _ => return refuse(Part::Whole, object, "an answer needs \"assignment\", or \"status\": \"infeasible\""),
    };
    // Under this key a small matrix of 0 and 1 lists indices, if it can.
    if readings[0].form != Some(AnswerForm::Mask) {
        readings.retain(|reading| reading.form != Some(AnswerForm::Mask));
    }
    let total = cost.filter(|_| status != "infeasible").map(total).transpose()?;
    // The protocol has no field for a certificate, so a solver's own layout of one is no fault.
    let certificate =
        proof.map_or(Ok(None), certificate).or_else(|it| if context.in_campaign() { Ok(None) } else { Err(it) })?;
    for reading in &mut readings {
        let answer = &mut reading.answer;
        if total.is_some() && answer.cost.is_some() && total != answer.cost {
            return refuse(Part::Cost, object, "the answer states two totals that differ");
        }
        answer.cost = answer.cost.take().or(total.clone());
        (answer.certificate, answer.partial) = (certificate.clone(), status == "partial");
        reading.has_unknown_certificate = proof.is_some() && certificate.is_none();
    }
    Ok(with_extras(readings, &asides, context.wanted.judge_extras))
}

fn unknown_keys(object: &Node, cost: Option<&Node>, maximizes: bool) -> Vec<Aside> {
    // `solve` gives its cost once more, as the nearest double.
    let double = cost.and_then(|cost| cells::amount(cost).ok()).map(|cost| cost.to_f64());
    let is_known = |[key, value]: &[Node; 2]| {
        among(&key.text, KNOWN_KEYS) || (key.text == "cost_f64" && value.to_string().parse().ok() == double)
    };
    // A `max_cost` is a gate, unless the greatest total is the goal.
    let is_total = |key: &str| names_total(key) && !key.to_lowercase().contains(if maximizes { "min" } else { "max" });
    let aside = |[key, value]: &[Node; 2]| Aside {
        name: excerpt(&key.to_string()),
        total: is_total(&key.text).then(|| cells::total(value).ok()).flatten(),
    };
    object.members().filter(|member| !is_known(member)).map(aside).collect()
}

/// A short matching may stand beside "infeasible", to show how far the solver came, and so may any pairs that an
/// infinite total marks as none. In the protocol the status decides, since many solvers send their array regardless.
fn infeasible(assignment: Option<&Node>, cost: Option<&Node>, context: Context) -> Result<AnswerReading> {
    let is_marked = cost.is_some_and(|cost| cells::total(cost).is_ok_and(|total| total.is_infinite()));
    if let Some(assignment) = assignment.filter(|_| !is_marked && !context.in_campaign()) {
        let size = of_assignment(assignment, context)?[0].answer.claim.pairs().map_or(0, Iterator::count);
        if size >= context.instance.full_size().max(1) {
            return refuse(
                Part::Whole,
                assignment,
                "the answer says `infeasible`, but also gives pairs for a full matching",
            );
        }
    }
    Ok(AnswerReading::new(Answer::infeasible(), "a claim of infeasibility"))
}

fn total(cell: &Node) -> Result<Total> {
    cells::total(cell).map_err(|fault| Unreadable { part: Part::Cost, fault })
}

fn of_assignment(value: &Node, context: Context) -> Result<Vec<AnswerReading>> {
    let (shapes, stated) = match context.origin {
        Origin::File | Origin::Program => (vec![(in_json(value, context)?, Likelihood::Likely)], None),
        Origin::Python | Origin::Function => python::shapes(value, context)?,
    };
    let stated = stated.filter(|cell| !cell.is_null()).map(total).transpose()?;
    let types = [value.form, value.items.iter().find(|item| item.is_list()).map_or(Form::Word, |item| item.form)];
    let mut readings = Vec::with_capacity(shapes.len());
    for (shape, likelihood) in shapes {
        match Resolver::new(context.instance, None, Numbering::From(0)).read(&shape, stated.clone()).at(|| value.at) {
            // A less likely shape that makes false weights of some cells is not the one that is meant.
            Ok(reading) if reading.false_weight.is_some() && !readings.is_empty() => {}
            Ok(reading) => readings.push(AnswerReading { likelihood, types, ..reading }),
            Err(fault) if readings.is_empty() => return Err(Unreadable { part: Part::Index, fault }),
            Err(_) => {}
        }
    }
    Ok(readings)
}

/// In JSON, an assignment is each row's column or `[row, column]` pairs, and nothing else.
fn in_json<'t>(value: &'t Node, Context { instance, .. }: Context) -> Result<Shape<'t>> {
    // Where an answer may have no pair, `[]` lists pairs and not too few columns.
    let may_be_empty = instance.cost_limit().is_some() || instance.edge_count() == 0;
    if let Some(pairs) = Shape::of_mapping(value).filter(|_| !value.items.is_empty()) {
        Ok(pairs)
    } else if !value.is_list() {
        refuse(Part::Whole, value, format!("the assignment {} is no array", excerpt(&value.to_string())))
    } else if value.is_flat() && !(value.items.is_empty() && may_be_empty) {
        Ok(Shape::Columns(value.items.iter().collect()))
    } else if let Some(odd) = value.items.iter().find(|pair| !pair.is_list() || pair.items.len() != 2) {
        refuse(Part::Index, odd, "expected a column for each row, or else only pairs [row, column]")
    } else {
        Ok(Shape::Pairs(value.items.iter().map(|pair| &*pair.items).collect()))
    }
}
