//! Roles and memberships.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};
use grantree_core::catalog::{Attribute, Attributes, Expiry, Grantee, Membership, Password, Role, RoleId, Setting};

use super::{Result, check_name, damaged, missing, one_of, quoted, time, twice, unknown, within};
use crate::snapshot::records::{self, PUBLIC, words};

pub(super) struct Roles {
    list: Vec<Role>,
    ids: HashMap<String, RoleId>,
}

impl Roles {
    pub fn new(records: Vec<records::Role>) -> Result<Self> {
        let mut list = records.into_iter().map(role).collect::<Result<Vec<_>>>()?;
        list.sort_by(|a, b| a.name.cmp(&b.name));
        let mut ids = HashMap::with_capacity(list.len());
        for (position, role) in list.iter().enumerate() {
            if ids.insert(role.name.clone(), RoleId::at(position)).is_some() {
                return Err(twice("role", &role.name));
            }
        }
        Ok(Self { list, ids })
    }

    pub fn into_list(self) -> Vec<Role> {
        self.list
    }

    pub fn id(&self, name: &str) -> Result<RoleId> {
        self.ids.get(name).copied().ok_or_else(|| missing("role", name))
    }

    pub fn oid(&self, role: RoleId) -> u32 {
        self.list[role.index()].oid
    }

    pub fn grantee(&self, name: &str) -> Result<Grantee> {
        if name == PUBLIC { Ok(Grantee::Public) } else { self.id(name).map(Grantee::Role) }
    }

    /// In the order that a server's are read in. The evaluator refuses a cycle.
    pub fn memberships(&self, records: &[records::Membership<'_>]) -> Result<Vec<Membership>> {
        let (mut rows, mut seen) = (Vec::with_capacity(records.len()), HashSet::with_capacity(records.len()));
        for record in records {
            let place = || format!("the membership of {} in {}", quoted(&record.member), quoted(&record.role));
            let row = self.membership(record).map_err(within(place))?;
            if !seen.insert(row.key()) {
                return Err(damaged(format!("it holds {} twice", place())));
            }
            rows.push(row);
        }
        rows.sort_by_key(|row| (self.oid(row.role), self.oid(row.member), row.grantor.map(|role| self.oid(role))));
        Ok(rows)
    }

    pub fn timers(&self, records: &[records::Membership<'_>]) -> Result<Vec<Expiry>> {
        let timer = |(record, timer): (&records::Membership<'_>, &records::Timer)| {
            let Membership { role, member, grantor, .. } = self.membership(record)?;
            let (until, reason, set_by) = (time(&timer.until)?, timer.reason.clone(), timer.set_by.clone());
            Ok(Expiry { role, member, grantor, until, reason, set_by, record: None })
        };
        records.iter().filter_map(|record| Some((record, record.timer.as_deref()?))).map(timer).collect()
    }

    fn membership(&self, record: &records::Membership<'_>) -> Result<Membership> {
        let (role, member) = (self.id(&record.role)?, self.id(&record.member)?);
        let grantor = record.grantor.as_deref().map(|grantor| self.id(grantor)).transpose()?;
        let mut row = Membership { role, member, grantor, admin: false, inherit: false, set: false };
        for option in &record.options {
            match &**option {
                words::INHERIT => row.inherit = true,
                words::SET => row.set = true,
                words::ADMIN => row.admin = true,
                other => return Err(unknown("membership option", other)),
            }
        }
        Ok(row)
    }
}

fn role(record: records::Role) -> Result<Role> {
    check_name(&record.name)?;
    if record.name == PUBLIC {
        return Err(damaged("no role can be named `public`"));
    }
    let mut attributes = Attributes::default();
    for keyword in &record.attributes {
        *attributes.flag(one_of(Attribute::ALL, Attribute::keyword, "role attribute", keyword)?) = true;
    }
    let storage = |word: String| {
        one_of([Password::None, Password::Md5, Password::Scram], words::password, "way to store a password", &word)
    };
    let setting = |records::Setting { name, database, value }| Setting {
        database,
        name,
        value: value.unwrap_or_else(|| Setting::LEFT_OUT.to_owned()),
    };
    Ok(Role {
        oid: record.oid,
        name: record.name,
        attributes,
        connection_limit: record.connection_limit,
        password_valid_until: record.valid_until,
        password: record.password_storage.map(storage).transpose()?,
        settings: record.settings.into_iter().map(setting).collect(),
        comment: record.comment,
        system: record.system,
        bootstrap: record.bootstrap,
        superuser_unknown: record.superuser_unknown,
        outside_account: record.outside_account,
        entra: record.entra,
        dropped: false,
    })
}
