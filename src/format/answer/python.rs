//! Lists the shapes that a Python object may have, by its types.
//!
//! A list of tuples is pairs, and a tuple of arrays is two lists, whichever of them would be a matching. Only where
//! the types leave it open, as for a 2x2 array, is there more than one shape.

use super::cells::{have_same_gaps, is_unmatched, mark, partner, unpadded};
use super::claim::Shape;
use super::context::Context;
use super::reading::AnswerForm;
use super::reading::Likelihood::{self, Likely, RuledOut, Unlikely};
use crate::error::excerpt;
use crate::format::fault::{Result, ensure, fail};
use crate::format::tree::{Form, Node};

/// The likeliest first.
type Shapes<'t> = Vec<(Shape<'t>, Likelihood)>;

fn rank_all(shapes: &mut Shapes, rank: Likelihood) {
    for (_, likelihood) in shapes {
        *likelihood = rank;
    }
}

/// The shapes of a Python object, and the cell that holds its total.
pub(super) fn shapes<'t>(value: &'t Node, context: Context) -> Result<(Shapes<'t>, Option<&'t Node>)> {
    let is_labelled = |list: &Node| list.form == Form::Labelled;
    // Two columns of one frame belong together whatever its index is. One alone would need its labels.
    let is_lone = is_labelled(value)
        || (value.items.iter().any(is_labelled) && value.items.iter().filter(|it| it.is_list()).count() == 1);
    ensure!(!is_lone, "it is a pandas object with labels: give an array or a dict");
    let (wanted, is_tuple) = (context.wanted.form, value.form == Form::Tuple);
    let (mut shapes, total) = match (Shape::of_uneven_triple(value), &*value.items) {
        _ if value.form == Form::Object => match Shape::of_mapping(value) {
            Some(pairs) => return Ok((vec![(pairs, Likely)], None)),
            None => (Vec::new(), None),
        },
        _ if value.form == Form::Sparse => (Vec::from_iter(sparse_mask(value, context).map(|it| (it, Likely))), None),
        _ if value.is_word() => (Vec::new(), None),
        (Some((Shape::Lap(x, y), total)), _) if wanted == Some(AnswerForm::Lists) && x.len() == y.len() => {
            (vec![(Shape::Lists(x, y), Likely)], total)
        }
        (Some((shape, total)), _) => return Ok((vec![(shape, Likely)], total)),
        (_, [total, lists @ ..] | [lists @ .., total])
            if total.is_word() && !lists.is_empty() && lists.iter().all(Node::is_list) =>
        {
            let shapes = match lists {
                [list] if is_tuple => of_list(list, context),
                [first, second] if first.is_flat() && second.is_flat() => {
                    beside_total(&first.items, &second.items, context)
                }
                _ => Vec::new(),
            };
            (shapes, Some(total))
        }
        _ => (of_list(value, context), None),
    };
    if wanted.is_some() {
        shapes.retain(|(shape, _)| shape.form() == wanted || matches!(shape, Shape::Pairs(pairs) if pairs.is_empty()));
        rank_all(&mut shapes, Likely);
    } else if shapes.first().is_some_and(|shape| shape.1 != Likely) {
        shapes.clear();
    }
    // A batch may show that lists which disagree are x and y. Only a function's other results can overrule a type.
    let may_return = |shape: &Shape| match shape {
        Shape::Lap(x, y) => {
            context.in_batch && (x.len(), y.len()) == (context.instance.rows(), context.instance.cols())
        }
        _ => context.in_campaign(),
    };
    shapes.retain(|(shape, likelihood)| *likelihood != RuledOut || may_return(shape));
    if !shapes.is_empty() {
        return Ok((shapes, total));
    }
    let expected = match wanted {
        Some(AnswerForm::Lists) => "not the two lists of --returns rows-cols",
        Some(AnswerForm::Lap) => "not the two lists of --returns x-y",
        Some(AnswerForm::Mask) => "no mask: that has the shape of the costs, and holds only 0 and 1",
        Some(_) => "no list of (row, column) pairs",
        None => "not (rows, cols), (cost, x, y), each row's column, pairs or a mask",
    };
    let verb = if context.in_campaign() { "returned" } else { "is" };
    fail!("it {verb} {}: {expected}", excerpt(&value.to_string()))
}

