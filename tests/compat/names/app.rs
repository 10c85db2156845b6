//! Every public name of `grantree_app` 0.1.0 with its type, listed from that release's sources. Do not edit.

use grantree_app::api::{
    AcceptFindings, Accepted, Access, AccountStanding, AdminScope, AffectedRole, AffectedRoles, Ancestor, Answer,
    Applied, ApplyReview, Aspect, AuditDetail, AuditFilter, AuditRef, AuditRow, Badge, BestCut, Cell, ChangePassword,
    ChangeRow, Changes, Check, CloudStatus, ColumnGrants, ColumnPrivilege, ColumnShare, CommandEffect, CompareRoles,
    ComparisonRow, ConnectionList, ConnectionRef, Counts, Crosser, DatabaseAccess, DatabaseInfo, DefaultRow,
    Dependents, DifferenceRow, Direction, Drafted, EditRef, EndSession, ExpiryRoutes, Explanation, ExportAudit,
    ExportGraph, ExportReport, ExportSnapshot, ExportTable, Find, FindRegions, FindingDetail, FindingFilter,
    FindingRef, FindingRow, FindingsSummary, Fix, Found, FoundRegions, FoundRole, Future, FutureCreator, FutureGrant,
    FutureQuestion, GraphRequest, GroupBadge, GroupRow, Held, History, HistoryEntry, HolderRow, InstallUpdate,
    KindInfo, Lapse, Launch, ListActivity, ListAffected, ListAudit, ListChanges, ListColumnGrants, ListDefaults,
    ListDifferences, ListFindings, ListGroups, ListHolders, ListImpact, ListMatrix, ListObjects, ListPeople,
    ListPrivileges, ListRelatives, ListRoleImpact, ListRoles, ListSecuredTables, ListServerEvents, ListTenants,
    ListTimed, ListTree, ListUsers, MapColumn, MapLink, MapNode, MapRequest, Mark, Matrix, MatrixRow, MatrixScope,
    MembershipGrant, NotExpressed, ObjectDetail, ObjectImpact, ObjectRef, OpenSession, Origin, Outcome, Overview, Page,
    ParseConnection, ParsedConnection, PastQueries, PastQueryRow, Path, Pending, PendingEdit, PeopleMap, PersonRow,
    PolicyEffect, PolicyFilter, PolicyInfo, PolicyQuestion, Presence, Preview, PreviewEdits, PreviewPrivileges,
    PrivilegeList, PrivilegeRow, Question, Range, RecentRef, RecentSnapshot, Recipe, RegionRow, Relative, Release,
    Remark, Remedy, Rename, Review, Right, Rights, RoleDetail, RoleImpact, RoleRef, RoleRow, RoleSort, RoleWas, RowKey,
    RowSecurityInfo, RuleTally, SaveConnection, SaveScript, SaveTerraform, SavedConnection, SecuredTable,
    SecuredTables, ServerEvent, SessionEvent, SessionInfo, SessionRow, SetCells, SetRetention, SetUpdateChecks,
    SettingRow, Severity, Share, Sides, Sighting, SnapshotInfo, SnapshotRef, StageEdits, StagePassword, Standing,
    StepReport, StepStatus, Subject, Table, Tally, TeamInfo, Template, TenantCell, TenantRow, TenantSet, Terraform,
    TerraformOf, TestConnection, TestResult, TimedRow, TransactionSql, Tree, TreeRow, UpdateSettings, UserDetail,
    UserRow,
};
use grantree_app::connections::{
    Colour, ConnectionForm, ConnectionSecurity, Connections, Endpoint, PasswordInput, PasswordMode, ServerFields,
    Source, SslMode,
};
use grantree_app::findings::{Checked, Entry};
use grantree_app::{
    AccessFilter, AccessRow, App, AppError, Compared, DiffRow, Due, ErrorCode, ImpactRow, Session, Trail, Whom,
};
use grantree_core::access::{Basis, Evaluator};
use grantree_core::catalog::{Attributes, Label, ObjectKind, ObjectName, Password, Privilege};
use grantree_core::compare::{Shift, Topic};
use grantree_core::findings::{Finding, Risk, Road, Rule, Unchecked};
use grantree_core::graph::GraphView;
use grantree_core::people::{Admission, Person};
use grantree_core::plan::{Edit, GrantState, Level};
use grantree_core::rules::Capabilities;
use grantree_core::sentence::Sentence;
use grantree_core::terraform::Export;
use grantree_remote::connect::{Connector, Environment};
use grantree_store::Store;
use secrecy::SecretString;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use super::*;

fn paths() {
    {
        use grantree_app::{
            About, AccessFilter, AccessRow, App, AppError, Compared, DiffRow, Due, ErrorCode, ImpactRow, Session,
            Trail, Whom,
        };
    }
    {
        use grantree_app::api::{
            AcceptFindings, Accepted, Access, AccountStanding, AdminScope, Admission, AffectedRole, AffectedRoles,
            Ancestor, Answer, AppError, Applied, ApplyReview, Aspect, Attribute, AuditDetail, AuditFilter, AuditRef,
            AuditRow, Badge, Basis, BestCut, Cell, ChangePassword, ChangeRow, Changes, Check, CloudStatus,
            ColumnGrants, ColumnPrivilege, ColumnShare, CommandEffect, CompareRoles, ComparisonRow, ConnectionList,
            ConnectionRef, Counts, Crosser, DatabaseAccess, DatabaseInfo, DefaultRow, Dependents, DifferenceRow,
            Direction, Drafted, Edit, EditRef, EndSession, ExpiryRoutes, Explanation, ExportAudit, ExportGraph,
            ExportReport, ExportSnapshot, ExportTable, Find, FindRegions, FindingDetail, FindingFilter, FindingRef,
            FindingRow, FindingsSummary, Fix, Found, FoundRegions, FoundRole, Future, FutureCreator, FutureGrant,
            FutureQuestion, GrantState, GraphRequest, GraphView, GroupBadge, GroupRow, Held, History, HistoryEntry,
            HolderRow, InstallUpdate, KindInfo, Label, Lapse, Launch, Level, ListActivity, ListAffected, ListAudit,
            ListChanges, ListColumnGrants, ListDefaults, ListDifferences, ListFindings, ListGroups, ListHolders,
            ListImpact, ListMatrix, ListObjects, ListPeople, ListPrivileges, ListRelatives, ListRoleImpact, ListRoles,
            ListSecuredTables, ListServerEvents, ListTenants, ListTimed, ListTree, ListUsers, MapColumn, MapLink,
            MapNode, MapRequest, Mark, Matrix, MatrixRow, MatrixScope, MembershipGrant, MembershipOptions, Move,
            NotExpressed, ObjectDetail, ObjectImpact, ObjectKind, ObjectName, ObjectRef, OpenSession, Origin, Outcome,
            Overview, Page, ParseConnection, ParsedConnection, PastQueries, PastQueryRow, Path, Pending, PendingEdit,
            PeopleMap, Person, PersonRow, PolicyDefinition, PolicyEffect, PolicyFilter, PolicyInfo, PolicyQuestion,
            Presence, Preview, PreviewEdits, PreviewPrivileges, PrivilegeList, PrivilegeRow, Question, Range,
            RecentRef, RecentSnapshot, Recipe, RegionRow, Relative, Release, Remark, Remedy, Rename, Review, Right,
            Rights, Risk, Road, RoadStep, RoleDetail, RoleImpact, RoleRef, RoleRow, RoleSort, RoleWas, RowKey,
            RowSecurityInfo, Rule, RuleTally, SaveConnection, SaveScript, SaveTerraform, SavedConnection, SecuredTable,
            SecuredTables, Sentence, ServerEvent, SessionEvent, SessionInfo, SessionRow, SetCells, SetRetention,
            SetUpdateChecks, SettingRow, Severity, Share, Shift, Sides, Sighting, SnapshotInfo, SnapshotRef, Span,
            StageEdits, StagePassword, Standing, StepReport, StepStatus, Subject, Table, Tally, TeamInfo, Template,
            TenantCell, TenantRow, TenantSet, Terraform, TerraformOf, TestConnection, TestResult, TimedRow, Topic,
            TransactionSql, Tree, TreeRow, Unchecked, UpdateSettings, UserDetail, UserRow,
        };
    }
    {
        use grantree_app::connections::{
            Colour, ConnectionForm, ConnectionList, ConnectionRef, ConnectionSecurity, Connections, Endpoint,
            ParseConnection, ParsedConnection, PasswordInput, PasswordMode, SaveConnection, SavedConnection,
            ServerFields, Source, SslMode, TestConnection, TestResult,
        };
    }
    {
        use grantree_app::files::{inert, write};
    }
    {
        use grantree_app::findings::{Checked, Entry, Finding, heading, rules};
    }
    {
        use grantree_app::graph::{GraphRequest, GraphView};
    }
}

