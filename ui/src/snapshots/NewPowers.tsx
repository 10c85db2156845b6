import { TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { NewPower } from "../api/generated";
import { Banner } from "../components/States";
import { Particulars } from "../review/Particulars";

/** What roles can newly reach that no privilege shows. */
export function NewPowers({ powers }: { powers: NewPower[] }): ReactNode {
  if (powers.length === 0) return null;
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
    </section>
  );
}
