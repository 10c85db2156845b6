import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, FieldGroup, Select } from "../components/Fields";
import { Banner } from "../components/States";
import { usePending } from "../pending/pending";
import { RoleList } from "../roles/RolePicker";
import { useSession } from "../session/session";
import { pointsOf, sideKey } from "../snapshots/points";
import { pickSnapshot } from "../snapshots/useOpener";
import { saveFile } from "./saving";

const ANOTHER = "another";

export function SaveReportDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { info } = useSession();
  const { pending } = usePending();
  const history = useCommand("list_history", null).data?.entries ?? [];
  const recent = useCommand("recent_snapshots", null).data ?? [];
  const [picked, setPicked] = useState<string | null>(null);
  const [roles, setRoles] = useState<string[]>([]);
  const [chosen, setChosen] = useState("");
  const isNew = picked !== null && !recent.some(({ path }) => path === picked);
  const files = isNew ? [{ path: picked, name: picked, server: "", takenAt: null }, ...recent] : recent;
  const points = pointsOf(info, history, files).filter(({ side }) => side !== null);
  const since = points.find(({ side }) => sideKey(side) === chosen)?.side ?? null;
  const pick = async (): Promise<void> => {
    const path = await pickSnapshot("List the changes since");
    if (path === null) return;
    setPicked(path);
    setChosen(sideKey({ type: "file", path }));
  };
  const write = async (path: string): Promise<string> => {
    // The notice that can cancel it is out of reach behind a dialog.
    onClose();
    await call("export_report_on", { report: { path, since }, roles });
    return "the report";
  };
  return (
    <Dialog
      size="small"
      title="Save an access review"
      description="One HTML file to send or print: a summary, the findings, and each user’s roles and access."
      onClose={onClose}
      onSubmit={() => void saveFile(`Access review of ${info.name}`, "html", write)}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            Save…
          </Button>
        </>
      }
    >
      <Field label="Changes since" hint="Adds what has changed since a snapshot, and who gains or loses by it.">
        <Select
          value={chosen}
          onChange={({ target }) => (target.value === ANOTHER ? void pick() : setChosen(target.value))}
        >
          <option value="">Leave out</option>
          {points.map(({ side, title }) => (
            <option key={sideKey(side)} value={sideKey(side)}>
              {title}
            </option>
          ))}
          <option value={ANOTHER}>Another file…</option>
        </Select>
      </Field>
      <FieldGroup label="Only these" hint="Users, or the users in some groups or roles. With none, everyone is listed.">
        <RoleList labels={["group", "user", "role"]} adding="Add" value={roles} onChange={setRoles} />
      </FieldGroup>
      {pending.edits.length > 0 && <Banner>The pending changes are left out.</Banner>}
    </Dialog>
  );
}
