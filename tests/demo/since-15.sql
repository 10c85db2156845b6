-- PostgreSQL 15 added privileges on parameters, and views that use their caller's rights.
\connect orders

GRANT SET ON PARAMETER log_min_duration_statement TO oncall;

SET ROLE migrator;
CREATE VIEW support.my_tickets WITH (security_invoker) AS
    SELECT id, subject FROM support.tickets WHERE assignee = current_user;
