//! Files as people save them, files as they get damaged, and files that ask for too much.

#[cfg(feature = "cli")]
mod answer_cases;
#[cfg(feature = "cli")]
mod answers;
#[cfg(feature = "cli")]
mod batches;
mod binary;
mod damage;
#[cfg(feature = "cli")]
mod limits;
mod pasted;
#[cfg(feature = "cli")]
mod python_values;
mod readings;
mod round_trips;
mod structured;
mod tables;

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use lapcheck::format::{Loaded, ReadOptions, read};
use lapcheck::{Decimal, Instance, Side};

/// An instance from rows such as `4 _ 3 / 2 0 5`, in which `_` is a missing edge.
fn matrix(rows: &str) -> Instance {
    let cell = |cell: &str| (cell != "_").then(|| cell.parse::<Decimal>().unwrap());
    Instance::with_missing(rows.split('/').map(|row| row.split_whitespace().map(cell))).unwrap()
}

fn load_with(file: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> lapcheck::Result<Loaded> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read("in", file.as_ref(), &options)
}

#[track_caller]
fn load(file: impl AsRef<[u8]>) -> Loaded {
    load_with(&file, |_| {})
        .unwrap_or_else(|error| panic!("{error}, reading {:?}", String::from_utf8_lossy(file.as_ref())))
}

/// Checks that each file reads as its matrix, and reports every one that does not.
#[track_caller]
fn assert_reads<F: AsRef<[u8]>>(cases: impl IntoIterator<Item = (F, &'static str)>) {
    let wrong = cases.into_iter().filter_map(|(file, rows)| {
        let found = load_with(&file, |_| {}).map(|loaded| loaded.instance);
        let right = found.as_ref().is_ok_and(|found| *found == matrix(rows));
        (!right).then(|| format!("{:?} gave {found:?}", String::from_utf8_lossy(file.as_ref())))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Checks that each file is refused with a message that holds its words.
#[track_caller]
fn assert_refuses<F: AsRef<[u8]>>(cases: impl IntoIterator<Item = (F, &'static str)>) {
    let wrong = cases.into_iter().filter_map(|(file, words)| {
        let found = load_with(&file, |_| {}).map_err(|error| error.to_string());
        let right = found.as_ref().is_err_and(|message| message.contains(words));
        (!right).then(|| format!("{:?} gave {found:?}, not {words:?}", String::from_utf8_lossy(file.as_ref())))
    });
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// The names of the rows and of the columns, as `Ann Bob / x y z`.
fn names(instance: &Instance) -> String {
    let side = |side, size| (0..size).map(|index| instance.name(side, index)).collect::<Vec<_>>().join(" ");
    format!("{} / {}", side(Side::Rows, instance.rows()), side(Side::Cols, instance.cols()))
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// One text in every encoding and with every line ending.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let mut files = Vec::new();
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = text.replace('\n', ending);
        let marked = format!("\u{feff}{text}");
        files.extend([
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
        ]);
        files.push(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect());
        files.push(text.chars().map(|c| u8::try_from(c).expect("the text is Latin-1")).collect());
        files.extend([gzip(marked.as_bytes()), marked.into_bytes(), text.trim_end().into(), text.into_bytes()]);
    }
    files
}

/// A `.npy` file from the parts of its header and the bytes of its cells.
fn npy(dtype: &str, fortran: bool, shape: &str, cells: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{dtype}', 'fortran_order': {order}, 'shape': ({shape}), }}\n");
    [b"\x93NUMPY\x01\x00".as_slice(), &u16::try_from(header.len()).unwrap().to_le_bytes(), header.as_bytes(), cells]
        .concat()
}

fn npz(members: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(format!("{name}.npy"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook whose sheets hold these rows from the cell B2 on. What parses as a number is one.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, rows) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (line, row) in rows.lines().zip(1..) {
            for (cell, col) in line.split('|').zip(1..).filter(|(cell, _)| !cell.is_empty()) {
                match cell.parse::<f64>() {
                    Ok(number) if number.is_finite() => sheet.write_number(row, col, number),
                    _ => sheet.write_string(row, col, cell),
                }
                .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}
