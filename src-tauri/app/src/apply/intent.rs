//! What goes into the audit trail before anything is sent.

use grantree_core::catalog::{Expiry, GrantKey, RoleId};
use grantree_core::change::review::serves;
use grantree_core::change::{Plan, Transaction};
use grantree_core::sql::Sql;
use grantree_store::{Intent, Notes, StepToRecord, Store, StoreError, TimerEvent};

use crate::api::{ApplyReview, Edit, Subject};
use crate::editing::Reviewed;
use crate::home::Endpoint;
use crate::server::OpenServer;

pub(super) fn intent(endpoint: &Endpoint, reviewed: &Reviewed, request: &ApplyReview) -> Intent {
    let plan = &reviewed.plan;
    let (catalog, changeset, asked) = (plan.predicted.catalog(), plan.changeset_without_repeats(), &plan.asked);
    let beyond_facts =
        asked.passwords.iter().chain(&asked.sessions).chain(asked.single_sessions.iter().map(|one| &one.role));
    let is_unrepeatable =
        |one: &Transaction| one.statements.iter().any(Sql::has_secret) || one.each_change(&one.after).next().is_none();
    let only_expires = matches!(&reviewed.subject, Subject::Alone { edits } if edits.iter().all(|edit| matches!(edit, Edit::EndTimed { .. })));
    let may_share = plan.before.signed_in().is_some_and(|actor| plan.before.manages_members(actor));
    Intent {
        server_id: catalog.server.identifier.clone(),
        address: endpoint.connector.address(),
        connection_name: endpoint.connection_id.as_ref().map(|_| endpoint.name.clone()),
        role: catalog.server.signed_in_as.clone(),
        os_user: whoami::username().unwrap_or_default(),
        reason: request.reason.clone().filter(|reason| !reason.trim().is_empty()).or_else(|| reason_of_timers(plan)),
        summary: reviewed.review.title.clone(),
        sql: plan.script(),
        impact: reviewed.totals.worded(plan),
        notes: Notes {
            roles: changeset
                .roles()
                .into_iter()
                .chain(beyond_facts.map(|&role| catalog.role(role).name.clone()))
                .collect(),
            renames: changeset.renames().map(|(old, new)| (new.to_owned(), old.to_owned())).collect(),
            heirs: plan.heirs.clone(),
            for_good: plan.for_good.clone(),
            unrepeatable: (0..)
                .zip(&plan.transactions)
                .filter(|(_, one)| is_unrepeatable(one))
                .map(|(at, _)| at)
                .collect(),
            self_grant: plan.before.signed_in().is_some_and(|actor| serves(plan, &reviewed.totals, actor)),
            housekeeping: only_expires && changeset.changes.is_empty(),
        },
        undoes: reviewed.subject.undoes(),
        resumes: reviewed.subject.resumes(),
        unshared_token: (may_share && catalog.team.is_some()).then(|| uuid::Uuid::new_v4().to_string()),
    }
}

fn reason_of_timers(plan: &Plan) -> Option<String> {
    let (before, after) = (plan.before.catalog(), plan.predicted.catalog());
    let is_new = |timer: &&Expiry| before.expiry(timer.key()) != Some(timer) && !timer.reason.is_empty();
    after.timers.iter().find(is_new).map(|timer| timer.reason.clone())
}

pub(super) fn planned_steps<'a>(
    server: &OpenServer,
    store: &Store,
    intent: &Intent,
    plan: &'a Plan,
) -> Result<Vec<StepToRecord<'a>>, StoreError> {
    let catalog = plan.predicted.catalog();
    let event = |(key @ (role, member, grantor), timer): &(GrantKey, Option<Expiry>)| {
        let known = |role: RoleId| (catalog.role(role).oid, catalog.role(role).name.clone());
        let ((role_oid, role), (member_oid, member)) = (known(*role), known(*member));
        let stored = || server.local_timers.grantor_of(role_oid, member_oid);
        let (grantor_oid, grantor) = grantor.map(known).or_else(stored).unwrap_or_default();
        let (until, reason, set_by) = match timer.clone() {
            Some(Expiry { until, reason, set_by, .. }) => (Some(until.as_second()), reason, set_by),
            None if catalog.membership(*key).is_none() => (None, TimerEvent::GONE.to_owned(), String::new()),
            None => Default::default(),
        };
        let (server, address) = (server.server_key(), intent.address.clone());
        TimerEvent { server, address, role_oid, role, member_oid, member, grantor_oid, grantor, until, reason, set_by }
    };
    let steps = plan.transactions.iter().map(|one| {
        Ok(StepToRecord {
            database: &one.database,
            statements: one.statements.len(),
            changes: store.pack(one.each_change(&one.after))?,
            timers: one.local_timers.iter().map(event).collect(),
        })
    });
    steps.collect()
}
