use super::quote::{argument_types, literal, statement_identifier};
use crate::catalog::{Catalog, Detail, ObjectId, ObjectKind, Privileges, RoleId, Target};

/// A statement of a plan. Its ids are those of the predicted catalog.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Statement {
    CreateRole(RoleId),
    CommentOnRole(RoleId),
    GrantRole { role: RoleId, member: RoleId, granted_by: Option<RoleId> },
    Grant { privileges: Privileges, target: Target, role: RoleId },
}

impl Statement {
    pub fn render(&self, catalog: &Catalog) -> String {
        let name = |role: RoleId| quoted(catalog, &catalog.role(role).name);
        match *self {
            Self::CreateRole(role) => {
                let login = if catalog.role(role).attributes.login { " LOGIN" } else { "" };
                format!("CREATE ROLE {}{login};", name(role))
            }
            Self::CommentOnRole(role) => {
                let comment = catalog.role(role).comment.as_deref().map_or_else(|| "NULL".to_owned(), literal);
                format!("COMMENT ON ROLE {} IS {comment};", name(role))
            }
            Self::GrantRole { role, member, granted_by } => {
                let grantor = granted_by.map(|grantor| format!(" GRANTED BY {}", name(grantor))).unwrap_or_default();
                format!("GRANT {} TO {}{grantor};", name(role), name(member))
            }
            Self::Grant { privileges, target, role } => {
                let column = catalog.column(target).map(|column| format!(" ({})", quoted(catalog, &column.name)));
                let column = column.unwrap_or_default();
                let list: Vec<String> = privileges.iter().map(|privilege| format!("{privilege}{column}")).collect();
                format!("GRANT {} ON {} TO {};", list.join(", "), object(catalog, target.object), name(role))
            }
        }
    }
}

fn quoted(catalog: &Catalog, name: &str) -> String {
    statement_identifier(name, &catalog.server.keywords).into_owned()
}

/// `TABLE app.orders`, always with its schema so that no `search_path` can redirect it.
fn object(catalog: &Catalog, id: ObjectId) -> String {
    let object = catalog.object(id);
    let mut name = match &object.detail {
        Detail::Routine(routine) => {
            format!("{}({})", quoted(catalog, &object.name), argument_types(&routine.arguments))
        }
        Detail::Parameter(_) => object.name.split('.').map(|part| quoted(catalog, part)).collect::<Vec<_>>().join("."),
        _ => quoted(catalog, &object.name),
    };
    if let Some(schema) = object.parent.filter(|_| object.kind.lives_in_schema()) {
        name = format!("{}.{name}", quoted(catalog, &catalog.object(schema).name));
    }
    let kind = if object.kind == ObjectKind::Procedure { object.kind } else { object.kind.family() };
    format!("{} {name}", kind.noun().to_uppercase())
}
