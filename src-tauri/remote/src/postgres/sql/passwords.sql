-- How each password is stored. The hash itself never leaves the server.
SELECT 'password', oid, rolpassword LIKE 'md5%' FROM pg_authid;
