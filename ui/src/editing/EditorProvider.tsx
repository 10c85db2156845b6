import "./editing.css";

import { useState, type ReactNode } from "react";

import { EndSessionDialog } from "../activity/EndSessionDialog";
import { DefaultDialog } from "../defaults/DefaultDialog";
import { ForgetEvidenceDialog, LogsDialog, RemovalsDialog, TrimDialog } from "../evidence/EvidenceDialogs";
import { DeleteGroupDialog, MoveGroupDialog, NewGroupDialog } from "../groups/GroupDialogs";
import { ColumnsDialog } from "../matrix/ColumnsDialog";
import { PresetDialog } from "../matrix/PresetDialog";
import { AssignDialog, OptionsDialog, UnassignDialog } from "../memberships/MembershipDialogs";
import { LinksEnabled } from "../navigation/links";
import { OwnerDialog } from "../objects/OwnerDialog";
import { PolicyDialog } from "../policies/PolicyDialog";
import { TemplateDialog } from "../policies/TemplateDialog";
import { OwnPasswordDialog } from "../rights/OwnPasswordDialog";
import { AdminDialog, LoginDialog } from "../rights/RightDialogs";
import { CloneDialog } from "../role-edits/CloneDialog";
import { DropDialog } from "../role-edits/DropDialog";
import { PasswordDialog } from "../role-edits/PasswordDialog";
import { RoleDialog } from "../role-edits/RoleDialog";
import { SettingDialog } from "../role-edits/SettingDialog";
import { HandOverDialog, RosterDialog } from "../tasks/RosterDialog";
import { NewServiceDialog, ReadOnlyLoginDialog } from "../tasks/ServiceDialogs";
import { GrantsToRoleDialog, OneOwnerDialog } from "../tasks/TidyingDialogs";
import { RepairTenantsDialog, TenantRolesDialog } from "../tenants/TenantDialogs";
import { TerraformDialog } from "../terraform/TerraformDialog";
import { ExtendDialog, TimedDialog } from "../timed/TimedDialogs";
import { AssignManyDialog, RevokeManyDialog, SameAccessDialog } from "../users/AccessDialogs";
import { CompareDialog } from "../users/CompareDialog";
import { EverydayAdminDialog, NewUserDialog, PersonDialog } from "../users/JoiningDialogs";
import { DisableDialog, OffboardDialog } from "../users/LeavingDialogs";
import { EditDialog } from "./EditDialog";
import { CloseEditorContext, EditorContext, type Task } from "./editor";

function dialogFor(task: Task): ReactNode {
  switch (task.type) {
    case "role":
      return <RoleDialog {...task} />;
    case "clone":
      return <CloneDialog {...task} />;
    case "password":
      return <PasswordDialog {...task} />;
    case "drop":
      return <DropDialog {...task} />;
    case "endSessions":
      return (
        <EditDialog
          title={`End the sessions of ${task.role}?`}
          description="What they are running is rolled back. Nothing stops the role from logging in again."
          edits={[{ type: "endSessions", role: task.role }]}
        />
      );
    case "setting":
      return <SettingDialog {...task} />;
    case "assign":
      return <AssignDialog {...task} />;
    case "membershipOptions":
      return <OptionsDialog {...task} />;
    case "unassign":
      return <UnassignDialog {...task} />;
    case "preset":
      return <PresetDialog {...task} />;
    case "columns":
      return <ColumnsDialog {...task} />;
    case "owner":
      return <OwnerDialog {...task} />;
    case "default":
      return <DefaultDialog {...task} />;
    case "policy":
      return <PolicyDialog {...task} />;
    case "newUser":
      return <NewUserDialog {...task} />;
    case "everydayAdmin":
      return <EverydayAdminDialog />;
    case "roster":
      return <RosterDialog />;
    case "handOver":
      return <HandOverDialog {...task} />;
    case "newService":
      return <NewServiceDialog />;
    case "readOnlyLogin":
      return <ReadOnlyLoginDialog />;
    case "oneOwner":
      return <OneOwnerDialog {...task} />;
    case "grantsToRole":
      return <GrantsToRoleDialog {...task} />;
    case "sameAccess":
      return <SameAccessDialog {...task} />;
    case "person":
      return <PersonDialog {...task} />;
    case "offboard":
      return <OffboardDialog {...task} />;
    case "admin":
      return <AdminDialog {...task} />;
    case "login":
      return <LoginDialog {...task} />;
    case "disable":
      return <DisableDialog {...task} />;
    case "assignMany":
      return <AssignManyDialog {...task} />;
    case "revokeMany":
      return <RevokeManyDialog {...task} />;
    case "newGroup":
      return <NewGroupDialog {...task} />;
    case "moveGroup":
      return <MoveGroupDialog {...task} />;
    case "deleteGroup":
      return <DeleteGroupDialog {...task} />;
    case "timed":
      return <TimedDialog {...task} />;
    case "extend":
      return <ExtendDialog {...task} />;
    case "template":
      return <TemplateDialog {...task} />;
    case "tenantRoles":
      return <TenantRolesDialog {...task} />;
    case "repairTenants":
      return <RepairTenantsDialog {...task} />;
    case "compare":
      return <CompareDialog {...task} />;
    case "ownPassword":
      return <OwnPasswordDialog />;
    case "endSession":
      return <EndSessionDialog {...task} />;
    case "terraform":
      return <TerraformDialog {...task} />;
    case "trim":
      return <TrimDialog {...task} />;
    case "removals":
      return <RemovalsDialog {...task} />;
    case "logs":
      return <LogsDialog {...task} />;
    case "forgetEvidence":
      return <ForgetEvidenceDialog />;
    case "confirm":
      return <EditDialog {...task} />;
  }
}

export function EditorProvider({ children }: { children: ReactNode }): ReactNode {
  const [task, setTask] = useState<Task | null>(null);
  return (
    <EditorContext value={setTask}>
      {children}
      <CloseEditorContext value={() => setTask(null)}>
        <LinksEnabled value={false}>{task && dialogFor(task)}</LinksEnabled>
      </CloseEditorContext>
    </EditorContext>
  );
}
