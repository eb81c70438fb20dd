//! Serves the crate that the argument names, over the plain-text protocol.

use sparse_linear_assignment::{AuctionSolver, ForwardAuctionSolver};

/// Each row's column, or the reply that stands in their place.
fn solve(name: &str, rows: usize, cols: usize, words: &[&str]) -> Result<Vec<Option<usize>>, String> {
    let floats: Vec<f64> = words.iter().map(|word| word.parse().unwrap()).collect();
    let integers = || {
        let small = words.iter().map(|word| word.parse::<i64>().ok().filter(|cell| cell.abs() < 1 << 50));
        small.collect::<Option<Vec<_>>>().ok_or("unsupported it is called on full matrices of integers below 2^50")
    };
    let needs = |holds: bool, what: &str| if holds { Ok(()) } else { Err(format!("unsupported it takes {what}")) };
    let error = |error: &dyn std::fmt::Debug| format!("error {error:?}");
    let pairs: Vec<(usize, usize)> = match name {
        // With no columns it lists no rows, which is no pairs.
        "hungarian" if cols == 0 && hungarian::minimize(&integers()?, rows, cols).is_empty() => Vec::new(),
        "hungarian" => return Ok(hungarian::minimize(&integers()?, rows, cols)),
        "lapjv" => {
            let matrix = lapjv::Matrix::from_shape_vec((rows, cols), floats).unwrap();
            lapjv::lapjv(&matrix).map_err(|why| format!("error {why}"))?.0.into_iter().enumerate().collect()
        }
        "lsap" => {
            let (rows, cols) = lsap::solve(rows, cols, &floats, false).map_err(|why| error(&why))?;
            rows.into_iter().zip(cols).collect()
        }
        "munkres" => {
            needs(rows == cols, "squares")?;
            let found = munkres::solve_assignment(&mut munkres::WeightMatrix::from_row_vec(rows, floats));
            found.map_err(|why| error(&why))?.into_iter().map(|at| (at.row, at.column)).collect()
        }
        "pathfinding" => {
            needs(rows <= cols, "no more rows than columns")?;
            let matrix = pathfinding::matrix::Matrix::from_vec(rows, cols, integers()?).unwrap();
            pathfinding::kuhn_munkres::kuhn_munkres_min(&matrix).1.into_iter().enumerate().collect()
        }
        "sparse_linear_assignment" => {
            needs(rows <= cols, "no more rows than columns")?;
            let (mut solver, mut found) = ForwardAuctionSolver::<u32>::new(rows, cols, rows * cols);
            solver.init(rows as u32, cols as u32).map_err(|why| format!("error {why}"))?;
            for (row, cells) in (0..).zip(floats.chunks(cols)) {
                let edges = (0..).zip(cells.iter().copied()).filter(|(_, cell)| cell.is_finite());
                let (columns, values): (Vec<u32>, Vec<f64>) = edges.unzip();
                needs(!columns.is_empty(), "no row without an edge")?;
                solver.extend_from_values(row, &columns, &values).map_err(|why| format!("error {why}"))?;
            }
            solver.solve(&mut found, false, None).map_err(|why| format!("error {why}"))?;
            return Ok(found.person_to_object.iter().map(|&col| (col != u32::MAX).then_some(col as usize)).collect());
        }
        _ => panic!("no crate is called {name}"),
    };
    // An infinite total is a crate's way to say that no full matching exists.
    if pairs.iter().any(|&(row, col)| col < cols && words.get(row * cols + col) == Some(&"Infinity")) {
        return Err("infeasible".into());
    }
    let mut columns = vec![None; rows];
    pairs.into_iter().for_each(|(row, col)| columns[row] = Some(col));
    Ok(columns)
}

fn main() {
    let name = std::env::args().nth(1).expect("the name of a crate");
    let mut lines = std::io::stdin().lines().map(Result::unwrap);
    while let Some(sizes) = lines.next() {
        let sizes: Vec<usize> = sizes.split(' ').map(|size| size.parse().unwrap()).collect();
        let matrix: Vec<String> = lines.by_ref().take(sizes[0]).collect();
        let words: Vec<&str> = matrix.iter().flat_map(|row| row.split_whitespace()).collect();
        let shown = |column: Option<usize>| column.map_or("-1 ".into(), |column| format!("{column} "));
        let reply = solve(&name, sizes[0], sizes[1], &words).map(|columns| columns.into_iter().map(shown).collect());
        println!("{}", reply.unwrap_or_else(|other: String| other));
    }
}
