//! Default privileges.

use super::draft::{Draft, Section};
use super::grants::{Holding, Stem};
use super::hcl::Value;
use super::omission::Reason;
use super::providers::Row;
use crate::catalog::{Grantee, ObjectKind};
use crate::defaults::RuleKey;
use crate::words::plural;

impl Draft<'_> {
    pub fn add_defaults(&mut self, key: RuleKey) {
        let catalog = self.catalog;
        if catalog.roles.get(key.creator.index()).is_none_or(|creator| creator.dropped) {
            return;
        }
        let built_in = Holding::by_grantee(&key.built_in(catalog, &self.rules));
        let mut holdings = Holding::by_grantee(&key.acl(catalog, &self.rules));
        for &grantee in built_in.keys() {
            holdings.entry(grantee).or_default();
        }
        for (grantee, holding) in holdings {
            let is_the_servers =
                !self.provider.grants_to_system_roles && grantee.role().is_some_and(|role| self.is_built_in(role));
            if !is_the_servers && (self.covers(grantee) || self.covers_role(key.creator)) {
                self.add_default(key, grantee, holding, built_in.get(&grantee) == Some(&holding));
            }
        }
    }

    fn add_default(&mut self, key: RuleKey, grantee: Grantee, holding: Holding, implied: bool) {
        let (catalog, provider) = (self.catalog, self.provider);
        let creator = catalog.role(key.creator);
        let is_anyone = creator.system && self.rules.all_roles == Some(creator.name.as_str());
        let creator = if is_anyone { Grantee::Public } else { Grantee::Role(key.creator) };
        let described = |draft: &Self, holding: Holding| {
            let maker = if is_anyone { "anyone".to_owned() } else { draft.quoted(creator) };
            let place = match catalog.object(key.within).kind {
                ObjectKind::System => String::new(),
                _ => format!(" in {}", draft.place(key.within.into())),
            };
            let (name, things) = (draft.quoted(grantee), plural(&key.kind.noun()));
            format!("{name} gets {} on the {things} that {maker} creates{place}", holding.words())
        };
        // The provider refuses grant option to `public` in any letter case, which a real role can have.
        let is_taken_for_public =
            !holding.grantable.is_empty() && catalog.grantee_name(grantee).eq_ignore_ascii_case("public");
        let row = match Row::find(provider.defaults, key.kind) {
            _ if grantee == Grantee::Role(key.creator) => Err(Reason::OwnersRights),
            _ if is_taken_for_public => Err(Reason::Name),
            row => row.ok_or(Reason::NoResource),
        };
        let row = match row {
            Ok(row) => row,
            Err(_) if implied => return,
            Err(reason) => return self.list(reason, described(self, holding)),
        };

        let location = self.location(key.within);
        let mut names = vec![self.name_in_labels(grantee)];
        names.extend(row.object_type);
        names.extend(["from", self.name_in_labels(creator)]);
        names.extend(location.iter().map(|&(_, name)| name));
        let mut arguments = vec![
            (provider.arguments.default_grantee, self.value_of(grantee)),
            (provider.arguments.creator, self.value_of(creator)),
        ];
        arguments.extend(location.iter().map(|&(argument, name)| (argument, Value::text(name))));
        arguments.extend(row.object_type.map(|object_type| ("object_type", Value::text(object_type))));
        let stem =
            Stem { row, section: Section::Defaults, names, arguments, depends_on: None, remarks: Vec::new(), implied };
        self.add_privileges(stem, holding, described);
    }
}
