//! Any of the window's lists as CSV, with the same filters and order.

use super::{App, saving};
use crate::api::{
    AppError, AuditDetail, CompareRoles, DecisionRow, ExportTable, ListAffected, ListChanges, ListDecisions,
    ListDefaults, ListDifferences, ListGroups, ListHolders, ListImpact, ListMatrix, ListPeople, ListPrivileges,
    ListRelatives, ListRoleImpact, ListRoles, ListSecuredTables, ListSeen, ListServerEvents, ListTenants, ListTimed,
    ListTree, ListUsage, ListUsers, ListWho, PreviewPrivileges, Range, Table,
};
use crate::home::files;
use crate::queries::findings::Entry;
use crate::queries::sheets::rows::Sheet;
use crate::queries::sheets::{evidence, people, rows};

impl App {
    pub async fn export_table(&self, ExportTable { table, path }: ExportTable) -> Result<usize, AppError> {
        let (Sheet { columns, rows }, token) = self.until_saving_is_cancelled(self.sheet(table)).await?;
        let count = rows.len();
        let written = saving::write(path, token, move |file| {
            files::write_csv(file, &Vec::from_iter(columns.iter().map(String::as_str)), rows.into_iter())
        });
        written.await.map(|()| count)
    }

    /// With its gaps, since a file goes on without the screen that showed them.
    async fn period(&self) -> Result<String, AppError> {
        let summary = self.evidence_summary().await?;
        Ok([vec![summary.period], summary.gaps].concat().join("; "))
    }

    async fn sheet(&self, table: Table) -> Result<Sheet, AppError> {
        let (range, home) = (Range::WHOLE, self.home());
        macro_rules! whole {
            ($command:ident($kind:ident, $request:expr), $sheet:expr) => {
                self.answer(move |open| open.$command($kind { range, ..$request }).map($sheet)).await
            };
        }
        match table {
            Table::ListRoles(asked) => whole!(list_roles(ListRoles, asked), rows::roles),
            Table::ListUsers(asked) => whole!(list_users(ListUsers, asked), people::users),
            Table::ListGroups(asked) => whole!(list_groups(ListGroups, asked), people::groups),
            Table::CompareRoles(asked) => whole!(compare_roles(CompareRoles, asked), people::comparison),
            Table::ListTimed(asked) => whole!(list_timed(ListTimed, asked), people::timed),
            Table::ListTenants(asked) => whole!(list_tenants(ListTenants, asked), people::tenants),
            Table::ListCrossers(asked) => whole!(list_crossers(ListTenants, asked), people::crossers),
            Table::ListRelatives(asked) => whole!(list_relatives(ListRelatives, asked), rows::relatives),
            Table::ListPeople(asked) => whole!(list_people(ListPeople, asked), rows::people),
            Table::ListPrivileges(asked) => {
                whole!(list_privileges(ListPrivileges, asked), |list| rows::privileges(list.page))
            }
            Table::PreviewPrivileges(asked) => whole!(preview_privileges(PreviewPrivileges, asked), rows::privileges),
            Table::ListHolders(asked) => whole!(list_holders(ListHolders, asked), rows::holders),
            Table::ListWho(asked) => whole!(list_who(ListWho, asked), rows::who),
            Table::ListDefaults(asked) => whole!(list_defaults(ListDefaults, asked), rows::defaults),
            Table::ListTree(asked) => whole!(list_tree(ListTree, asked), rows::tree),
            Table::ListMatrix(asked) => whole!(list_matrix(ListMatrix, asked), rows::matrix),
            Table::ListSecuredTables(asked) => whole!(list_secured_tables(ListSecuredTables, asked), rows::policies),
            Table::ListImpact(asked) => whole!(list_impact(ListImpact, asked), rows::impact),
            Table::ListRoleImpact(asked) => whole!(list_role_impact(ListRoleImpact, asked), rows::role_impact),
            Table::ListAudit(asked) => {
                let details = self.open()?.server.trail(home).await?.details(&asked.filter)?;
                Ok(Sheet::new(AuditDetail::COLUMNS, details.into_iter().map(AuditDetail::fields)))
            }
            Table::ListServerEvents(asked) => {
                self.list_server_events(ListServerEvents { range, ..asked }).await.map(rows::events)
            }
            Table::ListChanges(asked) => self.list_changes(ListChanges { range, ..asked }).await.map(rows::changes),
            Table::ListAffected(asked) => self.list_affected(ListAffected { range, ..asked }).await.map(rows::affected),
            Table::ListDifferences(asked) => {
                self.list_differences(ListDifferences { range, ..asked }).await.map(rows::differences)
            }
            Table::ListLogins(asked) => {
                Ok(evidence::logins(self.list_logins(ListSeen { range, ..asked }).await?, &self.period().await?))
            }
            Table::ListUsage(asked) => {
                Ok(evidence::usage(self.list_usage(ListUsage { range, ..asked }).await?, &self.period().await?))
            }
            Table::ListRefusals(asked) => self.list_refusals(ListSeen { range, ..asked }).await.map(evidence::refusals),
            Table::ListDecisions(asked) => {
                let rows = self.list_decisions(ListDecisions { range, ..asked }).await?.page.rows;
                Ok(Sheet::new(DecisionRow::COLUMNS, rows.iter().map(DecisionRow::fields)))
            }
            Table::ListFindings(asked) => {
                let checked = self.open()?.check(home).await?.without_pending();
                Ok(Sheet::new(Entry::COLUMNS, checked.matching(&asked.filter).iter().map(Entry::fields)))
            }
        }
    }
}
