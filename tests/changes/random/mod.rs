//! Random edits to random estates, on every version, as a superuser and as a CREATEROLE administrator.
//! `GRANTREE_SEEDS` chooses the estates.

mod access_file;
mod edits;
mod impact;

use std::collections::BTreeSet;

use edits::Dice;
use fastrand::Rng;
use grantree_app::ErrorCode;
use grantree_app::api::{Edit, ListImpact, Range, Review, Subject};
use grantree_core::access::Evaluator;
use grantree_core::catalog::{Catalog, Grantee, ObjectKind};
use grantree_core::change::{Facts, Footprint, Plan, Slot, alike, differences};
use grantree_core::defaults::rule_keys;
use grantree_testbed::Server;
use grantree_testbed::estate::{self, ADMINISTRATOR, DATABASES, quoted};

use crate::desk::{Desk, assert_same, problems};

const ROUNDS: usize = 4;

/// How much was tried, to show that agreement was not for want of edits.
#[derive(Debug, Default)]
struct Tally {
    refused: usize,
    statements: usize,
    undone_exactly: usize,
    undone_as_announced: usize,
    not_undoable: usize,
}

/// Every fact of a catalog, but for the built-in objects that no one has been granted anything on.
fn everything(catalog: &Catalog) -> Facts {
    let is_plain = |id| {
        catalog.object(id).system
            && catalog
                .object(id)
                .entries()
                .all(|entry| entry.grantee.role().is_none_or(|role| catalog.role(role).bootstrap))
    };
    let objects: BTreeSet<_> = catalog.object_ids().filter(|&id| !is_plain(id)).collect();
    let (roles, defaults) = (catalog.role_ids().collect::<BTreeSet<_>>(), rule_keys(catalog).collect());
    let mut facts = Footprint { members_of: roles.clone(), roles, secured: objects.clone(), objects, defaults }
        .facts(catalog, catalog);
    // An application's parameter is in the catalog only while someone has a grant on it.
    facts.retain(|slot, _| match slot {
        Slot::Owner { object } => object.name.kind != ObjectKind::Parameter,
        Slot::Grant { object, grantee, grantor } => {
            object.name.kind != ObjectKind::Parameter || grantee.as_ref() != Some(grantor)
        }
        _ => true,
    });
    facts
}

fn assert_predicted(plan: &Plan, actual: &Evaluator, context: &str) {
    let mut surprises = differences(&everything(plan.predicted.catalog()), &everything(actual.catalog()));
    surprises.retain(|change| !alike(change.from.as_ref(), change.to.as_ref()));
    assert_eq!(surprises.iter().map(|change| change.as_surprise("is")).collect::<Vec<_>>(), [""; 0], "{context}");
}

/// The impact takes short cuts. This asks about every role and every object.
fn assert_impact(desk: &Desk, plan: &Plan, context: &str) {
    let (before, after) = (&plan.before, &plan.predicted);
    let listed = desk.session.list_impact(ListImpact { search: String::new(), range: Range::FIRST }).unwrap().rows;
    let impact = grantree_core::change::impact::Impact::new(before, after);
    for role in before.catalog().role_ids().filter(|&role| !after.catalog().role(role).dropped) {
        let (was, is) = (before.identity(Grantee::Role(role)), after.identity(Grantee::Role(role)));
        let own = || after.catalog().object_ids().filter(|&id| !after.catalog().object(id).system);
        let differing: BTreeSet<_> =
            own().filter(|&id| !before.held_within(&was, id).eq(after.held_within(&is, id))).collect();
        let reported = impact
            .of(role)
            .into_iter()
            .map(|change| change.target.object)
            .filter(|&id| !after.catalog().object(id).system);
        let name = &after.catalog().role(role).name;
        assert_eq!(reported.collect::<BTreeSet<_>>(), differing, "the impact on {name}, {context}");
        let is_listed = listed.iter().any(|row| row.role == *name) || !after.catalog().is_listed(role);
        assert!(differing.is_empty() || is_listed, "the impact on {name}, {context}");
    }
}

/// Takes the offered fixes and drops what has none, until the plan is sound. With `tally`, the first refusal is tried too.
async fn make_sound(
    desk: &Desk,
    mut edits: Vec<Edit>,
    mut tally: Option<&mut Tally>,
    context: &str,
) -> (Vec<Edit>, Review) {
    for attempt in 0.. {
        let plan = Plan::new(&desk.session.current(), &edits).unwrap();
        let Some((position, problem)) = plan.problems.first() else { break };
        assert!(
            !problem.to_string().contains("would end up"),
            "the statements miss the goal: {problem}\n{edits:#?}\n{}{context}",
            plan.script()
        );
        if let Some(tally) = tally.take() {
            let (before, review) = (desk.state().await, desk.review(edits.clone()).await);
            assert_eq!(desk.attempt(&review).await.unwrap_err().code, ErrorCode::Refused);
            assert_same(&before, &desk.state().await, "after a refusal");
            tally.refused += 1;
        }
        let mut remedies = problem.remedies(&edits[*position]).into_iter().filter(|_| attempt < 10);
        let remedy = if attempt % 2 == 0 { remedies.next_back() } else { remedies.next() };
        edits.splice(*position..=*position, remedy.map(|(_, edits)| edits).unwrap_or_default());
    }
    let review = desk.review(edits.clone()).await;
    (edits, review)
}

