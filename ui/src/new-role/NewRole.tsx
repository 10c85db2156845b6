import "./new-role.css";

import { createContext, useState, type ReactNode } from "react";
import { FormProvider, useForm } from "react-hook-form";

import type { Edit, Review } from "../api/generated";
import { Toast } from "../components/Toast";
import { useProvided } from "../lib/context";
import { LinksEnabled } from "../navigation/links";
import { useNavigation } from "../navigation/navigation";
import { BLANK, type Draft } from "./draft";
import { ReviewDialog } from "./ReviewDialog";
import { RoleForm } from "./RoleForm";

/** Opens the form, with a role to inherit filled in if one is given. */
type OpenForm = (inherit?: string) => void;
const NewRoleContext = createContext<OpenForm | null>(null);

export function useNewRole(): OpenForm {
  return useProvided(NewRoleContext);
}

type Stage = { at: "closed" } | { at: "form" } | { at: "review"; edits: Edit[]; review: Review };

/** Holds the draft, which outlives its dialog: only Discard or creating the role clears it. */
export function NewRoleProvider({ children }: { children: ReactNode }): ReactNode {
  const { showRole } = useNavigation();
  const form = useForm<Draft>({ defaultValues: BLANK });
  const [stage, setStage] = useState<Stage>({ at: "closed" });
  const [created, setCreated] = useState<string | null>(null);

  const open: OpenForm = (inherit) => {
    if (inherit !== undefined) form.setValue("inherits", [...new Set([...form.getValues("inherits"), inherit])]);
    setStage({ at: "form" });
  };
  const discard = (): void => {
    form.reset(BLANK);
    setStage({ at: "closed" });
  };
  const onApplied = (): void => {
    const name = form.getValues("name");
    discard();
    setCreated(name);
    showRole(name);
  };

  return (
    <NewRoleContext value={open}>
      {children}
      <LinksEnabled value={false}>
        {stage.at === "form" && (
          <FormProvider {...form}>
            <RoleForm
              onReview={(edits, review) => setStage({ at: "review", edits, review })}
              onClose={() => setStage({ at: "closed" })}
              onDiscard={discard}
            />
          </FormProvider>
        )}
        {stage.at === "review" && (
          <ReviewDialog
            edits={stage.edits}
            review={stage.review}
            onBack={() => setStage({ at: "form" })}
            onApplied={onApplied}
          />
        )}
      </LinksEnabled>
      {created !== null && (
        <Toast key={created} onDone={() => setCreated(null)}>
          Created {created}, and checked it against the server.
        </Toast>
      )}
    </NewRoleContext>
  );
}
