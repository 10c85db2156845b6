import { useMutation } from "@tanstack/react-query";
import { FileSpreadsheet } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call, pickFile } from "../api/backend";
import type { CommandError } from "../api/errors";
import type { Edit, Roster, StagePassword } from "../api/generated";
import { Button, CopyButton } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Checkbox } from "../components/Fields";
import { Banner, ErrorNotice, Message } from "../components/States";
import type { TaskProps } from "../editing/editor";
import { useCloseEditor, useEditor } from "../editing/editor";
import { RecipeDialog } from "../editing/RecipeDialog";
import { plural, visible } from "../lib/text";
import { usePending } from "../pending/pending";
import { generatePassword } from "../role-edits/password";

async function chooseRoster(): Promise<Roster | null> {
  const path = await pickFile("Import users", { "CSV or text": ["csv", "tsv", "txt"] });
  return path === null ? null : call("read_roster", { path });
}

export function RosterDialog(): ReactNode {
  const edit = useEditor();
  const { attempt } = usePending();
  const [roster, setRoster] = useState<Roster | null>(null);
  const [options, setOptions] = useState({ exactly: false, disableLeavers: false, passwords: false });
  const reading = useMutation<Roster | null, CommandError>({
    mutationFn: chooseRoster,
    onSuccess: (read) => setRoster(read ?? roster),
    onError: () => setRoster(null),
  });
  const { exactly, disableLeavers } = options;
  const option = (name: keyof typeof options, label: string): ReactNode => (
    <Checkbox
      label={label}
      checked={options[name]}
      onChange={({ target }) => setOptions({ ...options, [name]: target.checked })}
    />
  );
  const givePasswords = async (edits: Edit[]): Promise<void> => {
    const listed = new Set(roster?.people.map((person) => person.name));
    const made = edits.flatMap((one) => (one.type === "createRole" && listed.has(one.name) ? [one.name] : []));
    const passwords = made.map((role): StagePassword => ({ role, password: generatePassword() }));
    if (passwords.length === 0) return;
    if (await attempt(() => call("stage_passwords", { passwords }))) edit({ type: "handOver", passwords });
  };
  return (
    <RecipeDialog
      title="Import users"
      description="From a CSV file with the columns name and groups, and optionally description and until."
      recipes={roster ? [{ type: "roster", people: roster.people, exactly, disableLeavers }] : []}
      onStaged={(edits) => options.passwords && void givePasswords(edits)}
    >
      <div className="row">
        <Button autoFocus icon={FileSpreadsheet} onClick={() => reading.mutate()}>
          Choose a file…
        </Button>
        {roster && <span role="status">{plural(roster.people.length, "user")} listed</span>}
      </div>
      {reading.error && <ErrorNotice error={reading.error} />}
      {roster?.notes.map((note) => (
        <Banner key={note}>
          <Message text={note} />
        </Banner>
      ))}
      {option("exactly", "Take people out of the list’s groups where it does not put them")}
      {option("disableLeavers", "Disable those in the list’s groups whom it no longer names")}
      {option("passwords", "Generate a password for each new user")}
    </RecipeDialog>
  );
}

export function HandOverDialog({ passwords }: TaskProps<"handOver">): ReactNode {
  const close = useCloseEditor();
  const lines = passwords.map(({ role, password }) => `${password}\t${visible(role)}`).join("\n");
  return (
    <Dialog
      title={`Hand over ${plural(passwords.length, "password")}`}
      description="They are shown only now, and work once the pending changes are applied."
      onClose={close}
      footer={
        <>
          <CopyButton text={lines}>Copy all</CopyButton>
          <Button variant="primary" onClick={close}>
            Done
          </Button>
        </>
      }
    >
      <pre className="sql-box file-lines selectable">{lines}</pre>
    </Dialog>
  );
}
