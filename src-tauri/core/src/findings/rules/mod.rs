//! Every rule but the escalation paths, in the order to list them. docs/findings.md describes each.

mod around_policies;
mod chains;
mod defaults;
mod definers;
mod idle_roles;
mod passwords;
mod powers;
mod public;
mod redundant;
mod row_security;
pub(super) mod services;
mod system;
mod unusable;
mod usual;
mod views;

use super::survey::Survey;
use super::{Finding, Rule};

type Find = fn(&Survey<'_>) -> Vec<Finding>;

pub(super) static ALL: [(&Rule, Find); 31] = [
    (&system::CHECKS_OFF, system::checks_off),
    (&services::INTERNET, services::open_to_the_internet),
    (&services::USER_METADATA, services::trusting_user_metadata),
    (&services::SIGNED_UP, services::open_to_the_signed_up),
    (&powers::SUPERUSER, powers::superusers),
    (&system::ANY_ROLE, system::joiners),
    (&powers::BYPASS, powers::bypassers),
    (&services::REPLICATION, services::replicating),
    (&public::WRITE, public::writable),
    (&public::READ, public::readable),
    (&public::CREATE, public::creatable),
    (&public::SECRET, public::secrets),
    (&definers::PUBLIC, definers::open_to_public),
    (&definers::PATH, definers::without_path),
    (&definers::TEMPORARY, definers::searching_temporary_first),
    (&row_security::OFF, row_security::off),
    (&row_security::ALWAYS_TRUE, row_security::always_true),
    (&row_security::OWNER, row_security::unforced),
    (&around_policies::PARTITION, around_policies::partitions),
    (&around_policies::TRUNCATE, around_policies::truncates),
    (&views::RULE, views::find),
    (&row_security::NO_POLICY, row_security::without_policy),
    (&passwords::MD5, passwords::md5),
    (&passwords::EXPIRED, passwords::expired),
    (&unusable::RULE, unusable::find),
    (&redundant::RULE, redundant::find),
    (&usual::RULE, usual::find),
    (&defaults::RULE, defaults::find),
    (&idle_roles::EMPTY, idle_roles::empty),
    (&idle_roles::UNUSED, idle_roles::unused),
    (&chains::RULE, chains::find),
];
