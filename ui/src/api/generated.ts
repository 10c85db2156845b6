// Generated from the Rust types by src-tauri/app/tests/bindings.rs. Do not edit.

export interface Commands {
  reveal_logs: { request: null; response: null };
  link_command: { request: null; response: string };
  update_settings: { request: null; response: UpdateSettings };
  check_for_update: { request: null; response: Release | null };
  install_update: { request: InstallUpdate; response: null };
  list_connections: { request: null; response: ConnectionList };
  save_connection: { request: SaveConnection; response: SavedConnection };
  duplicate_connection: { request: ConnectionRef; response: SavedConnection };
  delete_connection: { request: ConnectionRef; response: null };
  test_connection: { request: TestConnection; response: TestResult };
  parse_connection: { request: ParseConnection; response: ParsedConnection };
  import_connections: { request: ImportConnections; response: ImportedConnections };
  token_commands: { request: ServerFields; response: Array<TokenCommand> };
  ssh_question: { request: AwaitSshQuestion; response: SshQuestion | null };
  answer_ssh: { request: AnswerSsh; response: null };
  find_regions: { request: FindRegions; response: FoundRegions };
  launch: { request: null; response: Launch };
  lost_store: { request: null; response: AppError | null };
  set_update_checks: { request: SetUpdateChecks; response: null };
  wait_limit: { request: null; response: number };
  set_wait_limit: { request: SetWaitLimit; response: null };
  close_session: { request: null; response: null };
  refresh_cloud: { request: null; response: null };
  open_review: { request: Subject; response: Review };
  apply_review: { request: ApplyReview; response: Applied };
  cancel_apply: { request: null; response: null };
  answer_text: { request: Ask; response: Reply };
  file_status: { request: null; response: FileStatus };
  link_file: { request: LinkFile; response: null };
  match_file: { request: MatchFile; response: Pending };
  update_file: { request: UpdateFile; response: FileUpdate };
  add_rules: { request: AddRules; response: Array<string> };
  read_roster: { request: ReadRoster; response: Roster };
  overview: { request: null; response: Overview };
  decline_everyday_admin: { request: null; response: null };
  presence: { request: null; response: Presence };
  list_sessions: { request: ListActivity; response: Page<SessionRow> };
  list_past_queries: { request: ListActivity; response: PastQueries };
  end_session: { request: EndSession; response: Applied };
  change_password: { request: ChangePassword; response: Applied };
  expiry_routes: { request: null; response: ExpiryRoutes };
  left_behind: { request: null; response: LeftBehind };
  carry_over: { request: CarryOver; response: null };
  set_idle: { request: SetIdle; response: null };
  list_audit: { request: ListAudit; response: Page<AuditRow> };
  audit_detail: { request: AuditRef; response: AuditDetail };
  list_server_events: { request: ListServerEvents; response: Page<ServerEvent> };
  export_audit: { request: ExportAudit; response: number };
  evidence_summary: { request: null; response: EvidenceSummary };
  add_logs: { request: AddLogs; response: EvidenceSummary };
  logs_read: { request: null; response: number | null };
  cancel_logs: { request: null; response: null };
  forget_evidence: { request: null; response: null };
  last_seen: { request: null; response: LastSeen };
  login_detail: { request: RoleRef; response: LoginRow };
  list_logins: { request: ListSeen; response: Page<LoginRow> };
  list_usage: { request: ListUsage; response: UsageList };
  list_refusals: { request: ListSeen; response: Page<RefusalRow> };
  draft_trim: { request: Trim; response: Drafted };
  list_decisions: { request: ListDecisions; response: Decisions };
  decide: { request: Decide; response: null };
  finish_decisions: { request: ReviewScope; response: null };
  draft_removals: { request: ReviewScope; response: Drafted };
  export_decisions: { request: ExportDecisions; response: string };
  find_on_server: { request: FindOnServer; response: Array<RoleOnServer> };
  review_on_server: { request: OffboardOnServer; response: ServerReview };
  apply_on_server: { request: ApplyOnServer; response: Applied };
  close_other_servers: { request: null; response: null };
  findings_summary: { request: null; response: FindingsSummary };
  list_findings: { request: ListFindings; response: Page<FindingRow> };
  finding_detail: { request: FindingRef; response: FindingDetail };
  accept_findings: { request: AcceptFindings; response: number };
  reopen_findings: { request: FindingRef; response: number };
  export_table: { request: ExportTable; response: number };
  cancel_saving: { request: null; response: null };
  export_report: { request: ExportReport; response: null };
  export_report_on: { request: ExportReportOn; response: null };
  link_demo_rules: { request: null; response: null };
  open_snapshot: { request: SnapshotRef; response: SessionInfo };
  export_snapshot: { request: ExportSnapshot; response: null };
  recent_snapshots: { request: null; response: Array<RecentSnapshot> };
  forget_snapshot: { request: RecentRef; response: null };
  list_history: { request: null; response: History };
  set_retention: { request: SetRetention; response: null };
  list_changes: { request: ListChanges; response: Changes };
  list_affected: { request: ListAffected; response: AffectedRoles };
  list_differences: { request: ListDifferences; response: Page<DifferenceRow> };
  session_info: { request: null; response: SessionInfo };
  pending_edits: { request: null; response: Pending };
  user_detail: { request: RoleRef; response: UserDetail };
  list_relatives: { request: ListRelatives; response: Page<Relative> };
  list_privileges: { request: ListPrivileges; response: PrivilegeList };
  explain: { request: Question; response: Explanation };
  people_map: { request: MapRequest; response: PeopleMap };
  list_users: { request: ListUsers; response: Page<UserRow> };
  list_groups: { request: ListGroups; response: Page<GroupRow> };
  compare_roles: { request: CompareRoles; response: Page<ComparisonRow> };
  list_timed: { request: ListTimed; response: Page<TimedRow> };
  list_tenants: { request: ListTenants; response: Page<TenantRow> };
  list_crossers: { request: ListTenants; response: Page<Crosser> };
  draft_edits: { request: Recipe; response: Drafted };
  cure: { request: Ask; response: Cure };
  find: { request: Find; response: Found };
  list_roles: { request: ListRoles; response: Page<RoleRow> };
  role_detail: { request: RoleRef; response: RoleDetail };
  cloud_status: { request: null; response: CloudStatus | null };
  list_people: { request: ListPeople; response: Page<PersonRow> };
  cloud_account: { request: RoleRef; response: PersonRow | null };
  list_defaults: { request: ListDefaults; response: Page<DefaultRow> };
  list_tree: { request: ListTree; response: Tree };
  changed_objects: { request: ObjectNames; response: Array<boolean> };
  changed_memberships: { request: null; response: Array<MarkedMembership> };
  list_objects: { request: ListObjects; response: Page<ObjectName> };
  object_detail: { request: ObjectRef; response: ObjectDetail };
  list_holders: { request: ListHolders; response: Page<HolderRow> };
  list_who: { request: ListWho; response: Who };
  role_graph: { request: GraphRequest; response: GraphView };
  terraform: { request: TerraformOf; response: Terraform };
  save_terraform: { request: SaveTerraform; response: null };
  export_graph: { request: ExportGraph; response: null };
  list_matrix: { request: ListMatrix; response: Matrix };
  list_column_grants: { request: ListColumnGrants; response: ColumnGrants };
  future_grants: { request: FutureQuestion; response: Future };
  list_secured_tables: { request: ListSecuredTables; response: SecuredTables };
  policy_effect: { request: PolicyQuestion; response: PolicyEffect };
  role_dependents: { request: RoleRef; response: Dependents };
  preview_edits: { request: PreviewEdits; response: Preview };
  preview_privileges: { request: PreviewPrivileges; response: Page<PrivilegeRow> };
  stage_edits: { request: StageEdits; response: Pending };
  stage_password: { request: StagePassword; response: Pending };
  stage_passwords: { request: StagePasswords; response: Pending };
  set_cells: { request: SetCells; response: Pending };
  unstage_edit: { request: EditRef; response: Pending };
  discard_edits: { request: null; response: Pending };
  list_impact: { request: ListImpact; response: Page<RoleImpact> };
  list_role_impact: { request: ListRoleImpact; response: Page<ObjectImpact> };
  save_script: { request: SaveScript; response: null };
}

/**
 * Answers with how many were accepted.
 */
export type AcceptFindings = { findings: FindingRef, reason: string, };

export type Accepted = { reason: string, 
/**
 * The account on this computer.
 */
by: string, 
/**
 * RFC 3339, in UTC.
 */
at: string, };

/**
 * What one role has on one object.
 */
export type Access = { privileges: Array<Held>, 
/**
 * Where they come from, nearest first, at most ten. Never empty.
 */
sources: Array<Origin>, 
/**
 * A few words to show beside them: `no schema USAGE`, `rows limited by 1 policy`.
 */
remark: string | null, };

export type AccountStatus = "member" | "invited" | "service" | "outside";

export type AddLogs = { 
/**
 * With none, only the server is asked again.
 */
paths: Array<string>, prefix: string | null, };

/**
 * Adds rules to the linked file, or to `path`, which is then made if need be and linked.
 */
export type AddRules = { path: string | null, about: RulesAbout, };

export type AdminScope = { roles: Array<string>, handsOutViewer: boolean, endsSessions: boolean, };

/**
 * How much of the window a role is shown. The server, not this, is the guard.
 */
export type Admission = "ownAccess" | "readOnly" | "everything";

/**
 * About something that no edit of Grantree's cures.
 */
export type Advice = { problem: Sentence, remedy: Sentence | null, 
/**
 * A GRANT to run by hand.
 */
grant: string | null, };

export type AffectedRole = { role: string, label: Label, gained: number, lost: number, };

export type AffectedRoles = { page: Page<AffectedRole>, 
/**
 * The first few of the objects that the change was made to, and how many there are.
 */
objects: Page<ObjectName>, };

export type Ancestor = { name: string, depth: number, 
/**
 * It has been listed already, and what is above it is not listed again.
 */
repeated: boolean, };

export type Answer = "yes" | "no" | "unknown";

export type AnswerSsh = { id: number, 
/**
 * `None` declines.
 */
answer: string | null, };

export type AppError = { code: ErrorCode, 
/**
 * What happened: one line in lower case, with the user's own words in backticks.
 */
message: string, 
/**
 * What to do about it.
 */
help: string | null, 
/**
 * The server's or the system's own text.
 */
detail: string | null, };

/**
 * How an apply ended, once anything had been sent. Pending edits are cleared unless nothing was changed.
 */
