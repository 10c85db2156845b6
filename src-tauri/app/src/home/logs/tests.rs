use grantree_core::evidence::{Covers, What};

use super::*;

fn read(prefix: Option<&str>, bytes: &[u8]) -> Log {
    LogReader::new(Prefixes::new(prefix, None).unwrap(), None).read("x.log", bytes).unwrap()
}

fn lines(log: &Log) -> Vec<String> {
    let line = |(one, times): &(Sighting, Stretch)| {
        let what = if let What::Statement(text) = &one.what { text.clone() } else { format!("{:?}", one.what) };
        format!("{}@{} {}: {what}", one.role, one.database, times.count)
    };
    let mut lines: Vec<String> = log.seen.iter().map(line).collect();
    lines.sort();
    lines
}

#[test]
fn each_usual_prefix_and_a_given_one_name_the_user_and_the_time() {
    for (given, prefix) in [
        (None, "2031-05-06 07:08:09.000 UTC [7] a@b.test@shop "),
        (None, "2031-05-06 07:08:09 UTC:2001:db8::1(5432):a@b.test@shop:[7]:"),
        (None, "2031-05-06 09:08:09 CEST [7]: [1-1] user=a@b.test,db=shop,app=a, b,client=[local] "),
        (None, "2031-05-06 12:38:09.000 +0530 [7]: [1-1] db=shop,user=a@b.test "),
        (None, "10.0.0.1 2031-05-06 03:08:09.000 EDT [7] a@b.test@shop "),
        (Some("%n|%-12u|%6d|%%"), "1935817689.000|a@b.test    |  shop|% "),
    ] {
        let log = read(given, format!("{prefix}LOG:  statement: SELECT 'x:  y'\n").as_bytes());
        assert_eq!(lines(&log), ["a@b.test@shop 1: SELECT $1"], "{prefix}");
        assert_eq!(log.period.unwrap().from, 1_935_817_689_000, "{prefix}");
    }
}

#[test]
fn a_session_is_followed_through_its_settings_and_its_errors() {
    let entries = [
        "LOG:  connection authorized: user=ann database=shop application_name=psql",
        "LOG:  statement: SET ROLE boss",
        "ERROR:  permission denied to set role \"boss\"",
        "STATEMENT:  SET ROLE boss",
        "LOG:  statement: SET search_path = 'a'",
        "LOG:  duration: 0.1 ms  parse S1: TABLE t",
        "LOG:  00000: execute S1: TABLE\n\tt",
        "LOG:  statement: SET search_path = 'b'",
        "LOG:  statement: DISCARD ALL",
        "LOG:  statement: SELECT \"hush\"",
        "ERROR:  column \"hush\" does not exist at character 8",
        "STATEMENT:  SELECT \"hush\"",
        "LOG:  AUDIT: SESSION,1,1,READ,SELECT,TABLE,public.t,\"SELECT 1, 2 FROM t, u\",<not logged>",
        "LOG:  AUDIT: SESSION,1,1,READ,SELECT,TABLE,public.u,\"SELECT 1, 2 FROM t, u\",<not logged>",
    ];
    let text: String = entries.iter().map(|entry| format!("2031-05-06 07:08:09.000 UTC [7] {entry}\r\n")).collect();
    let utf16: Vec<u8> = "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        assert_eq!(
            lines(&read(None, bytes)),
            [
                r#"ann@shop 1: Refusal("permission denied to set role \"boss\"", Some("SET ROLE boss"))"#,
                "ann@shop 1: SELECT $1, $2 FROM t, u",
                "ann@shop 1: SET search_path = 'a'",
                "ann@shop 1: SET search_path = 'a'; SET search_path = 'b'",
                "ann@shop 1: SET search_path = 'a'; TABLE t",
                "ann@shop 1: SET search_path = 'b'; DISCARD ALL",
                "ann@shop 1: SignIn",
            ]
        );
    }
}

#[test]
fn bad_lines_are_counted_and_the_rest_is_read() {
    let line = |statement: &[u8]| [b"2031-05-06 07:08:09.000 UTC [7] ann@shop LOG:  statement: ", statement].concat();
    let long = [b"SELECT '", &[b'x'; 1 << 20][..], b"'\n"].concat();
    let bytes = [
        line(b"SELECT '\xE9'\n"),
        line(&long),
        b"cp: no such file\n".into(),
        line(b"DELETE FROM t\n"),
        line(b"TABLE u"),
    ];
    let log = read(None, &bytes.concat());
    assert_eq!(lines(&log), ["ann@shop 1: DELETE FROM t"]);
    let Period { covers, gaps, .. } = log.period.unwrap();
    assert_eq!(gaps[0], "4 lines of `x.log` had to be skipped: 1 cut off, 1 over 1 MB, 1 not UTF-8, 1 not understood");
    assert!(covers == Covers::SomeStatements && gaps[1].contains("log_statement = mod"));
}

#[test]
fn no_damage_to_a_log_panics_or_keeps_a_constant() {
    let whole = "2031-05-06 07:08:09.000 UTC [7] ann@shop LOG:  statement: SELECT /* c */ \"é\" FROM t WHERE a = 'x'\n\
        2031-05-06 07:08:09.000 UTC,\"ann\",\"shop\",7,\"h\",a.b,1,\"\",,,0,LOG,00000,\"statement: TABLE\n t\",,,,,,,,,\"\"\n\
        {\"timestamp\":\"2031-05-06 07:08:09.000 UTC\",\"user\":\"ann\",\"error_severity\":\"LOG\",\"message\":\"statement: TABLE u\"}\n";
    assert_eq!(read(None, whole.as_bytes()).seen.len(), 3);
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..1500 {
        let mut bytes = whole.as_bytes().to_vec();
        for _ in 0..3 {
            let at = random.usize(..bytes.len());
            bytes[at] = random.choice(b"\n\t\"',:{$*/- 9\xC3\0".iter().copied()).unwrap();
        }
        let log = LogReader::new(Prefixes::new(None, None).unwrap(), None).read("x.log", &bytes[..]);
        assert!(log.iter().flat_map(lines).all(|line| !line.contains("'x'")));
    }
}
