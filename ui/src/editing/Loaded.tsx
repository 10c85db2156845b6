import { useState, type ReactNode } from "react";

import type { CommandName, RequestOf, ResponseOf } from "../api/backend";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { ErrorNotice } from "../components/States";
import { useCloseEditor } from "./editor";

interface LoadedProps<Name extends CommandName> {
  command: Name;
  request: RequestOf<Name>;
  children: (answer: ResponseOf<Name>) => ReactNode;
}

/** Gives a form what it starts from. That stays as it was, so a refresh cannot make an untouched field look changed. */
export function Loaded<Name extends CommandName>({ command, request, children }: LoadedProps<Name>): ReactNode {
  const close = useCloseEditor();
  const [first, setFirst] = useState<ResponseOf<Name>>();
  const { data, error, isFetching } = useCommand(command, request, { enabled: first === undefined });
  if (first !== undefined) return children(first);
  if (data !== undefined && !error && !isFetching) setFirst(data);
  return (
    error && (
      <Dialog title="This cannot be edited" onClose={close} footer={<Button onClick={close}>Close</Button>}>
        <ErrorNotice error={error} />
      </Dialog>
    )
  );
}
