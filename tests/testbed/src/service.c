/* What a managed service adds to a server and SQL cannot: markers in pg_settings, and hooks. */

#include "postgres.h"

#include "catalog/pg_authid.h"
#include "commands/user.h"
#include "executor/executor.h"
#include "fmgr.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/guc.h"

PG_MODULE_MAGIC;

static char *marker, *marker_value, *marked, *elevates, *lists[3];
static bool hides_passwords, grants_as_superuser, wants_typed_passwords;

static void check_password(const char *name, const char *password, PasswordType type, Datum until, bool no_until)
{
    if (wants_typed_passwords && type != PASSWORD_TYPE_PLAINTEXT)
        ereport(ERROR, errmsg("only passwords in plain text are taken"));
}

static bool runs_as_superuser(Node *statement, Oid user)
{
    switch (nodeTag(statement)) {
    case T_GrantRoleStmt:
        return grants_as_superuser && ((GrantRoleStmt *) statement)->grantor == NULL
            && is_member_of_role(user, get_role_oid("rds_superuser", true));
    case T_AlterRoleStmt:
    case T_AlterRoleSetStmt:
    case T_CreatePolicyStmt:
    case T_DropStmt:
    case T_GrantStmt:
        return *elevates && is_member_of_role(user, get_role_oid(elevates, true));
    default:
        return false;
    }
}

static bool check_reads(List *tables, List *checks, bool report)
{
    ListCell *cell;

    foreach (cell, checks) {
        RTEPermissionInfo *check = lfirst_node(RTEPermissionInfo, cell);
        Oid reader = OidIsValid(check->checkAsUser) ? check->checkAsUser : GetUserId();

        if (hides_passwords && check->relid == AuthIdRelationId && !superuser_arg(reader)) {
            if (report)
                aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_TABLE, "pg_authid");
            return false;
        }
    }
    return true;
}

static void run_utility(PlannedStmt *plan, const char *text, bool read_only, ProcessUtilityContext context,
                        ParamListInfo parameters, QueryEnvironment *environment, DestReceiver *receiver,
                        QueryCompletion *completion)
{
    Node *statement = plan->utilityStmt;
    Oid user;
    int flags;

    /* An error ends the transaction, which puts the user back. */
    GetUserIdAndSecContext(&user, &flags);
    if (runs_as_superuser(statement, user)) {
        SetUserIdAndSecContext(BOOTSTRAP_SUPERUSERID, flags | SECURITY_LOCAL_USERID_CHANGE);
        standard_ProcessUtility(plan, text, read_only, context, parameters, environment, receiver, completion);
        SetUserIdAndSecContext(user, flags);
    } else {
        standard_ProcessUtility(plan, text, read_only, context, parameters, environment, receiver, completion);
    }
}

void _PG_init(void)
{
    DefineCustomStringVariable("service.marker", "", NULL, &marker, "", PGC_POSTMASTER, 0, NULL, NULL, NULL);
    DefineCustomStringVariable("service.marker_value", "", NULL, &marker_value, "", PGC_POSTMASTER, 0, NULL, NULL, NULL);
    DefineCustomStringVariable(marker, "", NULL, &marked, marker_value, PGC_POSTMASTER, 0, NULL, NULL, NULL);
    DefineCustomBoolVariable("service.hides_passwords", "", NULL, &hides_passwords, false, PGC_POSTMASTER, 0, NULL, NULL, NULL);
    DefineCustomBoolVariable("service.grants_as_superuser", "", NULL, &grants_as_superuser, false, PGC_POSTMASTER, 0, NULL,
                             NULL, NULL);
    DefineCustomBoolVariable("service.wants_typed_passwords", "", NULL, &wants_typed_passwords, false, PGC_POSTMASTER, 0, NULL,
                             NULL, NULL);
    DefineCustomStringVariable("service.elevates", "", NULL, &elevates, "", PGC_POSTMASTER, 0, NULL, NULL, NULL);
    if (strncmp(marker, "supautils.", 10) == 0) {
        const char *names[] = {"supautils.reserved_roles", "supautils.reserved_memberships", "supautils.policy_grants"};

        for (int list = 0; list < 3; list++)
            DefineCustomStringVariable(names[list], "", NULL, &lists[list], "", PGC_POSTMASTER, 0, NULL, NULL, NULL);
    }
    check_password_hook = check_password;
    ExecutorCheckPerms_hook = check_reads;
    ProcessUtility_hook = run_utility;
}
