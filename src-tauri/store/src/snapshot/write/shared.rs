//! ACLs and column lists, each written once under an id made from its contents.

use std::collections::BTreeMap;

use foldhash::HashMap;
use grantree_core::catalog::{Acl, AclEntry, Catalog, Column};

use super::{Names, privileges};
use crate::snapshot::records;

pub(super) struct Shared<'a> {
    names: Names<'a>,
    acls: Pool<Vec<records::Grant>>,
    /// By [`Acl::identity`].
    acl_ids: HashMap<usize, String>,
    column_lists: Pool<Vec<&'a str>>,
    /// By the address of the columns, which tables that are alike share.
    column_list_ids: HashMap<usize, String>,
}

#[derive(Default)]
struct Pool<T>(BTreeMap<u32, T>);

impl<T: PartialEq + serde::Serialize> Pool<T> {
    /// The hash is FNV-1a, which unlike the standard library's is the same in every release.
    fn add(&mut self, value: T) -> u32 {
        let bytes = serde_json::to_vec(&value).unwrap_or_default();
        let mut id = bytes.iter().fold(0x811C_9DC5_u32, |id, &byte| (id ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        while self.0.get(&id).is_some_and(|other| *other != value) {
            id = id.wrapping_add(1);
        }
        self.0.insert(id, value);
        id
    }
}

fn written(id: u32) -> String {
    format!("{id:08x}")
}

fn column_names(columns: &[Column]) -> Vec<&str> {
    columns.iter().map(|column| &*column.name).collect()
}

impl<'a> Shared<'a> {
    pub fn of(catalog: &'a Catalog) -> Self {
        let mut shared = Self {
            names: Names(catalog, None),
            acls: Pool::default(),
            acl_ids: HashMap::default(),
            column_lists: Pool::default(),
            column_list_ids: HashMap::default(),
        };
        let mut by_names = HashMap::default();
        for object in &catalog.objects {
            shared.add_acl(&object.acl);
            object.granted_columns().for_each(|position| shared.add_acl(&object.columns()[position].acl));
            if !object.columns().is_empty() {
                shared.column_list_ids.entry(object.columns().as_ptr() as usize).or_insert_with(|| {
                    let entry = by_names.entry(column_names(object.columns()));
                    written(*entry.or_insert_with_key(|names| shared.column_lists.add(names.clone())))
                });
            }
        }
        catalog.defaults.iter().for_each(|rule| shared.add_acl(&rule.acl));
        let databases = catalog.definitions().into_iter().flat_map(|all| all.databases.values());
        databases.flat_map(|database| &database.large_objects).for_each(|alike| shared.add_acl(&alike.acl));
        shared
    }

    fn add_acl(&mut self, acl: &Acl) {
        let names = self.names;
        let grant = |&AclEntry { grantee, grantor, privileges: held, grantable }: &AclEntry| records::Grant {
            to: names.grantee(grantee),
            privileges: privileges(held),
            by: names.role(grantor),
            grantable: privileges(grantable),
        };
        self.acl_ids.entry(acl.identity()).or_insert_with(|| written(self.acls.add(acl.iter().map(grant).collect())));
    }

    pub fn acl_id(&self, acl: &Acl) -> &str {
        &self.acl_ids[&acl.identity()]
    }

    pub fn column_list_id(&self, columns: &[Column]) -> Option<&str> {
        self.column_list_ids.get(&(columns.as_ptr() as usize)).map(String::as_str)
    }

    pub fn acls(&self) -> impl Iterator<Item = records::Acl> {
        self.acls.0.iter().map(|(&id, grants)| records::Acl { id: written(id), grants: grants.clone() })
    }

    pub fn column_lists(&self) -> impl Iterator<Item = records::ColumnList> {
        self.column_lists.0.iter().map(|(&id, names)| records::ColumnList {
            id: written(id),
            names: names.iter().map(|&name| name.to_owned()).collect(),
        })
    }
}
