//! After a refusal: under which other conventions and modes is the trace legal? No verdict rests on this file.
//!
//! A wrong convention shows within a few bids, so those are tried on the lines that the reader kept. A weaker mode
//! accepts all that came before, so it is tried on a copy of the refused replay. The input is read only once.

use std::collections::BTreeSet;

use super::replay::Replay;
use super::table::Table;
use super::{Audit, AuditOptions, Auditor};
use crate::check::reader::first_line;
use crate::instance::Instance;
use crate::number::{Int, Rational};
use crate::trace::{Action, Grammar, Header, Line, Notation};

/// The most hints, and the most readings that are followed through a long trace.
pub(super) const MOST: usize = 3;
/// The tolerances to try, as powers of ten times the largest weight: for f64, for ten digits, for f32 and for `%g`.
const TOLERANCES: [i32; 4] = [-12, -9, -6, -4];

/// Other ways to read the trace.
pub(super) struct Guesses<'a> {
    /// Each with its number of changes, fewest first, and its table.
    headers: Vec<(usize, Header, usize)>,
    tables: Vec<Table<'a>>,
}

impl<'a> Guesses<'a> {
    /// `senses` is the instance, and then its opposite if it is small enough to copy. Only then is it transposed.
    pub(super) fn new(senses: &[&'a Instance], given: &Header, most_changes: usize) -> Self {
        let (mut headers, mut tables, n) = (Vec::new(), Vec::new(), given.n);
        for (flipped, transposed) in
            [(0, false), (0, true), (1, false), (1, true)].into_iter().take(senses.len().pow(2))
        {
            let base = Header { format: 2, transposed: given.transposed != transposed, ..given.clone() };
            let Ok(table) = Table::new(senses[flipped], &base, 0) else { continue };
            let scales = [1, n.saturating_add(1), n.max(1)].map(|scale| Rational::new(scale.into(), Int::ONE));
            let scales: BTreeSet<_> = scales.into_iter().chain([given.scale.clone()]).collect();
            let own = (given.first_person, given.first_object);

            for (first_person, first_object) in BTreeSet::from([own, (0, 0), (1, 1), (0, n), (1, n.saturating_add(1))])
            {
                for (scale, rising) in scales.iter().flat_map(|scale| [(scale, false), (scale, true)]) {
                    let header = Header { rising, scale: scale.clone(), first_person, first_object, ..base.clone() };
                    let differs = [
                        transposed,
                        rising != given.rising,
                        *scale != given.scale,
                        (first_person, first_object) != own,
                    ];
                    let changes = differs.into_iter().filter(|&differs| differs).count();
                    if changes == 0 && flipped == 1 && given.format == 1 && Table::new(senses[1], given, 0).is_ok() {
                        headers.push((1, given.clone(), tables.len()));
                    } else {
                        // Format 2 alone counts as a change, and so does the sense.
                        headers.push((changes.max(usize::from(given.format == 1)) + flipped, header, tables.len()));
                    }
                }
            }
            tables.push(table);
        }
        headers.retain(|(changes, ..)| (1..=most_changes).contains(changes));
        headers.sort_by_key(|(changes, ..)| *changes);
        Self { headers, tables }
    }

    /// The readings under which the first lines are legal in some mode.
    pub(super) fn survivors(
        &'a self,
        head: &[(u64, Line)],
        options: &AuditOptions,
        factor: u32,
        floats: bool,
    ) -> Vec<Reading<'a>> {
        let reading = |(changes, header, table): &(usize, Header, usize)| {
            let replay = Replay::new(&self.tables[*table], header.clone(), options, factor).ok()?;
            let mut reading = Reading { changes: *changes, grammar: Grammar::default(), modes: vec![replay] };
            reading.feed(head.first()?.0, Line::Start(Box::new(header.clone())), floats);
            head[1..].iter().all(|(at, line)| reading.feed(*at, line.clone(), floats)).then_some(reading)
        };
        let mut survivors: Vec<Reading> = Vec::new();
        for reading in self.headers.iter().filter_map(reading) {
            survivors.push(reading);
            // A few bids rule out little, so many are kept; but each holds the state of a run.
            if survivors.len() * survivors[0].modes[0].rules.table.objects > 1 << 20 {
                break;
            }
        }
        survivors
    }
}

