import { Eye, KeyRound, MessageCircleQuestionMark, ShieldAlert, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

import { call } from "../api/backend";
import type { ObjectName } from "../api/generated";
import { refreshAnswers } from "../api/queries";
import { BLANK, type Draft } from "../ask/draft";
import { Link } from "../navigation/links";
import { useMoves } from "../navigation/navigation";
import { ObjectPicker } from "../objects/ObjectPicker";
import { RolePicker } from "../roles/RolePicker";
import { useSession } from "../session/session";

const FAILING: Draft = {
  ...BLANK,
  role: "owen.price",
  text: "INSERT INTO sales.refunds (order_id, amount) VALUES (12, 45)",
};
const LEAKING: ObjectName = { database: "orders", kind: "column", name: "hr.people.work_email" };

interface StartProps extends ComponentProps<"button"> {
  icon: LucideIcon;
  question: string;
}

function Start({ icon: Icon, question, children, ...rest }: StartProps): ReactNode {
  return (
    <button type="button" className="start" {...rest}>
      <Icon aria-hidden />
      <strong>{question}</strong>
      <span className="muted">{children}</span>
    </button>
  );
}

/** The four things that people come for. */
export function StartHere({ onAsk }: { onAsk: (draft: Draft) => void }): ReactNode {
  const { go, showRole } = useMoves();
  const source = useSession().info.snapshot?.source;
  const showWho = (object: ObjectName): void => go({ section: "objects", object, objectTab: "who" });
  const showFailing = (): void => {
    onAsk(FAILING);
    go({ section: "ask" });
  };
  const showRule = async (): Promise<void> => {
    await call("link_demo_rules", null).then(refreshAnswers);
    go({ section: "file" });
  };
  return (
    <>
      <div className="starts">
        <Start icon={MessageCircleQuestionMark} question="Why is this refused?" onClick={() => go({ section: "ask" })}>
          Paste a statement or an error
        </Start>
        <ObjectPicker among={{ kind: "table", database: null, schema: null }} anyData onPick={showWho}>
          <Start icon={Eye} question="Who can get at this?">
            Choose a table, view or column
          </Start>
        </ObjectPicker>
        <RolePicker labels={["user", "group", "role"]} onPick={showRole}>
          <Start icon={KeyRound} question="Give or take access">
            Choose a user or a role
          </Start>
        </RolePicker>
        <Start icon={ShieldAlert} question="What is wrong here?" onClick={() => go({ section: "findings" })}>
          See the findings and their fixes
        </Start>
      </div>
      {source?.type === "builtIn" && source.name === "demo" && (
        <p className="row wrap examples">
          <span className="muted">In this demo, see</span>
          <Link follow={showFailing}>a statement that fails</Link>·
          <Link follow={() => showWho(LEAKING)}>a column that leaks through a view</Link>·
          <Link follow={() => void showRule()}>a rule that is broken</Link>·
          <Link follow={() => showRole("svc_shop", "usage")}>what a service never uses</Link>
        </p>
      )}
    </>
  );
}
