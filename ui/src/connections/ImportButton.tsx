import { useMutation } from "@tanstack/react-query";
import { Import } from "lucide-react";
import type { ReactNode } from "react";

import { call, pickFile } from "../api/backend";
import { toAppError } from "../api/errors";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Banner, ErrorNotice, Message } from "../components/States";
import { plural, visible } from "../lib/text";
import { reloadConnections } from "./useConnections";

export function ImportButton(): ReactNode {
  const { data, error, mutate, reset } = useMutation({
    mutationFn: async () => {
      const path = await pickFile("A servers.json from pgAdmin", { JSON: ["json"] });
      return path === null ? null : call("import_connections", { path });
    },
  });
  // The list is reloaded last, since the first connection takes this button's place.
  const close = (): void => {
    reset();
    void reloadConnections();
  };
  return (
    <>
      <Button icon={Import} onClick={() => mutate()}>
        Import from pgAdmin…
      </Button>
      {(data ?? error) && (
        <Dialog
          title={data ? `${plural(data.added.length, "connection")} saved` : "Nothing was imported"}
          description={data?.added.length ? "Grantree asks for each password when it first needs it." : undefined}
          onClose={close}
          footer={<Button onClick={close}>Close</Button>}
        >
          {error && <ErrorNotice error={toAppError(error)} />}
          {data?.refused.map((line) => (
            <Banner key={line} tone="warning">
              <Message text={line} />.
            </Banner>
          ))}
          <ul className="bullets">
            {data?.added.map((name) => (
              <li key={name}>{visible(name)}</li>
            ))}
            {data?.known.map((name) => (
              <li key={name} className="muted">
                {visible(name)} was saved already, and is as it was.
              </li>
            ))}
            {data?.notes.map((line) => (
              <li key={line} className="muted">
                <Message text={line} />.
              </li>
            ))}
          </ul>
        </Dialog>
      )}
    </>
  );
}
