import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useEffect, useRef, useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError, type CommandError } from "../api/errors";
import type { Drafted } from "../api/generated";
import { refreshAnswers, useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Checkbox, Field, Input } from "../components/Fields";
import { Banner, ErrorNotice, Spinner } from "../components/States";
import { EditDialog } from "../editing/EditDialog";
import { useCloseEditor, type TaskProps } from "../editing/editor";
import { plural } from "../lib/text";
import { Gaps } from "./EvidenceBar";

export function LogsDialog({ paths }: TaskProps<"logs">): ReactNode {
  const close = useCloseEditor();
  const [prefix, setPrefix] = useState("");
  const { data, error, isPending, mutate } = useMutation({
    mutationFn: (typed: string) => call("add_logs", { paths, prefix: typed }),
    onSuccess: () => void refreshAnswers(),
  });
  const percent = useCommand("logs_read", null, { enabled: isPending, every: 250 }).data;
  const started = useRef(false);
  useEffect(() => {
    if (!started.current) mutate("");
    started.current = true;
  }, [mutate]);
  const leave = (): void => {
    if (isPending) void call("cancel_logs", null);
    close();
  };
  return (
    <Dialog
      title={`${plural(paths.length, "log")} ${data ? "read" : "to read"}`}
      description="No value from a statement is kept."
      onClose={leave}
      onSubmit={() => (error ? mutate(prefix) : data && close())}
      footer={
        <>
          <Button onClick={leave}>{data ? "Close" : "Cancel"}</Button>
          {error && (
            <Button type="submit" variant="primary">
              Read again
            </Button>
          )}
        </>
      }
    >
      {isPending && (
        <p className="row" role="status">
          <Spinner /> Reading… {percent ?? 0}%
        </p>
      )}
      {error && (
        <>
          <ErrorNotice error={toAppError(error)} />
          <Field label="Line prefix" hint="The log_line_prefix that the logs were written with, if it is unusual.">
            <Input placeholder="%m [%p] %q%u@%d " value={prefix} onChange={({ target }) => setPrefix(target.value)} />
          </Field>
        </>
      )}
      {data && (
        <>
          <p>The evidence is now {data.period}.</p>
          <Gaps gaps={data.gaps} />
          {data.refusals > 0 && <p>Activity lists {plural(data.refusals, "refusal")}, each with its cause.</p>}
          {!data.isKept && <Banner>It lasts until you disconnect. For a saved connection it would add up.</Banner>}
        </>
      )}
    </Dialog>
  );
}

export function ForgetEvidenceDialog(): ReactNode {
  const close = useCloseEditor();
  const { error, mutate } = useMutation({
    mutationFn: () => call("forget_evidence", null).then(refreshAnswers),
    onSuccess: close,
  });
  return (
    <Dialog
      size="small"
      title="Forget the evidence?"
      onClose={close}
      footer={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button variant="danger" onClick={() => mutate()}>
            Forget it
          </Button>
        </>
      }
    >
      <p>This deletes what this computer has gathered of the server’s use. The server’s own statistics stay.</p>
      {error && <ErrorNotice error={toAppError(error)} />}
    </Dialog>
  );
}

function Notes({ drafted }: { drafted: Drafted | undefined }): ReactNode {
  return (
    drafted?.notes.length !== 0 &&
    drafted && (
      <Banner>
        <Gaps gaps={drafted.notes} />
      </Banner>
    )
  );
}

export function TrimDialog({ role }: TaskProps<"trim">): ReactNode {
  const [replaces, setReplaces] = useState(false);
  const [name, setName] = useState(`${role}_minimal`);
  const request = { role, into: replaces ? name.trim() : null };
  const { data, error, isPlaceholderData } = useQuery<Drafted, CommandError>({
    queryKey: ["draft_trim", request],
    queryFn: () => call("draft_trim", request),
    placeholderData: keepPreviousData,
  });
  return (
    <EditDialog
      title={`Trim ${role} to what is used`}
      description="It loses what neither it nor a member was seen to need. A job that runs rarely may not have been seen."
      form={request}
      edits={error ? [] : (data?.edits ?? [])}
      held={isPlaceholderData}
      waiting={data && !error ? "There is nothing to take away." : undefined}
    >
      <Checkbox
        label="Put a smaller role in the place of its grants and memberships"
        checked={replaces}
        onChange={({ target }) => setReplaces(target.checked)}
      />
      {replaces && (
        <Field label="Name of the new role">
          <Input value={name} onChange={({ target }) => setName(target.value)} />
        </Field>
      )}
      {error ? <ErrorNotice error={error} /> : <Notes drafted={data} />}
    </EditDialog>
  );
}

export function RemovalsDialog({ scope }: TaskProps<"removals">): ReactNode {
  const { data, error } = useCommand("draft_removals", scope);
  return (
    <EditDialog title="Take away what was decided" form={scope} edits={data?.edits ?? []}>
      {error ? <ErrorNotice error={error} /> : <Notes drafted={data} />}
    </EditDialog>
  );
}
