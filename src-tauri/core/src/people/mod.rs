//! Roles as administrators think of them: people with rights, and tenants.

mod drift;
mod groups;
mod person;
mod reach;
mod rights;
mod team;
mod tenant;

pub use drift::Drift;
pub use groups::{gives_access, members, parent_groups, parents};
pub use person::{Person, outside_sign_in};
pub use reach::admin_reach;
pub use rights::{Admission, Entrance};
pub use team::{recognise_team_schema, team_schema_may_be_in};
pub use tenant::{Tenant, TenantError, TenantSet, tenant_role_name, tenant_suffix};
