//! The part of a catalog that a plan touches, as plain facts. They are what is compared before COMMIT, and what the
//! audit trail keeps for an undo, so their serialised form is a stored format.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::catalog::{Attribute, Catalog, Expiry, Grantee, ObjectId, ObjectKind, ObjectName, Role, RoleId, Target};
use crate::change::grants::Grants;
use crate::change::{PolicyDefinition, Rights};
use crate::defaults::RuleKey;
use crate::rules::Rules;

/// Sorting takes room of its own, so the facts of very many objects are sorted a part at a time.
const MOST_UNSORTED: usize = 20_000;

/// Ids are those of the predicted catalog.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Footprint {
    pub roles: BTreeSet<RoleId>,
    /// The roles whose members count.
    pub members_of: BTreeSet<RoleId>,
    /// Their owners and grants, those on columns too.
    pub objects: BTreeSet<ObjectId>,
    pub defaults: BTreeSet<RuleKey>,
    /// The tables whose row-level security and policies count.
    pub secured: BTreeSet<ObjectId>,
}

/// An object or column. The OID tells it from a later one of the same name.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    pub oid: u32,
    #[serde(flatten)]
    pub name: ObjectName,
}

/// Roles go by the names that they have once the plan is done. A grantee of `None` is PUBLIC.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(tag = "of", rename_all = "camelCase")]
pub enum Slot {
    /// Holds the role's name while it exists.
    Role {
        role: String,
    },
    /// Filled only where it differs from a new role's.
    Attribute {
        role: String,
        attribute: Attribute,
    },
    ConnectionLimit {
        role: String,
    },
    PasswordExpiry {
        role: String,
    },
    Comment {
        role: String,
    },
    /// A setting that may be a secret is no fact, and nor is a password.
    Setting {
        role: String,
        database: Option<String>,
        name: String,
    },
    Membership {
        role: String,
        member: String,
        grantor: Option<String>,
    },
    /// When that membership ends. It is no part of what is read back, since the server may not keep it.
    Timer {
        role: String,
        member: String,
        grantor: Option<String>,
    },
    Owner {
        object: Arc<Place>,
    },
    Grant {
        object: Arc<Place>,
        grantee: Option<String>,
        grantor: String,
    },
    Default {
        within: Arc<Place>,
        creator: String,
        kind: ObjectKind,
        grantee: Option<String>,
    },
    /// Filled only while on.
    RowSecurity {
        table: Arc<Place>,
    },
    ForcedRowSecurity {
        table: Arc<Place>,
    },
    Policy {
        table: Arc<Place>,
        name: String,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Value {
    Text(String),
    Flag(bool),
    Number(u32),
    Options { admin: bool, inherit: bool, set: bool },
    Rights(Rights),
    Policy(Box<PolicyDefinition>),
    Term { until: String, reason: String },
}

impl From<&Expiry> for Value {
    fn from(timer: &Expiry) -> Self {
        Self::Term { until: timer.until.to_string(), reason: timer.reason.clone() }
    }
}

pub type Facts = BTreeMap<Slot, Value>;

/// `None` is an empty slot.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub slot: Slot,
    pub from: Option<Value>,
    pub to: Option<Value>,
}

pub fn differences(from: &Facts, to: &Facts) -> Vec<Change> {
    each_difference(from, to).collect()
}

pub(in crate::change) fn each_difference<'a>(from: &'a Facts, to: &'a Facts) -> impl Iterator<Item = Change> + 'a {
    // Both are in order, so one pass pairs them.
    let (mut old, mut new) = (from.iter().peekable(), to.iter().peekable());
    let pairs = std::iter::from_fn(move || {
        let slot = [old.peek(), new.peek()].into_iter().flatten().map(|&(slot, _)| slot).min()?;
        let [was, is] = [&mut old, &mut new].map(|side| side.next_if(|&(it, _)| it == slot).map(|(_, value)| value));
        Some((slot, was, is))
    });
    let differing = pairs.filter(|(_, was, is)| was != is);
    differing.map(|(slot, was, is)| Change { slot: slot.clone(), from: was.cloned(), to: is.cloned() })
}

/// Whether two values are the same but for the wording of a policy's expressions, which the server rewrites.
pub fn alike(a: Option<&Value>, b: Option<&Value>) -> bool {
    let outline = |policy: &PolicyDefinition| PolicyDefinition {
        using: policy.using.as_ref().map(|_| String::new()),
        with_check: policy.with_check.as_ref().map(|_| String::new()),
        ..policy.clone()
    };
    match (a, b) {
        (Some(Value::Policy(a)), Some(Value::Policy(b))) => outline(a) == outline(b),
        _ => a == b,
    }
}

impl Footprint {
    pub(in crate::change) fn extend(&mut self, other: &Self) {
        self.roles.extend(&other.roles);
        self.members_of.extend(&other.members_of);
        self.objects.extend(&other.objects);
        self.defaults.extend(&other.defaults);
        self.secured.extend(&other.secured);
    }

    /// What `state` says here, with roles called as in `names`.
    pub fn facts(&self, state: &Catalog, names: &Catalog) -> Facts {
        let mut reader = Reader { state, names, rules: Rules::of(&state.server), facts: Vec::new() };
        self.roles.iter().for_each(|&role| reader.role(role));
        reader.memberships(&self.members_of);
        let mut facts = Facts::new();
        for &object in &self.objects {
            reader.object(object);
            if reader.facts.len() > MOST_UNSORTED.max(facts.len() / 4) {
                facts.append(&mut reader.facts.drain(..).collect());
            }
        }
        self.defaults.iter().for_each(|&key| reader.defaults(key));
        self.secured.iter().for_each(|&table| reader.row_security(table));
        facts.append(&mut reader.facts.into_iter().collect());
        facts
    }

