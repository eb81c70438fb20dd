//! Matrices of binary floats, of the kinds that users bring.

use std::f64::consts::TAU;

use lapcheck::Instance;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

type Point = Vec<f64>;

struct Draws(ChaCha8Rng);

impl Draws {
    /// A multiple of 2^-53 in [0, 1), as NumPy draws it.
    #[expect(clippy::cast_precision_loss, reason = "53 bits fit")]
    fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / 2_f64.powi(53)
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (TAU * self.uniform()).cos()
    }

    fn list(&mut self, len: usize, draw: fn(&mut Self) -> f64) -> Vec<f64> {
        (0..len).map(|_| draw(self)).collect()
    }

    fn cloud(&mut self, points: usize, dimensions: usize, draw: fn(&mut Self) -> f64) -> Vec<Point> {
        (0..points).map(|_| self.list(dimensions, draw)).collect()
    }
}

fn table(xs: &[Point], ys: &[Point], cell: impl Fn(&Point, &Point) -> f64) -> Vec<f64> {
    xs.iter().flat_map(|x| ys.iter().map(|y| cell(x, y))).collect()
}

fn dot(x: &Point, y: &Point) -> f64 {
    x.iter().zip(y).map(|(a, b)| a * b).sum()
}

fn squared_distance(x: &Point, y: &Point) -> f64 {
    x.iter().zip(y).map(|(a, b)| (a - b).powi(2)).sum()
}

/// Boxes are their left, top, width and height.
fn overlap(a: &Point, b: &Point) -> f64 {
    let shared = |at: usize| ((a[at] + a[at + 2]).min(b[at] + b[at + 2]) - a[at].max(b[at])).max(0.0);
    shared(0) * shared(1) / (a[2] * a[3] + b[2] * b[3] - shared(0) * shared(1))
}

fn cells(kind: &str, rows: usize, cols: usize, draws: &mut Draws) -> Vec<f64> {
    let (uniform, normal) = (Draws::uniform, Draws::normal);
    match kind {
        "uniform" => draws.list(rows * cols, uniform),
        "normal" => draws.list(rows * cols, normal),
        "half-largest" => {
            draws.list(rows * cols, |draws| if draws.uniform() < 0.5 { f64::MAX } else { draws.uniform() })
        }
        "distances" => table(&draws.cloud(rows, 3, normal), &draws.cloud(cols, 3, uniform), squared_distance),
        "kernel" => table(&draws.cloud(rows, 2, uniform), &draws.cloud(cols, 2, uniform), |x, y| {
            (-200.0 * squared_distance(x, y)).exp()
        }),
        "cosine" => table(&draws.cloud(rows, 64, normal), &draws.cloud(cols, 64, normal), |x, y| {
            1.0 - dot(x, y) / (dot(x, x) * dot(y, y)).sqrt()
        }),
        "boxes" => {
            let place = |at: Point| vec![2000.0 * at[0], 2000.0 * at[1], 20.0 + 60.0 * at[2], 20.0 + 60.0 * at[3]];
            let mut tracks: Vec<Point> = draws.cloud(cols, 4, uniform).into_iter().map(place).collect();
            let seen: Vec<Point> =
                tracks.iter().map(|at| at.iter().map(|x| x + 3.0 * draws.normal()).collect()).collect();
            tracks.sort_by(|a, b| a[2].total_cmp(&b[2]));
            table(&tracks[..rows], &seen, |a, b| 1.0 - overlap(a, b))
        }
        // Each option has 20 places.
        "ranks" => {
            let rank =
                |likes: &Point, at: usize| likes.iter().filter(|&&like| like <= likes[at / 20]).map(|_| 1.0).sum();
            let people = draws.cloud(rows, cols / 20, uniform);
            people.iter().flat_map(|likes| (0..cols).map(move |at| rank(likes, at))).collect()
        }
        _ => panic!("{kind} is no kind of float matrix"),
    }
}

/// The instance for `TYPE KIND ROWS COLS --seed SEED`, if the type is `f64` or `f32`.
#[expect(clippy::cast_possible_truncation, reason = "f32 was asked for")]
pub fn instance(arguments: &str) -> Option<Instance> {
    let words: Vec<&str> = arguments.split(' ').collect();
    let [float @ ("f64" | "f32"), kind, rows, cols, ref rest @ ..] = words[..] else { return None };
    let (rows, cols) = (rows.parse().ok()?, cols.parse().ok()?);
    let seed = rest.last().map_or(Ok(1), |seed| seed.parse()).ok()?;
    let cells = cells(kind, rows, cols, &mut Draws(ChaCha8Rng::seed_from_u64(seed)));
    if float == "f64" {
        Instance::from_f64(rows, cols, &cells).ok()
    } else {
        Instance::from_f32(rows, cols, &cells.iter().map(|&cell| cell as f32).collect::<Vec<_>>()).ok()
    }
}
