//! Finding the dates and the audit trail that an upgrade, a restore or a failover has parted from their server.

use grantree_core::catalog::{Catalog, Engine, Membership, RoleId};
use grantree_core::words::moment;
use grantree_remote::grant_origins;
use grantree_store::{EndedTimer, Predecessor, Store, TimerEvent};
use jiff::Timestamp;

use super::OpenServer;
use crate::api::{AppError, CarryOver, LeftBehind, LossCause, LostDate};
use crate::home::Home;

struct Lost {
    /// As it was recorded.
    event: TimerEvent,
    row: Membership,
    cause: LossCause,
}

impl OpenServer {
    /// `from` is an address that the server had before.
    pub async fn left_behind(&self, home: &Home, from: Option<&str>) -> Result<LeftBehind, AppError> {
        let store = if self.snapshot().is_none() { home.store_if_any().await? } else { None };
        let Some(store) = store else { return Ok(LeftBehind::default()) };
        let evaluator = self.current();
        let (earlier, lost) = self.find_lost(store, evaluator.catalog(), from).await?;
        let dates = lost.iter().map(|lost| lost.worded(evaluator.catalog())).collect();
        Ok(LeftBehind { dates, earlier_changes: earlier.iter().map(|one| one.changes).sum() })
    }

    /// Changes only this computer's records.
    pub async fn carry_over(&self, home: &Home, request: CarryOver) -> Result<(), AppError> {
        let (address, store, evaluator) = (self.endpoint()?.connector.address(), home.store().await?, self.current());
        let (catalog, server) = (evaluator.catalog(), self.server_key());
        let (earlier, lost) = self.find_lost(store, catalog, request.from.as_deref()).await?;
        for Lost { event, row, .. } in lost {
            let known = |role: RoleId| (catalog.role(role).oid, catalog.role(role).name.clone());
            let [(role_oid, role), (member_oid, member)] = [row.role, row.member].map(known);
            let (grantor_oid, grantor) = row.grantor.map(known).unwrap_or_default();
            let (until, reason) = if request.keep { (event.until, event.reason) } else { (None, String::new()) };
            let (server, address, set_by) = (server.clone(), address.clone(), event.set_by);
            let event = TimerEvent {
                server,
                address,
                role_oid,
                role,
                member_oid,
                member,
                grantor_oid,
                grantor,
                until,
                reason,
                set_by,
            };
            store.record_timer(&event).await?;
        }
        for predecessor in earlier {
            store.decide_predecessor(&server, &predecessor.server, request.keep).await?;
        }
        self.load_timers(home).await
    }

    async fn find_lost(
        &self,
        store: &Store,
        catalog: &Catalog,
        from: Option<&str>,
    ) -> Result<(Vec<Predecessor>, Vec<Lost>), AppError> {
        let (endpoint, server) = (self.endpoint()?, self.server_key());
        let (address, name) = (endpoint.connector.address(), endpoint.connection_id.as_ref().map(|_| &*endpoint.name));
        let earlier = store.predecessors(&server, from.unwrap_or(&address), name).await?;
        let mut lost = Vec::new();
        for predecessor in &earlier {
            let (running, ended) = store.timers_and_ended(&predecessor.server, &predecessor.address).await?;
            for event in running.into_iter().map(|it| it.event).chain(ended.into_iter().map(|it| it.event)) {
                let row = by_names(catalog, &event);
                lost.extend(row.map(|row| Lost { event, row, cause: LossCause::NewIdentifier }));
            }
        }
        // A standby may simply be behind.
        if !catalog.server.standby {
            lost.extend(self.returned(store, catalog, store.timers_and_ended(&server, &address).await?.1).await?);
        }
        let mut seen = std::collections::HashSet::new();
        lost.retain(|one| seen.insert(one.row.key()));
        Ok((earlier, lost))
    }

