//! The answers to a batch: one piece for each matrix, all read in one form and one numbering.

use std::borrow::Borrow;
use std::collections::HashMap;

use super::cells::have_same_gaps;
use super::context::{Context, Origin, Wanted};
use super::cut::{Cut, Meaning, Piece};
use super::file;
use super::grade::{Grade, grade_claim};
use super::reading::{AnswerForm, AnswerReading, Likelihood};
use super::room::entries;
use super::value::read_value;
use super::vote::Vote;
use crate::error::{self, excerpt};
use crate::format::batch::Arrays;
use crate::format::fault::{Result, ensure, fail};
use crate::format::lines::Lines;
use crate::format::reading::Reading;
use crate::format::table::side_named;
use crate::format::tree::{Form, Node};
use crate::instance::{Instance, Side};
use crate::words::count;

/// One answer for each matrix of a batch, in its order.
pub(crate) struct Answers {
    reading: Reading,
    origin: Origin,
    wanted: Wanted,
    arrays: Option<Arrays>,
    pieces: Vec<Piece>,
    /// Two pieces for two matrices may be their answers, or else all the rows and all the columns. This holds the
    /// pieces under the other meaning, while that is open.
    other_pieces: Vec<Piece>,
    meaning: Meaning,
    vote: Vote,
}

impl Answers {
    /// Matches the pieces to the matrices, of which `names` has the name or `None` for each.
    pub(super) fn arrange(
        cut: Cut,
        names: &[Option<&str>],
        reading: Reading,
        wanted: Wanted,
        origin: Origin,
    ) -> Result<Self> {
        let Cut { pieces: mut keyed, arrays, meaning } = cut;
        let (pieces, other_pieces, vote) = Default::default();
        let mut answers = Self { reading, origin, wanted, arrays, pieces, other_pieces, meaning, vote };
        // `savez` names its arrays `arr_0` and so on, where it is given no names. A matrix's own name prevails.
        let numbers = (0..names.len()).flat_map(|at| [(at.to_string(), at), (format!("arr_{at}"), at)]);
        let by_name = names.iter().enumerate().filter_map(|(at, name)| Some(((*name)?.to_owned(), at)));
        let places: HashMap<String, usize> = numbers.chain(by_name).collect();

        let side = |key: &Option<String>| key.as_deref().filter(|key| !places.contains_key(*key)).and_then(side_listed);
        if let [(Some(_), _), (second, _)] = &keyed[..]
            && side(second) == Some(Side::Rows)
        {
            keyed.swap(0, 1);
        }
        if let [(rows_key, rows), (cols_key, cols)] = &keyed[..]
            && (meaning != Meaning::ListsOfPairs || names.len() != 2)
        {
            let are_named = (side(rows_key), side(cols_key)) == (Some(Side::Rows), Some(Side::Cols));
            let are_unnamed =
                matches!((rows_key.as_deref(), cols_key.as_deref()), (None, None) | (Some("arr_0"), Some("arr_1")));
            let zipped = (are_named || are_unnamed).then(|| answers.zip(rows, cols, names.len(), are_named)).flatten();
            match zipped {
                Some(zipped) if are_unnamed && names.len() == 2 => answers.other_pieces = zipped,
                Some(pieces) => {
                    let form = wanted.form.or(are_named.then_some(AnswerForm::Lists));
                    return Ok(Self { pieces, wanted: Wanted { form, ..wanted }, ..answers });
                }
                None => ensure!(
                    !are_named,
                    "the rows and the columns must each have one list for each of the {} matrices",
                    names.len()
                ),
            }
        }
        let (given, matrices) = (count(keyed.len(), "answer"), names.len());
        ensure!(
            keyed.len() == matrices,
            "this holds {given}, but the batch has {matrices} matrices and needs as many answers"
        );
        let mut pieces: Vec<Option<Piece>> = keyed.iter().map(|_| None).collect();
        for (at, (key, piece)) in keyed.into_iter().enumerate() {
            let place = key.as_ref().map_or(Some(at), |key| places.get(key).copied());
            let key = excerpt(&key.unwrap_or(at.to_string()));
            let Some(place) = place else { fail!("there is an answer for {key}, but no such matrix") };
            ensure!(pieces[place].replace(piece).is_none(), "the matrix {key} has two answers");
        }
        Ok(Self { pieces: pieces.into_iter().flatten().collect(), ..answers })
    }

