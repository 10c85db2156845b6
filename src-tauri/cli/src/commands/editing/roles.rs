//! Creating, altering and dropping a role.

use clap::Args;
use grantree_app::api::{Attribute, Edit, RoleRef};
use grantree_app::{Home, queries};
use grantree_core::change::review::WarningId;
use grantree_core::times;

use super::{Asked, Request, Workbench};
use crate::arguments::switch;
use crate::failure::Failure;
use crate::password::{self, Password};
use crate::terminal;

/// Each attribute as a flag and its opposite, named as `createuser` names them.
macro_rules! attribute_flags {
    ($($attribute:ident $on:ident $off:ident $help:literal,)*) => {
        #[derive(Args)]
        struct Attributes {
            $(
                #[arg(long, help = $help)]
                $on: bool,
                #[arg(long, conflicts_with = stringify!($on), help = concat!("The opposite of --", stringify!($on)))]
                $off: bool,
            )*
        }

        impl Attributes {
            fn given(&self, attribute: Attribute) -> Option<bool> {
                match attribute {
                    $(Attribute::$attribute => switch(self.$on, self.$off),)*
                }
            }
        }
    };
}

attribute_flags! {
    Login login no_login "Make it a user, which can log in",
    Superuser superuser no_superuser "Let it do anything",
    Inherit inherit no_inherit "Let it use the privileges of its roles without SET ROLE",
    CreateRole createrole no_createrole "Let it create roles",
    CreateDatabase createdb no_createdb "Let it create databases",
    Replication replication no_replication "Let it replicate the server",
    BypassRowSecurity bypassrls no_bypassrls "Exempt it from row-level security",
}

// What a new role and an existing one can both be given.
#[derive(Args)]
struct Properties {
    #[command(flatten)]
    attributes: Attributes,
    /// How many connections it may have at once; -1 is no limit
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(i32).range(-1..))]
    connection_limit: Option<i32>,
    /// When its password stops working, such as 2031-05-06, '2031-05-06 18:00' or 90d, or infinity
    #[arg(long, value_name = "TIME")]
    valid_until: Option<String>,
    /// A setting for its sessions, such as statement_timeout=30s; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting, group = "settings")]
    set: Vec<(String, String)>,
    /// Make the settings apply in this database alone
    #[arg(long, visible_alias = "in-database", requires = "settings")]
    database: Option<String>,
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, as in statement_timeout=30s")?;
    Ok((name.to_owned(), value.to_owned()))
}

impl Properties {
    fn edits(self, home: &Home, role: &str, reset: Vec<String>) -> Result<Vec<Edit>, Failure> {
        let time = |text: String| match text.trim().ends_with("infinity") {
            true => Ok(text),
            false => times::until(&text, home.now(), &home.zone()).map(|time| time.to_string()),
        };
        let role = || role.to_owned();
        let attribute =
            |attribute| Some(Edit::SetAttribute { role: role(), attribute, on: self.attributes.given(attribute)? });
        let limit =
            self.connection_limit.map(|limit| Edit::SetConnectionLimit { role: role(), limit: limit.try_into().ok() });
        let expiry =
            self.valid_until.map(time).transpose()?.map(|until| Edit::SetPasswordExpiry { role: role(), until });
        let set = self.set.into_iter().map(|(name, value)| (name, Some(value)));
        let settings = reset.into_iter().map(|name| (name, None)).chain(set);
        let settings = settings.map(|(name, value)| Edit::SetSetting {
            role: role(),
            database: self.database.clone(),
            name,
            value,
        });
        Ok(Attribute::ALL.into_iter().filter_map(attribute).chain(limit).chain(expiry).chain(settings).collect())
    }
}

#[derive(Args)]
pub struct Create {
    /// Exactly as it is to be stored, without quotes
    name: String,
    /// A role for it to inherit; may be repeated
    #[arg(long = "in", value_name = "ROLE", allow_hyphen_values = true)]
    roles: Vec<String>,
    /// What the role is for, kept as its comment
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    description: String,
    /// If a role has that name, leave it as it is and succeed
    #[arg(long)]
    if_not_exists: bool,
    #[command(flatten)]
    password: Password,
    #[command(flatten)]
    properties: Properties,
}

