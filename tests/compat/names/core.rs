//! Every public name of `grantree_core` 0.1.0 with its type, listed from that release's sources. Do not edit.

use grantree_core::access::{
    Basis, Chains, Cycle, Doubt, Evaluator, Ground, Hierarchy, Holders, Holding, Identity, Link, LookupError, Need,
    Note, Obstacle, Purpose, Scope, Summary, Tour, Tract, Usable, Verdict,
};
use grantree_core::catalog::{
    Acl, AclEntry, Attribute, Attributes, Catalog, Column, Database, DefaultPrivileges, Detail, Engine, GrantKey,
    Grantee, Label, Membership, Object, ObjectId, ObjectKind, ObjectName, ParameterScope, Password, Policy,
    PolicyExpression, Privilege, Privileges, Read, Relation, Role, RoleId, Routine, RowSecurity, Server, Setting,
    SharedList, Target, Team, Tie, Timer, Unlisted, Uses, View, ViewOutput, ViewWrite, WriteUse,
};
use grantree_core::compare::{Affected, Change, Comparison, Difference, RoleKey, Shift, Topic};
use grantree_core::defaults::RuleKey;
use grantree_core::dependents::Dependents;
use grantree_core::findings::{BestCut, Finding, Findings, Fix, Move, Risk, Road, RoadStep, Rule, Unchecked};
use grantree_core::graph::{Extent, GraphEdge, GraphEdgeKind, GraphNode, GraphView, Limits, Selection};
use grantree_core::impact::Impact;
use grantree_core::people::{Admission, Drift, Entrance, Person, Tenant};
use grantree_core::plan::{
    Approved, Asked, AskedPrivileges, AskedSession, Denial, Edit, Facts, Footprint, GrantState, Level,
    MembershipOptions, Passage, Place, Plan, PolicyDefinition, Problem, Refusal, Rights, Safeguards, Slot, Transaction,
    Value,
};
use grantree_core::rules::{Blanket, Capabilities, KindRule, Power, Rules};
use grantree_core::sentence::{Sentence, Span};
use grantree_core::sql::{Expression, NotAnExpression, RowRule, Sql, Verifier};
use grantree_core::terraform::{Export, Omitted, Provider};
use jiff::Timestamp;
use jiff::civil::Time;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

use super::*;

fn paths() {
    {
        use grantree_core::access::{
            Basis, Chains, Cycle, Doubt, Evaluator, Ground, Hierarchy, Holders, Holding, Identity, Link, LookupError,
            Need, Note, Obstacle, Purpose, Scope, Summary, Tour, Tract, Usable, Verdict,
        };
    }
    {
        use grantree_core::catalog::{
            Acl, AclEntry, Attribute, Attributes, Catalog, Column, Database, DefaultPrivileges, Detail, Engine,
            GrantKey, Grantee, Label, Membership, Object, ObjectId, ObjectKind, ObjectName, ParameterScope, Password,
            Policy, PolicyExpression, Privilege, Privileges, Read, Relation, Role, RoleId, Routine, RowSecurity,
            Server, Setting, SharedList, Target, Team, Tie, Timer, Unlisted, Uses, View, ViewOutput, ViewWrite,
            WriteUse, native_id, packed_id,
        };
    }
    {
        use grantree_core::compare::{Affected, Change, Comparison, Difference, RoleKey, Shift, Topic};
    }
    {
        use grantree_core::defaults::{RuleKey, creators, rule_keys};
    }
    {
        use grantree_core::dependents::Dependents;
    }
    {
        use grantree_core::findings::{
            BestCut, Finding, Findings, Fix, Move, Risk, Road, RoadStep, Rule, Unchecked, check, rules,
        };
    }
    {
        use grantree_core::graph::{
            Extent, GraphEdge, GraphEdgeKind, GraphNode, GraphView, Limits, Selection, draw, to_svg,
        };
    }
    {
        use grantree_core::impact::{Change, Impact};
    }
    {
        use grantree_core::people::{
            Admission, Drift, Entrance, Person, Tenant, outside_sign_in, recognise_team_schema,
        };
    }
    {
        use grantree_core::plan::{
            Approved, Asked, AskedPrivileges, AskedSession, Change, Denial, Edit, Facts, Footprint, GrantState, Level,
            MembershipOptions, Passage, Place, Plan, PolicyDefinition, Problem, Refusal, Rights, Safeguards, Slot,
            Transaction, Value, alike, differences, may_create_roles, preset_privileges, worded_shortfalls,
        };
    }
    {
        use grantree_core::rules::{Blanket, Capabilities, KindRule, Power, Rules};
    }
    {
        use grantree_core::sentence::{Part, Sentence, Span};
    }
    {
        use grantree_core::sql::{
            Expression, NotAnExpression, RowRule, Sql, Verifier, identifier, is_unprintable, literal, one_by_one,
            qualified, script,
        };
    }
    {
        use grantree_core::terraform::{Export, Omitted, Provider, change, export};
    }
    {
        use grantree_core::words::{count_of, counted, moment, plural, some_of};
    }
}

