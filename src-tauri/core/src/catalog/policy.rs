use super::{Grantee, Privilege, Privileges, Uses};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RowSecurity {
    /// Policies are idle until this is on.
    pub enabled: bool,
    /// It binds the owner too.
    pub forced: bool,
    pub policies: Vec<Policy>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Policy {
    pub name: String,
    /// Among SELECT, INSERT, UPDATE and DELETE.
    pub commands: Privileges,
    /// A row must pass one permissive policy and every restrictive one.
    pub permissive: bool,
    pub roles: Vec<Grantee>,
    pub using: Option<PolicyExpression>,
    pub with_check: Option<PolicyExpression>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct PolicyExpression {
    /// `None` if a lock on the table kept the server from printing it.
    pub text: Option<String>,
    pub uses: Uses,
}

impl Policy {
    pub const EVERY_COMMAND: Privileges =
        Privileges::of(&[Privilege::SELECT, Privilege::INSERT, Privilege::UPDATE, Privilege::DELETE]);

    /// `ALL`, or the one command.
    pub fn command(&self) -> String {
        if self.commands.len() == 1 { self.commands.to_string() } else { "ALL".to_owned() }
    }

    pub fn using_text(&self) -> Option<&str> {
        self.using.as_ref()?.text.as_deref()
    }

    pub fn check_text(&self) -> Option<&str> {
        self.with_check.as_ref()?.text.as_deref()
    }

    pub fn expressions(&self) -> impl Iterator<Item = &PolicyExpression> {
        self.using.iter().chain(&self.with_check)
    }

    pub fn is_unreadable(&self) -> bool {
        self.expressions().any(|expression| expression.text.is_none())
    }
}
