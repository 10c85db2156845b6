import "./cloud.css";

import { useMutation } from "@tanstack/react-query";
import { Globe } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { FoundRegions, ParsedConnection } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";
import { Banner, ErrorNotice, Message, Spinner } from "../components/States";

interface FinderProps {
  /** An app password that was pasted. Nothing is sent until the user asks. */
  pasted: string;
  onChoose: (filled: ParsedConnection) => void;
  onClose: () => void;
}

function Regions({ found, onChoose }: { found: FoundRegions } & Pick<FinderProps, "onChoose">): ReactNode {
  const { user, passwordToken, regions } = found;
  return (
    <div className="field" role="group" aria-label="Regions">
      <span className="field-label">Regions for {user}</span>
      <ul className="cloud-regions">
        {regions.map(({ id, server, whyNot }, index) => (
          <li key={id}>
            <button
              type="button"
              autoFocus={index === 0}
              disabled={server === null}
              onClick={() =>
                server && onChoose({ server, passwordToken, suggestedName: id, serviceFile: null, ignored: [] })
              }
            >
              <Globe aria-hidden />
              <strong>{id}</strong>
              <span className="muted truncate" title={whyNot ?? undefined}>
                {server?.host ?? <Message text={whyNot ?? ""} />}
              </span>
            </button>
          </li>
        ))}
      </ul>
      {regions.every((region) => region.server === null) && (
        <Banner>No region is ready. Enable one in Materialize’s console, then look again.</Banner>
      )}
    </div>
  );
}

export function RegionFinder({ pasted, onChoose, onClose }: FinderProps): ReactNode {
  const [password, setPassword] = useState(pasted);
  const find = useMutation({ mutationFn: () => call("find_regions", { password: { type: "typed", password } }) });
  return (
    <Dialog
      title="Materialize Cloud"
      description="Grantree asks Materialize Cloud for your regions, and fills in the connection."
      growing
      onSubmit={() => find.isPending || find.mutate()}
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant={find.data ? "plain" : "primary"}>
            {find.isPending && <Spinner />}
            {find.data ? "Look again" : "Find regions"}
          </Button>
        </>
      }
    >
      <div className="stack">
        <Field
          label="App password"
          hint="From App Passwords in Materialize’s console. Grantree only reads with it there."
        >
          <Input
            type="password"
            placeholder="mzp_…"
            autoFocus
            value={password}
            onChange={(event) => {
              setPassword(event.target.value);
              find.reset();
            }}
          />
        </Field>
        {find.error && <ErrorNotice error={toAppError(find.error)} />}
        {find.data && <Regions found={find.data} onChoose={onChoose} />}
      </div>
    </Dialog>
  );
}
