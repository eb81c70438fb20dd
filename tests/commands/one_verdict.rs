//! One table of instances and answers, through every entry point. `tests/package` runs it through Python.
//!
//! A row of `fixtures/verdicts/table.tsv` gives its verdict when nothing is forgiven (`exact`) and by default
//! (`usual`). `unless` names an entry point whose policy differs; docs/answers.md gives each reason.

use std::fmt::Write;

use lapcheck::format::{Format, ReadOptions, read, write};
use lapcheck::{Answer, AuditOptions, CheckOptions, Decimal, Instance, Precision, Rational, Rule, audit, check_with};
use serde_json::Value;

use crate::support::Folder;

type Pairs = Vec<(usize, usize)>;

struct Row {
    what: &'static str,
    /// How the weights are held: as `text`, `f32` or `f64`.
    number_type: &'static str,
    costs: &'static str,
    settings: &'static str,
    answer: &'static str,
    verdicts: [&'static str; 2],
    unless: &'static str,
}

fn rows() -> Vec<Row> {
    let row = |line: &'static str| {
        let cells: [&str; 8] = line.split('\t').collect::<Vec<_>>().try_into().unwrap();
        let [what, number_type, costs, settings, answer, exact, usual, unless] = cells;
        Row { what, number_type, costs, settings, answer, verdicts: [exact, usual], unless }
    };
    include_str!("../../fixtures/verdicts/table.tsv").lines().skip(1).map(row).collect()
}

impl Row {
    fn setting(&self, name: &str) -> Option<&str> {
        self.settings.strip_prefix(name).map(|value| value.trim_start_matches('='))
    }

    /// With no sense and no limit, which the commands take as flags.
    #[expect(clippy::cast_possible_truncation)]
    fn matrix(&self) -> Instance {
        let text = read("costs.json", self.costs.as_bytes(), &ReadOptions::default()).unwrap().instance;
        let (rows, cols, doubles) = (text.rows(), text.cols(), text.to_f64_rows().concat());
        match self.number_type {
            "f64" => Instance::from_f64(rows, cols, &doubles).unwrap(),
            "f32" => {
                Instance::from_f32(rows, cols, &doubles.iter().map(|&cell| cell as f32).collect::<Vec<_>>()).unwrap()
            }
            _ => text,
        }
    }

    fn instance(&self) -> Instance {
        let limit = self.setting("limit").map(|limit| limit.parse().unwrap());
        self.matrix().maximize(self.setting("maximize").is_some()).with_cost_limit(limit)
    }

    /// A folder with the matrix in `costs` and the answer in `answer`, and the flags for them.
    fn files(&self, is_exact: bool) -> (Folder, String) {
        let folder = Folder::with(&[("answer", self.answer)]);
        let format = if self.number_type == "text" { Format::Json } else { Format::Npy };
        write(&self.matrix(), format, std::fs::File::create(folder.path("costs")).unwrap()).unwrap();
        let setting = if self.settings.is_empty() { String::new() } else { format!("--{}", self.settings) };
        (folder, setting.replace("limit", "cost-limit") + if is_exact { " --precision exact" } else { "" })
    }

    /// The pairs, or `None` for "infeasible", and the total; unless it says more than that.
    fn plain_answer(&self) -> Option<(Answer, Option<Pairs>, Option<Decimal>)> {
        let json: Value = serde_json::from_str(self.answer).unwrap();
        if json["status"] == "partial" || !json["certificate"].is_null() || json["cost"].is_string() {
            return None;
        }
        let cost = json.get("cost").map(|cost| cost.to_string().parse::<Decimal>().unwrap());
        let listed = json["assignment"].clone();
        let columns = serde_json::from_value::<Vec<Option<usize>>>(listed.clone()).ok();
        let of_columns =
            |columns: &Vec<_>| (0..).zip(columns.clone()).filter_map(|(row, col)| Some(row).zip(col)).collect();
        let pairs: Option<Pairs> = columns.as_ref().map(of_columns).or_else(|| serde_json::from_value(listed).unwrap());
        let answer =
            columns.map(Answer::assignment).or(pairs.clone().map(Answer::pairs)).unwrap_or(Answer::infeasible());
        Some((cost.iter().cloned().fold(answer, Answer::with_cost), pairs, cost))
    }

