//! The review's impact against the comparison of the server before and after. `GRANTREE_SEEDS` chooses the servers.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use grantree_app::AppError;
use grantree_core::access::Evaluator;
use grantree_core::access::escalation::PowerKind;
use grantree_core::catalog::ObjectName;
use grantree_core::change::Plan;
use grantree_core::change::review::{Warning, WarningId};
use grantree_core::compare::Comparison;
use grantree_testbed::estate::{self, DATABASES};
use grantree_testbed::{MAJORS, Server};

use super::edits::Dice;
use super::make_sound;
use crate::desk::Desk;

/// Few enough that drops leave roles to work with.
const PLANS_PER_SERVER: usize = 25;

/// Whether it is gained, the role, the object and the privilege.
pub type Rows = BTreeSet<(bool, String, ObjectName, String)>;

pub fn of_review(desk: &Desk) -> Rows {
    let mut rows = Rows::new();
    let listed = desk.session.each_impact(|row| {
        assert!(rows.insert((row.gained, row.role.to_owned(), row.object.clone(), row.privilege.to_string())));
        Ok::<(), AppError>(())
    });
    listed.unwrap();
    rows
}

pub fn assert_as_compared(foretold: &Rows, plan: &Plan, now: &Arc<Evaluator>, context: &str) -> Comparison {
    // A comparison goes by names, and so would take a renamed role for another.
    let mut before = plan.before.catalog().clone();
    before.roles.iter_mut().zip(&plan.predicted.catalog().roles).for_each(|(was, is)| was.name.clone_from(&is.name));
    let comparison = Comparison::new(Arc::new(Evaluator::new(before).unwrap()), Arc::clone(now), false);
    let mut compared = Rows::new();
    for affected in &comparison.roles {
        for difference in comparison.differences(affected.role).into_iter().filter(|one| !one.restated) {
            let (role, object) = (comparison.role_name(affected.role), comparison.name_of(&difference));
            let row = |privilege| (difference.gained, role.to_owned(), object.clone(), format!("{privilege}"));
            compared.extend(difference.privileges.iter().map(row));
        }
    }
    let (unforetold, untrue): (Vec<_>, Vec<_>) =
        (compared.difference(foretold).take(9).collect(), foretold.difference(&compared).take(9).collect());
    assert!(unforetold.is_empty() && untrue.is_empty(), "not foretold: {unforetold:?}\nuntrue: {untrue:?}\n{context}");
    comparison
}

fn assert_same_escalations(warnings: &[Warning], comparison: &Comparison, context: &str) -> usize {
    let warned = warnings.iter().filter(|warning| warning.id == WarningId::Escalation);
    let found = comparison.powers.iter().filter(|power| power.kind == PowerKind::Escalation);
    let warned: BTreeSet<&String> = warned.flat_map(|warning| &warning.roles).collect();
    assert_eq!(warned, found.flat_map(|power| &power.roles).collect(), "{context}");
    warned.len()
}

#[tokio::test]
async fn the_impact_of_a_review_is_what_comparing_the_server_shows() {
    let (mut plans, mut rows, mut escalations) = (0, 0, 0);
    for seed in estate::seeds(0..1).unwrap() {
        let (major, enough) = (MAJORS[(seed as usize + 4) % MAJORS.len()], plans + PLANS_PER_SERVER);
        let (server, mut rng) = (Server::start(major).await.unwrap(), Rng::with_seed(seed));
        estate::build(&server, seed).await.unwrap();
        let desk = Desk::on(server, "postgres", DATABASES[0]).await;
        while plans < enough {
            let (current, count) = (desk.session.current(), rng.usize(1..5));
            let mut dice = Dice { rng: &mut rng, evaluator: &current };
            let edits: Vec<_> = std::iter::repeat_with(|| dice.edit()).flatten().take(count).collect();
            let left = |plan: &Plan| {
                plan.predicted.catalog().roles.iter().filter(|role| !role.system && !role.dropped).count()
            };
            if left(&Plan::new(&current, &edits).unwrap()) < 6 {
                continue;
            }
            let context = format!("PostgreSQL {major}, seed {seed}, plan {plans}");
            let (edits, review) = make_sound(&desk, edits, None, &context).await;
            if review.transactions.is_empty() {
                continue;
            }
            let (context, foretold) = (format!("{context}\n{}", review.script), of_review(&desk));
            desk.apply(&review).await;
            let plan = Plan::new(&current, &edits).unwrap();
            let comparison = assert_as_compared(&foretold, &plan, &desk.session.current(), &context);
            escalations += assert_same_escalations(&review.warnings, &comparison, &context);
            (plans, rows) = (plans + 1, rows + foretold.len());
        }
    }
    println!("{plans} plans, {rows} privileges gained or lost, {escalations} escalations");
    assert!(rows > 0);
}