export type Applied = { 
/**
 * Its entry in the audit trail, for an undo or to resume.
 */
entry: number, outcome: Outcome, steps: Array<StepReport>, 
/**
 * Set unless the outcome is `applied`.
 */
error: AppError | null, 
/**
 * What else came of it, such as a keychain that could not follow.
 */
notices: Array<string>, };

export type ApplyOnServer = { connectionId: string, apply: ApplyReview, };

/**
 * Fails with `reviewOutdated`, having changed nothing, if the server no longer gives the review that was shown.
 * `applying` events tell of its progress, and `cancel_apply` stops it.
 */
export type ApplyReview = { digest: string, reason: string | null, confirmation: string | null, };

export type Ask = { 
/**
 * `None` is PUBLIC.
 */
role: string | null, 
/**
 * `None` is the one that the connection opened.
 */
database: string | null, about: AskAbout, };

export type AskAbout = { "type": "text", text: string, } | { "type": "sql", text: string, } | { "type": "error", text: string, } | { "type": "dump" };

export type Aspect = { "type": "attributes" } | { "type": "role", name: string, label: Label, } | { "type": "object", object: ObjectName, };

export type Attribute = "login" | "superuser" | "inherit" | "createRole" | "createDatabase" | "replication" | "bypassRowSecurity";

/**
 * None of these passes to members.
 */
export type Attributes = { login: boolean, superuser: boolean, inherit: boolean, createRole: boolean, createDatabase: boolean, replication: boolean, bypassRowSecurity: boolean, };

export type AuditDetail = { row: AuditRow, address: string, serverId: string | null, connectionName: string | null, 
/**
 * With no secret in it.
 */
sql: string, 
/**
 * A line for each of the most affected roles.
 */
impact: string, 
/**
 * Why it failed, or how its outcome came to be known.
 */
detail: string | null, steps: Array<StepReport>, };

export type AuditFilter = { 
/**
 * Every word must appear in the summary, the reason, the SQL, who made it or the outcome.
 */
search: string, outcome: Outcome | null, 
/**
 * Only what changed this role, its memberships or its grants, under this name or an earlier one.
 */
role: string | null, 
/**
 * RFC 3339.
 */
since: string | null, };

export type AuditRef = { entry: number, };

export type AuditRow = { id: number, 
/**
 * RFC 3339, in UTC.
 */
time: string, 
/**
 * The account on this computer.
 */
osUser: string, 
/**
 * The role that was signed in.
 */
role: string, summary: string, reason: string | null, outcome: Outcome, 
/**
 * The entry that this one reverses, or finishes.
 */
undoes: number | null, resumes: number | null, undoneBy: number | null, resumedBy: number | null, canUndo: boolean, canResume: boolean, 
/**
 * It gave the role that made it something that it did not have.
 */
selfGrant: boolean, };

export type AwaitSshQuestion = { shown: number | null, };

export type Badge = "superuser" | "admin" | "viewer" | "disabled" | "expired" | "connected" | "timed" | "outsideSignIn";

/**
 * How a role comes to have a privilege of its own.
 */
export type Basis = "grant" | "public" | "ownership" | "superuser" | "predefined";

/**
 * The one change that leaves the most logins with no escalation path. Accepted paths count too.
 */
export type BestCut = { change: Sentence, 
/**
 * `closes the escalation paths of 3 of 4 logins`
 */
effect: string, remedy: Remedy | null, };

export type BreachRow = { what: Sentence, path: Array<Sentence>, };

/**
 * What an engine has at all. Screens ask this, and never the engine's name.
 */
export type Capabilities = { 
/**
 * The attributes that a role can be given.
 */
attributes: Array<Attribute>, rename: boolean, connectionLimit: boolean, passwordExpiry: boolean, 
/**
 * A role's setting can be for one database.
 */
databaseSettings: boolean, 
/**
 * A password can be sent as a verifier rather than as it was typed.
 */
passwordVerifiers: boolean, endSessions: boolean, setRole: boolean, adminOption: boolean, grantOption: boolean, columns: boolean, rowSecurity: boolean, 
/**
 * Several changes can be made, checked and rolled back as one.
 */
transactions: boolean, 
/**
 * The server keeps a record of who changed what.
 */
serverEvents: boolean, 
/**
 * An audit trail and expiry dates can be kept on the server.
 */
teamSchema: boolean, };

export type CarryOver = { 
/**
 * False leaves the memberships permanent, and the earlier server's records to itself.
 */
keep: boolean, 
/**
 * The address that the server had before, if that was another.
 */
from: string | null, };

export type Cause = { 
/**
 * `If it needed INSERT on sales.orders`
 */
condition: Sentence | null, reasons: Array<Sentence>, cure: Cure, };

export type Cell = { 
/**
 * What is granted to the role itself, which is what a click changes. `some` is for headings.
 */
direct: Share, grantable: boolean, 
/**
 * Where else it comes from, nearest first.
 */
inherited: Origin | null, 
/**
 * On how many columns it is granted directly, where it is not on the whole.
 */
columns: number, 
/**
 * Held, but something else is missing.
 */
blocked: boolean, pending: Mark | null, };

/**
 * Changes the signed-in role's own password at once.
 */
export type ChangePassword = { password: string, confirmation: string | null, };

export type ChangeRow = { 
/**
 * Stands for it in this comparison, and in later ones that have the same change.
 */
key: string, topic: Topic, shift: Shift, 
/**
 * One line in lower case, with names in backticks.
 */
text: string, details: Array<string>, database: string | null, gaining: Tally, losing: Tally, };

export type Changes = { page: Page<ChangeRow>, 
/**
 * These count everything, whatever the filters.
 */
changes: number, gaining: Tally, losing: Tally, 
/**
 * What roles can newly reach that no privilege shows, the gravest first. There may be some without any change.
 */
powers: Array<NewPower>, 
/**
 * What roles have lost that no privilege shows.
 */
losses: Array<Sentence>, notCompared: Array<string>, 
/**
 * The two sides have different system identifiers.
 */
differentServers: boolean, 
/**
 * The old side is the later one, so what was gained over time shows as lost.
 */
backwards: boolean, };

export type Check = { 
/**
 * Whose rights count: the role asked about, or a view's owner. `None` is PUBLIC.
 */
role: string | null, privilege: string, object: ObjectName, 
/**
 * Why it is needed: `view reporting.top reads it as its owner`. `None` where that is plain.
 */
purpose: Sentence | null, 
/**
 * Set where it is not met: `Nothing gives analyst USAGE on schema billing`.
 */
missing: Sentence | null, 
/**
 * A grant that would meet it, where it is not met.
 */
fix: Fix | null, 
/**
 * Every way that it is held, shortest first, up to a limit.
 */
paths: Array<Path>, 
/**
 * How many more there are.
 */
morePaths: number, };

/**
 * Of a connection that reads from Materialize Cloud.
 */
export type CloudStatus = { 
/**
 * When it last answered, in RFC 3339. What it said then stays in use.
 */
readAt: string | null, accounts: number, 
/**
 * Why the latest reading failed, or why some of it is missing.
 */
problem: AppError | null, 
/**
 * The latest reading gave nothing at all.
 */
failed: boolean, };

export type Colour = "red" | "orange" | "yellow" | "green" | "teal" | "blue" | "purple" | "pink" | "grey";

/**
 * A role's direct grants on a table's columns. Change them with the edit `setColumns`.
 */
export type ColumnGrants = { 
/**
 * As stored, in the table's order.
 */
columns: Array<string>, privileges: Array<ColumnPrivilege>, };

export type ColumnPrivilege = { privilege: string, 
/**
 * Granted directly on the table, which covers every column, those added later too.
 */
whole: boolean, columns: Array<string>, 
/**
 * Where the role gets it on the whole table from elsewhere, so that narrowing its own grant takes nothing away.
 */
inherited: Origin | null, };

export type ColumnShare = { held: Array<string>, total: number, };

export type CommandEffect = { command: string, 
/**
 * Whether the role holds the privilege at all, on the table or on a column.
 */
held: boolean, 
/**
 * Why the server would refuse the command, whatever the rows.
 */
refusal: Sentence | null, 
/**
 * A row must pass one of the permissive policies and all of the restrictive ones.
 */
permissive: Array<string>, restrictive: Array<string>, 
/**
 * The one expression that existing rows must meet. `false` where no policy lets any through, and `None` for INSERT.
 */
using: string | null, 
/**
 * The same for rows being written. `None` for SELECT and DELETE.
 */
withCheck: string | null, 
/**
 * What rows must also meet, both before and after a write, once it reads a column, as in WHERE or RETURNING.
 * `None` where that adds nothing.
 */
ifItReads: string | null, };

export type CompareRoles = { left: string, right: string, onlyDifferences: boolean, search: string, range: Range, };

/**
 * What all the chains of memberships from one role to another come to.
 */
export type ComparedMembership = { 
/**
 * `reachable` where nothing is inherited: it takes SET ROLE, or with ADMIN alone a grant to itself.
 */
via: HeldVia, 
/**
 * The last role before it on the chain, unless the membership is direct.
 */
through: string | null, admin: boolean, inherit: boolean, set: boolean, 
/**
 * When the last chain ends, in RFC 3339.
 */
until: string | null, };

/**
 * Attributes come first, then memberships, then privileges. An empty side lacks it.
 */
export type ComparisonRow = { about: Aspect, left: Array<string>, right: Array<string>, differs: boolean, 
/**
 * In a row about a role, what `left` and `right` put in words.
 */
leftMembership: ComparedMembership | null, rightMembership: ComparedMembership | null, };

export type ConnectionForm = { name: string, colour: Colour | null, production: boolean, readOnly: boolean, server: ServerFields, passwordMode: PasswordMode, passwordCommand: string, 
/**
 * Read the organisation's people from Materialize Cloud's API, with the connection's app password.
 */
cloud: boolean, };

export type ConnectionList = { connections: Array<SavedConnection>, 
/**
 * Why passwords cannot be kept, if they cannot.
 */
keychainProblem: AppError | null, };

export type ConnectionRef = { id: string, };

export type ConnectionSecurity = "localSocket" | "unencrypted" | "encrypted" | "authorityChecked" | "nameChecked";

/**
 * System roles and objects count only in `system_roles`.
 */
export type Counts = { users: number, groups: number, roles: number, systemRoles: number, objects: number, policies: number, timed: number, };

/**
 * A user who can get at the tables of more than one tenant.
 */
