//! A survey as a page, and as a `JUnit` report.

use std::fmt::Write;
use std::path::Path;

use super::report::{Standing, SurveyReport};
use crate::fuzz::page::Exhibit;
use crate::report::html::{self, escape};

impl SurveyReport {
    /// `summary` heads the page, and the findings are saved under `out`.
    pub(crate) fn page(&self, summary: &str, out: &Path) -> String {
        let mut body =
            String::from("<table>\n<tr><th>Rung</th><th>Verdict</th><th>Result</th><th>Instances</th></tr>\n");
        for rung in &self.rungs {
            let class = if rung.verdict == Standing::Fails { " class=\"fault\"" } else { "" };
            let [result, about] = [&rung.to_string(), &rung.about].map(|text| escape(text));
            let _ = writeln!(
                body,
                "<tr{class}><td>{}</td><td>{}</td><td>{result}</td><td>{about}</td></tr>",
                rung.name, rung.verdict
            );
        }
        body += "</table>\n";
        let sections = self
            .findings
            .iter()
            .map(|one| Exhibit::of(&one.finding, &one.heading(), &one.finding.report(out)).section());
        html::page("lapcheck survey", summary, self.holds(), &(sections.collect::<String>() + &body))
    }

    /// A test case for each rung. One that is refused or undecided is skipped, and a survey without a
    /// verdict adds an error, so that the report is green only where the exit code is 0. The suite's name
    /// tells a pass in part from a full one, since many viewers hide what is skipped.
    pub(crate) fn junit(&self, out: &Path) -> String {
        let mut cases = String::new();
        for rung in &self.rungs {
            let message = escape(&format!("{}: {rung}", rung.verdict));
            let inner = match rung.verdict {
                Standing::Holds => format!("<system-out>{message}</system-out>"),
                Standing::Fails => {
                    let reports: Vec<String> = rung.findings().map(|finding| finding.report(out)).collect();
                    format!("<failure message=\"{message}\">{}</failure>", escape(&reports.join("\n\n")))
                }
                Standing::Refuses | Standing::Undecided => format!("<skipped message=\"{message}\"/>"),
            };
            let _ =
                writeln!(cases, "<testcase classname=\"lapcheck.survey\" name=\"{}\">{inner}</testcase>", rung.name);
        }
        let errors = usize::from(!self.holds() && !self.fails());
        if errors > 0 {
            let error = format!("<error message=\"{}\"/>", escape(&self.verdict()));
            let _ = writeln!(cases, "<testcase classname=\"lapcheck.survey\" name=\"verdict\">{error}</testcase>");
        }
        let (tests, failures) = (self.rungs.len() + errors, self.number(Standing::Fails));
        let skipped = self.number(Standing::Refuses) + self.number(Standing::Undecided);
        let counts = format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\"");
        let part =
            if self.holds() && !self.every_rung_holds { format!(" ({})", self.verdict()) } else { String::new() };
        // XML has no way to write these two.
        let cases = cases.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n\
             <testsuite name=\"lapcheck survey{part}\" {counts}>\n{cases}</testsuite>\n</testsuites>\n"
        )
    }
}
