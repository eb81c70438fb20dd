//! Testing an auction in Rust, bid by bid.

use super::Trace;
use crate::check::audit::AuditOptions;
use crate::fuzz::closure::assert_correct;
use crate::fuzz::judge::{Reply, ReplyBody};
use crate::generate::Domain;
use crate::instance::{Answer, Instance};
use crate::solver::Options;
use crate::trace::Recorder;

/// The trace is audited, and the matching at which it ends is the answer.
impl From<Recorder> for Reply {
    fn from(trace: Recorder) -> Self {
        (trace.assignment().map_or_else(Answer::infeasible, Answer::assignment), trace).into()
    }
}

/// The trace is audited, and must end at the answer.
impl From<(Answer, Recorder)> for Reply {
    fn from((answer, trace): (Answer, Recorder)) -> Self {
        Self::traced(answer, Some(trace.into()))
    }
}

impl Reply {
    /// Demands a trace, and audits it under these options. By default the audit is exact and not relaxed. An allowed
    /// gap plays no part, since a campaign judges the answer itself.
    #[must_use]
    pub fn audited(self, options: &AuditOptions) -> Self {
        self.with_trace(|trace| trace.options = Some(options.clone()))
    }

    /// Demands a trace that takes the steps of the paper's auction, under the `alpha` and the `order` of these options.
    #[must_use]
    pub fn held_to_the_paper(self, options: &Options) -> Self {
        self.with_trace(|trace| trace.paper = Some(options.clone()))
    }

    fn with_trace(mut self, change: impl FnOnce(&mut Trace)) -> Self {
        if let ReplyBody::Answer(_, trace) = &mut self.0 {
            let Some(trace) = trace else { return Self(ReplyBody::Error("the reply has no trace".into())) };
            change(trace);
        }
        self
    }
}

/// Runs a default [`Campaign`](crate::fuzz::Campaign) against an auction that returns its [`Recorder`], and audits
/// every bid. An illegal one is found even where the answer is right.
///
/// ```should_panic
/// use lapcheck::generate::Domain;
/// use lapcheck::{AuditOptions, Recorder};
///
/// let domain = Domain::default().sizes(1..=1).complete();
/// lapcheck::assert_legal(&domain, &AuditOptions::default(), |_| {
///     let mut trace = Recorder::new(1, 1).rising();
///     // The price of a lone edge should rise by epsilon.
///     trace.phase(1).bid(0, 0).price(0, 0);
///     trace
/// });
/// ```
///
/// # Panics
/// With the first illegal bid on a shrunk instance, or whatever else [`assert_correct`] finds.
#[track_caller]
pub fn assert_legal<R: Into<Reply>>(
    domain: &Domain,
    options: &AuditOptions,
    auction: impl Fn(&Instance) -> R + Send + Sync + 'static,
) {
    let options = options.clone();
    assert_correct(domain, move |instance| auction(instance).into().audited(&options));
}

/// As [`assert_legal`], and the auction must take exactly the steps of the paper's, under the `alpha` and the `order`
/// of `options`: the same epsilons, bidders, objects and prices, in whatever conventions its recorder states.
///
/// ```
/// use lapcheck::generate::Domain;
/// use lapcheck::{Options, Recorder};
///
/// let domain = Domain::default().sizes(1..=1).complete().weights(0..=1);
/// lapcheck::assert_paper_steps(&domain, &Options::default(), |_| {
///     let mut trace = Recorder::new(1, 1).rising().scale(5);
///     trace.phase(1).bid(0, 0).price(0, 1);
///     trace
/// });
/// ```
///
/// # Panics
/// With the first step that differs on a shrunk instance, or whatever else [`assert_legal`] finds.
#[track_caller]
pub fn assert_paper_steps<R: Into<Reply>>(
    domain: &Domain,
    options: &Options,
    auction: impl Fn(&Instance) -> R + Send + Sync + 'static,
) {
    let options = options.clone();
    assert_correct(domain, move |instance| auction(instance).into().held_to_the_paper(&options));
}
