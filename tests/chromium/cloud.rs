//! A connection to the mock of Materialize Cloud, which alone has the People screen.
#![allow(clippy::unwrap_used, reason = "helpers fail the test that calls them")]

#[path = "../connections/cloud/gateway.rs"]
#[expect(dead_code, reason = "the tests of connecting use the rest")]
mod gateway;
#[path = "../connections/cloud/mock.rs"]
#[expect(dead_code, reason = "the tests of connecting use the rest")]
mod mock;

use anyhow::Result;
use grantree_app::App;
use grantree_app::api::{ConnectionForm, FindRegions, PasswordInput, PasswordMode, SaveConnection, ServerFields};
use grantree_remote::connect::Environment;

use self::mock::{APP_PASSWORD, Mock};
use crate::browser::Browser;

/// Saves it as `Cloud` and opens it. It answers for as long as the result is kept.
pub async fn open_cloud(browser: &Browser) -> Result<impl Sized + use<>> {
    let (mock, (region, gateway)) = (Mock::start().await, gateway::region().await?);
    mock.state().sql_address = format!("127.0.0.1:{}", gateway.port);
    let variables = mock.variables().map(|(name, value)| (name.to_owned(), value.to_owned())).into_iter().collect();
    let home = browser.grantree_home().with_environment(Environment { home: None, variables });
    let password = || PasswordInput::Typed { password: APP_PASSWORD.into() };
    let found = home.find_regions(FindRegions { password: password() }).await?.regions.remove(0).server.unwrap();
    let server = ServerFields { ssl_root_cert: gateway.certificate.display().to_string(), ..found };
    let (name, password_mode) = ("Cloud".to_owned(), PasswordMode::Ask);
    let form = ConnectionForm { name, server, password_mode, cloud: true, ..ConnectionForm::default() };
    home.save_connection(SaveConnection { id: None, form, password: password(), opening: true }).await?;
    browser.show(App::with_home(home, None)).await?;
    browser.click(".connection-open", "Cloud").await?;
    Ok((mock, region, gateway))
}
