//! Seeded damage to a file. It is either refused in one short line, or stands up to every question.

use std::sync::Arc;

use fastrand::Rng;
use grantree_app::api::Edit;
use grantree_app::{AccessFilter, AppError, Compared, Session};
use grantree_core::access::Evaluator;
use grantree_core::catalog::{ObjectKind, Target};
use grantree_store::snapshot;
use grantree_testbed::estate::seeds;
use serde_json::{Value, json};

use crate::support::{FORMAT_1, offline, opened, written};

/// Every value in the file, as a JSON pointer, by the name of the field that it is in.
fn pointers(value: &Value, at: String, field: &str, found: &mut Vec<(String, String)>) {
    match value {
        Value::Array(items) if field != "keywords" => {
            items.iter().enumerate().for_each(|(index, item)| pointers(item, format!("{at}/{index}"), field, found));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(name, inner)| pointers(inner, format!("{at}/{name}"), name, found));
        }
        _ => {}
    }
    found.push((field.to_owned(), at));
}

/// Mostly swaps in a value from the same field elsewhere, which passes for sound and so gets furthest.
fn mutated(rng: &mut Rng, original: &Value, places: &[(String, String)]) -> Vec<u8> {
    let mut file = original.clone();
    for _ in 0..rng.usize(1..=3) {
        let (field, _) = rng.choice(places).unwrap();
        let alike: Vec<&String> = places.iter().filter(|(other, _)| other == field).map(|(_, at)| at).collect();
        let other = original.pointer(rng.choice(&alike).unwrap()).unwrap().clone();
        let Some(value) = file.pointer_mut(rng.choice(&alike).unwrap()) else { continue };
        match (rng.u32(..10), value, other) {
            (0..3, Value::Array(items), _) if !items.is_empty() => drop(items.remove(rng.usize(..items.len()))),
            (3, Value::Array(items), _) => rng.shuffle(items),
            (0..4, Value::Object(fields), _) if !fields.is_empty() => {
                let name = rng.choice(fields.keys().cloned().collect::<Vec<_>>()).unwrap();
                fields.remove(&name);
            }
            (4..9, Value::Object(fields), Value::Object(others)) => fields.extend(rng.choice(others)),
            (_, Value::Bool(flag), _) => *flag = !*flag,
            (0..7, value @ Value::Number(_), _) => *value = json!(rng.choice([0, 1, 2, 14, 15, 99, 65_535, u32::MAX])),
            (0, value, _) => {
                *value = rng.choice([json!(null), json!(""), json!("\"`'\u{0}é"), json!("\"(.,")]).unwrap()
            }
            (_, value, other) => *value = other,
        }
    }
    let mut bytes = serde_json::to_vec(&file).unwrap();
    if rng.u32(..10) == 0 {
        let at = rng.usize(..bytes.len());
        bytes[at] = rng.u8(..);
    }
    bytes
}

