//! The experiment's results as tables, figures and a page.

mod export;
mod figures;
mod plot;
mod sections;

use std::fmt::Write;
use std::path::Path;

use crate::error::Result;
use crate::experiment::Results;
use crate::experiment::claims::Judged;
use crate::files::write_text;
use crate::report::html::{escape, page};
pub(crate) use export::write_csv;
pub(crate) use sections::Totals;

pub(crate) const PAGE: &str = "index.html";
/// The figures size and colour their text themselves, which the shared style sheet would override.
const OWN_TEXT: &str = "<style>svg text { font-size: revert-layer; fill: revert-layer; }</style>\n";

/// A part of a report, in a form that both Markdown and HTML can take.
enum Block {
    Heading(&'static str),
    Text(String),
    /// The first row is the head.
    Table(Vec<Vec<String>>),
}

/// Writes the summary, the claims, the figures and the page that holds them all.
pub(crate) fn write(results: &Results, claims: &[Judged], folder: &Path) -> Result<()> {
    let (summary, claims) = (sections::summary(results), sections::claims(results, claims));
    write_text(&folder.join("summary.md"), &markdown(&summary))?;
    write_text(&folder.join("claims.md"), &markdown(&claims))?;
    let mut pictures = String::new();
    for figure in figures::all(results) {
        let svg = plot::svg(&figure)?;
        write_text(&folder.join(figure.file), &svg)?;
        let _ = writeln!(pictures, r#"<div class="scroll">{svg}</div>"#);
    }
    let totals = Totals::of(results);
    let body = format!("{OWN_TEXT}{}<h2>Figures</h2>\n{pictures}{}", html(&summary), html(&claims));
    let title = "The experiment of Alfaro, Perez, Valencia and Vargas";
    write_text(&folder.join(PAGE), &page(title, &totals.to_string(), totals.holds(), &body))
}

/// Text from a journal stays text in Markdown, and stays in its cell.
fn escaped(text: &str) -> String {
    text.replace('<', "&lt;").replace('|', "&#124;").replace(char::is_control, " ")
}

fn markdown(blocks: &[Block]) -> String {
    let line =
        |cells: &[String]| format!("| {} |\n", cells.iter().map(|cell| escaped(cell)).collect::<Vec<_>>().join(" | "));
    let parts = blocks.iter().map(|block| match block {
        Block::Heading(title) => format!("## {title}\n"),
        Block::Text(text) => escaped(text) + "\n",
        Block::Table(rows) => {
            let body: String = rows[1..].iter().map(|row| line(row)).collect();
            format!("{}{}|\n{body}", line(&rows[0]), "|---".repeat(rows[0].len()))
        }
    });
    parts.collect::<Vec<_>>().join("\n")
}

fn html(blocks: &[Block]) -> String {
    let mut page = String::new();
    for block in blocks {
        // Writing to a string cannot fail.
        let _ = match block {
            Block::Heading(title) => writeln!(page, "<h2>{title}</h2>"),
            Block::Text(text) => writeln!(page, "<p>{}</p>", escape(text)),
            Block::Table(rows) => {
                let lines = rows.iter().enumerate().map(|(at, row)| {
                    let tag = if at == 0 { "<th>" } else { "<td>" };
                    row.iter().fold("<tr>".to_owned(), |line, cell| line + tag + &escape(cell))
                });
                writeln!(page, "<table>\n{}\n</table>", lines.collect::<Vec<_>>().join("\n"))
            }
        };
    }
    page
}