export type Crosser = { name: string, superuser: boolean, 
/**
 * The first few.
 */
tenants: Array<string>, count: number, };

/**
 * The least grants that would make it pass.
 */
export type Cure = { edits: Array<Edit>, 
/**
 * Each edit in words.
 */
titles: Array<string>, advice: Array<Advice>, 
/**
 * The answer once the edits are made.
 */
then: Answer, };

export type DatabaseAccess = { name: string, direct: boolean, 
/**
 * How else it gets in, PUBLIC apart.
 */
through: string | null, 
/**
 * Every login may connect, chosen or not.
 */
public: boolean, };

export type DatabaseInfo = { name: string, 
/**
 * Why its contents are not known.
 */
unread: string | null, 
/**
 * A template, or the cloud vendor's. That one of these is unread needs no warning.
 */
system: boolean, };

export type Decide = { scope: ReviewScope, ids: Array<string>, keep: boolean, note: string, };

export type Decision = { keeps: boolean, note: string, by: string, at: string, };

export type DecisionRow = { id: string, 
/**
 * `public` for PUBLIC.
 */
role: string, access: string, gives: string, evidence: string, isUnused: boolean, since: SinceReview, decision: Decision | null, };

export type Decisions = { page: Page<DecisionRow>, 
/**
 * Of the review that is under way.
 */
startedAt: string | null, lastFinishedAt: string | null, undecided: number, kept: number, 
/**
 * Decided on, and still there.
 */
toRemove: number, unchanged: number, };

/**
 * "A new `kind` that `creator` makes in `within` gives `grantee` these privileges."
 */
export type DefaultRow = { creator: string, within: ObjectName, kind: ObjectKind, 
/**
 * `Tables`
 */
objects: string, 
/**
 * `None` is PUBLIC.
 */
grantee: string | null, privileges: Array<string>, 
/**
 * The rule takes these away from the built-in default rather than giving them.
 */
withheld: boolean, pending: Mark | null, };

/**
 * All that depends on a role, in every database.
 */
export type Dependents = { 
/**
 * `assigned to 12 users`, `owns 3 tables in orders`
 */
lines: Array<string>, 
/**
 * It has members, so `dropRole` needs `force`.
 */
members: boolean, 
/**
 * It owns something, so `dropRole` needs a new owner.
 */
owns: boolean, };

export type Diagnosis = { 
/**
 * The likeliest first. Empty if nothing in the catalog would give the error now.
 */
causes: Array<Cause>, 
/**
 * The objects that the error may mean, where there are several.
 */
candidates: Array<ObjectName>, notes: Array<Sentence>, };

export type DifferenceRow = { object: ObjectName, gained: boolean, privileges: Array<string>, };

export type Direction = "up" | "down";

/**
 * Ready for `preview_edits` and `stage_edits`.
 */
export type Drafted = { edits: Array<Edit>, 
/**
 * What to know before staging them, in lower case with names in backticks.
 */
notes: Array<string>, };

export type Drift = { what: string, onServer: string, inFile: string, };

/**
 * Each sees the names that the edits before it leave. Where `role` is optional, `None` is PUBLIC. A privilege may
 * be `ALL`. Without `cascade`, an edit that would take away what was granted to others is a problem.
 */
export type Edit = { "type": "createRole", name: string, description: string, login: boolean, } | { "type": "cloneRole", source: string, name: string, } | { "type": "renameRole", role: string, name: string, } | { "type": "describeRole", role: string, description: string, } | { "type": "setAttribute", role: string, attribute: Attribute, on: boolean, } | { "type": "setConnectionLimit", role: string, limit: number | null, } | { "type": "setPasswordExpiry", role: string, until: string, } | { "type": "removePassword", role: string, } | { "type": "setSetting", role: string, database: string | null, name: string, value: string | null, } | { "type": "dropRole", role: string, heir: string | null, force: boolean, } | { "type": "endSessions", role: string, } | { "type": "endSession", role: string, pid: number, started: string | null, } | { "type": "assign", member: string, role: string, options: MembershipOptions, cascade: boolean, } | { "type": "unassign", member: string, role: string, cascade: boolean, } | { "type": "assignUntil", member: string, role: string, until: string, reason: string, limitStanding: boolean, } | { "type": "assignFor", member: string, role: string, from: string, seconds: number, reason: string, limitStanding: boolean, } | { "type": "endTimed", member: string, role: string, grantor: string | null, due: string | null, } | { "type": "installTeamSchema", database: string, } | { "type": "removeTeamSchema" } | { "type": "grant", role: string | null, objects: Array<ObjectName>, privileges: Array<string>, grantable: boolean, } | { "type": "revoke", role: string | null, objects: Array<ObjectName>, privileges: Array<string>, optionOnly: boolean, cascade: boolean, } | { "type": "setColumns", role: string | null, table: ObjectName, privilege: string, columns: Array<string>, except: boolean, cascade: boolean, } | { "type": "regrant", grantor: string, roles: Array<string>, objects: Array<ObjectName>, } | { "type": "setOwner", object: ObjectName, owner: string, } | { "type": "setDefault", creator: string, within: ObjectName, kind: ObjectKind, role: string | null, privileges: Array<string>, to: GrantState, } | { "type": "preset", role: string, level: Level, schemas: Array<ObjectName>, future: boolean, } | { "type": "leaveOut", role: string, objects: Array<ObjectName>, creators: Array<string>, } | { "type": "setRowSecurity", table: ObjectName, enabled: boolean, forced: boolean, } | { "type": "putPolicy", table: ObjectName, replaces: string | null, policy: PolicyDefinition, } | { "type": "alterPolicy", table: ObjectName, name: string, changes: PolicyChanges, } | { "type": "dropPolicy", table: ObjectName, name: string, };

export type EditRef = { id: number, };

export type EndSession = { user: string, pid: number, started: string | null, confirmation: string | null, };

/**
 * What a caller may branch on. Nothing matches on the text of a message.
 */
export type ErrorCode = "passwordNeeded" | "wrongPassword" | "unreachable" | "badCertificate" | "missingDatabase" | "loginRefused" | "keychain" | "store" | "invalidInput" | "notFound" | "refused" | "reviewOutdated" | "cancelled" | "server" | "internal";

export type EscalationGrant = { 
/**
 * `None` is PUBLIC.
 */
holder: string | null, privilege: string, object: ObjectName, text: Sentence, };

export type EscalationPath = { 
/**
 * Empty where the login itself, or PUBLIC, has what the path ends in.
 */
steps: Array<EscalationStep>, 
/**
 * The grant that it ends in, unless it ends in a superuser or a predefined role.
 */
grant: EscalationGrant | null, 
/**
 * `Passes every check, and can run programs on the server`
 */
end: string, };

export type EscalationStep = { from: string, how: Move, 
/**
 * The role whose rights it has after this step.
 */
to: string, text: Sentence, };

export type EvidenceSummary = { 
/**
 * `pg_stat_statements from … to …; logs from … to …`
 */
period: string, gaps: Array<string>, 
/**
 * Without them, no privilege can be called unused.
 */
hasStatements: boolean, hasSignIns: boolean, 
/**
 * It adds up on this computer, as it does for a saved connection.
 */
isKept: boolean, refusals: number, };

/**
 * What is ending memberships on time.
 */
export type ExpiryRoutes = { 
/**
 * Why this window does not, if it does not.
 */
windowOff: string | null, 
/**
 * The latest sign of `grantree expire --apply`, and of the team schema's function.
 */
command: Sighting | null, function: Sighting | null, team: TeamInfo | null, 
/**
 * A sentence for each place that may hold expiry dates and could not be read.
 */
unread: Array<string>, };

export type Explanation = { 
/**
 * Whether the statement would pass the server's checks.
 */
answer: Answer, 
/**
 * What `has_*_privilege` says.
 */
holds: boolean, 
/**
 * `analyst holds SELECT on billing.invoices but cannot use it`
 */
headline: Sentence, 
/**
 * The privilege itself, then everything else that the statement needs.
 */
checks: Array<Check>, 
/**
 * What stops the statement whatever is granted.
 */
obstacles: Array<Sentence>, 
/**
 * Limits on a yes, and other things worth knowing.
 */
notes: Array<Sentence>, 
/**
 * Where the answer is not yes: chains along which `SET ROLE` to the last role would make it so.
 */
reach: Array<Array<string>>, 
/**
 * Pending edits change this answer: the server, as it is now, gives another.
 */
pending: boolean, };

/**
 * Writes JSON where the path ends in `.json`, and CSV otherwise. Answers with the number of entries.
 */
export type ExportAudit = { filter: AuditFilter, path: string, };

/**
 * As CSV if the name ends in `.csv`, and otherwise as HTML.
 */
export type ExportDecisions = { scope: ReviewScope, path: string, };

export type ExportGraph = { graph: GraphRequest, path: string, };

export type ExportReport = { 
/**
 * The snapshot to list the changes since.
 */
since: SnapshotRef | null, path: string, };

export type ExportReportOn = { report: ExportReport, 
/**
 * Only these users, and the users in these groups and roles. With none, all.
 */
roles: Array<string>, };

/**
 * Pending edits are no part of it.
 */
export type ExportSnapshot = { 
/**
 * Gzipped if it ends in `.gz`.
 */
path: string, includeHost: boolean, };

/**
 * Writes every row of a list as CSV, whatever its range, and answers with how many there were.
 */
export type ExportTable = { table: Table, path: string, };

/**
 * The server as it is, whatever is pending, against the file as it is now.
 */
export type FileStatus = { 
/**
 * `None` while there is no link.
 */
path: string | null, 
/**
 * Why the file cannot be read.
 */
error: AppError | null, 
/**
 * False for a file that has only rules.
 */
manages: boolean, 
/**
 * The first of the differences, and how many there are.
 */
drift: Array<Drift>, driftTotal: number, 
/**
 * What keeps the server from being brought to the file.
 */
problems: Array<Warning>, 
/**
 * Which of [`MatchFile`]'s options would get past a problem.
 */
offers: MatchFile, notes: Array<string>, rules: Array<RuleStatus>, };

export type FileUpdate = { 
/**
 * The first of the lines that differ, each starting with `+` or `-`, and how many there are.
 */
lines: Array<string>, total: number, digest: string, };

export type Find = { text: string, };

export type FindOnServer = { connectionId: string, text: string, 
/**
 * Only a role of just that name, rather than any with the text in its name or description.
 */
exactly: boolean, };

export type FindRegions = { password: PasswordInput, };

