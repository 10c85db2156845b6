//! Servers and links that are extreme in one way each.

use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use anyhow::Result;
use fastrand::Rng;

use crate::company::{self, Company};
use crate::lab::{ADMIN, DATABASE, FLOOR, Lab, usual_company};
use crate::link::Link;
use crate::measure;
use crate::report::Figure::Count;
use crate::report::{Report, Target};

/// No shape may take longer than the slowest command may on the large server.
pub const NO_CLIFF: Target = Target::AtMost(3.0);

const DATABASES: usize = 100;
const PARTITIONS: usize = 50_000;
const PARTITIONS_PER_STAGE: usize = 50;

/// What each shape has to offer for the same commands to run on it.
const PRIZE: &str = "CREATE ROLE spare; CREATE TABLE spare (); GRANT SELECT ON spare TO spare;
    CREATE TABLE prize (id int) PARTITION BY LIST (id); CREATE ROLE top; GRANT SELECT ON prize TO top";

pub async fn yardstick(lab: &Lab) -> Result<(&'static str, Duration)> {
    Ok(("large floor", lab.floor(&lab.large().await?.url)?.1))
}

pub async fn delay(lab: &Lab, report: &mut Report) -> Result<()> {
    let mut round_trips = Vec::new();
    for estate in [lab.usual().await?, lab.large().await?] {
        let link = Link::to(&estate.server, Duration::from_millis(50)).await?;
        let cost = measure::once(&lab.command(&["snapshot", &link.url, "-o", &lab.file("grantree")])?)?;
        round_trips.push((Count(link.counts.round_trips.load(SeqCst)), cost.time, link));
    }
    if let [(usual, ..), (large, time, link)] = &round_trips[..] {
        report.beside("50 ms away: `snapshot`", *time, lab.floor(&link.url)?, Target::AtMost(2.0));
        report.beside("50 ms away: round trips, on all connections", *large, ("usual", *usual), Target::AtMost(1.0));
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
pub async fn ssh(_: &Lab, _: &mut Report) -> Result<()> {
    anyhow::bail!("the SSH server for this row is set up on Linux only")
}

#[cfg(target_os = "linux")]
pub async fn ssh(lab: &Lab, report: &mut Report) -> Result<()> {
    let (large, bastion) = (lab.large().await?, grantree_testbed::Bastion::start().await?);
    let mut through = lab.command(&["snapshot", &large.url, "--ssh", "bastion", "-o", &lab.file("grantree")])?;
    let ours = measure::program(through.env("GRANTREE_SSH", bastion.ssh()))?.time;
    report.beside("`snapshot` through SSH", ours, ("direct", lab.snapshot_cost(&large.url)?.time), Target::AtMost(1.3));
    let mut alone = std::process::Command::new(bastion.ssh());
    alone.args(["-W", &format!("127.0.0.1:{}", large.server.port()), "bastion"]);
    report.note("Of that, `ssh -W` signing in with nothing to carry", measure::program(&alone)?.time);
    Ok(())
}

pub async fn databases(lab: &Lab, report: &mut Report) -> Result<()> {
    let estate = lab.build("100 databases", &[]).await?;
    estate.server.run(DATABASE, "CREATE DATABASE shard0").await?;
    company::load(&estate.server, "shard0", &Company { tenants: 3, teams: 20, users: 200 }.statements()).await?;
    estate.server.run("shard0", "VACUUM ANALYZE").await?;
    for number in 1..DATABASES {
        estate.server.run(DATABASE, &format!("CREATE DATABASE shard{number} TEMPLATE shard0")).await?;
    }
    let script: String = (0..DATABASES).map(|number| format!("\\connect shard{number}\n{FLOOR}")).collect();
    let floor = ("floor of each in turn", lab.psql(&estate.server.url(ADMIN, DATABASE), &script)?);
    report.beside("100 databases: `snapshot`", lab.snapshot_cost(&estate.url)?.time, floor, Target::AtMost(0.8));

    let link = Link::to(&estate.server, Duration::ZERO).await?;
    let snapshot = lab.take_snapshot(&link.url)?;
    report.note("100 databases: most connections at once", Count(link.counts.most_open.load(SeqCst)));
    report.beside("100 databases: `check`", lab.grantree(&["check", &snapshot])?.time, floor, NO_CLIFF);
    Ok(())
}

pub async fn wide(lab: &Lab, report: &mut Report) -> Result<()> {
    let (company, random) = (usual_company(), &mut Rng::with_seed(1));
    let mut sql = Company { users: 0, teams: 500, ..company }.statements();
    sql.push(PRIZE.to_owned());
    sql.extend((0..500).map(|number| format!("GRANT top TO {}", company::team(number))));
    for number in 0..company.users {
        let teams: Vec<String> = random.choose_multiple(0..500, 100).into_iter().map(company::team).collect();
        sql.push(format!("CREATE USER \"{}\" IN ROLE {}", company::user(number), teams.join(", ")));
    }
    exercise(lab, report, "1,000 users with 100 roles each", &sql, &company::user(0)).await
}

pub async fn chain(lab: &Lab, report: &mut Report) -> Result<()> {
    let mut sql = vec![PRIZE.to_owned(), "CREATE ROLE link1 IN ROLE top".to_owned()];
    sql.extend((2..1000).map(|depth| format!("CREATE ROLE link{depth} IN ROLE link{}", depth - 1)));
    sql.push("CREATE USER bottom IN ROLE link999".to_owned());
    exercise(lab, report, "A chain 1,000 deep", &sql, "bottom").await
}

pub async fn diamonds(lab: &Lab, report: &mut Report) -> Result<()> {
    let mut sql = vec![PRIZE.to_owned(), "CREATE ROLE joint0 IN ROLE top".to_owned()];
    sql.extend((1..=30).map(|level| {
        let above = level - 1;
        format!(
            "CREATE ROLE left{level} IN ROLE joint{above}; CREATE ROLE right{level} IN ROLE joint{above};
             CREATE ROLE joint{level} IN ROLE left{level}, right{level}"
        )
    }));
    sql.push("CREATE USER bottom IN ROLE joint30".to_owned());
    exercise(lab, report, "30 stacked diamonds", &sql, "bottom").await
}

/// The server's time to add a partition grows with those that are there. So they are made under small parents, with
/// bounds that suit the real one, and then moved to it in the catalog.
pub async fn partitions(lab: &Lab, report: &mut Report) -> Result<()> {
    let mut sql = vec![PRIZE.to_owned(), "CREATE USER bottom IN ROLE top".to_owned()];
    sql.push("ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO top".to_owned());
    for number in 0..PARTITIONS {
        let stage = number / PARTITIONS_PER_STAGE;
        if number % PARTITIONS_PER_STAGE == 0 {
            sql.push(format!("CREATE TABLE stage{stage} (id int) PARTITION BY LIST (id)"));
        }
        sql.push(format!("CREATE TABLE part{number} PARTITION OF stage{stage} FOR VALUES IN ({number})"));
    }
    sql.push(
        "UPDATE pg_inherits SET inhparent = 'prize'::regclass;
         UPDATE pg_depend SET refobjid = 'prize'::regclass
         WHERE classid = 'pg_class'::regclass AND deptype = 'a' AND objid IN (SELECT inhrelid FROM pg_inherits);
         UPDATE pg_class SET relhassubclass = (relname = 'prize') WHERE relkind = 'p'"
            .to_owned(),
    );
    sql.extend((0..PARTITIONS / PARTITIONS_PER_STAGE).map(|stage| format!("DROP TABLE stage{stage}")));
    exercise(lab, report, "50,000 partitions", &sql, "bottom").await
}

/// Reports the slowest of the commands, each run on the live server.
async fn exercise(lab: &Lab, report: &mut Report, shape: &str, sql: &[String], user: &str) -> Result<()> {
    let (floor, estate) = (yardstick(lab).await?, lab.build(shape, sql).await?);
    let (url, file) = (estate.url.as_str(), lab.file("out"));
    let mut slowest = (Duration::ZERO, "");
    for arguments in [
        &["snapshot", url, "-o", &file][..],
        &["roles", url],
        &["can", url, user, "SELECT", "table", "public.prize"],
        &["can", url, user, "DELETE", "table", "public.prize"],
        &["access", url, "--role", user],
        &["graph", url, "-o", &file],
        &["check", url],
        &["assign", url, "top", "spare"],
    ] {
        let time = measure::once(&lab.command(arguments)?)?.time;
        eprintln!("  {}: {} ms", arguments[0], time.as_millis());
        slowest = slowest.max((time, arguments[0]));
    }
    report.beside(&format!("{shape}: the slowest command, `{}`", slowest.1), slowest.0, floor, NO_CLIFF);
    Ok(())
}
