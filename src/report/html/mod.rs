//! Self-contained pages: no network, and text from users and solvers stays text.

pub(crate) mod traces;

use super::text::harmless;

/// Text as it may stand in an element or a quoted attribute, with control characters spelled out.
pub(crate) fn escape(text: &str) -> String {
    let text = harmless(&text);
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// At most `longest` characters of `text`, with the middle left out.
pub(crate) fn clip(text: &str, longest: usize) -> String {
    let length = text.chars().count();
    if length <= longest {
        return text.into();
    }
    text.chars().take(longest / 2).chain(['…']).chain(text.chars().skip(length - (longest - 1) / 2)).collect()
}

/// A whole page. `title` and `verdict` are text; `body` is HTML.
pub(crate) fn page(title: &str, verdict: &str, holds: bool, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
         <pre id=\"verdict\" class=\"{class}\">{verdict}</pre>\n{body}\n</body>\n</html>\n",
        title = escape(title),
        style = include_str!("style.css"),
        class = if holds { "holds" } else { "fails" },
        verdict = escape(&clip(verdict, 8000)),
    )
}
