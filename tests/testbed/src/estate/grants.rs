//! Random owners, grants and revokes.

use super::Estate;

impl Estate {
    /// Gives an object an owner and some grants. The owner comes first or last, as changing it rewrites the ACL.
    pub fn hand_out(&mut self, kind: &str, name: &str, privileges: &[&str], grants: usize) {
        let owner = match self.rng.u32(..10) {
            0 => "postgres".to_owned(),
            1 if kind != "DATABASE" => "pg_database_owner".to_owned(),
            _ => self.role(),
        };
        let change_owner = format!("ALTER {kind} {name} OWNER TO {owner}");
        let owner_first = self.chance(80);
        if owner_first {
            self.run(change_owner.clone());
        }
        let kind = if kind == "SERVER" { "FOREIGN SERVER" } else { kind };
        self.scatter_grants(kind, name, privileges, grants);
        if !owner_first {
            self.run(change_owner);
        }
        if self.chance(12) {
            let privileges = self.some_of(privileges);
            self.run(format!("REVOKE {privileges} ON {kind} {name} FROM {owner} CASCADE"));
        }
    }

    /// Makes up to `most` grants, some of which are passed on or taken back.
    pub fn scatter_grants(&mut self, kind: &str, name: &str, privileges: &[&str], most: usize) {
        for _ in 0..self.rng.usize(most / 3..=most) {
            let what = format!("{} ON {kind} {name}", self.some_of(privileges));
            if self.chance(80) {
                let grantee = self.grantee();
                self.run(format!("GRANT {what} TO {grantee}"));
                continue;
            }
            let [first, second] = [self.role(), self.role()];
            let third = self.grantee();
            self.run(format!("GRANT {what} TO {first} WITH GRANT OPTION"));
            self.attempt_as(&first, &format!("GRANT {what} TO {second} WITH GRANT OPTION"));
            self.attempt_as(&second, &format!("GRANT {what} TO {third}"));
            if self.chance(40) {
                let (option, loser) = (self.maybe(50, "GRANT OPTION FOR "), self.pick(&[first, second]));
                self.run(format!("REVOKE {option}{what} FROM {loser} CASCADE"));
            }
        }
    }

    pub fn hand_out_relation(&mut self, name: &str, columns: &[String]) {
        let mut privileges =
            vec!["SELECT", "SELECT", "INSERT", "UPDATE", "DELETE", "TRUNCATE", "REFERENCES", "TRIGGER"];
        privileges.extend((self.major >= 17).then_some("MAINTAIN"));
        self.hand_out("TABLE", name, &privileges, 6);
        for _ in 0..self.rng.usize(..5) {
            let chosen = self.list_of(columns);
            let privilege = self.pick(&["SELECT", "SELECT", "INSERT", "UPDATE", "REFERENCES", "ALL"]);
            let grantee = self.grantee();
            self.run(format!("GRANT {privilege} ({chosen}) ON {name} TO {grantee}"));
        }
    }

    pub fn grantee(&mut self) -> String {
        match self.rng.u32(..20) {
            0..=2 => "PUBLIC".to_owned(),
            3 => "pg_database_owner".to_owned(),
            _ => self.role(),
        }
    }

    fn some_of(&mut self, privileges: &[&str]) -> String {
        if self.chance(30) { "ALL".to_owned() } else { self.list_of(privileges) }
    }

    fn list_of(&mut self, choices: &[impl AsRef<str>]) -> String {
        let mut choices: Vec<&str> = choices.iter().map(AsRef::as_ref).collect();
        self.rng.shuffle(&mut choices);
        choices[..self.rng.usize(1..=choices.len())].join(", ")
    }
}
