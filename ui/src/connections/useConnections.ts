/** What the welcome screen can do to a connection, and what came of it. */
import { useRef, useState } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AppError, OpenSession, PasswordInput, SavedConnection, TestResult } from "../api/generated";
import { queryClient } from "../api/queries";

/** `id` is the connection that it is about, if it is about one. */
export type Notice = { id: string | null } & (
  { type: "testing" } | { type: "tested"; result: TestResult } | { type: "failed"; error: AppError }
);

export interface Question {
  saved: SavedConnection | null;
  reason: AppError;
  answer: (password: string, remember: boolean) => Promise<void>;
}

interface Controls {
  notice: Notice | null;
  question: Question | null;
  /** Also abandons a test that is under way. */
  dismiss: () => void;
  connect: (saved: SavedConnection | null) => void;
  test: (saved: SavedConnection) => void;
  /** Resolves to `undefined` if the change failed, which `notice` then explains. */
  change: <Result>(work: Promise<Result>) => Promise<Result | undefined>;
}

function toInput(password: string | null): PasswordInput {
  return password === null ? { type: "unchanged" } : { type: "typed", password };
}

export function reloadConnections(): Promise<void> {
  return queryClient.invalidateQueries({ queryKey: ["list_connections"] });
}

export function useConnections(open: (request: OpenSession) => Promise<void>): Controls {
  const [notice, setNotice] = useState<Notice | null>(null);
  const [question, setQuestion] = useState<Question | null>(null);
  // Counts attempts, so that a slow one cannot speak after the user has moved on.
  const latest = useRef(0);

  const dismiss = (): void => {
    latest.current++;
    setNotice(null);
    setQuestion(null);
  };

  /** Runs `work`, and again with a password from the user if the server wants one. */
  const attempt = (saved: SavedConnection | null, work: (password: string | null) => Promise<Notice | null>): void => {
    dismiss();
    const turn = latest.current;
    const finish = (outcome: Notice | null): void => {
      if (turn !== latest.current) return;
      setQuestion(null);
      setNotice(outcome);
    };
    const answer = async (password: string, remember: boolean): Promise<void> => {
      if (saved && remember) {
        // Only a password that works may replace the one that is kept.
        const request = { id: saved.id, form: saved.form, password: toInput(password) };
        await call("test_connection", request);
        if (turn !== latest.current) return;
        await call("save_connection", { ...request, opening: false });
        await reloadConnections();
      }
      finish(await work(password));
    };
    work(null).then(finish, (thrown: unknown) => {
      const error = toAppError(thrown);
      if (turn !== latest.current) return;
      const askable = error.code === "wrongPassword" && saved?.form.passwordMode !== "command";
      if (error.code === "passwordNeeded" || askable) {
        setNotice(null);
        setQuestion({ saved, reason: error, answer });
      } else {
        finish(error.code === "cancelled" ? null : { id: saved?.id ?? null, type: "failed", error });
      }
    });
  };

  return {
    notice,
    question,
    dismiss,
    connect: (saved) =>
      attempt(saved, (password) => open({ connectionId: saved?.id ?? null, password }).then(() => null)),
    test: (saved) => {
      const { id, form } = saved;
      const work = async (password: string | null): Promise<Notice> => {
        return { id, type: "tested", result: await call("test_connection", { id, form, password: toInput(password) }) };
      };
      attempt(saved, work);
      setNotice({ id, type: "testing" });
    },
    change: async (work) => {
      dismiss();
      try {
        return await work;
      } catch (thrown) {
        setNotice({ id: null, type: "failed", error: toAppError(thrown) });
        return undefined;
      } finally {
        await reloadConnections();
      }
    },
  };
}
