//! Whether a file's rules hold. `only`, `never` and `not_both` go by what a login can reach, and `must` by what a
//! role can use.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::lines::Resolver;
use super::patterns::{Finder, no_role, roles_matching};
use super::{AccessRule, At, FileError, Name, Objects, PUBLIC, RuleAccess, RuleKind};
use crate::access::exposure::Reach;
use crate::access::{Evaluator, Note, Reasons, Usable, Verdict};
use crate::catalog::{Catalog, Label, ObjectName, Password, Privilege, Privileges, RoleId, Target};
use crate::rules::Risk;
use crate::sentence;
use crate::sentence::Sentence;
use crate::words::count_of;

/// The roles that break a rule by a privilege on each of the targets, or with none by the roles that they reach.
struct Broken {
    on: Option<(Privilege, Vec<Target>)>,
    roles: Rc<FixedBitSet>,
}

pub struct RuleCheck<'a> {
    evaluator: &'a Evaluator,
    catalog: &'a Catalog,
    rules: &'a [AccessRule],
    /// For each rule.
    broken: Vec<Vec<Broken>>,
    /// The names and patterns that match nothing, each with the position of its rule.
    pub errors: Vec<(usize, FileError)>,
}

/// One role against one rule.
#[derive(Debug, Clone)]
pub struct Breach {
    /// Its position among the rules.
    pub rule: usize,
    pub role: RoleId,
    /// The first of those on which it is broken.
    pub on: Option<(Privilege, Target)>,
    /// How many more there are.
    pub more: usize,
}

impl<'a> RuleCheck<'a> {
    pub fn new(evaluator: &'a Evaluator, rules: &'a [AccessRule]) -> Self {
        let mut check = Self { evaluator, catalog: evaluator.catalog(), rules, broken: Vec::new(), errors: Vec::new() };
        let mut reach = Reach::new(evaluator);
        for (position, rule) in rules.iter().enumerate() {
            let mut errors = Vec::new();
            let broken = check.judge(rule, &mut reach, &mut errors);
            check.broken.push(broken);
            check.errors.extend(errors.into_iter().map(|error| (position, error)));
        }
        check
    }

