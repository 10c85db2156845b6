import type { ReactNode } from "react";

import type { TaskProps } from "../editing/editor";
import { RecipeDialog } from "../editing/RecipeDialog";

export function TenantRolesDialog({ set, only }: TaskProps<"tenantRoles">): ReactNode {
  return (
    <RecipeDialog
      title={`Add what is missing for ${only ?? "every tenant"}`}
      description="Makes the roles that do not exist, and grants what their presets lack. Nothing is taken away."
      recipes={[{ type: "stamp", set, only }]}
    />
  );
}

export function RepairTenantsDialog({ set, only }: TaskProps<"repairTenants">): ReactNode {
  return (
    <RecipeDialog
      title={`Repair ${only ?? "every tenant"}`}
      description="Adds what is missing, and takes away what is extra: grants, memberships, default privileges and attributes."
      recipes={[{ type: "repairTenants", set, only }]}
    />
  );
}