export type FindingDetail = { row: FindingRow, rule: Rule, 
/**
 * For a group, the messages of its first few findings.
 */
evidence: Array<Sentence>, 
/**
 * For a group, that of its first.
 */
road: EscalationPath | null, remedy: Remedy | null, 
/**
 * For a group, that of its first.
 */
accepted: Accepted | null, };

export type FindingFilter = { 
/**
 * Every word must appear in the message, the rule, the severity, the database or the cause.
 */
search: string, rule: string | null, 
/**
 * The accepted ones in place of the open ones.
 */
accepted: boolean, };

/**
 * One finding, or those of a group that match the filter.
 */
export type FindingRef = { id: string, filter: FindingFilter, };

export type FindingRow = { id: string, severity: Risk, text: Sentence, database: string | null, 
/**
 * More than one for a group.
 */
count: number, 
/**
 * The id of the group that it stands under.
 */
group: string | null, 
/**
 * `removed` is one that the pending edits put right.
 */
pending: Mark | null, };

export type FindingsSummary = { 
/**
 * These three leave out what is accepted, and what the pending edits put right.
 */
high: number, medium: number, low: number, accepted: number, 
/**
 * Every rule, whether it found anything or not.
 */
rules: Array<RuleTally>, bestCut: BestCut | null, unchecked: Array<Unchecked>, };

/**
 * Edits that would put something right, ready to be staged.
 */
export type Fix = { 
/**
 * For a button: `Grant USAGE`.
 */
label: string, edits: Array<Edit>, 
/**
 * They take the place of the edit that the warning concerns.
 */
replaces: boolean, };

/**
 * The best few matches of each sort, best first.
 */
export type Found = { roles: Array<FoundRole>, objects: Array<ObjectName>, };

export type FoundRegions = { 
/**
 * Whose app password it is.
 */
user: string, 
/**
 * Stands for the app password, as for a pasted one.
 */
passwordToken: string, 
/**
 * Those that can be connected to come first.
 */
regions: Array<RegionRow>, };

export type FoundRole = { name: string, label: Label, description: string, };

export type Future = { 
/**
 * The kinds that can have default privileges here.
 */
kinds: Array<ObjectKind>, 
/**
 * The privileges of the kind asked about.
 */
privileges: Array<string>, 
/**
 * Each role that has a rule here, owns something here, or was granted CREATE.
 */
creators: Array<FutureCreator>, };

export type FutureCreator = { creator: string, 
/**
 * How many objects of the kind it owns here today.
 */
owns: number, 
/**
 * Everyone but the creator. With none, no one else will be able to use what it makes.
 */
grants: Array<FutureGrant>, };

export type FutureGrant = { 
/**
 * `None` is PUBLIC.
 */
grantee: string | null, privilege: string, grantable: boolean, 
/**
 * The database or schema whose rule gives it, which is where `setDefault` takes it away.
 */
within: ObjectName, pending: Mark | null, };

/**
 * "What will a new object of this kind get here, when made by whom?"
 */
export type FutureQuestion = { 
/**
 * A database or a schema.
 */
within: ObjectName, kind: ObjectKind, };

export type GrantState = "none" | "granted" | "grantable";

/**
 * `member` is in `role`. Both are positions among the nodes, and the member is always further left.
 */
export type GraphEdge = { member: number, role: number, kind: GraphEdgeKind, admin: boolean, 
/**
 * SVG path data. It may start at either end.
 */
path: string, };

/**
 * The most that a membership gives its member.
 */
export type GraphEdgeKind = "inherits" | "setOnly" | "noAccess";

export type GraphNode = { name: string, 
/**
 * The name as it is drawn, with invisible characters spelled out.
 */
caption: string, label: Label, description: string, superuser: boolean, x: number, y: number, width: number, height: number, 
/**
 * The users directly in it who inherit it or can switch to it, drawn or not.
 */
users: number, 
/**
 * How many of those are not drawn.
 */
foldedUsers: number, 
/**
 * The users who inherit it, by any chain.
 */
usersInEffect: number, 
/**
 * It has members in the picture, and hiding them would not hide the role in the middle.
 */
collapsible: boolean, collapsed: boolean, 
/**
 * If collapsed, the roles that this hides at any depth. If not, its direct members that are not drawn, apart
 * from users.
 */
hiddenMembers: number, 
/**
 * The roles that it is directly in and that are not drawn.
 */
hiddenParents: number, };

/**
 * Names in `collapsed`, `opened` and `reveal` that no longer exist are ignored, so a request outlives a refresh.
 */
export type GraphRequest = { 
/**
 * Only this role and its neighbours, users too.
 */
around: string | null, 
/**
 * With `around`, everything above and below it rather than one step each way.
 */
lineage: boolean, 
/**
 * Also the system roles that nobody has been given.
 */
system: boolean, 
/**
 * Roles whose members are hidden, at any depth.
 */
collapsed: Array<string>, 
/**
 * Roles whose users are drawn rather than counted.
 */
opened: Array<string>, 
/**
 * A role to draw whatever would hide it.
 */
reveal: string | null, };

export type GraphView = { width: number, height: number, 
/**
 * By name.
 */
nodes: Array<GraphNode>, 
/**
 * Every membership between two of the nodes.
 */
edges: Array<GraphEdge>, 
/**
 * How many roles were left out only because there were too many.
 */
omitted: number, 
/**
 * The collapsed branches that were opened to show the role to reveal.
 */
reopened: Array<string>, };

export type GroupBadge = { name: string, 
/**
 * Kept in step with an identity provider.
 */
synced: boolean, 
/**
 * Makes its members Organization Admins.
 */
admin: boolean, };

export type GroupRow = { name: string, description: string, depth: number, hasChildren: boolean, 
/**
 * The groups that it is directly in.
 */
parents: Array<string>, directUsers: number, 
/**
 * Those of the groups below it too.
 */
users: number, pending: Mark | null, };

export type Held = { privilege: string, standing: HeldVia, 
/**
 * Held, but something else is missing.
 */
blocked: boolean, grantable: boolean, 
/**
 * Set where it is held on columns rather than on the whole.
 */
columns: ColumnShare | null, pending: Mark | null, };

export type HeldVia = "direct" | "inherited" | "public" | "reachable";

export type History = { 
/**
 * Newest first.
 */
entries: Array<HistoryEntry>, 
/**
 * Zero while no history is kept. `None` where there can be none, as this is no saved connection.
 */
retentionDays: number | null, 
/**
 * Why the server as it is now could not be recorded.
 */
problem: AppError | null, };

export type HistoryEntry = { id: number, takenAt: string, 
/**
 * What had changed since the entry before.
 */
summary: string, bytes: number, 
/**
 * The connection led to a server with another system identifier then.
 */
otherServer: boolean, };

/**
 * Who has access to an object. What everyone has is one row, for PUBLIC, and comes first.
 */
export type HolderRow = { 
/**
 * `None` is PUBLIC.
 */
role: string | null, label: Label | null, access: Access, };

export type How = "holds" | "set-role" | "grants-itself" | "parent" | "partition" | "view" | "materialized-view" | "function" | "trigger" | "foreign-key" | "replication" | "escalation";

export type ImportConnections = { 
/**
 * Of a `servers.json` that pgAdmin has exported.
 */
path: string, };

export type ImportedConnections = { added: Array<string>, 
/**
 * Those whose name was saved already. They are left as they are.
 */
known: Array<string>, 
/**
 * A sentence for each server that could not be taken over.
 */
refused: Array<string>, 
/**
 * A sentence for each thing that was left out of one that was.
 */
notes: Array<string>, };

export type InstallUpdate = { 
/**
 * The one that the user agreed to.
 */
version: string, };

/**
 * What a request that has not signed in can do with no policy holding it back.
 */
export type Internet = { reads: Array<ObjectName>, writes: Array<ObjectName>, 
/**
 * SECURITY DEFINER functions.
 */
calls: Array<ObjectName>, };

export type JudgedStatement = { 
/**
 * `None` for pg_dump.
 */
place: Place | null, answer: Answer, checks: Array<PlacedCheck>, 
/**
 * What stops it whatever is granted.
 */
obstacles: Array<PlacedSentence>, 
/**
 * Why the answer may not be known.
 */
doubts: Array<PlacedSentence>, 
/**
 * It passes, and yet does nothing or finds nothing.
 */
warnings: Array<Sentence>, notes: Array<Sentence>, };

export type Judgement = { answer: Answer, 
/**
 * `ann cannot run this`
 */
headline: Sentence, statements: Array<JudgedStatement>, 
/**
 * Pending edits change the answer.
 */
pending: boolean, };

export type KindInfo = { kind: ObjectKind, 
/**
 * `Materialized view`
 */
label: string, 
/**
 * The privileges that can be granted on it and mean something there.
 */
privileges: Array<string>, inDatabase: boolean, inSchema: boolean, };

/**
 * What people would call a role. It never changes what is allowed.
 */
export type Label = "user" | "group" | "role" | "system";

/**
 * A membership whose time was up.
 */
export type Lapse = { member: string, role: string, 
/**
 * Why it could not be ended.
 */
problem: string | null, 
/**
 * How the member still has the role: ``through `platform_team` ``, `by another grant`.
 */
stillHas: string | null, 
/**
 * Those that may have switched to the role, and would keep it.
 */
sessions: Array<SessionRow>, };

/**
 * By role, for those that have been seen.
 */
export type LastSeen = Array<[string, LastUse]>;

/**
 * `unknown` is where a use would not have been seen.
 */
export type LastUse = { "type": "seen", at: string, 
/**
 * It was at some time before that, since pg_stat_statements keeps no times.
 */
orEarlier: boolean, count: number, source: string, } | { "type": "never" } | { "type": "unknown" };

export type Launch = { 
/**
 * The program was started with a SOURCE, which `open_session` opens when given no connection.
 */
hasSource: boolean, };

/**
 * What this computer recorded for a server, and no longer finds on it after an upgrade, a restore or a failover.
 */
export type LeftBehind = { dates: Array<LostDate>, 
/**
 * How many changes were applied at this address while the server there had another system identifier.
 */
earlierChanges: number, };

export type Level = "read" | "readWrite" | "full";

export type LinkFile = { 
/**
 * `None` removes the link.
 */
path: string | null, 
/**
 * The server is first exported to it.
 */
export: boolean, };

/**
 * Someone who is neither an admin nor a viewer is given their own, whatever `user` says.
 */
export type ListActivity = { user: string | null, search: string, range: Range, };

