//! No damaged copy of a valid file makes a reader panic or hang.

use lapcheck::Error;
use lapcheck::format::Format;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::round_trips::written;
use crate::{encodings, gzip, load, load_with, matrix, npy, workbook};

const PIECES: &[&str] = &[
    "",
    "\n",
    "\r",
    ",",
    ";",
    "\t",
    " ",
    "\"",
    "#",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    ":",
    "-",
    ".",
    "e",
    "0",
    "1",
    "\\",
    "é",
    "€",
    "\u{a0}",
    "\u{feff}",
    "\0",
    "inf",
    "-inf",
    "x",
    ",,",
    "\n\n",
    "1e-400",
    "4294967296",
    "18446744073709551615",
];

/// Where to damage a file, how many bytes to take out, and what to put in.
type Edit = (Index, usize, Vec<u8>);

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let piece = prop_oneof![4 => select(PIECES).prop_map(Vec::from), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec((any::<Index>(), select(&[0, 0, 1, 1, 2, 7, 10_000][..]), piece), 1..4)
}

/// Runs `judge` on damaged copies of the files, each with 16 random bits for its own use.
pub fn on_damaged_copies(files: &[Vec<u8>], cases: u32, judge: impl Fn(&[u8], u16)) {
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let result = TestRunner::new(config).run(&(0..files.len(), edits(), any::<u16>()), |(file, edits, bits)| {
        let mut file = files[file].clone();
        for (at, length, piece) in edits {
            let at = at.index(file.len() + 1);
            file.splice(at..file.len().min(at + length), piece);
        }
        judge(&file, bits);
        Ok(())
    });
    result.unwrap();
}

#[test]
fn a_damaged_instance_is_refused_by_name_or_read_as_a_sound_one() {
    let instances = [matrix("4 1 3 / 2 0.5 5 / 3 2 -2"), matrix("4 _ / 1e30 7")];
    let all = instances.iter().flat_map(|instance| Format::ALL.iter().filter_map(|&format| written(instance, format)));
    let mut files: Vec<Vec<u8>> = all.collect();
    files.extend(
        [
            "sep=;\nCosts\n;x;\"y\nz\"\nAnn;1.200,5;\n;;\nBob;NA;2 € # dear\n",
            ",0,1\n0,4,\n1,2,3\n",
            "w = np.array([[4, -float('inf')], # é\n [2.f, 3]], dtype=float) /* é */",
            "w := [][]int{[]int{4, 1}, {2, math.Inf(1)}}",
            "4 1 3;\n2 0 5;\n",
            "| | x |\n|--|--|\n| Ann | 4 |\n| All | 4 |\n",
            "2×2 Matrix{Int64}:\n 4  1\n 2  0\n",
            ",a,a\nb,x,y\nc,,\nAnn,4,1\n",
            "\"V1\" \"V2\"\n\"1\" 4 NA\n\"2\" 2 3\n",
            ",worker,task,cost\n0,Ann,x,4\n1,Bob,y,2\n",
            r#"{"rows": 2, "cols": 2, "edges": [[0, 0, 1], [0, 0, 2.5]], "a": {"b": "\u00e9"}}"#,
            "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n",
            "%%MatrixMarket matrix array real general\n1 2\n1\n2\n",
        ]
        .map(Vec::from),
    );
    files.extend(encodings("é,1\nb,2\n").into_iter().take(6));
    files.extend([npy(">f2", true, "2, 3", &[60; 12]), gzip(&files[0]), workbook(&[("A", "|x\nAnn|1")])]);
    on_damaged_copies(&files, 20_000, |file, bits| {
        let choice =
            |at: u16| (bits & 1 == 1).then_some([None, None, Some(true), Some(false)][usize::from(bits >> at & 3)])?;
        let result = load_with(file, |options| {
            (options.header, options.row_labels, options.keep_empty) = (choice(1), choice(3), choice(5));
            (options.indices, options.decimal_comma) = (choice(7), choice(9));
            options.format = Format::ALL.get(usize::from(bits >> 11)).copied().filter(|_| bits & 1 == 1);
        });
        match result {
            Ok(loaded) if loaded.instance.rows().max(loaded.instance.cols()) < 100 => {
                assert_eq!(load(written(&loaded.instance, Format::Json).unwrap()).instance, loaded.instance);
            }
            Ok(_) => {}
            Err(error) => assert!(matches!(error, Error::Input { .. } | Error::Io { .. }), "{error}"),
        }
    });
}
