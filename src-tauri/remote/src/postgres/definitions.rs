//! Triggers, keys, function bodies and the rest of what bears on a statement, as one database's rows.

use foldhash::HashMap;
use grantree_core::catalog::{Body, KeyAction, Privileges, RoutineDefinition, Setting};
use grantree_core::parse::{Language, Parameter, ParameterMode, Returns, RoutineSource, on_large_stack};
use grantree_core::rules::is_self_contained;

use super::acl::AclParser;
use super::stored::{Oid, StoredAcl};
use super::wire::{self, Row};
use super::{ReadError, node_tree, relations};

/// Of large objects in one database. Indexes are listed up to twice this, since most tables have one for TOAST too.
const MOST_LISTED: usize = 10_000;
const FEWEST_PARSED_AHEAD: usize = 100;
const REFCURSOR: &str = "1790";

#[derive(Debug, Default)]
pub(super) struct StoredDefinitions {
    pub triggers: Vec<StoredTrigger>,
    pub query_hashes: Vec<(Oid, i32)>,
    pub rules: Vec<(Oid, Privileges)>,
    pub unidentified: Vec<(Oid, Privileges)>,
    pub keys: Vec<StoredKey>,
    pub routines: Vec<(Oid, RoutineDefinition)>,
    pub aggregates: HashMap<Oid, Vec<Oid>>,
    /// A domain and a function that it calls.
    pub domains: Vec<(Oid, Oid)>,
    /// A table, a column's number or zero, and a function.
    pub calls: Vec<(Oid, i32, Oid)>,
    pub other_parents: Vec<(Oid, Oid)>,
    pub foreign_tables: Vec<(Oid, Oid)>,
    /// Each with its handler, and the roles that are mapped.
    pub servers: Vec<(Oid, Option<String>, Vec<Oid>)>,
    pub large_objects: Vec<(Oid, StoredAcl, Vec<Oid>)>,
    pub has_more_large_objects: bool,
    pub indexes: Vec<StoredIndex>,
    pub has_more_indexes: bool,
    pub operators: Vec<(String, Oid)>,
    /// Each with its relations that pg_dump leaves out.
    pub extensions: Vec<(String, Vec<Oid>)>,
    pub event_triggers: Vec<(Oid, Vec<String>)>,
}

#[derive(Debug)]
pub(super) struct StoredTrigger {
    pub table: Oid,
    pub name: String,
    pub routine: Oid,
    pub bits: i32,
    pub only_as_replica: Option<bool>,
    pub columns: Vec<i32>,
    pub transitions: Vec<String>,
    pub condition: Option<Vec<Oid>>,
}

#[derive(Debug)]
pub(super) struct StoredKey {
    pub table: Oid,
    pub name: String,
    pub columns: Vec<i32>,
    pub referenced: Oid,
    pub referenced_columns: Vec<i32>,
    pub on_update: KeyAction,
    pub on_delete: KeyAction,
    pub defaulted: Vec<i32>,
}

#[derive(Debug)]
pub(super) struct StoredIndex {
    pub table: Oid,
    pub name: String,
    pub primary: bool,
    pub columns: Vec<i32>,
}

pub(super) fn sql(major: u16) -> String {
    let listed = if major >= 15 {
        "SELECT prpubid, prrelid, prattrs::int2[], prqual::text FROM pg_publication_rel UNION ALL
         SELECT pnpubid, c.oid, NULL, NULL FROM pg_publication_namespace JOIN pg_class c ON relnamespace = pnnspid
         WHERE relkind IN ('r', 'p') AND relpersistence = 'p'"
    } else {
        "SELECT prpubid, prrelid, NULL, NULL FROM pg_publication_rel"
    };
    let hides_generated = if major >= 18 {
        "columns IS NULL AND EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND NOT attisdropped
             AND attgenerated NOT IN ('', pubgencols) AND (relreplident = 'f' OR attnum = ANY (identity)))"
    } else {
        "false"
    };
    let unidentified = include_str!("sql/unidentified.sql").replace("{LISTED}", listed);
    let sql = include_str!("sql/definitions.sql").replace("{TOKENS}", node_tree::TOKENS);
    sql.replace("{MOST_LISTED}", &MOST_LISTED.to_string())
        + "\n"
        + &unidentified.replace("{HIDES_GENERATED}", hides_generated)
}

