//! What is written reads back equal, with the format found from the content.

use lapcheck::format::{Format, write};
use lapcheck::{Decimal, Instance};
use quickcheck::{Arbitrary, Gen, QuickCheck};

use crate::{load, load_with, matrix, names};

/// Mostly tiny shapes and tiny weights, because those are what look like something else.
#[derive(Clone, Debug)]
pub struct Sample(pub Instance);

impl Arbitrary for Sample {
    fn arbitrary(g: &mut Gen) -> Self {
        let mut below = |bound: usize| *g.choose(&(0..bound).collect::<Vec<_>>()).unwrap();
        let rows = below(7);
        let cols = if below(2) == 0 { rows } else { below(7) };
        let (style, density, maximize) = (below(6), [10, 10, 7, 3][below(4)], below(5) == 0);
        let mut edges = Vec::new();
        for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
            let weight = match style {
                0 => below(3).to_string(),
                1 => (1 + below(3)).to_string(),
                2 => (row + col + usize::from(maximize)).to_string(),
                3 => [row / 2, row % 2, below(9)][col % 3].to_string(),
                4 => format!("{}.{:03}", below(20), below(1000)),
                _ => format!("{}{}e{}", ["", "-"][below(2)], below(99), [0, -1, 8, 17, 40, -45, 300][below(7)]),
            };
            edges.extend((below(10) < density).then(|| (row, col, weight.parse::<Decimal>().unwrap())));
        }
        Self(Instance::sparse(rows, cols, edges).unwrap().maximize(maximize))
    }
}

pub fn written(instance: &Instance, format: Format) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    let result = write(instance, format, &mut file);
    assert!(result.is_ok() || file.is_empty(), "a refusal writes nothing");
    result.ok().map(|()| file)
}

fn reads_back_from_every_format_that_holds_it(Sample(instance): Sample) {
    let (square, plain) = (instance.rows() == instance.cols(), !instance.maximizes());
    for &format in Format::ALL {
        let holds = match format {
            Format::Xlsx => false,
            Format::Npy => plain,
            Format::OrlibSparse => plain && square,
            Format::OrlibDense => plain && square && instance.edge_count() == instance.rows().pow(2),
            Format::Literal => instance.rows() > 0 || square,
            _ => true,
        };
        let file = written(&instance, format);
        assert_eq!(file.is_some(), holds, "{format}");
        if let Some(file) = file {
            for named in [None, Some(format)] {
                // An array holds a decimal as the double that prints so.
                let read = load_with(&file, |options| (options.format, options.shortest_floats) = (named, true));
                assert_eq!(read.unwrap().instance, instance, "{format}");
            }
        }
    }
}

#[test]
fn every_format_round_trips() {
    let property = reads_back_from_every_format_that_holds_it as fn(Sample);
    QuickCheck::new().rng(Gen::from_size_and_seed(10, 1)).tests(2_000).quickcheck(property);
}

#[test]
fn large_instances_round_trip_past_the_sample_that_detection_sees() {
    let sparse = Instance::sparse(30_000, 30_000, (0..30_000).map(|row| (row, row * 7 % 30_000, row % 11))).unwrap();
    let dense = Instance::dense((0..300).map(|row| (0..300).map(move |col| row * col))).unwrap();
    let tall = Instance::dense((0..5_000).map(|row| [row / 2, row % 2, 7])).unwrap();
    for (instance, formats) in [
        (sparse, &[Format::Json, Format::Edges, Format::Dimacs, Format::OrlibSparse, Format::Mtx][..]),
        (dense, &[Format::Json, Format::Csv, Format::OrlibDense, Format::Npy]),
        (tall, &[Format::Csv]),
    ] {
        for &format in formats {
            assert_eq!(load(written(&instance, format).unwrap()).instance, instance, "{format}");
        }
    }
}

#[test]
fn labels_are_written_as_text_and_read_back_as_they_were() {
    let instance = load(",=1+1,\"a,\"\"b\",cost\n@Ann,,1,2\n\"#2 x\",3,4,\n").instance;
    for format in [Format::Csv, Format::Edges] {
        let file = String::from_utf8(written(&instance, format).unwrap()).unwrap();
        assert!(file.contains("\"'=1+1\"") && file.contains("\"'@Ann\""), "{file}");
        let again = load(file).instance;
        assert_eq!((&again, names(&again)), (&instance, names(&instance)));
    }
}

#[test]
fn json_has_a_version_and_one_row_a_line() {
    let file = written(&matrix("4 _ / 0.5 0").maximize(true), Format::Json).unwrap();
    let expected = "{\"format\": 1, \"maximize\": true, \"costs\": [\n  [4, null],\n  [0.5, 0]\n]}\n";
    assert_eq!(String::from_utf8(file).unwrap(), expected);
}

#[test]
fn npy_refuses_a_weight_that_it_would_round() {
    assert!(written(&matrix("9007199254740993 1"), Format::Npy).is_some());
    assert!(written(&matrix("9007199254740993 _"), Format::Npy).is_none());
    assert!(written(&matrix("0.12345678901234567890123"), Format::Npy).is_none());
}

#[test]
fn a_full_disk_is_an_error() {
    assert!(write(&matrix("1 2 / 3 4"), Format::Csv, &mut [0_u8; 5][..]).is_err());
}

#[test]
fn binary_floats_come_back_from_every_format_as_the_same_values() {
    let doubles = Instance::from_f64(2, 2, &[0.1, -1e300, 5e-324, 1.0 / 3.0]).unwrap();
    let singles = Instance::from_f32(2, 2, &[0.1, 0.25, 3e20, 7.0]).unwrap();
    for instance in [doubles, singles, Instance::from_f64(2, 2, &[0.5, 0.25, 3.0, 7.0]).unwrap()] {
        for &format in Format::ALL.iter().filter(|&&format| format != Format::Xlsx) {
            assert_eq!(load(written(&instance, format).unwrap()).instance, instance, "{format}");
        }
    }
}
