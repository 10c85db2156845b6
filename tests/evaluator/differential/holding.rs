//! "Holds" and "who holds", against `has_*_privilege` for every role and every object, the server's own included.

use std::collections::{BTreeMap, HashMap};

use grantree_core::catalog::{Grantee, ObjectKind, ObjectName, Privilege, Privileges, Target};
use sqlx::AssertSqlSafe;

use super::switching::Switches;
use super::{Findings, Subject};
use crate::oracle::{grantee, inquiry_function};

struct Item {
    name: ObjectName,
    /// The OID, or a parameter's name.
    key: String,
    column: i16,
    made_by_test: bool,
}

/// What the server says each grantee holds, in the order of the names asked about.
type Answers = BTreeMap<Target, Vec<Privileges>>;

pub async fn compare(subject: &mut Subject<'_>, switches: &Switches, findings: &mut Findings) {
    let items = inventory(subject).await;
    let items = match_names(subject, items, findings);
    let names: Vec<String> = subject.roles.iter().cloned().chain(["public".to_owned()]).collect();
    let answers = ask_server(subject, &items, &names).await;

    let evaluator = subject.evaluator;
    let grantees: Vec<Grantee> = names.iter().map(|name| grantee(evaluator, name)).collect();
    let identities: Vec<_> = grantees.iter().map(|&who| evaluator.identity(who)).collect();
    let can_become: Vec<Vec<usize>> = (names.iter())
        .map(|name| switches.get(name).into_iter().flatten())
        .map(|others| others.map(|other| names.iter().position(|name| name == other).unwrap()).collect())
        .collect();

    for (&target, held) in &answers {
        let mut on_columns = vec![Privileges::NONE; names.len()];
        if target.column.is_none() {
            for (_, column) in answers.range(Target::column(target.object, 0)..=Target::column(target.object, 1600)) {
                on_columns.iter_mut().zip(column).for_each(|(all, &one)| *all |= one);
            }
        }
        let holders = evaluator.holders(target);
        for (position, identity) in identities.iter().enumerate() {
            let question =
                |what: &str| format!("{what} by {:?} on {:?}", names[position], evaluator.catalog().name_of(target));
            let (whole, columns) = (held[position], on_columns[position]);
            findings.compare(whole, evaluator.held(identity, target), || question("what is held"));
            findings.tally.held += whole.len();

            let listed = holders.roles.iter().find(|(role, _)| Grantee::Role(*role) == identity.who());
            let (own, public) = (listed.map(|(_, holding)| *holding).unwrap_or_default(), holders.public);
            findings.compare(whole, own.held | public.held, || question("among holders, what is held"));
            let listed_columns = (own.on_columns | public.on_columns) - whole;
            findings.compare(columns - whole, listed_columns, || question("among holders, what is held on columns"));

            let after_switching = |held: &[Privileges]| {
                can_become[position].iter().fold(Privileges::NONE, |all, &other| all | held[other])
            };
            let (reached_whole, reached_columns) = (after_switching(held), after_switching(&on_columns));
            // Going from some columns to all of them may be listed either as held on columns or as reachable too.
            let widened = reached_whole & columns & own.reachable;
            let reachable = (((reached_whole | reached_columns) - columns) | widened) - whole;
            findings.compare(reachable, own.reachable, || question("among holders, what SET ROLE reaches"));
        }
    }
}

async fn inventory(subject: &mut Subject<'_>) -> Vec<Item> {
    let query = sqlx::query_as(include_str!("inventory.sql"));
    let mut rows: Vec<(String, String, String, i16, bool)> = query.fetch_all(&mut subject.superuser).await.unwrap();
    if subject.server.major() >= 15 {
        let parameters = "SELECT 'parameter', name, name, 0::int2, true
            FROM (SELECT parname FROM pg_parameter_acl UNION SELECT 'search_path') AS parameter (name)";
        rows.extend(sqlx::query_as(parameters).fetch_all(&mut subject.superuser).await.unwrap());
    }
    let at_home = subject.database == subject.evaluator.catalog().server.home_database;
    let items = rows.into_iter().map(|(kind, name, key, column, made_by_test)| {
        let kind: ObjectKind = serde_json::from_value(kind.into()).unwrap();
        let in_no_database = matches!(kind, ObjectKind::Tablespace | ObjectKind::Parameter);
        let database = (!in_no_database).then(|| subject.database.to_owned());
        Item { name: ObjectName { database, kind, name }, key, column, made_by_test }
    });
    // What is in no database is judged from the one that the connection opened.
    items.filter(|item| at_home || item.name.database.is_some()).collect()
}

