//! The paper's claims, judged from the data by one rule.
//!
//! A claim about time is a list of bounds on ratios of mean times. Each ratio gets an interval. A
//! bound is reproduced if the whole interval keeps to it, not reproduced if none of it does, and
//! otherwise too close to call. A claim gets the worst verdict of its bounds.

mod paper;

use serde::Serialize;

use super::Results;
use super::estimate::{ERRORS, Level, Mean, Measure, Table, real};

/// Every interval is widened by this factor, for a drift in the machine's speed.
pub(crate) const DRIFT: f64 = 1.05;
/// The ratio that "significantly" asks for, and that "equal" must stay within.
pub(crate) const CLEAR: f64 = 1.25;
/// The ratio that "a lot", "big" and "huge" ask for.
pub(crate) const BIG: f64 = 2.0;

/// From the worst to the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ClaimVerdict {
    NotReproduced,
    NotMeasured,
    TooClose,
    Reproduced,
}

impl ClaimVerdict {
    pub(crate) const ALL: [Self; 4] = [Self::Reproduced, Self::NotReproduced, Self::TooClose, Self::NotMeasured];

    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Reproduced => "reproduced",
            Self::NotReproduced => "not reproduced",
            Self::TooClose => "too close to call",
            Self::NotMeasured => "not measured",
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Judged {
    /// Where the paper says it.
    pub(crate) source: &'static str,
    pub(crate) claim: &'static str,
    pub(crate) verdict: ClaimVerdict,
    /// The comparison that decided it.
    pub(crate) evidence: String,
}

type Subject = (&'static str, Option<Level>);

/// The time of one subject over that of another lies between two factors.
#[derive(Clone, Debug)]
struct Bound {
    over: Subject,
    under: Subject,
    within: Vec<Level>,
    least: f64,
    most: f64,
}

enum Test {
    Times(Vec<Bound>),
    /// On every instance, Goldberg-Kennedy's count stands to the auction's in this order.
    Counts(Measure, std::cmp::Ordering),
}

pub(crate) fn judge(results: &Results) -> Vec<Judged> {
    let full = results.unthinned();
    let times = Table::new(&full, Measure::Seconds);
    let judged = paper::claims(&results.header.plan, &times).into_iter().map(|(source, claim, test)| {
        let (verdict, evidence) = match test {
            Test::Times(bounds) => judge_times(&bounds, &times),
            Test::Counts(measure, order) => judge_counts(results, measure, order),
        };
        Judged { source, claim, verdict, evidence }
    });
    judged.collect()
}

fn judge_times(bounds: &[Bound], times: &Table) -> (ClaimVerdict, String) {
    let judged: Vec<_> = bounds.iter().map(|bound| bound.judge(times)).collect();
    let worst = judged.iter().min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let Some((verdict, _, evidence)) = worst else { return (ClaimVerdict::NotMeasured, "no data".into()) };
    let held = judged.iter().filter(|one| one.0 == ClaimVerdict::Reproduced).count();
    let tally = if bounds.len() > 1 { format!("; {held} of {} comparisons hold", bounds.len()) } else { String::new() };
    (*verdict, format!("{evidence}{tally}"))
}

/// The interval of a ratio of means. A mean with a time-out in it may be any amount too low.
fn interval(over: &Mean, under: &Mean) -> (f64, f64) {
    let Some((one, other)) = over.error.zip(under.error) else { return (0.0, f64::INFINITY) };
    let (ratio, reach) = (over.value / under.value, (ERRORS * one.hypot(other)).exp() * DRIFT);
    (
        if under.timed_out > 0 { 0.0 } else { ratio / reach },
        if over.timed_out > 0 { f64::INFINITY } else { ratio * reach },
    )
}

impl Bound {
    /// The verdict, the factor by which the ratio is inside the bound, and the evidence.
    fn judge(&self, times: &Table) -> (ClaimVerdict, f64, String) {
        let Some(means) = times.means(&[self.over, self.under], &self.within) else {
            return (ClaimVerdict::NotMeasured, 0.0, format!("{}: no data", self.name()));
        };
        let (ratio, (low, high)) = (means[0].value / means[1].value, interval(&means[0], &means[1]));
        let verdict = if self.least <= low && high <= self.most {
            ClaimVerdict::Reproduced
        } else if high < self.least || self.most < low {
            ClaimVerdict::NotReproduced
        } else {
            ClaimVerdict::TooClose
        };
        let spread = if means.iter().any(|mean| mean.error.is_none()) {
            "too few repeats for an interval".into()
        } else if high.is_finite() {
            format!("{low:.2} to {high:.2}")
        } else {
            format!("at least {low:.2}")
        };
        let wanted = if self.most.is_finite() {
            format!("{} to {}", self.least, self.most)
        } else {
            format!("over {}", self.least)
        };
        let evidence = format!("{}: {ratio:.2} ({spread}), claimed {wanted}", self.name());
        (verdict, (ratio / self.least).min(self.most / ratio), evidence)
    }

    fn name(&self) -> String {
        let name = |(solver, level): Subject| level.map_or(solver.into(), |level| level.to_string());
        let places: Vec<String> = self.within.iter().map(Level::to_string).collect();
        let at = if places.is_empty() { "" } else { " at " };
        format!("{} / {}{at}{}", name(self.over), name(self.under), places.join(", "))
    }
}

/// Counts have no noise, so they are compared instance by instance.
fn judge_counts(results: &Results, measure: Measure, order: std::cmp::Ordering) -> (ClaimVerdict, String) {
    let both = results.records.iter().filter_map(|record| {
        Some((measure.of(record.outcome(paper::GOLDBERG_KENNEDY)?)?, measure.of(record.outcome(paper::AUCTION)?)?))
    });
    let pairs: Vec<(f64, f64)> = both.collect();
    let held = pairs.iter().filter(|(over, under)| over.total_cmp(under) == order).count();
    if pairs.is_empty() {
        return (ClaimVerdict::NotMeasured, "no data".into());
    }
    let mean = pairs.iter().map(|(over, under)| over / under).sum::<f64>() / real(pairs.len() as u64);
    let verdict = if held == pairs.len() { ClaimVerdict::Reproduced } else { ClaimVerdict::NotReproduced };
    (verdict, format!("true on {held} of {} instances; goldberg-kennedy / auction: {mean:.2} on average", pairs.len()))
}
