//! The columns of each list in a file. Where a row on screen holds several things, each gets a row of its own.

use crate::api::{
    Access, AffectedRoles, Cell, Changes, DefaultRow, DifferenceRow, HeldVia, HolderRow, Label, Mark, Matrix,
    ObjectImpact, ObjectName, Origin, Page, PersonRow, PolicyInfo, PrivilegeRow, Relative, RoleImpact, RoleRow, RowKey,
    SecuredTables, ServerEvent, Share, Tree, Who, WhoRow,
};

pub(crate) struct Sheet {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    pub fn new<const N: usize>(columns: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> Self {
        Self { columns: columns.map(str::to_owned).into(), rows: rows.into_iter().map(Vec::from).collect() }
    }
}

/// Anything that can be a value in a row.
pub(super) trait Field {
    fn field(&self) -> String;
}

macro_rules! fields {
    ($($value:expr),+ $(,)?) => { [$($value.field()),+] };
}

macro_rules! as_displayed {
    ($($kind:ty),+) => { $(impl Field for $kind { fn field(&self) -> String { self.to_string() } })+ };
}

as_displayed!(String, &str, usize, bool);

impl<T: Field> Field for Option<T> {
    fn field(&self) -> String {
        self.as_ref().map(Field::field).unwrap_or_default()
    }
}

impl<T: Field> Field for Vec<T> {
    fn field(&self) -> String {
        self.iter().map(Field::field).collect::<Vec<_>>().join("; ")
    }
}

impl Field for Label {
    fn field(&self) -> String {
        self.as_str().to_owned()
    }
}

impl Field for Mark {
    fn field(&self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Field for HeldVia {
    fn field(&self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Field for Origin {
    fn field(&self) -> String {
        match self {
            Self::Role { role } => role.clone(),
            Self::SetRole { role } => format!("SET ROLE {role}"),
            other => format!("{other:?}").to_lowercase(),
        }
    }
}

impl Field for Cell {
    fn field(&self) -> String {
        let parts = [
            (self.direct == Share::All).then(|| "direct".to_owned()),
            self.grantable.then(|| "grantable".to_owned()),
            (self.columns > 0).then(|| format!("columns: {}", self.columns)),
            self.inherited.as_ref().map(|origin| format!("from {}", origin.field())),
            self.blocked.then(|| "blocked".to_owned()),
            self.pending.map(|mark| format!("pending: {}", mark.field())),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().field()
    }
}

/// `public`, as on the command line, since a role can be named `PUBLIC`.
fn grantee(role: &Option<String>) -> &str {
    role.as_deref().unwrap_or("public")
}

fn object(object: &ObjectName) -> [String; 3] {
    fields![object.database, object.kind.slug(), object.name]
}

pub(crate) fn roles(page: Page<RoleRow>) -> Sheet {
    Sheet::new(
        ["name", "kind", "members", "member_of", "users", "privileges", "superuser", "scope", "description", "pending"],
        page.rows.into_iter().map(|row| {
            let superuser = if row.superuser_unknown { "unknown".to_owned() } else { row.superuser.to_string() };
            let RoleRow { name, label, description, scope, privileges, members, member_of, users, pending, .. } = row;
            fields![name, label, members, member_of, users, privileges, superuser, scope, description, pending]
        }),
    )
}

pub(crate) fn relatives(page: Page<Relative>) -> Sheet {
    Sheet::new(
        [
            "name",
            "kind",
            "through",
            "inherits",
            "can_set",
            "admin",
            "granted_by",
            "only_in",
            "description",
            "pending",
            "until",
        ],
        page.rows.into_iter().map(|row| {
            let Relative { name, label, description, source, inherits, can_set, grants, only_in, until, pending } = row;
            let admin = grants.iter().any(|grant| grant.admin);
            let grantors: Vec<String> = grants.into_iter().filter_map(|grant| grant.grantor).collect();
            fields![name, label, source, inherits, can_set, admin, grantors, only_in, description, pending, until]
        }),
    )
}

/// A row for each privilege, after the columns that say whose it is or what it is on.
fn access<const N: usize>(first: [&str; N], rows: impl Iterator<Item = ([String; N], Access)>) -> Sheet {
    let rest = ["privilege", "standing", "blocked", "grantable", "columns", "sources", "remark", "pending"];
    let rows = rows.flat_map(|(subject, Access { privileges, sources, remark })| {
        privileges.into_iter().map(move |held| {
            let columns = held.columns.map(|share| share.held);
            let rest = fields![
                held.privilege,
                held.standing,
                held.blocked,
                held.grantable,
                columns,
                sources,
                remark,
                held.pending
            ];
            [&subject[..], &rest[..]].concat()
        })
    });
    Sheet { columns: first.into_iter().chain(rest).map(str::to_owned).collect(), rows: rows.collect() }
}

pub(crate) fn privileges(page: Page<PrivilegeRow>) -> Sheet {
    access(["database", "kind", "object"], page.rows.into_iter().map(|row| (object(&row.object), row.access)))
}

pub(crate) fn holders(page: Page<HolderRow>) -> Sheet {
    access(["role", "kind"], page.rows.into_iter().map(|row| (fields![grantee(&row.role), row.label], row.access)))
}

pub(crate) fn who(who: Who) -> Sheet {
    Sheet::new(
        WhoRow::COLUMNS,
        who.page.rows.into_iter().map(|row| {
            fields![row.role, row.how.slug(), row.through, row.rows.slug(), row.certain, row.detail.to_string()]
        }),
    )
}

pub(crate) fn defaults(page: Page<DefaultRow>) -> Sheet {
    Sheet::new(
        ["creator", "database", "within_kind", "within", "kind", "grantee", "privileges", "withheld", "pending"],
        page.rows.into_iter().map(|row| {
            let ([database, within_kind, within], kind) = (object(&row.within), row.kind.slug());
            fields![
                row.creator,
                database,
                within_kind,
                within,
                kind,
                grantee(&row.grantee),
                row.privileges,
                row.withheld,
                row.pending
            ]
        }),
    )
}

pub(crate) fn tree(tree: Tree) -> Sheet {
    Sheet::new(
        ["database", "kind", "object", "children", "system", "unread"],
        tree.page.rows.into_iter().map(|row| {
            let [database, kind, name] = object(&row.object);
            fields![database, kind, name, row.children, row.system, row.unread]
        }),
    )
}

pub(crate) fn matrix(matrix: Matrix) -> Sheet {
    let rows = matrix.page.rows.into_iter().filter_map(|row| {
        let subject = match &row.key {
            RowKey::Heading { .. } => return None,
            RowKey::Object { object: name } => object(name),
            RowKey::Role { role } => fields!["", row.note.to_lowercase(), grantee(role)],
        };
        Some(subject.into_iter().chain(row.cells.iter().map(Field::field)).collect())
    });
    let columns = ["database", "kind", "name"].map(str::to_owned).into_iter().chain(matrix.privileges);
    Sheet { columns: columns.collect(), rows: rows.collect() }
}

pub(crate) fn policies(tables: SecuredTables) -> Sheet {
    let rows = tables.page.rows.iter().flat_map(|row| {
        let (table, security) = (&row.table, &row.security);
        let subject = fields![table.database, table.name, security.enabled, security.forced];
        let policies = security.policies.iter().map(|policy| {
            let PolicyInfo { name, command, permissive, roles, using, with_check, unreadable, pending } = policy;
            let roles: Vec<&str> = roles.iter().map(grantee).collect();
            fields![name, command, permissive, roles, using, with_check, unreadable, pending]
        });
        let none = security.policies.is_empty().then(<[String; 8]>::default);
        policies.chain(none).map(move |policy| [&subject[..], &policy[..]].concat())
    });
    let of_table = ["database", "table", "row_security", "forced"].into_iter();
    let of_policy = ["policy", "command", "permissive", "roles", "using", "with_check", "unreadable", "pending"];
    Sheet { columns: of_table.chain(of_policy).map(str::to_owned).collect(), rows: rows.collect() }
}

pub(crate) fn impact(page: Page<RoleImpact>) -> Sheet {
    let rows = page.rows.into_iter().map(|row| fields![row.role, row.label, row.gained, row.lost]);
    Sheet::new(["role", "kind", "gained", "lost"], rows)
}

pub(crate) fn role_impact(page: Page<ObjectImpact>) -> Sheet {
    Sheet::new(
        ["database", "kind", "object", "gained", "lost"],
        page.rows.into_iter().map(|row| {
            let [database, kind, name] = object(&row.object);
            fields![database, kind, name, row.gained, row.lost]
        }),
    )
}

pub(crate) fn events(page: Page<ServerEvent>) -> Sheet {
    let rows = page.rows.into_iter().map(|row| {
        fields![row.id, row.time, row.user, row.summary, row.details, row.reason, row.outcome, row.self_grant]
    });
    Sheet::new(["id", "time", "user", "summary", "details", "reason", "outcome", "self_grant"], rows)
}

pub(crate) fn changes(changes: Changes) -> Sheet {
    let rows = changes.page.rows.into_iter().map(|row| {
        fields![row.topic.as_str(), row.database, row.text, row.details, row.gaining.privileges, row.losing.privileges]
    });
    let powers = changes.powers.into_iter().map(|power| {
        let path = power.path.iter().flat_map(|path| path.lines()).map(ToString::to_string);
        let details: Vec<String> = path.chain([format!("gained by {}", power.roles.join(", "))]).collect();
        fields!["power", "", power.message.to_string(), details, "", ""]
    });
    Sheet::new(["topic", "database", "change", "details", "gained", "lost"], rows.chain(powers))
}

pub(crate) fn affected(roles: AffectedRoles) -> Sheet {
    let rows = roles.page.rows.into_iter().map(|row| fields![row.role, row.label, row.gained, row.lost]);
    Sheet::new(["role", "kind", "gained", "lost"], rows)
}

pub(crate) fn differences(page: Page<DifferenceRow>) -> Sheet {
    let rows = page.rows.into_iter().map(|row| {
        let [database, kind, name] = object(&row.object);
        fields![if row.gained { "gained" } else { "lost" }, database, kind, name, row.privileges]
    });
    Sheet::new(["change", "database", "kind", "object", "privileges"], rows)
}

pub(crate) fn people(page: Page<PersonRow>) -> Sheet {
    let rows = page.rows.into_iter().map(|row| {
        let standing = format!("{:?}", row.standing).to_lowercase();
        let groups: Vec<String> = row.groups.into_iter().map(|group| group.name).collect();
        fields![row.role, row.name, standing, row.admin, row.provider, groups, row.has_role]
    });
    Sheet::new(["account", "name", "standing", "admin", "provider", "groups", "has_role"], rows)
}