/// Checks that Grantree has just the server's objects, prints their names alike, and finds them by those names.
fn match_names(subject: &Subject<'_>, items: Vec<Item>, findings: &mut Findings) -> Vec<(Target, Item)> {
    let (evaluator, catalog) = (subject.evaluator, subject.evaluator.catalog());
    let database = evaluator.database_named(subject.database).unwrap();
    let mut unmatched: HashMap<ObjectName, Target> = (catalog.object_ids())
        .filter(|&id| catalog.database_of(id).is_none_or(|found| found == database))
        .flat_map(|id| (0..catalog.object(id).columns().len()).map(move |at| Target::column(id, at)).chain([id.into()]))
        .map(|target| (catalog.name_of(target), target))
        .collect();
    let mut matched = Vec::new();
    for item in items {
        let Some(target) = unmatched.remove(&item.name) else {
            findings.disagreements.push(format!("missing from the catalog: {:?}", item.name));
            continue;
        };
        if item.made_by_test {
            findings.compare(Ok(target), evaluator.find(&item.name), || format!("finding {:?}", item.name));
        }
        matched.push((target, item));
    }
    let extra = unmatched.into_keys().filter(|name| name.database.is_some());
    findings.disagreements.extend(extra.map(|name| format!("not on the server: {name:?}")));
    matched
}

async fn ask_server(subject: &mut Subject<'_>, items: &[(Target, Item)], grantees: &[String]) -> Answers {
    let mut families: BTreeMap<ObjectKind, Vec<&(Target, Item)>> = BTreeMap::new();
    for entry in items {
        families.entry(entry.1.name.kind.family()).or_default().push(entry);
    }
    let mut answers = Answers::new();
    for (family, members) in families {
        let privileges = privileges_of(family, subject.server.major());
        let object = match family {
            ObjectKind::Column => "key::oid, attnum",
            ObjectKind::Parameter => "key",
            _ => "key::oid",
        };
        let function = inquiry_function(family);
        let flags: Vec<String> =
            privileges.iter().map(|name| format!("{function}(who, {object}, '{name}')::int")).collect();
        // One row for each grantee, holding a 0 or a 1 for each object and privilege.
        let sql = format!(
            "SELECT (SELECT string_agg(concat({}), '' ORDER BY n)
                     FROM unnest($2::text[], $3::int2[]) WITH ORDINALITY AS object (key, attnum, n))
             FROM unnest($1::text[]::name[]) WITH ORDINALITY AS grantee (who, n) ORDER BY n",
            flags.join(", ")
        );
        let keys: Vec<&str> = members.iter().map(|(_, item)| item.key.as_str()).collect();
        let columns: Vec<i16> = members.iter().map(|(_, item)| item.column).collect();
        let query = sqlx::query_scalar(AssertSqlSafe(sql)).bind(grantees).bind(keys).bind(columns);
        let rows: Vec<String> = query.fetch_all(&mut subject.superuser).await.unwrap();
        for (position, (target, _)) in members.iter().enumerate() {
            let held = rows.iter().map(|row| {
                let flags = &row.as_bytes()[position * privileges.len()..];
                privileges.iter().zip(flags).filter(|(_, flag)| **flag == b'1').map(|(held, _)| *held).collect()
            });
            answers.insert(*target, held.collect());
        }
    }
    answers
}

/// From the PostgreSQL manual rather than from Grantree's rules, which are under test.
fn privileges_of(family: ObjectKind, major: u32) -> Vec<Privilege> {
    let names = match family {
        ObjectKind::Database => "CONNECT CREATE TEMPORARY",
        ObjectKind::Schema => "USAGE CREATE",
        ObjectKind::Table if major >= 17 => "SELECT INSERT UPDATE DELETE TRUNCATE REFERENCES TRIGGER MAINTAIN",
        ObjectKind::Table => "SELECT INSERT UPDATE DELETE TRUNCATE REFERENCES TRIGGER",
        ObjectKind::Column => "SELECT INSERT UPDATE REFERENCES",
        ObjectKind::Sequence => "USAGE SELECT UPDATE",
        ObjectKind::Function => "EXECUTE",
        ObjectKind::Tablespace => "CREATE",
        ObjectKind::Parameter => "SET ALTER_SYSTEM",
        _ => "USAGE",
    };
    names.split(' ').map(|name| Privilege::from_name(name).unwrap()).collect()
}
