import type { ReactNode } from "react";

import type { TransactionSql } from "../api/generated";
import { Sql } from "../components/Sql";

export function Transactions({ transactions }: { transactions: TransactionSql[] }): ReactNode {
  return (
    <div className="stack" role="group" aria-label="SQL">
      {transactions.map(({ database, statements }, index) => (
        <div key={index}>
          <p className="mono faint">
            -- {transactions.length > 1 ? `transaction ${index + 1} of ${transactions.length}, ` : ""}in {database}
          </p>
          {statements.map((statement, position) => (
            <Sql key={position} text={statement.endsWith(";") ? statement : `${statement};`} />
          ))}
        </div>
      ))}
    </div>
  );
}
