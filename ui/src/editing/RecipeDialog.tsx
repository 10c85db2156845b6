import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState, type ReactNode } from "react";

import { call } from "../api/backend";
import type { CommandError } from "../api/errors";
import type { Drafted, Recipe } from "../api/generated";
import { Checkbox } from "../components/Fields";
import { Banner, ErrorNotice, Message } from "../components/States";
import { EditDialog, type EditDialogProps } from "./EditDialog";

interface RecipeDialogProps extends Omit<EditDialogProps, "edits" | "form"> {
  /** Empty while the form is not complete. */
  recipes: Recipe[];
}

/** A form for an everyday task, whose edits Rust works out. */
export function RecipeDialog({ recipes, waiting, held, children, ...rest }: RecipeDialogProps): ReactNode {
  const { data, error, isPlaceholderData } = useQuery<Drafted[], CommandError>({
    queryKey: ["draft_edits", recipes],
    queryFn: () => Promise.all(recipes.map((recipe) => call("draft_edits", recipe))),
    placeholderData: keepPreviousData,
  });
  const drafts = error ? [] : (data ?? []);
  const notes = drafts.flatMap((draft) => draft.notes);
  const edits = drafts.flatMap((draft) => draft.edits);
  const [keeps, setKeeps] = useState(true);
  return (
    <EditDialog
      {...rest}
      form={recipes}
      edits={edits.filter((edit) => keeps || edit.type !== "regrant")}
      held={held === true || isPlaceholderData}
      waiting={drafts.length > 0 ? "That is so already: there is nothing to send." : waiting}
    >
      {children}
      {error && <ErrorNotice error={error} />}
      {notes.length > 0 && (
        <Banner>
          {notes.map((note) => (
            <p key={note}>
              <Message text={note} />.
            </p>
          ))}
        </Banner>
      )}
      {edits.some((edit) => edit.type === "regrant") && (
        <Checkbox
          label="Let others keep what it granted to them"
          checked={keeps}
          onChange={({ target }) => setKeeps(target.checked)}
        />
      )}
    </EditDialog>
  );
}
