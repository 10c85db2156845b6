//! The window's commands, listed once. The Tauri handlers, their permissions and the TypeScript types all come
//! from this list.

/// Calls `$each!` with every command as `name(Request) -> Response;`, grouped by what serves it.
#[macro_export]
macro_rules! commands {
    ($each:ident) => {
        $crate::commands! { @table plain $each }
    };
    (@plain $each:ident $($group:ident { $($name:ident($($request:ty)?) -> $response:ty $(= $by:ident)?;)* })*) => {
        $each! { $($group { $($name($($request)?) -> $response;)* })* }
    };
    (@whole $each:ident $($table:tt)*) => {
        $each! { $($table)* }
    };
    (@table $form:ident $each:ident) => {
        $crate::commands! {
            @$form $each
            // Async functions of the desktop program itself, which need Tauri.
            shell {
                reveal_logs() -> ();
                link_command() -> String;
                update_settings() -> UpdateSettings;
                check_for_update() -> Option<Release>;
                install_update(InstallUpdate) -> ();
            }
            // Async methods of `App::home`.
            connections {
                list_connections() -> ConnectionList;
                save_connection(SaveConnection) -> SavedConnection;
                duplicate_connection(ConnectionRef) -> SavedConnection;
                delete_connection(ConnectionRef) -> ();
                test_connection(TestConnection) -> TestResult;
                parse_connection(ParseConnection) -> ParsedConnection;
                import_connections(ImportConnections) -> ImportedConnections;
                token_commands(ServerFields) -> Vec<TokenCommand>;
                ssh_question(AwaitSshQuestion) -> Option<SshQuestion>;
                answer_ssh(AnswerSsh) -> ();
                find_regions(FindRegions) -> FoundRegions;
            }
            // Async methods of `App`. `open_session`, which also takes a channel, is written out by hand.
            app {
                launch() -> Launch;
                lost_store() -> Option<AppError>;
                set_update_checks(SetUpdateChecks) -> ();
                wait_limit() -> u32;
                set_wait_limit(SetWaitLimit) -> ();
                close_session() -> ();
                refresh_cloud() -> ();
                open_review(Subject) -> Review;
                apply_review(ApplyReview) -> Applied;
                cancel_apply() -> ();
                answer_text(Ask) -> Reply;
                file_status() -> FileStatus;
                link_file(LinkFile) -> ();
                match_file(MatchFile) -> Pending;
                update_file(UpdateFile) -> FileUpdate;
                add_rules(AddRules) -> Vec<String>;
                read_roster(ReadRoster) -> Roster;
                overview() -> Overview;
                decline_everyday_admin() -> ();
                presence() -> Presence;
                list_sessions(ListActivity) -> Page<SessionRow>;
                list_past_queries(ListActivity) -> PastQueries;
                end_session(EndSession) -> Applied;
                change_password(ChangePassword) -> Applied;
                expiry_routes() -> ExpiryRoutes;
                left_behind() -> LeftBehind;
                carry_over(CarryOver) -> ();
                set_idle(SetIdle) -> ();
                list_audit(ListAudit) -> Page<AuditRow>;
                audit_detail(AuditRef) -> AuditDetail;
                list_server_events(ListServerEvents) -> Page<ServerEvent>;
                export_audit(ExportAudit) -> usize;
                evidence_summary() -> EvidenceSummary;
                add_logs(AddLogs) -> EvidenceSummary;
                logs_read() -> Option<u8>;
                cancel_logs() -> ();
                forget_evidence() -> ();
                last_seen() -> LastSeen;
                login_detail(RoleRef) -> LoginRow;
                list_logins(ListSeen) -> Page<LoginRow>;
                list_usage(ListUsage) -> UsageList;
                list_refusals(ListSeen) -> Page<RefusalRow>;
                draft_trim(Trim) -> Drafted;
                list_decisions(ListDecisions) -> Decisions;
                decide(Decide) -> ();
                finish_decisions(ReviewScope) -> ();
                draft_removals(ReviewScope) -> Drafted;
                export_decisions(ExportDecisions) -> String;
                find_on_server(FindOnServer) -> Vec<RoleOnServer>;
                review_on_server(OffboardOnServer) -> ServerReview;
                apply_on_server(ApplyOnServer) -> Applied;
                close_other_servers() -> ();
                findings_summary() -> FindingsSummary;
                list_findings(ListFindings) -> Page<FindingRow>;
                finding_detail(FindingRef) -> FindingDetail;
                accept_findings(AcceptFindings) -> usize;
                reopen_findings(FindingRef) -> usize;
                export_table(ExportTable) -> usize;
                cancel_saving() -> ();
                export_report(ExportReport) -> ();
                export_report_on(ExportReportOn) -> ();
                link_demo_rules() -> ();
                open_snapshot(SnapshotRef) -> SessionInfo;
                export_snapshot(ExportSnapshot) -> ();
                recent_snapshots() -> Vec<RecentSnapshot>;
                forget_snapshot(RecentRef) -> ();
                list_history() -> History;
                set_retention(SetRetention) -> ();
                list_changes(ListChanges) -> Changes;
                list_affected(ListAffected) -> AffectedRoles;
                list_differences(ListDifferences) -> Page<DifferenceRow>;
            }
            // What anyone may ask about themselves, through `App::answer_about`. After `=` is what answers it: see
            // `Workspace`.
            personal {
                session_info() -> SessionInfo = server_catalog;
                pending_edits() -> Pending = editor;
                user_detail(RoleRef) -> UserDetail = server_view;
                list_relatives(ListRelatives) -> Page<Relative> = view;
                list_privileges(ListPrivileges) -> PrivilegeList = view;
                explain(Question) -> Explanation = view;
            }
            // The same for admins and viewers, through `App::answer`.
            session {
                people_map(MapRequest) -> PeopleMap = catalog;
                list_users(ListUsers) -> Page<UserRow> = server_view;
                list_groups(ListGroups) -> Page<GroupRow> = view;
                compare_roles(CompareRoles) -> Page<ComparisonRow> = catalog;
                list_timed(ListTimed) -> Page<TimedRow> = view;
                list_tenants(ListTenants) -> Page<TenantRow> = view;
                list_crossers(ListTenants) -> Page<Crosser> = catalog;
                draft_edits(Recipe) -> Drafted = editor;
                cure(Ask) -> Cure = view;
                find(Find) -> Found = catalog;
                list_roles(ListRoles) -> Page<RoleRow> = view;
                role_detail(RoleRef) -> RoleDetail = view;
                cloud_status() -> Option<CloudStatus> = server;
                list_people(ListPeople) -> Page<PersonRow> = server_catalog;
                cloud_account(RoleRef) -> Option<PersonRow> = server_catalog;
                list_defaults(ListDefaults) -> Page<DefaultRow> = view;
                list_tree(ListTree) -> Tree = catalog;
                changed_objects(ObjectNames) -> Vec<bool> = view;
            changed_memberships() -> Vec<MarkedMembership> = view;
            list_objects(ListObjects) -> Page<ObjectName> = catalog;
                object_detail(ObjectRef) -> ObjectDetail = view;
                list_holders(ListHolders) -> Page<HolderRow> = view;
                list_who(ListWho) -> Who = catalog;
                role_graph(GraphRequest) -> GraphView = catalog;
                terraform(TerraformOf) -> Terraform = editor;
                save_terraform(SaveTerraform) -> () = editor;
                export_graph(ExportGraph) -> () = catalog;
                list_matrix(ListMatrix) -> Matrix = server_view;
                list_column_grants(ListColumnGrants) -> ColumnGrants = view;
                future_grants(FutureQuestion) -> Future = view;
                list_secured_tables(ListSecuredTables) -> SecuredTables = view;
                policy_effect(PolicyQuestion) -> PolicyEffect = catalog;
                role_dependents(RoleRef) -> Dependents = view;
                preview_edits(PreviewEdits) -> Preview = editor;
                preview_privileges(PreviewPrivileges) -> Page<PrivilegeRow> = editor;
                stage_edits(StageEdits) -> Pending = editor;
                stage_password(StagePassword) -> Pending = editor;
                stage_passwords(StagePasswords) -> Pending = editor;
                set_cells(SetCells) -> Pending = editor;
                unstage_edit(EditRef) -> Pending = editor;
                discard_edits() -> Pending = editor;
                list_impact(ListImpact) -> Page<RoleImpact> = editor;
                list_role_impact(ListRoleImpact) -> Page<ObjectImpact> = editor;
                save_script(SaveScript) -> () = editor;
            }
        }
    };
}
