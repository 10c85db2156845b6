//! The app password on the SQL connection, and Materialize's refusals.

use anyhow::Result;
use grantree_remote::connect::{ConnectError, Failure};

use super::api::assert_no_secret;
use super::gateway::{Behind, Gateway};
use super::mock::{APP_PASSWORD, OWNER};
use crate::support::{assert_fails, connector, quoted};

async fn sign_in(gateway: &Gateway, pairs: &str) -> Result<(), ConnectError> {
    let base = format!("host=127.0.0.1 port={} user={OWNER} password={APP_PASSWORD}", gateway.port);
    connector(&format!("{base} {pairs}"))?.probe().await.map(drop)
}

fn trusting(gateway: &Gateway, mode: &str) -> String {
    format!("sslmode={mode} sslrootcert={}", quoted(&gateway.certificate))
}

#[tokio::test]
async fn an_app_password_goes_only_to_a_verified_server() -> Result<()> {
    let gateway = Gateway::start(Behind::Refusal("28P01", "invalid password")).await?;
    let mut weak = ["disable", "allow", "prefer", "require"].map(|mode| format!("sslmode={mode}")).to_vec();
    weak.extend([trusting(&gateway, "verify-ca"), format!("password=' \"{}'", &APP_PASSWORD[..60])]);
    for pairs in weak {
        let error = assert_fails(sign_in(&gateway, &pairs).await, Failure::Refused, "has been verified");
        assert!(error.help.unwrap().contains("verify-full"));
    }
    assert!(gateway.passwords.lock().unwrap().is_empty());

    let verified = sign_in(&gateway, &trusting(&gateway, "verify-full")).await;
    let error = assert_fails(verified, Failure::WrongPassword, "did not accept");
    assert_no_secret(&format!("{error:?}"));
    assert!(error.help.unwrap().contains("app password"));
    assert_fails(sign_in(&gateway, "password=ordinary").await, Failure::WrongPassword, "did not accept");
    assert_eq!(*gateway.passwords.lock().unwrap(), [APP_PASSWORD, "ordinary"]);
    Ok(())
}

#[tokio::test]
async fn materializes_refusals_are_not_taken_for_a_wrong_password() -> Result<()> {
    for (code, text, kind, words) in [
        ("MZ010", "login blocked", Failure::Refused, "blocked log-ins"),
        ("MZ011", "session denied", Failure::Refused, "network policy"),
        ("42501", "unauthorized login to user 'mz_system'", Failure::Refused, "reserves"),
        ("28000", "authentication expired", Failure::WrongPassword, "no longer accepts"),
        // PgBouncer gives this code to every refusal.
        ("08P01", "no such database: shop", Failure::MissingDatabase, "there is no database"),
    ] {
        let gateway = Gateway::start(Behind::Refusal(code, text)).await?;
        let error = assert_fails(sign_in(&gateway, &trusting(&gateway, "verify-full")).await, kind, words);
        assert!(error.detail.unwrap().contains(text));
    }
    Ok(())
}
