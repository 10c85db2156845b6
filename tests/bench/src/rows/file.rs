//! `export` and `plan`.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::company::{Company, TABLES_PER_TENANT, table, tenant, user};
use crate::lab::{Estate, Lab};
use crate::report::Figure::{Count, Megabytes};
use crate::report::Report;
use crate::report::Target::{AtMost, Faster};
use crate::{baselines, measure};

/// pgroles refuses more than 1,024 roles, and more than 4,096 grants.
const FOR_PGROLES: Company = Company { tenants: 18, teams: 99, users: 880 };

/// Half keep one login from every table of a tenant, and half keep one table to its tenant's readers.
fn rules() -> String {
    let rule = |number: usize| {
        let (kind, role, object) = match number % 2 {
            0 => ("never", user(number), format!("{}.*", tenant(number))),
            _ => ("only", format!("{}_read", tenant(number)), table(number, number % TABLES_PER_TENANT)),
        };
        format!("  - {{name: r{number}, {kind}: ['{role}'], can: SELECT, kind: table, objects: ['{object}']}}\n")
    };
    format!("rules:\n{}", (0..100).map(rule).collect::<String>())
}

fn exported(lab: &Lab, estate: &Estate) -> Result<(String, measure::Cost)> {
    let file = lab.file("yaml");
    let cost = lab.grantree(&["export", &estate.url])?;
    measure::once(&lab.command(&["export", &estate.url, "-o", &file])?)?;
    ensure!(
        lab.command(&["plan", &estate.url, &file])?.output()?.status.success(),
        "the export does not plan to nothing"
    );
    Ok((file, cost))
}

pub async fn measure(lab: &Lab, report: &mut Report) -> Result<()> {
    let (usual, large) = (lab.usual().await?, lab.large().await?);
    let (floor, (file, export)) = (lab.floor(&large.url)?, exported(lab, large)?);
    let text = std::fs::read_to_string(&file)?;
    report.beside("`export`", export.time, floor, AtMost(3.0));
    report.within("`export`, lines", Count(text.lines().count()), Count(60_000));
    let plan = lab.grantree(&["plan", &large.url, &file])?;
    report.beside("`plan`", plan.time, floor, AtMost(4.0));
    report.within("`plan`, peak memory", Megabytes(plan.megabytes), Megabytes(200.0));

    let ruled = lab.file("yaml");
    std::fs::write(&ruled, format!("grantree: 1\n{}", rules()))?;
    let check = |more: &[&str]| lab.grantree(&[&["check", &large.snapshot, "--rule", "unmatched-rule"], more].concat());
    let added = check(&["--rules", &ruled])?.time.saturating_sub(check(&[])?.time);
    report.beside("What 100 rules add to `check`", added, floor, AtMost(1.0));

    let (small_file, small_export) = exported(lab, usual)?;
    let small_plan = lab.grantree(&["plan", &usual.url, &small_file])?;
    report.beside("Ten times the server: `export`", export.time, ("usual", small_export.time), AtMost(12.0));
    report.beside("Ten times the server: `plan`", plan.time, ("usual", small_plan.time), AtMost(12.0));

    let small = lab.build("a server that pgroles accepts", &FOR_PGROLES.statements()).await?;
    let ours = lab.grantree(&["plan", &small.url, &exported(lab, &small)?.0])?;
    let (pgroles, manifest) = (baselines::pgroles()?, lab.file("yaml"));
    std::fs::write(
        &manifest,
        Command::new(&pgroles).args(["generate", "--database-url", &small.url]).output()?.stdout,
    )?;
    let peer = measure::program(Command::new(&pgroles).args([
        "diff",
        "--no-exit-code",
        "--database-url",
        &small.url,
        "--file",
        &manifest,
    ]))?;
    report.beside("`plan` on 1,016 roles", ours.time, ("`pgroles diff`", peer.time), Faster(5.0));
    Ok(())
}
