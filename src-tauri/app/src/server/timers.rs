//! Laying this computer's expiry dates over the server's catalog.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, OnceLock};

use grantree_core::catalog::{Catalog, Expiry, GrantKey, Membership, RoleId};
use grantree_store::{LocalTimer, Store};
use jiff::Timestamp;

use super::OpenServer;
use crate::api::AppError;
use crate::home::{Home, locked};

#[derive(Default)]
pub(crate) struct LocalTimers {
    store: OnceLock<Store>,
    /// Those that the current catalog was made with.
    laid: Mutex<Vec<LocalTimer>>,
}

impl LocalTimers {
    /// Up to 15 a grant outlives its grantor, and its date is still filed under that one.
    pub(crate) fn grantor_of(&self, role_oid: u32, member_oid: u32) -> Option<(u32, String)> {
        let laid = locked(&self.laid);
        let timer = laid.iter().find(|one| (one.event.role_oid, one.event.member_oid) == (role_oid, member_oid))?;
        Some((timer.event.grantor_oid, timer.event.grantor.clone()))
    }
}

impl OpenServer {
    /// From now on, each refresh takes in this computer's dates too.
    pub(crate) async fn keep_timers_in(&self, home: &Home) -> Result<(), AppError> {
        if self.snapshot().is_none()
            && let Some(store) = home.store_if_any().await?
        {
            self.local_timers.store.get_or_init(|| store.clone());
        }
        Ok(())
    }

    /// Takes them in now.
    pub async fn load_timers(&self, home: &Home) -> Result<(), AppError> {
        self.keep_timers_in(home).await?;
        match self.read_local_timers().await? {
            timers if timers.is_empty() => Ok(()),
            _ if self.reader.is_some() => self.refresh().await,
            timers => {
                let mut catalog = self.current().catalog().clone();
                lay(&mut catalog, &timers);
                self.replace(catalog)
            }
        }
    }

    pub(crate) async fn read_local_timers(&self) -> Result<Vec<LocalTimer>, AppError> {
        let Some(store) = self.local_timers.store.get() else { return Ok(Vec::new()) };
        Ok(store.timers(&self.server_key(), &self.endpoint()?.connector.address()).await?)
    }

    /// Whether another program on this computer has set or removed a date since the last refresh.
    pub(crate) async fn has_new_timers(&self) -> bool {
        self.read_local_timers().await.is_ok_and(|timers| *locked(&self.local_timers.laid) != timers)
    }

    /// `polled` is the server's catalog if it is a new one. `timers` were read before the server was asked.
    pub(crate) async fn take_in(&self, polled: Option<Catalog>, timers: Vec<LocalTimer>) -> Result<(), AppError> {
        if polled.is_none() && *locked(&self.local_timers.laid) == timers {
            return Ok(());
        }
        let mut catalog = polled.unwrap_or_else(|| self.current().catalog().clone());
        let is_standby = catalog.server.standby;
        let chores = lay(&mut catalog, &timers);
        self.replace(catalog)?;
        locked(&self.local_timers.laid).clone_from(&timers);
        // A standby may simply be behind.
        let Some(store) = self.local_timers.store.get().filter(|_| !is_standby) else { return Ok(()) };
        for (timer, chore) in chores {
            match chore {
                Chore::Identify(oids) => store.identify_timer(timer.id, oids).await?,
                Chore::Void => store.void_timer(timer, &self.endpoint()?.connector.address()).await?,
                Chore::Retire => store.retire_timer(timer, &self.endpoint()?.connector.address()).await?,
            }
        }
        Ok(())
    }
}

enum Chore {
    Identify([u32; 2]),
    /// Its grant is gone. Left in place, it would fall on whatever is granted next.
    Void,
    /// The team has a date for its grant.
    Retire,
}

/// Replaces the local timers of `catalog`.
fn lay<'a>(catalog: &mut Catalog, timers: &'a [LocalTimer]) -> Vec<(&'a LocalTimer, Chore)> {
    catalog.timers.retain(|timer| timer.record.is_some());
    if timers.is_empty() {
        return Vec::new();
    }
    let by_oid: HashMap<u32, RoleId> = catalog.role_ids().map(|id| (catalog.role(id).oid, id)).collect();
    let mut untimed: HashSet<GrantKey> = catalog.memberships.iter().map(Membership::key).collect();
    for timer in &catalog.timers {
        untimed.remove(&timer.key());
    }
    let (mut placed, mut chores) = (Vec::new(), Vec::new());
    for timer in timers {
        let event = &timer.event;
        let find = |oid: u32, name: &str| match oid {
            0 => catalog.role_ids().find(|&id| catalog.role(id).name == name),
            _ => by_oid.get(&oid).copied(),
        };
        let pair = find(event.role_oid, &event.role).zip(find(event.member_oid, &event.member));
        let key = pair.map(|(role, member)| (role, member, find(event.grantor_oid, &event.grantor)));
        let until = event.until.and_then(|second| Timestamp::from_second(second).ok());
        match key.filter(|key| untimed.remove(key)).zip(until) {
            Some(((role, member, grantor), until)) => {
                let (reason, set_by) = (event.reason.clone(), event.set_by.clone());
                placed.push(Expiry { role, member, grantor, until, reason, set_by, record: None });
                let oids = [role, member].map(|one| catalog.role(one).oid);
                chores.extend((oids != [event.role_oid, event.member_oid]).then_some((timer, Chore::Identify(oids))));
            }
            None if key.is_some_and(|key| catalog.membership(key).is_some()) => {
                chores.extend(timer.is_certain.then_some((timer, Chore::Retire)));
            }
            None => chores.extend(timer.is_certain.then_some((timer, Chore::Void))),
        }
    }
    catalog.timers.extend(placed);
    chores
}
