--
-- PostgreSQL database dump
--


-- Dumped from database version 17.10
-- Dumped by pg_dump version 17.10

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET transaction_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: grantree; Type: SCHEMA; Schema: -; Owner: postgres
--

CREATE SCHEMA grantree;


ALTER SCHEMA grantree OWNER TO postgres;

--
-- Name: SCHEMA grantree; Type: COMMENT; Schema: -; Owner: postgres
--

COMMENT ON SCHEMA grantree IS 'Grantree''s shared audit trail and expiry dates. Every table is append-only.';


--
-- Name: check_expiry(); Type: FUNCTION; Schema: grantree; Owner: postgres
--

CREATE FUNCTION grantree.check_expiry() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
    me pg_roles := (SELECT pg_roles FROM pg_roles WHERE rolname = current_user);
BEGIN
    IF NEW.replaces IS NOT NULL THEN
        SELECT role, member, grantor INTO NEW.role, NEW.member, NEW.grantor FROM grantree.timed WHERE id = NEW.replaces;
        IF NOT FOUND THEN
            RAISE unique_violation USING MESSAGE = 'that expiry date has been replaced already';
        END IF;
    ELSIF EXISTS (SELECT FROM grantree.timed WHERE (role, member, grantor) = (NEW.role, NEW.member, NEW.grantor)) THEN
        RAISE unique_violation USING MESSAGE = 'that grant has an expiry date already';
    END IF;
    IF NOT grantree.is_granted(NEW.role, NEW.member, NEW.grantor) THEN
        IF NEW.until IS NOT NULL THEN
            RAISE undefined_object USING MESSAGE = 'there is no such grant to put a date on';
        END IF;
    ELSIF NOT me.rolsuper AND (
        (SELECT rolsuper FROM pg_roles WHERE oid = NEW.role) OR NOT CASE
            WHEN current_setting('server_version_num')::integer >= 160000
            THEN pg_has_role(NEW.role::oid, 'MEMBER WITH ADMIN OPTION') AND pg_has_role(NEW.grantor::oid, 'USAGE')
            ELSE pg_has_role(NEW.role::oid, 'MEMBER WITH ADMIN OPTION') OR me.rolcreaterole
        END
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = 'only a role that could revoke this grant can change its date';
    END IF;
    RETURN NEW;
END
$$;


ALTER FUNCTION grantree.check_expiry() OWNER TO postgres;

--
-- Name: expire(); Type: FUNCTION; Schema: grantree; Owner: postgres
--

CREATE FUNCTION grantree.expire() RETURNS TABLE(member name, role name, outcome text, still_member boolean, sessions integer[])
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET lock_timeout TO '5s'
    AS $$
DECLARE
    per_grantor boolean := current_setting('server_version_num')::integer >= 160000;
    due record;
    revoking text;
BEGIN
    INSERT INTO grantree.run (route) SELECT 'function' WHERE NOT EXISTS (
        SELECT FROM grantree.run WHERE route = 'function' AND written_at > clock_timestamp() - interval '1 hour'
    );
    FOR due IN SELECT * FROM grantree.timed t ORDER BY t.role::oid, t.member::oid, t.grantor::oid LOOP
        member := pg_get_userbyid(due.member);
        role := pg_get_userbyid(due.role);
        BEGIN
            IF NOT grantree.is_granted(due.role, due.member, due.grantor) THEN
                -- Left in place, the date would fall on whatever is granted next.
                INSERT INTO grantree.expiry (replaces) VALUES (due.id);
                CONTINUE;
            END IF;
            CONTINUE WHEN due.until > clock_timestamp();
            revoking := format('REVOKE %I FROM %I', role, member)
                || CASE WHEN per_grantor THEN format(' GRANTED BY %I', pg_get_userbyid(due.grantor)) ELSE '' END;
            EXECUTE revoking;
            IF grantree.is_granted(due.role, due.member, due.grantor) THEN
                RAISE 'the server kept the grant';
            END IF;
            INSERT INTO grantree.expiry (replaces) VALUES (due.id);
            outcome := 'expired';
            still_member := pg_has_role(due.member::oid, due.role::oid, CASE WHEN per_grantor THEN 'USAGE, SET' ELSE 'MEMBER' END);
            sessions := ARRAY(
                SELECT pid FROM pg_stat_activity JOIN pg_roles r ON r.oid = usesysid
                WHERE r.oid = due.member OR NOT r.rolsuper AND pg_has_role(r.oid, due.member::oid, 'MEMBER') ORDER BY pid
            );
            INSERT INTO grantree.audit (outcome, summary, reason, roles, sql, impact) VALUES (
                'applied', format('Expire %s for %s', role, member), nullif(due.reason, ''), ARRAY[role, member], revoking || ';',
                concat_ws(E'\n',
                    CASE WHEN still_member THEN format('%s is still in %s another way', member, role) END,
                    CASE WHEN sessions <> '{}' THEN 'Sessions still open: ' || array_to_string(sessions, ', ') END)
            );
        EXCEPTION WHEN OTHERS THEN
            -- Another runner, or an extension of its time, came first.
            CONTINUE WHEN NOT EXISTS (SELECT FROM grantree.timed t WHERE t.id = due.id);
            RAISE WARNING 'could not expire % for %: %', role, member, SQLERRM;
            outcome := 'failed: ' || SQLERRM;
            still_member := true;
            sessions := NULL;
        END;
        RETURN NEXT;
    END LOOP;
END
$$;


ALTER FUNCTION grantree.expire() OWNER TO postgres;

--
-- Name: is_admin(); Type: FUNCTION; Schema: grantree; Owner: postgres
--

CREATE FUNCTION grantree.is_admin() RETURNS boolean
    LANGUAGE sql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
    SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = current_user AND (rolsuper OR rolcreaterole))
        OR EXISTS (SELECT FROM pg_auth_members WHERE admin_option AND pg_has_role(member, 'MEMBER'))
