import { useEffect, useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { SshQuestion } from "../api/generated";
import { Button } from "../components/Button";
import { Dialog } from "../components/Dialog";
import { Field, Input } from "../components/Fields";

function Question({ question: { id, host, text, isAboutHostKey } }: { question: SshQuestion }): ReactNode {
  const [secret, setSecret] = useState("");
  const reply = (answer: string | null): void => void call("answer_ssh", { id, answer });
  return (
    <Dialog
      title={isAboutHostKey ? `Trust the SSH host ${host}?` : `Sign in to the SSH host ${host}`}
      description={
        isAboutHostKey
          ? "This computer has not met it before. Compare the fingerprint with the one from its administrator."
          : "Your answer goes to ssh, and is not saved."
      }
      onSubmit={() => reply(isAboutHostKey ? "yes" : secret)}
      onClose={() => reply(null)}
      footer={
        <>
          <Button onClick={() => reply(null)}>Cancel</Button>
          <Button type="submit" variant="primary">
            {isAboutHostKey ? "Trust it" : "Continue"}
          </Button>
        </>
      }
    >
      <p className="mono selectable ssh-question">{text.replace(/\s*Are you sure you want to continue.*$/s, "")}</p>
      {!isAboutHostKey && (
        <Field label={text.includes("passphrase") ? "Passphrase" : "Answer"}>
          <Input type="password" value={secret} onChange={({ target }) => setSecret(target.value)} />
        </Field>
      )}
    </Dialog>
  );
}

/** What `ssh` would ask at a terminal, over whichever screen is open. */
export function SshQuestions(): ReactNode {
  const [question, setQuestion] = useState<SshQuestion | null>(null);
  const shown = question?.id ?? null;
  useEffect(() => {
    let isCurrent = true;
    void call("ssh_question", { shown }).then((next) => isCurrent && setQuestion(next));
    return () => {
      isCurrent = false;
    };
  }, [shown]);
  return question && <Question key={question.id} question={question} />;
}
