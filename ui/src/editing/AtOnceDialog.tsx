import { useMutation } from "@tanstack/react-query";
import { useRef, useState, type ReactNode } from "react";

import { toAppError } from "../api/errors";
import type { Applied } from "../api/generated";
import { refreshAnswers } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { Banner, ErrorNotice, Message } from "../components/States";
import { useSession } from "../session/session";
import { useCloseEditor } from "./editor";

interface AtOnceProps {
  title: string;
  description?: string;
  submit: string;
  danger?: boolean;
  held?: boolean;
  /** Given, the dialog stays to say so. */
  done?: string;
  apply: (confirmation: string | null) => Promise<Applied>;
  children?: ReactNode;
}

/** A form for one small change that is made when it is confirmed, without the pending bar. */
export function AtOnceDialog({
  title,
  description,
  submit,
  danger,
  held,
  done,
  apply,
  children,
}: AtOnceProps): ReactNode {
  const { production, name } = useSession().info;
  const close = useCloseEditor();
  const sending = useRef(false);
  const [typed, setTyped] = useState("");
  const { mutate, data, error, isPending } = useMutation({
    mutationFn: () => apply(production ? typed : null),
    onSettled: () => void refreshAnswers(),
    onSuccess: (applied) => {
      if (applied.error === null && done === undefined) close();
    },
  });
  if (data?.error === null) {
    return (
      <Dialog
        title={done ?? title}
        onClose={close}
        footer={
          <Button autoFocus variant="primary" onClick={close}>
            Done
          </Button>
        }
      >
        {data.notices.map((notice) => (
          <Banner key={notice}>
            <Message text={notice} />.
          </Banner>
        ))}
      </Dialog>
    );
  }
  const off = held === true || isPending || (production && typed !== name);
  const failure = error ? toAppError(error) : data?.error;
  return (
    <Dialog
      growing
      title={title}
      description={description}
      onClose={close}
      onSubmit={() => {
        if (off || sending.current) return;
        // `isPending` comes only with the next render, which a double click can outrun.
        sending.current = true;
        mutate(undefined, { onSettled: () => (sending.current = false) });
      }}
      footer={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant={danger ? "danger" : "primary"} disabled={off}>
            {submit}
          </Button>
        </>
      }
    >
      {children}
      {production && (
        <Field label={`Type ${name} to confirm`}>
          <Input value={typed} onChange={({ target }) => setTyped(target.value)} />
        </Field>
      )}
      {failure && <ErrorNotice error={failure} />}
    </Dialog>
  );
}
