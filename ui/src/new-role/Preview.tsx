import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";

import { usePrivilegeColumns } from "../access/privilegeColumns";
import type { Edit, TransactionSql } from "../api/generated";
import { usePaged } from "../api/queries";
import { EmptyState } from "../components/States";
import { VirtualTable } from "../components/VirtualTable";
import { objectKey } from "../lib/objects";
import { plural } from "../lib/text";
import { Transactions } from "../review/Transactions";

interface PreviewProps {
  role: string;
  edits: Edit[];
  transactions: TransactionSql[];
}

/** The SQL so far, and what the role would hold. */
export function Preview({ role, edits, transactions }: PreviewProps): ReactNode {
  const list = usePaged("preview_privileges", { edits, role });
  const columns = usePrivilegeColumns(list);
  const written = role !== "" && transactions.length > 0;
  return (
    <div className="pane new-role-preview">
      <section className="pane new-role-sql">
        <div className="toolbar">
          <h3 className="section-title">SQL</h3>
        </div>
        <div className="scroll">
          {written ? (
            <Transactions transactions={transactions} />
          ) : (
            <p className="muted">
              {role === "" ? "It appears here as you type." : "It appears once the form is right."}
            </p>
          )}
        </div>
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
