//! Lists the layouts that a text's rows of words may have. A text has no types, so its sizes must tell.

use super::cells::{self, is_unmatched, mark, partner, unpadded};
use super::claim::Shape;
use super::context::Wanted;
use super::headings::counts;
use super::text::{Grouping, Text, state};
use crate::format::cell::decimal;
use crate::format::fault::{Result, ensure, fail};
use crate::format::table::Kind;
use crate::format::tree::Node;
use crate::instance::{Names, Side, Total};
use crate::number::Decimal;

pub(super) struct Layout<'t> {
    pub(super) shape: Shape<'t>,
    pub(super) total: Option<Total>,
    /// The word of `--answer-as` for a part that was taken off first.
    pub(super) removed: Option<&'static str>,
    /// How much speaks against it. Only the layouts with the least doubt are likely.
    pub(super) doubt: i32,
}

impl<'t> Layout<'t> {
    fn new(shape: Shape<'t>, total: Option<&Decimal>, doubt: i32) -> Self {
        Self { shape, total: total.cloned().map(Total::Finite), removed: None, doubt }
    }

    /// Once `--answer-as` names a form, it must name what is taken off too. "Infeasible" fits any form.
    pub(super) fn is_allowed_by(&self, wanted: Wanted) -> bool {
        match (wanted.form, self.shape.form()) {
            (_, None) => true,
            (None, _) => wanted.removed.is_none() || wanted.removed == self.removed,
            (form, own) => form == own && wanted.removed == self.removed,
        }
    }
}

/// The layouts of the text as it stands, and then of what is left without a total, a header or an index.
pub(super) fn layouts<'t>(text: &'t Text) -> Result<Vec<Layout<'t>>> {
    let rows: Vec<&[Node]> = text.rows.iter().map(Vec::as_slice).collect();
    let (cost, instance) = (text.remarks.cost.as_ref(), text.instance);
    let only = |shape| Ok(vec![Layout::new(shape, cost, 0)]);
    if let Some((shape, total)) = text.triple.as_ref().and_then(Shape::of_uneven_triple) {
        ensure!(rows.is_empty(), "the answer gives further pairs beside its three lists");
        let mut cost = cost.cloned();
        total.map_or(Ok(()), |total| state(&mut cost, &cells::amount(total)?))?;
        return Ok(vec![Layout::new(shape, cost.as_ref(), 0)]);
    }
    let (first, last) = match rows[..] {
        _ if text.is_dimacs() => return Ok(vec![dimacs(text)?]),
        [] if text.remarks.says_infeasible => return only(Shape::Infeasible),
        [[only_cell]] if only_cell.is_null() && instance.rows() > 1 && cost.is_none() => {
            return only(Shape::Infeasible);
        }
        _ if text.remarks.is_from_solve => return only(Shape::Pairs(rows)),
        [] if instance.full_size() == 0 || text.grouping != Grouping::Lines => return only(Shape::Pairs(rows)),
        // Beside words that are passed over, a total may have pairs that were not understood.
        [] if cost.is_some() && text.remarks.asides.is_empty() => return only(Shape::Total),
        [] if instance.cost_limit().is_some() => {
            fail!("the answer lists no pair; if that is meant, it should say `[]`")
        }
        [] => fail!("the answer lists no pair; if none is possible, it should say `infeasible`"),
        [first, ..] => (first, rows[rows.len() - 1]),
    };
    let mut found = plain_layouts(text, &rows, cost);
    let is_size = |size| size == instance.full_size() || instance.cost_limit().is_some();
    let mut add = |part: &'static str, rows: &[&'t [Node]], total: Option<&Decimal>| {
        for mut layout in rows.first().map(|_| plain_layouts(text, rows, total)).unwrap_or_default() {
            // Nothing is taken off unless a whole answer is left.
            let is_whole = match &layout.shape {
                Shape::Columns(columns) => {
                    columns.len() == instance.rows() && part != "index" && (part != "header" || first.len() == 1)
                }
                Shape::Pairs(pairs) => is_size(pairs.len()) || pairs.len() == instance.rows(),
                Shape::Lists(rows, _) => is_size(rows.len()) && part.starts_with("total"),
                shape => !matches!(shape, Shape::Total),
            };
            // Row numbers beside pairs look just like pairs with their weights.
            layout.doubt += i32::from(part == "index" && (first.len() <= 3 || !matches!(layout.shape, Shape::Mask(_))));
            found.extend(is_whole.then_some(Layout { removed: Some(part), ..layout }));
        }
    };
    for (part, line, rest) in [("total", first, &rows[1..]), ("total-below", last, &rows[..rows.len() - 1])] {
        if let ([cell], None) = (line, cost)
            && let Ok(total) = decimal(&cell.text)
        {
            add(part, rest, Some(&total));
        }
    }
    // A lone number above them may as well count the rows or the pairs.
    if matches!(first, [cell] if [instance.rows(), rows.len() - 1].map(|size| size.to_string()).contains(&cell.text)) {
        add("header", &rows[1..], cost);
    }
    if text.grouping == Grouping::Lines && text.header.is_empty() && rows.iter().all(|row| row.len() == first.len()) {
        if counts(first.iter(), 0) {
            add("header", &rows[1..], cost);
        }
        let is_filled = rows.iter().any(|row| row.get(1).is_some_and(|cell| !cell.text.is_empty()));
        if first.len() + rows.len() > 3 && is_filled && counts(rows.iter().map(|row| &row[0]), 0) {
            add("index", &rows.iter().map(|row| &row[1..]).collect::<Vec<_>>(), cost);
        }
    }
    Ok(found)
}

