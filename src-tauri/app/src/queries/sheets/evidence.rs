//! Lists of use, each row with the period that it goes by.

use super::rows::{Field, Sheet};
use crate::api::{LoginRow, Page, RefusalRow, UsageList};

pub(crate) fn logins(page: Page<LoginRow>, period: &str) -> Sheet {
    let rows = page.rows.into_iter().map(|row| {
        let (at, status, _, source) = row.last_use.fields();
        fields![row.role, at, source, status, period, row.sign_in]
    });
    Sheet::new(["role", "last_seen", "evidence", "status", "period", "may_sign_in"], rows)
}

pub(crate) fn usage(list: UsageList, period: &str) -> Sheet {
    let rows = list.page.rows.into_iter().map(|row| {
        let ((at, status, count, _), object) = (row.last_use.fields(), &row.object);
        fields![
            row.role,
            object.database,
            object.kind.slug(),
            object.name,
            row.privilege,
            at,
            status,
            count.to_string(),
            row.via,
            period
        ]
    });
    Sheet::new(
        ["role", "database", "kind", "object", "privilege", "last_used", "status", "count", "via", "period"],
        rows,
    )
}

pub(crate) fn refusals(page: Page<RefusalRow>) -> Sheet {
    let rows = page.rows.into_iter().map(|row| {
        fields![
            row.role,
            row.database,
            row.message,
            row.count.to_string(),
            row.last,
            row.cause,
            row.cure,
            row.statement
        ]
    });
    Sheet::new(["role", "database", "message", "count", "last", "cause", "cure", "statement"], rows)
}
