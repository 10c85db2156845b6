use serde::{Deserialize, Serialize};
use ts_rs::TS;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RoleId(u32);

impl RoleId {
    pub fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Role {
    /// The server's own id for it. Zero until it has been created.
    pub oid: u32,
    pub name: String,
    pub attributes: Attributes,
    pub connection_limit: Option<u32>,
    /// When the password stops working, in UTC: RFC 3339, `infinity` or `-infinity`. It does not limit the role.
    pub password_valid_until: Option<String>,
    pub settings: Vec<Setting>,
    pub comment: Option<String>,
    /// Built in, or the cloud vendor's.
    pub system: bool,
    /// The superuser that the server was created with. Grants that no one in particular made are in its name.
    pub bootstrap: bool,
}

/// None of these passes to members.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Attributes {
    pub login: bool,
    pub superuser: bool,
    pub inherit: bool,
    pub create_role: bool,
    pub create_database: bool,
    pub replication: bool,
    pub bypass_row_security: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Setting {
    /// `None` where it applies in every database.
    pub database: Option<String>,
    pub name: String,
    pub value: String,
}

/// Where memberships have no options of their own, `inherit` repeats the member's attribute and `set` is true.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Membership {
    pub role: RoleId,
    pub member: RoleId,
    /// `None` once the grantor has been dropped, which PostgreSQL allowed up to 15.
    pub grantor: Option<RoleId>,
    pub admin: bool,
    pub inherit: bool,
    pub set: bool,
}

/// What people would call a role. It never changes what is allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Label {
    User,
    Group,
    Role,
    System,
}

impl Label {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::User => "user",
            Self::Group => "group",
            Self::Role => "role",
            Self::System => "system",
        }
    }
}

impl Role {
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            oid: 0,
            name: name.into(),
            attributes: Attributes { inherit: true, ..Attributes::default() },
            connection_limit: None,
            password_valid_until: None,
            settings: Vec::new(),
            comment: None,
            system: false,
            bootstrap: false,
        }
    }

    /// The comment without its closing `[group]` or `[role]`.
    pub fn description(&self) -> &str {
        self.split_comment().0
    }

    pub fn pinned_label(&self) -> Option<Label> {
        self.split_comment().1
    }

    fn split_comment(&self) -> (&str, Option<Label>) {
        let comment = self.comment.as_deref().unwrap_or_default().trim_end();
        [("[group]", Label::Group), ("[role]", Label::Role)]
            .into_iter()
            .find_map(|(pin, label)| Some((comment.strip_suffix(pin)?.trim_end(), Some(label))))
            .unwrap_or((comment, None))
    }
}
