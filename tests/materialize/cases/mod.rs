//! Materialize's rules, one to a test. Each step checks the server's behaviour, and that Grantree foresees it.

mod checks;
mod defaults;
mod privileges;
mod roles;

use grantree_app::api::{Answer, Edit};
use grantree_core::change::Plan;
use grantree_testbed::materialize::ROOT;

use crate::desk::{Desk, state_of};
use crate::region::{Region, assert_refused, assert_same, refusal};

/// The table that most cases are about.
const T: &str = "table public.t";

impl Region {
    async fn with(user: &str, script: &str) -> Self {
        let region = Self::fresh().await;
        region.run(user, script).await;
        region
    }

    async fn plan(&self, user: &str, edits: &[Edit]) -> Plan {
        Plan::new(&Desk::open(self, user).await.session.current(), edits).unwrap()
    }

    /// The server runs `sql`, and ends up as Grantree predicts for `edits`.
    async fn does(&self, user: &str, sql: &str, edits: &[Edit]) {
        let plan = self.plan(user, edits).await;
        assert!(plan.problems.is_empty(), "{sql}: {:?}", plan.problems);
        self.run(user, sql).await;
        assert_same(&self.state().await, &state_of(plan.predicted.catalog()), sql);
    }

    /// The server refuses `sql` with an error that begins with `error`, and stays as it was.
    async fn refuses(&self, user: &str, sql: &str, error: &str) {
        let before = self.state().await;
        assert_refused(&mut self.connect(user).await, sql, error).await;
        assert_same(&before, &self.state().await, sql);
    }

    /// Grantree would not send `edit`, for a reason that mentions `reason`.
    async fn foresees(&self, user: &str, edit: Edit, reason: &str) {
        let plan = self.plan(user, std::slice::from_ref(&edit)).await;
        let problems: Vec<String> = plan.problems.iter().map(|(_, problem)| problem.to_string()).collect();
        assert!(problems.iter().any(|problem| problem.contains(reason)), "{edit:?}: {problems:?}\n{}", plan.script());
    }

    /// Everything that the server has under `heading`, which Grantree reads alike without any privilege.
    async fn has(&self, heading: &str, expected: &[&str]) {
        let (state, heading) = (self.state().await, format!("{heading}: "));
        let found = state.iter().filter_map(|line| line.strip_prefix(&heading)).map(str::to_owned).collect();
        assert_same(&expected.iter().map(|&line| line.to_owned()).collect(), &found, &heading);
        assert_same(&state, &Desk::open(self, "org").await.reading(), "as Grantree reads it");
    }

    /// `role` runs `sql`, which needs `privilege` on `object`. It lacks nothing, or first of all what `lacking` names.
    async fn tries(&self, role: &str, sql: &str, (privilege, object): (&str, &str), lacking: Option<(&str, &str)>) {
        let error = refusal(&mut self.connect(role).await, sql).await;
        let explanation = Desk::open(self, ROOT).await.explain(role, privilege, object);
        let Some((described, name)) = lacking else {
            return assert_eq!((error.as_str(), explanation.answer), ("", Answer::Yes), "{explanation:#?}");
        };
        assert!(error.starts_with(&format!("42501 permission denied for {described}")), "{sql}: {error}");
        assert_eq!(explanation.answer, Answer::No);
        let mut unmet = explanation.checks.iter().filter(|check| check.missing.is_some());
        assert!(unmet.any(|check| check.object.name == name), "{explanation:#?}");
    }

    async fn holds(&self, role: &str, privilege: &str, expected: bool) {
        let held = self.rows(&format!("SELECT has_table_privilege('{role}', 't', '{privilege}')")).await;
        assert_eq!(held, [if expected { "t" } else { "f" }]);
        assert_eq!(Desk::open(self, "dev").await.explain(role, privilege, T).holds, expected);
    }
}
