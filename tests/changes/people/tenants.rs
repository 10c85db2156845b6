//! The roles of tenants and the policy templates, judged by the rows that the server hands out.

use grantree_app::ErrorCode;
use grantree_app::api::{Edit, Level, ListTenants, Recipe, Template, TenantSet};
use jiff::civil::{Time, Weekday};
use jiff::{SignedDuration, Timestamp};

use super::support::ALL;
use crate::desk::{BOTH_ENDS, Desk, statements};
use crate::edits::object;

fn set(pattern: &str, database: Option<&str>) -> TenantSet {
    let levels = vec![Level::Read, Level::ReadWrite];
    TenantSet { pattern: pattern.into(), database: database.map(Into::into), levels, future: true }
}

/// `role -missing +extra`, for those that have drifted.
fn drifted(desk: &Desk, set: &TenantSet) -> Vec<String> {
    let rows = desk.session.list_tenants(ListTenants { set: set.clone(), range: ALL }).unwrap().rows;
    let cells = rows.into_iter().flat_map(|row| row.cells).filter(|cell| !cell.exists || cell.missing + cell.extra > 0);
    cells.map(|cell| format!("{} -{} +{}", cell.role, cell.missing, cell.extra)).collect()
}

fn crossers(desk: &Desk, set: &TenantSet) -> Vec<String> {
    let rows = desk.session.list_crossers(ListTenants { set: set.clone(), range: ALL }).unwrap().rows;
    rows.into_iter().map(|row| row.name).collect()
}

#[tokio::test]
async fn one_tenants_role_cannot_read_anothers_schema_or_database() {
    let contents = |schema: &str| {
        format!(
            "CREATE SCHEMA {schema} AUTHORIZATION own; SET ROLE own;
                 CREATE TABLE {schema}.orders (id serial); INSERT INTO {schema}.orders DEFAULT VALUES; RESET ROLE;\n"
        )
    };
    let databases =
        ["d_one", "d_two"].map(|name| format!("CREATE DATABASE {name};\n\\connect {name}\n{}", contents("app")));
    let script = [contents("t_acme"), contents("t_globex"), databases.concat()].concat();
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", &script).await;
        let (schemas, databases) = (set("t_*", Some("postgres")), set("d_one, d_t??", None));
        let stamp = |set: &TenantSet| Recipe::Stamp { set: set.clone(), only: None };
        for set in [&schemas, &databases] {
            assert_eq!(drifted(&desk, set).len(), 4);
            desk.cook(stamp(set)).await;
            assert_eq!((drifted(&desk, set), desk.draft(stamp(set)).await.unwrap().0), (vec![], vec![]));
        }
        let pairs = [("ann", "t_acme_read"), ("ann", "d_one_read"), ("bo", "t_globex_write"), ("bo", "d_two_write")];
        desk.change(pairs.map(|(member, role)| Edit::assign(member, role))).await;
        desk.meddle("SET ROLE own; CREATE TABLE t_acme.later AS SELECT 1 AS id").await;
        for (database, table, reader) in [
            ("postgres", "t_acme.orders", "ann"),
            ("postgres", "t_acme.later", "ann"),
            ("postgres", "t_globex.orders", "bo"),
            ("d_one", "app.orders", "ann"),
            ("d_two", "app.orders", "bo"),
        ] {
            for user in ["ann", "bo"] {
                let read = desk.ask_in(database, user, &format!("SELECT id FROM {table}")).await;
                assert!(if user == reader { read == "1" } else { read.starts_with("42501") }, "{user} {table}: {read}");
                let written = desk.ask_in(database, user, &format!("BEGIN; INSERT INTO {table} DEFAULT VALUES")).await;
                assert_eq!(written.is_empty(), user == "bo" && reader == "bo", "{user} {table}: {written}");
            }
        }
        assert_eq!([crossers(&desk, &schemas), crossers(&desk, &databases)], [["postgres"]; 2]);

        desk.meddle(
            "REVOKE DELETE ON t_globex.orders FROM t_globex_write;
             GRANT USAGE ON SCHEMA t_globex TO t_acme_read; GRANT SELECT (id) ON t_globex.orders TO t_acme_read",
        )
        .await;
        assert_eq!(drifted(&desk, &schemas), ["t_acme_read -0 +2", "t_globex_write -1 +0"]);
        assert_eq!(crossers(&desk, &schemas), ["ann", "postgres"]);
        let again = desk.cook(stamp(&schemas)).await;
        assert_eq!(statements(&again), ["GRANT DELETE ON TABLE t_globex.orders TO t_globex_write;"]);

        let inherit = if major < 16 { "; ALTER ROLE t_acme_read NOINHERIT" } else { " WITH INHERIT FALSE" };
        desk.meddle(&format!(
            "GRANT t_globex_write TO t_acme_read{inherit}; ALTER ROLE t_globex_read BYPASSRLS;
             GRANT SELECT ON t_acme.orders TO t_acme_write WITH GRANT OPTION;
             ALTER DEFAULT PRIVILEGES FOR ROLE own IN SCHEMA t_acme GRANT SELECT ON TABLES TO t_globex_write"
        ))
        .await;
        let expected = ["t_acme_read -0 +3", "t_acme_write -0 +1", "t_globex_read -0 +1", "t_globex_write -0 +1"];
        assert_eq!(drifted(&desk, &schemas), expected);
        assert_eq!(desk.ask("ann", "SET ROLE t_globex_write").await, "");
        desk.cook(Recipe::RepairTenants { set: schemas.clone(), only: None }).await;
        assert_eq!((drifted(&desk, &schemas), crossers(&desk, &schemas)), (vec![], vec!["postgres".to_owned()]));
        desk.assert_denied("ann", "SET ROLE t_globex_write").await;
        desk.assert_denied("ann", "SELECT id FROM t_globex.orders").await;
        assert_eq!(desk.ask("ann", "SELECT id FROM t_acme.orders").await, "1");
        desk.run("SET ROLE own; CREATE TABLE t_acme.last ()").await;
        let is_left = "has_table_privilege('bo', 't_acme.last', 'SELECT')
                       OR has_table_privilege('t_acme_write', 't_acme.orders', 'SELECT WITH GRANT OPTION')
                       OR (SELECT rolbypassrls FROM pg_roles WHERE rolname = 't_globex_read')";
        assert_eq!(desk.text(is_left).await, "f");
        assert_eq!(desk.draft(stamp(&set("[", None))).await.unwrap_err().code, ErrorCode::InvalidInput);
    }
}

