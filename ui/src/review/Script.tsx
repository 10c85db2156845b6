import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useState, type ReactNode } from "react";

import { call, pickSavePath } from "../api/backend";
import { toAppError } from "../api/errors";
import type { Review } from "../api/generated";
import { Button, CopyButton } from "../components/Button";
import { Banner, ErrorNotice } from "../components/States";
import { Tabs } from "../components/Tabs";
import { TerraformPane } from "../terraform/TerraformPane";
import { Transactions } from "./Transactions";

async function saveScript(): Promise<string | null> {
  const path = await pickSavePath("Save the SQL", "change.sql", { SQL: "sql" });
  if (path !== null) await call("save_script", { path });
  return path;
}

/** The plan as text, to read, copy or save. */
export function Script({ review: { transactions, script, problems, digest } }: { review: Review }): ReactNode {
  const [tab, setTab] = useState("sql");
  const save = useMutation({ mutationFn: saveScript });
  const count = transactions.reduce((sum, { statements }) => sum + statements.length, 0);
  const content = (
    <div className="scroll stack">
      {save.error && <ErrorNotice error={toAppError(save.error)} />}
      {save.data && <Banner tone="good">Saved as {save.data}</Banner>}
      {count > 0 ? (
        <Transactions transactions={transactions} />
      ) : (
        <p className="muted">
          {problems.length > 0 ? "The SQL appears once the problems are put right." : "There is nothing to send."}
        </p>
      )}
    </div>
  );
  return (
    <section className="pane review-script">
      <Tabs
        label="The plan as text"
        tabs={[
          { id: "sql", title: "SQL", count, content },
          { id: "terraform", title: "Terraform", content: <TerraformPane of={{ type: "review" }} digest={digest} /> },
        ]}
        value={tab}
        onChange={setTab}
        actions={
          tab === "sql" &&
          count > 0 && (
            <>
              <CopyButton text={script}>Copy</CopyButton>
              <Button small variant="ghost" icon={Download} onClick={() => save.mutate()}>
                Save…
              </Button>
            </>
          )
        }
      />
    </section>
  );
}