#[rustfmt::skip]
async fn types() {
    traits!(Evaluator: Debug);
    let _: Result<Evaluator, Cycle> = Evaluator::new(any::<Catalog>());
    let _: Result<Evaluator, Cycle> = Evaluator::successor(any::<&Evaluator>(), any::<Catalog>());
    let _: &Catalog = Evaluator::catalog(any::<&Evaluator>());
    let _: &Rules = Evaluator::rules(any::<&Evaluator>());
    let _: &Hierarchy = Evaluator::hierarchy(any::<&Evaluator>());
    let _: Option<RoleId> = Evaluator::role_named(any::<&Evaluator>(), any::<&str>());
    let _: Label = Evaluator::label(any::<&Evaluator>(), any::<RoleId>());
    let _: &[ObjectId] = Evaluator::databases(any::<&Evaluator>());
    let _: Option<ObjectId> = Evaluator::home(any::<&Evaluator>());
    let _: Option<RoleId> = Evaluator::database_owner_role(any::<&Evaluator>());
    let _: Option<RoleId> = Evaluator::all_roles(any::<&Evaluator>());
    let _: Option<ObjectId> = Evaluator::system(any::<&Evaluator>());
    let _: &[ObjectId] = Evaluator::children(any::<&Evaluator>(), any::<Option<ObjectId>>());
    let _: &[ObjectId] = Evaluator::followers(any::<&Evaluator>(), any::<ObjectId>());
    traits!(Chains: Debug + Clone + Default + Eq);
    fields!(Chains; shortest: Vec<Vec<RoleId>>, total: u64);
    let _: Chains = Evaluator::chains(any::<&Evaluator>(), any::<&Identity>(), any::<RoleId>(), any::<ObjectId>(), any::<usize>());
    traits!(Basis: Debug + Copy + Eq + Serialize);
    let _ = [Basis::Grant, Basis::Public, Basis::Ownership, Basis::Superuser, Basis::Predefined];
    traits!(Ground: Debug + Copy + Eq);
    fields!(Ground; holder: Grantee, basis: Basis, on: Target, privileges: Privileges, grantable: Privileges, grantor: Option<RoleId>);
    let _: Privileges = Evaluator::held(any::<&Evaluator>(), any::<&Identity>(), any::<Target>());
    let _: Vec<Ground> = Evaluator::grounds(any::<&Evaluator>(), any::<&Identity>(), any::<Target>()).collect();
    let _: Vec<Ground> = Evaluator::grounds_within(any::<&Evaluator>(), any::<&Identity>(), any::<ObjectId>()).collect();
    let _: Vec<(Target, Privileges)> = Evaluator::held_within(any::<&Evaluator>(), any::<&Identity>(), any::<ObjectId>()).collect();
    traits!(Link: Debug + Copy + Default + Eq + Hash);
    fields!(Link; inherit: bool, set: bool, admin: bool);
    traits!(Cycle: Debug + Clone + Eq + Error);
    fields!(Cycle; role: String);
    traits!(Hierarchy: Debug);
    traits!(Tour: Debug + Clone + Default);
    let _: Vec<(RoleId, Link)> = Hierarchy::parents(any::<&Hierarchy>(), any::<RoleId>()).collect();
    let _: Vec<(RoleId, Link)> = Hierarchy::members(any::<&Hierarchy>(), any::<RoleId>()).collect();
    let _: Tour = Hierarchy::above(any::<&Hierarchy>(), any::<Vec<RoleId>>(), any::<fn(Link) -> bool>());
    let _: Tour = Hierarchy::below(any::<&Hierarchy>(), any::<Vec<RoleId>>(), any::<fn(Link) -> bool>());
    let _: Vec<RoleId> = Hierarchy::longest_chain(any::<&Hierarchy>(), any::<fn(RoleId) -> bool>());
    let _: &[RoleId] = Tour::roles(any::<&Tour>());
    let _: bool = Tour::contains(any::<&Tour>(), any::<RoleId>());
    let _: Option<RoleId> = Tour::previous(any::<&Tour>(), any::<RoleId>());
    let _: Vec<RoleId> = Tour::chain_to(any::<&Tour>(), any::<RoleId>());
    traits!(Holders: Debug + Clone + Eq);
    fields!(Holders; public: Holding, roles: Vec<(RoleId, Holding)>);
    traits!(Holding: Debug + Copy + Default + Eq);
    fields!(Holding; held: Privileges, on_columns: Privileges, reachable: Privileges);
    let _: Privileges = Holding::all(any::<Holding>());
    let _: Holders = Evaluator::holders(any::<&Evaluator>(), any::<Target>());
    traits!(Identity: Debug + Clone);
    let _: Grantee = Identity::who(any::<&Identity>());
    let _: &[RoleId] = Identity::roles(any::<&Identity>());
    let _: Option<RoleId> = Identity::superuser(any::<&Identity>());
    let _: bool = Identity::includes(any::<&Identity>(), any::<RoleId>());
    let _: Identity = Evaluator::identity(any::<&Evaluator>(), any::<Grantee>());
    let _: Identity = Evaluator::reach_identity(any::<&Evaluator>(), any::<RoleId>());
    let _: bool = Evaluator::reaches_no_more(any::<&Evaluator>(), any::<&Identity>());
    let _: bool = Evaluator::acts_as(any::<&Evaluator>(), any::<&Identity>(), any::<Grantee>(), any::<ObjectId>());
    let _: Option<RoleId> = Evaluator::database_owner(any::<&Evaluator>(), any::<ObjectId>());
    let _: bool = Evaluator::inherits_database_owner_role(any::<&Evaluator>(), any::<RoleId>());
    let _: bool = Evaluator::owns(any::<&Evaluator>(), any::<&Identity>(), any::<ObjectId>());
    let _: Vec<ObjectId> = Evaluator::candidates(any::<&Evaluator>(), any::<&Identity>());
    let _: Vec<&[ObjectId]> = Evaluator::candidate_batches(any::<&Evaluator>(), any::<&Identity>()).collect();
    traits!(LookupError: Debug + Clone + Eq + Error);
    let _ = [LookupError::NoDatabase(any::<String>()), LookupError::Unread { database: any::<String>(), reason: any::<String>() }, LookupError::Malformed(any::<String>()), LookupError::NotFound { kind: any::<ObjectKind>(), name: any::<String>(), database: any::<Option<String>>(), similar: any::<Vec<ObjectName>>() }, LookupError::Ambiguous { name: any::<String>(), candidates: any::<Vec<ObjectName>>() }];
    let _: Result<Target, LookupError> = Evaluator::find(any::<&Evaluator>(), any::<&ObjectName>());
    let _: Result<ObjectId, LookupError> = Evaluator::database_named(any::<&Evaluator>(), any::<&str>());
    let _: Result<ObjectId, LookupError> = Evaluator::readable_database(any::<&Evaluator>(), any::<&str>());
    let _: Option<ObjectId> = Evaluator::active_cluster(any::<&Evaluator>(), any::<Grantee>());
    traits!(Tract: Debug + Clone + Eq);
    fields!(Tract; parent: Option<ObjectId>, family: ObjectKind, privileges: Privileges, targets: Vec<Target>, sources: BTreeSet<Grantee>);
    let _: Vec<Tract> = Evaluator::outline(any::<&Evaluator>(), any::<&Identity>());
    let _: Tour = Evaluator::settable_roles(any::<&Evaluator>(), any::<RoleId>(), any::<ObjectId>());
    let _: Vec<Vec<RoleId>> = Evaluator::reach(any::<&Evaluator>(), any::<RoleId>(), any::<Privilege>(), any::<Target>()).collect();
    traits!(Summary: Debug + Clone + Eq);
    fields!(Summary; scope: Scope, privileges: usize);
    traits!(Scope: Debug + Clone + Eq);
    let _ = [Scope::Nothing, Scope::Databases(any::<Vec<ObjectId>>()), Scope::Schemas(any::<Vec<ObjectId>>()), Scope::ServerObjects, Scope::WholeServer];
    let _: usize = Evaluator::users_in_effect(any::<&Evaluator>(), any::<RoleId>());
    let _: &Summary = Evaluator::summary(any::<&Evaluator>(), any::<RoleId>());
    let _: () = Evaluator::prepare_summaries(any::<&Evaluator>(), any::<&[RoleId]>());
    let _: Vec<Ground> = Evaluator::notable_grounds(any::<&Evaluator>(), any::<&Identity>(), any::<ObjectId>()).collect();
    traits!(Verdict: Debug + Clone + Default + Eq);
    fields!(Verdict; holds: bool, needs: Vec<Need>, obstacles: Vec<Obstacle>, doubts: Vec<Doubt>, notes: Vec<Note>);
    traits!(Usable: Debug + Copy + Eq);
    let _ = [Usable::Yes, Usable::No, Usable::Unknown];
    traits!(Need: Debug + Clone + Eq);
    fields!(Need; who: Grantee, privilege: Privilege, target: Target, purpose: Purpose, met_by: Vec<(Privilege, Target)>, lacking_columns: Vec<u16>, certain: bool);
    traits!(Purpose: Debug + Copy + Eq);
    let _ = [Purpose::Asked, Purpose::EnterDatabase, Purpose::EnterSchema, Purpose::ActiveCluster, Purpose::ReadBeforeWrite, Purpose::View(any::<ObjectId>()), Purpose::Policy(any::<ObjectId>(), any::<usize>()), Purpose::Default(any::<Target>()), Purpose::Constraint(any::<ObjectId>())];
    traits!(Obstacle: Debug + Copy + Eq);
    let _ = [Obstacle::ClosedDatabase(any::<ObjectId>()), Obstacle::Pointless(any::<Privilege>(), any::<ObjectId>()), Obstacle::NotUpdatable(any::<Privilege>(), any::<Target>()), Obstacle::NoInsertPolicy(any::<Grantee>(), any::<ObjectId>()), Obstacle::SuperuserOnly(any::<ObjectId>()), Obstacle::FixedParameter(any::<ObjectId>())];
    traits!(Doubt: Debug + Copy + Eq);
    let _ = [Doubt::Intercepted(any::<ObjectId>()), Doubt::UnknownUpdatability(any::<ObjectId>()), Doubt::MaybeSuperuser, Doubt::UnknownCluster];
    traits!(Note: Debug + Copy + Eq);
    let _ = [Note::RowsLimited { table: any::<ObjectId>(), policies: any::<usize>() }, Note::NoRows(any::<ObjectId>()), Note::BypassesRowSecurity(any::<Grantee>(), any::<ObjectId>()), Note::FilterNeedsSelect, Note::ThroughParent(any::<ObjectId>()), Note::OwnerCanGrant, Note::CannotLogIn, Note::AnyoneMaySet, Note::RunsAsOwner(any::<ObjectId>()), Note::ForeignTable, Note::ChecksOff, Note::OtherCluster(any::<ObjectId>())];
    let _: Usable = Verdict::usable(any::<&Verdict>());
    let _: bool = Verdict::is_blocked(any::<&Verdict>());
    let _: Vec<&Need> = Verdict::missing(any::<&Verdict>()).collect();
    let _: Verdict = Evaluator::verdict(any::<&Evaluator>(), any::<&Identity>(), any::<Privilege>(), any::<Target>());
    traits!(Catalog: Debug + Clone + PartialEq);
    fields!(Catalog; server: Server, roles: SharedList<Role>, memberships: Vec<Membership>, objects: SharedList<Object>, defaults: Vec<DefaultPrivileges>, unlisted: Vec<Unlisted>, timers: Vec<Timer>, team: Option<Team>);
    let _: &Role = Catalog::role(any::<&Catalog>(), any::<RoleId>());
    let _: bool = Catalog::is_user(any::<&Catalog>(), any::<RoleId>());
    let _: bool = Catalog::takes_members(any::<&Catalog>(), any::<RoleId>());
    let _: &Object = Catalog::object(any::<&Catalog>(), any::<ObjectId>());
    let _: Vec<RoleId> = Catalog::role_ids(any::<&Catalog>()).collect();
    let _: Vec<ObjectId> = Catalog::object_ids(any::<&Catalog>()).collect();
    let _: Option<ObjectId> = Catalog::database_of(any::<&Catalog>(), any::<ObjectId>());
    let _: Option<ObjectId> = Catalog::schema_of(any::<&Catalog>(), any::<ObjectId>());
    let _: Option<&str> = Catalog::unread_reason(any::<&Catalog>(), any::<ObjectId>());
    let _: Option<&Column> = Catalog::column(any::<&Catalog>(), any::<Target>());
    let _: ObjectKind = Catalog::kind_of(any::<&Catalog>(), any::<Target>());
    let _: &Acl = Catalog::acl_of(any::<&Catalog>(), any::<Target>());
    let _: bool = Catalog::mirrors(any::<&Catalog>(), any::<ObjectId>());
    let _: Option<&'static str> = Catalog::why_no_grants(any::<&Catalog>(), any::<ObjectId>());
    let _: bool = Catalog::is_offered(any::<&Catalog>(), any::<ObjectId>());
    let _: Option<&DefaultPrivileges> = Catalog::default_rule(any::<&Catalog>(), any::<RoleId>(), any::<ObjectId>(), any::<ObjectKind>());
    let _: Option<String> = Catalog::grantee_key(any::<&Catalog>(), any::<Grantee>());
    let _: &str = Catalog::grantee_name(any::<&Catalog>(), any::<Grantee>());
    traits!(Grantee: Debug + Copy + Ord + Hash);
    let _ = [Grantee::Public, Grantee::Role(any::<RoleId>())];
    traits!(AclEntry: Debug + Copy + Eq + Hash);
    fields!(AclEntry; grantee: Grantee, grantor: RoleId, privileges: Privileges, grantable: Privileges);
    traits!(Acl: Debug + Clone + Default + Eq + Hash);
    traits!(DefaultPrivileges: Debug + Clone + Eq);
    fields!(DefaultPrivileges; creator: RoleId, within: ObjectId, kind: ObjectKind, acl: Acl);
    let _: Option<RoleId> = Grantee::role(any::<Grantee>());
    let _: usize = Acl::identity(any::<&Acl>());
    traits!(ObjectKind: Debug + Copy + Ord + Hash + Serialize + DeserializeOwned);
    let _ = [ObjectKind::Database, ObjectKind::Schema, ObjectKind::Table, ObjectKind::PartitionedTable, ObjectKind::View, ObjectKind::MaterializedView, ObjectKind::ForeignTable, ObjectKind::Column, ObjectKind::Sequence, ObjectKind::Function, ObjectKind::Procedure, ObjectKind::Aggregate, ObjectKind::Type, ObjectKind::Domain, ObjectKind::Language, ObjectKind::ForeignDataWrapper, ObjectKind::ForeignServer, ObjectKind::Tablespace, ObjectKind::Parameter, ObjectKind::LargeObject, ObjectKind::Source, ObjectKind::Sink, ObjectKind::Connection, ObjectKind::Secret, ObjectKind::Cluster, ObjectKind::NetworkPolicy, ObjectKind::System, ObjectKind::Other];
    let _: &'static str = ObjectKind::slug(any::<ObjectKind>());
    let _: String = ObjectKind::noun(any::<ObjectKind>());
    let _: ObjectKind = ObjectKind::family(any::<ObjectKind>());
    let _: bool = ObjectKind::finds(any::<ObjectKind>(), any::<ObjectKind>());
    let _: bool = ObjectKind::lives_in_schema(any::<ObjectKind>());
    let _: bool = ObjectKind::is_shared(any::<ObjectKind>());
    let _: [ObjectKind; 25] = ObjectKind::WITH_GRANTS;
    traits!(ObjectName: Debug + Clone + Ord + Hash + Serialize + DeserializeOwned);
    let _ = ObjectName { database: any::<Option<String>>(), kind: any::<ObjectKind>(), name: any::<String>() };
    let _: ObjectName = Catalog::name_of(any::<&Catalog>(), any::<Target>());
    let _: String = Catalog::sql_name(any::<&Catalog>(), any::<Target>());
    let _: String = Catalog::short_name(any::<&Catalog>(), any::<Target>());
    let _: String = Catalog::describe(any::<&Catalog>(), any::<Target>());
    let _: Option<u32> = grantree_core::catalog::packed_id(any::<&str>());
    let _: String = grantree_core::catalog::native_id(any::<u32>());
    traits!(ObjectId: Debug + Copy + Ord + Hash);
    traits!(Target: Debug + Copy + Ord + Hash);
    fields!(Target; object: ObjectId, column: Option<u16>);
    traits!(Object: Debug + Clone + PartialEq);
    fields!(Object; kind: ObjectKind, oid: u32, parent: Option<ObjectId>, name: Arc<str>, owner: RoleId, acl: Acl, system: bool, withheld: Privileges, follows: Option<ObjectId>, detail: Detail);
    traits!(Detail: Debug + Clone + PartialEq);
    let _ = [Detail::None, Detail::Database(any::<Arc<Database>>()), Detail::Relation(any::<Arc<Relation>>()), Detail::Routine(any::<Arc<Routine>>()), Detail::Spelled(any::<Arc<str>>()), Detail::Untrusted, Detail::Parameter(any::<ParameterScope>()), Detail::ForeignServer { wrapper: any::<ObjectId>() }];
    traits!(Database: Debug + Clone + Eq);
    fields!(Database; accepts_connections: bool, unread: Option<String>);
    traits!(Routine: Debug + Clone + Eq);
    fields!(Routine; arguments: String, security_definer: bool, search_path: Option<String>, binds_late: bool, server_only: bool);
    traits!(ParameterScope: Debug + Copy + Eq);
    let _ = [ParameterScope::Anyone, ParameterScope::Privileged, ParameterScope::NoOne];
    traits!(Relation: Debug + Clone + Default + PartialEq);
    fields!(Relation; columns: Vec<Column>, parent_table: Option<ObjectId>, view: Option<View>, row_security: RowSecurity, write_uses: Vec<WriteUse>);
    traits!(Column: Debug + Clone + Eq);
    fields!(Column; name: Arc<str>, acl: Acl);
    traits!(View: Debug + Clone + Default + Eq);
    fields!(View; uses: Uses, outputs: Vec<ViewOutput>, check_option: bool, security_invoker: bool, updatable: Option<Privileges>, intercepted: Privileges);
    traits!(ViewOutput: Debug + Clone + Default + Eq);
    fields!(ViewOutput; base_column: Option<u16>, uses: Uses);
    traits!(ViewWrite: Debug + Copy + Eq);
    let _ = [ViewWrite::PassedTo(any::<ObjectId>()), ViewWrite::Intercepted, ViewWrite::Refused, ViewWrite::Unknown];
    traits!(Uses: Debug + Clone + Default + Eq);
    fields!(Uses; reads: Vec<Read>, routines: Vec<ObjectId>, sequences: Vec<ObjectId>);
    traits!(Read: Debug + Clone + Eq);
    fields!(Read; relation: ObjectId, columns: Vec<u16>, locks_rows: bool);
    traits!(WriteUse: Debug + Clone + Eq);
    fields!(WriteUse; default_of: Option<u16>, uses: Uses);
    let _: ObjectId = ObjectId::at(any::<usize>());
    let _: usize = ObjectId::index(any::<ObjectId>());
    let _: Target = Target::column(any::<ObjectId>(), any::<usize>());
    let _: Vec<&Uses> = Relation::all_uses(any::<&Relation>()).collect();
    let _: Vec<&Uses> = View::all_uses(any::<&View>()).collect();
    let _: ViewWrite = View::write(any::<&View>(), any::<Privilege>());
    let _: Vec<ObjectId> = Uses::objects(any::<&Uses>()).collect();
    let _: Option<&Relation> = Object::relation(any::<&Object>());
    let _: Option<&mut Relation> = Object::relation_mut(any::<&mut Object>());
    let _: bool = Object::shares_relation_with(any::<&Object>(), any::<&Object>());
    let _: Option<&RowSecurity> = Object::row_security(any::<&Object>());
    let _: Vec<&AclEntry> = Object::entries(any::<&Object>()).collect();
    let _: &[Column] = Object::columns(any::<&Object>());
    let _: Vec<usize> = Object::granted_columns(any::<&Object>()).collect();
    traits!(RowSecurity: Debug + Clone + Default + Eq);
    fields!(RowSecurity; enabled: bool, forced: bool, policies: Vec<Policy>);
    traits!(Policy: Debug + Clone + Eq);
    fields!(Policy; name: String, commands: Privileges, permissive: bool, roles: Vec<Grantee>, using: Option<PolicyExpression>, with_check: Option<PolicyExpression>);
    traits!(PolicyExpression: Debug + Clone + Eq);
    fields!(PolicyExpression; text: Option<String>, uses: Uses);
    let _: String = Policy::command(any::<&Policy>());
    let _: Option<&str> = Policy::using_text(any::<&Policy>());
    let _: Option<&str> = Policy::check_text(any::<&Policy>());
    let _: Vec<&PolicyExpression> = Policy::expressions(any::<&Policy>()).collect();
    let _: bool = Policy::is_unreadable(any::<&Policy>());
    let _: Privileges = Policy::EVERY_COMMAND;
    traits!(Privilege: Copy + Ord + Hash + Display);
    traits!(Privileges: Copy + Default + Ord + Hash + Serialize + DeserializeOwned + Display);
    let _: Option<Privilege> = Privilege::from_materialize_letter(any::<u8>());
    let _: Option<Privilege> = Privilege::from_letter(any::<u8>());
    let _: Option<Privilege> = Privilege::from_name(any::<&str>());
    let _: bool = Privilege::is_named(any::<Privilege>());
    let _: Cow<'static, str> = Privilege::name(any::<Privilege>());
    let _: Privilege = Privilege::CONNECT;
    let _: Privilege = Privilege::USAGE;
    let _: Privilege = Privilege::SELECT;
    let _: Privilege = Privilege::INSERT;
    let _: Privilege = Privilege::UPDATE;
    let _: Privilege = Privilege::DELETE;
    let _: Privilege = Privilege::TRUNCATE;
    let _: Privilege = Privilege::REFERENCES;
    let _: Privilege = Privilege::TRIGGER;
    let _: Privilege = Privilege::MAINTAIN;
    let _: Privilege = Privilege::EXECUTE;
    let _: Privilege = Privilege::CREATE;
    let _: Privilege = Privilege::TEMPORARY;
    let _: Privilege = Privilege::SET;
    let _: Privilege = Privilege::ALTER_SYSTEM;
    let _: Privilege = Privilege::CREATEROLE;
    let _: Privilege = Privilege::CREATEDB;
    let _: Privilege = Privilege::CREATECLUSTER;
    let _: Privilege = Privilege::CREATENETWORKPOLICY;
    let _: Privileges = Privileges::of(any::<&[Privilege]>());
    let _: bool = Privileges::contains(any::<Privileges>(), any::<Privilege>());
    let _: bool = Privileges::covers(any::<Privileges>(), any::<Privileges>());
    let _: bool = Privileges::is_empty(any::<Privileges>());
    let _: usize = Privileges::len(any::<Privileges>());
    let _: Vec<Privilege> = Privileges::iter(any::<Privileges>()).collect();
    let _: Privileges = Privileges::NONE;
    traits!(RoleId: Debug + Copy + Ord + Hash);
    traits!(Role: Debug + Clone + Eq);
    fields!(Role; oid: u32, name: String, attributes: Attributes, superuser_unknown: bool, outside_account: bool, entra: bool, connection_limit: Option<u32>, password_valid_until: Option<String>, password: Option<Password>, settings: Vec<Setting>, comment: Option<String>, system: bool, bootstrap: bool, dropped: bool);
    traits!(Attributes: Debug + Copy + Default + Ord + Serialize);
    fields!(Attributes; login: bool, superuser: bool, inherit: bool, create_role: bool, create_database: bool, replication: bool, bypass_row_security: bool);
    traits!(Attribute: Debug + Copy + Ord + Serialize + DeserializeOwned);
    let _ = [Attribute::Login, Attribute::Superuser, Attribute::Inherit, Attribute::CreateRole, Attribute::CreateDatabase, Attribute::Replication, Attribute::BypassRowSecurity];
    traits!(Password: Debug + Copy + Ord + Serialize + DeserializeOwned);
    let _ = [Password::None, Password::Md5, Password::Scram];
    traits!(Setting: Debug + Clone + Eq);
    fields!(Setting; database: Option<String>, name: String, value: String);
    traits!(Membership: Debug + Copy + Eq);
    fields!(Membership; role: RoleId, member: RoleId, grantor: Option<RoleId>, admin: bool, inherit: bool, set: bool);
    traits!(Label: Debug + Copy + Ord + Hash + Serialize + DeserializeOwned);
    let _ = [Label::User, Label::Group, Label::Role, Label::System];
    let _: RoleId = RoleId::at(any::<usize>());
    let _: usize = RoleId::index(any::<RoleId>());
    let _: &'static str = Attribute::keyword(any::<Attribute>());
    let _: [Attribute; 7] = Attribute::ALL;
    let _: bool = Attributes::has(any::<Attributes>(), any::<Attribute>());
    let _: &mut bool = Attributes::flag(any::<&mut Attributes>(), any::<Attribute>());
    let _: bool = Setting::is_for_the_same(any::<&Setting>(), any::<&Setting>());
    let _: bool = Setting::may_be_secret(any::<&Setting>());
    let _: bool = Setting::is_fit_to_share(any::<&Setting>());
    let _: &str = Setting::LEFT_OUT;
    let _: GrantKey = Membership::key(any::<&Membership>());
    let _: Membership = Membership::with(any::<Membership>(), any::<Membership>());
    let _: bool = Membership::gives_access(any::<&Membership>());
    let _: &'static str = Label::as_str(any::<Label>());
    let _: Role = Role::named(any::<String>());
    let _: Attributes = Role::stored_attributes(any::<&Role>());
    let _: &str = Role::description(any::<&Role>());
    let _: Option<Label> = Role::pinned_label(any::<&Role>());
    traits!(Engine: Debug + Copy + Eq);
    let _ = [Engine::PostgreSql, Engine::Materialize];
    traits!(Server: Debug + Clone + Eq);
    fields!(Server; engine: Engine, major: u16, minor: u16, identifier: Option<String>, signed_in_as: String, home_database: String, standby: bool, keywords: BTreeSet<String>, creator_inherits: bool, creator_may_set: bool, sees_passwords: bool, lock_capacity: usize, checks_privileges: bool, default_cluster: Option<String>);
    let _: &'static str = Engine::name(any::<Engine>());
    let _: Option<String> = Server::caution(any::<&Server>());
    traits!(SharedList<u8>: Debug);
    let _: bool = SharedList::is_shared_with(any::<&SharedList<u8>>(), any::<&SharedList<u8>>());
    traits!(Timer: Debug + Clone + Eq);
    fields!(Timer; role: RoleId, member: RoleId, grantor: Option<RoleId>, until: Timestamp, reason: String, set_by: String, record: Option<i64>);
    traits!(Team: Debug + Clone + Eq);
    fields!(Team; database: ObjectId, owner: RoleId, problem: Option<String>);
    let _: &str = Team::SCHEMA;
    let _: u32 = Team::VERSION;
    let _: GrantKey = Timer::key(any::<&Timer>());
    let _: Option<&Timer> = Catalog::timer(any::<&Catalog>(), any::<GrantKey>());
    let _: Option<&Membership> = Catalog::membership(any::<&Catalog>(), any::<GrantKey>());
    let _: Vec<&Timer> = Catalog::running_timers(any::<&Catalog>());
    let _: Option<&Timer> = Catalog::end_of(any::<&Catalog>(), any::<&[Membership]>(), any::<RoleId>());
    let _: Option<ObjectId> = Catalog::team_database(any::<&Catalog>());
    traits!(Unlisted: Debug + Clone + Eq);
    fields!(Unlisted; role: RoleId, database: ObjectId, noun: String, count: usize, tie: Tie);
    traits!(Tie: Debug + Copy + Ord);
    let _ = [Tie::Owned, Tie::OwnedAsSuperuser, Tie::Named];
    traits!(RoleKey: Debug + Copy + Ord + Hash);
    traits!(Topic: Debug + Copy + Ord + Hash + Serialize + DeserializeOwned);
    let _ = [Topic::Role, Topic::Membership, Topic::Grant, Topic::Owner, Topic::Policy, Topic::Default, Topic::Object, Topic::Server];
    traits!(Shift: Debug + Copy + Eq + Hash + Serialize);
    let _ = [Shift::Added, Shift::Removed, Shift::Altered];
    traits!(Change: Debug + Clone);
    fields!(Change; topic: Topic, shift: Shift, text: String, details: Vec<String>, database: Option<String>, affected: Vec<Affected>);
    traits!(Affected: Debug + Copy + Eq);
    fields!(Affected; role: RoleKey, gained: usize, lost: usize);
    traits!(Difference: Debug + Copy);
    fields!(Difference; gained: bool, privileges: Privileges, change: usize, restated: bool);
    traits!(Comparison: Debug);
    fields!(Comparison; changes: Vec<Change>, not_compared: Vec<String>, roles: Vec<Affected>);
    let _: &'static str = Topic::as_str(any::<Topic>());
    let _: Comparison = Comparison::new(any::<Arc<Evaluator>>(), any::<Arc<Evaluator>>(), any::<bool>());
    let _: &str = Comparison::role_name(any::<&Comparison>(), any::<RoleKey>());
    let _: Option<RoleKey> = Comparison::role_named(any::<&Comparison>(), any::<&str>());
    let _: Label = Comparison::label(any::<&Comparison>(), any::<RoleKey>());
    let _: Vec<ObjectName> = Comparison::objects(any::<&Comparison>(), any::<&Change>()).collect();
    let _: Vec<Difference> = Comparison::differences(any::<&Comparison>(), any::<RoleKey>());
    let _: ObjectName = Comparison::name_of(any::<&Comparison>(), any::<&Difference>());
    traits!(RuleKey: Debug + Copy + Ord + Hash);
    fields!(RuleKey; within: ObjectId, creator: RoleId, kind: ObjectKind);
    let _: Vec<RuleKey> = grantree_core::defaults::rule_keys(any::<&Catalog>()).collect();
    let _: BTreeSet<RoleId> = grantree_core::defaults::creators(any::<&Evaluator>(), any::<&Catalog>(), any::<ObjectId>());
    let _: Acl = RuleKey::built_in(any::<RuleKey>(), any::<&Catalog>(), any::<&Rules>());
    let _: Acl = RuleKey::acl(any::<RuleKey>(), any::<&Catalog>(), any::<&Rules>());
    let _: Vec<RuleKey> = RuleKey::also_applying(any::<RuleKey>(), any::<&Evaluator>());
    traits!(Dependents: Debug + Clone + Default);
    fields!(Dependents; members: BTreeSet<RoleId>, member_of: BTreeSet<RoleId>, memberships_granted: usize, owned: Vec<ObjectId>, granted: Vec<ObjectId>, passed_on: Vec<ObjectId>, defaults: Vec<RuleKey>, policies: Vec<ObjectId>, unlisted: Vec<Unlisted>);
    let _: Dependents = Dependents::of(any::<&Catalog>(), any::<RoleId>());
    let _: bool = Dependents::owns_something(any::<&Dependents>());
    let _: Vec<String> = Dependents::lines(any::<&Dependents>(), any::<&Catalog>());
    traits!(Risk: Debug + Copy + Ord + Hash + Serialize + DeserializeOwned);
    let _ = [Risk::High, Risk::Medium, Risk::Low];
    traits!(Rule: Debug + Eq + Serialize);
    fields!(Rule; id: &'static str, title: &'static str, severity: Risk, why: &'static str, advice: &'static str);
    traits!(Finding: Debug + Clone + Eq);
    fields!(Finding; rule: &'static Rule, severity: Risk, role: Option<String>, object: Option<ObjectName>, message: Sentence, evidence: Vec<Sentence>, cause: Option<Sentence>, road: Option<Road>, fix: Option<Fix>);
    traits!(Findings: Debug + Clone + Eq);
    fields!(Findings; all: Vec<Finding>, best_cut: Option<BestCut>, unchecked: Vec<Unchecked>);
    let _: Vec<&'static Rule> = grantree_core::findings::rules().collect();
    let _: Findings = grantree_core::findings::check(any::<&Evaluator>(), any::<Timestamp>());
    let _: &'static str = Risk::as_str(any::<Risk>());
    let _: [Risk; 3] = Risk::ALL;
    let _: String = Finding::key(any::<&Finding>());
    traits!(Fix: Debug + Clone + Eq);
    fields!(Fix; label: String, edits: Vec<Edit>, cautions: Vec<Sentence>);
    let _: Fix = Fix::joined(any::<String>(), any::<Vec<&Fix>>());
    traits!(Road: Debug + Clone + Eq + Serialize);
    fields!(Road; steps: Vec<RoadStep>, power: Power, end: &'static str);
    traits!(RoadStep: Debug + Clone + Eq + Serialize);
    fields!(RoadStep; from: String, how: Move, to: String, text: Sentence);
    traits!(Move: Debug + Clone + Eq + Serialize);
    let _ = [Move::SetRole, Move::Inherit, Move::Admin, Move::CreateRole, Move::Definer { routine: any::<ObjectName>(), place: any::<ObjectName>() }];
    traits!(BestCut: Debug + Clone + Eq);
    fields!(BestCut; change: Sentence, frees: usize, of: usize, fix: Option<Fix>);
    traits!(Unchecked: Debug + Clone + Eq + Serialize);
    fields!(Unchecked; what: String, why: String);
    let _: GraphView = grantree_core::graph::draw(any::<&Evaluator>(), any::<&Selection>(), any::<Limits>());
    traits!(Selection: Debug + Clone + Default);
    let _ = Selection { extent: any::<Extent>(), system: any::<bool>(), collapsed: any::<Vec<RoleId>>(), opened: any::<Vec<RoleId>>(), reveal: any::<Option<RoleId>>() };
    traits!(Extent: Debug + Copy + Default + Eq);
    let _ = [Extent::Everything, Extent::Neighbours(any::<RoleId>()), Extent::Lineage(any::<RoleId>())];
    traits!(Limits: Debug + Copy);
    let _ = Limits { roles: any::<usize>(), users_per_role: any::<usize>() };
    let _: Limits = Limits::WINDOW;
    let _: Limits = Limits::FILE;
    let _: String = grantree_core::graph::to_svg(any::<&GraphView>(), any::<Option<&str>>());
    traits!(GraphView: Debug + Clone + Eq + Serialize);
    fields!(GraphView; width: i32, height: i32, nodes: Vec<GraphNode>, edges: Vec<GraphEdge>, omitted: usize, reopened: Vec<String>);
    traits!(GraphNode: Debug + Clone + Eq + Serialize);
    fields!(GraphNode; name: String, caption: String, label: Label, description: String, superuser: bool, x: i32, y: i32, width: i32, height: i32, users: usize, folded_users: usize, users_in_effect: usize, collapsible: bool, collapsed: bool, hidden_members: usize, hidden_parents: usize);
    traits!(GraphEdge: Debug + Clone + Eq + Serialize);
    fields!(GraphEdge; member: usize, role: usize, kind: GraphEdgeKind, admin: bool, path: String);
    traits!(GraphEdgeKind: Debug + Copy + Ord + Serialize);
    let _ = [GraphEdgeKind::Inherits, GraphEdgeKind::SetOnly, GraphEdgeKind::NoAccess];
    traits!(grantree_core::impact::Change: Debug + Copy + Eq + Hash);
    fields!(grantree_core::impact::Change; target: Target, gained: Privileges, lost: Privileges);
    let _: Impact<'_> = Impact::new(any::<&Evaluator>(), any::<&Evaluator>());
    let _: Vec<RoleId> = Impact::roles(any::<&Impact<'_>>());
    let _: Vec<grantree_core::impact::Change> = Impact::of(any::<&Impact<'_>>(), any::<RoleId>());
    let _: &[ObjectId] = Impact::lot(any::<&Impact<'_>>(), any::<usize>());
    let _: Vec<grantree_core::impact::Change> = Impact::notable(any::<&Impact<'_>>(), any::<RoleId>());
    let _: Vec<(usize, grantree_core::impact::Change)> = Impact::notable_by_lot(any::<&Impact<'_>>(), any::<RoleId>());
    traits!(Person: Debug + Clone + Default + Eq + Serialize);
    fields!(Person; display_name: Option<String>, email: Option<String>, note: String);
    let _: Option<&'static str> = grantree_core::people::outside_sign_in(any::<&Evaluator>(), any::<RoleId>());
    let _: Person = Person::of(any::<&str>());
    traits!(Entrance: Debug + Clone + Default + Eq);
    fields!(Entrance; direct: bool, superuser: bool, inherited_from: Option<RoleId>, public: bool);
    traits!(Admission: Debug + Copy + Ord + Serialize);
    let _ = [Admission::OwnAccess, Admission::ReadOnly, Admission::Everything];
    let _: bool = Entrance::is_own(any::<&Entrance>());
    let _: Option<RoleId> = Evaluator::signed_in(any::<&Evaluator>());
    let _: bool = Evaluator::is_admin(any::<&Evaluator>(), any::<RoleId>());
    let _: Option<RoleId> = Evaluator::viewer_role(any::<&Evaluator>());
    let _: bool = Evaluator::is_viewer(any::<&Evaluator>(), any::<RoleId>());
    let _: Admission = Evaluator::admission(any::<&Evaluator>());
    let _: bool = Evaluator::manages_members(any::<&Evaluator>(), any::<RoleId>());
    let _: Vec<RoleId> = Evaluator::administered(any::<&Evaluator>(), any::<RoleId>());
    let _: Vec<RoleId> = Evaluator::within_reach_of(any::<&Evaluator>(), any::<RoleId>());
    let _: Option<Entrance> = Evaluator::entrance(any::<&Evaluator>(), any::<RoleId>(), any::<ObjectId>());
    let _: () = grantree_core::people::recognise_team_schema(any::<&mut Catalog>());
    traits!(Tenant: Debug + Clone);
    fields!(Tenant; place: ObjectId, schemas: Vec<ObjectId>);
    traits!(Drift: Debug + Clone + Default + Eq);
    fields!(Drift; missing: Vec<(Target, Privileges)>, missing_defaults: usize, extra: Vec<(Target, Privileges)>);
    let _: Tenant = Tenant::new(any::<&Evaluator>(), any::<ObjectId>());
    let _: Drift = Tenant::drift(any::<&Tenant>(), any::<&Evaluator>(), any::<RoleId>(), any::<Level>(), any::<bool>());
    let _: HashSet<RoleId> = Tenant::reached_by(any::<&Tenant>(), any::<&Evaluator>());
    traits!(Plan: Debug);
    fields!(Plan; before: Arc<Evaluator>, predicted: Arc<Evaluator>, transactions: Vec<Transaction>, problems: Vec<(usize, Problem)>, shortfalls: Vec<grantree_core::plan::Change>, asked: Asked, idle: Vec<usize>, loans: Vec<String>, for_good: Vec<String>, heirs: BTreeMap<String, String>);
    traits!(Transaction: Debug + Clone);
    fields!(Transaction; database: String, statements: Vec<Sql>, footprint: Footprint, before: Facts, after: Facts, timing: Vec<grantree_core::plan::Change>, local_timers: Vec<(GrantKey, Option<Timer>)>);
    traits!(Asked: Debug + Clone + Default);
    fields!(Asked; grants: Vec<AskedPrivileges>, revokes: Vec<AskedPrivileges>, unassigned: Vec<(usize, RoleId, RoleId)>, passwords: Vec<RoleId>, sessions: Vec<RoleId>, single_sessions: Vec<AskedSession>);
    traits!(AskedSession: Debug + Copy + Eq);
    fields!(AskedSession; role: RoleId, pid: u32, started: Option<Timestamp>);
    traits!(AskedPrivileges: Debug + Copy + Eq);
    fields!(AskedPrivileges; edit: usize, grantee: Grantee, target: Target, privileges: Privileges);
    let _: Result<(), String> = grantree_core::plan::may_create_roles(any::<&Evaluator>());
    let _: Vec<grantree_core::plan::Change> = Transaction::changes(any::<&Transaction>(), any::<&Facts>());
    let _: Result<Plan, Problem> = Plan::new(any::<&Arc<Evaluator>>(), any::<&[Edit]>());
    let _: String = Plan::script(any::<&Plan>());
    let _: Passage = Plan::passage(any::<&Plan>());
    let _: Result<Plan, Problem> = Plan::undo(any::<&Plan>());
    let _: bool = Plan::touches_timers(any::<&Plan>());
    let _: Vec<RoleId> = Plan::dropped(any::<&Plan>()).collect();
    traits!(Safeguards<'_>: Debug + Copy + Default);
    let _ = Safeguards { read_only: any::<bool>(), confirmation: any::<Option<&str>>() };
    traits!(Refusal: Debug + Clone + Eq + Error);
    let _ = [Refusal::ReadOnly, Refusal::Standby, Refusal::Empty, Refusal::Problem(any::<Problem>()), Refusal::Unconfirmed(any::<String>())];
    traits!(Approved<'_>: Debug + Copy);
    let _: &Plan = Approved::plan(any::<Approved<'_>>());
    let _: Result<(), Refusal> = Safeguards::allow_writes(any::<Safeguards<'_>>(), any::<bool>());
    let _: Result<Approved<'_>, Refusal> = Plan::approve(any::<&Plan>(), any::<Safeguards<'_>>(), any::<Option<&str>>());
    traits!(Edit: Debug + Clone + Eq + Serialize + DeserializeOwned);
    let _ = [Edit::CreateRole { name: any::<String>(), description: any::<String>(), login: any::<bool>() }, Edit::CloneRole { source: any::<String>(), name: any::<String>() }, Edit::RenameRole { role: any::<String>(), name: any::<String>() }, Edit::DescribeRole { role: any::<String>(), description: any::<String>() }, Edit::SetAttribute { role: any::<String>(), attribute: any::<Attribute>(), on: any::<bool>() }, Edit::SetConnectionLimit { role: any::<String>(), limit: any::<Option<u32>>() }, Edit::SetPasswordExpiry { role: any::<String>(), until: any::<String>() }, Edit::SetSetting { role: any::<String>(), database: any::<Option<String>>(), name: any::<String>(), value: any::<Option<String>>() }, Edit::DropRole { role: any::<String>(), heir: any::<Option<String>>(), force: any::<bool>() }, Edit::EndSessions { role: any::<String>() }, Edit::EndSession { role: any::<String>(), pid: any::<u32>(), started: any::<Option<String>>() }, Edit::Assign { member: any::<String>(), role: any::<String>(), options: any::<MembershipOptions>(), cascade: any::<bool>() }, Edit::Unassign { member: any::<String>(), role: any::<String>(), cascade: any::<bool>() }, Edit::AssignUntil { member: any::<String>(), role: any::<String>(), until: any::<String>(), reason: any::<String>(), limit_standing: any::<bool>() }, Edit::EndTimed { member: any::<String>(), role: any::<String>(), grantor: any::<Option<String>>(), due: any::<Option<String>>() }, Edit::InstallTeamSchema { database: any::<String>() }, Edit::RemoveTeamSchema, Edit::Grant { role: any::<Option<String>>(), objects: any::<Vec<ObjectName>>(), privileges: any::<Vec<String>>(), grantable: any::<bool>() }, Edit::Revoke { role: any::<Option<String>>(), objects: any::<Vec<ObjectName>>(), privileges: any::<Vec<String>>(), option_only: any::<bool>(), cascade: any::<bool>() }, Edit::SetColumns { role: any::<Option<String>>(), table: any::<ObjectName>(), privilege: any::<String>(), columns: any::<Vec<String>>(), except: any::<bool>(), cascade: any::<bool>() }, Edit::SetOwner { object: any::<ObjectName>(), owner: any::<String>() }, Edit::SetDefault { creator: any::<String>(), within: any::<ObjectName>(), kind: any::<ObjectKind>(), role: any::<Option<String>>(), privileges: any::<Vec<String>>(), to: any::<GrantState>() }, Edit::Preset { role: any::<String>(), level: any::<Level>(), schemas: any::<Vec<ObjectName>>(), future: any::<bool>() }, Edit::SetRowSecurity { table: any::<ObjectName>(), enabled: any::<bool>(), forced: any::<bool>() }, Edit::PutPolicy { table: any::<ObjectName>(), replaces: any::<Option<String>>(), policy: any::<PolicyDefinition>() }, Edit::DropPolicy { table: any::<ObjectName>(), name: any::<String>() }, Edit::SetPassword { role: any::<String>(), verifier: any::<Option<Verifier>>() }, Edit::Follow(any::<Passage>())];
    traits!(MembershipOptions: Debug + Copy + Default + Eq + Serialize + DeserializeOwned);
    let _ = MembershipOptions { admin: any::<Option<bool>>(), inherit: any::<Option<bool>>(), set: any::<Option<bool>>() };
    traits!(GrantState: Debug + Copy + Ord + Serialize + DeserializeOwned);
    let _ = [GrantState::None, GrantState::Granted, GrantState::Grantable];
    traits!(Level: Debug + Copy + Eq + Serialize + DeserializeOwned);
    let _ = [Level::Read, Level::ReadWrite, Level::Full];
    traits!(PolicyDefinition: Debug + Clone + Eq + Serialize + DeserializeOwned);
    let _ = PolicyDefinition { name: any::<String>(), command: any::<String>(), permissive: any::<bool>(), roles: any::<Vec<Option<String>>>(), using: any::<Option<String>>(), with_check: any::<Option<String>>() };
    let _: Edit = Edit::assign(any::<String>(), any::<String>());
    let _: Edit = Edit::unassign(any::<String>(), any::<String>());
    let _: Edit = Edit::revoke(any::<Option<String>>(), any::<ObjectName>(), any::<String>());
    let _: Edit = Edit::grant(any::<Option<String>>(), any::<ObjectName>(), any::<String>());
    let _: Option<Edit> = Edit::with_cascade(any::<Edit>());
    traits!(Footprint: Debug + Clone + Default + Eq);
    fields!(Footprint; roles: BTreeSet<RoleId>, members_of: BTreeSet<RoleId>, objects: BTreeSet<ObjectId>, defaults: BTreeSet<RuleKey>, secured: BTreeSet<ObjectId>);
    traits!(Place: Debug + Clone + Ord + Serialize + DeserializeOwned);
    let _ = Place { oid: any::<u32>(), name: any::<ObjectName>() };
    traits!(Slot: Debug + Clone + Ord + Serialize + DeserializeOwned);
    let _ = [Slot::Role { role: any::<String>() }, Slot::Attribute { role: any::<String>(), attribute: any::<Attribute>() }, Slot::ConnectionLimit { role: any::<String>() }, Slot::PasswordExpiry { role: any::<String>() }, Slot::Comment { role: any::<String>() }, Slot::Setting { role: any::<String>(), database: any::<Option<String>>(), name: any::<String>() }, Slot::Membership { role: any::<String>(), member: any::<String>(), grantor: any::<Option<String>>() }, Slot::Timer { role: any::<String>(), member: any::<String>(), grantor: any::<Option<String>>() }, Slot::Owner { object: any::<Arc<Place>>() }, Slot::Grant { object: any::<Arc<Place>>(), grantee: any::<Option<String>>(), grantor: any::<String>() }, Slot::Default { within: any::<Arc<Place>>(), creator: any::<String>(), kind: any::<ObjectKind>(), grantee: any::<Option<String>>() }, Slot::RowSecurity { table: any::<Arc<Place>>() }, Slot::ForcedRowSecurity { table: any::<Arc<Place>>() }, Slot::Policy { table: any::<Arc<Place>>(), name: any::<String>() }];
    traits!(Value: Debug + Clone + Eq + Serialize + DeserializeOwned);
    let _ = [Value::Text(any::<String>()), Value::Flag(any::<bool>()), Value::Number(any::<u32>()), Value::Options { admin: any::<bool>(), inherit: any::<bool>(), set: any::<bool>() }, Value::Rights(any::<Rights>()), Value::Policy(any::<Box<PolicyDefinition>>()), Value::Term { until: any::<String>(), reason: any::<String>() }];
    traits!(grantree_core::plan::Change: Debug + Clone + Eq + Serialize + DeserializeOwned);
    let _ = grantree_core::plan::Change { slot: any::<Slot>(), from: any::<Option<Value>>(), to: any::<Option<Value>>() };
    let _: Vec<grantree_core::plan::Change> = grantree_core::plan::differences(any::<&Facts>(), any::<&Facts>());
    let _: bool = grantree_core::plan::alike(any::<Option<&Value>>(), any::<Option<&Value>>());
    let _: Facts = Footprint::facts(any::<&Footprint>(), any::<&Catalog>(), any::<&Catalog>());
    traits!(Rights: Debug + Copy + Default + Eq + Serialize + DeserializeOwned);
    let _ = Rights { privileges: any::<Privileges>(), grantable: any::<Privileges>() };
    traits!(Passage: Debug + Clone + Default + Eq + Serialize + DeserializeOwned);
    let _ = Passage { changes: any::<Vec<grantree_core::plan::Change>>(), heirs: any::<BTreeMap<String, String>>() };
    let _: Vec<String> = grantree_core::plan::worded_shortfalls(any::<&[grantree_core::plan::Change]>());
    let _: Passage = Passage::through(any::<Vec<grantree_core::plan::Change>>());
    let _: Passage = Passage::reversed(any::<Passage>());
    let _: BTreeSet<String> = Passage::roles(any::<&Passage>());
    let _: Vec<(&str, &str)> = Passage::renames(any::<&Passage>()).collect();
    let _: String = Slot::worded(any::<&Slot>(), any::<Option<&Value>>());
    let _: String = grantree_core::plan::Change::as_surprise(any::<&grantree_core::plan::Change>(), any::<&str>());
    traits!(Problem: Debug + Clone + Eq + Error);
    let _ = [Problem::EmptyName(any::<&'static str>()), Problem::DuplicateName(any::<&'static str>(), any::<String>()), Problem::NameNotFreeYet(any::<String>()), Problem::ReservedName(any::<String>()), Problem::ReservedPrefix(any::<&'static str>()), Problem::LongName { bytes: any::<usize>(), longest: any::<usize>() }, Problem::NulCharacter, Problem::UnknownRole(any::<String>()), Problem::SystemRole(any::<String>()), Problem::NoMembersAllowed(any::<String>()), Problem::Cycle(any::<Vec<String>>()), Problem::Object(any::<Box<LookupError>>()), Problem::NoPrivileges, Problem::InvalidPrivilege { privilege: any::<String>(), kind: any::<ObjectKind>(), valid: any::<Privileges>() }, Problem::PassedOn { role: any::<String>(), what: any::<String>(), to: any::<Vec<String>>() }, Problem::GivenForDatabase(any::<ObjectName>()), Problem::Standing { member: any::<String>(), role: any::<String>() }, Problem::HasMembers { role: any::<String>(), members: any::<usize>() }, Problem::NeedsHeir { role: any::<String>(), owns: any::<Vec<String>>() }, Problem::Expression { clause: any::<&'static str>(), why: any::<NotAnExpression>() }, Problem::Denied(any::<Box<Denial>>()), Problem::Impossible(any::<String>()), Problem::Conflict(any::<String>())];
    traits!(Denial: Debug + Clone + Eq + Error + Display);
    let _: Option<(String, Vec<Edit>)> = Problem::remedy(any::<&Problem>(), any::<&Edit>());
    let _: String = Edit::title(any::<&Edit>());
    let _: Privileges = grantree_core::plan::preset_privileges(any::<Level>(), any::<ObjectKind>(), any::<&Rules>());
    traits!(Rules: Debug + Clone);
    fields!(Rules; kinds: Vec<KindRule>, offers: Capabilities, blankets: Vec<Blanket>, database_gate: Option<Privilege>, database_owner_role: Option<&'static str>, all_roles: Option<&'static str>, membership_options: bool, longest_name: usize, reserved_names: &'static [&'static str], reserved_prefixes: &'static [&'static str], reserved_in_any_case: bool, default_kinds: Vec<ObjectKind>, defaults_replace: bool, grants_lock: bool, token_login_role: Option<&'static str>, viewer_role: &'static str, signal_role: Option<&'static str>, one_catalog: bool, machine_roles: &'static [(&'static str, Power)], create_role_grants_any: bool, superusers_views_pass: bool);
    traits!(Power: Debug + Copy + Ord);
    let _ = [Power::Superuser, Power::RunPrograms, Power::WriteFiles, Power::ReadFiles];
    traits!(KindRule: Debug + Copy);
    fields!(KindRule; kind: ObjectKind, privileges: Privileges, meaningful: Privileges);
    traits!(Blanket: Debug + Copy);
    fields!(Blanket; role: &'static str, family: ObjectKind, privileges: Privileges);
    let _: Rules = Rules::of(any::<&Server>());
    let _: Vec<ObjectKind> = Rules::default_kinds_in(any::<&Rules>(), any::<ObjectKind>());
    let _: Privileges = Rules::privileges(any::<&Rules>(), any::<ObjectKind>());
    let _: Privileges = Rules::meaningful(any::<&Rules>(), any::<ObjectKind>());
    let _: Privileges = Rules::pointless(any::<&Rules>(), any::<ObjectKind>());
    let _: Privileges = Rules::public_default(any::<&Rules>(), any::<ObjectKind>());
    traits!(Capabilities: Debug + Clone + Eq + Serialize);
    fields!(Capabilities; attributes: Vec<Attribute>, rename: bool, connection_limit: bool, password_expiry: bool, database_settings: bool, password_verifiers: bool, end_sessions: bool, set_role: bool, admin_option: bool, grant_option: bool, columns: bool, row_security: bool, transactions: bool, server_events: bool, team_schema: bool);
    traits!(Sentence: Debug + Clone + Default + Eq + Hash + Serialize + Display);
    fields!(Sentence; 0: Vec<Span>);
    traits!(Span: Debug + Clone + Eq + Hash + Serialize);
    let _ = [Span::Text { text: any::<String>() }, Span::Role { role: any::<String>() }, Span::Object { object: any::<ObjectName>() }];
    let _: String = Sentence::as_clause(any::<&Sentence>());
    traits!(Expression: Debug + Clone + Eq);
    traits!(NotAnExpression: Debug + Clone + Eq + Error);
    let _ = [NotAnExpression::Empty, NotAnExpression::Unbalanced, NotAnExpression::Unclosed, NotAnExpression::Forbidden(any::<&'static str>())];
    let _: Result<Expression, NotAnExpression> = Expression::new(any::<&str>());
    let _: Cow<'_, str> = grantree_core::sql::identifier(any::<&str>(), any::<&BTreeSet<String>>());
    let _: bool = grantree_core::sql::is_unprintable(any::<char>());
    let _: String = grantree_core::sql::literal(any::<&str>());
    let _: String = grantree_core::sql::script(any::<&str>(), any::<Vec<(&str, &[Sql])>>());
    let _: String = grantree_core::sql::one_by_one(any::<std::vec::IntoIter<&Sql>>());
    traits!(RowRule<'_>: Debug + Copy);
    let _ = [RowRule::Tenant { column: any::<&str>(), suffixes: any::<&[&str]>() }, RowRule::Own { column: any::<&str>() }, RowRule::Department { column: any::<&str>() }, RowRule::Hours { zone: any::<&str>(), from: any::<Time>(), to: any::<Time>() }];
    let _: String = grantree_core::sql::qualified(any::<&str>(), any::<&str>());
    let _: String = RowRule::expression(any::<RowRule<'_>>(), any::<&Server>());
    traits!(Sql: Debug + Clone);
    traits!(Verifier: Clone);
    let _: &str = Sql::shown(any::<&Sql>());
    let _: &str = Sql::expose(any::<&Sql>());
    let _: bool = Sql::has_secret(any::<&Sql>());
    let _: Verifier = Verifier::new(any::<String>());
    traits!(Export: Debug + Clone);
    fields!(Export; provider: &'static Provider, text: String, resources: usize, removed: usize, omitted: Vec<Omitted>);
    let _: Export = grantree_core::terraform::export(any::<&Catalog>(), any::<&Catalog>(), any::<Option<Grantee>>());
    let _: Export = grantree_core::terraform::change(any::<&Catalog>(), any::<&Plan>());
    traits!(Omitted: Debug + Clone + Eq);
    fields!(Omitted; reason: &'static str, items: Vec<String>);
    traits!(Provider: Debug);
    fields!(Provider; source: &'static str, version: &'static str);
    let _: &'static Provider = Provider::of(any::<Engine>());
    let _: String = grantree_core::words::counted(any::<usize>(), any::<&str>(), any::<&str>());
    let _: String = grantree_core::words::count_of(any::<usize>(), any::<&str>());
    let _: String = grantree_core::words::plural(any::<&str>());
    let _: String = grantree_core::words::moment(any::<Timestamp>());
    let _: String = grantree_core::words::some_of(any::<Vec<String>>());
}
