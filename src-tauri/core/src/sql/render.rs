//! From statements to their text.

use super::script::psql_name;
use super::setting::sent_value;
use super::{Action, PolicyClauses, RoleOptions, Sql, Statement};
use crate::catalog::{Catalog, Detail, Engine, Grantee, MembershipOptions, ObjectId, ObjectKind, RoleId, Setting};
use crate::quote::{argument_types, double_quoted, literal, statement_identifier};
use crate::rules::Rules;
use crate::words::plural;

/// How long the server waits for each session to end, where it is asked to.
const MILLISECONDS_TO_END: u32 = 5000;

impl Statement {
    pub(crate) fn render(&self, catalog: &Catalog, rules: &Rules) -> Sql {
        let names = Names { catalog, is_materialize: catalog.server.engine == Engine::Materialize };
        let role = |&role: &RoleId| names.role(role);
        let by = |grantor: &Option<RoleId>| {
            grantor.as_ref().map(|one| format!(" GRANTED BY {}", role(one))).unwrap_or_default()
        };
        let policy =
            |table: &ObjectId, name: &str| format!("POLICY {} ON {}", names.quoted(name), names.object(*table));
        let text = match self {
            Self::CreateRole(id, options) => return names.with_options("CREATE", *id, options),
            Self::AlterRole(id, options) => return names.with_options("ALTER", *id, options),
            Self::RenameRole { role: id, from } => format!("ALTER ROLE {} RENAME TO {}", names.quoted(from), role(id)),
            Self::CommentOnRole(id, comment) => {
                format!(
                    "COMMENT ON ROLE {} IS {}",
                    role(id),
                    comment.as_deref().map_or_else(|| "NULL".to_owned(), literal)
                )
            }
            Self::SetSetting(id, setting) => return names.set(*id, setting),
            Self::ResetSetting(id, setting) => names.setting(*id, "RESET", setting),
            Self::DropRole(id) => format!("DROP ROLE {}", role(id)),
            Self::Team(statement) => return Sql::plain((*statement).to_owned()),
            Self::Expiry { replaces, expiry } => super::team::expiry(catalog, *replaces, expiry.as_ref()),
            Self::EndSessions { role, only, wait } => {
                let whose = match role.map(|id| catalog.role(id)) {
                    Some(found) if found.dropped => format!("usesysid = {}", found.oid),
                    Some(found) => format!("usename = {}", literal(&found.name)),
                    None => "usesysid IS NOT NULL AND usename IS NULL".to_owned(),
                };
                let which = only.map_or_else(|| "<> pg_backend_pid()".to_owned(), |(pid, _)| format!("= {pid}"));
                let started = only.and_then(|(_, started)| started).map(|time| literal(&time.to_string()));
                let started = started.map(|time| format!(" AND backend_start = {time}")).unwrap_or_default();
                let wait = if *wait { format!(", {MILLISECONDS_TO_END}") } else { String::new() };
                format!(
                    "SELECT pg_terminate_backend(pid{wait}) FROM pg_stat_activity WHERE {whose} AND pid {which}{started}"
                )
            }
            Self::SetRole(id) => format!("SET LOCAL ROLE {}", role(id)),
            Self::GrantRole { role: id, members, options, granted_by } => {
                let options = membership_options(*options, rules);
                format!("GRANT {} TO {}{options}{}", role(id), listed(members, role), by(granted_by))
            }
            Self::RevokeRole { role: id, members, admin_only, granted_by, cascade } => {
                let (admin, cascade) = (when(*admin_only, "ADMIN OPTION FOR "), when(*cascade, " CASCADE"));
                format!("REVOKE {admin}{} FROM {}{}{cascade}", role(id), listed(members, role), by(granted_by))
            }
            Self::Privileges { action, objects, columns, grantees } => {
                names.privileges(*action, objects, columns, grantees)
            }
            Self::Defaults { action, rule, grantee } => {
                let place = match catalog.object(rule.within).kind {
                    ObjectKind::Schema => format!(" IN SCHEMA {}", names.object(rule.within)),
                    ObjectKind::Database if rules.one_catalog => format!(" IN DATABASE {}", names.object(rule.within)),
                    _ => String::new(),
                };
                let is_everyone = Some(catalog.role(rule.creator).name.as_str()) == rules.all_roles;
                let creator =
                    if is_everyone { "ALL ROLES".to_owned() } else { format!("ROLE {}", role(&rule.creator)) };
                let what = format!("{} ON {}", action.privileges, plural(&rule.kind.noun()).to_uppercase());
                let change = names.grant_or_revoke(*action, &what, &[*grantee]);
                format!("ALTER DEFAULT PRIVILEGES FOR {creator}{place} {change}")
            }
            Self::SetOwner(object, owner) => {
                let kind = catalog.object(*object).kind;
                let keyword = match kind {
                    ObjectKind::ForeignServer => "SERVER".to_owned(),
                    _ if names.is_materialize => kind.noun().to_uppercase(),
                    _ => keyword(kind),
                };
                format!("ALTER {keyword} {} OWNER TO {}", names.object(*object), role(owner))
            }
            Self::ReassignOwned { role: id, new_owner } => {
                format!("REASSIGN OWNED BY {} TO {}", role(id), role(new_owner))
            }
            Self::RowSecurity { table, enabled, forced } => {
                let enabled = enabled.map(|on| if on { "ENABLE" } else { "DISABLE" });
                let verbs: Vec<&str> =
                    enabled.into_iter().chain(forced.map(|on| if on { "FORCE" } else { "NO FORCE" })).collect();
                format!(
                    "ALTER TABLE {} {}",
                    names.object(*table),
                    listed(&verbs, |verb| format!("{verb} ROW LEVEL SECURITY"))
                )
            }
            Self::CreatePolicy { table, name, commands, permissive, clauses } => {
                let command = if commands.len() == 1 { format!(" FOR {commands}") } else { String::new() };
                let restrictive = when(!permissive, " AS RESTRICTIVE");
                return names.with_clauses(&format!("CREATE {}{restrictive}{command}", policy(table, name)), clauses);
            }
            Self::AlterPolicy { table, name, clauses } => {
                return names.with_clauses(&format!("ALTER {}", policy(table, name)), clauses);
            }
            Self::RenamePolicy { table, from, to } => {
                format!("ALTER {} RENAME TO {}", policy(table, from), names.quoted(to))
            }
            Self::DropPolicy { table, name } => format!("DROP {}", policy(table, name)),
        };
        names.finished(text + ";")
    }
}

fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

fn listed<T>(items: &[T], name: impl Fn(&T) -> String) -> String {
    items.iter().map(name).collect::<Vec<_>>().join(", ")
}

fn keyword(kind: ObjectKind) -> String {
    kind.spec().granted_as.noun().to_uppercase()
}

fn membership_options(options: MembershipOptions, rules: &Rules) -> String {
    if !rules.membership_options {
        return when(options.admin == Some(true), " WITH ADMIN OPTION").to_owned();
    }
    let given = [("ADMIN", options.admin), ("INHERIT", options.inherit), ("SET", options.set)];
    let given: Vec<String> = given
        .into_iter()
        .filter_map(|(option, on)| Some(format!("{option} {}", if on? { "TRUE" } else { "FALSE" })))
        .collect();
    if given.is_empty() { String::new() } else { format!(" WITH {}", given.join(", ")) }
}

struct Names<'a> {
    catalog: &'a Catalog,
    is_materialize: bool,
}

impl Names<'_> {
    fn finished(&self, statement: String) -> Sql {
        let may_have_raw_names = !self.is_materialize && statement.contains("\\x");
        Sql::plain(if may_have_raw_names { crate::quote::with_raw_names(statement) } else { statement })
    }

    fn quoted(&self, name: &str) -> String {
        // Materialize has words that it takes for keywords only in some places, and no escapes in names.
        if self.is_materialize {
            return double_quoted(name);
        }
        statement_identifier(name, &self.catalog.server.keywords).into_owned()
    }

    fn dotted(&self, name: &str) -> String {
        name.split('.').map(|part| self.quoted(part)).collect::<Vec<_>>().join(".")
    }

    fn role(&self, role: RoleId) -> String {
        self.quoted(&self.catalog.role(role).name)
    }

    fn grantees(&self, grantees: &[Grantee]) -> String {
        listed(grantees, |grantee| grantee.role().map_or_else(|| "PUBLIC".to_owned(), |role| self.role(role)))
    }

    /// Always with its schema, so that no `search_path` can redirect it.
    fn object(&self, id: ObjectId) -> String {
        let object = self.catalog.object(id);
        let name = match &object.detail {
            Detail::Routine(routine) => {
                format!("{}({})", self.quoted(&object.name), argument_types(&routine.arguments))
            }
            Detail::Parameter(_) => self.dotted(&object.name),
            _ => self.quoted(&object.name),
        };
        match object.parent.filter(|_| object.kind.lives_in_schema() || self.is_materialize) {
            Some(schema) => format!("{}.{name}", self.object(schema)),
            None => name,
        }
    }

    fn with_options(&self, verb: &str, role: RoleId, options: &RoleOptions) -> Sql {
        let mut words: Vec<String> = options
            .attributes
            .iter()
            .map(|(attribute, on)| format!(" {}{}", when(!on, "NO"), attribute.keyword()))
            .collect();
        words
            .extend(options.connection_limit.map(|limit| format!(" CONNECTION LIMIT {}", limit.map_or(-1, i64::from))));
        words.extend(options.valid_until.as_deref().map(|until| format!(" VALID UNTIL {}", literal(until))));
        let head = format!("{verb} ROLE {}{}", self.role(role), words.concat());
        match &options.password {
            None => self.finished(format!("{head};")),
            Some(None) => self.finished(format!("{head} PASSWORD NULL;")),
            Some(Some(typed)) if self.is_materialize => Sql::with_secret(
                format!("{head} PASSWORD <hidden>;"),
                format!("{head} PASSWORD {};", literal(typed.expose())),
                format!("\\prompt 'Password: ' hidden\n{head} PASSWORD :'hidden';"),
            ),
            Some(Some(verifier)) => {
                let rest = if words.is_empty() && verb == "ALTER" { String::new() } else { format!("{head};\n") };
                Sql::with_secret(
                    format!("{head} PASSWORD <SCRAM verifier>;"),
                    format!("{head} PASSWORD {};", literal(verifier.expose())),
                    format!("{rest}\\password {}", psql_name(&self.catalog.role(role).name)),
                )
            }
        }
    }

    fn setting(&self, role: RoleId, verb: &str, setting: &Setting) -> String {
        let database = setting.database.as_deref().map(|name| format!(" IN DATABASE {}", self.quoted(name)));
        format!("ALTER ROLE {}{} {verb} {}", self.role(role), database.unwrap_or_default(), self.dotted(&setting.name))
    }

    fn set(&self, role: RoleId, setting: &Setting) -> Sql {
        let head = self.setting(role, "SET", setting);
        let whole = format!("{head} = {};", sent_value(&setting.name, &setting.value));
        if !setting.may_be_secret() {
            return self.finished(whole);
        }
        let asking = format!("\\prompt {} hidden\n{head} = :'hidden';", psql_name(&format!("{}: ", setting.name)));
        Sql::with_secret(format!("{head} = <hidden>;"), whole, asking)
    }

    fn privileges(&self, action: Action, objects: &[ObjectId], columns: &[u16], grantees: &[Grantee]) -> String {
        let first = objects.first().map(|&id| self.catalog.object(id));
        let named =
            first.iter().flat_map(|table| columns.iter().filter_map(|&at| table.columns().get(usize::from(at))));
        let named: Vec<String> = named.map(|column| self.quoted(&column.name)).collect();
        let columns = if named.is_empty() { String::new() } else { format!(" ({})", named.join(", ")) };
        let privileges: Vec<String> =
            action.privileges.iter().map(|privilege| format!("{privilege}{columns}")).collect();
        let kind = first.map(|object| keyword(object.kind)).unwrap_or_default();
        let is_nameless = first.is_some_and(|object| object.kind == ObjectKind::System);
        let names = if is_nameless { String::new() } else { format!(" {}", listed(objects, |&id| self.object(id))) };
        let what = format!("{} ON {kind}{names}", privileges.join(", "));
        self.grant_or_revoke(action, &what, grantees)
    }

    fn grant_or_revoke(&self, action: Action, what: &str, grantees: &[Grantee]) -> String {
        let grantees = self.grantees(grantees);
        if action.revoke {
            format!(
                "REVOKE {}{what} FROM {grantees}{}",
                when(action.option, "GRANT OPTION FOR "),
                when(action.cascade, " CASCADE")
            )
        } else {
            format!("GRANT {what} TO {grantees}{}", when(action.option, " WITH GRANT OPTION"))
        }
    }

    fn with_clauses(&self, head: &str, clauses: &PolicyClauses) -> Sql {
        let roles = clauses.roles.iter().map(|roles| format!(" TO {}", self.grantees(roles)));
        let using = clauses.using.iter().map(|expression| format!(" USING ({})", expression.as_str()));
        let check = clauses.with_check.iter().map(|expression| format!(" WITH CHECK ({})", expression.as_str()));
        Sql::with_expression(format!("{head}{};", roles.chain(using).chain(check).collect::<String>()))
    }
}