$$;


ALTER FUNCTION grantree.is_admin() OWNER TO postgres;

--
-- Name: is_granted(regrole, regrole, regrole); Type: FUNCTION; Schema: grantree; Owner: postgres
--

CREATE FUNCTION grantree.is_granted(regrole, regrole, regrole) RETURNS boolean
    LANGUAGE sql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
    SELECT EXISTS (SELECT FROM pg_auth_members WHERE (roleid, member, grantor) = ($1::oid, $2::oid, $3::oid))
$_$;


ALTER FUNCTION grantree.is_granted(regrole, regrole, regrole) OWNER TO postgres;

--
-- Name: stamp(); Type: FUNCTION; Schema: grantree; Owner: postgres
--

CREATE FUNCTION grantree.stamp() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
    IF TG_OP <> 'INSERT' THEN
        RAISE insufficient_privilege USING MESSAGE = format('grantree.%I is append-only', TG_TABLE_NAME);
    ELSIF NOT grantree.is_admin() THEN
        RAISE insufficient_privilege USING MESSAGE = format('only an administrator can add to grantree.%I', TG_TABLE_NAME);
    END IF;
    NEW.written_at := clock_timestamp();
    NEW.author := session_user;
    RETURN NEW;
END
$$;


ALTER FUNCTION grantree.stamp() OWNER TO postgres;

SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: audit; Type: TABLE; Schema: grantree; Owner: postgres
--

CREATE TABLE grantree.audit (
    id bigint NOT NULL,
    written_at timestamp with time zone NOT NULL,
    author name NOT NULL,
    token text,
    os_user text,
    outcome text NOT NULL,
    summary text NOT NULL,
    reason text,
    roles text[] DEFAULT '{}'::text[] NOT NULL,
    self_grant boolean DEFAULT false NOT NULL,
    sql text NOT NULL,
    impact text DEFAULT ''::text NOT NULL
);


ALTER TABLE grantree.audit OWNER TO postgres;

--
-- Name: audit_id_seq; Type: SEQUENCE; Schema: grantree; Owner: postgres
--

ALTER TABLE grantree.audit ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME grantree.audit_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: expiry; Type: TABLE; Schema: grantree; Owner: postgres
--

