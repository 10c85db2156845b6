//! The built-in snapshot `demo:materialize`.

use std::fs::File;

use grantree_app::api::Answer;
use grantree_app::connections::Source;
use grantree_core::catalog::{Catalog, ObjectKind};
use grantree_store::snapshot::{self, Provenance};
use grantree_testbed::materialize::{DEMO_ADMIN, StandIn};
use serde_json::{from_value, json};

use crate::desk::{Desk, state_of};
use crate::region::{Region, assert_refused, assert_same};

const FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../src-tauri/app/snapshots/demo-materialize.grantree.gz");

fn written(catalog: &Catalog) -> String {
    let mut file = Vec::new();
    snapshot::write(catalog, &Provenance::default(), &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

async fn demo() -> Region {
    let stand_in = StandIn::start().await.unwrap();
    stand_in.load_demo().await.unwrap();
    Region::StandIn(stand_in)
}

#[tokio::test]
async fn the_built_in_demo_is_up_to_date_and_has_every_kind_of_grant() {
    let region = demo().await;
    let desk = Desk::open(&region, DEMO_ADMIN).await;
    let mut catalog = desk.session.current().catalog().clone();
    catalog.server.identifier = None;
    // Cloud's list of people would settle this. One is left open, to show how that looks.
    for role in catalog.roles.iter_mut() {
        role.superuser_unknown &= role.name.contains("contractor");
    }
    if std::env::var_os("UPDATE_DEMO").is_some() {
        return snapshot::write_gzipped(&catalog, &Provenance::default(), &mut File::create(FILE).unwrap()).unwrap();
    }

    let source = desk.connections.snapshot_named(&Source::Text("demo:materialize".into())).await.unwrap();
    let kept = desk.connections.open_snapshot(source).await.unwrap().current();
    let lines = |catalog| written(catalog).lines().map(str::to_owned).collect();
    let fresh = snapshot::read(written(&catalog).as_bytes()).unwrap().evaluator;
    assert_same(&lines(fresh.catalog()), &lines(kept.catalog()), "run `cargo xtask demo-snapshot`");
    // The admin's own session shows what the server's catalog does not.
    let mut state = region.state().await;
    state.insert(format!("superuser: {DEMO_ADMIN}"));
    assert_same(&state, &state_of(kept.catalog()), "in the snapshot");

    let is_given = |role| !catalog.role(role).system;
    let mut kinds: Vec<_> = (catalog.objects.iter())
        .filter(|object| {
            object.acl.iter().filter_map(|it| it.grantee.role()).any(|to| to != object.owner && is_given(to))
        })
        .map(|object| object.kind.slug())
        .collect();
    kinds.sort_unstable();
    kinds.dedup();
    let every_kind =
        "cluster connection database materialized-view network-policy schema secret source system table type view";
    assert_eq!(kinds.join(" "), every_kind);
}

#[tokio::test]
async fn the_demo_s_mistakes_are_real() {
    let region = demo().await;
    let desk = Desk::open(&region, DEMO_ADMIN).await;
    for (user, view, lacking) in [
        ("owen.price@example.com", "risk.watchlist", "SCHEMA \"shop.risk\""),
        ("hana.kim@example.com", "live.open_orders", "CLUSTER \"transform\""),
        ("noor.aziz@example.com", "live.payment_failures", "SCHEMA \"shop.raw\""),
    ] {
        let error = format!("42501 permission denied for {lacking}");
        assert_refused(&mut region.connect(user).await, &format!("SELECT * FROM shop.{view}"), &error).await;
        let explanation = desk.explain(user, "SELECT", &format!("shop:view {view}"));
        assert!(explanation.holds && explanation.answer != Answer::Yes, "{explanation:#?}");
    }
    region.run("noor.aziz@example.com", "SELECT * FROM shop.risk.watchlist").await;
    assert_eq!(desk.answer("noor.aziz@example.com", "SELECT", "shop:view risk.watchlist"), Answer::Yes);
}

#[tokio::test]
async fn nothing_shows_a_grant_option_and_the_matrix_lists_sources_by_themselves() {
    let home = tempfile::tempdir().unwrap();
    let app = grantree_app::App::with_home(grantree_app::Home::in_home(home.path().to_owned()), None);
    let source = app.home().snapshot_named(&Source::Text("demo:materialize".into())).await.unwrap();
    app.open_snapshot(source).await.unwrap();
    let open = app.answer(|open| Ok(std::sync::Arc::clone(open))).await.unwrap();
    let (evaluator, range) = (open.server.current(), json!({ "offset": 0, "limit": 1000 }));
    let catalog = evaluator.catalog();
    let sources = Vec::from_iter(catalog.objects.iter().filter(|it| it.kind == ObjectKind::Source && !it.system));
    let role = &catalog.role(sources[0].owner).name;

    let asked = json!({ "role": role, "search": "", "includePublic": true, "range": range });
    let held = open.list_privileges(from_value(asked).unwrap()).unwrap().page.rows;
    assert!(!held.is_empty() && held.iter().flat_map(|row| &row.access.privileges).all(|it| !it.grantable));

    let scope = json!({ "type": "role", "role": role, "kind": "source", "search": "", "onlyHeld": false });
    let matrix = open.list_matrix(from_value(json!({ "scope": scope, "range": range })).unwrap()).unwrap();
    assert!(matrix.kinds.contains(&ObjectKind::Source));
    assert_eq!(matrix.privileges, ["SELECT"]);
    let rows = serde_json::to_string(&matrix.page.rows).unwrap();
    assert!(sources.iter().all(|source| rows.contains(&*source.name)) && !rows.contains(r#""kind":"table""#), "{rows}");
}
