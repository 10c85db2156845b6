CREATE ROLE "${file(""x"")}" LOGIN CONNECTION LIMIT 3 VALID UNTIL '2031-05-06 18:00+00';
CREATE ROLE "$${a} %%{b} %{if}\$"; CREATE ROLE U&"two\000Aresource"; CREATE ROLE U&"cafe\0301"; CREATE ROLE "1st";
CREATE ROLE "a-b"; CREATE ROLE "a.b"; CREATE ROLE "A_b"; CREATE ROLE a_b; CREATE ROLE "名前";
COMMENT ON ROLE U&"two\000Aresource" IS 'Its name would end a comment';

CREATE ROLE tuned; CREATE ROLE odd_path; CREATE ROLE keyed LOGIN PASSWORD 'hunter2-login';
ALTER ROLE tuned SET statement_timeout = '8s'; ALTER ROLE tuned SET search_path = "$user", "My Schema";
ALTER ROLE tuned SET role = reader; ALTER ROLE tuned SET work_mem = '8MB';
ALTER ROLE tuned IN DATABASE shop SET statement_timeout = 5;
ALTER ROLE odd_path SET search_path = "a, b";
ALTER ROLE keyed SET app.jwt_secret = 'hunter2-setting';

CREATE ROLE releaser; CREATE ROLE chief; CREATE ROLE mixed; CREATE ROLE lender;
GRANT own TO releaser WITH INHERIT FALSE; GRANT team TO chief WITH ADMIN OPTION; GRANT pg_monitor TO chief;

\connect shop
GRANT EXECUTE ON FUNCTION pg_read_file(text) TO chief;
GRANT SET ON PARAMETER log_statement TO chief;
REVOKE ALL ON DATABASE shop FROM PUBLIC;
SET ROLE own;
CREATE TABLE app."draft (old)" (id int); CREATE TABLE app."${t}" ("%{c}" int, plain int);
CREATE TYPE app.mood AS ENUM ('fine'); CREATE PROCEDURE app.tidy(app.mood) LANGUAGE sql AS '';
GRANT SELECT ON app."draft (old)" TO reader;
GRANT MAINTAIN, SELECT ("%{c}") ON app."${t}" TO "${file(""x"")}", "$${a} %%{b} %{if}\$", "PUBLIC";
GRANT SELECT ON app."${t}" TO "a-b", "a.b", "A_b", a_b, "名前", "1st", U&"two\000Aresource", U&"cafe\0301", mixed;
GRANT INSERT ON app."${t}" TO mixed WITH GRANT OPTION;
GRANT SELECT ON app.v TO lender WITH GRANT OPTION; GRANT USAGE ON SCHEMA app TO lender;
GRANT USAGE ON TYPE app.mood TO reader; GRANT EXECUTE ON PROCEDURE app.tidy TO reader;
REVOKE EXECUTE ON FUNCTION app.f(text, integer[]) FROM PUBLIC;
ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC;
ALTER DEFAULT PRIVILEGES IN SCHEMA app GRANT SELECT ON TABLES TO reader;
ALTER TABLE hr.people ENABLE ROW LEVEL SECURITY; CREATE POLICY mine ON hr.people TO reader USING (true);
SET ROLE lender;
GRANT SELECT ON app.v TO chief;
