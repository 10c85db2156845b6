-- From 15. A parameter has a row of grants only once something is granted on it; 10 is the bootstrap superuser.
SELECT 'parameter', coalesce(p.oid, 0), coalesce(parname, lower(s.name)), 10, coalesce(paracl, acldefault('p', 10)),
       s.context
FROM pg_parameter_acl p FULL JOIN pg_settings s ON lower(s.name) = parname;
