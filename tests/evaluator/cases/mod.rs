//! Situations in which the obvious answer is wrong, one test each. Every check is made of the server and of two
//! readings of it: a superuser's, and that of an administrator who is not one.

mod administrators;
mod case;
mod demo;
mod holding;
mod memberships;
mod names;
mod records;
mod using;
