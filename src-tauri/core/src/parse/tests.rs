use super::*;

fn spans(text: &str) -> Vec<&str> {
    Script::parse(text).unwrap().statements.iter().map(|statement| &text[statement.span.clone()]).collect()
}

#[test]
fn a_syntax_error_is_placed_at_its_word() {
    for (text, from) in [
        ("SELECT 'é';\nSELECT * FORM t", "FORM t"),
        ("UPDATE t SET a = WHERE a = 1; SELECT 1 WHERE true", "WHERE a = 1; SELECT 1 WHERE true"),
        ("SELECT 'open", "'open"),
        ("SELECT 1\0", "\0"),
    ] {
        let Err(ParseError::Syntax { at, .. }) = Script::parse(text) else { panic!("{text}") };
        assert_eq!(&text[at..], from);
    }
}

#[test]
fn text_past_a_limit_is_refused() {
    let nested = |open: &str, depth| format!("SELECT {}1{}", open.repeat(depth), ")".repeat(depth));
    assert_eq!(Script::parse(&" ".repeat(LONGEST_TEXT + 1)).unwrap_err(), ParseError::TooLong);
    assert_eq!(Script::parse("-- nothing\n;").unwrap_err(), ParseError::Empty);
    assert!(Script::parse(&nested("(SELECT ", DEEPEST_QUERY - 2)).is_ok());
    assert_eq!(Script::parse(&nested("(SELECT ", DEEPEST_QUERY + 1)).unwrap_err(), ParseError::TooDeep);
    for text in [nested("(SELECT ", 100_000), nested("abs(", 200_000), format!("SELECT 1{}", "+1".repeat(400_000))] {
        assert!(Script::parse(&text).is_err(), "{}", &text[..30]);
    }
}

#[test]
fn a_file_is_split_as_psql_would_split_it() {
    let text = "\\set ON_ERROR_STOP on\r\n/* one; */ SELECT ';';\r\nCOPY t FROM stdin;\r\nit's; data\r\n\\.\r\nTABLE u";
    assert_eq!(spans(text), ["SELECT ';'", "COPY t FROM stdin", "TABLE u"]);
}

#[test]
fn drivers_placeholders_are_taken_for_parameters() {
    for value in ["$1", "?", "%s", "%(name)s", ":name"] {
        assert_eq!(spans(&format!("DELETE FROM t WHERE a = {value} AND b::text = 'x'")).len(), 1, "{value}");
    }
}

#[test]
fn a_script_keeps_none_of_its_constants() {
    let text = "INSERT INTO t VALUES ('hunter2'); ALTER ROLE a PASSWORD 'hunter2';
        CREATE FUNCTION f() RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN 'hunter2'; END $$";
    assert!(!format!("{:?}", Script::parse(text).unwrap()).contains("hunter2"));
}