    fn set_of(&self, roles: impl IntoIterator<Item = RoleId>) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.catalog.roles.len());
        set.extend(roles.into_iter().map(RoleId::index));
        set
    }

    fn is_exempt(&self, role: RoleId) -> bool {
        self.catalog.role(role).attributes.superuser || self.catalog.role(role).system
    }

    /// The roles of each name or pattern. `public` is every login.
    fn named(&self, rule: &AccessRule, errors: &mut Vec<FileError>) -> Vec<Vec<RoleId>> {
        let each = rule.roles.iter().map(|name| {
            let mut roles = match name.text.as_str() {
                PUBLIC => self
                    .catalog
                    .role_ids()
                    .filter(|&role| self.catalog.is_user(role) && !self.catalog.role(role).dropped)
                    .collect(),
                pattern => roles_matching(self.evaluator, pattern),
            };
            errors.extend(roles.is_empty().then(|| no_role(self.catalog, name)));
            roles.retain(|&role| !self.is_exempt(role) || self.catalog.role(role).name == name.text);
            roles
        });
        each.collect()
    }

    fn asked(&self, access: &RuleAccess, errors: &mut Vec<FileError>) -> (Privileges, Vec<Target>) {
        let evaluator = self.evaluator;
        let mut resolver = Resolver { evaluator, catalog: self.catalog, role_named: &|_| None, errors: Vec::new() };
        let privileges = resolver.privileges(&access.privileges, access.objects.kind);
        let home = Name { text: self.catalog.server.home_database.clone(), at: access.objects.at };
        let database = resolver.database(Some(access.database.as_ref().unwrap_or(&home)));
        errors.append(&mut resolver.errors);
        let Some(database) = database else { return Default::default() };
        let known = errors.len();
        let targets = Finder { evaluator, database, is_lenient: false, errors }.select(&access.objects, &|_| true);
        if targets.is_empty() && errors.len() == known {
            errors.push(access.objects.at.missing("`except` leaves nothing of `objects`"));
        }
        (privileges, targets)
    }

    fn judge(&self, rule: &AccessRule, reach: &mut Reach<'_>, errors: &mut Vec<FileError>) -> Vec<Broken> {
        let (catalog, named) = (self.catalog, self.named(rule, errors));
        let logins = || catalog.role_ids().filter(|&role| catalog.is_user(role) && !catalog.role(role).dropped);
        let Some(access) = &rule.access else {
            let reaching: Vec<FixedBitSet> = named.iter().map(|roles| reach.of_roles(roles)).collect();
            let has_two = |role: &RoleId| reaching.iter().filter(|set| set.contains(role.index())).count() > 1;
            return vec![Broken {
                on: None,
                roles: self.set_of(logins().filter(|&role| !self.is_exempt(role)).filter(has_two)).into(),
            }];
        };
        let ((privileges, targets), named) = (self.asked(access, errors), named.concat());
        if rule.kind == RuleKind::Must {
            let shut_out = Broken {
                on: None,
                roles: self.set_of(named.iter().copied().filter(|&role| self.is_disabled(role))).into(),
            };
            return named
                .iter()
                .flat_map(|&role| self.unusable(role, privileges, &targets))
                .chain([shut_out])
                .collect();
        }
        let members = self.evaluator.hierarchy().below(named.iter().copied(), |link| link.inherit || link.set);
        let suspects = logins().filter(|&role| match rule.kind {
            RuleKind::Only => !members.contains(role) && !self.is_exempt(role),
            _ => members.contains(role) && (!self.is_exempt(role) || named.contains(&role)),
        });
        let found = reach.among(&self.set_of(suspects), privileges, &targets).into_iter();
        found
            .map(|(privilege, targets, roles)| Broken { on: Some((privilege, targets)), roles: roles.into() })
            .collect()
    }

    /// A role that was never meant to log in is used through its members.
    fn is_disabled(&self, role: RoleId) -> bool {
        let has_password = self.catalog.role(role).password.is_some_and(|it| it != Password::None);
        !self.catalog.is_user(role) && (has_password || self.evaluator.label(role) == Label::User)
    }

    fn verdict(&self, role: RoleId, privilege: Privilege, target: Target) -> Verdict {
        let session = self.evaluator.new_session(role.into(), self.catalog.database_of(target.object));
        self.evaluator.verdict_in(&session, privilege, target)
    }

    fn unusable(&self, role: RoleId, privileges: Privileges, targets: &[Target]) -> Vec<Broken> {
        let broken = privileges.iter().map(|privilege| {
            let applies = |target: &Target| {
                targets.len() == 1
                    || self.evaluator.rules().meaningful(self.catalog.kind_of(*target)).contains(privilege)
            };
            let fails = |&target: &Target| !works(&self.verdict(role, privilege, target));
            (privilege, targets.iter().copied().filter(applies).filter(fails).collect::<Vec<_>>())
        });
        broken
            .filter(|(_, targets)| !targets.is_empty())
            .map(|on| Broken { on: Some(on), roles: self.set_of([role]).into() })
            .collect()
    }

    pub fn breaches(&self) -> Vec<Breach> {
        self.breaches_beyond(None)
    }

    /// Those that `earlier` does not have. Its catalog has the same ids, as that of a plan has before it.
    pub fn breaches_beyond(&self, earlier: Option<&RuleCheck<'_>>) -> Vec<Breach> {
        let mut all = Vec::new();
        for (rule, broken) in self.broken.iter().enumerate() {
            let mut before: HashMap<Option<(Privilege, Target)>, Vec<&Rc<FixedBitSet>>> = HashMap::default();
            for one in earlier.iter().flat_map(|earlier| &earlier.broken[rule]) {
                cases(one).for_each(|on| before.entry(on).or_default().push(&one.roles));
            }
            let mut found: BTreeMap<RoleId, Breach> = BTreeMap::new();
            for one in broken {
                // Most of its cases had the same roles before, so each such group is weighed once.
                let mut alike: BTreeMap<Vec<*const FixedBitSet>, (_, usize)> = BTreeMap::new();
                for on in cases(one) {
                    let sets = before.get(&on).into_iter().flatten().map(|set| Rc::as_ptr(set)).collect();
                    alike.entry(sets).or_insert((on, 0)).1 += 1;
                }
                for (on, count) in alike.into_values() {
                    let mut new = FixedBitSet::clone(&one.roles);
                    before.get(&on).into_iter().flatten().for_each(|set| new.difference_with(set));
                    for role in new.ones().map(RoleId::at) {
                        found.entry(role).and_modify(|breach| breach.more += count).or_insert(Breach {
                            rule,
                            role,
                            on,
                            more: count - 1,
                        });
                    }
                }
            }
            if let Some(earlier) = earlier.filter(|_| self.rules[rule].kind == RuleKind::Must) {
                let named = earlier.named(&self.rules[rule], &mut Vec::new()).concat().into_iter();
                let shut_out = named.filter(|&role| earlier.catalog.is_user(role) && !self.catalog.is_user(role));
                found.extend(shut_out.map(|role| (role, Breach { rule, role, on: None, more: 0 })));
            }
            all.extend(found.into_values());
        }
        all
    }

    /// What follows the role's name: `can SELECT hr.people.salary`. `can` is the verb in the wanted tense.
    pub fn what(&self, breach: &Breach, [can, cannot]: [&str; 2]) -> Sentence {
        let rule = &self.rules[breach.rule];
        let Some((privilege, target)) = breach.on else {
            return match rule.kind {
                RuleKind::Must => sentence!(self, format!(" {cannot} log in")),
                _ => sentence!(self, format!(" {can} reach "), &self.reached(breach)[..]),
            };
        };
        let more =
            if breach.more > 0 { format!(", and {}", count_of(breach.more, "more privilege")) } else { String::new() };
        let verb = if rule.kind == RuleKind::Must { format!(" {cannot} use") } else { format!(" {can} reach") };
        sentence!(self, format!("{verb} {privilege} on "), target, more)
    }

    /// Of the roles that a `not_both` rule names.
    fn reached(&self, breach: &Breach) -> Vec<RoleId> {
        let named = self.named(&self.rules[breach.rule], &mut Vec::new()).concat().into_iter();
        named.filter(|&role| self.evaluator.way_to_role(breach.role, role).is_some()).collect()
    }

    /// How the role comes to it, or what it lacks.
    pub fn path(&self, breach: &Breach) -> Vec<Sentence> {
        let evaluator = self.evaluator;
        let Some((privilege, target)) = breach.on else {
            if self.rules[breach.rule].kind == RuleKind::Must {
                return vec![sentence!(self, "It lacks LOGIN")];
            }
            return self
                .reached(breach)
                .into_iter()
                .filter_map(|role| evaluator.way_to_role(breach.role, role))
                .collect();
        };
        if self.rules[breach.rule].kind != RuleKind::Must {
            let ways = Reach::new(evaluator).ways(Some(&self.set_of([breach.role])), privilege, target);
            return ways.iter().take(3).map(|way| way.describe(evaluator, target).detail).collect();
        }
        let (verdict, reasons) = (
            self.verdict(breach.role, privilege, target),
            Reasons { catalog: self.catalog, who: breach.role.into(), privilege: Some(privilege) },
        );
        let stops = verdict
            .missing()
            .map(|need| reasons.missing(need))
            .chain(verdict.obstacles.iter().map(|&it| reasons.obstacle(it)));
        let doubts = verdict.doubts.iter().map(|&it| reasons.doubt(it));
        stops
            .chain(doubts)
            .chain(verdict.notes.iter().filter(|it| finds_nothing(it)).map(|&it| reasons.note(it)))
            .collect()
    }
}

