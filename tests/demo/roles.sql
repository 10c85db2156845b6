-- The demo company sells online. Privileges go to roles, roles go to groups, and people join groups.

-- Administrators and owners
CREATE ROLE dba LOGIN SUPERUSER;
COMMENT ON ROLE dba IS 'The database administrators'' login';
CREATE ROLE cloud_admin LOGIN CREATEROLE CREATEDB;
COMMENT ON ROLE cloud_admin IS 'Manages roles and databases without being a superuser';
CREATE ROLE migrator;
COMMENT ON ROLE migrator IS 'Owns the orders database and runs its migrations';
CREATE ROLE warehouse_owner;
COMMENT ON ROLE warehouse_owner IS 'Owns the warehouse database';

-- Bundles of privileges. Without the closing [role], one that has a user as a member would be labelled a group.
CREATE ROLE staff_base;
COMMENT ON ROLE staff_base IS 'What every employee gets: the product list and the staff directory [role]';
CREATE ROLE sales_read IN ROLE staff_base;
COMMENT ON ROLE sales_read IS 'Reads customers, orders and refunds [role]';
CREATE ROLE sales_write IN ROLE sales_read;
COMMENT ON ROLE sales_write IS 'Takes and changes orders [role]';
CREATE ROLE billing_read IN ROLE staff_base;
COMMENT ON ROLE billing_read IS 'Reads invoices and payments [role]';
CREATE ROLE billing_write IN ROLE billing_read;
COMMENT ON ROLE billing_write IS 'Issues invoices and records payments [role]';
CREATE ROLE hr_read IN ROLE staff_base;
COMMENT ON ROLE hr_read IS 'Reads personnel records, without pay [role]';
CREATE ROLE hr_write IN ROLE hr_read;
COMMENT ON ROLE hr_write IS 'Keeps personnel records, pay included [role]';
CREATE ROLE support_read IN ROLE staff_base;
COMMENT ON ROLE support_read IS 'Reads tickets and customers'' contact details [role]';
CREATE ROLE support_write IN ROLE support_read;
COMMENT ON ROLE support_write IS 'Opens and answers tickets [role]';
CREATE ROLE reporting_read;
COMMENT ON ROLE reporting_read IS 'Reads the reports [role]';
CREATE ROLE marts_read;
COMMENT ON ROLE marts_read IS 'Reads the warehouse''s finished tables [role]';
CREATE ROLE etl_loader IN ROLE marts_read;
COMMENT ON ROLE etl_loader IS 'Loads the warehouse [role]';
CREATE ROLE analyst IN ROLE sales_read, reporting_read;
COMMENT ON ROLE analyst IS 'Reads sales and reporting data [role]';
CREATE ROLE auditor IN ROLE pg_read_all_data;
COMMENT ON ROLE auditor IS 'Reads everything, for the yearly audit [role]';
CREATE ROLE marketing_read;
COMMENT ON ROLE marketing_read IS 'Set aside for the campaign tool; nothing is granted yet [role]';

-- Break glass: whoever is on call inherits none of this, and has to say SET ROLE break_glass.
CREATE ROLE break_glass IN ROLE pg_read_all_data, pg_write_all_data, pg_signal_backend;
COMMENT ON ROLE break_glass IS 'Reads and writes everything during an incident';
CREATE ROLE incident_access NOINHERIT IN ROLE break_glass;
COMMENT ON ROLE incident_access IS 'Allows SET ROLE break_glass without inheriting it';
CREATE ROLE oncall IN ROLE pg_monitor, incident_access;
COMMENT ON ROLE oncall IS 'Watches the server, and may break the glass [role]';

-- Groups
CREATE ROLE employees IN ROLE staff_base;
COMMENT ON ROLE employees IS 'Everyone on the payroll [group]';
CREATE ROLE engineering IN ROLE employees, sales_read;
COMMENT ON ROLE engineering IS 'All engineers [group]';
CREATE ROLE backend_team IN ROLE engineering, support_read;
COMMENT ON ROLE backend_team IS 'Builds the shop and its services [group]';
CREATE ROLE platform_team IN ROLE engineering, oncall;
COMMENT ON ROLE platform_team IS 'Runs the servers [group]';
CREATE ROLE data_team IN ROLE employees, analyst, marts_read;
COMMENT ON ROLE data_team IS 'Analysts and data engineers [group]';
CREATE ROLE data_engineers IN ROLE data_team, etl_loader;
COMMENT ON ROLE data_engineers IS 'Build the warehouse [group]';
CREATE ROLE finance_team IN ROLE employees, billing_read, reporting_read;
COMMENT ON ROLE finance_team IS 'Accounts and planning [group]';
CREATE ROLE finance_leads IN ROLE finance_team, billing_write;
COMMENT ON ROLE finance_leads IS 'May change invoices [group]';
CREATE ROLE sales_team IN ROLE employees, sales_write;
COMMENT ON ROLE sales_team IS 'Account managers [group]';
CREATE ROLE support_team IN ROLE employees, support_write;
COMMENT ON ROLE support_team IS 'Customer support [group]';
CREATE ROLE support_leads IN ROLE support_team, sales_read;
COMMENT ON ROLE support_leads IS 'Handle escalations and refunds [group]';
CREATE ROLE people_team IN ROLE employees, hr_read;
COMMENT ON ROLE people_team IS 'Hiring and personnel [group]';
CREATE ROLE contractors IN ROLE staff_base;
COMMENT ON ROLE contractors IS 'Outside help, on fixed terms [group]';

CREATE DATABASE orders OWNER migrator;
COMMENT ON DATABASE orders IS 'The shop''s live data';
CREATE DATABASE warehouse OWNER warehouse_owner;
COMMENT ON DATABASE warehouse IS 'Loaded from orders every night';
