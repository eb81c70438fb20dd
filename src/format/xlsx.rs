//! Excel workbooks. A sheet is written out as text and read by the rules of any other table.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use flate2::bufread::DeflateDecoder;

use super::limits::{Cause, Limits, make_room};
use super::lines::Lines;
use super::reading::Reading;
use super::source::Source;
use super::table::{self, Kind, Origin};
use crate::error::{Result, excerpt};
use crate::instance::Instance;

/// What starts a zip archive, and each file in it.
pub(super) const MAGIC: &[u8] = b"PK\x03\x04";

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;
/// The cells that are not empty, each with its row and column, in reading order.
type Cells = Vec<((u32, u32), String)>;

pub(super) fn read(source: &mut Source, reading: &mut Reading) -> Result<Instance> {
    let mut bytes = Vec::new();
    while source.append(1 << 20, &mut bytes)? > 0 {
        reading.limits.workbook(bytes.len() as u64).map_err(|cause| reading.error(cause))?;
    }
    check_unpacked_size(&bytes, reading.limits).map_err(|cause| reading.error(cause))?;
    // The library indexes by what the file says, so a damaged workbook can make it panic.
    let sheet = catch_unwind(AssertUnwindSafe(|| choose_sheet(&bytes, reading)));
    let (name, cells) =
        sheet.unwrap_or_else(|_| Err("the workbook is damaged".into())).map_err(|cause| reading.error(cause))?;
    reading.facts.push(format!("sheet {}", excerpt(&name)));
    let text = as_text(cells, reading.limits).map_err(|cause| reading.error(cause))?;
    let source = Source::open(reading.name, Box::new(text.as_bytes()), None)?;
    Ok(table::read(&mut Lines::of(source, reading.limits), reading, Origin::Sheet)?.1)
}

/// An archive can lie about its sizes, so this inflates whatever follows each file header.
fn check_unpacked_size(bytes: &[u8], limits: Limits) -> Result<(), Cause> {
    let mut total = 0;
    for start in memchr::memmem::find_iter(bytes, MAGIC) {
        let Some(&[a, b, c, d]) = bytes.get(start + 26..start + 30) else { continue };
        let data = start + 30 + usize::from(u16::from_le_bytes([a, b])) + usize::from(u16::from_le_bytes([c, d]));
        let mut file = DeflateDecoder::new(bytes.get(data..).unwrap_or_default());
        // Each header counts for something, so that a file of nothing else is soon refused.
        total += 1 << 12;
        while io::copy(&mut file.by_ref().take(1 << 20), &mut io::sink()).is_ok_and(|size| size > 0) {
            limits.workbook(total + file.total_out())?;
        }
        total += file.total_out().max(file.total_in());
        limits.workbook(total)?;
    }
    Ok(())
}

#[expect(clippy::needless_pass_by_value, reason = "it is given to map_err")]
fn unreadable(error: XlsxError) -> Cause {
    format!(
        "this is not an .xlsx workbook that can be read ({error}); from .npz, .ods or .zip, save one array or table"
    )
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
        let has_numbers = cells.iter().any(|(_, cell)| matches!(Kind::of(cell), Kind::Number | Kind::Gap));
        if has_numbers && chosen.replace((sheet.name, cells)).is_some() {
            return Err(format!("more than one sheet holds numbers; choose among {list} with --sheet NAME"));
        }
    }
    chosen.ok_or_else(|| "no visible sheet holds a number".into())
}

fn cells(workbook: &mut Workbook, sheet: &str, limits: Limits) -> Result<Cells, Cause> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(unreadable)?;
    let (mut cells, mut size) = (Cells::new(), 0);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        let text = match cell.value {
            // Taken as empty, this would silently be a missing edge.
            DataRef::Empty if cell.formula.is_some() => {
                let (row, col) = (u64::from(cell.pos.0) + 1, u64::from(cell.pos.1) + 1);
                return Err(format!(
                    "the formula in row {row}, column {col} of {} has no saved value; open the workbook and save it",
                    excerpt(sheet)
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
        // One shared string may stand in every cell.
        size += limits.workbook(text.len() as u64)? as u64;
        limits.workbook(size)?;
        make_room(&mut cells)?;
        cells.push((cell.pos, text));
    }
    cells.sort_by_key(|&(position, _)| position);
    cells.dedup_by_key(|&mut (position, _)| position);
    Ok(cells)
}

/// One line for each row of the sheet, so that a message's line is the sheet's row.
fn as_text(cells: Cells, limits: Limits) -> Result<String, Cause> {
    let (top, bottom) = cells.first().zip(cells.last()).map_or((0, 0), |(first, last)| (first.0.0, last.0.0));
    let right = cells.iter().map(|&((_, col), _)| col).max().unwrap_or(0);
    let size = (u64::from(bottom) + 1).saturating_mul(u64::from(right) + 1);
    limits.workbook(size)?;
    let mut text = "\n".repeat(top as usize);
    let mut cells = cells.into_iter().peekable();
    for row in top..=bottom {
        for col in 0..=right {
            match cells.next_if(|&(position, _)| position == (row, col)) {
                Some((_, cell)) if cell.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte)) => {
                    text += &cell;
                }
                Some((_, cell)) => text.extend(["\"", &cell.replace('"', "\"\"").replace(char::is_control, " "), "\""]),
                None => {}
            }
            text.push(if col == right { '\n' } else { ',' });
        }
    }
    Ok(text)
}