    /// Where two states of one plan differ here. Objects that are plainly alike in both are not spelled out.
    pub(in crate::change) fn differences(&self, from: &Catalog, to: &Catalog, names: &Catalog) -> Vec<Change> {
        let may_differ = |&id: &ObjectId| !from.object(id).is_plainly_granted_as(to.object(id));
        let narrowed = Self { objects: self.objects.iter().copied().filter(may_differ).collect(), ..self.clone() };
        differences(&narrowed.facts(from, names), &narrowed.facts(to, names))
    }
}

struct Reader<'a> {
    state: &'a Catalog,
    names: &'a Catalog,
    rules: Rules,
    /// Sorting them once is much quicker than finding a place for each.
    facts: Vec<(Slot, Value)>,
}

impl Reader<'_> {
    fn name(&self, role: RoleId) -> String {
        self.names.roles.get(role.index()).unwrap_or_else(|| self.state.role(role)).name.clone()
    }

    fn grantee(&self, grantee: Grantee) -> Option<String> {
        grantee.role().map(|role| self.name(role))
    }

    fn place(&self, target: Target) -> Arc<Place> {
        let object = self.state.object(target.object);
        // A parameter gets a new OID whenever it goes from having no grants to having some.
        let oid = if object.kind == ObjectKind::Parameter { 0 } else { object.oid };
        Arc::new(Place { oid, name: self.state.name_of(target) })
    }

    fn put(&mut self, slot: Slot, value: Option<Value>) {
        self.facts.extend(value.map(|value| (slot, value)));
    }

    fn role(&mut self, id: RoleId) {
        let Some(found) = self.state.roles.get(id.index()).filter(|role| !role.dropped) else { return };
        let name = self.name(id);
        let role = || name.clone();
        self.put(Slot::Role { role: role() }, Some(Value::Text(found.name.clone())));
        for attribute in Attribute::ALL {
            let on = found.stored_attributes().has(attribute);
            let is_usual = on == Role::named("").attributes.has(attribute);
            self.put(Slot::Attribute { role: role(), attribute }, (!is_usual).then_some(Value::Flag(on)));
        }
        self.put(Slot::ConnectionLimit { role: role() }, found.connection_limit.map(Value::Number));
        self.put(Slot::PasswordExpiry { role: role() }, found.password_valid_until.clone().map(Value::Text));
        self.put(Slot::Comment { role: role() }, found.comment.clone().map(Value::Text));
        for setting in found.settings.iter().filter(|setting| !setting.may_be_secret()) {
            let slot = Slot::Setting { role: role(), database: setting.database.clone(), name: setting.name.clone() };
            self.put(slot, Some(Value::Text(setting.value.clone())));
        }
    }

    fn memberships(&mut self, roles: &BTreeSet<RoleId>) {
        for row in self.state.memberships.iter().filter(|row| roles.contains(&row.role)) {
            let grantor = row.grantor.map(|grantor| self.name(grantor));
            // Where `inherit` only repeats the member's attribute, it is that attribute's slot which tells of it.
            let inherit = row.inherit || !self.rules.membership_options;
            let slot = Slot::Membership { role: self.name(row.role), member: self.name(row.member), grantor };
            self.put(
                slot,
                Some(Value::Options { admin: row.admin, inherit, set: row.set || !self.rules.membership_options }),
            );
        }
    }

    fn object(&mut self, id: ObjectId) {
        let (grants, whole) = (Grants::of(self.state.object(id)), self.place(id.into()));
        self.put(Slot::Owner { object: Arc::clone(&whole) }, Some(Value::Text(self.name(grants.owner))));
        for (key, rights) in grants.iter() {
            let object = key
                .column
                .map_or_else(|| Arc::clone(&whole), |_| self.place(Target { object: id, column: key.column }));
            let slot = Slot::Grant { object, grantee: self.grantee(key.grantee), grantor: self.name(key.grantor) };
            self.put(slot, Some(Value::Rights(rights)));
        }
    }

    /// The built-in default is written out whether or not the creator exists, so that making a role changes none.
    fn defaults(&mut self, key: RuleKey) {
        for (entry, rights) in Grants::from_acl(key.creator, &key.acl(self.state, &self.rules)).iter() {
            let (within, creator) = (self.place(key.within.into()), self.name(key.creator));
            let slot = Slot::Default { within, creator, kind: key.kind, grantee: self.grantee(entry.grantee) };
            self.put(slot, Some(Value::Rights(rights)));
        }
    }

    fn row_security(&mut self, id: ObjectId) {
        let Some(security) = self.state.object(id).row_security() else { return };
        let place = self.place(id.into());
        let table = || Arc::clone(&place);
        self.put(Slot::RowSecurity { table: table() }, security.enabled.then_some(Value::Flag(true)));
        self.put(Slot::ForcedRowSecurity { table: table() }, security.forced.then_some(Value::Flag(true)));
        for policy in &security.policies {
            let definition = Box::new(PolicyDefinition::of(policy, |grantee| self.grantee(grantee)));
            self.put(Slot::Policy { table: table(), name: policy.name.clone() }, Some(Value::Policy(definition)));
        }
    }
}
