//! Which cells of an answer are its rows and which its columns, and what they then claim. Every answer ends here.

use super::cells::{Ends, amount, is_unmatched, matched, partner};
use super::grade::{Grade, agrees, grade};
use super::names::{Labels, Numbering};
use super::reading::{AnswerForm, AnswerReading};
use crate::error::excerpt;
use crate::format::cell::natural;
use crate::format::fault::{Result, ensure, fail};
use crate::format::table::Kind;
use crate::format::tree::{Form, Node};
use crate::instance::{Answer, Claim, Instance, Names, Side, Total, pairs};
use crate::number::Decimal;

/// What an answer lists, in a numbering that is not known yet.
pub(super) enum Shape<'t> {
    /// Each row's column.
    Columns(Vec<&'t Node>),
    /// A row, its column and perhaps their weight.
    Pairs(Vec<&'t [Node]>),
    /// The same from the `f` lines of a DIMACS solution; each weight is a flow or a cost.
    Flows(Vec<&'t [Node]>),
    /// A tracker's pairs, and its lists of the unmatched rows and columns.
    Tracked(Vec<&'t [Node]>, [&'t Node; 2]),
    /// The rows, and then their columns.
    Lists(&'t [Node], &'t [Node]),
    /// Each row's column, and then each column's row.
    Lap(&'t [Node], &'t [Node]),
    /// The marked cells; `None` if its index or its header does not name the instance's vertices.
    Mask(Option<Vec<(usize, usize)>>),
    Total,
    Infeasible,
}

impl<'t> Shape<'t> {
    /// The shape of `(pairs, unmatched rows, unmatched columns)` or of lapjv's `(x, y, (cost, u, v))`, and its total.
    pub(super) fn of_uneven_triple(value: &'t Node) -> Option<(Self, Option<&'t Node>)> {
        let is_indices = |list: &Node| list.is_list() && list.is_flat();
        let [first, second, third] = &*value.items else { return None };
        // A mask of three rows and no column looks like three empty lists.
        let is_empty_mask = value.form != Form::Tuple && value.items.iter().all(|list| list.items.is_empty());
        if is_empty_mask || !(value.is_list() && first.is_list() && is_indices(second)) {
            None
        } else if is_indices(third) && first.items.iter().all(|pair| is_indices(pair) && pair.items.len() == 2) {
            Some((Self::Tracked(first.items.iter().map(|pair| &*pair.items).collect(), [second, third]), None))
        } else if let [total, prices, _] = &*third.items {
            let fits = is_indices(first) && total.is_word() && prices.is_list();
            fits.then_some((Self::Lap(&first.items, &second.items), Some(total)))
        } else {
            None
        }
    }

    /// The pairs of a mapping from row to column; `None` for any other value.
    pub(super) fn of_mapping(value: &'t Node) -> Option<Self> {
        let is_mapping = value.form == Form::Object && value.members().all(|[key, _]| partner(key).is_ok());
        is_mapping.then(|| Self::Pairs(value.members().map(|member| &member[..]).collect()))
    }

    pub(super) fn form(&self) -> Option<AnswerForm> {
        Some(match self {
            Self::Columns(_) => AnswerForm::Columns,
            Self::Pairs(_) | Self::Flows(_) | Self::Tracked(..) => AnswerForm::Pairs,
            Self::Lists(..) => AnswerForm::Lists,
            Self::Lap(..) => AnswerForm::Lap,
            Self::Mask(_) => AnswerForm::Mask,
            Self::Total => AnswerForm::Cost,
            Self::Infeasible => return None,
        })
    }

    pub(super) fn is_numbered(&self) -> bool {
        !matches!(self, Self::Mask(_) | Self::Total | Self::Infeasible)
    }

    fn phrase(&self) -> &'static str {
        match self {
            Self::Columns(_) => "each row's column",
            Self::Pairs(_) => "pairs",
            Self::Flows(_) => "a DIMACS solution",
            Self::Tracked(..) => "pairs and the unmatched rows and columns",
            Self::Lists(..) => "a list of rows and one of their columns",
            Self::Lap(..) => "lap's x and y",
            Self::Mask(_) => "a matrix that marks each pair",
            Self::Total => "a total alone",
            Self::Infeasible => "a claim of infeasibility",
        }
    }
}

/// A pair, with the weight that the answer states for it.
type WeighedPair = ((usize, usize), Option<Decimal>);

/// Turns cells into vertices, in one numbering.
pub(super) struct Resolver<'a> {
    instance: &'a Instance,
    labels: Option<&'a Labels<'a>>,
    numbering: Numbering,
    /// Where columns count from 1, a 0 may stand for "unmatched", as MATLAB and Julia write it.
    pub(super) zero_may_be_unmatched: bool,
    pub(super) took_zero_for_unmatched: bool,
    /// Whether the weights that the answer states are those of its pairs, if it states any.
    pub(super) weights_agree: Option<bool>,
}

