-- Up to 15 it is the member's attribute that decides whether it inherits, and every member may SET ROLE.
SELECT 'membership', roleid, member, grantor, admin_option, rolinherit, true
FROM pg_auth_members JOIN pg_roles r ON r.oid = member;
