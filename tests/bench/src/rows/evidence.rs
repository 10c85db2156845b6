//! Replaying recorded statements in a review, and reading a large log.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::process::Command;

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::company::{self, TABLES_PER_TENANT};
use crate::lab::{DATABASE, Lab, usual_company};
use crate::measure;
use crate::report::Figure::Megabytes;
use crate::report::Report;
use crate::report::Target::{AtMost, Faster};

/// A few are refused, which leaves 5,000.
const STATEMENTS: usize = 5110;
const LOG_BYTES: usize = 1_000_000_000;
/// pgBadger is given this fraction of the log, and its time is multiplied.
const PGBADGER_SHARE: usize = 20;

fn statement(number: usize, random: &mut Rng) -> String {
    let (tenant, position) = (number / TABLES_PER_TENANT, number % TABLES_PER_TENANT);
    let (table, id) = (company::table(tenant, position), random.u32(..1_000_000));
    match number % 3 {
        0 => {
            format!("SELECT id, owner_id FROM {table} WHERE id = {id} AND amount::text <> 'x{id}' ORDER BY 1 LIMIT 10")
        }
        1 => format!("INSERT INTO {table} (id, owner_id, amount) VALUES ({id}, 7, {})", random.u16(..)),
        _ => format!("UPDATE {table} SET amount = {id} WHERE id = {}", random.u16(..)),
    }
}

pub async fn replay(lab: &Lab, report: &mut Report) -> Result<()> {
    let (large, random) = (lab.large().await?, &mut Rng::with_seed(16));
    let arguments = ["unassign", &large.url, "tenant0003_write", "tenant0003_read"];
    let without = lab.grantree(&arguments)?.time;
    let counting = "SET pg_stat_statements.track = 'all'; SET pg_stat_statements.track_utility = off";
    let mut sql = vec![format!("CREATE EXTENSION pg_stat_statements; {counting}")];
    // Inside a block, so that a table which the role may not read does not end the run.
    sql.extend((0..STATEMENTS).map(|number| {
        let role = format!("{}_write", company::tenant(number / TABLES_PER_TENANT));
        let work = statement(number, random).replace('\'', "''");
        format!("SET ROLE {role}; DO 'BEGIN EXECUTE $sql${work}$sql$; EXCEPTION WHEN insufficient_privilege THEN END'")
    }));
    company::load(&large.server, DATABASE, &sql).await?;
    let said = lab.command(&arguments)?.output()?.stderr;
    ensure!(String::from_utf8_lossy(&said).contains("will fail"), "nothing was replayed");
    let added = lab.grantree(&arguments)?.time.saturating_sub(without);
    report.beside("What replaying 5,000 statements adds to a review", added, lab.floor(&large.url)?, AtMost(1.0));
    large.server.run(DATABASE, "SELECT pg_stat_statements_reset(); DROP EXTENSION pg_stat_statements").await
}

fn write_log(path: &str, bytes: usize) -> Result<()> {
    let (mut file, mut written, random) = (BufWriter::new(File::create(path)?), 0, &mut Rng::with_seed(16));
    for number in 0.. {
        let time =
            jiff::Timestamp::from_millisecond(1_900_000_000_000 + number * 10)?.strftime("%Y-%m-%d %H:%M:%S%.3f");
        // Each of 50 users has its own hundred statements.
        let user = random.usize(..usual_company().tenants);
        let sql = statement(user * TABLES_PER_TENANT + random.usize(..TABLES_PER_TENANT), random);
        let line = format!("{time} UTC [{}] {}@postgres LOG:  statement: {sql}\n", 1000 + user, company::user(user));
        file.write_all(line.as_bytes())?;
        written += line.len();
        if written >= bytes {
            break;
        }
    }
    Ok(file.flush()?)
}

pub async fn logs(lab: &Lab, report: &mut Report) -> Result<()> {
    let (usual, whole, part) = (lab.usual().await?, lab.file("log"), lab.file("log"));
    write_log(&whole, LOG_BYTES)?;
    write_log(&part, LOG_BYTES / PGBADGER_SHARE)?;
    let ours = lab.grantree(&["logins", &usual.snapshot, "--log", &whole])?;
    let mut pgbadger = Command::new("pgbadger");
    pgbadger.args(["-q", "-j", "2", "-f", "stderr", "-p", "%m [%p] %u@%d ", "-o", &lab.file("txt"), &part]);
    let theirs = measure::once(&pgbadger)?.time * PGBADGER_SHARE as u32;
    report.beside("A log of 1 GB", ours.time, ("pgBadger, from a twentieth", theirs), Faster(20.0));
    report.within("A log of 1 GB, peak memory", Megabytes(ours.megabytes), Megabytes(150.0));
    Ok(std::fs::remove_file(whole)?)
}
