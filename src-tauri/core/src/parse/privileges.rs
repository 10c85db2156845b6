//! GRANT, REVOKE and CREATE ROLE.

use pg_query::NodeEnum as N;
use pg_query::protobuf::{GrantStmt, GrantTargetType, Node, ObjectType, RoleSpec, RoleSpecType, RoleStmtType};

use super::schema::kind_of;
use super::utility::{flag, option};
use super::{Command, Grant, Kind, Lowering, RoleName, all, each, strings};
use crate::catalog::{Attribute, ObjectKind};

/// As the parser names them.
const ATTRIBUTES: [(&str, Attribute); 7] = [
    ("canlogin", Attribute::Login),
    ("superuser", Attribute::Superuser),
    ("inherit", Attribute::Inherit),
    ("createrole", Attribute::CreateRole),
    ("createdb", Attribute::CreateDatabase),
    ("isreplication", Attribute::Replication),
    ("bypassrls", Attribute::BypassRowSecurity),
];

impl Lowering<'_> {
    pub(super) fn privilege_change(&self, node: &N) -> Option<Command> {
        Some(match node {
            N::GrantStmt(it) => Command::Grant(Box::new(self.grant(it)?)),
            N::AlterDefaultPrivilegesStmt(it) => Command::DefaultPrivileges {
                creators: role_names(listed(&it.options, "roles")),
                schemas: strings(listed(&it.options, "schemas")),
                grant: Box::new(self.grant(it.action.as_ref()?)?),
            },
            N::CreateRoleStmt(it) if listed(&it.options, "rolemembers").is_empty() => {
                let is_user = (it.stmt_type() == RoleStmtType::RolestmtUser).then_some((Attribute::Login, true));
                let given = ATTRIBUTES.into_iter().filter_map(|(name, one)| Some((one, flag(&it.options, name)?)));
                Command::CreateRole {
                    name: it.role.clone(),
                    attributes: is_user.into_iter().chain(given).collect(),
                    in_roles: role_names(listed(&it.options, "addroleto")),
                }
            }
            N::GrantRoleStmt(it) if it.opt.is_empty() && it.grantor.is_none() => Command::GrantRole {
                roles: all!(&it.granted_roles, AccessPriv).map(|role| role.priv_name.clone()).collect(),
                members: role_names(&it.grantee_roles),
                revoke: !it.is_grant,
            },
            _ => return None,
        })
    }

    fn grant(&self, grant: &GrantStmt) -> Option<Grant> {
        let Kind::Object(kind) = kind_of(grant.objtype())? else { return None };
        let in_schemas = grant.targtype() == GrantTargetType::AclTargetAllInSchema;
        let named = if in_schemas { ObjectType::ObjectSchema } else { grant.objtype() };
        let privileges = all!(&grant.privileges, AccessPriv)
            .map(|one| (Some(one.priv_name.to_uppercase()).filter(|name| !name.is_empty()), strings(&one.cols)));
        let all = grant.privileges.is_empty().then_some((None, Vec::new()));
        let is_routine = grant.objtype() == ObjectType::ObjectRoutine;
        Some(Grant {
            revoke: !grant.is_grant,
            option: grant.grant_option,
            kinds: match kind {
                ObjectKind::Function if is_routine => vec![kind, ObjectKind::Aggregate, ObjectKind::Procedure],
                ObjectKind::Function => vec![kind, ObjectKind::Aggregate],
                _ => vec![kind],
            },
            objects: each(&grant.objects).map(|object| self.reference(named, object)).collect::<Option<_>>()?,
            in_schemas,
            privileges: privileges.chain(all).collect(),
            grantees: role_names(&grant.grantees),
        })
    }
}

fn listed<'n>(options: &'n [Node], name: &str) -> &'n [Node] {
    match option(options, name) {
        Some(Some(N::List(list))) => &list.items,
        _ => &[],
    }
}

pub(super) fn role_names(nodes: &[Node]) -> Vec<RoleName> {
    all!(nodes, RoleSpec).map(role_name).collect()
}

pub(super) fn role_name(role: &RoleSpec) -> RoleName {
    match role.roletype() {
        RoleSpecType::RolespecCurrentRole | RoleSpecType::RolespecCurrentUser => RoleName::Current,
        RoleSpecType::RolespecSessionUser => RoleName::Session,
        RoleSpecType::RolespecPublic => RoleName::Public,
        _ => RoleName::Named(role.rolename.clone()),
    }
}
