-- Relations and functions shaped like Materialize's catalog.
CREATE SCHEMA mz_catalog;
CREATE SCHEMA mz_internal;
CREATE SCHEMA stand_in;
SET search_path = mz_catalog, pg_catalog;

-- Two types of their own, kept as text but with none of its operators.
CREATE TYPE mz_aclitem;
CREATE FUNCTION stand_in.item_in(cstring) RETURNS mz_aclitem STRICT LANGUAGE internal AS 'textin';
CREATE FUNCTION stand_in.item_out(mz_aclitem) RETURNS cstring STRICT LANGUAGE internal AS 'textout';
CREATE TYPE mz_aclitem (INPUT = stand_in.item_in, OUTPUT = stand_in.item_out, LIKE = text);
CREATE TYPE list;
CREATE FUNCTION stand_in.list_in(cstring) RETURNS list STRICT LANGUAGE internal AS 'textin';
CREATE FUNCTION stand_in.list_out(list) RETURNS cstring STRICT LANGUAGE internal AS 'textout';
CREATE TYPE list (INPUT = stand_in.list_in, OUTPUT = stand_in.list_out, LIKE = text);
CREATE FUNCTION stand_in.as_list(text[]) RETURNS list RETURN $1::text::list;
CREATE AGGREGATE list_agg(text) (SFUNC = array_append, STYPE = text[], FINALFUNC = stand_in.as_list);

CREATE TABLE mz_roles (id text, oid oid, name text, inherit bool, rolcanlogin bool, rolsuper bool);
CREATE TABLE mz_role_members (role_id text, member text, grantor text);
CREATE TABLE mz_role_parameters (role_id text, parameter_name text, parameter_value text);
CREATE TABLE mz_default_privileges
    (role_id text, database_id text, schema_id text, object_type text, grantee text, privileges text);
CREATE TABLE mz_internal.mz_comments (id text, object_type text, object_sub_id int4, comment text);
CREATE TABLE mz_internal.mz_object_dependencies (object_id text, referenced_object_id text);
CREATE TABLE stand_in.events (id int8, event_type text, object_type text, details jsonb, "user" text, seconds float8);
CREATE TABLE stand_in.objects (
    id text, oid oid, type text, name text, parent_id text, owner_id text, cluster_id text, privileges mz_aclitem[],
    database text, schema text, is_item bool, is_progress bool
);

CREATE VIEW mz_objects AS SELECT id, oid, parent_id AS schema_id, name, type, owner_id, cluster_id, privileges
    FROM stand_in.objects WHERE is_item;
CREATE VIEW mz_sources AS SELECT id, name, CASE WHEN is_progress THEN 'progress' ELSE 'kafka' END AS type
    FROM stand_in.objects WHERE type = 'source';
CREATE VIEW mz_databases AS SELECT id, oid, name, owner_id, privileges FROM stand_in.objects WHERE type = 'database';
CREATE VIEW mz_schemas AS SELECT id, oid, parent_id AS database_id, name, owner_id, privileges
    FROM stand_in.objects WHERE type = 'schema';
CREATE VIEW mz_clusters AS SELECT id, name, owner_id, privileges, true AS managed, '25cc' AS size,
    1 AS replication_factor, false AS disk, '{}'::list AS availability_zones FROM stand_in.objects WHERE type = 'cluster';
CREATE VIEW mz_internal.mz_network_policies AS SELECT id, name, owner_id, privileges, oid
    FROM stand_in.objects WHERE type = 'network-policy';
CREATE VIEW mz_system_privileges AS SELECT unnest(privileges) AS privileges FROM stand_in.objects WHERE type = 'system';
CREATE VIEW mz_audit_events AS SELECT id, event_type, object_type, details, "user", to_timestamp(seconds) AS occurred_at
    FROM stand_in.events;

CREATE TABLE stand_in.sessions (connection_id int8, role_id text, seconds float8);
CREATE VIEW mz_internal.mz_sessions AS SELECT md5(connection_id::text)::uuid AS id, connection_id, role_id,
    '127.0.0.1' AS client_ip, to_timestamp(seconds) AS connected_at FROM stand_in.sessions;
CREATE TABLE stand_in.statements
    (authenticated_user text, database_name text, sql text, finished_status text, seconds float8);
CREATE VIEW mz_internal.mz_recent_activity_log AS SELECT authenticated_user, database_name, sql, finished_status,
    to_timestamp(seconds) AS began_at, to_timestamp(seconds) AS finished_at FROM stand_in.statements;

