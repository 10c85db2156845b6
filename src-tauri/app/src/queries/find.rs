//! "Go to anything".

use std::collections::HashMap;

use grantree_core::access::Evaluator;
use grantree_core::catalog::{Catalog, Target};

use crate::api::{AppError, Find, Found, FoundRole, Search};

const MOST_OF_EACH: usize = 12;

pub fn find(evaluator: &Evaluator, request: Find) -> Result<Found, AppError> {
    let catalog = evaluator.catalog();
    let (search, typed) = (Search::new(&request.text), request.text.trim().to_lowercase());
    let roles = best(catalog.role_ids().filter_map(|id| {
        let role = catalog.role(id);
        let matches = search.matches(|| format!("{} {}", role.name, role.description()));
        (matches && !role.dropped).then(|| (rank(&typed, &role.name, role.system), id))
    }));
    let objects = best(catalog.object_ids().filter(|_| !search.is_empty()).filter_map(|id| {
        let object = catalog.object(id);
        // Built-in routines number thousands, so they answer only to their whole name.
        let matches = if object.system { *object.name == typed } else { search.matches(|| catalog.sql_name(id)) };
        matches.then(|| (rank(&typed, &object.name, object.system), id))
    }));
    let roles = roles.map(|id| FoundRole {
        name: catalog.role(id).name.clone(),
        label: evaluator.label(id),
        description: catalog.role(id).description().to_owned(),
    });
    let objects = objects.map(Target::from).chain(columns(catalog, &typed));
    Ok(Found { roles: roles.collect(), objects: objects.map(|target| catalog.name_of(target)).collect() })
}

/// The last word, or what follows the last dot, is looked for in their names, and the rest in their tables'.
fn columns(catalog: &Catalog, typed: &str) -> impl Iterator<Item = Target> {
    let (before, last) = typed.rsplit_once([' ', '.']).unwrap_or(("", typed));
    let (of_table, mut matching) = (Search::new(before), HashMap::new());
    let mut ranked = Vec::new();
    for id in catalog.object_ids().filter(|&id| !last.is_empty() && !catalog.object(id).system) {
        let columns = catalog.object(id).columns();
        // Tables that are alike share their list.
        let found: &Vec<(bool, bool, usize)> = matching.entry(columns.as_ptr_range()).or_insert_with(|| {
            let names = columns.iter().map(|column| column.name.to_lowercase()).enumerate();
            names
                .filter(|(_, name)| name.contains(last))
                .map(|(at, name)| (name != last, !name.starts_with(last), at))
                .collect()
        });
        if !found.is_empty() && of_table.matches(|| catalog.sql_name(id)) {
            ranked
                .extend(found.iter().map(|&(is_other, is_within, at)| ((is_other, is_within), Target::column(id, at))));
        }
    }
    best(ranked.into_iter())
}

/// Lower is better: the whole name, then its start, then any part of it.
fn rank(typed: &str, name: &str, system: bool) -> impl Ord + use<> {
    let name = name.to_lowercase();
    let typed = typed.rsplit_once('.').filter(|_| !name.contains('.')).map_or(typed, |(_, last)| last);
    (name != typed, !name.contains(typed), system, !name.starts_with(typed))
}

fn best<Rank: Ord, Id: Ord>(ranked: impl Iterator<Item = (Rank, Id)>) -> impl Iterator<Item = Id> {
    let mut ranked: Vec<_> = ranked.collect();
    ranked.sort_unstable();
    ranked.into_iter().take(MOST_OF_EACH).map(|(_, id)| id)
}
