//! Default privileges.

use super::privileges::{check_option, parse};
use super::{DesiredState, Topic};
use crate::catalog::Grantee;
use crate::change::grants::Key;
use crate::change::{GrantState, Problem, Rights};
use crate::defaults::RuleKey;
use crate::words::plural;

impl DesiredState<'_> {
    pub(super) fn set_default(
        &mut self,
        key: RuleKey,
        grantee: Grantee,
        names: &[String],
        to: GrantState,
    ) -> Result<(), Problem> {
        let key = RuleKey { kind: key.kind.family(), ..key };
        let (catalog, rules) = (&self.simulation.catalog, self.simulation.rules());
        let place = catalog.object(key.within);
        if !rules.default_kinds_in(place.kind).contains(&key.kind) {
            let (objects, place) = (plural(&key.kind.noun()), place.kind.noun());
            return Err(Problem::Impossible(format!("a {place} has no default privileges for {objects}")));
        }
        if let Some(database) = catalog.database_of(key.within) {
            self.simulation.base.readable_database(&catalog.object(database).name)?;
        }
        if names.is_empty() {
            return Err(Problem::NoPrivileges);
        }
        let privileges = parse(names, key.kind, rules.privileges(key.kind))?;
        check_option(grantee, to == GrantState::Grantable)?;
        let gives_it = |wider: &RuleKey| {
            !(self.simulation.default_grants(*wider).direct(grantee, None).privileges & privileges).is_empty()
        };
        match key.also_applying(self.simulation.base).into_iter().find(gives_it).filter(|_| to == GrantState::None) {
            Some(wider) if wider.creator == key.creator => {
                return Err(Problem::GivenForDatabase(catalog.name_of(wider.within)));
            }
            Some(_) => {
                return Err(Problem::Impossible(
                    "this is given FOR ALL ROLES, and a rule for one role can only add to that".to_owned(),
                ));
            }
            None => {}
        }
        let wanted = if to == GrantState::None {
            Rights::default()
        } else {
            Rights::new(privileges, to == GrantState::Grantable)
        };
        self.change_default(key, grantee, |old| old.only(old.privileges - privileges).with(wanted));
        Ok(())
    }

    pub(super) fn change_default(&mut self, key: RuleKey, grantee: Grantee, change: impl FnOnce(Rights) -> Rights) {
        let mut grants = self.simulation.default_grants(key);
        let entry = Key { column: None, grantor: key.creator, grantee };
        grants.set(entry, change(grants.get(entry)));
        self.simulation.set_default_grants(key, &grants);
        self.touch(Topic::Defaults(key));
    }
}
