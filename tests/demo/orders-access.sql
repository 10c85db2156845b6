-- Who may do what in the orders database.
\connect orders
SET ROLE migrator;

GRANT SELECT ON public.countries, public.products, public.staff_directory TO staff_base;

-- Sales
GRANT USAGE ON SCHEMA sales TO sales_read, support_read, reporting_read;
GRANT SELECT ON ALL TABLES IN SCHEMA sales TO sales_read;
GRANT INSERT, UPDATE ON sales.customers, sales.orders, sales.order_lines TO sales_write;
GRANT DELETE ON sales.order_lines TO sales_write;
GRANT USAGE ON SEQUENCE sales.orders_id_seq TO sales_write;
REVOKE EXECUTE ON PROCEDURE sales.cancel_order FROM PUBLIC;
GRANT EXECUTE ON PROCEDURE sales.cancel_order TO sales_write;
GRANT SELECT (id, name, email, country) ON sales.customers TO support_read;
ALTER DEFAULT PRIVILEGES IN SCHEMA sales GRANT SELECT ON TABLES TO sales_read;
ALTER DEFAULT PRIVILEGES IN SCHEMA sales GRANT INSERT, UPDATE ON TABLES TO sales_write;
ALTER DEFAULT PRIVILEGES IN SCHEMA sales GRANT USAGE ON SEQUENCES TO sales_write;

ALTER TABLE sales.customers ENABLE ROW LEVEL SECURITY;
CREATE POLICY not_erased ON sales.customers FOR SELECT TO sales_read, support_read USING (NOT erased);
CREATE POLICY own_accounts ON sales.customers TO sales_team USING (account_manager = current_user);
CREATE POLICY shop ON sales.customers TO svc_shop USING (true);

-- Billing
GRANT USAGE ON SCHEMA billing TO billing_read;
GRANT SELECT ON billing.invoices, billing.payments, billing.provider_payouts TO billing_read;
GRANT SELECT (customer_id, brand, last_four) ON billing.cards TO billing_read;
GRANT INSERT, UPDATE ON billing.invoices, billing.payments TO billing_write;
GRANT USAGE ON SEQUENCE billing.invoices_id_seq TO billing_write;
GRANT SELECT, INSERT, DELETE ON billing.cards TO svc_billing;
GRANT USAGE ON FOREIGN SERVER payment_provider TO svc_billing;
REVOKE EXECUTE ON PROCEDURE billing.remind_overdue FROM PUBLIC;
GRANT EXECUTE ON PROCEDURE billing.remind_overdue TO billing_write;
ALTER DEFAULT PRIVILEGES IN SCHEMA billing GRANT SELECT ON TABLES TO billing_read;

-- Personnel
GRANT USAGE ON SCHEMA hr TO hr_read, analyst;
GRANT SELECT ON hr.departments, hr.reviews TO hr_read;
GRANT SELECT (id, login, full_name, work_email, department_id, title, hired_on) ON hr.people TO hr_read;
GRANT SELECT (id, department_id, hired_on) ON hr.people TO analyst;
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA hr TO hr_write;

ALTER TABLE hr.reviews ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY own_reviews ON hr.reviews FOR SELECT TO hr_read USING (reviewer = current_user);
CREATE POLICY all_reviews ON hr.reviews TO hr_write USING (true);
CREATE POLICY recent_only ON hr.reviews AS RESTRICTIVE USING (year >= extract(year FROM current_date) - 5);

-- Support
GRANT USAGE ON SCHEMA support TO support_read;
GRANT SELECT ON ALL TABLES IN SCHEMA support TO support_read;
GRANT INSERT ON support.tickets, support.messages TO support_write;
GRANT UPDATE (assignee, escalated, closed_at) ON support.tickets TO support_write;
GRANT USAGE ON SEQUENCE support.tickets_id_seq TO support_write;
ALTER DEFAULT PRIVILEGES IN SCHEMA support GRANT SELECT ON TABLES TO support_read;

ALTER TABLE support.tickets ENABLE ROW LEVEL SECURITY;
CREATE POLICY everyday_tickets ON support.tickets TO support_read USING (NOT escalated) WITH CHECK (true);
CREATE POLICY escalations ON support.tickets TO support_leads USING (true);

-- Reporting
GRANT USAGE ON SCHEMA reporting TO reporting_read;
GRANT SELECT ON reporting.daily_revenue, reporting.monthly_revenue, sales.orders TO reporting_read;
GRANT SELECT, INSERT ON reporting.forecasts TO analyst;
REVOKE EXECUTE ON FUNCTION reporting.refresh FROM PUBLIC;
GRANT EXECUTE ON FUNCTION reporting.refresh TO analyst;
GRANT USAGE, CREATE ON SCHEMA scratch TO analyst;
ALTER DEFAULT PRIVILEGES IN SCHEMA reporting GRANT SELECT ON TABLES TO reporting_read;

-- Grants that someone other than the migrator made
GRANT SELECT, UPDATE ON reporting.forecasts TO "grace.whitfield" WITH GRANT OPTION;
SET ROLE "grace.whitfield";
GRANT SELECT, UPDATE ON reporting.forecasts TO "henrik.dahl";
SET ROLE "priya.nair";
CREATE TABLE scratch."Q3 churn (draft)" (customer_id int, risk numeric);
GRANT SELECT ON scratch."Q3 churn (draft)" TO data_team;