CREATE FUNCTION mz_version() RETURNS text RETURN 'v26.41.0 (stand-in)';
CREATE FUNCTION mz_version_num() RETURNS int4 RETURN 26041000;
CREATE FUNCTION version() RETURNS text RETURN 'PostgreSQL 9.5 on x86_64-unknown-linux-gnu (Materialize 26.41.0)';
CREATE FUNCTION mz_environment_id() RETURNS text RETURN current_setting('stand_in.environment');
CREATE FUNCTION mz_is_superuser() RETURNS bool RETURN current_setting('stand_in.superuser')::bool;
CREATE FUNCTION "current_user"() RETURNS text RETURN current_setting('stand_in.name');
CREATE FUNCTION current_database() RETURNS text RETURN current_setting('stand_in.database');

-- An item prints ids, and names once it is cast to text.
CREATE FUNCTION stand_in.part(mz_aclitem, int) RETURNS text RETURN (regexp_split_to_array(format('%s', $1), '[=/]'))[$2];
CREATE FUNCTION stand_in.role_name(text) RETURNS text RETURN (SELECT name FROM mz_roles WHERE id = $1);
CREATE FUNCTION stand_in.named(mz_aclitem) RETURNS text STRICT RETURN concat(
    stand_in.role_name(stand_in.part($1, 1)), '=', stand_in.part($1, 2), '/', stand_in.role_name(stand_in.part($1, 3)));
CREATE FUNCTION stand_in.all_named(mz_aclitem[]) RETURNS text STRICT
    RETURN ARRAY(SELECT stand_in.named(unnest($1)))::text;
CREATE CAST (mz_aclitem AS text) WITH FUNCTION stand_in.named;
CREATE CAST (mz_aclitem[] AS text) WITH FUNCTION stand_in.all_named;

CREATE VIEW stand_in.held AS
    SELECT o.*, coalesce(nullif(stand_in.part(item, 1), ''), 'p') AS grantee_id, word
    FROM stand_in.objects o, unnest(o.privileges) item,
        unnest('{a,r,w,d,U,C,R,B,N,P}'::text[],
            '{INSERT,SELECT,UPDATE,DELETE,USAGE,CREATE,CREATEROLE,CREATEDB,CREATECLUSTER,CREATENETWORKPOLICY}'::text[])
            AS known (letter, word)
    WHERE strpos(stand_in.part(item, 2), letter) > 0;
CREATE VIEW mz_internal.mz_show_all_privileges AS
    SELECT stand_in.role_name(owner_id) AS grantor, coalesce(stand_in.role_name(grantee_id), 'PUBLIC') AS grantee,
        database, schema, nullif(name, '') AS name, type AS object_type, word AS privilege_type
    FROM stand_in.held
    WHERE (id LIKE 'u%' OR type = 'system') AND type <> 'network-policy' AND grantee_id NOT LIKE 's%';

CREATE VIEW mz_internal.mz_show_default_privileges AS
    SELECT coalesce(stand_in.role_name(role_id), 'PUBLIC') AS object_owner,
           (SELECT name FROM mz_databases WHERE id = database_id) AS database,
           (SELECT name FROM mz_schemas WHERE id = schema_id) AS schema, object_type,
           coalesce(stand_in.role_name(grantee), 'PUBLIC') AS grantee, word AS privilege_type
    FROM mz_default_privileges, unnest('{a,r,w,d,U,C}'::text[], '{INSERT,SELECT,UPDATE,DELETE,USAGE,CREATE}'::text[]) AS known (letter, word)
    WHERE strpos(privileges, letter) > 0 AND grantee NOT LIKE 's%';

CREATE FUNCTION pg_has_role(member text, role text, mode text) RETURNS bool RETURN (
    WITH RECURSIVE above AS (
        SELECT id FROM mz_roles WHERE name = $1
        UNION SELECT m.role_id FROM mz_role_members m JOIN above ON m.member = above.id)
    SELECT bool_or(stand_in.role_name(id) = $2) FROM above);
CREATE FUNCTION has_table_privilege(role text, relation text, privilege text) RETURNS bool RETURN EXISTS (
    SELECT FROM stand_in.held
    WHERE is_item AND $2 IN (name, concat_ws('.', database, schema, name)) AND word = upper($3)
        AND (grantee_id = 'p' OR mz_catalog.pg_has_role($1, stand_in.role_name(grantee_id), 'USAGE')));
