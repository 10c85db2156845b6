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
    /// An external service decides whether it is a superuser, so `attributes` may understate it.
    pub superuser_unknown: bool,
    /// It is known to sign in through such a service. `attributes.superuser` is then that service's word, which no
    /// statement can set.
    pub outside_account: bool,
    /// Azure has labelled it as signing in through Microsoft Entra.
    pub entra: bool,
    pub connection_limit: Option<u32>,
    /// When the password stops working, in UTC: RFC 3339, `infinity` or `-infinity`. It does not limit the role.
    pub password_valid_until: Option<String>,
    /// `None` where the connection may not look.
    pub password: Option<Password>,
    pub settings: Vec<Setting>,
    pub comment: Option<String>,
    /// Built in, or the cloud vendor's.
    pub system: bool,
    /// The superuser that the server was created with. Grants that no one in particular made are in its name.
    pub bootstrap: bool,
    /// Only in a prediction, where a dropped role keeps its place so that ids stay the same. Nothing refers to it.
    pub dropped: bool,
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Attribute {
    Login,
    Superuser,
    Inherit,
    CreateRole,
    CreateDatabase,
    Replication,
    BypassRowSecurity,
}

impl Attribute {
    pub const ALL: [Self; 7] = [
        Self::Login,
        Self::Superuser,
        Self::Inherit,
        Self::CreateRole,
        Self::CreateDatabase,
        Self::Replication,
        Self::BypassRowSecurity,
    ];

    /// Those that give a role more than its grants do.
    pub const SPECIAL: [Self; 5] =
        [Self::Superuser, Self::CreateRole, Self::CreateDatabase, Self::Replication, Self::BypassRowSecurity];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Login => "LOGIN",
            Self::Superuser => "SUPERUSER",
            Self::Inherit => "INHERIT",
            Self::CreateRole => "CREATEROLE",
            Self::CreateDatabase => "CREATEDB",
            Self::Replication => "REPLICATION",
            Self::BypassRowSecurity => "BYPASSRLS",
        }
    }
}

impl Attributes {
    pub fn has(mut self, attribute: Attribute) -> bool {
        *self.flag(attribute)
    }

    pub fn flag(&mut self, attribute: Attribute) -> &mut bool {
        match attribute {
            Attribute::Login => &mut self.login,
            Attribute::Superuser => &mut self.superuser,
            Attribute::Inherit => &mut self.inherit,
            Attribute::CreateRole => &mut self.create_role,
            Attribute::CreateDatabase => &mut self.create_database,
            Attribute::Replication => &mut self.replication,
            Attribute::BypassRowSecurity => &mut self.bypass_row_security,
        }
    }
}

/// How a password is stored. The catalog never holds one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Password {
    None,
    Md5,
    Scram,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    /// `None` where it applies in every database.
    pub database: Option<String>,
    pub name: String,
    pub value: String,
}

impl Setting {
    /// Stands for a value that a snapshot does not hold.
    pub const LEFT_OUT: &str = "(left out of the snapshot)";

    /// Reads a Boolean value in any of the server's spellings.
    pub fn is_on(value: &str) -> bool {
        let value = value.trim().to_ascii_lowercase();
        value == "on"
            || value == "1"
            || !value.is_empty() && ["true", "yes"].iter().any(|word| word.starts_with(&value))
    }

    /// Whether one would take the other's place.
    pub fn is_for_the_same(&self, other: &Self) -> bool {
        (&self.database, &self.name) == (&other.database, &other.name)
    }

    /// Applications keep keys in settings of their own, such as `app.jwt_secret`. Such a value is written to no file.
    pub fn may_be_secret(&self) -> bool {
        let value = self.value.to_lowercase();
        self.name.contains('.') && words_of(&self.name).iter().any(|word| names_a_secret(word))
            || value.contains("password=")
            || value.contains("://")
            || self.value == Self::LEFT_OUT
    }

    /// A snapshot is handed to others, so it keeps no value of an application's own setting, however that is named.
    pub fn is_fit_to_share(&self) -> bool {
        const EXTENSIONS: [&str; 4] = ["auto_explain", "pg_stat_statements", "pgaudit", "plpgsql"];
        !self.may_be_secret() && self.name.split_once('.').is_none_or(|(prefix, _)| EXTENSIONS.contains(&prefix))
    }
}

