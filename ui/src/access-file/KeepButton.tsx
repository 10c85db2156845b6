import { useMutation } from "@tanstack/react-query";
import { ShieldCheck } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { CommandError } from "../api/errors";
import type { ObjectName } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { ErrorNotice } from "../components/States";
import { savings } from "../exports/saving";
import { addRules } from "./file";

interface KeepProps {
  object: ObjectName;
  privilege: string;
}

function KeepDialog({ object, privilege, onClose }: KeepProps & { onClose: () => void }): ReactNode {
  const [name, setName] = useState("");
  const writing = useMutation<string[] | null, CommandError>({
    mutationFn: () => addRules({ type: "keep", object, privilege, name }),
    onSuccess: (words) => {
      if (words === null) return;
      savings.announce({ state: "saved", words: `Added the rule: ${words.join("; ")}` });
      onClose();
    },
  });
  return (
    <Dialog
      title="Keep it this way"
      description={`Adds a rule to the access file: only those who can use ${privilege} on ${object.name} now, by any means, ever may. Reviews and findings then name anyone else.`}
      onClose={onClose}
      onSubmit={() => writing.mutate()}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary">
            Add the rule
          </Button>
        </>
      }
    >
      <Field label="Name of the rule" hint="Left empty, it is named after the object.">
        <Input autoFocus value={name} onChange={({ target }) => setName(target.value)} />
      </Field>
      {writing.error && <ErrorNotice error={writing.error} />}
    </Dialog>
  );
}

export function KeepButton(props: KeepProps): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={ShieldCheck} onClick={() => setOpen(true)}>
        Keep it this way…
      </Button>
      {open && <KeepDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
