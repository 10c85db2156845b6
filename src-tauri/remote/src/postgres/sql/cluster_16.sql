SELECT 'membership', roleid, member, grantor, admin_option, inherit_option, set_option FROM pg_auth_members;
