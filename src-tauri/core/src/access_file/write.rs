//! From an [`AccessFile`] to YAML. Lists keep their items and order, which an update relies on.

use super::read::LEVELS;
use super::yaml::{self, Value};
use super::{
    Acceptance, AccessFile, AccessRule, ByDatabase, Future, Line, MemberOf, Name, Objects, Owned, PUBLIC, PolicyEntry,
    RoleEntry, TableEntry, Verb,
};
use crate::catalog::Attribute;
use crate::rules::Risk;

/// A map from which whatever is absent, false or empty is left out.
#[derive(Default)]
struct Fields(Vec<(String, Value)>);

impl Fields {
    fn with(mut self, key: &str, value: impl Into<Option<Value>>) -> Self {
        let is_empty = |value: &Value| {
            matches!(value, Value::List(it) if it.is_empty()) || matches!(value, Value::Map(it) if it.is_empty())
        };
        self.0.extend(value.into().filter(|value| !is_empty(value)).map(|value| (key.to_owned(), value)));
        self
    }

    fn always(mut self, key: &str, value: Value) -> Self {
        self.0.push((key.to_owned(), value));
        self
    }

    fn flag(self, key: &str, on: bool) -> Self {
        self.with(key, on.then_some(Value::Flag(true)))
    }

    fn objects(self, objects: &Objects) -> Self {
        self.with("kind", text(objects.kind.slug()))
            .with("objects", names(&objects.names))
            .with("except", names(&objects.except))
    }

    fn by_database<T>(self, [server, each]: [&str; 2], all: &ByDatabase<T>, write: impl Fn(&[T]) -> Value) -> Self {
        let in_databases =
            all.iter().filter_map(|(database, items)| Some((database.as_ref()?.text.clone(), write(items))));
        self.with(server, all.iter().find(|it| it.0.is_none()).map(|it| write(&it.1)))
            .with(each, Value::Map(in_databases.collect()))
    }

    fn done(self) -> Value {
        Value::Map(self.0)
    }
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

fn name(name: &Name) -> Value {
    text(&name.text)
}

fn list<T>(items: &[T], write: impl Fn(&T) -> Value) -> Value {
    Value::List(items.iter().map(write).collect())
}

fn names(names: &[Name]) -> Value {
    list(names, name)
}

fn one_or_more(all: &[Name]) -> Value {
    if let [only] = all { name(only) } else { names(all) }
}

fn map<T>(items: &[T], write: impl Fn(&T) -> (&Name, Value)) -> Value {
    Value::Map(items.iter().map(write).map(|(key, value)| (key.text.clone(), value)).collect())
}

impl AccessFile {
    pub fn to_yaml(&self) -> String {
        yaml::document(&self.parts().0)
    }

    pub(super) fn to_value(&self) -> Value {
        self.parts().done()
    }

    fn parts(&self) -> Fields {
        let manage = Fields::default()
            .with("roles", names(&self.managed_roles))
            .with("databases", names(&self.managed_databases));
        Fields::default()
            .with("grantree", Value::Number(1))
            .with("manage", manage.done())
            .with("roles", map(&self.roles, |it| (&it.name, role(it))))
            .with(
                "row_security",
                map(&self.row_security, |(database, tables)| (database, map(tables, |it| (&it.name, table(it))))),
            )
            .with("rules", list(&self.rules, rule))
            .with("accepted", list(&self.accepted, acceptance))
    }
}

fn role(role: &RoleEntry) -> Value {
    let start = Fields::default().with("description", role.description.as_deref().map(text));
    let with_attribute = |fields: Fields, &attribute: &Attribute| {
        fields.with(&attribute.keyword().to_lowercase(), Value::Flag(role.has(attribute)))
    };
    (role.attributes.iter().fold(start, with_attribute))
        .with("connection_limit", role.connection_limit.map(Value::Number))
        .with("valid_until", role.valid_until.as_ref().map(name))
        .by_database(["settings", "settings_in"], &role.settings, |all| map(all, |(name, value)| (name, text(value))))
        .with("in", list(&role.member_of, member_of))
        .by_database(["owns_on_server", "owns"], &role.owns, |all| list(all, owned))
        .by_database(["grants_on_server", "grants"], &role.grants, |all| list(all, line))
        .flag("absent", role.absent)
        .with("reassign_to", role.reassign_to.as_ref().map(name))
        .done()
}

fn member_of(it: &MemberOf) -> Value {
    let fields = Fields::default()
        .with("role", name(&it.role))
        .flag("admin", it.admin)
        .with("inherit", it.inherit.map(Value::Flag))
        .with("set", it.no_set.then_some(Value::Flag(false)))
        .with("granted_by", it.granted_by.as_ref().map(name));
    if fields.0.len() == 1 { name(&it.role) } else { fields.done() }
}

fn owned(owned: &Owned) -> Value {
    match owned {
        Owned::Schema { schema, except } => {
            Fields::default().with("schema", name(schema)).with("except", names(except)).done()
        }
        Owned::Objects(objects) => Fields::default().objects(objects).done(),
    }
}

fn line(line: &Line) -> Value {
    let start = |verb, privileges| {
        Fields::default().with(if verb == Verb::Cannot { "cannot" } else { "can" }, one_or_more(privileges))
    };
    match line {
        Line::Preset { level, schema, except, future } => Fields::default()
            .with("preset", LEVELS.iter().find(|it| it.1 == *level).map(|it| text(it.0)))
            .with("schema", name(schema))
            .with("except", names(except))
            .with("future", if let Future::Of(creators) = future { names(creators) } else { Value::Flag(true) }),
        Line::Grant { verb, privileges, objects, granted_by } => start(*verb, privileges)
            .objects(objects)
            .flag("grantable", *verb == Verb::CanGrant)
            .with("granted_by", granted_by.as_ref().map(name)),
        Line::Default { verb, privileges, kind, schema, creators } => start(*verb, privileges)
            .with("kind", text(kind.slug()))
            .with("schema", schema.as_ref().map(name))
            .with("future", names(creators))
            .flag("grantable", *verb == Verb::CanGrant),
    }
    .done()
}

fn table(table: &TableEntry) -> Value {
    let fields = Fields::default().with("enabled", Value::Flag(table.enabled)).flag("forced", table.forced);
    fields.with("policies", map(&table.policies, |it| (&it.name, policy(it)))).done()
}

fn policy(policy: &PolicyEntry) -> Value {
    Fields::default()
        .with("for", (policy.command != "ALL").then(|| text(&policy.command)))
        .flag("restrictive", policy.restrictive)
        .with("to", (policy.to != [PUBLIC.into()]).then(|| names(&policy.to)))
        .with("using", policy.using.as_deref().map(text))
        .with("with_check", policy.with_check.as_deref().map(text))
        .done()
}

fn rule(rule: &AccessRule) -> Value {
    let mut fields = Fields::default().with("name", name(&rule.name)).always(rule.kind.key(), names(&rule.roles));
    if let Some(access) = &rule.access {
        fields = fields
            .with("can", one_or_more(&access.privileges))
            .objects(&access.objects)
            .with("database", access.database.as_ref().map(name));
    }
    fields.with("severity", (rule.severity != Risk::High).then(|| text(rule.severity.as_str()))).done()
}

fn acceptance(it: &Acceptance) -> Value {
    let fields = Fields::default().with("finding", name(&it.finding)).with("reason", text(&it.reason));
    fields.with("until", it.until.map(|until| text(&until.to_string()))).done()
}
