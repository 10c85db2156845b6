import { useState, type ReactNode } from "react";

import type { Edit, MembershipOptions } from "../api/generated";
import { Button } from "../components/Button";
import { Field, Input } from "../components/Fields";
import { formatMoment } from "../lib/text";
import { parseEnd, parseLength } from "./span";

const USUAL = ["1h", "8h", "1d", "7d"];
export const UNSAID: MembershipOptions = { admin: null, inherit: null, set: null };

interface LimitOptions {
  /** What the field starts with. Given, it may not be left empty. */
  required?: string;
  /** The end that is being moved, from which a length of time counts. */
  extending?: { until: string; reason: string };
}

interface Limit {
  fields: ReactNode;
  /** Nothing while the time is not understood, so that a slip never gives a permanent membership. */
  assign: (member: string, role: string, options?: MembershipOptions) => Edit[];
}

/** The time limit of a form that assigns roles. */
export function useLimit({ required, extending }: LimitOptions = {}): Limit {
  const [now] = useState(Date.now);
  const [text, setText] = useState(required ?? "");
  const [reason, setReason] = useState(extending?.reason ?? "");
  const permanent = required === undefined && text.trim() === "";
  const until = parseEnd(text, Math.max(now, extending ? Date.parse(extending.until) : 0), now);
  // An extension counts from the end that it moves, unless that has passed.
  const length = extending && Date.parse(extending.until) > now ? null : parseLength(text);

  const fields = (
    <>
      <Field
        label={extending ? "Longer by, or until" : "For how long"}
        hint={
          until === null
            ? "Permanent, unless you give a length of time or a moment."
            : length === null
              ? `Until ${formatMoment(new Date(until))}.`
              : "It counts from when you apply the change."
        }
        error={
          permanent || until !== null
            ? null
            : "give a length such as `8h`, or a moment to come such as `2031-05-06 18:00`"
        }
      >
        <div className="row">
          <Input value={text} placeholder="8h, or 2031-05-06 18:00" onChange={({ target }) => setText(target.value)} />
          {USUAL.map((span) => (
            <Button key={span} aria-pressed={text === span} onClick={() => setText(span)}>
              {span}
            </Button>
          ))}
        </div>
      </Field>
      {!permanent && (
        <Field label="Reason">
          <Input value={reason} placeholder="On call tonight" onChange={({ target }) => setReason(target.value)} />
        </Field>
      )}
    </>
  );
  return {
    fields,
    assign: (member, role, options = UNSAID) => {
      const plain: Edit = { type: "assign", member, role, options, cascade: false };
      if (until === null) return permanent ? [plain] : [];
      const common = { member, role, reason, limitStanding: false };
      const timed: Edit =
        length === null
          ? { type: "assignUntil", ...common, until }
          : { type: "assignFor", ...common, from: new Date(now).toISOString(), seconds: length / 1000 };
      return Object.values(options).some((option) => option !== null) ? [timed, plain] : [timed];
    },
  };
}
