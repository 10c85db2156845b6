// Generated from the Rust types by src-tauri/app/tests/bindings.rs. Do not edit.

export interface Commands {
  list_connections: { request: null; response: ConnectionList };
  save_connection: { request: SaveConnection; response: SavedConnection };
  duplicate_connection: { request: ConnectionRef; response: SavedConnection };
  delete_connection: { request: ConnectionRef; response: null };
  test_connection: { request: TestConnection; response: TestResult };
  parse_connection: { request: ParseConnection; response: ParsedConnection };
  launch: { request: null; response: Launch };
  close_session: { request: null; response: null };
  apply_edits: { request: ApplyEdits; response: Applied };
  session_info: { request: null; response: SessionInfo };
  find: { request: Find; response: Found };
  list_roles: { request: ListRoles; response: Page<RoleRow> };
  role_detail: { request: RoleRef; response: RoleDetail };
  list_relatives: { request: ListRelatives; response: Page<Relative> };
  list_privileges: { request: ListPrivileges; response: PrivilegeList };
  list_defaults: { request: ListDefaults; response: Page<DefaultRow> };
  list_tree: { request: ListTree; response: Tree };
  list_objects: { request: ListObjects; response: Page<ObjectName> };
  object_detail: { request: ObjectRef; response: ObjectDetail };
  list_holders: { request: ListHolders; response: Page<HolderRow> };
  explain: { request: Question; response: Explanation };
  review_edits: { request: ReviewEdits; response: Review };
  preview_privileges: { request: PreviewPrivileges; response: Page<PrivilegeRow> };
  role_graph: { request: GraphRequest; response: GraphView };
}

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

export type Answer = "yes" | "no" | "unknown";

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
 * Every transaction was read back, matched the prediction and was committed.
 */
export type Applied = { statements: number, };

export type ApplyEdits = { edits: Array<Edit>, 
/**
 * The `script` of the review that was shown. If the plan has changed since, nothing is sent.
 */
reviewed: string, reason: string | null, confirmation: string | null, };

/**
 * None of these passes to members.
 */
export type Attributes = { login: boolean, superuser: boolean, inherit: boolean, createRole: boolean, createDatabase: boolean, replication: boolean, bypassRowSecurity: boolean, };

/**
 * How a role comes to have a privilege of its own.
 */
export type Basis = "grant" | "public" | "ownership" | "superuser" | "predefined";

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
 * Every way that it is held, shortest first, up to a limit.
 */
paths: Array<Path>, 
/**
 * How many more there are.
 */
morePaths: number, };

export type Colour = "red" | "orange" | "yellow" | "green" | "teal" | "blue" | "purple" | "pink" | "grey";

export type ColumnShare = { held: Array<string>, total: number, };

export type ConnectionForm = { name: string, colour: Colour | null, production: boolean, readOnly: boolean, server: ServerFields, passwordMode: PasswordMode, passwordCommand: string, };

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
export type Counts = { users: number, groups: number, roles: number, systemRoles: number, objects: number, };

export type DatabaseInfo = { name: string, 
/**
 * Why its contents are not known.
 */
unread: string | null, 
/**
 * A template, or the cloud vendor's. That one of these is unread needs no warning.
 */
system: boolean, };

/**
 * "A new `kind` that `creator` makes in `within` gives `grantee` these privileges."
 */
export type DefaultRow = { creator: string, within: ObjectName, 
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
withheld: boolean, };

export type Direction = "up" | "down";

/**
 * One thing that someone wants changed.
 */
export type Edit = { "type": "createRole", name: string, description: string, login: boolean, } | { "type": "assign", member: string, role: string, } | { "type": "grant", role: string, object: ObjectName, privileges: Array<string>, };

/**
 * What a caller may branch on. Nothing matches on the text of a message.
 */
export type ErrorCode = "passwordNeeded" | "wrongPassword" | "unreachable" | "badCertificate" | "missingDatabase" | "loginRefused" | "keychain" | "store" | "invalidInput" | "notFound" | "refused" | "cancelled" | "server" | "internal";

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
reach: Array<Array<string>>, };

export type Find = { text: string, };

/**
 * The best few matches of each sort, best first.
 */
export type Found = { roles: Array<FoundRole>, objects: Array<ObjectName>, };

export type FoundRole = { name: string, label: Label, description: string, };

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

export type Held = { privilege: string, standing: Standing, 
/**
 * Held, but something else is missing.
 */
blocked: boolean, grantable: boolean, 
/**
 * Set where it is held on columns rather than on the whole.
 */
columns: ColumnShare | null, };

/**
 * Who has access to an object. What everyone has is one row, for PUBLIC, and comes first.
 */
export type HolderRow = { 
/**
 * `None` is PUBLIC.
 */
role: string | null, label: Label | null, access: Access, };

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

export type Launch = { 
/**
 * The program was started with a SOURCE, which `open_session` opens when given no connection.
 */
hasSource: boolean, };

export type ListDefaults = { 
/**
 * The rules in which this role is the creator or the grantee.
 */
role: string | null, 
/**
 * The rules that apply in this database or schema.
 */
within: ObjectName | null, range: Range, };

export type ListHolders = { object: ObjectName, search: string, privilege: string | null, labels: Array<Label>, range: Range, };

/**
 * Objects to grant on.
 */