impl<'a> Resolver<'a> {
    pub(super) fn new(instance: &'a Instance, labels: Option<&'a Labels<'a>>, numbering: Numbering) -> Self {
        let (zero_may_be_unmatched, took_zero_for_unmatched, weights_agree) = Default::default();
        Self { instance, labels, numbering, zero_may_be_unmatched, took_zero_for_unmatched, weights_agree }
    }

    /// What the shape claims. Nothing is repaired: a wrong answer stays as wrong as it is.
    pub(super) fn read(&mut self, shape: &Shape, total: Option<Total>) -> Result<AnswerReading> {
        let (mut contradiction, mut false_weight) = (None, None);
        let claim = match shape {
            Shape::Total => Claim::TotalAlone,
            Shape::Infeasible => Claim::Infeasible,
            Shape::Mask(Some(marked)) => Claim::Pairs(marked.clone()),
            Shape::Mask(None) => {
                fail!("a mask's index must name each row of the instance once, and its header each column")
            }
            Shape::Columns(cells) => Claim::Assignment(self.vertices(Side::Cols, cells.iter().copied())?),
            Shape::Lists(rows, cols) => {
                let mut listed = Vec::with_capacity(rows.len());
                for (row, col) in rows.iter().zip(*cols) {
                    listed.push(self.pair(row, col)?);
                }
                Claim::Pairs(matched(&listed)?)
            }
            Shape::Lap(x, y) => {
                let (cols, rows) = (self.vertices(Side::Cols, x.iter())?, self.vertices(Side::Rows, y.iter())?);
                if !are_inverse(self.instance, &cols, &rows) {
                    let [x, y] = [x, y].map(|cells| Node::new(Form::List, cells.to_vec()));
                    contradiction = Some(format!("its column for each row is {x}, but its row for each column is {y}"));
                }
                Claim::Assignment(cols)
            }
            Shape::Tracked(lines, unmatched) => {
                let listed = ends(&self.lines(lines)?);
                contradiction = self.misstated(Side::Rows, &listed, unmatched[0])?;
                contradiction = contradiction.or(self.misstated(Side::Cols, &listed, unmatched[1])?);
                Claim::Pairs(listed)
            }
            Shape::Pairs(lines) => {
                let listed = self.lines(lines)?;
                self.weights_agree = self.are_weights(&listed);
                // A column of ones says only that each pair is chosen.
                false_weight = self.false_weight(&listed).filter(|_| listed.iter().any(|it| it.1 != Some(1.into())));
                Claim::Pairs(ends(&listed))
            }
            Shape::Flows(lines) => {
                let mut listed = self.lines(lines)?;
                // Flows are all 0 or 1, and so may costs be; but then they are a matching's weights.
                let is_matching = grade(self.instance, &ends(&listed)) >= Grade::Maximal;
                let are_costs = is_matching && self.are_weights(&listed) == Some(true);
                if !are_costs && listed.iter().all(|(_, flow)| [Some(0.into()), Some(1.into())].contains(flow)) {
                    listed.retain_mut(|(_, flow)| flow.take() == Some(1.into()));
                }
                self.weights_agree = self.are_weights(&listed);
                let lead = "its flows are neither all 0 or 1, nor the weights of their arcs";
                contradiction = self.false_weight(&listed).map(|witness| format!("{lead}: {witness}"));
                Claim::Pairs(ends(&listed))
            }
        };
        let answer = Answer { cost: total, contradiction, ..Answer::new(claim) };
        let numbering = shape.is_numbered().then(|| self.numbering.plainest(self.instance));
        Ok(AnswerReading { form: shape.form(), numbering, false_weight, ..AnswerReading::new(answer, shape.phrase()) })
    }

    /// `None` for no partner. An index may lie past the instance, but not before it.
    fn vertex(&mut self, side: Side, cell: &Node) -> Result<Option<usize>> {
        let first = match (self.numbering, self.instance.names(side)) {
            (Numbering::From(first), _) => Some(first),
            (Numbering::Shared, _) => Some(if side == Side::Rows { 1 } else { self.instance.rows() + 1 }),
            (_, Names::From(first)) => Some(*first),
            (_, Names::Labels(_)) => {
                let find = |word: &str| self.labels?.find(side, word);
                if let Some(found) = find(&cell.text).or_else(|| find(&natural(&cell.text).ok()?.to_string())) {
                    return Ok(Some(found));
                }
                None
            }
        };
        match (partner(cell), first) {
            (Ok(None), _) => Ok(None),
            (Ok(Some(number)), Some(first)) if number >= first => Ok(Some(number - first)),
            (Ok(Some(0)), Some(_)) if side == Side::Cols && self.zero_may_be_unmatched => {
                self.took_zero_for_unmatched = true;
                Ok(None)
            }
            (Err(fault), Some(_)) => Err(fault),
            _ => fail!(cell.at, "the instance has no {} {}", side.noun(), excerpt(&cell.text)),
        }
    }

