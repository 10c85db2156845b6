-- The warehouse: closed to PUBLIC, with default privileges doing most of the granting.
\connect warehouse

REVOKE CREATE ON SCHEMA public FROM PUBLIC;
ALTER SCHEMA public OWNER TO pg_database_owner;
SET ROLE warehouse_owner;

REVOKE ALL ON DATABASE warehouse FROM PUBLIC;
GRANT CONNECT ON DATABASE warehouse TO marts_read, auditor, cloud_admin, incident_access, oncall;
GRANT TEMPORARY ON DATABASE warehouse TO etl_loader;

CREATE SCHEMA staging;
COMMENT ON SCHEMA staging IS 'Raw copies, replaced every night';
CREATE SCHEMA marts;
COMMENT ON SCHEMA marts IS 'Finished tables for analysis';
GRANT USAGE, CREATE ON SCHEMA staging TO etl_loader;
GRANT USAGE ON SCHEMA marts TO marts_read;

ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA staging GRANT SELECT, INSERT, TRUNCATE ON TABLES TO etl_loader;
ALTER DEFAULT PRIVILEGES IN SCHEMA staging GRANT EXECUTE ON FUNCTIONS TO etl_loader;
ALTER DEFAULT PRIVILEGES IN SCHEMA marts GRANT SELECT ON TABLES TO marts_read;
ALTER DEFAULT PRIVILEGES IN SCHEMA marts GRANT INSERT, UPDATE, DELETE ON TABLES TO etl_loader;

CREATE TABLE staging.customers (id int, name text, email text, country text);
CREATE TABLE staging.orders (id int, customer_id int, placed_on date, total numeric);
CREATE TABLE staging.invoices (id int, order_id int, amount numeric, due_on date);
CREATE TABLE staging.page_views (seen_at timestamptz, customer_id int, path text);
CREATE PROCEDURE staging.clear() LANGUAGE sql
    AS $$ TRUNCATE staging.customers, staging.orders, staging.invoices, staging.page_views $$;

CREATE TABLE marts.customers (id int PRIMARY KEY, country text, first_order_on date);
CREATE TABLE marts.sales (day date, customer_id int, revenue numeric);
CREATE TABLE marts.receivables (day date, outstanding numeric);
CREATE VIEW marts.revenue_by_country AS
    SELECT c.country, sum(s.revenue) AS revenue
    FROM marts.sales s JOIN marts.customers c ON c.id = s.customer_id GROUP BY c.country;
CREATE MATERIALIZED VIEW marts.cohorts AS
    SELECT extract(year FROM first_order_on) AS year, count(*) AS customers FROM marts.customers GROUP BY 1;