    /// One `(rows, cols)` for each matrix, if both pieces have a list for each.
    fn zip(&mut self, rows: &Piece, cols: &Piece, matrices: usize, is_named: bool) -> Option<Vec<Piece>> {
        let mut lists = |piece: &Piece| {
            let (all, is_json) = match piece {
                Piece::Text { .. } => return None,
                Piece::Item { item, is_json } => (item.clone(), *is_json),
                Piece::Array(at) => {
                    let array = self.arrays.as_mut()?.open(*at, self.reading.limits).ok()?;
                    let fits = matches!(array.0.shape[..], [length, _] if length == matrices as u64) || matrices == 1;
                    let entries = usize::try_from(array.0.cells()).ok().filter(|_| fits)?;
                    (file::array(array, &self.reading, entries).ok()?, true)
                }
            };
            let is_one_list = matrices == 1 && all.is_list() && all.is_flat();
            let lists = if is_one_list { vec![all] } else { all.items.into_vec() };
            (lists.len() == matrices && lists.iter().all(|list| list.is_list() && list.is_flat()))
                .then_some((lists, is_json))
        };
        let ((rows, is_json), (cols, _)) = (lists(rows)?, lists(cols)?);
        // With nothing to say that they are rows and columns, they must at least be padded alike.
        let are_alike = rows.iter().zip(&cols).all(|(rows, cols)| have_same_gaps(&rows.items, &cols.items));
        if !(are_alike || is_named || self.meaning == Meaning::RowsAndCols || matrices != 2) {
            return None;
        }
        let form = if self.origin == Origin::File { Form::List } else { Form::Array };
        let tuple = |(rows, cols)| Node::new(Form::Tuple, [rows, cols].map(|list| Node { form, ..list }).into());
        Some(rows.into_iter().zip(cols).map(|lists| Piece::Item { item: tuple(lists), is_json }).collect())
    }

    /// Chooses the form and the numbering for the whole batch. `instance` gives each matrix that can be read.
    pub(crate) fn settle<I: Borrow<Instance>>(&mut self, mut instance: impl FnMut(usize) -> Option<I>) {
        if !self.other_pieces.is_empty() {
            self.choose_meaning(&mut instance);
        }
        for at in 0..self.pieces.len() {
            if let Some(Ok(readings)) = instance(at).map(|instance| self.readings(at, instance.borrow())) {
                self.vote.count(&readings);
            }
        }
    }

    /// Chooses between two answers, and the rows and the columns of both. What the types say is overruled only if
    /// both answers fit the other meaning, and not theirs. Where that is in doubt, the loser can block an accusation.
    fn choose_meaning<I: Borrow<Instance>>(&mut self, instance: &mut impl FnMut(usize) -> Option<I>) {
        if self.meaning == Meaning::RowsAndCols {
            self.swap_meanings();
        }
        let as_expected = self.orderly_matchings(instance);
        self.swap_meanings();
        let as_other = self.orderly_matchings(instance);
        if as_other < 2 || as_expected == 2 {
            self.swap_meanings();
            if as_other < 2 || self.meaning == Meaning::Answers {
                self.other_pieces.clear();
            }
        } else if as_expected == 0 && self.meaning == Meaning::RowsAndCols {
            self.other_pieces.clear();
        }
    }

    fn swap_meanings(&mut self) {
        std::mem::swap(&mut self.pieces, &mut self.other_pieces);
    }

