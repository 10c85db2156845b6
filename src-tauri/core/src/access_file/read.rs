//! From YAML to an [`AccessFile`], with no server at hand.

use jiff::tz::TimeZone;

use super::yaml::{self, Node, Shape};
use super::{
    Acceptance, AccessFile, AccessRule, ByDatabase, FileError, Future, Line, MemberOf, Name, Objects, Owned, PUBLIC,
    PolicyEntry, RoleEntry, RuleAccess, RuleKind, TableEntry, Verb,
};
use crate::catalog::{Attribute, ObjectKind, Privilege, Setting};
use crate::rules::{Level, Risk};
use crate::times;
use crate::words::{did_you_mean, up_to};

type Read<T> = Result<T, FileError>;

pub(super) const LEVELS: [(&str, Level); 3] =
    [("read", Level::Read), ("read-write", Level::ReadWrite), ("full", Level::Full)];

pub(super) const TOP_KEYS: &[&str] = &["grantree", "manage", "roles", "row_security", "rules", "accepted"];
pub(super) const ROLE_KEYS: &[&str] = &[
    "description",
    "login",
    "superuser",
    "inherit",
    "createrole",
    "createdb",
    "replication",
    "bypassrls",
    "connection_limit",
    "valid_until",
    "settings",
    "settings_in",
    "in",
    "owns",
    "owns_on_server",
    "grants",
    "grants_on_server",
    "absent",
    "reassign_to",
];
pub(super) const RULE_KEYS: &[&str] =
    &["name", "severity", "only", "never", "must", "not_both", "can", "kind", "objects", "except", "database"];

/// A map whose keys are all among those that it may have.
struct Fields<'a>(&'a Node);

impl<'a> Fields<'a> {
    fn of(node: &'a Node, keys: &[&str]) -> Read<Self> {
        match entries(node)?.find(|(name, _)| !keys.contains(&name.text.as_str())) {
            None => Ok(Self(node)),
            Some((Name { text, at }, _)) => {
                let hint =
                    did_you_mean(&text, keys).unwrap_or_else(|| format!("; the keys are {}", up_to(keys.len(), keys)));
                Err(at.error(format!("`{text}` is not a key here{hint}")))
            }
        }
    }

    fn get(&self, key: &str) -> Option<&'a Node> {
        self.0.pairs().find(|pair| pair.0 == key).map(|pair| pair.2)
    }

    fn needed(&self, key: &str) -> Read<&'a Node> {
        self.get(key).ok_or_else(|| self.0.at.error(format!("this needs `{key}`")))
    }

    fn maybe<T>(&self, key: &str, read: impl FnOnce(&'a Node) -> Read<T>) -> Read<Option<T>> {
        self.get(key).map(read).transpose()
    }

    fn or_empty<T: Default>(&self, key: &str, read: impl FnOnce(&'a Node) -> Read<T>) -> Read<T> {
        Ok(self.maybe(key, read)?.unwrap_or_default())
    }

    /// The one of `keys` that it has.
    fn one_of<T: Copy>(&self, keys: &[(&str, T)]) -> Read<(T, &'a Node)> {
        match keys.iter().filter_map(|&(key, meaning)| Some((meaning, self.get(key)?))).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => Err(self
                .0
                .at
                .error(format!("this needs exactly one of {}", up_to(keys.len(), keys.iter().map(|it| it.0))))),
        }
    }
}

fn expected(node: &Node, what: &str) -> FileError {
    match node.shape {
        Shape::Empty => node.at.error(format!("nothing follows this, where {what} belongs; is the file cut off?")),
        _ => node.at.error(format!("{what} belongs here")),
    }
}

fn name(node: &Node) -> Read<Name> {
    match &node.shape {
        Shape::Text(text) if text.contains('\0') => Err(node.at.error("the server cannot store a NUL character")),
        Shape::Text(text) => Ok(Name { text: text.to_string(), at: node.at }),
        _ => Err(expected(node, "a name or a text")),
    }
}

fn text(node: &Node) -> Read<String> {
    name(node).map(|name| name.text)
}

fn word<T: Copy>(node: &Node, words: &[(&str, T)]) -> Read<T> {
    let typed = text(node)?;
    let found = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(&typed.replace([' ', '_'], "-")));
    found.map(|it| it.1).ok_or_else(|| {
        let words: Vec<&str> = words.iter().map(|it| it.0).collect();
        let hint = did_you_mean(&typed, &words).unwrap_or_else(|| format!("; it takes {}", words.join(", ")));
        node.at.error(format!("`{typed}` will not do here{hint}"))
    })
}

