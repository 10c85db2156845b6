//! An administrator's desk: a session on a region, and a local store.

use std::sync::Arc;

use grantree_app::Session;
use grantree_app::api::{Answer, Applied, ApplyReview, Edit, Explanation, Outcome, Question, Review, Subject};
use grantree_app::connections::{Connections, Endpoint};
use grantree_core::catalog::{AclEntry, Catalog, ObjectId};
use grantree_remote::connect::Connector;
use tempfile::TempDir;

use crate::edits::{grantee, object};
use crate::region::{Region, State, assert_same};

const LETTERS: [(&str, char); 10] = [
    ("INSERT", 'a'),
    ("SELECT", 'r'),
    ("UPDATE", 'w'),
    ("DELETE", 'd'),
    ("USAGE", 'U'),
    ("CREATE", 'C'),
    ("CREATEROLE", 'R'),
    ("CREATEDB", 'B'),
    ("CREATECLUSTER", 'N'),
    ("CREATENETWORKPOLICY", 'P'),
];

pub struct Desk<'a> {
    pub region: &'a Region,
    pub session: Arc<Session>,
    pub connections: Connections,
    _home: TempDir,
}

impl<'a> Desk<'a> {
    pub async fn open(region: &'a Region, user: &str) -> Self {
        Self::at(region, &region.url(user)).await
    }

    /// By a host name that is Cloud's, and the stand-in's address.
    pub async fn in_cloud(region: &'a Region, user: &str) -> Self {
        let url = region.url(user).replace("127.0.0.1", "test.materialize.cloud");
        Self::at(region, &format!("{url}?hostaddr=127.0.0.1")).await
    }

    async fn at(region: &'a Region, url: &str) -> Self {
        let (connector, name) = (Connector::parse(url).unwrap(), "test".into());
        let endpoint =
            Endpoint { connector, connection_id: None, name, colour: None, production: false, read_only: false };
        let (session, home) = (Session::follow(endpoint, drop).await.unwrap(), tempfile::tempdir().unwrap());
        Self { region, session: Arc::new(session), connections: Connections::in_home(home.path()), _home: home }
    }

    pub fn reading(&self) -> State {
        state_of(self.session.current().catalog())
    }

    pub fn explain(&self, role: &str, privilege: &str, on: &str) -> Explanation {
        self.session.explain(Question { role: grantee(role), privilege: privilege.into(), object: object(on) }).unwrap()
    }

    pub fn answer(&self, role: &str, privilege: &str, on: &str) -> Answer {
        self.explain(role, privilege, on).answer
    }

    pub async fn review(&self, edits: impl IntoIterator<Item = Edit>) -> Review {
        self.session.stage_verbatim(edits.into_iter().collect());
        self.open_review(Subject::Pending).await
    }

    pub async fn open_review(&self, subject: Subject) -> Review {
        self.session.open_review(&self.connections, subject).await.unwrap()
    }

    pub async fn attempt(&self, review: &Review) -> Applied {
        let request = ApplyReview { digest: review.digest.clone(), reason: None, confirmation: None };
        let applied = self.session.apply_review(&self.connections, request).await;
        applied.unwrap_or_else(|error| panic!("{error:#?}\n{:#?}\n{}", review.problems, review.script))
    }

    /// Returns the entry in the audit trail.
    pub async fn apply(&self, review: &Review) -> i64 {
        let applied = self.attempt(review).await;
        assert_eq!(applied.outcome, Outcome::Applied, "{:#?}\n{}", applied.error, review.script);
        assert_same(&self.region.state().await, &self.reading(), &format!("as read after\n{}", review.script));
        applied.entry
    }

    pub async fn undo(&self, entry: i64) -> i64 {
        self.apply(&self.open_review(Subject::Undo { entry }).await).await
    }

    /// Applies the edits and shows that an undo restores the server exactly. Returns how it stood in between.
    pub async fn there_and_back(&self, edits: impl IntoIterator<Item = Edit>) -> State {
        let (before, review) = (self.region.state().await, self.review(edits).await);
        let entry = self.apply(&review).await;
        let between = self.region.state().await;
        assert_ne!(between, before);
        self.undo(entry).await;
        assert_same(&before, &self.region.state().await, &format!("after undoing\n{}", review.script));
        between
    }
}

/// A catalog, in the words of `state.sql`.
pub fn state_of(catalog: &Catalog) -> State {
    let name = |role| &catalog.role(role).name;
    let path = |id: ObjectId| {
        let parts = std::iter::successors(Some(id), |&id| catalog.object(id).parent);
        parts.map(|id| catalog.object(id).name.to_string()).reduce(|below, above| format!("{above}.{below}")).unwrap()
    };
    let held = |entry: &AclEntry| {
        let is_held = |word: &str| entry.privileges.iter().any(|privilege| privilege.to_string() == word);
        let letters: String = LETTERS.iter().filter(|(word, _)| is_held(word)).map(|(_, letter)| letter).collect();
        format!("{}={letters}", catalog.grantee_key(entry.grantee).unwrap_or_default())
    };
    let mut state = State::new();
    for role in catalog.roles.iter().filter(|role| !role.system && !role.dropped) {
        state.insert(format!("role: {}", role.name));
        state.extend(role.attributes.superuser.then(|| format!("superuser: {}", role.name)));
        state.extend(role.comment.iter().map(|comment| format!("comment on {}: {comment}", role.name)));
        state.extend(role.settings.iter().map(|one| format!("setting of {}: {}={}", role.name, one.name, one.value)));
    }
    for row in &catalog.memberships {
        state.insert(format!(
            "membership: {} in {} by {}",
            name(row.member),
            name(row.role),
            name(row.grantor.unwrap())
        ));
    }
    for id in catalog.object_ids() {
        let (object, slug) = (catalog.object(id), catalog.object(id).kind.slug());
        if slug != "system" && object.system {
            continue;
        }
        state.extend((slug != "system").then(|| format!("owner of {slug} {}: {}", path(id), name(object.owner))));
        state.extend(
            object.acl.iter().map(|entry| format!("{slug} {}: {}/{}", path(id), held(entry), name(entry.grantor))),
        );
    }
    for rule in &catalog.defaults {
        let about = format!("{} of {} in {}", rule.kind.slug(), name(rule.creator), path(rule.within));
        state.extend(rule.acl.iter().map(|entry| format!("default: {about} {}", held(entry))));
    }
    state
}

pub fn assert_has(state: &State, lines: &[&str]) {
    for line in lines {
        assert!(state.contains(*line), "`{line}` is not in {state:#?}");
    }
}
