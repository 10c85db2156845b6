//! Who is in the organisation, and who is an Organization Admin. Only the list of people is essential: whatever else
//! cannot be read leaves a gap, and no one is cleared of being an admin across a gap.

use std::collections::{BTreeMap, HashMap};

use futures_util::stream::{self, StreamExt};
use reqwest::Url;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::client::AT_ONCE;
use super::service::below;
use super::{Client, CloudError, Trouble};

const PAGE_SIZE: usize = 50;
const MOST_PAGES: usize = 1000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Organisation {
    /// By the name of the role that each signs in as.
    pub accounts: BTreeMap<String, Account>,
    /// Whether someone who is not listed is known to have no account.
    pub complete: bool,
    /// Why some of it is not known.
    pub gap: Option<CloudError>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Account {
    pub name: Option<String>,
    pub standing: AccountStatus,
    /// As the service names it: `local`, `google`, `saml`.
    pub provider: Option<String>,
    /// Is an Organization Admin, directly or through a group. `None` where that could not be settled.
    pub admin: Option<bool>,
    pub groups: Vec<Group>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AccountStatus {
    Member,
    /// Has yet to accept.
    Invited,
    Service,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    pub name: String,
    /// Kept in step with an identity provider.
    pub synced: bool,
    /// Makes its members Organization Admins.
    pub admin: bool,
}

#[derive(Deserialize)]
struct Page<T> {
    items: Vec<T>,
    #[serde(rename = "_metadata")]
    totals: Totals,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Totals {
    total_pages: usize,
    total_items: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct User {
    id: String,
    email: String,
    name: Option<String>,
    provider: Option<String>,
    verified: Option<bool>,
    activated_for_tenant: Option<bool>,
}

#[derive(Deserialize)]
struct OrganisationRole {
    id: Option<String>,
    key: Option<String>,
    name: Option<String>,
}

#[derive(Deserialize)]
struct WithRoles {
    roles: Vec<OrganisationRole>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Assignment {
    user_id: String,
    tenant_id: Option<String>,
    role_ids: Vec<String>,
}

#[derive(Deserialize)]
struct Groups {
    groups: Vec<ListedGroup>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ListedGroup {
    name: String,
    managed_by: Option<String>,
    roles: Vec<OrganisationRole>,
    users: Vec<GroupMember>,
}

#[derive(Deserialize)]
struct GroupMember {
    id: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct ServicePassword {
    #[serde(default)]
    metadata: Value,
    role_ids: Option<Vec<String>>,
}

impl OrganisationRole {
    /// The server goes by the key. The name counts only where no key is sent, as anyone can name a role.
    fn is_admin(&self) -> bool {
        match &self.key {
            Some(key) => key == "MaterializePlatformAdmin",
            None => self.name.as_deref() == Some("Organization Admin"),
        }
    }
}

impl Client {
    pub async fn organisation(&self) -> Result<Organisation, CloudError> {
        let (users, is_whole) = self.all_pages::<User>(&["users", "v3"], "the organisation’s people").await?;
        let (roles, groups, passwords) = tokio::join!(
            self.all_pages::<OrganisationRole>(&["roles", "v2"], "the organisation’s roles"),
            self.groups(),
            self.get::<Vec<ServicePassword>>(self.resource(&["tenants", "api-tokens", "v1"], &[]), "service accounts"),
        );
        let admin_role = roles.iter().flat_map(|(roles, _)| roles).find(|role| role.is_admin());
        let admin_role = admin_role.and_then(|role| role.id.as_ref());
        let (direct, unread) = self.direct_admins(&users, admin_role).await;

        let mut groups_of: HashMap<&str, Vec<Group>> = HashMap::new();
        for listed in groups.iter().flatten() {
            let group = Group {
                name: listed.name.clone(),
                synced: listed.managed_by.as_deref().is_some_and(|manager| manager.starts_with("scim")),
                admin: listed.roles.iter().any(OrganisationRole::is_admin),
            };
            for member in &listed.users {
                groups_of.entry(&member.id).or_default().push(group.clone());
            }
        }
        let mut accounts = service_accounts(passwords.as_deref().unwrap_or_default(), admin_role);
        let listed = users.len();
        let services = accounts.len();
        for user in users {
            let mut own = groups_of.remove(user.id.as_str()).unwrap_or_default();
            own.sort_by(|a, b| a.name.cmp(&b.name));
            let through_group = groups.is_ok().then(|| own.iter().any(|group| group.admin));
            let has_accepted = user.verified != Some(false) && user.activated_for_tenant != Some(false);
            let account = Account {
                name: user.name.filter(|name| !name.is_empty() && *name != user.email),
                standing: if has_accepted { AccountStatus::Member } else { AccountStatus::Invited },
                provider: user.provider,
                admin: either(direct.get(&user.id).copied(), through_group),
                groups: own,
            };
            accounts.insert(user.email, account);
        }
        // Only an admin can list service accounts, and sees everyone. A repeat means that the pages shifted.
        let complete = is_whole && passwords.is_ok() && accounts.len() == services + listed;
        let gap = unread.or(groups.err()).or(passwords.err()).or(roles.err().filter(|_| services > 0));
        Ok(Organisation { accounts, complete, gap })
    }

    fn resource(&self, path: &[&str], query: &[(&str, &str)]) -> Url {
        below(&self.bases.admin, &[&["identity", "resources"], path].concat(), query)
    }

    /// Every item, and whether they are as many as each page said.
    async fn all_pages<T: DeserializeOwned>(&self, path: &[&str], what: &str) -> Result<(Vec<T>, bool), CloudError> {
        let (mut items, mut totals) = (Vec::new(), Vec::new());
        for number in 0..MOST_PAGES {
            // Despite its name, the offset counts pages.
            let url = self.resource(path, &[("_limit", &PAGE_SIZE.to_string()), ("_offset", &number.to_string())]);
            let page: Page<T> = self.get(url, what).await?;
            let is_last = page.items.is_empty() || number + 1 >= page.totals.total_pages;
            items.extend(page.items);
            totals.push(page.totals.total_items);
            if is_last {
                let is_whole = totals.iter().all(|&total| total == Some(items.len()));
                return Ok((items, is_whole));
            }
        }
        Err(CloudError::unexpected(what).with_detail("the list does not end"))
    }

    async fn groups(&self) -> Result<Vec<ListedGroup>, CloudError> {
        let path = ["frontegg", "identity", "resources", "groups", "v1"];
        let url = below(&self.bases.admin, &path, &[("_groupsRelations", "rolesAndUsers")]);
        Ok(self.get::<Groups>(url, "the organisation’s groups").await?.groups)
    }

    /// Who has the admin role itself, by user id, and why anyone is left out. The list of people does not say, so
    /// this asks a page at a time where it can, and otherwise person by person.
    async fn direct_admins(
        &self,
        users: &[User],
        admin_role: Option<&String>,
    ) -> (HashMap<String, bool>, Option<CloudError>) {
        let mut known = HashMap::new();
        if let Some(admin_role) = admin_role {
            for page in users.chunks(PAGE_SIZE) {
                match self.assignments(page).await {
                    Ok(rows) => rows.into_iter().for_each(|row| {
                        *known.entry(row.user_id).or_default() |= row.role_ids.contains(admin_role);
                    }),
                    Err(error) if error.kind == Trouble::Unavailable => return (known, Some(error)),
                    Err(_) => break,
                }
            }
        }
        let rest: Vec<String> =
            users.iter().map(|user| &user.id).filter(|id| !known.contains_key(*id)).cloned().collect();
        let ask = |id: String| async move {
            let url = self.resource(&["users", "v1", &id], &[]);
            (id, self.get::<WithRoles>(url, "people’s roles").await)
        };
        let mut answers = stream::iter(rest).map(ask).buffered(AT_ONCE);
        while let Some((id, answer)) = answers.next().await {
            match answer {
                Ok(user) => known.insert(id, user.roles.iter().any(OrganisationRole::is_admin)),
                Err(error) => return (known, Some(error)),
            };
        }
        (known, None)
    }

    async fn assignments(&self, users: &[User]) -> Result<Vec<Assignment>, CloudError> {
        let ids: Vec<&str> = users.iter().map(|user| user.id.as_str()).collect();
        let url = self.resource(&["users", "v3", "roles"], &[("ids", &ids.join(","))]);
        let mut rows: Vec<Assignment> = self.get(url, "people’s roles").await?;
        // A person may belong to several organisations.
        let token = self.token(None).await?;
        rows.retain(|row| row.tenant_id.is_some() && row.tenant_id == token.organisation);
        Ok(rows)
    }
}

/// Each of an account's passwords has roles of its own, and one with the admin role is enough.
fn service_accounts(passwords: &[ServicePassword], admin_role: Option<&String>) -> BTreeMap<String, Account> {
    let mut accounts = BTreeMap::new();
    for password in passwords {
        let Some(user) = password.metadata["user"].as_str() else { continue };
        let account = accounts.entry(user.to_owned()).or_insert(Account {
            name: None,
            standing: AccountStatus::Service,
            provider: None,
            admin: Some(false),
            groups: Vec::new(),
        });
        let admin = password.role_ids.as_ref().zip(admin_role).map(|(roles, admin)| roles.contains(admin));
        account.admin = either(account.admin, admin);
    }
    accounts
}

/// OR, where `None` is unknown.
fn either(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(true) || other == Some(true) { Some(true) } else { one.and(other) }
}
