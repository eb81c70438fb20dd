//! The check of dual prices once more, for prices that are small integers in the instance's own units.

use crate::instance::{Instance, pairs};
use crate::number::bits;

/// Whether the prices, the rows' and then the columns', prove a full matching optimal. They do if no edge
/// undercuts them, each matched edge meets them, and on a larger side none is positive and a free vertex has 0.
pub(crate) fn is_proved(instance: &Instance, assignment: &[Option<usize>], prices: &[i128]) -> bool {
    let (rows, cols, size) = (instance.rows(), instance.cols(), instance.full_size());
    if assignment.len() != rows || prices.len() != rows + cols || bits(&instance.weights().largest()) > 127 {
        return false;
    }
    let (mut is_matched, mut tight) = (vec![false; rows + cols], 0);
    for row in 0..rows {
        for (edge, col) in instance.graph().row(row) {
            let (weight, sum) = (instance.weights().at::<i128>(edge), prices[row].checked_add(prices[rows + col]));
            if sum.is_none_or(|sum| weight < sum) {
                return false;
            }
            if assignment[row] == Some(col) && sum == Some(weight) && !is_matched[rows + col] {
                (is_matched[row], is_matched[rows + col], tight) = (true, true, tight + 1);
            }
        }
    }
    let mut spare = (0..rows).filter(|_| rows > size).chain((rows..rows + cols).filter(|_| cols > size));
    tight == size
        && pairs(assignment).count() == size
        && spare.all(|vertex| prices[vertex] == 0 || prices[vertex] < 0 && is_matched[vertex])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_prices_prove_anything_but_an_optimum_and_some_prove_that() {
        let wide = Instance::dense([[0, 1, 2], [0, 2, 2]]).unwrap();
        let choices = [None, Some(0), Some(1), Some(2), Some(3)];
        let digit = |number: usize, place: u32| number / 5_usize.pow(place) % 5;
        for (instance, best) in
            [(wide.clone(), vec![Some(1), Some(0)]), (wide.transposed(), vec![Some(1), Some(0), None])]
        {
            let places = 0..u32::try_from(best.len()).unwrap();
            for number in 0..5_usize.pow(places.end) {
                let assignment: Vec<_> = places.clone().map(|place| choices[digit(number, place)]).collect();
                let prices = |number| [0, 1, 2, 3, 4].map(|place| digit(number, place) as i128 - 2);
                let has_proof = (0..3125).any(|number| is_proved(&instance, &assignment, &prices(number)));
                assert_eq!(has_proof, assignment == best, "{assignment:?}");
            }
        }
    }
}
