//! Random regions and random edits, with the server as the oracle. `GRANTREE_SEEDS` chooses them.

use fastrand::Rng;
use grantree_app::api::{Answer, Edit, GrantState, ObjectName, Subject};
use grantree_core::access_file::{AccessFile, export};
use grantree_core::catalog::Catalog;
use grantree_core::change::{Match, Plan};
use grantree_testbed::estate::{quoted, seeds};
use grantree_testbed::materialize::ROOT;

use crate::desk::{Desk, state_of};
use crate::edits::{create, drop_role, grantee, kind, object, unassign};
use crate::region::{EVERY_KIND, Region, assert_same, refusal};

const ROUNDS: usize = 12;
const ROLES: [&str; 6] = ["ann", "bo", "team", "org", "usage", "Mixed \"Case\""];
const RELATIONS: [(&str, &str); 5] =
    [("table", "orders"), ("view", "recent"), ("materialized-view", "totals"), ("source", "clicks"), ("view", "top")];

#[derive(Debug, Default)]
struct Tally {
    allowed: usize,
    denied: usize,
    refused: usize,
    statements: usize,
    undone: usize,
}

fn pick<T: Clone>(rng: &mut Rng, among: &[T]) -> T {
    among[rng.usize(..among.len())].clone()
}

/// Scatters owners, memberships and grants, by SQL alone.
async fn scatter(region: &Region, rng: &mut Rng) {
    region.run("dev", EVERY_KIND).await;
    let mut script = format!("CREATE ROLE {}; CREATE ROLE {};", quoted(ROLES[4]), quoted(ROLES[5]));
    script += "CREATE VIEW shop.sales.top AS SELECT 1 AS n FROM shop.sales.totals, shop.sales.clicks;";
    let role = |rng: &mut Rng| quoted(pick(rng, &ROLES));
    for (kind, name) in RELATIONS {
        script += &format!("ALTER {} shop.sales.{name} OWNER TO {};", kind.replace('-', " "), role(rng));
        script.extend((0..3).map(|_| format!("GRANT SELECT ON TABLE shop.sales.{name} TO {};", role(rng))));
    }
    for privilege in ["INSERT", "UPDATE", "DELETE"] {
        script += &format!("GRANT {privilege} ON TABLE shop.sales.orders TO {};", role(rng));
    }
    for _ in 0..4 {
        script += &format!("GRANT USAGE ON SCHEMA shop.sales TO {}; GRANT {} TO dev;", role(rng), role(rng));
        let above = rng.usize(1..ROLES.len());
        script += &format!("GRANT {} TO {};", quoted(ROLES[above]), quoted(ROLES[rng.usize(..above)]));
    }
    region.run(ROOT, &script).await;
}

async fn compare_answers(desk: &Desk<'_>, tally: &mut Tally, context: &str) {
    let reads = RELATIONS.map(|(kind, name)| ("SELECT", kind, name, format!("SELECT * FROM shop.sales.{name}")));
    let writes =
        [("INSERT", "INSERT INTO # VALUES (1)"), ("UPDATE", "UPDATE # SET n = 1"), ("DELETE", "DELETE FROM #")];
    let writes = writes.map(|(privilege, sql)| (privilege, "table", "orders", sql.replace('#', "shop.sales.orders")));
    for role in ROLES.into_iter().filter(|role| desk.session.current().role_named(role).is_some()) {
        let mut client = desk.region.connect(role).await;
        for (privilege, kind, name, sql) in reads.iter().chain(&writes) {
            let error = refusal(&mut client, sql).await;
            assert!(error.is_empty() || error.starts_with("42501"), "{sql}: {error}");
            let explanation = desk.explain(role, privilege, &format!("shop:{kind} sales.{name}"));
            let (expected, count) =
                if error.is_empty() { (Answer::Yes, &mut tally.allowed) } else { (Answer::No, &mut tally.denied) };
            assert_eq!(explanation.answer, expected, "{context}: {role}: {sql}: {error}\n{explanation:#?}");
            *count += 1;
        }
    }
}

