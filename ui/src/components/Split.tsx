import type { ReactNode } from "react";
import { Group, Panel, Separator, useDefaultLayout } from "react-resizable-panels";

interface SplitProps {
  /** The name under which its sizes are remembered. */
  id: string;
  orientation?: "horizontal" | "vertical";
  first: ReactNode;
  /** While this is `null`, `first` has all the room. */
  second: ReactNode;
  /** The share that `second` starts with, in percent. */
  secondShare: number;
  /** The least size of each, in pixels. */
  least: [number, number];
}

export function Split({ id, orientation = "horizontal", first, second, secondShare, least }: SplitProps): ReactNode {
  const panelIds = second === null ? [`${id}-first`] : [`${id}-first`, `${id}-second`];
  const { defaultLayout, onLayoutChanged } = useDefaultLayout({ id, panelIds, storage: localStorage });
  return (
    <Group className="split" orientation={orientation} defaultLayout={defaultLayout} onLayoutChanged={onLayoutChanged}>
      <Panel id={`${id}-first`} className="split-panel" minSize={least[0]}>
        {first}
      </Panel>
      {second !== null && (
        <>
          <Separator className={`divider ${orientation}`} aria-label="Resize panes" />
          <Panel id={`${id}-second`} className="split-panel" minSize={least[1]} defaultSize={`${secondShare}%`}>
            {second}
          </Panel>
        </>
      )}
    </Group>
  );
}
