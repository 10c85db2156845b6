import { useMemo, useState, type ReactNode } from "react";

import { Button } from "../components/Button";
import { formatCount, plural } from "../lib/text";

/** How many lines are drawn at a time. A server's export can have a hundred thousand. */
const STEP = 600;
const TOKENS = /(^#.*$|"(?:[^"\\\n]|\\.)*"|^[a-z]+(?= ))/m;

function classOf(token: string): string {
  if (token.startsWith("#")) return "hcl-comment";
  return token.startsWith('"') ? "sql-string" : "sql-keyword";
}

/** Colours HCL that Rust wrote, in which comments and the words that open blocks start their lines. */
export function Hcl({ text }: { text: string }): ReactNode {
  const [most, setMost] = useState(STEP);
  const lines = useMemo(() => text.trimEnd().split("\n"), [text]);
  const tokens = lines.slice(0, most).join("\n").split(TOKENS);
  return (
    <>
      <pre className="hcl" role="group" aria-label="Terraform">
        {tokens.map((token, index) =>
          index % 2 === 0 ? (
            token
          ) : (
            <span key={index} className={classOf(token)}>
              {token}
            </span>
          ),
        )}
      </pre>
      {lines.length > most && (
        <Button small onClick={() => setMost(most * 2)}>
          Show more: these are {formatCount(most)} of {plural(lines.length, "line")}
        </Button>
      )}
    </>
  );
}
