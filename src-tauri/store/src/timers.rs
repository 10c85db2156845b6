//! The expiry dates that this computer keeps. They are written with a change's intent and count by its outcome, so no
//! crash can leave a timed grant without its date.

use std::collections::BTreeMap;

use sqlx::SqliteConnection;

use crate::{Status, Store, StoreError};

/// A date being set or removed. A grantor that has been dropped has OID 0 and no name.
#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct TimerEvent {
    /// The system identifier, or the address where there is none.
    pub server: String,
    pub address: String,
    pub role_oid: u32,
    pub role: String,
    pub member_oid: u32,
    pub member: String,
    pub grantor_oid: u32,
    pub grantor: String,
    /// Seconds since 1970. `None` removes the date.
    pub until: Option<i64>,
    pub reason: String,
    pub set_by: String,
}

#[derive(Debug, Clone, PartialEq, Eq, sqlx::FromRow)]
pub struct LocalTimer {
    pub id: i64,
    #[sqlx(flatten)]
    pub event: TimerEvent,
    /// False while the COMMIT that set it may or may not have gone through.
    pub is_certain: bool,
}

/// A date whose grant was revoked, or found to be gone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct EndedTimer {
    /// As it was last set.
    pub event: TimerEvent,
    /// The low 32 bits of the id of the transaction that set it.
    pub transaction: Option<u32>,
}

#[derive(sqlx::FromRow)]
struct Recorded {
    #[sqlx(flatten)]
    timer: LocalTimer,
    transaction_id: Option<String>,
}

impl Store {
    /// The current dates, as seen from `address`.
    pub async fn timers(&self, server: &str, address: &str) -> Result<Vec<LocalTimer>, StoreError> {
        Ok(self.timers_and_ended(server, address).await?.0)
    }

    /// A physical copy shares its original's identifier, so a date that is removed at one address still holds at the
    /// address where it was set.
    pub async fn timers_and_ended(
        &self,
        server: &str,
        address: &str,
    ) -> Result<(Vec<LocalTimer>, Vec<EndedTimer>), StoreError> {
        let query = sqlx::query_as(
            "SELECT timer_event.*, coalesce(status = ?2, true) AS is_certain, transaction_id
             FROM timer_event LEFT JOIN audit_step USING (entry, position)
             WHERE server = ?1 AND (status IS NULL OR status = ?2 OR status = ?3 AND until IS NOT NULL) ORDER BY id",
        );
        let query = query.bind(server).bind(Status::Done).bind(Status::Committing);
        let events: Vec<Recorded> = query.fetch_all(&self.pool).await.map_err(|error| self.failed(&error))?;
        let (mut in_force, mut ended) = (BTreeMap::<_, Recorded>::new(), BTreeMap::new());
        for recorded in events {
            let (event, key) = (&recorded.timer.event, recorded.timer.event.key());
            if event.until.is_some() {
                ended.remove(&key);
                in_force.insert(key, recorded);
            } else if event.address == address
                || in_force.get(&key).is_some_and(|set| set.timer.event.address == event.address)
            {
                match (in_force.remove(&key), event.reason == TimerEvent::GONE) {
                    (Some(Recorded { timer, transaction_id }), true) => {
                        let transaction = transaction_id.and_then(|id| id.parse::<u64>().ok()).map(|id| id as u32);
                        ended.insert(key, EndedTimer { event: timer.event, transaction });
                    }
                    (None, true) => {}
                    (_, false) => drop(ended.remove(&key)),
                }
            }
        }
        Ok((in_force.into_values().map(|it| it.timer).collect(), ended.into_values().collect()))
    }

    /// Sets or removes a date with no change to the server.
    pub async fn record_timer(&self, event: &TimerEvent) -> Result<(), StoreError> {
        let mut connection = self.pool.acquire().await.map_err(|error| self.failed(&error))?;
        event.insert(&mut connection, None).await.map_err(|error| self.failed(&error))
    }

    /// Fails if the dates are damaged, even in a way that would only make [`Self::timers`] leave some out.
    pub async fn check_timers(&self) -> Result<(), StoreError> {
        let check = sqlx::query_scalar::<_, String>("PRAGMA integrity_check(timer_event)").fetch_one(&self.pool).await;
        match check.map_err(|error| self.failed(&error))? {
            verdict if verdict == "ok" => Ok(()),
            cause => {
                crate::damage::suspect(self.path());
                Err(StoreError::Damaged { path: self.path().to_owned(), cause })
            }
        }
    }

    /// Removes a date whose grant is gone, unless a newer date has been set since it was read.
    pub async fn void_timer(&self, timer: &LocalTimer, address: &str) -> Result<(), StoreError> {
        self.remove_timer(timer, address, TimerEvent::GONE).await
    }

    /// The same, for a date that the team schema has taken over.
    pub async fn retire_timer(&self, timer: &LocalTimer, address: &str) -> Result<(), StoreError> {
        self.remove_timer(timer, address, "").await
    }

    async fn remove_timer(&self, timer: &LocalTimer, address: &str, reason: &str) -> Result<(), StoreError> {
        let query = sqlx::query(
            "INSERT INTO timer_event
                 (server, address, role_oid, role, member_oid, member, grantor_oid, grantor, reason, set_by)
             SELECT server, ?2, role_oid, role, member_oid, member, grantor_oid, grantor, ?3, '' FROM timer_event old
             WHERE id = ?1 AND NOT EXISTS (
                 SELECT 1 FROM timer_event JOIN audit_step USING (entry, position) JOIN audit ON audit.id = entry
                 WHERE timer_event.id > ?1 AND until IS NOT NULL AND (outcome IS NULL OR status = 'done')
                   AND (server, role_oid, member_oid) = (old.server, old.role_oid, old.member_oid)
                   AND grantor_oid = old.grantor_oid
             )",
        );
        query
            .bind(timer.id)
            .bind(address)
            .bind(reason)
            .execute(&self.pool)
            .await
            .map(drop)
            .map_err(|error| self.failed(&error))
    }

    /// Gives a role that was new when its date was set the OID by which it is known after any renaming.
    pub async fn identify_timer(&self, id: i64, [role, member]: [u32; 2]) -> Result<(), StoreError> {
        let query = sqlx::query("UPDATE timer_event SET role_oid = ?, member_oid = ? WHERE id = ?");
        query.bind(role).bind(member).bind(id).execute(&self.pool).await.map(drop).map_err(|error| self.failed(&error))
    }
}

impl TimerEvent {
    /// The reason of a removal whose grant is gone too, as opposed to one that makes its grant permanent.
    pub const GONE: &str = "gone";

    fn key(&self) -> [(u32, String); 3] {
        [(self.role_oid, &self.role), (self.member_oid, &self.member), (self.grantor_oid, &self.grantor)]
            .map(|(oid, name)| (oid, if oid == 0 { name.clone() } else { String::new() }))
    }

    pub(crate) async fn insert(&self, connection: &mut SqliteConnection, step: Option<(i64, i64)>) -> sqlx::Result<()> {
        let (entry, position) = step.unzip();
        let query = sqlx::query(
            "INSERT INTO timer_event (server, address, entry, position, role_oid, role, member_oid, member,
                                      grantor_oid, grantor, until, reason, set_by)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        );
        let query = query.bind(&self.server).bind(&self.address).bind(entry).bind(position);
        let query = query.bind(self.role_oid).bind(&self.role).bind(self.member_oid).bind(&self.member);
        let query = query.bind(self.grantor_oid).bind(&self.grantor).bind(self.until);
        query.bind(&self.reason).bind(&self.set_by).execute(connection).await.map(drop)
    }
}