impl Create {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { name, roles, description, if_not_exists, password, mut properties } = self;
        let exists = bench.server.current().role_named(&name).is_some();
        if exists && if_not_exists {
            terminal::complain(&terminal::plain(&format!("note: `{name}` exists already, and is left as it is")));
            return Ok(Request::default());
        }
        let if_refused = exists.then_some("Add --if-not-exists to leave it as it is, or use `grantree alter-role`.");
        let login = std::mem::take(&mut properties.attributes.login);
        Ok(Request { if_refused, ..Request::of([Edit::CreateRole { name: name.clone(), description, login }]) }
            .and(properties.edits(&bench.home, &name, Vec::new())?)
            .and(password.edit(bench, &name)?)
            .and(roles.into_iter().map(|role| Edit::assign(&name, role))))
    }
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("settings").multiple(true))]
pub struct Alter {
    /// Named exactly and without quotes
    role: String,
    /// What the role is for, kept as its comment
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    #[command(flatten)]
    properties: Properties,
    /// Remove this setting; may be repeated
    #[arg(long, value_name = "NAME", group = "settings")]
    reset: Vec<String>,
    /// Also end the sessions that would outlast what it loses
    #[arg(long)]
    end_sessions: bool,
}

impl Alter {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { role, description, properties, reset, end_sessions } = self;
        let request = Request::of(properties.edits(&bench.home, &role, reset)?)
            .and(description.map(|description| Edit::DescribeRole { role, description }));
        if request.edits.is_empty() {
            return Err(Failure::input("nothing is given to change", "`grantree alter-role --help` lists the flags."));
        }
        Ok(request.fixing(WarningId::OpenSessions, end_sessions))
    }
}

#[derive(Args)]
pub struct SetPassword {
    /// Named exactly and without quotes
    role: String,
    /// Leave it with no password
    #[arg(long)]
    remove: bool,
    // Taken here, since the parser's own error would repeat it.
    #[arg(hide = true)]
    mistaken: Vec<String>,
}

impl SetPassword {
    pub fn request(self, bench: &Workbench) -> Asked {
        if !self.mistaken.is_empty() {
            return Err(Failure::input(
                "a password is never an argument, since other users and the shell's history can read those",
                "Choose another. Leave it out to be asked for it, or pipe it in.",
            ));
        }
        let role = self.role;
        Ok(Request::of([if self.remove { Edit::RemovePassword { role } } else { password::edit(bench, &role)? }]))
    }
}

#[derive(Args)]
pub struct Rename {
    /// Named exactly and without quotes
    role: String,
    new_name: String,
}

impl Rename {
    pub fn request(self, _: &Workbench) -> Asked {
        Ok(Request::of([Edit::RenameRole { role: self.role, name: self.new_name }]))
    }
}

#[derive(Args)]
pub struct Copy {
    /// Named exactly and without quotes
    role: String,
    new_name: String,
    #[command(flatten)]
    password: Password,
}

impl Copy {
    pub fn request(self, bench: &Workbench) -> Asked {
        let password = self.password.edit(bench, &self.new_name)?;
        Ok(Request::of([Edit::CloneRole { source: self.role, name: self.new_name }]).and(password))
    }
}

#[derive(Args)]
pub struct NewOwner {
    /// Who gets what it owns (REASSIGN OWNED)
    #[arg(long, value_name = "ROLE", allow_hyphen_values = true)]
    pub reassign_to: Option<String>,
}

impl NewOwner {
    /// Says what depends on a role that is to be dropped, and returns the help for leaving out a new owner.
    pub fn before_dropping(&self, bench: &Workbench, role: &str) -> Result<Option<&'static str>, Failure> {
        let dependents = queries::role_dependents(&bench.server.view(), RoleRef { role: role.to_owned() })?;
        if !dependents.lines.is_empty() {
            terminal::complain(&terminal::plain(&format!("{role}: {}.", dependents.lines.join(", "))));
        }
        let is_missing = dependents.owns && self.reassign_to.is_none();
        Ok(is_missing.then_some("Add --reassign-to with the role that is to get what it owns."))
    }
}

#[derive(Args)]
pub struct Remove {
    /// Named exactly and without quotes
    role: String,
    #[command(flatten)]
    owner: NewOwner,
    /// Drop it although it has members
    #[arg(long)]
    force: bool,
    /// Also end its open sessions
    #[arg(long)]
    end_sessions: bool,
}

impl Remove {
    pub fn request(self, bench: &Workbench) -> Asked {
        let Self { role, owner, force, end_sessions } = self;
        let if_refused = owner.before_dropping(bench, &role)?;
        let drop = Edit::DropRole { role: role.clone(), heir: owner.reassign_to, force };
        Ok(Request { if_refused, ..Request::of([drop]).and(end_sessions.then_some(Edit::EndSessions { role })) })
    }
}
