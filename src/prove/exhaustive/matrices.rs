//! Every matrix of one shape over a few symbols, or one from each class under row and column swaps.

use std::iter::successors;

/// The most rows or columns.
pub(crate) const MAX_SIZE: usize = 6;

/// Each row as a number whose digits are its symbols. Rows past the last are 0.
pub(crate) type Rows = [usize; MAX_SIZE];

pub(crate) struct Matrices {
    rows: usize,
    cols: usize,
    symbols: usize,
    /// For each order of the columns, what each row becomes. `None` with symmetry off.
    shuffles: Option<Vec<Vec<usize>>>,
}

impl Matrices {
    pub(crate) fn new(rows: usize, cols: usize, symbols: usize, symmetry: bool) -> Self {
        let plain = Self { rows, cols, symbols, shuffles: None };
        let shuffle = |order: &Vec<usize>| {
            let moved = |row| order.iter().fold(0, |moved, &col| moved * symbols + plain.symbol(row, col));
            (0..plain.place(cols)).map(moved).collect()
        };
        Self { shuffles: symmetry.then(|| permutations(cols).iter().map(shuffle).collect()), ..plain }
    }

    fn place(&self, digits: usize) -> usize {
        (0..digits).map(|_| self.symbols).product()
    }

    fn symbol(&self, row: usize, col: usize) -> usize {
        row / self.place(self.cols - 1 - col) % self.symbols
    }

    /// Every matrix in lexicographic order; with symmetry, those whose rows are sorted.
    pub(crate) fn candidates(&self) -> impl Iterator<Item = Rows> + Send + '_ {
        let last = self.place(self.cols) - 1;
        successors(Some(Rows::default()), move |matrix| {
            let at = matrix[..self.rows].iter().rposition(|&row| row < last)?;
            let mut next = *matrix;
            next[at] += 1;
            let lowest = if self.shuffles.is_some() { next[at] } else { 0 };
            next[at + 1..self.rows].fill(lowest);
            Some(next)
        })
    }

    /// How many matrices a candidate stands for; `None` unless it is the least of its class.
    pub(crate) fn class_size(&self, matrix: &Rows) -> Option<u64> {
        let Some(shuffles) = &self.shuffles else { return Some(1) };
        let mut fixing = 0;
        for shuffle in shuffles {
            let mut image = matrix.map(|row| shuffle[row]);
            image[..self.rows].sort_unstable();
            if image < *matrix {
                return None;
            }
            fixing += u64::from(image == *matrix);
        }
        // Orbit and stabiliser: the distinct sets of rows, times the distinct orders of each.
        let repeats: u64 = matrix[..self.rows].chunk_by(|a, b| a == b).map(|equal| factorial(equal.len())).product();
        Some(factorial(self.cols) / fixing * factorial(self.rows) / repeats)
    }

    /// The matrix with each symbol looked up in `cells`.
    pub(crate) fn spell<T: Copy>(&self, matrix: &Rows, cells: &[T]) -> Vec<Vec<T>> {
        let spell = |&row| (0..self.cols).map(|col| cells[self.symbol(row, col)]).collect();
        matrix[..self.rows].iter().map(spell).collect()
    }
}

fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}

pub(crate) fn permutations(n: usize) -> Vec<Vec<usize>> {
    (0..n).fold(vec![Vec::new()], |shorter, new| {
        let inserted = |order: &Vec<usize>, at| [&order[..at], &[new], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=new).map(move |at| inserted(order, at))).collect()
    })
}
