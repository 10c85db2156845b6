import "./policies.css";

import { Plus, Rows3, X } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ObjectName, RowSecurityInfo } from "../api/generated";
import { IconButton } from "../components/Button";
import { Checkbox } from "../components/Fields";
import { Banner, EmptyState } from "../components/States";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { capitalise } from "../lib/text";
import { PendingMark } from "../pending/marks";
import { usePending } from "../pending/pending";
import { RoleChoice } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { Effect } from "./Effect";
import { PolicyCard } from "./PolicyCard";

/** One table's row-level security: its switches, its policies, and what they come to for a role. */
export function TableSecurity({ table, security }: { table: ObjectName; security: RowSecurityInfo }): ReactNode {
  const { cannotWrite } = useSession().info;
  const { stage } = usePending();
  const edit = useEditor();
  const [role, setRole] = useState<string>();
  const { enabled, forced, policies } = security;
  const none = policies.every((policy) => policy.pending === "removed");
  const toggle = (flag: "enabled" | "forced", label: string): ReactNode => (
    <Checkbox
      label={label}
      title={cannotWrite === null ? undefined : capitalise(cannotWrite)}
      disabled={cannotWrite !== null}
      checked={security[flag]}
      onChange={(event) =>
        void stage([{ type: "setRowSecurity", table, enabled, forced, [flag]: event.target.checked }])
      }
    />
  );
  return (
    <div className="pane">
      <div className="toolbar security-switches">
        {toggle("enabled", "Row-level security")}
        {toggle("forced", "Forced on the owner too")}
        {security.pending && <PendingMark mark="changed" brief />}
        <span className="spacer" />
        <EditButton onClick={() => edit({ type: "template", table })}>From a template…</EditButton>
        <EditButton icon={Plus} onClick={() => edit({ type: "policy", table })}>
          New policy
        </EditButton>
      </div>
      <div className="toolbar question" role="group" aria-label="Ask a question">
        Which rows does
        <RoleChoice label="Role to ask about" value={role} onPick={setRole} />
        reach?
        <span className="spacer" />
        {role !== undefined && (
          <IconButton small label="Close the answer" icon={X} onClick={() => setRole(undefined)} />
        )}
      </div>
      <div className="scroll stack">
        {role !== undefined && <Effect role={role} table={table} />}
        {enabled && none && <Banner tone="warning">There is no policy, so those it applies to see no rows.</Banner>}
        {!enabled && !none && (
          <Banner tone="warning">Row-level security is off, so these policies have no effect.</Banner>
        )}
        {policies.map((policy) => (
          <PolicyCard key={`${policy.name} ${policy.pending ?? ""}`} table={table} policy={policy} />
        ))}
        {!enabled && policies.length === 0 && role === undefined && (
          <EmptyState icon={Rows3} title="Row-level security is off">
            Whoever can use a privilege here can use it on every row. To limit that, add a policy and turn row-level
            security on.
          </EmptyState>
        )}
      </div>
    </div>
  );
}
