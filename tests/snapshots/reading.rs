//! What opens, and what is refused with which words.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use grantree_core::access::Usable;
use grantree_core::catalog::{Grantee, ObjectKind, ObjectName, Password, Privilege, Setting};
use grantree_store::snapshot;

use crate::support::{FORMAT_1, edited, opened};

fn refusal(file: impl AsRef<[u8]>) -> String {
    snapshot::read(file.as_ref()).map(drop).unwrap_err().to_string()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_format_1_file_opens_and_answers_as_its_server_did() {
    let snapshot::Snapshot { provenance, evaluator } = snapshot::read(FORMAT_1.as_bytes()).unwrap();
    assert_eq!(provenance.taken_at.unwrap().to_string(), "2026-12-21T16:00:00Z");
    let catalog = evaluator.catalog();
    let can = |role: &str, privilege, kind, name: &str| {
        let target = evaluator.find(&ObjectName { database: None, kind, name: name.into() }).unwrap();
        let identity = evaluator.identity(Grantee::Role(evaluator.role_named(role).unwrap()));
        let verdict = evaluator.verdict(&identity, privilege, target);
        (verdict.holds, verdict.usable())
    };
    assert_eq!(can("ann", Privilege::SELECT, ObjectKind::View, "app.big"), (true, Usable::Yes));
    assert_eq!(can("ann", Privilege::SELECT, ObjectKind::Table, "hr.people"), (true, Usable::No));
    assert_eq!(can("ann", Privilege::INSERT, ObjectKind::Table, "app.orders"), (true, Usable::No));
    assert_eq!(can("ann", Privilege::UPDATE, ObjectKind::Column, r#"app."Mixed Case".pay"#), (true, Usable::Yes));
    assert_eq!(can("bo", Privilege::SELECT, ObjectKind::Table, "app.orders"), (false, Usable::No));
    assert!(can("größe", Privilege::SELECT, ObjectKind::Table, "app.orders").0);
    assert_eq!(can("PUBLIC", Privilege::SELECT, ObjectKind::Table, "hr.people"), (true, Usable::Yes));
    assert_eq!(can("ann", Privilege::EXECUTE, ObjectKind::Function, "pg_read_file(text)"), (true, Usable::Yes));

    let role = |name| catalog.role(evaluator.role_named(name).unwrap());
    assert_eq!((role("bo").password, role("ann").connection_limit), (Some(Password::Md5), Some(3)));
    assert_eq!(role("team").description(), "Café \"Ωmega\" 名前");
    assert!(role("ann").settings.iter().any(|setting| setting.value == Setting::LEFT_OUT));
    assert!(catalog.unread_reason(evaluator.database_named("closed").unwrap()).is_some());
    assert_eq!((catalog.defaults.len(), catalog.unlisted.len()), (2, 2));
    let mut kinds = evaluator.rules().kinds.iter().map(|rule| rule.kind).filter(|&kind| kind != ObjectKind::Column);
    assert!(kinds.all(|kind| catalog.objects.iter().any(|object| object.kind == kind)));
}

#[test]
fn a_file_that_passed_through_other_programs_is_the_same() {
    let windows = format!("\u{FEFF}{}", FORMAT_1.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let mut value: serde_json::Value = serde_json::from_str(FORMAT_1).unwrap();
    value.sort_all_objects();
    value["added_later"] = serde_json::json!({ "any": [1] });
    value["roles"][0]["added_later"] = true.into();
    let (first, second) = FORMAT_1.as_bytes().split_at(1000);
    let expected = opened(FORMAT_1);
    for (how, file) in [
        ("a byte order mark and CRLF", windows.clone().into_bytes()),
        ("UTF-16", utf16(&windows, u16::to_le_bytes)),
        ("big-endian UTF-16", utf16(&windows, u16::to_be_bytes)),
        ("unmarked UTF-16", utf16(FORMAT_1, u16::to_le_bytes)),
        ("sorted, indented and with later fields", serde_json::to_vec_pretty(&value).unwrap()),
        ("gzipped UTF-16", gzipped(&utf16(&windows, u16::to_le_bytes))),
        ("gzipped in two parts", [gzipped(first), gzipped(second)].concat()),
    ] {
        assert!(opened(file).catalog() == expected.catalog(), "{how}");
    }
}

#[test]
fn a_cut_file_is_called_that_wherever_it_was_cut() {
    for file in [FORMAT_1.trim_end().as_bytes(), &gzipped(FORMAT_1.as_bytes())] {
        let within_a_character = file.iter().position(|&byte| byte == 0xC3).map(|at| at + 1);
        for length in (2..file.len()).step_by(211).chain([file.len() - 1]).chain(within_a_character) {
            assert_eq!(refusal(&file[..length]), "is cut short", "at {length}");
        }
    }
}

#[test]
fn other_files_are_told_apart() {
    let mut flipped = gzipped(FORMAT_1.as_bytes());
    let checksum = flipped.len() - 6;
    flipped[checksum] ^= 1;
    let latin_1: Vec<u8> = FORMAT_1.chars().map(|character| u8::try_from(character).unwrap_or(b'?')).collect();
    let later = br#"{"version": 3, "roles": {}, "format": "grantree-snapshot"}"#;
    let cases: [(&[u8], &str); 12] = [
        (b"", "is empty"),
        (b"\xEF\xBB\xBF\r\n", "is empty"),
        (b"role,database\n", "is not a Grantree snapshot: it is not a JSON object"),
        (b"\x89PNG\r\n", "is not a Grantree snapshot: it is not a JSON object"),
        (b"PK\x03\x04\xFF", "is not a Grantree snapshot: it is a zip archive"),
        (b"version https://git-lfs.github.com/spec/v1", "is not a Grantree snapshot: it is a Git LFS pointer"),
        (br#"{"version": 4, "resources": []}"#, "is not a Grantree snapshot: it is JSON of another kind"),
        (b"{\\rtf1 x}", "is not a Grantree snapshot: it is not valid JSON"),
        (later, "is in format 3, and this version of Grantree reads up to format 2"),
        (&flipped, "is damaged: it cannot be decompressed"),
        (&latin_1, "is damaged: line "),
        (&[FORMAT_1, FORMAT_1].concat().into_bytes(), "is damaged: trailing characters"),
    ];
    for (file, expected) in cases {
        assert!(refusal(file).starts_with(expected), "{} is not {expected}", refusal(file));
    }
}

#[test]
fn what_no_server_could_hold_is_refused_by_name() {
    let team = r#"{"member":"team","role":"reader""#;
    let orders = r#""name":"orders","owner":"own""#;
    let parent = r#""parent_table":{"kind":"table","name":"events""#;
    let cases = [
        (team, r#"{"member":"team","role":"ann""#, "is, through other roles, a member of itself"),
        (team, r#"{"member":"team","role":"team""#, "role `team` is, through other roles, a member of itself"),
        (team, r#"{"member":"team","role":"gone""#, "`team` in `gone`, it refers to role `gone`, which it does not"),
        (orders, r#""name":"orders","owner":"x""#, "at table `orders` in `app` in `shop`, it refers to role `x`"),
        (orders, r#""name":"orders","owner":7"#, "invalid type: integer `7`, expected a string at line"),
        (orders, r#""name":"events","owner":"own""#, "it holds table `events` twice"),
        (orders, r#""name":"other","owner":"own""#, "it refers to table `orders`, which it does not hold"),
        (r#"{"name":"bo""#, r#"{"name":"ann""#, "it holds role `ann` twice"),
        (r#"{"name":"bo""#, r#"{"name":"public""#, "no role can be named `public`"),
        (parent, r#""parent_table":{"kind":"table","name":"events_1""#, "`events_1` in `app` in `shop` is a child of"),
        (r#""kind":"type","name":"span","schema""#, r#""kind":"type","name":"span_multirange","schema""#, "follows"),
        (r#""base_column":0"#, r#""base_column":9"#, "it refers to column 9 of a relation that has 3"),
        (r#""column":"pay""#, r#""column":"tax""#, "it refers to column `tax`"),
        (r#""kind":"schema","name":"app""#, r#""kind":"schema","name":"other""#, "it does not follow its schema"),
        (r#""memberships":"#, r#""members":"#, "missing field `memberships`"),
        ("{", "warning: from standard error\n{", "other text comes before its opening `{`"),
        (team, "<<<<<<< HEAD\n{", "it holds an unresolved merge conflict"),
        (r#""version":1"#, r#""version":"1""#, "its `version` is not that of any format"),
        (r#""kind":"view""#, r#""kind":"cube""#, "has the kind of object `cube`, which this version of Grantree"),
        (r#""postgresql""#, r#""other""#, "has the engine `other`"),
        (r#""TRUNCATE""#, r#""VACUUM""#, "has the privilege `VACUUM`"),
        (r#""BYPASSRLS""#, r#""BYPASS""#, "has the role attribute `BYPASS`"),
    ];
    for (from, to, expected) in cases {
        let refusal = refusal(edited(from, to));
        assert!(refusal.contains(expected), "`{to}` gave: {refusal}");
    }
}

#[test]
fn limits_are_met_without_reading_on() {
    let deep = edited(r#""taken":"#, &format!(r#""x":{},"taken":"#, "[".repeat(100_000)));
    assert_eq!(refusal(deep), "is past the limit for a snapshot: nested more than 100 deep");

    let endless = snapshot::read(FORMAT_1.as_bytes().chain(std::io::repeat(b' '))).map(drop).unwrap_err();
    let too_long = "is past the limit for a snapshot: more than 256 MiB of text";
    assert_eq!(endless.to_string(), too_long);
    assert_eq!(refusal(gzipped(&[0; 1 << 20]).repeat(10_000)), too_long);
}
