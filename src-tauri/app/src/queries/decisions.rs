//! An access review: each way in which a login has access, joined with what has been decided about it.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, Mutex};

use grantree_core::catalog::{ObjectId, ObjectKind, ObjectName};
use grantree_core::evidence::{ReviewItem, Usage, review_items};
use grantree_core::words::count_of;
use grantree_store::{DecisionRecord, ReviewRecord};

use super::findings::digest;
use super::report::decisions_page;
use crate::api::{
    AppError, Decision, DecisionRow, Decisions, Drafted, ErrorCode, Range, ReviewScope, Search, SinceReview,
};
use crate::home::{Home, blocking, files, locked};
use crate::server::OpenServer;

/// In characters.
const LONGEST_NOTE: usize = 2000;

type Items = Arc<Vec<(String, ReviewItem)>>;
/// With what they were worked out from.
type Listed = (Arc<Usage>, Option<ObjectId>, Items);

/// The items last listed, with their ids, which hold for as long as the catalog and the evidence do.
#[derive(Clone, Default)]
pub struct KeptItems(Arc<Mutex<Option<Listed>>>);

pub struct AccessReview {
    pub(super) usage: Arc<Usage>,
    /// `everyone's access`
    pub(super) title: String,
    pub(super) under_way: Option<ReviewRecord>,
    pub(super) last_finished: Option<ReviewRecord>,
    server: Arc<OpenServer>,
    key: (String, String),
    items: Items,
    decided: HashMap<String, DecisionRecord>,
    earlier: HashMap<String, DecisionRecord>,
}

fn invalid(message: impl Into<String>) -> AppError {
    AppError::new(ErrorCode::InvalidInput, message)
}

fn evidence_of(item: &ReviewItem) -> String {
    match item.seen {
        Some(seen) => format!("last seen {}", seen.when()),
        None => if item.would_show { "never seen" } else { "no evidence" }.to_owned(),
    }
}

fn row(record: &DecisionRecord, since: SinceReview) -> DecisionRow {
    let DecisionRecord { item: id, role, access, gives, evidence, keeps, note, decided_by: by, decided_at: at, .. } =
        record.clone();
    DecisionRow {
        id,
        role,
        access,
        gives,
        evidence,
        is_unused: false,
        since,
        decision: Some(Decision { keeps, note, by, at }),
    }
}

impl AccessReview {
    pub async fn open(
        home: &Home,
        server: &Arc<OpenServer>,
        kept: &KeptItems,
        scope: ReviewScope,
    ) -> Result<Self, AppError> {
        let usage = server.usage(home).await?;
        let find =
            |name| usage.evaluator.find(&ObjectName { kind: ObjectKind::Schema, ..name }).map(|found| found.object);
        let schema = scope.schema.map(find).transpose()?;
        let (title, scope) = match schema.map(|id| usage.evaluator.catalog().name_of(id)) {
            Some(ObjectName { database, name, .. }) => {
                let database = database.unwrap_or_default();
                (format!("access to schema {name} of {database}"), serde_json::json!([database, name]).to_string())
            }
            None => ("everyone's access".to_owned(), String::new()),
        };
        let (kept, of) = (kept.clone(), Arc::clone(&usage));
        let items = blocking(move || {
            let mut kept = locked(&kept.0);
            kept.take_if(|(usage, scope, _)| !Arc::ptr_eq(usage, &of) || *scope != schema);
            let listed = || {
                review_items(&of, schema).into_iter().map(|item| (digest(&item.key)[..10].to_owned(), item)).collect()
            };
            Ok(Arc::clone(&kept.get_or_insert_with(|| (Arc::clone(&of), schema, Arc::new(listed()))).2))
        })
        .await?;
        let (key, (under_way, last_finished, decided, earlier)) = ((server.server_key(), scope), Default::default());
        let mut review =
            Self { usage, title, under_way, last_finished, server: Arc::clone(server), key, items, decided, earlier };
        if let Some(store) = home.store_if_any().await? {
            // The later of two finished ones comes last, and so stands.
            for record in store.access_reviews(&review.key.0, &review.key.1).await?.into_iter().rev() {
                let decisions =
                    store.decisions(record.id).await?.into_iter().map(|one| (one.item.clone(), one)).collect();
                match record.finished_at {
                    Some(_) => (review.last_finished, review.earlier) = (Some(record), decisions),
                    None => (review.under_way, review.decided) = (Some(record), decisions),
                }
            }
        }
        Ok(review)
    }