export type ListObjects = { kind: ObjectKind, database: string | null, 
/**
 * The SQL name of a schema.
 */
schema: string | null, search: string, range: Range, };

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

export type ListRoles = { 
/**
 * Every word must appear in the name, label, description or scope.
 */
search: string, 
/**
 * The labels to show.
 */
labels: Array<Label>, sort: RoleSort, descending: boolean, range: Range, };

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

export type MembershipGrant = { grantor: string | null, admin: boolean, inherit: boolean, set: boolean, };

export type MissingGrant = { role: string, object: ObjectName, privilege: string, };

export type ObjectDetail = { object: ObjectName, 
/**
 * What holds it, outermost first.
 */
ancestors: Array<ObjectName>, owner: string, system: boolean, unread: string | null, 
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
 * `None` for kinds that cannot have row security.
 */
rowSecurity: RowSecurityInfo | null, };

export type ObjectKind = "database" | "schema" | "table" | "partitioned-table" | "view" | "materialized-view" | "foreign-table" | "column" | "sequence" | "function" | "procedure" | "aggregate" | "type" | "domain" | "language" | "foreign-data-wrapper" | "foreign-server" | "tablespace" | "parameter" | "large-object";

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

export type ObjectRef = { object: ObjectName, };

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
serviceFile: string | null, };

export type PasswordInput = { "type": "unchanged" } | { "type": "typed", password: string, } | { "type": "pasted", token: string, };

export type PasswordMode = "keychain" | "ask" | "command" | "file";

export type Path = { 
/**
 * From the role to the one that has the privilege. Empty for a grant to PUBLIC.
 */
chain: Array<string>, basis: Basis, privilege: string, 
/**
 * What it was granted on: the object, one of its columns, or a column's table.
 */
object: ObjectName, grantor: string | null, grantable: boolean, };

export type PolicyInfo = { name: string, 
/**
 * `ALL`, `SELECT`, `INSERT`, `UPDATE` or `DELETE`.
 */
command: string, permissive: boolean, 
/**
 * `None` is PUBLIC.
 */
roles: Array<string | null>, using: string | null, withCheck: string | null, };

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
onlyIn: string | null, };

export type Remark = { 
/**
 * The position of the edit that it concerns.
 */
edit: number | null, message: string, 
/**
 * An edit that would put it right.
 */
fix: MissingGrant | null, };

export type Review = { 
/**
 * The SQL, in order. More than one transaction means that the whole is not atomic.
 */
transactions: Array<TransactionSql>, 
/**
 * All of it as a script that psql can run.
 */
script: string, 
/**
 * Nothing is sent while there is one of these.
 */
problems: Array<Remark>, warnings: Array<Remark>, 
/**
 * Who gains or loses, the most affected first: up to 200 roles.
 */
impact: Page<RoleImpact>, 
/**
 * What has to be typed to apply it, on a production connection.
 */
confirmation: string | null, };

export type ReviewEdits = { edits: Array<Edit>, };

export type RoleDetail = { summary: RoleRow, attributes: Attributes, connectionLimit: number | null, 
/**
 * RFC 3339, `infinity` or `-infinity`.
 */
passwordValidUntil: string | null, settings: Array<Setting>, 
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
 * Counts of privileges. What a new role gets from PUBLIC is not among them.
 */
gained: number, lost: number, };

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
users: number, superuser: boolean, };

export type RoleSort = "name" | "label" | "description" | "scope" | "privileges" | "members" | "users";

export type RowSecurityInfo = { 
/**
 * While this is off the policies are idle.
 */
enabled: boolean, forced: boolean, policies: Array<PolicyInfo>, };

export type SaveConnection = { 
/**
 * `None` adds a connection.
 */
id: string | null, form: ConnectionForm, password: PasswordInput, 
/**
 * It is about to be opened, so a password that is not to be kept should serve that once.
 */
opening: boolean, };

export type SavedConnection = { id: string, form: ConnectionForm, 
/**
 * The keychain holds its password.
 */
hasPassword: boolean, };

/**
 * Text in which names are marked, so that the window can link them.
 */
export type Sentence = Array<Span>;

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
 * Any further libpq parameters, as key=value pairs.
 */
other: string, };

export type SessionEvent = { "type": "progress", done: number, total: number, } | { "type": "changed" } | { "type": "stale", error: AppError, } | { "type": "live" };

export type SessionInfo = { connectionId: string | null, name: string, address: string, colour: Colour | null, production: boolean, readOnly: boolean, 
/**
 * `PostgreSQL 17.2`
 */
server: string, signedInAs: string, homeDatabase: string, databases: Array<DatabaseInfo>, 
/**
 * The kinds of object on this server, in the order to list them.
 */
kinds: Array<KindInfo>, 
/**
 * Memberships have INHERIT and SET options of their own.
 */
membershipOptions: boolean, 
/**
 * Why roles cannot be created over this connection, if they cannot.
 */
cannotCreateRoles: string | null, counts: Counts, };

export type Setting = { 
/**
 * `None` where it applies in every database.
 */
database: string | null, name: string, value: string, };

export type Span = { "type": "text", text: string, } | { "type": "role", role: string, } | { "type": "object", object: ObjectName, };

export type SslMode = "disable" | "allow" | "prefer" | "require" | "verify-ca" | "verify-full";

export type Standing = "direct" | "inherited" | "public" | "reachable";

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
