//! Work whose cost could grow faster than its input.

use std::time::Duration;

use anyhow::Result;
use grantree_testbed::{PASSWORD, Server};

use super::shapes::yardstick;
use crate::company::{self, Company};
use crate::lab::{DATABASE, Lab};
use crate::measure;
use crate::report::Figure::Megabytes;
use crate::report::Report;
use crate::report::Target::{self, AtMost};

const TENFOLD: Target = AtMost(12.0);

pub async fn page(lab: &Lab, report: &mut Report) -> Result<()> {
    let (file, large) = (lab.file("html"), lab.large().await?);
    let usual = lab.grantree(&["report", &lab.usual().await?.snapshot, "-o", &file])?.time;
    let ours = lab.grantree(&["report", &large.snapshot, "-o", &file])?.time;
    report.beside("`report`", ours, lab.floor(&large.url)?, AtMost(6.0));
    report.within("`report`, its size", Megabytes(std::fs::metadata(&file)?.len() as f64 / 1e6), Megabytes(10.0));
    report.beside("Ten times the server: `report`", ours, ("usual", usual), TENFOLD);
    Ok(())
}

/// Ten tables, each of whose columns is granted to one user.
pub async fn columns(lab: &Lab, report: &mut Report) -> Result<()> {
    let mut times: Vec<Vec<(Duration, &str)>> = Vec::new();
    for (columns, users) in [(160, 20), (1600, 200)] {
        let mut sql = Vec::from_iter((0..users).map(|user| format!("CREATE USER u{user}")));
        for table in 0..10 {
            let all = Vec::from_iter((0..columns).map(|column| format!("c{column} int")));
            sql.push(format!("CREATE TABLE t{table} ({})", all.join(", ")));
            sql.extend((0..users).map(|user| {
                let own = Vec::from_iter((user..columns).step_by(users).map(|column| format!("c{column}")));
                format!("GRANT SELECT ({}) ON t{table} TO u{user}", own.join(", "))
            }));
        }
        let (estate, file) = (lab.build("wide tables", &sql).await?, lab.file("html"));
        let url = estate.url.as_str();
        let commands: [&[&'static str]; 4] = [
            &["check"],
            &["report", "-o"],
            &["revoke", "u1", "SELECT", "column", "public.t1.c1"],
            &["drop-role", "u1"],
        ];
        let time = |words: &[&'static str]| {
            let last = (words[0] == "report").then_some(file.as_str());
            Ok((lab.grantree(&[&[words[0], url], &words[1..], last.as_slice()].concat())?.time, words[0]))
        };
        times.push(commands.into_iter().map(time).collect::<Result<_>>()?);
    }
    for (&(narrow, name), &(wide, _)) in times[0].iter().zip(&times[1]) {
        report.beside(&format!("Ten times the granted columns: `{name}`"), wide, ("160 columns", narrow), TENFOLD);
    }
    Ok(())
}

/// On 14, the server takes the square of their number to list a role's memberships.
pub async fn memberships(lab: &Lab, report: &mut Report) -> Result<()> {
    let server = Server::start(14).await?;
    server.run_script(&format!("CREATE USER member PASSWORD '{PASSWORD}'")).await?;
    company::load(
        &server,
        DATABASE,
        &Vec::from_iter((0..20_000).map(|role| format!("CREATE ROLE r{role} ROLE member"))),
    )
    .await?;
    server.run(DATABASE, "VACUUM ANALYZE pg_authid, pg_auth_members").await?;
    let url = server.url("member", DATABASE);
    report.beside(
        "`roles`, as a member of 20,000 roles",
        lab.grantree(&["roles", &url])?.time,
        lab.floor(&url)?,
        AtMost(4.0),
    );
    Ok(())
}

/// A fifth of the users join a group that gets `migrator`, which is then dropped. Each size has a server of its own.
pub async fn mass(lab: &Lab, report: &mut Report) -> Result<()> {
    let mut costs = Vec::new();
    for company in [Company::at_scale(1), Company::at_scale(10)] {
        let estate = lab.build("a server to change", &company.statements()).await?;
        let users = Vec::from_iter((0..company.users / 5).map(|user| format!("\"{}\"", company::user(user))));
        estate
            .server
            .run(DATABASE, &format!("CREATE ROLE heir; CREATE ROLE everyone ROLE {}", users.join(", ")))
            .await?;
        let preview = lab.grantree(&["assign", &lab.take_snapshot(&estate.url)?, "everyone", "migrator"])?;
        estate.server.run(DATABASE, "GRANT migrator TO everyone").await?;
        let diff = lab.grantree(&["diff", &estate.snapshot, &lab.take_snapshot(&estate.url)?])?;
        estate.server.run(DATABASE, "DROP ROLE everyone").await?;
        let dropping = lab.command(&["drop-role", &estate.url, "migrator", "--reassign-to", "heir", "--apply"])?;
        costs.push([preview, diff, measure::once(&dropping)?]);
    }
    let floor = yardstick(lab).await?;
    for (position, work) in ["Giving 2,000 users `migrator`: the preview", "The same: `diff`", "Dropping `migrator`"]
        .into_iter()
        .enumerate()
    {
        let (usual, large) = (costs[0][position], costs[1][position]);
        match position {
            2 => report.within(&format!("{work}, peak memory"), Megabytes(large.megabytes), Megabytes(250.0)),
            _ => report.beside(work, large.time, floor, AtMost(4.0)),
        }
        report.beside(&format!("{work}, at ten times the size"), large.time, ("usual", usual.time), TENFOLD);
    }
    Ok(())
}
