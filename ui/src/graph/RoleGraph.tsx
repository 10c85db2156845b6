import "@xyflow/react/dist/base.css";
import "./graph.css";

import { ReactFlowProvider } from "@xyflow/react";
import { ArrowLeft, Network } from "lucide-react";
import { useMemo, useRef, useState, type ReactNode } from "react";

import type { GraphView } from "../api/generated";
import { useCommand } from "../api/queries";
import { Button } from "../components/Button";
import { Banner, EmptyState, ErrorState, LoadingState } from "../components/States";
import { Segmented } from "../components/Tabs";
import { SaveGraphButton } from "../exports/SaveGraphButton";
import { plural } from "../lib/text";
import { useNavigation } from "../navigation/navigation";
import { ActionsContext, togglesOf } from "./actions";
import { Canvas } from "./Canvas";
import { GraphSearch } from "./GraphSearch";
import { changed, startAt, type Change } from "./request";
import { SidePanel } from "./SidePanel";
import { useStableActions } from "./useStableActions";

export interface RoleGraphProps {
  selected: string | null;
  onSelect: (role: string | null) => void;
  /** Shows only this role with what is above and below it. */
  centre?: string;
  /** Whether the system roles that nobody has been given are drawn. */
  system: boolean;
}

export function RoleGraph(props: RoleGraphProps): ReactNode {
  return <Explorer key={props.centre} {...props} />;
}

function Explorer({ selected, onSelect, centre, system }: RoleGraphProps): ReactNode {
  const { place, go, showRole } = useNavigation();
  const pane = useRef<HTMLDivElement>(null);
  const around = centre ?? place.around;
  const [shown, setShown] = useState(() => ({
    ...startAt(centre ?? null, centre === undefined ? selected : null),
    around,
  }));
  const [jumps, setJumps] = useState(0);
  const query = useCommand("role_graph", { ...shown, system });
  const view = query.data;
  const node = view?.nodes.find(({ name }) => name === selected);
  const change = (what: Change): void => setShown(changed(shown, what, view?.reopened ?? []));
  // The focus is part of the place, so that Back restores it.
  if (shown.around !== around) change({ type: "focus", role: around });

  // A selection can also come from outside, by Back or a link.
  const [known, setKnown] = useState(selected);
  if (known !== selected) {
    setKnown(selected);
    if (selected !== null && !node && shown.around === around) reveal(selected);
  }

  function reveal(role: string): void {
    change({ type: "reveal", role });
  }

  const actions = useStableActions({
    select: onSelect,
    jumpTo: (role) => {
      const isDrawn = view?.nodes.some(({ name }) => name === role);
      if (!isDrawn && centre === undefined && around !== null) go({ around: role });
      else if (role === selected && !node) reveal(role);
      onSelect(role);
      setJumps(jumps + 1);
      pane.current?.querySelector<HTMLElement>(".react-flow")?.focus();
    },
    open: (role) => showRole(role),
    showNeighbours: (role) => {
      if (centre === undefined) {
        go({ role, around: role });
      } else {
        showRole(role, "hierarchy");
      }
    },
    toggleBranch: ({ name, collapsed }) => {
      onSelect(name);
      change({ type: "branch", role: name, open: collapsed });
    },
    toggleUsers: ({ name, collapsed }) => {
      onSelect(name);
      change({ type: "users", role: name, open: collapsed || !shown.opened.includes(name) });
    },
  });

  const subject = JSON.stringify([shown.around, shown.around !== null && shown.lineage, system]);
  const scene = useMemo(
    () => view && { view, subject, centre: shown.around, selected, jumps },
    [view, subject, shown.around, selected, jumps],
  );

  let body: ReactNode;
  if (query.error) {
    body = <ErrorState error={query.error} retry={() => void query.refetch()} />;
  } else if (!scene) {
    body = <LoadingState label="Laying out the graph…" />;
  } else if (scene.view.nodes.length === 0) {
    body = (
      <EmptyState icon={Network} title="No groups or roles yet">
        Create a role and put users in it, and it appears here. To see one user, search for its name.
      </EmptyState>
    );
  } else {
    body = (
      <div className="graph-body" aria-busy={query.isPlaceholderData}>
        <ReactFlowProvider>
          <Canvas scene={scene} outdated={query.isPlaceholderData} opened={shown.opened} />
        </ReactFlowProvider>
        {node && node.name !== centre && (
          <SidePanel node={node} toggles={togglesOf(node, shown.opened, shown.around)} />
        )}
      </div>
    );
  }

  return (
    <div className="pane graph" ref={pane}>
      <div className="toolbar">
        {centre === undefined && <GraphSearch onPick={actions.jumpTo} />}
        {centre === undefined && shown.around !== null && (
          <Button icon={ArrowLeft} onClick={() => go({ around: null })}>
            Whole graph
          </Button>
        )}
        {shown.around !== null && (
          <Segmented
            label="How far to look"
            options={[
              { id: "neighbours", title: "Direct" },
              { id: "lineage", title: "All levels" },
            ]}
            value={shown.lineage ? "lineage" : "neighbours"}
            onChange={(id) => change({ type: "lineage", lineage: id === "lineage" })}
          />
        )}
        {view?.nodes.some(({ collapsed }) => collapsed) && (
          <Button variant="ghost" onClick={() => change({ type: "expandAll" })}>
            Expand all
          </Button>
        )}
        <span className="spacer" />
        <span className="muted truncate" role="status">
          {view && !query.error && tally(view)}
        </span>
        <SaveGraphButton graph={{ ...shown, system }} />
      </div>
      {view && view.omitted > 0 && (
        <Banner flush tone="warning">
          Too many to draw: {plural(view.omitted, "role")} left out. Collapse a branch, or look at one role’s
          neighbours.
        </Banner>
      )}
      <ActionsContext value={actions}>{body}</ActionsContext>
    </div>
  );
}

function tally({ nodes, edges }: GraphView): string {
  return `${plural(nodes.length, "role")} and ${plural(edges.length, "membership")} drawn`;
}
