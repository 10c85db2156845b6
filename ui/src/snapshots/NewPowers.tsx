import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { Changes } from "../api/generated";
import { Banner } from "../components/States";
import { Particulars } from "../review/Particulars";

/** What roles can newly reach, or no longer can, that no privilege shows. */
export function NewPowers({ powers, losses }: Pick<Changes, "powers" | "losses">): ReactNode {
  if (powers.length + losses.length === 0) return null;
  return (
    <section className="new-powers" aria-label="New powers">
      {powers.map(({ kind, message, roles, path }, index) => (
        <Banner key={index} flush icon={TriangleAlert} tone={kind === "escalation" ? "danger" : "warning"}>
          <p>
            <SentenceText sentence={message} />
          </p>
          <Particulars roles={roles} path={path} />
        </Banner>
      ))}
      {losses.map((loss, index) => (
        <Banner key={`lost ${index}`} flush icon={TriangleAlert} tone="warning">
          <SentenceText sentence={loss} />
        </Banner>
      ))}
    </section>
  );
}
