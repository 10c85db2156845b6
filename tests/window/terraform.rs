//! Terraform, from each place that offers it.

use anyhow::Result;
use fantoccini::key::Key;

use crate::harness::Window;
use crate::new_role::{grant_on_table, inherit};
use crate::steps::BUTTON;

const HCL: &str = ".dialog pre[aria-label=Terraform]";
const TAB: &str = ".dialog [role=tab]";

pub async fn the_server_a_role_a_form_and_a_review_each_have_their_terraform(window: &Window) -> Result<()> {
    window.click("button.server", "").await?;
    window.click("[role=menuitem]", "Export as Terraform…").await?;
    window.see(".dialog .badge", "cyrilgdn/postgresql 1.27.0").await?;
    window.see(HCL, r#"resource "postgresql_role" "auditor""#).await?;
    window.click(".dialog summary", "cannot be expressed").await?;
    window.see(".dialog li", "cloud_admin in analyst with ADMIN TRUE").await?;
    window.picture("terraform-server").await?;
    window.press(&[Key::Escape.into()]).await?;

    window.click("[role=row] .name", "analyst").await?;
    window.picture("terraform-button").await?;
    window.click(".detail-header button", "Terraform").await?;
    window.see(HCL, r#"resource "postgresql_grant" "analyst-schema-orders-scratch""#).await?;
    window.gone(HCL, r#""auditor""#).await?;
    window.picture("terraform-role").await?;
    window.click(BUTTON, "Close").await?;

    window.click("button", "New role").await?;
    window.fill("Name", "pricing").await?;
    window.click(TAB, "Terraform").await?;
    inherit(window, "sales_read").await?;
    window.see(HCL, r#"role = postgresql_role.pricing.name grant_role = "sales_read""#).await?;
    grant_on_table(window, "sales.refunds", "INSERT").await?;
    window.see(HCL, r#"objects = ["refunds"] privileges = ["INSERT"]"#).await?;
    window.picture("terraform-form").await?;

    window.click("button", "Review…").await?;
    window.see(".dialog h2", "Review and apply").await?;
    window.click(TAB, "Terraform").await?;
    window.see(HCL, r#""pricing-table-orders-sales-refunds""#).await?;
    window.see(".dialog .toolbar", "3 resources").await?;
    window.picture("terraform-review").await?;
    Ok(())
}
