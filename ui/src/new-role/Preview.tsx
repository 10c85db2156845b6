import { KeyRound } from "lucide-react";
import { useState, type ReactNode } from "react";

import { usePrivilegeColumns } from "../access/privilegeColumns";
import type { Edit, TransactionSql } from "../api/generated";
import { usePaged } from "../api/queries";
import { EmptyState } from "../components/States";
import { Tabs } from "../components/Tabs";
import { VirtualTable } from "../components/VirtualTable";
import { objectKey } from "../lib/objects";
import { classes, plural } from "../lib/text";
import { Transactions } from "../review/Transactions";
import { TerraformPane } from "../terraform/TerraformPane";

interface PreviewProps {
  role: string;
  edits: Edit[];
  transactions: TransactionSql[];
}

/** The SQL or Terraform so far, and what the role would hold. */
export function Preview({ role, edits, transactions }: PreviewProps): ReactNode {
  const list = usePaged("preview_privileges", { edits, role });
  const columns = usePrivilegeColumns(list);
  const written = role !== "" && transactions.length > 0;
  const [tab, setTab] = useState("sql");
  const sql = (
    <div className="scroll">
      <Transactions transactions={transactions} />
    </div>
  );
  const terraform = <TerraformPane of={{ type: "edits", edits }} />;
  const waiting = (
    <p className="scroll muted">
      {role === "" ? "It appears here as you type." : "It appears once the form is right."}
    </p>
  );
  return (
    <div className="pane new-role-preview">
      <section className={classes("pane new-role-sql", tab === "terraform" && "tall")}>
        <Tabs
          label="The role as text"
          tabs={[
            { id: "sql", title: "SQL", content: written ? sql : waiting },
            { id: "terraform", title: "Terraform", content: written ? terraform : waiting },
          ]}
          value={tab}
          onChange={setTab}
        />
      </section>
      <div className="toolbar">
        <h3 className="section-title">What it will hold, apart from PUBLIC’s</h3>
        <span className="spacer" />
        {list.total > 0 && <span className="section-title">{plural(list.total, "object")}</span>}
      </div>
      <VirtualTable
        label="What it will hold"
        list={list}
        columns={columns}
        rowKey={(row) => objectKey(row.object)}
        empty={
          <EmptyState icon={KeyRound} title="Nothing yet">
            Add a role to inherit, or a privilege of its own.
          </EmptyState>
        }
      />
    </div>
  );
}
