import { useMutation } from "@tanstack/react-query";
import { useState } from "react";

import { call } from "../api/backend";
import { toAppError } from "../api/errors";
import type { AppError, Edit, Preview, Warning } from "../api/generated";
import { useCommand } from "../api/queries";
import { usePending } from "../pending/pending";
import { withFix } from "./fixes";

interface Previewed {
  /** The form's edits, with the fixes that have been accepted. */
  edits: Edit[];
  preview: Preview | undefined;
  error: AppError | null;
  /** Accepts a fix, for as long as the form stays as it is. */
  fix: (warning: Warning) => void;
  /** Stages the edits unless they have a problem, and then says what problems there were. */
  stage: (then: (problems: Warning[]) => void) => void;
}

/** What a form's edits would do, as it is filled in. */
export function usePreview(wanted: Edit[]): Previewed {
  const { change } = usePending();
  const key = JSON.stringify(wanted);
  const [fixed, setFixed] = useState<{ key: string; edits: Edit[] }>();
  const edits = fixed?.key === key ? fixed.edits : wanted;
  const live = useCommand("preview_edits", { edits }, { enabled: edits.length > 0 });
  const staging = useMutation({
    // What is on screen may be a keystroke behind, so the preview that counts is asked for afresh.
    mutationFn: async (): Promise<Warning[]> => {
      const { problems } = await call("preview_edits", { edits });
      if (problems.length === 0) await change(() => call("stage_edits", { edits, replacing: null }));
      return problems;
    },
  });
  // Once staged, the edits would be tried on top of themselves.
  const [last, setLast] = useState<Preview>();
  const settled = staging.isPending || staging.data?.length === 0;
  const preview = settled ? last : edits.length === 0 || live.error ? undefined : live.data;
  return {
    edits,
    preview,
    error: staging.error ? toAppError(staging.error) : live.error,
    fix: (warning) => {
      if (!live.isPlaceholderData) setFixed({ key, edits: withFix(edits, warning) });
    },
    stage: (then) => {
      if (staging.isPending) return;
      setLast(preview);
      staging.mutate(undefined, { onSuccess: then });
    },
  };
}
