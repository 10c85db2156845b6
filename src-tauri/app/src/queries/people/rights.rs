//! A user's three switches, as the grants have them.

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Grantee, Privilege, RoleId};
use grantree_core::change::draft::View;
use grantree_core::people::{admin_reach, parents};

use crate::api::{DatabaseAccess, Right, Rights};
use crate::queries::shown_by;

const AS_SUPERUSER: &str = "as a superuser";

pub(super) fn of(view: &View, user: RoleId) -> Rights {
    let evaluator = shown_by(view, user);
    let (catalog, rules) = (evaluator.catalog(), evaluator.rules());
    let name = |role: RoleId| catalog.role(role).name.clone();
    let superuser = catalog.role(user).attributes.superuser.then(|| AS_SUPERUSER.to_owned());
    let right = |has: fn(&Evaluator, RoleId) -> bool, fixed: Option<String>| {
        let on = has(evaluator, user);
        Right { on, fixed: fixed.filter(|_| on), pending: on != (view.existed(user) && has(&view.before, user)) }
    };
    let through = |role: RoleId| format!("through `{}`", name(role));
    let identity = evaluator.identity(Grantee::Role(user));
    let creating = evaluator.system().into_iter().flat_map(|system| evaluator.sources(&identity, system.into()));
    let mut creating = creating.filter(|source| source.privileges.contains(Privilege::CREATEROLE));
    let admin_source =
        creating.find(|source| source.holder != Grantee::Role(user)).map(|source| catalog.grantee_name(source.holder));
    let viewer_source = parents(evaluator, user).find(|&parent| {
        let inherited = evaluator.identity(Grantee::Role(parent));
        let leads_there = |viewer| parent != viewer && inherited.includes(viewer);
        identity.includes(parent) && evaluator.viewer_role().is_some_and(leads_there)
    });
    let is_outsider = catalog.is_user(user) && !catalog.role(user).attributes.login;

    let own_admin = evaluator.hierarchy().parents(user).filter(|(_, link)| link.admin).map(|(role, _)| role);
    let (viewer, others): (Vec<RoleId>, Vec<RoleId>) =
        own_admin.partition(|&role| Some(role) == evaluator.viewer_role());
    let signaller = rules.signal_role.and_then(|name| evaluator.role_named(name));
    let databases = evaluator.databases().iter().filter(|&&id| !catalog.object(id).system).filter_map(|&id| {
        let entrance = evaluator.entrance(user, id)?;
        let through = superuser.clone().or(entrance.inherited_from.map(through));
        Some(DatabaseAccess {
            name: catalog.object(id).name.to_string(),
            direct: entrance.direct,
            through,
            public: entrance.public,
        })
    });
    Rights {
        admin: right(Evaluator::is_admin, superuser.clone().or(admin_source.map(|name| format!("through `{name}`")))),
        viewer: right(Evaluator::is_viewer, superuser.clone().or(viewer_source.map(through))),
        connector: right(
            |side, user| side.catalog().is_user(user),
            is_outsider.then(|| "with external authentication".to_owned()),
        ),
        administers: rules.membership_options.then(|| others.into_iter().map(name).collect()),
        hands_out_viewer: !viewer.is_empty(),
        ends_sessions: signaller.map(|signaller| identity.includes(signaller)),
        reach: if evaluator.is_admin(user) && superuser.is_none() { admin_reach(evaluator, user) } else { Vec::new() },
        databases: databases.collect(),
    }
}
