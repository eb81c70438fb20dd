//! Excel workbooks. A sheet is written out as text and read by the rules of any other table.

use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::fault::{Fault, Result, ensure, fail};
use super::limits::{Limit, Limits, WORKBOOK, make_room};
use super::lines::Lines;
use super::npz::Archive;
use super::reading::Reading;
use super::source::Source;
use super::table::{self, Kind};
use super::{Format, choice};
use crate::error::excerpt;
use crate::instance::Instance;

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

/// A sheet's cells that are not empty, in reading order.
#[derive(Default)]
struct Cells {
    /// Each one's row and column, and where its text is.
    places: Vec<((u32, u32), Range<usize>)>,
    text: String,
    /// The first formula, if the saved value of every one is 0.
    zero_formula: Option<(u32, u32)>,
}

fn named((row, col): (u32, u32), sheet: &str) -> String {
    format!("in row {}, column {} of {}", u64::from(row) + 1, u64::from(col) + 1, excerpt(sheet))
}

pub(super) fn read(mut archive: Archive, reading: &mut Reading) -> Result<Instance> {
    check_unpacked_size(&mut archive, reading.limits)?;
    let mut settings = String::new();
    let _ = archive.by_name("xl/workbook.xml").map(|file| file.take(1 << 20).read_to_string(&mut settings));
    let bytes = &archive.into_inner().into_inner();
    // The library indexes by what the file says, so a damaged workbook can make it panic.
    let sheet = catch_unwind(AssertUnwindSafe(|| choose_sheet(bytes, reading)));
    let (name, cells) = sheet.unwrap_or_else(|_| Err("the workbook is damaged".into()))?;
    reading.facts.push(format!("sheet {}", excerpt(&name)));
    // A program that cannot calculate saves 0 for each formula, and asks whoever opens the file to.
    if let Some(place) = cells.zero_formula.filter(|_| settings.contains("fullCalcOnLoad=\"1\"")) {
        fail!("the formula {} was never calculated; open the workbook and save it", named(place, &name));
    }
    let text = as_text(&cells, &name, reading.limits)?;
    drop(cells);
    reading.format = Some(Format::Xlsx);
    choice::decide(&mut Lines::of(Source::open(text.as_bytes(), None)?, reading.limits), reading, table::read)
}

impl From<XlsxError> for Fault {
    fn from(error: XlsxError) -> Self {
        let advice = "from .ods or .zip, save one table";
        Self::new((0, 0), format!("this is not an .xlsx workbook that can be read ({error}); {advice}"))
    }
}

/// An archive can lie about its sizes, so this inflates each file, a piece at a time.
fn check_unpacked_size(archive: &mut Archive, limits: Limits) -> Result<()> {
    let mut total = 0;
    for index in 0..archive.len() {
        let Ok(mut file) = archive.by_index(index) else { continue };
        let mut piece = || io::copy(&mut file.by_ref().take(1 << 20), &mut io::sink());
        while let size @ 1.. = piece().or_else(|error| fail!("the workbook is damaged: {error}"))? {
            total = limits.check(WORKBOOK, total as u64 + size)?;
        }
    }
    Ok(())
}

/// The sheet that was asked for, or the only visible one with numbers in it.
fn choose_sheet(bytes: &[u8], reading: &Reading) -> Result<(String, Cells)> {
    let mut workbook: Workbook = Xlsx::new(Cursor::new(bytes))?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let list = sheets.iter().map(|sheet| excerpt(&sheet.name)).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = &reading.options.sheet {
        let sheet = sheets.into_iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let Some(sheet) = sheet else { fail!("no sheet is named {}; there are {list}", excerpt(wanted)) };
        return cells(&mut workbook, &sheet.name, reading.limits).map(|cells| (sheet.name, cells));
    }
    let mut chosen = None;
    for sheet in sheets.into_iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let cells = cells(&mut workbook, &sheet.name, reading.limits)?;
        let is_number = |at: &Range<usize>| matches!(Kind::of(&cells.text[at.clone()]), Kind::Number | Kind::Gap);
        let is_second =
            cells.places.iter().any(|cell| is_number(&cell.1)) && chosen.replace((sheet.name, cells)).is_some();
        ensure!(!is_second, "more than one sheet holds numbers; choose among {list} with --sheet NAME");
    }
    chosen.ok_or_else(|| "no visible sheet holds a number".into())
}

