//! What may hold expiry dates or the team's audit trail, and could not be read. No dates are not the same as none due.

use grantree_core::people::team_schema_may_be_in;

use super::OpenServer;
use crate::api::AppError;
use crate::home::Home;

impl OpenServer {
    /// A sentence for each such place. The user knows that the team schema is in none of the `ignored` databases.
    pub async fn unread_records(&self, home: &Home, ignored: &[String]) -> Vec<String> {
        if self.snapshot().is_some() {
            return Vec::new();
        }
        let mut unread = self.unread_databases(ignored);
        let problem = self.current().catalog().team.as_ref().and_then(|team| team.problem.clone());
        unread.extend(problem.map(|problem| format!("The team schema is not used: {problem}.")));
        let failure = self.check_store(home).await.err().or_else(|| home.lost_store());
        unread.extend(failure.map(|error| format!("This computer's records could not be read: {error}.")));
        unread
    }

    /// Of those, the databases.
    pub fn unread_databases(&self, ignored: &[String]) -> Vec<String> {
        let evaluator = self.current();
        let databases = team_schema_may_be_in(evaluator.catalog()).into_iter();
        databases
            .filter(|(name, _)| !ignored.iter().any(|one| one == name))
            .map(|(name, why)| format!("Database `{name}` may hold the team schema, and was not read: {why}."))
            .collect()
    }

    async fn check_store(&self, home: &Home) -> Result<(), AppError> {
        let Some(store) = home.store_if_any().await? else { return Ok(()) };
        store.check_timers().await?;
        self.read_local_timers().await.map(drop)
    }
}