/// A list of indices, or a list of such lists.
fn of_list<'t>(list: &'t Node, context: Context) -> Shapes<'t> {
    if list.is_flat() {
        let cells = if context.in_batch { unpadded(&list.items, context.instance.rows()) } else { &list.items };
        return vec![(
            if cells.is_empty() { Shape::Pairs(Vec::new()) } else { Shape::Columns(cells.iter().collect()) },
            Likely,
        )];
    } else if !list.items.iter().all(|line| line.is_list() && line.is_flat()) {
        return Vec::new();
    }
    let has_width = |width| list.items.iter().all(|line| line.items.len() == width);
    let pairs = || Shape::Pairs(list.items.iter().map(|line| &*line.items).collect());
    let mut shapes = match &*list.items {
        [first, second] => two_lists(list, &first.items, &second.items, context),
        _ if has_width(2) || has_width(3) => vec![(pairs(), Likely)],
        _ => Vec::new(),
    };
    let Some(marked) = dense_mask(list, context) else { return shapes };
    let corner = list.items[0].items.first();
    let (height, width) = (list.items.len(), list.items[0].items.len());
    if shapes.is_empty() || (height != 2 && width != 2) || corner.is_some_and(|cell| partner(cell).is_err()) {
        // It is too large for pairs and for two lists, or it holds `True` and `False`.
        rank_all(&mut shapes, RuledOut);
        shapes.insert(0, (Shape::Mask(Some(marked)), Likely));
        return shapes;
    }
    // Integers are rather indices if they are padded, or if they lack a mask's one mark in each line.
    let shares_a_line = |at: usize| marked[..at].iter().any(|it| it.0 == marked[at].0 || it.1 == marked[at].1);
    let is_crowded =
        (0..marked.len()).any(shares_a_line) && corner.is_some_and(|it| it.to_string().parse::<i64>().is_ok());
    let is_padded = (height, width) != (context.instance.rows(), context.instance.cols());
    if !(is_padded && marked.is_empty()) {
        shapes.push((Shape::Mask(Some(marked)), if is_crowded || is_padded { Unlikely } else { as_likely(context) }));
    }
    shapes
}

/// How a reading counts that is as likely as the first. In a campaign the other cases show up a wrong guess.
fn as_likely(context: Context) -> Likelihood {
    if context.in_campaign() { Unlikely } else { Likely }
}

/// Two lists as lap's x and y, without the padding of a batch, and how well they fit that.
struct AsLap<'t> {
    shape: Shape<'t>,
    has_lengths: bool,
    agrees: bool,
    /// Some row has no column.
    has_gap: bool,
}

impl<'t> AsLap<'t> {
    fn new(x: &'t [Node], y: &'t [Node], Context { instance, in_batch, .. }: Context) -> Self {
        let (x, y) = if in_batch { (unpadded(x, instance.rows()), unpadded(y, instance.cols())) } else { (x, y) };
        let undoes = |one: &[Node], other: &[Node]| {
            let is_undone = |at, mate: usize| other.get(mate).is_some_and(|back| partner(back).ok() == Some(Some(at)));
            one.iter().enumerate().all(|(at, cell)| partner(cell).is_ok_and(|it| it.is_none_or(|it| is_undone(at, it))))
        };
        let has_lengths = (x.len(), y.len()) == (instance.rows(), instance.cols());
        let agrees = has_lengths && undoes(x, y) && undoes(y, x);
        Self { shape: Shape::Lap(x, y), has_lengths, agrees, has_gap: x.iter().any(is_unmatched) }
    }
}

/// Whether the indices rise, as SciPy's rows do. Padding is passed over.
fn rises(cells: &[Node]) -> bool {
    cells.iter().filter_map(|cell| partner(cell).ok()?).is_sorted_by(|one, next| one < next)
}

