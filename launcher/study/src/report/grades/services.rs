//! Gradescope's `results.json`, and JUnit XML.

use quick_xml::escape::escape;
use serde_json::{Value, json};

use super::{Grades, Row, number};

/// XML cannot hold these two even as references. Control characters have been spelled out already.
fn xml(text: &str) -> String {
    escape(text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")).into_owned()
}

impl Grades<'_> {
    /// Each text is marked as plain, so that nothing a program prints is taken for markup.
    pub fn gradescope(&self) -> String {
        let test = |row: &Row| {
            json!({
                "name": row.test.name,
                "name_format": "text",
                "score": number(row.score()),
                "max_score": number(row.test.points),
                "status": if row.finding.passed() { "passed" } else { "failed" },
                "output": row.output,
                "output_format": "text",
                "visibility": "visible",
            })
        };
        let results = json!({
            "score": number(self.score()),
            "output": self.no_start().unwrap_or(&self.assignment.name),
            "output_format": "text",
            "tests": Value::from_iter(self.rows.iter().map(test)),
        });
        format!("{results:#}\n")
    }

    /// A blocked test is a failure, since most readers show a skipped one as no harm.
    pub fn junit(&self) -> String {
        let suite = xml(&self.assignment.name);
        let case = |row: &Row| {
            let name = xml(&row.test.name);
            let score = row.score();
            let most = row.test.points;
            let output = xml(&row.output);
            let result = if row.finding.passed() {
                format!("<system-out>{output}</system-out>")
            } else {
                let first_line = output.lines().next().unwrap_or_default();
                format!(r#"<failure type="{}" message="{first_line}">{output}</failure>"#, row.status())
            };
            format!(
                r#"    <testcase name="{name}" classname="{suite}">
      <properties><property name="score" value="{score}"/><property name="max_score" value="{most}"/></properties>
      {result}
    </testcase>
"#
            )
        };
        let tests = self.rows.len();
        let failures = self.rows.iter().filter(|row| !row.finding.passed()).count();
        let cases: String = self.rows.iter().map(case).collect();
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="{suite}" tests="{tests}" failures="{failures}" errors="0" skipped="0">
{cases}  </testsuite>
</testsuites>
"#
        )
    }
}