    /// How many pieces are matchings whose rows rise, if they are two lists. SciPy's do, and so tell rows from columns.
    fn orderly_matchings<I: Borrow<Instance>>(&mut self, instance: &mut impl FnMut(usize) -> Option<I>) -> usize {
        // Two permutations may be each other's inverse by chance, so that is no sign.
        let is_lap_wanted = self.wanted.form == Some(AnswerForm::Lap);
        let is_orderly = |instance: &Instance, reading: &AnswerReading| {
            let rows = reading.answer.claim.pairs().into_iter().flatten().map(|(row, _)| row);
            reading.likelihood != Likelihood::RuledOut
                && (reading.form != Some(AnswerForm::Lists) || rows.is_sorted())
                && (reading.form != Some(AnswerForm::Lap) || is_lap_wanted)
                && reading.answer.contradiction.is_none()
                && grade_claim(instance, &reading.answer.claim) >= Grade::Maximal
        };
        let instances = (0..self.pieces.len()).filter_map(|at| Some((at, instance(at)?)));
        instances
            .filter(|(at, it)| {
                self.readings(*at, it.borrow()).is_ok_and(|all| all.iter().any(|one| is_orderly(it.borrow(), one)))
            })
            .count()
    }

    /// The readings of one answer, the likeliest first.
    pub(crate) fn get(&mut self, index: usize, instance: &Instance) -> error::Result<Vec<AnswerReading>> {
        let readings = self.readings(index, instance).and_then(|readings| self.vote.apply(readings));
        let mut readings = readings.map_err(|fault| fault.named(&self.reading.name))?;
        if !self.other_pieces.is_empty() {
            self.swap_meanings();
            let other = self.readings(index, instance).unwrap_or_default().into_iter();
            self.swap_meanings();
            let phrase = "the same with the first two axes exchanged (key the answers by matrix, or as rows and cols)";
            let other = other.filter(|other| other.likelihood != Likelihood::RuledOut);
            readings.extend(other.map(|other| AnswerReading { likelihood: Likelihood::Unlikely, phrase, ..other }));
        }
        Ok(readings)
    }

    /// The readings that one piece has on its own.
    fn readings(&mut self, index: usize, instance: &Instance) -> Result<Vec<AnswerReading>> {
        let context = Context {
            in_batch: self.pieces.len() > 1 || self.origin == Origin::Python,
            ..Context::new(instance, self.wanted, self.origin)
        };
        match &self.pieces[index] {
            Piece::Text { text, lines_before } => {
                let is_asked =
                    self.wanted.form.is_some() || self.wanted.removed.is_some() || self.wanted.numbering.is_some();
                let cause = "this number may be the matrix's index; save the answers without it";
                ensure!(is_asked || !is_indexed(text, index, instance), (lines_before + 1, 1), "{cause}");
                file::of_lines(&mut Lines::after(*lines_before, text, self.reading.limits), context)
            }
            Piece::Item { item, .. } if self.origin == Origin::Python => {
                read_value(item, context).map_err(|it| it.fault)
            }
            Piece::Item { item, is_json } => file::of_item(item.clone(), *is_json, context),
            Piece::Array(at) => {
                let array =
                    self.arrays.as_mut().expect("such a piece is cut from arrays").open(*at, self.reading.limits)?;
                file::of_item(file::array(array, &self.reading, entries(instance))?, true, context)
            }
        }
    }
}

/// The side whose indices a key such as `rows` or `col_ind` lists.
fn side_listed(key: &str) -> Option<Side> {
    let starts = [("row", Side::Rows), ("col", Side::Cols)].into_iter().find(|(start, _)| key.starts_with(start));
    starts.map(|(_, side)| side).or_else(|| side_named(key))
}

/// Whether a line is a matrix's index and then each row's column, as a saved frame has it.
fn is_indexed(line: &str, index: usize, instance: &Instance) -> bool {
    let cells: Vec<_> = line.split([',', ';', '\t', ' ']).filter(|cell| !cell.is_empty()).collect();
    cells.len() == instance.rows() + 1 && cells[0] == index.to_string()
}
