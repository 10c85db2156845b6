//! The client: tokens, paging, patience, and what it makes of the answers.

use std::process::Command;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::{URL_SAFE, URL_SAFE_NO_PAD};
use grantree_remote::cloud::{
    AccountStatus, AppPassword, Client, CloudError, Organisation, RegionState, Service, Trouble,
};
use serde_json::json;

use super::gateway::{Behind, Gateway};
use super::mock::{APP_PASSWORD, CLIENT_ID, Mock, OWNER, Reply, SECRET, SIGNATURE, user};
use crate::support::{is_inside, run_inside};

const PAUSE: Duration = Duration::from_millis(20);

fn service(url: &str) -> Service {
    Service { admin: url.into(), cloud: url.into(), timeout: Duration::from_secs(30), pause: PAUSE }
}

fn client_with(service: &Service, password: &str) -> Result<Client, CloudError> {
    Client::new(service, AppPassword::parse(&password.into())?)
}

fn client(mock: &Mock) -> Client {
    client_with(&service(&mock.url), APP_PASSWORD).unwrap()
}

fn status(code: u16) -> Reply {
    Reply::Json(code, json!({ "message": "not now" }))
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(outcome: Result<T, CloudError>, kind: Trouble, words: &str) -> CloudError {
    let error = outcome.unwrap_err();
    assert!(error.kind == kind && error.message.contains(words), "expected {kind:?} with {words:?}, got {error:?}");
    assert_no_secret(&format!("{error:?}"));
    error
}

#[track_caller]
pub fn assert_no_secret(text: &str) {
    for secret in [&CLIENT_ID[..8], &SECRET[..8], SIGNATURE] {
        assert!(!text.contains(secret), "{text}");
    }
}

/// The first names of the accounts whose `admin` is as given.
fn those(organisation: &Organisation, admin: Option<bool>) -> Vec<&str> {
    let matching = organisation.accounts.iter().filter(|(_, account)| account.admin == admin);
    matching.map(|(name, _)| name.trim_end_matches("@shop.example")).collect()
}

#[tokio::test]
async fn every_form_of_an_app_password_gets_a_token() {
    let mock = Mock::start().await;
    let hex = &APP_PASSWORD[4..];
    let bytes: Vec<u8> = (0..64).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
    for password in [
        format!(" {APP_PASSWORD}\r\n"),
        format!("mzp_{}", hex.to_uppercase()),
        format!("mzp_{CLIENT_ID}{SECRET}"),
        format!("mzp_{}", URL_SAFE.encode(&bytes)),
        format!("mzp_{}", URL_SAFE_NO_PAD.encode(&bytes)),
    ] {
        assert_eq!(client_with(&service(&mock.url), &password).unwrap().user().await.unwrap(), OWNER);
    }
    for bad in ["mzp_", &APP_PASSWORD[..67], &format!("{APP_PASSWORD}0"), &format!("mzp_{}é{hex}", &hex[..31])] {
        assert_fails(AppPassword::parse(&bad.into()), Trouble::Settings, "cut short");
    }
    assert_fails(AppPassword::parse(&hex.into()), Trouble::Settings, "starts with `mzp_`");
    assert_no_secret(&format!("{:?}", AppPassword::parse(&APP_PASSWORD.into())));

    let deleted = client_with(&service(&mock.url), &APP_PASSWORD.replace("444", "555")).unwrap();
    let refusal = assert_fails(deleted.regions().await, Trouble::WrongPassword, "did not accept");
    assert!(refusal.detail.unwrap().contains("[hidden]"));
    assert_eq!((mock.count("POST"), mock.count("GET")), (6, 0));

    mock.state().claims = json!({ "metadata": { "user": "deployer" } });
    assert_eq!(client(&mock).user().await.unwrap(), "deployer");
}

#[tokio::test]
async fn a_token_is_reused_until_it_is_old_or_refused() {
    let mock = Mock::start().await;
    let lasting = client(&mock);
    lasting.regions().await.unwrap();
    lasting.organisation().await.unwrap();
    assert_eq!(mock.count("POST"), 1);

    mock.state().token = "withdrawn".into();
    assert_eq!(lasting.regions().await.unwrap().len(), 3);
    assert_eq!(mock.count("POST"), 2);

    mock.fail("GET", 2, status(401));
    assert_fails(lasting.regions().await, Trouble::Forbidden, "may not ask");
    assert_eq!(mock.count("POST"), 3);

    mock.state().token_lifetime = 1;
    let brief = client(&mock);
    brief.user().await.unwrap();
    tokio::time::sleep(Duration::from_millis(550)).await;
    brief.user().await.unwrap();
    assert_eq!(mock.count("POST"), 5);
}

#[tokio::test]
async fn regions_are_paged_and_each_has_its_own_state() {
    let mock = Mock::start().await;
    let states = async || client(&mock).regions().await.unwrap().into_iter().map(|it| it.state).collect::<Vec<_>>();
    let ready = |host: &str, port| Ok(RegionState::Ready { host: host.into(), port });
    let usual = [Ok(RegionState::NotEnabled), ready("abc.us-east-1.aws.mz.test", 6875), Ok(RegionState::Starting)];
    assert_eq!(states().await, usual);

    mock.state().sql_address = "abc.mz.test:7000".into();
    mock.fail("/eu/", 4, status(503));
    let [europe, east, _] = states().await.try_into().unwrap();
    assert_fails(europe, Trouble::Unavailable, "not working");
    assert_eq!(east, ready("abc.mz.test", 7000));

    for address in ["/tmp", "abc.mz.test:http", ""] {
        mock.state().sql_address = address.into();
        assert_fails(states().await.remove(1), Trouble::Unexpected, "`aws/us-east-1`");
    }
    mock.fail("cloud-regions", usize::MAX, Reply::Json(200, json!({ "data": [], "nextCursor": "again" })));
    assert_fails(client(&mock).regions().await, Trouble::Unexpected, "the regions");
}

#[tokio::test]
async fn no_secret_follows_an_address_outside_the_service() {
    let (mock, other) = (Mock::start().await, Mock::start().await);
    mock.state().west = other.url.clone();
    let west = client(&mock).regions().await.unwrap().remove(2);
    assert_fails(west.state, Trouble::Settings, "not part of the configured service");

    for request in ["POST", "GET"] {
        mock.fail(request, 1, Reply::Raw(307, format!("location: {}/", other.url), ""));
        assert_fails(client(&mock).regions().await, Trouble::Unexpected, "redirect");
    }
    assert_eq!(other.count(""), 0);
}

#[tokio::test]
async fn a_busy_service_is_asked_again_but_not_for_ever() {
    let mock = Mock::start().await;
    let asking = client(&mock);
    for (request, code) in [("POST", 429), ("POST", 500), ("POST", 503)] {
        mock.fail(request, 1, status(code));
    }
    let started = Instant::now();
    asking.user().await.unwrap();
    assert!(started.elapsed() >= PAUSE * (1 + 2 + 4));

    mock.fail("GET", 4, status(429));
    let error = assert_fails(asking.regions().await, Trouble::Unavailable, "limiting");
    assert_eq!((error.detail.as_deref(), mock.count("GET")), (Some("HTTP 429 Too Many Requests\nnot now"), 4));

    mock.fail("GET", 1, Reply::Raw(429, "retry-after: 3600".into(), ""));
    assert_fails(asking.regions().await, Trouble::Unavailable, "limiting");
    mock.fail("GET", 1, status(404));
    assert_fails(asking.regions().await, Trouble::Unexpected, "cannot be understood");
    mock.fail("GET", 1, Reply::Raw(200, "content-type: text/html".into(), "<h1>Welcome to the hotel</h1>"));
    assert_fails(asking.regions().await, Trouble::Unexpected, "cannot be understood");
    assert_eq!(mock.count("GET"), 7);

    mock.fail("GET", 1, Reply::Raw(429, "retry-after: 1".into(), ""));
    let started = Instant::now();
    asking.regions().await.unwrap();
    assert!(started.elapsed() >= Duration::from_secs(1));

    mock.fail("POST", 1, Reply::Silence);
    let impatient = Service { timeout: Duration::from_millis(200), ..service(&mock.url) };
    assert_fails(client_with(&impatient, APP_PASSWORD).unwrap().user().await, Trouble::Unavailable, "in time");
}

#[tokio::test]
async fn admins_are_found_directly_through_groups_and_among_service_accounts() {
    let mock = Mock::start().await;
    let organisation = client(&mock).organisation().await.unwrap();
    assert_eq!(those(&organisation, Some(true)), ["ana", "ben", "cai", "deployer"]);
    assert_eq!(those(&organisation, Some(false)), ["dashboards", "dev", "eve"]);
    assert!(organisation.complete && organisation.gap.is_none());
    let [cai, eve] = ["cai@shop.example", "eve@shop.example"].map(|name| &organisation.accounts[name]);
    let groups: Vec<_> = cai.groups.iter().map(|group| (&*group.name, group.synced, group.admin)).collect();
    assert_eq!(groups, [("analytics", true, false), ("platform", true, true)]);
    assert_eq!((cai.standing, cai.provider.as_deref()), (AccountStatus::Member, Some("saml")));
    assert_eq!((eve.standing, &eve.name), (AccountStatus::Invited, &None));
    assert_eq!(mock.count("users/v1/"), 0);

    mock.fail("users/v3/roles", 1, status(404));
    assert_eq!(client(&mock).organisation().await.unwrap(), organisation);
    assert_eq!(mock.count("users/v1/"), 5);

    let more = (0..118).map(|number| (user(&format!("p{number}"), "", "local"), vec!["member"]));
    mock.state().users.extend(more.chain([(user("last", "", "local"), vec!["admin"])]));
    let organisation = client(&mock).organisation().await.unwrap();
    assert_eq!((organisation.accounts.len(), organisation.complete), (126, true));
    assert_eq!(those(&organisation, Some(true)), ["ana", "ben", "cai", "deployer", "last"]);
}

#[tokio::test]
async fn what_could_not_be_read_clears_no_one() {
    let without = async |requests: &[&'static str]| {
        let mock = Mock::start().await;
        requests.iter().for_each(|request| mock.fail(request, usize::MAX, status(403)));
        client(&mock).organisation().await
    };
    let no_groups = without(&["groups"]).await.unwrap();
    assert_eq!(those(&no_groups, None), ["cai", "dev", "eve"]);
    assert!(no_groups.gap.unwrap().message.contains("groups"));

    let no_roles = without(&["roles/v2", "users/v1/"]).await.unwrap();
    assert_eq!((those(&no_roles, Some(true)), those(&no_roles, Some(false))), (vec!["cai"], vec![]));

    let as_member = without(&["roles/v2", "api-tokens"]).await.unwrap();
    assert_eq!((those(&as_member, Some(true)), as_member.complete), (vec!["ana", "ben", "cai"], false));
    assert_fails(without(&["users/v3"]).await, Trouble::Forbidden, "people");

    let mock = Mock::start().await;
    let short = json!({ "items": [user("ana", "", "local")], "_metadata": { "totalItems": 5, "totalPages": 1 } });
    mock.fail("users/v3?", 1, Reply::Json(200, short));
    assert!(!client(&mock).organisation().await.unwrap().complete);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 1)]
