//! Verdicts in words.

use super::rows::written_condition;
use super::{Doubt, Need, Note, Obstacle, Purpose, ReadOnly, Unfound, Usable, Verdict};
use crate::catalog::outline::Unreadable;
use crate::catalog::{Catalog, Grantee, ObjectId, Privilege, Target};
use crate::sentence;
use crate::words::counted;

use crate::sentence::Sentence;

const OLD_SNAPSHOT: &str =
    "Triggers, keys, function bodies and database settings are not known, as in a snapshot of format 1";

/// The question that was asked, which every sentence is about.
pub struct Wording<'a> {
    pub catalog: &'a Catalog,
    pub who: Grantee,
    pub privilege: Privilege,
    pub target: Target,
}

/// The sentences that suit any question about `who`.
pub struct Reasons<'a> {
    pub catalog: &'a Catalog,
    pub who: Grantee,
    /// What was asked about, where that is one privilege.
    pub privilege: Option<Privilege>,
}

impl Wording<'_> {
    pub fn headline(&self, verdict: &Verdict, reachable: bool) -> Sentence {
        let (verb, ending) = match (verdict.holds, verdict.usable()) {
            (true, Usable::Yes) => ("holds", " and can use it"),
            (true, Usable::No) => ("holds", " but cannot use it"),
            (_, Usable::Unknown) => ("may be able to use", "; the catalog cannot determine it"),
            (false, Usable::Yes) if verdict.notes.contains(&Note::ChecksOff) => ("can use", " without holding it"),
            (false, Usable::Yes) => ("can use", " without holding it on the whole"),
            (false, Usable::No) if reachable => ("does not hold", ", but can reach it with SET ROLE"),
            (false, Usable::No) => ("does not hold", ""),
        };
        let ending = if verdict.notes.contains(&Note::AnyoneMaySet) && !verdict.holds { "" } else { ending };
        sentence!(self, self.who, format!(" {verb} {} on ", self.privilege), self.target, ending)
    }

    pub fn reasons(&self) -> Reasons<'_> {
        Reasons { catalog: self.catalog, who: self.who, privilege: Some(self.privilege) }
    }
}

