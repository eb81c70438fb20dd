//! Lists the forms that an answer's rows of words may have.

use super::json::mate;
use super::tokens::{Grouping, Text, asides, state};
use crate::error::excerpt;
use crate::format::cell::{among, decimal, natural};
use crate::format::fault::{Result, ensure, fail};
use crate::format::table::{Kind, names_weights, side_named};
use crate::format::tree::Node;
use crate::instance::{Names, Side};
use crate::number::Decimal;
use crate::words::count;

/// Headings of a column that says whether its pair is in the matching.
const CHOICES: &str = "assigned chosen selected matched used flow x";

/// What an answer lists, in a numbering that is not known yet.
pub(super) enum Shape<'t> {
    /// Each row's column.
    Columns(Vec<&'t Node>),
    /// A row, its column and perhaps their weight.
    Pairs(Vec<&'t [Node]>),
    /// The same from the `f` lines of a DIMACS solution; each weight is a flow or a cost.
    Flows(Vec<&'t [Node]>),
    /// The rows, and then their columns.
    Lists(&'t [Node], &'t [Node]),
    /// Each row's column, and then each column's row.
    Lap(&'t [Node], &'t [Node]),
    /// `None` if its index or its header does not name the instance's vertices.
    Mask(Option<Vec<(usize, usize)>>),
    Total,
    Infeasible,
}

pub(super) struct Form<'t> {
    pub(super) shape: Shape<'t>,
    pub(super) total: Option<Decimal>,
    /// Its words for `--answer-as`: the shape's, and that of any part that was taken off.
    pub(super) words: Vec<&'static str>,
    pub(super) doubt: i32,
}

impl<'t> Form<'t> {
    fn new(shape: Shape<'t>, total: Option<Decimal>, doubt: i32) -> Self {
        Self { words: vec![shape.names().0], shape, total, doubt }
    }

    pub(super) fn is_numbered(&self) -> bool {
        !matches!(self.shape, Shape::Mask(_) | Shape::Total | Shape::Infeasible)
    }

    /// Whether `--answer-as` allows this. Once it names a shape, it must name what is taken off too.
    pub(super) fn is_among(&self, wanted: &[&str]) -> bool {
        let is_whole = !wanted.contains(&self.words[0]) || wanted.len() >= self.words.len();
        is_whole && wanted.iter().all(|word| self.words.contains(word))
    }

    pub(super) fn describe(&self) -> String {
        let part = match self.words.get(1) {
            Some(&"header") => " under a header",
            Some(&"index") => " beside an index",
            _ if self.total.is_some() && !matches!(self.shape, Shape::Total) => " with a total",
            _ => "",
        };
        format!("{}{part}", self.shape.names().1)
    }
}

impl Shape<'_> {
    fn names(&self) -> (&'static str, &'static str) {
        match self {
            Self::Columns(_) => ("columns", "each row's column"),
            Self::Pairs(_) => ("pairs", "pairs"),
            Self::Flows(_) => ("pairs", "a DIMACS solution"),
            Self::Lists(..) => ("lists", "a list of rows and one of their columns"),
            Self::Lap(..) => ("lap", "lap's x and y"),
            Self::Mask(_) => ("mask", "a matrix that marks each pair"),
            Self::Total => ("cost", "a total alone"),
            Self::Infeasible => ("pairs", "a claim of infeasibility"),
        }
    }
}

fn counts<'t>(cells: impl Iterator<Item = &'t Node>, from: u64) -> bool {
    cells.zip(from..).all(|(cell, next)| cell.text.parse() == Ok(next))
}

