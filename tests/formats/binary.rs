//! `.npy` and `.npz` arrays, and `.xlsx` workbooks.

use lapcheck::Instance;
use rust_xlsxwriter::{Formula, Worksheet};

use crate::{assert_reads, assert_refuses, gzip, load, load_with, matrix, names, npy, npz, workbook};

#[test]
fn every_integer_and_float_dtype_reads_in_both_byte_orders() {
    macro_rules! cases {
        ($($t:ty = $code:literal),*) => {[$(
            (npy(concat!("<", $code), false, "2, 2", &[4_u8, 1, 0, 100].map(|w| <$t>::try_from(w).unwrap().to_le_bytes()).concat()), "4 1 / 0 100"),
            (npy(concat!(">", $code), true, "2, 2", &[4_u8, 0, 1, 100].map(|w| <$t>::try_from(w).unwrap().to_be_bytes()).concat()), "4 1 / 0 100"),
        )*]};
    }
    assert_reads(cases!(i8 = "i1", i16 = "i2", i32 = "i4", i64 = "i8", u8 = "u1", u16 = "u2", u32 = "u4", u64 = "u8"));
    assert_reads(cases!(f32 = "f4", f64 = "f8"));
    assert_reads([
        (gzip(&npy("<u8", false, "1, 1", &u64::MAX.to_le_bytes())), "18446744073709551615"),
        (npy("<i8", false, "1, 1", &i64::MIN.to_le_bytes()), "-9223372036854775808"),
    ]);
}

#[test]
fn a_float_is_its_exact_value_or_on_request_what_it_prints_as() {
    let extended = |significand: u64, top: u16| [&significand.to_le_bytes()[..], &top.to_le_bytes(), &[0; 6]].concat();
    let long = [extended(0xcccc_cccc_cccc_cccd, 0x3ffb), extended(3 << 62, 0xc000), extended(1 << 63, 0x7fff)].concat();
    for (file, exact, printed) in [
        (
            npy("<f8", false, "1, 4", &[0.1, 1e23, f64::NAN, 5e-324].map(f64::to_le_bytes).concat()),
            &*format!(
                "0.1000000000000000055511151231257827021181583404541015625 99999999999999991611392 _ {:.1074}",
                5e-324
            ),
            "0.1 1e23 _ 5e-324",
        ),
        (
            npy("<f4", false, "1, 3", &[0.1, 1e11, f32::INFINITY].map(f32::to_le_bytes).concat()),
            "0.100000001490116119384765625 99999997952 _",
            "0.1 1e11 _",
        ),
        (
            npy("<f2", false, "1, 5", &[0x2e66, 0xc200, 0x7bff, 0x7c00, 1].map(u16::to_le_bytes).concat()),
            "0.0999755859375 -3 65504 _ 0.000000059604644775390625",
            "0.1 -3 65500 _ 6e-8",
        ),
        (
            npy("<f16", false, "1, 3", &long),
            "0.1000000000000000000013552527156068805425093160010874271392822265625 -3 _",
            "0.1 -3 _",
        ),
    ] {
        assert_eq!(load(&file).instance, matrix(exact));
        assert_eq!(load_with(&file, |options| options.shortest_floats = true).unwrap().instance, matrix(printed));
    }
}

