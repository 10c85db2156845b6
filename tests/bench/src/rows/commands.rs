//! The `grantree` program, from its start to its exit.

use std::process::Command;

use anyhow::{Result, ensure};
use grantree_app::api::{Edit, MembershipOptions, PreviewEdits};
use grantree_app::{AccessFilter, AppError};

use crate::lab::{DATABASE, Estate, Lab};
use crate::measure::{self, Cost, percentile};
use crate::report::Figure::{Count, Megabytes};
use crate::report::Report;
use crate::report::Target::{AtMost, Faster};
use crate::{baselines, company};

/// The four privileges that the test server grants. Grantree lists the other kinds too.
const EVERY_PRIVILEGE: &str = "SELECT r.rolname, c.oid::regclass, privilege
    FROM pg_roles r, pg_class c, unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) privilege
    WHERE c.relkind = 'r' AND c.oid >= 16384 AND r.rolname !~ '^pg_' AND has_table_privilege(r.oid, c.oid, privilege)";

pub async fn snapshot(lab: &Lab, report: &mut Report) -> Result<()> {
    let url = &lab.large().await?.url;
    let (floor, ours) = (lab.floor(url)?, lab.snapshot_cost(url)?);
    report.beside("`snapshot`", ours.time, floor, AtMost(1.3));
    report.within("`snapshot`, peak memory", Megabytes(ours.megabytes), Megabytes(150.0));
    let peer = measure::program(Command::new(baselines::pgroles()?).args(["generate", "--database-url", url]))?;
    report.beside("`snapshot`", ours.time, ("`pgroles generate`", peer.time), Faster(8.0));
    Ok(())
}

pub async fn access(lab: &Lab, report: &mut Report) -> Result<()> {
    let usual = lab.usual().await?;
    let mut rows = 0;
    lab.open(usual).await?.each_access::<AppError>(&AccessFilter::default(), |_| {
        rows += 1;
        Ok(())
    })?;
    report.note("`access` for everyone, usual server: rows", Count(rows));
    let server = ("the server", lab.psql(&usual.url, EVERY_PRIVILEGE)?);
    let one = lab.grantree(&["access", &usual.url, "--role", &company::user(0)])?;
    let mut most = 0.0_f64;
    for format in ["table", "csv", "json"] {
        let all = lab.grantree(&["access", &usual.url, "--format", format])?;
        report.beside(&format!("`access` for everyone, as {format}"), all.time, server, Faster(10.0));
        most = most.max(all.megabytes);
    }
    let one = ("for one user", Megabytes(one.megabytes));
    report.beside("`access` for everyone, peak memory", Megabytes(most), one, AtMost(1.25));
    Ok(())
}

pub async fn preview(lab: &Lab, report: &mut Report) -> Result<()> {
    let large = lab.large().await?;
    let floor = lab.floor(&large.url)?;
    report.beside("Open a snapshot and preview `assign`", assign(lab, large).await?.time, floor, AtMost(1.5));

    let (member, role) = lab.widest_change(large).await?;
    let edits = vec![Edit::Assign { member, role, options: MembershipOptions::default(), cascade: false }];
    let (mut times, mut users) = (Vec::new(), 0);
    for _ in 0..5 {
        let session = lab.open(large).await?;
        times.extend(measure::each([edits.clone()], |edits| {
            session.preview_edits(PreviewEdits { edits }).map(|preview| users = preview.gaining.users)
        })?);
    }
    ensure!(users > 0, "the change reaches no one");
    report.beside(&format!("Its plan and impact alone, on {users} users"), percentile(times, 50), floor, AtMost(0.25));
    Ok(())
}

pub async fn review(lab: &Lab, report: &mut Report) -> Result<()> {
    let large = lab.large().await?;
    let floor = lab.floor(&large.url)?;
    report.beside("`check` of a snapshot", lab.grantree(&["check", &large.snapshot])?.time, floor, AtMost(3.0));
    report.beside("`check` of the live server", lab.grantree(&["check", &large.url])?.time, floor, AtMost(3.0));
    report.beside("`diff` of two snapshots", diff(lab, large).await?.time, floor, AtMost(3.0));
    Ok(())
}

pub async fn scale(lab: &Lab, report: &mut Report) -> Result<()> {
    let costs = async |estate: &Estate| -> Result<_> {
        Ok([
            ("`snapshot`", lab.snapshot_cost(&estate.url)?),
            ("`roles`", lab.grantree(&["roles", &estate.snapshot])?),
            ("`access` for one user", lab.grantree(&["access", &estate.snapshot, "--role", &company::user(0)])?),
            ("`assign`", assign(lab, estate).await?),
            ("`check`", lab.grantree(&["check", &estate.snapshot])?),
            ("`diff`", diff(lab, estate).await?),
        ])
    };
    let (usual, large) = (costs(lab.usual().await?).await?, costs(lab.large().await?).await?);
    for ((work, usual), (_, large)) in usual.into_iter().zip(large) {
        report.beside(&format!("Ten times the server: {work}"), large.time, ("usual", usual.time), AtMost(12.0));
        let (large, usual) = (Megabytes(large.megabytes), ("usual", Megabytes(usual.megabytes)));
        report.beside(&format!("Ten times the server: {work}, memory"), large, usual, AtMost(12.0));
    }
    Ok(())
}

async fn assign(lab: &Lab, estate: &Estate) -> Result<Cost> {
    let (group, role) = lab.widest_change(estate).await?;
    lab.grantree(&["assign", &estate.snapshot, &group, &role])
}

/// Against a snapshot in which the biggest group has one more role, a user is new, and a table has another grant.
async fn diff(lab: &Lab, estate: &Estate) -> Result<Cost> {
    let ((group, role), table) = (lab.widest_change(estate).await?, company::table(1, 1));
    let change =
        format!("GRANT {role} TO {group}; CREATE USER newcomer IN ROLE {group}; GRANT TRUNCATE ON {table} TO {group}");
    estate.server.run(DATABASE, &change).await?;
    let later = lab.take_snapshot(&estate.url)?;
    let undo = format!("REVOKE {role} FROM {group}; DROP USER newcomer; REVOKE TRUNCATE ON {table} FROM {group}");
    estate.server.run(DATABASE, &undo).await?;
    lab.grantree(&["diff", &estate.snapshot, &later])
}
