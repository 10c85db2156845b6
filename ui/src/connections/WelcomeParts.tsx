/** The parts of the welcome screen that only draw. */
import { X } from "lucide-react";
import { useState, type ReactNode } from "react";

import logo from "../../../icons/icon.svg?no-inline";
import type { SavedConnection } from "../api/generated";
import { Button, IconButton } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Banner, ErrorNotice, Spinner } from "../components/States";
import { ImportButton } from "./ImportButton";
import { PasteField } from "./PasteField";
import { TestOutcome } from "./TestOutcome";
import type { Notice } from "./useConnections";

export function Brand(): ReactNode {
  return (
    <header className="brand">
      <img src={logo} alt="" />
      <div>
        <h1>Grantree</h1>
        <p className="muted">See who can do what in PostgreSQL and Materialize, and why.</p>
      </div>
    </header>
  );
}

export function FirstConnection({ onAdd }: { onAdd: (pasted?: string) => void }): ReactNode {
  const [text, setText] = useState("");
  const fill = (pasted: string): void => {
    setText("");
    onAdd(pasted);
  };
  return (
    <section className="first-connection">
      <h2>Connect to your first server</h2>
      <p className="muted">Grantree installs nothing there, and shows you the SQL before it changes anything.</p>
      <PasteField autoFocus value={text} onChange={setText} onFill={fill} />
      <div className="row">
        <Button variant="primary" onClick={() => (text.trim() === "" ? onAdd() : fill(text))}>
          New connection
        </Button>
        <ImportButton />
        <span className="muted">PostgreSQL 14 to 18, anywhere</span>
      </div>
    </section>
  );
}

export function NoticeBanner({ notice, onDismiss }: { notice: Notice; onDismiss: () => void }): ReactNode {
  const dismiss = <IconButton small label="Dismiss" icon={X} onClick={onDismiss} />;
  switch (notice.type) {
    case "testing":
      return (
        <Banner action={dismiss}>
          <span className="row">
            Testing… <Spinner />
          </span>
        </Banner>
      );
    case "tested":
      return <TestOutcome result={notice.result} action={dismiss} />;
    case "failed":
      return <ErrorNotice error={notice.error} action={dismiss} />;
  }
}

const SHORTCUTS = [
  ["Enter", "connect"],
  ["+N", "new"],
  ["+V", "new from a URL"],
  ["+E", "edit"],
  ["+D", "duplicate"],
  ["+T", "test"],
] as const;

export function Shortcuts(): ReactNode {
  const modifier = navigator.userAgent.includes("Mac") ? "⌘" : "Ctrl+";
  return (
    <p className="welcome-keys">
      {SHORTCUTS.map(([keys, effect]) => (
        <span key={keys}>
          <kbd>{keys.replace("+", modifier)}</kbd> {effect}
        </span>
      ))}
    </p>
  );
}

interface DeleteProps {
  saved: SavedConnection;
  onDelete: () => void;
  onClose: () => void;
}

export function ConfirmDelete({ saved, onDelete, onClose }: DeleteProps): ReactNode {
  return (
    <Dialog
      title={`Delete ${saved.form.name}?`}
      size="small"
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="danger" onClick={onDelete}>
            Delete
          </Button>
        </>
      }
    >
      <p>
        Its settings {saved.hasPassword && "and its password "}will be removed from this computer. The server and the
        audit trail stay as they are.
      </p>
    </Dialog>
  );
}
