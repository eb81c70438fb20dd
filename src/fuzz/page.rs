//! The page of a campaign: each finding's matrix with both matchings marked.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::finding::Finding;
use super::verdict::compact;
use crate::instance::{Instance, Side};
use crate::report::html::{self, clip, escape};

/// The most rows or columns drawn.
const MOST_LINES: usize = 60;

/// One finding.
pub(crate) struct Exhibit<'a> {
    pub(crate) title: &'a str,
    pub(crate) instance: &'a Instance,
    /// The solver's `(row, column)` pairs, valid or not.
    pub(crate) given: &'a [(usize, usize)],
    /// The pairs of a proved optimum.
    pub(crate) best: &'a [(usize, usize)],
    /// The finding's report, shown as it is.
    pub(crate) report: &'a str,
}

/// The page, under the campaign's `summary`.
pub(crate) fn page(summary: &str, holds: bool, exhibits: &[Exhibit]) -> String {
    html::page("lapcheck fuzz", summary, holds, &exhibits.iter().map(Exhibit::section).collect::<String>())
}

impl<'a> Exhibit<'a> {
    pub(crate) fn of(finding: &'a Finding, title: &'a str, report: &'a str) -> Self {
        let [given, best] = [&finding.pairs, &finding.best_pairs].map(|pairs| pairs.as_deref().unwrap_or_default());
        Self { title, instance: finding.instance(), given, best, report }
    }

    pub(super) fn section(&self) -> String {
        let (given, best): (BTreeSet<_>, BTreeSet<_>) = (self.given.iter().collect(), self.best.iter().collect());
        let disputed: Vec<(usize, usize)> = given.symmetric_difference(&best).map(|&&pair| pair).collect();
        let rows = lines(self.instance.rows(), disputed.iter().map(|pair| pair.0));
        let cols = lines(self.instance.cols(), disputed.iter().map(|pair| pair.1));
        let header = |side, index| format!("<th>{}</th>", escape(&clip(&self.instance.name(side, index), 24)));

        let mut table: String = cols.iter().map(|&col| header(Side::Cols, col)).collect();
        for &row in &rows {
            let _ = write!(table, "</tr>\n<tr>{}", header(Side::Rows, row));
            for &col in &cols {
                let marks = [(&given, "given"), (&best, "best")]
                    .map(|(set, mark)| if set.contains(&(row, col)) { mark } else { "" });
                let weight = self
                    .instance
                    .weight(row, col)
                    .map_or("–".into(), |weight| clip(&compact(&weight.to_string()), 32));
                let _ = write!(table, "<td class=\"{}\">{weight}</td>", marks.join(" ").trim());
            }
        }
        let is_whole = (rows.len(), cols.len()) == (self.instance.rows(), self.instance.cols());
        format!(
            "<section>\n<h2>{}</h2>\n<p><span class=\"given\">the solver's pair</span> \
             <span class=\"best\">an optimal pair</span> – is a missing edge.{}</p>\n\
             <div class=\"scroll\"><table class=\"matrix\">\n<tr><th></th>{table}</tr>\n</table></div>\n<pre>{}</pre>\n</section>\n",
            escape(&clip(self.title, 200)),
            if is_whole { "" } else { " Only part of the matrix is drawn, disputed pairs first." },
            escape(&clip(self.report, 20_000)),
        )
    }
}

/// The lines of one side to draw: the disputed ones, and as many others as fit.
fn lines(len: usize, disputed: impl Iterator<Item = usize>) -> BTreeSet<usize> {
    let mut chosen = BTreeSet::new();
    for line in disputed.filter(|&line| line < len).chain(0..len) {
        if chosen.len() == MOST_LINES {
            break;
        }
        chosen.insert(line);
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_matrix_is_drawn_around_its_disputed_pairs_and_text_stays_text() {
        let instance = Instance::dense((0..300).map(|row| (0..300).map(move |col| row * 1000 + col))).unwrap();
        let (given, best) = ([(0, 0), (298, 299), (7, 1000)], [(0, 0), (298, 298)]);
        let html = page(
            "<i>",
            false,
            &[Exhibit { title: "<b>", instance: &instance, given: &given, best: &best, report: "<u>" }],
        );
        for part in
            [r#""given best">0<"#, r#""given">298299<"#, r#""best">298298<"#, "&lt;i&gt;", "&lt;b&gt;", "&lt;u&gt;"]
        {
            assert!(html.contains(part), "{part}");
        }
        assert_eq!(html.matches("<td").count(), MOST_LINES * MOST_LINES);
    }
}
