//! The commands that come down to edits. Each turns its arguments into a [`Request`], and does nothing else.

mod groups;
mod memberships;
mod policies;
mod presets;
mod privileges;
mod recipes;
mod rights;
mod roles;
#[cfg(test)]
mod tests;
mod users;

use super::change::{Changing, Invocation, Request, Workbench};
use crate::failure::Failure;

type Asked = Result<Request, Failure>;
type Ask = Box<dyn FnOnce(&Workbench) -> Asked>;

macro_rules! commands {
    ($($(#[$attribute:meta])* $name:ident($arguments:ty),)*) => {
        #[derive(clap::Subcommand)]
        pub enum Command {
            $($(#[$attribute])* $name(Changing<$arguments>),)*
        }

        impl Command {
            fn split(self) -> (Invocation, Ask) {
                match self {
                    $(Self::$name(command) => {
                        let (invocation, own) = command.split();
                        (invocation, Box::new(|bench| own.request(bench)))
                    })*
                }
            }
        }
    };
}

commands! {
    /// Preview a new role, and create it with --apply
    CreateRole(roles::Create),
    /// Preview changing a role's attributes, settings or description
    AlterRole(roles::Alter),
    /// Preview setting or removing a role's password, which is asked for or read from standard input
    SetPassword(roles::SetPassword),
    /// Preview renaming a role
    RenameRole(roles::Rename),
    /// Preview copying a role, without its password, its members or what it owns
    CloneRole(roles::Copy),
    /// Preview dropping a role, in every database and without dropping any data
    DropRole(roles::Remove),
    /// Preview a grant, and make it with --apply
    Grant(privileges::Grant),
    /// Preview removing a role's direct grants, whoever made them
    Revoke(privileges::Revoke),
    /// Preview leaving a role with a privilege on just some of a table's columns
    SetColumns(privileges::SetColumns),
    /// Preview giving an object a new owner
    SetOwner(privileges::SetOwner),
    /// Preview granting privileges on what will be created (ALTER DEFAULT PRIVILEGES)
    GrantDefault(privileges::GrantDefault),
    /// Preview revoking privileges on what will be created
    RevokeDefault(privileges::Defaults),
    /// Preview giving read, read-write or full access to whole schemas
    GrantPreset(presets::Grant),
    /// Preview putting a member in a role
    Assign(memberships::Assign),
    /// Preview removing a member from a role, whoever put it there
    Unassign(memberships::Unassign),
    /// Preview enabling, disabling or forcing a table's row-level security
    #[command(visible_alias = "rls")]
    RowLevelSecurity(policies::Security),
    /// Preview a new row-level security policy
    CreatePolicy(policies::Create),
    /// Preview changing some parts of a policy, and leaving the rest
    AlterPolicy(policies::Alter),
    /// Preview dropping a policy
    DropPolicy(policies::Remove),
    /// Preview limiting a table's rows by tenant, user, department or working hours
    PolicyTemplate(policies::FromTemplate),
    /// Preview a new user, in groups or with a colleague's access
    Onboard(users::Onboard),
    /// Preview creating the users of a CSV file, and putting them in their groups
    Roster(recipes::Roster),
    /// Preview the owner, migrator, application and reading roles of a service, closed to PUBLIC
    NewService(recipes::NewService),
    /// Preview a login for an analyst or an AI agent, which can only read
    ReadOnlyLogin(recipes::ReadOnly),
    /// Preview giving a schema and all that is in it one owner
    OneOwner(recipes::OneOwner),
    /// Preview turning direct grants that several roles repeat into one role
    GrantsToRole(recipes::GrantsToRole),
    /// Preview giving a role the memberships and grants of another
    SameAccess(users::SameAccess),
    /// Preview stopping users from logging in, and keeping their access
    Disable(users::Disable),
    /// Preview disabling a user and taking away all of its access
    Offboard(users::Offboard),
    /// Preview ending a role's open sessions
    EndSessions(users::EndSessions),
    /// Preview a new group
    CreateGroup(groups::Create),
    /// Preview moving a group into another, or to the top level
    MoveGroup(groups::Move),
    /// Preview dropping a group, and keeping its members
    DropGroup(groups::Remove),
    /// Preview letting a user manage roles, or no longer
    SetAdmin(rights::Admin),
    /// Preview letting a user see everyone's access and activity, or no longer
    SetViewer(rights::Viewer),
    /// Preview letting a user log in to chosen databases, or no longer
    SetLogin(rights::Login),
    /// Preview closing databases to a user who connects through PUBLIC, and keeping the other logins in
    CloseDatabase(rights::CloseDatabase),
    /// Preview a login that manages everyday roles, and is no superuser
    CreateAdmin(rights::CreateAdmin),
    /// Preview creating each tenant's roles, and granting what they lack
    CreateTenantRoles(presets::CreateTenantRoles),
    /// Preview giving tenants' roles what they lack, and taking away all that they should not have
    RepairTenants(presets::RepairTenants),
    /// Preview installing or removing the schema in which a team shares its audit trail and expiry dates
    TeamSchema(memberships::TeamSchema),
}

pub async fn run(command: Command) -> Result<(), Failure> {
    let (invocation, ask) = command.split();
    invocation.run(async |bench| bench.change(ask(bench)?).await).await
}