async fn https_needs_a_trusted_certificate_and_no_secret_is_logged_or_shown_to_a_proxy() -> anyhow::Result<()> {
    if is_inside() {
        tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).init();
        for url in std::env::var("URLS")?.split(' ') {
            assert_eq!(client_with(&service(url), APP_PASSWORD)?.organisation().await?.accounts.len(), 7);
        }
        return Ok(());
    }
    let (mock, proxy) = (Mock::start().await, Mock::start().await);
    let gateway = Gateway::start(Behind::Api(mock.url.rsplit(':').next().unwrap().parse()?)).await?;
    let url = format!("https://127.0.0.1:{}", gateway.port);
    let error = assert_fails(client_with(&service(&url), APP_PASSWORD)?.user().await, Trouble::Unavailable, "reached");
    assert!(error.detail.unwrap().contains("certificate") && mock.count("") == 0);

    let mut command = Command::new(std::env::current_exe()?);
    command.env("URLS", format!("{url} {}", mock.url)).env("SSL_CERT_FILE", &gateway.certificate);
    command.env("HTTP_PROXY", &proxy.url).env_remove("NO_PROXY").env_remove("no_proxy");
    let log = run_inside(command);
    assert!(log.contains("TRACE") && proxy.count("") == 0, "{log}");
    assert_no_secret(&log);
    Ok(())
}
