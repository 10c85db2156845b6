import type { ReactNode } from "react";

const TOKENS = /('(?:[^']|'')*'|"(?:[^"]|"")*"|\b[A-Z][A-Z_]+\b)/;

/** Colours SQL that Rust or the server wrote, in which only keywords are in capitals outside quotes. */
export function Sql({ text }: { text: string }): ReactNode {
  return (
    <pre className="sql">
      {text.split(TOKENS).map((token, index) =>
        index % 2 === 0 || token.startsWith('"') ? (
          token
        ) : (
          <span key={index} className={token.startsWith("'") ? "sql-string" : "sql-keyword"}>
            {token}
          </span>
        ),
      )}
    </pre>
  );
}