pub(super) fn fingerprint_sql(major: u16) -> String {
    let more = if major >= 15 { "UNION ALL SELECT xmin::text FROM pg_publication_namespace" } else { "" };
    include_str!("sql/definitions_fingerprint.sql")
        .replace("{MORE}", more)
        .replace("{MOST_LISTED}", &MOST_LISTED.to_string())
}

/// The numbers in an array or a vector, whatever its bounds.
fn numbers<T: std::str::FromStr>(text: Option<&str>) -> Result<Vec<T>, ReadError> {
    let elements = text.unwrap_or_default().rsplit('=').next().unwrap_or_default();
    elements.split([',', ' ', '{', '}']).filter(|one| !one.is_empty()).map(wire::number).collect()
}

fn texts(text: Option<&str>) -> Result<Vec<String>, ReadError> {
    text.map_or(Ok(Vec::new()), wire::array)
}

#[derive(Default)]
pub(super) struct DefinitionParser {
    stored: StoredDefinitions,
    /// Their text comes later, unless a lock hides it.
    standard_bodies: HashMap<Oid, (usize, RoutineSource)>,
}

impl DefinitionParser {
    /// False if the row is not one of these.
    pub fn take(&mut self, tag: &str, oid: Oid, row: &mut Row<'_>, acls: &mut AclParser) -> Result<bool, ReadError> {
        let all = &mut self.stored;
        match tag {
            "trigger" => all.triggers.push(trigger(oid, row)?),
            "query" => all.query_hashes.push((oid, row.number()?)),
            "rule" => all.rules.push((oid, relations::writes(row)?)),
            "unidentified" => all.unidentified.push((oid, relations::writes(row)?)),
            "key" => all.keys.push(StoredKey {
                table: oid,
                name: row.text()?.to_owned(),
                columns: numbers(row.optional()?)?,
                referenced: row.number()?,
                referenced_columns: numbers(row.optional()?)?,
                on_update: KeyAction::from_letter(row.text()?),
                on_delete: KeyAction::from_letter(row.text()?),
                defaulted: numbers(row.optional()?)?,
            }),
            "body" => self.take_body(oid, row)?,
            "standard body" => {
                if let Some(((_, source), text)) = self.standard_bodies.get_mut(&oid).zip(row.optional()?) {
                    text.clone_into(&mut source.text);
                }
            }
            "aggregate" => drop(all.aggregates.insert(oid, numbers(row.optional()?)?)),
            "domain" => all.domains.push((oid, row.optional().and_then(|_| row.number())?)),
            "call" => all.calls.push((oid, row.number()?, row.number()?)),
            "other parent" => all.other_parents.push((oid, row.number()?)),
            "foreign table" => all.foreign_tables.push((oid, row.number()?)),
            "handler" => all.servers.push((oid, row.optional()?.map(str::to_owned), numbers(row.optional()?)?)),
            "large objects" => all.large_objects.push((oid, acls.parse(row.text()?)?, numbers(row.optional()?)?)),
            "index" => all.indexes.push(StoredIndex {
                table: oid,
                name: row.optional()?.unwrap_or_default().to_owned(),
                primary: row.flag()?,
                columns: numbers(row.optional()?)?,
            }),
            "many indexes" => all.has_more_indexes = true,
            "operator" => all.operators.push((row.text()?.to_owned(), oid)),
            "extension" => all.extensions.push((row.text()?.to_owned(), numbers(row.optional()?)?)),
            "event trigger" => all.event_triggers.push((oid, texts(row.optional()?)?)),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn take_body(&mut self, oid: Oid, row: &mut Row<'_>) -> Result<(), ReadError> {
        let (name, language, text) =
            (row.text()?.to_owned(), row.text()?, row.optional()?.unwrap_or_default().to_owned());
        let (is_standard, library, is_immutable, is_procedure) =
            (row.flag()?, row.optional()?, row.flag()?, row.flag()?);
        let returns = Returns::named(row.text()?, row.flag()?);
        let (count, defaults, is_variadic): (u16, u16, _) = (row.number()?, row.number()?, row.flag()?);
        let (names, modes, types) =
            (texts(row.optional()?)?, texts(row.optional()?)?, numbers::<String>(row.optional()?)?);
        let parameters = types.iter().enumerate().map(|(position, kind)| Parameter {
            name: names.get(position).cloned().unwrap_or_default(),
            mode: match modes.get(position).map(String::as_str) {
                Some("o" | "t") => ParameterMode::Out,
                Some("b") => ParameterMode::InOut,
                _ => ParameterMode::In,
            },
            is_cursor: kind == REFCURSOR,
        });
        let setting = |text: &String| {
            let (name, value) = text.split_once('=')?;
            Some(Setting { database: None, name: name.to_owned(), value: value.to_owned() })
        };
        // CALL takes the OUT arguments too.
        let count = if is_procedure { types.len() as u16 } else { count };
        let mut definition = RoutineDefinition {
            is_trigger: returns == Returns::Trigger,
            arity: (count.saturating_sub(defaults), (!is_variadic).then_some(count)),
            settings: texts(row.optional()?)?.iter().filter_map(setting).collect(),
            ..RoutineDefinition::default()
        };
        let source = RoutineSource {
            name,
            language: if is_standard { Language::StandardSql } else { Language::named(language) },
            text,
            parameters: parameters.collect(),
            returns: if is_procedure { Returns::Procedure } else { returns },
        };
        // Compiled code that is IMMUTABLE has promised to read nothing.
        let needs_nothing =
            language == "internal" || language == "c" && (is_immutable || library.is_some_and(is_self_contained));
        if is_standard {
            self.standard_bodies.insert(oid, (self.stored.routines.len(), source));
        } else if !needs_nothing {
            definition.body = source.into_body();
        }
        self.stored.routines.push((oid, definition));
        Ok(())
    }

    /// Has another thread parse the bodies read so far. Any that it has not reached are still parsed when needed.
    pub fn parse_ahead(&self) {
        let bodies: Vec<Body> = self.stored.routines.iter().map(|(_, routine)| routine.body.clone()).collect();
        if bodies.len() >= FEWEST_PARSED_AHEAD {
            let parse = move || on_large_stack(|| bodies.iter().map(|body| body.steps().len()).sum::<usize>());
            drop(std::thread::Builder::new().spawn(parse));
        }
    }

    pub fn finish(self) -> StoredDefinitions {
        let Self { mut stored, standard_bodies } = self;
        for (position, source) in standard_bodies.into_values() {
            stored.routines[position].1.body = source.into_body();
        }
        stored.has_more_large_objects =
            stored.large_objects.iter().map(|(.., oids)| oids.len()).sum::<usize>() > MOST_LISTED;
        stored.large_objects.iter_mut().for_each(|(.., oids)| oids.sort_unstable());
        stored.large_objects.sort_by_key(|(.., oids)| oids.first().copied());
        stored.indexes.sort_by(|a, b| (&a.name, a.table).cmp(&(&b.name, b.table)));
        stored
    }
}

fn trigger(table: Oid, row: &mut Row<'_>) -> Result<StoredTrigger, ReadError> {
    Ok(StoredTrigger {
        table,
        name: row.text()?.to_owned(),
        routine: row.number()?,
        bits: row.number()?,
        only_as_replica: Some(row.text()?).filter(|&when| when != "A").map(|when| when == "R"),
        columns: numbers(row.optional()?)?,
        transitions: [row.optional()?, row.optional()?].into_iter().flatten().map(str::to_owned).collect(),
        condition: row.optional()?.map(|tokens| node_tree::expression(tokens).routines),
    })
}
