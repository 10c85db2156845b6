//! From an app password to a session that knows its superusers.

use std::sync::Arc;

use anyhow::Result;
use grantree_app::api::{AccountStanding, ApplyReview, FindRegions, ListPeople, Range, Subject};
use grantree_app::connections::*;
use grantree_app::{ErrorCode, Session};
use grantree_core::compare::Comparison;
use grantree_testbed::materialize::StandIn;
use serde_json::json;
use tempfile::TempDir;

use super::api::assert_no_secret;
use super::gateway::{Gateway, region};
use super::mock::{APP_PASSWORD, Mock, OWNER, Reply, SECRET, SIGNATURE};
use crate::support::{adding, assert_in_no_file, environment, form, typed};

struct Bench {
    mock: Mock,
    region: StandIn,
    gateway: Gateway,
    connections: Connections,
    home: TempDir,
}

impl Bench {
    async fn start() -> Result<Self> {
        let (mock, (region, gateway), home) = (Mock::start().await, region().await?, tempfile::tempdir()?);
        mock.state().sql_address = format!("127.0.0.1:{}", gateway.port);
        let connections = Connections::in_home(home.path());
        let connections = connections.with_environment(environment(home.path(), &mock.variables()));
        Ok(Self { mock, region, gateway, connections, home })
    }

    /// Goes the user's way: finds the region, tests it, saves it and opens it.
    async fn open(&self, name: &str, cloud: bool) -> Result<Session> {
        let found =
            self.connections.find_regions(FindRegions { password: typed(&format!("{APP_PASSWORD}\n")) }).await?;
        assert_no_secret(&serde_json::to_string(&found)?);
        let reasons: Vec<_> = found.regions.iter().map(|region| region.why_not.as_deref()).collect();
        assert_eq!(reasons, [None, Some("not enabled"), Some("still starting")]);
        let mut server = found.regions[0].server.clone().unwrap();
        assert_eq!((server.ssl_mode, &*server.ssl_root_cert, &*server.user), (SslMode::VerifyFull, "system", OWNER));
        server.ssl_root_cert = self.gateway.certificate.display().to_string();

        let form = ConnectionForm { server, cloud, ..form(name, None, PasswordMode::Ask) };
        let password = PasswordInput::Pasted { token: found.password_token };
        let test = TestConnection { id: None, form: form.clone(), password: password.clone() };
        assert!(self.connections.test_connection(test).await?.server.starts_with("Materialize Cloud 26."));
        let saved =
            self.connections.save_connection(SaveConnection { opening: true, ..adding(form, password) }).await?;
        assert_eq!(saved.form.cloud, cloud);
        Ok(Session::follow(self.connections.endpoint(&Source::Saved(saved.id), None).await?, drop).await?)
    }
}

/// Each user, with `!` after a superuser and `?` where that is unknown.
fn users(session: &Session) -> String {
    let evaluator = session.current();
    let catalog = evaluator.catalog();
    let users = catalog.role_ids().filter(|&id| catalog.is_user(id)).map(|id| catalog.role(id));
    let mut users: Vec<_> = users
        .filter(|role| !role.system)
        .map(|role| {
            let marks = [(role.attributes.superuser, "!"), (role.superuser_unknown, "?")];
            let marks: String = marks.iter().filter(|(applies, _)| *applies).map(|(_, mark)| *mark).collect();
            role.name.replace("@shop.example", "") + &marks
        })
        .collect();
    users.sort();
    users.join(" ")
}

fn people(session: &Session, search: &str) -> Result<Vec<(String, AccountStanding)>> {
    let page = session.list_people(ListPeople { search: search.into(), range: Range::FIRST })?;
    assert_no_secret(&serde_json::to_string(&page)?);
    Ok(page.rows.into_iter().map(|row| (row.role.replace("@shop.example", ""), row.standing)).collect())
}

const UNSETTLED: &str = "DEV? ana! ben? cai? dev? zed?";