fn cells(workbook: &mut Workbook, sheet: &str, limits: Limits) -> Result<Cells> {
    let merged = workbook.merge_cells_by_sheet_name(sheet)?;
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    let (mut cells, mut calculated) = (Cells::default(), false);
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        let text = match cell.value {
            // Taken as empty, this would silently be a missing edge.
            DataRef::Empty if cell.formula.is_some() => {
                fail!("the formula {} has no saved value; open the workbook and save it", named(cell.pos, sheet))
            }
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => value.to_string(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
            DataRef::SharedString(text) => text.into(),
            DataRef::Bool(value) => value.to_string(),
            DataRef::DateTime(time) => {
                let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}").trim_end_matches(" 00:00").into()
            }
            DataRef::Error(error) => error.to_string(),
        };
        if cell.formula.is_some() {
            calculated |= text != "0";
            cells.zero_formula = cells.zero_formula.or(Some(cell.pos)).filter(|_| !calculated);
        }
        // One shared string may stand in every cell.
        let start = cells.text.len();
        let end = limits.check(WORKBOOK, start + text.len())?;
        make_room(&mut cells.places)?;
        cells.text.try_reserve(text.len()).or_else(|error| fail!("{error}"))?;
        cells.text += &text;
        cells.places.push((cell.pos, start..end));
    }
    cells.places.sort_by_key(|cell| cell.0);
    // A merged cell stands in each of its rows that has other cells. Across columns, only text is clear.
    let (filled, mut copies) = (cells.places.len(), 0);
    for area in merged {
        let Ok(at) = cells.places[..filled].binary_search_by_key(&area.start, |cell| cell.0) else { continue };
        let text = cells.places[at].1.clone();
        let is_clear = area.end.1 <= area.start.1 || Kind::of(&cells.text[text.clone()]) != Kind::Number;
        ensure!(is_clear, "the number {} is merged across columns; unmerge it", named(area.start, sheet));
        let mut row = area.start.0;
        while let Some(&((next, _), _)) =
            cells.places[..filled].get(cells.places[..filled].partition_point(|cell| cell.0.0 <= row))
            && next <= area.end.0
        {
            (row, copies) = (next, limits.check(WORKBOOK, copies + 64 + text.len())?);
            make_room(&mut cells.places)?;
            cells.places.push(((row, area.start.1), text.clone()));
        }
    }
    cells.places.sort_by_key(|cell| cell.0);
    cells.places.dedup_by_key(|cell| cell.0);
    Ok(cells)
}

/// One line for each row of the sheet, so that a message's line is the sheet's row.
fn as_text(cells: &Cells, sheet: &str, limits: Limits) -> Result<String> {
    let places = || cells.places.iter().map(|cell| cell.0);
    let (top, bottom) = (places().next().map_or(0, |at| at.0), places().next_back().map_or(0, |at| at.0));
    let right = places().map(|at| at.1).max().unwrap_or(0);
    let area = |(row, col): (u32, u32)| (u64::from(row - top) + 1).saturating_mul(u64::from(col) + 1);
    let size = area((bottom, right)).saturating_add(u64::from(top) / 2);
    // One far cell makes a table of all that lies between.
    let spread = Limit(1_000_000, "empty cells, beyond 256 for each that is filled");
    let empty = size.saturating_sub(256 * cells.places.len() as u64);
    if let Err(Fault { cause, .. }) = limits.check(spread, empty).and(limits.check(WORKBOOK, size)) {
        let far = places().max_by_key(|&at| area(at)).unwrap_or_default();
        fail!("the cell {} is far from the others: the table is {cause}", named(far, sheet));
    }
    let mut text = "\n".repeat(top as usize);
    let mut filled = cells.places.iter().peekable();
    for row in top..=bottom {
        for col in 0..=right {
            match filled.next_if(|cell| cell.0 == (row, col)).map(|cell| &cells.text[cell.1.clone()]) {
                Some(cell) if cell.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte)) => text += cell,
                Some(cell) => text.extend(["\"", &cell.replace('"', "\"\"").replace(char::is_control, " "), "\""]),
                None => {}
            }
            text.push(if col == right { '\n' } else { ',' });
        }
    }
    Ok(text)
}
