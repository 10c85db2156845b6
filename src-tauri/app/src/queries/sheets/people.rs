//! The columns of the lists of people, timed access and tenants.

use super::rows::{Field, Sheet};
use crate::api::{Aspect, ComparisonRow, Crosser, GroupRow, Page, TenantRow, TimedRow, UserRow};

pub(crate) fn users(page: Page<UserRow>) -> Sheet {
    let row = |row: UserRow| {
        let badges: Vec<&str> = row.badges.iter().map(|badge| badge.word()).collect();
        let person = row.person;
        fields![
            row.name,
            person.display_name,
            person.email,
            person.note,
            row.member_of,
            badges,
            row.sign_in_service,
            row.pending
        ]
    };
    let columns = ["name", "display_name", "email", "note", "member_of", "badges", "sign_in", "pending"];
    Sheet::new(columns, page.rows.into_iter().map(row))
}

pub(crate) fn groups(page: Page<GroupRow>) -> Sheet {
    let row = |row: GroupRow| fields![row.name, row.parents, row.direct_users, row.users, row.description, row.pending];
    Sheet::new(["name", "parents", "direct_users", "users", "description", "pending"], page.rows.into_iter().map(row))
}

pub(crate) fn comparison(page: Page<ComparisonRow>) -> Sheet {
    let row = |row: ComparisonRow| {
        let (kind, database, name) = match row.about {
            Aspect::Attributes => ("attributes", None, String::new()),
            Aspect::Role { name, label } => (label.as_str(), None, name),
            Aspect::Object { object } => (object.kind.slug(), object.database, object.name),
        };
        fields![kind, database, name, row.left, row.right, row.differs]
    };
    Sheet::new(["kind", "database", "name", "left", "right", "differs"], page.rows.into_iter().map(row))
}

pub(crate) fn timed(page: Page<TimedRow>) -> Sheet {
    let row = |row: TimedRow| {
        fields![row.member, row.role, row.until, row.reason, row.set_by, row.grantor, row.shared, row.pending]
    };
    let columns = ["member", "role", "until", "reason", "set_by", "grantor", "shared", "pending"];
    Sheet::new(columns, page.rows.into_iter().map(row))
}

pub(crate) fn tenants(page: Page<TenantRow>) -> Sheet {
    let rows =
        page.rows.iter().flat_map(|row| {
            let unread = row.unread.iter().map(|why| fields![row.name, "", "", "", "", "", format!("not read: {why}")]);
            let cells = row.cells.iter();
            unread.chain(cells.map(|cell| {
                fields![row.name, cell.role, cell.exists, cell.users, cell.missing, cell.extra, cell.examples]
            }))
        });
    Sheet::new(["tenant", "role", "exists", "users", "missing", "extra", "examples"], rows)
}

pub(crate) fn crossers(page: Page<Crosser>) -> Sheet {
    let row = |row: Crosser| fields![row.name, row.superuser, row.count, row.tenants];
    Sheet::new(["user", "superuser", "count", "tenants"], page.rows.into_iter().map(row))
}
