import "./new-role.css";

import { createContext, useState, type ReactNode } from "react";
import { FormProvider, useForm } from "react-hook-form";

import { useProvided } from "../lib/context";
import { LinksEnabled } from "../navigation/links";
import { BLANK, type Draft } from "./draft";
import { RoleForm } from "./RoleForm";

/** Opens the form, with a role to inherit filled in if one is given. */
type OpenForm = (inherit?: string) => void;
const NewRoleContext = createContext<OpenForm | null>(null);

export function useNewRole(): OpenForm {
  return useProvided(NewRoleContext);
}

/** Holds the draft, which outlives its dialog: only Discard or staging the role clears it. */
export function NewRoleProvider({ children }: { children: ReactNode }): ReactNode {
  const form = useForm<Draft>({ defaultValues: BLANK });
  const [shown, setShown] = useState(false);
  const [password, setPassword] = useState("");
  const open: OpenForm = (inherit) => {
    if (inherit !== undefined) form.setValue("inherits", [...new Set([...form.getValues("inherits"), inherit])]);
    setShown(true);
  };
  const clear = (): void => {
    form.reset(BLANK);
    setPassword("");
    setShown(false);
  };
  return (
    <NewRoleContext value={open}>
      {children}
      {shown && (
        <LinksEnabled value={false}>
          <FormProvider {...form}>
            <RoleForm password={password} setPassword={setPassword} onClose={() => setShown(false)} onClear={clear} />
          </FormProvider>
        </LinksEnabled>
      )}
    </NewRoleContext>
  );
}
