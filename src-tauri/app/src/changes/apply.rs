use grantree_core::access::Evaluator;
use grantree_core::plan::{Fact, Plan, Refusal};
use grantree_remote::postgres::{self, ApplyError, ApplyFailure};
use grantree_store::{Intent, Outcome};

use super::review::impact_by_role;
use crate::api::{Applied, ApplyEdits, Edit};
use crate::connections::Connections;
use crate::queries::counted;
use crate::{AppError, ErrorCode, Session};

impl Session {
    /// Plans afresh against the server as it is now, and goes on only if that gives the SQL that was reviewed.
    pub async fn apply_edits(&self, connections: &Connections, request: ApplyEdits) -> Result<Applied, AppError> {
        self.refresh().await?;
        let current = self.evaluator();
        let plan = Plan::new(&current, &request.edits)?;
        let approved = plan.approve(self.safeguards(), request.confirmation.as_deref())?;
        if plan.script() != request.reviewed {
            return Err(AppError::new(
                ErrorCode::Refused,
                "the server has changed since the review, so nothing was sent",
            )
            .with_help("Read the new review, then apply again."));
        }

        // A change that cannot be recorded is not made.
        let store = connections.store().await?;
        let entry = store.record_intent(&self.intent(&current, &plan, &request)).await?;
        let result = postgres::apply(&self.endpoint.connector, approved).await;
        let outcome = match &result {
            Ok(()) => Some(Outcome::Applied),
            Err(error) if matches!(*error.failure, ApplyFailure::Unconfirmed) => None,
            Err(ApplyError { committed: 0, .. }) => Some(Outcome::Failed),
            Err(_) => Some(Outcome::Partial),
        };
        let result = result.map_err(|error| describe(error, &plan));
        if let Some(outcome) = outcome {
            let detail = result.as_ref().err().map(|error| error.message.as_str());
            if let Err(error) = store.record_outcome(entry, outcome, detail).await {
                tracing::error!(%error, "the outcome of a change could not be recorded");
            }
        }
        // What happened stands whether or not the catalog can be read again; the watcher will report that.
        if let Err(error) = self.refresh().await {
            tracing::warn!(%error, "the catalog could not be read after a change");
        }
        result.map(|()| Applied { statements: plan.transactions.iter().map(|one| one.statements.len()).sum() })
    }

    fn intent(&self, current: &Evaluator, plan: &Plan, request: &ApplyEdits) -> Intent {
        let (server, endpoint) = (&current.catalog().server, &self.endpoint);
        let impact = impact_by_role(current, plan).into_iter().map(|impact| {
            format!(
                "{}: {} gained, {} lost\n",
                impact.role,
                counted(impact.gained, "privilege", "privileges"),
                impact.lost
            )
        });
        Intent {
            server_id: server.identifier.clone(),
            address: endpoint.connector.address(),
            connection_name: endpoint.connection_id.as_ref().map(|_| endpoint.name.clone()),
            role: server.signed_in_as.clone(),
            os_user: whoami::username().unwrap_or_default(),
            reason: request.reason.clone().filter(|reason| !reason.trim().is_empty()),
            summary: summary(&request.edits),
            sql: plan.script(),
            impact: impact.collect(),
        }
    }
}

fn summary(edits: &[Edit]) -> String {
    let first = match edits.first() {
        Some(Edit::CreateRole { name, .. }) => format!("Create role {name}"),
        Some(Edit::Assign { member, role }) => format!("Add {member} to {role}"),
        Some(Edit::Grant { role, object, privileges }) => {
            format!("Grant {} on {} to {role}", privileges.join(", "), object.name)
        }
        None => "Nothing".to_owned(),
    };
    match edits.len() {
        0 | 1 => first,
        all => format!("{first}, and {}", counted(all - 1, "more edit", "more edits")),
    }
}

fn describe(ApplyError { committed, failure }: ApplyError, plan: &Plan) -> AppError {
    let databases = |transactions: &[grantree_core::plan::Transaction]| {
        transactions.iter().map(|one| format!("`{}`", one.database)).collect::<Vec<_>>().join(", ")
    };
    let (done, rest) = plan.transactions.split_at(committed.min(plan.transactions.len()));
    let state = match *failure {
        ApplyFailure::Unconfirmed => "Look at the server before trying again.".to_owned(),
        _ if done.is_empty() => "Nothing was changed.".to_owned(),
        _ => format!("The part in {} is applied; that in {} is not.", databases(done), databases(rest)),
    };
    let error = AppError::new(ErrorCode::Server, failure.to_string());
    let error = match *failure {
        ApplyFailure::Read(cause) => cause.into(),
        ApplyFailure::Statement { statement, .. } => error.with_detail(statement),
        ApplyFailure::Diverged { missing, unexpected } => {
            let lines = |heading: &'static str, facts: Vec<Fact>| {
                facts.into_iter().map(move |fact| format!("{heading} {fact}"))
            };
            let lines: Vec<String> = lines("Expected:", missing).chain(lines("Found:", unexpected)).collect();
            error.with_detail(lines.join("\n"))
        }
        ApplyFailure::Unconfirmed => error,
    };
    let help = error.help.as_ref().map_or_else(|| state.clone(), |help| format!("{state} {help}"));
    error.with_help(help)
}

impl From<Refusal> for AppError {
    fn from(refusal: Refusal) -> Self {
        Self::new(ErrorCode::Refused, refusal.to_string())
    }
}
