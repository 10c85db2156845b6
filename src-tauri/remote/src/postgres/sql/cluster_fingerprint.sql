-- Any change to a row gives it a new xmin. pg_roles is a view and has none, so its text is hashed instead.
SELECT concat(count(*), ':', sum(hashtext(r::text)), ' ') FROM pg_roles r
UNION ALL SELECT concat(extract(epoch FROM pg_conf_load_time()), ' ')
UNION ALL SELECT concat(count(*), ':', sum(hashtext(xmin::text)), ' ') FROM (
    SELECT xmin FROM pg_auth_members
    UNION ALL SELECT xmin FROM pg_shdescription
    UNION ALL SELECT xmin FROM pg_shseclabel
    UNION ALL SELECT xmin FROM pg_db_role_setting
    UNION ALL SELECT xmin FROM pg_database
    UNION ALL SELECT xmin FROM pg_tablespace
) shared;
