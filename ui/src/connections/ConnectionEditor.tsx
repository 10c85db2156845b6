import { useMutation } from "@tanstack/react-query";
import { Cloud } from "lucide-react";
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from "react";
import { FormProvider, useForm } from "react-hook-form";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { ConnectionList, ParsedConnection, SavedConnection } from "../api/generated";
import { CloudSection } from "../cloud/CloudSection";
import { RegionFinder } from "../cloud/RegionFinder";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Banner, ErrorNotice, Spinner } from "../components/States";
import { blankForm, looksLikeAppPassword, takesPassword, toRequest, withoutSsh, type Draft } from "./draft";
import { AdvancedSection, SshSection, TlsSection } from "./MoreSections";
import { PasswordSection } from "./PasswordSection";
import { PasteField } from "./PasteField";
import { NameSection, ServerSection } from "./ServerSection";
import { TestOutcome } from "./TestOutcome";

interface EditorProps {
  list: ConnectionList;
  /** `undefined` adds a connection. */
  saved?: SavedConnection;
  /** A connection string to start from. */
  pasted?: string;
  onSaved: (saved: SavedConnection, opening: boolean) => void;
  onClose: () => void;
}

function describeFill({ serviceFile, passwordToken, ignored }: ParsedConnection): string {
  const source = serviceFile === null ? "the string" : `\`${serviceFile}\``;
  const unused = ignored.length === 0 ? "" : ` Ignored, as of no use here: \`${ignored.join("`, `")}\`.`;
  return `Filled in from ${source}${passwordToken === null ? "" : ", password included"}.${unused}`;
}

export function ConnectionEditor({ list, saved, pasted, onSaved, onClose }: EditorProps): ReactNode {
  const id = saved?.id ?? null;
  const hasKeychain = list.keychainProblem === null;
  const first = saved?.form ?? blankForm(hasKeychain);
  const form = useForm<Draft>({
    defaultValues: { ...first, ...withoutSsh(first.server), password: "", passwordToken: null },
  });
  const { getValues, setValue, setFocus, subscribe } = form;
  const { isDirty } = form.formState;
  const [text, setText] = useState("");
  const [leaving, setLeaving] = useState(false);
  const suggestedName = useRef("");
  // What the search for Materialize Cloud's regions starts with, while it is open.
  const [appPassword, setAppPassword] = useState(pasted !== undefined && looksLikeAppPassword(pasted) ? pasted : null);

  const fillWith = ({ server, passwordToken, suggestedName: name }: ParsedConnection): void => {
    const options = { shouldDirty: true, shouldValidate: true };
    setText("");
    const { ssh, sshKey, server: fields } = withoutSsh(server);
    setValue("server", fields, options);
    if (ssh !== "") {
      setValue("ssh", ssh, options);
      setValue("sshKey", sshKey, options);
    }
    setValue("passwordToken", passwordToken, options);
    if (passwordToken !== null) {
      setValue("password", "");
      if (!takesPassword(getValues())) setValue("passwordMode", hasKeychain ? "keychain" : "ask");
    }
    if (["", suggestedName.current].includes(getValues("name"))) setValue("name", name, options);
    suggestedName.current = name;
    setFocus("name", { shouldSelect: true });
  };
  const parse = useMutation({
    mutationFn: (text: string) => call("parse_connection", { text }),
    onError: (_, text) => setText(text),
    onSuccess: fillWith,
  });
  const fill = (text: string): void => {
    if (looksLikeAppPassword(text)) {
      setText("");
      setAppPassword(text);
    } else parse.mutate(text);
  };
  const fillFromCloud = (filled: ParsedConnection): void => {
    setAppPassword(null);
    parse.reset();
    setValue("cloud", true, { shouldDirty: true });
    fillWith(filled);
  };
  const test = useMutation({
    mutationFn: () => call("test_connection", { id, ...toRequest(getValues()) }),
    onError: (error) => {
      if (["passwordNeeded", "wrongPassword"].includes(toAppError(error).code)) setFocus("password");
    },
  });
  const save = useMutation({
    mutationFn: (opening: boolean) => call("save_connection", { id, opening, ...toRequest(getValues()) }),
    onSuccess: (result, opening) => onSaved(result, opening),
  });

  const start = useEffectEvent(() => (pasted === undefined || appPassword !== null ? undefined : parse.mutate(pasted)));
  useEffect(() => {
    start();
  }, []);
  // A test speaks for the settings that it tried, and for no others.
  const edited = useEffectEvent((name: string | undefined) => {
    if (name !== undefined && /^(server|password|ssh)/.test(name)) test.reset();
  });
  useEffect(() => {
    return subscribe({ formState: { values: true }, callback: ({ name }) => edited(name) });
  }, [subscribe]);

  const submit = (opening: boolean): void => {
    if (save.isPending) return;
    test.reset();
    void form.handleSubmit(() => save.mutate(opening))();
  };
  const runTest = (): void => {
    save.reset();
    test.mutate();
  };
  const error = save.error ?? test.error;
  const takenNames = list.connections.filter((other) => other.id !== id).map((other) => other.form.name);

  if (appPassword !== null) {
    return <RegionFinder pasted={appPassword} onChoose={fillFromCloud} onClose={() => setAppPassword(null)} />;
  }
  return (
    <Dialog
      title={saved ? "Edit connection" : "New connection"}
      onSubmit={() => submit(!saved)}
      onClose={() => (leaving ? setLeaving(false) : isDirty ? setLeaving(true) : onClose())}
      footer={
        <div className="editor-footer">
          {leaving && (
            <Banner tone="warning" action={<Discard onClick={onClose} />}>
              This connection has changes that are not saved.
            </Banner>
          )}
          {error && <ErrorNotice error={toAppError(error)} />}
          {test.data && <TestOutcome result={test.data} />}
          <div className="row">
            <Button onClick={test.isPending ? () => test.reset() : runTest}>
              {test.isPending && <Spinner />}
              {test.isPending ? "Stop waiting" : "Test"}
            </Button>
            <span className="spacer" />
            {save.isPending && <Spinner />}
            <Button onClick={onClose}>Cancel</Button>
            {!saved && <Button onClick={() => submit(false)}>Save</Button>}
            <Button type="submit" variant="primary">
              {saved ? "Save" : "Save and connect"}
            </Button>
          </div>
        </div>
      }
    >
      <FormProvider {...form}>
        <div className="stack connection-editor">
          <div className="cloud-start">
            <PasteField
              value={text}
              onChange={setText}
              onFill={fill}
              note={parse.data && describeFill(parse.data)}
              error={parse.error && text !== "" ? toAppError(parse.error) : null}
            />
            <Button icon={Cloud} onClick={() => setAppPassword("")}>
              Materialize Cloud
            </Button>
          </div>
          <NameSection takenNames={takenNames} autoFocus={saved !== undefined || getValues("cloud")} />
          <hr />
          <ServerSection fill={fill} />
          <PasswordSection stored={saved?.hasPassword ?? false} keychainProblem={list.keychainProblem} />
          <div>
            <SshSection />
            <TlsSection />
            <CloudSection />
            <AdvancedSection />
          </div>
        </div>
      </FormProvider>
    </Dialog>
  );
}

function Discard({ onClick }: { onClick: () => void }): ReactNode {
  return (
    <Button small autoFocus onClick={onClick}>
      Discard them
    </Button>
  );
}
