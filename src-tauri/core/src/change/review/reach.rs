//! Changes in what roles can reach, which no list of privileges shows: powers, and rows.

use super::{Severity, Warning, WarningId};
use crate::access::escalation::{NewPower, PowerKind, Sides, lost_rights, new_powers};
use crate::access::exposure::new_data;
use crate::access::{RowChange, RowShift, row_changes};
use crate::catalog::{ObjectId, RoleId};
use crate::change::Plan;
use crate::words::{some_of, up_to};

/// Whoever is locked out is worth naming, even in a long line.
const MOST_NAMED: usize = 12;

pub(super) fn powers_and_rows(plan: &Plan) -> Vec<Warning> {
    let was = plan.before.catalog();
    let earlier = |role: RoleId| was.roles.get(role.index()).is_some_and(|role| !role.dropped).then_some(role);
    let sides = Sides { before: &plan.before, after: &plan.predicted, earlier: &earlier, is_future: true };
    let rows = row_changes(sides, &Some).into_iter().map(|change| of_rows(plan, &change));
    let lost = lost_rights(sides).into_iter().map(|(logins, what)| {
        let roles: Vec<String> = logins.iter().map(|&login| was.role(login).name.clone()).collect();
        let message = format!("{} will no longer be able to {}", some_of(&roles), what.as_clause());
        Warning { roles, ..Warning::new(WarningId::RightLost, Severity::Note, message) }
    });
    new_powers(sides).into_iter().chain(new_data(sides, &Some)).map(of_power).chain(rows).chain(lost).collect()
}

fn of_power(NewPower { kind, roles, message, path }: NewPower) -> Warning {
    let (id, severity) = match kind {
        PowerKind::Escalation => (WarningId::Escalation, Severity::Danger),
        PowerKind::Attribute => (WarningId::AttributeGained, Severity::Warning),
        PowerKind::Role => (WarningId::RoleAvailable, Severity::Note),
        PowerKind::Data => (WarningId::DataExposed, Severity::Note),
        PowerKind::Rows => (WarningId::RowsExposed, Severity::Warning),
    };
    Warning { roles, path, ..Warning::new(id, severity, message.as_clause()) }
}

fn of_rows(plan: &Plan, change: &RowChange) -> Warning {
    let catalog = plan.predicted.catalog();
    let (id, severity, what) = match change.shift {
        RowShift::LosesAll => (WarningId::LockOut, Severity::Danger, "will lose every row of"),
        RowShift::MayLoseSome => (WarningId::LockOut, Severity::Warning, "may lose some rows of"),
        RowShift::GainsAll => (WarningId::RowsExposed, Severity::Warning, "will gain every row of"),
        RowShift::MayGainSome => (WarningId::RowsExposed, Severity::Note, "may gain some rows of"),
    };
    let roles: Vec<String> = change.roles.iter().map(|&role| catalog.role(role).name.clone()).collect();
    let names = |ids: &[ObjectId]| some_of(ids.iter().map(|&id| catalog.sql_name(id)));
    let (who, tables, commands) = (up_to(MOST_NAMED, &roles), names(&change.tables), change.commands);
    let mut message = format!("{who} {what} {tables} under row-level security, for {commands}");

    let reads_them = |&id: &ObjectId| {
        let view = catalog.object(id).relation().and_then(|relation| relation.view.as_ref());
        view.is_some_and(|view| {
            let mut reads = view.all_uses().flat_map(|uses| &uses.reads);
            !view.security_invoker
                && change.roles.contains(&catalog.object(id).owner)
                && reads.any(|read| change.tables.contains(&read.relation))
        })
    };
    let views: Vec<ObjectId> = catalog.object_ids().filter(reads_them).collect();
    if !views.is_empty() {
        message +=
            &format!("; the same goes for whoever reads them through {}, with the owner's rights", names(&views));
    }
    Warning { roles, ..Warning::new(id, severity, message) }
}
