//! What roles can newly reach, beyond the privileges that they hold.

use std::collections::BTreeSet;

use super::pairing::{NEW, OLD, Pairing};
use crate::access::escalation::{NewPower, PowerKind, Sides, lost_rights, new_powers};
use crate::access::exposure::new_data;
use crate::access::{RowShift, row_changes};
use crate::catalog::{Catalog, ObjectId, Privilege, RoleId};
use crate::sentence;
use crate::sentence::{About, Sentence};

/// The powers that are gained, and what is lost although no privilege is.
pub(super) fn gained_and_lost(pairing: &Pairing) -> (Vec<NewPower>, Vec<Sentence>) {
    let earlier = |role| pairing.role(pairing.role_key(NEW, role))[OLD];
    let [before, after] = &pairing.evaluators;
    let (sides, catalog) = (Sides { before, after, earlier: &earlier, is_future: false }, after.catalog());
    let earlier_object = |id| pairing.object(pairing.object_key(NEW, id))[OLD];
    let rows = row_changes(sides, &earlier_object);
    let about = About { catalog };
    let emptied = rows.iter().filter(|change| change.shift == RowShift::LosesAll).map(|change| {
        let commands = format!(" under row-level security, for {}", change.commands);
        sentence!(about, &change.roles[..], " lost every row of ", &change.tables[..], commands)
    });
    let mut losses: Vec<Sentence> = emptied.collect();
    let is_shut_out =
        |&role: &RoleId| !catalog.is_user(role) && earlier(role).is_some_and(|it| before.catalog().is_user(it));
    let shut_out: Vec<RoleId> = catalog.role_ids().filter(is_shut_out).collect();
    losses.extend((!shut_out.is_empty()).then(|| sentence!(about, &shut_out[..], " can no longer log in")));
    let then = About { catalog: before.catalog() };
    losses.extend(
        lost_rights(sides).into_iter().map(|(logins, what)| sentence!(then, &logins[..], " can no longer ", what)),
    );
    let rows = rows.into_iter().filter_map(|change| {
        let what = match change.shift {
            RowShift::GainsAll => " can now reach every row of ",
            RowShift::MayGainSome => " may now reach more rows of ",
            RowShift::LosesAll | RowShift::MayLoseSome => return None,
        };
        let commands = format!(" under row-level security, for {}", change.commands);
        Some(NewPower {
            kind: PowerKind::Rows,
            roles: change.roles.iter().map(|&role| catalog.role(role).name.clone()).collect(),
            message: sentence!(About { catalog }, &change.roles[..], what, &change.tables[..], commands),
            path: None,
        })
    });
    let views = catalog.object_ids().filter_map(|id| rewritten_view(sides, earlier_object(id)?, id));
    (new_powers(sides).into_iter().chain(rows).chain(new_data(sides, &earlier_object)).chain(views).collect(), losses)
}

/// Whether a view has another query than it had.
pub(super) fn is_rewritten([was, is]: [(&Catalog, ObjectId); 2]) -> bool {
    let [old, new] = [was, is].map(|(catalog, id)| catalog.table_definition(id).and_then(|it| it.query_hash));
    was.0.server.major == is.0.server.major && old.zip(new).is_some_and(|(old, new)| old != new)
}

/// Which rows a query lets through is not worked out, so any new query may show more to those who depend on the view.
fn rewritten_view(sides: Sides<'_>, old: ObjectId, id: ObjectId) -> Option<NewPower> {
    let (after, catalog) = (sides.after, sides.after.catalog());
    let view = catalog.object(id).relation()?.view.as_ref().filter(|view| !view.security_invoker)?;
    if !is_rewritten([(sides.before.catalog(), old), (catalog, id)]) {
        return None;
    }
    let depends_on_it = |&login: &RoleId| {
        let identity = after.identity(login.into());
        let mut reads = view.all_uses().flat_map(|uses| &uses.reads);
        reads.any(|read| {
            !after.held(&identity, read.relation).contains(Privilege::SELECT)
                || after.exemption(&identity, read.relation).is_none()
        })
    };
    let ways = after.who(Privilege::SELECT, id.into()).into_iter().map(|way| way.login);
    let roles: Vec<RoleId> = ways.collect::<BTreeSet<_>>().into_iter().filter(depends_on_it).collect();
    (!roles.is_empty()).then(|| NewPower {
        kind: PowerKind::Data,
        roles: roles.iter().map(|&role| catalog.role(role).name.clone()).collect(),
        message: sentence!(
            About { catalog },
            &roles[..],
            " may now read more through ",
            id,
            ", whose query has changed"
        ),
        path: None,
    })
}