    /// Each policy, with the verdict that is due at an entry point.
    fn due(&self, entry_point: &str) -> [(bool, &'static str); 2] {
        let own = self.unless.strip_prefix(entry_point).map(|verdict| &verdict[1..]);
        let [exact, usual] = self.verdicts;
        [(true, own.filter(|&own| own != "within_rounding").unwrap_or(exact)), (false, own.unwrap_or(usual))]
    }
}

/// The kind of its flaw, or else its outcome.
fn verdict_of(judgement: &Value) -> &str {
    judgement["flaw"]["kind"].as_str().or(judgement["outcome"].as_str()).unwrap()
}

fn holds(verdict: &str) -> bool {
    ["exact", "within_rounding"].contains(&verdict)
}

#[test]
fn the_library_gives_each_verdict() {
    for row in rows() {
        let Some((answer, ..)) = row.plain_answer() else { continue };
        for (is_exact, due) in row.due("library") {
            let mut options = CheckOptions::default();
            options.precision = is_exact.then_some(Precision::Exact);
            options.tolerance = row.setting("tolerance").map(|amount| amount.parse().unwrap());
            options.partial = row.setting("partial").is_some();
            let judgement = check_with(&row.instance(), &answer, &options).unwrap();
            assert_eq!(verdict_of(&serde_json::to_value(&judgement).unwrap()), due, "{}: {judgement}", row.what);
        }
    }
}

#[test]
fn the_command_gives_each_verdict() {
    for row in rows() {
        for (is_exact, due) in row.due("command") {
            let (folder, flags) = row.files(is_exact);
            let ran = folder.run(&format!("check costs answer --json {flags}"));
            assert_eq!(ran.code, i32::from(!holds(due)), "{}: {ran:?}", row.what);
            assert_eq!(verdict_of(&ran.json()), due, "{}", row.what);
        }
    }
}

/// Gives the row's answer to the instance after the greeting, and so to nothing that it shrinks to.
#[cfg(unix)]
const SOLVER: &str = r#"#!/bin/sh
while read -r line; do
    id=${line#*: }; id=${id%%,*}
    if [ "$id" = 2 ] && [ ! -e asked ]; then : > asked; fields=$(cat answer); else fields='{"status":"unsupported"}'; fi
    printf '{"id":%s,%s\n' "$id" "${fields#?}"
done"#;

#[cfg(unix)]
#[test]
fn a_campaign_gives_each_verdict() {
    use std::os::unix::fs::PermissionsExt;

    for row in rows() {
        for (is_exact, due) in row.due("campaign") {
            let (folder, mut flags) = row.files(is_exact);
            flags += if !is_exact && row.number_type == "f32" { " --precision f32" } else { "" };
            folder.write("solver", SOLVER);
            std::fs::set_permissions(folder.path("solver"), PermissionsExt::from_mode(0o755)).unwrap();
            // A file that maximises is sent as it is to a solver that does.
            if row.setting("maximize").is_some() {
                folder.write("costs", &format!(r#"{{"maximize": true, "costs": {}}}"#, row.costs));
            }
            let json =
                folder.run(&format!("fuzz costs --solver ./solver --threads 1 --timeout 60 --json {flags}")).json();
            let finding = &json["findings"][0];
            let found = match finding["kind"].as_str() {
                None if json["passed"] == 1 => "exact".into(),
                Some("precision_limit") => "within_rounding".into(),
                Some("invalid_matching") => finding["cause"].as_str().unwrap().replace(' ', "_"),
                kind => kind.unwrap_or("no verdict").into(),
            };
            assert_eq!(found, due, "{}: {json}", row.what);
        }
    }
}

/// A run that bids for these pairs. Its epsilon is so large that any step is legal if it follows an edge.
fn trace_to(instance: &Instance, pairs: Option<&Pairs>, cost: Option<Decimal>) -> String {
    let (n, is_tall) = (instance.rows().min(instance.cols()), instance.rows() > instance.cols());
    let mut trace = format!(r#"{{"event":"start","format":2,"algorithm":"table","n":{n}}}"#);
    trace += "\n{\"event\":\"phase\",\"epsilon\":1e30}\n";
    for &(row, col) in pairs.into_iter().flatten() {
        let (person, object) = if is_tall { (col, row) } else { (row, col) };
        // The bid must go to a best object, so that object's price is first made the best.
        let values: Vec<_> =
            (0..instance.rows().max(instance.cols())).map(|at| if at == object { 0. } else { -1e20 }).collect();
        writeln!(trace, r#"{{"event":"prices","values":{values:?}}}"#).unwrap();
        for event in ["bid", "match"] {
            writeln!(trace, r#"{{"event":"{event}","person":{person},"object":{object}}}"#).unwrap();
        }
        writeln!(trace, r#"{{"event":"price","object":{object},"value":-1}}"#).unwrap();
    }
    let status = if pairs.is_none() { r#","status":"infeasible""# } else { "" };
    format!(r#"{trace}{{"event":"end"{status}{}}}"#, cost.map_or(String::new(), |cost| format!(r#","cost":{cost}"#)))
}

/// A trace has no limit and no partial matching, and its end is always judged exactly.
#[test]
fn the_end_of_an_audit_gives_each_verdict() {
    for row in rows().iter().filter(|row| row.setting("limit").or(row.setting("partial")).is_none()) {
        let Some((_, pairs, cost)) = row.plain_answer() else { continue };
        let (instance, due, mut options) = (row.instance(), row.verdicts[0], AuditOptions::default().relaxed(true));
        options.gap = row.setting("tolerance").map(|amount| amount.parse::<Rational>().unwrap());
        options.tolerance.clone_from(&options.gap);
        let found = audit(&instance, "trace", trace_to(&instance, pairs.as_ref(), cost).as_bytes(), &options).unwrap();
        assert_eq!(found.holds(), holds(due), "{}: {found}", row.what);
        let rule = found.violation.as_ref().map(|violation| violation.rule);
        match due {
            "exact" | "within_rounding" => assert_eq!(found.optimal, Some(due == "exact"), "{}", row.what),
            "suboptimal" => assert_eq!((found.legal, found.optimal), (true, Some(false)), "{}", row.what),
            "wrong_cost" => assert_eq!(rule, Some(Rule::Cost), "{}", row.what),
            "wrongly_infeasible" => assert_eq!(rule, Some(Rule::Infeasibility), "{}", row.what),
            // What is no matching is refused at a step, or where the phase ends.
            _ => assert!(!found.legal, "{}", row.what),
        }
    }
}
