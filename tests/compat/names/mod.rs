//! Fails to compile when a released name goes, or changes its type. Put it back in that crate's `compat`.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use serde::Serialize;
use serde::de::DeserializeOwned;

fn any<T>() -> T {
    unreachable!("none of this is run")
}

macro_rules! traits {
    ($kind:ty: $($bounds:tt)+) => {{
        fn has<T: $($bounds)+>() {}
        has::<$kind>();
    }};
}

/// For what callers only read, and may therefore grow. What they build is built here in full.
macro_rules! fields {
    ($kind:ty; $($field:tt: $of:ty),+) => {
        $(let _: *const $of = &raw const any::<&$kind>().$field;)+
    };
}

mod app;
mod core;
mod remote;
mod store;
