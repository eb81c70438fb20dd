//! Ranks the readings of a text: each layout that it may have, in each numbering.
//!
//! The instance's own names come first. Another numbering is likely only if it alone makes the answer a matching;
//! if two do, both are.

use super::claim::{Resolver, Shape};
use super::context::Wanted;
use super::grade::{Grade, agrees, grade_claim};
use super::layout::{Layout, layouts};
use super::names::Numbering;
use super::reading::{AnswerForm, AnswerReading, Likelihood};
use super::text::Text;
use crate::format::fault::{Fault, Result};
use crate::instance::{Side, Total};
use crate::number::Decimal;

/// A reading, with what speaks for it and against it.
struct Candidate {
    reading: AnswerReading,
    /// It is in the numbering that the instance's file has.
    is_own: bool,
    grade: Grade,
    took_zero_for_unmatched: bool,
    weights_agree: Option<bool>,
    total_agrees: Option<bool>,
}

/// Rules out each candidate that fails the test.
fn keep_if(candidates: &mut [Candidate], mut test: impl FnMut(&Candidate) -> bool) {
    for candidate in candidates {
        if !test(candidate) {
            candidate.reading.likelihood = Likelihood::RuledOut;
        }
    }
}

fn likely(candidates: &[Candidate]) -> impl Iterator<Item = &Candidate> {
    candidates.iter().filter(|candidate| candidate.reading.likelihood == Likelihood::Likely)
}

fn best_grade(candidates: &[Candidate]) -> Option<Grade> {
    likely(candidates).map(|candidate| candidate.grade).max()
}

/// Every reading that `wanted` allows, the plainest first. At least one is likely.
pub(super) fn ranked(text: &Text, wanted: Wanted) -> Result<Vec<AnswerReading>> {
    let (mut groups, mut first_fault) = (Vec::new(), None);
    let layouts = layouts(text)?;
    for layout in layouts.iter().filter(|layout| layout.is_allowed_by(wanted)) {
        let Ok(mut group) = in_each_numbering(text, layout).map_err(|fault| first_fault.get_or_insert(fault)) else {
            continue;
        };
        // Two lists that disagree are taken for lap's x and y only if they are known to be those.
        if let Shape::Lap(_, y) = layout.shape
            && wanted.form.is_none()
            && !(layouts.len() == 1 && layout.total.is_some())
        {
            keep_if(&mut group, |candidate| candidate.reading.answer.contradiction.is_none());
            if likely(&group).next().is_none() {
                let at = y.first().map_or((0, 0), |cell| cell.at);
                first_fault.get_or_insert(Fault::new(at, "as lap's x and y, the two lists disagree"));
            }
        }
        choose_numberings(&mut group, text.remarks.is_from_solve);
        let misfits =
            best_grade(&group) < Some(Grade::InRange) || likely(&group).all(|it| it.weights_agree == Some(false));
        groups.push((layout.doubt + i32::from(misfits), group));
    }
    let open = groups.iter().filter(|(_, group)| best_grade(group).is_some());
    let Some(least_doubt) = open.map(|(doubt, _)| *doubt).min() else {
        return Err(first_fault.unwrap_or("the answer does not have the form that --answer-as gives".into()));
    };
    for (doubt, group) in &mut groups {
        keep_if(group, |_| *doubt == least_doubt);
    }
    // To be a matching speaks for a layout. But the plainest may as well hold a wrong answer, so it stays.
    let best = groups.iter().filter_map(|(_, group)| best_grade(group)).max();
    for (rank, (_, group)) in groups.iter_mut().filter(|(_, group)| best_grade(group).is_some()).enumerate() {
        let grade = best_grade(group);
        keep_if(group, |_| grade == best || (rank == 0 && grade >= Some(Grade::InRange)));
    }
    let mut all: Vec<_> = groups.into_iter().flat_map(|(_, group)| group).collect();
    if likely(&all).any(|candidate| candidate.total_agrees == Some(true)) {
        // Two lists are seldom each other's inverse by chance, so it may be the total that is wrong.
        keep_if(&mut all, |it| it.total_agrees != Some(false) || it.reading.form == Some(AnswerForm::Lap));
    }
    // A third column that is not the weights is no false statement if a likely reading has another use for it.
    if likely(&all).any(|candidate| candidate.reading.false_weight.is_none()) {
        for candidate in &mut all {
            candidate.reading.false_weight = None;
        }
    }
    Ok(all.into_iter().map(|candidate| candidate.reading).collect())
}