#[rustfmt::skip]
async fn types() {
    let _: Result<Vec<SessionRow>, AppError> = Session::sessions(any::<&Session>()).await;
    let _: Result<Presence, AppError> = App::presence(any::<&App>()).await;
    let _: Result<Page<SessionRow>, AppError> = App::list_sessions(any::<&App>(), any::<ListActivity>()).await;
    let _: Result<PastQueries, AppError> = App::list_past_queries(any::<&App>(), any::<ListActivity>()).await;
    let _: Result<Applied, AppError> = App::end_session(any::<&App>(), any::<EndSession>()).await;
    traits!(Whom: Debug + Clone + Eq);
    let _ = [Whom::Role(any::<String>()), Whom::Others];
    let _: Admission = Session::admission(any::<&Session>());
    traits!(ListActivity: Debug + Clone + DeserializeOwned);
    let _ = ListActivity { user: any::<Option<String>>(), search: any::<String>(), range: any::<Range>() };
    traits!(SessionRow: Debug + Clone + Eq + Serialize);
    fields!(SessionRow; pid: u32, user: String, database: Option<String>, application: Option<String>, client: Option<String>, started: Option<String>, state: Option<String>, since: Option<String>, query: Option<String>, is_this: bool);
    traits!(Presence: Debug + Clone + Eq + Serialize);
    fields!(Presence; users: usize, sessions: usize, digest: String);
    traits!(PastQueries: Debug + Clone + Serialize);
    fields!(PastQueries; page: Page<PastQueryRow>, unavailable: Option<String>, capped: bool);
    traits!(PastQueryRow: Debug + Clone + Serialize);
    fields!(PastQueryRow; user: String, database: Option<String>, query: Option<String>, calls: u64, milliseconds: Option<f64>, time: Option<String>, status: Option<String>);
    traits!(EndSession: Debug + Clone + DeserializeOwned);
    let _ = EndSession { user: any::<String>(), pid: any::<u32>(), started: any::<Option<String>>(), confirmation: any::<Option<String>>() };
    traits!(Outcome: Debug + Copy + Eq + Serialize + DeserializeOwned);
    let _ = [Outcome::Applied, Outcome::Partial, Outcome::Failed, Outcome::Cancelled, Outcome::Unknown];
    traits!(StepStatus: Debug + Copy + Eq + Serialize);
    let _ = [StepStatus::Done, StepStatus::Failed, StepStatus::NotRun, StepStatus::Unknown];
    traits!(StepReport: Debug + Clone + Eq + Serialize);
    fields!(StepReport; database: String, statements: usize, status: StepStatus);
    traits!(AuditFilter: Debug + Clone + Default + DeserializeOwned);
    let _ = AuditFilter { search: any::<String>(), outcome: any::<Option<Outcome>>(), role: any::<Option<String>>(), since: any::<Option<String>>() };
    traits!(ListAudit: Debug + Clone + DeserializeOwned);
    let _ = ListAudit { filter: any::<AuditFilter>(), range: any::<Range>() };
    traits!(AuditRow: Debug + Clone + Serialize);
    fields!(AuditRow; id: i64, time: String, os_user: String, role: String, summary: String, reason: Option<String>, outcome: Outcome, undoes: Option<i64>, resumes: Option<i64>, undone_by: Option<i64>, resumed_by: Option<i64>, can_undo: bool, can_resume: bool, self_grant: bool);
    traits!(AuditRef: Debug + Copy + DeserializeOwned);
    let _ = AuditRef { entry: any::<i64>() };
    traits!(AuditDetail: Debug + Clone + Serialize);
    fields!(AuditDetail; row: AuditRow, address: String, server_id: Option<String>, connection_name: Option<String>, sql: String, impact: String, detail: Option<String>, steps: Vec<StepReport>);
    traits!(ExportAudit: Debug + Clone + DeserializeOwned);
    let _ = ExportAudit { filter: any::<AuditFilter>(), path: any::<String>() };
    traits!(ListServerEvents: Debug + Clone + DeserializeOwned);
    let _ = ListServerEvents { role: any::<Option<String>>(), search: any::<String>(), range: any::<Range>() };
    traits!(ServerEvent: Debug + Clone + Serialize);
    fields!(ServerEvent; id: String, time: String, user: Option<String>, summary: String, details: String, reason: Option<String>, outcome: String, self_grant: bool);
    let _: &'static str = Outcome::as_str(any::<Outcome>());
    let _: bool = Outcome::may_have_changed_something(any::<Outcome>());
    traits!(FindRegions: Debug + Clone + DeserializeOwned);
    let _ = FindRegions { password: any::<PasswordInput>() };
    traits!(FoundRegions: Debug + Clone + Serialize);
    fields!(FoundRegions; user: String, password_token: String, regions: Vec<RegionRow>);
    traits!(RegionRow: Debug + Clone + Serialize);
    fields!(RegionRow; id: String, server: Option<ServerFields>, why_not: Option<String>);
    traits!(CloudStatus: Debug + Clone + Serialize);
    fields!(CloudStatus; read_at: Option<String>, accounts: usize, problem: Option<AppError>, failed: bool);
    traits!(ListPeople: Debug + Clone + DeserializeOwned);
    let _ = ListPeople { search: any::<String>(), range: any::<Range>() };
    traits!(AccountStanding: Debug + Copy + Eq + Serialize);
    let _ = [AccountStanding::Member, AccountStanding::Invited, AccountStanding::Service, AccountStanding::Outside];
    traits!(PersonRow: Debug + Clone + Serialize);
    fields!(PersonRow; role: String, has_role: bool, name: Option<String>, standing: AccountStanding, admin: Option<bool>, provider: Option<String>, groups: Vec<GroupBadge>);
    traits!(GroupBadge: Debug + Clone + Serialize);
    fields!(GroupBadge; name: String, synced: bool, admin: bool);
    traits!(ListDefaults: Debug + Clone + DeserializeOwned);
    let _ = ListDefaults { role: any::<Option<String>>(), within: any::<Option<ObjectName>>(), range: any::<Range>() };
    traits!(DefaultRow: Debug + Clone + Serialize);
    fields!(DefaultRow; creator: String, within: ObjectName, kind: ObjectKind, objects: String, grantee: Option<String>, privileges: Vec<String>, withheld: bool, pending: Option<Mark>);
    traits!(FutureQuestion: Debug + Clone + DeserializeOwned);
    let _ = FutureQuestion { within: any::<ObjectName>(), kind: any::<ObjectKind>() };
    traits!(Future: Debug + Clone + Serialize);
    fields!(Future; kinds: Vec<ObjectKind>, privileges: Vec<String>, creators: Vec<FutureCreator>);
    traits!(FutureCreator: Debug + Clone + Serialize);
    fields!(FutureCreator; creator: String, owns: usize, grants: Vec<FutureGrant>);
    traits!(FutureGrant: Debug + Clone + Serialize);
    fields!(FutureGrant; grantee: Option<String>, privilege: String, grantable: bool, within: ObjectName, pending: Option<Mark>);
    traits!(Question: Debug + Clone + DeserializeOwned);
    let _ = Question { role: any::<Option<String>>(), privilege: any::<String>(), object: any::<ObjectName>() };
    traits!(Explanation: Debug + Clone + Serialize);
    fields!(Explanation; answer: Answer, holds: bool, headline: Sentence, checks: Vec<Check>, obstacles: Vec<Sentence>, notes: Vec<Sentence>, reach: Vec<Vec<String>>, pending: bool);
    traits!(Answer: Debug + Copy + Eq + Serialize);
    let _ = [Answer::Yes, Answer::No, Answer::Unknown];
    traits!(Check: Debug + Clone + Serialize);
    fields!(Check; role: Option<String>, privilege: String, object: ObjectName, purpose: Option<Sentence>, missing: Option<Sentence>, fix: Option<Fix>, paths: Vec<Path>, more_paths: u32);
    traits!(Path: Debug + Clone + Serialize);
    fields!(Path; chain: Vec<String>, basis: Basis, privilege: String, object: ObjectName, grantor: Option<String>, grantable: bool);
    traits!(ExportTable: Debug + Clone + DeserializeOwned);
    let _ = ExportTable { table: any::<Table>(), path: any::<String>() };
    traits!(Table: Debug + Clone + DeserializeOwned);
    let _ = [Table::ListRoles(any::<ListRoles>()), Table::ListUsers(any::<ListUsers>()), Table::ListGroups(any::<ListGroups>()), Table::CompareRoles(any::<CompareRoles>()), Table::ListTimed(any::<ListTimed>()), Table::ListTenants(any::<ListTenants>()), Table::ListCrossers(any::<ListTenants>()), Table::ListRelatives(any::<ListRelatives>()), Table::ListPeople(any::<ListPeople>()), Table::ListPrivileges(any::<ListPrivileges>()), Table::PreviewPrivileges(any::<PreviewPrivileges>()), Table::ListHolders(any::<ListHolders>()), Table::ListDefaults(any::<ListDefaults>()), Table::ListTree(any::<ListTree>()), Table::ListMatrix(any::<ListMatrix>()), Table::ListSecuredTables(any::<ListSecuredTables>()), Table::ListImpact(any::<ListImpact>()), Table::ListRoleImpact(any::<ListRoleImpact>()), Table::ListAudit(any::<ListAudit>()), Table::ListServerEvents(any::<ListServerEvents>()), Table::ListFindings(any::<ListFindings>()), Table::ListChanges(any::<ListChanges>()), Table::ListAffected(any::<ListAffected>()), Table::ListDifferences(any::<ListDifferences>())];
    traits!(ExportGraph: Debug + Clone + DeserializeOwned);
    let _ = ExportGraph { graph: any::<GraphRequest>(), path: any::<String>() };
    traits!(ExportReport: Debug + Clone + DeserializeOwned);
    let _ = ExportReport { since: any::<Option<SnapshotRef>>(), path: any::<String>() };
    traits!(FindingsSummary: Debug + Clone + Serialize);
    fields!(FindingsSummary; high: usize, medium: usize, low: usize, accepted: usize, rules: Vec<RuleTally>, best_cut: Option<BestCut>, unchecked: Vec<Unchecked>);
    traits!(RuleTally: Debug + Clone + Serialize);
    fields!(RuleTally; id: &'static str, title: &'static str, open: usize, accepted: usize);
    traits!(BestCut: Debug + Clone + Serialize);
    fields!(BestCut; change: Sentence, effect: String, remedy: Option<Remedy>);
    traits!(Remedy: Debug + Clone + Serialize);
    fields!(Remedy; fix: Fix, cautions: Vec<Sentence>);
    traits!(FindingFilter: Debug + Clone + Default + DeserializeOwned);
    let _ = FindingFilter { search: any::<String>(), rule: any::<Option<String>>(), accepted: any::<bool>() };
    traits!(ListFindings: Debug + Clone + DeserializeOwned);
    let _ = ListFindings { filter: any::<FindingFilter>(), expanded: any::<Vec<String>>(), range: any::<Range>() };
    traits!(FindingRow: Debug + Clone + Serialize);
    fields!(FindingRow; id: String, severity: Risk, text: Sentence, database: Option<String>, count: usize, group: Option<String>, pending: Option<Mark>);
    traits!(FindingRef: Debug + Clone + DeserializeOwned);
    let _ = FindingRef { id: any::<String>(), filter: any::<FindingFilter>() };
    traits!(FindingDetail: Debug + Clone + Serialize);
    fields!(FindingDetail; row: FindingRow, rule: &'static Rule, evidence: Vec<Sentence>, road: Option<Road>, remedy: Option<Remedy>, accepted: Option<Accepted>);
    traits!(Accepted: Debug + Clone + Eq + Serialize);
    fields!(Accepted; reason: String, by: String, at: String);
    traits!(AcceptFindings: Debug + Clone + DeserializeOwned);
    let _ = AcceptFindings { findings: any::<FindingRef>(), reason: any::<String>() };
    traits!(MatrixScope: Debug + Clone + DeserializeOwned);
    let _ = [MatrixScope::Role { role: any::<Option<String>>(), kind: any::<ObjectKind>(), database: any::<Option<String>>(), search: any::<String>(), only_held: any::<bool>() }, MatrixScope::Object { object: any::<ObjectName>(), labels: any::<Vec<Label>>(), search: any::<String>(), only_held: any::<bool>() }];
    traits!(ListMatrix: Debug + Clone + DeserializeOwned);
    let _ = ListMatrix { scope: any::<MatrixScope>(), range: any::<Range>() };
    traits!(Matrix: Debug + Clone + Serialize);
    fields!(Matrix; privileges: Vec<String>, kinds: Vec<ObjectKind>, page: Page<MatrixRow>);
    traits!(RowKey: Debug + Clone + Eq + Serialize + DeserializeOwned);
    let _ = [RowKey::Heading { schema: any::<ObjectName>() }, RowKey::Object { object: any::<ObjectName>() }, RowKey::Role { role: any::<Option<String>>() }];
    traits!(MatrixRow: Debug + Clone + Serialize);
    fields!(MatrixRow; key: RowKey, name: String, note: String, locked: Option<String>, cells: Vec<Option<Cell>>);
    traits!(Cell: Debug + Clone + Serialize);
    fields!(Cell; direct: Share, grantable: bool, inherited: Option<Origin>, columns: usize, blocked: bool, pending: Option<Mark>);
    traits!(Share: Debug + Copy + Eq + Serialize);
    let _ = [Share::None, Share::Some, Share::All];
    traits!(SetCells: Debug + Clone + DeserializeOwned);
    let _ = SetCells { scope: any::<MatrixScope>(), from: any::<RowKey>(), through: any::<RowKey>(), privileges: any::<Vec<String>>(), to: any::<GrantState>() };
    traits!(ListColumnGrants: Debug + Clone + DeserializeOwned);
    let _ = ListColumnGrants { role: any::<Option<String>>(), table: any::<ObjectName>() };
    traits!(ColumnGrants: Debug + Clone + Serialize);
    fields!(ColumnGrants; columns: Vec<String>, privileges: Vec<ColumnPrivilege>);
    traits!(ColumnPrivilege: Debug + Clone + Serialize);
    fields!(ColumnPrivilege; privilege: String, whole: bool, columns: Vec<String>, inherited: Option<Origin>);
    traits!(ListTree: Debug + Clone + DeserializeOwned);
    let _ = ListTree { search: any::<String>(), expanded: any::<Vec<ObjectName>>(), system: any::<bool>(), locate: any::<Option<ObjectName>>(), range: any::<Range>() };
    traits!(Tree: Debug + Clone + Serialize);
    fields!(Tree; page: Page<TreeRow>, located: Option<usize>);
    traits!(TreeRow: Debug + Clone + Serialize);
    fields!(TreeRow; object: ObjectName, label: String, depth: usize, children: usize, expanded: bool, system: bool, unread: Option<String>);
    traits!(ListObjects: Debug + Clone + DeserializeOwned);
    let _ = ListObjects { kind: any::<ObjectKind>(), database: any::<Option<String>>(), schema: any::<Option<String>>(), search: any::<String>(), range: any::<Range>() };
    traits!(ObjectRef: Debug + Clone + DeserializeOwned);
    let _ = ObjectRef { object: any::<ObjectName>() };
    traits!(ObjectDetail: Debug + Clone + Serialize);
    fields!(ObjectDetail; object: ObjectName, ancestors: Vec<ObjectName>, owner: String, owner_was: Option<String>, columns: usize, system: bool, unread: Option<String>, privileges: Vec<String>, traits: Vec<String>, reads: Vec<ObjectName>, parent_table: Option<ObjectName>, row_security: Option<RowSecurityInfo>);
    traits!(ListHolders: Debug + Clone + DeserializeOwned);
    let _ = ListHolders { object: any::<ObjectName>(), search: any::<String>(), privilege: any::<Option<String>>(), labels: any::<Vec<Label>>(), range: any::<Range>() };
    traits!(HolderRow: Debug + Clone + Serialize);
    fields!(HolderRow; role: Option<String>, label: Option<Label>, access: Access);
    traits!(Overview: Debug + Clone + Serialize);
    fields!(Overview; superusers: usize, depth: usize, deepest: Option<(String, String)>, expiring: Vec<TimedRow>, offers_everyday_admin: bool);
    traits!(MapRequest: Debug + Clone + DeserializeOwned);
    let _ = MapRequest { selected: any::<Option<String>>(), rows: any::<[usize; 3]>() };
    traits!(PeopleMap: Debug + Clone + Serialize);
    fields!(PeopleMap; columns: [MapColumn; 3], links: [Vec<MapLink>; 2]);
    traits!(MapColumn: Debug + Clone + Serialize);
    fields!(MapColumn; nodes: Vec<MapNode>, folded: usize, folded_lit: usize);
    traits!(MapNode: Debug + Clone + Serialize);
    fields!(MapNode; name: String, users: usize, lit: bool);
    traits!(MapLink: Debug + Clone + Serialize);
    fields!(MapLink; from: usize, to: usize, direct: bool, lit: bool);
    traits!(Range: Debug + Copy + DeserializeOwned);
    let _ = Range { offset: any::<usize>(), limit: any::<usize>() };
    traits!(Page<u8>: Debug + Clone + Serialize);
    fields!(Page<u8>; total: usize, rows: Vec<u8>);
    let _: Range = Range::FIRST;
    traits!(Mark: Debug + Copy + Eq + Serialize);
    let _ = [Mark::Added, Mark::Removed, Mark::Changed];
    traits!(StageEdits: Debug + Clone + DeserializeOwned);
    let _ = StageEdits { edits: any::<Vec<Edit>>(), replacing: any::<Option<u32>>() };
    traits!(StagePassword: Debug + DeserializeOwned);
    let _ = StagePassword { role: any::<String>(), password: any::<Option<SecretString>>() };
    traits!(EditRef: Debug + Copy + DeserializeOwned);
    let _ = EditRef { id: any::<u32>() };
    traits!(Pending: Debug + Clone + Default + Serialize);
    fields!(Pending; edits: Vec<PendingEdit>, gaining: Tally, losing: Tally, roles: Vec<String>, renames: Vec<Rename>);
    traits!(Rename: Debug + Clone + Eq + Serialize);
    fields!(Rename; from: String, to: String);
    traits!(PendingEdit: Debug + Clone + Serialize);
    fields!(PendingEdit; id: u32, title: String, problem: Option<Remark>);
    traits!(PreviewEdits: Debug + Clone + DeserializeOwned);
    let _ = PreviewEdits { edits: any::<Vec<Edit>>() };
    traits!(Preview: Debug + Clone + Serialize);
    fields!(Preview; transactions: Vec<TransactionSql>, problems: Vec<Remark>, warnings: Vec<Remark>, gaining: Tally, losing: Tally);
    traits!(PreviewPrivileges: Debug + Clone + DeserializeOwned);
    let _ = PreviewPrivileges { edits: any::<Vec<Edit>>(), role: any::<String>(), range: any::<Range>() };
    traits!(ListUsers: Debug + Clone + DeserializeOwned);
    let _ = ListUsers { search: any::<String>(), within: any::<Option<String>>(), directly: any::<bool>(), badge: any::<Option<Badge>>(), descending: any::<bool>(), range: any::<Range>() };
    traits!(Badge: Debug + Copy + Eq + Serialize + DeserializeOwned);
    let _ = [Badge::Superuser, Badge::Admin, Badge::Viewer, Badge::Disabled, Badge::Expired, Badge::Connected, Badge::Timed, Badge::OutsideSignIn];
    traits!(UserRow: Debug + Clone + Serialize);
    fields!(UserRow; name: String, person: Person, member_of: Vec<String>, member_of_count: usize, badges: Vec<Badge>, sign_in_service: Option<String>, superuser_unknown: bool, pending: Option<Mark>);
    traits!(UserDetail: Debug + Clone + Serialize);
    fields!(UserDetail; row: UserRow, rights: Rights, ancestry: Vec<Ancestor>, timed: Vec<TimedRow>);
    traits!(Ancestor: Debug + Clone + Eq + Serialize);
    fields!(Ancestor; name: String, depth: usize, repeated: bool);
    traits!(Rights: Debug + Clone + Serialize);
    fields!(Rights; admin: Right, viewer: Right, connector: Right, administers: Option<Vec<String>>, hands_out_viewer: bool, ends_sessions: Option<bool>, reach: Vec<String>, databases: Vec<DatabaseAccess>);
    traits!(Right: Debug + Clone + Eq + Serialize);
    fields!(Right; on: bool, fixed: Option<String>, pending: bool);
    traits!(DatabaseAccess: Debug + Clone + Eq + Serialize);
    fields!(DatabaseAccess; name: String, direct: bool, through: Option<String>, public: bool);
    traits!(ListGroups: Debug + Clone + DeserializeOwned);
    let _ = ListGroups { search: any::<String>(), collapsed: any::<Vec<String>>(), range: any::<Range>() };
    traits!(GroupRow: Debug + Clone + Serialize);
    fields!(GroupRow; name: String, description: String, depth: usize, has_children: bool, parents: Vec<String>, direct_users: usize, users: usize, pending: Option<Mark>);
    traits!(CompareRoles: Debug + Clone + DeserializeOwned);
    let _ = CompareRoles { left: any::<String>(), right: any::<String>(), only_differences: any::<bool>(), search: any::<String>(), range: any::<Range>() };
    traits!(ComparisonRow: Debug + Clone + Eq + Serialize);
    fields!(ComparisonRow; about: Aspect, left: Vec<String>, right: Vec<String>, differs: bool);
    traits!(Aspect: Debug + Clone + Eq + Serialize);
    let _ = [Aspect::Attributes, Aspect::Role { name: any::<String>(), label: any::<Label>() }, Aspect::Object { object: any::<ObjectName>() }];
    traits!(ChangePassword: Debug + DeserializeOwned);
    let _ = ChangePassword { password: any::<SecretString>(), confirmation: any::<Option<String>>() };
    traits!(RowSecurityInfo: Debug + Clone + Default + Serialize);
    fields!(RowSecurityInfo; enabled: bool, forced: bool, pending: bool, policies: Vec<PolicyInfo>);
    traits!(PolicyInfo: Debug + Clone + Eq + Serialize);
    fields!(PolicyInfo; name: String, command: String, permissive: bool, roles: Vec<Option<String>>, using: Option<String>, with_check: Option<String>, unreadable: bool, pending: Option<Mark>);
    traits!(ListSecuredTables: Debug + Clone + DeserializeOwned);
    let _ = ListSecuredTables { search: any::<String>(), show: any::<PolicyFilter>(), range: any::<Range>() };
    traits!(PolicyFilter: Debug + Copy + Eq + DeserializeOwned);
    let _ = [PolicyFilter::All, PolicyFilter::WithPolicies, PolicyFilter::WithoutPolicies];
    traits!(SecuredTables: Debug + Clone + Serialize);
    fields!(SecuredTables; page: Page<SecuredTable>, with_policies: usize, without_policies: usize);
    traits!(SecuredTable: Debug + Clone + Serialize);
    fields!(SecuredTable; table: ObjectName, security: RowSecurityInfo, remark: Option<String>);
    traits!(PolicyQuestion: Debug + Clone + DeserializeOwned);
    let _ = PolicyQuestion { role: any::<String>(), table: any::<ObjectName>() };
    traits!(PolicyEffect: Debug + Clone + Serialize);
    fields!(PolicyEffect; bypass: Option<String>, commands: Vec<CommandEffect>);
    traits!(CommandEffect: Debug + Clone + Serialize);
    fields!(CommandEffect; command: String, held: bool, permissive: Vec<String>, restrictive: Vec<String>, using: Option<String>, with_check: Option<String>);
    traits!(UpdateSettings: Debug + Clone + Serialize);
    fields!(UpdateSettings; version: String, address: Option<String>, automatic: bool);
    traits!(SetUpdateChecks: Debug + DeserializeOwned);
    let _ = SetUpdateChecks { automatic: any::<bool>() };
    traits!(Release: Debug + Clone + Serialize);
    fields!(Release; version: String);
    traits!(InstallUpdate: Debug + DeserializeOwned);
    let _ = InstallUpdate { version: any::<String>() };
    traits!(Recipe: Debug + Clone + DeserializeOwned);
    let _ = [Recipe::NewUser { name: any::<String>(), description: any::<String>(), member_of: any::<Vec<String>>(), like: any::<Option<String>>() }, Recipe::SameAccess { role: any::<String>(), like: any::<String>(), exactly: any::<bool>() }, Recipe::Disable { users: any::<Vec<String>>(), end_sessions: any::<bool>() }, Recipe::Offboard { user: any::<String>(), end_sessions: any::<bool>(), heir: any::<Option<String>>(), drop: any::<bool>() }, Recipe::NewGroup { name: any::<String>(), description: any::<String>(), parent: any::<Option<String>>() }, Recipe::MoveGroup { group: any::<String>(), parent: any::<Option<String>>() }, Recipe::DeleteGroup { group: any::<String>(), heir: any::<Option<String>>() }, Recipe::Admin { user: any::<String>(), scope: any::<Option<AdminScope>>() }, Recipe::Viewer { user: any::<String>(), on: any::<bool>() }, Recipe::Connector { user: any::<String>(), databases: any::<Option<Vec<String>>>() }, Recipe::CloseDatabases { user: any::<String>(), databases: any::<Vec<String>>() }, Recipe::EverydayAdmin { name: any::<String>() }, Recipe::Stamp { set: any::<TenantSet>(), only: any::<Option<String>>() }, Recipe::Policy { table: any::<ObjectName>(), template: any::<Template>(), roles: any::<Vec<Option<String>>>() }];
    traits!(AdminScope: Debug + Clone + Default + DeserializeOwned);
    let _ = AdminScope { roles: any::<Vec<String>>(), hands_out_viewer: any::<bool>(), ends_sessions: any::<bool>() };
    traits!(Template: Debug + Clone + DeserializeOwned);
    let _ = [Template::Tenant { column: any::<String>() }, Template::Own { column: any::<String>() }, Template::Department { column: any::<String>() }, Template::Hours { zone: any::<String>(), from: any::<String>(), to: any::<String>() }];
    traits!(Drafted: Debug + Clone + Default + Serialize);
    fields!(Drafted; edits: Vec<Edit>, notes: Vec<String>);
    traits!(Subject: Debug + Clone + Eq + DeserializeOwned);
    let _ = [Subject::Pending, Subject::Alone { edits: any::<Vec<Edit>>() }, Subject::Undo { entry: any::<i64>() }, Subject::Resume { entry: any::<i64>() }];
    traits!(Review: Debug + Clone + Serialize);
    fields!(Review; title: String, transactions: Vec<TransactionSql>, script: String, problems: Vec<Remark>, warnings: Vec<Remark>, undo_limits: Vec<String>, gaining: Tally, losing: Tally, confirmation: Option<String>, digest: String, sessions: Vec<SessionRow>);
    traits!(TransactionSql: Debug + Clone + Eq + Serialize);
    fields!(TransactionSql; database: String, statements: Vec<String>);
    traits!(Remark: Debug + Clone + Eq + Serialize);
    fields!(Remark; edit: Option<u32>, severity: Severity, message: String, fix: Option<Fix>);
    traits!(Severity: Debug + Copy + Ord + Serialize);
    let _ = [Severity::Danger, Severity::Warning, Severity::Note];
    traits!(Fix: Debug + Clone + Eq + Serialize);
    fields!(Fix; label: String, edits: Vec<Edit>, replaces: bool);
    traits!(Tally: Debug + Copy + Default + Eq + Serialize);
    fields!(Tally; users: usize, roles: usize, privileges: usize);
    traits!(ListImpact: Debug + Clone + DeserializeOwned);
    let _ = ListImpact { search: any::<String>(), range: any::<Range>() };
    traits!(RoleImpact: Debug + Clone + Serialize);
    fields!(RoleImpact; role: String, label: Label, gained: usize, lost: usize);
    traits!(ListRoleImpact: Debug + Clone + DeserializeOwned);
    let _ = ListRoleImpact { role: any::<String>(), range: any::<Range>() };
    traits!(ObjectImpact: Debug + Clone + Serialize);
    fields!(ObjectImpact; object: ObjectName, gained: Vec<String>, lost: Vec<String>);
    traits!(SaveScript: Debug + Clone + DeserializeOwned);
    let _ = SaveScript { path: any::<String>() };
    traits!(ApplyReview: Debug + Clone + DeserializeOwned);
    let _ = ApplyReview { digest: any::<String>(), reason: any::<Option<String>>(), confirmation: any::<Option<String>>() };
    traits!(Applied: Debug + Clone + Serialize);
    fields!(Applied; entry: i64, outcome: Outcome, steps: Vec<StepReport>, error: Option<AppError>, notices: Vec<String>);
    traits!(ListRoles: Debug + Clone + DeserializeOwned);
    let _ = ListRoles { search: any::<String>(), labels: any::<Vec<Label>>(), sort: any::<RoleSort>(), descending: any::<bool>(), range: any::<Range>() };
    traits!(RoleSort: Debug + Copy + Eq + DeserializeOwned);
    let _ = [RoleSort::Name, RoleSort::Label, RoleSort::Description, RoleSort::Scope, RoleSort::Privileges, RoleSort::Members, RoleSort::Users];
    traits!(RoleRow: Debug + Clone + Serialize);
    fields!(RoleRow; name: String, label: Label, description: String, scope: String, privileges: usize, members: usize, member_of: usize, users: usize, superuser: bool, superuser_unknown: bool, pending: Option<Mark>);
    traits!(RoleRef: Debug + Clone + DeserializeOwned);
    let _ = RoleRef { role: any::<String>() };
    traits!(RoleDetail: Debug + Clone + Serialize);
    fields!(RoleDetail; summary: RoleRow, attributes: Attributes, connection_limit: Option<u32>, password_valid_until: Option<String>, password: Option<Password>, settings: Vec<SettingRow>, was: Option<RoleWas>, ancestors: usize, descendants: usize, defaults: usize);
    traits!(RoleWas: Debug + Clone + Serialize);
    fields!(RoleWas; name: String, description: String, attributes: Attributes, connection_limit: Option<u32>, password_valid_until: Option<String>, other_password: bool);
    traits!(SettingRow: Debug + Clone + Eq + Serialize);
    fields!(SettingRow; database: Option<String>, name: String, value: Option<String>, pending: Option<Mark>);
    traits!(ListRelatives: Debug + Clone + DeserializeOwned);
    let _ = ListRelatives { role: any::<String>(), direction: any::<Direction>(), search: any::<String>(), range: any::<Range>() };
    traits!(Direction: Debug + Copy + Eq + DeserializeOwned);
    let _ = [Direction::Up, Direction::Down];
    traits!(Relative: Debug + Clone + Serialize);
    fields!(Relative; name: String, label: Label, description: String, source: Option<String>, inherits: bool, can_set: bool, grants: Vec<MembershipGrant>, only_in: Option<String>, until: Option<String>, pending: Option<Mark>);
    traits!(MembershipGrant: Debug + Clone + Eq + Serialize);
    fields!(MembershipGrant; grantor: Option<String>, admin: bool, inherit: bool, set: bool);
    traits!(ListPrivileges: Debug + Clone + DeserializeOwned);
    let _ = ListPrivileges { role: any::<String>(), search: any::<String>(), kind: any::<Option<ObjectKind>>(), database: any::<Option<String>>(), include_public: any::<bool>(), range: any::<Range>() };
    traits!(PrivilegeList: Debug + Clone + Serialize);
    fields!(PrivilegeList; page: Page<PrivilegeRow>, public_rows: usize, kinds: Vec<ObjectKind>);
    traits!(PrivilegeRow: Debug + Clone + Serialize);
    fields!(PrivilegeRow; object: ObjectName, access: Access);
    traits!(Access: Debug + Clone + Default + Serialize);
    fields!(Access; privileges: Vec<Held>, sources: Vec<Origin>, remark: Option<String>);
    traits!(Held: Debug + Clone + Eq + Serialize);
    fields!(Held; privilege: String, standing: Standing, blocked: bool, grantable: bool, columns: Option<ColumnShare>, pending: Option<Mark>);
    traits!(Standing: Debug + Copy + Ord + Serialize);
    let _ = [Standing::Direct, Standing::Inherited, Standing::Public, Standing::Reachable];
    traits!(ColumnShare: Debug + Clone + Eq + Serialize);
    fields!(ColumnShare; held: Vec<String>, total: usize);
    traits!(Origin: Debug + Clone + Eq + Serialize);
    let _ = [Origin::Direct, Origin::Owner, Origin::Superuser, Origin::Role { role: any::<String>() }, Origin::Public, Origin::SetRole { role: any::<String>() }];
    traits!(Dependents: Debug + Clone + Serialize);
    fields!(Dependents; lines: Vec<String>, members: bool, owns: bool);
    traits!(Launch: Debug + Clone + Serialize);
    fields!(Launch; has_source: bool);
    traits!(OpenSession: Debug + DeserializeOwned);
    let _ = OpenSession { connection_id: any::<Option<String>>(), password: any::<Option<SecretString>>() };
    traits!(SessionEvent: Debug + Clone + PartialEq + Serialize);
    let _ = [SessionEvent::Progress { done: any::<usize>(), total: any::<usize>() }, SessionEvent::Changed, SessionEvent::Stale { error: any::<AppError>() }, SessionEvent::Live, SessionEvent::Applying { done: any::<usize>(), total: any::<usize>(), database: any::<String>() }, SessionEvent::Expired { lapses: any::<Vec<Lapse>>() }];
    traits!(SessionInfo: Debug + Clone + Serialize);
    fields!(SessionInfo; connection_id: Option<String>, name: String, address: String, colour: Option<Colour>, production: bool, read_only: bool, server: String, signed_in_as: String, admission: Admission, rights: Vec<String>, reads_team_trail: bool, next_expiry: Option<String>, home_database: String, databases: Vec<DatabaseInfo>, kinds: Vec<KindInfo>, capabilities: Capabilities, caution: Option<String>, membership_options: bool, cannot_create_roles: Option<String>, cannot_write: Option<String>, snapshot: Option<SnapshotInfo>, counts: Counts);
    traits!(DatabaseInfo: Debug + Clone + Serialize);
    fields!(DatabaseInfo; name: String, unread: Option<String>, system: bool);
    traits!(KindInfo: Debug + Clone + Serialize);
    fields!(KindInfo; kind: ObjectKind, label: String, privileges: Vec<String>, in_database: bool, in_schema: bool);
    traits!(Counts: Debug + Clone + Default + Serialize);
    fields!(Counts; users: usize, groups: usize, roles: usize, system_roles: usize, objects: usize, policies: usize, timed: usize);
    traits!(Find: Debug + Clone + DeserializeOwned);
    let _ = Find { text: any::<String>() };
    traits!(Found: Debug + Clone + Serialize);
    fields!(Found; roles: Vec<FoundRole>, objects: Vec<ObjectName>);
    traits!(FoundRole: Debug + Clone + Serialize);
    fields!(FoundRole; name: String, label: Label, description: String);
    traits!(SnapshotInfo: Debug + Clone + Eq + Serialize);
    let _ = SnapshotInfo { name: any::<String>(), source: any::<SnapshotRef>(), taken_at: any::<Option<String>>(), taken_by: any::<Option<String>>(), connection: any::<Option<String>>(), address: any::<Option<String>>() };
    traits!(SnapshotRef: Debug + Clone + Eq + Serialize + DeserializeOwned);
    let _ = [SnapshotRef::BuiltIn { name: any::<String>() }, SnapshotRef::File { path: any::<String>() }, SnapshotRef::History { id: any::<i64>() }];
    traits!(ExportSnapshot: Debug + Clone + DeserializeOwned);
    let _ = ExportSnapshot { path: any::<String>(), include_host: any::<bool>() };
    traits!(RecentSnapshot: Debug + Clone + Serialize);
    fields!(RecentSnapshot; path: String, name: String, server: String, taken_at: Option<String>);
    traits!(RecentRef: Debug + Clone + DeserializeOwned);
    let _ = RecentRef { path: any::<String>() };
    traits!(History: Debug + Clone + Serialize);
    fields!(History; entries: Vec<HistoryEntry>, retention_days: Option<u32>, problem: Option<AppError>);
    traits!(HistoryEntry: Debug + Clone + Serialize);
    fields!(HistoryEntry; id: i64, taken_at: String, summary: String, bytes: usize, other_server: bool);
    traits!(SetRetention: Debug + Clone + DeserializeOwned);
    let _ = SetRetention { days: any::<u32>() };
    traits!(Sides: Debug + Clone + Eq + DeserializeOwned);
    let _ = Sides { old: any::<Option<SnapshotRef>>(), new: any::<Option<SnapshotRef>>() };
    traits!(ListChanges: Debug + Clone + DeserializeOwned);
    let _ = ListChanges { sides: any::<Sides>(), search: any::<String>(), topic: any::<Option<Topic>>(), range: any::<Range>() };
    traits!(Changes: Debug + Clone + Serialize);
    fields!(Changes; page: Page<ChangeRow>, changes: usize, gaining: Tally, losing: Tally, not_compared: Vec<String>, different_servers: bool);
    traits!(ChangeRow: Debug + Clone + Serialize);
    fields!(ChangeRow; key: String, topic: Topic, shift: Shift, text: String, details: Vec<String>, database: Option<String>, gaining: Tally, losing: Tally);
    traits!(ListAffected: Debug + Clone + DeserializeOwned);
    let _ = ListAffected { sides: any::<Sides>(), change: any::<Option<String>>(), search: any::<String>(), range: any::<Range>() };
    traits!(AffectedRoles: Debug + Clone + Serialize);
    fields!(AffectedRoles; page: Page<AffectedRole>, objects: Page<ObjectName>);
    traits!(AffectedRole: Debug + Clone + Serialize);
    fields!(AffectedRole; role: String, label: Label, gained: usize, lost: usize);
    traits!(ListDifferences: Debug + Clone + DeserializeOwned);
    let _ = ListDifferences { sides: any::<Sides>(), change: any::<Option<String>>(), role: any::<String>(), range: any::<Range>() };
    traits!(DifferenceRow: Debug + Clone + Serialize);
    fields!(DifferenceRow; object: ObjectName, gained: bool, privileges: Vec<String>);
    traits!(TenantSet: Debug + Clone + DeserializeOwned);
    let _ = TenantSet { pattern: any::<String>(), database: any::<Option<String>>(), levels: any::<Vec<Level>>(), future: any::<bool>() };
    traits!(ListTenants: Debug + Clone + DeserializeOwned);
    let _ = ListTenants { set: any::<TenantSet>(), range: any::<Range>() };
    traits!(TenantRow: Debug + Clone + Serialize);
    fields!(TenantRow; name: String, unread: Option<String>, cells: Vec<TenantCell>);
    traits!(TenantCell: Debug + Clone + Serialize);
    fields!(TenantCell; role: String, exists: bool, users: usize, missing: usize, extra: usize, examples: Vec<String>, pending: bool);
    traits!(Crosser: Debug + Clone + Serialize);
    fields!(Crosser; name: String, superuser: bool, tenants: Vec<String>, count: usize);
    traits!(ListTimed: Debug + Clone + DeserializeOwned);
    let _ = ListTimed { search: any::<String>(), range: any::<Range>() };
    traits!(TimedRow: Debug + Clone + Eq + Serialize);
    fields!(TimedRow; member: String, role: String, grantor: Option<String>, set_by: String, until: String, reason: String, shared: bool, pending: Option<Mark>);
    traits!(ExpiryRoutes: Debug + Clone + Serialize);
    fields!(ExpiryRoutes; window_off: Option<String>, command: Option<Sighting>, function: Option<Sighting>, team: Option<TeamInfo>);
    traits!(Sighting: Debug + Clone + Serialize);
    fields!(Sighting; time: String, by: Option<String>, fresh: bool);
    traits!(TeamInfo: Debug + Clone + Eq + Serialize);
    fields!(TeamInfo; database: String, owner: String, problem: Option<String>);
    traits!(Lapse: Debug + Clone + Eq + Serialize);
    fields!(Lapse; member: String, role: String, problem: Option<String>, still_has: Option<String>, sessions: Vec<SessionRow>);
    let _: App = App::new(any::<Option<String>>());
    let _: App = App::with_connections(any::<Connections>(), any::<Option<String>>());
    let _: &Connections = App::connections(any::<&App>());
    let _: Result<Launch, AppError> = App::launch(any::<&App>()).await;
    let _: () = App::read_source_ahead(any::<&App>()).await;
    let _: () = App::set_source(any::<&App>(), any::<String>());
    let _: Result<SessionInfo, AppError> = App::open_session(any::<&App>(), any::<OpenSession>(), any::<fn(SessionEvent)>()).await;
    let _: Result<(), AppError> = App::close_session(any::<&App>()).await;
    let _: Result<(), AppError> = App::refresh_cloud(any::<&App>()).await;
    let _: Result<Review, AppError> = App::open_review(any::<&App>(), any::<Subject>()).await;
    let _: Result<Applied, AppError> = App::apply_review(any::<&App>(), any::<ApplyReview>()).await;
    let _: Result<(), AppError> = App::cancel_apply(any::<&App>()).await;
    let _: Result<Page<AuditRow>, AppError> = App::list_audit(any::<&App>(), any::<ListAudit>()).await;
    let _: Result<AuditDetail, AppError> = App::audit_detail(any::<&App>(), any::<AuditRef>()).await;
    let _: Result<Page<ServerEvent>, AppError> = App::list_server_events(any::<&App>(), any::<ListServerEvents>()).await;
    let _: Result<usize, AppError> = App::export_audit(any::<&App>(), any::<ExportAudit>()).await;
    let _: Result<u8, AppError> = App::ask(any::<&App>(), any::<fn(&Session) -> Result<u8, AppError>>()).await;
    let _: Result<u8, AppError> = App::ask_about(any::<&App>(), any::<Option<Whom>>(), any::<fn(&Session) -> Result<u8, AppError>>()).await;
    let _: Result<Applied, AppError> = Session::apply_review(any::<&Arc<Session>>(), any::<&Connections>(), any::<ApplyReview>()).await;
    let _: () = Session::cancel_apply(any::<&Session>());
    traits!(ImpactRow<'_>: Debug + Copy);
    fields!(ImpactRow<'_>; gained: bool, role: &str, object: &ObjectName, privilege: Privilege);
    let _: Result<Page<RoleImpact>, AppError> = Session::list_impact(any::<&Session>(), any::<ListImpact>());
    let _: Result<Page<ObjectImpact>, AppError> = Session::list_role_impact(any::<&Session>(), any::<ListRoleImpact>());
    let _: Result<(), grantree_app::AppError> = Session::each_impact(any::<&Session>(), any::<fn(ImpactRow<'_>) -> Result<(), grantree_app::AppError>>());
    let _: Result<Pending, AppError> = Session::pending_edits(any::<&Session>());
    let _: Result<Pending, AppError> = Session::stage_edits(any::<&Session>(), any::<StageEdits>());
    let _: () = Session::stage_verbatim(any::<&Session>(), any::<Vec<Edit>>());
    let _: Result<Pending, AppError> = Session::stage_password(any::<&Session>(), any::<StagePassword>());
    let _: Result<Pending, AppError> = Session::unstage_edit(any::<&Session>(), any::<EditRef>());
    let _: Result<Pending, AppError> = Session::discard_edits(any::<&Session>());
    let _: Result<Review, AppError> = Session::open_review(any::<&Arc<Session>>(), any::<&Connections>(), any::<Subject>()).await;
    let _: Result<(), AppError> = Session::save_script(any::<&Session>(), any::<SaveScript>());
    let _: Result<Preview, AppError> = Session::preview_edits(any::<&Session>(), any::<PreviewEdits>());
    let _: Result<Page<PrivilegeRow>, AppError> = Session::preview_privileges(any::<&Session>(), any::<PreviewPrivileges>());
    let _: Option<AppError> = Session::read_cloud(any::<&Session>()).await;
    let _: Result<Option<CloudStatus>, AppError> = Session::cloud_status(any::<&Session>());
    let _: Result<Page<PersonRow>, AppError> = Session::list_people(any::<&Session>(), any::<ListPeople>());
    let _: Result<Option<PersonRow>, AppError> = Session::cloud_account(any::<&Session>(), any::<RoleRef>());
    let _: Connections = Connections::new();
    let _: Connections = Connections::in_home(any::<PathBuf>());
    let _: Connections = Connections::with_environment(any::<Connections>(), any::<Environment>());
    let _: Result<&Store, AppError> = Connections::store(any::<&Connections>()).await;
    let _: Option<AppError> = Connections::lost_store(any::<&Connections>());
    traits!(Source: Clone);
    let _ = [Source::Saved(any::<String>()), Source::Text(any::<String>())];
    traits!(Endpoint: Debug + Clone);
    let _ = Endpoint { connector: any::<Connector>(), connection_id: any::<Option<String>>(), name: any::<String>(), colour: any::<Option<Colour>>(), production: any::<bool>(), read_only: any::<bool>() };
    let _: Result<Endpoint, AppError> = Connections::endpoint(any::<&Connections>(), any::<&Source>(), any::<Option<SecretString>>()).await;
    let _: Result<TestResult, AppError> = Connections::test_connection(any::<&Connections>(), any::<TestConnection>()).await;
    let _: Result<ParsedConnection, AppError> = Connections::parse_connection(any::<&Connections>(), any::<ParseConnection>()).await;
    let _: Result<FoundRegions, AppError> = Connections::find_regions(any::<&Connections>(), any::<FindRegions>()).await;
    let _: Result<ConnectionList, AppError> = Connections::list_connections(any::<&Connections>()).await;
    let _: Result<SavedConnection, AppError> = Connections::save_connection(any::<&Connections>(), any::<SaveConnection>()).await;
    let _: Result<SavedConnection, AppError> = Connections::duplicate_connection(any::<&Connections>(), any::<ConnectionRef>()).await;
    let _: Result<(), AppError> = Connections::delete_connection(any::<&Connections>(), any::<ConnectionRef>()).await;
    traits!(Colour: Debug + Copy + Eq + Serialize + DeserializeOwned);
    let _ = [Colour::Red, Colour::Orange, Colour::Yellow, Colour::Green, Colour::Teal, Colour::Blue, Colour::Purple, Colour::Pink, Colour::Grey];
    traits!(SslMode: Debug + Copy + Default + Eq + Serialize + DeserializeOwned);
    let _ = [SslMode::Disable, SslMode::Allow, SslMode::Prefer, SslMode::Require, SslMode::VerifyCa, SslMode::VerifyFull];
    traits!(PasswordMode: Debug + Copy + Default + Eq + Serialize + DeserializeOwned);
    let _ = [PasswordMode::Keychain, PasswordMode::Ask, PasswordMode::Command, PasswordMode::File];
    traits!(ServerFields: Debug + Clone + Default + Eq + Serialize + DeserializeOwned);
    let _ = ServerFields { host: any::<String>(), port: any::<String>(), database: any::<String>(), user: any::<String>(), ssl_mode: any::<SslMode>(), ssl_root_cert: any::<String>(), ssl_cert: any::<String>(), ssl_key: any::<String>(), connect_timeout: any::<String>(), other: any::<String>() };
    traits!(ConnectionForm: Debug + Clone + Default + Eq + Serialize + DeserializeOwned);
    let _ = ConnectionForm { name: any::<String>(), colour: any::<Option<Colour>>(), production: any::<bool>(), read_only: any::<bool>(), server: any::<ServerFields>(), password_mode: any::<PasswordMode>(), password_command: any::<String>(), cloud: any::<bool>() };
    traits!(SavedConnection: Debug + Clone + Eq + Serialize);
    fields!(SavedConnection; id: String, form: ConnectionForm, has_password: bool);
    traits!(ConnectionList: Debug + Clone + Serialize);
    fields!(ConnectionList; connections: Vec<SavedConnection>, keychain_problem: Option<AppError>);
    traits!(ConnectionRef: Debug + Clone + DeserializeOwned);
    let _ = ConnectionRef { id: any::<String>() };
    traits!(PasswordInput: Debug + Clone + Default + DeserializeOwned);
    let _ = [PasswordInput::Unchanged, PasswordInput::Typed { password: any::<SecretString>() }, PasswordInput::Pasted { token: any::<String>() }];
    traits!(SaveConnection: Debug + Clone + DeserializeOwned);
    let _ = SaveConnection { id: any::<Option<String>>(), form: any::<ConnectionForm>(), password: any::<PasswordInput>(), opening: any::<bool>() };
    traits!(TestConnection: Debug + Clone + DeserializeOwned);
    let _ = TestConnection { id: any::<Option<String>>(), form: any::<ConnectionForm>(), password: any::<PasswordInput>() };
    traits!(ConnectionSecurity: Debug + Copy + Eq + Serialize);
    let _ = [ConnectionSecurity::LocalSocket, ConnectionSecurity::Unencrypted, ConnectionSecurity::Encrypted, ConnectionSecurity::AuthorityChecked, ConnectionSecurity::NameChecked];
    traits!(TestResult: Debug + Clone + Serialize);
    fields!(TestResult; server: String, user: String, database: String, superuser: bool, security: ConnectionSecurity, milliseconds: u32);
    traits!(ParseConnection: Debug + Clone + DeserializeOwned);
    let _ = ParseConnection { text: any::<SecretString>() };
    traits!(ParsedConnection: Debug + Clone + Serialize);
    fields!(ParsedConnection; server: ServerFields, suggested_name: String, password_token: Option<String>, service_file: Option<String>);
    traits!(ErrorCode: Debug + Copy + Eq + Serialize);
    let _ = [ErrorCode::PasswordNeeded, ErrorCode::WrongPassword, ErrorCode::Unreachable, ErrorCode::BadCertificate, ErrorCode::MissingDatabase, ErrorCode::LoginRefused, ErrorCode::Keychain, ErrorCode::Store, ErrorCode::InvalidInput, ErrorCode::NotFound, ErrorCode::Refused, ErrorCode::ReviewOutdated, ErrorCode::Cancelled, ErrorCode::Server, ErrorCode::Internal];
    traits!(AppError: Debug + Clone + Eq + Serialize + Error);
    fields!(AppError; code: ErrorCode, message: String, help: Option<String>, detail: Option<String>);
    let _: AppError = AppError::new(any::<ErrorCode>(), any::<String>());
    let _: AppError = AppError::with_help(any::<AppError>(), any::<String>());
    let _: AppError = AppError::with_detail(any::<AppError>(), any::<String>());
    let _: Result<usize, AppError> = App::export_table(any::<&App>(), any::<ExportTable>()).await;
    let _: Result<(), AppError> = grantree_app::files::write(any::<&std::path::Path>(), any::<&[u8]>());
    let _: Cow<'_, str> = grantree_app::files::inert(any::<Cow<'_, str>>());
    fields!(Checked; unchecked: Vec<Unchecked>);
    traits!(Entry<'_>: Copy);
    fields!(Entry<'_>; id: &str, finding: &Finding, accepted: Option<&Accepted>);
    let _: Result<Checked, AppError> = Session::check(any::<&Arc<Session>>(), any::<&Connections>()).await;
    let _: Vec<Entry<'_>> = Checked::entries(any::<&Checked>());
    let _: [String; 10] = Entry::fields(any::<&Entry<'_>>());
    let _: Option<String> = Entry::database(any::<&Entry<'_>>());
    let _: Vec<String> = Entry::evidence(any::<&Entry<'_>>());
    let _: Option<String> = Entry::fix(any::<&Entry<'_>>());
    let _: [&'static str; 10] = Entry::COLUMNS;
    let _: Result<usize, AppError> = Session::accept(any::<&Arc<Session>>(), any::<&Connections>(), any::<&[FindingRef]>(), any::<&str>()).await;
    let _: Result<usize, AppError> = Session::reopen(any::<&Arc<Session>>(), any::<&Connections>(), any::<&[FindingRef]>()).await;
    let _: Result<usize, AppError> = App::accept_findings(any::<&App>(), any::<AcceptFindings>()).await;
    let _: Result<usize, AppError> = App::reopen_findings(any::<&App>(), any::<FindingRef>()).await;
    let _: Sentence = grantree_app::findings::heading(any::<&Entry<'_>>());
    let _: Result<FindingsSummary, AppError> = App::findings_summary(any::<&App>()).await;
    let _: Result<Page<FindingRow>, AppError> = App::list_findings(any::<&App>(), any::<ListFindings>()).await;
    let _: Result<FindingDetail, AppError> = App::finding_detail(any::<&App>(), any::<FindingRef>()).await;
    let _: FindingsSummary = Checked::summary(any::<&Checked>());
    let _: Vec<Entry<'_>> = Checked::matching(any::<&Checked>(), any::<&FindingFilter>());
    let _: Vec<Vec<Entry<'_>>> = Checked::groups(any::<&Checked>(), any::<&FindingFilter>());
    let _: Page<FindingRow> = Checked::list(any::<&Checked>(), any::<&ListFindings>());
    let _: Result<FindingDetail, AppError> = Checked::detail(any::<&Checked>(), any::<&FindingRef>());
    traits!(GraphRequest: Debug + Clone + Default + DeserializeOwned);
    let _ = GraphRequest { around: any::<Option<String>>(), lineage: any::<bool>(), system: any::<bool>(), collapsed: any::<Vec<String>>(), opened: any::<Vec<String>>(), reveal: any::<Option<String>>() };
    let _: Result<GraphView, AppError> = Session::role_graph(any::<&Session>(), any::<GraphRequest>());
    let _: Result<String, AppError> = Session::graph_svg(any::<&Session>(), any::<Option<&str>>(), any::<bool>());
    let _: Result<(), AppError> = Session::export_graph(any::<&Session>(), any::<ExportGraph>());
    let _: Result<Page<ComparisonRow>, AppError> = Session::compare_roles(any::<&Session>(), any::<CompareRoles>());
    let _: Result<Page<GroupRow>, AppError> = Session::list_groups(any::<&Session>(), any::<ListGroups>());
    let _: Result<PeopleMap, AppError> = Session::people_map(any::<&Session>(), any::<MapRequest>());
    let _: Result<Overview, AppError> = App::overview(any::<&App>()).await;
    let _: Result<(), AppError> = App::decline_everyday_admin(any::<&App>()).await;
    let _: Result<Applied, AppError> = App::change_password(any::<&App>(), any::<ChangePassword>()).await;
    let _: Result<Page<UserRow>, AppError> = Session::list_users(any::<&Session>(), any::<ListUsers>());
    let _: Result<UserDetail, AppError> = Session::user_detail(any::<&Session>(), any::<RoleRef>());
    let _: Result<Option<AppError>, AppError> = App::lost_store(any::<&App>()).await;
    let _: Result<bool, AppError> = App::checks_for_updates(any::<&App>()).await;
    let _: Result<(), AppError> = App::set_update_checks(any::<&App>(), any::<SetUpdateChecks>()).await;
    let _: Result<PathBuf, AppError> = App::log_directory(any::<&App>());
    let _: Result<ColumnGrants, AppError> = Session::list_column_grants(any::<&Session>(), any::<ListColumnGrants>());
    let _: Result<Page<DefaultRow>, AppError> = Session::list_defaults(any::<&Session>(), any::<ListDefaults>());
    let _: Result<Explanation, AppError> = Session::explain(any::<&Session>(), any::<Question>());
    let _: Result<Found, AppError> = Session::find(any::<&Session>(), any::<Find>());
    let _: Result<Future, AppError> = Session::future_grants(any::<&Session>(), any::<FutureQuestion>());
    let _: Result<Page<HolderRow>, AppError> = Session::list_holders(any::<&Session>(), any::<ListHolders>());
    let _: Result<SessionInfo, AppError> = Session::session_info(any::<&Session>());
    traits!(AccessFilter: Debug + Clone + Default);
    let _ = AccessFilter { role: any::<Option<Option<String>>>(), database: any::<Option<String>>(), on: any::<Option<(ObjectKind, String)>>(), system: any::<bool>() };
    traits!(AccessRow<'_>: Debug + Copy);
    fields!(AccessRow<'_>; role: &str, object: &ObjectName, privilege: Privilege, via: &str, grantable: bool);
    let _: Result<(), grantree_app::AppError> = Session::each_access(any::<&Session>(), any::<&AccessFilter>(), any::<fn(AccessRow<'_>) -> Result<(), grantree_app::AppError>>());
    let _: Result<Matrix, AppError> = Session::list_matrix(any::<&Session>(), any::<ListMatrix>());
    let _: Result<Pending, AppError> = Session::set_cells(any::<&Session>(), any::<SetCells>());
    let _: Result<Page<ObjectName>, AppError> = Session::list_objects(any::<&Session>(), any::<ListObjects>());
    let _: Result<ObjectDetail, AppError> = Session::object_detail(any::<&Session>(), any::<ObjectRef>());
    let _: Result<SecuredTables, AppError> = Session::list_secured_tables(any::<&Session>(), any::<ListSecuredTables>());
    let _: Result<PolicyEffect, AppError> = Session::policy_effect(any::<&Session>(), any::<PolicyQuestion>());
    let _: Result<PrivilegeList, AppError> = Session::list_privileges(any::<&Session>(), any::<ListPrivileges>());
    let _: Result<Page<Relative>, AppError> = Session::list_relatives(any::<&Session>(), any::<ListRelatives>());
    let _: Result<Page<RoleRow>, AppError> = Session::list_roles(any::<&Session>(), any::<ListRoles>());
    let _: Vec<RoleRow> = Session::all_roles(any::<&Session>(), any::<bool>());
    let _: Result<RoleDetail, AppError> = Session::role_detail(any::<&Session>(), any::<RoleRef>());
    let _: Result<Dependents, AppError> = Session::role_dependents(any::<&Session>(), any::<RoleRef>());
    let _: Result<Tree, AppError> = Session::list_tree(any::<&Session>(), any::<ListTree>());
    let _: Result<Drafted, AppError> = Session::draft_edits(any::<&Session>(), any::<Recipe>());
    let _: Result<(), AppError> = App::export_report(any::<&App>(), any::<ExportReport>()).await;
    let _: Result<String, AppError> = Session::report(any::<&Arc<Session>>(), any::<&Connections>(), any::<Option<Session>>()).await;
    let _: Result<Session, AppError> = Session::read(any::<Endpoint>(), any::<fn(SessionEvent)>()).await;
    let _: Result<Session, AppError> = Session::follow(any::<Endpoint>(), any::<fn(SessionEvent)>()).await;
    let _: Session = Session::offline(any::<SnapshotInfo>(), any::<Evaluator>());
    let _: Option<&SnapshotInfo> = Session::snapshot(any::<&Session>());
    let _: Arc<Evaluator> = Session::evaluator(any::<&Session>());
    let _: Arc<Evaluator> = Session::current(any::<&Session>());
    let _: Result<(), AppError> = Session::refresh(any::<&Session>()).await;
    traits!(DiffRow<'_>: Debug + Copy);
    fields!(DiffRow<'_>; gained: bool, role: &str, object: &ObjectName, privilege: Privilege, cause: &str, restated: bool);
    let _: Compared = Compared::new(any::<Arc<Evaluator>>(), any::<Arc<Evaluator>>(), any::<bool>());
    let _: Vec<&ChangeRow> = Compared::changes(any::<&Compared>()).collect();
    let _: (Tally, Tally) = Compared::totals(any::<&Compared>());
    let _: &[String] = Compared::not_compared(any::<&Compared>());
    let _: Result<(), grantree_app::AppError> = Compared::each_row(any::<&Compared>(), any::<fn(DiffRow<'_>) -> Result<(), grantree_app::AppError>>());
    let _: Changes = Compared::list_changes(any::<&Compared>(), any::<&ListChanges>());
    let _: Result<AffectedRoles, AppError> = Compared::list_affected(any::<&Compared>(), any::<&ListAffected>());
    let _: Result<Page<DifferenceRow>, AppError> = Compared::list_differences(any::<&Compared>(), any::<&ListDifferences>());
    let _: Result<(), AppError> = Session::export_snapshot(any::<&Session>(), any::<&ExportSnapshot>());
    let _: std::io::Result<()> = Session::write_snapshot(any::<&Session>(), any::<bool>(), any::<&mut dyn Write>());
    let _: Result<(), AppError> = Session::record_history(any::<&Arc<Session>>(), any::<&Connections>()).await;
    let _: Result<History, AppError> = Session::history(any::<&Arc<Session>>(), any::<&Connections>()).await;
    let _: Result<(), AppError> = Session::set_retention(any::<&Session>(), any::<&Connections>(), any::<SetRetention>()).await;
    let _: Option<SnapshotRef> = Connections::snapshot_named(any::<&Connections>(), any::<&Source>()).await;
    let _: Result<Session, AppError> = Connections::open_snapshot(any::<&Connections>(), any::<SnapshotRef>()).await;
    let _: Result<SessionInfo, AppError> = App::open_snapshot(any::<&App>(), any::<SnapshotRef>()).await;
    let _: Result<(), AppError> = App::export_snapshot(any::<&App>(), any::<ExportSnapshot>()).await;
    let _: Result<Vec<RecentSnapshot>, AppError> = App::recent_snapshots(any::<&App>()).await;
    let _: Result<(), AppError> = App::forget_snapshot(any::<&App>(), any::<RecentRef>()).await;
    let _: Result<History, AppError> = App::list_history(any::<&App>()).await;
    let _: Result<(), AppError> = App::set_retention(any::<&App>(), any::<SetRetention>()).await;
    let _: Result<Changes, AppError> = App::list_changes(any::<&App>(), any::<ListChanges>()).await;
    let _: Result<AffectedRoles, AppError> = App::list_affected(any::<&App>(), any::<ListAffected>()).await;
    let _: Result<Page<DifferenceRow>, AppError> = App::list_differences(any::<&App>(), any::<ListDifferences>()).await;
    let _: Result<Page<TenantRow>, AppError> = Session::list_tenants(any::<&Session>(), any::<ListTenants>());
    let _: Result<Page<Crosser>, AppError> = Session::list_crossers(any::<&Session>(), any::<ListTenants>());
    traits!(TerraformOf: Debug + Clone + DeserializeOwned);
    let _ = [TerraformOf::Server, TerraformOf::Role { role: any::<Option<String>>() }, TerraformOf::Edits { edits: any::<Vec<Edit>>() }, TerraformOf::Review];
    traits!(Terraform: Debug + Clone + Serialize);
    fields!(Terraform; provider: String, version: String, text: String, whole: bool, resources: usize, removed: usize, omitted: Vec<NotExpressed>);
    traits!(NotExpressed: Debug + Clone + Serialize);
    fields!(NotExpressed; reason: String, count: usize, items: Vec<String>);
    traits!(SaveTerraform: Debug + Clone + DeserializeOwned);
    let _ = SaveTerraform { of: any::<TerraformOf>(), path: any::<String>() };
    let _: Result<Export, AppError> = Session::export_terraform(any::<&Session>(), any::<&TerraformOf>());
    let _: Result<Terraform, AppError> = Session::terraform(any::<&Session>(), any::<TerraformOf>());
    let _: Result<(), AppError> = Session::save_terraform(any::<&Session>(), any::<SaveTerraform>());
    traits!(Due: Debug + Clone + Default);
    fields!(Due; edits: Vec<Edit>, stuck: Vec<Lapse>);
    let _: Result<Due, AppError> = Session::due(any::<&Session>());
    let _: Result<Vec<Lapse>, AppError> = Session::expire(any::<&Arc<Session>>(), any::<&Connections>(), any::<Option<String>>(), any::<Option<String>>()).await;
    let _: Result<(), AppError> = Session::allow_expiry(any::<&Session>(), any::<Option<&str>>());
    let _: Result<(), AppError> = Session::end_sessions_of(any::<&Arc<Session>>(), any::<&Connections>(), any::<BTreeSet<String>>(), any::<Option<String>>()).await;
    let _: Result<(), AppError> = Session::note_expire_run(any::<&Session>(), any::<&Connections>()).await;
    let _: Vec<TimedRow> = Session::all_timed(any::<&Session>());
    let _: Result<Page<TimedRow>, AppError> = Session::list_timed(any::<&Session>(), any::<ListTimed>());
    let _: Result<ExpiryRoutes, AppError> = App::expiry_routes(any::<&App>()).await;
    let _: Result<(), AppError> = Session::load_timers(any::<&Session>(), any::<&Connections>()).await;
    let _: Result<Trail<'_>, AppError> = Session::trail(any::<&Session>(), any::<&Connections>()).await;
    let _: Result<Subject, AppError> = Trail::latest_to_undo(any::<&Trail<'_>>());
    let _: [String; 15] = AuditDetail::fields(any::<AuditDetail>());
    let _: [&'static str; 15] = AuditDetail::COLUMNS;
    let _: Result<usize, AppError> = Trail::export(any::<&Trail<'_>>(), any::<&ExportAudit>());
    let _: Result<Page<AuditRow>, AppError> = Trail::list(any::<&Trail<'_>>(), any::<&ListAudit>());
    let _: Result<AuditDetail, AppError> = Trail::detail(any::<&Trail<'_>>(), any::<AuditRef>());
    let _: Result<Vec<AuditDetail>, AppError> = Trail::details(any::<&Trail<'_>>(), any::<&AuditFilter>());
    let _: Result<Page<ServerEvent>, AppError> = Session::list_server_events(any::<&Session>(), any::<ListServerEvents>()).await;
    let _: Result<Vec<ServerEvent>, AppError> = Session::server_events(any::<&Session>(), any::<Option<&str>>()).await;
}
