use super::{Grantee, Privileges, Uses};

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
