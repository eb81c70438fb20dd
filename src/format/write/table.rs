//! Writes tables that read back with nothing left to guess.

use std::io::{self, Write};

use super::{Out, cells, sense, weight};
use crate::format::reading::DIRECTIVE;
use crate::format::table::{Kind, as_text, is_total};
use crate::instance::{Instance, Names, Side};

/// A name as a cell that stays text in a spreadsheet.
fn cell(name: &str) -> String {
    if name.contains(|c: char| !(c.is_alphanumeric() || c == '_')) {
        format!("\"{}\"", as_text(name).replace('"', "\"\""))
    } else {
        name.into()
    }
}

/// Writes the comments, and says whether there are cells to follow them.
fn preamble(instance: &Instance, out: &mut Out) -> io::Result<bool> {
    sense(instance, '#', out)?;
    if instance.full_size() == 0 {
        writeln!(out, "# {DIRECTIVE}empty {}x{}", instance.rows(), instance.cols())?;
    }
    Ok(instance.full_size() > 0)
}

/// Whether a side has names that are text and cannot pass for anything else.
fn has_labels(instance: &Instance, side: Side) -> bool {
    let is_text = |label: &String| Kind::of(label) == Kind::Text && !is_total(label);
    matches!(instance.names(side), Names::Labels(labels) if labels.iter().all(is_text))
}

fn name(instance: &Instance, side: Side, labelled: bool, index: usize) -> String {
    if labelled { cell(&instance.name(side, index)) } else { index.to_string() }
}

/// Whether a reader could take the first whole numbers for a size, a numbering or indices.
fn looks_like_more_than_weights(instance: &Instance) -> bool {
    let at = |row, col| instance.weight(row, col).and_then(|weight| weight.to_i64());
    let (rows, cols) = (instance.rows(), instance.cols());
    let Some(first) = at(0, 0).filter(|&first| first >= 0) else { return false };
    let counts = |a, b| first <= 1 && a == Some(first + 1) && (b == Some(first + 2) || instance.scale().places() > 0);
    let repeats = || (1..rows.min(2_000)).any(|row| at(row, 0) == Some(first));
    let indices = cols == 3 && rows >= 4 && (repeats() || usize::try_from(first).is_ok_and(|first| first < rows));
    let unlike = rows != cols || instance.scale().places() > 0;
    let numbering = unlike && (counts(at(0, 1), at(0, 2)) || counts(at(1, 0), at(2, 0)));
    (cols == 1 && rows > 1) || indices || numbering
}

pub(super) fn matrix(instance: &Instance, out: &mut Out) -> io::Result<()> {
    if !preamble(instance, out)? {
        return Ok(());
    }
    let (row_labels, col_labels) = (has_labels(instance, Side::Rows), has_labels(instance, Side::Cols));
    let labelled = row_labels || col_labels;
    if labelled {
        write!(out, "row\\column")?;
        (0..instance.cols()).try_for_each(|col| write!(out, ",{}", name(instance, Side::Cols, col_labels, col)))?;
        writeln!(out)?;
    }
    for row in 0..instance.rows() {
        let marked = row == 0 && !labelled && looks_like_more_than_weights(instance);
        if labelled {
            write!(out, "{},", name(instance, Side::Rows, row_labels, row))?;
        } else if marked {
            write!(out, "{}.0", weight(instance, 0))?;
        }
        super::row(instance, (row, marked.into()), ",", "inf", out)?;
        writeln!(out)?;
    }
    Ok(())
}

/// A vertex exists by being listed, so one with no edge is listed in a missing edge.
pub(super) fn edges(instance: &Instance, out: &mut Out) -> io::Result<()> {
    let has_cells = preamble(instance, out)?;
    writeln!(out, "person,object,cost")?;
    if !has_cells {
        return Ok(());
    }
    let (row_labels, col_labels) = (has_labels(instance, Side::Rows), has_labels(instance, Side::Cols));
    let graph = instance.graph();
    // Named objects are numbered as they first appear, so the first person lists them all.
    let mut unlisted = vec![true; instance.cols()];
    if !col_labels {
        graph.all_edges().for_each(|(_, _, col)| unlisted[col] = false);
    }
    for row in 0..instance.rows() {
        let person = name(instance, Side::Rows, row_labels, row);
        let mut line = |col, edge: Option<usize>| {
            write!(out, "{person},{},", name(instance, Side::Cols, col_labels, col))?;
            match edge {
                Some(edge) => writeln!(out, "{}", weight(instance, edge)),
                None => writeln!(out, "inf"),
            }
        };
        if graph.edges(row).is_empty() && !(row == 0 && unlisted.contains(&true)) {
            line(0, None)?;
        } else if row == 0 {
            let mut listed = cells(instance, 0).enumerate().filter(|&(col, edge)| edge.is_some() || unlisted[col]);
            listed.try_for_each(|(col, edge)| line(col, edge))?;
        } else {
            graph.row(row).try_for_each(|(edge, col)| line(col, Some(edge)))?;
        }
    }
    Ok(())
}
