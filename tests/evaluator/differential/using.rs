//! "Can use" and "can reach", against really running SELECT, INSERT, UPDATE and DELETE as each role.

use std::collections::{BTreeSet, HashMap};

use grantree_core::access::{Evaluator, Usable, Verdict};
use grantree_core::catalog::{Grantee, ObjectKind, ObjectName, Privilege, Target};

use super::switching::Switches;
use super::{Findings, Subject};
use crate::oracle::{Outcome, attempt, enter};

struct Question {
    privilege: Privilege,
    target: Target,
    statement: String,
}

/// A foreign table is left out, as there is no other server behind it.
const RELATIONS: &str = "
    SELECT c.oid::regclass::text, array_agg(quote_ident(attname) ORDER BY attnum),
           array_agg(pg_column_is_updatable(c.oid, attnum, false) ORDER BY attnum)
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0 AND NOT attisdropped
    WHERE c.oid >= 16384 AND relkind IN ('r', 'p', 'v', 'm') GROUP BY c.oid ORDER BY c.oid";

pub async fn compare(subject: &mut Subject<'_>, switches: &Switches, findings: &mut Findings) {
    let questions = questions(subject).await;
    let statements: Vec<String> = questions.iter().map(|question| question.statement.clone()).collect();
    let Subject { server, evaluator, database, superuser, roles } = subject;
    // The other predefined roles have nothing to do with users' tables.
    let matters = |role: &&String| {
        let is_switched_to = switches.iter().any(|(other, reached)| other != *role && reached.contains(*role));
        !role.starts_with("pg_") || role.ends_with("_all_data") || is_switched_to
    };
    let mut outcomes: HashMap<&String, Vec<Outcome>> = HashMap::new();
    for role in roles.iter().filter(matters) {
        outcomes.insert(role, attempt(superuser, role, &statements).await);
    }

    for role in roles.iter().filter(matters) {
        let entry = enter(server, superuser, role, database).await;
        let id = evaluator.role_named(role).unwrap();
        let identity = evaluator.identity(Grantee::Role(id));
        for (position, Question { privilege, target, statement }) in questions.iter().enumerate() {
            let outcome = if entry.passed() { &outcomes[role][position] } else { &entry };
            let verdict = evaluator.verdict(&identity, *privilege, *target);
            match (verdict.usable(), outcome) {
                (Usable::Yes, Outcome::Passed(_)) => findings.tally.usable += 1,
                (Usable::No, Outcome::Refused(_)) => findings.tally.held_but_blocked += usize::from(verdict.holds),
                (Usable::Unknown, _) => findings.tally.undecided += 1,
                _ => findings.disagreements.push(format!(
                    "{role:?} in {database:?}: {statement}\n    server: {outcome:?}\n    Grantree: {}",
                    describe(evaluator, &verdict)
                )),
            }

            // Reach may leave out a role whose verdict is undecided, but must never promise what fails.
            let Some(others) = switches.get(role) else { continue };
            let works = |other: &&String| entry.passed() && outcomes[other][position].passed();
            let working: BTreeSet<&String> = others.iter().filter(works).collect();
            for chain in evaluator.reach(id, *privilege, *target) {
                let other = &evaluator.catalog().role(*chain.last().unwrap()).name;
                let question = || format!("{role:?} in {database:?}: SET ROLE {other:?}; {statement}");
                findings.compare(working.contains(other), true, question);
            }
        }
    }
}

async fn questions(subject: &mut Subject<'_>) -> Vec<Question> {
    let query = sqlx::query_as(RELATIONS);
    let relations: Vec<(String, Vec<String>, Vec<bool>)> = query.fetch_all(&mut subject.superuser).await.unwrap();
    let mut questions = Vec::new();
    let mut ask = |privilege, kind, name: &str, statement| {
        let name = ObjectName { database: Some(subject.database.to_owned()), kind, name: name.to_owned() };
        // A name that cannot be found has been reported already.
        if let Ok(target) = subject.evaluator.find(&name) {
            questions.push(Question { privilege, target, statement });
        }
    };
    for (table, columns, updatable) in relations {
        // Asked of a whole relation, a write names every column that can be written, and runs every default.
        let writable = columns.iter().zip(&updatable).filter(|(_, can)| **can || !updatable.contains(&true));
        let writable: Vec<&str> = writable.map(|(column, _)| column.as_str()).collect();
        let (list, values) = (writable.join(", "), |value: &str| vec![value; writable.len()].join(", "));
        for (privilege, statement) in [
            (Privilege::SELECT, format!("SELECT * FROM {table}")),
            (Privilege::INSERT, format!("INSERT INTO {table} ({list}) VALUES ({})", values("DEFAULT"))),
            (Privilege::UPDATE, format!("UPDATE {table} SET ({list}) = ROW({})", values("1"))),
            (Privilege::DELETE, format!("DELETE FROM {table}")),
        ] {
            ask(privilege, ObjectKind::Table, &table, statement);
        }
        for column in &columns {
            for (privilege, statement) in [
                (Privilege::SELECT, format!("SELECT {column} FROM {table}")),
                (Privilege::INSERT, format!("INSERT INTO {table} ({column}) VALUES (1)")),
                (Privilege::UPDATE, format!("UPDATE {table} SET {column} = 1")),
            ] {
                ask(privilege, ObjectKind::Column, &format!("{table}.{column}"), statement);
            }
        }
    }
    questions
}

fn describe(evaluator: &Evaluator, verdict: &Verdict) -> String {
    let catalog = evaluator.catalog();
    let missing = verdict.missing().map(|need| {
        let (who, object) = (catalog.grantee_name(need.who), catalog.describe(need.target));
        format!("{who} lacks {} on {object} for {:?}", need.privilege, need.purpose)
    });
    format!("{:?} {:?} {:?} {:?}", verdict.usable(), missing.collect::<Vec<_>>(), verdict.obstacles, verdict.notes)
}
