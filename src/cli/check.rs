//! `lapcheck check`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use serde::Serialize;

use super::batch::{self, Shown};
use super::choices::among;
use super::console::{Exit, note};
use super::input::{self, InputArgs};
use super::limit::LimitArgs;
use crate::check::flaw::FlawKind;
use crate::check::judge::judgement::Judgement;
use crate::check::judge::policy::{CheckOptions, Policy};
use crate::error::{Error, Place, Result};
use crate::format::{self, Answers, Content, Said, Taken, Understood};
use crate::instance::{Answer, Claim, Instance};
use crate::number::{Decimal, Precision};
use crate::report::text;
use crate::verify::answer::{check_against, reference};

const PRECISIONS: &[Precision] = &[Precision::Exact, Precision::F64, Precision::F32];

/// Is this answer, from any program, optimal?
#[derive(clap::Args, Debug)]
#[command(after_help = "Example:\n  echo '{\"assignment\": [2, 1]}' | lapcheck check costs.csv -")]
pub(super) struct Args {
    /// The instance or a batch of them, or - for standard input
    file: PathBuf,
    /// JSON, pairs, a permutation, a mask, a total, an array, or what a solver prints; for a batch, one for
    /// each matrix; - for standard input
    answer: PathBuf,
    /// How to read the answer, where it can be read in ways that differ: its form, a part to take
    /// off, its numbering, whether a number beside it is its total, or several of these
    #[arg(long, value_name = "WORDS", value_delimiter = ',', value_parser = PossibleValuesParser::new(format::ANSWER_WORDS.split(' ')))]
    answer_as: Vec<String>,
    /// Where no full matching exists, accept the best among the largest
    #[arg(long, conflicts_with = "cost_limit")]
    partial: bool,
    #[command(flatten)]
    limit: LimitArgs,
    /// Pass a loss that rounding in this type explains [default: the array's own
    /// type, f64 for other fractions, exact for integers]
    #[arg(long, value_name = "TYPE", value_parser = among(PRECISIONS, Precision::name))]
    precision: Option<Precision>,
    /// Pass a loss of up to this much, in place of the default precision
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    tolerance: Option<Decimal>,
    /// Print one JSON object, with a right answer and its certificate
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
}

/// What became of the answer's own certificate.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
enum Proof {
    Checked,
    Absent,
    NotUnderstood,
    /// It speaks of the problem under another cost limit, or under none.
    OtherLimit,
    /// The answer is wrong whatever its certificate says.
    NotReached,
}

impl Proof {
    fn of(instance: &Instance, reading: &Understood, judgement: &Judgement) -> Self {
        let answer = if let Said::Answer(answer) = &reading.said { Some(answer) } else { None };
        match &judgement.flaw {
            _ if reading.foreign_certificate => Self::NotUnderstood,
            _ if answer.is_none_or(|answer| answer.certificate.is_none()) => Self::Absent,
            _ if answer.and_then(|answer| answer.certificate_for(instance)).is_none() => Self::OtherLimit,
            Some(flaw) if flaw.kind != FlawKind::BadCertificate => Self::NotReached,
            _ => Self::Checked,
        }
    }

    fn phrase(self) -> &'static str {
        match self {
            Self::Checked => "its certificate was checked",
            Self::Absent => "its certificate is absent",
            Self::NotUnderstood => "its certificate was not understood, so it is judged without it",
            Self::OtherLimit => "its certificate is not for this cost limit, so it is judged without it",
            Self::NotReached => "its certificate was not reached",
        }
    }
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    judgement: &'a Judgement,
    answer_certificate: Proof,
    answer_read: &'a str,
    read: &'a Taken,
}

pub(super) fn run(args: &Args) -> Result<Exit> {
    input::stdin_once([&*args.file, &*args.answer])?;
    let content = args.input.load_content(&args.file)?;
    let (name, reader) = input::open(&args.answer)?;
    match content {
        Content::One(loaded) => {
            let instance = args.limit.on(loaded.instance);
            let readings = format::read_answer(&name, reader, &instance, (&args.answer_as, &args.input.options()))?;
            let (exit, shown) = judge(args, (&instance, &loaded.taken), (&name, &readings), "")?;
            shown.print(exit).map(|()| exit)
        }
        Content::Batch(mut matrices) => {
            let (file, mut answers) = (input::name(&args.file), Answers::read(&name, reader, &mut matrices)?);
            batch::run(
                &file,
                &mut matrices,
                (&args.input, args.json),
                ["right", "wrong"],
                &mut |member, instance, read| {
                    let instance = args.limit.on(instance);
                    let readings = answers.get(member.index, &instance, &args.answer_as)?;
                    judge(args, (&instance, &read), (&name, &readings), &format!("matrix {member}: "))
                },
            )
        }
    }
}

/// The verdict, if every reading of the answer gets the same. `whose` starts each note.
fn judge(
    args: &Args,
    (instance, read): (&Instance, &Taken),
    (name, readings): (&str, &[Understood]),
    whose: &str,
) -> Result<(Exit, Shown)> {
    let options = CheckOptions { precision: args.precision, tolerance: args.tolerance.clone(), partial: args.partial };
    let policy = Policy { partial_needs_pairs: false, ..Policy::for_check(&options)? };
    let partial = policy.partial || matches!(&readings[0].said, Said::Answer(answer) if answer.partial);
    let best = reference(instance, partial)?;
    let judge = |reading: &Understood| match &reading.said {
        Said::Answer(answer) => check_against(&best, answer, &policy),
        Said::Total(total) => check_against(&best, &Answer::new(Claim::TotalAlone).with_cost(total.clone()), &policy),
    };
    let judgements: Vec<Judgement> = readings.iter().map(judge).collect::<Result<_>>()?;
    let (reading, judgement) = (&readings[0], &judgements[0]);
    if judgements.iter().any(|other| other.holds() != judgement.holds()) {
        let mut lines = vec!["this can be read in ways that differ in their verdict; say which".to_owned()];
        lines.extend(readings.iter().zip(&judgements).map(|(reading, judgement)| {
            let verdict = judgement.flaw.as_ref().map_or("right".into(), |flaw| format!("wrong: {flaw}"));
            format!("  with --answer-as {}: {}; {verdict}", reading.words.join(","), reading.how)
        }));
        return Err(Error::input(Place::file(name), lines.join("\n")));
    }
    reading.notes.iter().for_each(|text| note(format_args!("note: {whose}{name}: {text}")));

    let (exit, answer_certificate) = (Exit::of(judgement.holds()), Proof::of(instance, reading, judgement));
    if judgement.flaw.as_ref().is_some_and(|flaw| flaw.kind == FlawKind::MissedInfeasibility) {
        let hint =
            "--partial judges an answer as the best among the largest matchings, and --cost-limit one of any size";
        note(format_args!("note: {whose}{hint}"));
    }
    if args.json {
        return Ok((exit, Shown::json(&Report { judgement, answer_certificate, answer_read: &reading.how, read })));
    }
    let taken = format!("instance read as {read}; answer read as {}; {}", reading.how, answer_certificate.phrase());
    Ok((exit, Shown::Text(text::qualified(&text::judgement(instance, judgement), &taken))))
}