export type ListAffected = { sides: Sides, 
/**
 * `None` for all of the changes together.
 */
change: string | null, search: string, range: Range, };

/**
 * Newest first.
 */
export type ListAudit = { filter: AuditFilter, range: Range, };

/**
 * The changes between two sides, those that affect most first.
 */
export type ListChanges = { sides: Sides, 
/**
 * Finds a change by its words, or by the name of a role that it affects.
 */
search: string, topic: Topic | null, range: Range, };

export type ListColumnGrants = { 
/**
 * `None` is PUBLIC.
 */
role: string | null, table: ObjectName, };

export type ListDecisions = { scope: ReviewScope, search: string, 
/**
 * Also what the last review kept, and has not changed since.
 */
all: boolean, range: Range, };

export type ListDefaults = { 
/**
 * The rules in which this role is the creator or the grantee.
 */
role: string | null, 
/**
 * The rules that apply in this database or schema.
 */
within: ObjectName | null, range: Range, };

/**
 * What one role gains and loses, object by object.
 */
export type ListDifferences = { sides: Sides, change: string | null, role: string, range: Range, };

/**
 * The gravest first. Findings that share a cause stand under one row.
 */
export type ListFindings = { filter: FindingFilter, 
/**
 * The ids of the groups that are open.
 */
expanded: Array<string>, range: Range, };

/**
 * The groups as a tree, a row for each. One with several parents stands under the first.
 */
export type ListGroups = { 
/**
 * Keeps the groups that match, and those above them.
 */
search: string, collapsed: Array<string>, range: Range, };

export type ListHolders = { object: ObjectName, search: string, privilege: string | null, labels: Array<Label>, range: Range, };

/**
 * Who gains or loses by the latest review, the most affected first.
 */
export type ListImpact = { search: string, range: Range, };

export type ListMatrix = { scope: MatrixScope, range: Range, };

/**
 * Objects to grant on.
 */
export type ListObjects = { kind: ObjectKind, database: string | null, 
/**
 * The SQL name of a schema.
 */
schema: string | null, search: string, range: Range, };

export type ListPeople = { search: string, range: Range, };

export type ListPrivileges = { role: string, 
/**
 * Every word must appear in the row's visible text.
 */
search: string, kind: ObjectKind | null, database: string | null, 
/**
 * Also what it holds only because everyone does.
 */
includePublic: boolean, range: Range, };

export type ListRelatives = { role: string, direction: Direction, search: string, range: Range, };

/**
 * What one role gains and loses by the latest review, object by object.
 */
export type ListRoleImpact = { role: string, range: Range, };

export type ListRoles = { 
/**
 * Every word must appear in the name, label, description or scope.
 */
search: string, 
/**
 * The labels to show.
 */
labels: Array<Label>, sort: RoleSort, descending: boolean, range: Range, };

export type ListSecuredTables = { 
/**
 * Matches the table, and its policies' names, roles and expressions.
 */
search: string, show: PolicyFilter, range: Range, };

export type ListSeen = { search: string, range: Range, };

/**
 * Everyone's changes, newest first: from the team schema, or the server's own record where it keeps one.
 */
export type ListServerEvents = { 
/**
 * Only what concerns this role.
 */
role: string | null, search: string, range: Range, };

export type ListTenants = { set: TenantSet, range: Range, };

/**
 * The first to end come first.
 */
export type ListTimed = { search: string, range: Range, };

/**
 * The tree of objects, flattened to the rows that are open.
 */
export type ListTree = { 
/**
 * With a search, the tree shows what matches and opens the way to it.
 */
search: string, expanded: Array<ObjectName>, system: boolean, 
/**
 * An object whose position is wanted, to scroll to it.
 */
locate: ObjectName | null, range: Range, };

export type ListUsage = { role: string, search: string, unused: boolean, range: Range, };

export type ListUsers = { 
/**
 * Every word must appear in the row's visible text.
 */
search: string, 
/**
 * Only those in this role or group: in effect, or with `directly` as its own members.
 */
within: string | null, directly: boolean, badge: Badge | null, descending: boolean, range: Range, };

/**
 * "Who can get at this?"
 */
export type ListWho = { object: ObjectName, privilege: string, search: string, range: Range, };

/**
 * One user in a list.
 */
export type Listed = { 
/**
 * The first that names them.
 */
line: number, name: string, 
/**
 * Each as it was typed, so perhaps several in one.
 */
groups: Array<string>, description: string, 
/**
 * RFC 3339.
 */
until: string | null, hasEnded: boolean, };

export type LoginRow = { role: string, lastUse: LastUse, 
/**
 * The lines of `pg_hba.conf` that name it, in their order. `None` where they cannot be read.
 */
signIn: Array<string> | null, };

export type LossCause = "new-identifier" | "restored" | "granted-again";

/**
 * A membership that had an end, and now stands without one.
 */
export type LostDate = { member: string, role: string, 
/**
 * RFC 3339.
 */
until: string, cause: LossCause, 
/**
 * All of that, as a sentence.
 */
message: string, };

export type MapColumn = { nodes: Array<MapNode>, folded: number, foldedLit: number, };

/**
 * Between positions in two columns.
 */
export type MapLink = { from: number, to: number, direct: boolean, lit: boolean, };

export type MapNode = { name: string, users: number, 
/**
 * It is the selection, or above or below it.
 */
lit: boolean, };

export type MapRequest = { selected: string | null, 
/**
 * How many to show of the groups, the roles and the users. The rest are folded.
 */
rows: [number, number, number], };

/**
 * How the pending edits would change a row. Every reading command answers as if they had been applied, and keeps
 * what they would remove in sight with this mark.
 */
export type Mark = "added" | "removed" | "changed";

export type MarkedMembership = { member: string, role: string, mark: Mark, };

export type MatchFile = { skipMissing: boolean, allowMassRemoval: boolean, };

export type Matrix = { 
/**
 * The columns.
 */
privileges: Array<string>, 
/**
 * The families of object that a role's matrix can show: `table` covers views of every kind.
 */
kinds: Array<ObjectKind>, page: Page<MatrixRow>, };

export type MatrixRow = { key: RowKey, 
/**
 * The last part of an object's name, a schema's name or a role's.
 */
name: string, 
/**
 * `Materialized view`, `14 tables` or `Group`.
 */
note: string, 
/**
 * Why its cells cannot be changed over this connection, if they cannot.
 */
locked: string | null, 
/**
 * One for each privilege. `None` where that privilege means nothing on this row.
 */
cells: Array<Cell | null>, };

export type MatrixScope = { "type": "role", role: string | null, kind: ObjectKind, database: string | null, search: string, onlyHeld: boolean, } | { "type": "object", object: ObjectName, labels: Array<Label>, search: string, onlyHeld: boolean, };

export type MembershipGrant = { grantor: string | null, admin: boolean, inherit: boolean, set: boolean, };

/**
 * `None` leaves an option as it is, or for a new membership as the server would set it.
 */
export type MembershipOptions = { admin: boolean | null, inherit: boolean | null, set: boolean | null, };

export type Move = { "type": "setRole" } | { "type": "inherit" } | { "type": "admin" } | { "type": "createRole" } | { "type": "definer", routine: ObjectName, place: ObjectName, };

export type NewPower = { kind: PowerKind, 
/**
 * All who gain it, logins first.
 */
roles: Array<string>, 
/**
 * `ann can now become a superuser through dba`
 */
message: Sentence, 
/**
 * For an escalation, that of the first of `roles`.
 */
path: EscalationPath | null, };

export type NotExpressed = { reason: string, count: number, 
/**
 * The first few, with names in backticks. The text lists them all.
 */
items: Array<string>, };

export type ObjectDetail = { object: ObjectName, 
/**
 * What holds it, outermost first.
 */
ancestors: Array<ObjectName>, owner: string, 
/**
 * Who owns it on the server, where pending edits change that.
 */
ownerWas: string | null, 
/**
 * How many columns it has.
 */
columns: number, system: boolean, unread: string | null, 
/**
 * The privileges that can be asked about here.
 */
privileges: Array<string>, 
/**
 * Short facts that bear on access: `Runs with its owner's rights`.
 */
traits: Array<string>, 
/**
 * What a view reads and calls.
 */
reads: Array<ObjectName>, parentTable: ObjectName | null, 
/**
 * `None` for kinds that cannot have row-level security.
 */
rowSecurity: RowSecurityInfo | null, };

export type ObjectImpact = { object: ObjectName, gained: Array<string>, lost: Array<string>, };

export type ObjectKind = "database" | "schema" | "table" | "partitioned-table" | "view" | "materialized-view" | "foreign-table" | "column" | "sequence" | "function" | "procedure" | "aggregate" | "type" | "domain" | "language" | "foreign-data-wrapper" | "foreign-server" | "tablespace" | "parameter" | "large-object" | "source" | "sink" | "connection" | "secret" | "cluster" | "network-policy" | "system" | "other";

/**
 * How the window, the command line and edits refer to an object or column, whichever catalog is current.
 */
export type ObjectName = { 
/**
 * As stored, without quotes. A database is in itself; tablespaces and parameters are in none.
 */
database: string | null, kind: ObjectKind, 
/**
 * The SQL name: `app."Mixed Case"`, `app.f(text,integer[])`, `app.orders.amount`.
 */
name: string, };

export type ObjectNames = { objects: Array<ObjectName>, };

export type ObjectRef = { object: ObjectName, };

export type OffboardOnServer = { connectionId: string, user: string, endSessions: boolean, };

export type OpenSession = { 
/**
 * A saved connection, or `None` for the SOURCE that the program was started with.
 */
connectionId: string | null, 
/**
 * The answer to a `passwordNeeded` error.
 */
password: string | null, };

export type Origin = { "type": "direct" } | { "type": "owner" } | { "type": "superuser" } | { "type": "role", role: string, } | { "type": "public" } | { "type": "setRole", role: string, };

export type Outcome = "applied" | "partial" | "failed" | "cancelled" | "unknown";

export type Overview = { 
/**
 * Among the users.
 */
superusers: number, 
/**
 * How many memberships the longest chain has, and its two ends, the member first.
 */
depth: number, deepest: [string, string] | null, 
/**
 * The first few to end.
 */
expiring: Array<TimedRow>, 
/**
 * The signed-in role is the only one that can administer the server, and does so as a superuser.
 */
offersEverydayAdmin: boolean, 
/**
 * Only where the service has a web API.
 */
internet: Internet | null, };