fn random_edit(rng: &mut Rng, catalog: &Catalog) -> Edit {
    // A real server's first cluster and network policy outlive the test, so they are left alone.
    let is_fair = |name: &ObjectName| !name.name.contains("quickstart") && !name.name.contains("default");
    let offered = catalog.object_ids().filter(|&id| catalog.is_offered(id));
    let objects: Vec<ObjectName> = offered.map(|id| catalog.name_of(id)).filter(is_fair).collect();
    let (on, role, other) = (pick(rng, &objects), pick(rng, &ROLES), pick(rng, &ROLES));
    let holder = grantee(if rng.u8(..6) == 0 { "public" } else { role });
    let privileges = vec![pick(rng, &["ALL", "ALL", "SELECT", "USAGE", "CREATE", "UPDATE", "CREATEDB"]).to_owned()];
    match rng.u8(..15) {
        0 => create(role),
        1 => drop_role(role, Some(other)),
        2 => Edit::CloneRole { source: other.into(), name: format!("copy {}", rng.u16(..)) },
        3 => Edit::DescribeRole { role: role.into(), description: pick(rng, &["", "it's", "a\\b"]).into() },
        4 | 5 => Edit::assign(role, other),
        6 => unassign(role, other),
        7 | 8 => Edit::SetOwner { object: on, owner: role.into() },
        9 | 10 => Edit::Grant { role: holder, objects: vec![on, pick(rng, &objects)], privileges, grantable: false },
        11 | 12 => Edit::Revoke { role: holder, objects: vec![on], privileges, option_only: false, cascade: false },
        _ => Edit::SetDefault {
            creator: pick(rng, &["PUBLIC", "dev", other]).into(),
            within: object(pick(rng, &["system system", "database shop", "shop:schema sales"])),
            kind: kind(pick(rng, &["table", "type", "secret", "connection", "schema", "database", "cluster"])),
            role: holder,
            privileges,
            to: pick(rng, &[GrantState::Granted, GrantState::Granted, GrantState::None]),
        },
    }
}

async fn round(desk: &Desk<'_>, rng: &mut Rng, tally: &mut Tally, context: &str) {
    let current = desk.session.current();
    let mut edits: Vec<Edit> = (0..rng.usize(2..10)).map(|_| random_edit(rng, current.catalog())).collect();
    let plan = loop {
        let plan = Plan::new(&current, &edits).unwrap();
        let Some((position, problem)) = plan.problems.first() else { break plan };
        assert!(!problem.to_string().contains("would end up"), "{context}: {problem}\n{edits:#?}\n{}", plan.script());
        edits.remove(*position);
        tally.refused += 1;
    };
    if plan.transactions.is_empty() {
        return;
    }
    let (before, review) = (desk.region.state().await, desk.review(edits).await);
    let context = &format!("{context}\n{}", review.script);
    let entry = desk.apply(&review).await;
    assert_same(&state_of(plan.predicted.catalog()), &desk.region.state().await, context);
    tally.statements += review.transactions.len();
    // Some changes stay, so that later rounds meet what they leave.
    if rng.u8(..3) == 0 {
        return;
    }
    let undo = desk.open_review(Subject::Undo { entry }).await;
    if review.undo_limits.is_empty() {
        desk.apply(&undo).await;
        assert_same(&before, &desk.region.state().await, &format!("{context}undone by\n{}", undo.script));
        tally.undone += 1;
    }
}

#[tokio::test]
async fn answers_predictions_and_undoing_hold_on_random_regions() {
    let mut tally = Tally::default();
    for seed in seeds(0..2).unwrap() {
        let (region, mut rng) = (Region::fresh().await, Rng::with_seed(seed));
        scatter(&region, &mut rng).await;
        for user in ["dev", ROOT] {
            let (desk, context) = (Desk::open(&region, user).await, format!("seed {seed}, as {user}"));
            println!("{context}");
            for _ in 0..ROUNDS {
                round(&desk, &mut rng, &mut tally, &context).await;
            }
            compare_answers(&desk, &mut tally, &context).await;
        }
    }
    println!("{tally:?}");
    assert!(
        [tally.allowed, tally.denied, tally.refused, tally.statements, tally.undone].iter().all(|&count| count > 0)
    );
}

#[tokio::test]
async fn an_export_plans_to_nothing_and_restores_a_region() {
    for seed in seeds(0..2).unwrap() {
        let (region, mut rng) = (Region::fresh().await, Rng::with_seed(seed));
        scatter(&region, &mut rng).await;
        let (desk, before) = (Desk::open(&region, ROOT).await, region.state().await);
        let text = export(&desk.session.current()).to_yaml();
        let file = AccessFile::parse(&text).unwrap().into();
        let edit = Edit::Match(Match { name: String::new(), file, skips_missing: false, allows_mass_removal: false });
        let review = desk.review([edit.clone()]).await;
        assert!(review.problems.is_empty() && review.transactions.is_empty(), "{review:#?}\n{text}");
        let drift = "GRANT ALL ON TABLE shop.sales.orders TO PUBLIC; ALTER VIEW shop.sales.top OWNER TO dev;
            GRANT CREATEDB ON SYSTEM TO ann; REVOKE USAGE ON SCHEMA shop.sales FROM ann, bo, team;
            ALTER DEFAULT PRIVILEGES FOR ALL ROLES GRANT SELECT ON TABLES TO bo;";
        region.run(ROOT, drift).await;
        desk.session.refresh().await.unwrap();
        desk.apply(&desk.review([edit]).await).await;
        assert_same(&before, &region.state().await, &text);
    }
}
