import "./defaults.css";

import { CalendarClock, Plus } from "lucide-react";
import { useState, type ReactNode } from "react";

import type { ObjectKind, ObjectName } from "../api/generated";
import { useCommand } from "../api/queries";
import { EmptyState, ErrorState, LoadingState } from "../components/States";
import { Segmented } from "../components/Tabs";
import { EditButton } from "../editing/EditButton";
import { useEditor } from "../editing/editor";
import { KindSelect } from "../objects/KindSelect";
import { CreatorCard } from "./CreatorCard";
import { DefaultsTable } from "./DefaultsTable";

/** What will a new object get in this database or schema, when made by whom? */
export function ObjectDefaults({ within }: { within: ObjectName }): ReactNode {
  const edit = useEditor();
  const [view, setView] = useState<"effect" | "rules">("effect");
  const [kind, setKind] = useState<ObjectKind>("table");
  const question = { within, kind };
  const { data, error, isPlaceholderData, refetch } = useCommand("future_grants", question);

  let body: ReactNode;
  if (view === "rules") body = <DefaultsTable within={within} />;
  else if (error) body = <ErrorState error={error} retry={() => void refetch()} />;
  else if (!data || isPlaceholderData) body = <LoadingState />;
  else if (data.creators.length === 0) {
    body = (
      <EmptyState icon={CalendarClock} title="Nobody creates here yet">
        Each role has defaults of its own, so add a rule for the one that will.
      </EmptyState>
    );
  } else {
    body = (
      <div className="scroll stack">
        {data.creators.map((creator) => (
          <CreatorCard key={creator.creator} question={question} privileges={data.privileges} creator={creator} />
        ))}
      </div>
    );
  }
  return (
    <div className="pane">
      <div className="toolbar question">
        {view === "effect" ? (
          <>
            What will a new <KindSelect kinds={data?.kinds ?? [kind]} value={kind} onChange={setKind} /> here get?
          </>
        ) : (
          "Every rule that applies here"
        )}
        <span className="spacer" />
        <Segmented
          label="View"
          options={[
            { id: "effect", title: "Effect" },
            { id: "rules", title: "Rules" },
          ]}
          value={view}
          onChange={setView}
        />
        <EditButton icon={Plus} onClick={() => edit({ type: "default", within, kind })}>
          Add a rule
        </EditButton>
      </div>
      {body}
    </div>
  );
}
