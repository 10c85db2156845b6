import { Plus } from "lucide-react";
import type { ReactNode } from "react";

import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { DefaultsTable } from "./DefaultsTable";

export function RoleDefaults({ role }: { role: string }): ReactNode {
  const edit = useEditor();
  return (
    <div className="pane">
      <div className="toolbar">
        <span className="muted truncate spacer">
          What it gets on future objects, and what others get on those that it makes
        </span>
        <EditButton icon={Plus} onClick={() => edit({ type: "default", role })}>
          Add a rule
        </EditButton>
      </div>
      <DefaultsTable role={role} />
    </div>
  );
}