#[tokio::test]
async fn the_policy_templates_let_through_just_their_rows() {
    let script = r#"
        CREATE ROLE acme_read; CREATE ROLE acme_eu_read; CREATE ROLE globex_write; CREATE ROLE "7_read";
        GRANT acme_read, globex_write, team TO ann; GRANT acme_eu_read, "7_read" TO bo;
        CREATE TABLE s.tenant ("Odd ""one""" varchar COLLATE "POSIX"); CREATE TABLE s.number (r int);
        CREATE TABLE s.own ("user" text COLLATE "POSIX"); CREATE TABLE s.department (rolname text COLLATE "POSIX");
        INSERT INTO s.tenant VALUES ('acme'), ('acme_eu'), ('globex'), (NULL); INSERT INTO s.number VALUES (7), (8);
        INSERT INTO s.own VALUES ('ann'), ('bo'), ('team'); INSERT INTO s.department VALUES ('team'), ('own');
        INSERT INTO s.t VALUES (1); GRANT ALL ON ALL TABLES IN SCHEMA s TO ann, bo;
    "#;
    for major in BOTH_ENDS {
        let desk = Desk::new(major, "postgres", script).await;
        let policy = |table: &str, template| Recipe::Policy {
            table: object(&format!("table s.{table}")),
            template,
            roles: vec![None],
        };
        for (table, template, seen) in [
            ("tenant", Template::Tenant { column: "Odd \"one\"".into() }, ["acme,globex", "acme_eu"]),
            ("number", Template::Tenant { column: "r".into() }, ["", "7"]),
            ("own", Template::Own { column: "user".into() }, ["ann", "bo"]),
            ("department", Template::Department { column: "rolname".into() }, ["team", ""]),
        ] {
            desk.cook(policy(table, template)).await;
            let all = format!("SELECT * FROM s.{table} ORDER BY 1");
            assert_eq!([desk.ask("ann", &all).await, desk.ask("bo", &all).await], seen, "{table}");
        }
        assert_eq!(desk.ask("ann", "INSERT INTO s.tenant VALUES ('globex')").await, "");
        assert_eq!(desk.ask("ann", "DELETE FROM s.tenant RETURNING *").await, "globex,globex");
        desk.assert_denied("ann", "INSERT INTO s.tenant VALUES ('acme')").await;
        desk.assert_denied("ann", "UPDATE s.own SET \"user\" = 'bo'").await;

        // Spans around the present, in zones that put it on different days. The long ones mostly pass midnight.
        let zone = if major < 16 { "Pacific/Kiritimati" } else { "Pacific/Pago_Pago" };
        for (from, to) in [(-1, 1), (-22, 1), (1, 23)] {
            let now = Timestamp::now().in_tz(zone).unwrap();
            let [start, end] = [from, to].map(|hours| &now + SignedDuration::from_hours(hours));
            let clock = |time: Time| time.strftime("%H:%M").to_string();
            let template = Template::Hours { zone: zone.into(), from: clock(start.time()), to: clock(end.time()) };
            desk.cook(policy("t", template)).await;
            let is_open = from < 0 && ![Weekday::Saturday, Weekday::Sunday].contains(&start.weekday());
            assert_eq!(desk.ask("ann", "SELECT id FROM s.t").await, if is_open { "1" } else { "" }, "{start} {end}");
        }
        let hours =
            |zone: &str, from: &str| Template::Hours { zone: zone.into(), from: from.into(), to: "17:00".into() };
        for bad in [
            hours("Mars/Base", "09:00"),
            hours("UTC", "nine"),
            hours("UTC", "17:00"),
            Template::Own { column: "x".into() },
        ] {
            assert_eq!(desk.draft(policy("t", bad)).await.unwrap_err().code, ErrorCode::InvalidInput);
        }
    }
}
