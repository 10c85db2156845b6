//! Row-level security and its policies.

use std::collections::{BTreeMap, BTreeSet};

use super::{Recorder, Sentence, moved, shift};
use crate::catalog::{Policy, PolicyExpression, RowSecurity};
use crate::compare::pairing::{NEW, OLD, SIDES};
use crate::compare::{ObjectKey, Shift, Topic};

const ASPECTS: [&str; 5] = ["for", "as", "to", "USING", "WITH CHECK"];
const UNREAD: &str = "(not read)";

impl Recorder<'_> {
    pub(super) fn row_security(&mut self, table: ObjectKey, was: Option<&RowSecurity>, is: Option<&RowSecurity>) {
        let none = RowSecurity::default();
        let both = [was.unwrap_or(&none), is.unwrap_or(&none)];
        let switches = [
            (both.map(|side| side.enabled), "turned row-level security on for ", "turned row-level security off for "),
            (
                both.map(|side| side.forced),
                "forced row-level security on the owner of ",
                "stopped forcing row-level security on ",
            ),
        ];
        for ([_, is_on], on, off) in switches.into_iter().filter(|([was, is], ..)| was != is) {
            let (shift, before) = if is_on { (Shift::Added, on) } else { (Shift::Removed, off) };
            self.say_of(&[table], Sentence::new(Topic::Policy, shift, before, ""));
        }

        let mut policies: BTreeMap<&str, [Option<[Option<String>; 5]>; 2]> = BTreeMap::new();
        for side in SIDES {
            for policy in &both[side].policies {
                policies.entry(&policy.name).or_default()[side] = Some(self.aspects(side, policy));
            }
        }
        for (name, pair) in policies {
            let listed = |aspects: &[Option<String>; 5]| {
                ASPECTS
                    .iter()
                    .zip(aspects)
                    .filter_map(|(what, value)| Some(format!("{what} {}", value.as_ref()?)))
                    .collect()
            };
            let (verb, details): (_, Vec<String>) = match (&pair[OLD], &pair[NEW]) {
                (Some(was), Some(is)) => {
                    let both =
                        ASPECTS.iter().zip(was.iter().map(Option::as_deref).zip(is.iter().map(Option::as_deref)));
                    let known = both
                        .filter(|(_, (was, is))| !was.zip(*is).is_some_and(|(was, is)| [was, is].contains(&UNREAD)));
                    ("altered", known.filter_map(|(what, (was, is))| moved(what, was, is)).collect())
                }
                (None, Some(is)) => ("created", listed(is)),
                (Some(was), None) => ("dropped", listed(was)),
                (None, None) => continue,
            };
            if !details.is_empty() {
                let sentence = Sentence::new(Topic::Policy, shift(&pair), format!("{verb} policy `{name}` on "), "");
                self.say_of(&[table], Sentence { details, ..sentence });
            }
        }
    }

    /// One for each of [`ASPECTS`].
    fn aspects(&self, side: usize, policy: &Policy) -> [Option<String>; 5] {
        let roles: BTreeSet<_> = policy.roles.iter().map(|&role| self.pairing.who(side, role)).collect();
        let roles: Vec<String> = roles.into_iter().map(|who| self.pairing.called(who)).collect();
        let text = |expression: &PolicyExpression| expression.text.clone().unwrap_or_else(|| UNREAD.to_owned());
        [
            Some(policy.command()),
            Some(if policy.permissive { "permissive" } else { "restrictive" }.to_owned()),
            Some(roles.join(", ")),
            policy.using.as_ref().map(text),
            policy.with_check.as_ref().map(text),
        ]
    }
}
