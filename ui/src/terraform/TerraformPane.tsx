import "./terraform.css";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import type { ReactNode } from "react";

import { call, pickSavePath } from "../api/backend";
import { toAppError, type CommandError } from "../api/errors";
import type { Terraform, TerraformOf } from "../api/generated";
import { Button, CopyButton } from "../components/Button";
import { Badge } from "../components/Chip";
import { Banner, ErrorNotice, ErrorState, LoadingState } from "../components/States";
import { plural } from "../lib/text";
import { Hcl } from "./Hcl";
import { NotExpressed } from "./NotExpressed";

async function saveTerraform(of: TerraformOf): Promise<string | null> {
  const name = { server: "access.tf", role: "role.tf", edits: "change.tf", review: "change.tf" }[of.type];
  const path = await pickSavePath("Save the Terraform", name, { Terraform: "tf" });
  if (path !== null) await call("save_terraform", { of, path });
  return path;
}

/** Terraform to read, copy or save. `digest` tells one review from the next. */
export function TerraformPane({ of, digest }: { of: TerraformOf; digest?: string }): ReactNode {
  const { data, error, refetch } = useQuery<Terraform, CommandError>({
    queryKey: ["terraform", of, digest],
    queryFn: () => call("terraform", of),
    placeholderData: keepPreviousData,
  });
  const save = useMutation({ mutationFn: () => saveTerraform(of) });
  if (error?.code === "refused") return <p className="scroll muted">It appears once no problem is left.</p>;
  if (error) return <ErrorState error={error} retry={() => void refetch()} />;
  if (!data) return <LoadingState label="Writing the Terraform…" />;

  const { provider, version, text, whole, resources, removed, omitted } = data;
  return (
    <div className="pane terraform">
      <div className="toolbar">
        <Badge title="The provider and version that the configuration pins">
          {provider} {version}
        </Badge>
        <span className="muted truncate">
          {plural(resources, "resource")}
          {removed > 0 && `, ${removed} to remove`}
        </span>
        <span className="spacer" />
        {whole && <CopyButton text={text}>Copy</CopyButton>}
        <Button small variant="ghost" icon={Download} onClick={() => save.mutate()}>
          Save…
        </Button>
      </div>
      <div className="scroll stack">
        {save.error && <ErrorNotice error={toAppError(save.error)} />}
        {save.data && <Banner tone="good">Saved as {save.data}</Banner>}
        {!whole && <Banner>This is only the start. Save it to get the whole.</Banner>}
        <NotExpressed groups={omitted} />
        <Hcl text={text} />
      </div>
    </div>
  );
}