#[test]
fn nans_are_missing_edges_whose_count_and_first_place_are_noted() {
    let cells = [1.0, 2.0, f64::INFINITY, f64::NAN, 5.0, f64::NAN].map(f64::to_le_bytes).concat();
    for (file, note) in [
        (npy("<f8", false, "2, 3", &cells), "2 NaNs taken as missing, the first at row 1, column 0"),
        (npy("<f8", true, "2, 3", &cells), "2 NaNs taken as missing, the first at row 1, column 1"),
        (b"7,2,inf\n4,nan,5\n".to_vec(), "1 NaN taken as missing, the first at in:2:3"),
    ] {
        let notes = load(file).notes.join("\n");
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn column_order_turns_at_every_shape() {
    for (rows, cols) in [(1, 5), (5, 1), (2, 3), (7, 4), (33, 33), (70, 70), (37, 41)] {
        for gap in [-1, 1] {
            let cell = |row: i16, col: i16| Some(row * cols + col).filter(|&cell| cell != gap);
            let by_column = (0..cols).flat_map(|col| (0..rows).map(move |row| cell(row, col)));
            let bytes: Vec<u8> =
                by_column.flat_map(|cell| cell.map_or(f32::INFINITY, f32::from).to_le_bytes()).collect();
            let expected = Instance::with_missing((0..rows).map(|row| (0..cols).map(move |col| cell(row, col))));
            assert_eq!(load(npy("<f4", true, &format!("{rows}, {cols}"), &bytes)).instance, expected.unwrap());
        }
    }
}

#[test]
fn an_array_that_is_no_matrix_of_numbers_is_refused_by_name() {
    let quadruple_one = [&[0; 14][..], &[0xff, 0x3f]].concat();
    assert_refuses([
        (npy("<i4", false, "2,", &[0; 8]), "two dimensions"),
        (npy("<c16", false, "1, 1", &[0; 16]), "the dtype `<c16`"),
        (npy("|O", false, "1, 1", &[0; 8]), "the dtype `|O`"),
        (npy("<i4", false, "2, 2", &[0; 15]), "after 3 of the 4 cells"),
        (npy("<i4", false, "1, 1", &[0; 5]), "more data follows"),
        (npy("<f8", false, "1, 1", &f64::NEG_INFINITY.to_le_bytes()), "--maximize"),
        (npy("<f16", false, "1, 1", &quadruple_one), "long doubles"),
    ]);
}

#[test]
fn a_sheet_is_read_by_the_rules_of_a_table() {
    let file = workbook(&[("Notes", "See the next sheet"), ("March", "Costs\n\n|x|y, z\nAnn|0.1|\nBob|inf|1.234")]);
    for file in [gzip(&file), file] {
        let instance = load(file).instance;
        assert_eq!((&instance, names(&instance).as_str()), (&matrix("0.1 _ / _ 1.234"), "Ann Bob / x y, z"));
    }
    assert_reads([
        (workbook(&[("A", "4|1\n2|")]), "4 1 / 2 _"),
        (workbook(&[("A", "4|1\n2|7\n3|9")]), "4 1 / 2 7 / 3 9"),
        (workbook(&[("A", "person|object|cost\nAnn|x|4\nBob|y|2")]), "4 _ / _ 2"),
    ]);
    assert_refuses([
        (workbook(&[("A", "4|1\n2|1O")]), "in:3:3:"),
        (b"PK\x03\x04 and no more".to_vec(), "not an .xlsx"),
    ]);
}

#[test]
fn among_several_sheets_of_numbers_none_is_picked_silently() {
    let file = workbook(&[("March", "1|2"), ("April", "3|4")]);
    assert_refuses([(&file, "choose among `March`, `April` with --sheet")]);
    assert_eq!(load_with(&file, |options| options.sheet = Some("april".into())).unwrap().instance, matrix("3 4"));
    assert!(load_with(&file, |options| options.sheet = Some("May".into())).is_err());
}

#[test]
fn an_archive_gives_its_one_matrix_or_the_array_that_is_named() {
    let tenth = |shape| npy("<f4", false, shape, &0.1_f32.to_le_bytes());
    let exact = Instance::from_f32(1, 1, &[0.1]).unwrap();
    assert_eq!(load(tenth("1, 1, 1")).instance, exact);
    assert_eq!(load(npz(&[("total", tenth("")), ("w", tenth("1, 1")), ("x", tenth("1,"))])).instance, exact);
    let two = npz(&[("a", tenth("1, 1")), ("b", npy("|u1", false, "1, 2", &[4, 1]))]);
    assert_eq!(load_with(&two, |options| options.array = Some("b".into())).unwrap().instance, matrix("4 1"));
    assert!(load_with(&two, |options| options.array = Some("c".into())).is_err());
    assert_refuses([
        (two, "--array NAME (`a`, `b`)"),
        (npz(&[("x", tenth("1,"))]), "none of these arrays"),
        (npy("|u1", false, "2, 1, 1", &[4, 1]), "a batch of 2 matrices"),
    ]);
}

#[test]
fn a_sparse_archive_keeps_its_stored_zeros_and_is_refused_where_its_parts_disagree() {
    let sparse = |layout: &str, first: &[u8], second: &[u8]| {
        let list = |cells: &[u8]| npy("|u1", false, &format!("{},", cells.len()), cells);
        let [a, b] = if layout == "coo" { ["row", "col"] } else { ["indptr", "indices"] };
        let format = ("format", npy("|S3", false, "", layout.as_bytes()));
        npz(&[format, ("shape", list(&[2, 3])), ("data", list(&[4, 0, 5])), (a, list(first)), (b, list(second))])
    };
    assert_reads([
        (sparse("csr", &[0, 2, 3], &[2, 0, 1]), "0 _ 4 / _ 5 _"),
        (sparse("csc", &[0, 2, 2, 3], &[0, 1, 1]), "4 _ _ / 0 _ 5"),
        (sparse("coo", &[1, 0, 1], &[2, 1, 0]), "_ 0 _ / 5 _ 4"),
    ]);
    assert_refuses([
        (sparse("coo", &[1, 0, 1], &[2, 1, 2]), "stored twice"),
        (sparse("coo", &[2, 0, 1], &[2, 1, 0]), "do not fit"),
        (sparse("coo", &[1, 0], &[2, 1]), "do not fit"),
        (sparse("csr", &[0, 9, 3], &[2, 0, 1]), "do not fit"),
        (sparse("dia", &[0], &[0]), "tocsr()"),
    ]);
}

#[test]
fn a_formula_counts_only_if_it_was_calculated_and_a_merged_label_stands_in_each_row() {
    let book = |fill: &dyn Fn(&mut Worksheet)| {
        let mut book = rust_xlsxwriter::Workbook::new();
        fill(book.add_worksheet().write_row(0, 1, ["x"]).unwrap().write_row(1, 1, ["y"]).unwrap());
        book.worksheet_from_index(0).unwrap().write_number(1, 2, 1).unwrap();
        book.save_to_buffer().unwrap()
    };
    let edges = |formula: Formula| {
        book(&|sheet| {
            sheet.merge_range(0, 0, 1, 0, "Ann", &rust_xlsxwriter::Format::new()).unwrap();
            sheet.write_formula(0, 2, formula.clone()).unwrap();
        })
    };
    let across = book(&|sheet| {
        sheet.merge_range(0, 2, 0, 3, "", &rust_xlsxwriter::Format::new()).unwrap().write_number(0, 2, 4).unwrap();
    });
    assert_reads([(edges(Formula::new("2*2").set_result("4")), "4 1")]);
    assert_refuses([(edges(Formula::new("2*2")), "row 1, column 3 of `Sheet1` was never"), (across, "merged across")]);
}