CREATE TABLE grantree.expiry (
    id bigint NOT NULL,
    written_at timestamp with time zone NOT NULL,
    author name NOT NULL,
    replaces bigint,
    role regrole NOT NULL,
    member regrole NOT NULL,
    grantor regrole NOT NULL,
    until timestamp with time zone,
    reason text DEFAULT ''::text NOT NULL,
    CONSTRAINT expiry_until_check CHECK (((until >= '1970-01-01 00:00:00+00'::timestamp with time zone) AND (until <= '9999-01-01 00:00:00+00'::timestamp with time zone)))
);


ALTER TABLE grantree.expiry OWNER TO postgres;

--
-- Name: expiry_id_seq; Type: SEQUENCE; Schema: grantree; Owner: postgres
--

ALTER TABLE grantree.expiry ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME grantree.expiry_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);


--
-- Name: migration; Type: TABLE; Schema: grantree; Owner: postgres
--

CREATE TABLE grantree.migration (
    version integer NOT NULL
);


ALTER TABLE grantree.migration OWNER TO postgres;

--
-- Name: run; Type: TABLE; Schema: grantree; Owner: postgres
--

CREATE TABLE grantree.run (
    written_at timestamp with time zone NOT NULL,
    author name NOT NULL,
    route text NOT NULL,
    CONSTRAINT run_route_check CHECK ((route = ANY (ARRAY['command'::text, 'function'::text])))
);


ALTER TABLE grantree.run OWNER TO postgres;

--
-- Name: timed; Type: VIEW; Schema: grantree; Owner: postgres
--

CREATE VIEW grantree.timed WITH (security_barrier='true') AS
 SELECT id,
    role,
    member,
    grantor,
    until,
    reason,
    author,
    written_at
   FROM grantree.expiry
  WHERE ((until IS NOT NULL) AND (NOT (EXISTS ( SELECT
           FROM grantree.expiry later
          WHERE (later.replaces = expiry.id)))) AND (( SELECT grantree.is_admin() AS is_admin) OR pg_has_role('pg_monitor'::name, 'USAGE'::text) OR pg_has_role((member)::oid, 'MEMBER'::text)));


ALTER VIEW grantree.timed OWNER TO postgres;

--
-- Data for Name: audit; Type: TABLE DATA; Schema: grantree; Owner: postgres
--

