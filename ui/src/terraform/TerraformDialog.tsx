import type { ReactNode } from "react";

import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { useCloseEditor } from "../editing/editor";
import { plural } from "../lib/text";
import { usePending } from "../pending/pending";
import { useSession } from "../session/session";
import { TerraformPane } from "./TerraformPane";

/** For one role, or without one for the whole server. */
export function TerraformDialog({ role }: { role?: string }): ReactNode {
  const close = useCloseEditor();
  const { name } = useSession().info;
  const edits = usePending().pending.edits.length;
  const contents =
    role === undefined ? "Every role, membership and privilege" : "The role, its memberships, members and privileges";
  return (
    <Dialog
      title={`Terraform for ${role ?? name}`}
      description={`${contents}${edits > 0 ? `, as ${plural(edits, "pending change")} would leave them` : ""}.`}
      size="large"
      onClose={close}
      footer={
        <Button autoFocus onClick={close}>
          Close
        </Button>
      }
    >
      <div className="pane terraform-export">
        <TerraformPane of={role === undefined ? { type: "server" } : { type: "role", role }} />
      </div>
    </Dialog>
  );
}
