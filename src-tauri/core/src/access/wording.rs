//! Verdicts in words.

use super::{Doubt, Need, Note, Obstacle, Purpose, Usable, Verdict};
use crate::catalog::{Catalog, Grantee, Privilege, Target};
use crate::sentence;
use crate::words::counted;

use crate::sentence::Sentence;

/// The question that was asked, which every sentence is about.
pub struct Wording<'a> {
    pub catalog: &'a Catalog,
    pub who: Grantee,
    pub privilege: Privilege,
    pub target: Target,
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

    pub fn missing(&self, need: &Need) -> Sentence {
        let on = format!(" {} on {} ", need.privilege, self.catalog.kind_of(need.target).noun());
        if need.lacking_columns.is_empty() {
            return sentence!(self, "Nothing gives ", need.who, on, need.target);
        }
        let column = |&position: &u16| self.catalog.short_name(Target { column: Some(position), ..need.target });
        let lacking: Vec<String> = need.lacking_columns.iter().map(column).collect();
        sentence!(self, need.who, " has", on, need.target, format!(" for some columns, but not {}", lacking.join(", ")))
    }

    pub fn purpose(&self, need: &Need) -> Option<Sentence> {
        Some(match need.purpose {
            Purpose::Asked | Purpose::EnterDatabase | Purpose::EnterSchema => return None,
            Purpose::ActiveCluster => sentence!(self, "its sessions start on this cluster"),
            Purpose::ReadBeforeWrite => sentence!(self, format!("{} always reads the rows first", self.privilege)),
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
            Obstacle::NoInsertPolicy(who, table) => {
                sentence!(self, "Row-level security is on for ", table, ", and no policy lets ", who, " insert")
            }
            Obstacle::SuperuserOnly(language) => sentence!(self, language, " is untrusted: only superusers can use it"),
            Obstacle::FixedParameter(parameter) => sentence!(self, parameter, " cannot be set in a session"),
        }
    }

    pub fn doubt(&self, doubt: Doubt) -> Sentence {
        match doubt {
            Doubt::Intercepted(view) => {
                sentence!(self, "A trigger or rule handles this write to ", view, ", and its own needs are not checked")
            }
            Doubt::MaybeSuperuser => {
                sentence!(self, "Whether ", self.who, " is a superuser is decided outside the server, and is not known")
            }
            Doubt::UnknownCluster => {
                sentence!(self, "It also needs USAGE on its active cluster, and that cluster is not known")
            }
            Doubt::UnknownUpdatability(view) => sentence!(self, "Whether ", view, " can be written to is not known"),
        }
    }

    pub fn note(&self, note: Note) -> Sentence {
        let privilege = self.privilege;
        match note {
            Note::RowsLimited { table, policies } => {
                sentence!(
                    self,
                    "Rows of ",
                    table,
                    format!(" are limited by {}", counted(policies, "policy", "policies"))
                )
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
                sentence!(self, "The foreign server may need a user mapping, and makes its own checks")
            }
        }
    }
}