#[tokio::test]
async fn admins_become_superusers_and_stay_so_as_the_catalog_changes() -> Result<()> {
    let bench = Bench::start().await?;
    let session = bench.open("cloud", true).await?;
    assert_eq!((users(&session).as_str(), bench.mock.count("users")), (UNSETTLED, 0));
    let unasked = session.current();
    assert_eq!(session.read_cloud().await, None);
    assert_eq!(users(&session), "DEV? ana! ben! cai! dashboards deployer! dev zed");
    for (old, new) in [(unasked.clone(), session.current()), (session.current(), unasked)] {
        let comparison = Comparison::new(old, new, false);
        assert_eq!((comparison.changes.len(), comparison.not_compared.len()), (0, 3));
    }
    assert_eq!(people(&session, "no role yet")?, [("eve".into(), AccountStanding::Invited)]);
    assert_eq!(people(&session, "not in the organisation")?, [("zed".into(), AccountStanding::Outside)]);
    assert_eq!(people(&session, "SAML platform")?, [("cai".into(), AccountStanding::Member)]);

    bench.region.run("eve@shop.example", "SELECT 1").await?;
    for _ in 0..100 {
        session.refresh().await?;
        if users(&session).contains("eve") {
            break;
        }
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    assert_eq!(users(&session), "DEV? ana! ben! cai! dashboards deployer! dev eve zed");
    assert_eq!(people(&session, "no role yet")?, []);

    let before = session.current();
    bench.mock.state().users[1].1 = vec!["member"];
    bench.mock.fail("api-tokens", 1, Reply::Json(403, json!({})));
    assert!(session.read_cloud().await.unwrap().message.contains("service accounts"));
    assert_eq!(users(&session), "DEV? ana! ben cai! dev eve zed?");
    let changes = Comparison::new(before, session.current(), false).changes;
    assert!(matches!(&changes[..], [only] if only.text.contains("`ben@shop.example`")), "{changes:?}");

    for secret in [&SECRET[..8], SIGNATURE] {
        assert_in_no_file(bench.home.path(), secret);
    }
    Ok(())
}

#[tokio::test]
async fn no_statement_takes_an_admin_for_a_role_with_superuser() -> Result<()> {
    let bench = Bench::start().await?;
    let session = Arc::new(bench.open("cloud", true).await?);
    assert_eq!(session.read_cloud().await, None);
    let stage = |edits| session.stage_edits(serde_json::from_value(json!({ "edits": edits })).unwrap());
    let apply = async |subject| {
        let digest = session.open_review(&bench.connections, subject).await?.digest;
        let request = ApplyReview { digest, confirmation: None, reason: None };
        let applied = session.apply_review(&bench.connections, request).await?;
        assert_eq!(applied.error, None);
        anyhow::Ok(applied.entry)
    };

    let demoting = json!([{ "type": "setAttribute", "role": "deployer", "attribute": "superuser", "on": false }]);
    assert!(stage(demoting)?.edits[0].problem.as_ref().unwrap().message.contains("external authentication"));
    session.discard_edits()?;
    stage(json!([
        { "type": "cloneRole", "source": "ben@shop.example", "name": "like ben" },
        { "type": "cloneRole", "source": OWNER, "name": "like ana" },
        { "type": "describeRole", "role": "deployer", "description": "Ships" },
        { "type": "dropRole", "role": "cai@shop.example", "heir": null, "force": false },
    ]))?;
    let entry = apply(Subject::Pending).await?;
    // Signing in gave the owner LOGIN, which a clone gets too.
    assert_eq!(users(&session), "DEV? ana! ben! dashboards deployer! dev like ana? zed");
    apply(Subject::Undo { entry }).await?;
    assert_eq!(users(&session), "DEV? ana! ben! cai! dashboards deployer! dev zed");
    Ok(())
}

#[tokio::test]
async fn the_session_does_without_the_api_when_it_is_off_or_fails() -> Result<()> {
    let bench = Bench::start().await?;
    let session = bench.open("sql only", false).await?;
    let asked = bench.mock.count("");
    assert!(session.read_cloud().await.is_none() && session.cloud_status()?.is_none());
    assert_eq!((users(&session).as_str(), bench.mock.count("")), (UNSETTLED, asked));

    let session = bench.open("cloud", true).await?;
    bench.mock.fail("POST", 1, Reply::Json(401, json!({ "message": APP_PASSWORD })));
    assert_eq!(session.read_cloud().await.unwrap().code, ErrorCode::WrongPassword);
    assert_no_secret(&serde_json::to_string(&session.cloud_status()?)?);
    let claims = std::mem::replace(&mut bench.mock.state().claims, json!({ "email": "ana@elsewhere.example" }));
    assert!(session.read_cloud().await.unwrap().message.contains("belongs to `ana@elsewhere.example`"));
    session.refresh().await?;
    assert_eq!((users(&session).as_str(), people(&session, "")?), (UNSETTLED, vec![]));

    bench.mock.state().claims = claims;
    assert_eq!(session.read_cloud().await, None);
    let settled = users(&session);
    bench.mock.fail("users", 1, Reply::Raw(503, "retry-after: 600".into(), ""));
    assert_eq!(session.read_cloud().await.unwrap().code, ErrorCode::Unreachable);
    let status = session.cloud_status()?.unwrap();
    assert!(status.failed && status.read_at.is_some() && status.accounts == 7 && users(&session) == settled);
    Ok(())
}

#[tokio::test]
async fn pasting_an_app_password_asks_for_verification_and_contacts_nothing() -> Result<()> {
    let (mock, home) = (Mock::start().await, tempfile::tempdir()?);
    let connections = Connections::in_home(home.path()).with_environment(environment(home.path(), &mock.variables()));
    let text = format!("postgres://ana%40shop.example:{APP_PASSWORD}@abc.mz.test:6875/materialize?sslmode=require");
    let server = connections.parse_connection(ParseConnection { text: text.into() }).await?.server;
    assert_eq!((server.ssl_mode, &*server.ssl_root_cert), (SslMode::VerifyFull, "system"));

    let other = connections.find_regions(FindRegions { password: typed("a database password") }).await.unwrap_err();
    assert_eq!((other.code, mock.count("")), (ErrorCode::InvalidInput, 0));
    Ok(())
}
