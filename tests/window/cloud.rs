//! From an app password to the organisation's people, against the mock of Materialize Cloud.
#![allow(clippy::unwrap_used, reason = "helpers fail the test that calls them")]

#[path = "../connections/cloud/gateway.rs"]
#[expect(dead_code, reason = "the tests of connecting use the rest")]
mod gateway;
#[path = "../connections/cloud/mock.rs"]
#[expect(dead_code, reason = "the tests of connecting use the rest")]
mod mock;

use anyhow::Result;
use grantree_testbed::DesktopSession;

use self::mock::{APP_PASSWORD, Mock, Reply, SIGNATURE};
use crate::harness::Window;

const BUTTON: &str = ".dialog button";
const ROW: &str = "[role=row]";

#[tokio::test]
async fn an_app_password_leads_to_the_people_and_an_invited_one_gets_a_role() -> Result<()> {
    let (mock, (region, gateway)) = (Mock::start().await, gateway::region().await?);
    mock.state().sql_address = format!("127.0.0.1:{}", gateway.port);
    let certificate = gateway.certificate.display().to_string();
    let variables = [mock.variables().as_slice(), &[("SSL_CERT_FILE", &certificate)]].concat();
    let window = Window::open_on(DesktopSession::start, None, &variables).await?;

    window.fill("Connection string", APP_PASSWORD).await?;
    window.click("button", "New connection").await?;
    window.see(".dialog input", "App password").await?;
    assert_eq!(mock.count(""), 0);
    window.click(BUTTON, "Find regions").await?;
    window.see(BUTTON, "Not enabled").await?;
    window.picture("cloud-regions").await?;
    window.click(BUTTON, "aws/us-east-1").await?;
    window.see(".dialog summary", "Reads people and admins").await?;
    assert_eq!(window.see(".dialog input:focus", "Name").await?.prop("value").await?.unwrap(), "aws/us-east-1");
    window.picture("cloud-form").await?;
    window.click(BUTTON, "Save and connect").await?;

    window.click("nav button", "People").await?;
    window.see(ROW, "cai@shop.example Cai Lin Admin SAML analytics platform").await?;
    window.see(ROW, "eve@shop.example invited Member Password No role yet").await?;
    window.picture("cloud-people").await?;

    mock.fail("users", 1, Reply::Raw(503, "retry-after: 600".into(), ""));
    window.click("button", "Read again").await?;
    window.see(".sidebar", "Cloud not read").await?;
    window.picture("cloud-failed").await?;
    window.click("[role=link]", "Create").await?;
    window.click(".dialog button[type=submit]", "").await?;
    window.click("button", "Review and apply").await?;
    window.click(BUTTON, "Apply").await?;
    let created = "SELECT name FROM mz_catalog.mz_roles WHERE name = 'eve@shop.example'";
    window.see(".dialog h2", "Applied").await?;
    assert_eq!(region.rows(created).await?, ["eve@shop.example"]);
    window.click(".dialog-footer button", "Done").await?;

    window.click("[role=link]", "cai@shop.example").await?;
    window.see(".detail-header", "superuser").await?;
    window.see(".detail-header", "Organization Admin SAML analytics platform").await?;
    window.picture("cloud-role").await?;
    assert!(!window.log().contains(APP_PASSWORD) && !window.log().contains(SIGNATURE));
    window.close().await
}
