//! Findings as SARIF 2.1.0, which code-scanning tools take in.

use std::io::{self, Write};

use grantree_app::api::{FindingsSummary, Risk};
use grantree_app::queries::findings::{Entry, rules};
use serde_json::{Value, json};

use crate::output;

/// `source` names the server or snapshot. It stands in for a file, since some tools drop a result that has none.
pub fn write(entries: &[Entry<'_>], summary: &FindingsSummary, source: &str) -> io::Result<()> {
    let rules = rules().map(|rule| {
        json!({
            "id": rule.id,
            "shortDescription": { "text": rule.title },
            "fullDescription": { "text": rule.why },
            "help": { "text": rule.advice },
            "defaultConfiguration": { "level": level(rule.severity) },
        })
    });
    let unchecked = summary.unchecked.iter().map(|gap| {
        json!({ "level": "warning", "message": message(&format!("Not checked: {}, since {}.", gap.what, gap.why)) })
    });
    let driver = json!({ "name": "Grantree", "version": env!("CARGO_PKG_VERSION"), "rules": Value::from_iter(rules) });
    let invocation = json!({ "executionSuccessful": true, "toolExecutionNotifications": Value::from_iter(unchecked) });
    let mut run = json!({ "tool": { "driver": driver }, "invocations": [invocation] });
    run["results"] = entries.iter().map(|entry| result(entry, &as_uri(source))).collect();
    if let Some(cut) = &summary.best_cut {
        run["properties"] = json!({ "bestCut": format!("{}: {}", cut.change, cut.effect) });
    }
    let mut log = json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0" });
    log["runs"] = Value::Array(vec![run]);
    let mut out = output::stdout();
    serde_json::to_writer_pretty(&mut out, &log)?;
    writeln!(out).and_then(|()| out.flush())
}

fn result(entry: &Entry<'_>, uri: &str) -> Value {
    let finding = entry.finding;
    let role = finding.role.iter().map(|role| json!({ "kind": "role", "name": role }));
    let object = finding.object.iter().map(|object| {
        let place = object.database.as_ref().map(|database| format!("{database}/")).unwrap_or_default();
        json!({ "kind": object.kind.slug(), "name": object.name, "fullyQualifiedName": place + &object.name })
    });
    let fix = entry.fix().map(|fix| format!("Fix: {fix}"));
    let text = entry
        .evidence()
        .into_iter()
        .chain(fix)
        .fold(format!("{}.", finding.message), |text, more| format!("{text} {more}."));
    let accepted = entry.accepted.map(|accepted| json!({ "kind": "external", "justification": accepted.reason }));
    json!({
        "ruleId": finding.rule.id,
        "level": level(finding.severity),
        "message": message(&text),
        "locations": [{
            "physicalLocation": { "artifactLocation": { "uri": uri }, "region": { "startLine": 1 } },
            "logicalLocations": Value::from_iter(role.chain(object)),
        }],
        // GitHub reads only the second.
        "partialFingerprints": { "grantree/v1": entry.id, "primaryLocationLineHash": entry.id },
        "suppressions": Value::from_iter(accepted),
    })
}

fn level(severity: Risk) -> &'static str {
    match severity {
        Risk::High => "error",
        Risk::Medium => "warning",
        Risk::Low => "note",
    }
}

/// In a message, square brackets make a link and braces a placeholder. A name must make neither.
fn message(text: &str) -> Value {
    let escapes = [("\\", "\\\\"), ("[", "\\["), ("]", "\\]"), ("{", "{{"), ("}", "}}")];
    json!({ "text": escapes.into_iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to)) })
}

fn as_uri(name: &str) -> String {
    let encode = |byte: u8| match byte {
        b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'-' | b'.' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(encode).collect()
}
