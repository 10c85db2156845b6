import { ReactFlow, useReactFlow, ViewportPortal, type Viewport } from "@xyflow/react";
import { Maximize, ZoomIn, ZoomOut } from "lucide-react";
import { useId, useMemo, useRef, useState, type KeyboardEvent, type ReactNode } from "react";

import type { GraphNode } from "../api/generated";
import { IconButton } from "../components/Button";
import { ContextMenu, type MenuItem } from "../components/Menu";
import { useProvided } from "../lib/context";
import { classes } from "../lib/text";
import { ActionsContext, togglesOf } from "./actions";
import { fitted, MOST_ZOOM } from "./camera";
import { Edges, PendingEdges } from "./Edges";
import { familyOf, least, step, type Heading } from "./family";
import { Legend } from "./Legend";
import { letteringAt, roomFor } from "./lettering";
import { RoleNode, type FlowNode } from "./RoleNode";
import { sizeOf, useCamera, type Scene } from "./useCamera";

const NODE_TYPES = { role: RoleNode };
const HEADINGS: Partial<Record<string, Heading>> = {
  ArrowLeft: "left",
  ArrowRight: "right",
  ArrowUp: "up",
  ArrowDown: "down",
};
const KEYS =
  "Arrow keys move between roles. Enter opens one, N shows its neighbours, Space collapses it and U shows its users. " +
  "Plus and minus zoom, and 0 fits everything.";
/** With more nodes than this, those out of sight are left out of the page. */
const MANY_NODES = 300;
/** A zoom out stops here, unless the picture needs more to fit. */
const LEAST_ZOOM = 0.2;
const SMALLEST_CANVAS = { width: 400, height: 300 };

interface CanvasProps {
  scene: Scene;
  /** The picture answers an earlier request. */
  outdated: boolean;
  opened: string[];
}

export function Canvas({ scene, outdated, opened }: CanvasProps): ReactNode {
  const { view, centre, selected } = scene;
  const actions = useProvided(ActionsContext);
  const flow = useReactFlow();
  const id = useId();
  const element = useRef<HTMLDivElement>(null);
  const [ready, setReady] = useState(false);
  const [lettering, setLettering] = useState("");
  useCamera(element, scene, outdated || !ready);

  const position = view.nodes.findIndex((node) => node.name === selected);
  const current = view.nodes[position];
  const family = useMemo(() => familyOf(view, position), [view, position]);
  const room = useMemo(() => roomFor(view.nodes), [view]);
  const plainNodes = useMemo(
    () =>
      view.nodes.map((node, index): FlowNode => ({
        id: node.name,
        type: "role",
        position: { x: node.x, y: node.y },
        width: node.width,
        height: node.height,
        measured: { width: node.width, height: node.height },
        handles: [],
        data: {
          node,
          toggles: togglesOf(node, opened, centre),
          central: node.name === centre,
          room: room.get(node),
          elementId: `${id}-${index}`,
        },
      })),
    [view, room, id, opened, centre],
  );
  // The rest keep their identity, so a new selection renders only its family.
  const nodes = useMemo(
    () =>
      plainNodes.map((node, index) => {
        const kinship = family.kin.get(index);
        return kinship ? { ...node, className: `lit ${kinship}` } : node;
      }),
    [plainNodes, family],
  );

  const fit = (): void => void flow.setViewport(fitted(view, sizeOf(element.current)));
  const zoomIn = (): void => void flow.zoomIn();
  const zoomOut = (): void => void flow.zoomOut();
  const commands = current ? commandsFor(current) : [];

  function commandsFor(node: GraphNode): (Exclude<MenuItem, "separator"> & { key: string })[] {
    const { branch, users } = togglesOf(node, opened, centre);
    return [
      { key: "enter", label: "Open", run: () => actions.open(node.name) },
      { key: "n", label: "Show neighbours", run: () => actions.showNeighbours(node.name) },
      ...(branch ? [{ key: " ", label: branch, run: () => actions.toggleBranch(node) }] : []),
      ...(users ? [{ key: "u", label: users, run: () => actions.toggleUsers(node) }] : []),
    ];
  }

  function move(heading: Heading): void {
    const { x, y, zoom } = flow.getViewport();
    const { width, height } = sizeOf(element.current);
    const next = current
      ? step(view, position, heading)
      : least(view.nodes, (node) => Math.hypot(x + node.x * zoom - width / 2, y + node.y * zoom - height / 2));
    if (next) actions.select(next.name);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const heading = HEADINGS[event.key];
    const general: Partial<Record<string, () => void>> = {
      "+": zoomIn,
      "=": zoomIn,
      "-": zoomOut,
      "0": fit,
      Escape: () => actions.select(null),
    };
    const command = commands.find(({ key }) => key === event.key.toLowerCase());
    const run = heading ? () => move(heading) : (general[event.key] ?? command?.run);
    if (!run) return;
    event.preventDefault();
    run();
  }

  return (
    <div className={classes("graph-canvas", current && "has-selection", lettering)}>
      <ContextMenu
        items={[...commands, ...(current ? ["separator" as const] : []), { label: "Fit to window", run: fit }]}
      >
        <div className="graph-surface" ref={element}>
          <ReactFlow
            aria-label="Role graph"
            aria-description={KEYS}
            aria-activedescendant={current && `${id}-${position}`}
            tabIndex={0}
            onKeyDown={onKeyDown}
            nodes={nodes}
            nodeTypes={NODE_TYPES}
            onInit={() => setReady(true)}
            onViewportChange={({ zoom }: Viewport) => setLettering(letteringAt(zoom))}
            onNodeClick={(_, node) => actions.select(node.id)}
            onNodeContextMenu={(_, node) => actions.select(node.id)}
            onNodeDoubleClick={(_, node) => actions.showNeighbours(node.id)}
            onPaneClick={() => actions.select(null)}
            minZoom={Math.min(LEAST_ZOOM, fitted(view, SMALLEST_CANVAS).zoom)}
            maxZoom={MOST_ZOOM}
            onlyRenderVisibleElements={view.nodes.length > MANY_NODES}
            zoomOnDoubleClick={false}
            nodesDraggable={false}
            nodesConnectable={false}
            nodesFocusable={false}
            elementsSelectable={false}
            disableKeyboardA11y
            deleteKeyCode={null}
            selectionKeyCode={null}
            panActivationKeyCode={null}
            proOptions={{ hideAttribution: true }}
          >
            <ViewportPortal>
              <svg className="graph-edges" aria-hidden>
                <Edges view={view} edges={view.edges} className="all" />
                <Edges view={view} edges={family.downward} className="lit descendant" />
                <Edges view={view} edges={family.upward} className="lit ancestor" />
                <PendingEdges view={view} />
              </svg>
            </ViewportPortal>
          </ReactFlow>
        </div>
      </ContextMenu>
      <Legend view={view} />
      <div className="graph-zoom" role="group" aria-label="Zoom">
        <IconButton small label="Zoom out" icon={ZoomOut} onClick={zoomOut} />
        <IconButton small label="Zoom in" icon={ZoomIn} onClick={zoomIn} />
        <IconButton small label="Fit to window" icon={Maximize} onClick={fit} />
      </div>
    </div>
  );
}