/// The layouts that some rows may have with nothing taken off, the plainest first.
fn plain_layouts<'t>(text: &'t Text, rows: &[&'t [Node]], total: Option<&Decimal>) -> Vec<Layout<'t>> {
    let (instance, grouping, top) = (text.instance, text.grouping, rows[0]);
    let (height, width, full) = (rows.len(), top.len(), instance.full_size());
    let (is_even, any_size) = (rows.iter().all(|row| row.len() == width), instance.cost_limit().is_some());
    let names_only = |side: Side, cell: &Node| {
        text.labels.find(side, &cell.text).is_some() && text.labels.find(side.other(), &cell.text).is_none()
    };
    let trimmed = |row: &'t [Node], length| if text.in_batch { unpadded(row, length) } else { row };
    // The width without the columns of -1 that pad it.
    let is_padding = |at: &usize| text.in_batch && is_even && rows.iter().all(|row| is_unmatched(&row[*at]));
    let filled = width - (0..width).rev().take_while(is_padding).count();
    let has_unmatched = top.iter().any(is_unmatched);

    // One short row may be one pair, or each row's column.
    let is_short =
        height == 1 && matches!(width, 2 | 3) && (!has_unmatched || (any_size && width == 2 && instance.rows() != 2));
    let is_one_pair = is_short && (full == 1 || names_only(Side::Rows, &top[0]));
    let has_weight = top.get(2).is_some_and(|cell| Kind::of(&cell.text) == Kind::Number && partner(cell).is_err());
    let is_line = matches!(grouping, Grouping::Lines | Grouping::Nested);
    let may_be_one_pair = is_one_pair
        || (is_short && is_line && (any_size || has_weight || (grouping == Grouping::Nested && width == 2)));
    let is_wrapped = width > 3 && rows.iter().map(|row| row.len()).sum::<usize>() == instance.rows();
    let may_be_columns = !matches!(grouping, Grouping::Tuples | Grouping::Lists)
        && (height == 1 || (is_even && width == 1) || is_wrapped);

    // Two rows may be SciPy's lists or lap's. Where they are as short as pairs, pairs come first.
    // Two tuples are pairs, unless each has the length of a full matching.
    let has_two_rows =
        height == 2 && (grouping != Grouping::Tuples || (width > 2 && width == full)) && text.header.is_empty();
    let is_longer_than_pairs = width > 2 || grouping == Grouping::Lists;
    let has_size_of_lists = filled == full || any_size || width > 3 || grouping == Grouping::Lists;
    let may_be_lists = has_two_rows
        && is_even
        && (has_size_of_lists || text.in_batch)
        && !top.get(1).is_some_and(|cell| names_only(Side::Cols, cell));
    let has_odd_length = filled != full && ((is_wrapped && !any_size) || filled > instance.rows());
    let lists = may_be_lists.then(|| {
        (Shape::Lists(top, rows[1]), i32::from(!has_size_of_lists || (is_longer_than_pairs && has_odd_length)))
    });
    let (x, y) = (trimmed(top, instance.rows()), trimmed(rows[height - 1], instance.cols()));
    let may_be_lap = has_two_rows
        && (x.len(), y.len()) == (instance.rows(), instance.cols())
        && (width > 2 || grouping != Grouping::Lines);
    let favours_lap = !counts(top[..filled].iter(), 0) && (is_longer_than_pairs || !is_even);
    let lap = may_be_lap.then(|| (Shape::Lap(x, y), -i32::from(favours_lap && x.iter().any(is_unmatched))));

    let padding_below = rows.iter().skip(instance.rows()).filter(|row| trimmed(row, 0).is_empty()).count();
    let cropped: Vec<_> = rows[..height - padding_below].iter().map(|row| trimmed(row, instance.cols())).collect();
    let has_size_of_mask = cropped.len() == instance.rows() && cropped.iter().all(|row| row.len() == instance.cols());
    let marks = (has_size_of_mask && grouping != Grouping::Tuples).then(|| marks(text, &cropped)).flatten();
    // Under the instance's own labels, or too many for pairs, cells are marks and not indices.
    let is_large = width > 3 || (height > 2 && width > 1);
    let is_headed_mask = marks.is_some()
        && !text.header.is_empty()
        && (is_large || text.header.iter().all(|cell| text.labels.has(&cell.text)));
    let favours_mask = is_large || is_headed_mask;
    let mask = marks.map(|Marks { pairs, are_labels_known }| {
        let has_too_many = pairs.len() > full;
        (Shape::Mask((are_labels_known || !favours_mask).then_some(pairs)), i32::from(has_too_many))
    });

    let may_be_pairs = (!may_be_columns || may_be_one_pair)
        && (is_even || !may_be_lap)
        && !is_headed_mask
        && grouping != Grouping::Lists;
    // A third column of -1 is padding, and no weights.
    let pairs = may_be_pairs.then(|| (Shape::Pairs(rows.to_vec()), i32::from(width == 3 && filled < 3)));
    let columns = may_be_columns.then(|| {
        let doubt = i32::from(is_one_pair && !(text.in_batch && width == instance.rows()));
        // The header of a frame of one row names the rows.
        let order = places(text, Side::Rows, &text.header).into_iter().flatten().chain(text.header.len()..);
        let mut cells: Vec<_> = order.zip(rows.iter().flat_map(|row| trimmed(row, instance.rows()))).collect();
        cells.sort_by_key(|cell| cell.0);
        (Shape::Columns(cells.into_iter().map(|cell| cell.1).collect()), doubt)
    });

    let place = |is_favoured, early, late| if is_favoured { early } else { late };
    let mut ordered = [
        (place(favours_mask, 0, 7), mask),
        (place(favours_lap, 1, 6), lap),
        (place(is_longer_than_pairs, 2, 5), lists),
        (3, pairs),
        (4, columns),
    ];
    ordered.sort_by_key(|(place, _)| *place);
    let shapes = ordered.into_iter().filter_map(|(_, shape)| shape);
    let mut found: Vec<_> = shapes.map(|(shape, doubt)| Layout::new(shape, total, doubt)).collect();
    if let ([[cell]], None) = (rows, total)
        && let Ok(total) = decimal(&cell.text)
    {
        let doubt = if grouping == Grouping::Lines { i32::from(instance.rows() == 1) } else { 3 };
        found.push(Layout::new(Shape::Total, Some(&total), doubt));
    }
    if found.is_empty() {
        found.push(Layout::new(Shape::Pairs(rows.to_vec()), total, 0));
    }
    found
}

/// Where a frame's names stand in the instance, if they are its labels or numbers in some order.
/// Where the instance has no labels, those of the frame can only be in its order.
fn places(text: &Text, side: Side, names: &[Node]) -> Option<Vec<usize>> {
    let own = if let Names::From(first) = text.instance.names(side) { Some(*first) } else { None };
    if own.is_some() && names.iter().all(|name| Kind::of(&name.text) == Kind::Text) {
        return Some((0..names.len()).collect());
    }
    [own, Some(0), Some(1)].into_iter().find_map(|first| {
        let place = |name: &Node| match first {
            Some(first) => name.text.parse::<usize>().ok()?.checked_sub(first),
            None => text.labels.find(side, &name.text),
        };
        let places: Vec<usize> = names.iter().map(place).collect::<Option<_>>()?;
        let mut sorted = places.clone();
        sorted.sort_unstable();
        sorted.into_iter().eq(0..names.len()).then_some(places)
    })
}

struct Marks {
    pairs: Vec<(usize, usize)>,
    /// The index and the header, if any, name the instance's vertices.
    are_labels_known: bool,
}

/// 1 or `True` marks a pair among 0 or `False`, and so does 0 among -1.
fn marks(text: &Text, rows: &[&[Node]]) -> Option<Marks> {
    let values: Vec<i64> = rows.iter().copied().flatten().map(mark).collect::<Option<_>>()?;
    let mark = i64::from(!values.contains(&-1));
    let orders = [(Side::Rows, &text.index), (Side::Cols, &text.header)];
    let orders = orders.map(|(side, names)| places(text, side, names));
    let place = |side: usize, at: usize| orders[side].as_ref().and_then(|order| order.get(at).copied()).unwrap_or(at);
    let (width, marked) = (text.instance.cols(), values.iter().enumerate().filter(|(_, value)| **value == mark));
    let pairs = marked.map(|(at, _)| (place(0, at / width), place(1, at % width)));
    let is_mask = values.iter().all(|&value| value == mark || value == mark - 1);
    is_mask.then(|| Marks { pairs: pairs.collect(), are_labels_known: !orders.contains(&None) })
}

fn dimacs<'t>(text: &'t Text) -> Result<Layout<'t>> {
    let (mut flows, mut total) = (Vec::new(), text.remarks.cost.clone());
    for row in &text.rows {
        match (row[0].text.as_str(), &row[1..]) {
            (comment, _) if comment.starts_with('c') => {}
            ("s", [value]) => value.parse(|value| state(&mut total, &decimal(value)?))?,
            ("f", flow @ [_, _, value]) => flows.push(value.parse(decimal).map(|_| flow)?),
            _ => fail!(row[0].at, "expected `s VALUE`, `f SRC DST FLOW` or a `c` comment"),
        }
    }
    // With no `f` line it is a total alone, unless that total is what a matching with no pair costs under a limit.
    let has_no_pair = text.instance.cost_limit().is_some() && total == Some(Decimal::default());
    let shape = if flows.is_empty() && !has_no_pair { Shape::Total } else { Shape::Flows(flows) };
    Ok(Layout::new(shape, total.as_ref(), 0))
}