    fn vertices<'t>(&mut self, side: Side, cells: impl Iterator<Item = &'t Node>) -> Result<Vec<Option<usize>>> {
        let mut vertices = Vec::with_capacity(cells.size_hint().0);
        for cell in cells {
            vertices.push(self.vertex(side, cell)?);
        }
        Ok(vertices)
    }

    fn pair(&mut self, row: &Node, col: &Node) -> Result<Ends> {
        let (row, col) = if self.numbering == Numbering::Swapped { (col, row) } else { (row, col) };
        Ok((self.vertex(Side::Rows, row)?, self.vertex(Side::Cols, col)?))
    }

    fn lines(&mut self, lines: &[&[Node]]) -> Result<Vec<WeighedPair>> {
        let (mut listed, mut weights) = (Vec::with_capacity(lines.len()), Vec::with_capacity(lines.len()));
        for line in lines {
            let ([row, col] | [row, col, _]) = line else {
                let at = line.first().map_or((0, 0), |cell| cell.at);
                fail!(at, "expected a row, its column and perhaps their weight on this line");
            };
            let (ends, weight) = (self.pair(row, col)?, line.get(2).and_then(|cell| amount(cell).ok()));
            if let Some(cell) = line.get(2) {
                ensure!(Kind::of(&cell.text) != Kind::Text, cell.at, "{} is not a weight", excerpt(&cell.text));
                // Such as a total under the weights, or pairs beside an empty column.
                let is_blank = ends == (None, None) || [row, col].iter().any(|end| end.to_string().is_empty());
                let cause = "this is the weight of no pair; leave out empty cells, and give a total as `cost N`";
                ensure!(!is_blank || weight.is_none() || is_unmatched(cell), cell.at, "{cause}");
            }
            weights.extend(ends.0.and(ends.1).map(|_| weight));
            listed.push(ends);
        }
        Ok(matched(&listed)?.into_iter().zip(weights).collect())
    }

    /// Whether the stated weights are the instance's, if any is stated.
    fn are_weights(&self, listed: &[WeighedPair]) -> Option<bool> {
        let stated = listed.iter().filter_map(|((row, col), stated)| Some((stated.as_ref()?, *row, *col)));
        let agree =
            stated.map(|(stated, row, col)| self.instance.weight(row, col).is_some_and(|it| agrees(stated, &it)));
        agree.reduce(|one, other| one && other)
    }

    /// The first stated weight that is not the instance's, even if that was rounded or cut to the places shown.
    fn false_weight(&self, listed: &[WeighedPair]) -> Option<String> {
        listed.iter().find_map(|&((row, col), ref stated)| {
            let (stated, weight) = (stated.as_ref()?, self.instance.weight(row, col)?);
            let is_close =
                agrees(stated, &weight) || (stated - &weight).abs() < Decimal::new(1.into(), stated.places());
            let (row, col) = (self.instance.name(Side::Rows, row), self.instance.name(Side::Cols, col));
            (!is_close).then(|| {
                format!("it gives {stated} for row {row} to column {col}, which weighs {}", self.instance.show(&weight))
            })
        })
    }

    /// How a list of one side's unmatched vertices differs from those that the pairs leave, if it does.
    fn misstated(&mut self, side: Side, listed: &[(usize, usize)], unmatched: &Node) -> Result<Option<String>> {
        let count = if side == Side::Rows { self.instance.rows() } else { self.instance.cols() };
        let mut is_free = vec![true; count];
        for vertex in
            listed.iter().map(|pair| if side == Side::Rows { pair.0 } else { pair.1 }).filter(|&at| at < count)
        {
            is_free[vertex] = false;
        }
        let mut stated = self.vertices(side, unmatched.items.iter())?;
        stated.sort_unstable();
        let free = (0..count).filter(|&at| is_free[at]);
        Ok((!stated.into_iter().eq(free.clone().map(Some))).then(|| {
            let names: Vec<_> = free.take(12).map(|at| self.instance.name(side, at)).collect();
            format!(
                "it lists the {}s {unmatched} as unmatched, but its pairs leave [{}]",
                side.noun(),
                names.join(", ")
            )
        }))
    }
}

fn ends(listed: &[WeighedPair]) -> Vec<(usize, usize)> {
    listed.iter().map(|(ends, _)| *ends).collect()
}

/// Whether each row's column and each column's row give the same pairs.
fn are_inverse(instance: &Instance, cols: &[Option<usize>], rows: &[Option<usize>]) -> bool {
    let undoes = |one, other: &[Option<usize>]| pairs(one).all(|(at, partner)| other.get(partner) == Some(&Some(at)));
    (cols.len(), rows.len()) == (instance.rows(), instance.cols()) && undoes(cols, rows) && undoes(rows, cols)
}
