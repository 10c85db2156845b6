-- Mistakes planted for Grantree to show. docs/testing.md lists them.
\connect orders
SET ROLE migrator;

-- The table was granted, its schema was not.
GRANT SELECT ON billing.invoices TO reporting_read;

-- INSERT was granted, the sequence behind the id was not.
GRANT INSERT ON sales.refunds TO support_leads;

-- Runs with its owner's rights, and nobody revoked the EXECUTE that PUBLIC gets by default.
CREATE FUNCTION public.salary_of(person name) RETURNS numeric LANGUAGE sql SECURITY DEFINER
    AS $$ SELECT salary FROM hr.people WHERE login = person $$;

-- A policy that does nothing, because row security was never enabled on the table.
CREATE POLICY small_invoices ON billing.invoices FOR UPDATE TO finance_team USING (amount < 10000);

RESET ROLE;

-- A view whose owner has left, and with that lost the table behind it.
CREATE ROLE "peter.vance" IN ROLE analyst;
COMMENT ON ROLE "peter.vance" IS 'Left the company; kept because he owns a report';
CREATE VIEW reporting.refund_rates AS SELECT reason, count(*) AS refunds FROM sales.refunds GROUP BY reason;
ALTER VIEW reporting.refund_rates OWNER TO "peter.vance";
GRANT SELECT ON reporting.refund_rates TO reporting_read;
REVOKE analyst FROM "peter.vance";

-- A contractor is two memberships and a SET ROLE away from a superuser.
CREATE ROLE legacy_admin SUPERUSER;
COMMENT ON ROLE legacy_admin IS 'Left over from the old billing system';
CREATE ROLE billing_migration IN ROLE legacy_admin, billing_read;
COMMENT ON ROLE billing_migration IS 'Temporary, for the billing migration [role]';
GRANT billing_migration TO "victor.hale";

-- Finance was given a warehouse table and its schema, but cannot connect to that database.
\connect warehouse
GRANT USAGE ON SCHEMA marts TO finance_team;
GRANT SELECT ON marts.receivables TO finance_team;