export type Page<T> = { 
/**
 * How many rows match, on this page or not.
 */
total: number, rows: Array<T>, };

export type ParseConnection = { text: string, };

export type ParsedConnection = { server: ServerFields, suggestedName: string, 
/**
 * Stands for the password, if the text had one.
 */
passwordToken: string | null, 
/**
 * The `pg_service.conf` that some of the fields came from.
 */
serviceFile: string | null, 
/**
 * The options that mean nothing to Grantree. None of them bears on security.
 */
ignored: Array<string>, };

/**
 * How a password is stored. The catalog never holds one.
 */
export type Password = "none" | "md5" | "scram";

export type PasswordInput = { "type": "unchanged" } | { "type": "typed", password: string, } | { "type": "pasted", token: string, };

export type PasswordMode = "keychain" | "ask" | "command" | "file";

export type PastQueries = { page: Page<PastQueryRow>, 
/**
 * Why the server has none to show.
 */
unavailable: string | null, 
/**
 * The server may have more than were read.
 */
capped: boolean, };

export type PastQueryRow = { user: string, database: string | null, query: string | null, calls: number, 
/**
 * Of all its calls.
 */
milliseconds: number | null, 
/**
 * Where runs are listed one by one: when, and how it ended.
 */
time: string | null, status: string | null, };

export type Path = { 
/**
 * From the role to the one that has the privilege. Empty for a grant to PUBLIC.
 */
chain: Array<string>, basis: Basis, privilege: string, 
/**
 * What it was granted on: the object, one of its columns, or a column's table.
 */
object: ObjectName, grantor: string | null, grantable: boolean, };

export type Pending = { edits: Array<PendingEdit>, gaining: Tally, losing: Tally, 
/**
 * The roles whose own attributes or memberships would change, by the names that they would have.
 */
roles: Array<string>, 
/**
 * The roles that would be renamed, so that a selection can follow.
 */
renames: Array<Rename>, };

export type PendingEdit = { id: number, 
/**
 * `Grant SELECT on sales.orders to analyst`
 */
title: string, 
/**
 * Why it cannot be applied, if it cannot.
 */
problem: Warning | null, };

/**
 * Groups, roles and users side by side.
 */
export type PeopleMap = { columns: [MapColumn, MapColumn, MapColumn], 
/**
 * From groups to roles, and from roles to users.
 */
links: [Array<MapLink>, Array<MapLink>], 
/**
 * From users to groups.
 */
memberships: Array<MapLink>, };

/**
 * A description such as `Ada Example <ada@example.com>, on loan from finance`, taken apart.
 */
export type Person = { displayName: string | null, email: string | null, 
/**
 * The rest of the description, or all of it where there is no address.
 */
note: string, };

export type PersonRow = { 
/**
 * The name of the role that the account signs in as.
 */
role: string, 
/**
 * In this region, pending edits included. The server makes the role at the first log-in.
 */
hasRole: boolean, name: string | null, standing: AccountStatus, 
/**
 * Is an Organization Admin. `None` where that could not be read.
 */
admin: boolean | null, 
/**
 * `Google`, `SAML`, `Password`
 */
provider: string | null, groups: Array<GroupBadge>, };

/**
 * A stretch of the pasted text.
 */
export type Place = { 
/**
 * In UTF-16 units, as the page counts.
 */
start: number, end: number, 
/**
 * Both count from 1, the column in characters.
 */
line: number, column: number, };

export type PlacedCheck = { check: Check, 
/**
 * False where the part that needs it may not run.
 */
certain: boolean, place: Place | null, };

export type PlacedSentence = { text: Sentence, place: Place | null, };

/**
 * The fields of a [`PolicyDefinition`]. `None` leaves one as it is, and an empty expression removes that expression.
 */
export type PolicyChanges = { name?: string | null, command?: string | null, permissive?: boolean | null, roles?: Array<string | null> | null, using?: string | null, withCheck?: string | null, };

export type PolicyDefinition = { name: string, 
/**
 * `ALL`, `SELECT`, `INSERT`, `UPDATE` or `DELETE`.
 */
command: string, permissive: boolean, 
/**
 * `None` is PUBLIC.
 */
roles: Array<string | null>, 
/**
 * SQL expressions. They are read with an empty `search_path`, so names in them need their schema.
 */
using: string | null, withCheck: string | null, };

/**
 * What row-level security does to one role on one table.
 */
export type PolicyEffect = { 
/**
 * Why no policy binds the role, if none does: `it is a superuser`, `row-level security is off`.
 */
bypass: string | null, 
/**
 * SELECT, INSERT, UPDATE and DELETE, as they would be were the role bound.
 */
commands: Array<CommandEffect>, };

export type PolicyFilter = "all" | "withPolicies" | "withoutPolicies";

export type PolicyInfo = { name: string, 
/**
 * `ALL`, `SELECT`, `INSERT`, `UPDATE` or `DELETE`.
 */
command: string, permissive: boolean, 
/**
 * `None` is PUBLIC.
 */
roles: Array<string | null>, using: string | null, withCheck: string | null, 
/**
 * A lock on the table kept the server from printing the expressions, so it cannot be edited just now.
 */
unreadable: boolean, pending: Mark | null, };

export type PolicyQuestion = { role: string, table: ObjectName, };

export type PowerKind = "escalation" | "attribute" | "role" | "rows" | "data";

/**
 * Who is connected. Asking for it also brings the badges of users up to date.
 */
export type Presence = { users: number, sessions: number, 
/**
 * Differs whenever any user's number of sessions does.
 */
digest: string, };

/**
 * In its warnings, `edit` is a position in the request.
 */
export type Preview = { transactions: Array<TransactionSql>, problems: Array<Warning>, warnings: Array<Warning>, gaining: Tally, losing: Tally, };

/**
 * Tries edits on top of the pending ones without staging them, for a form that is being filled in.
 */
export type PreviewEdits = { edits: Array<Edit>, };

/**
 * What a role would hold once the edits were applied, apart from PUBLIC's. The role need not have a valid name yet.
 */
export type PreviewPrivileges = { edits: Array<Edit>, role: string, range: Range, };

export type PrivilegeList = { page: Page<PrivilegeRow>, 
/**
 * On how many of the objects that match the filters PUBLIC adds something.
 */
publicRows: number, 
/**
 * The kinds among its rows, whatever the filters.
 */
kinds: Array<ObjectKind>, };

export type PrivilegeRow = { object: ObjectName, access: Access, };

/**
 * "Can this role do that?"
 */
export type Question = { 
/**
 * `None` is PUBLIC.
 */
role: string | null, privilege: string, object: ObjectName, };

/**
 * The part of a list that is wanted: at most 1,000 rows.
 */
export type Range = { offset: number, limit: number, };

export type ReadOnlyLogin = { name: string, description: string, schemas: Array<ObjectName>, 
/**
 * Columns and tables.
 */
except: Array<ObjectName>, 
/**
 * For a statement, and for an idle transaction: `30s`. Empty for none.
 */
timeout: string, connectionLimit: number | null, 
/**
 * RFC 3339.
 */
until: string | null, };

export type ReadRoster = { path: string, };

export type RecentRef = { path: string, };

export type RecentSnapshot = { path: string, name: string, 
/**
 * `PostgreSQL 17.2`
 */
server: string, takenAt: string | null, };

export type Recipe = { "type": "newUser", name: string, description: string, memberOf: Array<string>, like: string | null, } | { "type": "sameAccess", role: string, like: string, exactly: boolean, } | { "type": "disable", users: Array<string>, endSessions: boolean, } | { "type": "offboard", user: string, endSessions: boolean, heir: string | null, drop: boolean, } | { "type": "newGroup", name: string, description: string, parent: string | null, } | { "type": "moveGroup", group: string, parent: string | null, } | { "type": "deleteGroup", group: string, heir: string | null, } | { "type": "admin", user: string, scope: AdminScope | null, } | { "type": "viewer", user: string, on: boolean, } | { "type": "connector", user: string, databases: Array<string> | null, } | { "type": "closeDatabases", user: string, databases: Array<string>, } | { "type": "everydayAdmin", name: string, } | { "type": "stamp", set: TenantSet, only: string | null, } | { "type": "repairTenants", set: TenantSet, only: string | null, } | { "type": "policy", table: ObjectName, template: Template, roles: Array<string | null>, } | { "type": "roster", people: Array<Listed>, exactly: boolean, disableLeavers: boolean, } | { "type": "newService", name: string, database: string, schemas: Array<string>, } | { "type": "readOnlyLogin" } & ReadOnlyLogin | { "type": "oneOwner", schema: ObjectName, owner: string, } | { "type": "grantsToRole", name: string, members: Array<string>, };

export type RefusalRow = { role: string, database: string, message: string, 
/**
 * Without its constants.
 */
statement: string | null, count: number, last: string, cause: string, cure: string, 
/**
 * Empty unless the cure is certain.
 */
edits: Array<Edit>, };

export type RegionRow = { 
/**
 * `aws/us-east-1`
 */
id: string, 
/**
 * The form's fields, if the region can be connected to.
 */
server: ServerFields | null, 
/**
 * Why it cannot.
 */
whyNot: string | null, };

/**
 * Direct ones come first.
 */
export type Relative = { name: string, label: Label, description: string, 
/**
 * The role next to this one on the best chain, looking back at the role asked about. `None` if direct.
 */
source: string | null, 
/**
 * Privileges pass along the chain by themselves.
 */
inherits: boolean, 
/**
 * `SET ROLE` works along the chain.
 */
canSet: boolean, 
/**
 * The direct memberships between the two, one per grantor.
 */
grants: Array<MembershipGrant>, 
/**
 * Set where it stands only inside some databases, by owning them: their names.
 */
onlyIn: string | null, 
/**
 * When the direct membership ends, in RFC 3339.
 */
until: string | null, pending: Mark | null, };

/**
 * A newer version. Until it is downloaded, this is only what the address says.
 */
export type Release = { version: string, };

export type Remedy = { fix: Fix, 
/**
 * What it may break, beyond what a preview of its edits shows.
 */
cautions: Array<Sentence>, };

export type Rename = { from: string, to: string, };

export type Reply = { "type": "statements" } & Judgement | { "type": "error" } & Diagnosis | { "type": "syntax", message: string, place: Place, };