fn flag(node: &Node) -> Read<bool> {
    word(node, &[("true", true), ("false", false), ("yes", true), ("no", false), ("on", true), ("off", false)])
}

fn kind(node: &Node) -> Read<ObjectKind> {
    word(
        node,
        &Vec::from_iter(
            ObjectKind::WITH_GRANTS
                .into_iter()
                .chain([ObjectKind::LargeObject, ObjectKind::Sink])
                .map(|it| (it.slug(), it)),
        ),
    )
}

/// One item alone stands for a list of it.
fn list<T>(node: &Node, read: impl Fn(&Node) -> Read<T>) -> Read<Vec<T>> {
    match &node.shape {
        Shape::List(items) => items.iter().map(read).collect(),
        Shape::Empty => Err(expected(node, "a list, or [],")),
        _ => Ok(vec![read(node)?]),
    }
}

fn names(node: &Node) -> Read<Vec<Name>> {
    list(node, name)
}

fn some_names(node: &Node) -> Read<Vec<Name>> {
    Some(names(node)?)
        .filter(|names| !names.is_empty())
        .ok_or_else(|| node.at.error("this list needs at least one name"))
}

fn privileges(node: &Node) -> Read<Vec<Name>> {
    let names = some_names(node)?;
    match names.iter().find(|name| !name.text.eq_ignore_ascii_case("all") && Privilege::from_name(&name.text).is_none())
    {
        Some(Name { text, at }) if text.contains(',') => {
            Err(at.error(format!("put several privileges in brackets: [{text}]")))
        }
        Some(Name { text, at }) => Err(at.error(format!("`{text}` is not a privilege"))),
        None => Ok(names),
    }
}

fn entries(node: &Node) -> Read<impl Iterator<Item = (Name, &Node)>> {
    let Shape::Map(_) = node.shape else { return Err(expected(node, "a map of keys and values, or {},")) };
    Ok(node.pairs().map(|(text, key, value)| (Name { text: text.to_owned(), at: key.at }, value)))
}

fn map<T>(node: &Node, read: impl Fn(Name, &Node) -> Read<T>) -> Read<Vec<T>> {
    entries(node)?.map(|(key, value)| read(key, value)).collect()
}

impl AccessFile {
    pub fn parse(text: &str) -> Read<Self> {
        Self::from_node(&yaml::parse(text.strip_prefix('\u{FEFF}').unwrap_or(text))?)
    }

    pub(super) fn from_node(root: &Node) -> Read<Self> {
        match root.pairs().find(|pair| pair.0 == "grantree").map(|pair| name(pair.2)).transpose()? {
            None if matches!(root.shape, Shape::Empty) => return Err(root.at.error("the file is empty")),
            None => return Err(root.at.error("an access file has the line `grantree: 1`")),
            Some(Name { text, at }) if text != "1" => {
                return Err(at.error(format!("the file is in version {text}, and this Grantree reads version 1")));
            }
            Some(_) => {}
        }
        let top = Fields::of(root, TOP_KEYS)?;
        let manage = top.maybe("manage", |node| Fields::of(node, &["roles", "databases"]))?;
        let managed = |key, read: fn(&Node) -> _| manage.as_ref().map_or(Ok(Vec::new()), |it| it.or_empty(key, read));
        let file = Self {
            managed_roles: managed("roles", names)?,
            managed_databases: managed("databases", some_names)?,
            roles: top.or_empty("roles", |node| map(node, role))?,
            row_security: top
                .or_empty("row_security", |node| map(node, |database, node| Ok((database, map(node, table)?))))?,
            rules: top.or_empty("rules", |node| list(node, rule))?,
            accepted: top.or_empty("accepted", |node| list(node, acceptance))?,
        };
        let mut seen = foldhash::HashSet::default();
        if let Some(Name { text, at }) =
            file.rules.iter().map(|rule| &rule.name).find(|name| !seen.insert(name.text.clone()))
        {
            return Err(at.error(format!("another rule is named `{text}`")));
        }
        Ok(file)
    }
}