    /// A decision holds for as long as the access gives what it gave then.
    fn standing(&self, id: &str, item: &ReviewItem) -> (SinceReview, Option<&DecisionRecord>) {
        let is_same = |record: &&DecisionRecord| record.state == format!("{:x}", item.state);
        let (earlier, decided) = (self.earlier.get(id), self.decided.get(id));
        let since = match earlier {
            None if decided.is_none_or(|it| is_same(&it)) => SinceReview::New,
            Some(earlier) if !earlier.keeps => SinceReview::NotRemoved,
            Some(earlier) if is_same(&earlier) && decided.is_none_or(|it| is_same(&it)) => SinceReview::Unchanged,
            _ => SinceReview::Changed,
        };
        (since, decided.or(earlier).filter(|record| is_same(record) || !record.keeps))
    }

    /// What is there, and then what the latest review decided on and is gone.
    pub fn rows(&self) -> Vec<DecisionRow> {
        let present = self.items.iter().map(|(id, item)| {
            let (since, record) = self.standing(id, item);
            let (id, role, access, gives) = (id.clone(), item.role.clone(), item.access.clone(), item.gives.clone());
            let (decision, is_unused) =
                (record.and_then(|record| row(record, since).decision), item.seen.is_none() && item.would_show);
            DecisionRow { id, role, access, gives, evidence: evidence_of(item), is_unused, since, decision }
        });
        let ids: HashSet<&String> = self.items.iter().map(|(id, _)| id).collect();
        let latest = if self.under_way.is_some() { &self.decided } else { &self.earlier };
        let mut gone: Vec<&DecisionRecord> = latest.values().filter(|record| !ids.contains(&record.item)).collect();
        gone.sort_by_key(|record| (&record.role, &record.access));
        present.chain(gone.into_iter().map(|record| row(record, SinceReview::Gone))).collect()
    }

    pub fn list(&self, search: &str, all: bool, range: Range) -> Decisions {
        let (mut rows, search) = (self.rows(), Search::new(search));
        let is_settled = |row: &DecisionRow| row.since == SinceReview::Unchanged && !self.decided.contains_key(&row.id);
        let count = |keeps: Option<bool>| {
            let open = rows.iter().filter(|row| row.since != SinceReview::Gone && !is_settled(row));
            open.filter(|row| row.decision.as_ref().map(|decision| decision.keeps) == keeps).count()
        };
        let [undecided, kept, to_remove] = [None, Some(true), Some(false)].map(count);
        let unchanged = rows.iter().filter(|row| is_settled(row)).count();
        rows.retain(|row| {
            (all || !is_settled(row) && (row.since != SinceReview::Gone || self.under_way.is_some()))
                && search.matches(|| row.fields().join(" "))
        });
        Decisions {
            page: range.page(&rows, DecisionRow::clone),
            started_at: self.under_way.as_ref().map(|review| review.started_at.clone()),
            last_finished_at: self.last_finished.as_ref().and_then(|review| review.finished_at.clone()),
            undecided,
            kept,
            to_remove,
            unchanged,
        }
    }

    /// The account on this computer, and the role.
    fn decider(&self) -> String {
        let account = whoami::username().unwrap_or_default();
        if self.server.snapshot().is_some() { account } else { format!("{account} as {}", self.server.signed_in_as()) }
    }