export type Review = { 
/**
 * `Undo: Grant SELECT on sales.orders to analyst`
 */
title: string, 
/**
 * How many dropped objects stop an undo or a resume, which could go on without them.
 */
dropped: number, 
/**
 * The SQL, in order. More than one transaction means that the whole is not atomic. None means nothing to do.
 */
transactions: Array<TransactionSql>, 
/**
 * All of it as a script that psql can run. It holds no secret: psql asks for any password.
 */
script: string, 
/**
 * Nothing is sent while there is one of these. For an undo they include what has been changed since.
 */
problems: Array<Warning>, 
/**
 * The gravest first.
 */
warnings: Array<Warning>, 
/**
 * What an undo of this would not restore. For an undo, what it will not restore.
 */
undoLimits: Array<string>, gaining: Tally, losing: Tally, 
/**
 * What has to be typed to apply it, on a production connection.
 */
confirmation: string | null, 
/**
 * Stands for all of the above, and the impact in full.
 */
digest: string, 
/**
 * The first few of the live sessions that would outlast what it takes away.
 */
sessions: Array<SessionRow>, 
/**
 * For a change that takes something away: what recorded use was replayed, and then its gaps.
 */
evidence: Array<string>, };

/**
 * Each scope has its own reviews.
 */
export type ReviewScope = { 
/**
 * `None` is everyone's access to everything.
 */
schema: ObjectName | null, };

export type Right = { on: boolean, 
/**
 * Why its own switch cannot turn it off: `as a superuser`, ``through `oncall` ``.
 */
fixed: string | null, pending: boolean, };

export type Rights = { admin: Right, viewer: Right, connector: Right, 
/**
 * The roles on which it has ADMIN of its own. `None` where an admin needs none.
 */
administers: Array<string> | null, handsOutViewer: boolean, 
/**
 * `None` where sessions cannot be ended.
 */
endsSessions: boolean | null, 
/**
 * What it could give itself as an admin, in sentences.
 */
reach: Array<string>, 
/**
 * Empty where databases have no gate.
 */
databases: Array<DatabaseAccess>, };

/**
 * How grave a finding or a broken rule is.
 */
export type Risk = "high" | "medium" | "low";

export type RoleDetail = { summary: RoleRow, attributes: Attributes, connectionLimit: number | null, 
/**
 * RFC 3339, `infinity` or `-infinity`.
 */
passwordValidUntil: string | null, 
/**
 * `None` where this connection may not look.
 */
password: Password | null, settings: Array<SettingRow>, 
/**
 * The role as the server has it now, where pending edits change any of this.
 */
was: RoleWas | null, 
/**
 * How many roles are above it and below it, directly or not.
 */
ancestors: number, descendants: number, 
/**
 * How many rows `list_defaults` has for it.
 */
defaults: number, };

export type RoleImpact = { role: string, label: Label, 
/**
 * Counts of privileges.
 */
gained: number, lost: number, };

export type RoleOnServer = { role: string, label: Label, canLogIn: boolean, superuser: boolean, memberOf: Array<string>, privileges: number, description: string, };

export type RoleRef = { role: string, };

export type RoleRow = { name: string, label: Label, description: string, 
/**
 * The databases and schemas that its privileges touch: `billing`, `4 schemas`, `whole server`. Empty for none.
 */
scope: string, 
/**
 * How many privileges it holds, directly or inherited, apart from PUBLIC's.
 */
privileges: number, members: number, memberOf: number, 
/**
 * The users who inherit it, by any chain.
 */
users: number, superuser: boolean, 
/**
 * It signs in through external authentication, which may make it a superuser.
 */
superuserUnknown: boolean, pending: Mark | null, };

export type RoleSort = "name" | "label" | "description" | "scope" | "privileges" | "members" | "users";

export type RoleWas = { name: string, description: string, attributes: Attributes, connectionLimit: number | null, passwordValidUntil: string | null, 
/**
 * A pending edit sets or removes its password.
 */
otherPassword: boolean, };

export type Roster = { people: Array<Listed>, 
/**
 * How the file was read, such as which columns were passed over.
 */
notes: Array<string>, };

export type RowKey = { "type": "heading", schema: ObjectName, } | { "type": "object", object: ObjectName, } | { "type": "role", role: string | null, };

export type RowSecurityInfo = { 
/**
 * While this is off the policies are idle.
 */
enabled: boolean, forced: boolean, 
/**
 * Pending edits change `enabled` or `forced`.
 */
pending: boolean, policies: Array<PolicyInfo>, };

/**
 * What row-level security leaves.
 */
export type RowShare = "all" | "some" | "none";

export type Rule = { 
/**
 * Scripts and acceptances go by this, so it never changes.
 */
id: string, title: string, 
/**
 * The most that one of its findings can have.
 */
severity: Risk, why: string, advice: string, };

export type RuleStatus = { name: string, text: string, severity: Risk, 
/**
 * Its names that match nothing.
 */
errors: Array<string>, 
/**
 * The first of those who break it, and how many do.
 */
breaches: Array<BreachRow>, total: number, };

export type RuleTally = { id: string, title: string, open: number, accepted: number, };

export type RulesAbout = { "type": "keep", object: ObjectName, privilege: string, name: string | null, } | { "type": "readOnlyLogin" } & ReadOnlyLogin;

export type SaveConnection = { 
/**
 * `None` adds a connection.
 */
id: string | null, form: ConnectionForm, password: PasswordInput, 
/**
 * It is about to be opened, so a password that is not to be kept should serve that once.
 */
opening: boolean, };

export type SaveScript = { path: string, };

export type SaveTerraform = { of: TerraformOf, path: string, };

export type SavedConnection = { id: string, form: ConnectionForm, 
/**
 * The keychain holds its password.
 */
hasPassword: boolean, };

export type SecuredTable = { table: ObjectName, security: RowSecurityInfo, 
/**
 * `policies are idle`, `no policy, so no rows`
 */
remark: string | null, };

export type SecuredTables = { page: Page<SecuredTable>, 
/**
 * How many tables match the search, whatever is shown.
 */
withPolicies: number, withoutPolicies: number, };

/**
 * Text in which names are marked, so that the window can link them.
 */
export type Sentence = Array<Span>;

export type ServerEvent = { id: string, 
/**
 * RFC 3339.
 */
time: string, 
/**
 * `None` is the server itself.
 */
user: string | null, 
/**
 * `Grant SELECT on table sales.orders to analyst`
 */
summary: string, 
/**
 * The SQL and the impact, or the server's own record in JSON.
 */
details: string, reason: string | null, 
/**
 * `applied`, `failed`
 */
outcome: string, selfGrant: boolean, };

/**
 * Where a server is and how to reach it, as typed. An empty field takes its default.
 */
export type ServerFields = { host: string, port: string, database: string, user: string, sslMode: SslMode, 
/**
 * A file, or `system`.
 */
sslRootCert: string, sslCert: string, sslKey: string, 
/**
 * In seconds.
 */
connectTimeout: string, 
/**
 * Any further libpq parameters, and Grantree's `ssh` and `ssh_key`, as key=value pairs.
 */
other: string, };

/**
 * `notes` say what the task leaves.
 */
export type ServerReview = { review: Review, notes: Array<string>, };

export type SessionEvent = { "type": "progress", done: number, total: number, } | { "type": "waiting", message: string | null, } | { "type": "changed" } | { "type": "stale", error: AppError, } | { "type": "live" } | { "type": "asleep" } | { "type": "applying", done: number, total: number, database: string, } | { "type": "expired", lapses: Array<Lapse>, };

export type SessionInfo = { connectionId: string | null, name: string, address: string, colour: Colour | null, production: boolean, readOnly: boolean, 
/**
 * `PostgreSQL 17.2`
 */
server: string, signedInAs: string, admission: Admission, 
/**
 * Those of `admin`, `viewer` and `connector` that the signed-in role has.
 */
rights: Array<string>, 
/**
 * The team schema's audit trail is there, and the signed-in role may read it.
 */
readsTeamTrail: boolean, 
/**
 * When the next timed membership ends, in RFC 3339.
 */
nextExpiry: string | null, homeDatabase: string, databases: Array<DatabaseInfo>, 
/**
 * The kinds of object on this server, in the order to list them.
 */
kinds: Array<KindInfo>, capabilities: Capabilities, 
/**
 * Why no answer about this server should be taken at face value, if that is so.
 */
caution: string | null, 
/**
 * Memberships have INHERIT and SET options of their own.
 */
membershipOptions: boolean, 
/**
 * Why roles cannot be created over this connection, if they cannot.
 */
cannotCreateRoles: string | null, 
/**
 * Why nothing at all can be changed over it: it is read-only, leads to a standby, or is a viewer's.
 */
cannotWrite: string | null, 
/**
 * Set where there is no server behind the session. Edits can be staged and reviewed, but not applied.
 */
snapshot: SnapshotInfo | null, counts: Counts, };

/**
 * What the signed-in role may not see is `None`. Times are RFC 3339.
 */
export type SessionRow = { pid: number, user: string, database: string | null, application: string | null, client: string | null, started: string | null, state: string | null, since: string | null, 
/**
 * Cut short at any password that it spells out.
 */
query: string | null, 
/**
 * It is this window's own.
 */
isThis: boolean, };

/**
 * Stages the edits that bring a block of cells to one state. The block runs between two rows, in either order.
 */
export type SetCells = { scope: MatrixScope, from: RowKey, through: RowKey, privileges: Array<string>, to: GrantState, };

export type SetIdle = { idle: boolean, };

/**
 * Deletes at once whatever is past it.
 */
export type SetRetention = { days: number, };

export type SetUpdateChecks = { automatic: boolean, };

export type SetWaitLimit = { 
/**
 * How long to wait for a server that makes no progress. Zero is no limit.
 */
seconds: number, };

export type SettingRow = { 
/**
 * `None` where it applies in every database.
 */
database: string | null, name: string, 
/**
 * `None` if it may be a secret.
 */
value: string | null, pending: Mark | null, };

export type Severity = "danger" | "warning" | "note";

export type Share = "none" | "some" | "all";

export type Shift = "added" | "removed" | "altered";

/**
 * `None` is what the session has open, without its pending edits.
 */
export type Sides = { old: SnapshotRef | null, new: SnapshotRef | null, };

export type Sighting = { 
/**
 * RFC 3339. The team schema keeps one an hour, so the run may have been that much later.
 */
time: string, 
/**
 * `None` is this computer.
 */
by: string | null, 
/**
 * It is recent enough to count on.
 */
fresh: boolean, };

/**
 * Beside the last review that was finished.
 */
export type SinceReview = "new" | "changed" | "unchanged" | "notRemoved" | "gone";

