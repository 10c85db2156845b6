//! A comparison, as lists for people.

use std::cmp::Reverse;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use grantree_core::access::Evaluator;
use grantree_core::catalog::Label;
use grantree_core::compare::{Affected, Change, Comparison};

use crate::api::{
    AffectedRole, AffectedRoles, AppError, ChangeRow, Changes, DiffRow, DifferenceRow, ErrorCode, ListAffected,
    ListChanges, ListDifferences, NewPower, Page, Search, Tally,
};
use crate::server::OpenServer;

const MOST_OBJECTS: usize = 12;

pub struct Compared {
    comparison: Comparison,
    /// With its position in the comparison, those that affect most first.
    rows: Vec<(usize, ChangeRow)>,
    different_servers: bool,
    backwards: bool,
}

impl Compared {
    pub fn new(old: Arc<Evaluator>, new: Arc<Evaluator>, system: bool) -> Self {
        let identifiers = [&old, &new].map(|side| side.catalog().server.identifier.clone());
        let comparison = Comparison::new(old, new, system);
        let mut rows: Vec<_> = comparison.changes.iter().map(|change| row(&comparison, change)).enumerate().collect();
        rows.sort_by_key(|(_, row)| (Reverse(row.gaining.privileges + row.losing.privileges), row.topic));
        Self {
            comparison,
            rows,
            backwards: false,
            different_servers: matches!(identifiers, [Some(old), Some(new)] if old != new),
        }
    }

    /// Of the two as they were last read.
    pub fn between(old: &OpenServer, new: &OpenServer, system: bool) -> Self {
        Self { backwards: old.is_later_than(new), ..Self::new(old.current(), new.current(), system) }
    }

    /// The old side is known to be the later one.
    pub fn is_backwards(&self) -> bool {
        self.backwards
    }

    /// Those that affect most first.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = &ChangeRow> {
        self.rows.iter().map(|(_, row)| row)
    }

    /// Who gains, and who loses.
    pub fn totals(&self) -> (Tally, Tally) {
        tallies(&self.comparison, &self.comparison.roles)
    }

    /// What roles can newly reach that no privilege shows, the gravest first.
    pub fn losses(&self) -> &[grantree_core::sentence::Sentence] {
        &self.comparison.losses
    }

    pub fn powers(&self) -> &[NewPower] {
        &self.comparison.powers
    }

    pub fn not_compared(&self) -> &[String] {
        &self.comparison.not_compared
    }

    /// By role, a row at a time.
    pub fn each_row<E>(&self, mut take: impl FnMut(DiffRow<'_>) -> Result<(), E>) -> Result<(), E> {
        let comparison = &self.comparison;
        for affected in &comparison.roles {
            let role = comparison.role_name(affected.role);
            for difference in comparison.differences(affected.role) {
                let (object, cause) = (&comparison.name_of(&difference), &comparison.changes[difference.change].text);
                let (gained, restated) = (difference.gained, difference.restated);
                for privilege in difference.privileges.iter() {
                    take(DiffRow { gained, role, object, privilege, cause, restated })?;
                }
            }
        }
        Ok(())
    }

    pub fn list_changes(&self, request: &ListChanges) -> Changes {
        let (comparison, search) = (&self.comparison, Search::new(&request.search));
        let is_found = |position: usize, row: &ChangeRow| {
            let database = row.database.as_deref().unwrap_or_default();
            let rest =
                search.without(&format!("{} {} {database} {}", row.text, row.topic.as_str(), row.details.join(" ")));
            let mut affected = comparison.changes[position].affected.iter();
            rest.is_empty() || affected.any(|one| rest.matches(|| comparison.role_name(one.role).to_owned()))
        };
        let of_topic = self.rows.iter().filter(|(_, row)| request.topic.is_none_or(|topic| topic == row.topic));
        let found: Vec<_> = of_topic.filter(|(position, row)| search.is_empty() || is_found(*position, row)).collect();
        let (gaining, losing) = self.totals();
        Changes {
            page: request.range.page(&found, |(_, row)| row.clone()),
            changes: self.rows.len(),
            gaining,
            losing,
            powers: comparison.powers.clone(),
            losses: comparison.losses.clone(),
            not_compared: comparison.not_compared.clone(),
            different_servers: self.different_servers,
            backwards: self.backwards,
        }
    }

    pub fn list_affected(&self, request: &ListAffected) -> Result<AffectedRoles, AppError> {
        let (comparison, search) = (&self.comparison, Search::new(&request.search));
        let change = self.position(request.change.as_deref())?.map(|position| &comparison.changes[position]);
        let mut roles = change.map_or(&comparison.roles, |change| &change.affected).clone();
        roles.retain(|one| one.gained + one.lost > 0 && search.matches(|| comparison.role_name(one.role).to_owned()));
        roles.sort_by_key(|one| Reverse(one.gained + one.lost));
        let page = request.range.page(&roles, |&Affected { role, gained, lost }| AffectedRole {
            role: comparison.role_name(role).to_owned(),
            label: comparison.label(role),
            gained,
            lost,
        });
        let objects = change.map(|change| comparison.objects(change));
        let total = objects.as_ref().map_or(0, ExactSizeIterator::len);
        Ok(AffectedRoles {
            page,
            objects: Page { total, rows: objects.into_iter().flatten().take(MOST_OBJECTS).collect() },
        })
    }

    pub fn list_differences(&self, request: &ListDifferences) -> Result<Page<DifferenceRow>, AppError> {
        let (comparison, change) = (&self.comparison, self.position(request.change.as_deref())?);
        let missing = || AppError::new(ErrorCode::NotFound, format!("neither side has a role `{}`", request.role));
        let mut differences = comparison.differences(comparison.role_named(&request.role).ok_or_else(missing)?);
        differences.retain(|one| !one.restated && change.is_none_or(|change| change == one.change));
        Ok(request.range.page(&differences, |difference| DifferenceRow {
            object: comparison.name_of(difference),
            gained: difference.gained,
            privileges: difference.privileges.into(),
        }))
    }

    fn position(&self, key: Option<&str>) -> Result<Option<usize>, AppError> {
        let Some(key) = key else { return Ok(None) };
        let found = self.rows.iter().find(|(_, row)| row.key == key).map(|&(position, _)| Some(position));
        found.ok_or_else(|| AppError::new(ErrorCode::NotFound, "the two sides no longer differ by that change"))
    }
}

fn row(comparison: &Comparison, change: &Change) -> ChangeRow {
    let Change { topic, shift, text, details, database, affected, .. } = change;
    let mut key = DefaultHasher::new();
    (text, details, database, comparison.objects(change).next()).hash(&mut key);
    let (gaining, losing) = tallies(comparison, affected);
    ChangeRow {
        key: format!("{:016x}", key.finish()),
        topic: *topic,
        shift: *shift,
        text: text.clone(),
        details: details.clone(),
        database: database.clone(),
        gaining,
        losing,
    }
}

fn tallies(comparison: &Comparison, affected: &[Affected]) -> (Tally, Tally) {
    let (mut gaining, mut losing) = (Tally::default(), Tally::default());
    for one in affected {
        let is_user = comparison.label(one.role) == Label::User;
        for (tally, privileges) in [(&mut gaining, one.gained), (&mut losing, one.lost)] {
            *(if is_user { &mut tally.users } else { &mut tally.roles }) += usize::from(privileges > 0);
            tally.privileges += privileges;
        }
    }
    (gaining, losing)
}
