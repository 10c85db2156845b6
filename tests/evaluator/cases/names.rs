//! Names and text are data, whatever they look like.

use super::case::{ITEMS, on};
use crate::oracle::quoted;

#[tokio::test]
async fn odd_role_names_are_told_apart_as_grantees_and_as_grantors() {
    let names = ["Ada", "on-call", "x \"y\"", "lee@shop.example", "a=r/b", "{a,b}", "a\\b", "current_user", "PG_x"];
    let grant = |name: &&str| {
        let role = quoted(name);
        format!(
            "CREATE ROLE {role} IN ROLE crew; GRANT SELECT ON app.items TO {role} WITH GRANT OPTION;
            SET ROLE {role}; GRANT SELECT ON app.items TO ben; RESET ROLE;"
        )
    };
    on(.., &names.iter().map(grant).collect::<String>(), async |case| {
        for name in names {
            assert!(case.holds(name, "SELECT", ITEMS).await, "{name}");
            assert!(case.paths("ben", "SELECT", ITEMS).contains(&format!("ben (Grant by {name})")));
        }
        assert!(!case.holds("ada", "SELECT", ITEMS).await);
    })
    .await;
}

#[tokio::test]
async fn a_role_named_public_in_capitals_is_not_everyone() {
    on(.., r#"CREATE ROLE "PUBLIC"; GRANT SELECT ON app.items TO "PUBLIC""#, async |case| {
        assert!(case.holds("PUBLIC", "SELECT", ITEMS).await);
        assert!(!case.holds("public", "SELECT", ITEMS).await);
        assert!(!case.holds("ada", "SELECT", ITEMS).await);
    })
    .await;
}

#[tokio::test]
async fn quotes_and_markup_in_names_and_comments_are_kept_as_they_are() {
    let setup = r#"CREATE TABLE app."o'clock; --" (); GRANT SELECT ON app."o'clock; --" TO ada;
        COMMENT ON ROLE ada IS 'D''Arcy \ <i>"x"</i>'"#;
    on(.., setup, async |case| {
        assert!(case.holds("ada", "SELECT", r#"table app."o'clock; --""#).await);
        assert_eq!(case.role("ada").comment.unwrap(), r#"D'Arcy \ <i>"x"</i>"#);
    })
    .await;
}

#[tokio::test]
async fn an_over_long_name_is_read_as_the_server_cut_it() {
    on(.., &format!("CREATE ROLE {} IN ROLE keeper", "é".repeat(40)), async |case| {
        assert!(case.holds(&"é".repeat(31), "SELECT", ITEMS).await);
    })
    .await;
}