export type SnapshotInfo = { 
/**
 * The file's name, or that of the connection whose history it is from.
 */
name: string, source: SnapshotRef, 
/**
 * RFC 3339. `None` for one that is built in, and has no age.
 */
takenAt: string | null, 
/**
 * The account on the computer that took it.
 */
takenBy: string | null, 
/**
 * The saved connection that it was taken from.
 */
connection: string | null, 
/**
 * Only if it was asked to record that.
 */
address: string | null, };

export type SnapshotRef = { "type": "builtIn", name: string, } | { "type": "file", path: string, } | { "type": "history", id: number, };

export type Span = { "type": "text", text: string, } | { "type": "role", role: string, } | { "type": "object", object: ObjectName, };

export type SshQuestion = { id: number, host: string, 
/**
 * In the words of `ssh`.
 */
text: string, 
/**
 * The answer `yes` trusts a new host key. Any other question asks for a secret.
 */
isAboutHostKey: boolean, };

export type SslMode = "disable" | "allow" | "prefer" | "require" | "verify-ca" | "verify-full";

/**
 * An edit takes the place of an earlier one about the same thing, and one that changes nothing is not kept.
 */
export type StageEdits = { edits: Array<Edit>, 
/**
 * The id of a pending edit whose place these take.
 */
replacing: number | null, };

/**
 * The password becomes a SCRAM verifier at once, and is kept nowhere.
 */
export type StagePassword = { role: string, 
/**
 * `None` removes the role's password.
 */
password: string | null, };

export type StagePasswords = { passwords: Array<StagePassword>, };

/**
 * One transaction of a plan.
 */
export type StepReport = { database: string, statements: number, status: StepStatus, };

export type StepStatus = "done" | "failed" | "notRun" | "unknown";

/**
 * What to review. The latest review is the one that `list_impact`, `save_script` and `apply_review` act on.
 */
export type Subject = { "type": "pending" } | { "type": "alone", edits: Array<Edit>, } | { "type": "undo", entry: number, } | { "type": "resume", entry: number, } | { "type": "undoRest", entry: number, } | { "type": "resumeRest", entry: number, };

/**
 * A list, by the command that gives it.
 */
export type Table = { "command": "list_roles", "request": ListRoles } | { "command": "list_users", "request": ListUsers } | { "command": "list_groups", "request": ListGroups } | { "command": "compare_roles", "request": CompareRoles } | { "command": "list_timed", "request": ListTimed } | { "command": "list_tenants", "request": ListTenants } | { "command": "list_crossers", "request": ListTenants } | { "command": "list_relatives", "request": ListRelatives } | { "command": "list_people", "request": ListPeople } | { "command": "list_privileges", "request": ListPrivileges } | { "command": "preview_privileges", "request": PreviewPrivileges } | { "command": "list_holders", "request": ListHolders } | { "command": "list_who", "request": ListWho } | { "command": "list_defaults", "request": ListDefaults } | { "command": "list_tree", "request": ListTree } | { "command": "list_matrix", "request": ListMatrix } | { "command": "list_secured_tables", "request": ListSecuredTables } | { "command": "list_impact", "request": ListImpact } | { "command": "list_role_impact", "request": ListRoleImpact } | { "command": "list_audit", "request": ListAudit } | { "command": "list_server_events", "request": ListServerEvents } | { "command": "list_findings", "request": ListFindings } | { "command": "list_changes", "request": ListChanges } | { "command": "list_affected", "request": ListAffected } | { "command": "list_differences", "request": ListDifferences } | { "command": "list_logins", "request": ListSeen } | { "command": "list_refusals", "request": ListSeen } | { "command": "list_usage", "request": ListUsage } | { "command": "list_decisions", "request": ListDecisions };

/**
 * How many users, and how many other roles, gain or lose how many privileges in all.
 */
export type Tally = { users: number, roles: number, privileges: number, };

export type TeamInfo = { database: string, owner: string, 
/**
 * Why this connection does not use it.
 */
problem: string | null, };

/**
 * Columns go by their stored names.
 */
export type Template = { "type": "tenant", column: string, } | { "type": "own", column: string, } | { "type": "department", column: string, } | { "type": "hours", zone: string, from: string, to: string, };

export type TenantCell = { role: string, exists: boolean, users: number, 
/**
 * How many privileges and default rules it lacks, and how many privileges it holds beyond the preset.
 */
missing: number, extra: number, 
/**
 * The first few of both, in words.
 */
examples: Array<string>, pending: boolean, };

export type TenantRow = { name: string, 
/**
 * Why its contents are not known. It then has no cells.
 */
unread: string | null, 
/**
 * One for each level.
 */
cells: Array<TenantCell>, };

/**
 * Each tenant gets a role for each level, named after it: `acme_read`, `acme_write`, `acme_full`.
 */
export type TenantSet = { 
/**
 * Names with `*` and `?`, separated by commas.
 */
pattern: string, 
/**
 * The tenants are this database's schemas, or with `None` whole databases.
 */
database: string | null, levels: Array<Level>, 
/**
 * Also what is created there later.
 */
future: boolean, };

export type Terraform = { 
/**
 * `cyrilgdn/postgresql`
 */
provider: string, version: string, text: string, 
/**
 * False where `text` is only the start.
 */
whole: boolean, resources: number, 
/**
 * How many resources a change takes out of a configuration.
 */
removed: number, omitted: Array<NotExpressed>, };

/**
 * The server and a role are exported as the pending edits would leave them.
 */
export type TerraformOf = { "type": "server" } | { "type": "role", role: string | null, } | { "type": "edits", edits: Array<Edit>, } | { "type": "review" };

export type TestConnection = { 
/**
 * The connection being edited, whose password serves if none is given.
 */
id: string | null, form: ConnectionForm, password: PasswordInput, };

export type TestResult = { 
/**
 * `PostgreSQL 17.2`
 */
server: string, user: string, database: string, superuser: boolean, security: ConnectionSecurity, milliseconds: number, };

export type TimedRow = { member: string, role: string, 
/**
 * In whose name the server has the grant.
 */
grantor: string | null, 
/**
 * Who was signed in when its time was last set.
 */
setBy: string, 
/**
 * RFC 3339.
 */
until: string, reason: string, 
/**
 * It is in the team schema, rather than on this computer.
 */
shared: boolean, pending: Mark | null, };

/**
 * A password command that signs in with a cloud's token.
 */
export type TokenCommand = { 
/**
 * `aws`, `gcloud`, `alloydb` or `azure`
 */
id: string, title: string, command: string, };

export type Topic = "role" | "membership" | "grant" | "owner" | "policy" | "default" | "object" | "server";

export type TransactionSql = { database: string, statements: Array<string>, };

export type Tree = { page: Page<TreeRow>, located: number | null, };

export type TreeRow = { object: ObjectName, 
/**
 * The last part of its name.
 */
label: string, depth: number, 
/**
 * Databases, schemas and, for their columns, relations have children.
 */
children: number, expanded: boolean, system: boolean, 
/**
 * Why the contents of this database are not known.
 */
unread: string | null, };

export type Trim = { role: string, 
/**
 * The name of a new role to take the place of its grants and memberships.
 */
into: string | null, };

export type Unchecked = { 
/**
 * Both are in lower case, with names in backticks.
 */
what: string, why: string, };

export type UpdateFile = { 
/**
 * The [`FileUpdate::digest`] that was seen. With none, nothing is written.
 */
digest: string | null, };

export type UpdateSettings = { version: string, 
/**
 * Where releases are announced. `None` in a build that has no such address, or no key to check them with.
 */
address: string | null, 
/**
 * The address is asked at each start.
 */
automatic: boolean, };

export type UsageList = { page: Page<UsageRow>, 
/**
 * Those of this role, beyond the server's.
 */
gaps: Array<string>, };

export type UsageRow = { role: string, object: ObjectName, privilege: string, via: string, lastUse: LastUse, };

export type UserDetail = { row: UserRow, rights: Rights, 
/**
 * The groups above it, each followed by its own.
 */
ancestry: Array<Ancestor>, timed: Array<TimedRow>, };

export type UserRow = { name: string, person: Person, 
/**
 * The first few that it is directly in, groups before roles.
 */
memberOf: Array<string>, memberOfCount: number, badges: Array<Badge>, 
/**
 * `AWS IAM`
 */
signInService: string | null, superuserUnknown: boolean, pending: Mark | null, };

export type Warning = { id: WarningId, 
/**
 * The id of the pending edit that it concerns.
 */
edit: number | null, severity: Severity, 
/**
 * One line in lower case, with names in backticks.
 */
message: string, 
/**
 * For a new power and a change in rows, every role that it is about. The message may name only the first few.
 */
roles: Array<string>, 
/**
 * For `escalation`, that of the first of `roles`.
 */
path: EscalationPath | null, fix: Fix | null, 
/**
 * Other ways to put it right than `fix`.
 */
alternatives: Array<Fix>, };

/**
 * Scripts go by these, so none ever changes. `docs/changes.md` says what each means.
 */
export type WarningId = "problem" | "escalation" | "rule" | "attribute-gained" | "role-available" | "right-lost" | "lock-out" | "rows-exposed" | "data-exposed" | "no-policy" | "idle-policy" | "new-owner-rights" | "breaks-object" | "breaks-statement" | "unjudged-statement" | "still-held" | "still-member" | "unusable" | "no-database" | "uncovered-creator" | "columns-revoked" | "many-grants" | "password-changed" | "password-cleared" | "padded-name" | "policy-dropped" | "defaults-dropped" | "grants-kept" | "open-sessions" | "expiry" | "expiry-removed" | "local-expiry" | "already-expired" | "team-schema" | "not-atomic" | "not-enforced" | "identity-provider" | "temporary-grant" | "other-server" | "not-as-asked" | "service-decides" | "password-as-typed" | "still-signs-in" | "skipped" | "unmanaged";

export type Who = { page: Page<WhoRow>, 
/**
 * How many logins there are among all the rows.
 */
logins: number, 
/**
 * What the catalog cannot answer.
 */
notes: Array<string>, };

/**
 * One way for one login.
 */
export type WhoRow = { role: string, how: How, 
/**
 * The role, view, table or function that it goes through. Empty for a grant to the login itself.
 */
through: string, 
/**
 * The way in words.
 */
detail: Sentence, rows: RowShare, 
/**
 * False where the way may not lead to the data.
 */
certain: boolean, 
/**
 * It is held on columns of the table that was asked about, and not on the table.
 */
someColumns: boolean, };