    /// Of the grants that have ended, those that stand again, unless Grantree itself has made them again.
    async fn returned(&self, store: &Store, catalog: &Catalog, ended: Vec<EndedTimer>) -> Result<Vec<Lost>, AppError> {
        let oids = |row: &Membership| {
            [Some(row.role), Some(row.member), row.grantor].map(|it| it.map_or(0, |role| catalog.role(role).oid))
        };
        let standing = |ended: EndedTimer| {
            let TimerEvent { role_oid, member_oid, grantor_oid, .. } = ended.event;
            let mut rows = undated(catalog, |row| oids(row) == [role_oid, member_oid, grantor_oid]);
            let is_nameless = [role_oid, member_oid].contains(&0);
            Some((rows.next().or_else(|| by_names(catalog, &ended.event).filter(|_| is_nameless))?, ended))
        };
        let standing: Vec<(Membership, EndedTimer)> = ended.into_iter().filter_map(standing).collect();
        // No user can restore Materialize.
        if standing.is_empty() || catalog.server.engine != Engine::PostgreSql {
            return Ok(Vec::new());
        }
        let (connector, members) = (&self.endpoint()?.connector, standing.iter().map(|(row, _)| oids(row)[1]));
        let origins = grant_origins(connector, &members.collect::<Vec<_>>()).await?;
        let trail = store.audit_trail(catalog.server.identifier.as_deref(), &connector.address()).await?;
        let ours =
            trail.iter().flat_map(|entry| &entry.steps).filter_map(|step| step.transaction_id.as_ref()?.parse().ok());
        let ours: Vec<u32> = ours.map(|id: u64| id as u32).collect();
        let lost = |(row, ended): (Membership, EndedTimer)| {
            let origin = origins.get(&oids(&row)).copied();
            // Ids wrap around, so the older of two is the one that is less than half the range behind.
            let is_as_old = |(origin, set): (u32, u32)| set.wrapping_sub(origin).cast_signed() >= 0;
            let cause = match origin {
                _ if origin.zip(ended.transaction).is_none_or(is_as_old) => LossCause::Restored,
                Some(origin) if ours.contains(&origin) => return None,
                _ => LossCause::GrantedAgain,
            };
            Some(Lost { event: ended.event, row, cause })
        };
        Ok(standing.into_iter().filter_map(lost).collect())
    }
}

fn undated<'a>(
    catalog: &'a Catalog,
    wanted: impl Fn(&Membership) -> bool + 'a,
) -> impl Iterator<Item = Membership> + 'a {
    catalog.memberships.iter().filter(move |row| wanted(row) && catalog.expiry(row.key()).is_none()).copied()
}

/// A restore from a dump gives roles new OIDs, and an upgrade from 15 gives a grant another grantor.
fn by_names(catalog: &Catalog, event: &TimerEvent) -> Option<Membership> {
    let find = |name: &str, oid: u32| {
        let named = catalog.role_ids().find(|&id| catalog.role(id).name == name);
        named.or_else(|| catalog.role_ids().find(|&id| oid != 0 && catalog.role(id).oid == oid))
    };
    let pair = (find(&event.role, event.role_oid)?, find(&event.member, event.member_oid)?);
    let grantor = find(&event.grantor, event.grantor_oid);
    let rows =
        undated(catalog, move |row| (row.role, row.member) == pair && (row.grantor == grantor || row.gives_access()));
    rows.min_by_key(|row| row.grantor != grantor)
}

impl Lost {
    fn worded(&self, catalog: &Catalog) -> LostDate {
        let [member, role] = [self.row.member, self.row.role].map(|role| catalog.role(role).name.clone());
        let until = self.event.until.and_then(|second| Timestamp::from_second(second).ok()).unwrap_or_default();
        let why = match self.cause {
            LossCause::NewIdentifier => {
                "was set before the server got another system identifier, as by an upgrade or a restore"
            }
            LossCause::Restored => {
                "was cleared when the grant went, and a restore or a failover has brought the grant back"
            }
            LossCause::GrantedAgain => {
                "was cleared when the grant went, and it has been granted again outside Grantree"
            }
        };
        let message = format!("`{member}` is in `{role}` with no end. Its date, {}, {why}.", moment(until));
        LostDate { member, role, until: until.to_string(), cause: self.cause, message }
    }
}