fn role(name: Name, node: &Node) -> Read<RoleEntry> {
    let it = Fields::of(node, if name.text == PUBLIC { &["grants", "grants_on_server"] } else { ROLE_KEYS })?;
    let absent = it.or_empty("absent", flag)?;
    let misplaced = node.pairs().find(|(key, ..)| *key != "absent" && (*key == "reassign_to") != absent);
    if let Some((key, node, _)) = misplaced {
        return Err(node
            .at
            .error(format!("`{key}` {} `absent: true`", if absent { "does not go with" } else { "needs" })));
    }
    let mut attributes = Vec::new();
    for attribute in Attribute::ALL {
        let given = it.maybe(&attribute.keyword().to_lowercase(), flag)?;
        attributes.extend(given.filter(|&on| on != (attribute == Attribute::Inherit)).map(|_| attribute));
    }
    let limit = |node| text(node)?.parse().map_err(|_| expected(node, "a number that is not negative"));
    Ok(RoleEntry {
        name,
        absent,
        reassign_to: it.maybe("reassign_to", self::name)?,
        description: it.maybe("description", text)?.filter(|text| !text.is_empty()),
        attributes,
        connection_limit: it.maybe("connection_limit", limit)?,
        valid_until: it.maybe("valid_until", valid_until)?,
        settings: by_database(&it, ["settings", "settings_in"], |node| map(node, setting))?,
        member_of: it.or_empty("in", |node| list(node, member_of))?,
        owns: by_database(&it, ["owns_on_server", "owns"], |node| list(node, owned))?,
        grants: by_database(&it, ["grants_on_server", "grants"], |node| list(node, line))?,
    })
}

fn by_database<T>(
    it: &Fields<'_>,
    [server, each]: [&str; 2],
    read: impl Fn(&Node) -> Read<Vec<T>>,
) -> Read<ByDatabase<T>> {
    let each = it.or_empty(each, |node| map(node, |database, node| Ok((Some(database), read(node)?))))?;
    Ok(it.maybe(server, &read)?.map(|all| (None, all)).into_iter().chain(each).collect())
}

fn valid_until(node: &Node) -> Read<Name> {
    let Name { text, at } = name(node)?;
    if text.ends_with("infinity") {
        return Ok(Name { text, at });
    }
    let time = times::end_of(&text, &TimeZone::UTC).map_err(|error| at.error(error.to_string()))?;
    Ok(Name { text: time.to_string(), at })
}

fn setting(name: Name, node: &Node) -> Read<(Name, String)> {
    let value = text(node)?;
    match (Setting { database: None, name: name.text.clone(), value: value.clone() }).may_be_secret() {
        true => Err(name.at.error(format!("`{}` may hold a secret, which has no place in this file", name.text))),
        false => Ok((name, value)),
    }
}

fn member_of(node: &Node) -> Read<MemberOf> {
    if !matches!(node.shape, Shape::Map(_)) {
        return Ok(MemberOf { role: name(node)?, ..MemberOf::default() });
    }
    let it = Fields::of(node, &["role", "admin", "inherit", "set", "granted_by"])?;
    Ok(MemberOf {
        role: name(it.needed("role")?)?,
        admin: it.or_empty("admin", flag)?,
        inherit: it.maybe("inherit", flag)?,
        no_set: it.maybe("set", flag)? == Some(false),
        granted_by: it.maybe("granted_by", name)?,
    })
}

fn objects(it: &Fields<'_>) -> Read<Objects> {
    let kind = kind(it.needed("kind")?)?;
    let is_alone = [ObjectKind::Database, ObjectKind::System].contains(&kind);
    let names = if is_alone { it.or_empty("objects", names)? } else { some_names(it.needed("objects")?)? };
    Ok(Objects { kind, names, except: it.or_empty("except", self::names)?, at: it.0.at })
}

fn owned(node: &Node) -> Read<Owned> {
    if Fields::of(node, &["schema", "kind", "objects", "except"])?.get("schema").is_none() {
        return objects(&Fields(node)).map(Owned::Objects);
    }
    let it = Fields::of(node, &["schema", "except"])?;
    Ok(Owned::Schema { schema: name(it.needed("schema")?)?, except: it.or_empty("except", names)? })
}

