use super::*;

fn error(text: &str) -> String {
    AccessFile::parse(text).unwrap_err().to_string()
}

#[test]
fn an_error_has_its_line_and_column() {
    for (body, expected) in [
        ("roles:\n  ann:\n    logn: true", "line 4, column 5: `logn` is not a key here; did you mean `login`?"),
        ("roles:\n  ann: {}\n  ann: {}", "line 4, column 3: `ann` is here twice"),
        ("roles:\n  ann:\n    grants:", "line 4, column 5: nothing follows this"),
        ("roles:\n  ann: {in: [a", "line 4, column 1: this is not YAML"),
        ("roles:\n  ann: {login: maybe}", "line 3, column 16: `maybe` will not do here"),
        ("roles:\n  ann: {settings: {app.jwt_secret: x}}", "line 3, column 20: `app.jwt_secret` may hold a secret"),
        ("roles:\n  ann: {password: x}", "line 3, column 9: `password` is not a key here"),
        (
            "rules:\n- {name: a, never: [b], can: SELCT, kind: table, objects: [c.d]}",
            "line 3, column 30: `SELCT` is not a privilege",
        ),
        ("rules:\n- {name: a, never: [b], only: [c]}", "line 3, column 3: this needs exactly one of"),
        ("---\ngrantree: 1", "line 2, column 1: a second document"),
    ] {
        let found = error(&format!("grantree: 1\n{body}\n"));
        assert!(found.starts_with(expected), "{found}");
    }
    assert_eq!(error("# nothing\n"), "line 1, column 1: the file is empty");
    assert!(error("roles: {}").contains("grantree: 1") && error("grantree: 2").contains("version 2"));
}

#[test]
fn a_file_that_would_fill_the_memory_is_refused() {
    let levels: String =
        (1..30).map(|level| format!("a{level}: &a{level} [{}]\n", format!("*a{}, ", level - 1).repeat(9))).collect();
    let long_text = format!("a: &a {}\nb: [{}]", "x".repeat(1 << 20), "*a, ".repeat(1000));
    for text in [format!("a0: &a0 x\n{levels}"), long_text, format!("[{}]", "a,".repeat(3_000_000))] {
        assert!(error(&text).contains("more than 2 million values"));
    }
    assert!(error(&"[".repeat(100)).contains("nested") || error(&"[".repeat(100)).contains("not YAML"));
    assert!(error(&"- ".repeat(100)).contains("nested more than 20 deep"));
}

#[test]
fn any_name_survives_the_trip() {
    let names = [
        "no",
        "null",
        "1.0",
        "~",
        "a: b",
        "- x",
        "#",
        "it's \"q\"",
        " x ",
        "a\nb\u{1b}",
        "*",
        "é\\",
        "<<",
        "\u{FEFF}",
        "[",
        "y",
    ];
    let entry = |name: &str| RoleEntry {
        name: name.into(),
        description: Some(name.to_owned()),
        member_of: vec![MemberOf { role: name.into(), ..MemberOf::default() }],
        ..RoleEntry::default()
    };
    let file = AccessFile { roles: names.map(entry).into(), ..AccessFile::default() };
    assert_eq!(AccessFile::parse(&file.to_yaml()).unwrap(), file);
    let unquoted = AccessFile::parse("grantree: 1\nroles: {no: {in: [null, 1.0]}}").unwrap();
    assert_eq!(unquoted.to_yaml(), "grantree: 1\n\nroles:\n  \"no\": {in: [\"null\", \"1.0\"]}\n");
}

#[test]
fn a_rule_is_added_and_all_else_stays() {
    let rule = AccessFile::parse("grantree: 1\nrules: [{name: Four eyes, not_both: [a, b]}]").unwrap().rules.remove(0);
    let line = "- {name: Four eyes, not_both: [a, b]}\n";
    let start = "# Ours\ngrantree: 1   # version\nroles:\n    ann:   {login: yes}\n";
    assert_eq!(with_rule(start, rule.clone()).unwrap(), format!("{start}\nrules:\n  {line}"));
    let listed = "grantree: 1\nrules:\n- name: Old # kept\n  not_both: [c, d]\n";
    let with_more = format!("{listed}\n# Later\naccepted: []\n");
    assert_eq!(with_rule(&with_more, rule.clone()).unwrap(), format!("{listed}{line}\n# Later\naccepted: []\n"));
    assert_eq!(
        with_rule("grantree: 1\r\nrules: [] # none yet\r\n", rule).unwrap(),
        format!("grantree: 1\nrules:  # none yet\n  {line}").replace('\n', "\r\n")
    );
}

#[test]
fn the_schema_for_editors_has_the_keys_that_are_read() {
    let schema: serde_json::Value =
        serde_json::from_str(include_str!("../../../../docs/access-file.schema.json")).unwrap();
    for (part, keys) in [
        (&schema, read::TOP_KEYS),
        (&schema["definitions"]["role"], read::ROLE_KEYS),
        (&schema["definitions"]["rule"], read::RULE_KEYS),
    ] {
        let listed: std::collections::BTreeSet<&str> =
            part["properties"].as_object().unwrap().keys().map(String::as_str).collect();
        assert_eq!(listed, keys.iter().copied().collect());
    }
}