/// The layout in each numbering in which it can be read. The instance's own comes first.
fn in_each_numbering(text: &Text, layout: &Layout) -> Result<Vec<Candidate>> {
    let instance = text.instance;
    if text.remarks.numbering.is_some() || !layout.shape.is_numbered() {
        return Ok(vec![candidate(text, layout, text.remarks.numbering.unwrap_or(Numbering::Own), true)?]);
    }
    let sides_differ = instance.rows() == 0 || instance.name(Side::Rows, 0) != instance.name(Side::Cols, 0);
    let is_flow = matches!(layout.shape, Shape::Flows(_));
    let expected = if is_flow && !sides_differ { Numbering::Shared } else { Numbering::Own.plainest(instance) };
    let own = candidate(text, layout, expected, true);
    let mut others = vec![Numbering::From(0), Numbering::From(1)];
    others.extend(is_flow.then_some(Numbering::Shared));
    others.extend((own.is_err() && sides_differ).then_some(Numbering::Swapped));
    let others = others.into_iter().filter(|&other| other != expected);
    let mut candidates: Vec<_> = others.filter_map(|other| candidate(text, layout, other, false).ok()).collect();
    match own {
        Ok(own) => candidates.insert(0, own),
        Err(fault) if candidates.is_empty() => return Err(fault),
        Err(_) => {}
    }
    Ok(candidates)
}

fn candidate(text: &Text, layout: &Layout, numbering: Numbering, is_own: bool) -> Result<Candidate> {
    let instance = text.instance;
    let mut resolver = Resolver::new(instance, Some(&text.labels), numbering);
    // A 0 may stand for "unmatched" only if nothing else in the text does.
    let ends_in_a_row = if matches!(layout.shape, Shape::Pairs(_) | Shape::Flows(_)) { 2 } else { usize::MAX };
    let mut ends = text.rows.iter().flat_map(|row| row.iter().take(ends_in_a_row));
    resolver.zero_may_be_unmatched = !ends.any(|cell| cell.text == "-1");
    let mut reading = resolver.read(&layout.shape, layout.total.clone())?;
    (reading.removed, reading.answer.partial) = (layout.removed, text.remarks.partial);

    let total_agrees = layout.total.as_ref().zip(reading.answer.claim.pairs()).map(|(total, mut listed)| {
        let sum = listed.try_fold(Decimal::default(), |sum, (row, col)| Some(&sum + &instance.weight(row, col)?));
        matches!((total, sum), (Total::Finite(total), Some(sum)) if agrees(total, &sum))
    });
    let ceiling = if reading.answer.contradiction.is_some() { Grade::OutOfRange } else { Grade::Full };
    let grade = grade_claim(instance, &reading.answer.claim).min(ceiling);
    let Resolver { took_zero_for_unmatched, weights_agree, .. } = resolver;
    Ok(Candidate { reading, is_own, grade, took_zero_for_unmatched, weights_agree, total_agrees })
}

/// Rules out the numberings of one layout that fit worse than another.
fn choose_numberings(candidates: &mut [Candidate], is_from_solve: bool) {
    if likely(candidates).any(|candidate| candidate.weights_agree == Some(true)) {
        keep_if(candidates, |candidate| candidate.weights_agree == Some(true));
    }
    let Some(best) = best_grade(candidates) else { return };
    let fittest: Vec<_> = likely(candidates).filter(|candidate| candidate.grade == best).collect();
    if best < Grade::Maximal {
        // It is wrong however it is read. Show the fault in the numbering that fits it best.
        let shown =
            fittest.into_iter().find(|it| it.is_own || !it.took_zero_for_unmatched).or(likely(candidates).next());
        let shown = shown.and_then(|candidate| candidate.reading.numbering);
        for other in candidates.iter_mut().filter(|candidate| candidate.reading.numbering != shown) {
            other.reading.likelihood = other.reading.likelihood.max(Likelihood::Unlikely);
        }
        return keep_if(candidates, |candidate| candidate.grade == best || candidate.reading.numbering == shown);
    }
    if is_from_solve && fittest[0].is_own {
        return keep_if(candidates, |candidate| candidate.is_own);
    }
    // The answer may as well be a wrong one in the instance's own numbering.
    let rests_on_zeros = fittest[0].took_zero_for_unmatched;
    let may_be_meant =
        |own: &Candidate| rests_on_zeros || (own.grade >= Grade::InRange && !own.took_zero_for_unmatched);
    keep_if(candidates, |candidate| candidate.grade == best || (candidate.is_own && may_be_meant(candidate)));
}