fn finds_nothing(note: &Note) -> bool {
    matches!(note, Note::NoRows(_))
}

/// What cannot be determined is not known to work, and a statement that finds no rows is of no use.
fn works(verdict: &Verdict) -> bool {
    verdict.usable() == Usable::Yes && !verdict.notes.iter().any(finds_nothing)
}

fn cases(broken: &Broken) -> impl Iterator<Item = Option<(Privilege, Target)>> {
    let on_targets =
        broken.on.iter().flat_map(|(privilege, targets)| targets.iter().map(|&target| Some((*privilege, target))));
    on_targets.chain(broken.on.is_none().then_some(None))
}

impl AccessRule {
    /// The rule that lets in just the logins that can get at `target` now, by as few names as say that.
    pub fn keeping(evaluator: &Evaluator, privilege: Privilege, target: Target, name: Option<&str>) -> Self {
        let catalog = evaluator.catalog();
        let counts = |&role: &RoleId| {
            catalog.is_user(role) && !catalog.role(role).attributes.superuser && !catalog.role(role).system
        };
        let all: BTreeSet<RoleId> =
            evaluator.who(privilege, target).into_iter().map(|way| way.login).filter(counts).collect();
        let (mut left, mut roles) = (all.clone(), Vec::new());
        let holders = catalog.object(target.object).entries().filter(|entry| entry.privileges.contains(privilege));
        for holder in holders.filter_map(|entry| entry.grantee.role()).collect::<BTreeSet<_>>() {
            let members = evaluator.hierarchy().below([holder], |link| link.inherit || link.set);
            let members: BTreeSet<RoleId> = members.roles().iter().copied().filter(counts).collect();
            if members.is_subset(&all) && !members.is_disjoint(&left) {
                left = &left - &members;
                roles.push(holder);
            }
        }
        let roles: BTreeSet<&str> =
            roles.into_iter().chain(left).map(|role| catalog.role(role).name.as_str()).collect();
        let ObjectName { database, kind, name: object } = catalog.name_of(target);
        let name = name.map_or_else(|| format!("{privilege} on {object} stays as it is"), str::to_owned).into();
        let objects =
            Objects { kind: kind.family(), names: vec![object.into()], except: Vec::new(), at: At::default() };
        let access =
            RuleAccess { privileges: vec![privilege.name().into()], objects, database: database.map(Name::from) };
        Self {
            name,
            severity: Risk::High,
            kind: RuleKind::Only,
            roles: roles.into_iter().map(Name::from).collect(),
            access: Some(access),
        }
    }

    /// `Only hr_team may reach SELECT on hr.people.salary`
    pub fn in_words(&self) -> String {
        let list = |names: &[Name], word| names.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(word);
        let Some(RuleAccess { privileges, objects, .. }) = &self.access else {
            return format!("No login may reach two of {}", list(&self.roles, ", "));
        };
        let on =
            if objects.names.is_empty() { format!("the {}", objects.kind.noun()) } else { list(&objects.names, ", ") };
        let except =
            if objects.except.is_empty() { String::new() } else { format!(", except {}", list(&objects.except, ", ")) };
        let (roles, what) = (list(&self.roles, ", "), format!("{} on {on}{except}", list(privileges, ", ")));
        match self.kind {
            RuleKind::Only if self.roles.is_empty() => format!("No login may reach {what}"),
            RuleKind::Only => format!("Only {roles} may reach {what}"),
            RuleKind::Must => format!("{roles} must be able to use {what}"),
            _ => format!("{roles} may never reach {what}"),
        }
    }
}
