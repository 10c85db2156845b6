//! Passwords that are weak or no longer work.

use jiff::Timestamp;

use crate::catalog::{Attribute, Password, RoleId};
use crate::findings::survey::Survey;
use crate::findings::{Finding, Risk, Rule};
use crate::sentence;

pub(super) static MD5: Rule = Rule {
    id: "md5-password",
    title: "MD5 passwords",
    severity: Risk::Medium,
    why: "An MD5 hash is quick to crack, and whoever has the hash can sign in without cracking it.",
    advice: "Set the password again. Grantree always stores it as SCRAM.",
};

pub(super) static EXPIRED: Rule = Rule {
    id: "expired-password",
    title: "Expired passwords",
    severity: Risk::Low,
    why: "Only the password has expired. The role keeps its privileges, and can still sign in any other way that the \
          server allows, such as with a certificate.",
    advice: "If its user has left, stop it from logging in or drop it. If not, set a new password and date.",
};

pub(super) fn md5(survey: &Survey<'_>) -> Vec<Finding> {
    let finding = |id: RoleId| {
        let can_log_in = survey.catalog.role(id).attributes.login;
        survey
            .finding(&MD5, sentence!(survey, "The password of ", id, " is stored as MD5"))
            .about(id)
            .low_if(!can_log_in)
            .evidence((!can_log_in).then(|| sentence!(survey, id, " cannot log in at present")))
            .fix(None)
    };
    survey.roles().filter(|&id| survey.catalog.role(id).password == Some(Password::Md5)).map(finding).collect()
}

pub(super) fn expired(survey: &Survey<'_>) -> Vec<Finding> {
    let finding = |id: RoleId| {
        let role = survey.catalog.role(id);
        let until = role.password_valid_until.as_deref().filter(|until| has_passed(until, survey.now))?;
        let when = until.split_once('T').map(|(date, _)| format!(" on {date}")).unwrap_or_default();
        let may_stop = !role.bootstrap && role.name != survey.catalog.server.signed_in_as;
        let message = match role.password {
            Some(Password::None) => {
                sentence!(survey, id, format!(" was set to expire{when}, but has no password for that to limit"))
            }
            _ => sentence!(survey, "The password of ", id, format!(" expired{when}")),
        };
        role.attributes.login.then(|| {
            survey
                .finding(&EXPIRED, message)
                .about(id)
                .evidence([sentence!(survey, format!("VALID UNTIL is {until}, and it still has LOGIN"))])
                .gist(until)
                .fix(may_stop.then(|| survey.take_attribute(id, Attribute::Login)))
        })
    };
    survey.roles().filter_map(finding).collect()
}

/// What does not parse is an infinity, or a year before 1 or after 9999.
fn has_passed(until: &str, now: Timestamp) -> bool {
    until.parse::<Timestamp>().map_or(until.starts_with('-') || until.contains("BC"), |until| until < now)
}
