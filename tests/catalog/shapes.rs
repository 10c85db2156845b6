//! Hierarchies whose shape would defeat a naive search.

use grantree_app::api::{Answer, ObjectKind};
use grantree_testbed::DEFAULT_MAJOR;

use crate::support::*;

#[tokio::test]
async fn stacked_diamonds_are_counted_rather_than_listed() {
    let server = server_with(
        DEFAULT_MAJOR,
        "CREATE ROLE d0; CREATE TABLE t (); GRANT SELECT ON t TO d0;
         DO $$ BEGIN FOR i IN 1..30 LOOP EXECUTE format('CREATE ROLE l%1$s IN ROLE d%2$s;
             CREATE ROLE r%1$s IN ROLE d%2$s; CREATE ROLE d%1$s IN ROLE l%1$s, r%1$s', i, i - 1); END LOOP; END $$;
         GRANT d1 TO d30;",
    )
    .await;
    let session = session(&server, "postgres", "postgres").await;
    let explanation =
        session.explain(question("d30", "SELECT", object("postgres", ObjectKind::Table, "public.t"))).unwrap();
    let check = &explanation.checks[0];
    assert_eq!(check.paths[0].chain, ["d30", "d1", "l1", "d0"]);
    assert_eq!(check.paths[1].chain, ["d30", "d1", "r1", "d0"]);
    assert_eq!(check.paths[2].chain.len(), 61);
    assert_eq!(check.paths.len() + check.more_paths as usize, (1 << 30) + 2);
}

#[tokio::test]
async fn a_chain_a_thousand_deep_is_followed_to_its_end() {
    let server = server_with(
        DEFAULT_MAJOR,
        "CREATE ROLE c0 LOGIN; CREATE TABLE t ();
         DO $$ BEGIN FOR i IN 1..1000 LOOP EXECUTE format('CREATE ROLE c%s ROLE c%s', i, i - 1); END LOOP; END $$;
         GRANT SELECT ON t TO c1000;",
    )
    .await;
    let session = session(&server, "postgres", "postgres").await;
    let explanation =
        session.explain(question("c0", "SELECT", object("postgres", ObjectKind::Table, "public.t"))).unwrap();
    assert_eq!(explanation.answer, Answer::Yes);
    assert_eq!(explanation.checks[0].paths[0].chain.len(), 1001);
}
