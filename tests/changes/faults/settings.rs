//! A role's own settings change how the server prints a policy, and how it reads one back.

use std::io::Write;
use std::process::{Command, Stdio};

use grantree_app::api::{Edit, Subject};

use crate::desk::*;
use crate::edits::*;

const POLICY: &str = r#"
    CREATE TABLE s.u (i interval, b bytea, d date, t timestamptz, f float8, m money, n text, a text[]);
    CREATE POLICY p ON s.u USING (
        i > '-1 day -2 hours' AND b <> '\x00ff5c' AND d > '2020-01-02' AND t > '2020-01-02 03:04Z'
        AND f > '0.30000000000000004' AND m > '12.34' AND n <> 'a\b' AND a <> '{NULL,x}'
    );
    CREATE ROLE odd LOGIN SUPERUSER PASSWORD;
    ALTER ROLE odd SET IntervalStyle = sql_standard; ALTER ROLE odd SET bytea_output = escape;
    ALTER ROLE odd SET DateStyle = 'SQL, DMY'; ALTER ROLE odd SET TimeZone = 'Asia/Tokyo';
    ALTER ROLE odd SET extra_float_digits = -3; ALTER ROLE odd SET quote_all_identifiers = on;
    ALTER ROLE odd SET standard_conforming_strings = off; ALTER ROLE odd SET array_nulls = off;
"#;

#[tokio::test]
async fn a_policy_reads_and_is_restored_the_same_whatever_the_roles_settings() {
    for major in BOTH_ENDS {
        let plain = Desk::new(major, "postgres", POLICY).await;
        let odd = plain.as_user("odd").await;
        assert!(odd.session.current().catalog().objects == plain.session.current().catalog().objects, "on {major}");
        let text = "SELECT pg_get_expr(polqual, polrelid) FROM pg_policy";
        let (original, dropping) =
            (plain.text(text).await, [Edit::DropPolicy { table: object("table s.u"), name: "p".into() }]);

        for (first, second) in [(&odd, &plain), (&plain, &odd)] {
            first.session.refresh().await.unwrap();
            let entry = first.change(dropping.clone()).await;
            second.session.refresh().await.unwrap();
            second.undo(entry).await;
            assert_eq!(plain.text(text).await, original);
        }

        let entry = odd.change(dropping).await;
        let script = odd.open_review(Subject::Undo { entry }).await.script;
        let mut psql = Command::new(plain.server.program("psql"));
        psql.args(["-Xq", "-v", "ON_ERROR_STOP=1", &plain.server.url("odd", "postgres")]);
        let mut psql = psql.stdin(Stdio::piped()).spawn().unwrap();
        psql.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
        assert!(psql.wait().unwrap().success(), "{script}");
        assert_eq!(plain.text(text).await, original, "{script}");
    }
}
