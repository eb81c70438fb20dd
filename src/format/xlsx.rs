//! Excel workbooks. A sheet is written out as text and read by the rules of any other table.

use std::io::{Cursor, Read};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::archive::{Archive, check_unpacked_size};
use super::limits::{Cause, Limits, make_room};
use super::lines::Lines;
use super::reading::Reading;
use super::source::Source;
use super::table::{self, Kind, Origin};
use crate::error::{Result, excerpt};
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

pub(super) fn read(bytes: &[u8], archive: &mut Archive, reading: &mut Reading) -> Result<Instance> {
    check_unpacked_size(bytes, reading.limits).map_err(|cause| reading.error(cause))?;
    // The library indexes by what the file says, so a damaged workbook can make it panic.
    let sheet = catch_unwind(AssertUnwindSafe(|| choose_sheet(bytes, reading)));
    let (name, cells) =
        sheet.unwrap_or_else(|_| Err("the workbook is damaged".into())).map_err(|cause| reading.error(cause))?;
    reading.facts.push(format!("sheet {}", excerpt(&name)));
    // A program that cannot calculate saves 0 for each formula, and asks whoever opens the file to.
    let mut settings = String::new();
    let _ = archive.by_name("xl/workbook.xml").map(|file| file.take(1 << 20).read_to_string(&mut settings));
    if let Some(place) = cells.zero_formula.filter(|_| settings.contains("fullCalcOnLoad=\"1\"")) {
        let place = named(place, &name);
        return Err(reading.error(format!("the formula {place} was never calculated; open the workbook and save it")));
    }
    let text = as_text(&cells, &name, reading.limits).map_err(|cause| reading.error(cause))?;
    drop(cells);
    let source = Source::open(reading.name, Box::new(text.as_bytes()), None)?;
    Ok(table::read(&mut Lines::of(source, reading.limits), reading, Origin::Sheet)?.1)
}

#[expect(clippy::needless_pass_by_value, reason = "it is given to map_err")]
fn unreadable(error: XlsxError) -> Cause {
    format!("this is not an .xlsx workbook that can be read ({error}); from .ods or .zip, save one table")
}

/// The sheet that was asked for, or the only visible one with numbers in it.
fn choose_sheet(bytes: &[u8], reading: &Reading) -> Result<(String, Cells), Cause> {
    let mut workbook: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let list = sheets.iter().map(|sheet| excerpt(&sheet.name)).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = &reading.options.sheet {
        let sheet = sheets.into_iter().find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let name = sheet.ok_or_else(|| format!("no sheet is named {}; there are {list}", excerpt(wanted)))?.name;
        return cells(&mut workbook, &name, reading.limits).map(|cells| (name, cells));
    }
    let mut chosen = None;
    for sheet in sheets.into_iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let cells = cells(&mut workbook, &sheet.name, reading.limits)?;
        let has_numbers =
            cells.places.iter().any(|(_, at)| matches!(Kind::of(&cells.text[at.clone()]), Kind::Number | Kind::Gap));
        if has_numbers && chosen.replace((sheet.name, cells)).is_some() {
            return Err(format!("more than one sheet holds numbers; choose among {list} with --sheet NAME"));
        }
    }
    chosen.ok_or_else(|| "no visible sheet holds a number".into())
}

fn cells(workbook: &mut Workbook, sheet: &str, limits: Limits) -> Result<Cells, Cause> {
    let merged = workbook.merge_cells_by_sheet_name(sheet).map_err(unreadable)?;
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut cells, mut calculated) = (Cells::default(), false);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let text = match cell.value {
            // Taken as empty, this would silently be a missing edge.
            DataRef::Empty if cell.formula.is_some() => {
                return Err(format!(
                    "the formula {} has no saved value; open the workbook and save it",
                    named(cell.pos, sheet)
                ));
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
        let end = limits.workbook((start + text.len()) as u64)?;
        make_room(&mut cells.places).and(cells.text.try_reserve(text.len()).map_err(|error| error.to_string()))?;
        cells.text += &text;
        cells.places.push((cell.pos, start..end));
    }
    cells.places.sort_by_key(|cell| cell.0);
    // A merged cell stands in each of its rows that has other cells. Across columns, only text is clear.
    let (filled, mut copies) = (cells.places.len(), 0);
    for area in merged {
        let Ok(at) = cells.places[..filled].binary_search_by_key(&area.start, |cell| cell.0) else { continue };
        let text = cells.places[at].1.clone();
        if area.end.1 > area.start.1 && Kind::of(&cells.text[text.clone()]) == Kind::Number {
            return Err(format!("the number {} is merged across columns; unmerge it", named(area.start, sheet)));
        }
        let mut row = area.start.0;
        while let Some(&((next, _), _)) =
            cells.places[..filled].get(cells.places[..filled].partition_point(|cell| cell.0.0 <= row))
            && next <= area.end.0
        {
            (row, copies) = (next, limits.workbook((copies + 64 + text.len()) as u64)?);
            make_room(&mut cells.places)?;
            cells.places.push(((row, area.start.1), text.clone()));
        }
    }
    cells.places.sort_by_key(|cell| cell.0);
    cells.places.dedup_by_key(|cell| cell.0);
    Ok(cells)
}

/// One line for each row of the sheet, so that a message's line is the sheet's row.
fn as_text(cells: &Cells, sheet: &str, limits: Limits) -> Result<String, Cause> {
    let places = || cells.places.iter().map(|cell| cell.0);
    let (top, bottom) = (places().next().map_or(0, |at| at.0), places().next_back().map_or(0, |at| at.0));
    let right = places().map(|at| at.1).max().unwrap_or(0);
    let area = |(row, col): (u32, u32)| (u64::from(row - top) + 1).saturating_mul(u64::from(col) + 1);
    let size = area((bottom, right)).saturating_add(u64::from(top) / 2);
    limits.spread(size, cells.places.len()).and(limits.workbook(size)).map_err(|cause| {
        let far = places().max_by_key(|&at| area(at)).unwrap_or_default();
        format!("the cell {} is far from the others: the table is {cause}", named(far, sheet))
    })?;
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
