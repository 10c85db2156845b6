//! Statements and `who`, on the large server with functions and triggers added. It changes that server, so it runs last.

use std::time::Duration;

use anyhow::{Result, ensure};
use fastrand::Rng;
use grantree_app::api::{Ask, AskAbout, ListWho, Range, Reply, SnapshotRef};
use grantree_app::queries;
use grantree_core::change::draft::Draft;

use super::answers::table_named;
use crate::company::{self, TABLES_PER_TENANT};
use crate::lab::{DATABASE, Lab, large_company};
use crate::measure::{self, percentile};
use crate::report::Figure::Megabytes;
use crate::report::Report;
use crate::report::Target::{AtMost, Faster};

const TRIGGERS: usize = 5000;
const STATEMENTS: usize = 2000;
const LISTS: usize = 101;

/// One in ten tables gets a trigger with a function of its own. A tenth of those run as their owner.
fn with_trigger(number: usize) -> String {
    let (tenant, position) = (number * 10 / TABLES_PER_TENANT, number * 10 % TABLES_PER_TENANT);
    let (table, log) = (company::table(tenant, position), company::table(tenant, position + 1));
    let security =
        if number.is_multiple_of(10) { "SECURITY DEFINER SET search_path = pg_catalog, pg_temp" } else { "" };
    format!(
        "CREATE FUNCTION {table}_log() RETURNS trigger LANGUAGE plpgsql {security} AS $$ BEGIN
           IF TG_OP = 'UPDATE' AND NEW IS NOT DISTINCT FROM OLD THEN RETURN NEW; END IF;
           INSERT INTO {log} (id) VALUES (NEW.id); RETURN NEW; END $$;
         CREATE TRIGGER log AFTER INSERT OR UPDATE ON {table} FOR EACH ROW EXECUTE FUNCTION {table}_log()"
    )
}

pub async fn measure(lab: &Lab, report: &mut Report) -> Result<()> {
    let (large, company, random) = (lab.large().await?, large_company(), &mut Rng::with_seed(2));
    company::load(&large.server, DATABASE, &Vec::from_iter((0..TRIGGERS).map(with_trigger))).await?;
    large.server.run(DATABASE, "VACUUM ANALYZE pg_proc, pg_trigger, pg_depend, pg_class").await?;
    let (floor, ours) = (lab.floor(&large.url)?, lab.snapshot_cost(&large.url)?);
    report.beside("`snapshot` with 5,000 functions and triggers", ours.time, floor, AtMost(2.0));
    report.within("`snapshot` with those, peak memory", Megabytes(ours.megabytes), Megabytes(150.0));

    let path = lab.take_snapshot(&large.url)?;
    let evaluator = lab.connections.open_snapshot(SnapshotRef::File { path }).await?.current();
    let (view, now) = (Draft::default().view(&evaluator), jiff::Timestamp::now());
    let requests = Vec::from_iter((0..STATEMENTS).map(|number| {
        let (one, other) = (company.any_table(random), company.any_table(random));
        let text = match number % 3 {
            0 => format!("SELECT a.* FROM {one} a JOIN {other} b USING (id) WHERE a.id = $1 ORDER BY 1"),
            1 => format!("INSERT INTO {one} (id) SELECT id FROM {other} RETURNING id"),
            _ => format!("UPDATE {one} SET id = $1 WHERE id IN (SELECT id FROM {other})"),
        };
        Ask { role: Some(company.any_user(random)), database: None, about: AskAbout::Sql { text } }
    }));
    let times = measure::each(&requests, |request| {
        ensure!(matches!(queries::ask(&view, request, now)?, Reply::Statements(_)), "a statement was not read");
        Ok(())
    })?;
    report.within("A statement, from its text to its answer, p99", percentile(times, 99), Duration::from_millis(5));

    let tables = Vec::from_iter((0..LISTS).map(|_| company.any_table(random)));
    let sql = format!("SELECT rolname FROM pg_roles WHERE has_table_privilege(oid, '{}', 'SELECT')", tables[0]);
    let server = ("the server", lab.psql(&large.url, &sql)?);
    let times = measure::each(tables, |table| {
        let (object, privilege) = (table_named(table), "SELECT".to_owned());
        queries::list_who(&evaluator, ListWho { object, privilege, search: String::new(), range: Range::WHOLE })
    })?;
    report.note("The first `who`, which finds every view, function and path", times[0]);
    report.beside("`who`: every row, with its means", percentile(times, 50), server, Faster(20.0));
    Ok(())
}
