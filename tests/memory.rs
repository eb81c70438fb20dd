//! Memory does not grow with the number of steps. The allocator counts for the whole process, so
//! this file holds one test.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{BufWriter, Read, Write, pipe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use lapcheck::{Algorithm, AuditOptions, Instance, Options, TraceStyle, audit, diff, verify, write_trace};

struct Counting;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: both calls go to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A price war that lasts for about `alpha` steps.
fn war(alpha: i64) -> (Instance, Options) {
    let mut options = Options::default();
    options.alpha = alpha.into();
    (Instance::dense([[0, 0, 1]; 3]).unwrap(), options)
}

fn streamed(alpha: i64, algorithm: Algorithm) -> impl Read {
    let ((reader, writer), (instance, options)) = (pipe().unwrap(), war(alpha));
    std::thread::spawn(move || write_trace(&instance, algorithm, &options, TraceStyle::JsonLines, writer).unwrap());
    reader
}

/// Format 2: two persons take one object from each other, at a price that only the shifts move.
fn rounds_and_shifts(rounds: i64) -> impl Read {
    let (reader, writer) = pipe().unwrap();
    let write = move || {
        let mut output = BufWriter::new(writer);
        writeln!(output, "{{\"event\":\"start\",\"format\":2,\"n\":3}}\n{{\"event\":\"phase\",\"epsilon\":1}}")?;
        for round in 1..=rounds {
            writeln!(output, "{{\"event\":\"shift\",\"by\":1}}\n{{\"event\":\"round\"}}")?;
            let events = [("bid", round), ("unmatch", round + 1), ("match", round)];
            for (event, turn) in events.into_iter().filter(|&event| event != ("unmatch", 2)) {
                writeln!(output, r#"{{"event":"{event}","person":{},"object":0}}"#, turn % 2)?;
            }
            writeln!(output, r#"{{"event":"price","object":0,"value":{round}}}"#)?;
        }
        writeln!(output, r#"{{"event":"end","status":"infeasible"}}"#)
    };
    std::thread::spawn(write);
    reader
}

#[test]
fn verify_trace_audit_and_diff_hold_no_more_memory_for_twenty_times_the_steps() {
    let jobs: [fn(i64) -> u64; 4] = [
        |alpha| verify(&war(alpha).0, &war(alpha).1).unwrap().tally.steps,
        |alpha| audit(&war(alpha).0, "t", streamed(alpha, Algorithm::Auction), &AuditOptions::default()).unwrap().steps,
        |alpha| {
            diff(("a", streamed(alpha, Algorithm::Auction)), ("b", streamed(alpha, Algorithm::GoldbergKennedy)))
                .unwrap()
                .steps
        },
        |rounds| {
            // A refusal at the first bid, so that the hints and the search for the end read it all.
            let mut options = AuditOptions::default();
            options.read_to_end = true;
            let verdict = audit(&war(2).0, "t", rounds_and_shifts(rounds / 5), &options).unwrap();
            assert_eq!((verdict.legal, verdict.optimal), (false, Some(false)));
            assert!(verdict.hints[0].starts_with("legal under --relaxed"), "{verdict:?}");
            rounds.unsigned_abs()
        },
    ];
    for job in jobs {
        let [(few, short), (many, long)] = [5_000, 100_000].map(|alpha| {
            let before = HELD.load(Relaxed);
            PEAK.store(before, Relaxed);
            (job(alpha), PEAK.load(Relaxed) - before)
        });
        assert!(many > 19 * few, "{few} and {many} steps");
        // Two bytes a step would show; the slack is for a writer's buffer, which comes and goes.
        assert!(long < short + 150_000, "{short} and {long} bytes");
    }
}
