import "./connections.css";

import { KeyRound, Plus, SearchX, UserSearch } from "lucide-react";
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { OpenSession, SavedConnection } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button, IconButton } from "../components/Button";
import { SearchField } from "../components/Fields";
import { Banner, EmptyState, ErrorNotice, LoadingState, Message } from "../components/States";
import { LostStore } from "../program/LostStore";
import { AcrossDialog } from "./AcrossDialog";
import { ConnectionEditor } from "./ConnectionEditor";
import { ConnectionRows, focusRow, type RowAction } from "./ConnectionRows";
import { addressOf, looksLikeConnectionString } from "./draft";
import { ImportButton } from "./ImportButton";
import { PasswordPrompt } from "./PasswordPrompt";
import { reloadConnections, useConnections } from "./useConnections";
import { Brand, ConfirmDelete, FirstConnection, NoticeBanner, Shortcuts } from "./WelcomeParts";

interface WelcomeProps {
  /** Shows its own progress. It rejects with an `AppError`, whose code is `cancelled` if the user gave up. */
  open: (request: OpenSession) => Promise<void>;
  /** The program was started with a SOURCE that has not been tried yet. */
  openSource: boolean;
  /** While that is being opened, drawing this screen would only hold it up. */
  hidden: boolean;
  /** Goes below the connections. */
  children: ReactNode;
}

/** More connections than this get a filter. */
const FEW = 5;

function matches({ form }: SavedConnection, filter: string): boolean {
  const flags = `${form.production ? "production" : ""} ${form.readOnly ? "read-only" : ""}`;
  const text = `${form.name} ${addressOf(form.server)} ${flags}`.toLowerCase();
  return filter
    .toLowerCase()
    .split(" ")
    .every((word) => text.includes(word));
}

function leaveFilter(event: Pick<KeyboardEvent, "key" | "preventDefault">): void {
  if (event.key !== "ArrowDown" && event.key !== "Enter") return;
  event.preventDefault();
  focusRow();
}

function dialogIsOpen(): boolean {
  return document.querySelector(".dialog") !== null;
}

export function Welcome({ open, openSource, hidden, children }: WelcomeProps): ReactNode {
  const { data: list, error, refetch } = useCommand("list_connections", null);
  const { notice, question, dismiss, connect, test, change } = useConnections(open);
  const [editing, setEditing] = useState<{ saved?: SavedConnection; pasted?: string } | null>(null);
  const [deleting, setDeleting] = useState<SavedConnection | null>(null);
  const [searching, setSearching] = useState(false);
  const [filter, setFilter] = useState("");
  const [current, setCurrent] = useState<{ id?: string }>({});

  const started = useRef(false);
  const start = useEffectEvent(() => {
    if (openSource && !started.current) connect(null);
    started.current = true;
  });
  useEffect(() => {
    start();
  }, []);

  const loaded = list !== undefined;
  useEffect(() => {
    // After React has drawn the list that was just reloaded.
    const timer = setTimeout(() => dialogIsOpen() || focusRow(current.id));
    return () => clearTimeout(timer);
  }, [current, loaded]);

  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (!(event.ctrlKey || event.metaKey) || dialogIsOpen()) return;
      if (event.key === "n") setEditing({});
      else if (event.key === "f") document.querySelector<HTMLElement>(".welcome .search input")?.focus();
      else return;
      event.preventDefault();
    };
    const onPaste = (event: ClipboardEvent): void => {
      const pasted = event.clipboardData?.getData("text") ?? "";
      if (event.defaultPrevented || dialogIsOpen() || !looksLikeConnectionString(pasted)) return;
      event.preventDefault();
      setEditing({ pasted });
    };
    window.addEventListener("keydown", onKeyDown);
    window.addEventListener("paste", onPaste);
    return () => {
      window.removeEventListener("keydown", onKeyDown);
      window.removeEventListener("paste", onPaste);
    };
  }, []);

  if (hidden) return null;

  const onAction = (action: RowAction, saved: SavedConnection): void => {
    if (action === "open") connect(saved);
    else if (action === "test") test(saved);
    else if (action === "edit") setEditing({ saved });
    else if (action === "delete") setDeleting(saved);
    else void change(call("duplicate_connection", { id: saved.id })).then((copy) => setCurrent({ id: copy?.id }));
  };
  const banner = notice && <NoticeBanner notice={notice} onDismiss={dismiss} />;
  const all = list?.connections ?? [];
  const shown = all.filter((saved) => matches(saved, filter));

  return (
    <main className="welcome">
      <div className="welcome-column pane">
        <Brand />
        <LostStore />
        {notice?.id === null && banner}
        {error && (
          <ErrorNotice
            error={error}
            action={
              <Button small onClick={() => void refetch()}>
                Try again
              </Button>
            }
          />
        )}
        {!list && !error && <LoadingState />}
        {list?.connections.length === 0 && <FirstConnection onAdd={(pasted) => setEditing({ pasted })} />}
        {all.length > 0 && (
          <>
            <div className="row">
              <h2>Connections</h2>
              <span className="spacer" />
              {(all.length > FEW || filter !== "") && (
                <div role="presentation" onKeyDown={leaveFilter}>
                  <SearchField label="Filter connections" value={filter} onChange={setFilter} />
                </div>
              )}
              {all.length > 1 && (
                <IconButton
                  label="Find a role on all connections"
                  icon={UserSearch}
                  onClick={() => setSearching(true)}
                />
              )}
              <ImportButton />
              <Button variant="primary" icon={Plus} onClick={() => setEditing({})}>
                New connection
              </Button>
            </div>
            {shown.length === 0 ? (
              <EmptyState
                icon={SearchX}
                title="No connection matches"
                actions={<Button onClick={() => setFilter("")}>Show all</Button>}
              />
            ) : (
              <ConnectionRows
                connections={shown}
                onAction={onAction}
                noticeFor={({ id }) => notice?.id === id && banner}
              />
            )}
          </>
        )}
        {list?.keychainProblem && (
          <Banner
            icon={KeyRound}
            action={
              <Button small variant="ghost" onClick={() => void refetch()}>
                Look again
              </Button>
            }
          >
            <Message text={list.keychainProblem.message} />, so Grantree asks for passwords each time.
          </Banner>
        )}
        {all.length > 0 && <Shortcuts />}
        {(list ?? error) && children}
      </div>

      {list && editing && (
        <ConnectionEditor
          list={list}
          {...editing}
          onClose={() => setEditing(null)}
          onSaved={(saved, opening) => {
            setEditing(null);
            setFilter("");
            dismiss();
            void reloadConnections().then(() => setCurrent({ id: saved.id }));
            if (opening) connect(saved);
          }}
        />
      )}
      {searching && <AcrossDialog onClose={() => setSearching(false)} />}
      {deleting && (
        <ConfirmDelete
          saved={deleting}
          onClose={() => setDeleting(null)}
          onDelete={() => {
            const index = shown.indexOf(deleting);
            const neighbour = shown[index + 1] ?? shown[index - 1];
            setDeleting(null);
            void change(call("delete_connection", { id: deleting.id })).then(() => setCurrent({ id: neighbour?.id }));
          }}
        />
      )}
      {question && (
        <PasswordPrompt
          saved={question.saved}
          reason={question.reason}
          canRemember={question.saved?.form.passwordMode === "keychain" && list?.keychainProblem === null}
          onAnswer={question.answer}
          onClose={dismiss}
        />
      )}
    </main>
  );
}
