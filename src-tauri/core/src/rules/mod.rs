//! What differs between engines and versions, as data.

mod built_ins;
mod capabilities;
mod dangerous;
mod materialize;
mod presets;
mod risk;

pub use built_ins::is_self_contained;
pub(crate) use built_ins::{BuiltIn, anyone_may_set, built_in, is_trusted_extension, may_be_hidden};
pub use capabilities::Capabilities;
pub(crate) use dangerous::{Danger, dangers_of};
pub use materialize::RESTRICTED_TO_USER_OBJECTS;
pub use presets::{Level, preset_privileges};
pub use risk::Risk;

use crate::catalog::{Engine, KindSpec, ObjectKind, Privilege, Privileges, Server};
pub use crate::compat::rules::*;

#[derive(Debug, Clone)]
pub struct Rules {
    /// In the order to list them.
    pub kinds: Vec<KindSpec>,
    pub offers: Capabilities,
    pub blankets: Vec<Blanket>,
    /// What a role must hold on a database before it can do anything inside.
    pub database_gate: Option<Privilege>,
    /// The role that stands for whoever owns the current database.
    pub database_owner_role: Option<&'static str>,
    /// The role that stands for every creator in default privileges.
    pub all_roles: Option<&'static str>,
    /// Memberships carry INHERIT and SET and are kept per grantor, and CREATEROLE manages only the roles on which
    /// it has ADMIN.
    pub membership_options: bool,
    /// In bytes. The server cuts a longer name short rather than refusing it.
    pub longest_name: usize,
    pub reserved_names: &'static [&'static str],
    pub reserved_prefixes: &'static [&'static str],
    pub reserved_in_any_case: bool,
    /// The kinds that can have default privileges.
    pub default_kinds: Vec<ObjectKind>,
    /// A database's rule takes the place of a built-in default, rather than all rules adding up.
    pub defaults_replace: bool,
    /// A GRANT keeps its object locked until COMMIT.
    pub grants_lock: bool,
    /// Members of this role sign in with a token, and no longer with a password.
    pub token_login_role: Option<&'static str>,
    /// Its members see everyone's sessions and queries.
    pub viewer_role: &'static str,
    /// Its members may end other roles' sessions.
    pub signal_role: Option<&'static str>,
    /// A statement can name objects in any database, whichever it is sent to.
    pub one_catalog: bool,
    /// The predefined roles that reach the server's files and programs, the most powerful first.
    pub machine_roles: &'static [(&'static str, Power)],
    /// CREATEROLE may grant any role but a superuser, to itself too.
    pub create_role_grants_any: bool,
    /// A view whose owner is a superuser needs no grants on what it reads.
    pub superusers_views_pass: bool,
}

/// What no privilege limits. The greatest comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Power {
    Superuser,
    RunPrograms,
    WriteFiles,
    ReadFiles,
}

/// Privileges that a predefined role has on every object of a family.
#[derive(Debug, Clone, Copy)]
pub struct Blanket {
    pub role: &'static str,
    pub family: ObjectKind,
    pub privileges: Privileges,
}

impl Rules {
    pub fn of(server: &Server) -> Self {
        match server.engine {
            Engine::PostgreSql => Self::postgres(server.major),
            Engine::Materialize => Self::materialize(),
        }
    }

    /// The kinds that can have default privileges within an object of kind `place`.
    pub fn default_kinds_in(&self, place: ObjectKind) -> Vec<ObjectKind> {
        let fits = |kind: &ObjectKind| match place {
            ObjectKind::System => true,
            ObjectKind::Database => !kind.is_shared(),
            _ => place == ObjectKind::Schema && kind.lives_in_schema(),
        };
        self.default_kinds.iter().copied().filter(fits).collect()
    }

    pub fn privileges(&self, kind: ObjectKind) -> Privileges {
        if !kind.spec().is_listed {
            return kind.spec().privileges;
        }
        self.kind(kind).map_or(Privileges::NONE, |spec| spec.privileges)
    }