fn line(node: &Node) -> Read<Line> {
    let all = ["preset", "can", "cannot", "kind", "objects", "schema", "except", "future", "grantable", "granted_by"];
    let it = Fields::of(node, &all)?;
    let (verb, first) = it.one_of(&[("can", Some(Verb::Can)), ("cannot", Some(Verb::Cannot)), ("preset", None)])?;
    let Some(verb) = verb else {
        let it = Fields::of(node, &["preset", "schema", "except", "future"])?;
        let future = match it.get("future").map(|node| (flag(node), node)) {
            None | Some((Ok(false), _)) => Future::Of(Vec::new()),
            Some((Ok(true), _)) => Future::EveryCreator,
            Some((Err(_), node)) => Future::Of(names(node)?),
        };
        let (level, schema) = (word(first, &LEVELS)?, name(it.needed("schema")?)?);
        return Ok(Line::Preset { level, schema, except: it.or_empty("except", names)?, future });
    };
    let (own, privileges): (&[&str], _) =
        (if verb == Verb::Can { &["can", "grantable"] } else { &["cannot"] }, privileges(first)?);
    let verb = if it.or_empty("grantable", flag)? { Verb::CanGrant } else { verb };
    match it.get("future") {
        Some(future) if flag(future).is_ok() => {
            Err(future.at.error("here `future` takes the roles that create the objects, such as [migrator]"))
        }
        Some(future) => {
            let it = Fields::of(node, &[own, &["kind", "schema", "future"]].concat())?;
            let (kind, schema) = (kind(it.needed("kind")?)?.family(), it.maybe("schema", name)?);
            Ok(Line::Default { verb, privileges, kind, schema, creators: some_names(future)? })
        }
        None => {
            let it = Fields::of(node, &[own, &["kind", "objects", "except", "granted_by"]].concat())?;
            Ok(Line::Grant { verb, privileges, objects: objects(&it)?, granted_by: it.maybe("granted_by", name)? })
        }
    }
}

fn table(name: Name, node: &Node) -> Read<TableEntry> {
    let it = Fields::of(node, &["enabled", "forced", "policies"])?;
    let (enabled, forced) = (flag(it.needed("enabled")?)?, it.or_empty("forced", flag)?);
    Ok(TableEntry { name, enabled, forced, policies: it.or_empty("policies", |node| map(node, policy))? })
}

fn policy(name: Name, node: &Node) -> Read<PolicyEntry> {
    let it = Fields::of(node, &["for", "restrictive", "to", "using", "with_check"])?;
    let commands = ["ALL", "SELECT", "INSERT", "UPDATE", "DELETE"].map(|command| (command, command));
    Ok(PolicyEntry {
        name,
        command: it.maybe("for", |node| word(node, &commands))?.unwrap_or("ALL").to_owned(),
        restrictive: it.or_empty("restrictive", flag)?,
        to: it.maybe("to", some_names)?.unwrap_or_else(|| vec![PUBLIC.into()]),
        using: it.maybe("using", text)?,
        with_check: it.maybe("with_check", text)?,
    })
}

fn rule(node: &Node) -> Read<AccessRule> {
    let it = Fields::of(node, RULE_KEYS)?;
    let (kind, roles) = it.one_of(&RuleKind::ALL.map(|kind| (kind.key(), kind)))?;
    let (roles, at) = (if kind == RuleKind::Only { names(roles)? } else { some_names(roles)? }, roles.at);
    let access = match kind {
        RuleKind::NotBoth if roles.len() < 2 => return Err(at.error("`not_both` takes two roles or more")),
        RuleKind::NotBoth => Fields::of(node, &["name", "severity", "not_both"]).map(|_| None)?,
        _ => Some(RuleAccess {
            privileges: privileges(it.needed("can")?)?,
            objects: objects(&it)?,
            database: it.maybe("database", name)?,
        }),
    };
    let severity = it.maybe("severity", |node| word(node, &Risk::ALL.map(|risk| (risk.as_str(), risk))))?;
    Ok(AccessRule { name: name(it.needed("name")?)?, severity: severity.unwrap_or(Risk::High), kind, roles, access })
}

fn acceptance(node: &Node) -> Read<Acceptance> {
    let it = Fields::of(node, &["finding", "reason", "until"])?;
    let until =
        |node: &Node| times::end_of(&text(node)?, &TimeZone::UTC).map_err(|error| node.at.error(error.to_string()));
    let reason = it.needed("reason")?;
    if text(reason)?.trim().is_empty() {
        return Err(reason.at.error("accepting a finding takes a reason"));
    }
    Ok(Acceptance { finding: name(it.needed("finding")?)?, reason: text(reason)?, until: it.maybe("until", until)? })
}
