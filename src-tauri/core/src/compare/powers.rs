//! What roles can newly reach, beyond the privileges that they hold.

use super::pairing::{NEW, OLD, Pairing};
use crate::access::escalation::{NewPower, PowerKind, Sides, new_powers};
use crate::access::exposure::new_data;
use crate::access::{RowShift, row_changes};
use crate::catalog::Catalog;
use crate::sentence;

struct About<'a> {
    catalog: &'a Catalog,
}

pub(super) fn gained(pairing: &Pairing) -> Vec<NewPower> {
    let earlier = |role| pairing.role(pairing.role_key(NEW, role))[OLD];
    let [before, after] = &pairing.evaluators;
    let (sides, catalog) = (Sides { before, after, earlier: &earlier, is_future: false }, after.catalog());
    let earlier_object = |id| pairing.object(pairing.object_key(NEW, id))[OLD];
    let rows = row_changes(sides, &earlier_object);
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
    new_powers(sides).into_iter().chain(rows).chain(new_data(sides, &earlier_object)).collect()
}