    pub async fn decide(&self, home: &Home, ids: &[String], keeps: bool, note: &str) -> Result<(), AppError> {
        if note.chars().count() > LONGEST_NOTE {
            return Err(invalid(format!("the note is longer than {LONGEST_NOTE} characters, which is the limit")));
        }
        let (items, now): (HashMap<_, _>, _) =
            (self.items.iter().map(|(id, item)| (id, item)).collect(), format!("{:.0}", home.now()));
        let record = |id: &String| {
            let item = items
                .get(id)
                .ok_or_else(|| AppError::new(ErrorCode::NotFound, format!("this review has no row `{id}`")))?;
            Ok(DecisionRecord {
                item: id.clone(),
                state: format!("{:x}", item.state),
                role: item.role.clone(),
                access: item.access.clone(),
                gives: item.gives.clone(),
                evidence: evidence_of(item),
                keeps,
                note: note.trim().replace('\0', ""),
                decided_by: self.decider(),
                decided_at: now.clone(),
            })
        };
        let records = ids.iter().map(record).collect::<Result<Vec<_>, AppError>>()?;
        Ok(home.store().await?.decide((&self.key.0, &self.key.1), &records, &now, None).await?)
    }

    /// Earlier decisions that still hold go into it, so that the next review needs only this one.
    pub async fn finish(&self, home: &Home) -> Result<(), AppError> {
        if self.under_way.is_none() && self.last_finished.is_none() {
            return Err(invalid("nothing has been decided yet, so there is no review to finish"));
        }
        let holding: Vec<DecisionRecord> =
            self.items.iter().filter_map(|(id, item)| self.standing(id, item).1.cloned()).collect();
        let (now, by) = (format!("{:.0}", home.now()), self.decider());
        Ok(home.store().await?.decide((&self.key.0, &self.key.1), &holding, &now, Some(&by)).await?)
    }

    /// The edits that carry out every decision to remove.
    pub fn removals(&self) -> Drafted {
        let going =
            self.items.iter().filter(|(id, item)| self.standing(id, item).1.is_some_and(|record| !record.keeps));
        let mut drafted = Drafted::default();
        for (_, item) in going {
            drafted.edits.extend(item.removal.iter().cloned());
            let note = format!("`{}` {}, which takes a new owner and is left out", item.role, item.access);
            drafted.notes.extend(item.removal.is_empty().then_some(note));
        }
        drafted
    }

    /// Answers with how many rows it has written.
    pub fn export(&self, path: &Path) -> Result<String, AppError> {
        let mut rows = self.rows();
        // The evidence that a decision rested on is that of its day.
        for row in rows.iter_mut().filter(|row| row.decision.is_some()) {
            self.decided
                .get(&row.id)
                .or(self.earlier.get(&row.id))
                .inspect(|record| row.evidence.clone_from(&record.evidence));
        }
        match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
            true => files::write_with(path, |file| {
                files::write_csv(file, &DecisionRow::COLUMNS, rows.iter().map(DecisionRow::fields))
            }),
            false => files::write(path, decisions_page(&self.server, self, &rows).as_bytes()),
        }?;
        Ok(count_of(rows.len(), "row"))
    }
}

impl DecisionRow {
    pub const COLUMNS: [&'static str; 10] =
        ["id", "role", "access", "evidence", "since", "decision", "note", "decided_by", "decided_at", "gives"];

    pub fn fields(&self) -> [String; 10] {
        let since = match self.since {
            SinceReview::New => "new",
            SinceReview::Changed => "changed",
            SinceReview::Unchanged => "unchanged",
            SinceReview::NotRemoved => "not removed",
            SinceReview::Gone => "gone",
        };
        let decided =
            self.decision.as_ref().map(|it| [if it.keeps { "keep" } else { "remove" }, &it.note, &it.by, &it.at]);
        let [decision, note, by, at] = decided.unwrap_or_default();
        let [access, gives] = [&self.access, &self.gives].map(|text| text.replace('`', ""));
        [&self.id, &self.role, &access, &self.evidence, since, decision, note, by, at, &gives].map(str::to_owned)
    }
}
