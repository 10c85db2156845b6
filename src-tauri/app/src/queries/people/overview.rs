//! The figures of the first screen.

use grantree_core::catalog::{Label, Privilege, RoleId};
use grantree_core::change::draft::View;

use grantree_core::findings::open_to_the_internet;

use crate::api::{Internet, Overview};
use crate::queries::timed::timed_rows;
use crate::server::OpenServer;

const MOST_EXPIRING: usize = 5;

pub(crate) fn figures(server: &OpenServer, view: &View) -> Overview {
    let (evaluator, catalog) = (&view.after, view.after.catalog());
    let users = || catalog.role_ids().filter(|&id| evaluator.label(id) == Label::User && !catalog.role(id).dropped);
    let is_superuser = |&id: &RoleId| catalog.role(id).attributes.superuser;
    let is_another_admin = |id| Some(id) != evaluator.signed_in() && catalog.is_user(id) && evaluator.is_admin(id);
    // The server's own roles come with links among them, which nobody made.
    let chain = evaluator.hierarchy().longest_chain(|role| !catalog.role(role).system);
    let name = |&role: &RoleId| catalog.role(role).name.clone();
    let internet = open_to_the_internet(evaluator, server.as_of()).map(|open| {
        let with = |wanted: &[Privilege]| {
            let fitting = open.iter().filter(|one| wanted.iter().any(|&it| one.privileges.contains(it)));
            fitting.map(|one| catalog.name_of(one.object)).collect()
        };
        let writes = with(&[Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE]);
        Internet { reads: with(&[Privilege::SELECT]), writes, calls: with(&[Privilege::EXECUTE]) }
    });
    Overview {
        internet,
        superusers: users().filter(is_superuser).count(),
        depth: chain.len().saturating_sub(1),
        deepest: chain.first().map(name).zip(chain.iter().skip(1).next_back().map(name)),
        expiring: timed_rows(view, |_| true).into_iter().take(MOST_EXPIRING).collect(),
        offers_everyday_admin: server.snapshot().is_none()
            && server.cannot_write().is_none()
            && evaluator.signed_in().as_ref().is_some_and(is_superuser)
            && !users().any(is_another_admin),
    }
}