/// The trace under one set of conventions, in the strictest modes that have accepted it so far.
pub(super) struct Reading<'a> {
    changes: usize,
    grammar: Grammar,
    modes: Vec<Replay<'a>>,
}

impl<'a> Reading<'a> {
    /// The trace as it was given, in modes weaker than that which refused `action`.
    pub(super) fn weaker(refused: &Replay<'a>, grammar: Grammar, line: u64, action: &Action, floats: bool) -> Self {
        let mut reading = Self { changes: 0, grammar, modes: Vec::new() };
        reading.retry(vec![refused.clone()], line, action, floats);
        reading
    }

    /// The hint for a trace that no reading makes legal to its end, if rounding explains the refusal at `line`.
    pub(super) fn rounding(&self, line: u64, auditor: &Auditor, given: &Header) -> Option<String> {
        let tolerant = self.modes.iter().filter(|mode| mode.tolerance != auditor.options.tolerance);
        let (what, _) = sentence(tolerant.min_by_key(|mode| mode.rules.relaxed)?, auditor, given);
        Some(format!("line {line} is {what}; the rest of the trace may not be"))
    }

    pub(super) fn is_rising(&self) -> bool {
        self.modes.iter().any(|mode| mode.dialect.header.rising)
    }

    /// Whether some mode is left after this line.
    pub(super) fn feed(&mut self, at: u64, line: Line, floats: bool) -> bool {
        match self.grammar.feed(at, line) {
            Ok(Some(action)) => {
                let line = first_line(at, &action);
                let refused = self.modes.extract_if(.., |mode| mode.take(line, &action).is_err()).collect();
                self.retry(refused, line, &action, floats);
            }
            Ok(None) => {}
            Err(_) => self.modes.clear(),
        }
        !self.modes.is_empty()
    }

    fn retry(&mut self, mut refused: Vec<Replay<'a>>, line: u64, action: &Action, floats: bool) {
        while !refused.is_empty() {
            let stricter = refused.remove(0);
            let (mut relaxed, mut tolerant) = (stricter.clone(), stricter);
            let relaxed = (!std::mem::replace(&mut relaxed.rules.relaxed, true)).then_some(relaxed);
            let tolerant = next_tolerance(&tolerant)
                .filter(|_| floats)
                .and_then(|next| tolerant.tolerate(next).ok())
                .map(|()| tolerant);
            for mut mode in tolerant.into_iter().chain(relaxed) {
                let covers =
                    |other: &Replay| other.rules.relaxed <= mode.rules.relaxed && other.tolerance <= mode.tolerance;
                if !self.modes.iter().chain(&refused).any(covers) {
                    if mode.take(line, action).is_ok() { &mut self.modes } else { &mut refused }.push(mode);
                }
            }
        }
    }
}

fn next_tolerance(replay: &Replay) -> Option<Rational> {
    let size: i32 = format!("{:e}", replay.largest_weight().to_f64()).rsplit_once('e')?.1.parse().ok()?;
    let mut tolerances = TOLERANCES.iter().filter_map(|power| format!("1e{}", size + 1 + power).parse().ok());
    tolerances.find(|tolerance| Some(tolerance) > replay.tolerance.as_ref())
}