/// An error is an answer too. Only a panic or a hang is a fault.
fn interrogate(rng: &mut Rng, session: &Session, original: &Arc<Evaluator>) {
    let evaluator = session.current();
    let catalog = evaluator.catalog();
    assert!(written(opened(written(catalog)).catalog()) == written(catalog), "it does not survive being written");
    for (old, new) in [(original, &evaluator), (&evaluator, original)] {
        Compared::new(Arc::clone(old), Arc::clone(new), rng.bool()).each_row(|_| Ok::<_, ()>(())).unwrap();
    }
    session.each_access::<AppError>(&AccessFilter { system: true, ..AccessFilter::default() }, |_| Ok(())).ok();
    grantree_core::findings::check(&evaluator, jiff::Timestamp::UNIX_EPOCH);
    session.graph_svg(None, true).ok();
    session.session_info().ok();

    let range = json!({ "offset": 0, "limit": 100 });
    let labels = json!(["user", "group", "role", "system"]);
    macro_rules! ask {
        ($command:ident $request:tt) => {
            session.$command(serde_json::from_value(json!($request)).unwrap()).ok()
        };
    }
    ask!(list_roles { "search": "", "labels": labels, "sort": "scope", "descending": false, "range": range });
    ask!(list_tree { "search": "e", "expanded": [], "system": true, "locate": null, "range": range });
    ask!(list_secured_tables { "search": "", "show": "all", "range": range });
    let names: Vec<&str> = catalog.roles.iter().filter(|role| !role.system).map(|role| &*role.name).collect();
    let Some((role, other)) = rng.choice(&names).zip(rng.choice(&names)) else { return };
    ask!(role_detail { "role": role });
    ask!(role_dependents { "role": role });
    ask!(list_relatives { "role": role, "direction": "up", "search": "", "range": range });
    ask!(list_privileges { "role": role, "search": "", "includePublic": true, "range": range });
    ask!(list_defaults { "role": role, "range": range });
    let scope = json!({ "type": "role", "role": role, "kind": "table", "search": "", "onlyHeld": false });
    ask!(list_matrix { "scope": scope, "range": range });

    let mut edits = vec![
        Edit::assign(*role, *other),
        Edit::CloneRole { source: (*role).into(), name: "twin".into() },
        Edit::DropRole { role: (*other).into(), heir: Some((*role).into()), force: true },
    ];
    for id in catalog.object_ids().filter(|&id| !catalog.object(id).system) {
        let columns = catalog.object(id).columns().len();
        let target =
            if columns > 0 && rng.u32(..4) == 0 { Target::column(id, rng.usize(..columns)) } else { id.into() };
        let object = catalog.name_of(target);
        let privilege = rng.choice(Vec::from(evaluator.rules().privileges(object.kind))).unwrap();
        ask!(object_detail { "object": object });
        ask!(explain { "role": role, "privilege": privilege, "object": object });
        ask!(list_holders { "object": object, "search": "", "labels": labels, "range": range });
        match object.kind {
            ObjectKind::Table => drop(ask!(policy_effect { "role": role, "table": object })),
            ObjectKind::Schema => drop(ask!(future_grants { "within": object, "kind": "table" })),
            _ => {}
        }
        let (objects, privileges, grantee) = (vec![object.clone()], vec![privilege], Some((*other).to_owned()));
        edits.extend(match rng.u32(..12) {
            0 => Some(Edit::Grant { role: grantee, objects, privileges, grantable: true }),
            1 => Some(Edit::Revoke { role: grantee, objects, privileges, option_only: false, cascade: true }),
            2 => Some(Edit::SetOwner { object, owner: (*role).into() }),
            _ => None,
        });
    }
    rng.shuffle(&mut edits);
    edits.chunks(3).for_each(|edits| drop(ask!(preview_edits { "edits": edits })));
}

#[test]
fn no_damage_makes_anything_panic() {
    let (original, evaluator) = (serde_json::from_str(FORMAT_1).unwrap(), Arc::new(opened(FORMAT_1)));
    let mut places = Vec::new();
    pointers(&original, String::new(), "", &mut places);
    let (seeds, mut accepted) = (seeds(0..200).unwrap(), 0);
    for seed in seeds.clone() {
        let mut rng = Rng::with_seed(seed);
        let file = mutated(&mut rng, &original, &places);
        let trial = std::panic::AssertUnwindSafe(|| match snapshot::read(&file[..]) {
            Ok(snapshot) => {
                accepted += 1;
                interrogate(&mut rng, &offline(snapshot.evaluator), &evaluator);
            }
            Err(error) => assert!(error.to_string().len() < 500, "{error}"),
        });
        if std::panic::catch_unwind(trial).is_err() {
            let path = format!("{}/mutation-{seed}.grantree", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&path, file).unwrap();
            panic!("run it again with GRANTREE_SEEDS={seed}..{}; the file is {path}", seed + 1);
        }
    }
    let tried = seeds.count();
    println!("{accepted} of {tried} damaged files opened");
    assert!(tried < 100 || (tried / 5..tried * 4 / 5).contains(&accepted), "the damage is too slight or too gross");
}
