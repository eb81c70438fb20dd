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
use crate::format::answer::{self, ANSWER_WORDS, Agreement, AnswerReading, Context, Origin, Wanted};
use crate::format::{Content, Taken};
use crate::instance::Instance;
use crate::number::{Decimal, Precision};
use crate::report::text;
use crate::verify::readings::check_readings;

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
    #[arg(long, value_name = "WORDS", value_delimiter = ',', value_parser = PossibleValuesParser::new(ANSWER_WORDS.split(' ')))]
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
    fn of(instance: &Instance, reading: &AnswerReading, judgement: &Judgement) -> Self {
        match &judgement.flaw {
            _ if reading.has_unknown_certificate => Self::NotUnderstood,
            _ if reading.answer.certificate.is_none() => Self::Absent,
            _ if reading.answer.certificate_for(instance).is_none() => Self::OtherLimit,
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
    let matrices = args.input.load_content(&args.file)?;
    let (name, reader) = input::open(&args.answer)?;
    let wanted = Wanted::parse(&args.answer_as)?;
    match matrices {
        Content::One(loaded) => {
            let instance = args.limit.on(loaded.instance);
            let context = Context::new(&instance, wanted, Origin::File);
            let readings = answer::read_answer(&name, reader, context, &args.input.options())?;
            let question = Question { instance: &instance, read: &loaded.taken, answer_file: &name, note_prefix: "" };
            let (exit, shown) = judge(args, &question, &readings)?;
            shown.print(exit).map(|()| exit)
        }
        Content::Batch(mut matrices) => {
            let mut answers = answer::read_answers(&name, reader, &mut matrices, wanted)?;
            answers.settle(|index| Some(args.limit.on(matrices.load(index).ok()?.instance)));
            let judge_member = &mut |member: &batch::Member, instance, read| {
                let (instance, note_prefix) = (&args.limit.on(instance), &format!("matrix {member}: "));
                let readings = answers.get(member.index, instance)?;
                judge(args, &Question { instance, read: &read, answer_file: &name, note_prefix }, &readings)
            };
            let file = input::name(&args.file);
            batch::run(&file, &mut matrices, (&args.input, args.json), ["right", "wrong"], judge_member)
        }
    }
}

/// An instance, and what the messages about its answer need.
struct Question<'a> {
    instance: &'a Instance,
    /// How the instance was read.
    read: &'a Taken,
    answer_file: &'a str,
    note_prefix: &'a str,
}

/// The verdict, if the readings of the answer agree on it.
fn judge(args: &Args, question: &Question, readings: &[AnswerReading]) -> Result<(Exit, Shown)> {
    let Question { instance, read, answer_file, note_prefix } = *question;
    let options = CheckOptions { precision: args.precision, tolerance: args.tolerance.clone(), partial: args.partial };
    let policy = Policy { partial_needs_pairs: false, ..Policy::for_check(&options)? };
    let judgement = &match check_readings(instance, readings, &policy)? {
        Agreement::Agreed(judgement) => judgement,
        Agreement::Unclear(judged) => {
            let mut lines = vec!["this can be read in ways that differ in their verdict; say which".to_owned()];
            lines.extend(judged.iter().map(|(reading, judgement)| {
                let verdict = text::right_or_wrong(judgement);
                format!("  with --answer-as {}: {}; {verdict}", reading.words(), reading.how())
            }));
            return Err(Error::input(Place::file(answer_file), lines.join("\n")));
        }
    };
    let (reading, how) = (&readings[0], readings[0].how());
    reading.notes.iter().for_each(|text| note(format_args!("note: {note_prefix}{answer_file}: {text}")));

    let (exit, answer_certificate) = (Exit::of(judgement.holds()), Proof::of(instance, reading, judgement));
    if judgement.flaw.as_ref().is_some_and(|flaw| flaw.kind == FlawKind::MissedInfeasibility) {
        let hint =
            "--partial judges an answer as the best among the largest matchings, and --cost-limit one of any size";
        note(format_args!("note: {note_prefix}{hint}"));
    }
    if args.json {
        return Ok((exit, Shown::json(&Report { judgement, answer_certificate, answer_read: &how, read })));
    }
    let taken = format!("instance read as {read}; answer read as {how}; {}", answer_certificate.phrase());
    Ok((exit, Shown::Text(text::qualified(&text::judgement(instance, judgement), &taken))))
}