impl Reasons<'_> {
    pub fn missing(&self, need: &Need) -> Sentence {
        let on = format!(" {} on {} ", need.privilege, self.catalog.kind_of(need.target).noun());
        let column = |&position: &u16| self.catalog.short_name(Target { column: Some(position), ..need.target });
        if need.lacking_columns.is_empty() {
            let least: Vec<String> = need.least_columns.iter().map(column).collect();
            let part = match least.len() {
                _ if need.any_column => ", or on any of its columns".to_owned(),
                0 => String::new(),
                1 => format!(", or on its column {}", least.concat()),
                _ => format!(", or on its columns {}", least.join(", ")),
            };
            return sentence!(self, "Nothing gives ", need.who, on, need.target, part);
        }
        let lacking: Vec<String> = need.lacking_columns.iter().map(column).collect();
        sentence!(self, need.who, " has", on, need.target, format!(" for some columns, but not {}", lacking.join(", ")))
    }

    pub fn purpose(&self, need: &Need) -> Option<Sentence> {
        Some(match need.purpose {
            Purpose::Asked | Purpose::EnterDatabase | Purpose::EnterSchema => return None,
            Purpose::Statement if !need.certain => sentence!(self, "it is needed if that part runs"),
            Purpose::Statement | Purpose::Dump => return None,
            Purpose::Body(routine) => sentence!(self, "the body of ", routine, self.uses_it(need, routine)),
            Purpose::Trigger(table, position) => {
                let trigger = self.catalog.table_definition(table)?.triggers.get(position)?;
                sentence!(self, format!("trigger {} on ", trigger.name), table, self.uses_it(need, trigger.routine))
            }
            Purpose::ForeignKey(position) => {
                let key = self.catalog.definitions()?.keys.get(position)?;
                let uses = if need.certain { "uses" } else { "may use" };
                sentence!(
                    self,
                    format!("foreign key {} of ", key.name),
                    key.table,
                    format!(" {uses} it as a table's owner")
                )
            }
            Purpose::Refresh(view) => sentence!(self, view, " is refreshed as its owner"),
            Purpose::Cascade(table) => sentence!(self, "it refers to ", table, ", so it is truncated too"),
            Purpose::NewOwner(object) => sentence!(self, "the new owner of ", object, " needs it"),
            Purpose::ActiveCluster => sentence!(self, "its sessions start on this cluster"),
            Purpose::ReadBeforeWrite => {
                sentence!(self, format!("{} always reads the rows first", self.asked("a write")))
            }
            Purpose::View(view) if !need.certain => sentence!(self, "view ", view, " may use it, if that part runs"),
            Purpose::View(view) if need.who == self.who => sentence!(self, "view ", view, " uses it as the caller"),
            Purpose::View(view) => sentence!(self, "view ", view, " uses it as its owner"),
            Purpose::Policy(table, position) => {
                let policy = &self.catalog.object(table).relation()?.row_security.policies.get(position)?.name;
                sentence!(self, format!("policy {policy} on "), table, " uses it")
            }
            Purpose::Default(column) => sentence!(self, "the default of ", column, " uses it"),
            Purpose::Constraint(table) => sentence!(self, "a constraint or generated column of ", table, " uses it"),
        })
    }

    fn asked(&self, otherwise: &str) -> String {
        self.privilege.map_or_else(|| otherwise.to_owned(), |privilege| privilege.to_string())
    }

    fn uses_it(&self, need: &Need, routine: ObjectId) -> String {
        let is_owner = need.who != self.who && need.who == self.catalog.object(routine).owner.into();
        let whose = if is_owner { " as the function's owner" } else { "" };
        if need.certain { format!(" uses it{whose}") } else { format!(" uses it{whose}, if that part runs") }
    }

    fn owner_of(&self, object: ObjectId) -> Grantee {
        self.catalog.object(object).owner.into()
    }

    fn unfound(&self, Unfound { noun, name, elsewhere }: Unfound) -> Sentence {
        match elsewhere {
            Some(other) => sentence!(self, format!("No {noun} {name} is on the search_path, though there is "), other),
            None => sentence!(self, format!("There is no {noun} {name}")),
        }
    }

    pub fn obstacle(&self, obstacle: Obstacle) -> Sentence {
        match obstacle {
            Obstacle::ClosedDatabase(database) => sentence!(self, "Database ", database, " accepts no connections"),
            Obstacle::Pointless(privilege, object) => {
                let kind = self.catalog.object(object).kind.noun();
                sentence!(self, format!("{privilege} allows nothing on {kind} "), object)
            }
            Obstacle::NotUpdatable(privilege, target) => {
                sentence!(self, target, format!(" is not updatable, so the server refuses {privilege} on it"))
            }
            Obstacle::FilledBySource(table) => sentence!(self, table, " is filled from a source, and takes no writes"),
            Obstacle::Restricted(role) => {
                sentence!(self, role, " has restrict_to_user_objects, so it cannot read the system's relations")
            }
            Obstacle::NoInsertPolicy(who, table) => {
                sentence!(self, "Row-level security is on for ", table, ", and no policy lets ", who, " insert")
            }
            Obstacle::SuperuserOnly(language) => sentence!(self, language, " is untrusted: only superusers can use it"),
            Obstacle::FixedParameter(parameter) => sentence!(self, parameter, " cannot be set in a session"),
            Obstacle::FailsPolicy(who, table, Privilege::INSERT, _) => sentence!(
                self,
                "RETURNING and ON CONFLICT read the new row, and no policy on ",
                table,
                " lets ",
                who,
                " select it"
            ),
            Obstacle::FailsPolicy(who, table, _, command) => {
                let verb = command.name().to_lowercase();
                sentence!(
                    self,
                    "Row-level security is on for ",
                    table,
                    ", and no policy lets ",
                    who,
                    format!(" {verb} the row")
                )
            }
            Obstacle::RecursivePolicy(table) => {
                sentence!(self, "A policy on ", table, " reads that table again, which is an infinite recursion")
            }
            Obstacle::RowSecurityOff(who, table) => {
                sentence!(self, "row_security is off, and the policies on ", table, " would hide rows from ", who)
            }
            Obstacle::CopyUnderPolicies(table) => {
                sentence!(self, "COPY FROM is refused while row-level security applies to ", table)
            }
            Obstacle::NoReplicaIdentity(privilege, table) => {
                sentence!(
                    self,
                    table,
                    format!(" publishes {privilege} without a replica identity that the publication can use")
                )
            }
            Obstacle::NoUserMapping(who, server) => sentence!(self, who, " has no user mapping for server ", server),
            Obstacle::NoHandler(server) => sentence!(self, "The wrapper of server ", server, " has no handler"),
            Obstacle::LargeObject(who, privilege, oid) => {
                sentence!(self, "Nothing gives ", who, format!(" {privilege} on large object {oid}"))
            }
            Obstacle::NotLargeObjectOwner(who, oid) => {
                sentence!(self, who, format!(" does not own large object {oid}"))
            }
            Obstacle::NotOwner(who, object) => {
                let kind = self.catalog.object(object).kind.noun();
                sentence!(
                    self,
                    who,
                    " lacks the rights of ",
                    self.owner_of(object),
                    format!(", the owner of {kind} "),
                    object
                )
            }
            Obstacle::NotInRole(who, role) => sentence!(self, who, " lacks the rights of ", role),
            Obstacle::CannotSetRole(who, role) => sentence!(self, who, " cannot SET ROLE to ", role),
            Obstacle::CannotGrantRole(who, role) => sentence!(self, who, " may not grant or revoke ", role),
            Obstacle::CannotGrant(who, object) => {
                sentence!(self, who, " holds nothing on ", object, " to grant or revoke")
            }
            Obstacle::LacksAttribute(who, attribute) => sentence!(self, who, format!(" lacks {}", attribute.keyword())),
            Obstacle::ReadOnly(ReadOnly::Default) => {
                sentence!(self, "The session is read-only, since default_transaction_read_only is on for ", self.who)
            }
            Obstacle::ReadOnly(ReadOnly::Transaction) => sentence!(self, "The transaction is read-only"),
            Obstacle::ReadOnly(ReadOnly::Standby) => {
                sentence!(self, "The server is a standby, which refuses every write")
            }
            Obstacle::NoConnections(role) => sentence!(self, role, " has a connection limit of 0"),
            Obstacle::Raises(routine) => sentence!(self, routine, " always raises an exception here"),
            Obstacle::Referenced(table, other) => {
                sentence!(self, other, " has a foreign key to ", table, ", so it must be truncated too")
            }
            Obstacle::WrongKind(object) => {
                sentence!(
                    self,
                    format!("The statement does not apply to {} ", self.catalog.object(object).kind.noun()),
                    object
                )
            }
            Obstacle::Exists(target) => sentence!(self, target, " exists already"),
            Obstacle::RoleExists(role) => sentence!(self, "Role ", role, " exists already"),
            Obstacle::ExtensionExists(name) => sentence!(self, format!("Extension {name} exists already")),
            Obstacle::NotFound(unfound) => self.unfound(unfound),
        }
    }

    pub fn doubt(&self, doubt: Doubt) -> Sentence {
        match doubt {
            Doubt::Intercepted(view) => {
                sentence!(self, "A trigger or rule handles this write to ", view, ", and its own needs are not checked")
            }
            Doubt::ServiceDecides => {
                let service = self.catalog.service().map_or("The service", |service| service.spec.name);
                sentence!(
                    self,
                    format!("{service} lets "),
                    self.who,
                    " do more than stock PostgreSQL does, so it may pass"
                )
            }
            Doubt::MaybeSuperuser => {
                sentence!(self, "Whether ", self.who, " is a superuser is decided outside the server, and is not known")
            }
            Doubt::UnknownCluster => {
                sentence!(self, "It also needs USAGE on its active cluster, and that cluster is not known")
            }
            Doubt::UnknownUpdatability(view) => sentence!(self, "Whether ", view, " can be written to is not known"),
            Doubt::Perhaps(obstacle) => sentence!(self, self.obstacle(obstacle), ", if that part runs"),
            Doubt::Unreadable(routine, why) => {
                let what = match why {
                    Unreadable::DynamicSql => " runs dynamic SQL, whose needs cannot be read",
                    Unreadable::Language => {
                        " is in a language other than SQL and PL/pgSQL, so its needs cannot be read"
                    }
                    Unreadable::Unparsed => " could not be read or parsed",
                    Unreadable::ChangesSchema => " changes the schema as it runs, so its needs cannot be read",
                    Unreadable::ChangesSettings => {
                        " changes its role or settings as it runs, so its needs cannot be read"
                    }
                    Unreadable::ChecksTheCaller => " may raise an exception, depending on who calls it",
                    Unreadable::Unsupported => " has a part whose checks Grantree does not know",
                };
                match routine {
                    Some(routine) => sentence!(self, "The body of ", routine, what),
                    None => sentence!(self, "The statement", what),
                }
            }
            Doubt::OwnChecks(routine) => {
                sentence!(self, routine, " makes checks of its own, which turn on its arguments")
            }
            Doubt::Parameter(name) => sentence!(self, format!("Who may set or see parameter {name} is not known")),
            Doubt::LargeObject(Some(oid)) => {
                sentence!(self, format!("Large object {oid} is not among those that were read"))
            }
            Doubt::LargeObject(None) => sentence!(self, "The database has more large objects than were read"),
            Doubt::Indexes => sentence!(self, "It turns on an index, and this database's indexes were not read"),
            Doubt::Extension(name) => {
                sentence!(self, format!("Whether extension {name} takes a superuser is not known"))
            }
            Doubt::ChangedEarlier(Some(object)) => {
                sentence!(self, "An earlier statement changes ", object, " in a way that Grantree does not follow")
            }
            Doubt::ChangedEarlier(None) => {
                sentence!(self, "An earlier statement makes changes that Grantree does not follow")
            }
            Doubt::OldSnapshot => sentence!(self, OLD_SNAPSHOT, ", and this turns on them"),
            Doubt::NotOnMaterialize => {
                sentence!(
                    self,
                    "On Materialize, Grantree judges SELECT, INSERT, UPDATE, DELETE and COPY, and no other statement"
                )
            }
        }
    }

    pub fn note(&self, note: Note) -> Sentence {
        let privilege = self.asked("the privilege");
        match note {
            Note::RowsLimited { table, policies } => {
                sentence!(
                    self,
                    "Rows of ",
                    table,
                    format!(" are limited by {}", counted(policies, "policy", "policies"))
                )
            }
            Note::RowsChecked { table, command, policies } => {
                let test = written_condition(self.catalog, table, command, policies);
                let test = test.unwrap_or_else(|| "it passes the policies".to_owned());
                sentence!(self, format!("The server refuses a row that {command} writes to "), table, " unless ", test)
            }
            Note::NoRows(table) => {
                sentence!(self, "Row-level security is on for ", table, " and no policy applies, so it finds no rows")
            }
            Note::BypassesRowSecurity(who, table) => sentence!(self, who, " bypasses row-level security on ", table),
            Note::FilterNeedsSelect => {
                sentence!(self, format!("With WHERE or RETURNING, {privilege} needs SELECT as well, which is not held"))
            }
            Note::ThroughParent(table) => {
                sentence!(
                    self,
                    format!("It holds {privilege} on "),
                    table,
                    ", which covers these rows when named instead"
                )
            }
            Note::OwnerCanGrant => {
                sentence!(self, format!("It has the owner's rights, so it can grant itself {privilege}"))
            }
            Note::CannotLogIn => {
                sentence!(self, self.who, " cannot log in itself, so this matters to its members only")
            }
            Note::AnyoneMaySet => sentence!(self, "Anyone may set this parameter: it takes no privilege"),
            Note::RunsAsOwner(routine) => {
                sentence!(
                    self,
                    "It runs with the rights of its owner, ",
                    Grantee::Role(self.catalog.object(routine).owner)
                )
            }
            Note::ChecksOff => sentence!(self, "The server checks no privileges, since enable_rbac_checks is off"),
            Note::OtherCluster(cluster) => sentence!(self, "With SET cluster it could run this on ", cluster),
            Note::ForeignTable => {
                sentence!(self, "The foreign server makes checks of its own, which are not seen from here")
            }
            Note::Owns(who, object) => sentence!(self, who, " has the owner's rights on ", object),
            Note::AfterSetRole(role) => {
                sentence!(self, role, " cannot log in, so this is the answer after SET ROLE to it")
            }
            Note::StartsAs(role) => sentence!(self, "Its sessions start as ", role, ", by its setting of role"),
            Note::OnlyWarns(object) => {
                sentence!(self, "The server only warns, and does nothing to ", object, ", since ", self.who, " may not")
            }
            Note::OldSnapshot => sentence!(self, OLD_SNAPSHOT, ", so they were not checked"),
            Note::NeedsCascade(table) => {
                sentence!(self, "Other tables refer to ", table, ", so TRUNCATE takes CASCADE")
            }
            Note::WritesTogether(table) => sentence!(
                self,
                "The server does not count pg_write_all_data here, since a grant gives another of the writes to ",
                table
            ),
            Note::Standby => sentence!(self, "This server is a standby, so the write has to go to its primary"),
        }
    }
}