/// In lower case. They end at anything but a letter, and before a capital.
fn words_of(name: &str) -> Vec<String> {
    let (mut spaced, mut follows_lower_case) = (String::new(), false);
    for character in name.chars() {
        spaced.extend((follows_lower_case && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        follows_lower_case = character.is_lowercase();
    }
    spaced.split(|character: char| !character.is_alphabetic()).map(str::to_owned).collect()
}

/// Words run together, as in `apikey`, so the start or the end of one is enough. Only long ones count anywhere.
fn names_a_secret(word: &str) -> bool {
    const ANYWHERE: [&str; 8] = ["secret", "passw", "passphrase", "credential", "conninfo", "token", "apikey", "jwt"];
    const AT_EITHER_END: [&str; 7] = ["pass", "pwd", "key", "salt", "dsn", "url", "uri"];
    const HARMLESS: [&str; 6] = ["bypass", "keyboard", "keyword", "passive", "tokenizer", "turnkey"];
    let forms = [word, word.strip_suffix('s').unwrap_or(word)];
    let is_at_an_end = |part: &&str| forms.iter().any(|form| form.starts_with(*part) || form.ends_with(*part));
    !forms.iter().any(|form| HARMLESS.contains(form))
        && (ANYWHERE.iter().any(|part| word.contains(part)) || AT_EITHER_END.iter().any(is_at_an_end))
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

impl Membership {
    pub fn key(&self) -> super::GrantKey {
        (self.role, self.member, self.grantor)
    }

    /// With `other`'s options added.
    #[must_use]
    pub fn with(self, other: Self) -> Self {
        Self {
            admin: self.admin || other.admin,
            inherit: self.inherit || other.inherit,
            set: self.set || other.set,
            ..self
        }
    }

    /// False for the bare ADMIN that a role's creator gets, which makes it no member in any sense that people mean.
    pub fn gives_access(&self) -> bool {
        self.inherit || self.set
    }
}

/// `None` leaves an option as it is, or for a new membership as the server would set it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct MembershipOptions {
    pub admin: Option<bool>,
    pub inherit: Option<bool>,
    pub set: Option<bool>,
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
            superuser_unknown: false,
            outside_account: false,
            entra: false,
            connection_limit: None,
            password_valid_until: None,
            password: None,
            settings: Vec::new(),
            comment: None,
            system: false,
            bootstrap: false,
            dropped: false,
        }
    }

    /// The attributes that the server itself keeps, which are all that a statement can copy or restore.
    pub fn stored_attributes(&self) -> Attributes {
        Attributes { superuser: self.attributes.superuser && !self.outside_account, ..self.attributes }
    }

    /// The comment without its closing `[group]`, `[role]` or `[user]`.
    pub fn description(&self) -> &str {
        self.split_comment().0
    }

    pub fn pinned_label(&self) -> Option<Label> {
        self.split_comment().1
    }

    fn split_comment(&self) -> (&str, Option<Label>) {
        let comment = self.comment.as_deref().unwrap_or_default().trim_end();
        [("[group]", Label::Group), ("[role]", Label::Role), ("[user]", Label::User)]
            .into_iter()
            .find_map(|(pin, label)| Some((comment.strip_suffix(pin)?.trim_end(), Some(label))))
            .unwrap_or((comment, None))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_setting_may_be_secret_by_the_words_of_its_name() {
        let may_be_secret =
            |name: &str| Setting { database: None, name: name.into(), value: "1".into() }.may_be_secret();
        let secret = "app.jwt_secret app.apikey app.dbpassword app.dbpass app.api_keys app.myKeyId app.key2 app.db_uri \
                      app.accesstoken app.passcode my.DSN";
        for name in secret.split(' ') {
            assert!(may_be_secret(name), "{name}");
        }
        for name in
            ["app.security_level", "app.bypass_checks", "app.hourly_limit", "app.keywords", "password_encryption"]
        {
            assert!(!may_be_secret(name), "{name}");
        }
    }
}
