import { Fragment, type ReactNode } from "react";

import { SentenceText } from "../access/Steps";
import type { CommandEffect, PolicyQuestion } from "../api/generated";
import { useCommand } from "../api/queries";
import { Chip } from "../components/Chip";
import { Banner, ErrorNotice, Message } from "../components/States";
import { Clause } from "./PolicyCard";

function joined(names: string[], word: string): ReactNode {
  return names.map((name, index) => (
    <Fragment key={name}>
      {index > 0 && <span className="muted"> {word} </span>}
      <strong>{name}</strong>
    </Fragment>
  ));
}

function Combination({ effect: { held, refusal, permissive, restrictive } }: { effect: CommandEffect }): ReactNode {
  return (
    <p>
      {!held && <span className="muted">It lacks the privilege. With it: </span>}
      {held && refusal && permissive.length > 0 && (
        <span className="muted">
          <SentenceText sentence={refusal} />. Otherwise:{" "}
        </span>
      )}
      {permissive.length === 0 ? (
        "No rows, since no permissive policy applies"
      ) : (
        <>
          Rows that pass {joined(permissive, "or")}
          {restrictive.length > 0 && <>, and also {joined(restrictive, "and")}</>}
        </>
      )}
    </p>
  );
}

/** The policies that apply to a role, and how they combine. */
export function Effect({ role, table }: PolicyQuestion): ReactNode {
  const { data, error, isPlaceholderData } = useCommand("policy_effect", { role, table });
  if (error) return <ErrorNotice error={error} />;
  if (!data) return null;
  return (
    <section className="stack effect" aria-label="Effect" aria-busy={isPlaceholderData}>
      {data.bypass !== null && (
        <Banner tone="accent">
          <strong>No policy binds {role}.</strong> <Message text={data.bypass} />. Were it bound, it would reach these:
        </Banner>
      )}
      <ul className="steps">
        {data.commands.map((effect) => (
          <li key={effect.command} className="step">
            <span className="effect-command">
              <Chip line={effect.refusal === null ? "solid" : "dotted"}>{effect.command}</Chip>
            </span>
            <div className="effect-rows">
              <Combination effect={effect} />
              {effect.permissive.length > 0 && (
                <>
                  <Clause title="Using" sql={effect.using} />
                  <Clause title="With check" sql={effect.withCheck} />
                  <Clause title="If it reads" sql={effect.ifItReads} />
                </>
              )}
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}
