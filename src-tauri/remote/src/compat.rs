//! Names of earlier releases. Nothing in this crate uses them.

#[deprecated = "renamed to `AccountStatus`"]
pub type Standing = crate::cloud::AccountStatus;