/// Two lists with no total: `(rows, cols)`, `(x, y)`, or two pairs.
fn two_lists<'t>(list: &'t Node, first: &'t [Node], second: &'t [Node], context: Context) -> Shapes<'t> {
    let are_all = |form| list.items.iter().all(|item| item.form == form);
    let is_tuple = list.form == Form::Tuple;
    let is_list_of_tuples = !is_tuple && are_all(Form::Tuple);
    let lap = AsLap::new(first, second, context);
    let (lists, pairs) = (Shape::Lists(first, second), || Shape::Pairs(vec![first, second]));
    let has_weights =
        || !(is_tuple && are_all(Form::Array)) && [first, second].iter().any(|it| partner(&it[2]).is_err());
    let mut shapes = match (first.len(), second.len()) {
        (one, other) if one != other => Vec::new(),
        (2, _) if is_list_of_tuples => vec![(pairs(), Likely), (lists, RuledOut)],
        (2, _) if is_tuple => vec![(lists, Likely), (pairs(), if are_all(Form::Array) { RuledOut } else { Unlikely })],
        (2, _) if have_same_gaps(first, second) => vec![(pairs(), Likely), (lists, Unlikely)],
        (2, _) => vec![(pairs(), Likely), (lists, RuledOut)],
        // Each may be a pair with its weight, and is one if that can be no index.
        (3, _) if has_weights() => vec![(pairs(), Likely), (lists, RuledOut)],
        (3, _) if is_list_of_tuples || (list.form == Form::List && !context.in_batch) => {
            vec![(lists, Likely), (pairs(), Unlikely)]
        }
        _ => vec![(lists, Likely)],
    };
    // SciPy's lists have one length and no gap among the rows, unless they are padded. Two pairs may have a gap.
    let is_only_lap = first.len() != second.len() || (lap.has_gap && (is_tuple || first.len() != 2));
    let is_open = !is_list_of_tuples && lap.has_lengths;
    if is_open && lap.agrees && is_only_lap {
        let lists_may_be_padded = context.in_batch && rises(first);
        rank_all(&mut shapes, if lists_may_be_padded { Unlikely } else { RuledOut });
        shapes.insert(0, (lap.shape, Likely));
    } else if is_open && lap.agrees {
        shapes.push((lap.shape, if rises(first) { Unlikely } else { as_likely(context) }));
    } else {
        // Lists that disagree are right in no case. But in a batch they show that (x, y) is still a possible form.
        shapes.push((lap.shape, if is_open && context.in_batch && !rises(first) { Unlikely } else { RuledOut }));
    }
    shapes
}

/// Two lists beside a total: lap's `(cost, x, y)`, or laprust's `(cost, rows, cols)`.
fn beside_total<'t>(first: &'t [Node], second: &'t [Node], context: Context) -> Shapes<'t> {
    let (lap, lists) = (AsLap::new(first, second, context), Shape::Lists(first, second));
    let has_gap = first.iter().chain(second).any(is_unmatched);
    let is_padded = context.in_batch && rises(first) && have_same_gaps(first, second);
    if first.len() != second.len() {
        vec![(lap.shape, Likely)]
    } else if has_gap && !is_padded {
        vec![(lap.shape, Likely), (lists, RuledOut)]
    } else if lap.agrees || (lap.has_lengths && !rises(first)) {
        // On a square, rows in another order cannot be told from each row's column.
        vec![(lap.shape, Likely), (lists, Unlikely)]
    } else {
        vec![(lists, Likely), (lap.shape, if lap.has_lengths && context.in_batch { Unlikely } else { RuledOut })]
    }
}

/// The marked cells of an array or a list of lists that has the instance's shape, and only 0 and 1.
fn dense_mask(list: &Node, Context { instance, in_batch, .. }: Context) -> Option<Vec<(usize, usize)>> {
    let is_matrix =
        list.form == Form::Array || (list.form == Form::List && list.items.iter().all(|row| row.form == Form::List));
    let (rows, below) = list.items.split_at_checked(instance.rows()).filter(|_| is_matrix)?;
    if !below.iter().all(|row| in_batch && unpadded(&row.items, 0).is_empty()) {
        return None;
    }
    let mut marked = Vec::new();
    for (row, line) in rows.iter().enumerate() {
        let cells = if in_batch { unpadded(&line.items, instance.cols()) } else { &line.items };
        (cells.len() == instance.cols()).then_some(())?;
        for (col, cell) in cells.iter().enumerate() {
            marked.extend((mark(cell).filter(|mark| matches!(mark, 0 | 1))? == 1).then_some((row, col)));
        }
    }
    Some(marked)
}

/// A sparse matrix with the instance's shape, whose entries are all 1.
fn sparse_mask<'t>(matrix: &Node, Context { instance, .. }: Context) -> Option<Shape<'t>> {
    let (shape, entries) = matrix.items.split_at_checked(2)?;
    let number = |cell: &Node| partner(cell).ok().flatten();
    let has_shape = shape.iter().map(number).eq([Some(instance.rows()), Some(instance.cols())]);
    let pair = |[row, col, value]: &[Node; 3]| number(row).zip(number(col)).filter(|_| mark(value) == Some(1));
    let marked = entries.as_chunks().0.iter().map(pair).collect::<Option<_>>().filter(|_| has_shape)?;
    Some(Shape::Mask(Some(marked)))
}