/// The nearest readings that were legal to the end, as sentences.
pub(super) fn sentences(readings: &[Reading], auditor: &Auditor, given: &Header, notation: Notation) -> Vec<String> {
    let options = auditor.options;
    let mut found = Vec::new();
    for (reading, mode) in readings.iter().flat_map(|reading| reading.modes.iter().map(move |mode| (reading, mode))) {
        let modes =
            usize::from(mode.rules.relaxed != options.relaxed) + usize::from(mode.tolerance != options.tolerance);
        found.extend(mode.end.as_ref().map(|end| (reading.changes + modes, mode, end)));
    }
    // Prices that go the wrong way may be legal, but more likely the reading is wrong.
    if found.iter().any(|(_, mode, _)| !mode.rules.has_risen) {
        found.retain(|(_, mode, _)| !mode.rules.has_risen);
    }
    let nearest = found.iter().map(|(distance, ..)| *distance).min();
    let hint = |(_, mode, (line, _)): &(usize, &Replay, &(u64, _))| {
        let broken = auditor
            .judge_end(mode, &mut Audit::blank())
            .ok()?
            .or_else(|| mode.final_epsilon(*line, notation).filter(|_| !options.allows_gap()));
        Some((
            broken.map(|broken| format!(", but its end breaks the rule `{}`", broken.rule)),
            sentence(mode, auditor, given),
        ))
    };
    let mut hints: Vec<_> = found.iter().filter(|(distance, ..)| Some(*distance) == nearest).filter_map(hint).collect();
    if hints.iter().any(|(broken, _)| broken.is_none()) {
        hints.retain(|(broken, _)| broken.is_none());
    }
    hints.into_iter().take(MOST).map(|(broken, (what, how))| what + &broken.unwrap_or_default() + &how).collect()
}

/// What to change, and what to write for it.
fn sentence(mode: &Replay, &Auditor { instance, options, .. }: &Auditor, given: &Header) -> (String, String) {
    let header = &mode.dialect.header;
    let (prices, persons) =
        (if header.rising { "rising" } else { "falling" }, if header.transposed { "columns" } else { "rows" });
    let Header { scale, first_person, first_object, .. } = header;
    let conventions = [
        (header.rising != given.rising, format!("{prices} prices"), format!(r#""prices":"{prices}""#)),
        (*scale != given.scale, format!("scale {scale}"), format!(r#""scale":{scale}"#)),
        (
            *first_person != given.first_person,
            format!("persons from {first_person}"),
            format!(r#""first_person":{first_person}"#),
        ),
        (
            *first_object != given.first_object,
            format!("objects from {first_object}"),
            format!(r#""first_object":{first_object}"#),
        ),
        (
            header.transposed != given.transposed,
            format!("the {persons} as persons"),
            format!(r#""persons":"{persons}""#),
        ),
    ];
    let (words, mut fields): (Vec<_>, Vec<_>) =
        conventions.into_iter().filter(|(changed, ..)| *changed).map(|(_, words, field)| (words, field)).unzip();
    let mut text = String::from("legal");
    if !words.is_empty() {
        text = format!("{text} with {}", words.join(" and "));
    }
    if header.format != given.format {
        text += if words.is_empty() { " as format 2" } else { "" };
        fields.insert(0, r#""format":2"#.into());
    }
    let flags = [
        (mode.rules.table.instance.maximizes() && !instance.maximizes()).then(|| "--maximize".into()),
        (mode.rules.relaxed != options.relaxed).then(|| "--relaxed".into()),
        mode.tolerance
            .as_ref()
            .filter(|_| mode.tolerance != options.tolerance)
            .map(|t| format!("--tolerance {:e}", t.to_f64())),
    ];
    let flags: Vec<String> = flags.into_iter().flatten().collect();
    if !flags.is_empty() {
        text = format!("{text} under {}", flags.join(" "));
    }
    if instance.maximizes() && !mode.rules.table.instance.maximizes() {
        text += " when minimising";
    }
    if mode.swallowed.is_some() && mode.tolerance != options.tolerance {
        text += ", which swallows epsilon";
    }
    (text, if fields.is_empty() { String::new() } else { format!("; write {} in `start`", fields.join(",")) })
}