/// The forms of the text as it stands, and then of what is left without a total, a header or an index.
pub(super) fn list<'t>(text: &'t Text) -> Result<Vec<Form<'t>>> {
    let rows: Vec<&[Node]> = text.rows.iter().map(Vec::as_slice).collect();
    let (cost, instance) = (text.remarks.cost.as_ref(), text.instance);
    let only = |shape| Ok(vec![Form::new(shape, text.remarks.cost.clone(), 0)]);
    let (first, last) = match rows.first().zip(rows.last()) {
        _ if is_dimacs(text) => return flows(text),
        None if text.remarks.says_infeasible => return Ok(vec![Form::new(Shape::Infeasible, None, 0)]),
        _ if text.remarks.solved => return only(Shape::Pairs(rows)),
        None if instance.full_size() == 0 || text.grouping != Grouping::Lines => return only(Shape::Pairs(rows)),
        // Beside words that are passed over, a total may have pairs that were not understood.
        None if cost.is_some() && text.remarks.asides.is_empty() => return only(Shape::Total),
        None if instance.cost_limit().is_some() => {
            fail!("the answer lists no pair; if that is meant, it should say `[]`")
        }
        None => fail!("the answer lists no pair; if none is possible, it should say `infeasible`"),
        Some((first, last)) => (*first, *last),
    };
    let mut forms = shapes(text, &rows, cost);
    let is_size = |size| size == instance.full_size() || instance.cost_limit().is_some();
    let mut add = |word: &'static str, rows: &[&'t [Node]], total: Option<&Decimal>| {
        for mut form in rows.first().map(|_| shapes(text, rows, total)).unwrap_or_default() {
            // Nothing is taken off unless a whole answer is left.
            let complete = match &form.shape {
                Shape::Columns(columns) => {
                    columns.len() == instance.rows() && word != "index" && (word != "header" || first.len() == 1)
                }
                Shape::Pairs(pairs) => is_size(pairs.len()) || pairs.len() == instance.rows(),
                Shape::Lists(rows, _) => is_size(rows.len()) && word.starts_with("total"),
                shape => !matches!(shape, Shape::Total),
            };
            // Row numbers beside pairs look just like pairs with their weights.
            form.doubt += i32::from(word == "index" && (first.len() <= 3 || !matches!(form.shape, Shape::Mask(_))));
            form.words.push(word);
            forms.extend(complete.then_some(form));
        }
    };
    for (word, line, rest) in [("total", first, &rows[1..]), ("total-below", last, &rows[..rows.len() - 1])] {
        if let ([cell], None) = (line, cost)
            && let Ok(total) = decimal(&cell.text)
        {
            add(word, rest, Some(&total));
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
    Ok(forms)
}

/// The shapes that some rows may have, the plainest first.
fn shapes<'t>(text: &'t Text, rows: &[&'t [Node]], total: Option<&Decimal>) -> Vec<Form<'t>> {
    let (instance, height, width, full) = (text.instance, rows.len(), rows[0].len(), text.instance.full_size());
    let (even, grouping) = (rows.iter().all(|row| row.len() == width), text.grouping);
    let is_only = |side: Side, cell: &Node| {
        text.labels.find(side, &cell.text).is_some() && text.labels.find(side.other(), &cell.text).is_none()
    };
    let unmatched = rows[0].iter().any(|cell| matches!(mate(&cell.text), Ok(None)));
    let any_size = instance.cost_limit().is_some();
    let is_short =
        height == 1 && matches!(width, 2 | 3) && (!unmatched || (any_size && width == 2 && instance.rows() != 2));
    let one_pair = is_short && (full == 1 || is_only(Side::Rows, &rows[0][0]));
    let weighed = rows[0].get(2).is_some_and(|cell| Kind::of(&cell.text) == Kind::Number && mate(&cell.text).is_err());
    let is_line = matches!(grouping, Grouping::Lines | Grouping::Nested);
    let may_be_pair =
        one_pair || (is_short && is_line && (any_size || weighed || (grouping == Grouping::Nested && width == 2)));
    let wrapped = width > 3 && rows.iter().map(|row| row.len()).sum::<usize>() == instance.rows();
    let column =
        !matches!(grouping, Grouping::Tuples | Grouping::Lists) && (height == 1 || (even && width == 1) || wrapped);
    let lone = decimal(&rows[0][0].text).ok().filter(|_| (height, width) == (1, 1) && total.is_none());
    let lone_doubt = if grouping == Grouping::Lines { i32::from(instance.rows() == 1) } else { 3 };
    let two = height == 2 && grouping != Grouping::Tuples && text.header.is_empty();
    let lists = two && even && (width == full || any_size || width > 3 || grouping == Grouping::Lists);
    let lists = lists && !rows[0].get(1).is_some_and(|cell| is_only(Side::Cols, cell));
    let lap = two
        && (width, rows[1].len()) == (instance.rows(), instance.cols())
        && (width > 2 || grouping != Grouping::Lines);

    let mut forms = Vec::new();
    let mut add = |holds: bool, doubt: i32, shape: &dyn Fn() -> Option<Shape<'t>>| {
        forms.extend(holds.then(shape).flatten().map(|shape| Form::new(shape, total.cloned(), doubt)));
    };
    let fits = even && (height, width) == (instance.rows(), instance.cols()) && grouping != Grouping::Tuples;
    let (large, lengthy) = (width > 3 || (height > 2 && width > 1), width > 2 || grouping == Grouping::Lists);
    let (marks, named) = fits.then(|| mask(text, rows)).flatten().unzip();
    let crowded = i32::from(marks.as_ref().is_some_and(|marks| marks.len() > full));
    // Under the instance's own labels, or too many for pairs, cells are marks and not indices.
    let labelled = large || text.header.iter().all(|cell| text.labels.has(&cell.text));
    let headed = marks.is_some() && !text.header.is_empty() && labelled;
    add(large || headed, crowded, &|| Some(Shape::Mask(named?.then(|| marks.clone()).flatten())));
    let inverse = !counts(rows[0].iter(), 0) && (lengthy || !even);
    add(lap && inverse, -i32::from(unmatched), &|| Some(Shape::Lap(rows[0], rows[1])));
    add(lists && lengthy, i32::from(width != full && ((wrapped && !any_size) || width > instance.rows())), &|| {
        Some(Shape::Lists(rows[0], rows[1]))
    });
    add((!column || may_be_pair) && (even || !lap) && !headed && grouping != Grouping::Lists, 0, &|| {
        Some(Shape::Pairs(rows.to_vec()))
    });
    add(column, i32::from(one_pair), &|| {
        // The header of a frame of one row names the rows.
        let order = places(text, Side::Rows, &text.header).into_iter().flatten().chain(text.header.len()..);
        let mut cells: Vec<_> = order.zip(rows.iter().copied().flatten()).collect();
        cells.sort_by_key(|cell| cell.0);
        Some(Shape::Columns(cells.into_iter().map(|cell| cell.1).collect()))
    });
    add(lists && !lengthy, 0, &|| Some(Shape::Lists(rows[0], rows[1])));
    add(lap && !inverse, 0, &|| Some(Shape::Lap(rows[0], rows[1])));
    add(!(large || headed), crowded, &|| marks.is_some().then(|| Shape::Mask(marks.clone())));
    forms.extend(lone.map(|total| Form::new(Shape::Total, Some(total), lone_doubt)));
    if forms.is_empty() {
        forms.push(Form::new(Shape::Pairs(rows.to_vec()), total.cloned(), 0));
    }
    forms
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

fn mark(cell: &Node) -> Option<i64> {
    cell.text.to_lowercase().parse::<bool>().map(i64::from).ok().or_else(|| decimal(&cell.text).ok()?.to_i64())
}

/// 1 or `True` marks a pair among 0 or `False`, and so does 0 among -1. Also says whether the index
/// and the header, if any, were understood.
fn mask(text: &Text, rows: &[&[Node]]) -> Option<(Vec<(usize, usize)>, bool)> {
    let values: Vec<i64> = rows.iter().copied().flatten().map(mark).collect::<Option<_>>()?;
    let mark = i64::from(!values.contains(&-1));
    let orders = [(Side::Rows, &text.index), (Side::Cols, &text.header)];
    let orders = orders.map(|(side, names)| places(text, side, names));
    let place = |side: usize, at: usize| orders[side].as_ref().and_then(|order| order.get(at).copied()).unwrap_or(at);
    let (width, marked) = (rows[0].len(), values.iter().enumerate().filter(|(_, value)| **value == mark));
    let pairs = marked.map(|(at, _)| (place(0, at / width), place(1, at % width)));
    values.iter().all(|&value| value == mark || value == mark - 1).then(|| (pairs.collect(), !orders.contains(&None)))
}

/// Takes off a title, and a header and an index that can be nothing else. Follows what the header
/// says about the columns, and returns a note.
pub(super) fn take_headings(text: &mut Text) -> Result<Option<String>> {
    let is_word = |cell: &Node| {
        cell.text.starts_with(char::is_alphabetic)
            && Kind::of(&cell.text) == Kind::Text
            && asides(&cell.text).next().is_none()
            && cell.text.to_lowercase().parse::<bool>().is_err()
    };
    let width = text.rows.last().map_or(0, Vec::len);
    // A printed frame has no heading over its index, and a saved one has an empty heading.
    let overhangs =
        |row: &[Node]| row.len() + 1 == width && text.rows.last().is_some_and(|last| row[0].at.1 > last[0].at.1 + 1);
    let is_heading = |row: &&Vec<Node>| {
        let words = row.iter().all(|cell| (is_word(cell) && !text.labels.has(&cell.text)) || cell.text.is_empty());
        let names = row
            .iter()
            .all(|cell| text.labels.has(&cell.text) || natural(&cell.text).is_ok_and(|at| at <= row.len() as u64));
        row[0].text.is_empty() || words || (names && overhangs(row))
    };
    let headings = text.rows.iter().take_while(is_heading).count();
    // In a permutation of the right length, a word is a typo and not a heading.
    let permutation = text.rows.len() == text.instance.rows() && text.rows.iter().all(|row| row.len() == 1);
    let find = |header: &[Node], test: &dyn Fn(&str) -> bool| header.iter().position(|cell| test(&cell.text));
    let ends = |header: &[Node]| {
        let [row, col] = [Side::Rows, Side::Cols].map(|side| find(header, &|cell| side_named(cell) == Some(side)));
        row.zip(col)
    };
    // Under a cost limit, a frame of pairs may be empty.
    let is_bare = text.instance.cost_limit().is_some() && matches!(&text.rows[..], [only] if ends(only).is_some());
    let is_all = headings == text.rows.len() && !is_bare;
    if headings == 0 || is_all || permutation || text.grouping != Grouping::Lines || is_dimacs(text) {
        return Ok(None);
    }
    let overhangs = overhangs(&text.rows[headings - 1]);
    let mut header = text.rows.drain(..headings).next_back().unwrap_or_default();
    let numbered = (0..2).any(|from| counts(text.rows.iter().map(|row| &row[0]), from));
    let unweighed = find(&header, &names_weights).is_none();
    let short = header.len() + 1 == width
        && (overhangs || (ends(&header).is_some() && numbered && text.rows[0][0].text == "0"));
    if short {
        header.insert(0, Node::default());
    }
    let named =
        ends(&header).map(|(row, col)| [row, col].into_iter().chain(find(&header, &names_weights)).collect::<Vec<_>>());
    // A model's variables: every pair, and whether it is chosen.
    for (at, head) in
        header.iter().enumerate().filter(|(at, _)| named.as_ref().is_some_and(|named| !named[..2].contains(at)))
    {
        let marks: Option<Vec<i64>> = text.rows.iter().map(|row| row.get(at).and_then(mark)).collect();
        let chooses = text.rows.len() > text.instance.full_size() || among(&head.text.to_lowercase(), CHOICES);
        let is_choice = marks.is_some_and(|marks| marks.contains(&0) && marks.iter().all(|mark| (0..2).contains(mark)));
        let is_choice = is_choice && chooses && !head.text.is_empty();
        ensure!(!is_choice, head.at, "{} seems to say which pairs are chosen; list only those", excerpt(&head.text));
    }
    // An index beside one column of partners holds the rows, unless it merely counts them all.
    let holds_rows =
        if unweighed { width == 2 && !(numbered && text.rows.len() == text.instance.rows()) } else { width == 3 };
    let indexed = header[0].text.is_empty() && !holds_rows;
    for row in &mut text.rows {
        match &named {
            Some(named) if named[0].max(named[1]) < row.len() && row.len() <= header.len() => {
                *row = named.iter().filter_map(|&at| row.get(at).cloned()).collect();
            }
            _ if indexed && row.len() > 1 => text.index.push(row.remove(0)),
            _ => {}
        }
    }
    if named.is_some() {
        text.grouping = Grouping::Tuples;
    }
    if header.len() == width {
        text.header = header.split_off(usize::from(indexed));
    }
    Ok(Some(format!("{} at the top passed over as a heading", count(headings, "line"))))
}

fn is_dimacs(text: &Text) -> bool {
    let total = |row: &[Node]| row[0].text == "s" && row.len() == 2 && !text.labels.has("s");
    text.rows.iter().any(|row| (row[0].text == "f" && row.len() == 4 && natural(&row[1].text).is_ok()) || total(row))
}

fn flows<'t>(text: &'t Text) -> Result<Vec<Form<'t>>> {
    let (mut flows, mut total) = (Vec::new(), text.remarks.cost.clone());
    for row in &text.rows {
        match (row[0].text.as_str(), &row[1..]) {
            (comment, _) if comment.starts_with('c') => {}
            ("s", [value]) => value.parse(|value| state(&mut total, &decimal(value)?))?,
            ("f", flow @ [_, _, value]) => flows.push(value.parse(decimal).map(|_| flow)?),
            _ => fail!(row[0].at, "expected `s VALUE`, `f SRC DST FLOW` or a `c` comment"),
        }
    }
    Ok(vec![Form::new(Shape::Flows(flows), total, 0)])
}
