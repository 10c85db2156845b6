//! The demo company, whose SQL is in `tests/demo`.

use anyhow::Result;

use crate::Server;

/// The superuser that the demo connects as.
pub const DEMO_ADMIN: &str = "dba";

/// The demo's main database. The other is `warehouse`.
pub const DEMO_DATABASE: &str = "orders";

/// Each script, after the first major version that it runs on.
const SCRIPTS: [(u32, &str); 8] = [
    (14, include_str!("../../demo/roles.sql")),
    (14, include_str!("../../demo/people.sql")),
    (14, include_str!("../../demo/orders-objects.sql")),
    (14, include_str!("../../demo/orders-access.sql")),
    (14, include_str!("../../demo/warehouse.sql")),
    (14, include_str!("../../demo/mistakes.sql")),
    (15, include_str!("../../demo/since-15.sql")),
    (16, include_str!("../../demo/since-16.sql")),
];

impl Server {
    /// Fills an empty server with the demo company. Every login gets [`crate::PASSWORD`].
    pub async fn load_demo(&self) -> Result<()> {
        for (_, script) in SCRIPTS.iter().filter(|(since, _)| self.major() >= *since) {
            self.run_script(script).await?;
        }
        // The verifier of `postgres` serves for all, which spares hashing the password for each.
        let share_password = "DO $$ DECLARE login name; BEGIN
            FOR login IN SELECT rolname FROM pg_roles WHERE rolcanlogin AND rolname <> 'postgres' LOOP
                EXECUTE format('ALTER ROLE %I PASSWORD %L', login,
                    (SELECT rolpassword FROM pg_authid WHERE rolname = 'postgres'));
            END LOOP;
        END $$";
        self.run("postgres", share_password).await
    }
}
