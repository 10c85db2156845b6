-- From PostgreSQL 16 each membership has its own ADMIN, INHERIT and SET.

-- The release engineer may become the owner, but does not carry its rights around.
GRANT migrator TO "ingrid.berg" WITH INHERIT FALSE, SET TRUE;

-- The dashboards use their role's privileges, and cannot create anything in its name.
GRANT reporting_read TO svc_dashboards WITH SET FALSE;

-- CREATEROLE now manages only the roles on which it has ADMIN.
GRANT analyst, sales_read, reporting_read, support_read, data_team, sales_team, support_team, contractors
    TO cloud_admin WITH ADMIN TRUE, INHERIT FALSE, SET FALSE;

-- One membership, granted twice.
GRANT support_team TO "ben.carter" GRANTED BY "nadia.ivanova";