    /// What an owner gets on a new object, and a superuser has on any.
    pub fn all_on(&self, kind: ObjectKind) -> Privileges {
        if self.one_catalog { self.meaningful(kind) } else { self.privileges(kind) }
    }

    pub fn meaningful(&self, kind: ObjectKind) -> Privileges {
        self.kind(kind).map_or(Privileges::NONE, |rule| rule.meaningful)
    }

    /// Privileges that can be held on `kind` but allow nothing there.
    pub fn pointless(&self, kind: ObjectKind) -> Privileges {
        self.kind(kind).map_or(Privileges::NONE, |rule| rule.privileges - rule.meaningful)
    }

    /// What everyone holds on a new object of `kind` unless default privileges say otherwise.
    pub fn public_default(&self, kind: ObjectKind) -> Privileges {
        kind.spec().public & self.privileges(kind)
    }

    fn kind(&self, kind: ObjectKind) -> Option<&KindSpec> {
        self.kinds.iter().find(|rule| rule.kind == kind)
    }

    fn postgres(major: u16) -> Self {
        use {ObjectKind as Kind, Privilege as P};
        let of = Privileges::of;
        let maintain = if major >= 17 { P::MAINTAIN.into() } else { Privileges::NONE };
        let rows = of(&[P::SELECT, P::INSERT, P::UPDATE, P::DELETE]);
        let newer = Privileges::from(P::MAINTAIN) - maintain;
        let listed = KindSpec::ALL
            .into_iter()
            .filter(|spec| spec.is_listed && spec.since <= major && !spec.privileges.is_empty());
        let kinds = listed.map(|spec| KindSpec {
            privileges: spec.privileges - newer,
            meaningful: spec.meaningful - newer,
            ..spec
        });
        let blanket = |role, family, privileges| Blanket { role, family, privileges };
        Self {
            kinds: kinds.collect(),
            offers: Capabilities::postgres(),
            all_roles: None,
            reserved_in_any_case: false,
            defaults_replace: true,
            one_catalog: false,
            blankets: vec![
                blanket("pg_read_all_data", Kind::Table, P::SELECT.into()),
                blanket("pg_read_all_data", Kind::Sequence, P::SELECT.into()),
                blanket("pg_read_all_data", Kind::Schema, P::USAGE.into()),
                blanket("pg_write_all_data", Kind::Table, rows - P::SELECT.into()),
                blanket("pg_write_all_data", Kind::Sequence, P::UPDATE.into()),
                blanket("pg_write_all_data", Kind::Schema, P::USAGE.into()),
                blanket("pg_maintain", Kind::Table, maintain),
            ],
            database_gate: Some(P::CONNECT),
            database_owner_role: Some("pg_database_owner"),
            membership_options: major >= 16,
            longest_name: 63,
            reserved_names: &["public", "none"],
            reserved_prefixes: &["pg_"],
            default_kinds: default_kinds(|spec| spec.defaults_since.is_some_and(|since| since <= major)),
            grants_lock: major >= 18,
            token_login_role: Some("rds_iam"),
            viewer_role: "pg_monitor",
            signal_role: Some("pg_signal_backend"),
            machine_roles: &[
                ("pg_execute_server_program", Power::RunPrograms),
                ("pg_write_server_files", Power::WriteFiles),
                ("pg_read_server_files", Power::ReadFiles),
            ],
            create_role_grants_any: major < 16,
            superusers_views_pass: true,
        }
    }
}

/// What a schema holds comes first.
fn default_kinds(has_defaults: impl Fn(&KindSpec) -> bool) -> Vec<ObjectKind> {
    let mut kinds: Vec<ObjectKind> = KindSpec::ALL.into_iter().filter(has_defaults).map(|spec| spec.kind).collect();
    kinds.sort_by_key(|kind| kind.spec().within);
    kinds
}
