//! What to do about a refusal that no grant cures. Each choice is the administrator's, so none is staged.

use crate::access::{Evaluator, Need, Obstacle, ReadOnly, Reasons};
use crate::catalog::{Catalog, Grantee, ObjectId, Privilege, RoleId};
use crate::quote::statement_identifier;
use crate::rules::dangers_of;
use crate::sentence;
use crate::sentence::Sentence;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Advice {
    pub problem: Sentence,
    pub remedy: Option<Sentence>,
    /// A grant that cures it, on a kind of object that Grantree's own changes do not cover.
    pub grant: Option<String>,
}

impl Advice {
    pub(super) fn new(problem: Sentence, remedy: Sentence) -> Self {
        Self { problem, remedy: Some(remedy), grant: None }
    }
}

/// Why no grant is offered for `need`, if none is. `catalog` has what the script makes, and `base` does not.
pub(super) fn about_need(base: &Evaluator, catalog: &Catalog, need: &Need) -> Option<Advice> {
    let about = Reasons { catalog, who: need.who, privilege: None };
    let (id, object, was) = (need.target.object, catalog.object(need.target.object), base.catalog());
    let is_new = id.index() >= was.objects.len()
        || need.who.role().is_some_and(|role| role.index() >= was.roles.len())
        || need.least_columns.iter().any(|&column| usize::from(column) >= was.object(id).columns().len());
    let remedy = match catalog.why_no_grants(id) {
        _ if is_new => sentence!(about, "The script makes it, so the grant belongs in the script"),
        Some(why) => sentence!(about, id, format!(" {why}")),
        None if object.withheld.contains(need.privilege) => {
            sentence!(about, "Only a superuser may write to a system catalog")
        }
        None if need.who.role().is_some_and(|role| catalog.role(role).system) => {
            sentence!(about, need.who, " comes with the server, so Grantree grants it nothing")
        }
        None if object.system
            && dangers_of(catalog, id).iter().any(|(_, privileges, _)| privileges.contains(need.privilege)) =>
        {
            sentence!(about, "A grant of it would give away the server, so none is offered")
        }
        None => return None,
    };
    Some(Advice::new(about.missing(need), remedy))
}

pub(super) fn about_obstacle(evaluator: &Evaluator, login: Grantee, obstacle: Obstacle) -> Advice {
    let catalog = evaluator.catalog();
    let about = Reasons { catalog, who: login, privilege: None };
    let quoted = |role: RoleId| statement_identifier(&catalog.role(role).name, &catalog.server.keywords).into_owned();
    let named = |who: Grantee| who.role().map_or_else(|| "PUBLIC".to_owned(), quoted);
    let sql = |object: ObjectId| catalog.sql_name(object);
    let join = |who, role| format!("GRANT {} TO {}", quoted(role), named(who));
    let mut grant = None;
    let remedy = match obstacle {
        Obstacle::NotOwner(who, object) => {
            let owner = catalog.object(object).owner;
            match () {
                () if catalog.role(owner).attributes.superuser => {
                    "Run it as the owner, or give the object another owner".to_owned()
                }
                () if evaluator.may_switch(who, owner, None) => format!("Run SET ROLE {} first", quoted(owner)),
                () => format!("Run it as the owner, or give all of the owner's rights with {}", join(who, owner)),
            }
        }
        Obstacle::NoInsertPolicy(who, table) => {
            format!("Add a policy: CREATE POLICY … ON {} FOR INSERT TO {} WITH CHECK (…)", sql(table), named(who))
        }
        Obstacle::FailsPolicy(who, table, _, command) => {
            format!("Add a policy: CREATE POLICY … ON {} FOR {command} TO {} USING (…)", sql(table), named(who))
        }
        Obstacle::RecursivePolicy(_) => {
            "Move the policy's subquery into a SECURITY DEFINER function of the table's owner".to_owned()
        }
        Obstacle::RowSecurityOff(who, _) => {
            format!(
                "Accept only the rows that it may see (for pg_dump, --enable-row-security), or ALTER ROLE {} BYPASSRLS",
                named(who)
            )
        }
        Obstacle::CopyUnderPolicies(_) => "Use INSERT, or COPY into a temporary table and insert from there".to_owned(),
        Obstacle::NoReplicaIdentity(_, table) => {
            format!("Add a primary key, or ALTER TABLE {} REPLICA IDENTITY FULL", sql(table))
        }
        Obstacle::NoUserMapping(who, server) => {
            format!("CREATE USER MAPPING FOR {} SERVER {} OPTIONS (…)", named(who), sql(server))
        }
        Obstacle::LargeObject(who, privilege, oid) => {
            grant = Some(format!("GRANT {privilege} ON LARGE OBJECT {oid} TO {};", named(who)));
            let others = if privilege == Privilege::SELECT { "pg_read_all_data" } else { "pg_write_all_data" };
            format!("Each large object has grants of its own, which {others} does not cover")
        }
        Obstacle::NotInRole(who, role) | Obstacle::CannotSetRole(who, role) => {
            format!("{} would allow it, with all else that the role may do", join(who, role))
        }
        Obstacle::CannotGrantRole(who, role) => format!("{} WITH ADMIN OPTION would allow it", join(who, role)),
        Obstacle::CannotGrant(..) | Obstacle::NotLargeObjectOwner(..) => "Run it as the owner".to_owned(),
        Obstacle::LacksAttribute(_, attribute) => format!("Run it as a role that has {}", attribute.keyword()),
        Obstacle::ReadOnly(ReadOnly::Default) => {
            format!(
                "Start with BEGIN READ WRITE, or ALTER ROLE {} SET default_transaction_read_only = off",
                named(login)
            )
        }
        Obstacle::ReadOnly(ReadOnly::Standby) => "Connect to the primary".to_owned(),
        Obstacle::NoConnections(role) => format!("ALTER ROLE {} CONNECTION LIMIT -1", quoted(role)),
        Obstacle::ClosedDatabase(database) => format!("ALTER DATABASE {} ALLOW_CONNECTIONS true", sql(database)),
        Obstacle::Referenced(..) => "Name both tables, or add CASCADE".to_owned(),
        Obstacle::NotFound(unfound) if unfound.elsewhere.is_some() => {
            "Write its schema, or add that to the search_path".to_owned()
        }
        _ => return Advice { problem: about.obstacle(obstacle), remedy: None, grant },
    };
    Advice { problem: about.obstacle(obstacle), remedy: Some(sentence!(about, remedy)), grant }
}