async fn round(desk: &Desk, rng: &mut Rng, tally: &mut Tally, context: &str) {
    let current = desk.session.current();
    let count = rng.usize(1..10);
    let mut dice = Dice { rng, evaluator: &current };
    let edits = std::iter::repeat_with(|| dice.edit()).flatten().take(count).collect();
    let (edits, review) = make_sound(desk, edits, Some(tally), context).await;
    if review.transactions.is_empty() {
        return;
    }
    let titles: Vec<String> = edits.iter().map(Edit::title).collect();
    let context = &format!("{context}\n{titles:#?}\n{}", review.script);
    let (before, plan) = (desk.state().await, Plan::new(&current, &edits).unwrap());
    assert_impact(desk, &plan, context);
    let foretold = impact::of_review(desk);
    let entry = desk.apply(&review).await;
    impact::assert_as_compared(&foretold, &plan, &desk.session.current(), context);
    assert_predicted(&plan, &desk.session.current(), context);
    tally.statements += review.transactions.iter().map(|one| one.statements.len()).sum::<usize>();
    // Some changes stay, so that later rounds meet what they leave.
    if rng.u32(..4) == 0 {
        return;
    }

    let (undo, foreseen) = (desk.open_review(Subject::Undo { entry }).await, plan.undo().unwrap());
    let context = &format!("{context}undone by\n{}", undo.script);
    assert!(!problems(&undo).iter().any(|problem| problem.contains("would end up")), "{:?} {context}", problems(&undo));
    if !undo.problems.is_empty() || undo.transactions.is_empty() {
        assert!(!review.undo_limits.is_empty(), "not announced: {:?} {context}", problems(&undo));
        println!("not undoable: {:?}", problems(&undo));
        tally.not_undoable += 1;
        return;
    }
    desk.apply(&undo).await;
    assert_predicted(&foreseen, &desk.session.current(), context);
    if foreseen.shortfalls.is_empty() {
        assert_same(&before, &desk.state().await, context);
        tally.undone_exactly += 1;
    } else {
        let announced: Vec<String> = foreseen.shortfalls.iter().map(|change| change.slot.to_string()).collect();
        for change in differences(&everything(current.catalog()), &everything(desk.session.current().catalog())) {
            assert!(
                announced.contains(&change.slot.to_string()),
                "not announced: {} {context}",
                change.as_surprise("is")
            );
        }
        assert!(!review.undo_limits.is_empty(), "{context}");
        tally.undone_as_announced += 1;
    }
}

/// An administrator on a managed cloud made most roles itself, and has joined some.
async fn empower_administrator(desk: &Desk, rng: &mut Rng) {
    let current = desk.session.current();
    let roles = current
        .catalog()
        .roles
        .iter()
        .filter(|role| !role.system && !role.attributes.superuser && role.name != ADMINISTRATOR);
    for role in roles.map(|role| quoted(&role.name)) {
        let sql = match (desk.server.major() >= 16, rng.u32(..10)) {
            (_, 0) | (false, 1..6) => continue,
            (true, 1..6) => format!("GRANT {role} TO {ADMINISTRATOR} WITH ADMIN TRUE, INHERIT FALSE, SET FALSE"),
            _ => format!("GRANT {role} TO {ADMINISTRATOR} WITH ADMIN OPTION"),
        };
        // An earlier round may have put the role in the administrator.
        desk.server.run("postgres", &sql).await.ok();
    }
}

async fn holds_on_random_estates(major: u32) {
    let (mut by_superuser, mut by_administrator) = (Tally::default(), Tally::default());
    for seed in estate::seeds(major.into()..u64::from(major) + 1).unwrap() {
        let (server, mut rng) = (Server::start(major).await.unwrap(), Rng::with_seed(seed * 100 + u64::from(major)));
        estate::build(&server, seed).await.unwrap();
        let desk = Desk::on(server, "postgres", DATABASES[0]).await;
        let context = |user| format!("PostgreSQL {major}, seed {seed}, as {user}");
        empower_administrator(&desk, &mut rng).await;
        let limited = desk.reopen(crate::desk::endpoint(&desk.server.url(ADMINISTRATOR, DATABASES[0])), |_| {}).await;
        for (desk, tally, user) in
            [(&limited, &mut by_administrator, ADMINISTRATOR), (&desk, &mut by_superuser, "postgres")]
        {
            desk.session.refresh().await.unwrap();
            println!("{}", context(user));
            for _ in 0..ROUNDS {
                round(desk, &mut rng, tally, &context(user)).await;
            }
        }
    }
    println!("PostgreSQL {major}: superuser {by_superuser:?}, administrator {by_administrator:?}");
    assert!(by_superuser.statements > 0 && by_administrator.statements > 0 && by_administrator.refused > 0);
    assert!(by_superuser.undone_exactly + by_administrator.undone_exactly > 0);
}

macro_rules! versions {
    ($($(#[$only:meta])? $name:ident $major:literal)*) => {$(
        #[tokio::test]
        $(#[$only])?
        async fn $name() {
            holds_on_random_estates($major).await;
        }
    )*};
}

versions! {
    postgresql_14 14
    #[ignore = "`cargo xtask test --all` runs it"] postgresql_15 15
    postgresql_16 16
    #[ignore = "`cargo xtask test --all` runs it"] postgresql_17 17
    postgresql_18 18
}