INSERT INTO grantree.audit OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-25 17:23:40.375783+00', 'postgres', '36dd8330-1420-4c20-af98-8bac9d4f5732', 'nobody', 'applied', 'Install the team schema in postgres', NULL, '{}', false, 'BEGIN;
CREATE SCHEMA grantree;
COMMENT ON SCHEMA grantree IS ''Grantree''''s shared audit trail and expiry dates. Every table is append-only.'';
CREATE TABLE grantree.migration (version integer PRIMARY KEY);
INSERT INTO grantree.migration VALUES (1);
CREATE TABLE grantree.audit (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    written_at timestamptz NOT NULL,
    author name NOT NULL,
    token text,
    os_user text,
    outcome text NOT NULL,
    summary text NOT NULL,
    reason text,
    roles text[] NOT NULL DEFAULT ''{}'',
    self_grant boolean NOT NULL DEFAULT false,
    sql text NOT NULL,
    impact text NOT NULL DEFAULT '''',
    UNIQUE (author, token)
);
-- A date holds until a later row replaces it. Only one row can, which settles every race.
CREATE TABLE grantree.expiry (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    written_at timestamptz NOT NULL,
    author name NOT NULL,
    replaces bigint UNIQUE,
    role regrole NOT NULL,
    member regrole NOT NULL,
    grantor regrole NOT NULL,
    until timestamptz CHECK (until BETWEEN ''1970-01-01 00:00Z'' AND ''9999-01-01 00:00Z''),
    reason text NOT NULL DEFAULT ''''
);
-- That something is expiring memberships: one row an hour at most for each route.
CREATE TABLE grantree.run (
    written_at timestamptz NOT NULL,
    author name NOT NULL,
    route text NOT NULL CHECK (route IN (''command'', ''function'')),
    PRIMARY KEY (route, written_at)
);
CREATE FUNCTION grantree.is_admin() RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT EXISTS (SELECT FROM pg_roles WHERE rolname = current_user AND (rolsuper OR rolcreaterole))
        OR EXISTS (SELECT FROM pg_auth_members WHERE admin_option AND pg_has_role(member, ''MEMBER''))
$$;
CREATE FUNCTION grantree.is_granted(regrole, regrole, regrole) RETURNS boolean
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT EXISTS (SELECT FROM pg_auth_members WHERE (roleid, member, grantor) = ($1::oid, $2::oid, $3::oid))
$$;
-- A view rather than row security, which would stop pg_dump for a backup role.
CREATE VIEW grantree.timed WITH (security_barrier) AS
    SELECT id, role, member, grantor, until, reason, author, written_at
    FROM grantree.expiry
    WHERE until IS NOT NULL
      AND NOT EXISTS (SELECT FROM grantree.expiry later WHERE later.replaces = expiry.id)
      AND ((SELECT grantree.is_admin()) OR pg_has_role(''pg_monitor'', ''USAGE'') OR pg_has_role(member::oid, ''MEMBER''));
CREATE FUNCTION grantree.stamp() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    IF TG_OP <> ''INSERT'' THEN
        RAISE insufficient_privilege USING MESSAGE = format(''grantree.%I is append-only'', TG_TABLE_NAME);
    ELSIF NOT grantree.is_admin() THEN
        RAISE insufficient_privilege USING MESSAGE = format(''only an administrator can add to grantree.%I'', TG_TABLE_NAME);
    END IF;
    NEW.written_at := clock_timestamp();
    NEW.author := session_user;
    RETURN NEW;
END
$$;
-- A date is carried out by others, so it can be set or lifted only by a role that could revoke the grant itself.
CREATE FUNCTION grantree.check_expiry() RETURNS trigger
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    me pg_roles := (SELECT pg_roles FROM pg_roles WHERE rolname = current_user);
BEGIN
    IF NEW.replaces IS NOT NULL THEN
        SELECT role, member, grantor INTO NEW.role, NEW.member, NEW.grantor FROM grantree.timed WHERE id = NEW.replaces;
        IF NOT FOUND THEN
            RAISE unique_violation USING MESSAGE = ''that expiry date has been replaced already'';
        END IF;
    ELSIF EXISTS (SELECT FROM grantree.timed WHERE (role, member, grantor) = (NEW.role, NEW.member, NEW.grantor)) THEN
        RAISE unique_violation USING MESSAGE = ''that grant has an expiry date already'';
    END IF;
    IF NOT grantree.is_granted(NEW.role, NEW.member, NEW.grantor) THEN
        IF NEW.until IS NOT NULL THEN
            RAISE undefined_object USING MESSAGE = ''there is no such grant to put a date on'';
        END IF;
    ELSIF NOT me.rolsuper AND (
        (SELECT rolsuper FROM pg_roles WHERE oid = NEW.role) OR NOT CASE
            WHEN current_setting(''server_version_num'')::integer >= 160000
            THEN pg_has_role(NEW.role::oid, ''MEMBER WITH ADMIN OPTION'') AND pg_has_role(NEW.grantor::oid, ''USAGE'')
            ELSE pg_has_role(NEW.role::oid, ''MEMBER WITH ADMIN OPTION'') OR me.rolcreaterole
        END
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = ''only a role that could revoke this grant can change its date'';
    END IF;
    RETURN NEW;
END
$$;
CREATE TRIGGER authorship BEFORE INSERT ON grantree.audit FOR EACH ROW EXECUTE FUNCTION grantree.stamp();
CREATE TRIGGER authorship BEFORE INSERT ON grantree.expiry FOR EACH ROW EXECUTE FUNCTION grantree.stamp();
CREATE TRIGGER authorship BEFORE INSERT ON grantree.run FOR EACH ROW EXECUTE FUNCTION grantree.stamp();
CREATE TRIGGER permission BEFORE INSERT ON grantree.expiry FOR EACH ROW EXECUTE FUNCTION grantree.check_expiry();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON grantree.audit EXECUTE FUNCTION grantree.stamp();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON grantree.expiry EXECUTE FUNCTION grantree.stamp();
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON grantree.run EXECUTE FUNCTION grantree.stamp();
-- For pg_cron. It has its caller''s rights and no others, and one failure does not hold up the rest.
CREATE FUNCTION grantree.expire()
RETURNS TABLE (member name, role name, outcome text, still_member boolean, sessions integer[])
LANGUAGE plpgsql SECURITY INVOKER SET search_path = pg_catalog, pg_temp SET lock_timeout = ''5s'' AS $$
DECLARE
    per_grantor boolean := current_setting(''server_version_num'')::integer >= 160000;
    due record;
    revoking text;
BEGIN
    INSERT INTO grantree.run (route) SELECT ''function'' WHERE NOT EXISTS (
        SELECT FROM grantree.run WHERE route = ''function'' AND written_at > clock_timestamp() - interval ''1 hour''
    );
    FOR due IN SELECT * FROM grantree.timed t ORDER BY t.role::oid, t.member::oid, t.grantor::oid LOOP
        member := pg_get_userbyid(due.member);
        role := pg_get_userbyid(due.role);
        BEGIN
            IF NOT grantree.is_granted(due.role, due.member, due.grantor) THEN
                -- Left in place, the date would fall on whatever is granted next.
                INSERT INTO grantree.expiry (replaces) VALUES (due.id);
                CONTINUE;
            END IF;
            CONTINUE WHEN due.until > clock_timestamp();
            revoking := format(''REVOKE %I FROM %I'', role, member)
                || CASE WHEN per_grantor THEN format('' GRANTED BY %I'', pg_get_userbyid(due.grantor)) ELSE '''' END;
            EXECUTE revoking;
            IF grantree.is_granted(due.role, due.member, due.grantor) THEN
                RAISE ''the server kept the grant'';
            END IF;
            INSERT INTO grantree.expiry (replaces) VALUES (due.id);
            outcome := ''expired'';
            still_member := pg_has_role(due.member::oid, due.role::oid, CASE WHEN per_grantor THEN ''USAGE, SET'' ELSE ''MEMBER'' END);
            sessions := ARRAY(
                SELECT pid FROM pg_stat_activity JOIN pg_roles r ON r.oid = usesysid
                WHERE r.oid = due.member OR NOT r.rolsuper AND pg_has_role(r.oid, due.member::oid, ''MEMBER'') ORDER BY pid
            );
            INSERT INTO grantree.audit (outcome, summary, reason, roles, sql, impact) VALUES (
                ''applied'', format(''Expire %s for %s'', role, member), nullif(due.reason, ''''), ARRAY[role, member], revoking || '';'',
                concat_ws(E''\n'',
                    CASE WHEN still_member THEN format(''%s is still in %s another way'', member, role) END,
                    CASE WHEN sessions <> ''{}'' THEN ''Sessions still open: '' || array_to_string(sessions, '', '') END)
            );
        EXCEPTION WHEN OTHERS THEN
            -- Another runner, or an extension of its time, came first.
            CONTINUE WHEN NOT EXISTS (SELECT FROM grantree.timed t WHERE t.id = due.id);
            RAISE WARNING ''could not expire % for %: %'', role, member, SQLERRM;
            outcome := ''failed: '' || SQLERRM;
            still_member := true;
            sessions := NULL;
        END;
        RETURN NEXT;
    END LOOP;
END
$$;
-- Default privileges may have opened any of this to anyone.
DO $$
DECLARE
    whom text;
BEGIN
    FOR whom IN
        SELECT ''PUBLIC'' UNION SELECT entry.grantee::regrole::text
        FROM pg_catalog.pg_default_acl, pg_catalog.aclexplode(defaclacl) entry
        WHERE entry.grantee <> 0 AND pg_catalog.pg_get_userbyid(entry.grantee) <> current_user
    LOOP
        EXECUTE ''REVOKE ALL ON SCHEMA grantree FROM '' || whom;
        EXECUTE ''REVOKE ALL ON ALL TABLES IN SCHEMA grantree FROM '' || whom;
        EXECUTE ''REVOKE ALL ON ALL SEQUENCES IN SCHEMA grantree FROM '' || whom;
        EXECUTE ''REVOKE ALL ON ALL FUNCTIONS IN SCHEMA grantree FROM '' || whom;
    END LOOP;
END
$$;
GRANT USAGE ON SCHEMA grantree TO PUBLIC;
GRANT EXECUTE ON FUNCTION grantree.is_admin, grantree.is_granted TO PUBLIC;
GRANT SELECT ON grantree.migration, grantree.timed, grantree.run TO PUBLIC;
GRANT SELECT ON grantree.audit, grantree.expiry TO pg_monitor;
-- Being an administrator is an attribute, which no grant can name, so the triggers decide. Grants on columns allow no LOCK.
GRANT INSERT (token, os_user, outcome, summary, reason, roles, self_grant, sql, impact) ON grantree.audit TO PUBLIC;
GRANT INSERT (replaces, role, member, grantor, until, reason) ON grantree.expiry TO PUBLIC;
GRANT INSERT (route) ON grantree.run TO PUBLIC;
INSERT INTO grantree.expiry (role, member, grantor, until, reason) VALUES (''oncall'', ''bo'', ''postgres'', ''2100-01-01T00:00:00Z'', ''on call'');
COMMIT;
', '');
INSERT INTO grantree.audit OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-25 17:23:40.581122+00', 'postgres', '1c5c92ca-a431-470e-bf2f-18b215704864', 'nobody', 'applied', 'Assign oncall to ann until 2200-01-01 00:00 UTC', 'cover', '{ann,oncall}', false, 'BEGIN;
GRANT oncall TO ann;
INSERT INTO grantree.expiry (role, member, grantor, until, reason) VALUES (''oncall'', ''ann'', ''postgres'', ''2200-01-01T00:00:00Z'', ''cover'');
COMMIT;
', 'ann gains 1 privilege
');


--
-- Data for Name: expiry; Type: TABLE DATA; Schema: grantree; Owner: postgres
--

INSERT INTO grantree.expiry OVERRIDING SYSTEM VALUE VALUES (1, '2026-12-25 17:23:40.319171+00', 'postgres', NULL, 'oncall', 'bo', 'postgres', '2100-01-01 00:00:00+00', 'on call');
INSERT INTO grantree.expiry OVERRIDING SYSTEM VALUE VALUES (2, '2026-12-25 17:23:40.537072+00', 'postgres', NULL, 'oncall', 'ann', 'postgres', '2200-01-01 00:00:00+00', 'cover');


--
-- Data for Name: migration; Type: TABLE DATA; Schema: grantree; Owner: postgres
--

INSERT INTO grantree.migration VALUES (1);


--
-- Data for Name: run; Type: TABLE DATA; Schema: grantree; Owner: postgres
--



--
-- Name: audit_id_seq; Type: SEQUENCE SET; Schema: grantree; Owner: postgres
--

SELECT pg_catalog.setval('grantree.audit_id_seq', 2, true);


--
-- Name: expiry_id_seq; Type: SEQUENCE SET; Schema: grantree; Owner: postgres
--

SELECT pg_catalog.setval('grantree.expiry_id_seq', 2, true);


--
-- Name: audit audit_author_token_key; Type: CONSTRAINT; Schema: grantree; Owner: postgres
--

ALTER TABLE ONLY grantree.audit
    ADD CONSTRAINT audit_author_token_key UNIQUE (author, token);


--
-- Name: audit audit_pkey; Type: CONSTRAINT; Schema: grantree; Owner: postgres
--

ALTER TABLE ONLY grantree.audit
    ADD CONSTRAINT audit_pkey PRIMARY KEY (id);


--
-- Name: expiry expiry_pkey; Type: CONSTRAINT; Schema: grantree; Owner: postgres
--

ALTER TABLE ONLY grantree.expiry
    ADD CONSTRAINT expiry_pkey PRIMARY KEY (id);


--
-- Name: expiry expiry_replaces_key; Type: CONSTRAINT; Schema: grantree; Owner: postgres
--

ALTER TABLE ONLY grantree.expiry
    ADD CONSTRAINT expiry_replaces_key UNIQUE (replaces);


--
-- Name: migration migration_pkey; Type: CONSTRAINT; Schema: grantree; Owner: postgres
--

ALTER TABLE ONLY grantree.migration
    ADD CONSTRAINT migration_pkey PRIMARY KEY (version);


--
-- Name: run run_pkey; Type: CONSTRAINT; Schema: grantree; Owner: postgres
--

ALTER TABLE ONLY grantree.run
    ADD CONSTRAINT run_pkey PRIMARY KEY (route, written_at);


--
-- Name: audit append_only; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON grantree.audit FOR EACH STATEMENT EXECUTE FUNCTION grantree.stamp();


--
-- Name: expiry append_only; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON grantree.expiry FOR EACH STATEMENT EXECUTE FUNCTION grantree.stamp();


--
-- Name: run append_only; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON grantree.run FOR EACH STATEMENT EXECUTE FUNCTION grantree.stamp();


--
-- Name: audit authorship; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER authorship BEFORE INSERT ON grantree.audit FOR EACH ROW EXECUTE FUNCTION grantree.stamp();


--
-- Name: expiry authorship; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER authorship BEFORE INSERT ON grantree.expiry FOR EACH ROW EXECUTE FUNCTION grantree.stamp();


--
-- Name: run authorship; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER authorship BEFORE INSERT ON grantree.run FOR EACH ROW EXECUTE FUNCTION grantree.stamp();


--
-- Name: expiry permission; Type: TRIGGER; Schema: grantree; Owner: postgres
--

CREATE TRIGGER permission BEFORE INSERT ON grantree.expiry FOR EACH ROW EXECUTE FUNCTION grantree.check_expiry();


--
-- Name: SCHEMA grantree; Type: ACL; Schema: -; Owner: postgres
--

GRANT USAGE ON SCHEMA grantree TO PUBLIC;


--
-- Name: FUNCTION check_expiry(); Type: ACL; Schema: grantree; Owner: postgres
--

REVOKE ALL ON FUNCTION grantree.check_expiry() FROM PUBLIC;


--
-- Name: FUNCTION expire(); Type: ACL; Schema: grantree; Owner: postgres
--

REVOKE ALL ON FUNCTION grantree.expire() FROM PUBLIC;


--
-- Name: FUNCTION stamp(); Type: ACL; Schema: grantree; Owner: postgres
--

REVOKE ALL ON FUNCTION grantree.stamp() FROM PUBLIC;


--
-- Name: TABLE audit; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT SELECT ON TABLE grantree.audit TO pg_monitor;


--
-- Name: COLUMN audit.token; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(token) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.os_user; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(os_user) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.outcome; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(outcome) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.summary; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(summary) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.reason; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(reason) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.roles; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(roles) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.self_grant; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(self_grant) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.sql; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(sql) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: COLUMN audit.impact; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(impact) ON TABLE grantree.audit TO PUBLIC;


--
-- Name: TABLE expiry; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT SELECT ON TABLE grantree.expiry TO pg_monitor;


--
-- Name: COLUMN expiry.replaces; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(replaces) ON TABLE grantree.expiry TO PUBLIC;


--
-- Name: COLUMN expiry.role; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(role) ON TABLE grantree.expiry TO PUBLIC;


--
-- Name: COLUMN expiry.member; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(member) ON TABLE grantree.expiry TO PUBLIC;


--
-- Name: COLUMN expiry.grantor; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(grantor) ON TABLE grantree.expiry TO PUBLIC;


--
-- Name: COLUMN expiry.until; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(until) ON TABLE grantree.expiry TO PUBLIC;


--
-- Name: COLUMN expiry.reason; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(reason) ON TABLE grantree.expiry TO PUBLIC;


--
-- Name: TABLE migration; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT SELECT ON TABLE grantree.migration TO PUBLIC;


--
-- Name: TABLE run; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT SELECT ON TABLE grantree.run TO PUBLIC;


--
-- Name: COLUMN run.route; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT INSERT(route) ON TABLE grantree.run TO PUBLIC;


--
-- Name: TABLE timed; Type: ACL; Schema: grantree; Owner: postgres
--

GRANT SELECT ON TABLE grantree.timed TO PUBLIC;


--
-- PostgreSQL database dump complete
--


